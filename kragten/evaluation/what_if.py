"""The budget with other values or uncertainties: for teaching, and for planning what to improve.

Each u(x) is multiplied by a factor. Correlation coefficients and degrees of freedom stay as they are.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ..basics.arrays import Array
from ..budget import Budget
from ..propagation.coverage import coverage_factor
from ..propagation.propagator import Propagator
from .batch import row_budget
from .examine import column_problems, evaluation_of
from .outcomes import Examination
from .working_range import rows_at_levels


def _scaled_propagator(examination: Examination, factors: Sequence[float]) -> Propagator:
    assert examination.propagator
    pairs = zip(examination.propagator.quantities, factors, strict=True)
    return Propagator(
        examination.propagator.model, [replace(quantity, u=quantity.u * factor) for quantity, factor in pairs]
    )


def scaled(examination: Examination, factors: Sequence[float]) -> Examination:
    """Return an evaluated budget examined again, with each u(x) times its factor."""
    propagator = _scaled_propagator(examination, factors)
    inputs = copy(examination.inputs)
    inputs.quantities = list(propagator.quantities)
    problems = column_problems(propagator, examination.budget.method, examination.results, complete=True)
    changed = replace(examination, inputs=inputs, propagator=propagator, problems=tuple(problems), evaluation=None)
    if problems:
        return changed
    with np.errstate(all="ignore"):
        return replace(changed, evaluation=evaluation_of(changed, check_units=False))


def expanded_with(examination: Examination, result: str, factors: Array) -> Array:
    """Return, for each input, U if that input alone took its factor."""
    assert examination.propagator and examination.covariance
    method = examination.budget.method
    with np.errstate(all="ignore"):
        parts = np.tile(examination.propagator.contributions(result, method)[:, None], len(factors))
        np.fill_diagonal(parts, _scaled_propagator(examination, factors.tolist()).contributions(result, method))
        u = examination.covariance.combine(parts)
        return np.asarray(u * coverage_factor(examination.budget.coverage, examination.covariance.dof(parts, u)))


def factors_for_target(examination: Examination, result: str, target: float) -> list[float | None]:
    """Return, for each input, the largest factor up to 1 on its u that brings U to the target, or None."""
    count = len(examination.budget.inputs)
    low = np.full(count, np.nan)
    step = 1 / 20
    # With correlations U need not fall as u(x) does, so scan before closing in.
    for factor in np.linspace(0, 1, 21):
        low[expanded_with(examination, result, np.full(count, factor)) <= target] = factor
    for _halving in range(30):
        step /= 2
        trial = np.minimum(np.nan_to_num(low) + step, 1)
        low = np.where((expanded_with(examination, result, trial) <= target) & ~np.isnan(low), trial, low)
    return [None if np.isnan(factor) else factor for factor in low.tolist()]


def with_value(budget: Budget, index: int, value: float) -> Budget:
    """Return the budget with another value for one input. Its sources are worked out anew at that value."""
    return row_budget(budget, rows_at_levels(budget, index, np.array([value])), 0)
