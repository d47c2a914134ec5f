"""The Kragten sheet as a Qt table model, and the edits made through it."""

import math
import re
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt

from kragten.basics.distributions import split_distribution
from kragten.basics.float_noise import without_noise
from kragten.basics.language import _
from kragten.basics.numerals import DIGITS, Entry, decimal_mark, entry, exact, local, reads_two_ways, tidied
from kragten.basics.problems import BudgetError, listed
from kragten.budget import Budget, Input, edits
from kragten.cell_entries.choices import Cell, Choices, can_stand_as_typed, u_choices, value_choices
from kragten.cell_entries.replicates import lie_near_value, numbers_in
from kragten.evaluation.batch import line_source
from kragten.laboratory.entries import Entry as LaboratoryEntry
from kragten.sources.widths import width_text, written_in
from kragten.tables.choices import Choices as TableChoices
from kragten.tables.grid import Table, cell_text
from kragten.tables.reading import OpenQuestion
from kragten.tables.text import parse_clipboard
from kragten.views.kragten_sheet import Grid
from kragten.views.readings import Interpretation, note_unknown_unit, value_reading

from ..document import Document
from ..widgets.cells import EDITABLE, READ_ONLY, ChosenText, Index, Role
from ..widgets.choice_list import Listing
from ..widgets.elements import tip
from ..widgets.forms import note_reading
from .cell_choices import make_listing, take_choice, u_hint

VALUE = 0
U = 1
"""The two rows that are typed in."""

Entries = list[tuple[int, int, str]]
"""(row, column, text)"""

_MOST_ANSWERS = 4
# Headings are asked for very often, and plain numbers compare faster than Qt's enumeration.
_DISPLAY_ROLE = Role.DisplayRole.value
_TOOLTIP_ROLE = Role.ToolTipRole.value


