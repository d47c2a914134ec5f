"""The repeatability of the whole method, carried by a factor of 1."""

import math

import numpy as np

from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.row_warnings import RowWarning
from ..fields import COUNT, NOT_NEGATIVE, POSITIVE, Field
from ..kind import Cells, Estimate, Formulas, Kind, SourceContext
from ..outliers import grubbs
from ..statistics import mean, stdev


class Repeatability(Kind):
    """QUAM examples A2 and A3: the relative s of whole results, over √n where a mean of n is reported (GUM 4.2.3)."""

    key = "repeatability"
    title = N_("Repeatability of the result")
    menu_label = N_("Repeatability of the whole result")
    distribution_label = N_("relative s, ÷ √n")
    menu_group = None
    always_relative = True
    specific_fields = (
        Field("values", N_("Repeated results"), "series"),
        Field("s", N_("Or their s"), rule=NOT_NEGATIVE, measures="spread"),
        Field("mean", N_("and their mean"), rule=POSITIVE, measures="value"),
        Field("rsd", N_("Or their RSD, in %"), rule=NOT_NEGATIVE, suffix="%"),
        Field(
            "reported",
            N_("What do you report?"),
            "choice",
            choices=(("single", N_("A single result")), ("mean", N_("A mean of several results"))),
        ),
        Field("n", N_("Results in that mean, if not all of these"), rule=COUNT, only_with=("reported", "mean")),
    )

    def _way(self, context: SourceContext) -> str:
        return context.either(("values",), ("s", "mean"), ("rsd",))

    def _averaged(self, context: SourceContext, count: int) -> float:
        """There is no default: taking a mean for a single result would make u too small by √n."""
        if not context.has("reported"):
            raise FieldError("reported", _("Say whether you report a single result or a mean."))
        if not context.wants("n"):
            return 1.0
        return context.number("n") if context.has("n") or not count else count

    def estimate(self, context: SourceContext) -> Estimate:
        way, count = self._way(context), 0
        statistics: dict[str, float | bool] = {}
        warnings: tuple[RowWarning, ...] = ()
        if way == "values":
            values = context.series("values", 2)
            count, centre, s = len(values), mean(values), stdev(values)
            if not centre:
                raise FieldError("values", _("Their mean is zero, so they have no relative spread."))
            relative, statistics = s / abs(centre), {"count": count, "mean": centre, "s": s}
            warnings = (
                RowWarning("no-spread", _("All readings are equal, so u is 0; add the resolution."), not s),
                grubbs(context.with_gaps("values")),
            )
        else:
            relative = context.number("s") / context.number("mean") if way == "s" else context.number("rsd") / 100
        stated, root = relative * np.abs(context.value), math.sqrt(self._averaged(context, count))
        dof = count - 1 if count else math.inf
        return Estimate(stated / root, dof, stated=stated, divisor=root, statistics=statistics, warnings=warnings)

    def formulas(self, cells: Cells) -> Formulas:
        way, single, dof, count = self._way(cells.context), cells.chose("reported", "single"), None, ""
        if way == "values":
            count = cells.derive(_("Count"), f"COUNT({cells['values']})")
            centre = cells.derive(_("Mean"), f"AVERAGE({cells['values']})")
            s = cells.derive(_("Standard deviation"), f"STDEV({cells['values']})")
            relative, dof = f"{s}/ABS({centre})", f"{count}-1"
        else:
            relative = f"{cells['s']}/{cells['mean']}" if way == "s" else f"{cells['rsd']}/100"
        if cells.context.has("n"):
            cells.require(f"NOT({single})")
            divisor = f"SQRT({cells['n']})"
        elif count:
            divisor = f"SQRT(IF({single},1,{count}))"
        else:
            cells.require(single)
            divisor = "1"
        return Formulas("", dof, stated=f"{relative}*ABS({cells.value})", divisor=divisor)
