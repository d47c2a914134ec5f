"""Judge a row in which each formula is the whole model, with one input shifted inside it."""

import math

from ....basics.language import N_
from ....basics.progress import allow_stop
from ....spreadsheet.syntax import Address
from ..shifts import STALE_SHIFT, TYPED_ROUNDING, CellFinding, Form, Shift, Shifts, Trial, trials_for
from .fit import AT_ONCE, Fit
from .readings import Reading

NO_SHIFT = N_("it does not shift {name} by its u")
WRONG_U = N_("it shifts {name} by something other than its u")
STRAY_SWITCH = N_("it shifts another input along with {name}")
OTHER_MODEL = N_("it has a different model from the others")


class Inline(Shifts):
    """The shifted results of a row of whole formulas, with their faults."""

    def __init__(self, fit: Fit, plan: dict[Address, Reading]) -> None:
        model = fit.model
        xs = [reading.x for reading in plan.values()]
        us = [reading.u for reading in plan.values()]
        super().__init__(model.copies, trials_for(model.copies, xs, us, nudged=True))
        self.fit = fit
        self.base = fit.base
        self.form = fit.form
        self.home = fit.base or min(plan)
        self.computed = set(plan)
        self.leaves = {x: x for x in xs}
        self.model = {self.home: model.formula} if self.home.sheet == model.at.sheet else {}
        self._judge_base()
        typed = [model.is_typed(cell, reading) for cell, reading in plan.items() if cell in fit.hits]
        self.typed = 2 * sum(typed) >= len(typed)
        self.opposites = {}
        self.shifts = [self._shift(cell, reading) for cell, reading in plan.items()]

    def _judge_base(self) -> None:
        """Work out y in each trial, and judge the cell that should hold it."""
        model = self.fit.model
        for trial in self.trials:
            trial.y = trial.of(model.formula, model.at)
        if self.base and self.model:
            ys = [trial.y for trial in self.trials]
            self.judge(CellFinding(self.base, OTHER_MODEL, model.formula), ys, [1e-11 * abs(y) for y in ys])
            self.settle({self.base: ys})

    def _shift(self, cell: Address, reading: Reading) -> Shift:
        """Judge one shifted result, after the helper cell and the switches that it uses."""
        allow_stop()
        model = self.fit.model
        shifted = reading.text(self.copies)
        typed = self.typed and model.is_typed(cell, reading)
        if helper := self._helper(cell, reading):
            self._judge_helper(helper, reading, typed)
            shifted = self.copies.spelled(helper)
            typed = False
        formula = model.written(reading.x, shifted) or model.formula
        results = [trial.of(formula, cell) for trial in self.trials]
        slack = [1e-11 * abs(y) + typed * TYPED_ROUNDING * abs(y - self.trials[0].y) for y in results]
        right = results
        if self.form:
            formula = self._with_difference(cell, reading, formula, self.form)
            right = [trial.of(formula, cell) for trial in self.trials]
            if self.form.power == 2:
                slack = [room * (room + 2 * math.sqrt(square)) for room, square in zip(slack, right, strict=True)]
        self._switches(cell, reading, right[0], slack[0])
        cell_finding = CellFinding(cell, self._cause(cell, reading, typed), formula, (reading.x,))
        self.judge(cell_finding, right, slack, unsigned=bool(self.form), typed=typed and bool(self.book.formula(cell)))
        self.settle({cell: right})
        return Shift(cell, reading.x, reading.u, model.step(reading), tuple(results))

    def _judge_helper(self, helper: Address, reading: Reading, typed: bool) -> None:
        """Judge a cell that holds the shifted value."""
        formula = f"={reading.text(self.copies)}"
        right = [trial.of(formula, helper) for trial in self.trials]
        cause = WRONG_U if self.book.formula(helper) else STALE_SHIFT
        if self.trials[0].value(helper) == self.trials[0].value(reading.x):
            cause = NO_SHIFT
        rounding = typed * TYPED_ROUNDING * abs(self.fit.model.step(reading))
        slack = [1e-13 * abs(value) + rounding for value in right]
        self.judge(CellFinding(helper, cause, formula, (reading.x,)), right, slack, typed=typed)
        self.settle({helper: right})

    def _with_difference(self, cell: Address, reading: Reading, up: str, form: Form) -> str:
        """Return the formula that shifts and subtracts at once. Note its second shift if it is central."""
        model = self.fit.model
        down = model.written(reading.x, reading.opposite.text(self.copies)) or model.formula
        if form.weights[1]:
            results = tuple(trial.of(down, cell) for trial in self.trials)
            self.opposites = {**self.opposites, cell: Shift(cell, reading.x, reading.u, -model.step(reading), results)}
        return AT_ONCE[form].format(up=up[1:], down=down[1:], y=self.copies.spelled(self.home))

    def _switches(self, cell: Address, reading: Reading, right: float, slack: float) -> None:
        """Where the formula takes its shifts from a unit matrix, a wrong 0 or 1 is to blame, and not the formula."""
        extras = [used for used in self.copies.named_by(cell) if used not in self.fit.model.inputs]
        switches = {used: self.book.stored(used) or 0.0 for used in extras if not self.book.formula(used)}
        switches = {used: value for used, value in switches.items() if value in (0, 1)}
        if len(switches) < 2 or abs(self.trials[0].held(cell) - right) <= slack:
            return
        for switch, value in switches.items():
            trial = Trial(self.book)
            other = 0.0 if value else 1.0
            trial.known[switch] = other
            if abs(trial.held(cell) - right) <= slack:
                cause = STRAY_SWITCH if value else NO_SHIFT
                self.cell_findings.append(CellFinding(switch, cause, f"={other:g}", (reading.x,)))
                self.settle({switch: [other] * len(self.trials)})
                return

    def _helper(self, cell: Address, reading: Reading) -> Address | None:
        """A cell that holds the shifted value, for the formula to use in place of x."""
        model = self.fit.model
        today = self.trials[0]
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
        """Return what to say of this cell if it is not right."""
        readings = self.fit.hits.get(cell, [])
        if math.isclose(self.trials[0].held(cell), 0.0 if self.form else self.trials[0].y, rel_tol=1e-13):
            return NO_SHIFT
        if any(other.x == reading.x for other in readings):
            return STALE_SHIFT if typed else WRONG_U
        return NO_SHIFT if readings else OTHER_MODEL
