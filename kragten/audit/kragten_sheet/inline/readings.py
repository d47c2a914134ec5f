"""Read a formula as the model with one input shifted, by trying the shifts that its own text suggests."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

from ....spreadsheet.syntax import LAST_COLUMN, LAST_ROW, Address, Constant, Opaque, parse, parts, with_references
from ..copies import Copies
from ..shifts import TYPED_ROUNDING, Form, as_float, source_of

PLAIN = {"{x}+{u}": 1.0, "{x}-{u}": -1.0, "{x}+{u}/2": 0.5, "{x}-{u}/2": -0.5}
"""The usual ways to shift, each with its step as a multiple of u."""
_RELATIVE = {"{x}*(1+{u})": 1.0, "{x}*(1-{u})": -1.0, "{x}*(1+{u}/100)": 0.01, "{x}*(1-{u}/100)": -0.01}
"""The ways to shift by a relative u, each with its step as a multiple of x times u."""
_TYPED_STEP = re.compile(r"\{x\}([-+][\d.]+)")
_FARTHEST_U = 6
_MOST_HELPERS = 12
_DEEPEST_STEP = 12
_LONGEST_FORMULA = 8000


@dataclass(frozen=True)
class Reading:
    """One way to understand a formula: the input that it shifts, and by what."""

    x: Address
    u: Address | None
    way: str
    """The shifted value, in terms of {x} and {u}."""

    @cached_property
    def opposite(self) -> "Reading":
        """The same shift in the other direction."""
        return replace(self, way=re.sub("[-+]", lambda sign: "-" if sign[0] == "+" else "+", self.way, count=1))

    def text(self, copies: Copies) -> str:
        """Return the shifted value as part of a formula."""
        return self.way.replace("{x}", copies.spelled(self.x)).replace("{u}", copies.spelled(self.u or self.x))


def brackets(formula: str) -> Iterator[tuple[int, int]]:
    """Yield where each pair of brackets starts and ends."""
    opened = []
    for match in re.finditer(r"""'[^']*'|"[^"]*"|[()]""", formula):
        if match[0] == "(":
            opened.append(match.start())
        elif match[0] == ")" and opened:
            yield opened.pop(), match.end()


def _numbers_in(formula: str) -> list[float]:
    constants = (part.value for part in parts(parse(formula)) if isinstance(part, Constant))
    return [value for value in constants if isinstance(value, float)]


class _CannotWriteOut(Exception):
    """The input stands in a range, or behind more steps than one formula can hold."""


