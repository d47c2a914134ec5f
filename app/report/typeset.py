"""Mathematics drawn with a QPainter, for the page and the screen. Light to import."""

from collections.abc import Callable
from dataclasses import dataclass

from PySide6.QtCore import QPointF, QRectF, Qt
from PySide6.QtGui import QFont, QFontMetricsF, QPainter, QPainterPath, QPen

from kragten.views.mathematics import Brackets, Fraction, Letters, Line, Part, Root, Scripts

_EM = 100
"""Letters are measured at this size and scaled, so that hinting cannot move them."""
_AXIS = 0.32


@dataclass(frozen=True)
class Box:
    """A piece of typeset mathematics: its measures about the baseline, and how to draw it."""

    width: float
    above: float
    below: float
    draw: Callable[[QPainter, float, float], None]
    """With the left end of its baseline here, in the colour of the painter's pen."""

    @property
    def height(self) -> float:
        """The whole height, above and below the baseline."""
        return self.above + self.below


def _stroke(painter: QPainter, path: QPainterPath, size: float) -> None:
    painter.strokePath(path, QPen(painter.pen().color(), 0.06 * size, c=Qt.PenCapStyle.RoundCap))


def _path_through(*points: tuple[float, float]) -> QPainterPath:
    path = QPainterPath(QPointF(*points[0]))
    for point in points[1:]:
        path.lineTo(*point)
    return path


def _set_letters(part: Letters, family: QFont, size: float) -> Box:
    font = QFont(family)
    font.setPixelSize(_EM)
    font.setItalic(part.italic)

    def draw(painter: QPainter, x: float, y: float) -> None:
        painter.save()
        painter.translate(x, y)
        painter.scale(size / _EM, size / _EM)
        painter.setFont(font)
        painter.drawText(QPointF(), part.text)
        painter.restore()

    width = QFontMetricsF(font).horizontalAdvance(part.text) / _EM
    if part.italic:
        width += 0.05
    return Box(width * size, 0.85 * size, 0.25 * size, draw)


def _set_fraction(over: Box, under: Box, size: float) -> Box:
    width = max(over.width, under.width) + 0.4 * size
    axis = _AXIS * size
    gap = 0.16 * size

    def draw(painter: QPainter, x: float, y: float) -> None:
        over.draw(painter, x + (width - over.width) / 2, y - axis - gap - over.below)
        under.draw(painter, x + (width - under.width) / 2, y - axis + gap + under.above)
        _stroke(painter, _path_through((x + 0.1 * size, y - axis), (x + width - 0.1 * size, y - axis)), size)

    return Box(width, axis + gap + over.height, under.height + gap - axis, draw)


def _set_root(inside: Box, size: float) -> Box:
    width = inside.width + 0.9 * size
    above = inside.above + 0.2 * size

    def draw(painter: QPainter, x: float, y: float) -> None:
        foot = y + inside.below
        top = y - above + 0.06 * size
        hook = (x, foot - 0.45 * size), (x + 0.15 * size, foot - 0.55 * size), (x + 0.35 * size, foot)
        _stroke(painter, _path_through(*hook, (x + 0.65 * size, top), (x + width, top)), size)
        inside.draw(painter, x + 0.75 * size, y)

    return Box(width, above, inside.below, draw)


def _set_scripts(base: Box, lowered: Box, raised: Box, size: float) -> Box:
    down = (0.33 if raised.width else 0.24) * size
    up = base.above - 0.55 * size + raised.below

    def draw(painter: QPainter, x: float, y: float) -> None:
        base.draw(painter, x, y)
        lowered.draw(painter, x + base.width, y + down)
        raised.draw(painter, x + base.width, y - up)

    width = base.width + max(lowered.width, raised.width) + 0.04 * size
    return Box(width, max(base.above, up + raised.above), max(base.below, down + lowered.below), draw)


def _set_brackets(inside: Box, signs: str, size: float) -> Box:
    side = 0.35 * size + 0.05 * inside.height

    def draw(painter: QPainter, x: float, y: float) -> None:
        inside.draw(painter, x + side, y)
        frame = QRectF(x, y - inside.above, inside.width + 2 * side, inside.height)
        for edge, inward in ((frame.left(), side), (frame.right(), -side)):
            ends, belly = (0.8, -0.2) if signs == "()" else (0.5, 0.5)
            path = QPainterPath(QPointF(edge + ends * inward, frame.top()))
            path.quadTo(edge + belly * inward, frame.center().y(), edge + ends * inward, frame.bottom())
            _stroke(painter, path, size)

    return Box(inside.width + 2 * side, inside.above + 0.05 * size, inside.below + 0.05 * size, draw)


def _set_part(part: Part, font: QFont, size: float) -> Box:
    match part:
        case Letters():
            return _set_letters(part, font, size)
        case Fraction():
            return _set_fraction(box_of(part.over, font, size), box_of(part.under, font, size), size)
        case Root():
            return _set_root(box_of(part.inside, font, size), size)
        case Scripts():
            lowered, raised = (box_of(script, font, 0.72 * size) for script in (part.lowered, part.raised))
            return _set_scripts(box_of(part.base, font, size), lowered, raised, size)
        case Brackets():
            return _set_brackets(box_of(part.inside, font, size), part.signs, size)


def box_of(line: Line, font: QFont, size: float) -> Box:
    """Typeset a line of mathematics.

    In the family of `font`, with letters `size` pixels high. Every measure is in proportion to `size`.
    """
    boxes = [_set_part(part, font, size) for part in line]

    def draw(painter: QPainter, x: float, y: float) -> None:
        for box in boxes:
            box.draw(painter, x, y)
            x += box.width

    above = max((box.above for box in boxes), default=0)
    below = max((box.below for box in boxes), default=0)
    return Box(sum(box.width for box in boxes), above, below, draw)


def fitted(line: Line, font: QFont, size: float, width: float, height: float) -> Box:
    """Typeset a line, in smaller letters if it would not fit the width and height."""
    box = box_of(line, font, size)
    scale = min(width / box.width, height / box.height)
    return box if scale >= 1 else box_of(line, font, size * scale)
