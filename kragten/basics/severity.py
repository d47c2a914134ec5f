"""The one order in which warnings are shown: the worst first."""

from collections.abc import Iterable
from typing import Protocol, TypeVar

WORST_FIRST = (
    # The file does not hold what it seems to.
    "edited-formula",
    "stray-figure",
    "stale-value",
    "faulty-cell",
    "approval-ended",
    "unfinished",
    # The value or the verdict may be wrong.
    "impossible",
    "lost-exponent",
    "units",
    "typed-value",
    "undecidable",
    "uncorrected-bias",
    "weak-slope",
    "below-detection",
    "extrapolated",
    # An import or a table may have been misread.
    "u-differs",
    "differs",
    "open-question",
    "root-sum",
    "unproved",
    "lookup-stored",
    "unfollowed",
    "resolved",
    "absolute-or-relative",
    "other-level",
    "plain-uncertainty",
    "doubtful-u",
    "exact-input",
    "left-out",
    "not-squared",
    "divisor",
    "sensitivity",
    "added-terms",
    "table",
    # u may be wrong.
    "understated",
    "glassware-size",
    "percent",
    "no-spread",
    "precision",
    "lone-label",
    "mean-or-single",
    "unequal-scatter",
    "sample-weight",
    "lack-of-fit",
    "outlier",
    "outdated",
    "expired",
    "unchecked",
    # u stands, but the interval may not hold what it claims.
    "undefined-trials",
    "untrusted",
    "skewed",
    "nonlinear",
    "few-dof",
    "correlated-dof",
    "dominant-rectangular",
    # The result stands.
    "unverified",
    "not-simulated",
    "unstable",
    "heavy-tails",
    "unused-input",
    # What was done, for the record.
    "kept-copy",
    "round-dropped",
    "constants",
    "data-source",
    "converted",
    "plain-uncertainty-chosen",
    "read-as",
    "u-agrees",
)
"""Every code. docs/mathematics.md explains each, and a test holds both lists to the source."""
_RANKS = {code: rank for rank, code in enumerate(WORST_FIRST)}


class _Coded(Protocol):
    @property
    def code(self) -> str:
        """The stable word for the kind of warning."""


AnyWarning = TypeVar("AnyWarning", bound=_Coded)


def worst_first(warnings: Iterable[AnyWarning]) -> tuple[AnyWarning, ...]:
    """Return the warnings from the worst to the mildest. Those of one rank keep their order."""
    return tuple(sorted(warnings, key=lambda warning: _RANKS.get(warning.code, 0)))
