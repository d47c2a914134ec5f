"""The foot of the window. It keeps its room, so that what is said there moves nothing."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from kragten.basics.language import _

from ..document import Document
from ..panels.tips import TipsPanel
from ..widgets.elements import button, empty, plain_label, tell
from ..widgets.theme import GAP, MARGIN, TIGHT, theme
from .start_strip import StartStrip


class _Strip(QWidget):
    """A row with a text that wraps, and a line along its top."""

    def __init__(self) -> None:
        super().__init__()
        self.label = plain_label()
        self.row = QHBoxLayout(self)
        self.row.setContentsMargins(MARGIN, 2, GAP, 1)
        self.row.setSpacing(GAP)
        self.row.addWidget(self.label, 1)
        self.setMinimumHeight(2 * self.fontMetrics().lineSpacing() + TIGHT)

    def is_tinted(self) -> bool:
        """Return whether the strip asks to be read."""
        return True

    def paintEvent(self, event: QPaintEvent) -> None:
        colours = theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), colours.accent_wash if self.is_tinted() else colours.paper)
            painter.fillRect(0, 0, self.width(), 1, colours.accent if self.is_tinted() else colours.rule)


class Foot(_Strip):
    """A template's tips until they are done, or else the start strip, or else the budget's title."""

    def __init__(self, document: Document, start_strip: StartStrip) -> None:
        super().__init__()
        self.document = document
        self.tips = TipsPanel(document)
        # A long title must not widen the window.
        self.label.setWordWrap(False)
        self.label.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.row.addWidget(self.tips, 1)
        self.row.addWidget(start_strip)
        document.changed.connect(self._refresh)
        self._refresh()

    def is_tinted(self) -> bool:
        return not self.tips.isHidden()

    def _refresh(self) -> None:
        self.tips.refresh()
        tell(self.label, "" if self.is_tinted() else self.document.budget.title or " ", theme().faint)
        self.update()


class Banner(_Strip):
    """Says something, and may offer a choice, without stopping the work. It lies over the foot."""

    def __init__(self, document: Document, foot: Foot, parent: QWidget) -> None:
        super().__init__()
        self.setParent(parent)
        self._foot = foot
        self.offers = QHBoxLayout()
        self.row.addLayout(self.offers)
        self.hide()
        foot.installEventFilter(self)
        document.said.connect(self.say)
        document.changed.connect(self.hide)

    def say(self, message: str, offers: list[tuple[str, Callable[[], object]]]) -> None:
        """Show a message, with a button for each offer and one that closes it."""
        self.label.setText(message)
        empty(self.offers)
        for text, action in (*offers, (_("&Keep as it is") if offers else _("Close"), lambda: None)):
            offer = button(text, partial(self._take, action))
            offer.setFocusPolicy(Qt.FocusPolicy.TabFocus)
            self.offers.addWidget(offer)
            offer.show()
        self._cover_foot()
        self.setVisible(bool(message))
        self.raise_()

    def _take(self, action: Callable[[], object]) -> None:
        self.hide()
        action()

    def _cover_foot(self) -> None:
        """Take the foot's place. A long message reaches up over the page."""
        frame = self._foot.geometry()
        frame.setTop(frame.bottom() + 1 - max(frame.height(), self.heightForWidth(frame.width())))
        self.setGeometry(frame)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Move, QEvent.Type.Resize):
            self._cover_foot()
        return False
