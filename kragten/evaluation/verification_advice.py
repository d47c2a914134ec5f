"""The warnings of a result whose u is set against proficiency rounds."""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..basics.language import N_, _
from ..basics.numerals import show
from ..basics.problems import Remedy
from ..basics.quantiles import chi_squared_critical
from ..basics.row_warnings import Pick, RowWarning
from ..budget import Verification, edits
from ..budget.factors import Factor, add_factor
from ..reporting.zeta_scores import UNSCORED, Rounds
from .figures import Figures

_MISSING = N_("Unexplained error in proficiency rounds")


def verification_warnings(figures: Figures) -> Iterator[RowWarning]:
    """Warn where the rounds are further off than u allows, and where they cannot be scored."""
    verification = figures.result.verification
    if not verification:
        return
    rounds = Rounds(verification)
    chi_squared = rounds.sum_squares(figures.value, figures.u)
    critical = chi_squared_critical(rounds.count)

    def text(pick: Pick) -> str:
        return _(
            "U looks too small: the results on samples of known value are further off than u allows (Σζ² = {sum}, "
            "and its 95 % limit is {limit}). Look for a mistake in a round, or for a source that the budget lacks."
        ).format(sum=show(pick(chi_squared), 3), limit=show(critical, 3))

    yield RowWarning("understated", text, chi_squared > critical, remedies=partial(_offer_missing_u, figures, rounds))
    is_unscored = np.isnan(chi_squared) & np.isfinite(figures.u)
    message = _("U cannot be checked against the proficiency rounds.") + " " + _(UNSCORED)
    yield RowWarning("unverified", message, is_unscored, remedies=partial(_offer_unscaled_u, figures, verification))


def _offer_missing_u(figures: Figures, rounds: Rounds) -> Iterator[Remedy]:
    """Offer a new input that carries the error which the budget does not explain."""
    result = figures.result
    value = float(figures.value)
    missing = rounds.find_missing_u(value, float(figures.u))
    if missing is None:
        return
    if rounds.is_relative:
        u = float(f"{missing / abs(value):.2g}")
        size = f"{show(100 * u, 2)} %"
        factor = Factor(_MISSING, "standard", "f_PT", _MISSING, fields={"u": u, "dof": rounds.count})
    else:
        u = float(f"{missing:.2g}")
        size = f"{show(u)} {result.unit}".strip()
        factor = Factor(_MISSING, "standard", "e_PT", _MISSING, "-", 0.0, {"u": u, "dof": rounds.count})
    yield Remedy(
        _("Add the missing u of {size}").format(size=size), partial(add_factor, result=result.name, factor=factor)
    )


def _offer_unscaled_u(figures: Figures, verification: Verification) -> Iterator[Remedy]:
    if verification.relative and figures.u > 0:
        unscaled = replace(verification, relative=False)
        change = partial(edits.with_result, name=figures.result.name, verification=unscaled)
        yield Remedy(_("Use the same u at every level"), change)
