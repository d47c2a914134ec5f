"""The repeatability of the whole method, carried by a factor of 1."""

import math
from dataclasses import replace

import numpy as np

from ...basics.language import N_, _
from ...basics.problems import FieldError
from ..derivation import Derivation
from ..fields import COUNT, NOT_NEGATIVE, POSITIVE, Field
from ..kind import Cells, Estimate, Formulas, Kind, SourceContext
from ..statistics import mean, stdev
from .repeated import check_readings


class Repeatability(Kind):
    """The relative s of whole results (QUAM examples A2 and A3), over √n for a mean of n (GUM 4.2.3)."""

    key = "repeatability"
    is_statistical = True
    title = N_("Repeatability of the result")
    menu_label = N_("Repeatability of the whole result")
    distribution_label = N_("relative s, ÷ √n")
    menu_group = None
    always_relative = True
    has_open_lists = True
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
        """Return the field that gives the spread: `values`, `s` or `rsd`."""
        return context.either(("values",), ("s", "mean"), ("rsd",))

    def _averaged(self, context: SourceContext, count: int) -> float:
        """Return how many results are averaged in the one that is reported.

        There is no default: taking a mean for a single result would make u too small by √n.
        """
        if not context.has("reported"):
            raise FieldError("reported", _("Say whether you report a single result or a mean."))
        if not context.wants("n"):
            return 1.0
        if context.has("n") or not count:
            return context.number("n")
        return count

    def estimate(self, context: SourceContext) -> Estimate:
        """Apply the relative s to the input's value, and divide it by the root of the number averaged."""
        way = self._way(context)
        if way == "values":
            return self._estimate_from_results(context)
        if way == "s":
            return self._apply_rsd(context, context.number("s") / context.number("mean"), 0)
        return self._apply_rsd(context, context.number("rsd") / 100, 0)

    def _estimate_from_results(self, context: SourceContext) -> Estimate:
        values = context.series("values", 2)
        centre = mean(values)
        s = stdev(values)
        if not centre:
            raise FieldError("values", _("Their mean is zero, so they have no relative spread."))
        return replace(
            self._apply_rsd(context, s / abs(centre), len(values)),
            dof=len(values) - 1,
            statistics={"count": len(values), "mean": centre, "s": s},
            warnings=check_readings(context, s),
        )

    def _apply_rsd(self, context: SourceContext, rsd: float, count: int) -> Estimate:
        """Return the estimate for a relative s that comes from `count` results, or from 0 if it is stated."""
        stated = rsd * np.abs(context.value)
        divisor = math.sqrt(self._averaged(context, count))
        return Estimate(stated / divisor, stated=stated, divisor=divisor)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        way = self._way(context)
        if way == "rsd":
            spread = "RSD/100"
            legend = _("RSD is the relative standard deviation of the results, in %.")
        else:
            spread = "s/|x̄|"
            legend = _("s and x̄ are the standard deviation and the mean of the N results.")
        dof = "N − 1" if way == "values" else ""
        result = Derivation(spread, "QUAM A2.4; GUM 4.2.3", legend, dof=dof)
        if context.has("reported") and context.text("reported") == "mean":
            result = replace(result, u=f"({spread})/√n").with_note(_("A mean of n results is reported."))
        return result.times_value()

    def formulas(self, cells: Cells) -> Formulas:
        """Write the statistics of the results, if they are listed, and return the spread over √n."""
        way = self._way(cells.context)
        single = cells.chose("reported", "single")
        dof = None
        count = ""
        if way == "values":
            count = cells.derive(_("Count"), f"COUNT({cells['values']})")
            centre = cells.derive(_("Mean"), f"AVERAGE({cells['values']})")
            s = cells.derive(_("Standard deviation"), f"STDEV({cells['values']})")
            relative = f"{s}/ABS({centre})"
            dof = f"{count}-1"
        elif way == "s":
            relative = f"{cells['s']}/{cells['mean']}"
        else:
            relative = f"{cells['rsd']}/100"
        if cells.context.has("n"):
            cells.require(f"NOT({single})")
            divisor = f"SQRT({cells['n']})"
        elif count:
            divisor = f"SQRT(IF({single},1,{count}))"
        else:
            cells.require(single)
            divisor = "1"
        return Formulas("", dof, stated=f"{relative}*ABS({cells.value})", divisor=divisor)
