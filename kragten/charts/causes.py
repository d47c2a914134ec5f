"""The cause-and-effect diagram (QUAM Appendix D): inputs as branches, sources as twigs.

Each branch has a slot of the width to itself, and labels are cut to fit it, so none can overlap.
"""

import math
from dataclasses import dataclass
from typing import Any

from ..basics.language import _
from ..basics.numerals import percent
from ..evaluation.outcomes import Evaluation
from ..views.bars import source_parts, split_largest
from .canvas import Canvas, shortened
from .symbol_text import symbol_text

MOST_BRANCHES = 12


@dataclass(frozen=True)
class _Branch:
    """An input, or all the small ones together, with its share of u²."""

    name: str
    share: float
    twigs: list[tuple[str, float]]
    """Each with its size beside the branch's."""


def _branches(evaluation: Evaluation, result: str) -> list[_Branch]:
    """Return a branch for each of the largest inputs, and one for the rest."""
    parts = evaluation.results[result].contributions
    sizes = {name: abs(part.u_y) for name, part in parts.items()}
    kept, rest = split_largest(sizes, MOST_BRANCHES)
    branches = []
    for name in kept:
        sources = sorted(source_parts(evaluation, result, name).items(), key=lambda item: -item[1])
        twigs = [(label, size / (sizes[name] or 1)) for label, size in sources]
        branches.append(_Branch(name, parts[name].share, twigs))
    if rest:
        share = sum(parts[name].share for name in rest)
        branches.append(_Branch(_("{count} others").format(count=len(rest)), share, [(name, 0.0) for name in rest]))
    return branches


class _Diagram:
    """The geometry of the diagram, in pixels, and the drawing of its parts."""

    def __init__(self, canvas: Canvas, result: str, branches: list[_Branch]) -> None:
        self.canvas = canvas
        self.axes = canvas.blank_axes()
        self.size = canvas.size
        self.result = result
        self.head_width = min(self.size * (3 + 1.2 * len(result)), 0.18 * canvas.width)
        self.spine_y = canvas.height / 2
        self.spine_end = canvas.width - self.head_width
        self.slot = (self.spine_end - 3 * self.size) / max(math.ceil(len(branches) / 2), 1)
        """The width that a branch has to itself."""
        self.reach = self.spine_y - 4.2 * self.size
        """How far a branch's tip is above or below the spine."""
        self.slant = min(0.18 * self.slot, 0.45 * self.reach)
        """How far a branch's tip is to the left of its foot."""
        self.largest_share = max((branch.share for branch in branches), default=0) or 1

    def _label(self, x: float, y: float, words: str, room: float, **style: Any) -> None:
        """Draw a label, cut until it fits the room."""
        text = symbol_text(self.axes, x, y, shortened(words, 60), color=self.canvas.colours.ink, va="center", **style)
        length = len(text.get_text())
        while length > 1 and (width := self.canvas.text_width(text)) > room:
            length = max(min(length - 1, int(length * room / width) + 1), 1)
            text.set_text(shortened(words, length))

    def draw_spine(self) -> None:
        """Draw the arrow, and the result's name at its head."""
        size = self.size
        arrow = {"arrowstyle": "-|>", "color": self.canvas.colours.strong, "linewidth": 2.5}
        self.axes.annotate("", (self.spine_end, self.spine_y), (size, self.spine_y), arrowprops=arrow)
        x = self.spine_end + 0.4 * size
        room = self.head_width - size
        self._label(x, self.spine_y, self.result, room, names=[self.result], fontsize=size + 2, fontweight="bold")

    def draw_branch(self, index: int, branch: _Branch, is_input: bool) -> None:
        """Draw a branch and its twigs. Branches go above and below the spine in turn, from the head back."""
        size = self.size
        side = 1 if index % 2 else -1
        foot = self.spine_end - 2 * size - index // 2 * self.slot
        weight = 0.8 + 4.5 * math.sqrt(branch.share / self.largest_share)
        tip_x = foot - self.slant
        tip_y = self.spine_y + side * self.reach
        colour = self.canvas.colours.main
        self.axes.plot([foot, tip_x], [self.spine_y, tip_y], color=colour, linewidth=weight, solid_capstyle="round")
        x = tip_x + min(self.slant, 2.5 * size)
        y = tip_y + (-2.7 if side < 0 else 1.3) * size
        room = self.slot - size
        self._label(x, y, branch.name, room, names=[branch.name], ha="right", fontsize=size, fontweight="bold")
        self._label(x, y + 1.55 * size, percent(branch.share), room, ha="right", fontsize=size - 1.5)
        self._draw_twigs(branch, foot, side, weight, is_input)

    def _draw_twigs(self, branch: _Branch, foot: float, side: int, weight: float, is_input: bool) -> None:
        size = self.size
        colour = self.canvas.colours.main
        twigs = branch.twigs
        most = max(int(self.reach / (1.55 * size) - 0.5), 1)
        if len(twigs) > most:
            twigs = [*twigs[: most - 1], (_("{count} others").format(count=len(twigs) - most + 1), 0.0)]
        for number, (label, part) in enumerate(twigs):
            along = 1 - (number + 0.6) / (len(twigs) + 0.5)
            x = foot - self.slant * along
            y = self.spine_y + side * self.reach * along
            self.axes.plot([x - 1.4 * size, x], [y, y], color=colour, linewidth=max(0.7 * weight * part, 0.7))
            room = self.slot - 2.8 * size - self.slant * along / 2
            # The twigs of the branch for the rest are inputs, whose names have subscripts.
            names = [] if is_input else [label]
            self._label(x - 1.7 * size, y, label, room, names=names, ha="right", fontsize=size - 1.5)


def draw_causes(canvas: Canvas, evaluation: Evaluation, result: str) -> None:
    """Draw the cause-and-effect diagram of a result."""
    branches = _branches(evaluation, result)
    diagram = _Diagram(canvas, result, branches)
    diagram.draw_spine()
    for index, branch in enumerate(branches):
        diagram.draw_branch(index, branch, is_input=branch.name in evaluation.inputs)
