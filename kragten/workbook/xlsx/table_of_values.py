"""A table of values as a workbook, written as a stream so that its length costs no memory."""

import math
import textwrap
from collections.abc import Collection, Sequence
from itertools import chain

from ...basics.language import _
from ..layout.pages import decimals
from ..layout.printing import set_paper
from .exact_writer import Workbook, Worksheet

_WIDEST, _WIDEST_WRAPPED, _LINE_HEIGHT, _TALLEST = 70, 36, 15, 409
_PAGE_WIDTH = 200
"""Characters that are still legible across a turned page."""
Cells = Sequence[float | str]


def _put_wrapped(workbook: Workbook, sheet: Worksheet, row: int, cells: Cells, widths: Sequence[int]) -> None:
    lines = [
        sum(len(textwrap.wrap(line, max(width - 2, 1))) for line in str(cell).split("\n"))
        for cell, width in zip(cells, widths, strict=True)
        if isinstance(cell, str)
    ]
    sheet.set_row(row, min(_LINE_HEIGHT * max([1, *lines]) + 3, _TALLEST))
    for column, cell in enumerate(cells):
        look = {"text_wrap": True, "valign": "top", "bottom": 1, "bottom_color": "#BFBFBF", "bold": not row}
        figure = isinstance(cell, float) and math.isfinite(cell)
        own = {"num_format": decimals(float(cell), 3) or "General", "align": "center"} if figure else {}
        sheet.put(row, column, cell, workbook.look(look | own))


def plain_workbook(
    heading: Sequence[str], columns: Sequence[Cells], computed: Collection[int], about: Sequence[str], prose: str = ""
) -> bytes:
    """`prose` is the name of a table that is read more than it is computed with: its texts wrap."""
    workbook, widths = Workbook(streamed=True), []
    sheet, notes = workbook.add_worksheet(prose or _("Results")), workbook.add_worksheet(_("Notes"))
    for index, (title, cells) in enumerate(zip(heading, columns, strict=True)):
        titles = title.split() if prose else [title]
        longest = max(len(x) if isinstance(x, str) else 11 if index in computed else 9 for x in (*titles, *cells[:500]))
        widths.append(min(longest + 3, _WIDEST_WRAPPED if prose else _WIDEST))
        sheet.set_column(index, index, widths[-1])
    for row, cells in enumerate(chain([heading], zip(*columns, strict=True))):
        if prose:
            _put_wrapped(workbook, sheet, row, cells, widths)
            continue
        look = None if row else workbook.look({"bold": True})
        for column, content in enumerate(cells):
            sheet.put(row, column, content, look)
    sheet.freeze_panes(1, int(bool(prose)))
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    notes.set_column(0, 0, 90)
    for row, line in enumerate(about):
        notes.put(row, 0, line, workbook.look({"text_wrap": True}))
    for printed in (sheet, notes):
        set_paper(printed, landscape=printed is sheet)
        printed.fit_to_pages(math.ceil(sum(widths) / _PAGE_WIDTH) if printed is sheet else 1, 0)
    return workbook.finish()
