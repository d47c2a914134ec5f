"""U and relative U over the working range."""

import numpy as np

from ..views.range_table import RangeTable, range_tables, titled
from .canvas import Canvas, shortened

_SMOOTH = 80


def draw_range(canvas: Canvas, table: RangeTable) -> None:
    curve = range_tables(table.evaluation, _SMOOTH)[table.result.name]
    colours, span = canvas.colours, table.evaluation.budget.working_range
    points, smooth = (np.array([own.numbers(at) for at in own.levels]) for own in (table, curve))
    for axes, column in zip(canvas.plots(1, 1), (3, 4), strict=True):
        if span and span.spacing == "ratio":
            ticks = axes.xaxis.get_major_formatter()
            axes.set_xscale("log")
            axes.xaxis.set_major_formatter(ticks)
            if points[-1, 0] > 10 * points[0, 0]:
                axes.tick_params(which="minor", labelbottom=False, colors=colours.faint)
            else:
                axes.xaxis.set_minor_formatter(ticks)
                axes.tick_params(which="minor", labelsize=canvas.size - 1, labelcolor=colours.ink)
        axes.plot(points[:, 0], points[:, column], "o", color=colours.strong, markersize=4, zorder=3)
        # Near a result of zero the relative U grows without bound, so the table's levels set the height.
        highest = np.nanmax([*points[:, column], 0.0])
        axes.plot(smooth[:, 0], smooth[:, column], color=colours.main)
        axes.set_ylim(0, 1.1 * highest or None)
        x_title = titled(shortened(table.item.name, 24), shortened(table.item.unit, 16))
        axes.set(xlabel=x_title, ylabel=shortened(table.headings[column], 30))
