"""An evaluation as tables of text, for the terminal, the window and the report."""

import math
from collections.abc import Mapping
from typing import TypeAlias

from ..basics.float_noise import looks_typed
from ..basics.language import N_, _
from ..basics.numerals import percent, show, show_beside
from ..budget import Budget, Input, Source
from ..evaluation.line_outcome import LineOutcome, only_predicts
from ..evaluation.outcomes import Evaluation, statement_of
from ..evaluation.simulation import METHOD_NAMES, compare
from ..propagation.coverage import level
from ..reporting import conformity, natural_limits
from ..sources import KINDS
from ..sources.calibration.detection import LIMITS
from ..sources.calibration.fit import Fit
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
    "bias": N_("Relative bias"),
    "mean_bias": N_("Mean bias"),
    "rms_bias": N_("Root mean square bias"),
    "s0": N_("Constant part s0"),
    "s1": N_("Proportional part s1"),
}


def show_dof(dof: float) -> str:
    return "> 100000" if 1e5 < dof < math.inf else show(dof, 3)


def show_value(value: float, u: float) -> str:
    """Every digit of a typed value; of a computed one, as many as its u calls for."""
    return show(value, 15) if looks_typed(value) or not u > 0 else show_beside(value, u, 3)


def result_pairs(evaluation: Evaluation, name: str) -> Pairs:
    result = evaluation.results[name]
    pairs = [
        (_("Combined standard uncertainty u"), f"{show(result.u, 4)} {result.unit}".strip()),
        (_("Effective degrees of freedom"), show_dof(result.dof)),
        (_("Coverage factor k"), show(result.k, 3)),
        (_("Expanded uncertainty U"), f"{show(result.U, 4)} {result.unit}".strip()),
    ]
    return pairs + [(f"r({name}, {other})", show(round(r, 3))) for other, r in result.correlations.items()]


def decision_pairs(evaluation: Evaluation, name: str) -> Pairs:
    result, pairs = evaluation.results[name], []
    record = next((own for own in evaluation.budget.results if own.name == name), None)
    if record and record.decision and result.decision:
        pairs += conformity.explain(record.decision, result.decision, result.unit)
    return pairs + (natural_limits.explain(result.bounded, statement_of(evaluation, name)) if result.bounded else [])


def method_pairs(evaluation: Evaluation, name: str) -> Pairs:
    result = evaluation.results[name]
    figures = {_(METHOD_NAMES[method]): u for method, u in result.u_by_method.items()}
    if result.monte_carlo:
        figures["Monte Carlo"] = result.monte_carlo.u
    return [(label, show_beside(math.nan if u is None else u, result.u or u or 0, 4)) for label, u in figures.items()]


def simulation_pairs(evaluation: Evaluation, name: str) -> Pairs:
    result = evaluation.results[name]
    run = result.monte_carlo
    assert run

    def span(ends: tuple[float, float]) -> str:
        low, high = (show_beside(end, (run.interval[1] - run.interval[0]) / 4, 3) for end in ends)
        return _("{low} to {high}").format(low=low, high=high)

    covered = f"{show(100 * level(evaluation.budget.coverage))} %"
    return [
        (_("Trials"), _("{trials}, seed {seed}").format(trials=f"{run.trials:,}".replace(",", " "), seed=run.seed)),
        (_("Mean"), show_beside(run.mean, result.u or run.u, 3)),
        (f"{_('Interval from the sheet')}, {covered}", span(compare(evaluation, name).interval)),
        (_("Symmetric interval"), span(run.interval)),
        (_("Shortest interval"), span(run.shortest)),
    ]


def line_pairs(budget: Budget, fit: Fit) -> Pairs:
    line, pairs = LineOutcome.of(fit), []
    terms = (_("Slope"), line.slope, line.u_slope), (_("Intercept"), line.intercept, line.u_intercept)
    for label, value, u in ((_("Coefficient of x²"), line.quadratic, line.u_quadratic), *terms):
        if value is not None and u is not None:
            pairs.append((label, f"{show_beside(value, u, 2)} (u = {show(u, 2)})"))
    label, scatter = ("χ²", fit.chi_squared) if fit.is_known else (_("Residual standard deviation"), line.s)
    pairs += [(label, f"{show(scatter, 4)} ({_('dof')} = {fit.spare})")] * bool(fit.spare)
    if line.limits and not only_predicts(budget, fit.line.name):
        for key, label in LIMITS.items():
            x = getattr(line.limits, key)
            text = (
                f"{show(x, 3)} {fit.line.x_unit}".strip() if math.isfinite(x) else _("none: the line is too uncertain")
            )
            pairs.append((_(label), text + f" (α = {show(line.limits.alpha)})" * (key == "critical")))
    return pairs


def statistic_pairs(estimate: Estimate) -> Pairs:
    found = estimate.statistics
    tabulated = ("s_within", "s_between") if "s_middle" in found else ()
    return [
        (_(label), show_value(found[key], float(estimate.u)) if key == "mean" else show(found[key], 4))
        for key, label in STATISTICS.items()
        if key in found and key not in tabulated
    ]


def anova_rows(found: Mapping[str, float | bool]) -> Rows:
    """From a source's statistics; empty if it is not an analysis of variance."""

    def figures(part: str) -> list[str]:
        return [show(found[f"{key}_{part}"], 4) for key in ("ss", "dof", "ms")]

    heading = ["", _("SS"), _("dof"), _("MS")]
    if "ms_middle" in found:
        levels = [
            [_(label), *figures(part), show(found[f"s_{part}"], 4), percent(found[f"share_{part}"])]
            for part, label in LEVELS.items()
        ]
        return [[*heading, "s", _("Share")], *levels]
    if "ms_between" not in found:
        return []
    return [
        [*heading, "F"],
        [_("Between"), *figures("between"), show(found["F"], 3)],
        [_("Within"), *figures("within"), ""],
    ]


def _listed(data: Series | Table, most: int) -> str:
    """A series on one line; a table with a line for each row."""
    rest = [f"… ({len(data)})"] if len(data) > most else []
    texts = [_listed(x, most) if isinstance(x, tuple) else width_text(x) for x in data[:most]] + rest
    return "".join(f"\n{text}" for text in texts) if data and isinstance(data[0], tuple) else "; ".join(texts)


def field_text(field: Field, value: Value, unit: str, most: int) -> str:
    """With at most `most` of its data."""
    if isinstance(value, tuple):
        return _listed(value, most)
    if isinstance(value, bool):
        return _("yes") if value else _("no")
    text = _(dict(field.choices).get(str(value).lower(), "")) or width_text(value)
    return f"{text} {unit}".rstrip() if field.form == "width" and isinstance(value, float) else text


def stated(item: Input, source: Source, most: int) -> Pairs:
    """A source's fields in words."""
    parts = []
    for key, value in source.items:
        field = KINDS[source.kind].field(key)
        columns = f" ({'; '.join(map(_, field.columns))})" if field.columns else ""
        parts.append((_(field.label) + columns, field_text(field, value, item.unit, most).rstrip()))
    return parts


def provenance(source: Source) -> str:
    words = {"entry": _("From {}"), "certificate": _("certificate {}"), "valid_until": _("valid until {}")}
    return ", ".join(text.format(source.fields[key]) for key, text in words.items() if key in source.fields)
