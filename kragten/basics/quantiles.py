"""Quantiles and probabilities. scipy loads at first use; infinite dof mean the normal distribution."""

import math
from statistics import NormalDist

import numpy as np

from .arrays import Array, Real


def t_quantile(probability: Real, dof: Real) -> Array:
    """Return the value below which Student's t falls with this probability."""
    if isinstance(probability, float) and 0 < probability < 1 and np.all(np.isinf(dof)):
        return np.full(np.shape(dof), NormalDist().inv_cdf(probability))
    from scipy import special

    return np.where(np.isinf(dof), special.ndtri(probability), special.stdtrit(dof, probability))


def two_sided(p: float, dof: float) -> float:
    """Return the factor that encloses a fraction `p` of Student's t."""
    return float(t_quantile((1 + p) / 2, dof))


def t_cdf(x: Real, dof: Real) -> Array:
    """Return the probability that Student's t falls below `x`."""
    from scipy import special

    return np.where(np.isinf(dof), special.ndtr(x), special.stdtr(dof, x))


def t_density(x: Array, dof: float) -> Array:
    """Return the probability density of Student's t at `x`."""
    if dof > 1e6:
        return np.asarray(np.exp(-x * x / 2) / math.sqrt(2 * math.pi))
    scale = math.exp(math.lgamma((dof + 1) / 2) - math.lgamma(dof / 2)) / math.sqrt(dof * math.pi)
    return np.asarray(scale * (1 + x * x / dof) ** (-(dof + 1) / 2))


def f_critical(dof_top: float, dof_bottom: float, p: float = 0.95) -> float:
    """Return the one-sided critical value of F."""
    from scipy import special

    return float(special.fdtri(dof_top, dof_bottom, p))


def chi_squared_critical(dof: float) -> float:
    """Return the one-sided 95 % critical value of χ²."""
    from scipy import special

    return float(special.chdtri(dof, 0.05))


def spread_of_s(dof: float) -> tuple[float, float]:
    """Return the limits between which s over the true standard deviation falls 95 times in 100."""
    from scipy import special

    lowest = math.sqrt(special.chdtri(dof, 0.975) / dof)
    highest = math.sqrt(special.chdtri(dof, 0.025) / dof)
    return lowest, highest


def whole_dof(dof: Real) -> Array:
    """Return the dof truncated, to at least 1 (GUM G.4.1). Rounding error must not turn 4 into 3."""
    return np.asarray(np.maximum(np.floor(np.asarray(dof) + 1e-6), 1.0))