class SheetModel(QAbstractTableModel):
    """The cells of the Kragten sheet. Only the rows of values and uncertainties are typed in."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.grid = Grid(document.examination, document.result)
        self.hidden: set[str] = set()
        """The inputs whose columns are out of sight. Nothing is typed, pasted or cleared in those."""
        self.laboratory: Callable[[], Iterable[LaboratoryEntry]] = tuple
        """Gives the laboratory's own inputs, which may be named in a cell."""

    def shown_columns(self) -> list[int]:
        """Return the columns of the inputs that are not hidden."""
        return [column for column, item in enumerate(self.grid.items, 1) if item.name not in self.hidden]

    def refresh(self) -> bool:
        """Take up the document's figures, and return whether the sheet changed its shape."""
        old = self.grid
        new = Grid(self.document.examination, self.document.result)
        if _shape(new) != _shape(old):
            self.beginResetModel()
            self.grid = new
            self.endResetModel()
            return True
        self.grid = new
        if new.rows != old.rows:
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, len(new.rows) - 1)
        if any(new.heading(column) != old.heading(column) for column in range(new.columns)):
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, new.columns - 1)
        return False

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.grid.rows)

    def columnCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return self.grid.columns

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if index.row() <= U and index.column() > 0 else READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role == _DISPLAY_ROLE:
            across = orientation == Qt.Orientation.Horizontal
            if 0 <= section < (self.grid.columns if across else len(self.grid.rows)):
                return (self.grid.heading(section) or _("Result")) if across else self.grid.rows[section].label
        elif role == _TOOLTIP_ROLE and orientation == Qt.Orientation.Horizontal and section > 0:
            return tip(f"{self.grid.heading(section)}\n{self.grid.items[section - 1].description}".strip())
        return None

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = index.row()
        column = index.column()
        if role in (Role.DisplayRole, Role.AccessibleTextRole):
            return self.grid.text(row, column)
        if role == Role.EditRole and row <= U and column:
            item = self.grid.items[column - 1]
            return width_text(item.value if row == VALUE else item.u)
        if role == Role.ToolTipRole:
            return tip(self.grid.explanation(row, column))
        return None

    def copy_text(self, row: int, column: int) -> str:
        """Return a cell's number as the user's spreadsheet reads it, without float noise."""
        number = self.grid.number(row, column)
        if number is None or not math.isfinite(number) or (row == U and not self.grid.text(row, column)):
            return ""
        if self.grid.rows[row].kind == "share":
            return local(exact(without_noise(100 * number, 9))) + "%"
        digits = 15 if self.grid.rows[row].kind in ("value", "input", "step", "result", "below") else 9
        return local(exact(without_noise(number, digits)))

    def hint_of(self, row: int, column: int) -> str:
        """Return what an empty u(x) cell takes, and nothing for any other cell."""
        if row != U or not 0 < column <= len(self.grid.items):
            return ""
        item = self.grid.items[column - 1]
        return u_hint() if item.u is None and not item.sources else ""

    def _cell(self, column: int) -> Cell:
        return Cell(self.document.budget, column - 1, decimal_mark(), self.laboratory())

    def _choices(self, row: int, column: int, text: str) -> Choices | None:
        if not text.strip():
            return None
        if row == U:
            return u_choices(self._cell(column), text)
        return value_choices(self._cell(column), text)

    def echo_of(self, row: int, column: int, text: str) -> Interpretation | Listing | None:
        """Return how an entry would be read in a cell of the Value or u(x) row."""
        if choices := self._choices(row, column, text):
            return make_listing(self._cell(column), choices)
        after = _entered(self.document.budget, [(row, column, text)], decimal_mark())
        number = written_in(split_distribution(text)[0], decimal_mark())
        reading = value_reading(after, column - 1, with_uncertainty=bool(number and number.uncertainty is not None))
        if reading and (note := note_unknown_unit(self.grid.items[column - 1], after.inputs[column - 1])):
            return replace(reading, text=f"{reading.text}. {note}")
        return reading

    def _take(self, row: int, column: int, text: str) -> None:
        """Take one entry in the way that was chosen. A u that cannot be read stays in its cell, marked, if it can."""
        title = _("Value") if row == VALUE else "u(x)"
        chosen = text.chosen if isinstance(text, ChosenText) else None
        choices = self._choices(row, column, text)
        if choices and take_choice(self.document, title, choices, chosen):
            return
        if choices and (row == VALUE or not can_stand_as_typed(self._cell(column), text)):
            message = _("“{text}” was not entered. {cause}")
            self.document.say(message.format(text=text.strip()[:60], cause=choices.problem))
            return
        self.enter(title, [(row, column, str(text))], decimal_mark())

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        row = index.row()
        column = index.column()
        before = self.grid.items[column - 1]
        self._take(row, column, value)
        after = self.document.budget.inputs[column - 1]
        if _is_typed_over_line(before, after):
            self._tell_of_typing_over([after])
        elif before.unit not in ("", after.unit):
            message = _("The unit of {name} is now {new}, not {old}. Nothing is converted: check its u and the model.")
            self.document.say(message.format(name=after.name, new=after.unit, old=before.unit))
        elif row == VALUE and (note := note_unknown_unit(before, after)):
            self.document.say(note)
        elif after != before:
            _note_two_ways(self.document, value, after.value if row == VALUE else after.u)
        return True

    def enter(self, title: str, entries: Entries, mark: str) -> None:
        """Enter texts as one undo step. A u(x) that comes from sources is replaced only if the user then says so."""
        guarded = [
            (row, column, text) for row, column, text in entries if row == U and self.grid.items[column - 1].sources
        ]
        free = [typed for typed in entries if typed not in guarded]
        before = self.document.budget.inputs
        self.document.edit(title, partial(_entered, entries=free, mark=mark))
        pairs = zip(before, self.document.budget.inputs, strict=True)
        if typed_over := [new for old, new in pairs if _is_typed_over_line(old, new)]:
            self._tell_of_typing_over(typed_over)
        if guarded:
            self._offer_to_replace(title, guarded, mark)

    def _tell_of_typing_over(self, items: list[Input]) -> None:
        """Say that values which came from a line are now typed, and offer to take that back."""
        message = _("{entries} was typed in place of the value read off the line. Its u still comes from the line.")
        entries = listed(f"{item.name} = {width_text(item.value)} {item.unit}".strip() for item in items)
        self.document.say(message.format(entries=entries), (_("&Undo"), self.document.history.undo))

    def _offer_to_replace(self, title: str, entries: Entries, mark: str) -> None:
        """Ask what to do with a u(x) that was typed over sources."""
        edit = partial(self.document.edit, title)
        offers = [(_("&Replace the sources"), partial(edit, lambda budget: _entered(budget, entries, mark)))]
        names = ", ".join(self.grid.items[column - 1].name for _row, column, _text in entries)
        self.document.say(_("u({names}) comes from sources, which are kept.").format(names=names), *offers)

    def clear(self, cells: Iterable[QModelIndex]) -> None:
        """Empty those of the cells that are typed in and not hidden."""
        shown = self.shown_columns()
        entries = [(cell.row(), cell.column(), "") for cell in cells if cell.row() <= U and cell.column() in shown]
        self.enter(_("Clear"), entries, decimal_mark())

    def paste(self, text: str, row: int, column: int) -> None:
        """Paste at a cell: one figure, a table with headings, or a block of values and uncertainties."""
        if row <= U and column > 0 and _is_one_statement(text):
            self.setData(self.index(row, column), text.strip())
            return
        if row == U and column > 0 and self.paste_as_typed(text, column, self._room_from(column)):
            return
        try:
            table = parse_clipboard(text)
            if self._paste_named(table):
                return
        except BudgetError as error:
            self.document.say(str(error))
            return
        self._paste_block(table, row, column)

    def _room_from(self, column: int) -> int:
        return sum(other >= column for other in self.shown_columns())

    def paste_as_typed(self, text: str, column: int, room: int) -> bool:
        """Take a paste as one entry in a u(x) cell, if it is one line of words or it is readings.

        A row or a column of figures may instead be a u for each of `room` cells. It is readings only if it
        is too long for that, or lies about the input's value. Return whether it was taken.
        """
        lines = text.strip().splitlines()
        if len(lines) > 1 and "\t" in text.strip():
            return False
        item = self.grid.items[column - 1]
        try:
            figures = numbers_in(text.strip(), item.unit, decimal_mark())
        except BudgetError:
            figures = []
        is_one_cell = len(lines) == 1 and "\t" not in text
        if figures:
            is_entry = len(figures) > room or lie_near_value(figures, item) or (is_one_cell and ";" not in text)
        else:
            is_entry = is_one_cell and not reads_two_ways(text)
        if is_entry:
            self.setData(self.index(U, column), text.strip())
        return is_entry

    def _paste_block(self, table: Table, top: int, left: int) -> None:
        """Enter a block of figures in the shown columns. Enter nothing if one of them would fall outside."""
        columns = [column for column in self.shown_columns() if column >= left]
        entries: Entries = []
        for row, cells in enumerate(_rows_across(table, top), top):
            for position, text in enumerate(cells):
                if row <= U and position < len(columns):
                    entries.append((row, columns[position], text))
                elif text:
                    message = _(
                        "The block does not fit here. Paste into the Value and u(x) rows, with a column for each input."
                    )
                    self.document.say(message)
                    return
        self.enter(_("Paste"), entries, table.mark(decimal_mark()) or ".")

    def _paste_named(self, table: Table) -> bool:
        """Paste a table with headings by name, whatever the current cell. Return whether it was such a table."""
        if len(table.rows) < 2:
            return False
        from kragten.importing.proof import READ_AS
        from kragten.importing.table.budget import import_source_rows

        budget = self.document.budget
        if not (budget.model.strip() or budget.inputs) and (opened := import_source_rows([table], mark=decimal_mark())):
            pasted = opened.budget
            made = replace(
                budget, model=pasted.model, inputs=pasted.inputs, results=pasted.results, coverage=pasted.coverage
            )
            self.document.edit(_("Paste"), lambda _budget: made)
            done = _("The model was made from the table's sources.")
            self.document.say(
                " ".join([done, *(warning.message for warning in opened.warnings if warning.code != READ_AS)])
            )
            return True
        return self._paste_inputs(table, TableChoices())

    def _paste_inputs(self, table: Table, choices: TableChoices) -> bool:
        """Fill the inputs by name. While the table leaves a question open, ask it and change nothing."""
        from kragten.importing.inputs.merging import with_inputs
        from kragten.importing.inputs.table import read_inputs

        budget = self.document.budget
        try:
            inputs = read_inputs([table], [item.name for item in budget.inputs], decimal_mark(), choices)
            if not inputs:
                return False
            if inputs.reading.questions:
                raise OpenQuestion(inputs.reading.questions[0])
            filled, warnings = with_inputs(budget, inputs)
        except OpenQuestion as stop:
            offers = [
                (answer.label, partial(self._paste_inputs, table, choices.with_answer(answer.choices)))
                for answer in stop.question.answers[:_MOST_ANSWERS]
            ]
            self.document.say(f"{stop.question.message} {_('Nothing is pasted yet.')}", *offers)
        except BudgetError as error:
            self.document.say(str(error))
        else:
            self.document.edit(_("Paste"), lambda _budget: filled)
            done = _("Pasted by name: {names}.").format(names=listed(item.name for item in inputs))
            self.document.say(" ".join([done, *(warning.message for warning in warnings)]))
        return True


