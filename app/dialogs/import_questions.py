"""What the import of a calculation leaves to its owner: where a u stands, and what a plain "Uncertainty" is."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QTableView, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.importing.calculation.notices import PLAIN, PLAIN_CHOSEN
from kragten.importing.calculation.pointed import pointed_at
from kragten.spreadsheet.book import Book
from kragten.spreadsheet.syntax import Address

from ..window.widgets.elements import caption, finish_typing, plain_label, tell
from ..window.widgets.theme import ERROR_SIGN, theme
from .import_guesses import Guesses


class Questions(QWidget):
    answered = Signal()
    """The meaning of a plain "Uncertainty" has changed."""

    def __init__(self, book: Book, cells: QTableView, sheet: Callable[[], str], guesses: Guesses) -> None:
        """`cells` shows the workbook's `sheet`."""
        super().__init__()
        self.book, self.cells, self.sheet, self.guesses = book, cells, sheet, guesses
        self.point = QPushButton(_("&Point at their u in the sheet"), autoDefault=False)
        self.point.setCheckable(True)
        self.point.toggled.connect(self._prompt)
        self.hint, self.plain, self._asking = plain_label(), QComboBox(), QWidget()
        for text, k in (
            (_("Not sure: taken as standard"), None),
            (_("A standard uncertainty"), 1.0),
            (_("An expanded uncertainty, k = {k}").format(k=2), 2.0),
            (_("An expanded uncertainty, k = {k}").format(k=3), 3.0),
        ):
            self.plain.addItem(text, k)
        self.plain.currentIndexChanged.connect(lambda: self.answered.emit())
        column, pointing, asking = QVBoxLayout(self), QHBoxLayout(), QHBoxLayout(self._asking)
        for layout in (column, asking):
            layout.setContentsMargins(0, 0, 0, 0)
        pointing.addWidget(self.point)
        pointing.addWidget(self.hint, 1)
        question = caption(_("What is the sheet's plain “Uncertainty”?"), self.plain)
        question.setWordWrap(False)
        asking.addWidget(question)
        asking.addWidget(self.plain, 1)
        column.addLayout(pointing)
        column.addWidget(self._asking)
        guesses.changed.connect(self._follow)
        cells.viewport().installEventFilter(self)
        cells.installEventFilter(self)
        self._follow()

    @property
    def is_pointing(self) -> bool:
        return self.point.isChecked()

    @property
    def plain_k(self) -> float | None:
        k: float | None = self.plain.currentData()
        return k

    def _follow(self) -> None:
        imported = self.guesses.imported
        self.point.setChecked(False)
        self.setVisible(bool(imported))
        self._asking.setVisible(bool(imported and any(x.code in (PLAIN, PLAIN_CHOSEN) for x in imported.warnings)))
        self._prompt()

    def _prompt(self) -> None:
        finish_typing()
        if self.is_pointing and not self.guesses.selected():
            self.point.setChecked(False)
            return tell(self.hint, f"{ERROR_SIGN} " + _("First select one input or several, above."), theme().error_ink)
        if not self.is_pointing:
            return tell(self.hint, _("For the inputs selected above."))
        tell(self.hint, _("Click the cell, or drag over the cells, with their standard uncertainty. Esc cancels."))
        self.cells.setFocus()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not self.is_pointing:
            return False
        if event.type() == QEvent.Type.MouseButtonRelease:
            self._take()
        elif event.type() == QEvent.Type.KeyPress and isinstance(event, QKeyEvent):
            if event.key() == Qt.Key.Key_Escape:
                self.point.setChecked(False)
                return True
            if event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
                self._take()
                return True
        return False

    def _take(self) -> None:
        rows = self.guesses.selected()
        cells = sorted(Address(self.sheet(), x.row() + 1, x.column() + 1) for x in self.cells.selectedIndexes())
        try:
            self.guesses.take_u(dict(zip(rows, pointed_at(self.book, cells, len(rows)), strict=True)))
        except BudgetError as error:
            return tell(self.hint, f"{ERROR_SIGN} {error}", theme().error_ink)
        self.point.setChecked(False)
