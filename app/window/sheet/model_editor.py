"""The box in which the model is typed, and which shows it as mathematics the rest of the time."""

import itertools

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import (
    QFocusEvent,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QTextCharFormat,
    QTextCursor,
    QWheelEvent,
)
from PySide6.QtWidgets import QPlainTextEdit, QScrollBar, QTextEdit

from kragten.basics.language import _
from kragten.budget import Budget

from ..document import Document
from ..widgets.elements import is_history_key, tip, tool_button
from ..widgets.theme import LARGE_TYPE, theme
from .model_typing import ModelTyping
from .typeset_model import Placed, height_of, lay_out

_FOLDED_LINES = 2.5
"""Lines of text, which is the height of a fraction."""
_MOST_LINES = 9
_MARGIN = 8
_PAUSE_MS = 2000
"""Time without typing that ends an undo step."""


class ModelEditor(QPlainTextEdit):
    """The model's box. It holds text while it has the focus, and draws mathematics otherwise."""

    finished = Signal()
    _runs = itertools.count(1)

    def __init__(self, document: Document) -> None:
        super().__init__(tabChangesFocus=True, undoRedoEnabled=False)
        self.viewport().setAcceptDrops(False)
        self.setAcceptDrops(False)
        self.budget_document = document
        self.mathematics: list[Placed] = []
        """What is drawn in the place of the text. Empty while the model is typed, or has a problem."""
        self._laid_out: tuple[object, ...] = ()
        self._room = 0
        self._clicked: list[Placed] = []
        self.scroll_bar = QScrollBar(self)
        """Of the mathematics. The text has its own."""
        self.scroll_bar.setSingleStep(8)
        self.scroll_bar.valueChanged.connect(lambda: self.viewport().update())
        self.unfolder = tool_button("")
        """Shows a long model whole, or folds it to the result's equation. The page puts it beside the box."""
        self.unfolder.setCheckable(True)
        self.unfolder.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.unfolder.toggled.connect(self._fit)
        self._is_long = False
        self.setAccessibleName(_("Model"))
        self.setPlaceholderText(_("Type the model, such as c = 1000 * m * P / V, and press Enter"))
        self.setToolTip(tip(_("One equation a line. Shift+Enter starts a new line; Enter goes to the sheet.")))
        font = self.font()
        font.setPointSizeF(font.pointSizeF() * LARGE_TYPE)
        self.setFont(font)
        self._run = next(self._runs)
        self._typing = ModelTyping(document)
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._pause.timeout.connect(self._paused)
        self.textChanged.connect(self._typed)
        self.document().documentLayout().documentSizeChanged.connect(self._fit)
        document.changed.connect(self.refresh)
        document.opened.connect(self._fold_anew)
        self.refresh()

    def _fold_anew(self) -> None:
        """Forget the size of the last budget's model."""
        if not self.mathematics:
            self._is_long = False
            self._room = 0
        self.unfolder.setChecked(False)
        self._fit()

    def _typed(self) -> None:
        if self._differs():
            self._pause.start()
            self._typing.type(self.toPlainText(), self._run)

    def _paused(self) -> None:
        self._run = next(self._runs)
        self._typing.explain()

    def finish(self) -> None:
        """End the typing, and with it the undo step."""
        self._pause.stop()
        self._run = next(self._runs)
        self._typing.finish()

    def _differs(self) -> bool:
        return Budget(self.toPlainText()).model != self.budget_document.budget.model

    def refresh(self) -> None:
        """Show the budget's model, with its problems underlined."""
        if self._differs():
            self.setPlainText(self.budget_document.budget.model)
            self._run = next(self._runs)
        problems = self.budget_document.examination.problems
        self.setExtraSelections([self._underline(problem.place.span) for problem in problems if problem.place.span])
        self._fit()

    def _underline(self, span: tuple[int, int]) -> QTextEdit.ExtraSelection:
        look = QTextCharFormat()
        look.setUnderlineStyle(QTextCharFormat.UnderlineStyle.WaveUnderline)
        look.setUnderlineColor(theme().error_ink)
        look.setBackground(theme().error)
        mark = QTextEdit.ExtraSelection()
        mark.cursor = self._cursor(span)
        mark.format = look
        return mark

    def _fit(self) -> None:
        """Keep one height, whatever is typed, until the model is unfolded."""
        spacing = self.fontMetrics().lineSpacing() + 1
        is_whole = self.unfolder.isChecked()
        folded = int(_FOLDED_LINES * spacing)
        most = _MOST_LINES * spacing if is_whole else folded
        self._typeset(most)
        lines = max(int(self.document().size().height()), self.blockCount())
        if is_whole:
            needed = self._room if self.mathematics else max(self._room, lines * spacing + 4)
            self.setFixedHeight(min(max(needed, folded), most) + _MARGIN)
        else:
            self.setFixedHeight(folded + _MARGIN)
        self.unfolder.setText(_("Fold") + " ▴" if is_whole else _("Whole model") + " ▾")
        if self.unfolder.parent():
            self.unfolder.setVisible(is_whole or self._is_long or lines > _FOLDED_LINES)
        bar = self.scroll_bar
        width = self.scroll_bar.sizeHint().width()
        bar.setGeometry(self.width() - width - 1, 1, width, self.height() - 2)
        bar.setRange(0, max(self._room - most, 0))
        bar.setPageStep(most)
        bar.setVisible(bool(self.mathematics and bar.maximum()))

    def _typeset(self, most: int) -> None:
        budget = self.budget_document.budget
        problems = self.budget_document.examination.problems
        as_text = self.hasFocus() or any(p.place.span or p.place.part == "model" for p in problems)
        state = (as_text, budget.model, self.width(), most, self.budget_document.result)
        if state == self._laid_out:
            return
        self._laid_out = state
        self.mathematics = []
        if not as_text:
            size = self.fontInfo().pixelSize()
            self.mathematics = lay_out(budget, self.font(), size, self.width() - 4 * _MARGIN, most)
            self._is_long = height_of(self.mathematics) > most
            if self._is_long and not self.unfolder.isChecked():
                result = self.budget_document.result
                self.mathematics = lay_out(budget, self.font(), size, self.width() - 4 * _MARGIN, most, only=result)
            self._room = int(height_of(self.mathematics))
        policy = Qt.ScrollBarPolicy
        self.setVerticalScrollBarPolicy(policy.ScrollBarAlwaysOff if self.mathematics else policy.ScrollBarAsNeeded)
        self.viewport().update()

    def _top(self) -> float:
        return max((self.viewport().height() - self._room) / 2, 3) - self.scroll_bar.value()

    def wheelEvent(self, event: QWheelEvent) -> None:
        if self.mathematics:
            self.scroll_bar.event(event)
        else:
            super().wheelEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.mathematics:
            super().paintEvent(event)
            return
        with QPainter(self.viewport()) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(_MARGIN, self._top())
            for box, frame, _text, is_comment in self.mathematics:
                painter.setPen(theme().faint if is_comment else theme().ink)
                box.draw(painter, frame.left(), frame.top() + box.above)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def focusInEvent(self, event: QFocusEvent) -> None:
        self._clicked = self.mathematics if event.reason() == Qt.FocusReason.MouseFocusReason else []
        super().focusInEvent(event)
        self._fit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        """A click on an equation goes to the end of its text, wherever that now stands."""
        clicked = self._clicked
        self._clicked = []
        super().mousePressEvent(event)
        x = event.position().x() - _MARGIN
        y = event.position().y() - self._top()
        for item in clicked:
            if item.frame.contains(x, y) and (start := self.budget_document.budget.model.find(item.text)) >= 0:
                end = start + len(item.text)
                self.setTextCursor(self._cursor((end, end)))

    def _position(self, offset: int) -> int:
        """Return where an offset in the budget's model, which is trimmed line by line, lies in the text here."""
        before = self.budget_document.budget.model[:offset]
        text = self.toPlainText()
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
        """Take the focus, and select a span of the model."""
        if span:
            self.setTextCursor(self._cursor(span))
        self.setFocus()

    def event(self, event: QEvent) -> bool:
        if is_history_key(event):
            return False
        return super().event(event)

    def focusOutEvent(self, event: QFocusEvent) -> None:
        self.finish()
        super().focusOutEvent(event)
        self._fit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() not in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            super().keyPressEvent(event)
        elif event.modifiers() & (Qt.KeyboardModifier.ShiftModifier | Qt.KeyboardModifier.AltModifier):
            self.insertPlainText("\n")
        else:
            self.finish()
            self.finished.emit()
