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
from ..derivation import Derivation
from ..fields import SEVERAL, Field, Series, Table, Value, as_list, checked, series
from ..kind import RELATIVE_SPREAD, Cells, Estimate, Formulas, Kind, MenuGroup, SourceContext
from ..outliers import cochran, last_digit
from ..statistics import offsets
from .nested_anova import LEVELS, Anova, classical, robust
from .nested_formulas import nested_formulas
from .repeated import row_numbers

_MOST_ANALYSES = 100


def _analyses(fields: Mapping[str, object]) -> int:
    """Return the number of analyses of each sample, or 2 if the field holds no such number."""
    with suppress(FieldError):
        return min(int(checked("", entry(fields.get("analyses", 2)), SEVERAL)), _MOST_ANALYSES)
    return 2


def _heading(fields: Mapping[str, Value], column: int) -> str:
    """Return the heading of a column of results, such as S1 A2."""
    sample, analysis = divmod(column, _analyses(fields))
    return _("S{sample} A{analysis}").format(sample=sample + 1, analysis=analysis + 1)


def _is_list(value: object) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str)


def _read_samples(row: list[object]) -> list[Series]:
    """Return the analyses of each sample of a target. A bare number is a sample with one analysis."""
    return [series("values", sample if _is_list(sample) else [sample]) for sample in row]


def _join_samples(samples: list[Series], width: int) -> list[object]:
    """Return a target's row, in which each sample is padded to `width` cells."""
    row: list[object] = []
    for sample in samples:
        row.extend(sample)
        row.extend([""] * (width - len(sample)))
    return row


def _check_row(context: SourceContext, number: int, results: Array) -> None:
    """Raise a FieldError if a target's results do not suit the logarithms or the robust analysis."""
    if context.flag("log") and (least := np.nanmin(results)) <= 0:
        message = _("Row {row} holds {value}, which has no logarithm; every result must be above zero.")
        raise FieldError("values", message.format(row=number, value=show(float(least))))
    if context.flag("robust") and np.isnan(results).any():
        message = _("Robust ANOVA needs a balanced design, and row {row} has {count} of {full} results.")
        count = int(np.isfinite(results).sum())
        raise FieldError("robust", message.format(row=number, count=count, full=len(results)))


def _check_design(data: Array) -> None:
    """Raise a FieldError if the samples or the analyses are never repeated."""
    sizes = np.isfinite(data).sum(axis=2)
    if np.count_nonzero(sizes, axis=1).max() < 2:
        raise FieldError("values", _("At least one target or day needs two samples or runs."))
    if sizes.max() < 2:
        raise FieldError("values", _("At least one sample or run needs two analyses."))


def _list_statistics(anova: Anova, centre: float) -> dict[str, float | bool]:
    """Return the figures of the analysis, under keys such as `ss_between`."""
    columns = {
        "ss": anova.squares,
        "dof": anova.dof,
        "ms": anova.mean_squares,
        "s": np.sqrt(anova.variances),
        "share": ratio(anova.variances, anova.variances.sum()),
    }
    statistics: dict[str, float | bool] = {}
    for key, column in columns.items():
        for level, figure in zip(LEVELS, column, strict=True):
            statistics[f"{key}_{level}"] = float(figure)
    statistics["mean"] = centre
    statistics["s_measurement"] = anova.combined(total=False)[0]
    statistics["s_total"] = anova.combined(total=True)[0]
    return statistics


