"""Results near zero or 100 % (QUAM F.5 and F.6)."""

import math
from dataclasses import dataclass

from ..basics.language import N_, _
from ..basics.problems import FieldError
from ..basics.quantiles import t_cdf, t_quantile, whole_dof
from ..budget import NaturalLimit
from ..sources.fields import checked
from .forms import HAS_LOGARITHM, NEAR_ZERO
from .statement import Statement

LABELS = {"lower": N_("Lowest possible value"), "upper": N_("Highest possible value")}


@dataclass(frozen=True)
class Bounded:
    """The possible value nearest to a result, and two intervals that hold only possible values."""

    value: float
    truncated: tuple[float, float]
    bayesian: tuple[float, float]


def nearer_limit(limit: NaturalLimit, value: float) -> tuple[float, int]:
    """Return the limit that matters at this value, and +1 or −1 for the side on which values are possible."""
    sides = []
    if limit.lower is not None:
        sides.append((checked("lower", limit.lower), 1))
    if limit.upper is not None:
        sides.append((checked("upper", limit.upper), -1))
    if len(sides) == 2 and sides[0][0] >= sides[1][0]:
        raise FieldError("upper", _("The upper limit must be above the lower limit."))

    def distance(edge_and_side: tuple[float, int]) -> float:
        edge, side = edge_and_side
        return side * (value - edge)

    return min(sides, key=distance)


def _bayesian_interval(x: float, u: float, dof: float, p: float) -> tuple[float, float]:
    """Return the interval of QUAM F.6.3. The tail probabilities are kept small, so that they keep their digits."""
    possible = float(t_cdf(x / u, dof)) if u else 0.0
    if possible < 1e-300:
        return max(x, 0.0), max(x, 0.0)
    q = -float(t_quantile((1 - p * possible) / 2, dof))
    if x - u * q > 0:
        return x - u * q, x + u * q
    return 0.0, x - u * float(t_quantile((1 - p) * possible, dof))


def bound(limit: NaturalLimit, value: float, u: float, U: float, dof: float, p: float) -> Bounded:
    """Return a result and its intervals, kept to the possible side of the nearer limit."""
    edge, side = nearer_limit(limit, value)
    x = side * (value - edge)

    def placed(near: float, far: float) -> tuple[float, float]:
        ends = edge + side * max(near, 0.0), edge + side * max(far, 0.0)
        return min(ends), max(ends)

    nearest = value if x > 0 else edge
    truncated = placed(x - U, x + U)
    bayesian = placed(*_bayesian_interval(x, u, float(whole_dof(dof)), p))
    return Bounded(nearest, truncated, bayesian)


def on_logarithms(limit: NaturalLimit) -> NaturalLimit:
    """Return the logarithms of the limits.

    A result with an uncertainty factor never reaches zero, so a lowest value of zero or less is far away.
    """
    return NaturalLimit(
        None if limit.lower is None else math.log(max(checked("lower", limit.lower), NEAR_ZERO)),
        None if limit.upper is None else math.log(checked("upper", limit.upper, HAS_LOGARITHM)),
    )


def bound_factor(limit: NaturalLimit, value: float, u: float, U: float, dof: float, p: float) -> Bounded:
    """Do as `bound` does, on ln y, for a result with an uncertainty factor."""
    logs = bound(on_logarithms(limit), math.log(value), u / value, U / value, dof, p)
    truncated = _exp(logs.truncated[0]), _exp(logs.truncated[1])
    bayesian = _exp(logs.bayesian[0]), _exp(logs.bayesian[1])
    return Bounded(_exp(logs.value), truncated, bayesian)


def _exp(x: float) -> float:
    """Return exp(x), kept short of overflow."""
    return math.exp(min(x, 700))


def explain(bounded: Bounded, statement: Statement) -> list[tuple[str, str]]:
    """Return (label, text) for the value and both intervals, rounded as the statement is."""

    def span(ends: tuple[float, float]) -> str:
        low, high = map(statement.beside, ends)
        return f"{_('{low} to {high}').format(low=low, high=high)} {statement.unit}".strip()

    return [
        (_("Nearest possible value"), f"{statement.beside(bounded.value)} {statement.unit}".strip()),
        (_("Truncated interval (QUAM F.5)"), span(bounded.truncated)),
        (_("Bayesian interval (QUAM F.6)"), span(bounded.bayesian)),
    ]
