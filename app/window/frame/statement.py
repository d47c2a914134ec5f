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
from kragten.reporting.forms import is_simulated
from kragten.reporting.statement import STYLES
from kragten.views.decision_table import verdict_text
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
    """The result with its uncertainty, the verdict on its limits, and a button that copies it."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        document.warnings_changed.connect(self.refresh)  # a simulation that ends may bring the statement's limits
        self.selector = Choice()
        self.label = _Headline()
        self.verdict = plain_label(wrap=False, bold=True)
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
        """Put the statement on the clipboard, in one of the `STYLES`."""
        evaluation = self.document.evaluation
        if is_simulated(self.document.shown_result):
            evaluation = self.document.with_simulation() or evaluation
        if evaluation:
            text = statement_of(evaluation, self.document.result).styled(style)
            QApplication.clipboard().setText(text.replace(",  ", ", "))

    def refresh(self) -> None:
        results = self.document.examination.results
        self.selector.offer({result.name: result.name for result in results}, self.document.result)
        self.selector.setVisible(len(results) > 1)
        self.copy_button.setEnabled(bool(self.document.evaluation))
        self._show_statement()
        self._show_verdict()

    def _show_statement(self) -> None:
        evaluation = self.document.evaluation
        if not evaluation:
            self.label.name = ""
            tell(self.label, _("No result yet"), theme().faint)
            tell(self.relative, "")
            return
        statement = statement_of(evaluation, self.document.result)
        self.label.name = statement.name
        tell(self.label, statement.headline())
        share = statement.relative_percent()
        # Beside a value that is all but zero, the percentage is a row of digits that says nothing.
        tell(self.relative, _("relative U = {share} %").format(share=share) if 0 < len(share) < 12 else "")

    def _show_verdict(self) -> None:
        evaluation = self.document.evaluation
        decision = evaluation and evaluation.results[self.document.result].decision
        result = self.document.shown_result
        if not decision or not result.decision:
            tell(self.verdict, "")
            return
        text = verdict_text(result.decision, decision, result.unit)
        if is_simulated(result):
            text += f" ({_('by the sheet')})"
        if decision.conforms:
            tell(self.verdict, f"✔ {text}", theme().good_ink)
        elif decision.outcome == "conditional_pass":
            tell(self.verdict, text)
        else:
            tell(self.verdict, f"{ERROR_SIGN} {text}", theme().error_ink)
