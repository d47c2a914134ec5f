"""One-way analysis of variance over days, matrices or laboratories (GUM H.5, ISO 5725-2)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Array, ratio
from ...basics.language import N_, _
from ...basics.problems import FieldError
from ...basics.quantiles import f_critical
from ..derivation import Derivation
from ..fields import COUNT, NOT_NEGATIVE, SEVERAL, Field
from ..kind import RELATIVE_SPREAD, Cells, Estimate, Formulas, MenuGroup, SourceContext
from ..outliers import cochran, last_digit
from ..statistics import deviations, offsets, satterthwaite, stdev, verdict
from .repeated import Spread, row_numbers


@dataclass(frozen=True)
class _Summary:
    """What the analysis needs to know of each group."""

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
        """The sum of squares within all groups."""
        return float(self.squares.sum())


def _summarise_means(context: SourceContext) -> _Summary:
    """Return the summary of groups that are stated as means and standard deviations."""
    means, sds = context.paired("means", "sds", 2)
    size = context.number("size")
    sizes = np.full(len(means), size)
    squares = (size - 1) * np.square(sds)
    return _Summary(means[0], offsets(means), sizes, squares, range(1, len(means) + 1))


def _summarise_results(context: SourceContext) -> _Summary:
    """Return the summary of groups whose results are listed, a group to a row."""
    groups = {}
    for number, row in enumerate(context.table("values"), 1):
        if results := row_numbers("values", number, row):
            groups[number] = results
    if len(groups) < 2:
        raise FieldError("values", _("At least two groups are needed, each in a row of its own."))
    sizes = np.array([len(group) for group in groups.values()])
    values = [value for group in groups.values() for value in group]
    shifted_groups = np.split(offsets(values), np.cumsum(sizes)[:-1])
    return _Summary(
        origin=values[0],
        means=np.array([group.mean() for group in shifted_groups]),
        sizes=sizes.astype(float),
        squares=np.array([np.sum(deviations(group) ** 2) for group in groups.values()]),
        rows=list(groups),
        step=last_digit(values),
    )


class _Sums(NamedTuple):
    """The formulas that differ between listed results and stated means."""

    means: str
    total: str
    squared_sizes: str
    grand_mean: str
    ss_between: str
    ss_within: str


def _write_sums_of_results(cells: Cells) -> _Sums:
    """Write the columns of working beside the listed results."""

    def add_column(label: str, formula: str, if_empty: str = '""') -> str:
        """Add a column whose formula has {row} for the range of its row."""
        whole = f"IF(COUNT({{row}})>0,{formula},{if_empty})"
        return cells.per_row("values", label, lambda row: whole.replace("{row}", f"{row[0]}:{row[-1]}"))

    sizes = add_column(_("Count"), "COUNT({row})")
    means = add_column(_("Mean"), "AVERAGE({row})")
    grand_mean = cells.derive(_("Mean of all results"), f"AVERAGE({cells['values']})")
    between = add_column(_("Squares between groups"), f"COUNT({{row}})*(AVERAGE({{row}})-{grand_mean})^2", "0")
    within = add_column(_("Squares within groups"), "DEVSQ({row})")
    return _Sums(means, f"SUM({sizes})", f"SUMSQ({sizes})", grand_mean, f"SUM({between})", f"SUM({within})")


def _write_sums_of_means(cells: Cells) -> _Sums:
    """Write the working for groups that are stated as means and standard deviations."""
    means = cells.complete("means")
    sds = cells.complete("sds")
    size = cells["size"]
    return _Sums(
        means=means,
        total=f"{size}*COUNT({means})",
        squared_sizes=f"{size}^2*COUNT({means})",
        grand_mean=cells.derive(_("Mean of all results"), f"AVERAGE({means})"),
        ss_between=f"{size}*DEVSQ({means})",
        ss_within=f"({size}-1)*SUMSQ({sds})",
    )


class Groups(Spread):
    """Replicates in several groups, whose variance is split into a part between them and a part within them."""

    key = "groups"
    is_statistical = True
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
        if self._is_raw(context):
            return _summarise_results(context)
        return _summarise_means(context)

    def value(self, context: SourceContext) -> float:
        """Return the mean of all results, or the mean of the group means if that is what u is of."""
        data = self._summary(context)
        weights = None if context.text("of") == "mean" else data.sizes
        return data.origin + float(np.average(data.means, weights=weights))

    def estimate(self, context: SourceContext) -> Estimate:
        """Analyse the variance, and return the u of a routine result or of the mean of all groups."""
        data = self._summary(context)
        groups = len(data.sizes)
        total = float(data.sizes.sum())
        dof_between = groups - 1
        dof_within = total - groups
        if not dof_within:
            raise FieldError("values", _("At least one group needs two results, to give the repeatability."))
        ss_between = float(data.sizes @ (data.means - np.average(data.means, weights=data.sizes)) ** 2)
        between = ss_between / dof_between
        within = data.ss_within / dof_within
        n0 = (total - float(data.sizes @ data.sizes) / total) / dof_between
        s2_between = max((between - within) / n0, 0.0)
        F = float(ratio(between, within, math.inf if between else 0.0))
        critical = f_critical(dof_between, dof_within)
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
        u = math.sqrt(s2_between + within / replicates)
        dof = dof_within
        if context.text("of") == "mean":
            u = stdev(data.means.tolist()) / math.sqrt(groups)
            dof = dof_between
        elif s2_between:
            dof = float(satterthwaite([(between / n0, dof_between), (within * (1 / replicates - 1 / n0), dof_within)]))
        words = verdict(statistics, _("The groups differ significantly."), _("The groups do not differ significantly."))
        warnings = cochran(ratio(data.squares, data.sizes - 1), data.sizes - 1, data.rows, data.step)
        return Estimate(u * self.scale(context), dof, statistics=statistics, verdict=words, warnings=warnings)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        clause = "GUM H.5; ISO 5725-2"
        if context.text("of") == "mean":
            legend = _("s is the standard deviation of the means of the p groups.")
            result = Derivation("s/√p", clause, legend, dof="p − 1")
        else:
            legend = _(
                "MS_b and MS_w are the mean squares between and within the p groups, of n_i results each and N in all."
            )
            steps = ("s_r² = MS_w", "s_b² = max(0; (MS_b − MS_w)/n₀)", "n₀ = (N − Σn_i²/N)/(p − 1)")
            result = Derivation("√(s_b² + s_r²/m)", clause, legend, steps, "Welch–Satterthwaite")
            result = result.with_note(_("A routine result is the mean of m replicates."))
        if context.flag("relative"):
            return result.relative_to_mean()
        return result

    def formulas(self, cells: Cells) -> Formulas:
        """Write the analysis of variance, a row for each figure."""
        write_sums = _write_sums_of_results if self._is_raw(cells.context) else _write_sums_of_means
        sums = write_sums(cells)
        means = sums.means
        total = cells.derive(_("Count"), sums.total)
        dof_b = cells.derive(_("Degrees of freedom between groups"), f"COUNT({means})-1")
        dof_w = cells.derive(_("Degrees of freedom within groups"), f"{total}-COUNT({means})")
        between = cells.derive(_("Mean square between groups"), f"{sums.ss_between}/{dof_b}")
        within = cells.derive(_("Mean square within groups"), f"{sums.ss_within}/{dof_w}")
        cells.derive("F", f'IF({within}=0,"—",{between}/{within})')
        cells.derive(_("95 % limit"), f"FINV(0.05,{dof_b},{dof_w})")
        n0 = cells.derive(_("Effective group size"), f"({total}-{sums.squared_sizes}/{total})/{dof_b}")
        s_w = cells.derive(_("Repeatability s"), f"SQRT({within})")
        s_b = cells.derive(_("Between-group s"), f"SQRT(MAX(({between}-{within})/{n0},0))")
        cells.derive(_("Intermediate precision s"), f"SQRT({s_w}^2+{s_b}^2)")
        m = cells["replicates"]
        of_mean = cells.chose("of", "mean")
        variance = f"({s_b}^2+{s_w}^2/{m})"
        dof = f"{variance}^2/(({between}/{n0})^2/{dof_b}+({within}*(1/{m}-1/{n0}))^2/{dof_w})"
        value = cells.derive(_("Mean"), f"IF({of_mean},AVERAGE({means}),{sums.grand_mean})")
        u = f"IF({of_mean},STDEV({means})/SQRT(COUNT({means})),SQRT{variance}){self.scale_formula(cells, value)}"
        return Formulas(u, f"IF({of_mean},{dof_b},IF({s_b}>0,{dof},{dof_w}))", value)
