"""Whether a source's error is a gain, which is a share of the value, or an offset."""

import math
from dataclasses import replace

import numpy as np

from ..basics.arrays import Real
from ..basics.problems import FieldError
from .kind import SourceContext
from .widths import measure


def has_percent_width(context: SourceContext) -> bool:
    """Return whether one of a source's widths is typed as a percentage of the value."""
    for key, width in context.fields.items():
        if isinstance(width, str) and context.kind.field(key).form == "width":
            measured = measure(width)
            if measured and measured.unit == "%":
                return True
    return False


def is_proportional(context: SourceContext) -> bool:
    """Return whether a source's u goes with the value, and vanishes with it.

    The source is tried at 0 and at 1, so that no kind can forget to say so.
    """
    if not np.any(_u_at(context, 0.0) == 0):
        return False
    is_declared = has_percent_width(context) or context.kind.is_relative(context.fields)
    return is_declared or bool(np.any(_u_at(context, 1.0) > 0))


def _u_at(context: SourceContext, value: float) -> Real:
    """Return the u that a source would have at another value, or NaN if it would have none."""
    moved = replace(context, value=value, values={**context.values, context.name: value})
    try:
        with np.errstate(all="ignore"):
            return context.kind.estimate(moved).u
    except (FieldError, OverflowError, ZeroDivisionError):
        return math.nan
