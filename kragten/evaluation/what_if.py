"""The budget with other uncertainties: for teaching, and for planning what to improve.

Each u(x) is multiplied by a factor. Correlation coefficients and degrees of freedom stay as they are.
"""

from collections.abc import Sequence
from copy import copy
from dataclasses import replace

import numpy as np

from ..basics.arrays import Array
from ..propagation.coverage import coverage_factor
from ..propagation.propagator import Propagator
from .examine import column_problems, evaluation_of
from .outcomes import Examination


def _propagator(found: Examination, factors: Sequence[float]) -> Propagator:
    assert found.propagator
    pairs = zip(found.propagator.quantities, factors, strict=True)
    return Propagator(found.propagator.model, [replace(quantity, u=quantity.u * factor) for quantity, factor in pairs])


def scaled(found: Examination, factors: Sequence[float]) -> Examination:
    """`found` must have an evaluation."""
    propagator, inputs = _propagator(found, factors), copy(found.inputs)
    inputs.quantities = list(propagator.quantities)
    problems = column_problems(propagator, found.budget.method, found.results, complete=True)
    changed = replace(found, inputs=inputs, propagator=propagator, problems=tuple(problems), evaluation=None)
    with np.errstate(all="ignore"):
        return changed if problems else replace(changed, evaluation=evaluation_of(changed, check_units=False))


def expanded_with(found: Examination, result: str, factors: Array) -> Array:
    """For each input, U if that input alone took its factor."""
    assert found.propagator and found.covariance
    method = found.budget.method
    with np.errstate(all="ignore"):
        parts = np.tile(found.propagator.contributions(result, method)[:, None], len(factors))
        np.fill_diagonal(parts, _propagator(found, factors.tolist()).contributions(result, method))
        u = found.covariance.combine(parts)
        return np.asarray(u * coverage_factor(found.budget.coverage, found.covariance.dof(parts, u)))


def factors_for_target(found: Examination, result: str, target: float) -> list[float | None]:
    """For each input, the largest factor up to 1 on its u that brings U to the target; None if none does."""
    count = len(found.budget.inputs)
    low, step = np.full(count, np.nan), 1 / 20
    # With correlations U need not fall as u(x) does, so scan before closing in.
    for factor in np.linspace(0, 1, 21):
        low[expanded_with(found, result, np.full(count, factor)) <= target] = factor
    for _halving in range(30):
        step /= 2
        trial = np.minimum(np.nan_to_num(low) + step, 1)
        low = np.where((expanded_with(found, result, trial) <= target) & ~np.isnan(low), trial, low)
    return [None if np.isnan(factor) else factor for factor in low.tolist()]
