"""The box in which the model is typed."""

import itertools

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent, QTextCharFormat, QTextCursor
from PySide6.QtWidgets import QPlainTextEdit, QTextEdit

from kragten.basics.language import _
from kragten.budget import Budget

from ..document import Document
from ..widgets.elements import is_history_key, tip
from ..widgets.theme import theme
from .model_typing import ModelTyping

_MOST_LINES = 4
_PAUSE_MS = 2000
"""Time without typing that ends an undo step."""


class ModelEditor(QPlainTextEdit):
    finished = Signal()
    _runs = itertools.count(1)

    def __init__(self, document: Document) -> None:
        super().__init__(tabChangesFocus=True, undoRedoEnabled=False)
        self.viewport().setAcceptDrops(False)
        self.setAcceptDrops(False)
        self.budget_document = document
        self.setAccessibleName(_("Model"))
        self.setPlaceholderText(_("Type the model, such as c = 1000 * m * P / V, and press Enter"))
        self.setToolTip(tip(_("One equation a line. Shift+Enter starts a new line; Enter goes to the sheet.")))
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * 1.2)
        self.setFont(font)
        self._run, self._typing = next(self._runs), ModelTyping(document)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._paused)
        self.textChanged.connect(self._typed)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        document.changed.connect(self.refresh)
        self.refresh()

    def _typed(self) -> None:
        if self._differs():
            self._pause.start()
            self._typing.type(self.toPlainText(), self._run)

    def _paused(self) -> None:
        self._run = next(self._runs)
        self._typing.explain()

    def finish(self) -> None:
        self._pause.stop()
        self._run = next(self._runs)
        self._typing.finish()

    def _differs(self) -> bool:
        return Budget(self.toPlainText()).model != self.budget_document.budget.model

    def refresh(self) -> None:
        if self._differs():
            self.setPlainText(self.budget_document.budget.model)
            self._run = next(self._runs)
        marks = []
        for problem in self.budget_document.found.problems:
            if problem.place.span:
                mark = QTextEdit.ExtraSelection()
                look = QTextCharFormat()
                look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
                look.setUnderlineColor(theme().error_ink)
                look.setBackground(theme().error)
                mark.cursor, mark.format = self._cursor(problem.place.span), look
                marks.append(mark)
        self.setExtraSelections(marks)
        self._fit()

    def _fit(self) -> None:
        lines = min(max(int(self.document().size().height()), self.blockCount()), _MOST_LINES)
        self.setFixedHeight(lines * (self.fontMetrics().lineSpacing() + 1) + 12)

    def _position(self, offset: int) -> int:
        """The budget's model is trimmed line by line, and the text here may not be."""
        before, text = self.budget_document.budget.model[:offset], self.toPlainText()
        number = text[: len(text) - len(text.lstrip())].count("\n") + before.count("\n")
        block = self.document().findBlockByNumber(number)
        indent = len(block.text()) - len(block.text().lstrip())
        return min(block.position() + indent + len(before.rpartition("\n")[2]), len(text))

    def _cursor(self, span: tuple[int, int]) -> QTextCursor:
        cursor = self.textCursor()
        cursor.setPosition(self._position(span[0]))
        cursor.setPosition(self._position(span[1]), QTextCursor.MoveMode.KeepAnchor)
        return cursor

    def point_at(self, span: tuple[int, int] | None) -> None:
        if span:
            self.setTextCursor(self._cursor(span))
        self.setFocus()

    def event(self, event: QEvent) -> bool:
        return False if is_history_key(event) else super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.finish()
        super().focusOutEvent(event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & (Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.AltModifier):
            self.insertPlainText("\n")
        else:
            self.finish()
            self.finished.emit()
