"""Each standard of a line, with the x that is read back from its response."""

import math
from dataclasses import dataclass

import numpy as np

from ..fields import numbers
from .fit import Fit


@dataclass(frozen=True)
class Standard:
    """One standard, in the fit or excluded from it."""

    x: float
    y: float
    excluded: bool
    read_back: float
    """NaN if the line never reaches its response."""
    error_percent: float
    """100 (read back − x)/x; NaN at x = 0."""


def read_back_standards(fit: Fit) -> tuple[Standard, ...]:
    """Return all the standards, in the order of the record."""
    x = np.array(numbers("x", fit.line.x))
    y = np.array(numbers("y", fit.line.y))
    is_excluded = np.isin(np.arange(len(x)), fit.used, invert=True)
    with np.errstate(all="ignore"):
        read_back = np.asarray(fit.read(y))
        errors = 100 * (read_back - x) / x
    read_back[np.isinf(read_back)] = math.nan
    errors[np.isinf(errors)] = math.nan
    return tuple(map(Standard, x.tolist(), y.tolist(), is_excluded.tolist(), read_back.tolist(), errors.tolist()))
