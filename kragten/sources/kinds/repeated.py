"""Uncertainty from repeating a measurement."""

import math
from collections.abc import Mapping

import numpy as np

from ...basics.arrays import Real, ratio
from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.quantiles import f_critical
from ...basics.row_warnings import RowWarning
from ..derivation import Derivation
from ..fields import COUNT, Field, Rule, Value, numbers
from ..kind import RELATIVE_SPREAD, Cells, ErrorTerm, Estimate, Formulas, Kind, MenuGroup, SourceContext, t_test_rows
from ..outliers import cochran, grubbs, last_digit
from ..statistics import deviations, mean, offsets, satterthwaite, stdev, t_test, verdict


class Spread(Kind):
    """Data that give the input their mean, or with `relative` lend it their relative spread alone."""

    gives_value = True

    def offers_value(self, fields: Mapping[str, Value]) -> bool:
        """Return whether the data give their mean, and not only their relative spread."""
        return not fields.get("relative")

    def scale(self, context: SourceContext) -> Real:
        """Return the factor from the data's spread to the input's."""
        if not context.flag("relative"):
            return 1.0
        centre = self.value(context)
        if not centre:
            raise FieldError("values", _("Their mean is zero, so they have no relative spread."))
        return np.abs(context.value / centre)

    def scale_formula(self, cells: Cells, centre: str) -> str:
        """Return `scale` as the end of a formula, which is empty where the factor is 1."""
        if not cells.context.flag("relative"):
            return ""
        return f"*ABS({cells.value}/{centre})"


