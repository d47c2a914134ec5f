"""Judge each cell of a hand-made sheet by what it gives when all the cells before it are right.

So a fault is blamed on its own cell only, and a formula that is merely spelled otherwise is sound. Each
cell is tried twice: with today's inputs, and with all of them nudged, which shows up a number typed
over a formula even while it is still right.
"""

import math
from collections import defaultdict
from dataclasses import dataclass

from ..basics.language import N_
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address, Area, parse
from ..spreadsheet.values import Scalar
from .origins import origins
from .structure import Structure

TYPED = N_("a number is typed over the formula")
EMPTY = N_("the cell is empty or holds text")
NO_SHIFT = N_("the diagonal does not add u({name})")
WRONG_U = N_("the diagonal shifts {name} by something other than its u")
NOT_REPEATED = N_("it does not repeat the value of {name}")
OTHER_MODEL = N_("this column has a different model from the others")
WRONG_DIFFERENCE = N_("the difference is not between this column's result and the unshifted one")
WRONG_SQUARE = N_("it is not the square of this column's difference")


@dataclass(frozen=True)
class Fault:
    cell: Address
    cause: str
    should_hold: str
    rows: tuple[int, ...] = ()
    """The leaves that the cause names."""


@dataclass(frozen=True)
class Form:
    """A row under the model: the differences or their squares, absolute or relative."""

    power: int
    relative: bool

    def of(self, difference: float, y: float) -> float:
        return (
            math.pow(difference / y if self.relative else difference, self.power)
            if y or not self.relative
            else math.nan
        )


FORMS = [Form(power, relative) for relative in (False, True) for power in (1, 2)]


def as_float(value: Scalar) -> float:
    return value if isinstance(value, float) else math.nan


class Trial:
    """The sheet with every cell that has been judged set to its right value."""

    def __init__(self, judge: "Judge", nudged: bool) -> None:
        self.calculator = Calculator(judge.book)
        self.known = self.calculator.known
        sources = [*judge.origins.x.values(), *filter(None, judge.origins.u.values())]
        for number, cell in enumerate(dict.fromkeys(map(judge.source_of, sources)) if nudged else (), 1):
            value = judge.copies.calculator.value(cell)
            if isinstance(value, float) and (value or cell in map(judge.source_of, judge.origins.x.values())):
                self.known[cell] = value + (value or 1e-3) * 1e-3 * (0.5 + number * 0.618034 % 1)
        self.y = math.nan
        self.differences: dict[int, float] = {}

    def value(self, cell: Address) -> float:
        return as_float(self.calculator.value(cell))

    def held(self, cell: Address) -> float:
        """What the cell's own content gives."""
        book = self.calculator.book
        formula = book.formula(cell)
        return as_float(self.calculator.result_of(formula, cell) if formula else book.stored(cell))


