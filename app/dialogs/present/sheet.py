"""The lesson's Kragten sheet, in the largest type that fits the screen."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QFontMetrics
from PySide6.QtWidgets import QHeaderView, QTableView

from kragten.basics.language import _
from kragten.views.lesson import Lesson

from ...window.widgets.cells import Index, Role
from ...window.widgets.symbol_painting import SymbolHeader, symbols_width
from ...window.widgets.theme import MARGIN, SECTION_GAP, TIGHT, theme
from ..frame import TextModel

_LINES_ON_SCREEN = range(32, 46)
"""The screen's height over the size of type, from the largest type to the smallest."""


class _SheetModel(TextModel):
    """The Kragten sheet, as far as the lesson has filled it in."""

    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.lesson = lesson

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = index.row()
        is_shifted = self.lesson.is_shifted(row, index.column())
        if role == Role.BackgroundRole and self.lesson.text(row, index.column()):
            if is_shifted:
                return theme().diagonal
            return theme().entry if row < 2 else None
        if role == Role.FontRole and (is_shifted or self.lesson.kind(row) == "combined"):
            font = QFont()
            font.setBold(True)
            return font
        return super().data(index, role)


class LessonSheet(QTableView):
    """Shows the sheet within `room`. One that is too large follows the column that is being filled in."""

    def __init__(self, lesson: Lesson, room: QSize) -> None:
        super().__init__()
        self.lesson = lesson
        self.room = room
        self.texts = _SheetModel(lesson)
        self._rows_that_fit = 0
        self.setHorizontalHeader(SymbolHeader(Qt.Orientation.Horizontal, self, lambda: lesson.grid.names))
        self.setVerticalHeader(SymbolHeader(Qt.Orientation.Vertical, self, lambda: lesson.grid.names))
        self.setModel(self.texts)
        self.setAccessibleName(_("Kragten sheet"))
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setWordWrap(False)
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)

    def fit(self) -> None:
        """Take the lesson's rows and columns anew, and choose the type for them."""
        lesson = self.lesson
        heading = [lesson.heading(column) for column in range(lesson.columns)]
        self.texts.show_table(heading, len(lesson.rows), lesson.text, lambda _row, _column: True, lesson.label)
        heading_lines = 2 if any("\n" in text for text in heading) else 1
        widest = "0" * (lesson.widest() + 1)
        font = QFont(self.font())
        for lines in _LINES_ON_SCREEN:
            font.setPixelSize(self.screen().size().height() // lines)
            row_height = QFontMetrics(font).height() + 1
            column_width = QFontMetrics(font).horizontalAdvance(widest) + MARGIN
            is_too_wide = self._label_width(font) + lesson.columns * column_width + TIGHT > self.room.width()
            if not is_too_wide and row_height * (len(lesson.rows) + heading_lines) <= self.room.height():
                break
        for part in (self, self.horizontalHeader(), self.verticalHeader()):
            part.setFont(font)
        self.horizontalHeader().setMinimumSectionSize(column_width)
        self.horizontalHeader().setFixedHeight(heading_lines * row_height)
        self.verticalHeader().setMinimumSectionSize(row_height)
        self.verticalHeader().setDefaultSectionSize(row_height)
        self.verticalHeader().setFixedWidth(self._label_width(font))
        self._rows_that_fit = min(len(lesson.rows), self.room.height() // row_height - heading_lines)
        scroll_bar = self.horizontalScrollBar().sizeHint().height() if is_too_wide else 0
        self.setFixedHeight((self._rows_that_fit + heading_lines) * row_height + scroll_bar + TIGHT)

    def _label_width(self, font: QFont) -> int:
        labels = map(self.lesson.label, range(len(self.lesson.rows)))
        return max(symbols_width(font, label, self.lesson.grid.names) for label in labels) + SECTION_GAP

    def refresh(self) -> None:
        """Show the lesson's present step."""
        for row, shown in enumerate(self.lesson.rows_in_view(self._rows_that_fit)):
            self.setRowHidden(row, not shown)
        self.scrollTo(self.texts.index(0, self.lesson.column))
        self.viewport().update()
        self.verticalHeader().viewport().update()
