"""A result's proficiency rounds as the record holds them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..basics.language import N_
from ..sources.fields import Cell, flag, series
from ..sources.measured import in_unit

COLUMNS = {"assigned": N_("Assigned value"), "u_assigned": N_("u of the assigned value"), "results": N_("Our result")}
LABELS = COLUMNS | {"relative": N_("u is proportional to the level")}


@dataclass(frozen=True)
class Verification:
    """The laboratory's results on samples of known value, against which a result's u is checked (QUAM 7.8.3).

    Each list has one entry for each round of a proficiency test, or each reference material, in the result's unit.

    Attributes:
        assigned: The assigned or certified values.
        u_assigned: Their standard uncertainties.
        results: What the laboratory found.
        relative: Whether the budget's u is scaled to the level of each round. If not, it is used as it is.

    Example:
        >>> from kragten import Budget, Input, Result, evaluate
        >>> rounds = Verification(assigned=[10, 20], u_assigned=[0.3, 0.3], results=[10.5, 19], relative=False)
        >>> budget = Budget("y = x", [Input("x", 15, u=0.4)], [Result("y", verification=rounds)])
        >>> scores = evaluate(budget).results["y"].verification
        >>> [round(zeta, 2) for zeta in scores.zeta], scores.consistent
        ([1.0, -2.0], True)
    """

    assigned: Sequence[Cell] = ()
    u_assigned: Sequence[Cell] = ()
    results: Sequence[Cell] = ()
    relative: bool = True

    def __post_init__(self) -> None:
        flag("relative", self.relative)
        for key in COLUMNS:
            object.__setattr__(self, key, series(key, getattr(self, key)))


def columns_of(verification: Verification) -> list[Sequence[Cell]]:
    """Return the three lists, in the order of `COLUMNS`."""
    return [getattr(verification, key) for key in COLUMNS]


def rounds_in_unit(verification: Verification, unit: str) -> Verification:
    """Return the rounds with each figure that was typed with a unit converted to `unit`."""
    return replace(
        verification,
        assigned=[in_unit(cell, unit) for cell in verification.assigned],
        u_assigned=[in_unit(cell, unit, spread=True) for cell in verification.u_assigned],
        results=[in_unit(cell, unit) for cell in verification.results],
    )
