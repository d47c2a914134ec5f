"""The coverage factor, and the level of confidence that it stands for."""

from ..basics.arrays import Real
from ..basics.quantiles import t_cdf, t_quantile, whole_dof
from ..budget import Coverage


def coverage_factor(coverage: Coverage, dof: Real) -> Real:
    """Return the stated k, or Student's t at the truncated effective dof (GUM G.4.1)."""
    if isinstance(coverage.k, float):
        return coverage.k
    return t_quantile((1 + level(coverage)) / 2, whole_dof(dof))


def level(coverage: Coverage) -> float:
    """Return the probability that intervals cover: p, or 95 % where the budget fixes k."""
    return coverage.p if isinstance(coverage.p, float) else 0.95


def is_about_two(coverage: Coverage) -> bool:
    """Tell whether k is fixed at the 2 or 1.96 that everyone reads as 95 %."""
    return isinstance(coverage.k, float) and 1.95 <= coverage.k <= 2


def claimed_level(coverage: Coverage, dof: float) -> float:
    """Return the level of confidence that y ± U stands for. That of an unusual k is Student's, to 0.1 %."""
    if not isinstance(coverage.k, float) or is_about_two(coverage):
        return level(coverage)
    covered = 2 * float(t_cdf(coverage.k, whole_dof(dof))) - 1
    if covered > 0.999:
        return min(round(covered, 4), 0.9999)
    return max(round(covered, 3), 0.001)
