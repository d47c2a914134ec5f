"""A volume that is measured away from the temperature at which its glassware was calibrated."""

import math

import numpy as np

from ...basics.language import N_, _
from ...basics.numerals import exact, show
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, Field, Rule
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..shapes import RECTANGLE

LIQUIDS = {
    "water": (N_("Water"), 2.1e-4),
    "acetone": (N_("Acetone"), 1.4e-3),
    "acetonitrile": (N_("Acetonitrile"), 1.4e-3),
    "dichloromethane": (N_("Dichloromethane"), 1.4e-3),
    "ethanol": (N_("Ethanol"), 1.1e-3),
    "ethyl_acetate": (N_("Ethyl acetate"), 1.4e-3),
    "hexane": (N_("Hexane"), 1.4e-3),
    "methanol": (N_("Methanol"), 1.2e-3),
    "toluene": (N_("Toluene"), 1.1e-3),
}
"""Cubic expansion per °C near 20 °C. Saved budgets name the liquid only, so these figures are part of the format."""

_COEFFICIENT = Rule(
    lambda x: 0 < x < 0.01, N_("It must lie between 0 and 0.01, and is {value}; water has 2.1e-4."), "{0}>0,{0}<0.01"
)


class Temperature(Kind):
    """The expansion of a liquid: ± V × ΔT × γ, rectangular (QUAM example A1).

    The glass expands far less than the liquid, and is left out.
    """

    key = "temperature"
    sign = "±"
    title = N_("Temperature")
    menu_label = N_("The room's temperature, for a volume")
    distribution_label = N_("± °C: rectangular, ÷ √3")
    menu_group = MenuGroup.STATED
    menu_order = 5
    specific_fields = (
        Field("degrees", N_("Temperature, ± °C"), rule=NOT_NEGATIVE, suffix=r"[°º]\s*C?|[CK℃]"),
        Field(
            "liquid",
            N_("Liquid"),
            "choice",
            default="water",
            choices=(*((key, name) for key, (name, _gamma) in LIQUIDS.items()), ("other", N_("Another liquid"))),
        ),
        Field("expansion", N_("Expansion per °C"), rule=_COEFFICIENT, only_with=("liquid", "other")),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the change of volume by √3."""
        degrees = context.number("degrees")
        if context.wants("expansion"):
            gamma = context.number("expansion")
        else:
            _name, gamma = LIQUIDS[context.text("liquid")]
        width = np.abs(context.value) * degrees * gamma
        words = _("The liquid expands by {share} % per °C.").format(share=show(100 * gamma, 4))
        return Estimate(width / math.sqrt(3), shape=RECTANGLE, stated=width, divisor=math.sqrt(3), verdict=words)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("V is the volume, ± ΔT the range of temperature, and γ the liquid's expansion per °C.")
        steps: tuple[str, ...] = ()
        if liquid := LIQUIDS.get(context.text("liquid")):
            steps = (f"γ = {liquid[1]:.5f}",)
        return Derivation("|V| × ΔT × γ/√3", "QUAM A1.4; GUM 4.3.7", legend, steps)

    def formulas(self, cells: Cells) -> Formulas:
        """Write the expansion of the chosen liquid, and return the change of volume over √3."""
        if cells.context.has("expansion"):
            cells.require(cells.chose("liquid", "other"))
            gamma = cells["expansion"]
        else:
            cells.require(f"NOT({cells.chose('liquid', 'other')})")
            terms = (f"{cells.chose('liquid', key)}*{exact(value).upper()}" for key, (_name, value) in LIQUIDS.items())
            gamma = cells.derive(_("Expansion of this liquid per °C"), "+".join(terms))
        return Formulas("", stated=f"ABS({cells.value})*{cells['degrees']}*{gamma}", divisor="SQRT(3)")
