"""The effect of a factor, such as a time or a temperature, from a ruggedness test."""

import math

from ...basics.language import N_, _
from ...basics.numerals import show
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, Field, Rule
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..shapes import RECTANGLE

_NOT_ZERO = Rule(lambda x: x != 0, N_("It cannot be zero."), "{0}<>0")


class Effect(Kind):
    """The change for one unit of a factor, times the limits to which it is held: rectangular (QUAM 7.12.3)."""

    key = "effect"
    sign = "±"
    title = N_("Effect of a factor")
    menu_label = N_("The effect of a factor, from a ruggedness test")
    distribution_label = N_("rectangular, ÷ √3")
    menu_group = MenuGroup.DATA
    menu_order = 4
    specific_fields = (
        Field("change", N_("Change seen in this input"), measures="spread"),
        Field("step", N_("Step in the factor"), rule=_NOT_ZERO),
        Field("half_width", N_("The factor is held to ±"), rule=NOT_NEGATIVE),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the change over the factor's half-width by √3."""
        slope = context.number("change") / context.number("step")
        width = abs(slope) * context.number("half_width")
        words = _("This input changes by {slope} for each unit of the factor.").format(slope=show(slope, 3))
        return Estimate(width / math.sqrt(3), shape=RECTANGLE, stated=width, divisor=math.sqrt(3), verdict=words)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("The input changed by Δx for a step Δf in the factor, which is held to ± a.")
        return Derivation("|Δx/Δf| × a/√3", "QUAM 7.12.3", legend)

    def formulas(self, cells: Cells) -> Formulas:
        """Write the change for one unit of the factor, and return the half-width over √3."""
        slope = cells.derive(_("Change for each unit of the factor"), f"{cells['change']}/{cells['step']}")
        return Formulas("", stated=f"ABS({slope})*{cells['half_width']}", divisor="SQRT(3)")
