"""Pictures of validation data: a calibration line, groups, and u against level."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.transforms import ScaledTranslation

from ..basics.language import _
from ..basics.numerals import local, show_beside
from ..budget import Input
from ..evaluation.outcomes import Examination
from ..sources.calibration.fit import Fit
from ..sources.calibration.line import KNOWN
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


def _samples(found: Examination, fit: Fit) -> Iterator[_Sample]:
    for item, quantity in zip(found.budget.inputs, found.inputs.quantities, strict=False):
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            given = found.inputs.given(item, source)
            if estimate and isinstance(kind := given.kind, FromLine) and given.text("line") == fit.line.name:
                axis = "y" if kind.way(given) == "at" else "x"
                yield _Sample(item, float(kind.value(given)), float(estimate.u), float(kind.position(given)), axis)


def _titled(name: str, unit: str) -> str:
    return shortened(name, 36) + (f" ({shortened(unit, 16)})" if unit else "")


def _summary(fit: Fit) -> str:
    """r² has as many decimals as it takes to show that it is not 1."""
    if (r2 := fit.r_squared) is None:
        return fit.equation()
    places = min(max(4, 1 - math.floor(math.log10(max(1 - r2, 1e-99)))), 8)
    return f"{fit.equation()}      r² = {local(f'{r2:.{places}f}')}"


def _draw_sample(canvas: Canvas, axes: Axes, fit: Fit, sample: _Sample, listed: bool) -> None:
    colour, name, y = canvas.colours.accent, sample.item.name, float(fit.at(sample.x))
    value, u = (show_beside(number, sample.u, 2) for number in (sample.value, sample.u))
    label = f"{_('Sample ± u')}\n{value} ± {u} {shortened(sample.item.unit, 16)}" if listed else None
    u_x, u_y = (sample.u, None) if sample.axis == "x" else (None, sample.u)
    axes.errorbar(sample.x, y, xerr=u_x, yerr=u_y, fmt="D", color=colour, markersize=5, capsize=3, label=label)
    beside = axes.transData + ScaledTranslation(6 / 72, -13 / 72, canvas.figure.dpi_scale_trans)
    symbol_text(axes, sample.x, y, name, [name], transform=beside, color=colour, size=canvas.size)


def draw_calibration(canvas: Canvas, found: Examination, fit: Fit) -> None:
    """The curve, its band and its equation are the fit's own, whatever its form."""
    colours, line, samples = canvas.colours, fit.line, list(_samples(found, fit))
    axes, residuals = canvas.plots(2.3, 1)
    reach = [fit.x.min(), fit.x.max(), *(sample.x for sample in samples), *([0.0] if line.through_origin else [])]
    x, shown = np.linspace(min(reach), max(reach), 100), slice(None, None, 1 + len(fit.x) // _MOST_POINTS)
    axes.fill_between(x, *fit.band(x, 0.95), color=colours.soft, linewidth=0, label=_("95 % band"))
    axes.plot(x, fit.at(x), color=colours.main, linewidth=1)
    axes.plot(fit.x[shown], fit.y[shown], "o", color=colours.strong, markersize=4, label=_("Standards"))
    if fit.is_known:
        u_x, u_y = (np.resize(line.known(key), len(fit.x))[shown] if line.known(key) else None for key in KNOWN)
        axes.errorbar(fit.x[shown], fit.y[shown], u_y, u_x, fmt="none", color=colours.strong, linewidth=0.8)
    for number, sample in enumerate(samples):
        _draw_sample(canvas, axes, fit, sample, listed=number < _MOST_LISTED)
    x_title = _titled(line.x_name or "x", line.x_unit)
    axes.set(xlabel=x_title, ylabel=_titled(line.y_name or "y", line.y_unit))
    axes.set_title(_summary(fit), loc="left", color=colours.ink, fontsize=canvas.size, **PLAIN)
    canvas.legend(axes, loc="upper left" if fit.at(x[-1]) > fit.at(x[0]) else "upper right")
    residuals.axhline(0, color=colours.main, linewidth=1)
    residuals.plot(fit.x[shown], (fit.residuals * np.sqrt(fit.weights))[shown], "o", color=colours.strong, markersize=4)
    residuals.set(
        xlabel=x_title, ylabel=_("Weighted residual") if fit.is_weighted else _titled(_("Residual"), line.y_unit)
    )
    axes.label_outer()


def draw_groups(canvas: Canvas, given: SourceContext, _estimate: Estimate) -> None:
    (axes,), colours = canvas.plots(1), canvas.colours
    if given.has("values"):
        rows = [[cell for cell in row if isinstance(cell, float)] for row in given.table("values")]
        groups = [(number, row) for number, row in enumerate(rows, 1) if row]
        axes.plot(
            [n for n, row in groups for _x in row],
            [x for _n, row in groups for x in row],
            "o",
            color=colours.main,
            markersize=3,
        )
        axes.plot(
            [n for n, _row in groups], [np.mean(row) for _n, row in groups], "_", color=colours.strong, markersize=9
        )
    else:
        means, sds = given.paired("means", "sds", 2)
        axes.errorbar(range(1, len(means) + 1), means, sds, fmt="o", color=colours.main, markersize=3)
    axes.axhline(float(given.kind.value(given)), color=colours.faint, linewidth=1, linestyle="--")
    axes.locator_params(axis="x", integer=True)
    axes.set_xlabel(_(given.kind.row_label))


def draw_level(canvas: Canvas, given: SourceContext, estimate: Estimate) -> None:
    (axes,), colours = canvas.plots(1), canvas.colours
    levels, uncertainties = given.paired("levels", "uncertainties", 2) if given.has("levels") else ([], [])
    value = abs(float(given.value))
    x = np.linspace(0, max([2 * value, *levels]) or 1, 100)
    axes.plot(x, u_at_level(given, estimate.statistics["s0"], estimate.statistics["s1"], x), color=colours.main)
    axes.plot(levels, uncertainties, "o", color=colours.strong, markersize=4)
    axes.plot(value, estimate.u, "D", color=colours.accent)
    axes.set(xlabel=_("Level"), ylabel="u", ylim=(0, None))


SOURCE_CHARTS = {"groups": draw_groups, "level": draw_level}
