"""The Kragten sheet built before a class, one column at a time (QUAM E.2)."""

import math
from collections.abc import Sequence
from dataclasses import replace

from ..basics.language import _
from ..basics.numerals import Entry, show, typed
from ..basics.problems import BudgetError, FieldError
from ..evaluation.examine import examine, finished
from ..evaluation.outcomes import Examination, ResultOutcome, statement_of
from ..evaluation.what_if import factors_for_target, scaled, with_value
from ..reporting.forms import is_simulated
from .bars import Bar, Bars, bars, two_digits
from .kragten_sheet import Grid
from .text_tables import show_value

FEW_INPUTS = 6
"""So many columns can be read from the back of a room."""
_MOST_BARS = 14
_MOST_EQUATIONS = 3


class Lesson:
    """A sheet that is filled in step by step.

    Step 0 has the entries, step 1 the unshifted column, then each column has one, and the last combines them.
    Of many inputs, the largest have a column each, and the others share the last column.
    """

    def __init__(self, examination: Examination, result: str) -> None:
        assert examination.evaluation
        self.original = examination
        self.result = result
        self.names = [item.name for item in examination.budget.inputs]
        contributions = examination.evaluation.results[result].contributions
        self.ranked = sorted(range(len(self.names)), key=lambda index: -abs(contributions[self.names[index]].u_y))
        """The inputs' positions, from the largest share to the smallest."""
        self.step = 0
        self.reset()
        self.show_all(False)

    def reset(self) -> None:
        """Go back to the budget's own values and uncertainties."""
        self.unscaled = self.original
        self.typed_values: dict[int, float] = {}
        self.scale([1.0] * len(self.names))

    def show_all(self, wanted: bool) -> None:
        """Give every input a column, or only those that matter most."""
        was_finished = self.step > 1 and self.step == self.last
        self.shown = list(range(len(self.names)))
        self.others: list[int] = []
        if not wanted and len(self.names) > FEW_INPUTS:
            self.shown = self.ranked[: FEW_INPUTS - 1]
            self.others = self.ranked[FEW_INPUTS - 1 :]
        self.columns = 1 + len(self.shown) + bool(self.others)
        self.last: int = self.columns + 1
        self.go(self.last if was_finished else self.step)
        self._choose_rows()

    def _choose_rows(self) -> None:
        rows = self.grid.rows
        closing = [row for row in range(2, len(rows)) if rows[row].kind not in ("input", "step", "dof")]
        self.rows = [0, 1, *(2 + index for index in self.shown), *closing]

    def go(self, step: int) -> None:
        """Go to a step, or to the nearest that there is."""
        self.step = min(max(step, 0), self.last)

    def scale(self, factors: Sequence[float]) -> None:
        """Multiply each input's u by its factor."""
        self.factors = factors
        self.examination = self.unscaled
        if self.is_scaled:
            self.examination = scaled(self.unscaled, factors)
        self.grid = Grid(self.examination, self.result)

    @property
    def is_scaled(self) -> bool:
        """Whether any u has been multiplied."""
        return any(factor != 1 for factor in self.factors)

    def set_value(self, index: int, value: float | None) -> None:
        """Give an input another value, or with None its own. A value that gives no result raises a BudgetError."""
        values = {other: number for other, number in self.typed_values.items() if other != index}
        if value is not None:
            values[index] = value
        budget = self.original.budget
        try:
            for position, number in values.items():
                budget = with_value(budget, position, number)
        except FieldError as error:
            raise BudgetError(str(error)) from None
        examination = examine(budget, check_units=False)
        finished(examination)
        self.typed_values = values
        self.unscaled = examination
        self.scale(self.factors)
        self._choose_rows()

    def value_text(self, index: int) -> str:
        """Return an input's value as it would be typed."""
        value = self.typed_values.get(index, self.original.budget.inputs[index].value)
        if isinstance(value, float) and not typed(value).startswith("="):
            return typed(value)
        quantity = self.unscaled.inputs.quantities[index]
        return show_value(float(quantity.value), float(quantity.u))

    def equations(self) -> list[str]:
        """Return the lines of a short model, or else the one that gives the result."""
        assert self.original.propagator
        equations = self.original.propagator.model.equations
        is_short = len(equations) <= _MOST_EQUATIONS
        return [equation.text for equation in equations if is_short or equation.name == self.result]

    @property
    def column(self) -> int:
        """The column that this step adds; 0 when it adds no input's."""
        return self.step - 1 if 1 < self.step < self.last else 0

    def _grid_column(self, column: int) -> int | None:
        """Return where a column lies in the whole sheet. That of the other inputs lies nowhere."""
        if column > len(self.shown):
            return None
        return self.shown[column - 1] + 1 if column else 0

    def rows_in_view(self, room: int) -> list[bool]:
        """Return, for each row, whether it is shown in a view with `room` rows.

        Where the sheet is too tall, only the inputs around the shifted one; entries and totals always.
        """
        count = len(self.shown)
        inputs = max(count - (len(self.rows) - room), 1)
        first = min(max(self.column - 1 - inputs // 2, 0), count - inputs)
        return [not 0 <= row - 2 < count or first <= row - 2 < first + inputs for row in range(len(self.rows))]

    def label(self, row: int) -> str:
        """Return a row's label."""
        return self.grid.rows[self.rows[row]].label

    def kind(self, row: int) -> str:
        """Return what a row holds, as the whole sheet calls it."""
        return self.grid.rows[self.rows[row]].kind

    def heading(self, column: int) -> str:
        """Return a column's symbol, with its unit on a second line."""
        grid_column = self._grid_column(column)
        if grid_column is None:
            return _("{count} others").format(count=len(self.others))
        return self.grid.heading(grid_column)

    def is_shifted(self, row: int, column: int) -> bool:
        """Tell whether a cell is on the diagonal."""
        return self.kind(row) == "input" and row - 1 == column

    def widest(self) -> int:
        """Return the length of the longest text in the first 30 columns."""
        texts = []
        for column in range(min(self.columns, 30)):
            texts += self.heading(column).split("\n")
            texts += [self._final_text(row, column) for row in range(len(self.rows))]
        return max(map(len, texts))

    def text(self, row: int, column: int) -> str:
        """Return a cell's text; empty until its step has come."""
        if self.step < self._step_of_cell(self.kind(row), column):
            return ""
        return self._final_text(row, column)

    def _final_text(self, row: int, column: int) -> str:
        kind = self.kind(row)
        grid_column = self._grid_column(column)
        if grid_column is None:
            return self._text_of_others(row)
        if column and kind == "value":
            return self.value_text(grid_column - 1)
        if column and kind == "u" and (self.factors[grid_column - 1] != 1 or self.grid.items[grid_column - 1].sources):
            return show(self.grid.number(self.rows[row], grid_column) or 0.0, 3)
        return self.grid.text(self.rows[row], grid_column)

    def _text_of_others(self, row: int) -> str:
        """The other inputs have no one shift, but their squares add up."""
        kind = self.kind(row)
        if kind not in ("squares", "cross", "share") or not self.grid.outcome:
            return ""
        total = math.fsum(self.grid.number(self.rows[row], index + 1) or 0.0 for index in self.others)
        return self.grid.computed_text(self.grid.rows[self.rows[row]], total)

    def _size_of_others(self, outcome: ResultOutcome) -> float:
        return math.hypot(*(outcome.contributions[self.names[index]].u_y for index in self.others))

    def _step_of_cell(self, kind: str, column: int) -> int:
        """Return the step at which a cell appears."""
        if kind in ("value", "u"):
            return 0
        if kind in ("combined", "share", "cross") or (kind == "squares" and not column):
            return self.last
        return column + 1

    @property
    def wants_simulation(self) -> bool:
        """Whether the statement waits for a simulation. That draws from the sources, which a factor does not scale."""
        return is_simulated(self.original.result(self.result)) and not self.is_scaled

    def statement(self) -> str:
        """Return the result's statement without any simulation; empty before the last step."""
        evaluation = self.examination.evaluation
        if self.step != self.last or not evaluation:
            return ""
        return replace(statement_of(evaluation, self.result), level=None, limits=None).headline()

    def story(self) -> str:
        """Return what the trainer says at this step."""
        outcome = self.examination.outcome(self.result)
        before = self.original.outcome(self.result)
        if not outcome or not before:
            return self.examination.problems[0].message
        if self.step == 0:
            return _("Write each input across the top, with its value and its standard uncertainty.")
        if self.step == 1:
            return _("Copy the values down the first column, and compute {result} from them.").format(
                result=self.result
            )
        if self.column > len(self.shown):
            text = _("Do the same for the {count} smaller inputs, and add their squares. Together they give {size}.")
            return text.format(count=len(self.others), size=show(self._size_of_others(outcome), 3))
        if self.column:
            name = self.names[self.shown[self.column - 1]]
            text = _("Copy the column, add u({name}) to {name} alone, and compute again. {result} moves by {change}.")
            if self.examination.budget.method != "kragten":
                text = _("Shift {name} alone by u({name}). Its contribution to {result} is {change}.")
            return text.format(name=name, result=self.result, change=show(outcome.contributions[name].u_y, 3))
        return self._closing_story(outcome, before)

    def _closing_story(self, outcome: ResultOutcome, before: ResultOutcome) -> str:
        if not self.is_scaled and not self.typed_values:
            text = _("Square the differences, add them and take the root: u = {u}. Now move a slider.")
            if outcome.cross_share:
                text = _("Add the squares and the cross terms, and take the root: u = {u}. Now move a slider.")
            return text.format(u=show(outcome.u, 3))
        text = _("u is now {u}; it was {before}. The outlines show the bars as they were.")
        if self.is_scaled and is_simulated(self.original.result(self.result)):
            text = _("u is now {u}; it was {before}. With a slider moved, the interval is not simulated.")
        return text.format(u=show(outcome.u, 3), before=show(before.u, 3))

    def _bars_by_step(self, examination: Examination) -> tuple[Bars, list[int]]:
        """Return the finished chart of an examination, and the step at which each of its bars appears."""
        assert examination.evaluation
        chart = bars(examination.evaluation, self.result, most=len(self.names))
        by_name = {bar.input: bar for bar in chart.bars if bar.role == "input"}
        largest = set(self.ranked[:_MOST_BARS])
        steps = {chart.bars[0]: self.last}
        steps |= {by_name[self.names[index]]: step for step, index in enumerate(self.shown, 2) if index in largest}
        if self.others:
            size = self._size_of_others(examination.evaluation.results[self.result])
            steps[Bar(self.heading(self.columns - 1), size, two_digits(size), "rest")] = self.last - 1
        steps |= {bar: self.last for bar in chart.bars if bar.role == "cross"}
        return replace(chart, bars=tuple(steps)), list(steps.values())

    def chart(self) -> tuple[Bars, list[float], float] | None:
        """Return the bars so far, the outlines of the bars as they were, and a scale that stays put."""
        if not self.examination.evaluation:
            return None
        chart, steps = self._bars_by_step(self.examination)
        before = {(bar.role, bar.label): bar.length for bar in self._bars_by_step(self.original)[0].bars}
        kept = []
        ghosts = []
        for bar, first_step in zip(chart.bars, steps, strict=True):
            if self.step >= first_step:
                kept.append(bar)
                ghosts.append(before.get((bar.role, bar.label), 0.0))
            else:
                kept.append(replace(bar, length=0.0, text=""))
                ghosts.append(0.0)
        return replace(chart, bars=tuple(kept)), ghosts, max(before.values())

    def answers(self, target: Entry) -> list[str]:
        """Return what each input alone would need, for the budget's U to come down to the target."""
        outcome = self.unscaled.outcome(self.result)
        if not isinstance(target, float) or target <= 0 or not outcome:
            return [""] * len(self.names)
        if outcome.U <= target:
            return [_("already met")] * len(self.names)
        factors = factors_for_target(self.unscaled, self.result, target)
        answers = []
        for factor, quantity in zip(factors, self.unscaled.inputs.quantities, strict=True):
            if factor is None:
                answers.append(_("not enough alone"))
            else:
                u = show(float(quantity.u) * factor, 3)
                answers.append(_("needs {u} ({share} %)").format(u=u, share=show(100 * factor, 2)))
        return answers
