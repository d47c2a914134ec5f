"""One standard deviation from several series of unequal size."""

import math
from dataclasses import replace

import numpy as np

from ...basics.arrays import Array
from ...basics.language import N_, _
from ...basics.numerals import show
from ...basics.problems import FieldError
from ..derivation import Derivation
from ..fields import COUNT, NOT_NEGATIVE, SEVERAL, Field
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..outliers import cochran


class Pooled(Kind):
    """The s of several series, each weighted by its degrees of freedom. With their means, the relative s."""

    key = "pooled"
    is_statistical = True
    title = N_("Pooled series")
    menu_label = N_("Standard deviations of several series")
    distribution_label = N_("pooled by n − 1")
    menu_group = MenuGroup.PRECISION
    menu_order = 3
    specific_fields = (
        Field("sds", N_("s of each series"), "series", NOT_NEGATIVE, measures="spread"),
        Field("counts", N_("Results in each series"), "series", SEVERAL),
        Field("means", N_("Means, for a relative s"), "series", measures="value"),
        Field("replicates", N_("Replicates in a routine result"), rule=COUNT, default=1.0),
    )

    def _spreads(self, context: SourceContext) -> Array:
        """Return the s of each series, over its mean if the means are stated."""
        if not context.has("means"):
            return np.array(context.series("sds", 1, gaps=False))
        sds, means = context.paired("sds", "means", 1)
        if 0 in means:
            raise FieldError("means", _("A mean of zero gives no relative s."))
        return np.array([s / abs(mean) for s, mean in zip(sds, means, strict=True)])

    def estimate(self, context: SourceContext) -> Estimate:
        """Divide the pooled s by the root of the number of replicates."""
        _sds, counts = context.paired("sds", "counts", 1)
        dofs = np.array(counts) - 1
        variances = self._spreads(context) ** 2
        dof = float(dofs.sum())
        pooled = math.sqrt(float(dofs @ variances) / dof)
        divisor = math.sqrt(context.number("replicates"))
        warnings = cochran(variances, dofs, range(1, len(counts) + 1))
        if not context.has("means"):
            statistics: dict[str, float | bool] = {"s_pooled": pooled}
            return Estimate(
                pooled / divisor, dof, stated=pooled, divisor=divisor, statistics=statistics, warnings=warnings
            )
        s = pooled * np.abs(context.value)
        words = _("Each s is divided by its mean, and their pooled s is {share} % of the value.")
        return Estimate(
            s / divisor,
            dof,
            stated=s,
            divisor=divisor,
            statistics={"rsd_pooled": pooled},
            verdict=words.format(share=show(100 * pooled, 3)),
            warnings=warnings,
        )

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("Series i has n_i results, with the standard deviation s_i.")
        step = "s_p = √(Σ(n_i − 1) s_i²/Σ(n_i − 1))"
        result = Derivation("s_p/√m", "GUM 4.2.4, H.3.6", legend, (step,), "Σ(n_i − 1)")
        result = result.with_note(_("A routine result is the mean of m replicates."))
        if not context.has("means"):
            return result
        step = "s_p = √(Σ(n_i − 1)(s_i/x̄_i)²/Σ(n_i − 1))"
        return replace(result, steps=(step,)).with_note(_("x̄_i is the mean of series i.")).times_value()

    def formulas(self, cells: Cells) -> Formulas:
        """Write each series' sum of squares, and the pooled s."""
        cells.complete("sds")
        counts = cells.complete("counts")
        cells.require(f"SUMPRODUCT({counts}-INT({counts}))=0")
        dof = cells.derive("Σ(n − 1)", f"SUM({counts})-COUNT({counts})")
        if cells.context.has("means"):
            cells.complete("means")
            squares = cells.per_row("sds", _("(n − 1) × (s/mean)²"), lambda row: f"({row[1]}-1)*({row[0]}/{row[2]})^2")
            relative = cells.derive(_("Pooled relative s"), f"SQRT(SUM({squares})/{dof})")
            s = f"{relative}*ABS({cells.value})"
        else:
            squares = cells.per_row("sds", "(n − 1) × s²", lambda row: f"({row[1]}-1)*{row[0]}^2")
            s = cells.derive(_("Pooled s"), f"SQRT(SUM({squares})/{dof})")
        return Formulas("", dof, stated=s, divisor=f"SQRT({cells['replicates']})")
