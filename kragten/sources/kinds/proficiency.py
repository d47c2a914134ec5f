"""The uncertainty of a bias, from proficiency rounds as their reports print them."""

import math
from collections.abc import Mapping
from itertools import zip_longest

import numpy as np

from ...basics.language import N_, _
from ...basics.problems import FieldError
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, RELATIVE, SEVERAL, Field, Value, as_series, for_each
from ..kind import Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..measured import in_unit, units_in
from ..statistics import mean, stdev, t_test, verdict
from .bias import warn_of_percentages

_ROBUST_FACTOR = 1.25
"""A robust mean or a median is this much less certain than a plain mean (ISO 13528)."""


class Proficiency(Kind):
    """The biases of several proficiency rounds, reference materials or spikes (Nordtest TR 537)."""

    key = "proficiency"
    is_statistical = True
    title = N_("Proficiency tests")
    menu_label = N_("Proficiency rounds, several reference materials, or spikes")
    distribution_label = N_("root mean square")
    menu_group = MenuGroup.BIAS
    menu_order = 2
    counts_bias = True
    always_relative = True
    specific_fields = (
        Field("assigned", N_("Assigned values"), "series"),
        Field("results", N_("Our results"), "series"),
        Field("u_assigned", N_("Relative u, assigned"), "series", RELATIVE, fraction=True, or_one=True),
        Field("s_R", N_("Or s_R, relative"), "series", RELATIVE, fraction=True),
        Field("s_R_absolute", N_("Or s_R, in the results' unit"), "series", NOT_NEGATIVE, measures="spread"),
        Field("laboratories", N_("Number of laboratories"), "series", SEVERAL),
        Field("biases", N_("Relative biases"), "series", fraction=True, optional=True),
        Field("robust", N_("s_R is robust: × 1.25"), "flag"),
    )

    def fitted_to(self, unit: str, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Move each s_R that was typed with a unit to the column for the results' unit."""
        relative = as_series(fields.get("s_R", ()))
        if not any(units_in([relative])):
            return {}
        has_bare_values = not any(units_in([as_series(fields.get("assigned", ()))]))
        kept = []
        moved = []
        for cell, absolute in zip_longest(relative, as_series(fields.get("s_R_absolute", ())), fillvalue=""):
            if not any(units_in([[cell]])):
                kept.append(cell)
                moved.append(absolute)
                continue
            kept.append("")
            moved.append(in_unit(cell, unit, spread=True) if unit and has_bare_values else cell)
        return {"s_R": kept, "s_R_absolute": moved}

    def _way(self, context: SourceContext) -> str:
        """Return the field that the u of the assigned values comes from."""
        way = context.either(("u_assigned",), ("s_R",), ("s_R_absolute",))
        if way == "u_assigned" and (context.has("laboratories") or context.flag("robust")):
            key = "laboratories" if context.has("laboratories") else "robust"
            raise FieldError(key, _("It counts only with s_R. Give each round's s_R, or clear this."))
        return way

    def _relative_s_R(self, context: SourceContext, way: str) -> list[float]:
        """Return the relative s_R of each round."""
        if way == "s_R":
            return context.paired("assigned" if self._is_raw(context) else "biases", way, 1)[1]
        if not self._is_raw(context):
            raise FieldError(way, _("An s_R in the results' unit needs the assigned values and our results."))
        assigned, spreads = context.paired("assigned", way, 1)
        return [s / abs(value) for value, s in zip(assigned, spreads, strict=True)]

    def _u_assigned(self, context: SourceContext, count: int) -> float:
        """Return the mean relative u of the assigned values of `count` rounds."""
        way = self._way(context)
        if way == "u_assigned":
            stated = for_each("u_assigned", context.fields.get("u_assigned"), count, RELATIVE)
            return stated[0] if len(set(stated)) == 1 else mean(stated)
        spreads = self._relative_s_R(context, way)
        _spreads, laboratories = context.paired(way, "laboratories", 1)
        factor = _ROBUST_FACTOR if context.flag("robust") else 1.0
        return mean([factor * s / math.sqrt(n) for s, n in zip(spreads, laboratories, strict=True)])

    def _is_raw(self, context: SourceContext) -> bool:
        return context.either(("assigned", "results"), ("biases",)) == "assigned"

    def _biases(self, context: SourceContext) -> list[float]:
        """Return the relative bias of each round."""
        if not self._is_raw(context):
            return context.series("biases", 1)
        assigned, results = context.paired("assigned", "results", 1)
        if 0 in assigned:
            raise FieldError("assigned", _("An assigned value of zero gives no relative bias."))
        return [(result - value) / value for value, result in zip(assigned, results, strict=True)]

    def estimate(self, context: SourceContext) -> Estimate:
        """Combine the root mean square bias with the mean u of the assigned values."""
        biases = self._biases(context)
        rms = math.hypot(*biases) / math.sqrt(len(biases))
        statistics: dict[str, float | bool] = {"count": len(biases), "mean_bias": mean(biases), "rms_bias": rms}
        words = []
        if len(biases) > 1:
            statistics |= t_test(mean(biases), stdev(biases) / math.sqrt(len(biases)), len(biases) - 1)
            words.append(verdict(statistics, _("The rounds show a steady bias."), _("The rounds show no steady bias.")))
        if len(biases) < 6:
            words.append(_("Six rounds or more give a firmer estimate."))
        u_assigned = self._u_assigned(context, len(biases))
        if not context.has("u_assigned"):
            statistics["u_assigned"] = u_assigned
        u = math.hypot(rms, u_assigned) * np.abs(context.value)
        return Estimate(u, statistics=statistics, verdict=" ".join(words), warnings=warn_of_percentages(rms > 0.9))

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        sentences = [_("In round i of n, b_i is the relative bias and u_i the relative u of the assigned value.")]
        steps = ["RMS = √(Σb_i²/n)", "u_ref = Σu_i/n"]
        if self._is_raw(context):
            steps.append("b_i = (x_i − X_i)/X_i")
            sentences.append(_("x_i is our result, and X_i the assigned value."))
        if context.has("s_R") or context.has("s_R_absolute"):
            factor = f"{_ROBUST_FACTOR} × " if context.flag("robust") else ""
            spread = "s_R" if context.has("s_R") else "(s_R/|X_i|)"
            steps.append(f"u_i = {factor}{spread}/√p")
            sentences.append(_("s_R is the standard deviation of the round's p laboratories."))
        clause = "Nordtest TR 537; QUAM 7.8.4"
        return Derivation("√(RMS² + u_ref²)", clause, " ".join(sentences), tuple(steps)).times_value()

    def formulas(self, cells: Cells) -> Formulas:
        """Write the bias of each round and their root mean square."""
        if self._is_raw(cells.context):
            cells.complete("assigned")
            cells.complete("results")
            biases = cells.per_row("assigned", _("Relative bias"), lambda row: f"({row[1]}-{row[0]})/{row[0]}")
        else:
            biases = cells["biases"]
        squares = f"SUMSQ({biases})/COUNT({biases})"
        rms = cells.derive(_("Root mean square bias"), f"SQRT({squares})")
        assigned = self._write_u_assigned(cells, biases)
        return Formulas(f"SQRT({rms}^2+{assigned}^2)*ABS({cells.value})")

    def _write_u_assigned(self, cells: Cells, biases: str) -> str:
        """Write the mean relative u of the assigned values, and return its cell."""
        way = self._way(cells.context)
        if not isinstance(cells.context.fields[way], tuple):
            return cells[way]
        each = cells.complete(way)
        cells.require(f"COUNT({each})=COUNT({biases})")
        if way != "s_R_absolute":
            cells.require(f"MAX({each})<1")
        if way != "u_assigned":
            each = self._write_rounds(cells, way)
        return cells.derive(_("Mean relative u of the assigned values"), f"AVERAGE({each})")

    def _write_rounds(self, cells: Cells, way: str) -> str:
        """Write each round's s_R / √laboratories, and return their range."""
        laboratories = cells.complete("laboratories")
        cells.require(f"SUMPRODUCT({laboratories}-INT({laboratories}))=0")
        spreads = cells.column(way, 0)
        if way == "s_R_absolute":
            values = cells.column("assigned", 0)
            spreads = cells.per_row(way, _("Relative s_R"), lambda row: f"{row[0]}/ABS({row[1]})", spreads, values)
        factor = ""
        if cells.context.has("robust"):
            factor = cells.derive(_("Factor for a robust s_R"), f"IF({cells['robust']},{_ROBUST_FACTOR},1)") + "*"
        return cells.per_row(
            way,
            _("Relative u from s_R"),
            lambda row: f"{factor}{row[0]}/SQRT({row[1]})",
            spreads,
            cells.column("laboratories", 0),
        )
