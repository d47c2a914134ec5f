"""Split a total into the terms of its root sum of squares, and whatever multiplies the root."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace

from ...basics import limits
from ...basics.language import _
from ...basics.problems import BudgetError
from ...model.tree import Chain, Name, Node
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from .factors import Factor, FollowedFormula, merged, product

_MOST_PARTS = 30
"""A partial total of more terms, such as one of a whole series of dilutions, stays one term."""


@dataclass(frozen=True)
class Term:
    """One of the things that are squared and added: the product of its factors."""

    factors: list[Factor]
    cells: list[Address]
    """Those that might name it, nearest the total first."""
    at: Address
    """Where it is added."""
    is_square: bool = True


class NoRootSum(BudgetError):
    """The cell gives a number, but by some other formula."""


def _links(total: Factor) -> list[tuple[str, Node]]:
    assert isinstance(total.node, Chain)
    return list(total.node.links)


def _is_root(factor: Factor) -> bool:
    return factor.is_sum and factor.power == 0.5


def _is_square(term: Term) -> bool:
    return any(factor.power >= 1 or (factor.power > 0 and factor.squared) for factor in term.factors)


def _may_be_variance(term: Term) -> bool:
    """A single number may be a variance. A product of two is more likely a covariance."""
    above = [factor for factor in term.factors if factor.power > 0 and factor.base != 1]
    return len(above) <= 1 and not any(factor.is_sum for factor in term.factors)


def _is_deviation(term: Term) -> bool:
    return any(factor.is_sum and factor.power == 1 for factor in term.factors)


def _weight(term: Term) -> float:
    """Return the whole number that multiplies a square, as the n − 1 of (n − 1) × s²."""
    return math.prod(factor.base for factor in term.factors if factor.power == 0.5 and factor.base.is_integer())


def _degrees_of_freedom(parts: list[Term], count: int, divisor: float) -> float | None:
    """Return those of a standard deviation that is worked out by hand, or None if sum ÷ divisor is not one."""
    if all(map(_is_deviation, parts)):
        if divisor in (count - 1, count - 2):
            return divisor
        if divisor in (count, count * (count - 1)):
            return count - 1
    is_pooled = sum(map(_weight, parts)) == divisor
    spreads = [factor for part in parts for factor in part.factors if factor.is_spread]
    if is_pooled and len(spreads) == count:
        return sum(spread.readings - 1 for spread in spreads)
    return divisor if is_pooled and divisor != count else None


def _with_spread(term: Term, squares: Factor, divisor: Factor, dof: float) -> Term:
    """Return the term with one standard deviation in place of a sum of squares and its divisor."""
    spread = replace(squares, base=squares.value * divisor.value, power=1.0, function="STDEV", readings=round(dof) + 1)
    others = [factor for factor in term.factors if factor not in (squares, divisor)]
    cells = [cell for cell in term.cells if cell not in divisor.trail or cell in squares.trail]
    return replace(term, factors=[spread, *others], cells=cells)


def _with_devsq_as_spread(term: Term) -> Term:
    for squares in (factor for factor in term.factors if factor.function == "DEVSQ" and factor.power == 0.5):
        for divisor in term.factors:
            if divisor.power == -0.5 and divisor.base == squares.readings - 1:
                return _with_spread(term, squares, divisor, divisor.base)
    return term


class RootSum:
    """A total, as its `multipliers` times the root sum of squares of its `terms`."""

    def __init__(self, book: Book, cell: Address, is_kept: Callable[[Address], bool] = lambda _cell: False) -> None:
        self.cell = cell
        self.formula = FollowedFormula(book, cell, is_kept)
        self.multipliers, self.terms = self._split()

    def refusal(self, cause: str) -> NoRootSum:
        """Return the refusal of this total, with the way on."""
        message = _("{cell} is not a root sum of squares: {cause}").format(cell=self.cell, cause=cause)
        way_on = _("Choose the combined or expanded uncertainty, or import the result's calculation alone.")
        return NoRootSum(f"{message} {way_on}")

    def _split(self) -> tuple[list[Factor], list[Term]]:
        factors = list(self.formula.factors(Name(str(self.cell))))
        refusal = None
        for root in filter(_is_root, factors):
            try:
                terms = self._terms_under(root)
            except NoRootSum as error:
                refusal = refusal or error
                continue
            if terms:
                return self._multipliers(root, factors), terms
        raise refusal or self.refusal(self._cause(factors))

    def _addends(self, root: Factor) -> list[tuple[Term, Address]]:
        """Return what is added under a root, each with the cell to blame for it."""
        addends = []
        for sign, addend in _links(root):
            factors = list(self.formula.factors(addend, 0.5))
            cells = list(dict.fromkeys(cell for factor in factors for cell in factor.trail))
            place = cells[0] if isinstance(addend, Name) and cells else root.trail[-1]
            if self.formula.number(addend) * (1 if sign == "+" else -1) < 0:
                raise self.refusal(_("{cell} subtracts a term.").format(cell=place))
            addends.append((Term(merged(factors), cells, root.trail[-1]), place))
        return addends

    def _terms_under(self, root: Factor) -> list[Term]:
        """Raise `NoRootSum` unless all are squares, or numbers typed in place of squares."""
        terms = []
        for term, place in self._addends(root):
            if parts := self._parts_of(term):
                terms += parts
            elif _is_square(term):
                terms.append(_with_devsq_as_spread(term))
            elif not product(term.factors):
                continue
            elif _may_be_variance(term):
                terms.append(replace(term, is_square=False))
            else:
                message = _("{cell} adds a term that is no square, such as one for a correlation.")
                raise self.refusal(message.format(cell=place))
            if len(terms) > limits.INPUTS:
                raise self.formula.too_large()
        return terms

    def _parts_of(self, term: Term) -> list[Term]:
        """Return the parts of a partial total. A calibration's formula has none."""
        for root in filter(_is_root, term.factors):
            placed = replace(root, trail=(term.at, *root.trail))
            try:
                if mean := self._as_mean_square(term, root, [part for part, _place in self._addends(placed)]):
                    return [mean]
                parts = self._terms_under(placed)
            except NoRootSum:
                continue
            if parts and all(part.is_square for part in parts):
                others = [factor for factor in term.factors if factor is not root]
                parts = [part for part in parts if product(part.factors)] or parts[:1]
                if len(parts) > _MOST_PARTS:
                    return [term]
                return [Term(merged(part.factors + others), part.cells + term.cells, part.at) for part in parts]
        return []

    def _as_mean_square(self, term: Term, root: Factor, parts: list[Term]) -> Term | None:
        """An s that is worked out by hand, a pooled s and a root mean square are each one term."""
        count = len(parts)
        divisors = sorted(
            (factor for factor in term.factors if factor.power == -0.5), key=lambda x: x.base != count - 1
        )
        for divisor in divisors:
            if dof := _degrees_of_freedom(parts, count, divisor.base):
                return _with_spread(term, root, divisor, dof)
        for divisor in divisors:
            if divisor.base == count or divisor.function.startswith("COUNT"):
                mean = replace(root, base=root.value * divisor.value, power=1.0, function="RMS")
                return replace(term, factors=[mean, *(x for x in term.factors if x not in (root, divisor))])
        return None

    def _multipliers(self, root: Factor, factors: list[Factor]) -> list[Factor]:
        """Return what multiplies the root. A cell that does not lead to it, such as the level, is one factor."""
        multipliers = []
        by_cell: dict[tuple[Address, ...], list[Factor]] = {}
        for factor in factors:
            aside = [place for place, cell in enumerate(factor.trail) if cell not in root.trail]
            if aside:
                by_cell.setdefault(factor.trail[: aside[0] + 1], []).append(factor)
            elif factor is not root:
                multipliers.append(factor)
        for trail, parts in by_cell.items():
            multipliers += self._put_together(trail, parts)
        return multipliers

    def _put_together(self, trail: tuple[Address, ...], parts: list[Factor]) -> list[Factor]:
        name = Name(str(trail[-1]))
        alone = list(self.formula.factors(name))
        first = alone[0]
        power_alone = sum(factor.power for factor in alone if factor.node == first.node)
        if not power_alone:
            return parts
        power = sum(factor.power for factor in parts if factor.node == first.node) / power_alone
        function = first.function if len(parts) == 1 else ""
        return [Factor(name, abs(self.formula.values[name.name]), power, trail, trail[-1], function)]

    def _cause(self, factors: list[Factor]) -> str:
        for cell, cause in self.formula.tracer.unfollowed.items():
            return _("{cell} cannot be followed ({cause}).").format(cell=cell, cause=cause)
        for total in (factor for factor in factors if factor.is_sum and factor.power == 1):
            addends = (merged(list(self.formula.factors(addend))) for _sign, addend in _links(total))
            if any(factor.power >= 2 for addend in addends for factor in addend):
                return _("{cell} adds squares, and no square root is taken.").format(cell=total.trail[-1])
            return _("{cell} adds or subtracts its terms without squaring them.").format(cell=total.trail[-1])
        return _("its formula leads to no square root of a sum.")


def is_root_sum(book: Book, cell: Address) -> bool:
    """Tell whether a cell is a root sum of squares, or a multiple of one."""
    try:
        return sum(term.is_square for term in RootSum(book, cell).terms) > 1
    except BudgetError:
        return False
