"""The worst problem or warning, beside the statement, with a button that mends it or leads to its cause."""

from functools import partial

from PySide6.QtCore import QEvent, QRect, Qt, Signal
from PySide6.QtGui import QEnterEvent, QFont, QFontMetrics, QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QLabel, QMenu, QSizePolicy, QToolTip, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.model.parser import parse_model

from ..notices import Gravity, Notice, Notices, first_notice, gravity_of, remedies_of
from ..widgets.elements import add_action, button, finish_typing, plain_label, tell, tip
from ..widgets.symbol_painting import draw_symbols, scaled, symbols_width
from ..widgets.theme import GAP, LARGE_TYPE, RADIUS, SMALL_TYPE, TIGHT
from .marks import mark_of

_WIDEST_REMEDY = 26
"""Characters. A longer remedy goes into a menu, to leave room for the warning."""


class _Words(QLabel):
    """Shows its text with subscripts, in smaller type if need be. What is still cut shows whole under the mouse."""

    clicked = Signal()

    def __init__(self) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.names: set[str] = set()
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self.setCursor(Qt.CursorShape.PointingHandCursor)

    def _wrap(self, font: QFont) -> list[str]:
        """Return the text in lines of whole words, so that no number is cut. Each has room for an ellipsis."""
        lines: list[str] = []
        for word in self.text().split():
            if lines and symbols_width(font, f"{lines[-1]} {word} …", self.names) <= self.width():
                lines[-1] += f" {word}"
            else:
                lines.append(word)
        return lines

    def _fit(self) -> tuple[QFont, list[str]]:
        """Return the font and the lines to draw."""
        for font in (self.font(), scaled(self.font(), SMALL_TYPE)):
            lines = self._wrap(font)
            room = max(self.height() // (QFontMetrics(font).height() - 1), 1)
            if len(lines) <= room:
                return font, lines
        return font, [*lines[: room - 1], f"{lines[room - 1]} …"]

    def visible_text(self) -> str:
        """Return the text, or its first words and an ellipsis."""
        return " ".join(self._fit()[1])

    def paintEvent(self, event: QPaintEvent) -> None:
        font, lines = self._fit()
        pitch = min(QFontMetrics(font).height(), self.height() // max(len(lines), 1))
        top = (self.height() - pitch * len(lines)) // 2
        with QPainter(self) as painter:
            painter.setFont(font)
            for position, line in enumerate(lines):
                draw_symbols(painter, QRect(0, top + position * pitch, self.width(), pitch), line, self.names)

    def enterEvent(self, event: QEnterEvent) -> None:
        if self.visible_text().split() != self.text().split():
            QToolTip.showText(self.mapToGlobal(self.rect().bottomLeft()), self.toolTip(), self)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit()


class NoticeBox(QWidget):
    """The notice that matters most, and how many more there are. It keeps its room when there is none."""

    place_wanted = Signal(object)

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self.notices = notices
        self.worst: Notice | None = None
        self._gravity = Gravity.BLANK
        self.sign = plain_label(wrap=False, scale=LARGE_TYPE)
        self.words = _Words()
        self.words.setAccessibleName(_("Problems and warnings"))
        self.words.clicked.connect(self._show_all)
        self.action = button("", self._act)
        self.choices = QMenu(self)
        self.more = button("", self._show_all)
        self.more.setFlat(True)
        self.more.setCursor(Qt.CursorShape.PointingHandCursor)
        self.more.setToolTip(_("Problems and warnings") + " (Shift+F6)")
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Expanding)
        self._lay_out()
        notices.changed.connect(self.refresh)
        self.refresh()

    def _lay_out(self) -> None:
        link = self.more.font()
        link.setUnderline(True)
        self.more.setFont(link)
        row = QHBoxLayout(self)
        row.setContentsMargins(GAP, 0, TIGHT, 0)
        row.setSpacing(GAP)
        row.addWidget(self.sign)
        row.addWidget(self.words, 1)
        for widget in (self.more, self.action):
            widget.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            row.addWidget(widget)

    def refresh(self) -> None:
        """Show the notice that comes first, and count the others."""
        budget = self.notices.document.budget
        notices = self.notices.all
        self.worst = first_notice(notices, budget)
        self.words.names = {*parse_model(budget.model).names, *(item.name for item in budget.inputs)}
        self.more.setText(_("and {count} more").format(count=len(notices) - 1))
        self.more.setVisible(len(notices) > 1)
        for widget in (self.sign, self.words, self.action):
            widget.setVisible(bool(self.worst))
        self.words.setText(self.worst.message if self.worst else "")
        if self.worst:
            self._gravity = gravity_of(self.worst, budget)
            mark = mark_of(self._gravity)
            tell(self.sign, mark.sign, mark.ink)
            self.words.setToolTip(tip(self.worst.message))
            self.action.setText(self._action_text(self.worst).replace("&", "&&"))
        self.update()

    def _action_text(self, notice: Notice) -> str:
        remedies = remedies_of(notice)
        if not remedies:
            return _("Show me")
        if self._has_short_remedy(notice):
            return remedies[0].label
        return _("Mend it") + " ▾"

    @staticmethod
    def _has_short_remedy(notice: Notice) -> bool:
        remedies = remedies_of(notice)
        return len(remedies) == 1 and len(remedies[0].label) <= _WIDEST_REMEDY

    def _act(self) -> None:
        """Do what the button says, unless taking a half-typed entry has brought another notice."""
        notice = self.worst
        finish_typing()
        if not self.worst or self.worst != notice:
            return
        if not remedies_of(self.worst):
            self.place_wanted.emit(self.worst.place)
        elif self._has_short_remedy(self.worst):
            self.notices.apply(remedies_of(self.worst)[0])
        else:
            self._offer_remedies(self.worst)

    def _offer_remedies(self, notice: Notice) -> None:
        self.choices.clear()
        for remedy in remedies_of(notice):
            add_action(self.choices, remedy.label.replace("&", "&&"), partial(self.notices.apply, remedy))
        self.choices.addSeparator()
        add_action(self.choices, _("Show me"), partial(self.place_wanted.emit, notice.place))
        self.choices.popup(self.action.mapToGlobal(self.action.rect().bottomLeft()))

    def _show_all(self) -> None:
        self.place_wanted.emit(Place())

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.refresh()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.worst:
            return
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(Qt.PenStyle.NoPen)
            painter.setBrush(mark_of(self._gravity).wash)
            painter.drawRoundedRect(self.rect(), RADIUS, RADIUS)
