"""A label whose symbols have their subscripts. Matplotlib's own mathematics is too slow to load for that."""

from collections.abc import Collection
from typing import Any

from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from ..views.symbols import Run, runs

_SMALLER, _DROP = 0.76, 0.2


class SymbolText(Text):
    """Level text only. It claims the room of its plain spelling, which is a little more than it takes."""

    names: Collection[str] = ()

    def _piece(self, run: Run) -> Text:
        font = self.get_fontproperties().copy()
        font.set_size(font.get_size_in_points() * (_SMALLER if run.lowered else 1))
        piece = Text(0, 0, run.text, color=self.get_color(), fontproperties=font, parse_math=False)
        piece.set(figure=self.figure, transform=IdentityTransform())
        return piece

    def draw(self, renderer: Any) -> None:
        text = self.get_text()
        cut = text.removesuffix("…")  # a name that was shortened keeps what is left of its subscript
        parts = runs(text, [cut] if cut != text and any(name.startswith(cut) for name in self.names) else self.names)
        if len(parts) == 1 or not self.get_visible():
            return super().draw(renderer)
        pieces = [self._piece(run) for run in parts]
        boxes = [piece.get_window_extent(renderer) for piece in pieces]
        whole, em = self.get_window_extent(renderer), renderer.points_to_pixels(self.get_fontsize())
        spare = whole.width - sum(box.width for box in boxes)
        x = whole.x0 + spare * {"left": 0, "center": 0.5, "right": 1}[self.get_horizontalalignment()]
        baseline = whole.y0 - self._piece(Run(self.get_text())).get_window_extent(renderer).y0
        for run, piece, box in zip(parts, pieces, boxes, strict=True):
            piece.set_position((x, baseline - _DROP * em * run.lowered))
            piece.draw(renderer)
            x += box.width
        return None


def symbol_text(axes: Axes, x: float, y: float, text: str, names: Collection[str] = (), **style: Any) -> SymbolText:
    style = {"parse_math": False, "clip_on": False, "transform": axes.transData, **style}
    made = SymbolText(x, y, text, **style)
    made.names = names
    axes.add_artist(made)
    return made


def label_x(axes: Axes, text: str, name: str) -> None:
    label = SymbolText(*axes.xaxis.label.get_position(), text, parse_math=False)
    label.update_from(axes.xaxis.label)
    label.set(figure=axes.figure)
    label.names = [name]
    axes.xaxis.label = label
