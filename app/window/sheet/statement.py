"""Beneath the sheet: the statement of the result."""

from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLabel,
    QMenu,
    QToolButton,
)

from kragten.basics.language import _
from kragten.evaluation.outcomes import statement_of
from kragten.reporting.conformity import verdict_text
from kragten.reporting.statement import STYLES
from kragten.views.mathematics import Letters, symbol

from ...report.typeset import fitted
from ..document import Document
from ..widgets.elements import View, add_action, plain_label, tell, tool_button
from ..widgets.forms import Choice
from ..widgets.theme import ERROR_SIGN, theme


class _Headline(QLabel):
    """Draws its text with the symbol's subscript lowered, smaller where it would be cut off."""

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.name = ""
        self.setFont(plain_label(bold=True, scale=1.45).font())
        self.setMinimumHeight(self.fontMetrics().height() + 4)

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        line = (*(symbol(self.name) if self.name else ()), Letters(self.text().removeprefix(self.name) or " "))
        box = fitted(line, self.font(), self.fontInfo().pixelSize(), self.width(), self.height())
        with QPainter(self) as painter:
            painter.setPen(self.palette().windowText().color())
            box.draw(painter, 0, (self.height() - box.height) / 2 + box.above)


class StatementBar(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.selector, self.label, self.verdict = (
            Choice(),
            _Headline(),
            plain_label(wrap=False, bold=True),
        )
        self.relative = plain_label(wrap=False, scale=1.15)
        self.selector.setAccessibleName(_("Result shown"))
        self.selector.activated.connect(lambda: document.show_result(self.selector.currentData()))
        self.label.setAccessibleName(_("Statement"))
        self.menu = QMenu(_("Copy the statement"), self)
        for style, text in STYLES.items():
            add_action(self.menu, _(text), partial(self.copy, style), "Ctrl+Shift+C" if style == "plus_minus" else "")
        self.copy_button = tool_button(_("Copy"))
        self.copy_button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.copy_button.setMenu(self.menu)
        self.copy_button.clicked.connect(lambda: self.copy("plus_minus"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        layout.setSpacing(12)
        for widget in (self.selector, self.label, self.relative):
            layout.addWidget(widget)
        layout.addStretch()
        layout.addWidget(self.verdict)
        layout.addWidget(self.copy_button)

    def copy(self, style: str) -> None:
        if evaluation := self.document.evaluation:
            QApplication.clipboard().setText(
                statement_of(evaluation, self.document.result).styled(style).replace(",  ", ", ")
            )

    def refresh(self) -> None:
        document, evaluation = self.document, self.document.evaluation
        self.selector.offer({result.name: result.name for result in document.examination.results}, document.result)
        self.selector.setVisible(len(document.examination.results) > 1)
        self.copy_button.setEnabled(bool(evaluation))
        statement = statement_of(evaluation, document.result) if evaluation else None
        self.label.name = statement.name if statement else ""
        if statement:
            tell(self.label, statement.headline())
        else:
            tell(self.label, _("No result yet"), theme().faint)
        share = statement.relative_percent() if statement else ""
        # Beside a value that is all but zero, the percentage is a row of digits that says nothing.
        tell(self.relative, _("relative U = {share} %").format(share=share) if 0 < len(share) < 12 else "")
        decision = evaluation and evaluation.results[document.result].decision
        text, record = "", document.shown_result
        if decision and record.decision:
            text = f"{'✔' if decision.conforms else ERROR_SIGN} {verdict_text(record.decision, decision, record.unit)}"
        tell(self.verdict, text, theme().good_ink if decision and decision.conforms else theme().error_ink)
