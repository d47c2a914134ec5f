"""The Report page: the budget's details, its notes and its approval."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QPlainTextEdit, QVBoxLayout

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.budget import DETAILS, Budget

from ..shared import Shared
from ..widgets.elements import View, is_history_key
from ..widgets.forms import Form
from .approval import ApprovalBox

_NOTES_RUN = 10**9


class _Notes(QPlainTextEdit):
    def event(self, event: QEvent) -> bool:
        if is_history_key(event):
            return False
        return super().event(event)


class ReportPage(View):
    """The form for the budget's title, its other details and its notes."""

    def __init__(self, shared: Shared) -> None:
        document = shared.document
        super().__init__(document)
        self.form = Form(document)
        for key, label in DETAILS.items():
            if key != "notes":
                self._add_detail(key, _(label))
        self.notes = _Notes(tabChangesFocus=True, undoRedoEnabled=False, placeholderText=_("Notes"))
        self.notes.setAccessibleName(_("Notes"))
        self.notes.textChanged.connect(
            lambda: document.edit(_("Notes"), lambda b: replace(b, notes=self.notes.toPlainText()), _NOTES_RUN)
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(self.notes, 1)
        self.approval = ApprovalBox(document)
        layout.addWidget(self.approval)

    def _add_detail(self, key: str, label: str) -> None:
        def change(budget: Budget, text: Any) -> Budget:
            return replace(budget, **{key: text})

        self.form.text(key, label, lambda: str(getattr(self.document.budget, key)), change)

    def point_at(self, place: Place) -> None:
        """Go to the field that a message is about."""
        self.form.fields.get(place.field, self.notes).setFocus()

    def refresh(self) -> None:
        self.form.refresh()
        if Budget(notes=self.notes.toPlainText()).notes != self.document.budget.notes:
            self.notes.blockSignals(True)
            self.notes.setPlainText(self.document.budget.notes)
            self.notes.blockSignals(False)
