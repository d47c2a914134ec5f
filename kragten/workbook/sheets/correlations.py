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
from ..layout.pages import Layout, Page

SharedWeights = dict[tuple[int, int], Mapping[str, str]]
"""For each (input, source), the formulas of its weights on shared errors."""


@dataclass(frozen=True)
class Link:
    """One row of the sheet, and the key of its r."""

    pair: tuple[int, int]
    sources: tuple[int, int] | None = None

    def other(self, index: int) -> int:
        """Return the other input of the pair."""
        return sum(self.pair) - index

    def is_in(self, members: Mapping[int, int | None]) -> bool:
        """Tell whether both ends are among `members`: sources by input, with None for a whole input."""
        sources = self.sources or (None, None)
        return all(i in members and members[i] in (None, s) for i, s in zip(self.pair, sources, strict=True))


def list_links(examination: Examination) -> list[Link]:
    """Return the stated correlations, and then those of shared errors."""
    assert examination.covariance
    shared = [Link(pair, sources) for pair, both in examination.covariance.shared.items() for sources in both]
    return [*map(Link, examination.covariance.stated), *shared]


def write_correlations_sheet(layout: Layout, examination: Examination, weights: SharedWeights) -> None:
    """Write the sheet, if any inputs are correlated."""
    shared = []
    if examination.evaluation:
        shared = [link for link in list_links(examination) if link.sources]
    if not examination.budget.correlations and not shared:
        return
    page = layout.page(labels.CORRELATIONS, 20, 20, 12, 24)
    page.headings(_(labels.FIRST_INPUT), _(labels.SECOND_INPUT), "r", _(labels.REMARK))
    page.repeated = 1, page.row, 0
    names = [item.name for item in examination.budget.inputs]
    entries = Entries(page, _(labels.CORRELATIONS.name))
    _write_stated(entries, examination, names)
    if examination.evaluation:
        _hold_coefficients(layout, examination)
        _require_possible(entries, examination)
    for link in shared:
        _write_shared(page, link, weights, names)
    # The formulas cannot count a pair that is typed under the others.
    coefficients = page.mark((page.role, "every r"), "C:C")
    layout.unchanged.append(f"COUNT({coefficients})={len(examination.budget.correlations) + len(shared)}")


def _write_stated(entries: Entries, examination: Examination, names: list[str]) -> None:
    """Write the stated coefficients. A pair that is stated twice must have the same r both times."""
    page = entries.page
    cells: dict[Link, str] = {}
    for correlation in examination.budget.correlations:
        page.row += 1
        for column, name in enumerate(correlation.between, 1):
            entries.put_fixed(page.row, column, name)
        first, second = sorted(names.index(name) if name in names else -1 for name in correlation.between)
        link = Link((first, second))
        if link in cells:
            repeated = entries.put_number(page.row, 3, correlation.r, COEFFICIENT)
            entries.require(f"{repeated}={cells[link]}")
        else:
            cells[link] = entries.put_number(page.row, 3, correlation.r, COEFFICIENT, link)


def _write_shared(page: Page, link: Link, weights: SharedWeights, names: list[str]) -> None:
    """Write the r that follows from the errors that two sources share."""
    page.row += 1
    one, other = (weights[source] for source in zip(link.pair, link.sources or (), strict=True))
    covariance = "+".join(f"SUMPRODUCT(({one[key]})*({other[key]}))" for key in one if key in other)
    both = "*".join(page.layout.ref(("u", index)) for index in link.pair)
    for column, index in enumerate(link.pair, 1):
        page.put(page.row, column, names[index], "label")
    page.formula(page.row, 3, f"IF({both}=0,0,({covariance})/({both}))", format="0.0000", key=link)
    page.put(page.row, 4, _(labels.SHARED), "note")


def _hold_coefficients(layout: Layout, examination: Examination) -> None:
    """Note the changes of r that the formulas cannot follow.

    Among more than three inputs a sheet cannot tell whether the coefficients are possible. And an r of 0 ties no
    degrees of freedom together, so the working would be another.
    """
    assert examination.covariance
    for pair, r in examination.covariance.stated.items():
        cell = layout.ref(Link(pair))
        is_crowded = any(pair[0] in group and len(group) > 3 for group in examination.covariance.tied)
        if is_crowded or not r:
            layout.unchanged.append(f"{cell}={exact(r).upper()}")
        else:
            layout.unchanged.append(f"{cell}<>0")


def _require_possible(entries: Entries, examination: Examination) -> None:
    """Require that the coefficients among three inputs have a determinant that is not negative."""
    assert examination.covariance
    links = list_links(examination)

    def spell_r(pair: tuple[int, int]) -> str:
        total = "+".join(entries.page.layout.ref(link) for link in links if link.pair == pair)
        return f"({total or 0})"

    for group in examination.covariance.tied:
        if len(group) == 3:
            a, b, c = map(spell_r, combinations(group, 2))
            entries.require(f"1+2*{a}*{b}*{c}-{a}^2-{b}^2-{c}^2>=-1E-10")
