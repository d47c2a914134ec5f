"""How far an s of few values may be from the true one (Codex, section 8)."""

import math

from ..basics.language import _
from ..basics.numerals import local
from ..basics.quantiles import spread_of_s
from ..budget import Source
from ..sources import KINDS
from ..sources.kind import Estimate
from .text_tables import show_dof


def describe_doubt_of_s(source: Source, estimate: Estimate) -> str:
    """Return the sentence for a source whose degrees of freedom follow from its data, and otherwise nothing."""
    is_stated = "dof" in source.fields or "reliability" in source.fields
    if is_stated or not math.isfinite(estimate.dof) or estimate.dof < 1 or not estimate.u:
        return ""
    lowest, highest = (local(f"{limit:.2f}") for limit in spread_of_s(estimate.dof))
    kind = KINDS[source.kind]
    if kind.is_plain_u or estimate.statistics.get("count") == estimate.dof + 1:
        message = _("An s of {count} values may be {lowest} to {highest} times the true one (95 %).")
        return message.format(count=round(estimate.dof + 1), lowest=lowest, highest=highest)
    message = _("An s with {dof} degrees of freedom may be {lowest} to {highest} times the true one (95 %).")
    return message.format(dof=show_dof(estimate.dof), lowest=lowest, highest=highest)
