"""The Correlations sheet: a row for each stated r, and one for each pair of sources that share errors."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations

from ...basics.language import _
from ...basics.numerals import exact
from ...evaluation.outcomes import Examination
from ...propagation.covariance import COEFFICIENT
from ..layout import labels
from ..layout.entries import Entries
from ..layout.pages import Layout

SharedWeights = dict[tuple[int, int], Mapping[str, str]]
"""For each (input, source), the formulas of its weights on shared errors."""


@dataclass(frozen=True)
class Link:
    """One row of the sheet, and the key of its r."""

    pair: tuple[int, int]
    sources: tuple[int, int] | None = None

    def other(self, index: int) -> int:
        return sum(self.pair) - index

    def is_in(self, members: Mapping[int, int | None]) -> bool:
        sources = self.sources or (None, None)
        return all(i in members and members[i] in (None, s) for i, s in zip(self.pair, sources, strict=True))


def links(found: Examination) -> list[Link]:
    assert found.covariance
    shared = [Link(pair, sources) for pair, both in found.covariance.shared.items() for sources in both]
    return [*map(Link, found.covariance.stated), *shared]


def correlations_page(layout: Layout, found: Examination, weights: SharedWeights) -> None:
    computed = [link for link in links(found) if link.sources] if found.evaluation else []
    if not found.budget.correlations and not computed:
        return
    page = layout.page(labels.CORRELATIONS, 20, 20, 12, 24)
    page.headings(_(labels.FIRST_INPUT), _(labels.SECOND_INPUT), "r", _(labels.REMARK))
    page.repeated = 1, page.row, 0
    names, entries = [item.name for item in found.budget.inputs], Entries(page, _(labels.CORRELATIONS.name))
    stated: dict[Link, str] = {}
    for correlation in found.budget.correlations:
        page.row += 1
        first, second = sorted(names.index(name) if name in names else -1 for name in correlation.between)
        for column, name in enumerate(correlation.between, 1):
            entries.fixed(page.row, column, name)
        link = Link((first, second))
        r = entries.number(page.row, 3, correlation.r, COEFFICIENT, None if link in stated else link)
        if stated.setdefault(link, r) != r:
            entries.require(f"{r}={stated[link]}")
    if found.evaluation:
        _require_possible(entries, found)
    for link in computed:
        page.row += 1
        one, other = (weights[source] for source in zip(link.pair, link.sources or (), strict=True))
        covariance = "+".join(f"SUMPRODUCT(({one[key]})*({other[key]}))" for key in one if key in other)
        both = "*".join(layout.ref(("u", index)) for index in link.pair)
        for column, index in enumerate(link.pair, 1):
            page.put(page.row, column, names[index], "label")
        page.formula(page.row, 3, f"IF({both}=0,0,({covariance})/({both}))", format="0.0000", key=link)
        page.put(page.row, 4, _(labels.SHARED), "note")


def _require_possible(entries: Entries, found: Examination) -> None:
    """Three coefficients must have a determinant that is not negative. For more inputs a sheet cannot tell."""
    assert found.covariance
    layout, tied = entries.page.layout, found.covariance.tied
    for pair, r in found.covariance.stated.items():
        cell, crowded = layout.ref(Link(pair)), any(pair[0] in group and len(group) > 3 for group in tied)
        # An r of 0 ties no degrees of freedom together, so the working would be another.
        layout.unchanged.append(f"{cell}={exact(r).upper()}" if crowded or not r else f"{cell}<>0")
    for group in (group for group in tied if len(group) == 3):
        a, b, c = (
            f"({'+'.join(layout.ref(link) for link in links(found) if link.pair == pair) or 0})"
            for pair in combinations(group, 2)
        )
        entries.require(f"1+2*{a}*{b}*{c}-{a}^2-{b}^2-{c}^2>=-1E-10")
