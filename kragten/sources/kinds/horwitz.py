"""The reproducibility that collaborative trials lead one to expect at a mass fraction."""

import re

import numpy as np

from ...basics.float_noise import without_noise
from ...basics.language import N_, _
from ...basics.numerals import exact, percent
from ...basics.problems import FieldError
from ...basics.units import parse_unit
from ..derivation import Derivation
from ..fields import Field, Rule
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext

_PARTS = {"ppm": 1e-6, "ppb": 1e-9, "‰": 1e-3}
_PERCENT_BY_MASS = re.compile(r"%|%\(?([wmp])/\1\)?|wt\.?%", re.IGNORECASE)
_MASS_OVER = re.compile(r"[mµμunpk]?g\b")


def mass_fraction_of(unit: str) -> float | None:
    """Return the mass fraction that one unit stands for. It is None for mg/L, which needs a density, and for mL/L."""
    if _PERCENT_BY_MASS.fullmatch(unit.replace(" ", "")):
        return 0.01
    if _MASS_OVER.match(unit):
        parsed = parse_unit(unit)
        if parsed and not parsed.dimension:
            return without_noise(parsed.size, 12)
    return _PARTS.get(unit.lower())


class Horwitz(Kind):
    """The Horwitz function, in Thompson's form (Analyst 125, 385)."""

    key = "horwitz"
    title = N_("Horwitz function")
    menu_label = N_("No data yet: the reproducibility expected at this level")
    distribution_label = N_("Horwitz–Thompson")
    menu_group = MenuGroup.PRECISION
    menu_order = 5
    specific_fields = (
        Field(
            "mass_fraction",
            N_("Mass fraction of one unit"),
            rule=Rule(lambda x: 0 < x <= 1, N_("It must be above 0 and at most 1, and is {value}."), "{0}>0,{0}<=1"),
            optional=True,
            fraction=True,
        ),
    )

    def _per_unit(self, context: SourceContext) -> float:
        """Return the mass fraction of one unit of the input, as stated or as its unit says."""
        if context.has("mass_fraction"):
            return context.number("mass_fraction")
        if fraction := mass_fraction_of(context.unit):
            return fraction
        message = _("Give the input a unit such as mg/kg, or say what one unit is: 1e-6 for mg/L in water.")
        raise FieldError("mass_fraction", message)

    def estimate(self, context: SourceContext) -> Estimate:
        """Return the reproducibility that is expected at the input's value."""
        per_unit = self._per_unit(context)
        c = np.abs(context.value) * per_unit
        if np.ndim(c) == 0 and c > 1:
            raise FieldError("mass_fraction", _("The value is a mass fraction above 1; check its unit."))
        s = np.select([c < 1.2e-7, c <= 0.138, c <= 1], [0.22 * c, 0.02 * c**0.8495, 0.01 * np.sqrt(c)], np.nan)[()]
        words = ""
        if np.ndim(c) == 0 and c:
            words = _("The expected reproducibility is {size}.").format(size=percent(float(s / c)))
        return Estimate(s / per_unit, verdict=words)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("x is the input's value, and f the mass fraction that one unit of it stands for.")
        steps = (
            "c = |x| × f",
            "σ = 0.22 c  (c < 1.2 × 10⁻⁷)",
            "σ = 0.02 c^0.8495  (1.2 × 10⁻⁷ ≤ c ≤ 0.138)",
            "σ = 0.01 √c  (c > 0.138)",
        )
        return Derivation("σ/f", "Thompson, Analyst 125, 385", legend, steps)

    def formulas(self, cells: Cells) -> Formulas:
        """Write the mass fraction, and return the function's three pieces."""
        if cells.context.has("mass_fraction"):
            per_unit = cells["mass_fraction"]
        else:
            per_unit = cells.derive(_("One unit, as a mass fraction"), exact(self._per_unit(cells.context)).upper())
            cells.hold(f'EXACT({cells.unit},"{cells.context.unit}")')
        c = cells.derive(_("Mass fraction"), f"ABS({cells.value})*{per_unit}")
        cells.require(f"{c}<=1")
        return Formulas(f"IF({c}<1.2E-7,0.22*{c},IF({c}<=0.138,0.02*{c}^0.8495,0.01*SQRT({c})))/{per_unit}")
