"""Read each term of a total as a row: its figure, divisor, distribution and sensitivity."""

import math
from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace

from ...basics.distributions import distribution_named
from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import WarningMessage, listed
from ...budget import Source
from ...spreadsheet.syntax import Address
from ...tables import vocabulary
from ..row_rule import DIVISORS, ROUNDED_DIVISOR, StatedRow, division_of, make_source, may_be_k
from .factors import Factor, product
from .labels import Labels
from .naming import cells_of_terms, name_terms
from .terms import RootSum, Term

_SQUARES_OF_DIVISORS = (3, 6, 12)


@dataclass(frozen=True)
class Component:
    """A term, as the row that it states times a sensitivity."""

    row: StatedRow
    cell: Address
    term: Term
    widths: list[Factor]
    """The factors of the row's figure."""
    sensitivity: float
    unit: str

    @property
    def place(self) -> str:
        """Its cell and its name, for a message."""
        return f"{self.cell} ({self.row.name})"

    def source(self, figure: float, relative: bool = False) -> Source:
        """Make its source, with the figure in the unit of the input that takes it."""
        return make_source(replace(self.row, figure=without_noise(figure), relative=relative))


def _whole_root(factor: Factor) -> int | None:
    """Return the 5 of a division by SQRT(5)."""
    if factor.power == -0.5 and factor.base > 1 and factor.base.is_integer():
        return int(factor.base)
    return None


def _is_typed_root(factor: Factor) -> bool:
    roots = (math.sqrt(square) for square in (2, *_SQUARES_OF_DIVISORS))
    return factor.power == -1 and any(math.isclose(factor.base, root, rel_tol=ROUNDED_DIVISOR) for root in roots)


def _is_dividing_root(factor: Factor, labels: Labels) -> bool:
    return bool(_whole_root(factor)) or (_is_typed_root(factor) and labels.is_divisor(factor))


def _is_dividing_k(factor: Factor, labels: Labels) -> bool:
    return factor.power == -1 and may_be_k(factor.base) and (factor.function == "TINV" or labels.is_divisor(factor))


def _find_divisor(factors: list[Factor], labels: Labels) -> Factor | None:
    """Return the root that divides the term, or else its coverage factor. A standard deviation has no k."""
    root = next((factor for factor in factors if _is_dividing_root(factor, labels)), None)
    if root or any(factor.is_spread for factor in factors):
        return root
    return next((factor for factor in factors if _is_dividing_k(factor, labels)), None)


def _count_of_readings(divisor: Factor, row: StatedRow, cell: Address, labels: Labels) -> int | None:
    """Return the n of a division by √n. A bare √3, √6 or √12 is a distribution's, unless the row is of a scatter."""
    count = _whole_root(divisor)
    if not count or distribution_named(row.distribution) in DIVISORS:
        return None
    is_counted = divisor.function or not labels.is_divisor(divisor)
    is_scatter = row.meaning == "sd" or any(map(vocabulary.SCATTER.found_in, labels.row_texts(cell)))
    return count if is_counted or is_scatter or row.distribution or count not in _SQUARES_OF_DIVISORS else None


def _read_row(
    name: str, cell: Address, factors: list[Factor], labels: Labels, model: Collection[Address]
) -> tuple[StatedRow, list[Factor]]:
    """Return what a term's factors state, and those of them that make its figure."""
    row = StatedRow(name, 0.0, divisor=1.0, distribution=labels.distribution(cell), dof=labels.dof(cell))
    for spread in (factor for factor in factors if factor.is_spread and factor.power == 1):
        row = replace(row, meaning="sd", dof=spread.readings - 1, distribution="")
    divisor = _find_divisor([factor for factor in factors if factor.cell not in model], labels)
    if divisor:
        row = replace(row, divisor=1 / divisor.value, n=_count_of_readings(divisor, row, cell, labels))
    twice = next((x for x in factors if not x.cell and (x.base, x.power) == (2, 0.5)), None)
    widths = [factor for factor in factors if factor is not divisor and factor is not twice]
    return replace(row, figure=product(widths), times=2 if twice else 1), widths


def _sensitivities_in(term: Term, labels: Labels) -> list[Factor]:
    """Return the factors that are called sensitivities, unless that would leave the term no figure."""
    slopes = [x for x in term.factors if x.cell and x.power == 1 and labels.is_sensitivity(x.cell)]
    if all(factor.power < 0 or factor in slopes for factor in term.factors):
        return []
    return slopes


