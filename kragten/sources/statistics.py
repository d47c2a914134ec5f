"""Small statistics that keep their digits."""

import math
from collections.abc import Sequence
from decimal import Decimal

import numpy as np

from ..basics.arrays import Array, Real, ratio
from ..basics.language import _
from ..basics.numerals import show
from ..basics.quantiles import two_sided


def offsets(values: Sequence[float]) -> Array:
    """Return each value minus the first.

    1000000.4 has no exact binary form, and the error is large beside a spread of 0.1. So where the
    data share many leading digits they are subtracted in decimal, as they were written.
    """
    plain = np.array(values) - values[0]
    if np.abs(plain).max() > 1e-4 * abs(values[0]):
        return np.asarray(plain)
    first = Decimal(repr(values[0]))
    return np.array([float(Decimal(repr(value)) - first) for value in values])


def mean(values: Sequence[float]) -> float:
    """Return the mean, even of values whose sum would overflow."""
    if max(map(abs, values)) > 1e300:
        return math.fsum(value / len(values) for value in values)
    return math.fsum(values) / len(values)


def deviations(values: Sequence[float]) -> Array:
    """Return each value minus the mean."""
    shifted = offsets(values)
    return np.asarray(shifted - shifted.mean())


def stdev(values: Sequence[float]) -> float:
    """Return the sample standard deviation."""
    return math.hypot(*deviations(values).tolist()) / math.sqrt(len(values) - 1)


def satterthwaite(parts: Sequence[tuple[Real, Real]]) -> Array:
    """Return the effective degrees of freedom of a sum of (variance, dof) terms (GUM G.2b)."""
    total = sum(variance for variance, _dof in parts)
    return ratio(1.0, sum(ratio(variance, total) ** 2 / dof for variance, dof in parts), math.inf)


def t_test(difference: float, u: float, dof: float) -> dict[str, float | bool]:
    """Return t, its limit and whether the difference is significant, two-sided at 95 %."""
    t = float(ratio(abs(difference), u, math.inf if difference else 0.0))
    critical = two_sided(0.95, dof)
    return {"t": t, "t_critical": critical, "significant": t > critical}


def verdict(statistics: dict[str, float | bool], if_significant: str, if_not: str) -> str:
    """Return the outcome of a t test or an F test in words, followed by its figures."""
    symbol = "t" if "t" in statistics else "F"
    figures = _("({symbol} = {found}; the 95 % limit is {critical})").format(
        symbol=symbol, found=show(statistics[symbol], 3), critical=show(statistics[f"{symbol}_critical"], 3)
    )
    outcome = if_significant if statistics["significant"] else if_not
    return f"{outcome} {figures}"
