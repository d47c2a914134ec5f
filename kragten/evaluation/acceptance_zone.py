"""The acceptance zone that holds at any level.

Where U follows the level, a result at the acceptance limit has another U than the sample in hand. So the input that
varies from sample to sample is moved until the result lies on the acceptance limit of its own U.
"""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Array
from ..basics.problems import BudgetError, FieldError
from ..budget import Budget
from ..reporting.conformity import Tolerance, acceptance, outcome_of, tolerance
from ..reporting.forms import is_factor
from .batch import Figures, evaluate_rows, line_source
from .outcomes import Evaluation
from .working_range import rows_at_levels

_MOST_STEPS = 20
_KINDS_OF_LEVEL = ("level", "horwitz")


@dataclass(frozen=True)
class Zone:
    """The results that are accepted, whatever the level of one input."""

    input: str
    ends: tuple[float, float]


def _varied_input(budget: Budget) -> str | None:
    """Return the input that varies from sample to sample, if the budget says which it is."""
    if budget.working_range and budget.working_range.input:
        return budget.working_range.input
    candidates = [
        item
        for item in budget.inputs
        if len(budget.inputs) == 1
        or line_source(item) is not None
        or any(source.kind in _KINDS_OF_LEVEL for source in item.sources)
    ]
    return candidates[0].name if len(candidates) == 1 else None


@dataclass(frozen=True)
class _Search:
    """The search for the levels of an input at which a result's verdict changes."""

    budget: Budget
    result: str
    input: str
    limits: Tolerance
    level: float
    """The input's value in the budget. `value` is the result there, and `slope` its sensitivity."""
    value: float
    slope: float

    def figures_at(self, levels: Array) -> Figures:
        index = [item.name for item in self.budget.inputs].index(self.input)
        batch = evaluate_rows(self.budget, rows_at_levels(self.budget, index, levels), len(levels), {})
        return next(figures for figures in batch.figures if figures.result.name == self.result)

    def level_near(self, value: float) -> float:
        """Return the level that would give this value if the model were a straight line."""
        return self.level + (value - self.value) / self.slope

    def find_end(self, side: int, limit: float) -> float:
        """Return the lower (side 0) or upper (side 1) end of the zone by Newton's method, or NaN."""
        level = self.level_near(limit)
        for _step in range(_MOST_STEPS):
            if not math.isfinite(level):
                break
            nudge = 1e-6 * (abs(level) or abs(self.level) or 1.0)
            at = self.figures_at(np.array([level, level + nudge]))
            ends = acceptance(self.limits, at.value, at.u, at.k * at.u, at.dof)[side]
            gap, nudged_gap = at.value - ends
            if abs(gap) <= 1e-7 * at.u[0] + 1e-13 * abs(limit):
                return float(ends[0])
            level -= gap * nudge / (nudged_gap - gap)
        return math.nan

    def is_confirmed(self, low: float, high: float) -> bool:
        """Tell whether results around each end, and out to the one in hand, are accepted just if in the zone."""
        levels = [np.array([self.level])]
        for end, limit in ((low, self.limits.lower), (high, self.limits.upper)):
            if math.isfinite(end):
                levels.append(self.level_near(end) + (limit - end) / self.slope * np.linspace(-0.95, 1.95, 8))
                levels.append(np.linspace(self.level, self.level_near(end), 8, endpoint=False))
        at = self.figures_at(np.concatenate(levels))
        passes = outcome_of(self.limits, at.value, at.u, at.k * at.u, at.dof) == "pass"
        is_inside = (low <= at.value) & (at.value <= high)
        is_on_an_end = np.minimum(abs(at.value - low), abs(at.value - high)) <= 1e-6 * at.u
        return bool(np.all((passes == is_inside) | is_on_an_end))


def _solve(search: _Search) -> Zone | None:
    low = search.limits.lower
    high = search.limits.upper
    if math.isfinite(low):
        low = search.find_end(0, low)
    if math.isfinite(high):
        high = search.find_end(1, high)
    if low <= high and search.is_confirmed(low, high):
        return Zone(search.input, (low, high))
    return None


def zone_at_any_level(evaluation: Evaluation, name: str) -> Zone | None:
    """Return the zone that decides at any level. None if the rule has no guard band, or no zone can be found."""
    budget = evaluation.budget
    record = next((record for record in budget.results if record.name == name), None)
    if not record or not record.decision or record.decision.rule == "simple":
        return None
    result = evaluation.results[name]
    varied = _varied_input(budget)
    if varied is None or varied not in result.contributions or not result.contributions[varied].sensitivity:
        return None
    limits = replace(tolerance(record.decision, is_factor(record)), decimals=None)
    slope = result.contributions[varied].sensitivity
    search = _Search(budget, name, varied, limits, evaluation.inputs[varied].value, result.value, slope)
    try:
        with np.errstate(all="ignore"):
            return _solve(search)
    except (BudgetError, FieldError):
        return None  # The input cannot vary, as one that its calibration line fixes.
