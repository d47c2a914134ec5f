"""Every problem and warning, the worst first, each with the buttons that mend it and lead to its cause."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QBoxLayout, QFrame, QPushButton, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Problem
from kragten.views.symbols import runs

from ...report.markup import text_html
from ..notices import Notice, Notices, remedies_of
from ..widgets.elements import View, button, empty, plain_label, scrolled, section_heading, tell
from ..widgets.theme import ERROR_SIGN, GAP, GOOD_SIGN, MARGIN, RADIUS, TIGHT, WARNING_SIGN, theme

_WIDTH = 400
_ROOM_FOR_BUTTONS = _WIDTH - 5 * MARGIN


def _wording(notices: list[Notice]) -> list[object]:
    """Return all that is shown of the notices, to tell whether their cards must be made anew."""
    return [theme(), *((notice, [remedy.label for remedy in remedies_of(notice)]) for notice in notices)]


class MessageCard(QFrame):
    """One problem or warning, whole, above its buttons. The symbols with these `names` have their subscripts."""

    def __init__(self, notice: Notice, names: list[str], buttons: list[QPushButton]) -> None:
        super().__init__()
        colours = theme()
        sign = WARNING_SIGN
        edge = colours.warning_ink
        if isinstance(notice, Problem):
            sign = ERROR_SIGN
            edge = colours.error_ink
        self.setStyleSheet(f"""
            MessageCard {{
                background: {colours.paper.name()}; border: 1px solid {colours.rule.name()};
                border-left: {RADIUS}px solid {edge.name()};
            }}
        """)
        self.label = plain_label(f"{sign}&nbsp; {text_html(runs(notice.message, names))}")
        self.label.setTextFormat(Qt.TextFormat.RichText)
        self.label.setMinimumWidth(1)  # a very long name must not widen the list
        self.buttons = buttons
        fit_in_a_row = sum(each.sizeHint().width() + GAP for each in buttons) <= _ROOM_FOR_BUTTONS
        row = QBoxLayout(QBoxLayout.Direction.LeftToRight if fit_in_a_row else QBoxLayout.Direction.TopToBottom)
        row.setSpacing(TIGHT)
        for each in buttons:
            each.setAccessibleDescription(notice.message)
            row.addWidget(each, alignment=Qt.AlignmentFlag.AlignLeft)
        row.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, GAP, MARGIN, GAP)
        layout.setSpacing(GAP)
        layout.addWidget(self.label)
        layout.addLayout(row)


class MessageList(View):
    """The problems and warnings of the budget, a card for each."""

    chosen = Signal(object)
    """The `Place` of a message whose cause is asked for."""

    def __init__(self, notices: Notices) -> None:
        super().__init__(notices.document)
        self.notices = notices
        self.shown: list[Notice] = []
        self.cards: list[MessageCard] = []
        self._wording: list[object] = []
        self.summary = plain_label()
        holder = QWidget()
        self._column = QVBoxLayout(holder)
        self._column.setContentsMargins(0, 0, 0, 0)
        self._column.setSpacing(GAP)
        self._area = scrolled(holder)
        self._area.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self._area.setAccessibleName(_("Problems and warnings"))
        self.setFocusProxy(self._area)
        self.setFixedWidth(_WIDTH)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, TIGHT, 0, 0)
        layout.setSpacing(GAP)
        layout.addWidget(section_heading(_("Problems and warnings")))
        layout.addWidget(self.summary)
        layout.addWidget(self._area, 1)
        notices.changed.connect(self.follow)

    def refresh(self) -> None:
        self.shown = self.notices.all
        if _wording(self.shown) == self._wording:
            return
        self._wording = _wording(self.shown)
        if self._area.isAncestorOf(QApplication.focusWidget() or self):
            self._area.setFocus()
        self._summarise()
        empty(self._column)
        evaluation = self.document.evaluation  # without one, a name may be the mistake, and is shown as typed
        names = [*evaluation.inputs, *evaluation.steps, *evaluation.results] if evaluation else []
        self.cards = [MessageCard(notice, names, self._make_buttons(row)) for row, notice in enumerate(self.shown)]
        before: QWidget = self._area
        for card in self.cards:
            self._column.addWidget(card)
            for each in card.buttons:
                QWidget.setTabOrder(before, each)
                before = each
        self._column.addStretch()

    def _summarise(self) -> None:
        if not self.shown:
            tell(self.summary, f"{GOOD_SIGN}  {_('Kragten has found nothing to warn of.')}", theme().good_ink)
        elif isinstance(self.shown[0], Problem):
            text = _("There is no result until each point marked {sign} is settled.").format(sign=ERROR_SIGN)
            tell(self.summary, text, theme().faint)
        else:
            tell(self.summary, _("The result stands, but read these first. The worst is at the top."), theme().faint)

    def _make_buttons(self, row: int) -> list[QPushButton]:
        notice = self.shown[row]
        buttons = [
            button(remedy.label.replace("&", "&&"), partial(self._apply, row, position))
            for position, remedy in enumerate(remedies_of(notice))
        ]
        if notice.place.part or notice.place.span:
            buttons.append(button(_("Show me where"), partial(self.chosen.emit, notice.place)))
        return buttons

    def _apply(self, row: int, position: int) -> None:
        """Look the remedy up now: a card outlives an edit that leaves its words as they were."""
        self.notices.apply(remedies_of(self.shown[row])[position])
