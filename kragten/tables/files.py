"""Read the tables of a file: CSV or other text, .xlsx, .xls or .ods."""

import datetime
import io
import re
from collections.abc import Container
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..basics import limits
from ..basics.disk import decode
from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.progress import with_progress
from ..spreadsheet.encryption import OLD_OFFICE, read_unencrypted
from .grid import Cell, Percentage, Table
from .shown_cells import ShownCell, shown_in_ods, shown_in_xls
from .text import clean_cell, parse_text

if TYPE_CHECKING:
    from ..spreadsheet.book import Book, Position, Sheet
    from ..spreadsheet.calculator import Calculator

_ZIP = b"PK\x03\x04"
_LAST_DAY = 2e6
"""A number with a date's format that is past this is no date."""


def _as_cell(value: object) -> Cell:
    if isinstance(value, Percentage):
        return value
    if isinstance(value, int | float) and not isinstance(value, bool):
        return float(value)
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat().removesuffix("T00:00:00").replace("T", " ")
    return "" if value is None else clean_cell(str(value))


def _shown_value(sheet: "Sheet", position: "Position", calculator: "Calculator") -> object:
    """Return a cell's value as a spreadsheet would show it. A formula with no stored value is computed."""
    from openpyxl.utils.datetime import from_excel

    from ..spreadsheet.syntax import Address

    value = sheet.values.get(position)
    if value is None:
        value = calculator.value(Address(sheet.name, *position))
    if isinstance(value, float) and sheet.formats.get(position) == "date" and 0 <= value < _LAST_DAY:
        return from_excel(value)
    if isinstance(value, float) and sheet.is_percent(position):
        return Percentage.of(value)
    return value


def _table_of_sheet(sheet: "Sheet", calculator: "Calculator") -> Table:
    from ..spreadsheet.book import too_many_cells

    rows: list[list[Cell]] = []
    room_for_gaps = 4 * limits.WORKBOOK_CELLS
    step = _("Looking for tables in the sheet {name}…").format(name=sheet.name)
    for row, column in with_progress(sheet.positions(), step):
        while len(rows) < row:
            rows.append([])
        gap = column - 1 - len(rows[-1])
        room_for_gaps -= gap
        if room_for_gaps < 0:
            raise too_many_cells()
        value = sheet.values.get((row, column))
        if value is None or (row, column) in sheet.formats:
            value = _shown_value(sheet, (row, column), calculator)  # type: ignore[assignment]
        rows[-1] += [""] * gap
        rows[-1].append(_as_cell(value))
    return Table(rows, name=sheet.name, book=calculator.book)


def tables_in(book: "Book", but: Container[str] = ()) -> list[Table]:
    """Return a table for each sheet of an open workbook, `but` for those with these names."""
    from ..spreadsheet.calculator import Calculator

    calculator = Calculator(book)
    return [_table_of_sheet(sheet, calculator) for sheet in book.sheets.values() if sheet.name not in but]


def _put_as_shown(grid: list[list[Any]], cell: ShownCell) -> None:
    while len(grid) <= cell.row:
        grid.append([])
    row = grid[cell.row]
    row += [""] * (cell.column + 1 - len(row))
    if cell.error:
        row[cell.column] = cell.error
    elif isinstance(row[cell.column], int | float):
        row[cell.column] = Percentage.of(float(row[cell.column]))


def _tables_of_xls_or_ods(data: bytes) -> list[Table]:
    from python_calamine import CalamineWorkbook

    from ..spreadsheet.book import check_archive, damaged

    is_ods = data.startswith(_ZIP)
    if is_ods:
        check_archive(data)
    try:
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        grids = {name: book.get_sheet_by_name(name).to_python(skip_empty_area=False) for name in book.sheet_names}
        for cell in shown_in_ods(data) if is_ods else shown_in_xls(data):
            _put_as_shown(grids[cell.sheet], cell)
    except (KeyboardInterrupt, SystemExit):
        raise
    except BaseException:  # a panic in calamine's Rust is no Exception
        raise damaged() from None
    return [Table([list(map(_as_cell, row)) for row in grid], name=name) for name, grid in grids.items()]


def read_tables(path: Path) -> list[Table]:
    """Return each sheet of a workbook, or the one table of a text file. The content decides, not the extension."""
    data = read_unencrypted(path)
    is_ods = b"opendocument" in data[:200] or path.suffix.lower() == ".ods"
    if data.startswith(_ZIP) and not is_ods:
        from ..spreadsheet.book import parse_book

        return tables_in(parse_book(data))
    if data.startswith((_ZIP, OLD_OFFICE)):
        return _tables_of_xls_or_ods(data)
    text = decode(data)
    if re.match(r"(?i)\s*<(\?xml|!doctype|html|table)", text):
        raise BudgetError(_("The file is a web page or XML. Open it in a spreadsheet, and save it as .xlsx or CSV."))
    return [parse_text(text)]
