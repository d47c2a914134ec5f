"""An evaluation as tables of text, for the terminal, the window and the report."""

import math
from collections.abc import Mapping
from typing import TypeAlias

from ..basics.float_noise import looks_typed
from ..basics.language import N_, _
from ..basics.numerals import percent, show, show_beside
from ..budget import Budget, Source
from ..evaluation.coverage_check import compare, simulated_level
from ..evaluation.line_outcome import LineOutcome, only_predicts
from ..evaluation.outcomes import Evaluation
from ..evaluation.simulation import METHOD_NAMES
from ..sources.calibration.detection import LIMITS, Limits
from ..sources.calibration.fit import Fit
from ..sources.calibration.line import EXCLUSION, places_text
from ..sources.fields import Field, Series, Table, Value
from ..sources.kind import Estimate
from ..sources.kinds.nested_anova import LEVELS
from ..sources.widths import width_text

Rows: TypeAlias = list[list[str]]
Pairs: TypeAlias = list[tuple[str, str]]

STATISTICS = {
    "count": N_("Count"),
    "mean": N_("Mean"),
    "s": N_("Standard deviation"),
    "s_within": N_("Repeatability s"),
    "s_between": N_("Between-group s"),
    "s_intermediate": N_("Intermediate precision s"),
    "s_measurement": N_("s of sampling and analysis"),
    "s_total": N_("s of all three levels"),
    "s_small": N_("s, small portions"),
    "s_large": N_("s, large portions"),
    "difference": N_("Difference"),
    "s_pooled": N_("Pooled s"),
    "rsd_pooled": N_("Pooled relative s"),
    "bias": N_("Relative bias"),
    "mean_bias": N_("Mean bias"),
    "rms_bias": N_("Root mean square bias"),
    "u_assigned": N_("Mean relative u of the assigned values"),
    "s0": N_("Constant part s0"),
    "s1": N_("Proportional part s1"),
}


def show_dof(dof: float) -> str:
    """Return degrees of freedom to three digits."""
    return "> 100000" if 1e5 < dof < math.inf else show(dof, 3)


def show_value(value: float, u: float) -> str:
    """Return every digit of a typed value; of a computed one, as many as its u calls for."""
    if u > 0 and not looks_typed(value):
        return show_beside(value, u, 3)
    return show(value, 15)


def result_pairs(evaluation: Evaluation, name: str) -> Pairs:
    """Return a result's u, degrees of freedom, k and U, and its correlations with other results."""
    result = evaluation.results[name]
    pairs = [
        (_("Combined standard uncertainty u"), f"{show(result.u, 4)} {result.unit}".strip()),
        (_("Effective degrees of freedom"), show_dof(result.dof)),
        (_("Coverage factor k"), show(result.k, 3)),
        (_("Expanded uncertainty U"), f"{show(result.U, 4)} {result.unit}".strip()),
    ]
    return pairs + [(f"r({name}, {other})", show(round(r, 3))) for other, r in result.correlations.items()]


def method_pairs(evaluation: Evaluation, name: str) -> Pairs:
    """Return a result's u by each method."""
    result = evaluation.results[name]
    figures = {_(METHOD_NAMES[method]): u for method, u in result.u_by_method.items()}
    if result.monte_carlo:
        figures["Monte Carlo"] = result.monte_carlo.u
    return [(label, show_beside(math.nan if u is None else u, result.u or u or 0, 4)) for label, u in figures.items()]


def simulation_pairs(evaluation: Evaluation, name: str) -> Pairs:
    """Return the figures of a result's Monte Carlo run."""
    result = evaluation.results[name]
    run = result.monte_carlo
    assert run

    def span(ends: tuple[float, float]) -> str:
        low, high = (show_beside(end, (run.interval[1] - run.interval[0]) / 4, 3) for end in ends)
        return _("{low} to {high}").format(low=low, high=high)

    covered = f"{show(100 * simulated_level(evaluation, name))} %"
    return [
        (_("Trials"), _("{trials}, seed {seed}").format(trials=f"{run.trials:,}".replace(",", " "), seed=run.seed)),
        (_("Mean"), show_beside(run.mean, result.u or run.u, 3)),
        (f"{_('Interval from the sheet')}, {covered}", span(compare(evaluation, name).interval)),
        (_("Symmetric interval"), span(run.interval)),
        (_("Shortest interval"), span(run.shortest)),
    ]


