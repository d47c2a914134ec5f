"""Somebody's workbook, shown to be clicked on, with its totals and the chosen cells marked."""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain
from typing import Any

from PySide6.QtCore import QModelIndex, Qt, Signal
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QLineEdit, QTabBar, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.progress import with_progress
from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.syntax import Address

from ...window.widgets.cells import CellTable, Index, Role
from ...window.widgets.theme import theme
from ..frame import TextModel

TOTAL_SIGN = "Σ"
_FEWEST_ROWS = 30
_FEWEST_COLUMNS = 8
_EMPTY_WIDTH = 5
_NUMBER_WIDTH = 16
_WIDEST = 32


@dataclass(frozen=True)
class SheetShape:
    """How far a sheet reaches, and how many characters each of its columns needs."""

    rows: int
    widths: list[int]


def measure_sheet(sheet: Sheet) -> SheetShape:
    """Return a sheet's shape. This visits every cell, so it belongs in the background."""
    rows = _FEWEST_ROWS
    widths = [_EMPTY_WIDTH] * _FEWEST_COLUMNS
    step = _("Reading the sheet {name}…").format(name=sheet.name)
    count = len(sheet.values) + len(sheet.formulas)
    for row, column in with_progress(chain(sheet.values, sheet.formulas), step, count):
        rows = max(rows, row)
        widths += [_EMPTY_WIDTH] * (column - len(widths))
        value = sheet.values.get((row, column))
        width = min(len(value) + 3, _WIDEST) if isinstance(value, str) else _NUMBER_WIDTH
        widths[column - 1] = max(widths[column - 1], width)
    return SheetShape(rows, widths)


class _SheetModel(TextModel):
    """Formula cells are tinted, since they are the ones to click. A total also has a sign."""

    def __init__(self, totals: frozenset[Address]) -> None:
        super().__init__()
        self.sheet = Sheet("")
        self.totals = totals

    def show_sheet(self, sheet: Sheet, shape: SheetShape) -> None:
        self.sheet = sheet
        letters = [Address("", 1, column + 1).cell[:-1] for column in range(len(shape.widths))]
        self.show_table(letters, shape.rows, self._text, self._is_figure)

    def address(self, row: int, column: int) -> Address:
        return Address(self.sheet.name, row + 1, column + 1)

    def _is_figure(self, row: int, column: int) -> bool:
        return isinstance(self.sheet.values.get((row + 1, column + 1)), float)

    def _text(self, row: int, column: int) -> str:
        position = (row + 1, column + 1)
        value = self.sheet.values.get(position, self.sheet.formulas.get(position, ""))
        if not isinstance(value, float):
            text = str(value)
        elif self.sheet.is_percent(position):
            text = f"{show(100 * value, 6)} %"
        else:
            text = show(value, 6)
        if self.address(row, column) in self.totals:
            return f"{TOTAL_SIGN} {text}"
        return text

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.BackgroundRole, Role.ForegroundRole, Role.FontRole):
            return super().data(index, role)
        cell = self.address(index.row(), index.column())
        if cell in self.totals:
            bold = QFont()
            bold.setBold(True)
            looks = {Role.BackgroundRole: theme().good_ink, Role.ForegroundRole: theme().paper, Role.FontRole: bold}
            return looks[Role(role)]
        if role == Role.BackgroundRole and cell[1:] in self.sheet.formulas:
            return theme().diagonal
        return None


class WorkbookView(QWidget):
    """One sheet at a time, under the formula of the current cell. Only the cells on screen are ever asked for."""

    cell_clicked = Signal(object)
    """The user has moved to this `Address`."""

    def __init__(self, book: Book, shapes: Mapping[str, SheetShape], totals: frozenset[Address]) -> None:
        super().__init__()
        self.book = book
        self._shapes = shapes
        self._is_showing_cell = False
        self.model = _SheetModel(totals)
        self.formula = QLineEdit(readOnly=True)
        self.formula.setAccessibleName(_("Formula"))
        self.table = CellTable()
        self.table.setAccessibleName(_("Workbook"))
        self.table.setModel(self.model)
        self.tabs = self._sheet_tabs({cell.sheet for cell in totals})
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        for widget in (self.formula, self.table, self.tabs):
            column.addWidget(widget)
        self._show_sheet(self.tabs.currentIndex())
        self.tabs.currentChanged.connect(self._show_sheet)
        self.table.selectionModel().currentChanged.connect(self._show_formula)
        # Not currentChanged, which also comes when the table only gains the focus.
        self.table.selectionModel().selectionChanged.connect(self._select)

    def scroll_to(self, cell: Address) -> None:
        """Bring a cell into view, with as much as fits of what is to its left, where its label usually is."""
        self.tabs.setCurrentIndex(list(self.book.sheets).index(cell.sheet))
        self.table.scrollTo(self._index_of(cell), CellTable.ScrollHint.PositionAtCenter)
        self.table.horizontalScrollBar().setValue(0)
        self.table.scrollTo(self._index_of(cell))

    def show_cell(self, cell: Address) -> None:
        """Bring a cell into view, and make it the current one. It does not count as a click."""
        self.scroll_to(cell)
        self._is_showing_cell = True
        self.table.setCurrentIndex(self._index_of(cell))
        self._is_showing_cell = False

    def selected_cells(self) -> list[Address]:
        """Return the selected cells in reading order."""
        return sorted(self.model.address(index.row(), index.column()) for index in self.table.selectedIndexes())

    def _index_of(self, cell: Address) -> QModelIndex:
        return self.model.index(cell.row - 1, cell.column - 1)

    def _sheet_tabs(self, with_totals: set[str]) -> QTabBar:
        tabs = QTabBar(shape=QTabBar.Shape.RoundedSouth, expanding=False, elideMode=Qt.TextElideMode.ElideNone)
        tabs.setAccessibleName(_("Sheets"))
        for name in self.book.sheets:
            title = f"{TOTAL_SIGN} {name}" if name in with_totals else name
            tabs.addTab(title.replace("&", "&&"))
        with_formulas = (number for number, sheet in enumerate(self.book.sheets.values()) if sheet.formulas)
        tabs.setCurrentIndex(next(with_formulas, 0))
        return tabs

    def _show_sheet(self, number: int) -> None:
        sheet = list(self.book.sheets.values())[number]
        shape = self._shapes[sheet.name]
        self.model.show_sheet(sheet, shape)
        self.formula.clear()
        character = self.fontMetrics().averageCharWidth()
        for column, width in enumerate(shape.widths):
            self.table.setColumnWidth(column, width * character)

    def _show_formula(self, index: QModelIndex) -> None:
        if not index.isValid():
            self.formula.clear()
            return
        cell = self.model.address(index.row(), index.column())
        self.formula.setText(f"{cell.cell}   {self.book.formula(cell) or index.data()}")
        self.formula.setCursorPosition(0)

    def _select(self) -> None:
        selection = self.table.selectionModel().selection()
        if self._is_showing_cell or selection.count() != 1:
            return
        area = selection.first()
        if area.width() == area.height() == 1:
            self.cell_clicked.emit(self.model.address(area.top(), area.left()))
