"""Uncertainty that depends on the level of the analyte (QUAM E.5)."""

import math
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ...basics.arrays import Real, ratio
from ...basics.language import N_, _
from ...basics.numerals import show
from ...basics.problems import FieldError
from ...basics.row_warnings import RowWarning
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, Field, Value
from ..kind import Advice, Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext

_MISFIT = 2
"""The factor by which a fit may miss a measured u without a warning."""


def _is_linear(context: SourceContext) -> bool:
    return context.text("form") == "linear"


def _has_two_ranges(context: SourceContext) -> bool:
    return context.text("form") == "two_range"


def _is_fitted(context: SourceContext) -> bool:
    """Return whether s0 and s1 come from a fit. Those of two ranges are always stated."""
    if not _has_two_ranges(context):
        return context.either(("levels", "uncertainties"), ("s0", "s1")) == "levels"
    if context.has("levels") or context.has("uncertainties"):
        raise FieldError("form", _("Two ranges are not fitted. Clear the levels and their u, and state s0 and s1."))
    return False


def u_at_level(context: SourceContext, s0: float, s1: float, level: Real) -> Real:
    """Return u at a level, from its constant part s0 and its proportional part s1."""
    if _is_linear(context):
        return s0 + s1 * np.abs(level)
    if _has_two_ranges(context):
        return np.maximum(s0, s1 * np.abs(level))
    return np.hypot(s0, s1 * level)


def _describe_parts(context: SourceContext, s0: float, s1: float) -> str:
    """Return in words how u changes with the level."""
    if not s1:
        return _("u is constant.")
    if not s0:
        return _("u is proportional to the level.")
    words = _("u is nearly constant below a level of {level}, and nearly proportional above it.")
    if _has_two_ranges(context):
        words = _("u is constant below a level of {level}, and proportional above it.")
    return words.format(level=show(s0 / s1, 3))


def _fit(context: SourceContext) -> tuple[float, float]:
    """Return s0 and s1, by regressing u² on x², or for the linear form u on |x| (QUAM E.5.5).

    In a weighted fit each residual is divided by its own u², or u, so that low levels count as much as high ones.
    """
    power = 1 if _is_linear(context) else 2
    x2, u2 = np.abs(context.paired("levels", "uncertainties", 2)) ** power
    if x2.min() == x2.max():
        raise FieldError("levels", _("At least two different levels are needed."))
    weights = np.ones_like(u2)
    noise = 1e-12 * u2.max()
    if context.flag("weighted"):
        if not u2.all():
            raise FieldError("uncertainties", _("A weighted fit needs every u to be above zero."))
        weights = (u2.min() / u2) ** 2
        noise = 1e-12 * u2.min()
    mean_x2 = np.average(x2, weights=weights)
    mean_u2 = np.average(u2, weights=weights)
    spread = x2 - mean_x2
    slope = float((weights * spread) @ (u2 - mean_u2) / ((weights * spread) @ spread))
    intercept = float(mean_u2 - slope * mean_x2)
    if intercept < -noise:
        raise FieldError("levels", _("The fit gives a negative s0. Add levels near zero, or state s0 and s1."))
    if slope * x2.max() < -noise:
        raise FieldError("levels", _("The fit gives a negative s1: u does not grow with the level. Use a constant u."))
    intercept = max(intercept, 0.0)
    slope = max(slope, 0.0)
    if power == 1:
        return intercept, slope
    return math.sqrt(intercept), math.sqrt(slope)


def _write_fit(cells: Cells, linear: str) -> tuple[str, str]:
    """Write the regression of `_fit`, and return the cells of s0 and s1."""
    levels = cells.complete("levels")
    widths = cells.complete("uncertainties")
    power = cells.derive(_("Power p"), f"IF({linear},1,2)")
    x = f"ABS({levels})^{power}"
    u = f"{widths}^{power}"
    if cells.context.has("weighted"):
        weighted = cells["weighted"]
        weights = cells.per_row("uncertainties", _("Weight"), lambda row: f"IF({weighted},1/({row[0]}^{power})^2,1)")
        x2 = cells.derive(_("Mean of xᵖ"), f"SUMPRODUCT({weights}*{x})/SUM({weights})")
        u2 = cells.derive(_("Mean of uᵖ"), f"SUMPRODUCT({weights}*{u})/SUM({weights})")
        quotient = f"SUMPRODUCT({weights}*({x}-{x2})*({u}-{u2}))/SUMPRODUCT({weights}*({x}-{x2})^2)"
    else:
        x2 = cells.derive(_("Mean of xᵖ"), f"SUMPRODUCT({x})/COUNT({levels})")
        u2 = cells.derive(_("Mean of uᵖ"), f"SUMPRODUCT({u})/COUNT({widths})")
        spread = f"ISNUMBER({levels})*({x}-{x2})"
        quotient = f"SUMPRODUCT({spread}*({u}-{u2}))/SUMPRODUCT(({spread})^2)"
    slope = cells.derive("s1ᵖ", quotient)
    # Rounded far below what matters, so that an exact zero is not taken for a negative number.
    s0 = cells.derive("s0", f"SQRT(IF(ABS({u2}-{slope}*{x2})<=1E-12*{u2},0,{u2}-{slope}*{x2}))^(2/{power})")
    s1 = cells.derive("s1", f"SQRT(IF(ABS({slope}*{x2})<=1E-12*{u2},0,{slope}))^(2/{power})")
    return s0, s1


