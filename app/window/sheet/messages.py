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
from kragten.basics.problems import Problem, Remedy, WarningMessage
from kragten.laboratory.outdated import Update

from ..document import Document
from ..laboratory import LaboratoryWatch
from ..widgets.cells import Index
from ..widgets.elements import button, tip, tool_button
from ..widgets.theme import ERROR_SIGN, WARNING_SIGN, theme

_MOST_LINES = 8


def _remedies(message: Problem | WarningMessage) -> tuple[Remedy, ...]:
    return message.remedies if isinstance(message, WarningMessage) else ()


def _wording(found: list[Problem | WarningMessage]) -> list[object]:
    return [(message, [remedy.label for remedy in _remedies(message)]) for message in found]


class _Row(QStyledItemDelegate):
    """Wraps a message in the room that its buttons leave."""

    def __init__(self, view: "MessageList") -> None:
        super().__init__(view)
        self.view = view

    def _buttons(self, index: Index) -> QSize:
        widget = self.view.indexWidget(index)
        return widget.sizeHint() if widget else QSize(0, 0)

    def sizeHint(self, option: Any, index: Index) -> QSize:
        buttons, width = self._buttons(index), self.view.viewport().width()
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
    chosen = Signal(object)
    """The `Place` of a message that was clicked."""
    remedied = Signal()

    def __init__(self, document: Document, watch: LaboratoryWatch) -> None:
        super().__init__()
        self.document, self.watch, self.shown = document, watch, list[Problem | WarningMessage]()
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
        document.changed.connect(self.refresh)
        document.warnings_changed.connect(self.refresh)
        watch.changed.connect(self.refresh)
        document.opened.connect(self.fold)
        self.refresh()
        self._fit()

    def fold(self) -> None:
        self.opener.setChecked(False)

    def _choose(self, item: QListWidgetItem) -> None:
        self.chosen.emit(self.shown[self.row(item)].place)

    def _apply(self, row: int, position: int) -> None:
        remedy, before = _remedies(self.shown[row])[position], self.document.budget
        self.remedied.emit()
        if self.document.edit(remedy.label, remedy.change) and isinstance(remedy, Update):
            self.watch.say_effect(before)

    def refresh(self) -> None:
        document, before = self.document, self.shown
        warnings = document.evaluation.warnings if document.evaluation else ()
        notices = (*self.watch.warnings(), *document.file_warnings, *warnings)
        self.shown = found = list[Problem | WarningMessage]((*document.examination.problems, *notices))[:200]
        if _wording(found) == _wording(before):
            return
        self.clear()
        buttons = [made for message in found for made in self._add(message)]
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
            for position, remedy in enumerate(_remedies(message))
        ]
        if buttons:
            holder = QWidget()
            layout = QHBoxLayout(holder)
            layout.setContentsMargins(4, 1, 0, 1)
            for made in buttons:
                made.setAccessibleDescription(message.message)
                layout.addWidget(made)
            self.setItemWidget(item, holder)
        return buttons

    def _fit(self) -> None:
        opened, count, policy = self.opener.isChecked(), self.count(), Qt.ScrollBarPolicy
        closed = _("Show all {count}").format(count=count) if count > 1 else _("Read it all")
        self.opener.setText(f"{_('One line')} ▴" if opened else f"{closed} ▾")
        self.opener.setVisible(bool(count))
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus if count else Qt.FocusPolicy.NoFocus)
        self.setWordWrap(opened)
        self.setVerticalScrollBarPolicy(policy.ScrollBarAsNeeded if opened else policy.ScrollBarAlwaysOff)
        self.opener.resize(self.opener.sizeHint().width(), self.line_height)
        self.setViewportMargins(0, 0, self.opener.width(), 0)
        self.doItemsLayout()
        wanted = sum(self.sizeHintForRow(row) for row in range(min(count, _MOST_LINES))) if opened else 0
        self.setFixedHeight(max(min(wanted, _MOST_LINES * self.fontMetrics().height()), self.line_height))
        self.opener.move(self.viewport().geometry().right() + 1, 0)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        if event.size().width() != event.oldSize().width():
            self._fit()
