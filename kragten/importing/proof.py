"""The one proof that closes every import: evaluate the budget that will be saved, and compare it with the sheet."""

import re
from collections.abc import Iterable
from dataclasses import dataclass, replace
from decimal import Decimal

from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import WarningMessage
from ..budget import Budget
from ..evaluation.examine import examine, finished

READ_AS = "read-as"
"""The code of the message that says how a sheet was read. It is no warning."""
AGREES = "u-agrees"
DIFFERS = "u-differs"
UNPROVED = "unproved"
_FLOAT_NOISE = 1e-8
_MOST_ROUNDED_UP = 0.25
"""A figure of one digit that is larger by more than this share would match by chance, as 3 would match 2.1."""


def last_digit(number: float, text: str = "") -> float:
    """Return one in the last digit of a typed number. `text` keeps the closing zeros that the number loses."""
    step = 10.0 ** min(int(Decimal(f"{number:.12g}").as_tuple().exponent), 0)
    if written := re.match(r"\D*\d*[.,](\d+)(?![\d.,eE])", text):
        step = min(step, 10.0 ** -len(written[1]))
    return min(step, abs(number) / 2)


def is_rounding_of(shown: float, step: float, number: float, slack: float = 0.0) -> bool:
    """Tell whether `shown` is `number` rounded to `step`, to the nearest or upwards. Signs are not compared."""
    room = (slack + _FLOAT_NOISE) * abs(number)
    gap = abs(shown) - abs(number)
    upwards = min(0.999 * step, max(0.5 * step, _MOST_ROUNDED_UP * abs(number)))
    return -0.5 * step - room <= gap <= upwards + room


@dataclass(frozen=True)
class SheetTotal:
    """The combined or expanded uncertainty that a sheet states."""

    cell: str
    number: float
    step: float = 0.0
    """One in its last digit if it was typed or rounded, and 0 if it was computed."""
    k: float = 1.0
    """Its coverage factor, if it is expanded."""
    relative: bool = False
    """Whether it is a share of the result's value."""
    scale: float = 1.0
    """From our figure to the sheet's: 100 for a number of per cent, or a change of unit."""
    slack: float = 0.0
    """The further share by which it may stray, since the sheet worked it out from rounded figures."""


@dataclass(frozen=True)
class Proof:
    """The sheet's total beside the same figure from the budget."""

    total: SheetTotal
    ours: float

    @property
    def agrees(self) -> bool:
        """Whether the two are the same, within the sheet's rounding."""
        return is_rounding_of(self.total.number, self.total.step, self.ours, self.total.slack)

    def to_warning(self, causes: Iterable[str] = ()) -> WarningMessage:
        """Say that they agree, or that they differ and why."""
        theirs = abs(self.total.number)
        digits = next((n for n in range(5, 12) if self.agrees or show(self.ours, n) != show(theirs, n)), 12)
        words = {"cell": self.total.cell, "theirs": show(theirs, digits), "ours": show(self.ours, digits)}
        if self.agrees:
            message = _("The sheet's total in {cell} is {theirs}, and Kragten's is {ours}: they agree.")
            return WarningMessage(AGREES, message.format(**words))
        message = _("The sheet's total in {cell} is {theirs}, but Kragten's is {ours}.")
        return WarningMessage(DIFFERS, " ".join([message.format(**words), *causes]))


def prove(budget: Budget, total: SheetTotal, result: str | None = None) -> Proof:
    """Evaluate the budget and set it beside the sheet's total. `result` is the last one unless it is named."""
    evaluation = finished(examine(replace(budget, monte_carlo=None), check_units=False))
    outcome = evaluation.results[result or [*evaluation.results][-1]]
    ours = float(outcome.u) * total.k * total.scale
    if total.relative:
        ours = ours / abs(outcome.value) if outcome.value else float("nan")
    return Proof(total, ours)
