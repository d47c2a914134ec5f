"""Which cells the user has clicked: the result, its uncertainty, or both."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QWidget

from kragten.basics.language import _
from kragten.spreadsheet.syntax import Address

from ...window.widgets.elements import button, plain_label


def _with_cell(text: str, cell: Address | None) -> str:
    if not cell:
        return text
    return f"{text}: {str(cell).replace('&', '&&')}"


class Picks(QWidget):
    """Says what the next click chooses, and which cells are chosen. A cell cannot be both."""

    switched = Signal()
    cleared = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.result: Address | None = None
        self.total: Address | None = None
        self.for_result = QRadioButton()
        self.for_total = QRadioButton()
        self.for_result.setChecked(True)
        self.for_total.toggled.connect(lambda: self.switched.emit())
        self._hint = plain_label()
        self._clearing = button(_("C&lear"), self._clear)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(18)
        row.addWidget(plain_label(_("A click chooses"), wrap=False, bold=True))
        row.addWidget(self.for_result)
        row.addWidget(self.for_total)
        row.addWidget(self._hint, 1)
        row.addWidget(self._clearing)
        self._show()

    def pick(self, cell: Address | None) -> None:
        """Take a clicked cell for whatever a click chooses now. None undoes that choice."""
        if self.for_total.isChecked():
            self.take_total(cell)
            return
        self.result = cell
        if self.total == cell:
            self.total = None
        self._show()

    def take_total(self, cell: Address | None) -> None:
        """Take a cell for the uncertainty."""
        self.total = cell
        if self.result == cell:
            self.result = None
        self._show()

    def _clear(self) -> None:
        self.result = None
        self.total = None
        self.for_result.setChecked(True)
        self._show()
        self.cleared.emit()

    def _show(self) -> None:
        self.for_result.setText(_with_cell(_("the &result"), self.result))
        self.for_total.setText(_with_cell(_("the combined or expanded &uncertainty"), self.total))
        lacks_result = self.total and not self.result
        self._hint.setText(_("If the sheet has the result too, choose it next.") if lacks_result else "")
        self._clearing.setEnabled(bool(self.result or self.total))
