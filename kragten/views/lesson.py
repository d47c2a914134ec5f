"""The Kragten sheet built before a class, one column at a time (QUAM E.2)."""

from collections.abc import Sequence
from dataclasses import replace

from ..basics.language import _
from ..basics.numerals import Entry, show
from ..evaluation.outcomes import Examination, ResultOutcome, statement_of
from ..evaluation.simulation import evaluation_as_stated
from ..evaluation.what_if import factors_for_target, scaled
from .bars import Bars, bars
from .kragten_sheet import Grid

_MOST_BARS = 14


class Lesson:
    """A sheet that is filled in step by step.

    Step 0 has the entries, step 1 the unshifted column, then each input has one, and the last combines them.
    """

    def __init__(self, examination: Examination, result: str) -> None:
        assert examination.evaluation and examination.propagator
        self.original = examination
        self.result = result
        self.names = [item.name for item in examination.budget.inputs]
        self.equation = next(
            equation.text for equation in examination.propagator.model.equations if equation.name == result
        )
        self.step = 0
        self.last = len(self.names) + 2
        self.ghost = bars(examination.evaluation, result, by_size=False, most=len(self.names))
        self.scale([1.0] * len(self.names))
        self.rows = [n for n, row in enumerate(self.grid.rows) if row.kind not in ("step", "dof")]

    def go(self, step: int) -> None:
        """Go to a step, or to the nearest that there is."""
        self.step = min(max(step, 0), self.last)

    def scale(self, factors: Sequence[float]) -> None:
        """Multiply each input's original u by its factor."""
        self.factors = factors
        self.examination = scaled(self.original, factors)
        self.grid = Grid(self.examination, self.result)

    @property
    def column(self) -> int:
        """The column that this step adds; 0 when it adds no input's."""
        return self.step - 1 if 1 < self.step < self.last else 0

    def rows_in_view(self, room: int) -> list[bool]:
        """Return, for each row, whether it is shown in a view with `room` rows.

        Where the sheet is too tall, only the inputs around the shifted one; entries and totals always.
        """
        inputs = max(len(self.names) - (len(self.rows) - room), 1)
        first = min(max(self.column - 1 - inputs // 2, 0), len(self.names) - inputs)
        shown = set(self.names[first : first + inputs])
        return [self.grid.rows[row].kind != "input" or self.grid.rows[row].name in shown for row in self.rows]

    def label(self, row: int) -> str:
        """Return a row's label."""
        return self.grid.rows[self.rows[row]].label

    def widest(self) -> int:
        """Return the length of the longest text in the first 30 columns."""
        texts = []
        for column in range(min(self.grid.columns, 30)):
            texts += self.grid.heading(column).split("\n")
            texts += [self.grid.text(row, column) for row in self.rows]
        return max(map(len, texts))

    def text(self, row: int, column: int) -> str:
        """Return a cell's text; empty until its step has come."""
        row = self.rows[row]
        kind = self.grid.rows[row].kind
        if kind == "u" and column and self.factors[column - 1] != 1:
            return show(self.grid.number(row, column) or 0.0, 3)
        if self.step < self._step_of_cell(kind, column):
            return ""
        return self.grid.text(row, column)

    def _step_of_cell(self, kind: str, column: int) -> int:
        """Return the step at which a cell appears."""
        if kind in ("value", "u"):
            return 0
        if kind in ("combined", "share", "cross") or (kind == "squares" and not column):
            return self.last
        return column + 1

    def statement(self) -> str:
        """Return the result's statement; empty before the last step."""
        if self.step != self.last:
            return ""
        evaluation = evaluation_as_stated(self.examination)
        return statement_of(evaluation, self.result).headline() if evaluation else ""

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
        if self.column:
            name = self.names[self.column - 1]
            text = _("Copy the column, add u({name}) to {name} alone, and compute again. {result} moves by {change}.")
            if self.examination.budget.method != "kragten":
                text = _("Shift {name} alone by u({name}). Its contribution to {result} is {change}.")
            return text.format(name=name, result=self.result, change=show(outcome.contributions[name].u_y, 3))
        return self._closing_story(outcome, before)

    def _closing_story(self, outcome: ResultOutcome, before: ResultOutcome) -> str:
        if all(factor == 1 for factor in self.factors):
            text = _("Square the differences, add them and take the root: u = {u}. Now move a slider.")
            if outcome.cross_share:
                text = _("Add the squares and the cross terms, and take the root: u = {u}. Now move a slider.")
            return text.format(u=show(outcome.u, 3))
        return _("u is now {u}; it was {before}. The outlines show the bars as they were.").format(
            u=show(outcome.u, 3), before=show(before.u, 3)
        )

    def chart(self) -> tuple[Bars, list[float], float] | None:
        """Return the bars so far, the outlines of the bars as they were, and a scale that stays put."""
        if not self.examination.evaluation:
            return None
        chart = bars(self.examination.evaluation, self.result, by_size=False, most=len(self.names))
        before = {(bar.role, bar.label): bar.length for bar in self.ghost.bars}
        largest = sorted(self.names, key=lambda name: -before["input", name])[:_MOST_BARS]
        kept = []
        ghosts = []
        for bar in chart.bars:
            if bar.role == "input" and bar.input not in largest:
                continue
            first_step = self.names.index(bar.input) + 2 if bar.role == "input" else self.last
            if self.step >= first_step:
                kept.append(bar)
                ghosts.append(before.get((bar.role, bar.label), 0.0))
            else:
                kept.append(replace(bar, length=0.0, text=""))
                ghosts.append(0.0)
        return replace(chart, bars=tuple(kept)), ghosts, max(before.values())

    def answers(self, target: Entry) -> list[str]:
        """Return what each input alone would need, for the budget's U to come down to the target."""
        outcome = self.original.outcome(self.result)
        if not isinstance(target, float) or target <= 0 or not outcome:
            return [""] * len(self.names)
        if outcome.U <= target:
            return [_("already met")] * len(self.names)
        factors = factors_for_target(self.original, self.result, target)
        answers = []
        for factor, quantity in zip(factors, self.original.inputs.quantities, strict=True):
            if factor is None:
                answers.append(_("not enough alone"))
            else:
                u = show(float(quantity.u) * factor, 3)
                answers.append(_("needs {u} ({share} %)").format(u=u, share=show(100 * factor, 2)))
        return answers
