"""The uncertainty of a bias: recovery, or a reference method or material."""

import math
from collections.abc import Mapping

import numpy as np

from ...basics.arrays import Flags, Real
from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.row_warnings import RowWarning
from ...basics.units import is_percentage
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, POSITIVE, RELATIVE, SEVERAL, Field, Value
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext, t_test_rows
from ..outliers import grubbs
from ..statistics import mean, satterthwaite, stdev, t_test, verdict
from ..widths import Percentage, shift_point

_LARGEST_FRACTION = 5
"""A mean recovery above this can only be a percentage."""


def warn_of_percentages(is_due: bool) -> tuple[RowWarning, ...]:
    """Return the warning about percentages that were typed without their sign."""
    message = _("These figures look like percentages, but are read as fractions; write 2 % as 0.02.")
    return (RowWarning("percent", message, is_due),)


def _is_in_points(context: SourceContext) -> bool:
    """Return whether a recovery's figures are bare percentages, such as 92, as they may be on an input in %."""
    return is_percentage(context.unit) and context.number("mean") > _LARGEST_FRACTION


def _needs_points(context: SourceContext) -> bool:
    """Return whether a recovery's figures are fractions, and its input is in %."""
    return is_percentage(context.unit) and not _is_in_points(context)


def _typed_full_recovery(context: SourceContext) -> int:
    """Return the mean that would be typed if all were recovered: 100 or 1."""
    return 100 if _is_in_points(context) else 1


def recovered_fraction(context: SourceContext) -> float:
    """Return the mean of a recovery as a fraction, of which 1 is all."""
    return context.number("mean") / _typed_full_recovery(context)


def full_recovery(context: SourceContext) -> Real:
    """Return the value of a recovery's input when all is recovered: 100 in %, unless its value is a fraction."""
    if not is_percentage(context.unit):
        return 1.0
    is_fraction = np.greater(context.value, 0) & np.less_equal(context.value, 10 * context.number("mean"))
    return np.where(is_fraction & _needs_points(context), 1.0, 100.0)[()]


