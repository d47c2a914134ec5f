"""Take a sheet's total apart: whatever multiplies it, and the terms of its root sum of squares."""

import math
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ...basics import limits
from ...basics.language import _
from ...basics.problems import BudgetError
from ...model.numeric import compute
from ...model.tree import Call, Chain, Name, Negate, Node, Number, Power
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import CellError, Scalar, Traced, Value, node_of, numbers
from ..calculation.trace import Tracer, reached

_SPREADS = ("STDEV", "STDEVP", "VAR", "VARP")
_FITS = ("STEYX", "DEVSQ", "SUMXMY2", "SLOPE", "INTERCEPT", "AVERAGE")
_WHOLE = (*_SPREADS, *_FITS, "COUNT", "COUNTA", "TINV", "NORMSINV")
_MOST_STEPS = 200_000


class _Follower(Tracer):
    """Keeps what a model can do without: the 3 of SQRT(3), and cells that only repeat another."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self.whole: dict[str, tuple[str, int]] = {}
        """Statistics, which are not looked into: the function, and how many numbers it took."""

    def computed(self, address: Address, value: Scalar) -> Scalar:
        if not isinstance(value, float):
            return value
        self.cells[key := str(address)] = address
        self.steps[key] = node_of(value)
        return Traced(value, Name(key))

    def apply(self, name: str, arguments: list[Value], at: Address) -> Value:
        if name in (*"*/^", "SQRT", "SUMSQ"):
            arguments = [Traced(x, Number(x)) if type(x) is float else x for x in arguments]
        result = super().apply(name, arguments, at)
        if name not in _WHOLE or not isinstance(result, float):
            return result
        key = f"{name} #{len(self.whole)}"
        self.whole[key] = name, len(numbers(arguments)) if name in _SPREADS else 0
        is_variance = name.startswith("VAR")
        self.inputs[key] = math.sqrt(result) if is_variance else float(result)
        return Traced(result, Power(Name(key), Number(2.0)) if is_variance else Name(key))


@dataclass(frozen=True)
class Factor:
    node: Node
    base: float
    """Without its sign, which squaring loses."""
    power: float
    trail: tuple[Address, ...]
    """The cells that lead to it, outermost first."""
    cell: Address | None = None
    function: str = ""
    readings: int = 0
    squared: bool = False
    """Whether it was squared on the way, even if its root was taken first."""

    @property
    def value(self) -> float:
        return math.pow(self.base, self.power) if self.base or self.power > 0 else math.inf

    @property
    def is_spread(self) -> bool:
        return self.function in _SPREADS


def product(factors: list[Factor]) -> float:
    return math.prod(factor.value for factor in factors)


@dataclass(frozen=True)
class Term:
    """The product of its factors is one of the things that are squared and added."""

    factors: list[Factor]
    cells: list[Address]
    """Those that might name it, nearest the total first."""
    at: Address
    """Where it is added."""
    is_square: bool = True


class NoRootSum(BudgetError):
    """The cell gives a number, but by some other formula."""


class RootSum:
    def __init__(self, book: Book, cell: Address, is_kept: Callable[[Address], bool] = lambda _cell: False) -> None:
        """A kept cell, such as a sensitivity coefficient, is one factor however it was worked out."""
        self.book, self.cell, self._is_kept, self._room = book, cell, is_kept, _MOST_STEPS
        if not book.formula(cell) and cell[1:] not in book.sheets[cell.sheet].arrays:
            message = _("{cell} holds no formula; choose the cell that computes the combined or expanded uncertainty.")
            raise BudgetError(message.format(cell=cell))
        self.tracer = tracer = _Follower(book)
        value = tracer.value(cell)
        if not isinstance(value, float):
            shown = value.args[0] if isinstance(value, CellError) else f"“{value}”"
            message = _(
                "{cell} gives {value}, not a number. Choose a cell that gives one, in a sheet filled in for a sample."
            )
            raise BudgetError(message.format(cell=cell, value=shown))
        self.value, self.values = float(value), {"pi": math.pi, **tracer.inputs}
        for key in reached(tracer.steps, [str(cell)]):
            if key in tracer.steps:
                self.values[key] = self._number(tracer.steps[key])
        self.multipliers, self.terms = self._split()

    def _number(self, node: Node) -> float:
        with np.errstate(all="ignore"):
            return float(compute(node, self.values))

    def refusal(self, cause: str) -> NoRootSum:
        message = _("{cell} is not a root sum of squares: {cause}")
        return NoRootSum(message.format(cell=self.cell, cause=cause))

    def _factors(self, node: Node, power: float, trail: tuple[Address, ...]) -> Iterator[Factor]:
        self._room -= 1
        if self._room < 0 or len(trail) > 100:
            raise BudgetError(_("{cell} rests on too many cells to be taken apart.").format(cell=self.cell))
        match node:
            case Name(key):
                cell = self.tracer.cells.get(key)
                trail = (*trail, cell) if cell else trail
                if cell and key in self.tracer.steps and (cell == self.cell or not self._is_kept(cell)):
                    yield from self._factors(self.tracer.steps[key], power, trail)
                else:
                    yield Factor(node, abs(self.values[key]), power, trail, cell, *self.tracer.whole.get(key, ("", 0)))
            case Negate(inner) | Call("abs", (inner,)):
                yield from self._factors(inner, power, trail)
            case Call("sqrt", (inner,)):
                yield from self._factors(inner, power / 2, trail)
            case Call("max" | "min", options):
                chosen = self._number(node)
                yield from self._factors(min(options, key=lambda x: abs(self._number(x) - chosen)), power, trail)
            case Power(base, exponent):
                raised = self._number(exponent)
                for factor in self._factors(base, power * raised, trail):
                    yield replace(factor, squared=True) if raised == 2 else factor
            case Chain() if not node.is_sum:
                for op, operand in node.links:
                    yield from self._factors(operand, power if op == "*" else -power, trail)
            case _:
                yield Factor(node, abs(self._number(node)), power, trail)

    def _addends(self, root: Factor) -> list[Term]:
        """Raises `NoRootSum` unless all are squares, or numbers typed in place of squares."""
        assert isinstance(root.node, Chain)
        terms = []
        for op, addend in root.node.links:
            loose = list(self._factors(addend, 0.5, ()))
            factors, cells = _merged(loose), list(dict.fromkeys(cell for factor in loose for cell in factor.trail))
            where, size = cells[0] if isinstance(addend, Name) and cells else root.trail[-1], self._number(addend)
            if (size if op == "+" else -size) < 0:
                raise self.refusal(_("{cell} subtracts a term.").format(cell=where))
            term = Term(factors, cells, root.trail[-1])
            if inner := self._nested(term):
                terms += inner
            elif any(factor.power >= 1 or (factor.power > 0 and factor.squared) for factor in factors):
                terms.append(term)
            elif size and sum(x.power > 0 and x.base != 1 for x in factors) <= 1 and not any(map(_is_sum, factors)):
                terms.append(replace(term, is_square=False))
            elif size:
                message = _("{cell} adds a term that is no square, such as one for a correlation.")
                raise self.refusal(message.format(cell=where))
            if len(terms) > limits.INPUTS:
                raise BudgetError(_("{cell} rests on too many cells to be taken apart.").format(cell=self.cell))
        return terms

    def _has_square(self, root: Factor) -> bool:
        assert isinstance(root.node, Chain)
        return any(x.power >= 2 for _op, part in root.node.links for x in _merged(list(self._factors(part, 1, ()))))

    def _nested(self, term: Term) -> list[Term]:
        """The parts of a partial total. A root mean square, or a calibration's formula, stays one term."""
        for root in (factor for factor in term.factors if _is_sum(factor) and factor.power == 0.5):
            assert isinstance(root.node, Chain)
            others = [factor for factor in term.factors if factor is not root]
            count = len(root.node.links)
            if any(x.power == -0.5 and (x.function.startswith("COUNT") or x.base == count) for x in others):
                continue
            try:
                parts = self._addends(replace(root, trail=(term.at, *root.trail)))
            except NoRootSum:
                continue
            if parts and all(part.is_square for part in parts):
                return [Term(_merged(x.factors + others), x.cells + term.cells, x.at) for x in parts]
        return []

    def _split(self) -> tuple[list[Factor], list[Term]]:
        factors = list(self._factors(Name(str(self.cell)), 1.0, ()))
        refusal = None
        for root in (factor for factor in factors if _is_sum(factor) and factor.power == 0.5):
            try:
                terms = self._addends(root)
            except NoRootSum as error:
                refusal = refusal or error
                continue
            if terms:
                return self._beside(root, factors), terms
        raise refusal or self.refusal(self._cause(factors))

    def _beside(self, root: Factor, factors: list[Factor]) -> list[Factor]:
        """What multiplies the root. A cell that does not lead to the root, such as the level, is put together again."""
        found: list[Factor] = []
        seen = set()
        for factor in (factor for factor in factors if factor is not root):
            at = next((n for n, cell in enumerate(factor.trail) if cell not in root.trail), None)
            if at is None:
                found.append(factor)
            elif (trail := factor.trail[: at + 1]) not in seen:
                seen.add(trail)
                parts, name = [x for x in factors if x.trail[: at + 1] == trail], Name(str(trail[-1]))
                first = next(self._factors(name, 1.0, ()))
                power = sum(x.power for x in parts if x.node == first.node) / (
                    sum(x.power for x in self._factors(name, 1.0, ()) if x.node == first.node) or math.nan
                )
                function = first.function if len(parts) == 1 else ""
                whole = Factor(name, abs(self.values[name.name]), power, trail, trail[-1], function)
                found += [whole] if math.isfinite(power) else parts
        return found

    def _cause(self, factors: list[Factor]) -> str:
        if self.tracer.unfollowed:
            cell, cause = next(iter(self.tracer.unfollowed.items()))
            return _("{cell} cannot be followed ({cause}).").format(cell=cell, cause=cause)
        for factor in (factor for factor in factors if _is_sum(factor) and factor.power == 1):
            if self._has_square(factor):
                return _("{cell} adds squares, and no square root is taken.").format(cell=factor.trail[-1])
            return _("{cell} adds or subtracts its terms without squaring them.").format(cell=factor.trail[-1])
        return _("its formula leads to no square root of a sum. Choose the combined or expanded uncertainty.")

    def stale(self) -> Mapping[Address, tuple[float, float]]:
        """The formulas whose stored value is not what they give, innermost first: stored, then computed."""
        pairs = {cell: (self.book.stored(cell), value) for cell, value in self.tracer.known.items()}
        return {
            cell: (stored, float(value))
            for cell, (stored, value) in pairs.items()
            if isinstance(stored, float) and isinstance(value, float) and not math.isclose(stored, value, rel_tol=1e-9)
        }


def _is_sum(factor: Factor) -> bool:
    return isinstance(factor.node, Chain)


def _merged(factors: list[Factor]) -> list[Factor]:
    """a × a is a², and V / V is nothing."""
    found: dict[Node, Factor] = {}
    for factor in factors:
        earlier = found.get(factor.node)
        found[factor.node] = replace(earlier, power=earlier.power + factor.power) if earlier else factor
    return [factor for factor in found.values() if factor.power]


def is_root_sum(book: Book, cell: Address) -> bool:
    try:
        return sum(term.is_square for term in RootSum(book, cell).terms) > 1
    except BudgetError:
        return False
