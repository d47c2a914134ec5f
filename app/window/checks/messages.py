"""The quiet list of what is wrong or worth knowing, with a button for what each warning advises.

It keeps one line, empty or not, until it is opened: a warning that comes late moves nothing.
"""

from functools import partial
from itertools import pairwise
from typing import Any

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QPainter, QResizeEvent
from PySide6.QtWidgets import (
    QFrame,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QStyledItemDelegate,
    QWidget,
)

from kragten.basics.language import _
from kragten.basics.problems import Problem, WarningMessage

from ..notices import Notices, remedies_of
from ..widgets.cells import Index
from ..widgets.elements import button, tip, tool_button
from ..widgets.theme import ERROR_SIGN, WARNING_SIGN, theme

_MOST_LINES = 8


def _wording(messages: list[Problem | WarningMessage]) -> list[object]:
    """Return all that is shown of the messages, to tell whether the list must be remedy_button anew."""
    return [(message, [remedy.label for remedy in remedies_of(message)]) for message in messages]


class _Row(QStyledItemDelegate):
    """Wraps a message in the room that its buttons leave."""

    def __init__(self, view: "MessageList") -> None:
        super().__init__(view)
        self.view = view

    def _buttons(self, index: Index) -> QSize:
        widget = self.view.indexWidget(index)
        return widget.sizeHint() if widget else QSize(0, 0)

    def sizeHint(self, option: Any, index: Index) -> QSize:
        buttons = self._buttons(index)
        width = self.view.viewport().width()
        if not self.view.opener.isChecked():
            return QSize(width, self.view.line_height)
        room = QRect(0, 0, max(width - buttons.width() - 8, 200), 0)
        text = self.view.fontMetrics().boundingRect(room, Qt.TextFlag.TextWordWrap, index.data())
        return QSize(width, max(text.height() + 4, self.view.line_height))

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        option.rect = option.rect.adjusted(0, 0, -self._buttons(index).width(), 0)
        super().paint(painter, option, index)

    def updateEditorGeometry(self, editor: QWidget, option: Any, index: Index) -> None:
        editor.setGeometry(option.rect.adjusted(option.rect.width() - editor.sizeHint().width(), 0, 0, 0))


class MessageList(QListWidget):
    """The problems and warnings of the budget. A click on one leads to its cause."""

    chosen = Signal(object)
    """The `Place` of a message that was clicked."""
    remedied = Signal()

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self.notices = notices
        self.shown: list[Problem | WarningMessage] = []
        self.line_height = self.fontMetrics().height() + 10
        self.opener = tool_button("", flat=True)
        self.opener.setParent(self)
        self.opener.setCheckable(True)
        self.opener.toggled.connect(self._fit)
        self.setAccessibleName(_("Problems and warnings"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Row(self))
        self.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.setVerticalScrollMode(QListWidget.ScrollMode.ScrollPerPixel)
        self.viewport().setAutoFillBackground(False)
        self.itemClicked.connect(self._choose)
        self.itemActivated.connect(self._choose)
        notices.changed.connect(self.refresh)
        self.refresh()
        self._fit()

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.shown[self.row(item)].place)

    def _apply(self, row: int, position: int) -> None:
        remedy = remedies_of(self.shown[row])[position]
        self.remedied.emit()
        self.notices.apply(remedy)

    def refresh(self) -> None:
        """List the messages anew, if they have changed."""
        before = self.shown
        self.shown = self.notices.all
        if _wording(self.shown) == _wording(before):
            return
        self.clear()
        buttons = []
        for message in self.shown:
            buttons += self._add(message)
        for pair in pairwise([self, *buttons, self.opener]):
            QWidget.setTabOrder(*pair)
        self._fit()

    def _add(self, message: Problem | WarningMessage) -> list[QPushButton]:
        stops = isinstance(message, Problem)
        item = QListWidgetItem(f"{ERROR_SIGN if stops else WARNING_SIGN}  {message.message}", self)
        item.setToolTip(tip(message.message))
        if stops:
            item.setForeground(theme().error_ink)
        buttons = [
            button(remedy.label.replace("&", "&&"), partial(self._apply, self.row(item), position))
            for position, remedy in enumerate(remedies_of(message))
        ]
        if buttons:
            holder = QWidget()
            layout = QHBoxLayout(holder)
            layout.setContentsMargins(4, 1, 0, 1)
            for remedy_button in buttons:
                remedy_button.setAccessibleDescription(message.message)
                layout.addWidget(remedy_button)
            self.setItemWidget(item, holder)
        return buttons

    def _fit(self) -> None:
        """Give the list and its opener the size that they need, opened or closed."""
        is_open = self.opener.isChecked()
        has_messages = self.count() > 0
        policy = Qt.ScrollBarPolicy
        self.opener.setText(self._opener_text())
        self.opener.setVisible(has_messages)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if has_messages else Qt.FocusPolicy.NoFocus)
        self.setWordWrap(is_open)
        self.setVerticalScrollBarPolicy(policy.ScrollBarAsNeeded if is_open else policy.ScrollBarAlwaysOff)
        self.opener.resize(self.opener.sizeHint().width(), self.line_height)
        self.setViewportMargins(0, 0, self.opener.width(), 0)
        self.doItemsLayout()
        self.setFixedHeight(self._wanted_height())
        self.opener.move(self.viewport().geometry().right() + 1, 0)

    def _opener_text(self) -> str:
        if self.opener.isChecked():
            return _("One line") + " ▴"
        if self.count() > 1:
            return _("Show all {count}").format(count=self.count()) + " ▾"
        return _("Read it all") + " ▾"

    def _wanted_height(self) -> int:
        if not self.opener.isChecked():
            return self.line_height
        needed = sum(self.sizeHintForRow(row) for row in range(min(self.count(), _MOST_LINES)))
        most = _MOST_LINES * self.fontMetrics().height()
        return max(min(needed, most), self.line_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()
