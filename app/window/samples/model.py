"""The table of samples, which can be typed in, with their results beside them."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal

from kragten.basics.float_noise import without_noise
from kragten.basics.numerals import decimal_mark, exact, local, show, typed
from kragten.samples.results import Batch, guarded
from kragten.tables.grid import Cell, Table, cell_at, is_blank
from kragten.tables.reading import Fate, Reading, RowRole
from kragten.views.readings import Interpretation

from ..widgets.cells import EDITABLE, READ_ONLY, RIGHT, Index, Role
from ..widgets.elements import tip
from ..widgets.table_account import QUESTION_SIGN, look_of, marked
from ..widgets.theme import ERROR_SIGN, theme
from . import entries
from .state import SamplesState

Entries = Iterable[tuple[int, int, str]]
"""(row, column, text)"""
HEADING = -1
"""The row that stands for the heading."""


def copied(cell: Cell) -> str:
    """Return a cell as it goes to the clipboard."""
    return local(exact(without_noise(cell, 12))) if isinstance(cell, float) else " ".join(cell.split())


class SamplesModel(QAbstractTableModel):
    """A row for each row of the table, and a spare one for the next sample.

    A "row" is counted as it is shown, and a "line" as it stands in the table; both from 0.
    """

    corrected = Signal(object)
    """With the new `SamplesState`."""

    def __init__(self) -> None:
        super().__init__()
        self.show_batch(SamplesState([Table([[]])]), Reading(), None)

    def show_batch(self, state: SamplesState, reading: Reading, batch: Batch | None) -> None:
        """Show a table as it was read, and its results if it has any."""
        self.layoutAboutToBeChanged.emit()
        self.state = state
        self.reading = reading
        self.batch = batch
        self.table = next((table for table in state.tables if table.name == reading.sheet), Table([]))
        self._heading_line = 0 if state.has_our_heading else reading.heading_row - 1
        # A question can have a cell in every row, so its cells are looked up in a set.
        self._asked_cells = {cell for question in reading.questions for cell in question.cells}
        self._account = replace(reading, questions=[])
        self._lines = self._lines_to_show()
        self.width = max(map(len, self.table.rows), default=0)
        self._results = range(batch.given, len(batch.heading)) if batch else range(0)
        self._positions = {number - 1: position for position, number in enumerate(batch.numbers if batch else ())}
        self._failing = {number - 1 for number in batch.rows_with_problems} if batch else set()
        self.layoutChanged.emit()

    def _lines_to_show(self) -> list[int]:
        """Titles are shown too, since they can hold a unit. Rows of other analytes are not."""
        rows = self.table.rows
        if not rows:
            return []
        first = 1 if self._heading_line == 0 else 0
        end = next((count for count in range(len(rows), first, -1) if not is_blank(rows[count - 1])), first)
        hidden: set[int] = set()
        if self.state.choices.where:
            hidden = {line for line, role in self.reading.other_rows.items() if role is RowRole.LEFT_OUT}
            hidden -= {line for line, _column in self._asked_cells}
        return [*(line for line in range(first, end) if line not in hidden), end]

    def _line_of(self, row: int) -> int:
        if row == HEADING:
            return self._heading_line
        if row < len(self._lines):
            return self._lines[row]
        return max(self._lines[-1:], default=0) + row + 1 - len(self._lines)

    def first_sample_row(self) -> int:
        """Return the first row under the heading."""
        return next((row for row, line in enumerate(self._lines) if line > self._heading_line), 0)

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self._lines)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.width + len(self._results)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.column() < self.width else READ_ONLY

    def cell(self, row: int, column: int) -> Cell:
        """Return a cell of the table or of the results."""
        line = self._line_of(row)
        if column < self.width:
            return cell_at(self.table.rows[line], column) if 0 <= line < len(self.table.rows) else ""
        if not self.batch or column >= self.columnCount():
            return ""
        result = self._results[column - self.width]
        if row == HEADING:
            return self.batch.heading[result]
        if line not in self._positions:
            return ""
        return self.batch.shown(result, self.batch.columns[result][self._positions[line]])

    def text(self, row: int, column: int) -> str:
        """Return a cell's text, without any mark."""
        cell = self.cell(row, column)
        if isinstance(cell, float) and column >= self.width:
            return show(cell, 7 if column == self.width else 4)
        return typed(cell)

    def copy_text(self, row: int, column: int) -> str:
        """Return a cell's text for the clipboard."""
        text = copied(self.cell(row, column))
        return guarded(text) if column < self.width else text

    def fate(self, row: int, column: int) -> Fate | None:
        """Return what the reader made of a cell. None is for a result, or a row that it did not come to."""
        if column >= self.width:
            return None
        line = self._line_of(row)
        if (line, column) in self._asked_cells:
            return Fate.QUESTION
        if self.state.has_our_heading and line not in self._positions:
            return Fate.USED
        fate = self._account.fate_of(line, column)
        is_under_a_question = (self._heading_line, column) in self._asked_cells and line in self.reading.data_rows
        return Fate.QUESTION if is_under_a_question and fate is Fate.PASSED_THROUGH else fate

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._row_label(section) if role == Role.DisplayRole else None
        fate = self.fate(HEADING, section)
        if role == Role.DisplayRole:
            return marked(self.text(HEADING, section) or f"#{section + 1}", fate)
        return look_of(fate, role) if role == Role.FontRole else None

    def _row_label(self, row: int) -> str:
        line = self._line_of(row)
        if line in self._failing:
            return f"{ERROR_SIGN} {line + 1}"
        if self.batch and line + 1 in self.batch.asked:
            return f"{QUESTION_SIGN} {line + 1}"
        return str(line + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = index.row()
        column = index.column()
        if role == Role.EditRole:
            return self.text(row, column)
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return marked(self.text(row, column), self.fate(row, column))
        if role == Role.TextAlignmentRole:
            return RIGHT if self._meaning(column) or isinstance(self.cell(row, column), float) else None
        if role == Role.ToolTipRole:
            return tip(self._tool_tip(row, column))
        if role == Role.BackgroundRole and self._line_of(row) in self._failing:
            return theme().error
        return look_of(self.fate(row, column), role)

    def _tool_tip(self, row: int, column: int) -> str:
        line = self._line_of(row)
        if (line, column) in self._asked_cells:
            return next(question.message for question in self.reading.questions if (line, column) in question.cells)
        return self.text(row, self.columnCount() - 1 if line in self._failing else column)

    def _meaning(self, column: int) -> str:
        """Return what a column of figures stands for; nothing for any other column."""
        if self.state.has_our_heading:
            return self.text(HEADING, column) if 0 < column < self.width else ""
        meaning = self.reading.columns[column].meaning if column < len(self.reading.columns) else ""
        return "" if meaning.startswith("unit(") else meaning

    def echo_of(self, row: int, column: int, text: str) -> Interpretation | None:
        """Return how an entry would be read, in a column of figures."""
        meaning = self._meaning(column)
        if not meaning or self._line_of(row) <= self._heading_line:
            return None
        return entries.echo_of(text, meaning, meaning in self.reading.repeatable)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.enter([(index.row(), index.column(), value)], decimal_mark())
        return True

    def enter(self, typed_entries: Entries, mark: str) -> None:
        """Take entries that are written with this decimal mark. A sample's name stays text."""
        rows = list(self.table.rows)
        for row, column, text in typed_entries:
            if column >= self.width:
                continue
            line = self._line_of(row)
            rows += [[]] * (line + 1 - len(rows))
            rows[line] = [*rows[line], *[""] * (self.width - len(rows[line]))]
            if self._meaning(column) and line > self._heading_line:
                rows[line][column] = entries.cell_of(text, mark, self.reading.decimal)
            else:
                rows[line][column] = text.strip()
        tables = [replace(table, rows=rows) if table is self.table else table for table in self.state.tables]
        self.corrected.emit(replace(self.state, tables=tables))
