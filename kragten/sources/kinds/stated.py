"""Uncertainties that someone else has stated: certificates, tolerances, displays (GUM 4.3)."""

import math
from collections.abc import Mapping
from dataclasses import replace
from typing import ClassVar

import numpy as np

from ...basics.arrays import Flags, Real
from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.quantiles import two_sided
from ..derivation import Derivation
from ..fields import COUNT, POSITIVE, PROBABILITY, Field, Rule, Value
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..shapes import ARCSINE, NORMAL, RECTANGLE, TRIANGLE, Shape, Trapezoid
from ..statistics import offsets
from ..widths import covered_width

HALF_WIDTH = Field("half_width", N_("Half-width, ±"), "width")


def _divided(stated: Real, divisor: float, dof: float = math.inf, shape: Shape = NORMAL) -> Estimate:
    """Return the estimate of a stated figure over its divisor."""
    return Estimate(stated / divisor, dof, shape, stated=stated, divisor=divisor)


class Standard(Kind):
    """A standard uncertainty, or the s of n readings whose mean is used (GUM 4.2.3)."""

    key = "standard"
    sign = ""
    title = N_("Standard uncertainty")
    menu_label = N_("A standard uncertainty, or the s of the readings that you average")
    distribution_label = N_("normal, ÷ 1 or ÷ √n")
    menu_group = MenuGroup.STATED
    menu_order = 4
    states_width = True
    has_free_distribution = True
    is_plain_u = True
    specific_fields = (
        Field("u", N_("u or s"), "width"),
        Field("n", N_("Readings that gave this s"), rule=COUNT, default=1.0, optional=True),
    )

    def usual_evaluation(self, fields: Mapping[str, Value]) -> str:
        """Return "A" for the s of several readings, and "B" for a figure that is only stated."""
        return "B" if fields.get("n", 1) == 1 else "A"

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the stated figure by √n."""
        n = context.number("n")
        return _divided(context.width("u"), math.sqrt(n), n - 1 or math.inf)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        if not context.has("n"):
            return Derivation("s", "GUM 4.3.1; QUAM 8.1.3", _("s is the standard uncertainty, as stated."))
        legend = _("s is the standard deviation of the n readings that are averaged.")
        dof = "" if context.fields["n"] == 1 else "n − 1"
        return Derivation("s/√n", "GUM 4.2.3", legend, dof=dof)

    def formulas(self, cells: Cells) -> Formulas:
        """Return the stated figure over √n, with n − 1 degrees of freedom."""
        if not cells.context.has("n"):
            return Formulas("", stated=cells["u"], divisor="1")
        return Formulas("", f'IF({cells["n"]}>1,{cells["n"]}-1,"∞")', stated=cells["u"], divisor=f"SQRT({cells['n']})")


class Precision(Kind):
    """An s from earlier work. It keeps its degrees of freedom, however few replicates use it (GUM 4.2.4, ISO 21748)."""

    key = "precision"
    is_statistical = True
    title = N_("Known precision")
    menu_label = N_("An s known from earlier work: validation or a control chart")
    distribution_label = N_("normal, ÷ √n")
    menu_group = MenuGroup.PRECISION
    menu_order = 1
    states_width = True
    specific_fields = (
        Field("s", N_("Known s of a single result"), "width"),
        Field("replicates", N_("Replicates in a routine result"), rule=COUNT, default=1.0),
        Field("s_within", N_("Its repeatability part"), "width", optional=True),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide s by the root of the replicates. If its repeatability part is known, divide only that."""
        s = context.width("s")
        replicates = context.number("replicates")
        if not context.has("s_within"):
            return _divided(s, math.sqrt(replicates))
        within = context.width("s_within")
        possible = within <= s * (1 + 1e-12)
        if np.ndim(possible) == 0 and not possible:
            raise FieldError("s_within", _("The repeatability is a part of s, so it cannot be larger."))
        u = np.sqrt(s * s - within * within * (1 - 1 / replicates))
        return Estimate(np.where(possible, u, np.nan)[()], stated=s)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("s is the known standard deviation of a single result.")
        result = Derivation("s/√m", "GUM 4.2.4", legend)
        if context.has("s_within"):
            result = Derivation("√(s² − s_r² × (1 − 1/m))", "GUM 4.2.4; ISO 21748", legend)
            result = result.with_note(_("s_r is its repeatability part."))
        return result.with_note(_("A routine result is the mean of m replicates."))

    def formulas(self, cells: Cells) -> Formulas:
        """Return the formula of the s of a routine result."""
        s = cells["s"]
        replicates = cells["replicates"]
        if not cells.context.has("s_within"):
            return Formulas("", stated=s, divisor=f"SQRT({replicates})")
        cells.require(f"{cells['s_within']}<={s}")
        return Formulas(f"SQRT(({s})^2-({cells['s_within']})^2*(1-1/{replicates}))", stated=s)


