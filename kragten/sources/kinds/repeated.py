"""Uncertainty from repeating a measurement."""

import math
from collections.abc import Mapping

import numpy as np

from ...basics.arrays import Real, ratio
from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.quantiles import f_critical
from ...basics.row_warnings import RowWarning
from ..fields import COUNT, Field, Rule, Value, numbers
from ..kind import RELATIVE_SPREAD, Cells, ErrorTerm, Estimate, Formulas, Kind, MenuGroup, SourceContext, t_test_rows
from ..outliers import cochran, grubbs, last_digit
from ..statistics import deviations, mean, offsets, satterthwaite, stdev, t_test, verdict


class Spread(Kind):
    """Data that give the input their mean, or with `relative` lend it their relative spread alone."""

    gives_value = True

    def offers_value(self, fields: Mapping[str, Value]) -> bool:
        return not fields.get("relative")

    def scale(self, context: SourceContext) -> Real:
        """From the data's spread to the input's."""
        if not context.flag("relative"):
            return 1.0
        if not (centre := self.value(context)):
            raise FieldError("values", _("Their mean is zero, so they have no relative spread."))
        return np.abs(context.value / centre)

    def scale_formula(self, cells: Cells, centre: str) -> str:
        return f"*ABS({cells.value}/{centre})" if cells.context.flag("relative") else ""


class Readings(Spread):
    """GUM 4.2; for simultaneous readings, GUM 5.2.3."""

    key = "readings"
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

    def _values(self, context: SourceContext) -> list[float]:
        return context.series("values", 2, gaps=not context.has("simultaneous"))

    def value(self, context: SourceContext) -> float:
        return mean(self._values(context))

    def offer_relative_spread(self, context: SourceContext) -> tuple[str, Mapping[str, object]] | None:
        """Offer the spread of a single result, unless the source says how many readings are averaged."""
        if context.has("n"):
            return super().offer_relative_spread(context)
        return _("Use their relative spread, for a single result"), {"relative": True, "n": 1}

    def estimate(self, context: SourceContext) -> Estimate:
        values, scale = self._values(context), self.scale(context)
        n = context.number("n") if context.has("n") else len(values)
        s, dof = stdev(values), len(values) - 1
        block = f"set {context.text('simultaneous')}" if context.has("simultaneous") else ""
        return Estimate(
            scale * s / math.sqrt(n),
            dof,
            terms=(ErrorTerm(np.multiply.outer(scale, deviations(values)) / math.sqrt(dof * n), block),)
            if block
            else (),
            block=block,
            stated=scale * s,
            divisor=math.sqrt(n),
            statistics={"count": len(values), "mean": mean(values), "s": s},
            warnings=(
                RowWarning("no-spread", _("All readings are equal, so u is 0; add the resolution."), not s),
                grubbs(context.with_gaps("values")),
            ),
        )

    def formulas(self, cells: Cells) -> Formulas:
        values = cells.complete("values") if cells.context.has("simultaneous") else cells["values"]
        count = cells.derive(_("Count"), f"COUNT({values})")
        average = cells.derive(_("Mean"), f"AVERAGE({values})")
        s = cells.derive(_("Standard deviation"), f"STDEV({values})")
        n = cells["n"] if cells.context.has("n") else count
        label, scale = cells.context.text("simultaneous"), self.scale_formula(cells, average)
        shared = (
            {f"set {label}": f"ISNUMBER({values})*({values}-{average})/SQRT(({count}-1)*{n}){scale}"} if label else {}
        )
        return Formulas("", f"{count}-1", average, shared, s + scale, f"SQRT({n})")


class Duplicates(Kind):
    """QUAM 7.7.2 and example A4; pooled, Nordtest TR 537, appendix 5."""

    key = "duplicates"
    title = N_("Duplicates")
    menu_label = N_("Pairs of duplicate results")
    distribution_label = N_("s of the differences ÷ √2")
    menu_group = MenuGroup.PRECISION
    menu_order = 3
    specific_fields = (
        Field("pairs", N_("Pairs"), "table", columns=(N_("First"), N_("Second")), measures="value"),
        Field("relative", N_("The spread grows with the level"), "flag", default=True),
        Field("pooled", N_("Pool the pairs: √(Σd²/2n)"), "flag", default=False),
    )

    def _differences(self, context: SourceContext) -> list[float]:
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
            differences.append(-float(offsets(pair)[1]) / (mean(pair) if context.flag("relative") else 1))
        if len(differences) < 2:
            raise FieldError(
                "pairs", _("At least {least} needed; {count} given.").format(least=2, count=len(differences))
            )
        return differences

    def estimate(self, context: SourceContext) -> Estimate:
        differences = self._differences(context)
        s, count = stdev(differences), len(differences)
        test = t_test(mean(differences), s / math.sqrt(count), count - 1)
        if context.flag("pooled"):
            s = math.hypot(*differences) / math.sqrt(count)
        stated = s * (np.abs(context.value) if context.flag("relative") else 1)
        return Estimate(
            stated / math.sqrt(2),
            count if context.flag("pooled") else count - 1,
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
        pairs = {
            number: row_numbers("pairs", number, row) for number, row in enumerate(context.table("pairs"), 1) if row
        }
        widest = list(pairs.values())[int(np.abs(differences).argmax())]
        step = last_digit([x for pair in pairs.values() for x in pair]) / (
            mean(widest) if context.flag("relative") else 1
        )
        return cochran(np.square(differences) / 2, np.ones(len(differences)), list(pairs), step)

    def formulas(self, cells: Cells) -> Formulas:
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
        used = cells.derive(_("s of a difference, as used"), f"IF({pooled},SQRT(SUMSQ({differences})/{count}),{s})")
        stated = f"{used}*IF({relative},ABS({cells.value}),1)"
        return Formulas("", f"{count}-IF({pooled},0,1)", stated=stated, divisor="SQRT(2)")


class Subsampling(Kind):
    """Codex: the variation between test portions, from two sizes of portion."""

    key = "subsampling"
    title = N_("Subsampling")
    menu_label = N_("Results on small and on large test portions")
    distribution_label = N_("F test")
    menu_group = MenuGroup.SAMPLING
    menu_order = 2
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
        small, large, f = context.series("small", 2), context.series("large", 2), context.number("factor")
        s_small, s_large = stdev(small), stdev(large)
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

    def formulas(self, cells: Cells) -> Formulas:
        f = cells["factor"]
        a = cells.derive(_("Variance, small portions"), f"VAR({cells['small']})")
        b = cells.derive(_("Variance, large portions"), f"VAR({cells['large']})")
        dof_a, dof_b = f"(COUNT({cells['small']})-1)", f"(COUNT({cells['large']})-1)"
        cells.derive("F", f'IF({b}=0,"—",{a}/{b})')
        significant = f"{a}>{b}*" + cells.derive(_("95 % limit"), f"FINV(0.05,{dof_a},{dof_b})")
        cells.derive(_("Significant"), f'IF({significant},"{_("yes")}","{_("no")}")')
        return Formulas(
            f"IF({significant},SQRT({f}/({f}-1)*({a}-{b})),0)",
            f'IF({significant},({a}-{b})^2/({a}^2/{dof_a}+{b}^2/{dof_b}),"∞")',
        )


def row_numbers(key: str, number: int, row: tuple[float | str, ...]) -> list[float]:
    try:
        return numbers(key, row)
    except FieldError as error:
        raise FieldError(key, _("Row {row}. {cause}").format(row=number, cause=error)) from None