class Model:
    """A formula of the sheet, taken as the unshifted model."""

    def __init__(self, copies: Copies, formula: str, at: Address) -> None:
        self.copies = copies
        self.links = copies.links
        self.calculator = copies.calculator
        self.formula = formula
        self.at = at
        named = self.links.named_in(formula, at)
        areas = self.links.areas_among(parts(parse(formula)), at)
        self._named_singly = [cell for area in areas if area.is_cell for cell in self.links.cells_of(area, at.sheet)]
        self.inputs = dict.fromkeys(filter(self._holds_number, self.links.with_precedents(named)))
        """The cells that hold its numbers, steps included, the nearest first."""
        self.y = as_float(self.calculator.result_of(formula, at))
        self._result_after = cache(self._compute_result)
        self.written = cache(self._written)
        self.step = cache(self._step)
        self.is_worked_out = cache(self._is_worked_out)
        self._named_by_word = cache(self._read_word)
        self._spare = Address(at.sheet, LAST_ROW, LAST_COLUMN)

    def _holds_number(self, cell: Address) -> bool:
        return isinstance(self.calculator.value(cell), float)

    def _value(self, cell: Address) -> float:
        return as_float(self.calculator.value(cell))

    def _read_word(self, word: str, at: Address) -> list[Address]:
        return self.links.named_in(f"={word}", at)

    def _written(self, x: Address, text: str) -> str:
        """Return the model with `text` for x, and the steps that depend on x written out; empty if it cannot be."""
        if not re.fullmatch(r"[\w.$!]+", text):
            text = f"({text})"
        try:
            return self._write_out(self.formula, self.at, x, text, 0)
        except _CannotWriteOut:
            return ""

    def _write_out(self, formula: str, at: Address, x: Address, text: str, depth: int) -> str:
        def swap(word: str) -> str:
            named = self._named_by_word(word, at)
            if named == [x]:
                return text
            if not any(cell == x or x in self.links.precedents(cell) for cell in named):
                is_from_elsewhere = at.sheet != self.at.sheet and len(named) == 1
                return self.copies.spelled(named[0]) if is_from_elsewhere else word
            if len(named) > 1 or depth >= _DEEPEST_STEP:
                raise _CannotWriteOut
            step = self._write_out(self.links.book.formula(named[0]) or "=0", named[0], x, text, depth + 1)
            return f"({step[1:]})"

        if not isinstance(parse(formula), Opaque):
            formula = with_references(formula, swap)
        if len(formula) >= _LONGEST_FORMULA:
            raise _CannotWriteOut
        return formula

    def _step(self, reading: Reading) -> float:
        """Return how far a reading moves its input."""
        if reading.u and reading.way in PLAIN:
            return PLAIN[reading.way] * self._value(reading.u)
        if reading.u and reading.way in _RELATIVE:
            return _RELATIVE[reading.way] * self._value(reading.u) * self._value(reading.x)
        if typed := _TYPED_STEP.fullmatch(reading.way):
            return float(typed[1])
        shifted = as_float(self.calculator.result_of(f"={reading.text(self.copies)}", self.at))
        return shifted - self._value(reading.x)

    def result(self, reading: Reading) -> float:
        """Return what the model gives with this shift."""
        return self._result_after(reading.x, self.step(reading))

    def _compute_result(self, x: Address, step: float) -> float:
        written = self.written(x, self._spare.cell)
        if not written:
            return math.nan
        self.calculator.known[self._spare] = self._value(x) + step
        return as_float(self.calculator.result_of(written, self.at))

    def _is_worked_out(self, cell: Address) -> bool:
        """Tell whether a cell follows from several inputs, as results do and uncertainties do not."""
        return (cell in self.inputs) + len(self.links.precedents(cell).keys() & self.inputs.keys()) > 1

    def _may_be_u(self, cell: Address) -> bool:
        if min(cell[1:]) < 1 or cell in self.inputs:
            return False
        return self._holds_number(cell) and not self.is_worked_out(cell)

    def is_typed(self, cell: Address, reading: Reading) -> bool:
        """Tell whether the cell has its shift from anywhere but the cell of u."""
        if not reading.u:
            return True
        source = source_of(self.copies, reading.u)
        return source != cell and source not in self.links.precedents(cell)

    def _holders(self, cell: Address) -> list[Address]:
        """Return the cell and the nearest cells that it uses and the model does not: the shift is in one of them."""
        return [used for used in (cell, *self.links.precedents(cell)) if used not in self.inputs][:_MOST_HELPERS]

    def _dropped_inputs(self, cell: Address) -> list[Address]:
        """Return the inputs that the model uses and the cell does not, not even by writing their step out."""
        used = self.links.precedents(cell).keys()
        dropped = []
        seen = set(used)
        waiting = list(self._named_singly)
        for part in waiting:
            if part in seen or part not in self.inputs:
                continue
            seen.add(part)
            if used.isdisjoint(self.links.precedents(part)):
                dropped.append(part)
            else:
                waiting += self.links.named_singly_by(part)
        return dropped

    def _shifts_in_brackets(self, cell: Address, _dropped: list[Address]) -> Iterator[Reading]:
        """Yield the shifts that stand in brackets in a formula, or in a cell that it uses."""
        for holder in self._holders(cell):
            formula = self.links.book.formula(holder)
            if not formula or holder.sheet != cell.sheet:
                continue
            texts = [formula[start + 1 : end - 1] for start, end in brackets(formula)]
            if holder != cell:
                texts.append(formula[1:])
            for text in texts:
                if reading := self._as_shift(f"={text}", holder):
                    yield reading

    def _as_shift(self, formula: str, at: Address) -> Reading | None:
        """Read a formula that names one input as a shift of that input."""
        named = dict.fromkeys(self.links.named_in(formula, at))
        xs = [cell for cell in named if cell in self.inputs]
        if len(xs) != 1:
            return None
        u = next((cell for cell in named if cell not in self.inputs), None)
        marks = {xs[0]: "{x}", u: "{u}"}

        def mark(word: str) -> str:
            cells = self._named_by_word(word, at)
            return marks.get(cells[0], word) if len(cells) == 1 else word

        return Reading(xs[0], u, with_references(formula, mark)[1:].replace(" ", ""))

    def _shifts_by_extras(self, cell: Address, dropped: list[Address]) -> Iterator[Reading]:
        """Yield each input that the formula names or drops, shifted by each cell or number that the model lacks."""
        holders = self._holders(cell)
        named = {used for holder in holders for used in self.links.named_singly_by(holder)}
        xs = [x for x in self.inputs if x in named or x in dropped]
        us = [used for used in holders[1:] if used in named and self._may_be_u(used)]
        for u in us:
            yield from (Reading(x, u, way) for x in xs for way in (*PLAIN, *_RELATIVE))
        for number in self._extra_numbers(cell, us):
            for x in xs:
                if abs(number - self._value(x)) < 0.5 * abs(self._value(x)):
                    yield Reading(x, None, repr(number))
                yield Reading(x, None, f"{{x}}+{number!r}")
                yield Reading(x, None, f"{{x}}-{number!r}")

    def _extra_numbers(self, cell: Address, us: list[Address]) -> list[float]:
        """Return the numbers that are typed in a formula or its helpers, but for the model's own constants."""
        book = self.links.book
        numbers = _numbers_in(book.formula(cell) or "=0")
        numbers += [self._value(u) for u in us if not book.formula(u)]
        constants = _numbers_in(self.formula)
        return [number for number in dict.fromkeys(numbers) if number not in constants or numbers.count(number) > 1]

    def _shifts_by_neighbours(self, x: Address) -> Iterator[Reading]:
        """Yield x shifted by each number in line with it, which is all there is to go by where shifts are typed."""
        for distance in range(1, _FARTHEST_U + 1):
            for down, across in ((0, distance), (distance, 0), (0, -distance), (-distance, 0)):
                u = Address(x.sheet, x.row + down, x.column + across)
                if self._may_be_u(u):
                    yield from (Reading(x, u, way) for way in PLAIN)

    def _explains(self, reading: Reading, value: float, form: Form | None, tolerance: float) -> bool:
        """Tell whether this shift makes the model give the value, or a `form` of its difference."""
        change = self.result(reading) - self.y
        held = value - self.y
        if form:
            opposite = self.result(reading.opposite) - self.y if form.weights[1] else 0.0
            change = abs(form.weights[0] * change + form.weights[1] * opposite)
            held = abs(value) ** (1 / form.power)
        noise = 1e-14 * abs(self.y)
        return abs(held - change) <= tolerance * abs(change) + noise and abs(change) > 9 * noise

    def readings(self, cell: Address, form: Form | None) -> list[Reading]:
        """Return the shifts with which the model would give what this cell does."""
        value = self._value(cell)
        dropped = self._dropped_inputs(cell)
        if math.isnan(value) or len(dropped) > max(1, len(self._named_singly) // 2):
            return []
        for search in (self._shifts_in_brackets, self._shifts_by_extras):
            exact = [r for r in dict.fromkeys(search(cell, dropped)) if self._explains(r, value, form, 1e-7)]
            if exact:
                return exact + self._rounded_readings(exact, value, form)
        return []

    def _rounded_readings(self, exact: list[Reading], value: float, form: Form | None) -> list[Reading]:
        """Return the shifts of the same inputs, by a neighbouring number, that fit if that number was rounded."""
        xs = {reading.x for reading in exact}
        beside = (reading for x in self.inputs if x in xs for reading in self._shifts_by_neighbours(x))
        return [r for r in beside if r not in exact and self._explains(r, value, form, TYPED_ROUNDING)]
