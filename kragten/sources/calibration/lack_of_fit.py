"""Whether the standards follow their line."""

import math

import numpy as np

from ...basics.arrays import ratio
from ...basics.language import _
from ...basics.numerals import show
from ...basics.quantiles import chi_squared_critical, f_critical
from ..statistics import verdict
from .fit import Fit


def misfit(fit: Fit) -> str:
    """Return in words how the standards miss their line, or an empty text if they follow it."""
    if fit.is_known:
        return _misfit_against_known_u(fit)
    test = against_replicates(fit)
    if test and test["significant"]:
        if fit.is_curved:
            return verdict(test, _("The standards miss the curve by more than their replicates scatter."), "")
        return verdict(test, _("The standards miss the line by more than their replicates scatter; it may curve."), "")
    # One or two repeated standards say too little of the scatter to show a curve.
    repeats = len(fit.x) - len(set(fit.x))
    if (not test or repeats < 3) and (F := curvature(fit)):
        words = _("The standards curve: a quadratic fits them better than a straight line (Mandel's test, F = {F}).")
        return words.format(F=show(F, 3))
    return ""


def _misfit_against_known_u(fit: Fit) -> str:
    """Return the words of the χ² test, if it fails."""
    if not fit.spare:
        return ""
    critical = chi_squared_critical(fit.spare)
    if fit.chi_squared <= critical:
        return ""
    words = _("The standards miss the line by more than their known u (χ² = {found}; the 95 % limit is {critical}).")
    return words.format(found=show(fit.chi_squared, 3), critical=show(critical, 3))


def curvature(fit: Fit) -> float | None:
    """Return Mandel's F (ISO 8466-1), if five levels or more show a curve at 99 %."""
    w = fit.weights
    dx = fit.x - fit.x0
    total = fit.chi_squared
    if fit.is_curved or len(set(fit.x)) < 5 or total <= 1e-24 * float(w @ fit.y**2):
        return None
    bend = dx**2
    if not fit.line.through_origin:
        bend -= np.average(dx**2, weights=w)
    bend -= dx * (w @ (dx * bend)) / (w @ dx**2)
    gained = float(ratio((w @ (bend * fit.residuals)) ** 2, w @ bend**2))
    F = float(ratio(gained * (fit.spare - 1), max(total - gained, 0.0), math.inf))
    return F if F > f_critical(1, fit.spare - 1, 0.99) else None


def against_replicates(fit: Fit) -> dict[str, float | bool] | None:
    """Return the F test of the level means against the scatter of replicates, or None without replicates."""
    levels, level_of = np.unique(fit.x, return_inverse=True)
    dof_pure = len(fit.x) - len(levels)
    dof_lack = fit.spare - dof_pure
    if dof_pure < 1 or dof_lack < 1:
        return None
    totals = np.bincount(level_of, fit.weights)
    means = np.bincount(level_of, fit.weights * fit.residuals) / totals
    pure = float(fit.weights @ (fit.residuals - means[level_of]) ** 2)
    if pure <= 1e-24 * float(fit.weights @ (fit.y - fit.y0) ** 2):
        return None
    F = float(ratio(totals @ means**2 / dof_lack, pure / dof_pure))
    critical = f_critical(dof_lack, dof_pure)
    return {"F": F, "F_critical": critical, "significant": F > critical}
