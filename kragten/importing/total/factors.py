"""Follow a total's formula, and take any part of it apart into the numbers that are multiplied."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace

import numpy as np

from ...basics.language import _
from ...basics.problems import BudgetError
from ...model.numeric import compute
from ...model.tree import Call, Chain, Name, Negate, Node, Number, Power
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import Scalar, Traced, Value, node_of, numbers
from ..calculation.trace import Tracer, reached

_SPREADS = ("STDEV", "STDEVP", "VAR", "VARP")
_FITS = ("STEYX", "DEVSQ", "SUMXMY2", "SLOPE", "INTERCEPT", "AVERAGE")
_WHOLE = (*_SPREADS, *_FITS, "COUNT", "COUNTA", "TINV", "NORMSINV")
_MOST_STEPS = 200_000
_LONGEST_TRAIL = 100


class _Follower(Tracer):
    """Keeps what a model can do without: the 3 of SQRT(3), and cells that only repeat another."""

    def __init__(self, book: Book) -> None:
        super().__init__(book)
        self.whole: dict[str, tuple[str, int]] = {}
        """Statistics, which are not looked into: the function, and how many numbers it took."""

    def computed(self, address: Address, value: Scalar) -> Scalar:
        """Make a step of every formula that gives a number."""
        if not isinstance(value, float):
            return value
        self.cells[key := str(address)] = address
        self.steps[key] = node_of(value)
        return Traced(value, Name(key))

    def apply(self, name: str, arguments: list[Value], at: Address) -> Value:
        """Apply a function. A statistic becomes one number, which is not looked into."""
        if name in (*"*/^", "SQRT", "SUMSQ"):
            arguments = [Traced(x, Number(x)) if type(x) is float else x for x in arguments]
        result = super().apply(name, arguments, at)
        if name not in _WHOLE or not isinstance(result, float):
            return result
        key = f"{name} #{len(self.whole)}"
        self.whole[key] = name, len(numbers(arguments)) if name in (*_SPREADS, "DEVSQ") else 0
        is_variance = name.startswith("VAR")
        self.inputs[key] = math.sqrt(result) if is_variance else float(result)
        return Traced(result, Power(Name(key), Number(2.0)) if is_variance else Name(key))


@dataclass(frozen=True)
class Factor:
    """One number of a product, with its power."""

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
        """The base, raised to its power."""
        return math.pow(self.base, self.power) if self.base or self.power > 0 else math.inf

    @property
    def is_spread(self) -> bool:
        """Whether it is the standard deviation of some readings."""
        return self.function in _SPREADS

    @property
    def is_sum(self) -> bool:
        """Whether its base is a sum or a difference."""
        return isinstance(self.node, Chain) and not self.function

    @property
    def is_hundred(self) -> bool:
        """Whether it is a 100 or a 0.01 in the formula itself, which turns a fraction to per cent or back."""
        return not self.cell and self.base in (100, 0.01) and abs(self.power) == 1


def product(factors: list[Factor]) -> float:
    """Multiply the factors out."""
    return math.prod(factor.value for factor in factors)


def merged(factors: list[Factor]) -> list[Factor]:
    """Return each number once: a × a is a², and V / V is nothing."""
    by_node: dict[Node, Factor] = {}
    for factor in factors:
        earlier = by_node.get(factor.node)
        by_node[factor.node] = replace(earlier, power=earlier.power + factor.power) if earlier else factor
    return [factor for factor in by_node.values() if factor.power]


class FollowedFormula:
    """The formula of one cell, followed through all the cells that it uses."""

    def __init__(self, book: Book, cell: Address, is_kept: Callable[[Address], bool]) -> None:
        """A kept cell, such as a sensitivity coefficient, is one factor however it was worked out."""
        if not book.formula(cell) and cell[1:] not in book.sheets[cell.sheet].arrays:
            message = _("{cell} holds no formula; choose the cell that computes the combined or expanded uncertainty.")
            raise BudgetError(message.format(cell=cell))
        self.book = book
        self.cell = cell
        self._is_kept = is_kept
        self._steps_left = _MOST_STEPS
        self.tracer = _Follower(book)
        self.value = self.tracer.number_in(cell)
        self.values = {"pi": math.pi, **self.tracer.inputs}
        for key in reached(self.tracer.steps, [str(cell)]):
            if key in self.tracer.steps:
                self.values[key] = self.number(self.tracer.steps[key])

    def number(self, node: Node) -> float:
        """Compute a part of the formula, without the sheet's rounding."""
        with np.errstate(all="ignore"):
            return float(compute(node, self.values))

    def too_large(self) -> BudgetError:
        """Return the refusal of a formula that is past our limits."""
        message = _("{cell} rests on too many cells to be taken apart. Choose one of its partial totals.")
        return BudgetError(message.format(cell=self.cell))

    def factors(self, node: Node, power: float = 1.0, trail: tuple[Address, ...] = ()) -> Iterator[Factor]:
        """Yield the factors of a part of the formula. A sum is one factor."""
        self._steps_left -= 1
        if self._steps_left < 0 or len(trail) > _LONGEST_TRAIL:
            raise self.too_large()
        match node:
            case Name():
                yield from self._factors_of_name(node, power, trail)
            case Negate(inner) | Call("abs", (inner,)):
                yield from self.factors(inner, power, trail)
            case Call("sqrt", (inner,)):
                yield from self.factors(inner, power / 2, trail)
            case Call("max" | "min", options):
                chosen = self.number(node)
                yield from self.factors(min(options, key=lambda x: abs(self.number(x) - chosen)), power, trail)
            case Power(base, exponent):
                raised = self.number(exponent)
                for factor in self.factors(base, power * raised, trail):
                    yield replace(factor, squared=factor.squared or raised == 2)
            case Chain() if not node.is_sum:
                for sign, operand in node.links:
                    yield from self.factors(operand, power if sign == "*" else -power, trail)
            case _:
                yield Factor(node, abs(self.number(node)), power, trail)

    def _factors_of_name(self, node: Name, power: float, trail: tuple[Address, ...]) -> Iterator[Factor]:
        cell = self.tracer.cells.get(node.name)
        if cell:
            trail = (*trail, cell)
        if cell and node.name in self.tracer.steps and (cell == self.cell or not self._is_kept(cell)):
            yield from self.factors(self.tracer.steps[node.name], power, trail)
        else:
            function, readings = self.tracer.whole.get(node.name, ("", 0))
            yield Factor(node, abs(self.values[node.name]), power, trail, cell, function, readings)

    def origin(self, cell: Address) -> Address:
        """Return the cell that this one repeats, or else the cell itself."""
        step = self.tracer.steps.get(str(cell))
        while isinstance(step, Name) and step.name in self.tracer.cells:
            cell = self.tracer.cells[step.name]
            step = self.tracer.steps.get(step.name)
        return cell

    def stale_cells(self) -> Iterator[tuple[Address, float, float]]:
        """Yield each formula whose stored value is not what it gives, innermost first, with both values."""
        for cell, value in self.tracer.known.items():
            stored = self.book.stored(cell)
            if isinstance(stored, float) and isinstance(value, float) and not math.isclose(stored, value, rel_tol=1e-9):
                yield cell, stored, float(value)
