"""A result's distribution: as simulated, and against its limits."""

import math
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.quantiles import t_density, whole_dof
from ..budget import Result
from ..evaluation.acceptance_zone import Zone, zone_at_any_level
from ..evaluation.coverage_check import compare
from ..evaluation.outcomes import Evaluation, ResultOutcome
from ..propagation.monte_carlo import Simulated
from ..reporting.conformity import tolerance
from ..views.bars import quantity_label
from .canvas import Canvas
from .palette import Colours
from .symbol_text import label_x

_BINS = 120


class _Mark(NamedTuple):
    """Values to mark on the axis, with their label and the look of their line."""

    places: tuple[float, ...]
    label: str
    colour: str
    style: str


def _density_axes(canvas: Canvas, name: str, unit: str) -> Axes:
    (axes,) = canvas.plots(1)
    axes.set_yticks([])
    axes.spines["left"].set_visible(False)
    label_x(axes, quantity_label(name, unit), name)
    return axes


def _curve(result: ResultOutcome, z: Array, dof: float) -> tuple[Array, Array]:
    """Return the values at z standard uncertainties, and their density. With a factor, z is of ln y."""
    if not result.factor:
        return result.value + z * result.u, t_density(z, dof) / result.u
    ratios = np.exp(z * result.u / result.value)
    return result.value * ratios, t_density(z, dof) / (result.u * ratios)


def _histogram(run: Simulated) -> tuple[Array, Array]:
    """Return the edges of the bins, and the density in each."""
    low, high = run.interval
    shown = np.concatenate([np.empty(0), *run._first])
    margin = max(0.5 * (high - low), 1e-12 * abs(low)) or 1.0
    with np.errstate(all="ignore"):
        edges = np.linspace(low - margin, high + margin, _BINS + 1)
        width = edges[1] - edges[0]
        # An extra bin at each end takes the trials that lie outside, and is then dropped.
        bins = np.clip((shown - edges[0]) * (1 / width) + 1, 0, _BINS + 1).astype(np.intp)
        counts = np.bincount(bins, minlength=_BINS + 2)[1:-1]
        return edges, counts / (max(len(shown), 1) * width)


def draw_histogram(canvas: Canvas, evaluation: Evaluation, name: str) -> None:
    """Draw the simulated results, with the sheet's curve over them and three intervals under them."""
    result = evaluation.results[name]
    colours = canvas.colours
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
    intervals = (
        _Mark(compare(evaluation, name).interval, _("Interval from the sheet"), colours.accent, "-"),
        _Mark(run.interval, _("Symmetric interval"), colours.strong, "--"),
        _Mark(run.shortest, _("Shortest interval"), colours.main, ":"),
    )
    for depth, (ends, label, colour, style) in enumerate(intervals, 1):
        y = -0.08 * depth * peak
        axes.plot(ends, [y, y], color=colour, linestyle=style, marker="|", markersize=8, label=label)
    canvas.legend(axes, loc="upper left", bbox_to_anchor=(1, 1))


def _tolerance_limits(record: Result, result: ResultOutcome) -> tuple[float, float]:
    if not (record.decision and result.decision):
        return -math.inf, math.inf
    limits = tolerance(record.decision)
    return limits.lower, limits.upper


def _limit_marks(record: Result, result: ResultOutcome, zone: Zone | None, colours: Colours) -> list[_Mark]:
    marks = []
    if record.decision and result.decision:
        marks.append(_Mark(_tolerance_limits(record, result), _("Tolerance limit"), colours.ink, "-"))
        ends_of_zone = zone.ends if zone else result.decision.acceptance
        marks.append(_Mark(ends_of_zone or (), _("Acceptance limit"), colours.accent, "--"))
    if limit := record.natural_limit:
        ends = [end for end in (limit.lower, limit.upper) if isinstance(end, float)]
        nearest = min(ends, key=lambda end: abs(end - result.value))
        marks.append(_Mark((nearest,), _("Limit of possible values"), colours.faint, "-."))
    return marks


def _curve_steps(result: ResultOutcome, limits: tuple[float, float]) -> Array:
    """Return the z at which to draw the curve. The limits are among them, so that the shading ends on each."""
    if result.factor:
        at_limits = [math.log(end / result.value) * result.value / result.u for end in limits if end > 0]
        # The long tail is cut short, so that it does not squeeze the rest against the axis.
        reach = min(5.0, max(3.0, result.k + 0.3, *(z + 0.3 for z in at_limits if z < 5)))
    else:
        at_limits = [(end - result.value) / result.u for end in limits]
        reach = 5.0
    return np.unique(np.clip([*np.linspace(-5, reach, 401), *at_limits], -5, reach))


def _draw_shaded_curve(axes: Axes, record: Result, result: ResultOutcome, colours: Colours) -> None:
    """Draw the distribution with a peak of 1: filled within the tolerance, and hatched beyond it."""
    low, high = _tolerance_limits(record, result)
    x, density = _curve(result, _curve_steps(result, (low, high)), float(whole_dof(result.dof)))
    y = density / density.max()
    slack = 1e-9 * result.u
    within = (x >= low - slack) & (x <= high + slack)
    axes.fill_between(x, y, where=within, color=colours.soft, linewidth=0)
    if record.decision:
        beyond = (x <= low + slack) | (x >= high - slack)
        label = _("Out of tolerance")
        axes.fill_between(
            x, y, where=beyond, facecolor="none", edgecolor=colours.accent, hatch="////", linewidth=0, label=label
        )
    axes.plot(x, y, color=colours.main)


def _draw_stated_interval(axes: Axes, result: ResultOutcome, colours: Colours) -> None:
    first, last = (result.value - result.U, result.value + result.U)
    if result.factor and result.interval:
        first, last = result.interval
    arms = [[result.value - first], [last - result.value]]
    label = "y ×/ F" if result.factor else "y ± U"
    axes.errorbar(result.value, 0.3, xerr=arms, fmt="o", color=colours.strong, capsize=4, label=label)
    if result.decision and result.decision.rounded is not None:
        axes.plot(result.decision.rounded, 0.15, "D", color=colours.strong, label=_("Judged as"))


def draw_conformity(canvas: Canvas, evaluation: Evaluation, name: str) -> None:
    """Draw a result's distribution against its tolerance, acceptance and natural limits."""
    result = evaluation.results[name]
    record = next(record for record in evaluation.budget.results if record.name == name)
    axes = _density_axes(canvas, name, result.unit)
    if result.u:
        _draw_shaded_curve(axes, record, result, canvas.colours)
    _draw_stated_interval(axes, result, canvas.colours)
    for mark in _limit_marks(record, result, zone_at_any_level(evaluation, name), canvas.colours):
        for number, x in enumerate(filter(math.isfinite, mark.places)):
            axes.axvline(x, color=mark.colour, linestyle=mark.style, label=None if number else mark.label)
    axes.set_ylim(0, 1.15)
    canvas.legend(axes, loc="upper left", bbox_to_anchor=(1, 1))
