"""Open a workbook safely, and hold its cells as plain data. No macro is run and no link followed."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from openpyxl.cell.text import Text
from openpyxl.packaging.relationship import get_dependents, get_rels_path
from openpyxl.reader.excel import ExcelReader
from openpyxl.utils.datetime import to_excel
from openpyxl.worksheet._reader import WorkSheetParser
from openpyxl.worksheet.formula import ArrayFormula, DataTableFormula
from openpyxl.worksheet.table import Table
from openpyxl.xml.constants import SHARED_STRINGS, SHEET_MAIN_NS
from openpyxl.xml.functions import fromstring, iterparse

from ..basics import limits
from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.progress import allow_stop, with_progress
from .encryption import OLD_OFFICE, read_unencrypted
from .syntax import Address, Area, reference
from .values import CellError, Scalar

Position = tuple[int, int]


@dataclass
class Sheet:
    """The cells of one sheet, by (row, column)."""

    name: str
    values: dict[Position, Scalar] = field(default_factory=dict)
    """What was typed, or what the file stores as a formula's result."""
    formulas: dict[Position, str] = field(default_factory=dict)
    formats: dict[Position, str] = field(default_factory=dict)
    """Only the number formats that change what a number means: per cent and dates."""
    decimals: dict[Position, int] = field(default_factory=dict)
    """For a cell in a format such as 0.00###, the decimals that it shows at the least."""
    arrays: dict[Position, Position] = field(default_factory=dict)
    """For each cell of an array formula, its first cell."""

    def is_percent(self, position: Position) -> bool:
        """Tell whether a cell is shown as per cent."""
        return self.formats.get(position) == "%"

    def positions(self) -> list[Position]:
        """Return the positions of the cells in use, in reading order."""
        return sorted({**self.values, **self.formulas})  # nearly in order already, which a set would undo


@dataclass
class Book:
    """The sheets, defined names and tables of a workbook."""

    sheets: dict[str, Sheet] = field(default_factory=dict)
    names: dict[tuple[str, str], str] = field(default_factory=dict)
    """Defined names, by (sheet or empty, folded name)."""
    spelled: dict[str, str] = field(default_factory=dict)
    """Each folded name, as its author wrote it."""

    tables: dict[str, tuple[Area, list[str]]] = field(default_factory=dict)
    """Excel's tables by folded name: the cells of their data, and their folded headings."""

    def sheet(self, name: str) -> Sheet | None:
        """Return the sheet of this name, in whatever case it is written."""
        return self.sheets.get(name) or next(
            (s for s in self.sheets.values() if s.name.casefold() == name.casefold()), None
        )

    def stored(self, address: Address) -> Scalar:
        """Return what was typed in a cell, or the result that the file stores for its formula."""
        return self.sheets[address.sheet].values.get(address[1:])

    def formula(self, address: Address) -> str | None:
        """Return a cell's formula, if it has one."""
        return self.sheets[address.sheet].formulas.get(address[1:])


def is_percent_format(code: str) -> bool:
    """Tell whether a number format multiplies by 100. A % that is quoted, escaped or only padding does not."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def least_decimals(code: str) -> int:
    """Return the decimals that a format such as 0.00### always shows, and 0 for any other kind of format."""
    match = re.fullmatch(r"0\.(0+)#+", code)
    return len(match[1]) if match else 0


def damaged() -> BudgetError:
    """Return the error for a file that cannot be read as a workbook."""
    return BudgetError(_("The file is not a readable workbook; it may be damaged or cut short."))


