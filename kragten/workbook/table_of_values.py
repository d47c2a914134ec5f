"""A table of values as a workbook, written as a stream so that its length costs no memory."""

from collections.abc import Collection, Sequence

from ..basics.language import _
from .printing import set_paper
from .xlsx import Workbook


def plain_workbook(
    heading: Sequence[str], columns: Sequence[Sequence[float | str]], computed: Collection[int], about: Sequence[str]
) -> bytes:
    workbook = Workbook(streamed=True)
    sheet, notes = workbook.add_worksheet(_("Results")), workbook.add_worksheet(_("Notes"))
    for index, (title, cells) in enumerate(zip(heading, columns, strict=True)):
        longest = max(len(x) if isinstance(x, str) else 11 if index in computed else 9 for x in (title, *cells[:500]))
        sheet.set_column(index, index, min(longest + 2, 70))
        sheet.put(0, index, title, workbook.look({"bold": True}))
    for row, cells in enumerate(zip(*columns, strict=True), 1):
        for column, content in enumerate(cells):
            sheet.put(row, column, content)
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    notes.set_column(0, 0, 90)
    for row, line in enumerate(about):
        notes.put(row, 0, line, workbook.look({"text_wrap": True}))
    for printed in (sheet, notes):
        set_paper(printed, landscape=printed is sheet)
        printed.fit_to_pages(1, 0)
    return workbook.finish()
