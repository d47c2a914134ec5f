"""Which cells the user has clicked: the result, its uncertainty, or both."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QRadioButton, QWidget

from kragten.basics.language import _
from kragten.spreadsheet.syntax import Address

from ..window.widgets.elements import plain_label


class Picks(QWidget):
    switched = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.result: Address | None = None
        self.total: Address | None = None
        self.for_result, self.for_total = QRadioButton(), QRadioButton()
        self.for_result.setChecked(True)
        self.for_total.toggled.connect(lambda: self.switched.emit())
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(18)
        for widget in (plain_label(_("A click chooses"), wrap=False, bold=True), self.for_result, self.for_total):
            row.addWidget(widget)
        row.addStretch()
        self._show()

    def pick(self, cell: Address | None) -> None:
        """None undoes the choice. A cell cannot be both, so the later choice takes it."""
        if self.for_total.isChecked():
            self.total, self.result = cell, None if self.result == cell else self.result
        else:
            self.result, self.total = cell, None if self.total == cell else self.total
        self._show()

    def _show(self) -> None:
        for radio, text, cell in (
            (self.for_result, _("the &result"), self.result),
            (self.for_total, _("the combined or expanded &uncertainty"), self.total),
        ):
            radio.setText(f"{text}: {str(cell).replace('&', '&&')}" if cell else text)
