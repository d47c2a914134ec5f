"""A table that handles like a spreadsheet: type to overwrite, Enter to move on, Delete, copy and paste."""

from collections.abc import Callable
from functools import partial
from typing import Any, Protocol, TypeAlias, runtime_checkable

from PySide6.QtCore import QEvent, QModelIndex, QObject, QPersistentModelIndex, QRect, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QKeySequence, QPainter, QPen, QWheelEvent
from PySide6.QtWidgets import (
    QAbstractItemView,
    QApplication,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from kragten.views.readings import Interpretation

from .choice_list import Listing
from .echo import Echo

Index: TypeAlias = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_SIDEWAYS = (Qt.Key.Key_Left, Qt.Key.Key_Right)
_UP_AND_DOWN = (Qt.Key.Key_Up, Qt.Key.Key_Down)
_MOVES = (*_ENTER, *_UP_AND_DOWN, Qt.Key.Key_Tab, Qt.Key.Key_Backtab)


@runtime_checkable
class EchoingModel(Protocol):
    """A table's model that can say how an entry would be read."""

    def echo_of(self, row: int, column: int, text: str) -> Interpretation | Listing | None:
        """Return how a text would be read in a cell."""


class ChosenText(str):
    """A text that was typed, with the row of the list under the cell that was chosen for it."""

    __slots__ = ("chosen",)
    chosen: int


class CellDelegate(QStyledItemDelegate):
    """Edits a cell in a plain line, and takes what was typed when a key moves on."""

    def __init__(self, table: "CellTable") -> None:
        super().__init__(table)
        self.table = table

    def outline_current(self, painter: QPainter, box: QRect, colour: QColor) -> None:
        """Draw the frame of the current cell, thicker while the table has the focus."""
        painter.setPen(QPen(colour, 2 if self.table.hasFocus() else 1))
        painter.drawRect(box.adjusted(1, 1, -1, -1))

    def tint_selected(self, painter: QPainter, box: QRect, colour: QColor) -> None:
        """Tint a selected cell, so that its colour still shows through."""
        tint = QColor(colour)
        tint.setAlpha(60)
        painter.fillRect(box, tint)

    def createEditor(self, parent: QWidget, option: Any, index: Index) -> QWidget:
        editor = QLineEdit(parent, frame=False, alignment=RIGHT)
        editor.textEdited.connect(partial(_widen, editor))
        model = index.model()
        if isinstance(model, EchoingModel):
            echo = Echo(editor, partial(model.echo_of, index.row(), index.column()))
            echo.clicked.connect(self._take_clicked)
        return editor

    def _take_clicked(self) -> None:
        """A click in the list does what Enter does."""
        editor = self.sender().parent()
        if isinstance(editor, QWidget):
            self._take(editor, QKeyEvent(QEvent.Type.KeyPress, Qt.Key.Key_Return, Qt.KeyboardModifier.NoModifier))

    def _take(self, editor: QWidget, key: QKeyEvent) -> None:
        self.commitData.emit(editor)
        self.closeEditor.emit(editor, QStyledItemDelegate.EndEditHint.NoHint)
        self.table.keyPressEvent(key)

    def setEditorData(self, editor: QWidget, index: Index) -> None:
        if isinstance(editor, QLineEdit) and not editor.isModified():
            editor.setText(index.data(Role.EditRole) or "")

    def setModelData(self, editor: QWidget, model: Any, index: Index) -> None:
        if isinstance(editor, QLineEdit) and editor.isModified():
            editor.setModified(False)
            model.setData(index, _text_of(editor))

    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """A key that moves first takes what was typed. Left and right do so unless F2 began the edit."""
        pressed = event.type() == QEvent.Type.KeyPress
        if pressed and isinstance(event, QKeyEvent) and isinstance(editor, QWidget):
            plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
            echo = editor.findChild(Echo)
            if event.key() in _UP_AND_DOWN and echo and echo.step(down=event.key() == Qt.Key.Key_Down):
                return True
            if event.key() in _MOVES or (event.key() in _SIDEWAYS and self.table.overwriting and plain):
                self._take(editor, event)
                return True
        return super().eventFilter(editor, event)


def _widen(editor: QLineEdit, text: str) -> None:
    """Let a long entry grow over the cells beside it, as in a spreadsheet, so that all of it can be read."""
    viewport = editor.parentWidget()
    needed = editor.fontMetrics().horizontalAdvance(f"{text}00")
    if viewport and needed > editor.width():
        width = min(needed, viewport.width())
        editor.setGeometry(min(editor.x(), viewport.width() - width), editor.y(), width, editor.height())


def _text_of(editor: QLineEdit) -> str:
    echo = editor.findChild(Echo)
    if echo is None or echo.chosen is None:
        return editor.text()
    text = ChosenText(editor.text())
    text.chosen = echo.chosen
    return text


class CellTable(QTableView):
    """A table with the keys of a spreadsheet. It signals a paste or a deletion, and its owner carries it out."""

    pasted = Signal(str)
    cleared = Signal()
    zoom_wanted = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.overwriting = False
        self._turned = 0
        self.next_entry: tuple[int, tuple[int, int]] | None = None
        """A row, and the cell to which Enter leads from it, if that is not the one below."""
        self.copy_text: Callable[[int, int], str] = lambda row, column: (
            self.model().index(row, column).data(Role.EditRole) or ""
        )
        self.setItemDelegate(CellDelegate(self))
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.setCornerButtonEnabled(False)
        self.setSelectionMode(QAbstractItemView.SelectionMode.ContiguousSelection)
        self.setHorizontalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.row_height = self.fontMetrics().height() + 7
        rows = self.verticalHeader()
        rows.setMinimumSectionSize(self.row_height)
        rows.setDefaultSectionSize(self.row_height)
        rows.setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for header in (rows, self.horizontalHeader()):
            header.setHighlightSections(False)

    def set_type(self, font: QFont) -> None:
        """Use another font, and fit the rows to it."""
        for part in (self, self.horizontalHeader(), self.verticalHeader()):
            part.setFont(font)
        self.row_height = self.fontMetrics().height() + 7
        self.verticalHeader().setMinimumSectionSize(self.row_height)
        self.verticalHeader().setDefaultSectionSize(self.row_height)

    def wheelEvent(self, event: QWheelEvent) -> None:
        if not event.modifiers() & Qt.KeyboardModifier.ControlModifier:
            super().wheelEvent(event)
            return
        self._turned += event.angleDelta().y()  # a touchpad sends a notch in small parts
        if notches := int(self._turned / 120):
            self._turned = 0
            self.zoom_wanted.emit(notches)
        event.accept()

    def go(self, row: int, column: int) -> None:
        """Make a cell the current one."""
        self.setCurrentIndex(self.model().index(row, column))

    def enter(self, backwards: bool) -> None:
        """Move on as the Enter key does."""
        at = self.currentIndex()
        row = at.row() + (-1 if backwards else 1)
        column = at.column()
        if self.next_entry and self.next_entry[0] == at.row() and not backwards:
            row, column = self.next_entry[1]
        self.next_entry = None
        self.go(min(max(row, 0), self.model().rowCount() - 1), column)

    def tab(self, backwards: bool) -> bool:
        """Move to the next cell, or say that the focus should leave the table."""
        at = self.currentIndex()
        columns = self.model().columnCount()
        step = -1 if backwards else 1
        row, column = divmod(at.row() * columns + at.column() + step, columns)
        while self.isColumnHidden(column):
            row, column = divmod(row * columns + column + step, columns)
        row_is_blank = not any(self.copy_text(at.row(), c) for c in range(columns))
        if not 0 <= row < self.model().rowCount() or row_is_blank or columns == 1:
            return False
        if not self.next_entry or self.next_entry[0] != row:
            # As in a spreadsheet, Enter after Tab starts the next row where this one began.
            self.next_entry = row, (row + 1, min(at.column(), column))
        self.go(row, column)
        return True

    def copy(self) -> None:
        """Put the selected cells on the clipboard, without those in hidden columns."""
        areas = list(self.selectionModel().selection())  # type: ignore[call-overload]
        if not areas:
            return
        area = areas[0]
        columns = [column for column in range(area.left(), area.right() + 1) if not self.isColumnHidden(column)]
        lines = []
        for row in range(area.top(), area.bottom() + 1):
            lines.append("\t".join(self.copy_text(row, column) for column in columns))
        QApplication.clipboard().setText("\n".join(lines))

    def focusNextPrevChild(self, forward: bool) -> bool:
        if self.hasFocus() and self.currentIndex().isValid() and self.tab(not forward):
            return True
        return QWidget.focusNextPrevChild(self, forward)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        keys = QKeySequence.StandardKey
        key = event.key()
        if event.matches(keys.Copy) or event.matches(keys.Cut):
            self.copy()
            if event.matches(keys.Cut):
                self.cleared.emit()
        elif event.matches(keys.Paste):
            self.pasted.emit(QApplication.clipboard().text())
        elif key in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.cleared.emit()
        elif key in _ENTER:
            self.enter(bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        elif key in (Qt.Key.Key_Tab, Qt.Key.Key_Backtab):
            forward = key == Qt.Key.Key_Tab and not event.modifiers() & Qt.KeyboardModifier.ShiftModifier
            if not self.tab(not forward):
                QWidget.focusNextPrevChild(self, forward)
        else:
            self.overwriting = bool(event.text().strip())
            super().keyPressEvent(event)

    def mousePressEvent(self, event: Any) -> None:
        super().mousePressEvent(event)
        self.next_entry = None

    def mouseDoubleClickEvent(self, event: Any) -> None:
        self.overwriting = False
        super().mouseDoubleClickEvent(event)

    def keyboardSearch(self, search: str) -> None:
        """Typing in a computed cell must not jump elsewhere."""
