"""The law of propagation of uncertainty (GUM 5.1), with exact derivatives."""

from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Array
from ..model.derivatives import Jet, Slopes
from .inputs import Quantity


def first_order(slopes: Slopes, quantities: Sequence[Quantity], shape: tuple[int, ...]) -> Array:
    """Return u(y,xᵢ) = cᵢ u(xᵢ) (GUM 5.1.3). An exact input gives 0, whether or not its cᵢ exists."""
    contributions = np.zeros(shape)
    with np.errstate(all="ignore"):
        for index, quantity in enumerate(quantities):
            contributions[index] = np.where(quantity.u == 0, 0.0, slopes.get(quantity.name, 0.0) * quantity.u)
    return np.where(np.isfinite(contributions), contributions, np.nan)


def second_order(jet: Jet) -> Array:
    """Return u(y) with the next terms of the Taylor series.

    GUM 5.1.2, note: u² gains Σᵢ Σⱼ (½ f_ij² + f_i f_ijj) uᵢ² uⱼ². NaN if the series gives no variance.
    """
    with np.errstate(all="ignore"):
        variance = (jet.first * (jet.first + jet.third)).sum(axis=0) + 0.5 * (jet.second**2).sum(axis=(0, 1))
        u = np.sqrt(np.where(np.isfinite(variance), variance, np.nan))
    return np.asarray(u[0] if len(u) == 1 else u)
