"""The Range sheet. Its table holds values, and a formula says whether the entries still give them."""

import math
from contextlib import suppress

from ...basics.language import _
from ...basics.problems import BudgetError
from ...evaluation.outcomes import Examination
from ...evaluation.working_range import LABELS, SPACINGS
from ...views.range_table import RangeTable, range_tables
from ..layout import labels
from ..layout.blocks import Block
from ..layout.pages import ChartSpec, Layout, Page, decimals, literal

_COLUMNS = 6


def _is_current(page: Page, table: RangeTable) -> None:
    name = table.result.name
    outcome, same = table.evaluation.results[name], []
    for part, label, figure in (("y", _("Result when saved"), outcome.value), ("U", _("U when saved"), outcome.U)):
        saved = page.add(label, figure, format=decimals(outcome.u, 4))
        same.append(f"ABS({page.layout.ref((labels.KRAGTEN, part, name))}-{saved})<=1E-7*ABS({saved})")
    fits = _("These are values from when the file was saved. They do not follow changes made here.")
    stale = _("OUT OF DATE: an entry has changed. Open the file in Kragten and save it to renew this table.")
    page.row += 1
    page.formula(page.row, 1, f"IF(IFERROR(AND({','.join(same)}),FALSE),{literal(fits)},{literal(stale)})", "strong")
    page.merge(1, _COLUMNS)


def _table(page: Page, table: RangeTable) -> None:
    page.section(table.title)
    _is_current(page, table)
    page.headings(*table.headings)
    first = page.row + 1
    for at in table.levels:
        page.row += 1
        formats = ("", *[decimals(at.U, 3)] * 3, decimals(100 * at.relative_U, 3), "0.00")
        for column, (number, shown) in enumerate(zip(table.numbers(at), formats, strict=False), 1):
            page.put(page.row, column, number if math.isfinite(number) else "—", "computed", shown)
    rows, page.row = (first, page.row), page.row + 1
    page.put(page.row, 1, "\n".join(remark.removeprefix("* ") for remark in table.notes()), "line")
    page.merge(1, _COLUMNS)
    page.charts.append(ChartSpec("line", table.title, (page.row + 2, 1), rows, (1, 4, 4), height=14))
    page.row += 16


def range_page(layout: Layout, found: Examination) -> None:
    if not (span := found.budget.working_range):
        return
    block = Block(layout.page(labels.RANGE, 24, *[16] * (_COLUMNS - 1)), _("Working range"))
    words = {"spacing": _(SPACINGS[span.spacing]) if span.spacing in SPACINGS else span.spacing}
    for key, label in LABELS.items():
        block.add(_(label), words.get(key, getattr(span, key)), "words" if key in ("input", "spacing") else "computed")
    with suppress(BudgetError):  # a half-typed range is saved without a table
        for table in range_tables(found.evaluation).values() if found.evaluation else ():
            _table(block.page, table)
