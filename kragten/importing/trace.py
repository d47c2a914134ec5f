"""Follow a formula back to its numbers, as expression trees whose names are cells."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from ..basics.language import _
from ..basics.problems import BudgetError
from ..model.tree import Name, Node, Number, join, names_in
from ..spreadsheet.book import Book
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.functions import CHOOSING, OTHERS, ROUNDING, points
from ..spreadsheet.syntax import Address
from ..spreadsheet.values import (
    Scalar,
    Traced,
    TracedText,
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

    def _name(self, address: Address) -> Name:
        self.cells[key := str(address)] = address
        return Name(key)

    def typed(self, address: Address, value: Scalar) -> Scalar:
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
        if not isinstance(value, Traced):
            # =12.011*8 is a number that was typed; =COUNT(B2:B9) is a constant.
            formula = self.book.formula(address)
            return self.typed(address, value) if formula and not self.references(formula, address) else value
        if isinstance(value.node, Name) and value.node.name in self.cells:
            self.aliases[value.node.name].append(address)
            return value
        if isinstance(value.node, Name) and value.node.name in self.statistics:
            self.cells[value.node.name] = address
            return value
        name = self._name(address)
        self.steps[name.name] = value.node
        return Traced(value, name)

    def unreadable(self, address: Address, cause: str) -> Scalar:
        stored = self.book.stored(address)
        if stored is None:
            message = _("{cell} cannot be followed ({cause}), and the file stores no value for it.")
            raise BudgetError(message.format(cell=address, cause=cause))
        self.unfollowed[address] = cause
        return self.typed(address, stored)

    def chose(self, name: str, at: Address) -> None:
        self.held[at] = name

    def _unrounded(self, exact: Scalar, rounded: Scalar) -> Scalar:
        if not isinstance(x := number(exact), Traced) or not isinstance(rounded, float):
            return rounded
        return Traced(rounded, join(x.node, "+", Number(float(rounded) - float(x))) if self.keep_rounding else x.node)

    def apply(self, name: str, arguments: list[Value], at: Address) -> Value:
        if name in ("FORECAST", "TREND") and len(arguments) == 3:
            x, *data = arguments if name == "FORECAST" else (arguments[2], *arguments[:2])
            intercept, slope = (number(self.apply(part, data, at)) for part in ("INTERCEPT", "SLOPE"))
            return elementwise(lambda x: arithmetic(intercept, "+", arithmetic(slope, "*", number(x))), [x])
        result = super().apply(name, arguments, at)
        if name == "LINEST" and isinstance(result, list) and isinstance(result[0][1], Traced):
            return [[single(self.apply(part, arguments[:2], at)) for part in ("SLOPE", "INTERCEPT")], *result[1:]]
        traced = name in (*ROUNDING, *OTHERS) and any(isinstance(x, Traced) for a in arguments for x in flat(a))
        if name in ROUNDING and traced:
            self.rounded[at] = None
            return elementwise(self._unrounded, [arguments[0], result])
        if name in CHOOSING or traced:
            self.held[at] = name
        if name in ("AVERAGE", "SLOPE", "INTERCEPT") and isinstance(result, Traced):
            columns = [numbers(arguments)] if name == "AVERAGE" else points(*arguments)
            key = f"{name} {len(self.statistics)}"
            self.statistics[key] = Statistic(name, at, tuple(map(tuple, columns)))
            self.steps[key] = node_of(result)
            return Traced(result, Name(key))
        return result


def reached(steps: dict[str, Node], roots: Iterable[str]) -> list[str]:
    """The roots and all that they rest on, each after what it uses."""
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
