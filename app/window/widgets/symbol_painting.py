"""Symbols with their subscripts in cells, headings and labels. Cells are painted directly, since rich text is slow."""

import html
from collections.abc import Callable, Collection

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QFont, QFontMetrics, QPainter, QPaintEvent
from PySide6.QtWidgets import QHeaderView, QLabel, QWidget

from kragten.views.symbols import runs

from .theme import GAP, SMALL_TYPE, TIGHT, theme

_SMALLER = 0.8
_DROP = 0.2


def scaled(font: QFont, factor: float) -> QFont:
    """Return a font that is larger or smaller by a factor."""
    resized = QFont(font)
    if font.pixelSize() > 0:
        resized.setPixelSize(max(round(factor * font.pixelSize()), 1))
    else:
        resized.setPointSizeF(factor * font.pointSizeF())
    return resized


def symbols_width(font: QFont, text: str, names: Collection[str]) -> int:
    """Return the width of a text whose symbols have their subscripts lowered."""
    metrics = QFontMetrics(font), QFontMetrics(scaled(font, _SMALLER))
    return sum(metrics[run.lowered].horizontalAdvance(run.text) for run in runs(text, names))


def draw_symbols(painter: QPainter, box: QRect, text: str, names: Collection[str], along: float = 0.0) -> int:
    """Draw a text with its subscripts lowered, and return the x at which it ends.

    `along` is 0 for the left and 1 for the right. What does not fit ends in an ellipsis.
    """
    font = painter.font()
    line = painter.fontMetrics()
    fonts = font, scaled(font, _SMALLER)
    x = box.left()
    if along:
        x += round(along * max(box.width() - symbols_width(font, text, names), 0))
    baseline = box.top() + (box.height() - line.height()) // 2 + line.ascent()
    for run in runs(text, names):
        painter.setFont(fonts[run.lowered])
        shown = painter.fontMetrics().elidedText(run.text, Qt.TextElideMode.ElideRight, box.right() + 3 - x)
        drop = round(_DROP * line.ascent()) if run.lowered else 0
        painter.drawText(x, baseline + drop, shown)
        x += painter.fontMetrics().horizontalAdvance(shown)
        if shown != run.text:
            break
    painter.setFont(font)
    return x


class SymbolLabel(QLabel):
    """A label with lowered subscripts that takes and gives plain text. A user's <b> stays as it was typed."""

    def __init__(self, names: Collection[str], text: str = "", wrap: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=wrap)
        self.names = names
        self.setText(text)

    def setText(self, text: str) -> None:
        self._plain = text
        parts = ((html.escape(run.text), run.lowered) for run in runs(text, self.names))
        super().setText("".join(f"<sub>{part}</sub>" if lowered else part for part, lowered in parts))

    def text(self) -> str:
        return self._plain


class SymbolHeader(QHeaderView):
    """A table's headings with lowered subscripts. A second line is the unit, and stands under the symbol."""

    def __init__(self, orientation: Qt.Orientation, table: QWidget, names: Callable[[], Collection[str]]) -> None:
        super().__init__(orientation, table)
        self.names = names
        self.marked = -1
        self.sides: dict[int, float] = {}
        """Where a column's heading stands, from 0 for the left to 1 for the right, which is the usual place."""
        self.setSectionsClickable(True)
        self.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def mark(self, section: int) -> None:
        """Make one heading stand out."""
        if section != self.marked:
            for changed in (self.marked, section):
                if 0 <= changed < self.count():
                    self.updateSection(changed)
            self.marked = section

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        rest = self.viewport().rect()
        end = self.length() - self.offset()
        if self.orientation() == Qt.Orientation.Horizontal:
            rest.setLeft(end)
        else:
            rest.setTop(end)
        if rest.isValid():
            with QPainter(self.viewport()) as painter:
                painter.fillRect(rest, theme().paper)

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        text = str(self.model().headerData(section, self.orientation(), 0) or "")
        painter.save()
        painter.fillRect(rect, theme().paper)
        painter.setFont(self.font())
        painter.setPen(theme().ink)
        if self.orientation() == Qt.Orientation.Horizontal:
            self._paint_heading(painter, rect, section, text)
        elif rect.bottom() < self.viewport().height():
            draw_symbols(painter, rect.adjusted(GAP, 0, -TIGHT, 0), text, self.names())
        painter.restore()

    def _paint_heading(self, painter: QPainter, rect: QRect, section: int, text: str) -> None:
        look = theme()
        if section == self.marked:
            painter.fillRect(rect, look.accent_wash)
            painter.fillRect(rect.left(), rect.top(), rect.width(), 2, look.accent)
        symbol, _break, unit = text.partition("\n")
        box = rect.adjusted(TIGHT, 0, -TIGHT, 0)
        side = self.sides.get(section, 1.0)
        if box.height() >= 2 * self.fontMetrics().height():
            box.adjust(0, 2, -TIGHT, 0)
            box.setHeight(box.height() // 2 + 1)
            bold = QFont(self.font())
            bold.setBold(True)
            painter.setFont(bold)
        else:
            painter.fillRect(rect.left(), rect.bottom(), rect.width(), 1, look.faint)
        draw_symbols(painter, box, symbol, self.names(), side)
        if unit:
            painter.setFont(scaled(self.font(), SMALL_TYPE))
            painter.setPen(look.faint)
            draw_symbols(painter, box.translated(0, box.height() - 2), unit, (), side)
