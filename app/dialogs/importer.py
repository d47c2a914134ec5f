"""File → Import: click the result of a calculation, or give a table of inputs its model."""

from collections.abc import Callable
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QSplitter, QTabBar, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError
from kragten.budget import Budget
from kragten.budget.edits import with_model
from kragten.files.load_and_save import Opened
from kragten.importing import credited
from kragten.importing.calculation import Calculation
from kragten.importing.merging import with_inputs
from kragten.importing.table import no_table, read_inputs
from kragten.model.parser import parse_model
from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.syntax import Address
from kragten.spreadsheet.table_choices import Choices, Reading
from kragten.spreadsheet.tables import Table

from ..window.widgets.cells import CellTable, Index, Role
from ..window.widgets.elements import caption, empty, finish_typing, plain_label
from ..window.widgets.questions import busy
from ..window.widgets.theme import theme
from .frame import TextModel, Tool
from .import_guesses import Guesses
from .table_choices import ChoicesPanel

Accept = Callable[[Opened], bool]


class _SheetModel(TextModel):
    """Formula cells are bold and tinted: they are the ones to click."""

    def show_sheet(self, sheet: Sheet) -> None:
        self.sheet, used = sheet, [(30, 8), *sheet.values, *sheet.formulas]
        letters = [Address("", 1, column + 1).cell[:-1] for column in range(max(column for _row, column in used))]
        self.show_table(letters, max(row for row, _column in used), self._text, self._is_figure)

    def _is_figure(self, row: int, column: int) -> bool:
        return isinstance(self.sheet.values.get((row + 1, column + 1)), float)

    def _text(self, row: int, column: int) -> str:
        value = self.sheet.values.get((row + 1, column + 1), self.sheet.formulas.get((row + 1, column + 1), ""))
        return show(value, 8) if isinstance(value, float) else str(value)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if (
            role in (Role.BackgroundRole, Role.FontRole)
            and (index.row() + 1, index.column() + 1) in self.sheet.formulas
        ):
            font = QFont()
            font.setBold(True)
            return font if role == Role.FontRole else theme().diagonal
        return super().data(index, role)


class _Import(Tool):
    def __init__(self, parent: QWidget, path: Path, accept: Accept, size: QSize) -> None:
        super().__init__(parent, _("Import {name}").format(name=path.name), size)
        self.path, self.guesses, self._accept = path, Guesses(), accept
        [self.take] = self.finish((_("&Accept"), self._take), leave=_("Cancel"))

    def attempt(self, work: Callable[[], Opened]) -> None:
        try:
            with busy():
                self.guesses.offer(work())
        except BudgetError as error:
            self.guesses.say(str(error), fault=True)
        self.take.setEnabled(bool(self.guesses.imported))

    def _take(self) -> None:
        finish_typing()
        if self.guesses.imported and self._accept(self.guesses.imported):
            self.accept()


