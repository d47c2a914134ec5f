"""One-way analysis of variance over days, matrices or laboratories (GUM H.5, ISO 5725-2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, ratio
from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.quantiles import f_critical
from ..fields import COUNT, NOT_NEGATIVE, SEVERAL, Field
from ..kind import RELATIVE_SPREAD, Cells, Estimate, Formulas, MenuGroup, SourceContext
from ..outliers import cochran, last_digit
from ..statistics import deviations, offsets, satterthwaite, stdev, verdict
from .repeated import Spread, row_numbers


@dataclass(frozen=True)
class _Summary:
    origin: float
    means: Array
    """Measured from `origin`."""
    sizes: Array
    squares: Array
    """Each group's sum of squares."""
    rows: Sequence[int]
    step: float = 0.0

    @property
    def ss_within(self) -> float:
        return float(self.squares.sum())


class Groups(Spread):
    key = "groups"
    title = N_("Groups (ANOVA)")
    menu_label = N_("Replicates on several days, matrices or laboratories")
    distribution_label = N_("analysis of variance")
    menu_group = MenuGroup.PRECISION
    menu_order = 2
    chart = "groups"
    row_label = N_("Group")
    specific_fields = (
        Field("values", N_("Results, a group to a row"), "table", measures="value"),
        Field("means", N_("Group means"), "series", optional=True, measures="value"),
        Field("sds", N_("Group standard deviations"), "series", NOT_NEGATIVE, optional=True, measures="spread"),
        Field("size", N_("Results in each group"), rule=SEVERAL, optional=True),
        Field("replicates", N_("Replicates in a routine result"), rule=COUNT, default=1.0),
        Field(
            "of",
            N_("Uncertainty of"),
            "choice",
            default="result",
            choices=(("result", N_("a routine result")), ("mean", N_("the mean of all groups"))),
        ),
        RELATIVE_SPREAD,
    )

    def _is_raw(self, context: SourceContext) -> bool:
        return context.either(("values",), ("means", "sds", "size")) == "values"

    def _summary(self, context: SourceContext) -> _Summary:
        if not self._is_raw(context):
            means, sds = context.paired("means", "sds", 2)
            size = context.number("size")
            sizes = np.full(len(means), size)
            return _Summary(means[0], offsets(means), sizes, (size - 1) * np.square(sds), range(1, len(means) + 1))
        typed = {number: row_numbers("values", number, row) for number, row in enumerate(context.table("values"), 1)}
        rows = [row for row in typed.values() if row]
        if len(rows) < 2:
            raise FieldError("values", _("At least two groups are needed, each in a row of its own."))
        sizes, values = np.array([len(row) for row in rows]), [value for row in rows for value in row]
        return _Summary(
            values[0],
            np.array([group.mean() for group in np.split(offsets(values), np.cumsum(sizes)[:-1])]),
            sizes.astype(float),
            np.array([np.sum(deviations(row) ** 2) for row in rows]),
            [number for number, row in typed.items() if row],
            last_digit(values),
        )

    def value(self, context: SourceContext) -> float:
        data = self._summary(context)
        return data.origin + float(np.average(data.means, weights=None if context.text("of") == "mean" else data.sizes))

    def estimate(self, context: SourceContext) -> Estimate:
        data = self._summary(context)
        groups, total = len(data.sizes), float(data.sizes.sum())
        dof_between, dof_within = groups - 1, total - groups
        if not dof_within:
            raise FieldError("values", _("At least one group needs two results, to give the repeatability."))
        ss_between = float(data.sizes @ (data.means - np.average(data.means, weights=data.sizes)) ** 2)
        between, within = ss_between / dof_between, data.ss_within / dof_within
        n0 = (total - float(data.sizes @ data.sizes) / total) / dof_between
        s2_between = max((between - within) / n0, 0.0)
        F, critical = float(ratio(between, within, math.inf if between else 0.0)), f_critical(dof_between, dof_within)
        statistics = {
            "ss_between": ss_between,
            "ss_within": data.ss_within,
            "dof_between": dof_between,
            "dof_within": dof_within,
            "ms_between": between,
            "ms_within": within,
            "s_within": math.sqrt(within),
            "s_between": math.sqrt(s2_between),
            "s_intermediate": math.sqrt(s2_between + within),
            "F": F,
            "F_critical": critical,
            "significant": F > critical,
        }
        replicates = context.number("replicates")
        u, dof = math.sqrt(s2_between + within / replicates), dof_within
        if context.text("of") == "mean":
            u, dof = stdev(data.means.tolist()) / math.sqrt(groups), dof_between
        elif s2_between:
            dof = float(satterthwaite([(between / n0, dof_between), (within * (1 / replicates - 1 / n0), dof_within)]))
        words = verdict(statistics, _("The groups differ significantly."), _("The groups do not differ significantly."))
        warnings = cochran(ratio(data.squares, data.sizes - 1), data.sizes - 1, data.rows, data.step)
        return Estimate(u * self.scale(context), dof, statistics=statistics, verdict=words, warnings=warnings)

    def formulas(self, cells: Cells) -> Formulas:
        if self._is_raw(cells.context):

            def of_row(label: str, function: str) -> str:
                return cells.per_row(
                    "values", label, lambda row: f'IF(COUNT({row[0]}:{row[-1]})>0,{function}({row[0]}:{row[-1]}),"")'
                )

            sizes, means = of_row(_("Count"), "COUNT"), of_row(_("Mean"), "AVERAGE")
            total, squares = f"SUM({sizes})", f"SUMSQ({sizes})"
            grand = cells.derive(_("Mean of all results"), f"AVERAGE({cells['values']})")
            spread = cells.per_row(
                "values",
                _("Squares between groups"),
                lambda row: (
                    f"IF(COUNT({row[0]}:{row[-1]})>0,COUNT({row[0]}:{row[-1]})*(AVERAGE({row[0]}:{row[-1]})-{grand})^2,0)"
                ),
            )
            ss_between, ss_within = f"SUM({spread})", f"SUM({of_row(_('Squares within groups'), 'DEVSQ')})"
        else:
            means, sds, size = cells.complete("means"), cells.complete("sds"), cells["size"]
            total, squares = f"{size}*COUNT({means})", f"{size}^2*COUNT({means})"
            grand = cells.derive(_("Mean of all results"), f"AVERAGE({means})")
            ss_between, ss_within = f"{size}*DEVSQ({means})", f"({size}-1)*SUMSQ({sds})"
        total = cells.derive(_("Count"), total)
        dof_b = cells.derive(_("Degrees of freedom between groups"), f"COUNT({means})-1")
        dof_w = cells.derive(_("Degrees of freedom within groups"), f"{total}-COUNT({means})")
        between = cells.derive(_("Mean square between groups"), f"{ss_between}/{dof_b}")
        within = cells.derive(_("Mean square within groups"), f"{ss_within}/{dof_w}")
        cells.derive("F", f'IF({within}=0,"—",{between}/{within})')
        cells.derive(_("95 % limit"), f"FINV(0.05,{dof_b},{dof_w})")
        n0 = cells.derive(_("Effective group size"), f"({total}-{squares}/{total})/{dof_b}")
        s_w = cells.derive(_("Repeatability s"), f"SQRT({within})")
        s_b = cells.derive(_("Between-group s"), f"SQRT(MAX(({between}-{within})/{n0},0))")
        cells.derive(_("Intermediate precision s"), f"SQRT({s_w}^2+{s_b}^2)")
        m, of_mean = cells["replicates"], cells.chose("of", "mean")
        variance = f"({s_b}^2+{s_w}^2/{m})"
        dof = f"{variance}^2/(({between}/{n0})^2/{dof_b}+({within}*(1/{m}-1/{n0}))^2/{dof_w})"
        value = cells.derive(_("Mean"), f"IF({of_mean},AVERAGE({means}),{grand})")
        u = f"IF({of_mean},STDEV({means})/SQRT(COUNT({means})),SQRT{variance}){self.scale_formula(cells, value)}"
        return Formulas(u, f"IF({of_mean},{dof_b},IF({s_b}>0,{dof},{dof_w}))", value)