class Expanded(Kind):
    """An expanded uncertainty with its coverage factor (GUM 4.3.3)."""

    key = "expanded"
    sign = "U ="
    title = N_("Expanded uncertainty")
    menu_label = N_("A certificate with U and its factor k")
    distribution_label = N_("normal, ÷ k")
    menu_group = MenuGroup.STATED
    menu_order = 3
    states_width = True
    has_free_distribution = True
    k_field = "k"
    specific_fields = (
        Field("U", N_("Expanded uncertainty U"), "width"),
        Field("k", N_("Coverage factor k"), rule=POSITIVE),
    )

    def completed(self, changes: Mapping[str, object]) -> dict[str, object]:
        """Split a U that was typed with its k, such as 0.12 (k = 2), into the two fields."""
        text = changes.get("U")
        if isinstance(text, str) and (covered := covered_width(text)):
            width, written = covered
            if written.k:
                return {**changes, "U": width, "k": written.k}
        return dict(changes)

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide U by k."""
        return _divided(context.width("U"), context.number("k"))

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        return Derivation("U/k", "GUM 4.3.3", _("U is the expanded uncertainty, and k its coverage factor."))

    def formulas(self, cells: Cells) -> Formulas:
        """Return U over k."""
        return Formulas("", stated=cells["U"], divisor=cells["k"])


class Interval(Kind):
    """An interval with a level of confidence (GUM 4.3.4)."""

    key = "interval"
    sign = "±"
    title = N_("Confidence interval")
    menu_label = N_("A ± interval with a level of confidence")
    distribution_label = N_("normal, ÷ 1.96 at 95 %")
    menu_group = MenuGroup.OTHER_STATED
    menu_order = 1
    states_width = True
    has_free_distribution = True
    specific_fields = (HALF_WIDTH, Field("p", N_("Level of confidence"), rule=PROBABILITY, fraction=True))

    def completed(self, changes: Mapping[str, object]) -> dict[str, object]:
        """Split a half-width that was typed with its level, such as 0.12 (95 %), into the two fields."""
        text = changes.get("half_width")
        if isinstance(text, str) and (covered := covered_width(text)):
            width, written = covered
            if not written.k:
                return {**changes, "half_width": width, "p": written.level}
        return dict(changes)

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the half-width by the normal quantile, or by Student's t if degrees of freedom are stated."""
        width = context.width("half_width")
        divisor = two_sided(context.number("p"), context.number("dof") if context.has("dof") else math.inf)
        return _divided(width, divisor)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        if context.has("dof"):
            legend = _("a is the half-width, and t is Student's two-sided t at the level of confidence.")
            return Derivation("a/t", "GUM 4.3.4, G.3.2", legend)
        legend = _("a is the half-width, and z the two-sided normal quantile at the level of confidence.")
        return Derivation("a/z", "GUM 4.3.4; QUAM 8.1.3", legend)

    def formulas(self, cells: Cells) -> Formulas:
        """Return the half-width over its quantile."""
        p = cells["p"]
        divisor = f"NORMSINV((1+{p})/2)"
        if cells.context.has("dof"):
            # TINV cuts its degrees of freedom to a whole number; the beta distribution does not.
            v = cells["dof"]
            divisor = f"IF({v}=INT({v}),TINV(1-{p},{v}),SQRT({v}*(1/BETAINV(1-{p},{v}/2,0.5)-1)))"
        return Formulas("", stated=cells["half_width"], divisor=divisor)


