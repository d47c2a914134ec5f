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
    value: float
    truncated: tuple[float, float]
    bayesian: tuple[float, float]


def nearer_limit(limit: NaturalLimit, value: float) -> tuple[float, int]:
    """The limit that matters at this value, and +1 or −1 for the side on which values are possible."""
    sides = [
        (checked(key, x), side)
        for key, x, side in (("lower", limit.lower, 1), ("upper", limit.upper, -1))
        if x is not None
    ]
    if len(sides) == 2 and sides[0][0] >= sides[1][0]:
        raise FieldError("upper", _("The upper limit must be above the lower limit."))
    return min(sides, key=lambda item: item[1] * (value - item[0]))


def _bayesian(x: float, u: float, dof: float, p: float) -> tuple[float, float]:
    """QUAM F.6.3, with the tail probabilities kept small so that they keep their digits."""
    possible = float(t_cdf(x / u, dof)) if u else 0.0
    if possible < 1e-300:
        return max(x, 0.0), max(x, 0.0)
    q = -float(t_quantile((1 - p * possible) / 2, dof))
    if x - u * q > 0:
        return x - u * q, x + u * q
    return 0.0, x - u * float(t_quantile((1 - p) * possible, dof))


def bound(limit: NaturalLimit, value: float, u: float, U: float, dof: float, p: float) -> Bounded:
    edge, side = nearer_limit(limit, value)
    x = side * (value - edge)

    def placed(near: float, far: float) -> tuple[float, float]:
        ends = edge + side * max(near, 0.0), edge + side * max(far, 0.0)
        return min(ends), max(ends)

    return Bounded(value if x > 0 else edge, placed(x - U, x + U), placed(*_bayesian(x, u, float(whole_dof(dof)), p)))


def on_logarithms(limit: NaturalLimit) -> NaturalLimit:
    """A result with an uncertainty factor never reaches zero, so a lowest value of zero or less is far away."""
    return NaturalLimit(
        None if limit.lower is None else math.log(max(checked("lower", limit.lower), NEAR_ZERO)),
        None if limit.upper is None else math.log(checked("upper", limit.upper, HAS_LOGARITHM)),
    )


def bound_factor(limit: NaturalLimit, value: float, u: float, U: float, dof: float, p: float) -> Bounded:
    """The same, worked on ln y."""
    found = bound(on_logarithms(limit), math.log(value), u / value, U / value, dof, p)
    nearest, *ends = (math.exp(min(x, 700)) for x in (found.value, *found.truncated, *found.bayesian))
    return Bounded(nearest, (ends[0], ends[1]), (ends[2], ends[3]))


def explain(bounded: Bounded, statement: Statement) -> list[tuple[str, str]]:
    def span(ends: tuple[float, float]) -> str:
        low, high = map(statement.beside, ends)
        return f"{_('{low} to {high}').format(low=low, high=high)} {statement.unit}".strip()

    return [
        (_("Nearest possible value"), f"{statement.beside(bounded.value)} {statement.unit}".strip()),
        (_("Truncated interval (QUAM F.5)"), span(bounded.truncated)),
        (_("Bayesian interval (QUAM F.6)"), span(bounded.bayesian)),
    ]
