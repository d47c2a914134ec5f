"""One result's figures: numbers for a budget, and a number for each row of a batch."""

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Real
from ..budget import METHODS, Budget, Result
from ..propagation.covariance import Covariance
from ..propagation.coverage import coverage_factor
from ..propagation.propagator import Propagator
from ..propagation.taylor import second_order

_SECOND_ORDER_TERMS = 2 * 10**7
"""Past this many second derivatives over all lines, the check figure would take too long and is left out."""


@dataclass(frozen=True)
class Figures:
    """A result's value and uncertainty. In a batch, each figure has a number for each row."""

    result: Result
    value: Real
    contributions: Array
    u: Real
    dof: Real
    k: Real
    u_by_method: dict[str, Real]
    """NaN for a figure that fails, and infinite for one that does not apply."""


def _second_order_u(name: str, propagator: Propagator, covariance: Covariance) -> Real:
    """Return u to second order. It is infinite where inputs are correlated, or the model is too large."""
    correlated = sum(np.not_equal(r, 0) for r in covariance.r.values()) > 0
    terms = sum(len(slopes) ** 2 for slopes in propagator.slopes.values())
    if np.all(correlated) or terms > _SECOND_ORDER_TERMS:
        return math.inf
    return np.where(correlated, math.inf, second_order(propagator.jets[name]))


def figures_of(result: Result, budget: Budget, propagator: Propagator, covariance: Covariance) -> Figures:
    """Compute a result's figures by the budget's method, and its u by every method."""
    name = result.name
    parts = {method: propagator.contributions(name, method) for method in METHODS}
    by_method: dict[str, Real] = {method: covariance.combine(part) for method, part in parts.items()}
    by_method["second_order"] = _second_order_u(name, propagator, covariance)
    u = by_method[budget.method]
    dof = covariance.dof(parts[budget.method], u)
    value = propagator.sheet[name][0] + 0.0
    return Figures(result, value, parts[budget.method], u, dof, coverage_factor(budget.coverage, dof), by_method)