def _is_typed_over_line(before: Input, after: Input) -> bool:
    """Tell whether an input that took its value from a calibration line now has a typed one."""
    return before.value is None and after.value is not None and line_source(after) is not None


def _note_two_ways(document: Document, text: str, read: Entry) -> None:
    """Say how a number such as 1,250 was taken, also where it went into a source."""
    if read is None and reads_two_ways(text):
        read = entry(re.findall(DIGITS, tidied(text))[0].rstrip(".,"), decimal_mark())
    if read is not None:
        note_reading(document, text, read)


def _shape(grid: Grid) -> tuple[int, list[str]]:
    return grid.columns, [row.kind for row in grid.rows]


def _rows_across(table: Table, top: int) -> list[list[str]]:
    """Return the texts of a pasted block. A list with a row for each input is turned to lie across the sheet."""
    rows = [[cell_text(cell) for cell in cells] for cells in table.rows]
    rows_left = U + 1 - top
    if len(rows) > 2 and rows_left > 0 and max(map(len, rows)) <= rows_left:
        return [list(column) for column in zip_longest(*rows, fillvalue="")]
    return rows


def _is_one_statement(text: str) -> bool:
    """Return whether a text is one figure with its k or level, whose commas part no cells."""
    if "\t" in text or len(text.strip().splitlines()) != 1:
        return False
    number = written_in(text, decimal_mark())
    return bool(number and (number.k or number.level))


def _entered(budget: Budget, entries: Entries, mark: str) -> Budget:
    """Return the budget with each text typed into its cell."""
    for row, column, text in entries:
        if row == VALUE:
            budget = edits.with_typed_value(budget, column - 1, text, mark)
        else:
            budget = edits.with_typed_u(budget, column - 1, text, mark)
    return budget
