"""A table whose first column stays put, while the others scroll past it by whole columns.

All columns have one width. So the column that has just scrolled away lies exactly under the first, and the only
work is to count it, and those before it, as one place further left.
"""

from typing import Any

from PySide6.QtCore import QItemSelection, QModelIndex, QPoint, QRect, Qt
from PySide6.QtGui import QPainter, QRegion, QWheelEvent
from PySide6.QtWidgets import QAbstractButton, QScrollBar

from ..widgets.cells import CellTable, Index
from ..widgets.symbol_painting import SymbolHeader
from ..widgets.theme import theme

_NOTCH = 120
"""What Qt reports for one step of a mouse wheel."""


class PinnedHeader(SymbolHeader):
    """The headings of a `PinnedTable`."""

    def paintSection(self, painter: QPainter, rect: QRect, section: int) -> None:
        if rect.left() < rect.width():
            super().paintSection(painter, rect, 0)
        elif rect.right() < self.viewport().width():
            super().paintSection(painter, rect, section)
        else:
            painter.fillRect(rect, theme().paper)

    def mousePressEvent(self, event: Any) -> None:
        if event.position().x() < self.defaultSectionSize():
            self.sectionPressed.emit(0)
        else:
            super().mousePressEvent(event)

    def mouseDoubleClickEvent(self, event: Any) -> None:
        if event.position().x() >= self.defaultSectionSize():
            super().mouseDoubleClickEvent(event)

    def viewportEvent(self, event: Any) -> bool:
        if event.type() == event.Type.ToolTip and event.pos().x() < self.defaultSectionSize():
            return True
        return super().viewportEvent(event)


class PinnedTable(CellTable):
    """Follows scroll bars outside it, which count columns and rows, and which other tables may share."""

    def __init__(self, across: QScrollBar, down: QScrollBar, scrolls_down: bool) -> None:
        self.across = across
        self.down = down
        self.scrolls_down = scrolls_down
        self.rows = range(0)
        super().__init__()  # which already asks where the columns are
        self._wheel = 0
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        for corner in self.findChildren(QAbstractButton):
            corner.setStyleSheet("QTableCornerButton::section { background: transparent; border: none; }")
        across.valueChanged.connect(self._scroll)
        if scrolls_down:
            down.valueChanged.connect(self._scroll)

    @property
    def column_width(self) -> int:
        """The width of every column."""
        return self.horizontalHeader().defaultSectionSize()

    def show_rows(self, rows: range) -> None:
        """Show these rows of the model, and hide the rest."""
        self.rows = rows
        for row in range(self.model().rowCount()):
            self.setRowHidden(row, row not in rows)

    def rows_in_sight(self) -> range:
        """Return the rows that are seen whole."""
        first = self.down.value() if self.scrolls_down else 0
        return self.rows[first : first + self.viewport().height() // self.row_height]

    def columns_in_sight(self) -> list[int]:
        """Return the columns that are seen whole, from left to right."""
        width = self.column_width
        columns = [self.columnAt(place * width) for place in range(1, self.viewport().width() // width)]
        return [0, *(column for column in columns if column > 0)]

    def _scroll(self) -> None:
        self.updateGeometries()
        for part in (self, self.horizontalHeader(), self.verticalHeader()):
            part.viewport().update()

    def updateGeometries(self) -> None:
        super().updateGeometries()
        first_row = self.down.value() if self.scrolls_down else 0
        self.horizontalHeader().setOffset(self.across.value() * self.column_width)
        self.verticalHeader().setOffset(first_row * self.verticalHeader().defaultSectionSize())
        self.updateEditorGeometries()

    def scrollContentsBy(self, dx: int, dy: int) -> None:
        """The table's own scroll bars move nothing."""

    def scrollTo(self, index: Index, hint: Any = None) -> None:
        if index.row() not in self.rows:
            return
        if self.scrolls_down:
            reveal(self.down, index.row() - self.rows.start)
        if index.column() > 0 and not self.isColumnHidden(index.column()):
            reveal(self.across, self.horizontalHeader().sectionPosition(index.column()) // self.column_width - 1)

    def visualRect(self, index: Index) -> QRect:
        box = super().visualRect(index)
        if index.column() == 0:
            box.moveLeft(0)
        elif box.left() < self.column_width:
            box.translate(-self.column_width, 0)
        return box

    def indexAt(self, point: QPoint) -> QModelIndex:
        if 0 <= point.x() < self.column_width and self.model():
            return self.model().index(self.rowAt(point.y()), 0)
        if point.x() < 0:
            return super().indexAt(point + QPoint(self.column_width, 0))
        return super().indexAt(point)

    def visualRegionForSelection(self, selection: QItemSelection) -> QRegion:
        region = QRegion()
        for area in selection:  # type: ignore[attr-defined]
            if area.topLeft() != area.bottomRight():
                return QRegion(self.viewport().rect())
            region += self.visualRect(area.topLeft())
        return region

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel scrolls the rows, or the columns if Shift is held or all rows are in sight."""
        if event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
            return
        turn = event.angleDelta()
        is_sideways = abs(turn.x()) > abs(turn.y())
        self._wheel += turn.x() if is_sideways else turn.y()
        notches = int(self._wheel / _NOTCH)
        self._wheel -= notches * _NOTCH
        if is_sideways or event.modifiers() & Qt.KeyboardModifier.ShiftModifier or not self.down.maximum():
            self.across.setValue(self.across.value() - notches)
        else:
            self.down.setValue(self.down.value() - 2 * notches)
        event.accept()


def set_extent(bar: QScrollBar, total: int, in_sight: int) -> None:
    """Tell a scroll bar how many rows or columns there are, and how many are seen. It hides if that is all."""
    bar.setRange(0, max(total - in_sight, 0))
    bar.setPageStep(in_sight)
    bar.setVisible(total > in_sight)


def reveal(bar: QScrollBar, position: int) -> None:
    """Scroll no further than is needed to see the row or column at a position."""
    bar.setValue(min(max(bar.value(), position - bar.pageStep() + 1), position))
