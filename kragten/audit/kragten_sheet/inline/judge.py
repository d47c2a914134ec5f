"""Judge a row in which each formula is the whole model, with one input shifted inside it."""

import math

from ....basics.language import N_
from ....spreadsheet.syntax import Address
from ..shifts import STALE_SHIFT, TYPED_ROUNDING, Fault, Shift, Shifts, Trial, trials_for
from .fit import AT_ONCE, Fit
from .readings import Reading

NO_SHIFT = N_("it does not shift {name} by its u")
WRONG_U = N_("it shifts {name} by something other than its u")
STRAY_SWITCH = N_("it shifts another input along with {name}")
OTHER_MODEL = N_("it has a different model from the others")


class Inline(Shifts):
    def __init__(self, found: Fit, plan: dict[Address, Reading]) -> None:
        model, copies = found.model, found.model.copies
        xs, us = [reading.x for reading in plan.values()], [reading.u for reading in plan.values()]
        super().__init__(copies, trials_for(copies, xs, us, nudged=True))
        self.found, self.base, self.form = found, found.base, found.form
        self.home, self.computed, self.leaves = found.base or min(plan), set(plan), {x: x for x in xs}
        self.model = {} if self.home.sheet != model.at.sheet else {self.home: model.formula}
        ys = [trial.of(model.formula, model.at) for trial in self.trials]
        for trial, y in zip(self.trials, ys, strict=True):
            trial.y = y
        if found.base and self.model:
            self.judge(Fault(found.base, OTHER_MODEL, model.formula), ys, [1e-11 * abs(y) for y in ys])
            self.settle({found.base: ys})
        typed = [model.is_typed(cell, reading) for cell, reading in plan.items() if cell in found.hits]
        self.typed = 2 * sum(typed) >= len(typed)
        self.opposites = {}
        self.shifts = [self._shift(cell, reading) for cell, reading in plan.items()]

    def _shift(self, cell: Address, reading: Reading) -> Shift:
        model, today, text = self.found.model, self.trials[0], reading.text(self.copies)
        step, x = model.step(reading), today.value(reading.x)
        typed = self.typed and model.is_typed(cell, reading)
        rounding = TYPED_ROUNDING if typed else 0.0
        if helper := self._helper(cell, reading):
            right = [trial.of(f"={text}", helper) for trial in self.trials]
            cause = NO_SHIFT if today.value(helper) == x else WRONG_U if self.book.formula(helper) else STALE_SHIFT
            slack = [1e-13 * abs(value) + rounding * abs(step) for value in right]
            self.judge(Fault(helper, cause, f"={text}", (reading.x,)), right, slack, typed=typed)
            self.settle({helper: right})
            text, typed, rounding = self.copies.spelled(helper), False, 0.0
        formula = model.written(reading.x, text) or model.formula
        results = right = [trial.of(formula, cell) for trial in self.trials]
        slack = [1e-11 * abs(y) + rounding * abs(y - today.y) for y in results]
        if self.form:
            down = model.written(reading.x, reading.opposite.text(self.copies)) or model.formula
            formula = AT_ONCE[self.form].format(up=formula[1:], down=down[1:], y=self.copies.spelled(self.home))
            right = [trial.of(formula, cell) for trial in self.trials]
            if self.form.power == 2:
                slack = [room * (room + 2 * math.sqrt(square)) for room, square in zip(slack, right, strict=True)]
            if self.form.weights[1]:
                others = tuple(trial.of(down, cell) for trial in self.trials)
                self.opposites = {**self.opposites, cell: Shift(cell, reading.x, reading.u, -step, others)}
        self._switches(cell, reading, right[0], slack[0])
        fault = Fault(cell, self._cause(cell, reading, typed), formula, (reading.x,))
        self.judge(fault, right, slack, unsigned=bool(self.form), typed=typed and bool(self.book.formula(cell)))
        self.settle({cell: right})
        return Shift(cell, reading.x, reading.u, step, tuple(results))

    def _switches(self, cell: Address, reading: Reading, right: float, slack: float) -> None:
        """Where the formula takes its shifts from a unit matrix, a wrong 0 or 1 is to blame, and not the formula."""
        own = [used for used in self.copies.named_by(cell) if used not in self.found.model.inputs]
        switches = {used: self.book.stored(used) or 0.0 for used in own if not self.book.formula(used)}
        switches = {used: value for used, value in switches.items() if value in (0, 1)}
        if len(switches) < 2 or abs(self.trials[0].held(cell) - right) <= slack:
            return
        for switch, value in switches.items():
            trial, other = Trial(self.book), 0.0 if value else 1.0
            trial.known[switch] = other
            if abs(trial.held(cell) - right) <= slack:
                cause = STRAY_SWITCH if value else NO_SHIFT
                self.faults.append(Fault(switch, cause, f"={other:g}", (reading.x,)))
                self.settle({switch: [other] * len(self.trials)})
                return

    def _helper(self, cell: Address, reading: Reading) -> Address | None:
        """A cell that holds the shifted value, for the formula to use in place of x."""
        model, today = self.found.model, self.trials[0]
        for used in self.copies.named_by(cell) if reading.u else ():
            if used not in (*model.inputs, reading.u, self.base) and used.sheet == cell.sheet:
                formula = model.written(reading.x, used.cell)
                held = today.y + today.held(cell) if self.form else today.held(cell)
                in_line = used.row == reading.x.row or used.column == reading.x.column
                in_line = in_line or used.row == cell.row or used.column == cell.column
                if in_line and formula and math.isclose(today.of(formula, cell), held, rel_tol=1e-12):
                    return used
        return None

    def _cause(self, cell: Address, reading: Reading, typed: bool) -> str:
        own = self.found.hits.get(cell, [])
        if math.isclose(self.trials[0].held(cell), 0.0 if self.form else self.trials[0].y, rel_tol=1e-13):
            return NO_SHIFT
        if any(other.x == reading.x for other in own):
            return STALE_SHIFT if typed else WRONG_U
        return NO_SHIFT if own else OTHER_MODEL