class Nested(Kind):
    """Results at three levels: targets or days, their samples or runs, and the analyses of each."""

    key = "nested"
    is_statistical = True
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
        """Turn each target that is a list of samples into one flat row."""
        if fields.get("values") is None:
            return fields
        rows = [as_list("values", row) for row in as_list("values", fields["values"])]
        targets = {index: _read_samples(row) for index, row in enumerate(rows) if any(map(_is_list, row))}
        sizes = [len(sample) for samples in targets.values() for sample in samples]
        width = max([_analyses(fields), *sizes])
        if width > _MOST_ANALYSES:
            message = _("There are {count} entries; the limit is {limit}.")
            raise FieldError("values", message.format(count=width, limit=_MOST_ANALYSES))
        for index, samples in targets.items():
            rows[index] = _join_samples(samples, width)
        if width > _analyses(fields):
            return fields | {"values": rows, "analyses": width}
        return fields | {"values": rows}

    def written(self, fields: Mapping[str, Value]) -> Mapping[str, object]:
        """Turn each flat row into a list of samples."""
        size = _analyses(fields)
        rows = cast(Table, fields.get("values", ()))
        if not rows:
            return fields
        targets = []
        for row in rows:
            samples = [series("values", row[start : start + size]) for start in range(0, len(row), size)]
            targets.append(tuple(samples))
        return {**fields, "values": tuple(targets)}

    def data(self, context: SourceContext) -> tuple[Array, list[int]]:
        """Return the results as an array (target, sample, analysis), and the number of each target's row."""
        size = int(context.number("analyses"))
        rows = {n: row for n, row in enumerate(context.table("values"), 1) if row_numbers("values", n, row)}
        if len(rows) < 2:
            raise FieldError("values", _("At least two targets or days are needed, each in a row of its own."))
        width = max(map(len, rows.values()))
        if size >= width or size > _MOST_ANALYSES:
            raise FieldError("values", _("At least one target or day needs two samples or runs."))
        samples = math.ceil(width / size)
        data: Array = np.full((len(rows), samples * size), np.nan)
        for index, (number, row) in enumerate(rows.items()):
            data[index, : len(row)] = [math.nan if cell == "" else float(cell) for cell in row]
            _check_row(context, number, data[index])
        data = data.reshape(len(rows), samples, size)
        _check_design(data)
        if context.flag("log"):
            data = np.log(data)
        return data, list(rows)

    def _analyse(self, context: SourceContext) -> tuple[Anova, float]:
        """Return the analysis, and the mean, the robust mean or the geometric mean."""
        data, _rows = self.data(context)
        is_filled = np.isfinite(data)
        results = data[is_filled].tolist()
        data[is_filled] = offsets(results)
        anova = robust(data) if context.flag("robust") else classical(data)
        centre = results[0] + anova.centre
        if context.flag("log"):
            centre = math.exp(centre)
        return anova, centre

    def value(self, context: SourceContext) -> float:
        """Return the mean, the robust mean or the geometric mean."""
        return self._analyse(context)[1]

    def _scale(self, context: SourceContext, centre: float) -> Real:
        """Return the factor from the data's spread to the input's."""
        if context.flag("log"):
            return np.abs(context.value)
        if not context.flag("relative"):
            return 1.0
        if not centre:
            raise FieldError("values", _("Their mean is zero, so they have no relative spread."))
        return np.abs(context.value / centre)

    def estimate(self, context: SourceContext) -> Estimate:
        """Return the s of sampling and analysis, or of all three levels."""
        anova, centre = self._analyse(context)
        s, dof = anova.combined(total=context.text("of") == "total")
        statistics = _list_statistics(anova, centre)
        words = _("{targets} targets or days, {samples} samples or runs, {analyses} analyses.")
        targets, samples, analyses = (int(count) + 1 for count in np.cumsum(anova.dof))
        words = words.format(targets=targets, samples=samples, analyses=analyses)
        if context.flag("log"):
            words += " " + _("Each s is of natural logarithms, and the mean is geometric.")
        warnings = tuple(self._warnings(context, anova))
        return Estimate(s * self._scale(context, centre), dof, statistics=statistics, verdict=words, warnings=warnings)

    def _warnings(self, context: SourceContext, anova: Anova) -> Iterable[RowWarning]:
        """Warn of analyses with no spread, or of a sample whose analyses scatter far more than the others'."""
        if not anova.squares[2]:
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
        dof = np.maximum(sizes - 1, 0)
        step = 0.0 if context.flag("log") else last_digit(data[np.isfinite(data)].tolist())
        return cochran(ratio(squares, dof), dof, np.repeat(rows, data.shape[1]).tolist(), step)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        legend = _("MS₁, MS₂ and MS₃ are the mean squares of targets or days, of samples or runs, and of analyses.")
        steps = ["s₃² = MS₃", "s₂² = max(0; (MS₂ − MS₃)/k₁)"]
        u = "√(s₂² + s₃²)"
        if context.text("of") == "total":
            steps.append("s₁² = max(0; (MS₁ − MS₃ − k₂ × (MS₂ − MS₃)/k₁)/k₃)")
            u = "√(s₁² + s₂² + s₃²)"
        with suppress(FieldError):
            k1, k2, k3 = classical(self.data(context)[0]).k
            steps.append(f"k₁ = {k1:.5g}; k₂ = {k2:.5g}; k₃ = {k3:.5g}")
        clause = _("Eurachem, Measurement uncertainty arising from sampling; ISO 5725-3")
        result = Derivation(u, clause, legend, tuple(steps), "Welch–Satterthwaite")
        result = result.with_note(_("The factors k follow from the numbers of samples and analyses."))
        if context.flag("robust"):
            result = result.with_note(_("The mean squares are robust, by Huber's method with c = 1.5."))
        if context.flag("log"):
            return result.with_note(_("The analysis is of the natural logarithms of the results.")).times_value()
        if context.flag("relative"):
            return result.relative_to_mean()
        return result

    def formulas(self, cells: Cells) -> Formulas:
        """Write the analysis of variance."""
        return nested_formulas(cells, *self.data(cells.context))
