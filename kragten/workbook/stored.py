"""Store each formula's value in the saved file, which openpyxl cannot do. Previews and pandas show only these."""

import io
import re
import zipfile
from collections.abc import Callable, Sequence
from xml.sax.saxutils import escape

from openpyxl.utils.cell import coordinate_to_tuple

from ..spreadsheet.syntax import Address
from ..spreadsheet.values import CellError, Scalar

_FORMULA_CELL = re.compile(r'<c r="([A-Z]+[0-9]+)"([^>]*)>(<f(?:[^>]*/>|[^>]*>[^<]*</f>))<v ?(?:/>|></v>)')


def _typed(value: Scalar) -> tuple[str, str]:
    if isinstance(value, CellError):
        return "e", str(value)
    if isinstance(value, bool):
        return "b", str(int(value))
    return ("str", value) if isinstance(value, str) else ("n", repr(float(value or 0.0) + 0.0))


def with_stored_values(data: bytes, sheets: Sequence[str], value_of: Callable[[Address], Scalar]) -> bytes:
    """`data` is as openpyxl saved it, with its worksheets numbered in the order of `sheets`."""
    names = {f"xl/worksheets/sheet{number}.xml": name for number, name in enumerate(sheets, 1)}
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as target:
        for member in source.namelist():
            content = source.read(member)
            if member in names:

                def fill(match: re.Match[str], sheet: str = names[member]) -> str:
                    value = value_of(Address(sheet, *coordinate_to_tuple(match[1])))
                    if value is None:
                        return match[0]
                    kind, text = _typed(value)
                    attributes = re.sub(r' t="\w+"', "", match[2])
                    return f'<c r="{match[1]}"{attributes} t="{kind}">{match[3]}<v>{escape(text)}</v>'

                content = _FORMULA_CELL.sub(fill, content.decode()).encode()
            target.writestr(member, content)
    return out.getvalue()