class Recovery(Kind):
    """The mean recovery of spikes or of a reference material (QUAM 7.7.4 and example A4)."""

    key = "recovery"
    is_statistical = True
    title = N_("Recovery")
    menu_label = N_("Recoveries of spikes or a reference material")
    distribution_label = N_("s ÷ √n, t test")
    menu_group = MenuGroup.BIAS
    menu_order = 3
    tests_bias = True
    is_recovery = True
    gives_value = True
    specific_fields = (
        Field("mean", N_("Mean recovery"), rule=POSITIVE, fraction=True),
        Field("s", N_("Standard deviation"), rule=NOT_NEGATIVE, fraction=True),
        Field("n", N_("Number of results"), rule=SEVERAL),
        Field("u_reference", N_("Relative u of the reference"), rule=RELATIVE, default=0.0, fraction=True),
    )

    def value(self, context: SourceContext) -> float:
        """Return the mean recovery, in the input's unit."""
        mean = context.number("mean")
        return shift_point(mean, 2) if _needs_points(context) else mean

    def check_typed_value(self, context: SourceContext, u: Real) -> tuple[str, Flags]:
        """Leave a value that is held at 1 alone: beside it, a recovery of 40 % is a bias and no typing mistake."""
        message, due = super().check_typed_value(context, u)
        return message, due & (np.abs(context.value / full_recovery(context) - 1) > 0.01)

    def fields_from_value(self, value: object, unit: str) -> Mapping[str, object]:
        """Start the mean from the input's value. A value of 1 or 100 % only says that nothing is corrected."""
        is_ratio = not unit or is_percentage(unit)
        if is_ratio and isinstance(value, float) and value > 0 and value not in (1, 100):
            return {"mean": value}
        return {}

    def fitted_to(self, unit: str, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Read an s of 5 % as 5, where it stands beside a mean of 92 on an input in %."""
        mean = fields.get("mean")
        s = fields.get("s")
        if is_percentage(unit) and isinstance(mean, float) and mean > _LARGEST_FRACTION and isinstance(s, Percentage):
            return {"s": shift_point(s, 2)}
        return {}

    def _warnings(self, context: SourceContext) -> tuple[RowWarning, ...]:
        """Warn of figures that mix fractions and percentages."""
        mean = context.number("mean")
        s = context.number("s")
        if mean > _LARGEST_FRACTION and not _is_in_points(context):
            return warn_of_percentages(True)
        s_is_fraction = _is_in_points(context) and 0 < s < 0.002 * mean
        message = _("The mean and s do not seem to be on one scale. Write both with %.")
        return (RowWarning("percent", message, s > mean or s_is_fraction),)

    def estimate(self, context: SourceContext) -> Estimate:
        """Combine s / √n with the reference's u, and test the recovery against 1."""
        recovery = context.number("mean")
        s = context.number("s")
        n = context.number("n")
        of_mean = s**2 / n
        of_reference = (recovery * context.number("u_reference")) ** 2
        u = math.sqrt(of_mean + of_reference)
        test = t_test(_typed_full_recovery(context) - recovery, u, n - 1)
        words = verdict(
            test,
            _("The recovery differs significantly from 1."),
            _("The recovery does not differ significantly from 1."),
        )
        dof = float(satterthwaite([(of_mean, n - 1), (of_reference, math.inf)]))
        scale = full_recovery(context) if _needs_points(context) else 1.0
        return Estimate(u * scale, dof, statistics=test, verdict=words, warnings=self._warnings(context))

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _(
            "R is the mean of n recoveries, s their standard deviation, and u_ref the relative u of the reference."
        )
        result = Derivation("√(s²/n + (R × u_ref)²)", "QUAM 7.7.4, A4.4", legend, dof="(n − 1) × (u²/(s²/n))²")
        if is_percentage(context.unit):
            return result.with_note(_("R and s are taken on the scale of the input's value."))
        return result

    def formulas(self, cells: Cells) -> Formulas:
        """Write the u of the mean recovery and its t test, on the scale of the input."""
        recovery = cells["mean"]
        s = cells["s"]
        n = cells["n"]
        u = cells.derive(_("u of the mean recovery"), f"SQRT({s}^2/{n}+({recovery}*{cells['u_reference']})^2)")
        t_test_rows(cells, f"{_typed_full_recovery(cells.context)}-{recovery}", u, f"{n}-1")
        dof = f'IF({s}>0,({n}-1)*({u}^2/({s}^2/{n}))^2,"∞")'
        if not is_percentage(cells.context.unit):
            return Formulas(u, dof, recovery)
        cells.hold(f'ISNUMBER(FIND("%",{cells.unit}))' if "%" in cells.context.unit else f'{cells.unit}<>""')
        if _is_in_points(cells.context):
            cells.hold(f"{recovery}>{_LARGEST_FRACTION}")
            return Formulas(u, dof, recovery)
        cells.hold(f"{recovery}<={_LARGEST_FRACTION}")
        scale = f"IF(AND({cells.value}>0,{cells.value}<=10*{recovery}),1,100)"
        return Formulas(f"{u}*{scale}", dof, f"100*{recovery}")


class Comparison(Kind):
    """The difference between this method and a reference method (QUAM 7.7.5)."""

    key = "comparison"
    is_statistical = True
    title = N_("Method comparison")
    menu_label = N_("Results by this method and by a reference method")
    distribution_label = N_("pooled s, t test")
    menu_group = MenuGroup.BIAS
    menu_order = 4
    tests_bias = True
    specific_fields = (
        Field("method.mean", N_("This method: mean"), measures="value"),
        Field("method.s", N_("This method: s"), rule=NOT_NEGATIVE, measures="spread"),
        Field("method.n", N_("This method: results"), rule=SEVERAL),
        Field("reference.mean", N_("Reference method: mean"), measures="value"),
        Field("reference.s", N_("Reference method: s"), rule=NOT_NEGATIVE, measures="spread"),
        Field("reference.n", N_("Reference method: results"), rule=SEVERAL),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Return the u of the difference from the pooled s, and test the difference."""
        x1, s1, n1, x2, s2, n2 = (context.number(field.key) for field in self.specific_fields)
        dof = n1 + n2 - 2
        pooled = math.sqrt(((n1 - 1) * s1**2 + (n2 - 1) * s2**2) / dof)
        u = pooled * math.sqrt(1 / n1 + 1 / n2)
        test = t_test(x1 - x2, u, dof)
        words = verdict(
            test,
            _("The two methods differ significantly."),
            _("The two methods do not differ significantly."),
        )
        return Estimate(u, dof, statistics={"difference": x1 - x2, "s_pooled": pooled, **test}, verdict=words)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("This method gave n₁ results with the standard deviation s₁, and the reference method n₂ with s₂.")
        step = "s_p = √(((n₁ − 1) s₁² + (n₂ − 1) s₂²)/(n₁ + n₂ − 2))"
        return Derivation("s_p × √(1/n₁ + 1/n₂)", "QUAM 7.7.5", legend, (step,), "n₁ + n₂ − 2")

    def formulas(self, cells: Cells) -> Formulas:
        """Write the pooled s and the t test."""
        x1, s1, n1, x2, s2, n2 = (cells[field.key] for field in self.specific_fields)
        dof = f"{n1}+{n2}-2"
        pooled = cells.derive(_("Pooled s"), f"SQRT((({n1}-1)*{s1}^2+({n2}-1)*{s2}^2)/({dof}))")
        u = f"{pooled}*SQRT(1/{n1}+1/{n2})"
        t_test_rows(cells, f"{x1}-{x2}", u, dof)
        return Formulas(u, dof)


class ReferenceMaterial(Kind):
    """Results on a certified material. The bias is left uncorrected, and counts in u (Nordtest TR 537, 6.1)."""

    key = "reference_material"
    is_statistical = True
    title = N_("Reference material")
    menu_label = N_("Results on one certified reference material")
    distribution_label = N_("bias, s ÷ √n and its u")
    menu_group = MenuGroup.BIAS
    menu_order = 1
    counts_bias = True
    always_relative = True
    has_open_lists = True
    specific_fields = (
        Field("certified", N_("Certified value"), rule=POSITIVE, measures="value"),
        Field("u_certified", N_("Its uncertainty"), rule=NOT_NEGATIVE, measures="spread"),
        Field("k", N_("with coverage factor k"), rule=POSITIVE, default=1.0),
        Field("values", N_("Our results"), "series", measures="value"),
        Field("mean", N_("Or their mean"), rule=POSITIVE, measures="value"),
        Field("n", N_("Number of results"), rule=SEVERAL),
        Field("s", N_("Their s"), rule=NOT_NEGATIVE, measures="spread"),
        Field("rsd", N_("Or their RSD, in %"), rule=NOT_NEGATIVE, suffix="%"),
    )

    def _way(self, context: SourceContext) -> str:
        """Return the field that gives the spread: `values`, `s` or `rsd`."""
        if context.either(("values",), ("mean", "n", "s", "rsd")) == "values":
            return "values"
        return context.either(("s",), ("rsd",))

    def _summarise(self, context: SourceContext, way: str) -> tuple[float, float, float]:
        """Return the mean, the s and the number of our results."""
        if way == "values":
            values = context.series("values", 2)
            centre = mean(values)
            s = stdev(values)
            if centre <= 0:
                raise FieldError("values", _("Their mean must be above zero."))
            return centre, s, float(len(values))
        centre = context.number("mean")
        n = context.number("n")
        if way == "s":
            return centre, context.number("s"), n
        return centre, context.number("rsd") / 100 * centre, n

    def estimate(self, context: SourceContext) -> Estimate:
        """Combine the relative bias with the u of our mean and the u of the certified value."""
        certified = context.number("certified")
        way = self._way(context)
        u_reference = context.number("u_certified") / context.number("k") / certified
        centre, s, n = self._summarise(context, way)
        bias = centre / certified - 1
        u_bias = math.hypot(s / centre / math.sqrt(n), u_reference)
        test = t_test(bias, u_bias, n - 1)
        words = verdict(
            test, _("The bias is significant, and counts in u."), _("The bias is not significant, and counts in u.")
        )
        message = _("Our results and the certified value differ by more than a factor of two; check their units.")
        warnings = [RowWarning("units", message, not -0.5 <= bias <= 1)]
        if way == "values":
            warnings.append(grubbs(context.with_gaps("values")))
        return Estimate(
            math.hypot(bias, u_bias) * np.abs(context.value),
            statistics={"count": n, "mean": centre, "s": s, "bias": bias, **test},
            verdict=words,
            warnings=tuple(warnings),
        )

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("Our n results have the mean x̄ and the standard deviation s. The certificate gives c ± U, with k.")
        steps = ["b = (x̄ − c)/c", "u_ref = U/(k × c)"]
        if context.has("rsd"):
            steps.append("s/x̄ = RSD/100")
        return Derivation("√(b² + (s/x̄)²/n + u_ref²)", "Nordtest TR 537", legend, tuple(steps)).times_value()

    def formulas(self, cells: Cells) -> Formulas:
        """Write the three relative parts and the t test."""
        way = self._way(cells.context)
        certified = cells["certified"]
        if way == "values":
            n = cells.derive(_("Count"), f"COUNT({cells['values']})")
            centre = cells.derive(_("Mean"), f"AVERAGE({cells['values']})")
            rsd = cells.derive(_("Standard deviation"), f"STDEV({cells['values']})") + f"/{centre}"
            cells.require(f"{centre}>0")
        else:
            centre = cells["mean"]
            n = cells["n"]
            rsd = f"{cells['s']}/{centre}" if way == "s" else f"{cells['rsd']}/100"
        bias = cells.derive(_("Relative bias"), f"{centre}/{certified}-1")
        of_mean = cells.derive(_("Relative u of the mean"), f"{rsd}/SQRT({n})")
        reference = cells.derive(
            _("Relative u of the certified value"), f"{cells['u_certified']}/{cells['k']}/{certified}"
        )
        t_test_rows(cells, bias, f"SQRT({of_mean}^2+{reference}^2)", f"{n}-1")
        return Formulas(f"SQRT({bias}^2+{of_mean}^2+{reference}^2)*ABS({cells.value})")
