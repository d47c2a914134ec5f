"""The table of a batch: the samples, which can be typed in, and their results beside them."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt, Signal

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, entry, exact, local, show, typed
from kragten.budget import Budget
from kragten.samples.results import Batch, guarded
from kragten.tables.choices import Choices
from kragten.tables.grid import Cell, Table
from kragten.tables.reading import Reading

from ..window.widgets.cells import EDITABLE, READ_ONLY, RIGHT, Index, Role
from ..window.widgets.elements import tip
from ..window.widgets.theme import ERROR_SIGN, theme

Entries = Iterable[tuple[int, int, str]]
"""(row, column, text)"""


@dataclass(frozen=True)
class Given:
    """The samples as they came, with any corrections, and how they are to be read."""

    tables: list[Table]
    source: Path | None = None
    choices: Choices = field(default_factory=Choices)
    offered: bool = False
    """The heading is ours, with a column for each input; one that stays empty is not used."""

    @classmethod
    def blank(cls, budget: Budget) -> "Given":
        return cls([Table([[_("Sample"), *(item.name for item in budget.inputs)]])], offered=True)

    @property
    def is_blank(self) -> bool:
        return self.offered and all(cell == "" for row in self.tables[0].rows[1:] for cell in row)

    def reading_choices(self) -> Choices:
        if not self.offered:
            return self.choices
        heading, *rows = self.tables[0].rows
        empty = (c for c in range(len(heading)) if all(row[c : c + 1] in ([], [""]) for row in rows))
        return replace(self.choices, columns={**self.choices.columns, **{f"#{c + 1}": "" for c in empty}})


def copied(cell: Cell) -> str:
    return local(exact(float(f"{cell:.12g}"))) if isinstance(cell, float) else " ".join(cell.split())


class BatchModel(QAbstractTableModel):
    """A row for each row under the heading, and a spare one for the next sample."""

    corrected = Signal(object)
    """With the new `Given`."""

    def __init__(self) -> None:
        super().__init__()
        self.show_batch(Given([Table([[]])]), Reading(), None)

    def show_batch(self, given: Given, reading: Reading, batch: Batch | None) -> None:
        self.layoutAboutToBeChanged.emit()
        self.given, self.reading, self.batch = given, reading, batch
        self.table = next((own for own in given.tables if own.name == reading.sheet), None)
        rows = self.table.rows if self.table else []
        self.top = min(reading.heading_row or 1, len(rows))
        last = next((n for n in range(len(rows), self.top, -1) if any(x != "" for x in rows[n - 1])), self.top)
        self.rows = last - self.top + 1 if rows else 0
        self.width = max(map(len, rows[self.top - 1 : last]), default=0)
        self.results = range(batch.given, len(batch.heading)) if batch else range(0)
        self.worked = {number - self.top - 1: row for row, number in enumerate(batch.numbers)} if batch else {}
        self.failing = {number - self.top - 1 for number in batch.faulty} if batch else set()
        self.layoutChanged.emit()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.rows

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.width + len(self.results)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.column() < self.width else READ_ONLY

    def cell(self, row: int, column: int) -> Cell:
        """Row -1 is the heading."""
        if column < self.width:
            own = self.table.rows[self.top + row] if self.table and self.top + row < len(self.table.rows) else []
            return own[column] if column < len(own) else ""
        if not self.batch or column >= self.columnCount() or not (row < 0 or row in self.worked):
            return ""
        at = self.results[column - self.width]
        return self.batch.heading[at] if row < 0 else self.batch.shown(at, self.batch.columns[at][self.worked[row]])

    def text(self, row: int, column: int) -> str:
        cell = self.cell(row, column)
        if isinstance(cell, float) and column >= self.width:
            return show(cell, 7 if column == self.width else 4)
        return typed(cell)

    def copy_text(self, row: int, column: int) -> str:
        text = copied(self.cell(row, column))
        return guarded(text) if column < self.width else text

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role != Role.DisplayRole:
            return None
        if orientation == Qt.Orientation.Horizontal:
            return self.text(-1, section)
        return f"{ERROR_SIGN if section in self.failing else ''} {self.top + section + 1}".strip()

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = index.row(), index.column()
        if role in (Role.DisplayRole, Role.EditRole, Role.AccessibleTextRole):
            return self.text(row, column)
        if role == Role.TextAlignmentRole:
            return RIGHT if self._is_figure(column) or isinstance(self.cell(row, column), float) else None
        if role == Role.BackgroundRole:
            return theme().error if row in self.failing else theme().entry if column < self.width else None
        if role == Role.ToolTipRole:
            return tip(self.text(row, self.columnCount() - 1 if row in self.failing else column))
        return None

    def _is_figure(self, column: int) -> bool:
        if self.given.offered:
            return 0 < column < self.width
        return column < len(self.reading.columns) and bool(self.reading.columns[column].meaning)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.enter([(index.row(), index.column(), value)], decimal_mark())
        return True

    def enter(self, entries: Entries, mark: str) -> None:
        """A number is settled by `mark` here, since the file may have the other one. A sample's name stays text."""
        if not self.table:
            return
        rows = list(self.table.rows)
        for row, column, text in entries:
            if column < self.width:
                rows += [[]] * (self.top + row + 1 - len(rows))
                cells = rows[self.top + row] = [*rows[self.top + row], *[""] * (self.width - len(rows[self.top + row]))]
                number = entry(text, mark) if self._is_figure(column) else None
                cells[column] = number if isinstance(number, float) else text.strip()
        tables = [replace(own, rows=rows) if own is self.table else own for own in self.given.tables]
        self.corrected.emit(replace(self.given, tables=tables))