class Judge:
    def __init__(self, found: Structure) -> None:
        self.found, self.copies, self.view = found, found.copies, found.copies.view
        self.book, self.origins = found.copies.calculator.book, origins(found)
        # A formula that we cannot compute keeps its stored value, and so would not follow a nudge.
        nudged = self.origins.live and not found.copies.calculator.at_stored_values
        self.trials = [Trial(self, False), *([Trial(self, True)] if nudged else [])]
        self.shifted = dict(sorted(({column: row for row, column in found.diagonal.items()} | found.further).items()))
        self.faults: list[Fault] = []
        self.forms: dict[int, Form] = {}
        self.judged: set[Address] = set()
        self._leaves()
        self._model()
        self._differences()

    @property
    def u(self) -> float:
        """The right one."""
        return math.hypot(*self.trials[0].differences.values())

    def source_of(self, cell: Address) -> Address:
        """The end of a chain of cells that each only repeat another."""
        for _hop in range(20):
            named = self.named_by(cell) if isinstance(parse(self.book.formula(cell) or "=0"), Area) else []
            if len(named) != 1:
                break
            cell = named[0]
        return cell

    def _judge(
        self, cell: Address, right: list[float], slack: list[float], fault: Fault, unsigned: bool = False
    ) -> None:
        pairs = [(trial.held(cell), wanted) for trial, wanted in zip(self.trials, right, strict=True)]
        pairs = [(abs(got), abs(wanted)) for got, wanted in pairs] if unsigned else pairs
        self.judged.add(cell)
        if any(
            math.isfinite(wanted) and not abs(got - wanted) <= room
            for (got, wanted), room in zip(pairs, slack, strict=True)
        ):
            stored = self.book.stored(cell)
            if not self.book.formula(cell) and (self.origins.live or not isinstance(stored, float)):
                fault = Fault(cell, TYPED if isinstance(stored, float) else EMPTY, fault.should_hold)
            self.faults.append(fault)

    def _leaves(self) -> None:
        found, origins, spelled = self.found, self.origins, self.copies.spelled
        rights: dict[Address, list[float]] = {}
        for row in found.leaves:
            x = [trial.value(origins.x[row]) for trial in self.trials]
            rights |= {self.view.address(row, column): x for column in found.columns}
        self._set(rights)
        for column, row in self.shifted.items():
            cell = self.view.address(row, column)
            formula = origins.diagonals[row] if column == found.diagonal[row] else None
            rights[cell] = [
                as_float(t.calculator.result_of(formula, cell)) if formula else t.held(cell) for t in self.trials
            ]
        # A row may be filled from the left, each cell repeating the last, so all are set before any is judged.
        self._set(rights)
        for row in found.leaves:
            x_cell, u = origins.x[row], origins.u.get(row)
            rounding = 0.0 if origins.live or not u else 0.005 * abs(self.trials[0].value(u))
            for column in found.columns:
                cell = self.view.address(row, column)
                fault = Fault(cell, NOT_REPEATED, f"={spelled(x_cell)}", (row,))
                if column == found.diagonal.get(row):
                    unshifted = self.trials[0].held(cell) == self.trials[0].value(x_cell)
                    fault = Fault(cell, NO_SHIFT if unshifted else WRONG_U, origins.diagonals[row] or "", (row,))
                    if not u and unshifted and len(self.named_by(cell)) < 2:
                        self.faults.append(Fault(cell, NO_SHIFT, f"={spelled(x_cell)}+u", (row,)))
                if cell != x_cell and self.source_of(x_cell) != cell:
                    self._judge(cell, rights[cell], [1e-13 * abs(x) + rounding for x in rights[cell]], fault)

    def _set(self, rights: dict[Address, list[float]]) -> None:
        for cell, values in rights.items():
            for trial, value in zip(self.trials, values, strict=True):
                trial.known[cell] = value

    def _model(self) -> None:
        found, spare = self.found, max(self.found.columns) + 50
        for trial in self.trials:
            # An unshifted column of our own, since the sheet may keep its y elsewhere.
            trial.known.update(
                {self.view.address(row, spare): trial.value(self.origins.x[row]) for row in found.leaves}
            )
        for row, usual in found.steps.items():
            formulas = {self.view.address(row, c): self.copies.copied(row, usual, c) for c in (*found.columns, spare)}
            rights = {
                cell: [as_float(t.calculator.result_of(text, cell)) for t in self.trials]
                for cell, text in formulas.items()
            }
            self._set(rights)
            for cell in list(formulas)[:-1]:
                fault = Fault(cell, OTHER_MODEL, formulas[cell])
                self._judge(cell, rights[cell], [1e-11 * abs(y) for y in rights[cell]], fault)
        for trial in self.trials:
            trial.y = trial.value(self.view.address(found.result, spare))
            trial.differences = {c: trial.value(self.view.address(found.result, c)) - trial.y for c in self.shifted}

    def _expected(self, form: Form, column: int) -> tuple[list[float], list[float]]:
        right = [form.of(trial.differences[column], trial.y) for trial in self.trials]
        blurred = [form.of(abs(t.differences[column]) * (1 + 1e-8) + 1e-14 * abs(t.y), abs(t.y)) for t in self.trials]
        return right, [more - abs(exact) for more, exact in zip(blurred, right, strict=True)]

    def _fits(self, row: int, form: Form) -> list[int]:
        def fits(column: int) -> bool:
            cell, (right, slack) = self.view.address(row, column), self._expected(form, column)
            close = (
                abs(abs(t.held(cell)) - abs(x)) <= room for t, x, room in zip(self.trials, right, slack, strict=True)
            )
            return bool(self.book.formula(cell)) and any(right) and all(close)

        return [column for column in self.shifted if fits(column)]

    def _differences(self) -> None:
        users: dict[int, set[int]] = defaultdict(set)
        for position in self.view.sheet.formulas:
            row, column = self.view.position(*position)
            for used in self.copies.own_rows(row, column) if column in self.shifted else ():
                users[used].add(row)
        waiting, seen = [self.found.result], {*self.found.steps, *self.found.leaves}
        while waiting:
            above = waiting.pop(0)
            for row in sorted(users[above] - seen):
                filled = sum(self.view.has_figure(row, column) for column in self.shifted)
                derived, fits = above in self.forms, [(form, self._fits(row, form)) for form in FORMS]
                form, fitting = max(fits, key=lambda pair: (len(pair[1]), pair[0].power == 1 + derived))
                seen.add(row)
                waiting.append(row)
                if fitting and (filled > 1 or derived) and 2 * filled >= len(self.shifted):
                    self._judge_row(row, form, fitting[-1], derived)

    def _judge_row(self, row: int, form: Form, sound: int, derived: bool) -> None:
        self.forms[row] = form
        for column in self.shifted:
            cell = self.view.address(row, column)
            cause = WRONG_SQUARE if derived and form.power == 2 else WRONG_DIFFERENCE
            right, slack = self._expected(form, column)
            self._judge(
                cell,
                right,
                slack,
                Fault(cell, cause, self.copies.copied(row, sound, column)),
                True,
            )
            for trial, value in zip(self.trials, right, strict=True):
                trial.known[cell] = math.copysign(value, trial.held(cell) if form.power == 1 else 1)

    def named_by(self, cell: Address) -> list[Address]:
        return self.copies.calculator.references(self.book.formula(cell) or "=0", cell)
