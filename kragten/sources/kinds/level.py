"""Uncertainty that depends on the level of the analyte (QUAM E.5)."""

import math

import numpy as np

from ...basics.arrays import Real
from ...basics.language import N_, _
from ...basics.numerals import show
from ...basics.problems import FieldError
from ..fields import NOT_NEGATIVE, Field
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext


def _is_linear(context: SourceContext) -> bool:
    return context.text("form") == "linear"


def u_at_level(context: SourceContext, s0: float, s1: float, level: Real) -> Real:
    """Return u at a level, from its constant part s0 and its proportional part s1."""
    if _is_linear(context):
        return s0 + s1 * np.abs(level)
    return np.hypot(s0, s1 * level)


def _describe_parts(s0: float, s1: float) -> str:
    """Return in words how u changes with the level."""
    if not s1:
        return _("u is constant.")
    if not s0:
        return _("u is proportional to the level.")
    words = _("u is nearly constant below a level of {level}, and nearly proportional above it.")
    return words.format(level=show(s0 / s1, 3))


class Level(Kind):
    """A u with a constant part and a proportional part, which are stated or fitted to several levels."""

    key = "level"
    title = N_("Level-dependent")
    menu_label = N_("Uncertainties at several levels")
    distribution_label = N_("constant and proportional parts")
    menu_group = MenuGroup.PRECISION
    menu_order = 4
    chart = "level"
    specific_fields = (
        Field("levels", N_("Levels"), "series", measures="value"),
        Field("uncertainties", N_("Standard uncertainties"), "series", NOT_NEGATIVE, measures="spread"),
        Field("s0", N_("Constant part s0"), rule=NOT_NEGATIVE, optional=True, measures="spread"),
        Field("s1", N_("Proportional part s1"), rule=NOT_NEGATIVE, optional=True, fraction=True),
        Field(
            "form",
            N_("The parts add"),
            "choice",
            default="quadrature",
            choices=(("quadrature", N_("as squares")), ("linear", N_("linearly"))),
        ),
    )

    def _is_fitted(self, context: SourceContext) -> bool:
        return context.either(("levels", "uncertainties"), ("s0", "s1")) == "levels"

    def _fit(self, context: SourceContext) -> tuple[float, float]:
        """Return s0 and s1, by regressing u² on x², or for the linear form u on |x| (QUAM E.5.5)."""
        power = 1 if _is_linear(context) else 2
        x2, u2 = np.abs(context.paired("levels", "uncertainties", 2)) ** power
        spread = x2 - x2.mean()
        if x2.min() == x2.max():
            raise FieldError("levels", _("At least two different levels are needed."))
        slope = float(spread @ (u2 - u2.mean()) / (spread @ spread))
        intercept = float(u2.mean() - slope * x2.mean())
        noise = 1e-12 * u2.max()
        if intercept < -noise:
            raise FieldError("levels", _("The fit gives a negative s0. Add levels near zero, or state s0 and s1."))
        if slope * x2.max() < -noise:
            raise FieldError(
                "levels", _("The fit gives a negative s1: u does not grow with the level. Use a constant u.")
            )
        intercept = max(intercept, 0.0)
        slope = max(slope, 0.0)
        if power == 1:
            return intercept, slope
        return math.sqrt(intercept), math.sqrt(slope)

    def estimate(self, context: SourceContext) -> Estimate:
        """Return u at the input's value."""
        if self._is_fitted(context):
            s0, s1 = self._fit(context)
        else:
            s0 = context.number("s0")
            s1 = context.number("s1")
        u = u_at_level(context, s0, s1, context.value)
        return Estimate(u, statistics={"s0": s0, "s1": s1}, verdict=_describe_parts(s0, s1))

    def formulas(self, cells: Cells) -> Formulas:
        """Write the regression, if there is one, and return u at the input's value."""
        linear = cells.chose("form", "linear")
        if self._is_fitted(cells.context):
            levels = cells.complete("levels")
            widths = cells.complete("uncertainties")
            power = cells.derive(_("Power p"), f"IF({linear},1,2)")
            x = f"ABS({levels})^{power}"
            u = f"{widths}^{power}"
            x2 = cells.derive(_("Mean of xᵖ"), f"SUMPRODUCT({x})/COUNT({levels})")
            u2 = cells.derive(_("Mean of uᵖ"), f"SUMPRODUCT({u})/COUNT({widths})")
            spread = f"ISNUMBER({levels})*({x}-{x2})"
            slope = cells.derive("s1ᵖ", f"SUMPRODUCT({spread}*({u}-{u2}))/SUMPRODUCT(({spread})^2)")
            # Rounded far below what matters, so that an exact zero is not taken for a negative number.
            s0 = cells.derive("s0", f"SQRT(IF(ABS({u2}-{slope}*{x2})<=1E-12*{u2},0,{u2}-{slope}*{x2}))^(2/{power})")
            s1 = cells.derive("s1", f"SQRT(IF(ABS({slope}*{x2})<=1E-12*{u2},0,{slope}))^(2/{power})")
        else:
            s0 = cells["s0"]
            s1 = cells["s1"]
        return Formulas(f"IF({linear},{s0}+{s1}*ABS({cells.value}),SQRT({s0}^2+({s1}*{cells.value})^2))")
