"""Beneath the sheet: the statement of the result."""

from functools import partial

from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QMenu,
    QSizePolicy,
    QToolButton,
)

from kragten.basics.language import _
from kragten.evaluation.outcomes import statement_of
from kragten.reporting.conformity import verdict_word
from kragten.reporting.statement import STYLES

from ..document import Document
from ..widgets.elements import View, add_action, plain_label, tell, tool_button
from ..widgets.forms import Choice
from ..widgets.theme import ERROR_SIGN, theme


class StatementBar(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.selector, self.label, self.verdict = (
            Choice(),
            plain_label(wrap=False, bold=True, scale=1.45),
            plain_label(wrap=False, bold=True),
        )
        self.selector.setAccessibleName(_("Result shown"))
        self.selector.activated.connect(lambda: document.show_result(self.selector.currentData()))
        self.label.setAccessibleName(_("Statement"))
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.menu = QMenu(_("Copy the statement"), self)
        for style, text in STYLES.items():
            add_action(self.menu, _(text), partial(self.copy, style), "Ctrl+Shift+C" if style == "plus_minus" else "")
        self.copy_button = tool_button(_("Copy"))
        self.copy_button.setPopupMode(QToolButton.ToolButtonPopupMode.MenuButtonPopup)
        self.copy_button.setMenu(self.menu)
        self.copy_button.clicked.connect(lambda: self.copy("plus_minus"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 0, 0)
        for widget in (self.selector, self.label, self.verdict, self.copy_button):
            layout.addWidget(widget, int(widget is self.label))

    def copy(self, style: str) -> None:
        if evaluation := self.document.evaluation:
            QApplication.clipboard().setText(
                statement_of(evaluation, self.document.result).styled(style).replace(",  ", ", ")
            )

    def refresh(self) -> None:
        document, evaluation = self.document, self.document.evaluation
        self.selector.offer({result.name: result.name for result in document.found.results}, document.result)
        self.selector.setVisible(len(document.found.results) > 1)
        self.copy_button.setEnabled(bool(evaluation))
        if evaluation:
            tell(self.label, statement_of(evaluation, document.result).headline())
        else:
            tell(self.label, _("No result yet"), theme().faint)
        decision = evaluation and evaluation.results[document.result].decision
        text = f"{'✔' if decision.conforms else ERROR_SIGN} {verdict_word(decision.conforms)}" if decision else ""
        tell(self.verdict, text, theme().good_ink if decision and decision.conforms else theme().error_ink)
