"""Read a formula as the model with one input shifted, by trying the shifts that it might mean."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cache, cached_property

from ...basics import limits
from ...spreadsheet.syntax import LAST_COLUMN, LAST_ROW, Address, Constant, Opaque, parse, parts, with_references
from .copies import Copies
from .shifts import TYPED_ROUNDING, Form, as_float, source_of

PLAIN = {"{x}+{u}": 1.0, "{x}-{u}": -1.0, "{x}+{u}/2": 0.5, "{x}-{u}/2": -0.5}
_RELATIVE = ("{x}*(1+{u})", "{x}*(1-{u})", "{x}*(1+{u}/100)", "{x}*(1-{u}/100)")
_FARTHEST_U = 6
_LONGEST = 8000


@dataclass(frozen=True)
class Reading:
    x: Address
    u: Address | None
    way: str
    """The shifted value, in terms of {x} and {u}."""

    @property
    def opposite(self) -> "Reading":
        return replace(self, way=re.sub("[-+]", lambda sign: "-" if sign[0] == "+" else "+", self.way, count=1))

    def text(self, copies: Copies) -> str:
        return self.way.replace("{x}", copies.spelled(self.x)).replace("{u}", copies.spelled(self.u or self.x))


def brackets(formula: str) -> Iterator[tuple[int, int]]:
    """Where each pair of brackets starts and ends."""
    opened = []
    for found in re.finditer(r"""'[^']*'|"[^"]*"|[()]""", formula):
        if found[0] == "(":
            opened.append(found.start())
        elif found[0] == ")" and opened:
            yield opened.pop(), found.end()


def precedents(copies: Copies, cells: list[Address]) -> list[Address]:
    """These cells and all that they use, the nearest first."""
    found = dict.fromkeys(cells)
    while cells and len(found) <= 4 * limits.INPUTS:
        cells = list(dict.fromkeys(used for cell in cells for used in copies.named_by(cell) if used not in found))
        found |= dict.fromkeys(cells)
    return list(found)


