"""The report's tables of the budget and of its raw data."""

import math
from collections.abc import Iterator
from itertools import zip_longest

from kragten.basics.language import _
from kragten.budget import Input
from kragten.evaluation.outcomes import Examination
from kragten.propagation.inputs import Quantity
from kragten.sources import KINDS
from kragten.sources.calibration.fit import Fit
from kragten.views import budget_table, text_tables
from kragten.views.standards_table import standard_rows
from kragten.views.symbols import Run, runs

from .paper import Table, Text

MOST_DATA = 200


def budget(examination: Examination, result: str) -> Table:
    """Return the budget table. A symbol shares its column with the words about it, to fit the page."""
    body = budget_table.budget_table(examination, result)
    rows: list[list[Text]] = [[runs(text, [result]) for text in budget_table.narrow_headings(result)]]
    for row in body:
        name, words, *rest = row.texts()
        rows.append([[*runs(name, [name]), Run(f"\u00a0\u00a0 {words}")] if name else words, *rest])
    last = {(len(body), column) for column in range(len(rows[0]))}
    sources = {number for number, row in enumerate(body, 1) if row.role == "source"}
    return Table(rows, budget_table.NARROW_LEFT, last, size=9, indented=sources, loose=0)


def _source_facts(item: Input, quantity: Quantity) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    facts: list[tuple[str, str]] = []
    if isinstance(item.u, str):
        facts.append((_("Standard uncertainty"), item.u))
    if item.cell:
        facts.append((_("Imported from"), item.cell))
    yield "", facts
    for source, estimate in zip(item.sources, quantity.sources, strict=False):
        assert estimate
        title = _(KINDS[source.kind].title)
        facts = text_tables.stated(item, source, MOST_DATA) + text_tables.statistic_pairs(estimate)
        if estimate.verdict:
            facts.append((_("Finding"), estimate.verdict))
        yield source.name if title == source.name else f"{source.name} ({title})", facts


def source_data(examination: Examination) -> Table | None:
    """Return the table of the sources' data, or None if there are none.

    A row for each source, with a line for each figure that was entered for it or worked out from its data.
    """
    rows: list[list[Text]] = []
    for item, quantity in zip(examination.budget.inputs, examination.inputs.quantities, strict=True):
        rows += [
            [runs(item.name, [item.name]), title, "\n".join(f"{label}: {text}" for label, text in facts)]
            for title, facts in _source_facts(item, quantity)
            if facts
        ]
    return Table([[_("Quantity"), _("Source"), _("Data")], *rows], left=(0, 1, 2)) if rows else None


def standards(examination: Examination, fit: Fit) -> Table:
    """Return the standards of a line, in up to three blocks side by side, each read downwards."""
    heading, *points = standard_rows(examination.budget, fit)
    widest = max(sum(len(text) + 2 for text in point) for point in (heading, *points))
    block_count = max(min(3, 95 // widest), 1)
    depth = math.ceil(len(points) / block_count)
    blocks = [[heading, *points[start : start + depth]] for start in range(0, len(points), depth)]
    rows = zip_longest(*blocks, fillvalue=[""] * len(heading))
    return Table([[text for point in row for text in point] for row in rows], left=())