def _limit_pairs(limits: Limits, unit: str) -> Pairs:
    pairs = []
    for key, label in LIMITS.items():
        x = getattr(limits, key)
        text = f"{show(x, 3)} {unit}".strip() if math.isfinite(x) else _("none: the line is too uncertain")
        if key == "critical":
            text += f" (α = {show(limits.alpha)})"
        pairs.append((_(label), text))
    return pairs


def line_pairs(budget: Budget, fit: Fit) -> Pairs:
    """Return a calibration line's coefficients, its scatter, its limits of detection and what it excludes."""
    line = LineOutcome.of(fit)
    coefficients = (
        (_("Coefficient of x²"), line.quadratic, line.u_quadratic),
        (_("Slope"), line.slope, line.u_slope),
        (_("Intercept"), line.intercept, line.u_intercept),
    )
    pairs = []
    for label, value, u in coefficients:
        if value is not None and u is not None:
            pairs.append((label, f"{show_beside(value, u, 2)} (u = {show(u, 2)})"))
    if fit.spare:
        label = "χ²" if fit.is_known else _("Residual standard deviation")
        scatter = fit.chi_squared if fit.is_known else line.s
        pairs.append((label, f"{show(scatter, 4)} ({_('dof')} = {fit.spare})"))
    if line.limits and not only_predicts(budget, fit.line.name):
        pairs += _limit_pairs(line.limits, fit.line.x_unit)
    if fit.line.excluded:
        pairs.append((_(EXCLUSION["excluded"]), places_text(fit.line)))
        pairs.append((_(EXCLUSION["reason"]), fit.line.reason or _("not stated")))
    return pairs


def statistic_pairs(estimate: Estimate) -> Pairs:
    """Return a source's statistics, but for those that its table of three levels shows."""
    statistics = estimate.statistics
    tabulated = ("s_within", "s_between") if "s_middle" in statistics else ()
    pairs = []
    for key, label in STATISTICS.items():
        if key in statistics and key not in tabulated:
            text = show_value(statistics[key], float(estimate.u)) if key == "mean" else show(statistics[key], 4)
            pairs.append((_(label), text))
    return pairs


def anova_rows(statistics: Mapping[str, float | bool]) -> Rows:
    """Return the analysis of variance in a source's statistics; empty if there is none."""

    def figures(part: str) -> list[str]:
        return [show(statistics[f"{key}_{part}"], 4) for key in ("ss", "dof", "ms")]

    heading = ["", _("SS"), _("dof"), _("MS")]
    if "ms_middle" in statistics:
        levels = [
            [_(label), *figures(part), show(statistics[f"s_{part}"], 4), percent(statistics[f"share_{part}"])]
            for part, label in LEVELS.items()
        ]
        return [[*heading, "s", _("Share")], *levels]
    if "ms_between" not in statistics:
        return []
    return [
        [*heading, "F"],
        [_("Between"), *figures("between"), show(statistics["F"], 3)],
        [_("Within"), *figures("within"), ""],
    ]


def _data_text(data: Series | Table, most: int) -> str:
    """Return a series on one line, or a table with a line for each row."""
    texts = [_data_text(x, most) if isinstance(x, tuple) else width_text(x) for x in data[:most]]
    if len(data) > most:
        texts.append(f"… ({len(data)})")
    if data and isinstance(data[0], tuple):
        return "".join(f"\n{text}" for text in texts)
    return "; ".join(texts)


def field_text(field: Field, value: Value, unit: str, most: int) -> str:
    """Return a field's value in words, with at most `most` of its data."""
    if isinstance(value, tuple):
        return _data_text(value, most)
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    text = _(dict(field.choices).get(str(value).lower(), "")) or width_text(value)
    return f"{text} {unit}".rstrip() if field.form == "width" and isinstance(value, float) else text


def provenance(source: Source) -> str:
    """Return which entry and certificate a source comes from, and until when that is valid."""
    words = {"entry": _("From {}"), "certificate": _("certificate {}"), "valid_until": _("valid until {}")}
    return ", ".join(text.format(source.fields[key]) for key, text in words.items() if key in source.fields)