class Readings(Spread):
    """Repeated readings of the input (GUM 4.2), which may be taken together with another's (GUM 5.2.3)."""

    key = "readings"
    is_statistical = True
    title = N_("Repeated readings")
    menu_label = N_("Repeated readings")
    distribution_label = N_("type A, s ÷ √n")
    menu_group = MenuGroup.DATA
    menu_order = 1
    holds_readings = True
    specific_fields = (
        Field("values", N_("Readings"), "series", measures="value"),
        Field("n", N_("Readings averaged"), rule=COUNT, optional=True),
        Field("simultaneous", N_("Read together with (a label)"), "text", optional=True),
        RELATIVE_SPREAD,
    )

    def can_grow(self, context: SourceContext) -> bool:
        """Return whether the readings stand alone. Those that are read together with others have no gaps."""
        return not context.has("simultaneous")

    def _values(self, context: SourceContext) -> list[float]:
        return context.series("values", 2, gaps=not context.has("simultaneous"))

    def value(self, context: SourceContext) -> float:
        """Return the mean of the readings."""
        return mean(self._values(context))

    def offer_relative_spread(self, context: SourceContext) -> tuple[str, Mapping[str, object]] | None:
        """Offer the spread of a single result, unless the source says how many readings are averaged."""
        if context.has("n"):
            return super().offer_relative_spread(context)
        return _("Use their relative spread, for a single result"), {"relative": True, "n": 1}

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the s of the readings by the root of the number that are averaged."""
        values = self._values(context)
        scale = self.scale(context)
        n = context.number("n") if context.has("n") else len(values)
        s = stdev(values)
        dof = len(values) - 1
        block = ""
        terms: tuple[ErrorTerm, ...] = ()
        if context.has("simultaneous"):
            block = f"set {context.text('simultaneous')}"
            # A relative deviation is a gain, so it takes the sign of the value.
            signed_scale = context.value / mean(values) if context.flag("relative") else 1.0
            weights = np.multiply.outer(signed_scale, deviations(values)) / math.sqrt(dof * n)
            terms = (ErrorTerm(weights, block),)
        return Estimate(
            scale * s / math.sqrt(n),
            dof,
            terms=terms,
            block=block,
            stated=scale * s,
            divisor=math.sqrt(n),
            statistics={"count": len(values), "mean": mean(values), "s": s},
            warnings=check_readings(context, s),
        )

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        if context.has("n"):
            legend = _("s is the standard deviation of the N readings, and n readings are averaged in a result.")
            result = Derivation("s/√n", "GUM 4.2.2, 4.2.4", legend, dof="N − 1")
        else:
            legend = _("s is the standard deviation of the n readings that are averaged.")
            result = Derivation("s/√n", "GUM 4.2.2, 4.2.3", legend, dof="n − 1")
        if context.has("simultaneous"):
            result = result.with_note(_("Readings that were taken together are correlated (GUM 5.2.3)."))
        if context.flag("relative"):
            return result.relative_to_mean()
        return result

    def formulas(self, cells: Cells) -> Formulas:
        """Write the count, the mean and s, and return s over √n."""
        values = cells.complete("values") if cells.context.has("simultaneous") else cells["values"]
        count = cells.derive(_("Count"), f"COUNT({values})")
        average = cells.derive(_("Mean"), f"AVERAGE({values})")
        s = cells.derive(_("Standard deviation"), f"STDEV({values})")
        n = cells["n"] if cells.context.has("n") else count
        scale = self.scale_formula(cells, average)
        shared = {}
        if label := cells.context.text("simultaneous"):
            sign = ""
            if scale:
                sign = f"*SIGN({cells.value}/{average})"
            shared[f"set {label}"] = f"ISNUMBER({values})*({values}-{average})/SQRT(({count}-1)*{n}){scale}{sign}"
        return Formulas("", f"{count}-1", average, shared, s + scale, f"SQRT({n})")


class Duplicates(Kind):
    """Pairs of duplicate results (QUAM 7.7.2 and example A4), which may be pooled (Nordtest TR 537, appendix 5)."""

    key = "duplicates"
    is_statistical = True
    title = N_("Duplicates")
    menu_label = N_("Pairs of duplicate results")
    distribution_label = N_("s of the differences ÷ √2")
    menu_group = MenuGroup.PRECISION
    menu_order = 3
    has_open_lists = True
    specific_fields = (
        Field("pairs", N_("Pairs"), "table", columns=(N_("First"), N_("Second")), measures="value"),
        Field("relative", N_("The spread grows with the level"), "flag", default=True),
        Field("pooled", N_("Pool the pairs: √(Σd²/2n)"), "flag", default=False),
    )

    def _differences(self, context: SourceContext) -> list[float]:
        """Return the difference within each pair, over its mean if the spread is relative."""
        differences = []
        for number, row in enumerate(context.table("pairs"), 1):
            if not row:
                continue
            pair = row_numbers("pairs", number, row)
            if len(row) != 2 or len(pair) != 2:
                raise FieldError("pairs", _("Row {row} needs exactly two results.").format(row=number))
            if context.flag("relative") and not mean(pair):
                message = _(
                    "The mean of pair {row} is zero, so it has no relative difference; use absolute differences."
                )
                raise FieldError("pairs", message.format(row=number))
            difference = -float(offsets(pair)[1])
            if context.flag("relative"):
                difference /= mean(pair)
            differences.append(difference)
        if len(differences) < 2:
            raise FieldError(
                "pairs", _("At least {least} needed; {count} given.").format(least=2, count=len(differences))
            )
        return differences

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the s of the differences by √2, and test them for drift."""
        differences = self._differences(context)
        s = stdev(differences)
        count = len(differences)
        test = t_test(mean(differences), s / math.sqrt(count), count - 1)
        dof = count - 1
        if context.flag("pooled"):
            s = math.hypot(*differences) / math.sqrt(count)
            dof = count
        stated: Real = s
        if context.flag("relative"):
            stated = s * np.abs(context.value)
        return Estimate(
            stated / math.sqrt(2),
            dof,
            stated=stated,
            divisor=math.sqrt(2),
            statistics={"count": count, "s": s, **test},
            verdict=verdict(
                test,
                _("First and second results differ systematically; look for drift."),
                _("First and second results do not differ systematically."),
            ),
            warnings=self._outlier(context, differences),
        )

    def _outlier(self, context: SourceContext, differences: list[float]) -> tuple[RowWarning, ...]:
        """Warn of a pair that differs far more than the others."""
        pairs = {
            number: row_numbers("pairs", number, row) for number, row in enumerate(context.table("pairs"), 1) if row
        }
        widest = list(pairs.values())[int(np.abs(differences).argmax())]
        step = last_digit([result for pair in pairs.values() for result in pair])
        if context.flag("relative"):
            step /= mean(widest)
        return cochran(np.square(differences) / 2, np.ones(len(differences)), list(pairs), step)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("Each of the n pairs has the results a and b.")
        difference = "d = (a − b)/((a + b)/2)" if context.flag("relative") else "d = a − b"
        if context.flag("pooled"):
            result = Derivation("√(Σd²/(2n))", "Nordtest TR 537", legend, (difference,), "n")
        else:
            steps = (difference, "s_d = √(Σ(d − d̄)²/(n − 1))")
            result = Derivation("s_d/√2", "QUAM 7.7.2, A4.4", legend, steps, "n − 1")
        if context.flag("relative"):
            return result.times_value()
        return result

    def formulas(self, cells: Cells) -> Formulas:
        """Write the differences, their s and the t test, and return s over √2."""
        relative = cells["relative"]

        def difference(row: list[str]) -> str:
            a, b = row
            return f'IF(COUNT({a}:{b})=2,({a}-{b})/IF({relative},({a}+{b})/2,1),"")'

        differences = cells.per_row("pairs", _("Difference"), difference)
        count = cells.derive(_("Count"), f"COUNT({differences})")
        s = cells.derive(_("Standard deviation"), f"STDEV({differences})")
        t_test_rows(cells, f"AVERAGE({differences})", f"{s}/SQRT({count})", f"{count}-1")
        cells.require(f"COUNT({cells['pairs']})=2*{count}")
        pooled = cells["pooled"]
        s_used = cells.derive(_("s of a difference, as used"), f"IF({pooled},SQRT(SUMSQ({differences})/{count}),{s})")
        stated = f"{s_used}*IF({relative},ABS({cells.value}),1)"
        return Formulas("", f"{count}-IF({pooled},0,1)", stated=stated, divisor="SQRT(2)")