class _Limits(Kind):
    """A width over a fixed square root."""

    specific_fields: ClassVar[tuple[Field, ...]] = (HALF_WIDTH,)
    sign = "±"
    states_width = True
    square: ClassVar[int]
    shape: ClassVar[Shape]
    clause: ClassVar[str]

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the width by the root of `square`."""
        return _divided(context.width(self.specific_fields[0].key), math.sqrt(self.square), shape=self.shape)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        return Derivation(f"a/√{self.square}", self.clause, _("a is the half-width."))

    def formulas(self, cells: Cells) -> Formulas:
        """Return the width over the root of `square`."""
        return Formulas("", stated=cells[self.specific_fields[0].key], divisor=f"SQRT({self.square})")


class Rectangular(_Limits):
    """Limits between which every value is as likely as any other (GUM 4.3.7)."""

    key = "rectangular"
    square = 3
    clause = "GUM 4.3.7; QUAM 8.1.4"
    shape = RECTANGLE
    title = N_("Rectangular")
    menu_label = N_("A tolerance, with no confidence level")
    distribution_label = N_("± a: rectangular, ÷ √3")
    menu_group = MenuGroup.STATED
    menu_order = 1
    has_free_distribution = True


class Triangular(_Limits):
    """Limits whose middle is likelier than their ends (GUM 4.3.9)."""

    key = "triangular"
    square = 6
    clause = "GUM 4.3.9; QUAM 8.1.5"
    shape = TRIANGLE
    title = N_("Triangular")
    menu_label = N_("A tolerance whose extremes are unlikely")
    distribution_label = N_("± a: triangular, ÷ √6")
    menu_group = MenuGroup.STATED
    menu_order = 2
    has_free_distribution = True


class UShaped(_Limits):
    """Limits between which a quantity cycles (JCGM 101, 6.4.6)."""

    key = "u_shaped"
    square = 2
    clause = "JCGM 101, 6.4.6"
    shape = ARCSINE
    title = N_("U-shaped")
    menu_label = N_("A quantity that cycles between two limits")
    distribution_label = N_("± a: U-shaped, ÷ √2")
    menu_group = MenuGroup.OTHER_STATED
    menu_order = 4
    has_free_distribution = True


class Resolution(_Limits):
    """The last digit of a display (GUM F.2.2.1)."""

    key = "resolution"
    square = 12
    clause = "GUM F.2.2.1"
    shape = RECTANGLE
    sign = "d ="
    title = N_("Resolution")
    menu_label = N_("The last digit of a display")
    distribution_label = N_("rectangular, ÷ √12")
    menu_group = MenuGroup.OTHER_STATED
    menu_order = 2
    specific_fields = (Field("step", N_("Smallest step"), "width"),)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return the step over √12."""
        return Derivation("d/√12", self.clause, _("d is the smallest step of the display."))


class Bounds(Kind):
    """A lowest and a highest value, which need not lie evenly about the estimate (GUM 4.3.8)."""

    key = "bounds"
    sign = "Δ ="
    title = N_("Bounds")
    menu_label = N_("A lowest and a highest value")
    distribution_label = N_("rectangular, range ÷ √12")
    menu_group = MenuGroup.OTHER_STATED
    menu_order = 3
    gives_value = True
    specific_fields = (
        Field("lower", N_("Lower bound"), measures="value"),
        Field("upper", N_("Upper bound"), measures="value"),
    )

    def value(self, context: SourceContext) -> float:
        """Return the middle of the bounds."""
        return context.number("lower") / 2 + context.number("upper") / 2

    def check_typed_value(self, context: SourceContext, u: Real) -> tuple[str, Flags]:
        """Warn of a typed value that lies outside the bounds."""
        is_below = np.less(context.value, context.number("lower"))
        is_above = np.greater(context.value, context.number("upper"))
        return _("The value {typed} lies outside its bounds, whose middle is {own}."), is_below | is_above

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the range by √12."""
        lower = context.number("lower")
        upper = context.number("upper")
        if upper < lower:
            raise FieldError("upper", _("It cannot be under the lower bound."))
        centred = _divided(float(offsets([lower, upper])[1]), math.sqrt(12), shape=RECTANGLE)
        return replace(centred, offset=self.value(context) - context.value)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        return Derivation("(a₊ − a₋)/√12", "GUM 4.3.8", _("a₊ is the upper bound, and a₋ the lower."))

    def formulas(self, cells: Cells) -> Formulas:
        """Return the range over √12, and the middle as the value."""
        lower = cells["lower"]
        upper = cells["upper"]
        cells.require(f"{lower}<={upper}")
        return Formulas("", value=f"({lower}+{upper})/2", stated=f"({upper}-{lower})", divisor="SQRT(12)")


class Trapezoidal(Kind):
    """Limits with a flat middle and sloping sides (GUM 4.3.9)."""

    key = "trapezoidal"
    sign = "±"
    title = N_("Trapezoidal")
    menu_label = N_("Limits with a flat middle and sloping sides")
    distribution_label = N_("± a: trapezoidal, ÷ √3 to √6")
    menu_group = MenuGroup.OTHER_STATED
    menu_order = 5
    states_width = True
    has_free_distribution = True
    specific_fields = (
        HALF_WIDTH,
        Field(
            "beta",
            N_("Top over base, β"),
            rule=Rule(lambda x: 0 <= x <= 1, N_("It must lie from 0 to 1, and is {value}."), "{0}>=0,{0}<=1"),
        ),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the half-width by √(6 / (1 + β²))."""
        width = context.width("half_width")
        shape = Trapezoid(context.number("beta"))
        return _divided(width, shape.divisor, shape=shape)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("a is the half-width of the base, and β the top over the base.")
        return Derivation("a × √((1 + β²)/6)", "GUM 4.3.9", legend)

    def formulas(self, cells: Cells) -> Formulas:
        """Return the half-width over √(6 / (1 + β²))."""
        return Formulas("", stated=cells["half_width"], divisor=f"SQRT(6/(1+{cells['beta']}^2))")
