"""The limits of detection and quantification, from a calibration line (DIN 32645, ISO 11843-2)."""

import math
from dataclasses import dataclass

from ...basics.language import N_
from ...basics.quantiles import t_quantile, two_sided
from .fit import Fit
from .line import Line

USUAL_ALPHA = 0.05
LIMITS = {
    "critical": N_("Critical value"),
    "detection": N_("Limit of detection"),
    "quantification": N_("Limit of quantification"),
}


@dataclass(frozen=True)
class Limits:
    """The limits of a line, as values of x, for one response."""

    critical: float
    detection: float
    quantification: float
    """NaN if the line is too poor for any x to be known to a third."""
    alpha: float


def has_limits(line: Line) -> bool:
    """Return whether the limits apply: the line must be straight, unweighted and not held at the origin."""
    return line.degree == 1 and not (line.weights or line.known("u_y") or line.through_origin)


def limits_of(fit: Fit) -> Limits | None:
    """Return the limits of a fitted line, or None if it has none."""
    if not has_limits(fit.line) or not fit.slope:
        return None
    alpha = fit.line.alpha if isinstance(fit.line.alpha, float) else USUAL_ALPHA
    u_at_zero = math.hypot(fit.s, float(fit.u_at(0.0))) / abs(fit.slope)
    critical = float(t_quantile(1 - alpha, fit.dof)) * u_at_zero
    return Limits(critical, 2 * critical, _quantification_limit(fit, alpha, u_at_zero), alpha)


def _quantification_limit(fit: Fit, alpha: float, u_at_zero: float) -> float:
    """Return the x that is known to a third. x = 3 t u(x) is a quadratic in x, and this is its lower root."""
    factor = 3 * two_sided(1 - alpha, fit.dof)
    width_at_zero = factor * u_at_zero
    width_of_slope = factor * fit.u_slope / fit.slope
    c = width_at_zero * width_at_zero
    q = width_of_slope * width_of_slope
    discriminant = q * fit.x0 * q * fit.x0 + (1 - q) * c
    if discriminant >= 0:
        denominator = q * fit.x0 + math.sqrt(discriminant)
        if denominator > 0:
            return c / denominator
    return math.nan if c else 0.0
