"""U and relative U over the working range."""

import numpy as np
from matplotlib.axes import Axes

from ..views.range_table import RangeTable, range_tables, titled
from .canvas import Canvas, shortened

_CURVE_POINTS = 80
_U_COLUMN = 3
_RELATIVE_U_COLUMN = 4


def _use_log_scale(canvas: Canvas, axes: Axes, is_wide: bool) -> None:
    """Make the x axis logarithmic. Its minor ticks are labelled unless the range is wide."""
    ticks = axes.xaxis.get_major_formatter()
    axes.set_xscale("log")
    axes.xaxis.set_major_formatter(ticks)
    if is_wide:
        axes.tick_params(which="minor", labelbottom=False, colors=canvas.colours.faint)
    else:
        axes.xaxis.set_minor_formatter(ticks)
        axes.tick_params(which="minor", labelsize=canvas.size - 1, labelcolor=canvas.colours.ink)


def draw_range(canvas: Canvas, table: RangeTable) -> None:
    """Draw U and relative U against the level: the table's levels as points, on a smooth curve."""
    curve = range_tables(table.evaluation, _CURVE_POINTS)[table.result.name]
    span = table.evaluation.budget.working_range
    points = np.array([table.numbers(at) for at in table.levels])
    smooth = np.array([curve.numbers(at) for at in curve.levels])
    x_title = titled(shortened(table.item.name, 24), shortened(table.item.unit, 16))
    for axes, column in zip(canvas.plots(1, 1), (_U_COLUMN, _RELATIVE_U_COLUMN), strict=True):
        if span and span.spacing == "ratio":
            _use_log_scale(canvas, axes, is_wide=points[-1, 0] > 10 * points[0, 0])
        axes.plot(points[:, 0], points[:, column], "o", color=canvas.colours.strong, markersize=4, zorder=3)
        axes.plot(smooth[:, 0], smooth[:, column], color=canvas.colours.main)
        # Near a result of zero the relative U grows without bound, so the table's levels set the height.
        highest = np.nanmax([*points[:, column], 0.0])
        axes.set_ylim(0, 1.1 * highest or None)
        axes.set(xlabel=x_title, ylabel=shortened(table.headings[column], 30))
