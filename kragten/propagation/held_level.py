"""Whether an interval holds the share of a simulation that it claims."""

import math

from .monte_carlo import Simulated


def is_short(run: Simulated, claimed: float) -> bool:
    """Tell whether the interval holds clearly less than the `claimed` share of the run."""
    return run.coverage < claimed - 0.02


def is_lopsided(run: Simulated, claimed: float) -> bool:
    """Tell whether too much of the run lies on one side of the interval."""
    # Twice a tail's due, and the chance of a short run on top of it.
    return max(run._tails) > 1 - claimed + 2 * math.sqrt((1 - claimed) / run.trials)


def holds_level(run: Simulated, claimed: float) -> bool:
    """Tell whether the interval that a run was given holds about the `claimed` share of it, with even tails."""
    return not (is_short(run, claimed) or is_lopsided(run, claimed))
