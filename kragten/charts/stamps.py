"""Labels kept as pixels, for the screen: matplotlib takes longer over one label than over all of a chart's bars."""

from typing import Any

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.transforms import IdentityTransform

from .symbol_text import SymbolText

_MOST_LABELS = 600


class Stamps:
    """A store of painted labels."""

    def __init__(self) -> None:
        self._painted: dict[object, tuple[Any, int, int]] = {}

    def draw(self, label: SymbolText, renderer: Any) -> None:
        """Draw a label from the store, painting it first if it is new."""
        look = label.get_fontsize(), label.get_fontweight(), label.get_fontstyle(), label.get_color()
        key = label.get_text(), *label.names, *look, label.get_horizontalalignment(), renderer.dpi
        if key not in self._painted:
            if len(self._painted) > _MOST_LABELS:
                self._painted.clear()
            self._painted[key] = _paint_label(label, renderer.dpi)
        pixels, left, bottom = self._painted[key]
        x, y = label.get_transform().transform(label.get_position())
        renderer.draw_image(renderer.new_gc(), round(x) + left, round(y) + bottom, pixels)


def _paint_label(label: SymbolText, dpi: float) -> tuple[Any, int, int]:
    """Return a label's pixels, bottom row first, and where their corner lies from its anchor."""
    em = int(float(label.get_fontsize()) * dpi / 72) + 1
    width = int(1.2 * em * (len(label.get_text()) + 2))
    x = {"left": em, "center": width // 2, "right": width - em}[label.get_horizontalalignment()]
    scratch: Any = RendererAgg(width, 3 * em, dpi)  # type: ignore[no-untyped-call]
    transform = label.get_transform()
    position = label.get_position()
    label.set_transform(IdentityTransform())
    label.set_position((x, em))
    label.draw(scratch)
    label.set_transform(transform)
    label.set_position(position)
    return np.asarray(scratch.buffer_rgba())[::-1].copy(), -x, -em
