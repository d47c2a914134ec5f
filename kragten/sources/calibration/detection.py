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
    """In x, for one response."""

    critical: float
    detection: float
    quantification: float
    """NaN if the line is too poor for any x to be known to a third."""
    alpha: float


def has_limits(line: Line) -> bool:
    return line.degree == 1 and not (line.weights or line.known("u_y") or line.through_origin)


def limits_of(fit: Fit) -> Limits | None:
    if not has_limits(fit.line) or not fit.slope:
        return None
    alpha = fit.line.alpha if isinstance(fit.line.alpha, float) else USUAL_ALPHA
    at_zero = math.hypot(fit.s, float(fit.u_at(0.0))) / abs(fit.slope)
    critical = float(t_quantile(1 - alpha, fit.dof)) * at_zero
    # x = 3 t u(x) is a quadratic in x; this is its lower root.
    times = 3 * two_sided(1 - alpha, fit.dof)
    c, q = times * at_zero, times * fit.u_slope / fit.slope
    c, q = c * c, q * q
    square = q * fit.x0 * q * fit.x0 + (1 - q) * c
    under = q * fit.x0 + math.sqrt(square) if square >= 0 else 0.0
    return Limits(critical, 2 * critical, c / under if under > 0 else math.nan if c else 0.0, alpha)