class Subsampling(Kind):
    """The variation between test portions, from two sizes of portion (Codex)."""

    key = "subsampling"
    is_statistical = True
    title = N_("Subsampling")
    menu_label = N_("Results on small and on large test portions")
    distribution_label = N_("F test")
    menu_group = MenuGroup.SAMPLING
    menu_order = 2
    has_open_lists = True
    specific_fields = (
        Field("small", N_("Small portions"), "series", measures="value"),
        Field("large", N_("Large portions"), "series", measures="value"),
        Field(
            "factor",
            N_("Large over small mass"),
            rule=Rule(lambda x: x > 1, N_("It must be above 1, and is {value}."), "{0}>1"),
        ),
    )

    def estimate(self, context: SourceContext) -> Estimate:
        """Return the extra spread of the small portions if the F test shows one, and otherwise 0."""
        small = context.series("small", 2)
        large = context.series("large", 2)
        f = context.number("factor")
        s_small = stdev(small)
        s_large = stdev(large)
        F = float(ratio(s_small**2, s_large**2, math.inf if s_small else 0.0))
        critical = f_critical(len(small) - 1, len(large) - 1)
        statistics = {
            "s_small": s_small,
            "s_large": s_large,
            "F": F,
            "F_critical": critical,
            "significant": F > critical,
        }
        words = verdict(
            statistics,
            _("Small portions vary more than large ones, so subsampling counts."),
            _("Small portions do not vary significantly more, so this source is 0."),
        )
        if F <= critical:
            return Estimate(0.0, statistics=statistics, verdict=words)
        dof = satterthwaite([(s_small**2, len(small) - 1), (-(s_large**2), len(large) - 1)])
        u = math.sqrt(f / (f - 1) * (s_small**2 - s_large**2))
        return Estimate(u, float(dof), statistics=statistics, verdict=words)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _(
            "s₁ is of the small portions, and s₂ of those f times as large. u is 0 unless F is significant at 95 %."
        )
        dof = "(s₁² − s₂²)²/(s₁⁴/(n₁ − 1) + s₂⁴/(n₂ − 1))"
        clause = _("Codex, information document on CXG 54, section 9.4")
        return Derivation("√((s₁² − s₂²) × f/(f − 1))", clause, legend, ("F = s₁²/s₂²",), dof)

    def formulas(self, cells: Cells) -> Formulas:
        """Write the two variances and the F test."""
        f = cells["factor"]
        a = cells.derive(_("Variance, small portions"), f"VAR({cells['small']})")
        b = cells.derive(_("Variance, large portions"), f"VAR({cells['large']})")
        dof_a = f"(COUNT({cells['small']})-1)"
        dof_b = f"(COUNT({cells['large']})-1)"
        cells.derive("F", f'IF({b}=0,"—",{a}/{b})')
        significant = f"{a}>{b}*" + cells.derive(_("95 % limit"), f"FINV(0.05,{dof_a},{dof_b})")
        cells.derive(_("Significant"), f'IF({significant},"{_("yes")}","{_("no")}")')
        return Formulas(
            f"IF({significant},SQRT({f}/({f}-1)*({a}-{b})),0)",
            f'IF({significant},({a}-{b})^2/({a}^2/{dof_a}+{b}^2/{dof_b}),"∞")',
        )


def check_readings(context: SourceContext, s: float) -> tuple[RowWarning, ...]:
    """Return the warnings about the readings in `values`: that they have no spread, or an outlier."""
    no_spread = RowWarning("no-spread", _("All readings are equal, so u is 0; add the resolution."), not s)
    return no_spread, grubbs(context.with_gaps("values"))


def row_numbers(key: str, number: int, row: tuple[float | str, ...]) -> list[float]:
    """Return the numbers in one row of a table, or raise a FieldError that names the row."""
    try:
        return numbers(key, row)
    except FieldError as error:
        raise FieldError(key, _("Row {row}. {cause}").format(row=number, cause=error)) from None