def _component(
    name: str, cell: Address, term: Term, root: RootSum, labels: Labels, model: Collection[Address]
) -> Component:
    slopes = _sensitivities_in(term, labels)
    sensitivity = math.prod(root.formula.values[str(slope.cell)] for slope in slopes)
    widths = [factor for factor in term.factors if factor not in slopes]
    row = StatedRow(name, product(widths), meaning="u")
    if term.is_square:
        row, widths = _read_row(name, cell, widths, labels, model)
    stated = [factor for factor in widths if factor.base != 1 or factor.power > 0]
    unit = labels.unit(stated[0].cell) if len(stated) == 1 and stated[0].cell else ""
    return Component(row, cell, term, widths, sensitivity, unit)


def read_components(root: RootSum, labels: Labels, model: Collection[Address]) -> list[Component]:
    """Read each term. `model` holds the cells that the result is computed from."""
    cells = cells_of_terms(root.terms, labels, model)
    pairs = list(zip(root.terms, cells, strict=True))
    # A template's unused rows give 0, and have no name.
    pairs = [x for x in pairs if product(x[0].factors) or (x[0].cells and labels.row_label(x[1][0]))] or pairs
    names = name_terms([term_cells for _term, term_cells in pairs], labels)
    components = [
        _component(name, term_cells[0], term, root, labels, model)
        for name, (term, term_cells) in zip(names, pairs, strict=True)
    ]
    if not any(term.is_square for term in root.terms) and _unsquared(components, labels):
        message = _("{cell} adds or subtracts its terms without squaring them.")
        raise root.refusal(message.format(cell=root.terms[0].at))
    return components


def _unsquared(components: list[Component], labels: Labels) -> list[Component]:
    return [part for part in components if not part.term.is_square and not labels.is_variance(part.cell)]


def _misfits_its_distribution(part: Component, labels: Labels) -> bool:
    shape = distribution_named(part.row.distribution)
    if shape not in DIVISORS or division_of(part.row).kind == shape or not part.row.figure:
        return False
    is_divided = any(x.power < 0 and x.base < 13 and labels.is_divisor(x) for x in part.term.factors)
    return is_divided or not labels.is_standard_uncertainty(part.cell)


def shortened_divisors(components: list[Component]) -> Iterator[str]:
    """Say where the sheet divides by 1.73 and the budget by √3, which makes the totals differ."""
    for part in components:
        ours = division_of(part.row).divisor
        if part.row.divisor and not math.isclose(part.row.divisor, ours, rel_tol=1e-9):
            message = _("{place} divides by {divisor}, and Kragten by √{n}.")
            yield message.format(place=part.place, divisor=show(part.row.divisor, 10), n=round(ours**2))


def _left_out(root: RootSum, components: list[Component], labels: Labels) -> Iterator[str]:
    """Yield the figures in the column of the terms, among or next to them, that the total does not use."""
    rows = sorted(part.cell.row for part in components)
    is_one_list = len({(part.cell.sheet, part.cell.column) for part in components}) == 1
    if not is_one_list or len(rows) < 2 or rows[-1] - rows[0] > len(rows) + 1:
        return
    tracer = root.formula.tracer
    for row in range(rows[0], rows[-1] + 2):
        cell = components[0].cell._replace(row=row)
        if cell in tracer.known or not labels.has_figure(cell) or labels.is_coverage_factor(cell):
            continue
        uses = tracer.references(labels.book.formula(cell) or "=0", cell)
        # Past the last term, only a row that leads straight on to the total is one of the list.
        is_listed = row < rows[-1] or cell._replace(row=row + 1) in tracer.known
        if is_listed and all(use[:2] == cell[:2] for use in uses):
            yield f"{cell} ({labels.row_label(cell)})"


def warn_of_terms(root: RootSum, components: list[Component], labels: Labels) -> Iterator[WarningMessage]:
    """Yield one warning for each kind of term that needs checking, with all its places."""
    if places := [part.place for part in components if _misfits_its_distribution(part, labels)]:
        message = _("The divisor does not fit the distribution that is named in {places}. The formula was followed.")
        yield WarningMessage("divisor", message.format(places=listed(places)))
    if places := [part.place for part in _unsquared(components, labels)]:
        message = _("Added without being squared, and so taken as a variance: {places}. Check that.")
        yield WarningMessage("not-squared", message.format(places=listed(places)))
    if places := list(_left_out(root, components, labels)):
        message = _("Not part of the sheet's total, and so left out here too: {places}. Check that.")
        yield WarningMessage("left-out", message.format(places=listed(places)))
