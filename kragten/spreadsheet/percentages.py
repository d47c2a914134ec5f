"""Which cells show a percentage. Such a cell stores 0.125 and shows 12.5 %, and calamine gives only the first."""

import io
import re
import zipfile
from collections.abc import Iterator

Cells = Iterator[tuple[str, int, int]]
"""Sheet, row and column, counted from 0."""

_TABLE = "{urn:oasis:names:tc:opendocument:xmlns:table:1.0}"
_VALUE_TYPE = "{urn:oasis:names:tc:opendocument:xmlns:office:1.0}value-type"


def is_percent_format(code: str) -> bool:
    """A % that is quoted, escaped or only padding does not multiply by 100."""
    return "%" in re.sub(r'"[^"]*"|[\\_*].|\[[^\]]*\]', "", code)


def in_xls(data: bytes) -> Cells:
    import xlrd

    book = xlrd.open_workbook(file_contents=data, formatting_info=True, ragged_rows=True, logfile=io.StringIO())
    codes = {key: own.format_str or "" for key, own in book.format_map.items()}
    styles = {n for n, style in enumerate(book.xf_list) if is_percent_format(codes.get(style.format_key, ""))}
    for sheet in book.sheets() if styles else ():
        for row in range(sheet.nrows):
            for column in range(sheet.row_len(row)):
                if sheet.cell_type(row, column) == xlrd.XL_CELL_NUMBER and sheet.cell_xf_index(row, column) in styles:
                    yield sheet.name, row, column


def in_ods(data: bytes) -> Cells:
    from defusedxml.ElementTree import iterparse

    with zipfile.ZipFile(io.BytesIO(data)) as archive, archive.open("content.xml") as content:
        sheet, row = "", 0
        for event, element in iterparse(content, ("start", "end")):
            if event == "start" and element.tag == f"{_TABLE}table":
                sheet, row = element.get(f"{_TABLE}name", ""), 0
            elif event == "end" and element.tag == f"{_TABLE}table-row":
                column, height = 0, int(element.get(f"{_TABLE}number-rows-repeated", 1))
                for cell in element:
                    width = int(cell.get(f"{_TABLE}number-columns-repeated", 1))
                    if cell.get(_VALUE_TYPE) == "percentage":
                        yield from ((sheet, row + r, column + c) for r in range(height) for c in range(width))
                    column += width
                row += height
                element.clear()
