"""Pictures of validation data: a calibration line, groups, and u against level."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.numerals import local, show_beside
from ..budget import Input
from ..evaluation.outcomes import Examination
from ..sources.calibration.fit import Fit
from ..sources.calibration.line import KNOWN
from ..sources.calibration.standards import read_back_standards
from ..sources.kind import Estimate, SourceContext
from ..sources.kinds.from_line import FromLine
from ..sources.kinds.level import u_at_level
from .canvas import PLAIN, Canvas, shortened
from .symbol_text import symbol_text

_MOST_POINTS = 3000
_MOST_LISTED = 3


class _Sample(NamedTuple):
    """An input that is read off the line."""

    item: Input
    value: float
    u: float
    x: float
    axis: str
    """The axis along which its value and u lie."""


def _samples(examination: Examination, fit: Fit) -> Iterator[_Sample]:
    for item, quantity in zip(examination.budget.inputs, examination.inputs.quantities, strict=False):
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            context = examination.inputs.given(item, source)
            if estimate and isinstance(kind := context.kind, FromLine) and context.text("line") == fit.line.name:
                axis = "y" if kind.way(context) == "at" else "x"
                yield _Sample(item, float(kind.value(context)), float(estimate.u), float(kind.position(context)), axis)


def _titled(name: str, unit: str) -> str:
    return shortened(name, 36) + (f" ({shortened(unit, 16)})" if unit else "")


def _summary(fit: Fit) -> str:
    """Return the line's equation and r², which has as many decimals as it takes to show that it is not 1."""
    r2 = fit.r_squared
    if r2 is None:
        return fit.equation()
    places = min(max(4, 1 - math.floor(math.log10(max(1 - r2, 1e-99)))), 8)
    return f"{fit.equation()}      r² = {local(f'{r2:.{places}f}')}"


def _draw_sample(canvas: Canvas, axes: Axes, fit: Fit, sample: _Sample, listed: bool) -> None:
    colour = canvas.colours.accent
    name = sample.item.name
    y = float(fit.at(sample.x))
    value, u = (show_beside(number, sample.u, 2) for number in (sample.value, sample.u))
    label = f"{_('Sample ± u')}\n{value} ± {u} {shortened(sample.item.unit, 16)}" if listed else None
    u_x = sample.u if sample.axis == "x" else None
    u_y = sample.u if sample.axis == "y" else None
    axes.errorbar(sample.x, y, xerr=u_x, yerr=u_y, fmt="D", color=colour, markersize=5, capsize=3, label=label)
    beside = axes.transData + ScaledTranslation(6 / 72, -13 / 72, canvas.figure.dpi_scale_trans)
    symbol_text(axes, sample.x, y, name, [name], transform=beside, color=colour, size=canvas.size)


