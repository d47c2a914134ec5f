"""A source's data on its card, and in a window of their own where the card has no room for them."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeySequence, QResizeEvent, QShortcut, QWheelEvent
from PySide6.QtWidgets import QAbstractItemView, QDialog, QHBoxLayout, QHeaderView, QVBoxLayout, QWidget

from kragten.basics.language import _

from ..widgets.data_grid import DataGrid
from ..widgets.elements import button, finish_typing, plain_label
from ..widgets.theme import MARGIN

_MOST_ROWS = 10
_NARROWEST_COLUMN = 56


class CardGrid(DataGrid):
    """A grid with no scroll bars, which shows only whole columns. Its button opens all the data."""

    def prepare(self, title: str, make_whole: Callable[[], DataGrid]) -> QWidget:
        """Set the grid up for a card, and return the button that goes under it."""
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerItem)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setMinimumSectionSize(_NARROWEST_COLUMN)
        self.whole: DataWindow | None = None
        self.see_all = button("", lambda: self._open_whole(title, make_whole))
        return self.see_all

    def _open_whole(self, title: str, make_whole: Callable[[], DataGrid]) -> None:
        self.whole = self.whole or DataWindow(self, title, make_whole())
        self.whole.grid.refresh()
        self.whole.show()
        self.whole.activateWindow()
        self.whole.grid.go(0, 0)
        self.whole.grid.setFocus()

    def refresh(self) -> None:
        super().refresh()
        self._fit()
        if self.whole:
            self.whole.grid.refresh()

    def _fit(self) -> None:
        """Share the width among as many columns as fit whole, and say what is out of sight."""
        header = self.horizontalHeader()
        columns = self.cells.columnCount()
        rows = self.cells.rowCount()
        if not columns:
            return
        needed = max(max(header.sectionSizeHint(c), self.sizeHintForColumn(c)) for c in range(columns))
        room = self.viewport().width()
        in_view = max(min(room // max(needed, _NARROWEST_COLUMN), columns), 1)
        for column in range(columns):
            header.resizeSection(column, room // in_view)
        height = header.sizeHint().height() + min(rows, _MOST_ROWS) * self.row_height
        self.setFixedHeight(height + 2 * self.frameWidth())
        filled_columns = len(self.headings) or columns - 1
        if in_view < filled_columns:
            self.see_all.setText(_("See all {count} columns…").format(count=filled_columns))
        elif rows - 1 > _MOST_ROWS:
            self.see_all.setText(_("See all {count} rows…").format(count=rows - 1))
        else:
            self.see_all.setText(_("More room for the data…"))
        self.see_all.setVisible(not self.isHidden() and (in_view < columns or rows > _MOST_ROWS))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def wheelEvent(self, event: QWheelEvent) -> None:
        """The wheel moves the panel, and never the grid inside it."""
        event.ignore()

    def hideEvent(self, event: object) -> None:
        self.see_all.hide()
        if self.whole:
            self.whole.close()  # a hidden card is not kept up to date


class DataWindow(QDialog):
    """All the data of one source, with room for every column. What is typed in it goes straight into the budget."""

    def __init__(self, parent: QWidget, title: str, grid: DataGrid) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.grid = grid
        said = plain_label(_("Type here, or paste a block from a spreadsheet."))
        grid.document.said.connect(said.setText)
        foot = QHBoxLayout()
        foot.addWidget(said, 1)
        foot.addWidget(button(_("Close"), self.close))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.addWidget(grid)
        layout.addLayout(foot)
        QShortcut(QKeySequence.StandardKey.Undo, self).activated.connect(grid.document.history.undo)
        QShortcut(QKeySequence.StandardKey.Redo, self).activated.connect(grid.document.history.redo)
        self.resize(900, 520)

    def done(self, result: int) -> None:
        if self.isActiveWindow():
            finish_typing()
        super().done(result)
