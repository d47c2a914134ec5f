"""Find the cells of .xls and .ods files that show something other than calamine reads.

A percentage shows 12.5 % and is read as 0.125. An error value shows #DIV/0! and is read as empty.
"""

import io
import zipfile
from collections.abc import Iterator
from itertools import product
from typing import Any, NamedTuple

from ..basics import limits

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"
_CALC_TYPE = "{urn:org:documentfoundation:names:experimental:calc:xmlns:calcext:1.0}value-type"
_SOME_ERROR = "#VALUE!"


class ShownCell(NamedTuple):
    """A percentage or an error value. Its row and column are counted from 0."""

    sheet: str
    row: int
    column: int
    error: str = ""
    """Empty for a percentage."""


def shown_in_xls(data: bytes) -> Iterator[ShownCell]:
    """Yield the percentages and error values of an .xls file."""
    import xlrd

    from ..spreadsheet.book import is_percent_format

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    percent_formats = {key for key, code in book.format_map.items() if is_percent_format(code.format_str or "")}
    percent_styles = {index for index, style in enumerate(book.xf_list) if style.format_key in percent_formats}
    for sheet in book.sheets():
        for row in range(sheet.nrows):
            for column, cell_type in enumerate(sheet.row_types(row)):
                if cell_type == xlrd.XL_CELL_ERROR:
                    error = xlrd.error_text_from_code.get(sheet.cell_value(row, column), _SOME_ERROR)
                    yield ShownCell(sheet.name, row, column, error)
                elif cell_type == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in percent_styles:
                    yield ShownCell(sheet.name, row, column)


def _error_in(cell: Any) -> str:
    """Return the error value of an .ods cell. Programs other than LibreOffice mark one only by its text."""
    if cell.get(_CALC_TYPE) != "error" and not cell.get(f"{_TABLE}formula"):
        return ""
    text = "".join(cell.itertext()).strip()
    if text.startswith(("#", "Err:")):
        return text
    return _SOME_ERROR if cell.get(_CALC_TYPE) == "error" else ""


def _shown_in_ods_row(sheet: str, rows: range, element: Any) -> Iterator[ShownCell]:
    from ..spreadsheet.book import too_many_cells

    left = 0
    for cell in element:
        columns = range(left, left + int(cell.get(f"{_TABLE}number-columns-repeated", 1)))
        error = _error_in(cell)
        if error or cell.get(_VALUE_TYPE) == "percentage":
            if rows.stop * columns.stop > 4 * limits.WORKBOOK_CELLS:
                raise too_many_cells()
            for row, column in product(rows, columns):
                yield ShownCell(sheet, row, column, error)
        left = columns.stop


def shown_in_ods(data: bytes) -> Iterator[ShownCell]:
    """Yield the percentages and error values of an .ods file."""
    from defusedxml.ElementTree import iterparse

    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        sheet = ""
        top = 0
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                sheet = element.get(f"{_TABLE}name", "")
                top = 0
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                rows = range(top, top + int(element.get(f"{_TABLE}number-rows-repeated", 1)))
                yield from _shown_in_ods_row(sheet, rows, element)
                top = rows.stop
                element.clear()
