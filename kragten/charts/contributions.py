"""Horizontal bars with the combined u on top, as QUAM draws them."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from matplotlib.collections import LineCollection, PolyCollection

from ..basics.language import _
from ..views.bars import Bar, Bars
from .canvas import Canvas, shortened
from .symbol_text import SymbolText, symbol_text


def _pitch(canvas: Canvas, count: int) -> float:
    return min((canvas.height - 3.4 * canvas.size) / max(count, 1), 6.5 * canvas.size)


def bar_at(canvas: Canvas, chart: Bars, y: float) -> Bar | None:
    """The bar at this many pixels from the top."""
    index = (y - 0.6 * canvas.size) // _pitch(canvas, len(chart.bars))
    return chart.bars[int(index)] if 0 <= index < len(chart.bars) else None


@dataclass
class _Artists:
    key: object
    names: list[SymbolText]
    values: list[SymbolText]
    bars: PolyCollection
    lines: LineCollection
    caption: SymbolText
    third: SymbolText


def _artists(canvas: Canvas, count: int) -> _Artists:
    key = count, canvas.width, canvas.height, canvas.colours, canvas.size
    if isinstance(canvas.kept, _Artists) and canvas.kept.key == key:
        return canvas.kept
    axes, colours = canvas.blank_axes(), canvas.colours

    def text(align: Any, colour: str, size: float = canvas.size) -> SymbolText:
        return symbol_text(axes, 0, 0, "", ha=align, va="baseline", color=colour, fontsize=size)

    artists = canvas.kept = _Artists(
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
    return artists


def draw_contributions(
    canvas: Canvas,
    chart: Bars,
    *,
    selected: str = "",
    third: bool = False,
    ghosts: Sequence[float] = (),
    scale: float = 0.0,
) -> None:
    """`ghosts` are outlined behind the bars, one for each. `scale` is a least length for the full width."""
    bars, colours, size = chart.bars, canvas.colours, canvas.size
    artists, pitch = _artists(canvas, len(bars)), _pitch(canvas, len(bars))
    most = max(int(0.35 * canvas.width / (0.8 * size)), 6)
    labels = [shortened(bar.label, most) for bar in bars]
    left = size * (2 + 0.85 * max(map(len, labels)))
    room = max(canvas.width - left - size * (2 + 0.85 * max(len(bar.text) for bar in bars)), 10)
    unit = room / (max(scale, *ghosts, *(bar.length for bar in bars)) or 1)
    fills = {"combined": colours.strong, "input": colours.main, "source": colours.soft, "cross": colours.accent}
    boxes, faces, edges = [], [], []
    for index, (bar, label) in enumerate(zip(bars, labels, strict=True)):
        middle, half = 0.6 * size + (index + 0.5) * pitch, pitch * (0.24 if bar.role == "source" else 0.36)
        chosen = bar.role == "input" and bar.input == selected
        shapes = [(bar.length, fills.get(bar.role, colours.faint), colours.ink if chosen else "none")]
        for length, face, edge in shapes + ([(ghosts[index], "none", colours.faint)] if ghosts else []):
            right = left + length * unit
            boxes.append([(left, middle - half), (right, middle - half), (right, middle + half), (left, middle + half)])
            faces.append(face)
            edges.append(edge)
        name, value, baseline = artists.names[index], artists.values[index], middle + 0.48 * size
        name.set_text(label)
        name.names = [label] if bar.role in ("combined", "input") else []
        name.set_position((left - 0.7 * size, baseline))
        name.set_fontweight("bold" if bar.role == "combined" else "normal")
        name.set_fontstyle("italic" if bar.role == "source" else "normal")
        value.set_text(bar.text)
        value.set_position((left + max(bar.length, ghosts[index] if ghosts else 0) * unit + 0.6 * size, baseline))
    artists.bars.set_verts(boxes)
    artists.bars.set(facecolor=faces, edgecolor=edges)
    top, bottom, mark = 0.6 * size, 0.6 * size + len(bars) * pitch, left + chart.third * unit
    artists.lines.set_segments(
        [[(left, top), (left, bottom)], *([[(mark, top + pitch), (mark, bottom)]] if third else [])]
    )
    artists.caption.set_text(chart.caption)
    artists.caption.names = [bar.label for bar in bars if bar.role == "combined"]
    artists.caption.set_position((left, bottom + 1.7 * size))
    artists.third.set_text(_("dashed: a third of the largest") if third else "")
    artists.third.set_position((left + 0.8 * size * (len(chart.caption) + 2), bottom + 1.7 * size))
    canvas.moving = [artists.bars, artists.lines, *artists.names, *artists.values]
    canvas.still = left, chart.caption, third
