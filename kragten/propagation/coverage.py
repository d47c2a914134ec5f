"""The coverage factor."""

from ..basics.arrays import Real
from ..basics.quantiles import t_quantile, whole_dof
from ..budget import Coverage


def coverage_factor(coverage: Coverage, dof: Real) -> Real:
    """Return the stated k, or Student's t at the truncated effective dof (GUM G.4.1)."""
    if isinstance(coverage.k, float):
        return coverage.k
    return t_quantile((1 + level(coverage)) / 2, whole_dof(dof))


def level(coverage: Coverage) -> float:
    """Return the probability that intervals cover: p, or 95 % where the budget fixes k."""
    return coverage.p if isinstance(coverage.p, float) else 0.95
