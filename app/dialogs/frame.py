"""What the tools' windows have in common."""

from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QPushButton, QTableView, QVBoxLayout, QWidget

from kragten.basics.language import _

from ..window.widgets.cells import RIGHT, Index, Role
from ..window.widgets.elements import button, tip


class Tool(QDialog):
    """A dialog with its content above, and a row of buttons that ends in Close."""

    def __init__(self, parent: QWidget, title: str, size: QSize | None = None) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.body = QVBoxLayout()
        self.buttons = QHBoxLayout()
        whole = QVBoxLayout(self)
        whole.addLayout(self.body, 1)
        whole.addLayout(self.buttons)
        if size:
            self.resize(size.boundedTo(self.screen().availableSize() - QSize(40, 60)))

    def finish(self, *actions: tuple[str, Callable[[], object]], leave: str = "") -> list[QPushButton]:
        """Add a button for each action and one that leaves, and return the actions' buttons."""
        buttons = [button(text, action) for text, action in (*actions, (leave or _("Close"), self.reject))]
        self.buttons.addStretch()
        for each in buttons:
            self.buttons.addWidget(each)
        return buttons[:-1]


class TextModel(QAbstractTableModel):
    """A read-only table that asks for each cell's text only when it is on screen."""

    def __init__(self) -> None:
        super().__init__()
        self.show_table([], 0, lambda _row, _column: "")

    def show_table(
        self,
        heading: Sequence[str],
        rows: int,
        text: Callable[[int, int], str],
        is_figure: Callable[[int, int], bool] = lambda _row, _column: False,
        side: Callable[[int], str] = lambda row: str(row + 1),
    ) -> None:
        """Show another table. `text` gives a cell's text, and `side` a row's label."""
        self.beginResetModel()
        self.heading = heading
        self.rows = rows
        self.text = text
        self.is_figure = is_figure
        self.side = side
        self.endResetModel()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.rows

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.heading)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        return self.heading[section] if orientation == Qt.Orientation.Horizontal else self.side(section)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role in (Role.DisplayRole, Role.EditRole, Role.AccessibleTextRole):
            return self.text(index.row(), index.column())
        if role == Role.TextAlignmentRole and self.is_figure(index.row(), index.column()):
            return RIGHT
        if role == Role.ToolTipRole:
            return tip(self.text(index.row(), index.column()))
        return None


class RowsView(QTableView):
    """Rows of prose, each as high as its text needs."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.texts = TextModel()
        self.setModel(self.texts)
        self.setAccessibleName(name)
        self.setTabKeyNavigation(False)
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().hide()
        self.horizontalHeader().setHighlightSections(False)
        self.horizontalHeader().setDefaultAlignment(Qt.AlignmentFlag.AlignLeft)

    def show_rows(self, heading: Sequence[str], rows: Sequence[Sequence[str]], widest: int) -> None:
        """Show these rows, without the columns that are empty in all. `widest` is in characters."""
        self.texts.show_table(heading, len(rows), lambda row, column: rows[row][column])
        self.resizeColumnsToContents()
        for column in range(len(heading)):
            most = max(widest * self.fontMetrics().averageCharWidth(), self.horizontalHeader().sectionSizeHint(column))
            self.setColumnHidden(column, False)
            self.setColumnWidth(column, min(self.columnWidth(column), most))
            self.setColumnHidden(column, bool(rows) and not any(row[column] for row in rows))
        self.resizeRowsToContents()