def _shown_points(fit: Fit) -> slice:
    """Return which of the standards are drawn. Very many are thinned out."""
    return slice(None, None, 1 + len(fit.x) // _MOST_POINTS)


def _known_u(fit: Fit, key: str) -> Array | None:
    """Return the known u(x) or u(y) of the standards that are drawn, if the line has them."""
    if not fit.line.known(key):
        return None
    for_all = np.resize(np.array(fit.line.known(key), dtype=float), len(fit.line.x))
    return np.take(for_all, fit.used)[_shown_points(fit)]


def _draw_excluded(canvas: Canvas, axes: Axes, fit: Fit) -> None:
    """Draw the excluded standards hollow. The residuals' plot leaves them out, since they would flatten the rest."""
    excluded = [standard for standard in read_back_standards(fit) if standard.excluded]
    x = [standard.x for standard in excluded]
    y = [standard.y for standard in excluded]
    axes.plot(x, y, "o", color=canvas.colours.strong, markerfacecolor="none", markersize=6, label=_("Excluded"))


def _draw_standards(canvas: Canvas, axes: Axes, fit: Fit) -> None:
    shown = _shown_points(fit)
    colour = canvas.colours.strong
    axes.plot(fit.x[shown], fit.y[shown], "o", color=colour, markersize=4, label=_("Standards"))
    if fit.is_known:
        u_x, u_y = (_known_u(fit, key) for key in KNOWN)
        axes.errorbar(fit.x[shown], fit.y[shown], u_y, u_x, fmt="none", color=colour, linewidth=0.8)


def _draw_residuals(canvas: Canvas, axes: Axes, fit: Fit, x_title: str) -> None:
    shown = _shown_points(fit)
    residuals = fit.residuals * np.sqrt(fit.weights)
    axes.axhline(0, color=canvas.colours.main, linewidth=1)
    axes.plot(fit.x[shown], residuals[shown], "o", color=canvas.colours.strong, markersize=4)
    y_title = _("Weighted residual") if fit.is_weighted else _titled(_("Residual"), fit.line.y_unit)
    axes.set(xlabel=x_title, ylabel=y_title)


def draw_calibration(canvas: Canvas, examination: Examination, fit: Fit) -> None:
    """Draw a calibration line with its band, standards and samples, and its residuals beside it."""
    colours = canvas.colours
    line = fit.line
    samples = list(_samples(examination, fit))
    axes, residual_axes = canvas.plots(2.3, 1)
    reach = [fit.x.min(), fit.x.max(), *(sample.x for sample in samples)]
    if line.through_origin:
        reach.append(0.0)
    x = np.linspace(min(reach), max(reach), 100)
    axes.fill_between(x, *fit.band(x, 0.95), color=colours.soft, linewidth=0, label=_("95 % band"))
    axes.plot(x, fit.at(x), color=colours.main, linewidth=1)
    _draw_standards(canvas, axes, fit)
    if line.excluded:
        _draw_excluded(canvas, axes, fit)
    for number, sample in enumerate(samples):
        _draw_sample(canvas, axes, fit, sample, listed=number < _MOST_LISTED)
    x_title = _titled(line.x_name or "x", line.x_unit)
    axes.set(xlabel=x_title, ylabel=_titled(line.y_name or "y", line.y_unit))
    axes.set_title(_summary(fit), loc="left", color=colours.ink, fontsize=canvas.size, **PLAIN)
    is_rising = fit.at(x[-1]) > fit.at(x[0])
    canvas.legend(axes, loc="upper left" if is_rising else "upper right")
    _draw_residuals(canvas, residual_axes, fit, x_title)
    axes.label_outer()


def _draw_values(canvas: Canvas, axes: Axes, context: SourceContext) -> None:
    """Draw each group's values as points, and its mean as a dash."""
    numbers = []
    values = []
    means = {}
    for number, row in enumerate(context.table("values"), 1):
        group = [cell for cell in row if isinstance(cell, float)]
        for value in group:
            numbers.append(number)
            values.append(value)
        if group:
            means[number] = np.mean(group)
    axes.plot(numbers, values, "o", color=canvas.colours.main, markersize=3)
    axes.plot(list(means), list(means.values()), "_", color=canvas.colours.strong, markersize=9)


def draw_groups(canvas: Canvas, context: SourceContext, _estimate: Estimate) -> None:
    """Draw a source's groups of data about their overall value."""
    (axes,) = canvas.plots(1)
    colours = canvas.colours
    if context.has("values"):
        _draw_values(canvas, axes, context)
    else:
        means, sds = context.paired("means", "sds", 2)
        axes.errorbar(range(1, len(means) + 1), means, sds, fmt="o", color=colours.main, markersize=3)
    axes.axhline(float(context.kind.value(context)), color=colours.faint, linewidth=1, linestyle="--")
    axes.locator_params(axis="x", integer=True)
    axes.set_xlabel(_(context.kind.row_label))


def draw_level(canvas: Canvas, context: SourceContext, estimate: Estimate) -> None:
    """Draw u against the level, with the data and the input's value."""
    (axes,) = canvas.plots(1)
    colours = canvas.colours
    levels, uncertainties = context.paired("levels", "uncertainties", 2) if context.has("levels") else ([], [])
    value = abs(float(context.value))
    x = np.linspace(0, max([2 * value, *levels]) or 1, 100)
    axes.plot(x, u_at_level(context, estimate.statistics["s0"], estimate.statistics["s1"], x), color=colours.main)
    axes.plot(levels, uncertainties, "o", color=colours.strong, markersize=4)
    axes.plot(value, estimate.u, "D", color=colours.accent)
    axes.set(xlabel=_("Level"), ylabel="u", ylim=(0, None))


SOURCE_CHARTS = {"groups": draw_groups, "level": draw_level}