def _describe_misfit(context: SourceContext) -> str:
    """Return in words where the fit is furthest from a measured u, or an empty text if it is near them all."""
    levels, measured = np.array(context.paired("levels", "uncertainties", 2))
    fitted = np.asarray(u_at_level(context, *_fit(context), levels))
    # A fit through a u of zero keeps the root of its rounding errors.
    floor = 1e-6 * measured.max() * (measured == 0)
    factors = ratio(np.maximum(fitted, measured), np.maximum(np.minimum(fitted, measured), floor), np.inf)
    worst = int(np.argmax(factors))
    if not measured.any() or np.asarray(factors)[worst] <= _MISFIT:
        return ""
    message = _("At a level of {level} the fit gives u = {fitted}, but {measured} was measured.")
    return message.format(level=show(levels[worst]), fitted=show(fitted[worst], 3), measured=show(measured[worst]))


def _find_better_fit(context: SourceContext) -> dict[str, Mapping[str, object]]:
    """Return the label and the fields of the first other fit that is near every measured u, if there is one."""
    fits: dict[str, dict[str, Value]] = {
        _("Weight the fit"): {"weighted": True},
        _("Add the parts linearly"): {"weighted": True, "form": "linear"},
        _("Add the parts as squares"): {"weighted": True, "form": "quadrature"},
        _("Fit without weights"): {"weighted": False},
    }
    for label, fields in fits.items():
        with suppress(FieldError):
            if not _describe_misfit(replace(context, fields={**context.fields, **fields})):
                return {label: fields}
    return {}


class Level(Kind):
    """A u with a constant part and a proportional part, which are stated or fitted to several levels."""

    key = "level"
    title = N_("Level-dependent")
    menu_label = N_("Uncertainties at several levels")
    distribution_label = N_("constant and proportional parts")
    menu_group = MenuGroup.PRECISION
    menu_order = 4
    chart = "level"
    starting_fields: ClassVar[Mapping[str, object]] = {"weighted": True}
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
            choices=(
                ("quadrature", N_("as squares")),
                ("linear", N_("linearly")),
                ("two_range", N_("not at all: the larger counts")),
            ),
            needs_formulas=("two_range",),
        ),
        Field("weighted", N_("Weighted fit: low levels count as much"), "flag"),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Return u at the input's value."""
        if _is_fitted(context):
            s0, s1 = _fit(context)
        else:
            s0 = context.number("s0")
            s1 = context.number("s1")
        u = u_at_level(context, s0, s1, context.value)
        return Estimate(u, statistics={"s0": s0, "s1": s1}, verdict=_describe_parts(context, s0, s1))

    def advise(self, context: SourceContext) -> Advice | None:
        """Warn of a fit that is far from a u that it was fitted to, and offer a fit that is not."""
        if not _is_fitted(context):
            return None
        misfit = _describe_misfit(context)
        if not misfit:
            return None
        return Advice(RowWarning("lack-of-fit", misfit), _find_better_fit(context))

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("x is the input's value, s₀ the constant part and s₁ the proportional part.")
        if _has_two_ranges(context):
            return Derivation("max(s₀; s₁ × |x|)", "QUAM E.5.4.1, E.5.4.2", legend)
        if _is_linear(context):
            result = Derivation("(s₀ + s₁ × |x|)", "QUAM E.5.2", legend)
            fit = _("s₀ and s₁ are the intercept and the slope of u against |x|, by least squares.")
            weight = "w_i = 1/u_i²"
        else:
            result = Derivation("√(s₀² + (s₁ × x)²)", "QUAM E.5.2", legend)
            fit = _("s₀² and s₁² are the intercept and the slope of u² against x², by least squares (QUAM E.5.5).")
            weight = "w_i = 1/u_i⁴"
        if not _is_fitted(context):
            return result
        result = result.with_note(fit)
        if context.flag("weighted"):
            return replace(result, steps=(weight,)).with_note(_("Level i has the weight w_i."))
        return result

    def formulas(self, cells: Cells) -> Formulas:
        """Write the regression, if there is one, and return u at the input's value."""
        if _has_two_ranges(cells.context):
            return Formulas(f"MAX({cells['s0']},{cells['s1']}*ABS({cells.value}))")
        linear = cells.chose("form", "linear")
        if _is_fitted(cells.context):
            s0, s1 = _write_fit(cells, linear)
        else:
            s0 = cells["s0"]
            s1 = cells["s1"]
        return Formulas(f"IF({linear},{s0}+{s1}*ABS({cells.value}),SQRT({s0}^2+({s1}*{cells.value})^2))")
