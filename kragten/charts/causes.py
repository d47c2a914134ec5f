"""The cause-and-effect diagram (QUAM Appendix D): inputs as branches, sources as twigs.

Each branch has a slot of the width to itself, and labels are cut to fit it, so none can overlap.
"""

import math
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes

from ..basics.language import _
from ..basics.numerals import percent
from ..evaluation.outcomes import Evaluation
from ..views.bars import source_parts
from .canvas import Canvas, shortened
from .symbol_text import symbol_text

MOST_BRANCHES = 12


@dataclass(frozen=True)
class _Branch:
    name: str
    share: float
    twigs: list[tuple[str, float]]
    """Each with its size beside the branch's."""


def _branches(evaluation: Evaluation, result: str) -> list[_Branch]:
    parts = evaluation.results[result].contributions
    ranked = sorted(parts, key=lambda name: -abs(parts[name].u_y))
    kept = ranked if len(ranked) <= MOST_BRANCHES else ranked[: MOST_BRANCHES - 1]
    branches = []
    for name in kept:
        sizes = sorted(source_parts(evaluation, result, name).items(), key=lambda item: -item[1])
        branches.append(
            _Branch(name, parts[name].share, [(label, size / (abs(parts[name].u_y) or 1)) for label, size in sizes])
        )
    if rest := ranked[len(kept) :]:
        share = sum(parts[name].share for name in rest)
        branches.append(_Branch(_("{count} others").format(count=len(rest)), share, [(name, 0.0) for name in rest]))
    return branches


def _fitted(canvas: Canvas, axes: Axes, x: float, y: float, words: str, room: float, **style: Any) -> None:
    text = symbol_text(axes, x, y, shortened(words, 60), color=canvas.colours.ink, **style)
    length = len(text.get_text())
    while length > 1 and (width := canvas.text_width(text)) > room:
        length = max(min(length - 1, int(length * room / width) + 1), 1)
        text.set_text(shortened(words, length))


def draw_causes(canvas: Canvas, evaluation: Evaluation, result: str) -> None:
    axes, colours, size = canvas.blank_axes(), canvas.colours, canvas.size
    branches = _branches(evaluation, result)
    head = min(size * (3 + 1.2 * len(result)), 0.18 * canvas.width)
    spine, end = canvas.height / 2, canvas.width - head
    axes.annotate(
        "", (end, spine), (size, spine), arrowprops={"arrowstyle": "-|>", "color": colours.strong, "linewidth": 2.5}
    )
    _fitted(
        canvas,
        axes,
        end + 0.4 * size,
        spine,
        result,
        head - size,
        names=[result],
        va="center",
        fontsize=size + 2,
        fontweight="bold",
    )
    slot = (end - 3 * size) / max(math.ceil(len(branches) / 2), 1)
    largest = max((branch.share for branch in branches), default=0) or 1
    reach, line = spine - 4.2 * size, 1.55 * size
    slant = min(0.18 * slot, 0.45 * reach)
    for index, branch in enumerate(branches):
        side, foot = (1 if index % 2 else -1), end - 2 * size - index // 2 * slot
        weight = 0.8 + 4.5 * math.sqrt(branch.share / largest)
        tip_x, tip_y = foot - slant, spine + side * reach
        axes.plot([foot, tip_x], [spine, tip_y], color=colours.main, linewidth=weight, solid_capstyle="round")
        top = tip_y + (-2.7 if side < 0 else 1.3) * size
        corner = tip_x + min(slant, 2.5 * size)
        _fitted(
            canvas,
            axes,
            corner,
            top,
            branch.name,
            slot - size,
            names=[branch.name],
            ha="right",
            va="center",
            fontsize=size,
            fontweight="bold",
        )
        _fitted(
            canvas,
            axes,
            corner,
            top + 1.55 * size,
            percent(branch.share),
            slot - size,
            ha="right",
            va="center",
            fontsize=size - 1.5,
        )
        twigs, most = branch.twigs, max(int(reach / line - 0.5), 1)
        if len(twigs) > most:
            twigs = [*twigs[: most - 1], (_("{count} others").format(count=len(twigs) - most + 1), 0.0)]
        for number, (label, part) in enumerate(twigs):
            along = 1 - (number + 0.6) / (len(twigs) + 0.5)
            x, y = foot - slant * along, spine + side * reach * along
            axes.plot([x - 1.4 * size, x], [y, y], color=colours.main, linewidth=max(0.7 * weight * part, 0.7))
            _fitted(
                canvas,
                axes,
                x - 1.7 * size,
                y,
                label,
                slot - 2.8 * size - slant * along / 2,
                names=() if branch.name in evaluation.inputs else [label],
                ha="right",
                va="center",
                fontsize=size - 1.5,
            )
