"""Which calibration line the page shows, and the way to change it."""

from typing import Any

from kragten.basics.problems import Problem
from kragten.budget import Budget, Line, edits
from kragten.sources.calibration.fit import Fit

from ..document import Document


class ShownLine:
    """One of the budget's lines. While the budget has none, it is an empty line that the first edit adds."""

    def __init__(self, document: Document) -> None:
        self.document = document
        self.index = 0

    @property
    def line(self) -> Line:
        """The line as the budget has it now."""
        lines = self.document.budget.lines
        return lines[self.index] if self.index < len(lines) else Line("")

    @property
    def fit(self) -> Fit | None:
        """The line's fit, if it can be fitted."""
        return self.document.examination.inputs.fits.get(self.line.name)

    def problem_in(self, field: str) -> Problem | None:
        """Return the line's problem, if it is in this field."""
        problem = self.document.examination.inputs.line_problems.get(self.line.name)
        return problem if problem and problem.place.field == field else None

    def change(self, budget: Budget, **changes: Any) -> Budget:
        """Return the budget with these fields of the line changed."""
        if not budget.lines:
            budget = edits.add_line(budget)
        return edits.with_line(budget, self.index, **changes)
