"""The Range sheet. Its table holds values, and a formula says whether the entries still give them."""

import math
from contextlib import suppress

from ...basics.language import _
from ...basics.problems import BudgetError
from ...evaluation.outcomes import Examination
from ...evaluation.working_range import LABELS, SPACINGS
from ...views.range_table import RangeTable, range_tables
from ..layout import labels
from ..layout.blocks import LabelledBlock
from ..layout.pages import ChartSpec, Layout, Page, decimals, literal

_COLUMNS = 6


def _write_staleness_check(page: Page, table: RangeTable) -> None:
    """Write the result as it was saved, and a line that says whether the entries still give it."""
    name = table.result.name
    outcome = table.evaluation.results[name]
    same = []
    for part, label, figure in (("y", _("Result when saved"), outcome.value), ("U", _("U when saved"), outcome.U)):
        saved = page.add(label, figure, format=decimals(outcome.u, 4))
        same.append(f"ABS({page.layout.ref((labels.KRAGTEN, part, name))}-{saved})<=1E-7*ABS({saved})")
    fits = _("These are values from when the file was saved. They do not follow changes made here.")
    stale = _("OUT OF DATE: an entry has changed. Open the file in Kragten and save it to renew this table.")
    page.row += 1
    page.formula(page.row, 1, f"IF(IFERROR(AND({','.join(same)}),FALSE),{literal(fits)},{literal(stale)})", "strong")
    page.merge(1, _COLUMNS)


def _write_table(page: Page, table: RangeTable) -> None:
    page.section(table.title)
    _write_staleness_check(page, table)
    page.headings(*table.headings)
    first = page.row + 1
    for at in table.levels:
        page.row += 1
        absolute = decimals(at.U, 3)
        formats = ("", absolute, absolute, absolute, decimals(100 * at.relative_U, 3), "0.00")
        for column, (number, shown) in enumerate(zip(table.numbers(at), formats, strict=False), 1):
            page.put(page.row, column, number if math.isfinite(number) else "—", "computed", shown)
    rows = (first, page.row)
    page.row += 1
    page.put(page.row, 1, "\n".join(note.removeprefix("* ") for note in table.notes()), "line")
    page.merge(1, _COLUMNS)
    page.charts.append(ChartSpec("line", table.title, (page.row + 2, 1), rows, (1, 4, 4), height=14))
    page.row += 16


def write_range_sheet(layout: Layout, examination: Examination) -> None:
    """Write the sheet, if the budget has a working range."""
    span = examination.budget.working_range
    if not span:
        return
    block = LabelledBlock(layout.page(labels.RANGE, 24, *[16] * (_COLUMNS - 1)), _("Working range"))
    words = {"spacing": _(SPACINGS[span.spacing]) if span.spacing in SPACINGS else span.spacing}
    for key, label in LABELS.items():
        content = words.get(key, getattr(span, key))
        block.add(_(label), content, "words" if key in ("input", "spacing") else "computed")
    if not examination.evaluation:
        return
    with suppress(BudgetError):  # a half-typed range is saved without a table
        for table in range_tables(examination.evaluation).values():
            _write_table(block.page, table)
