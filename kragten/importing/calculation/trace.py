"""Follow a formula back to its numbers, as expression trees whose names are cells."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import cast

from ...basics.language import _
from ...basics.problems import BudgetError
from ...model.tree import Chain, Name, Node, Number, join, names_in
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator, Circular
from ...spreadsheet.functions import CHOOSING, OTHERS, ROUNDING, points
from ...spreadsheet.lookups import Search
from ...spreadsheet.syntax import Address, Operation
from ...spreadsheet.values import (
    CellError,
    Scalar,
    Traced,
    TracedText,
    Unreadable,
    Value,
    arithmetic,
    elementwise,
    flat,
    node_of,
    number,
    numbers,
    single,
)


@dataclass(frozen=True)
class Statistic:
    """An AVERAGE, SLOPE or INTERCEPT, which could become a source."""

    function: str
    at: Address
    columns: tuple[tuple[float, ...], ...]
    """The readings; or x, then y."""
    spelled_out: bool = False
    """A mean written as a sum over its count."""


class _Sum(Traced):
    """A sum that remembers its terms, in case it is divided by their count."""

    terms: list[float]


def _sum_of(value: float, node: Node, terms: list[float]) -> _Sum:
    made = _Sum(value, node)
    assert isinstance(made, _Sum)
    made.terms = terms
    return made


def _terms(value: Value) -> list[float]:
    """A sum in a cell of its own is one term."""
    return value.terms if isinstance(value, _Sum) and not isinstance(value.node, Name) else [number(value)]


def _whole(term: float, count: int) -> list[float]:
    """The a of a/2 or 0.5*a, in a sum of that many terms; nothing for any other term."""
    match node_of(term):
        case Chain(Name() as name, (("/", Number(by)),)) if by == count:
            return [Traced(term * count, name)]
        case Chain(Name() as name, (("*", Number(by)),)) | Chain(Number(by), (("*", Name() as name),)) if (
            by * count == 1
        ):
            return [Traced(term * count, name)]
    return []


def _agree(value: Scalar, stored: Scalar) -> bool:
    if isinstance(stored, float):
        return isinstance(value, float | None) and math.isclose(value or 0.0, stored, rel_tol=1e-9, abs_tol=1e-300)
    return value == stored


class Tracer(Calculator):
    """Values stay exactly the sheet's, so every IF and lookup goes the sheet's way. Only the trees lose ROUND."""

    def __init__(self, book: Book, keep_rounding: bool = False) -> None:
        """With `keep_rounding`, what each ROUND adds stays in the tree as a constant, for the proof."""
        super().__init__(book)
        self.keep_rounding = keep_rounding
        self.cells: dict[str, Address] = {}
        self.inputs: dict[str, float] = {}
        self.steps: dict[str, Node] = {}
        self.statistics: dict[str, Statistic] = {}
        self.aliases: dict[str, list[Address]] = defaultdict(list)
        """Cells that only repeat another."""
        self.rounded: dict[Address, None] = {}
        self.held: dict[Address, str] = {}
        self.unfollowed: dict[Address, str] = {}
        self.trusted: dict[Address, None] = {}
        """Lookups that follow the stored value, and not our own search."""
        self._searches: dict[Address, dict[Operation, Search]] = defaultdict(dict)
        self._forced: dict[tuple[Address, Operation], int] = {}

    def number_in(self, cell: Address) -> float:
        """Follow a cell's formula and return its number. Refuse a cell that gives a text or an error."""
        value = self.value(cell)
        if isinstance(value, float):
            return float(value)
        shown = value.args[0] if isinstance(value, CellError) else f"“{value}”"
        message = _(
            "{cell} gives {value}, not a number. Choose a cell that gives one, in a sheet filled in for a sample."
        )
        raise BudgetError(message.format(cell=cell, value=shown))

    def searched(self, search: Search, node: Operation, at: Address) -> int:
        """Keep a lookup, and return the position that it finds, or the one that is being tried."""
        self._searches[at][node] = search
        return self._forced.get((at, node)) or search.position()

    def _other_finds(self, at: Address) -> Iterator[dict[tuple[Address, Operation], int]]:
        searches = dict(self._searches[at])
        with suppress(Circular):
            yield {(at, node): search.in_order() for node, search in searches.items()}
        for node, search in searches.items():
            yield from ({(at, node): position} for position in range(1, min(search.count, 500) + 1))

    def worked(self, address: Address, formula: str, first: tuple[int, int] | None) -> Scalar:
        """Programs differ on unsorted keys, so a lookup takes the row that gives the value which the file stores."""
        value = super().worked(address, formula, first)
        stored = self.book.stored(address)
        if address not in self._searches or not stored or isinstance(stored, CellError) or _agree(value, stored):
            return value
        if formula != self.book.formula(address) and not first:
            return value
        for forced in self._other_finds(address):
            self._forced.update(forced)
            try:
                with suppress(Circular, Unreadable):
                    if _agree(other := super().worked(address, formula, first), stored):
                        self.trusted[address] = None
                        return other
            finally:
                for key in forced:
                    del self._forced[key]
        if isinstance(value, Traced) and not isinstance(value.node, Name):
            return value  # the arithmetic around the lookup may be what is stale, and the proof will say so
        self.trusted[address] = None
        return self.typed(address, stored)

    def _name(self, address: Address) -> Name:
        self.cells[key := str(address)] = address
        return Name(key)

    def typed(self, address: Address, value: Scalar) -> Scalar:
        """Make an input of a typed number."""
        if isinstance(value, float):
            name = self._name(address)
            self.inputs[name.name] = float(value)
            return Traced(value, name)
        if isinstance(value, str) and re.fullmatch(r"\s*-?[0-9]{1,30}(\.[0-9]+)?\s*", value):
            text = TracedText(value)
            text.node = self._name(address)
            self.inputs[str(address)] = float(value)
            return text
        return value

    def computed(self, address: Address, value: Scalar) -> Scalar:
        """Make a step of a formula, unless it only repeats another cell."""
        if not isinstance(value, Traced):
            # =12.011*8 is a number that was typed; =COUNT(B2:B9) is a constant.
            formula = self.book.formula(address)
            return self.typed(address, value) if formula and not self.references(formula, address) else value
        if value.node == Name(str(address)):  # taken at its stored value
            return value
        if isinstance(value.node, Name) and value.node.name in self.cells:
            self.aliases[value.node.name].append(address)
            return value
        if isinstance(value.node, Name) and value.node.name in self.statistics:
            if not (statistic := self.statistics[value.node.name]).spelled_out:
                self.cells[value.node.name] = address
                return value
            self.statistics[str(address)] = statistic
            value = Traced(value, self.steps[value.node.name])
        name = self._name(address)
        self.steps[name.name] = value.node
        return _sum_of(value, name, value.terms) if isinstance(value, _Sum) else Traced(value, name)

    def unreadable(self, address: Address, cause: str) -> Scalar:
        """Take a formula that cannot be followed at its stored value."""
        stored = self.book.stored(address)
        if stored is None:
            message = _("{cell} cannot be followed ({cause}), and the file stores no value for it.")
            raise BudgetError(message.format(cell=address, cause=cause))
        self.unfollowed[address] = cause
        return self.typed(address, stored)

    def chose(self, name: str, at: Address) -> None:
        """Note a choice that is fixed at today's values."""
        self.held[at] = name

    def _unrounded(self, exact: Scalar, rounded: Scalar) -> Scalar:
        if not isinstance(x := number(exact), Traced) or not isinstance(rounded, float):
            return rounded
        return Traced(rounded, join(x.node, "+", Number(float(rounded) - float(x))) if self.keep_rounding else x.node)

    def _forecast(self, x: Value, data: list[Value], at: Address) -> Value:
        intercept, slope = (number(self.apply(part, data, at)) for part in ("INTERCEPT", "SLOPE"))
        return elementwise(lambda x: arithmetic(intercept, "+", arithmetic(slope, "*", number(x))), [x])

    def apply(self, name: str, arguments: list[Value], at: Address) -> Value:
        """Apply a function. One that fits a line is written with its slope and intercept."""
        if name == "FORECAST" and len(arguments) == 3:
            return self._forecast(arguments[0], arguments[1:], at)
        if name == "TREND" and len(arguments) == 3:
            return self._forecast(arguments[2], arguments[:2], at)
        result = super().apply(name, arguments, at)
        if name == "LINEST" and isinstance(result, list) and isinstance(result[0][1], Traced):
            return [[single(self.apply(part, arguments[:2], at)) for part in ("SLOPE", "INTERCEPT")], *result[1:]]
        return self._noted(name, arguments, result, at)

    def _noted(self, name: str, arguments: list[Value], result: Value, at: Address) -> Value:
        """Take note of a rounding, a choice or a statistic, and return the result that stands for it."""
        traced = name in (*ROUNDING, *OTHERS) and any(isinstance(x, Traced) for a in arguments for x in flat(a))
        if name in ROUNDING and traced:
            self.rounded[at] = None
            return elementwise(self._unrounded, [arguments[0], result])
        if name in CHOOSING or traced:
            self.held[at] = name
        if name in ("AVERAGE", "SLOPE", "INTERCEPT") and isinstance(result, Traced):
            columns = [numbers(arguments)] if name == "AVERAGE" else points(*arguments)
            return self._statistic(Statistic(name, at, tuple(map(tuple, columns))), result)
        return self._spelled_out(name, arguments, result, at) if isinstance(result, Traced) else result

    def _statistic(self, statistic: Statistic, result: Traced) -> Traced:
        key = f"{statistic.function} {len(self.statistics)}"
        self.statistics[key] = statistic
        self.steps[key] = result.node
        return Traced(result, Name(key))

    def _spelled_out(self, name: str, arguments: list[Value], result: Traced, at: Address) -> Traced:
        """(a + b)/2, a/2 + b/2 and SUM/COUNT are means as much as AVERAGE is."""
        if name == "SUM" and len(terms := numbers(arguments)) > 1:
            return _sum_of(result, result.node, terms)
        if name == "+":
            terms = [term for argument in arguments for term in _terms(argument)]
            if all(wholes := [_whole(term, len(terms)) for term in terms]):
                means = tuple(whole[0] for whole in wholes)
                return self._statistic(Statistic("AVERAGE", at, (means,), spelled_out=True), result)
            return _sum_of(result, result.node, terms)
        if name == "*" and self._is_over_its_count(arguments[1], name, arguments[0]):
            arguments = arguments[::-1]
        if name in ("*", "/") and self._is_over_its_count(arguments[0], name, arguments[1]):
            terms = cast(_Sum, arguments[0]).terms
            return self._statistic(Statistic("AVERAGE", at, (tuple(terms),), spelled_out=True), result)
        return result

    def _is_over_its_count(self, total: Value, sign: str, by: Value) -> bool:
        if not isinstance(total, _Sum) or not all(isinstance(term, Traced) for term in total.terms):
            return False
        count = len(total.terms)
        if by != (count if sign == "/" else 1 / count):
            return False
        # A typed divisor may equal the count by chance, but hardly under a sum of means.
        nodes = map(node_of, total.terms)
        return not isinstance(by, Traced) or all(isinstance(x, Name) and x.name in self.statistics for x in nodes)


def reached(steps: dict[str, Node], roots: Iterable[str]) -> list[str]:
    """Return the roots and all that they rest on, each after what it uses."""
    order: dict[str, None] = {}
    seen: set[str] = set()
    stack = [(root, False) for root in roots]
    while stack:
        key, done = stack.pop()
        if done:
            order[key] = None
        elif key not in seen and key != "pi":
            seen.add(key)
            uses = names_in(steps[key]) if key in steps else []
            stack += [(key, True), *((use.name, False) for use in reversed(uses))]
    return list(order)