class Model:
    """A formula of the sheet, taken as the unshifted model."""

    def __init__(self, copies: Copies, formula: str, at: Address) -> None:
        self.copies, self.formula, self.at, self.calculator = copies, formula, at, copies.calculator
        used = precedents(copies, self.calculator.references(formula, at))
        self.inputs = [cell for cell in used if isinstance(self.calculator.value(cell), float)]
        self.y = as_float(self.calculator.result_of(formula, at))
        self.result, self.written, self.step = cache(self._result), cache(self._written), cache(self._step)
        self._follows = cache(self._is_worked_out)
        self._spare = Address(at.sheet, LAST_ROW, LAST_COLUMN)

    def _written(self, x: Address, text: str) -> str:
        """The model with `text` for x, and the steps that depend on x written out. Empty if a range holds x."""
        book, whole = self.calculator.book, True

        def write(formula: str, at: Address, depth: int) -> str:
            def swapped(word: str) -> str:
                nonlocal whole
                named = self.calculator.references(f"={word}", at)
                if named == [x]:
                    return text if re.fullmatch(r"[\w.$!]+", text) else f"({text})"
                if x not in precedents(self.copies, named):
                    return word if at.sheet == self.at.sheet or len(named) != 1 else self.copies.spelled(named[0])
                if len(named) == 1 and depth < 12 and whole:
                    return f"({write(book.formula(named[0]) or '=0', named[0], depth + 1)[1:]})"
                whole = False
                return word

            nonlocal whole
            written = formula if isinstance(parse(formula), Opaque) else with_references(formula, swapped)
            whole = whole and len(written) < _LONGEST
            return written

        written = write(self.formula, self.at, 0)
        return written if whole else ""

    def _result(self, reading: Reading) -> float:
        written = self.written(reading.x, self._spare.cell)
        self.calculator.known[self._spare] = as_float(self.calculator.value(reading.x)) + self.step(reading)
        return as_float(self.calculator.result_of(written, self.at)) if written else math.nan

    def _is_u(self, cell: Address) -> bool:
        return min(cell[1:]) > 0 and cell not in self.inputs and isinstance(self.calculator.value(cell), float)

    def _is_worked_out(self, cell: Address) -> bool:
        """Whether it is worked out from several inputs, as results are and uncertainties are not."""
        return len(set(precedents(self.copies, [cell])).intersection(self.inputs)) > 1

    @cached_property
    def _beside(self) -> list[Reading]:
        """Each input with each number in line with it, which is all there is to go by where shifts are typed."""
        steps = [step for n in range(1, _FARTHEST_U + 1) for step in ((0, n), (n, 0), (0, -n), (-n, 0))]
        near = ((x, Address(x.sheet, x.row + down, x.column + across)) for x in self.inputs for down, across in steps)
        return [Reading(x, u, way) for x, u in near if self._is_u(u) and not self._follows(u) for way in PLAIN]

    def _own(self, cell: Address) -> list[Address]:
        """The cell, and those that it uses and the model does not."""
        return [used for used in precedents(self.copies, [cell]) if used not in self.inputs][:12]

    def _spelled_in(self, cell: Address) -> Iterator[Reading]:
        """The shifts that stand in brackets in a formula, or in a cell that it uses."""
        for holder in self._own(cell):
            formula = self.calculator.book.formula(holder) or "=0"
            texts = [formula[start + 1 : end - 1] for start, end in brackets(formula)]
            for text in [*texts, *([formula[1:]] if holder != cell else [])]:
                if holder.sheet == cell.sheet and (reading := self._reading(f"={text}", holder)):
                    yield reading

    def _implied_by(self, cell: Address) -> Iterator[Reading]:
        """Any input, shifted by any cell or number that the formula has and the model has not."""
        book = self.calculator.book
        others = [used for used in self._own(cell)[1:] if self._is_u(used) and not self._follows(used)]
        yield from (Reading(x, u, way) for u in others for x in self.inputs for way in (*PLAIN, *_RELATIVE))
        numbers: list[object] = [
            part.value for part in parts(parse(book.formula(cell) or "=0")) if isinstance(part, Constant)
        ]
        numbers += [self.calculator.value(used) for used in others if not book.formula(used)]
        usual = {part.value for part in parts(parse(self.formula)) if isinstance(part, Constant)}
        for number in dict.fromkeys(
            n for n in numbers if isinstance(n, float) and (n not in usual or numbers.count(n) > 1)
        ):
            for x in self.inputs:
                if abs(number - (value := as_float(self.calculator.value(x)))) < 0.5 * abs(value):
                    yield Reading(x, None, repr(number))
                yield from (Reading(x, None, way) for way in (f"{{x}}+{number!r}", f"{{x}}-{number!r}"))

    def _reading(self, formula: str, at: Address) -> Reading | None:
        named = list(dict.fromkeys(self.calculator.references(formula, at)))
        xs, us = [cell for cell in named if cell in self.inputs], [cell for cell in named if cell not in self.inputs]
        if len(xs) != 1:
            return None
        marks = {xs[0]: "{x}"} | dict.fromkeys(us[:1], "{u}")

        def marked(word: str) -> str:
            cells = self.calculator.references(f"={word}", at)
            return marks.get(cells[0], word) if len(cells) == 1 else word

        return Reading(xs[0], us[0] if us else None, with_references(formula, marked)[1:].replace(" ", ""))

    def readings(self, cell: Address, form: Form | None) -> list[Reading]:
        """The shifts with which the model would give what this cell does: a result, or a `form` of its difference."""
        value = as_float(self.calculator.value(cell))

        def gives(reading: Reading, tolerance: float) -> bool:
            step, held, noise = self.result(reading) - self.y, value - self.y, 1e-14 * abs(self.y)
            if form:
                other = self.result(reading.opposite) - self.y if form.weights[1] else 0.0
                step, held = abs(replace(form, power=1).of(step, self.y, other)), abs(value) ** (1 / form.power)
            return abs(held - step) <= tolerance * abs(step) + noise and abs(step) > 9 * noise

        for search in (self._spelled_in, self._implied_by):
            if found := [reading for reading in dict.fromkeys(search(cell)) if gives(reading, 1e-7)]:
                xs = {reading.x for reading in found}
                beside = (reading for reading in self._beside if reading.x in xs and reading not in found)
                return found + [reading for reading in beside if gives(reading, TYPED_ROUNDING)]
        return []

    def _step(self, reading: Reading) -> float:
        if reading.u and reading.way in PLAIN:
            return PLAIN[reading.way] * as_float(self.calculator.value(reading.u))
        shifted = as_float(self.calculator.result_of(f"={reading.text(self.copies)}", self.at))
        return shifted - as_float(self.calculator.value(reading.x))

    def is_typed(self, cell: Address, reading: Reading) -> bool:
        """Whether the cell has its shift from anywhere but the cell of u."""
        return not reading.u or source_of(self.copies, reading.u) not in precedents(self.copies, [cell])
