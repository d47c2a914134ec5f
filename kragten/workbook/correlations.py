"""The Correlations sheet: a row for each stated r, and one for each pair of sources that share errors."""

from collections.abc import Mapping
from dataclasses import dataclass

from ..basics.language import _
from ..evaluation.outcomes import Examination
from . import labels
from .layout import Layout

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
    page.headings(_(labels.INPUT), _(labels.INPUT), "r", "")
    names = [item.name for item in found.budget.inputs]
    for correlation in found.budget.correlations:
        page.row += 1
        pair = tuple(sorted(names.index(name) for name in correlation.between if name in names))
        page.put(page.row, 1, correlation.between[0], "text")
        page.put(page.row, 2, correlation.between[1], "text")
        page.put(page.row, 3, correlation.r, "typed", key=Link((pair[0], pair[1])) if len(pair) == 2 else None)
    for link in computed:
        page.row += 1
        one, other = (weights[source] for source in zip(link.pair, link.sources or (), strict=True))
        covariance = "+".join(f"SUMPRODUCT(({one[key]})*({other[key]}))" for key in one if key in other)
        both = "*".join(layout.ref(("u", index)) for index in link.pair)
        for column, index in enumerate(link.pair, 1):
            page.put(page.row, column, names[index], "label")
        page.formula(page.row, 3, f"IF({both}=0,0,({covariance})/({both}))", format="0.0000", key=link)
        page.put(page.row, 4, _(labels.SHARED), "note")
