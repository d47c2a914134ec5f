"""Array types. A `Real` is one number for a budget, and a number per row for a batch."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

Array: TypeAlias = NDArray[np.float64]
Real: TypeAlias = float | Array
Flags: TypeAlias = bool | np.bool_ | NDArray[np.bool_]


def ratio(top: Real, bottom: Real, otherwise: float = 0.0) -> Array:
    """Return top/bottom, or `otherwise` where bottom is zero."""
    out = np.full(np.broadcast(top, bottom).shape, otherwise)
    with np.errstate(all="ignore"):
        np.divide(top, bottom, out=out, where=np.not_equal(bottom, 0))
    return out


class Room:
    """Lends the rows of one array, and new ones when those run out. Fresh memory costs as much as the arithmetic."""

    def __init__(self, rows: Array) -> None:
        self.size = rows.shape[1]
        self._rows = iter(rows)

    def take(self) -> Array:
        """Return a row to write in."""
        row: Array | None = next(self._rows, None)
        return np.empty(self.size) if row is None else row
