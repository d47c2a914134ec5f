"""The one grid for raw data: readings, pairs, groups, standards. Type in it, or paste a block."""

import re
from collections.abc import Callable, Container, Sequence
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QHeaderView

from kragten.basics.language import _
from kragten.basics.numerals import Entry, decimal_mark, entry, show
from kragten.basics.problems import BudgetError
from kragten.budget import Budget
from kragten.model.arithmetic import Computed
from kragten.sources.fields import Cell
from kragten.sources.measured import in_unit
from kragten.sources.widths import Measure, measure, width_entry, width_text
from kragten.tables.cells import is_number
from kragten.tables.pasted_blocks import Block, pasted_block
from kragten.tables.pasted_units import Target
from kragten.views.readings import Interpretation, entry_reading

from ..document import Document
from .cells import EDITABLE, RIGHT, CellTable, Index, Role
from .forms import Reader, note_reading, read_typed
from .theme import ERROR_SIGN, theme

Rows = Sequence[Sequence[Cell]]

_ALL_COLUMNS = range(10**6)
_MOST_SQUEEZED = 3
"""A grid with more columns than this scrolls sideways, where it has no room for their headings."""
_LONG_GROUPING = re.compile(r"(\d{3}|\d{1,2} \d{3})( \d{3}){2,}([.,]\d+)?")
"""122 121 123,5 is three readings far more often than it is one of 122 million."""


def transposed(rows: Rows) -> list[list[Cell]]:
    """Return the columns of a table as rows, the short ones filled with empty cells."""
    return [list(column) for column in zip_longest(*rows, fillvalue="")]


def _placed(block: Block, top: int, left: int) -> list[tuple[int, int, str]]:
    cells = [(r, c, cell) for r, row in enumerate(block.rows, top) for c, cell in enumerate(row, left)]
    return [(r, c, cell) for r, c, cell in cells if c - left not in block.skipped]


def _append_new_units(block: Block, targets: Sequence[Target]) -> None:
    for row in block.rows:
        for column, text in enumerate(row):
            target = targets[min(column, len(targets) - 1)]
            if not target.is_fraction and is_number(text) and text[-1].isdigit():
                row[column] = f"{text} {block.new_units.get(target.quantity, '')}".strip()


def _shown_text(cell: Cell) -> str:
    """Return arithmetic by what it comes to, and anything else as it was typed."""
    return show(cell) if isinstance(cell, Computed) else width_text(cell)


def _with_tabs(line: str) -> str:
    """Put tabs between numbers that are parted by commas, or that look like one very long number."""
    if re.fullmatch(r"-?\d+\.\d+(,-?\d+\.\d+)+", line):
        return line.replace(",", "\t")
    if _LONG_GROUPING.fullmatch(line):
        return line.replace(" ", "\t")
    return line


class _Model(QAbstractTableModel):
    def __init__(self, grid: "DataGrid") -> None:
        super().__init__(grid)
        self.grid = grid
        self.rows: Rows = ()
        self.shape = 0, 0

    def show(self, rows: Rows) -> None:
        """Grow and shrink without a reset, which would lose the current cell. There is always a spare row."""
        self.rows = rows
        longest = max(map(len, rows), default=0)
        self._set_height(max(len(rows) + 1, 3))
        self._set_width(len(self.grid.headings) or max(longest + 1, 3))

    def _set_height(self, height: int) -> None:
        old, width = self.shape
        if height > old:
            self.beginInsertRows(QModelIndex(), old, height - 1)
            self.shape = (height, width)
            self.endInsertRows()
        elif height < old:
            self.beginRemoveRows(QModelIndex(), height, old - 1)
            self.shape = (height, width)
            self.endRemoveRows()

    def _set_width(self, width: int) -> None:
        height, old = self.shape
        if width > old:
            self.beginInsertColumns(QModelIndex(), old, width - 1)
            self.shape = (height, width)
            self.endInsertColumns()
        elif width < old:
            self.beginRemoveColumns(QModelIndex(), width, old - 1)
            self.shape = (height, width)
            self.endRemoveColumns()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.shape[0]

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.shape[1]

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        across = orientation == Qt.Orientation.Horizontal
        if across and 0 <= section < len(self.grid.headings) and role in (Role.DisplayRole, Role.ToolTipRole):
            return self.grid.headings[section]
        if role != Role.DisplayRole:
            return None
        return self.grid.numbered(section) if across else str(section + 1)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        cell = self._cell(index.row(), index.column())
        unreadable = isinstance(cell, str) and cell != "" and index.column() >= self.grid.text_columns
        if role == Role.DisplayRole:
            return f"{ERROR_SIGN} {cell}" if unreadable else _shown_text(cell)
        if role == Role.EditRole:
            return width_text(cell)
        if role == Role.BackgroundRole:
            return theme().error if unreadable else theme().entry
        if role == Role.ForegroundRole:
            return theme().error_ink if unreadable else theme().entry_ink
        return RIGHT if role == Role.TextAlignmentRole else None

    def _cell(self, row: int, column: int) -> Cell:
        if row < len(self.rows) and column < len(self.rows[row]):
            return self.rows[row][column]
        return ""

    def echo_of(self, row: int, column: int, text: str) -> Interpretation | None:
        return self.grid.reading(column, text)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.grid.take_typed(index.row(), index.column(), value)
        return True