def check_archive(data: bytes) -> None:
    """Refuse what would swell past our limits, before any of it is parsed."""
    if data.startswith(OLD_OFFICE):
        raise BudgetError(
            _("The workbook is encrypted or in the old .xls format; save it as .xlsx without a password.")
        )
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            # zipfile stops at the declared size, so a member cannot lie its way past this.
            if sum(member.file_size for member in archive.infolist()) > limits.UNPACKED_BYTES:
                message = _("The workbook unpacks to more than the limit of {limit} MB.")
                raise BudgetError(message.format(limit=limits.UNPACKED_BYTES // 10**6))
            parts = (member for member in archive.infolist() if member.filename.endswith((".xml", ".rels")))
            counts = {part.filename: archive.read(part).count(b"<") for part in parts}
    except BudgetError:
        raise
    except Exception:  # zipfile and its codecs fail in many ways, and each means the same to the user
        raise damaged() from None
    # Sheets and strings are streamed; the other parts are held whole, at far more memory per element.
    held = sum(count for name, count in counts.items() if not re.search("sheets/[^/]*$|sharedStrings|calcChain", name))
    if sum(counts.values()) > 4 * limits.WORKBOOK_CELLS or held > 10**6:
        raise too_many_cells()


def too_many_cells() -> BudgetError:
    """Return the error for a workbook that is over the limit of cells."""
    return BudgetError(_("The workbook has more cells than the limit of {limit}.").format(limit=limits.WORKBOOK_CELLS))


def _unescaped(text: str) -> str:
    """Undo a file's escapes: _x000D_ for a control character, and _x005F_ for the _ of a text that looks so."""
    return re.sub("_x((?![dD][89a-fA-F])[0-9a-fA-F]{4})_", lambda match: chr(int(match[1], 16)), text)


class _ExactTextReader(ExcelReader):
    """Reads shared texts exactly. openpyxl strikes out every `x005F_`, and leaves the other escapes."""

    def read_strings(self) -> None:
        self.shared_strings: list[Any] = []
        if part := self.package.find(SHARED_STRINGS):  # type: ignore[no-untyped-call]
            with self.archive.open(part.PartName[1:]) as xml:
                for _event, node in iterparse(xml):
                    if node.tag == f"{{{SHEET_MAIN_NS}}}si":
                        text: Any = Text.from_tree(node)
                        self.shared_strings.append(_unescaped(text.content))
                        node.clear()
                        allow_stop()


class _FormulaAndValueParser(WorkSheetParser):
    """openpyxl gives a cell's formula or its stored value; this keeps both from one pass over the XML."""

    def parse_cell(self, element: Any) -> dict[str, Any]:
        cell: dict[str, Any] = super().parse_cell(element)
        if any(child.tag.endswith("}f") for child in element):
            cell["formula"] = self.parse_formula(element)  # type: ignore[no-untyped-call]
            if element.get("t") == "str":
                cell["value"] = _unescaped(cell["value"] or "")
        return cell


def _plain_value(cell: dict[str, Any], value: Any) -> Any:
    if cell["data_type"] == "e":
        return CellError(value)
    if isinstance(value, int) and not isinstance(value, bool):
        return float(value)
    return value


def _store_array_formula(sheet: Sheet, position: Position, formula: ArrayFormula) -> None:
    sheet.formulas[position] = formula.text or "="
    area = reference(formula.ref)
    if not isinstance(area, Area):
        return
    rows = range(area.top, area.bottom + 1)
    columns = range(area.left, area.right + 1)
    if len(rows) * len(columns) <= 10_000:
        sheet.arrays.update({(row, column): position for row in rows for column in columns})


def _store_cell(sheet: Sheet, cell: dict[str, Any], percent_styles: set[int], decimals: dict[int, int]) -> None:
    position = (cell["row"], cell["column"])
    value = cell["value"]
    formula = cell.get("formula")
    if value is None and not formula:
        return
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        value = to_excel(value)  # type: ignore[no-untyped-call]
        sheet.formats[position] = "date"
    if value is not None:
        sheet.values[position] = _plain_value(cell, value)
    if cell["style_id"] in percent_styles:
        sheet.formats[position] = "%"
    if cell["style_id"] in decimals:
        sheet.decimals[position] = decimals[cell["style_id"]]
    if isinstance(formula, ArrayFormula):
        _store_array_formula(sheet, position, formula)
    elif isinstance(formula, DataTableFormula):
        sheet.formulas[position] = "=TABLE()"
    elif formula:
        sheet.formulas[position] = formula


def _read_tables(archive: zipfile.ZipFile, path: str, sheet: str) -> Iterator[tuple[str, tuple[Area, list[str]]]]:
    listing = get_rels_path(path)  # type: ignore[no-untyped-call]
    links: Any = get_dependents(archive, listing) if listing in archive.namelist() else ()
    for link in (link for link in links if link.Type.endswith("/table")):
        tree: Any = fromstring(archive.read(link.target))
        table: Any = Table.from_tree(tree)
        if isinstance(area := reference(table.ref), Area):
            top = area.top + (table.headerRowCount != 0)
            bottom = area.bottom - (table.totalsRowCount or 0)
            headings = [column.name.casefold() for column in table.tableColumns]
            yield table.displayName.casefold(), (Area(sheet, top, area.left, bottom, area.right), headings)


def _number_formats(workbook: Any) -> list[str]:
    """Return the number format of each cell style. Of the built-in ones, only per cent matters."""
    codes = []
    for style in workbook._cell_styles:
        custom = style.numFmtId - 164  # lower numbers are built in
        if 0 <= custom < len(workbook._number_formats):
            codes.append(workbook._number_formats[custom])
        else:
            codes.append("0%" if style.numFmtId in (9, 10) else "")
    return codes


def _parse(data: bytes) -> Book:
    reader = _ExactTextReader(io.BytesIO(data), read_only=True, keep_links=False)
    reader.read()
    workbook: Any = reader.wb
    codes = _number_formats(workbook)
    percent_styles = {style for style, code in enumerate(codes) if is_percent_format(code)}
    decimals = {style: places for style, code in enumerate(codes) if (places := least_decimals(code))}
    book = Book(names={("", name.casefold()): defined.attr_text for name, defined in workbook.defined_names.items()})
    book.spelled = {name.casefold(): name for owner in (workbook, *workbook.worksheets) for name in owner.defined_names}
    room = limits.WORKBOOK_CELLS
    for source in workbook.worksheets:
        sheet = book.sheets[source.title] = Sheet(source.title)
        book.names.update({(sheet.name, name.casefold()): d.attr_text for name, d in source.defined_names.items()})
        book.tables.update(_read_tables(reader.archive, source._worksheet_path, sheet.name))
        with source._get_source() as xml:
            parser = _FormulaAndValueParser(xml, source._shared_strings, True, workbook.epoch, workbook._date_formats)
            step = _("Reading the sheet {name}…").format(name=sheet.name)
            for _number, cells in with_progress(parser.parse(), step, source.max_row or 0):
                room -= len(cells)
                if room < 0:
                    raise too_many_cells()
                for cell in cells:
                    _store_cell(sheet, cell, percent_styles, decimals)
    return book


def parse_book(data: bytes) -> Book:
    """Read the cells of a workbook from the bytes of its file."""
    if b"opendocument" in data[:200]:
        raise BudgetError(_("Formulas are read from .xlsx files only; save this workbook as .xlsx."))
    check_archive(data)
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            return _parse(data)
    except BudgetError:
        raise
    except Exception:  # openpyxl passes on whatever a malformed part makes its parsers raise
        raise damaged() from None


def open_book(path: Path) -> Book:
    """Read the cells of an .xlsx or .xlsm file."""
    return parse_book(read_unencrypted(path))
