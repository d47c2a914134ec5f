"""The Kragten sheet built before a class, one column at a time (QUAM E.2)."""

from collections.abc import Sequence
from dataclasses import replace

from ..basics.language import _
from ..basics.numerals import Entry, show
from ..evaluation.outcomes import Examination, statement_of
from ..evaluation.what_if import factors_for_target, scaled
from .bars import Bars, bars
from .kragten_sheet import Grid

_MOST_BARS = 14


class Lesson:
    """Step 0 has the entries, step 1 the unshifted column, then each input has one, and the last combines them."""

    def __init__(self, found: Examination, result: str) -> None:
        assert found.evaluation and found.propagator
        self.original, self.result = found, result
        self.names = [item.name for item in found.budget.inputs]
        self.equation = next(equation.text for equation in found.propagator.model.equations if equation.name == result)
        self.step, self.last = 0, len(self.names) + 2
        self.ghost = bars(found.evaluation, result, by_size=False, most=len(self.names))
        self.scale([1.0] * len(self.names))
        self.rows = [n for n, row in enumerate(self.grid.rows) if row.kind not in ("step", "dof")]

    def go(self, step: int) -> None:
        self.step = min(max(step, 0), self.last)

    def scale(self, factors: Sequence[float]) -> None:
        self.factors = factors
        self.examination = scaled(self.original, factors)
        self.grid = Grid(self.examination, self.result)

    @property
    def column(self) -> int:
        """The one that this step adds; 0 when it adds no input's."""
        return self.step - 1 if 1 < self.step < self.last else 0

    def rows_in_view(self, room: int) -> list[bool]:
        """Where the sheet is too tall, only the inputs around the shifted one; entries and totals always."""
        inputs = max(len(self.names) - (len(self.rows) - room), 1)
        first = min(max(self.column - 1 - inputs // 2, 0), len(self.names) - inputs)
        shown = set(self.names[first : first + inputs])
        return [self.grid.rows[row].kind != "input" or self.grid.rows[row].name in shown for row in self.rows]

    def label(self, row: int) -> str:
        return self.grid.rows[self.rows[row]].label

    def widest(self) -> int:
        shown = range(min(self.grid.columns, 30))
        return max(
            len(text)
            for c in shown
            for text in (*self.grid.heading(c).split("\n"), *(self.grid.text(r, c) for r in self.rows))
        )

    def text(self, row: int, column: int) -> str:
        row = self.rows[row]
        kind = self.grid.rows[row].kind
        if kind == "u" and column and self.factors[column - 1] != 1:
            return show(self.grid.number(row, column) or 0.0, 3)
        totals = kind in ("combined", "share", "cross") or (kind == "squares" and not column)
        due = self.last if totals else 0 if kind in ("value", "u") else column + 1
        return self.grid.text(row, column) if self.step >= due else ""

    def statement(self) -> str:
        evaluation = self.examination.evaluation
        return statement_of(evaluation, self.result).headline() if evaluation and self.step == self.last else ""

    def story(self) -> str:
        outcome, before = self.examination.outcome(self.result), self.original.outcome(self.result)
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
        if all(factor == 1 for factor in self.factors):
            text = _("Square the differences, add them and take the root: u = {u}. Now move a slider.")
            if outcome.cross_share:
                text = _("Add the squares and the cross terms, and take the root: u = {u}. Now move a slider.")
            return text.format(u=show(outcome.u, 3))
        return _("u is now {u}; it was {before}. The outlines show the bars as they were.").format(
            u=show(outcome.u, 3), before=show(before.u, 3)
        )

    def chart(self) -> tuple[Bars, list[float], float] | None:
        """The bars so far, their ghosts, and a scale that stays put."""
        if not self.examination.evaluation:
            return None
        chart = bars(self.examination.evaluation, self.result, by_size=False, most=len(self.names))
        before = {(bar.role, bar.label): bar.length for bar in self.ghost.bars}
        largest = sorted(self.names, key=lambda name: -before["input", name])[:_MOST_BARS]
        kept, ghosts = [], []
        for bar in (bar for bar in chart.bars if bar.role != "input" or bar.input in largest):
            due = self.step >= (self.names.index(bar.input) + 2 if bar.role == "input" else self.last)
            kept.append(bar if due else replace(bar, length=0.0, text=""))
            ghosts.append(before.get((bar.role, bar.label), 0.0) if due else 0.0)
        return replace(chart, bars=tuple(kept)), ghosts, max(before.values())

    def answers(self, target: Entry) -> list[str]:
        """What each input alone would need, for the budget's own U to come down to the target."""
        outcome = self.original.outcome(self.result)
        if not isinstance(target, float) or target <= 0 or not outcome:
            return [""] * len(self.names)
        if outcome.U <= target:
            return [_("already met")] * len(self.names)
        factors = factors_for_target(self.original, self.result, target)
        return [
            _("not enough alone")
            if factor is None
            else _("needs {u} ({share} %)").format(u=show(float(quantity.u) * factor, 3), share=show(100 * factor, 2))
            for factor, quantity in zip(factors, self.original.inputs.quantities, strict=True)
        ]
