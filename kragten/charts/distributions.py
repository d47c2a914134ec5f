"""A result's distribution: as simulated, and against its limits."""

import math

import numpy as np
from matplotlib.axes import Axes

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.quantiles import t_density, whole_dof
from ..evaluation.outcomes import Evaluation, ResultOutcome
from ..evaluation.simulation import compare
from ..propagation.monte_carlo import Simulated
from ..reporting.conformity import tolerance
from .canvas import Canvas
from .symbol_text import label_x

_BINS = 120


def quantity_label(name: str, unit: str) -> str:
    return f"{name} / {f'({unit})' if '/' in unit else unit}" if unit else name


def _density_axes(canvas: Canvas, name: str, unit: str) -> Axes:
    (axes,) = canvas.plots(1)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    label_x(axes, quantity_label(name, unit), name)
    return axes


def _curve(result: ResultOutcome, z: Array, dof: float) -> tuple[Array, Array]:
    """The values at z standard uncertainties, and their density. With a factor, z is of ln y."""
    if not result.factor:
        return result.value + z * result.u, t_density(z, dof) / result.u
    ratios = np.exp(z * result.u / result.value)
    return result.value * ratios, t_density(z, dof) / (result.u * ratios)


def _histogram(run: Simulated) -> tuple[Array, Array]:
    """Bin edges and density."""
    (low, high), shown = run.interval, np.concatenate([np.empty(0), *run._first])
    margin = max(0.5 * (high - low), 1e-12 * abs(low)) or 1.0
    with np.errstate(all="ignore"):
        edges = np.linspace(low - margin, high + margin, _BINS + 1)
        bins = np.clip((shown - edges[0]) * (1 / (edges[1] - edges[0])) + 1, 0, _BINS + 1).astype(np.intp)
        return edges, np.bincount(bins, minlength=_BINS + 2)[1:-1] / (max(len(shown), 1) * (edges[1] - edges[0]))


def draw_histogram(canvas: Canvas, evaluation: Evaluation, name: str) -> None:
    result, colours = evaluation.results[name], canvas.colours
    run = result.monte_carlo
    assert run
    axes = _density_axes(canvas, name, result.unit)
    edges, density = _histogram(run)
    axes.stairs(density, edges, fill=True, color=colours.soft, label="Monte Carlo")
    peak = float(density.max()) or 1.0
    if result.u and result.factor:
        x, curve = _curve(result, np.linspace(-4, 2.7, 300), math.inf)
        axes.plot(x, curve, color=colours.accent, label=_("Lognormal, from the sheet"))
    elif result.u:
        x = np.linspace(min(edges[0], result.value - 3 * result.u), max(edges[-1], result.value + 3 * result.u), 300)
        curve = t_density((x - result.value) / result.u, math.inf) / result.u
        axes.plot(x, curve, color=colours.accent, label=_("Normal, from the sheet"))
    for depth, (ends, label, colour, style) in enumerate(
        (
            (compare(evaluation, name).interval, _("Interval from the sheet"), colours.accent, "-"),
            (run.interval, _("Symmetric interval"), colours.strong, "--"),
            (run.shortest, _("Shortest interval"), colours.main, ":"),
        ),
        1,
    ):
        axes.plot(
            ends, [-0.08 * depth * peak] * 2, color=colour, linestyle=style, marker="|", markersize=8, label=label
        )
    canvas.legend(axes, loc="upper left", bbox_to_anchor=(1, 1))


def draw_conformity(canvas: Canvas, evaluation: Evaluation, name: str) -> None:
    result, colours = evaluation.results[name], canvas.colours
    record = next(own for own in evaluation.budget.results if own.name == name)
    axes = _density_axes(canvas, name, result.unit)
    marks: list[tuple[tuple[float, ...], str, str, str]] = []
    low, high = -math.inf, math.inf
    if record.decision and result.decision:
        limits = tolerance(record.decision)
        low, high = limits.lower, limits.upper
        marks.append(((low, high), _("Tolerance limit"), colours.ink, "-"))
        marks.append((result.decision.acceptance or (), _("Acceptance limit"), colours.accent, "--"))
    if limit := record.natural_limit:
        ends = [end for end in (limit.lower, limit.upper) if isinstance(end, float)]
        marks.append(
            ((min(ends, key=lambda end: abs(end - result.value)),), _("Limit of possible values"), colours.faint, "-.")
        )
    peak = 1.0
    if result.u:
        zs = [(end - result.value) / result.u for end in (low, high)]
        reach = 5.0
        if result.factor:
            # The long tail is cut short, so that it does not squeeze the rest against the axis.
            zs = [math.log(end / result.value) * result.value / result.u for end in (low, high) if end > 0]
            reach = min(5.0, max(3.0, result.k + 0.3, *(z + 0.3 for z in zs if z < 5)))
        x, y = _curve(
            result, np.unique(np.clip([*np.linspace(-5, reach, 401), *zs], -5, reach)), float(whole_dof(result.dof))
        )
        y = y / y.max()
        slack = 1e-9 * result.u
        axes.fill_between(x, y, where=(x >= low - slack) & (x <= high + slack), color=colours.soft, linewidth=0)
        if record.decision:
            beyond = (x <= low + slack) | (x >= high - slack)
            axes.fill_between(
                x,
                y,
                where=beyond,
                facecolor="none",
                edgecolor=colours.accent,
                hatch="////",
                linewidth=0,
                label=_("Out of tolerance"),
            )
        axes.plot(x, y, color=colours.main)
    first, last = result.interval or (result.value - result.U, result.value + result.U)
    arms, label = [[result.value - first], [last - result.value]], "y ×/ F" if result.factor else "y ± U"
    axes.errorbar(result.value, 0.3 * peak, xerr=arms, fmt="o", color=colours.strong, capsize=4, label=label)
    if result.decision and result.decision.rounded is not None:
        axes.plot(result.decision.rounded, 0.15 * peak, "D", color=colours.strong, label=_("Judged as"))
    for places, label, colour, style in marks:
        for number, at in enumerate(filter(math.isfinite, places)):
            axes.axvline(at, color=colour, linestyle=style, label=None if number else label)
    axes.set_ylim(0, 1.15 * peak)
    canvas.legend(axes, loc="upper left", bbox_to_anchor=(1, 1))