class DataGrid(CellTable):
    """A grid of raw data, which edits the document as each cell is entered.

    With no `headings`, it has as many columns as the data need. A typed figure is converted to `unit`.
    """

    def __init__(
        self,
        document: Document,
        headings: Sequence[str],
        get: Callable[[], Rows],
        change: Callable[[Budget, list[list[Cell]]], Budget],
        readers: Sequence[Reader] = (entry,),
        text_columns: int = 0,
        replicates: bool = False,
        unit: Callable[[], str] = str,
    ) -> None:
        super().__init__()
        self.document = document
        self.headings = headings
        self.get = get
        self.change = change
        self.readers = readers
        self.text_columns = text_columns
        self.replicates = replicates
        self.unit = unit
        self.numbered: Callable[[int], str] = lambda column: str(column + 1)
        self.targets: Callable[[], Sequence[Target]] = lambda: [Target(self.unit())]
        """What each column holds, so that a pasted block can be converted."""
        self.keep_headings: Callable[[Budget, Block], Budget] | None = None
        """Keeps the names and units that a block brings. Without it, units go in with the figures, as if typed."""
        self._first_units: dict[int, str] = {}
        self.cells = _Model(self)
        self.setModel(self.cells)
        header = self.horizontalHeader()
        header.setDefaultSectionSize(62)
        if not any("\n" in heading for heading in headings):  # Qt would measure its lines end to end
            header.setTextElideMode(Qt.TextElideMode.ElideRight)
        if headings:
            header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        if len(headings) > _MOST_SQUEEZED:
            lines = "\n".join(headings).split("\n")
            header.setMinimumSectionSize(max(map(self.fontMetrics().horizontalAdvance, lines)) + 10)
        self.setToolTip(_("Type here, or paste a block from a spreadsheet."))
        self.pasted.connect(self._paste)
        self.cleared.connect(
            lambda: self.put([(cell.row(), cell.column(), "") for cell in self.selectedIndexes()], ".")
        )

    def refresh(self) -> None:
        """Show the data as the document has them now."""
        self.cells.show(self.get())
        self.viewport().update()
        self.horizontalHeader().viewport().update()

    def put(self, entries: list[tuple[int, int, str]], mark: str) -> None:
        """Enter texts, each at its row and column."""
        rows = self._rows_with(entries, mark)
        self.document.edit(_("Data"), lambda budget: self.change(budget, rows))

    def _put_block(self, block: Block, top: int, left: int, drop: Container[int] = ()) -> None:
        rows = self._rows_with(_placed(block, top, left), block.mark, drop)

        def change(budget: Budget) -> Budget:
            changed = self.change(budget, rows)
            return self.keep_headings(changed, block) if self.keep_headings else changed

        self.document.edit(_("Data"), change)

    def _rows_with(self, entries: list[tuple[int, int, str]], mark: str, drop: Container[int] = ()) -> list[list[Cell]]:
        """Return the data with the texts entered. The columns in `drop` are emptied first."""
        rows: list[list[Cell]] = [["" if c in drop else cell for c, cell in enumerate(row)] for row in self.get()]
        if all(cell == "" for row in rows for cell in row):
            self._first_units.clear()
        for row, column, text in entries:
            while len(rows) <= row:
                rows.append([])
            while len(rows[row]) <= column:
                rows[row].append("")
            rows[row][column] = self._read_cell(text, column, mark)
        return rows

    def _read_cell(self, text: str, column: int, mark: str) -> Cell:
        if column < self.text_columns:
            return text.strip()
        reader = self.readers[column % len(self.readers)]
        value = self._in_one_unit(read_typed(text, mark, reader), column)
        return "" if value is None else value

    def _in_one_unit(self, value: Entry, column: int) -> Entry:
        """Convert a figure to the unit of the others.

        The record keeps bare numbers, and cannot know that 500 µg/L was typed after 1 mg/L.
        """
        value = in_unit(value, self.unit()) if self.unit() else value
        if isinstance(value, str) and (measured := measure(value)):
            first = self._first_units.setdefault(column if self.replicates else 0, measured.unit)
            if first != measured.unit and isinstance(number := in_unit(value, first), float):
                return str(Measure(number, first))
        return value

    def swap(self) -> None:
        """Swap the rows and the columns."""
        self.document.edit(_("Data"), lambda budget: self.change(budget, transposed(self.get())))

    def reading(self, column: int, text: str) -> Interpretation | None:
        """Return how `take_typed` would read a text."""
        if column < self.text_columns:
            return None
        if block := self._several(text.strip(), column):
            count = sum(map(len, block.rows))
            return Interpretation(_("{count} numbers, a cell for each").format(count=count))
        cell = read_typed(text, decimal_mark(), self.readers[column % len(self.readers)])
        return entry_reading(in_unit(cell, self.unit()) if self.unit() else cell)

    def take_typed(self, row: int, column: int, text: str) -> None:
        """Enter what was typed in a cell. Several numbers on one line fill a cell each."""
        block = self._several(text.strip(), column)
        if not block:
            self.put([(row, column, text)], decimal_mark())
            if re.fullmatch(r"\d{1,3}( \d{3})+([.,]\d+)?", text.strip()):
                message = _("{text} was taken for one number. Put ; between several.")
                self.document.say(message.format(text=text.strip()))
            else:
                note_reading(self.document, text, width_entry(text, decimal_mark()))
            return
        self._put_block(block, row, column)
        self.next_entry = row, (row + len(block.rows), column)
        message = _("The line was taken for {count} numbers.").format(count=sum(map(len, block.rows)))
        self.document.say(" ".join([message, *block.notes]))

    def _several(self, text: str, column: int) -> Block | None:
        """Return the numbers of a typed line, if it holds more than one and nothing else."""
        text = _with_tabs(text)
        if not re.search(r"[\s;]", text) or re.search("^=|±", text):
            return None
        try:
            block = self._block(text, column)
        except BudgetError:
            return None
        cells = [cell for row in block.rows for cell in row if cell]
        numbers = all(isinstance(entry(cell, block.mark), float) or measure(cell, block.mark) for cell in cells)
        return block if numbers and len(cells) > 1 else None

    def _block(self, text: str, left: int) -> Block:
        if self.text_columns:
            raise BudgetError(_("Type these figures one by one."))
        room = len(self.headings) - left if self.headings else None
        targets = self.targets()[left:] or self.targets()[-1:]
        block = pasted_block(text, decimal_mark(), room, self.replicates and not left, targets)
        for unit in dict.fromkeys(block.new_units.values()):
            block.notes.append(_("The pasted unit, {unit}, was kept.").format(unit=unit))
        if not self.keep_headings:
            _append_new_units(block, targets)
        return block

    def _replaced_columns(self, block: Block, top: int, left: int) -> Container[int]:
        """Return the columns to empty, lest a shorter block pasted at the top leave old data beneath it."""
        if top or len(block.rows) <= 1:
            return ()
        if left or (self.headings and not self.replicates):
            return {left + column for column in range(max(map(len, block.rows))) if column not in block.skipped}
        return _ALL_COLUMNS

    def _paste(self, text: str) -> None:
        top, left = min(((cell.row(), cell.column()) for cell in self.selectedIndexes()), default=(0, 0))
        try:
            block = self._block(text, left)
        except BudgetError as error:
            self.document.say(str(error))
            return
        self._put_block(block, top, left, self._replaced_columns(block, top, left))
        if block.notes:
            self.document.say(" ".join(block.notes))
