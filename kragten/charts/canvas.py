"""A matplotlib figure that is measured in screen pixels, and gives pixels or a file."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from ..basics.numerals import show
from .palette import LIGHT, Colours
from .stamps import Stamps
from .symbol_text import SymbolText

DPI = 96
_NARROW = 1.4
PLAIN: dict[str, Any] = {"parse_math": False}
"""For every text that a user wrote: `$` is a dollar sign, not mathematics."""


@contextmanager
def _quietly() -> Iterator[None]:
    """Silence matplotlib's warnings.

    A letter that the font lacks, or a window too small for its labels, is no cause for a message.
    """
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)
        yield


def font_files() -> list[Path]:
    """Return the files of the charts' typeface, for text beside them on a machine that may have no fonts."""
    return sorted((Path(matplotlib.get_data_path()) / "fonts" / "ttf").glob("DejaVuSans[-.]*"))


def shortened(text: str, most: int) -> str:
    """Return a text on one line, cut to `most` characters with an ellipsis."""
    text = " ".join(text.split())
    return text if len(text) <= most else text[: most - 1] + "…"


class Canvas:
    """The surface that every chart is drawn on, with its size, colours and type."""

    def __init__(self, width: int = 800, height: int = 400, colours: Colours = LIGHT, size: float = 10) -> None:
        self.figure = Figure(dpi=DPI)
        self._agg: Any = FigureCanvasAgg(self.figure)
        self.colours = colours
        self.size = size
        """The size of the type, in points."""
        self.kept: Any = None
        """Artists that a chart updates in place, since that is quicker than making them again."""
        self.moving: list[Any] = []
        self.still: object = None
        """While this stays equal, all but the `moving` artists are painted from memory."""
        self._backdrop: tuple[object, Any] = None, None
        self._stamps = Stamps()
        self.resize(width, height)

    def resize(self, width: int, height: int, scale: float = 1.0) -> None:
        """Set the size in screen pixels. `scale` is the number of device pixels to each."""
        self.width = max(width, 50)
        self.height = max(height, 30)
        self.figure.set_dpi(DPI * scale)
        self.figure.set_size_inches(self.width / DPI, self.height / DPI)

    def clear(self) -> None:
        """Remove the chart, and all that was remembered of it."""
        self.figure.clear()
        self.figure.set_layout_engine("none")
        self.figure.set_facecolor(self.colours.paper)
        self.kept = None
        self.moving = []
        self.still = None
        self._backdrop = None, None

    def blank_axes(self) -> Axes:
        """Clear the canvas, and return empty axes that count pixels from the top left."""
        self.clear()
        axes = self.figure.add_axes((0, 0, 1, 1), xlim=(0, self.width), ylim=(self.height, 0))
        axes.set_axis_off()
        return axes

    def plots(self, *widths: float) -> list[Axes]:
        """Clear the canvas, and return axes in our colours and the user's decimal mark.

        They are side by side, or stacked where the canvas is narrow.
        """
        self.clear()
        self.figure.set_layout_engine("constrained")
        if self.width < _NARROW * self.height:
            row = list(self.figure.subplots(len(widths), squeeze=False, height_ratios=widths, sharex=True).flat)
        else:
            row = list(self.figure.subplots(1, len(widths), squeeze=False, width_ratios=widths).flat)
        for axes in row:
            self._style_axes(axes)
        return row

    def _style_axes(self, axes: Axes) -> None:
        axes.set_facecolor("none")
        axes.spines[["top", "right"]].set_visible(False)
        axes.spines[["left", "bottom"]].set_color(self.colours.faint)
        axes.tick_params(colors=self.colours.faint, labelcolor=self.colours.ink, labelsize=self.size - 1)
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
            axis.set_major_formatter(FuncFormatter(lambda x, _at, axis=axis: _tick_text(x, *axis.get_view_interval())))
            axis.label.set(color=self.colours.ink, fontsize=self.size - 1, **PLAIN)

    def legend(self, axes: Axes, **options: Any) -> None:
        """Add a legend whose labels stay plain text."""
        legend = axes.legend(frameon=False, fontsize=self.size - 1.5, labelcolor=self.colours.ink, **options)
        for text in legend.get_texts():
            text.set_parse_math(False)

    def text_width(self, text: Any) -> float:
        """Return the width of a matplotlib text, in screen pixels."""
        with _quietly():
            return float(text.get_window_extent(self._agg.get_renderer()).width * DPI / self.figure.dpi)

    def pixels(self) -> tuple[bytes, int, int]:
        """Paint the chart, and return its RGBA bytes, width and height."""
        with _quietly():
            key = self.still, self.figure.dpi
            if self.moving and key == self._backdrop[0]:
                self._agg.restore_region(self._backdrop[1])
            else:
                for artist in self.moving:
                    artist.set_animated(True)
                self._agg.draw()
                self._backdrop = key, self._agg.copy_from_bbox(self.figure.bbox)
            for artist in self.moving:
                if isinstance(artist, SymbolText):
                    self._stamps.draw(artist, self._agg.get_renderer())
                else:
                    self.figure.draw_artist(artist)
        buffer = self._agg.buffer_rgba()
        return bytes(buffer), buffer.shape[1], buffer.shape[0]

    def export(self, kind: str) -> bytes:
        """Return the chart as a file of the kind `png` or `svg`."""
        out = io.BytesIO()
        with _quietly(), matplotlib.rc_context({"svg.fonttype": "none"}):
            self.figure.savefig(out, format=kind, dpi=2.5 * DPI)
        return out.getvalue()


def _tick_text(x: float, low: float, high: float) -> str:
    return "0" if abs(x) < 1e-9 * abs(high - low) else show(x, 12)
