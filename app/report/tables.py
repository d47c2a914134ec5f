"""The report's tables of the budget and of its raw data."""

from collections.abc import Iterator
from itertools import zip_longest

import numpy as np

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.budget import Input
from kragten.evaluation.outcomes import Examination
from kragten.propagation.inputs import Quantity
from kragten.sources import KINDS
from kragten.sources.calibration.fit import Fit
from kragten.sources.calibration.line import KNOWN
from kragten.views import budget_table, text_tables
from kragten.views.symbols import Run, runs

from .paper import Table, Text

MOST_DATA = 200


def budget(found: Examination, result: str) -> Table:
    """A symbol shares its column with the words about it, to fit the page."""
    body = budget_table.budget_table(found, result)
    rows: list[list[Text]] = [[runs(text, [result]) for text in budget_table.narrow_headings(result)]]
    for row in body:
        name, words, *rest = row.texts()
        rows.append([[*runs(name, [name]), Run(f"\u00a0\u00a0 {words}")] if name else words, *rest])
    last = {(len(body), column) for column in range(len(rows[0]))}
    sources = {number for number, row in enumerate(body, 1) if row.role == "source"}
    return Table(rows, budget_table.NARROW_LEFT, last, size=9, indented=sources, loose=0)


def _sources(item: Input, quantity: Quantity) -> Iterator[tuple[str, list[tuple[str, str]]]]:
    own = [(_("Standard uncertainty"), item.u)] if isinstance(item.u, str) else []
    yield "", own + ([(_("Imported from"), item.cell)] if item.cell else [])
    for source, estimate in zip(item.sources, quantity.sources, strict=False):
        assert estimate
        title = _(KINDS[source.kind].title)
        facts = text_tables.stated(item, source, MOST_DATA) + text_tables.statistic_pairs(estimate)
        facts += [(_("Finding"), estimate.verdict)] if estimate.verdict else []
        yield source.name if title == source.name else f"{source.name} ({title})", facts


def source_data(found: Examination) -> Table | None:
    """A row for each source, with a line for each figure that was entered for it or worked out from its data."""
    rows: list[list[Text]] = []
    for item, quantity in zip(found.budget.inputs, found.inputs.quantities, strict=True):
        rows += [
            [runs(item.name, [item.name]), title, "\n".join(f"{label}: {text}" for label, text in facts)]
            for title, facts in _sources(item, quantity)
            if facts
        ]
    return Table([[_("Quantity"), _("Source"), _("Data")], *rows], left=(0, 1, 2)) if rows else None


def standards(fit: Fit) -> Table:
    """In up to three blocks side by side, each read downwards."""
    data = {"x": fit.x, "y": fit.y} | ({_("Weight"): fit.weights} if fit.line.weights else {})
    data |= {text: np.resize(fit.line.known(key), len(fit.x)) for key, text in KNOWN.items() if fit.line.known(key)}
    points = [
        [str(number), *(show(x, 12) for x in point)]
        for number, point in enumerate(zip(*(xs[:MOST_DATA].tolist() for xs in data.values()), strict=True), 1)
    ]
    if len(fit.x) > MOST_DATA:
        points.append([f"… ({len(fit.x)})", *[""] * len(data)])
    widest = max(sum(len(text) + 2 for text in point) for point in points)
    depth = -(-len(points) // max(min(3, 95 // widest), 1))
    parts = [[[_("No."), *data], *points[start : start + depth]] for start in range(0, len(points), depth)]
    rows = zip_longest(*parts, fillvalue=[""] * (len(data) + 1))
    return Table([[text for point in row for text in point] for row in rows], left=())
