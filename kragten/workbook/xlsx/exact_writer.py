"""XlsxWriter, held to what a record needs: all 17 digits, any stored value, and a seal that shows a file untouched."""

import hashlib
import io
import math
import re
import zipfile
from collections.abc import Iterable
from typing import Any, NamedTuple
from xml.sax.saxutils import escape

import xlsxwriter
from xlsxwriter.packager import Packager
from xlsxwriter.sharedstrings import SharedStrings
from xlsxwriter.utility import xl_rowcol_to_cell_fast
from xlsxwriter.worksheet import Worksheet as PlainWorksheet

from ...spreadsheet.values import CellError, Scalar
from ...version import VERSION

SEAL = "KragtenSeal"
"""The document property that holds a digest of all the other parts."""
_APPROVED = "approved"
_PROPERTIES = "docProps/custom.xml"
_NOT_YET = "?" * 64
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]")
_LIKE_AN_ESCAPE = re.compile("_(?=x[0-9a-fA-F]{4}_)")


def printable(text: str) -> str:
    """Return a text without the characters that XML cannot hold."""
    return str(text) if text.isprintable() else _UNPRINTABLE.sub("", text)


def _literal(text: str) -> str:
    """Escape what looks like an escape.

    Excel would read _x0041_ as A. XlsxWriter knows, but misses one that overlaps another.
    """
    return _LIKE_AN_ESCAPE.sub("_x005F_", text)


def stored(value: Scalar) -> tuple[str, str]:
    """Return a cell's type attribute and its value element."""
    if isinstance(value, float):
        if not math.isfinite(value):
            return ' t="e"', "<v>#NUM!</v>"
        return "", f"<v>{float(value) + 0.0!r}</v>"  # adding zero turns -0.0 into 0.0
    if isinstance(value, bool):
        return ' t="b"', f"<v>{value:d}</v>"
    if isinstance(value, CellError):
        return ' t="e"', f"<v>{escape(str(value))}</v>"
    if isinstance(value, str):
        return ' t="str"', f"<v>{escape(_literal(printable(value)))}</v>"
    return "", "" if value is None else f"<v>{value}</v>"


class CellXml(NamedTuple):
    """A cell's XML from its address on. The cells of a grid's row are alike, and share one."""

    xml: str
    format: Any


def make_cell_xml(formula: str, value: Scalar, look: Any) -> CellXml:
    """Return the XML of a number, or of a formula with its value.

    XlsxWriter would cut the number to 16 digits, and store "" as a number.
    """
    kind, element = stored(value)
    text = f"<f>{escape(printable(formula.removeprefix('=')))}</f>" if formula else ""
    style = f' s="{look._get_xf_index()}"' if look else ""
    return CellXml(f"{style}{kind}>{text}{element}</c>", look)


class Worksheet(PlainWorksheet):  # type: ignore[misc]
    """A sheet that keeps every digit.

    Rows and columns count from 0, as in all of XlsxWriter.
    """

    def put(self, row: int, column: int, value: Scalar, look: Any = None, formula: str = "") -> None:
        """Write a value or a formula into a cell. Text stays text, whatever it starts with."""
        if formula or isinstance(value, CellError) or (isinstance(value, float) and math.isfinite(value)):
            self.put_xml(row, column, make_cell_xml(formula, value, look))
        elif value is None or value == "":
            self.write_blank(row, column, None, look)
        elif isinstance(value, bool):
            self.write_boolean(row, column, value, look)
        elif isinstance(value, int):
            self.write_number(row, column, value, look)
        else:
            self.write_string(row, column, printable(value) if isinstance(value, str) else "—", look)

    def put_xml(self, row: int, column: int, cell: CellXml) -> None:
        """Write a cell whose XML is already made."""
        self._check_dimensions(row, column)
        if self.constant_memory and row > self.previous_row:
            self._write_single_row(row)
        self.table[row][column] = cell

    def _write_cell(self, row: int, column: int, cell: Any) -> None:
        if type(cell) is CellXml:
            self.fh.write(f'<c r="{xl_rowcol_to_cell_fast(row, column)}"{cell.xml}')
        else:
            super()._write_cell(row, column, cell)


def _digest(parts: Iterable[tuple[str, bytes]]) -> str:
    digests = sorted(f"{name} {hashlib.sha256(data).hexdigest()}" for name, data in parts if name != _PROPERTIES)
    return hashlib.sha256("\n".join(digests).encode()).hexdigest()


class _Strings(SharedStrings):  # type: ignore[misc]
    """The table of shared strings, with our own escaping."""

    _escape_control_characters = staticmethod(_literal)


class _Packager(Packager):  # type: ignore[misc]
    """A packager that writes the shared strings through `_Strings`."""

    def _write_shared_strings_file(self) -> None:
        strings = _Strings()
        strings.string_table = self.workbook.str_table
        if strings.string_table.count:
            strings._set_xml_writer(self._filename("xl/sharedStrings.xml"))
            strings._assemble_xml_file()


class _SealingPackager(_Packager):
    """A packager that fills in the seal once all the other parts are written."""

    def _create_package(self) -> Any:
        parts = super()._create_package()
        seal = _digest((name, part.getvalue() if binary else part.getvalue().encode()) for part, name, binary in parts)
        return [
            (io.StringIO(part.getvalue().replace(_NOT_YET, seal)) if name == _PROPERTIES else part, name, binary)
            for part, name, binary in parts
        ]


class Workbook(xlsxwriter.Workbook):  # type: ignore[misc]
    """A workbook that is made in memory, and can be sealed."""

    worksheet_class = Worksheet

    def __init__(self, streamed: bool = False) -> None:
        """`streamed` rows go to a temporary file as they are written, and must come in order."""
        self._out = io.BytesIO()
        self._sealed = False
        self._looks: dict[frozenset[tuple[str, Any]], Any] = {}
        super().__init__(self._out, {"constant_memory" if streamed else "in_memory": True})
        self.set_properties({"author": f"Kragten {VERSION}"})

    def look(self, properties: dict[str, Any]) -> Any:
        """Return the one format that has these properties."""
        key = frozenset(properties.items())
        if key not in self._looks:
            self._looks[key] = self.add_format(properties)
        return self._looks[key]

    def mark_approved(self) -> None:
        """Say in the file's properties that its first sheet names an approver."""
        self.set_properties({**self.doc_properties, "status": _APPROVED})

    def seal(self) -> None:
        """Mark the file as holding nothing but what its budget gives."""
        self.set_custom_property(SEAL, _NOT_YET)
        self._sealed = True

    def _get_packager(self) -> Any:
        return _SealingPackager() if self._sealed else _Packager()

    def finish(self) -> bytes:
        """Close the workbook, and return the bytes of its file."""
        self.close()
        return self._out.getvalue()


def is_marked_approved(archive: zipfile.ZipFile) -> bool:
    """Tell whether a file that we wrote had an approval then. This is far quicker than reading its first sheet."""
    return f"<cp:contentStatus>{_APPROVED}<".encode() in archive.read("docProps/core.xml")


def is_sealed(archive: zipfile.ZipFile) -> bool:
    """Tell whether every part of a file is still as we wrote it."""
    names = archive.namelist()
    properties = archive.read(_PROPERTIES) if _PROPERTIES in names else b""
    if properties.count(b" pid=") != 1:
        return False
    return _digest((name, archive.read(name)) for name in names).encode() in properties
