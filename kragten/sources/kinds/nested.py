"""The duplicate method for sampling (Eurachem, Uncertainty from sampling), and days, runs and replicates (ISO 5725-3).

The record holds a row for each target, as the guides print it: the analyses of its first sample, then of its second.
"""

import math
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import cast

import numpy as np

from ...basics.arrays import Array, Real, ratio
from ...basics.language import N_, _
from ...basics.numerals import entry, show
from ...basics.problems import FieldError
from ...basics.row_warnings import RowWarning
from ..fields import SEVERAL, Field, Table, Value, as_list, checked, series
from ..kind import RELATIVE_SPREAD, Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..outliers import cochran, last_digit
from ..statistics import offsets
from .nested_anova import LEVELS, Anova, classical, robust
from .nested_formulas import nested_formulas
from .repeated import row_numbers

_MOST_ANALYSES = 100


def _analyses(fields: Mapping[str, object]) -> int:
    with suppress(FieldError):
        return min(int(checked("", entry(fields.get("analyses", 2)), SEVERAL)), _MOST_ANALYSES)
    return 2


def _heading(fields: Mapping[str, Value], column: int) -> str:
    sample, analysis = divmod(column, _analyses(fields))
    return _("S{sample} A{analysis}").format(sample=sample + 1, analysis=analysis + 1)


def _is_list(context: object) -> bool:
    return isinstance(context, Iterable) and not isinstance(context, str)


