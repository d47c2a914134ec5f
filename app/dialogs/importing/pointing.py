"""What the import of a calculation leaves to its owner: where a u stands, and what a plain "Uncertainty" is."""

from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.importing.calculation.pointed import pointed_at
from kragten.importing.calculation.warning_messages import PLAIN, PLAIN_CHOSEN

from ...window.widgets.elements import caption, finish_typing, plain_label, tell
from ...window.widgets.theme import ERROR_SIGN, theme
from .guesses import Guesses
from .sheet_view import WorkbookView


class Questions(QWidget):
    """A button to point at the cells that hold a u, and the choice of what a plain "Uncertainty" is."""

    answered = Signal()
    """The meaning of a plain "Uncertainty" has changed."""

    def __init__(self, sheets: WorkbookView, guesses: Guesses) -> None:
        super().__init__()
        self.sheets = sheets
        self.guesses = guesses
        self.point = QPushButton(_("&Point at their u in the sheet"), autoDefault=False)
        self.point.setCheckable(True)
        self.point.toggled.connect(self._prompt)
        self.hint = plain_label()
        self.plain = QComboBox()
        self._asking = self._plain_question()
        pointing = QHBoxLayout()
        pointing.addWidget(self.point)
        pointing.addWidget(self.hint, 1)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(pointing)
        column.addWidget(self._asking)
        guesses.changed.connect(self._follow)
        sheets.table.viewport().installEventFilter(self)
        sheets.table.installEventFilter(self)

    def _plain_question(self) -> QWidget:
        self.plain.addItem(_("Not sure: taken as standard"), None)
        self.plain.addItem(_("A standard uncertainty"), 1.0)
        for k in (2, 3):
            self.plain.addItem(_("An expanded uncertainty, k = {k}").format(k=k), float(k))
        self.plain.currentIndexChanged.connect(lambda: self.answered.emit())
        question = caption(_("What is the sheet's plain “Uncertainty”?"), self.plain)
        question.setWordWrap(False)
        widget = QWidget()
        row = QHBoxLayout(widget)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(question)
        row.addWidget(self.plain, 1)
        return widget

    def stop_pointing(self) -> None:
        """Let a click on the sheet choose a cell again."""
        self.point.setChecked(False)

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
        self.sheets.table.setFocus()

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
        cells = self.sheets.selected_cells()
        try:
            self.guesses.take_u(dict(zip(rows, pointed_at(self.sheets.book, cells, len(rows)), strict=True)))
        except BudgetError as error:
            return tell(self.hint, f"{ERROR_SIGN} {error}", theme().error_ink)
        self.point.setChecked(False)
