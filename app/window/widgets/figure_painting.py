"""What the sheet and the budget table paint alike: a figure that is never cut, and the box of a cell to type in."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from .symbol_painting import scaled
from .theme import RADIUS, theme

_SMALLER_TYPES = (0.9, 0.8, 0.7)


def fitted(text: str, font: QFont, width: int) -> tuple[str, QFont]:
    """Return a text and a font that fit a width. A part of a number would read as another, so none is left."""
    for factor in _SMALLER_TYPES:
        smaller = scaled(font, factor)
        if QFontMetrics(smaller).horizontalAdvance(text) <= width:
            return text, smaller
    if any(character.isdigit() for character in text):
        return "…", font
    return QFontMetrics(font).elidedText(text, Qt.TextElideMode.ElideRight, width), font


def draw_figure(painter: QPainter, box: QRect, text: str, side: Qt.AlignmentFlag) -> None:
    """Draw a text whole, in smaller type if need be, or else leave an ellipsis."""
    if painter.fontMetrics().horizontalAdvance(text) > box.width():
        text, font = fitted(text, painter.font(), box.width())
        painter.setFont(font)
    painter.drawText(box, side.value | Qt.AlignmentFlag.AlignVCenter.value | Qt.TextFlag.TextSingleLine.value, text)


def draw_entry_box(painter: QPainter, box: QRect, paper: QColor) -> None:
    """Draw the outlined box that marks a cell to type in."""
    painter.save()
    painter.setRenderHint(QPainter.RenderHint.Antialiasing)
    painter.setPen(theme().rule)
    painter.setBrush(paper)
    painter.drawRoundedRect(QRectF(box).adjusted(1.5, 1.5, -1.5, -1.5), RADIUS - 1, RADIUS - 1)
    painter.restore()
