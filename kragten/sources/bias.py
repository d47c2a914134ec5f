"""The uncertainty of a bias: recovery, a reference method, proficiency tests."""

import math

import numpy as np

from ..basics.doubts import Doubt
from ..basics.language import N_, _
from ..basics.problems import FieldError
from .fields import NOT_NEGATIVE, POSITIVE, RELATIVE, SEVERAL, Field
from .kind import Cells, Estimate, Formulas, Given, Kind, t_test_rows
from .statistics import mean, satterthwaite, stdev, t_test, verdict


def _if_percentages(suspect: bool) -> tuple[Doubt, ...]:
    message = _("These figures look like percentages, but are read as fractions; write 2 % as 0.02.")
    return (Doubt("percent", message, suspect),)


class Recovery(Kind):
    """QUAM 7.7.4 and example A4."""

    key = "recovery"
    title = N_("Recovery")
    have = N_("Recoveries of spikes or a reference material")
    taught = N_("s ÷ √n, t test")
    gives_value = True
    own_fields = (
        Field("mean", N_("Mean recovery"), rule=POSITIVE, fraction=True),
        Field("s", N_("Standard deviation"), rule=NOT_NEGATIVE, fraction=True),
        Field("n", N_("Number of results"), rule=SEVERAL),
        Field("u_reference", N_("Relative u of the reference"), rule=RELATIVE, default=0.0, fraction=True),
    )

    def value(self, given: Given) -> float:
        return given.number("mean")

    def estimate(self, given: Given) -> Estimate:
        recovery, s, n = given.number("mean"), given.number("s"), given.number("n")
        parts = [(s**2 / n, n - 1), ((recovery * given.number("u_reference")) ** 2, math.inf)]
        u = math.sqrt(parts[0][0] + parts[1][0])
        test = t_test(1 - recovery, u, n - 1)
        words = verdict(
            test,
            _("The recovery differs significantly from 1."),
            _("The recovery does not differ significantly from 1."),
        )
        dof = float(satterthwaite(parts))
        return Estimate(u, dof, statistics=test, verdict=words, doubts=_if_percentages(recovery > 5))

    def formulas(self, cells: Cells) -> Formulas:
        recovery, s, n = cells["mean"], cells["s"], cells["n"]
        u = cells.derive(_("u of the mean recovery"), f"SQRT({s}^2/{n}+({recovery}*{cells['u_reference']})^2)")
        t_test_rows(cells, f"1-{recovery}", u, f"{n}-1")
        return Formulas(u, f'IF({s}>0,({n}-1)*({u}^2/({s}^2/{n}))^2,"∞")', recovery)


class Comparison(Kind):
    """QUAM 7.7.5."""

    key = "comparison"
    title = N_("Method comparison")
    have = N_("Results by this method and by a reference method")
    taught = N_("pooled s, t test")
    own_fields = (
        Field("method.mean", N_("This method: mean"), measures="value"),
        Field("method.s", N_("This method: s"), rule=NOT_NEGATIVE, measures="spread"),
        Field("method.n", N_("This method: results"), rule=SEVERAL),
        Field("reference.mean", N_("Reference method: mean"), measures="value"),
        Field("reference.s", N_("Reference method: s"), rule=NOT_NEGATIVE, measures="spread"),
        Field("reference.n", N_("Reference method: results"), rule=SEVERAL),
    )

    def estimate(self, given: Given) -> Estimate:
        x1, s1, n1, x2, s2, n2 = (given.number(field.key) for field in self.own_fields)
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

    def formulas(self, cells: Cells) -> Formulas:
        x1, s1, n1, x2, s2, n2 = (cells[field.key] for field in self.own_fields)
        dof = f"{n1}+{n2}-2"
        pooled = cells.derive(_("Pooled s"), f"SQRT((({n1}-1)*{s1}^2+({n2}-1)*{s2}^2)/({dof}))")
        u = f"{pooled}*SQRT(1/{n1}+1/{n2})"
        t_test_rows(cells, f"{x1}-{x2}", u, dof)
        return Formulas(u, dof)


class Proficiency(Kind):
    """Nordtest TR 537."""

    key = "proficiency"
    title = N_("Proficiency tests")
    have = N_("Results of proficiency-test rounds")
    taught = N_("root mean square")
    own_fields = (
        Field("assigned", N_("Assigned values"), "series"),
        Field("results", N_("Our results"), "series"),
        Field("biases", N_("Relative biases"), "series", fraction=True, optional=True),
        Field("u_assigned", N_("Relative u of the assigned values"), rule=RELATIVE, fraction=True),
    )

    def _is_raw(self, given: Given) -> bool:
        return given.either(("assigned", "results"), ("biases",)) == "assigned"

    def _biases(self, given: Given) -> list[float]:
        if not self._is_raw(given):
            return given.series("biases", 1)
        assigned, results = given.paired("assigned", "results", 1)
        if 0 in assigned:
            raise FieldError("assigned", _("An assigned value of zero gives no relative bias."))
        return [(result - value) / value for value, result in zip(assigned, results, strict=True)]

    def estimate(self, given: Given) -> Estimate:
        biases = self._biases(given)
        rms = math.hypot(*biases) / math.sqrt(len(biases))
        statistics: dict[str, float | bool] = {"count": len(biases), "mean_bias": mean(biases), "rms_bias": rms}
        words = []
        if len(biases) > 1:
            statistics |= t_test(mean(biases), stdev(biases) / math.sqrt(len(biases)), len(biases) - 1)
            words.append(verdict(statistics, _("The rounds show a steady bias."), _("The rounds show no steady bias.")))
        if len(biases) < 6:
            words.append(_("Six rounds or more give a firmer estimate."))
        u = math.hypot(rms, given.number("u_assigned")) * np.abs(given.value)
        return Estimate(u, statistics=statistics, verdict=" ".join(words), doubts=_if_percentages(rms > 0.9))

    def formulas(self, cells: Cells) -> Formulas:
        if self._is_raw(cells.given):
            cells.complete("assigned")
            cells.complete("results")
            biases = cells.per_row("assigned", _("Relative bias"), lambda row: f"({row[1]}-{row[0]})/{row[0]}")
        else:
            biases = cells["biases"]
        squares = f"SUMSQ({biases})/COUNT({biases})"
        rms = cells.derive(_("Root mean square bias"), f"SQRT({squares})")
        return Formulas(f"SQRT({rms}^2+{cells['u_assigned']}^2)*ABS({cells.value})")
