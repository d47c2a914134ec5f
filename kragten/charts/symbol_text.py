"""A label whose symbols have their subscripts. Matplotlib's own mathematics is too slow to load for that."""

from collections.abc import Collection
from typing import Any

from matplotlib.axes import Axes
from matplotlib.text import Text
from matplotlib.transforms import IdentityTransform

from ..views.symbols import Run, runs

_SUBSCRIPT_SIZE = 0.76
_SUBSCRIPT_DROP = 0.2
"""Both are fractions of the size of the type."""


class SymbolText(Text):
    """A matplotlib text in which the subscripts of `names` are lowered.

    Level text only. It claims the room of its plain spelling, which is a little more than it takes.
    """

    names: Collection[str] = ()

    def _piece(self, run: Run) -> Text:
        font = self.get_fontproperties().copy()
        font.set_size(font.get_size_in_points() * (_SUBSCRIPT_SIZE if run.lowered else 1))
        piece = Text(0, 0, run.text, color=self.get_color(), fontproperties=font, parse_math=False)
        piece.set(figure=self.figure, transform=IdentityTransform())
        return piece

    def _runs(self) -> list[Run]:
        text = self.get_text()
        cut = text.removesuffix("…")
        if cut != text and any(name.startswith(cut) for name in self.names):
            # A name that was shortened keeps what is left of its subscript.
            return runs(text, [cut])
        return runs(text, self.names)

    def draw(self, renderer: Any) -> None:
        """Draw the runs one after another, with the subscripts smaller and lower."""
        parts = self._runs()
        if len(parts) == 1 or not self.get_visible():
            super().draw(renderer)
            return
        pieces = [self._piece(run) for run in parts]
        boxes = [piece.get_window_extent(renderer) for piece in pieces]
        whole = self.get_window_extent(renderer)
        em = renderer.points_to_pixels(self.get_fontsize())
        spare = whole.width - sum(box.width for box in boxes)
        x = whole.x0 + spare * {"left": 0, "center": 0.5, "right": 1}[self.get_horizontalalignment()]
        baseline = whole.y0 - self._piece(Run(self.get_text())).get_window_extent(renderer).y0
        for run, piece, box in zip(parts, pieces, boxes, strict=True):
            drop = _SUBSCRIPT_DROP * em if run.lowered else 0
            piece.set_position((x, baseline - drop))
            piece.draw(renderer)
            x += box.width


def symbol_text(axes: Axes, x: float, y: float, text: str, names: Collection[str] = (), **style: Any) -> SymbolText:
    """Add a label to the axes, and return it."""
    style = {"parse_math": False, "clip_on": False, "transform": axes.transData, **style}
    label = SymbolText(x, y, text, **style)
    label.names = names
    axes.add_artist(label)
    return label


def label_x(axes: Axes, text: str, name: str) -> None:
    """Label the x axis with a text in which `name` has its subscript."""
    label = SymbolText(*axes.xaxis.label.get_position(), text, parse_math=False)
    label.update_from(axes.xaxis.label)
    label.set(figure=axes.figure)
    label.names = [name]
    axes.xaxis.label = label
