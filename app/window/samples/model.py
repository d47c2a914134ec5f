"""The table of samples, which can be typed in, with their results beside them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal
from PySide6.QtGui import QFont

from kragten.basics.float_noise import without_noise
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, exact, local, show, typed
from kragten.budget import Budget, Input
from kragten.evaluation.batch import line_source
from kragten.samples.results import Batch, guarded
from kragten.tables.cells import is_number
from kragten.tables.grid import Cell, Table, cell_at, is_blank
from kragten.tables.reading import Fate, Reading, RowRole
from kragten.views.readings import Interpretation

from ...report.paper import REJECTED_SIGN
from ..sample_rows.state import SamplesState
from ..widgets.cells import EDITABLE, READ_ONLY, RIGHT, Index, Role
from ..widgets.elements import tip
from ..widgets.table_account import QUESTION_SIGN, look_of, marked
from ..widgets.theme import ERROR_SIGN, theme
from . import entries

Entries = Iterable[tuple[int, int, str]]
"""(row, column, text)"""
HEADING = -1
"""The row that stands for the heading."""


def copied(cell: Cell) -> str:
    """Return a cell as it goes to the clipboard."""
    return local(exact(without_noise(cell, 12))) if isinstance(cell, float) else " ".join(cell.split())


def _budgets_entry(item: Input, value: object) -> str:
    """Return what the budget has for an input: its value, or its responses if it is read off a line."""
    position = line_source(item)
    if position is None and item.value is None and isinstance(value, float):
        return show(value)  # a source gives it
    if position is None:
        return typed(item.value)
    responses = item.sources[position].fields.get("responses")
    if not isinstance(responses, list | tuple):
        return ""
    return "; ".join(typed(response) for response in responses if isinstance(response, float))


class SamplesModel(QAbstractTableModel):
    """A row for each row of the table, and a spare one for the next sample.

    A "row" is counted as it is shown, and a "line" as it stands in the table; both from 0.
    """

    corrected = Signal(object)
    """With the new `SamplesState`."""

    def __init__(self) -> None:
        super().__init__()
        self.input_values: Mapping[str, object] = {}
        """The values of the budget's inputs, also those that come from a source."""
        self.show_batch(SamplesState([Table([[]])]), Reading(), None, Budget())

    def show_batch(self, state: SamplesState, reading: Reading, batch: Batch | None, budget: Budget) -> None:
        """Show a table as it was read, and its results if it has any."""
        self.layoutAboutToBeChanged.emit()
        self.state = state
        self.reading = reading
        self.batch = batch
        self._inputs = {item.name: item for item in budget.inputs}
        self._units = {part.name: part.unit for part in budget.results} | {x.name: x.unit for x in budget.inputs}
        self.symbols = set(self._units)
        self.table = next((table for table in state.tables if table.name == reading.sheet), Table([]))
        self._heading_line = 0 if state.has_our_heading else reading.heading_row - 1
        # A question can have a cell in every row, so its cells are looked up in a set.
        self._asked_cells = {cell for question in reading.questions for cell in question.cells}
        self._account = replace(reading, questions=[])
        self._lines = self._lines_to_show()
        self.width = max(map(len, self.table.rows), default=0)
        self._place_results(batch)
        self._hints = self._hints_of_empty_columns()
        self.unfinished_line = self._find_unfinished_line()
        self._failing.discard(self.unfinished_line)
        self.layoutChanged.emit()

    def _place_results(self, batch: Batch | None) -> None:
        """Note which columns the results have, and which lines have results, fail or do not conform."""
        self._results = range(batch.given, len(batch.heading)) if batch else range(0)
        self._positions = {number - 1: position for position, number in enumerate(batch.numbers if batch else ())}
        self._failing = {number - 1 for number in batch.faulty} if batch else set()
        self._rejected = {number - 1 for number in batch.rejected} if batch else set()

    def _input_of(self, column: int) -> Input | None:
        """Return the input that a column of our own heading is for."""
        if self.state.has_our_heading and 0 < column < self.width:
            return self._inputs.get(self.text(HEADING, column))
        return None

    def _hints_of_empty_columns(self) -> dict[int, str]:
        """A column that nobody has typed in shows, faintly, the budget's entry that serves every row."""
        hints = {}
        for column in range(self.width):
            item = self._input_of(column)
            if item and all(cell_at(row, column) == "" for row in self.table.rows[1:]):
                hints[column] = _budgets_entry(item, self.input_values.get(item.name))
        return hints

    def _find_unfinished_line(self) -> int:
        """Return the last line if it is still being typed, and so is no mistake yet; otherwise −1."""
        if not self.state.has_our_heading or len(self._lines) < 2 or self._lines[-2] not in self._failing:
            return -1
        line = self._lines[-2]
        used = [column for column in range(1, self.width) if column not in self._hints]
        return line if any(cell_at(self.table.rows[line], column) == "" for column in used) else -1

    @property
    def has_failures(self) -> bool:
        """Whether a finished row lacks a result because something is wrong with it."""
        return bool(self._failing)

    def is_figure(self, row: int, column: int) -> bool:
        """Tell whether a cell holds a number, or is meant for one."""
        return bool(self._meaning(column)) or isinstance(self.cell(row, column), float)

    def is_summary(self, column: int) -> bool:
        """Tell whether a column of results holds statements, verdicts or messages."""
        return bool(self.batch and self._results[column - self.width] in self.batch.summary_columns)

    def takes_long_entries(self, column: int) -> bool:
        """Tell whether a column of our own heading is for names, or for several responses."""
        item = self._input_of(column)
        if item:
            return line_source(item) is not None
        return self.state.has_our_heading and column == 0

    def message(self, row: int) -> str:
        """Return a row's message in full, after the row's number; nothing if it has none."""
        if not self.batch or row < 0:
            return ""
        message = self.text(row, self.columnCount() - 1)
        return message and _("Row {number}: {message}").format(number=self._line_of(row) + 1, message=message)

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

    def heading_number(self) -> str:
        """Return the number of the heading's row, if that row is not shown among the others."""
        return "1" if self._heading_line == 0 else ""

    def names_column(self) -> int | None:
        """Return the first column, if it holds words and so names the samples."""
        if self._meaning(0):
            return None
        cells = (cell_at(row, 0) for row in self.table.rows[self._heading_line + 1 :])
        return 0 if any(isinstance(cell, str) and cell and not is_number(cell) for cell in cells) else None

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
        item = self._input_of(section)
        if item and role == Role.ToolTipRole:
            return tip(item.description)
        if item and role == Role.DisplayRole:
            under = item.unit if line_source(item) is None else _("responses")
            return f"{marked(item.name, self.fate(HEADING, section))}\n{under}"
        fate = self.fate(HEADING, section)
        if role == Role.DisplayRole:
            return marked(self.text(HEADING, section) or f"#{section + 1}", fate)
        return look_of(fate, role) if role == Role.FontRole else None

    def _row_label(self, row: int) -> str:
        line = self._line_of(row)
        if line in self._failing:
            return f"{ERROR_SIGN} {line + 1}"
        if line in self._rejected:
            return f"{REJECTED_SIGN} {line + 1}"
        if self.batch and line + 1 in self.batch.asked:
            return f"{QUESTION_SIGN} {line + 1}"
        return str(line + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = index.row()
        column = index.column()
        if role == Role.EditRole:
            return self.text(row, column)
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return self._shown_text(row, column)
        if role == Role.TextAlignmentRole:
            return RIGHT if self.is_figure(row, column) else None
        if role == Role.ToolTipRole:
            return tip(self._tool_tip(row, column))
        return self._look(row, column, role)

    def _shown_text(self, row: int, column: int) -> str:
        if column in self._hints:
            return self._hints[column]
        text = self.text(row, column)
        if column == self.columnCount() - 1 and self._line_of(row) in self._failing:
            return f"{ERROR_SIGN} {text}"
        if self.batch and column == self.columnCount() - 1:
            return self._without_questions(text)
        return marked(text, self.fate(row, column))

    def _without_questions(self, message: str) -> str:
        """Return a row's message with a pointer in place of its questions, which stand whole above the table."""
        rest = message
        for question in self.reading.questions:
            rest = rest.replace(question.message, "")
        if rest == message:
            return message
        return f"{_('See the question above.')} {rest.strip()}".strip()

    def _look(self, row: int, column: int, role: int) -> Any:
        """A row that failed or does not conform is bold as well as tinted."""
        line = self._line_of(row)
        if column in self._hints:
            return look_of(Fate.USED if role == Role.BackgroundRole else Fate.PASSED_THROUGH, role)
        if line in self._failing or line in self._rejected:
            if role == Role.BackgroundRole:
                return theme().error if line in self._failing else theme().rejected
            if role == Role.FontRole:
                font = QFont()
                font.setBold(True)
                return font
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
        item = self._inputs.get(meaning)
        if item and line_source(item) is not None:
            return entries.echo_of(text, meaning, True, "")
        name = meaning if item else meaning.partition("(")[2].removesuffix(")")
        return entries.echo_of(text, meaning, False, self._units.get(name, ""))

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
        self.corrected.emit(replace(self.state, tables=tables, is_corrected=True))
