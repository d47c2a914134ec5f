"""Above every page: the statement of the result, its verdict, and the worst warning."""

from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QApplication,
    QHBoxLayout,
    QLabel,
    QMenu,
    QSizePolicy,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.evaluation.outcomes import statement_of
from kragten.reporting.forms import is_simulated
from kragten.reporting.statement import STYLES
from kragten.views.decision_table import verdict_text
from kragten.views.mathematics import Letters, symbol

from ...report.typeset import fitted
from ..notices import Notices
from ..widgets.elements import View, add_action, plain_label, tell, tip, tool_button
from ..widgets.forms import Choice
from ..widgets.theme import ERROR_SIGN, GAP, GOOD_SIGN, MARGIN, STATEMENT_TYPE, TIGHT, theme
from .notice_box import NoticeBox


class _Headline(QLabel):
    """Draws its text with the symbol's subscript lowered, smaller where it would be cut off."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.name = ""
        self.setFont(plain_label(bold=True, scale=STATEMENT_TYPE).font())
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()

    def minimumSizeHint(self) -> QSize:
        return QSize(0, 0)

    def paintEvent(self, event: QPaintEvent) -> None:
        line = (*(symbol(self.name) if self.name else ()), Letters(self.text().removeprefix(self.name) or " "))
        box = fitted(line, self.font(), self.fontInfo().pixelSize(), self.width(), self.height())
        with QPainter(self) as painter:
            painter.setPen(self.palette().windowText().color())
            box.draw(painter, 0, (self.height() - box.height) / 2 + box.above)


class StatementBar(View):
    """The result with its uncertainty, the verdict on its limits, and the worst warning. Its height never changes."""

    place_wanted = Signal(object)

    def __init__(self, notices: Notices) -> None:
        document = notices.document
        super().__init__(document)
        document.warnings_changed.connect(self.refresh)  # a simulation that ends may bring the statement's limits
        self.selector = Choice()
        self.label = _Headline()
        self.verdict = plain_label(wrap=False, bold=True)
        self.relative = plain_label(wrap=False)
        self.notice = NoticeBox(notices)
        self.notice.place_wanted.connect(self.place_wanted)
        self.label.clicked.connect(lambda: self.place_wanted.emit(Place("result", document.result, "unit")))
        self.label.setToolTip(tip(_("Click to set the result’s unit, coverage and rounding.")))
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
        self.copy_button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._lay_out()

    def _lay_out(self) -> None:
        beside = QVBoxLayout()
        beside.setSpacing(0)
        beside.addWidget(self.relative)
        beside.addWidget(self.verdict)
        result = QWidget()
        result.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        row = QHBoxLayout(result)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(MARGIN)
        row.addWidget(self.selector)
        row.addWidget(self.label)
        row.addLayout(beside)
        row.addStretch()
        whole = QHBoxLayout(self)
        whole.setContentsMargins(MARGIN, TIGHT, GAP, TIGHT + 1)
        whole.setSpacing(MARGIN)
        whole.addWidget(result, 11)
        whole.addWidget(self.notice, 10)
        whole.addWidget(self.copy_button)
        self.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2 * GAP + TIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().paper)
            painter.fillRect(0, self.height() - 1, self.width(), 1, theme().rule)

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
            tell(self.verdict, f"{GOOD_SIGN} {text}", theme().good_ink)
        elif decision.outcome == "conditional_pass":
            tell(self.verdict, text)
        else:
            tell(self.verdict, f"{ERROR_SIGN} {text}", theme().error_ink)
