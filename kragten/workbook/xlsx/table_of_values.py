"""A table of values as a workbook, written as a stream so that its length costs no memory."""

import math
import textwrap
from collections.abc import Collection, Sequence
from itertools import chain

from ...basics.language import _
from ..layout.pages import decimals
from ..layout.printing import set_paper
from .exact_writer import Workbook, Worksheet

_WIDEST = 70
_WIDEST_WRAPPED = 36
_LINE_HEIGHT = 15
_TALLEST = 409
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
        is_number = isinstance(cell, float) and math.isfinite(cell)
        number_look = {"num_format": decimals(float(cell), 3) or "General", "align": "center"} if is_number else {}
        sheet.put(row, column, cell, workbook.look(look | number_look))


def _column_width(title: str, cells: Cells, is_computed: bool, wraps: bool) -> int:
    """Return a column's width in characters, judged by its title and its first cells."""
    titles = title.split() if wraps else [title]
    number_width = 11 if is_computed else 9
    longest = max(len(cell) if isinstance(cell, str) else number_width for cell in (*titles, *cells[:500]))
    return min(longest + 3, _WIDEST_WRAPPED if wraps else _WIDEST)


def _put_plain(workbook: Workbook, sheet: Worksheet, row: int, cells: Cells) -> None:
    look = None if row else workbook.look({"bold": True})
    for column, content in enumerate(cells):
        sheet.put(row, column, content, look)


def _write_notes(workbook: Workbook, sheet: Worksheet, lines: Sequence[str]) -> None:
    sheet.set_column(0, 0, 90)
    for row, line in enumerate(lines):
        sheet.put(row, 0, line, workbook.look({"text_wrap": True}))
    set_paper(sheet, landscape=False)
    sheet.fit_to_pages(1, 0)


def plain_workbook(
    heading: Sequence[str], columns: Sequence[Cells], computed: Collection[int], about: Sequence[str], prose: str = ""
) -> bytes:
    """Return the file of a workbook with a table on one sheet, and the notes `about` it on another.

    `prose` is the name of a table that is read more than it is computed with: its texts wrap.
    """
    workbook = Workbook(streamed=True)
    sheet = workbook.add_worksheet(prose or _("Results"))
    notes = workbook.add_worksheet(_("Notes"))
    wraps = bool(prose)
    widths = []
    for index, (title, cells) in enumerate(zip(heading, columns, strict=True)):
        widths.append(_column_width(title, cells, index in computed, wraps))
        sheet.set_column(index, index, widths[-1])
    for row, cells in enumerate(chain([heading], zip(*columns, strict=True))):
        if wraps:
            _put_wrapped(workbook, sheet, row, cells, widths)
        else:
            _put_plain(workbook, sheet, row, cells)
    sheet.freeze_panes(1, int(wraps))
    sheet.repeat_rows(0)
    sheet.repeat_columns(0)
    set_paper(sheet, landscape=True)
    sheet.fit_to_pages(math.ceil(sum(widths) / _PAGE_WIDTH), 0)
    _write_notes(workbook, notes, about)
    return workbook.finish()
