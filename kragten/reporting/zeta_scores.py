"""Is U realistic? A result's u set against the laboratory's results on samples of known value (QUAM 7.8.3)."""

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Real
from ..basics.language import N_, _
from ..basics.problems import FieldError
from ..basics.quantiles import chi_squared_critical
from ..budget.verification import COLUMNS, Verification, columns_of
from ..sources.fields import NOT_NEGATIVE, numbers

CONSISTENT = N_("The rounds agree with the budget's u.")
UNDERSTATED = N_("The rounds are further off than the budget's u allows: U is too small.")
UNSCORED = N_("No verdict: ζ needs an uncertainty above zero, and u cannot be scaled from a result of 0.")
QUESTIONABLE = 2
UNSATISFACTORY = 3
"""The sizes of ζ at which one round is usually looked into, and at which it fails (ISO 13528)."""
_HALVINGS = 60


@dataclass(frozen=True)
class Scores:
    """How the rounds compare with a result's u. A ζ that cannot be computed is NaN."""

    zeta: tuple[float, ...]
    u: tuple[float, ...]
    """The budget's u at the level of each round."""
    chi_squared: float
    """Σζ²."""
    critical: float
    """The 95 % point of χ², with a degree of freedom for each round."""
    consistent: bool | None
    """None if a ζ cannot be computed."""


class Rounds:
    """The checked figures of a verification. For a batch, its methods give a row of rounds for each sample."""

    def __init__(self, verification: Verification) -> None:
        """Raise a FieldError that names what is wrong with the figures, if anything is."""
        _check_lengths(verification)
        self.assigned = np.array(numbers("assigned", verification.assigned, gaps=False))
        self.u_assigned = np.array(numbers("u_assigned", verification.u_assigned, NOT_NEGATIVE, gaps=False))
        self.results = np.array(numbers("results", verification.results, gaps=False))
        self.is_relative = verification.relative
        self.count = len(self.results)

    def scale_u(self, value: Real, u: Real) -> Array:
        """Return a result's u at the level of each round."""
        if self.is_relative:
            return np.asarray(np.abs(np.multiply.outer(np.divide(u, value), self.results)))
        return np.asarray(np.multiply.outer(u, np.ones(self.count)))

    def compute_zeta(self, value: Real, u: Real) -> Array:
        """Return each round's ζ, or NaN where the u of its difference is zero or cannot be had."""
        u_difference = np.hypot(self.scale_u(value, u), self.u_assigned)
        is_usable = np.isfinite(u_difference) & (u_difference > 0)
        return np.where(is_usable, (self.results - self.assigned) / u_difference, np.nan)

    def sum_squares(self, value: Real, u: Real) -> Array:
        """Return Σζ²."""
        return np.asarray(np.square(self.compute_zeta(value, u)).sum(axis=-1))

    def score(self, value: float, u: float) -> Scores:
        """Return the scores and the verdict for one result."""
        chi_squared = float(self.sum_squares(value, u))
        critical = chi_squared_critical(self.count)
        return Scores(
            zeta=tuple(self.compute_zeta(value, u).tolist()),
            u=tuple(self.scale_u(value, u).tolist()),
            chi_squared=chi_squared,
            critical=critical,
            consistent=None if math.isnan(chi_squared) else chi_squared <= critical,
        )

    def find_missing_u(self, value: float, u: float) -> float | None:
        """Return what must be combined with u for the mean of ζ² to be 1, or None if nothing would do."""
        low = 0.0
        high = 1e6 * (abs(value) + float(np.abs(self.results - self.assigned).max()))
        if not self.sum_squares(value, math.hypot(u, high)) <= self.count:
            return None
        for _step in range(_HALVINGS):
            middle = (low + high) / 2
            if self.sum_squares(value, math.hypot(u, middle)) <= self.count:
                high = middle
            else:
                low = middle
        return high


def _check_lengths(verification: Verification) -> None:
    """Refuse lists of unequal length, and name the shortest. Refuse empty lists too."""
    lengths = dict(zip(COLUMNS, map(len, columns_of(verification)), strict=True))
    shortest = min(lengths, key=lengths.__getitem__)
    longest = max(lengths, key=lengths.__getitem__)
    if not lengths[longest]:
        raise FieldError("results", _("The verification needs at least one round."))
    if lengths[shortest] < lengths[longest]:
        message = _("Each round needs all three figures, but this list has {count} and “{other}” has {most}.")
        raise FieldError(
            shortest, message.format(count=lengths[shortest], other=_(COLUMNS[longest]), most=lengths[longest])
        )


def state_verdict(scores: Scores) -> str:
    """Return the sentence that says whether U is realistic."""
    if scores.consistent is None:
        return _(UNSCORED)
    return _(CONSISTENT if scores.consistent else UNDERSTATED)
