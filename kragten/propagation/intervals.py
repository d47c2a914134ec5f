"""Coverage intervals from simulated values (JCGM 101, 7.7)."""

import numpy as np

from ..basics.arrays import Array

Interval = tuple[float, float]


def _tails(values: Array, count: int) -> tuple[Array, Array]:
    """The lowest and the highest `count` values, sorted, without sorting the nine tenths between."""
    pilot = np.sort(values[:10_000])
    fraction = count / len(values)
    reach = int(len(pilot) * fraction + 5 * np.sqrt(len(pilot) * fraction) + 5)
    if len(values) > 5 * len(pilot) and reach < len(pilot) // 4:
        low, high = values.compress(values <= pilot[reach]), values.compress(values >= pilot[-1 - reach])
        if min(len(low), len(high)) >= count:
            low.sort()
            high.sort()
            return low[:count], high[-count:]
    ordered = np.sort(values)
    return ordered[:count], ordered[-count:]


def coverage_intervals(values: Array, p: float) -> tuple[Interval, Interval]:
    """The probabilistically symmetric interval, and the shortest. Both are [y(r), y(r + q)]."""
    q = min(int(p * len(values) + 0.5), len(values) - 1)
    low, high = _tails(values, len(values) - q)
    middle, shortest = (len(low) + 1) // 2 - 1, int(np.argmin(high - low))
    return (float(low[middle]), float(high[middle])), (float(low[shortest]), float(high[shortest]))
