"""The ζ score of each proficiency round, between the lines at ±2 and ±3."""

import numpy as np
from matplotlib.ticker import MaxNLocator

from ..basics.language import _
from ..reporting.zeta_scores import QUESTIONABLE, UNSATISFACTORY, Scores
from .canvas import Canvas


def draw_zeta_scores(canvas: Canvas, scores: Scores) -> None:
    """Draw a point for each round. One beyond ±2 has another colour and shape."""
    colours = canvas.colours
    (axes,) = canvas.plots(1)
    zeta = np.array(scores.zeta)
    rounds = np.arange(1, len(zeta) + 1)
    is_far = np.abs(zeta) > QUESTIONABLE
    axes.axhspan(-QUESTIONABLE, QUESTIONABLE, color=colours.soft, alpha=0.35, linewidth=0)
    axes.axhline(0, color=colours.faint, linewidth=0.8)
    for limit in (-UNSATISFACTORY, UNSATISFACTORY):
        axes.axhline(limit, color=colours.accent, linewidth=0.8, linestyle="--")
    axes.plot(rounds[~is_far], zeta[~is_far], "o", color=colours.strong, markersize=5)
    axes.plot(rounds[is_far], zeta[is_far], "D", color=colours.accent, markersize=5)
    reach = 1.15 * np.abs(zeta[np.isfinite(zeta)]).max(initial=UNSATISFACTORY)
    axes.xaxis.set_major_locator(MaxNLocator(12, integer=True, min_n_ticks=1))
    axes.set(xlim=(0.5, len(zeta) + 0.5), ylim=(-reach, reach), xlabel=_("Number of the round"), ylabel="ζ")
