"""Horizontal bars with the combined u on top, as QUAM draws them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection

from ..basics.language import _
from ..views.bars import Bar, Bars
from .canvas import Canvas, shortened
from .palette import Colours
from .symbol_text import SymbolText, symbol_text


def _pitch(canvas: Canvas, count: int) -> float:
    """Return the height of one bar's row, in pixels."""
    return min((canvas.height - 3.4 * canvas.size) / max(count, 1), 6.5 * canvas.size)


def bar_at(canvas: Canvas, chart: Bars, y: float) -> Bar | None:
    """Return the bar at this many pixels from the top, if there is one."""
    index = (y - 0.6 * canvas.size) // _pitch(canvas, len(chart.bars))
    return chart.bars[int(index)] if 0 <= index < len(chart.bars) else None


@dataclass
class _Artists:
    """The chart's matplotlib objects. They are used again while `key` stays the same."""

    key: object
    names: list[SymbolText]
    values: list[SymbolText]
    bars: PolyCollection
    lines: LineCollection
    caption: SymbolText
    third: SymbolText


def _artists(canvas: Canvas, count: int) -> _Artists:
    """Return the canvas's artists if they still suit, and else new ones."""
    key = count, canvas.width, canvas.height, canvas.colours, canvas.size
    if isinstance(canvas.kept, _Artists) and canvas.kept.key == key:
        return canvas.kept
    axes = canvas.blank_axes()
    colours = canvas.colours

    def text(align: Any, colour: str, size: float = canvas.size) -> SymbolText:
        return symbol_text(axes, 0, 0, "", ha=align, va="baseline", color=colour, fontsize=size)

    artists = _Artists(
        key,
        [text("right", colours.ink) for _bar in range(count)],
        [text("left", colours.ink) for _bar in range(count)],
        PolyCollection([], linewidths=1.2),
        LineCollection([], colors=[colours.faint, colours.accent], linestyles=["solid", "dashed"], linewidths=1),
        text("left", colours.faint, canvas.size - 1),
        text("left", colours.accent, canvas.size - 1),
    )
    axes.add_collection(artists.bars, autolim=False)
    axes.add_collection(artists.lines, autolim=False)
    canvas.kept = artists
    return artists


@dataclass(frozen=True)
class _Layout:
    """Where the bars lie, in pixels."""

    size: float
    left: float
    pitch: float
    pixels_per_unit: float

    def x(self, length: float) -> float:
        return self.left + length * self.pixels_per_unit

    def y(self, rows: float) -> float:
        return 0.6 * self.size + rows * self.pitch

    def box(self, index: int, bar: Bar, length: float) -> list[tuple[float, float]]:
        """Return the corners of a box of this length in a bar's row."""
        middle = self.y(index + 0.5)
        half = self.pitch * (0.24 if bar.role == "source" else 0.36)
        right = self.x(length)
        return [(self.left, middle - half), (right, middle - half), (right, middle + half), (self.left, middle + half)]


def _lay_out(canvas: Canvas, chart: Bars, labels: list[str], least_length: float) -> _Layout:
    size = canvas.size
    left = size * (2 + 0.85 * max(map(len, labels)))
    right_margin = size * (2 + 0.85 * max(len(bar.text) for bar in chart.bars))
    room = max(canvas.width - left - right_margin, 10)
    longest = max(least_length, *(bar.length for bar in chart.bars))
    return _Layout(size, left, _pitch(canvas, len(chart.bars)), room / (longest or 1))


def _set_boxes(
    artists: _Artists, layout: _Layout, colours: Colours, chart: Bars, ghosts: Sequence[float], selected: str
) -> None:
    fills = {"combined": colours.strong, "input": colours.main, "source": colours.soft, "cross": colours.accent}
    boxes = []
    faces = []
    edges = []
    for index, bar in enumerate(chart.bars):
        is_selected = bar.role == "input" and bar.input == selected
        boxes.append(layout.box(index, bar, bar.length))
        faces.append(fills.get(bar.role, colours.faint))
        edges.append(colours.ink if is_selected else "none")
        if ghosts:
            boxes.append(layout.box(index, bar, ghosts[index]))
            faces.append("none")
            edges.append(colours.faint)
    artists.bars.set_verts(boxes)
    artists.bars.set(facecolor=faces, edgecolor=edges)


def _set_texts(artists: _Artists, layout: _Layout, chart: Bars, labels: list[str], ghosts: Sequence[float]) -> None:
    size = layout.size
    for index, (bar, label) in enumerate(zip(chart.bars, labels, strict=True)):
        baseline = layout.y(index + 0.5) + 0.48 * size
        name = artists.names[index]
        name.set_text(label)
        name.names = [label] if bar.role in ("combined", "input") else []
        name.set_position((layout.left - 0.7 * size, baseline))
        name.set_fontweight("bold" if bar.role == "combined" else "normal")
        name.set_fontstyle("italic" if bar.role == "source" else "normal")
        ghost = ghosts[index] if ghosts else 0
        value = artists.values[index]
        value.set_text(bar.text)
        value.set_position((layout.x(max(bar.length, ghost)) + 0.6 * size, baseline))


def _set_axis(artists: _Artists, layout: _Layout, chart: Bars, third: bool) -> None:
    """Set the axis and its caption, and the mark at a third of the largest bar if it is wanted."""
    top = layout.y(0)
    bottom = layout.y(len(chart.bars))
    segments = [[(layout.left, top), (layout.left, bottom)]]
    if third:
        mark = layout.x(chart.third)
        segments.append([(mark, layout.y(1)), (mark, bottom)])
    artists.lines.set_segments(segments)
    baseline = bottom + 1.7 * layout.size
    artists.caption.set_text(chart.caption)
    artists.caption.names = [bar.label for bar in chart.bars if bar.role == "combined"]
    artists.caption.set_position((layout.left, baseline))
    artists.third.set_text(_("bars short of the dashed line are minor") if third else "")
    artists.third.set_position((layout.left + 0.8 * layout.size * (len(chart.caption) + 2), baseline))


def draw_contributions(
    canvas: Canvas,
    chart: Bars,
    *,
    selected: str = "",
    third: bool = False,
    ghosts: Sequence[float] = (),
    scale: float = 0.0,
) -> None:
    """Draw the bar chart.

    `ghosts` are outlined behind the bars, one for each. `scale` is a least length for the full width.
    """
    artists = _artists(canvas, len(chart.bars))
    longest_label = max(int(0.35 * canvas.width / (0.8 * canvas.size)), 6)
    labels = [shortened(bar.label, longest_label) for bar in chart.bars]
    layout = _lay_out(canvas, chart, labels, max([scale, *ghosts]))
    _set_boxes(artists, layout, canvas.colours, chart, ghosts, selected)
    _set_texts(artists, layout, chart, labels, ghosts)
    _set_axis(artists, layout, chart, third)
    canvas.moving = [artists.bars, artists.lines, *artists.names, *artists.values]
    canvas.still = layout.left, chart.caption, third
