"""A table of values as a workbook, written as a stream so that its length costs no memory."""

import io
from collections.abc import Collection, Sequence
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ..basics.language import _
from .render import set_content


def plain_workbook(
    heading: Sequence[str], columns: Sequence[Sequence[float | str]], computed: Collection[int], about: Sequence[str]
) -> bytes:
    workbook = Workbook(write_only=True)
    sheet, notes = workbook.create_sheet(_("Results")), workbook.create_sheet(_("Notes"))

    def cell(content: float | str, home: Any = sheet, bold: bool = False) -> Any:
        if isinstance(content, float) or not content:
            return None if content == "" else content
        made = WriteOnlyCell(home)
        set_content(made, content[:32_767])
        if bold:
            made.font = Font(bold=True)
        return made

    for index, (title, cells) in enumerate(zip(heading, columns, strict=True)):
        longest = max(len(x) if isinstance(x, str) else 11 if index in computed else 9 for x in (title, *cells[:500]))
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(longest + 2, 70)
    sheet.freeze_panes = "A2"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = True
    sheet.append([cell(title, bold=True) for title in heading])
    for row in zip(*columns, strict=True):
        sheet.append([*map(cell, row)])
    notes.column_dimensions["A"].width = 90
    for line in about:
        notes.append([cell(line, notes)])
    out = io.BytesIO()
    workbook.save(out)
    return out.getvalue()
