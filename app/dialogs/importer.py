"""File → Import: click the result or the uncertainty of a calculation, or read a table of sources or of inputs."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QModelIndex, QSize, Qt
from PySide6.QtGui import QFont
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QSplitter, QTabBar, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError, Notice
from kragten.budget import Budget
from kragten.budget.edits import with_model
from kragten.files.load_and_save import Opened
from kragten.importing import NO_WARNINGS, READ_AS, credited, import_uncertainty, root_sum_hint
from kragten.importing.calculation.cells import Calculation
from kragten.importing.inputs.merging import with_inputs
from kragten.importing.inputs.table import no_table, read_inputs
from kragten.importing.source_rows_budget import import_source_rows
from kragten.importing.total.budget import AGREES, DIFFERS
from kragten.importing.total.terms import is_root_sum
from kragten.model.parser import parse_model
from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.syntax import Address
from kragten.tables.choices import Choices
from kragten.tables.files import read_tables
from kragten.tables.grid import Table
from kragten.tables.reading import Reading

from ..window.widgets.cells import CellTable, Index, Role
from ..window.widgets.elements import button, caption, empty, finish_typing, plain_label, tell
from ..window.widgets.questions import busy
from ..window.widgets.table_choices import ChoicesPanel
from ..window.widgets.theme import WARNING_SIGN, theme
from .frame import TextModel, Tool
from .import_guesses import Guesses
from .import_picks import Picks
from .import_questions import Questions

Accept = Callable[[Opened], bool]


def _without(imported: Opened, *codes: str) -> Opened:
    return replace(imported, warnings=tuple(notice for notice in imported.warnings if notice.code not in codes))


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
        self.proof = plain_label(bold=True)
        self.proof.setAccessibleName(_("The sheet's total beside Kragten's"))
        self.proof.hide()
        self._proved: Opened | None = None
        self.guesses.model.typed.connect(self._show_proof)
        self.guesses.table.cleared.connect(self._show_proof)

    def offer_other(self, text: str, other: Callable[[], "_Import"]) -> None:
        """A button that leaves this way of reading the file for the other."""

        def change() -> None:
            other().open()
            self.reject()

        self.other = button(text, change)
        self.other.setAutoDefault(False)
        self.buttons.insertWidget(0, self.other)

    def _show_proof(self) -> None:
        """It holds only until an uncertainty is typed over."""
        notices: list[Notice] = []
        if self._proved and self.guesses.imported:
            both = (self._proved.budget, self.guesses.imported.budget)
            before, now = ([(x.u, x.sources) for x in budget.inputs] for budget in both)
            notices = [x for x in self._proved.warnings if x.code in (AGREES, DIFFERS) and before == now]
        differs = any(notice.code == DIFFERS for notice in notices)
        text = " ".join(notice.message for notice in notices)
        sign, ink = (WARNING_SIGN, theme().error_ink) if differs else ("✔", theme().good_ink)
        tell(self.proof, text and f"{sign} {text}", ink)

    def attempt(self, work: Callable[[], Opened]) -> None:
        try:
            with busy():
                self._proved = made = work()
                self.guesses.offer(_without(made, AGREES))
        except BudgetError as error:
            self.guesses.say(str(error), fault=True)
        self.take.setEnabled(bool(self.guesses.imported))
        self._show_proof()

    def _take(self) -> None:
        finish_typing()
        if not (made := self.guesses.imported):
            return
        if self._accept(_without(made, "root-sum", *NO_WARNINGS)):
            self.accept()


class CalculationImport(_Import):
    def __init__(self, parent: QWidget, path: Path, book: Book, accept: Accept) -> None:
        super().__init__(parent, path, accept, QSize(1260, 660))
        self.book, self.model, self.table = book, _SheetModel(), CellTable()
        self.calculation: Calculation | None = None
        self.tabs, self.formula, self.offers = QTabBar(), QLineEdit(readOnly=True), QVBoxLayout()
        self.boxes: list[QCheckBox] = []
        self.picks = Picks()
        self.picks.switched.connect(self._switch)
        self.body.addWidget(self.picks)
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
        for half, parts in ((left, (self.formula, self.table, self.tabs)), (right, (self.proof, self.guesses))):
            column = QVBoxLayout(half)
            column.setContentsMargins(0, 0, 0, 0)
            for part in parts:
                column.addWidget(part)
            halves.addWidget(half)
        self.questions = Questions(book, self.table, lambda: self.model.sheet.name, self.guesses)
        self.questions.answered.connect(self._answered)
        column.addWidget(self.questions)
        column.addLayout(self.offers)
        halves.setSizes([620, 620])
        self.body.addWidget(halves, 1)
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
        if self.questions.is_pointing:
            return
        if index.isValid():
            self.picks.pick(cell if self._is_computed(cell) or isinstance(self.book.stored(cell), float) else None)
        self._work()

    def _is_computed(self, cell: Address) -> bool:
        return bool(self.book.formula(cell)) or cell[1:] in self.book.sheets[cell.sheet].arrays

    def _switch(self) -> None:
        """Whoever clicked their uncertainty first, and only then said so, need not click it again."""
        picks = self.picks
        if picks.for_total.isChecked() and not picks.total and picks.result and is_root_sum(self.book, picks.result):
            picks.pick(picks.result)
        self.table.selectionModel().clear()  # so that a click on the same cell counts
        self._work()

    def _work(self) -> None:
        empty(self.offers)
        self.calculation, self.boxes = None, []
        result, total = self.picks.result, self.picks.total
        if total:
            return self.attempt(lambda: import_uncertainty(self.path, self.book, total, result))
        if self.picks.for_total.isChecked():
            self.guesses.say(_("Click the cell that computes the combined or expanded uncertainty."))
        elif result and self._is_computed(result):
            return self.attempt(lambda: self._follow(result))
        else:
            self.guesses.say(_("Click the cell that holds the result."))
        self._show_proof()
        return self.take.setEnabled(False)

    def _follow(self, cell: Address) -> Opened:
        self.calculation = Calculation(self.book, cell)
        for offer in self.calculation.offers[:8]:
            box = QCheckBox(offer.text.replace("&", "&&"))
            box.setChecked(offer.ticked)
            box.toggled.connect(lambda: self.attempt(self._budget))
            self.offers.addWidget(box)
            self.boxes.append(box)
        return self._budget()

    def _answered(self) -> None:
        if self.calculation:
            self.attempt(self._budget)

    def _budget(self) -> Opened:
        assert self.calculation
        self.calculation.take_plain_as(self.questions.plain_k)
        offers = [
            offer
            for n, offer in enumerate(self.calculation.offers)
            if (self.boxes[n].isChecked() if n < len(self.boxes) else offer.ticked)
        ]
        made = credited(self.calculation.budget(offers), f"{self.path.name}, {self.calculation.cell}")
        message = _("{cell} is a root sum of squares. If it is your uncertainty, say so at the top of this window.")
        return replace(made, warnings=(*root_sum_hint(self.book, self.calculation.cell, message), *made.warnings))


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
        self.body.addWidget(self.proof)
        self.body.addWidget(self.guesses, 1)
        self.attempt(self._budget)
        self.equation.setFocus(Qt.FocusReason.OtherFocusReason)

    def _choose(self, choices: Choices) -> None:
        self.chosen = choices
        self.attempt(self._budget)

    def _budget(self) -> Opened:
        start, reading = Budget(self.equation.text()), Reading()
        try:
            if not start.model and (made := import_source_rows(self.tables, self.chosen, reading)):
                self.equation.setPlaceholderText(_("None is needed for a table with a row for each source"))
                return credited(_without(made, READ_AS), self.path.name)
            inputs = read_inputs(self.tables, parse_model(start.model).free_names, None, self.chosen, reading)
        finally:
            self.choices.show_reading(reading, self.chosen)
        if not inputs:
            raise no_table()
        budget, notices = with_inputs(start, inputs)
        return credited(Opened(with_model(budget, budget.model), tuple(notices)), self.path.name)


def workbook_import(parent: QWidget, path: Path, book: Book, accept: Accept) -> _Import:
    """For a workbook with formulas. It opens on a table with a row for each source, where there is one."""
    try:
        tables = read_tables(path)
        has_sources = bool(import_source_rows(tables))
    except BudgetError:
        has_sources = False

    def by_cells() -> _Import:
        dialog = CalculationImport(parent, path, book, accept)
        if has_sources:
            dialog.offer_other(_("Read the &table of sources"), by_table)
        return dialog

    def by_table() -> _Import:
        dialog = TableImport(parent, path, tables, accept)
        dialog.offer_other(_("&Follow the formulas instead"), by_cells)
        return dialog

    return by_table() if has_sources else by_cells()
