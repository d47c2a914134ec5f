"""The columns beside the standards: each one read back through the line, and a box that excludes it."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QTableView

from kragten.basics.language import _
from kragten.sources.calibration.line import ERROR_PERCENT, READ_BACK
from kragten.views.standards_table import read_back_texts

from ..widgets.cells import RIGHT, CellTable, Index, Role
from ..widgets.theme import theme
from .shown_line import ShownLine

EXCLUDE_COLUMN = 2


def _box_data(is_ticked: bool, role: int) -> Any:
    """Return a tick box as a character, because the style's own box cannot be seen on dark paper."""
    if role == Role.DisplayRole:
        return "☒" if is_ticked else "☐"
    return Qt.AlignmentFlag.AlignCenter if role == Role.TextAlignmentRole else None


class _Model(QAbstractTableModel):
    def __init__(self, parent: QTableView) -> None:
        super().__init__(parent)
        self.height = 0
        self.count = 0
        """How many rows hold standards. The rest are spare."""
        self.texts: list[tuple[str, str]] = []
        self.excluded: set[object] = set()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.height

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return EXCLUDE_COLUMN + 1

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Horizontal and role == Role.DisplayRole:
            return (_(READ_BACK), _(ERROR_PERCENT), _("Exclude"))[section]
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        place = index.row() + 1
        if place > self.count:
            return None
        is_excluded = place in self.excluded
        if index.column() == EXCLUDE_COLUMN:
            return _box_data(is_excluded, role)
        if role == Role.DisplayRole and place <= len(self.texts):
            return self.texts[place - 1][index.column()]
        if role == Role.ForegroundRole and is_excluded:
            return theme().faint
        return RIGHT if role == Role.TextAlignmentRole else None


class ReadBackTable(QTableView):
    """Stands at the right of the grid of standards, row for row, and scrolls with it."""

    exclusion_toggled = Signal(int)
    """The place, from 1, of the standard whose box was clicked."""

    def __init__(self, shown: ShownLine, grid: CellTable) -> None:
        super().__init__()
        self.shown = shown
        self.grid = grid
        self.cells = _Model(self)
        self.setModel(self.cells)
        self.setAccessibleName(_(READ_BACK))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(grid.row_height)
        self.verticalHeader().setDefaultSectionSize(grid.row_height)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.horizontalHeader().setSectionResizeMode(EXCLUDE_COLUMN, QHeaderView.ResizeMode.Stretch)
        grid.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        grid.verticalScrollBar().valueChanged.connect(self.verticalScrollBar().setValue)
        self.verticalScrollBar().valueChanged.connect(grid.verticalScrollBar().setValue)
        self.clicked.connect(self._toggle)

    def _toggle(self, index: QModelIndex) -> None:
        if index.column() == EXCLUDE_COLUMN and index.row() < self.cells.count:
            self.exclusion_toggled.emit(index.row() + 1)

    def refresh(self) -> None:
        """Show the figures of the standards that the grid holds now."""
        line = self.shown.line
        fit = self.shown.fit
        self.cells.beginResetModel()
        self.cells.height = self.grid.model().rowCount()
        self.cells.count = len(line.x)
        self.cells.texts = read_back_texts(self.shown.document.budget, fit) if fit else []
        self.cells.excluded = set(line.excluded)
        self.cells.endResetModel()
        header = self.horizontalHeader()
        widths = [max(header.sectionSizeHint(c), self.sizeHintForColumn(c)) for c in range(header.count())]
        self.setFixedWidth(sum(widths) + self.verticalScrollBar().sizeHint().width())
