"""Coverage intervals from simulated values (JCGM 101, 7.7). They need only the two tails, so only those are kept."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Array

Interval = tuple[float, float]


class Tails(NamedTuple):
    """The lowest and the highest of `trials` values, in any order."""

    trials: int
    low: Array
    high: Array


def tails_of(values: Array, p: float) -> Tails:
    """Return the tails of one block of values, which is reordered.

    A block's part in a tail of the whole run is binomial. It keeps seven standard deviations more than is due, which
    falls short in one block of 10¹¹, and then moves an end of the interval by one trial.
    """
    count = len(values)
    due = (1 - p) * count
    kept = int(due + 7 * math.sqrt(due)) + 12
    if 2 * kept >= count:
        values = np.sort(values)
    else:
        values.partition(kept)
        values[kept:].partition(count - 2 * kept)
    return Tails(count, values[:kept].copy(), values[-kept:].copy())


def coverage_intervals(blocks: Sequence[Tails], p: float) -> tuple[Interval, Interval]:
    """Return the probabilistically symmetric interval, and the shortest. Both are [y(r), y(r + q)]."""
    trials = sum(block.trials for block in blocks)
    outside = trials - min(int(p * trials + 0.5), trials - 1)
    low = np.concatenate([block.low for block in blocks])
    high = np.concatenate([block.high for block in blocks])
    low.sort()
    high.sort()
    low = low[:outside]
    high = high[-outside:]
    middle = (outside + 1) // 2 - 1
    shortest = int(np.argmin(high - low))
    return (float(low[middle]), float(high[middle])), (float(low[shortest]), float(high[shortest]))
