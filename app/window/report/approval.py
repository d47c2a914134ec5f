"""The box in which a budget is approved."""

import datetime
from dataclasses import replace

from PySide6.QtWidgets import QFormLayout, QLineEdit, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.budget.approval import approve, describe_approval, standing_approval
from kragten.budget.fingerprint import fingerprint

from ..document import Document
from ..widgets.elements import View, button, caption, finish_typing, plain_label, tell
from ..widgets.forms import LineEdit
from ..widgets.theme import SMALL_TYPE, TIGHT, theme


class ApprovalBox(View):
    """Shows the fingerprint and whether the budget is approved, and gives or withdraws the approval."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.state = plain_label(bold=True)
        self.fingerprint = plain_label()
        self.name = LineEdit()
        self.date = LineEdit(datetime.date.today().isoformat())
        self.approve_button = button(_("Approve"), self._approve)
        self.withdraw_button = button(_("Remove the approval"), self._withdraw)
        self.hint = plain_label(scale=SMALL_TYPE)
        self.entries = QWidget()
        rows = QFormLayout(self.entries)
        rows.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(TIGHT)
        self._add_row(rows, _("Approved by"), self.name)
        self._add_row(rows, _("Date of approval"), self.date)
        rows.addRow(self.approve_button)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(TIGHT)
        for widget in (self.state, self.fingerprint, self.entries, self.withdraw_button, self.hint):
            layout.addWidget(widget)
        self.name.textChanged.connect(self._enable)

    def _add_row(self, rows: QFormLayout, label: str, box: QLineEdit) -> None:
        box.setAccessibleName(label)
        box.returnPressed.connect(self.approve_button.click)
        rows.addRow(caption(label, box), box)

    def _approve(self) -> None:
        finish_typing()
        name = self.name.text()
        date = self.date.text()
        self.document.edit(_("Approve"), lambda budget: approve(budget, name, date))
        self.name.clear()  # the next approval may be someone else's
        self.withdraw_button.setFocus()

    def _withdraw(self) -> None:
        self.document.edit(_("Remove the approval"), lambda budget: replace(budget, approval=None))
        self.name.setFocus()

    def _enable(self) -> None:
        has_result = self.document.evaluation is not None
        self.approve_button.setEnabled(has_result and bool(self.name.text().strip()))

    def refresh(self) -> None:
        budget = self.document.budget
        self.state.setText(describe_approval(budget))
        self.fingerprint.setText(f"{_('Fingerprint')}: {fingerprint(budget)}")
        self.entries.setVisible(standing_approval(budget) is None)
        self.withdraw_button.setVisible(budget.approval is not None)
        self._enable()
        if self.document.evaluation:
            tell(self.hint, _("An approval holds until an entry is changed. It is no signature."), theme().faint)
        else:
            tell(self.hint, _("A budget can be approved once it has a result."), theme().faint)
