"""The Report page: the budget's details and its approval, beside the report as it will print."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QSizePolicy, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.budget import DETAILS, Budget

from ..shared import Shared
from ..widgets.elements import View, caption, is_history_key, section_heading
from ..widgets.forms import Form
from ..widgets.theme import GAP, MARGIN, SECTION_GAP
from .approval import ApprovalBox
from .preview import ReportPreview

_NOTES_RUN = 10**9
_SIDE_WIDTH = 380


class _Notes(QPlainTextEdit):
    def event(self, event: QEvent) -> bool:
        if is_history_key(event):
            return False
        return super().event(event)


class ReportPage(View):
    """The form for what heads the report, the approval, and the report's pages."""

    def __init__(self, shared: Shared) -> None:
        document = shared.document
        super().__init__(document)
        self.form = Form(document)
        for key, label in DETAILS.items():
            if key != "notes":
                self._add_detail(key, _(label))
        self.notes = _Notes(tabChangesFocus=True, undoRedoEnabled=False)
        self.notes.setAccessibleName(_("Notes"))
        self.notes.textChanged.connect(
            lambda: document.edit(_("Notes"), lambda b: replace(b, notes=self.notes.toPlainText()), _NOTES_RUN)
        )
        self.approval = ApprovalBox(document)
        self.preview = ReportPreview(shared)
        self.setFocusProxy(self.form.fields["title"])
        self._lay_out()

    def _lay_out(self) -> None:
        self.notes.setMinimumHeight(3 * self.fontMetrics().height())
        self.notes.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        side = QWidget()
        side.setFixedWidth(_SIDE_WIDTH)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(GAP)
        column.addWidget(section_heading(_("Details")))
        column.addWidget(self.form)
        column.addWidget(caption(_("Notes"), self.notes))
        column.addWidget(self.notes, 1)
        column.addWidget(section_heading(_("Approval")))
        column.addWidget(self.approval)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(SECTION_GAP)
        layout.addWidget(side)
        layout.addWidget(self.preview, 1)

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
