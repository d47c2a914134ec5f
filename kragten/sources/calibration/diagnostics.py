"""Three tests of a fit: for unequal scatter, for an intercept that was forced to zero, and for a slipped standard."""

import math
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from ...basics.arrays import Array, ratio
from ...basics.problems import FieldError
from ...basics.quantiles import f_critical, two_sided
from ..outliers import last_digit
from .fit import Fit, fit

_ALPHA = 0.01


def refit(fitted: Fit, **changes: Any) -> Fit | None:
    """Return the fit of the same line with some of its fields changed, or None if there is none."""
    try:
        with np.errstate(all="ignore"):
            return fit(replace(fitted.line, **changes))
    except FieldError:
        return None


def _least_scatter(fitted: Fit) -> float:
    """Return the scatter of y that rounding alone explains. Responses that agree better than this do so by chance."""
    return max(last_digit(fitted.y.tolist()) / 2, 1e-7 * float(np.ptp(fitted.y)))


@dataclass(frozen=True)
class End:
    """The lower or the upper half of the levels that have replicates."""

    x: float
    """The mean of its levels."""
    s: float
    """The pooled standard deviation of its replicates."""
    dof: float


def unequal_ends(fitted: Fit) -> tuple[End, End] | None:
    """Return the low and the high end of an unweighted line, if their replicates differ in scatter (F at 99 %)."""
    levels, level_of, counts = np.unique(fitted.x, return_inverse=True, return_counts=True)
    repeated = np.flatnonzero(counts > 1)
    half = len(repeated) // 2
    if fitted.is_weighted or not half:
        return None
    means = np.bincount(level_of, fitted.y) / counts
    squares = np.bincount(level_of, (fitted.y - means[level_of]) ** 2)
    rounding = _least_scatter(fitted)
    ends = []
    for members in (repeated[:half], repeated[-half:]):
        dof = float((counts[members] - 1).sum())
        s = max(math.sqrt(squares[members].sum() / dof), rounding)
        ends.append(End(float(levels[members].mean()), s, dof))
    narrow, wide = sorted(ends, key=lambda end: end.s)
    # Rounding can hide up to half a last digit of the smaller scatter.
    if wide.s <= (narrow.s + rounding) * math.sqrt(f_critical(wide.dof, narrow.dof, 1 - _ALPHA / 2)):
        return None
    return ends[0], ends[1]


def freed_from_origin(fitted: Fit) -> Fit | None:
    """Return the fit with an intercept, if the line is held at the origin and that intercept is significant (95 %)."""
    if not fitted.line.through_origin:
        return None
    free = refit(fitted, through_origin=False)
    if free is None:
        return None
    limit = max(two_sided(0.95, free.dof) * float(free.u_at(0.0)), _least_scatter(fitted))
    return free if abs(float(free.at(0.0))) > limit else None


def _leverages(fitted: Fit) -> Array:
    """Return how much of its own fitted y each standard decides, from 0 to 1."""
    w = fitted.weights
    shapes = [fitted.x - fitted.x0]
    if not fitted.line.through_origin:
        shapes.append(np.ones(len(w)))
    if fitted.is_curved:
        shapes.append(np.asarray(fitted.arc(fitted.x)))
    return np.asarray(np.sum([ratio(w * shape**2, w @ shape**2) for shape in shapes], axis=0))


def slipped_standard(fitted: Fit) -> int | None:
    """Return the place, from 1, of the standard that lies furthest from the line through the others, if too far.

    Its deleted residual is tested at 99 %, which is shared among all the standards (Bonferroni).
    """
    dof = fitted.spare - 1
    if dof < 1:
        return None
    freedom = 1 - _leverages(fitted)
    squares = np.where(freedom > 1e-12, ratio(fitted.weights * fitted.residuals**2, freedom), 0.0)
    worst = int(squares.argmax())
    variance_of_others = (fitted.chi_squared - squares[worst]) / dof
    least_variance = fitted.weights[worst] * np.square(_least_scatter(fitted))
    if fitted.is_known:
        least_variance = 1.0
    critical = two_sided(1 - _ALPHA / len(squares), fitted.dof - 1)
    if squares[worst] > critical**2 * max(variance_of_others, least_variance):
        return fitted.used[worst] + 1
    return None
