"""Pictures of validation data: a calibration line, groups, and u against level."""

import numpy as np
from matplotlib.transforms import ScaledTranslation

from ..basics.language import _
from ..basics.quantiles import two_sided
from ..evaluation.outcomes import Examination
from ..sources.calibration.fit import Fit
from ..sources.from_line import FromLine
from ..sources.kind import Estimate, Given
from .canvas import Canvas
from .symbol_text import symbol_text

_MOST_POINTS = 3000


def _samples(found: Examination, fit: Fit) -> list[tuple[str, float, float, float]]:
    """(input, x, u(x), u(y)) for each input that is read off the line."""
    samples = []
    for item, quantity in zip(found.budget.inputs, found.inputs.quantities, strict=False):
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            given = found.inputs.given(item, source)
            if estimate and isinstance(given.kind, FromLine) and given.text("line") == fit.line.name:
                u, predicted = float(estimate.u), given.kind.way(given) == "at"
                samples.append(
                    (item.name, float(given.kind.position(given)), 0.0 if predicted else u, u if predicted else 0.0)
                )
    return samples


def draw_calibration(canvas: Canvas, found: Examination, fit: Fit) -> None:
    colours, samples = canvas.colours, _samples(found, fit)
    axes, residuals = canvas.plots(3, 2)
    reach = [fit.x.min(), fit.x.max(), *(sample[1] for sample in samples), *([0.0] if fit.line.through_origin else [])]
    x = np.linspace(min(reach), max(reach), 100)
    t, shown = two_sided(0.95, fit.dof), slice(None, None, 1 + len(fit.x) // _MOST_POINTS)
    axes.fill_between(
        x,
        fit.at(x) - t * fit.u_at(x),
        fit.at(x) + t * fit.u_at(x),
        color=colours.soft,
        linewidth=0,
        label=_("95 % band"),
    )
    axes.plot(x, fit.at(x), color=colours.main, linewidth=1)
    axes.plot(fit.x[shown], fit.y[shown], "o", color=colours.strong, markersize=4, label=_("Standards"))
    for number, (name, at, u_x, u_y) in enumerate(samples):
        label = None if number else _("Sample ± u")
        axes.errorbar(
            at, fit.at(at), xerr=u_x, yerr=u_y, fmt="D", color=colours.accent, markersize=5, capsize=3, label=label
        )
        beside = axes.transData + ScaledTranslation(6 / 72, -13 / 72, canvas.figure.dpi_scale_trans)
        symbol_text(axes, at, float(fit.at(at)), name, [name], transform=beside, color=colours.accent, size=canvas.size)
    axes.set(xlabel="x", ylabel="y")
    canvas.legend(axes, loc="upper left" if fit.slope > 0 else "upper right")
    residuals.axhline(0, color=colours.main, linewidth=1)
    residuals.plot(fit.x[shown], (fit.residuals * np.sqrt(fit.weights))[shown], "o", color=colours.strong, markersize=4)
    residuals.set(xlabel="x", ylabel=_("Weighted residual") if fit.line.weights else _("Residual"))


def draw_groups(canvas: Canvas, given: Given, _estimate: Estimate) -> None:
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
    axes.set_xlabel(_("Group"))


def draw_level(canvas: Canvas, given: Given, estimate: Estimate) -> None:
    (axes,), colours = canvas.plots(1), canvas.colours
    levels, uncertainties = given.paired("levels", "uncertainties", 2) if given.has("levels") else ([], [])
    value = abs(float(given.value))
    x = np.linspace(0, max([2 * value, *levels]) or 1, 100)
    axes.plot(x, np.hypot(estimate.statistics["s0"], estimate.statistics["s1"] * x), color=colours.main)
    axes.plot(levels, uncertainties, "o", color=colours.strong, markersize=4)
    axes.plot(value, estimate.u, "D", color=colours.accent)
    axes.set(xlabel=_("Level"), ylabel="u", ylim=(0, None))


SOURCE_CHARTS = {"groups": draw_groups, "level": draw_level}