class Nested(Kind):
    key = "nested"
    title = N_("Nested ANOVA")
    menu_label = N_("Duplicate samples, each analysed twice; or days, runs and replicates")
    distribution_label = N_("nested ANOVA")
    menu_group = MenuGroup.SAMPLING
    menu_order = 1
    chart = "groups"
    gives_value = True
    specific_fields = (
        Field("values", N_("Results, a target or day to a row"), "table", measures="value", heading=_heading),
        Field("analyses", N_("Analyses (A) of each sample (S)"), rule=SEVERAL, default=2.0),
        Field(
            "of",
            N_("Uncertainty of"),
            "choice",
            default="measurement",
            choices=(("measurement", N_("sampling and analysis")), ("total", N_("all three levels"))),
        ),
        Field("robust", N_("Robust: outliers count less"), "flag", default=False),
        Field("log", N_("On logarithms"), "flag", default=False),
        RELATIVE_SPREAD,
    )

    def gathered(self, fields: dict[str, object]) -> dict[str, object]:
        if fields.get("values") is None:
            return fields
        rows = [as_list("values", row) for row in as_list("values", fields["values"])]
        targets = {
            number: [series("values", sample if _is_list(sample) else [sample]) for sample in row]
            for number, row in enumerate(rows)
            if any(map(_is_list, row))
        }
        width = max([_analyses(fields), *(len(sample) for target in targets.values() for sample in target)])
        if width > _MOST_ANALYSES:
            raise FieldError(
                "values",
                _("There are {count} entries; the limit is {limit}.").format(count=width, limit=_MOST_ANALYSES),
            )
        for number, target in targets.items():
            rows[number] = [cell for sample in target for cell in (*sample, *[""] * (width - len(sample)))]
        return fields | {"values": rows} | ({"analyses": width} if width > _analyses(fields) else {})

    def written(self, fields: Mapping[str, Value]) -> Mapping[str, object]:
        size, rows = _analyses(fields), cast(Table, fields.get("values", ()))
        targets = tuple(tuple(series("values", row[at : at + size]) for at in range(0, len(row), size)) for row in rows)
        return {**fields, "values": targets} if rows else fields

    def data(self, context: SourceContext) -> tuple[Array, list[int]]:
        """(target, sample, analysis), and the number of each target's row."""
        size = int(context.number("analyses"))
        rows = {n: row for n, row in enumerate(context.table("values"), 1) if row_numbers("values", n, row)}
        if len(rows) < 2:
            raise FieldError("values", _("At least two targets or days are needed, each in a row of its own."))
        if size >= (width := max(map(len, rows.values()))) or size > _MOST_ANALYSES:
            raise FieldError("values", _("At least one target or day needs two samples or runs."))
        data: Array = np.full((len(rows), -(-width // size) * size), np.nan)
        for at, (number, row) in enumerate(rows.items()):
            data[at, : len(row)] = [math.nan if cell == "" else float(cell) for cell in row]
            if context.flag("log") and (least := np.nanmin(data[at])) <= 0:
                message = _("Row {row} holds {value}, which has no logarithm; every result must be above zero.")
                raise FieldError("values", message.format(row=number, value=show(float(least))))
            if context.flag("robust") and np.isnan(data[at]).any():
                message = _("Robust ANOVA needs a balanced design, and row {row} has {count} of {full} results.")
                count = int(np.isfinite(data[at]).sum())
                raise FieldError("robust", message.format(row=number, count=count, full=data.shape[1]))
        data = data.reshape(len(rows), -1, size)
        sizes = np.isfinite(data).sum(axis=2)
        if np.count_nonzero(sizes, axis=1).max() < 2:
            raise FieldError("values", _("At least one target or day needs two samples or runs."))
        if sizes.max() < 2:
            raise FieldError("values", _("At least one sample or run needs two analyses."))
        return np.log(data) if context.flag("log") else data, list(rows)

    def _analysed(self, context: SourceContext) -> tuple[Anova, float]:
        """With the mean, the robust mean or the geometric mean."""
        data = self.data(context)[0]
        results = data[there := np.isfinite(data)].tolist()
        data[there] = offsets(results)
        found = robust(data) if context.flag("robust") else classical(data)
        centre = results[0] + found.centre
        return found, math.exp(centre) if context.flag("log") else centre

    def value(self, context: SourceContext) -> float:
        return self._analysed(context)[1]

    def _scale(self, context: SourceContext, centre: float) -> Real:
        if context.flag("log"):
            return np.abs(context.value)
        if context.flag("relative") and not centre:
            raise FieldError("values", _("Their mean is zero, so they have no relative spread."))
        return np.abs(context.value / centre) if context.flag("relative") else 1.0

    def estimate(self, context: SourceContext) -> Estimate:
        found, centre = self._analysed(context)
        s, dof = found.combined(total=context.text("of") == "total")
        columns = {
            "ss": found.squares,
            "dof": found.dof,
            "ms": found.mean_squares,
            "s": np.sqrt(found.variances),
            "share": ratio(found.variances, found.variances.sum()),
        }
        statistics = {f"{key}_{level}": float(own[n]) for key, own in columns.items() for n, level in enumerate(LEVELS)}
        statistics |= {"mean": centre, "s_measurement": found.combined(False)[0], "s_total": found.combined(True)[0]}
        words = _("{targets} targets or days, {samples} samples or runs, {analyses} analyses.")
        targets, samples, analyses = (int(count) + 1 for count in np.cumsum(found.dof))
        words = words.format(targets=targets, samples=samples, analyses=analyses)
        if context.flag("log"):
            words += " " + _("Each s is of natural logarithms, and the mean is geometric.")
        warnings = tuple(self._warnings(context, found))
        return Estimate(s * self._scale(context, centre), dof, statistics=statistics, verdict=words, warnings=warnings)

    def _warnings(self, context: SourceContext, found: Anova) -> Iterable[RowWarning]:
        if not found.squares[2]:
            message = _(
                "The analyses of each sample are equal, or nearly all are, so they add no u; add the resolution."
            )
            return (RowWarning("no-spread", message),)
        if context.flag("robust") or context.flag("relative"):
            return ()
        data, rows = self.data(context)
        samples = data.reshape(-1, data.shape[2])
        sizes = np.isfinite(samples).sum(axis=1).astype(float)
        squares = np.nansum((samples - ratio(np.nansum(samples, axis=1), sizes)[:, None]) ** 2, axis=1)
        dof, step = (
            np.maximum(sizes - 1, 0),
            0.0 if context.flag("log") else last_digit(data[np.isfinite(data)].tolist()),
        )
        return cochran(ratio(squares, dof), dof, np.repeat(rows, data.shape[1]).tolist(), step)

    def formulas(self, cells: Cells) -> Formulas:
        return nested_formulas(cells, *self.data(cells.context))