class CalculationImport(_Import):
    def __init__(self, parent: QWidget, path: Path, book: Book, accept: Accept) -> None:
        super().__init__(parent, path, accept, QSize(1260, 660))
        self.book, self.model, self.table = book, _SheetModel(), CellTable()
        self.calculation: Calculation | None = None
        self.tabs, self.formula, self.offers = QTabBar(), QLineEdit(readOnly=True), QVBoxLayout()
        self.boxes: list[QCheckBox] = []
        for widget, name in ((self.tabs, _("Sheets")), (self.formula, _("Formula")), (self.table, _("Workbook"))):
            widget.setAccessibleName(name)
        self.tabs.setShape(QTabBar.Shape.RoundedSouth)
        self.tabs.setExpanding(False)
        for name in book.sheets:
            self.tabs.addTab(name.replace("&", "&&"))
        self.table.setModel(self.model)
        self.table.horizontalHeader().setMaximumSectionSize(190)
        self.table.horizontalHeader().setMinimumSectionSize(56)
        self.table.horizontalHeader().setResizeContentsPrecision(100)
        self.table.selectionModel().currentChanged.connect(self._choose)
        self.tabs.currentChanged.connect(self._show_sheet)
        halves, left, right = QSplitter(childrenCollapsible=False), QWidget(), QWidget()
        for half, parts in ((left, (self.formula, self.table, self.tabs)), (right, (self.guesses,))):
            column = QVBoxLayout(half)
            column.setContentsMargins(0, 0, 0, 0)
            for part in parts:
                column.addWidget(part)
            halves.addWidget(half)
        column.addLayout(self.offers)
        halves.setSizes([620, 620])
        self.body.addWidget(halves)
        self.buttons.insertWidget(
            0, plain_label(_("Names, units and uncertainties are guesses: type over any that is wrong."), wrap=False)
        )
        self.tabs.setCurrentIndex(next((n for n, sheet in enumerate(book.sheets.values()) if sheet.formulas), 0))
        self._show_sheet(self.tabs.currentIndex())
        self._choose(QModelIndex())
        self.table.setFocus()

    def _show_sheet(self, number: int) -> None:
        self.model.show_sheet(list(self.book.sheets.values())[number])
        self.table.resizeColumnsToContents()

    def _choose(self, index: QModelIndex) -> None:
        cell = Address(self.model.sheet.name, index.row() + 1, index.column() + 1)
        formula = self.book.formula(cell)
        self.formula.setText(f"{cell.cell}   {formula or index.data()}" if index.isValid() else "")
        self.formula.setCursorPosition(0)
        empty(self.offers)
        self.calculation, self.boxes = None, []
        if formula or cell[1:] in self.model.sheet.arrays:
            return self.attempt(lambda: self._follow(cell))
        self.guesses.say(_("Click the cell that holds the result."))
        return self.take.setEnabled(False)

    def _follow(self, cell: Address) -> Opened:
        self.calculation = Calculation(self.book, cell)
        for offer in self.calculation.offers[:8]:
            box = QCheckBox(offer.text.replace("&", "&&"))
            box.setChecked(True)
            box.toggled.connect(lambda: self.attempt(self._budget))
            self.offers.addWidget(box)
            self.boxes.append(box)
        return self._budget()

    def _budget(self) -> Opened:
        assert self.calculation
        offers = [
            offer
            for n, offer in enumerate(self.calculation.offers)
            if n >= len(self.boxes) or self.boxes[n].isChecked()
        ]
        return credited(self.calculation.budget(offers), f"{self.path.name}, {self.calculation.cell}")


class TableImport(_Import):
    def __init__(self, parent: QWidget, path: Path, tables: list[Table], accept: Accept) -> None:
        if not any(len(table.rows) > 1 for table in tables):
            raise no_table()
        super().__init__(parent, path, accept, QSize(860, 620))
        self.chosen, self.choices = Choices(), ChoicesPanel()
        self.choices.chosen.connect(self._choose)
        self.tables, self.equation, row = tables, QLineEdit(placeholderText="c = 1000 * m * P / V"), QHBoxLayout()
        self.equation.setAccessibleName(_("Model"))
        self.equation.textChanged.connect(lambda: self.attempt(self._budget))
        row.addWidget(caption(_("&Model"), self.equation))
        row.addWidget(self.equation)
        self.body.addLayout(row)
        self.body.addWidget(self.choices)
        self.body.addWidget(self.guesses, 1)
        self.attempt(self._budget)
        self.equation.setFocus(Qt.FocusReason.OtherFocusReason)

    def _choose(self, choices: Choices) -> None:
        self.chosen = choices
        self.attempt(self._budget)

    def _budget(self) -> Opened:
        start, reading = Budget(self.equation.text()), Reading()
        try:
            inputs = read_inputs(self.tables, parse_model(start.model).free_names, None, self.chosen, reading)
        finally:
            self.choices.show_reading(reading, self.chosen)
        if not inputs:
            raise no_table()
        budget, notices = with_inputs(start, inputs)
        return credited(Opened(with_model(budget, budget.model), tuple(notices)), self.path.name)
