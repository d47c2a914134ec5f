"""Turn the used columns of a table of samples into arrays, each in its input's unit.

A cell that cannot be read fails its own row only.
"""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass
from typing import NoReturn

import numpy as np

from ..basics.arrays import Array
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import not_a_number
from ..basics.problems import BudgetError, located
from ..budget import Budget
from ..sources.fields import NOT_NEGATIVE, checked
from ..sources.widths import shift_point
from ..tables.body import Body
from ..tables.cells import Content, content_of, converted_note, value_rescaling, why_no_number
from ..tables.choices import Choices
from ..tables.grid import Cell, Percentage, cell_text
from ..tables.reading import Answer, Question, Reading
from ..tables.replicates import spaces_part_numbers, split_numbers
from .columns import LIMIT_ROLES, Column, input_of, is_concentration

_PLAIN_NUMBERS = {".": re.compile(r"[-+0-9.eE\n]*"), ",": re.compile(r"[-+0-9,eE\n]*")}
_ROWS_SAMPLED = 500
_LARGEST_FRACTION = 2
"""An input with no unit that is larger than this in the budget may itself be a number of per cent."""
_SIGNS_OF_LIMITS = {"upper": "≤<= ", "lower": "≥>= "}


@dataclass
class ColumnNumbers:
    """The numbers of one column."""

    written: Array
    """As they stand in the table; NaN where there is none."""
    absolute: Array
    """In the input's unit."""
    relative: Array | None = None
    """For a u that some rows give as a percentage: that fraction of the value."""


class NumberReader:
    """Reads the used columns of one table. A plain number's cell is replaced by its float, unconverted."""

    def __init__(self, body: Body, budget: Budget, mark: str | None, reading: Reading) -> None:
        self.body = body
        self.budget = budget
        self.fallback_mark = mark
        self.reading = reading

    def _plain_numbers(self, cells: list[Cell]) -> Array | None:
        """Return a column at once if it holds nothing but plain numbers, as nearly all do."""
        mark = self.body.table.mark()
        with suppress(TypeError, ValueError):
            if all(isinstance(cell, float) for cell in cells):
                return np.array(cells, float)
            text = "\n".join(cells)  # type: ignore[arg-type]
            if (mark or text.replace("\n", "").isdigit()) and _PLAIN_NUMBERS[mark or "."].fullmatch(text):
                numbers = np.array(text.replace(",", ".").split("\n"), float)
                if len(numbers) == len(cells) and np.isfinite(numbers).all():
                    return numbers
        return None

    def _rescaling_without_unit(self, unit: str, column: Column, is_in_cell: bool) -> float:
        """Return the scale for a quantity to which the budget gives no unit."""
        if unit == "%" and column.role not in LIMIT_ROLES:
            item = input_of(column, self.budget)
            if isinstance(item.value, float | int) and abs(item.value) > _LARGEST_FRACTION:
                message = _("This is a percentage, and {name} has no unit. If it is in %, say so in the budget.")
                raise BudgetError(message.format(name=item.name))
            return 0.01
        if is_in_cell and unit != column.unit:
            raise BudgetError(_("It is in {given}, and the input has no unit to convert it to.").format(given=unit))
        message = _("“{heading}” is in {given}. The budget gives {name} no unit, so nothing was converted.")
        self.reading.remark(message.format(heading=column.heading, given=unit, name=column.quantity))
        return 1.0

    def _rescaling(self, unit: str, column: Column, is_in_cell: bool = False) -> tuple[float, float]:
        """Return the scale and offset from a stated unit to the input's. A u is a difference, and takes no offset."""
        if not unit:
            return 1.0, 0.0
        if column.role == "responses":
            if not column.is_chosen and is_concentration(unit, input_of(column, self.budget)):
                message = _("“{heading}” looks like {name} itself. It is read off a line, so give the responses.")
                raise BudgetError(message.format(heading=column.heading, name=column.quantity))
            return 1.0, 0.0
        if column.wanted_unit:
            scale, offset = value_rescaling(unit, column.wanted_unit)
        else:
            scale, offset = self._rescaling_without_unit(unit, column, is_in_cell), 0.0
        if column.role == "u":
            offset = 0.0
        if (scale, offset) != (1, 0):
            self.reading.remark(converted_note(column.heading, unit, column.wanted_unit))
        return scale, offset

    def _is_relative(self, unit: str, column: Column) -> bool:
        """For an input in %, a u under a heading in % is in points. Anywhere else, % is of the value."""
        in_points = "%" in column.wanted_unit and column.unit == "%" and not column.is_relative
        return column.role == "u" and unit == "%" and not in_points

    def _quantity(self, cell: Cell, column: Column) -> tuple[float, str]:
        if cell == "":
            raise BudgetError(_("A number is needed."))
        if content_of(cell) is Content.ERROR and not why_no_number(cell_text(cell)):
            raise BudgetError(_("“{text}” is an error value, not a number.").format(text=cell))
        if isinstance(cell, str) and not isinstance(cell, Percentage):
            cell = cell.lstrip(_SIGNS_OF_LIMITS.get(column.role, "±")) or cell
        number, unit = self.body.table.quantity(cell, self.fallback_mark)
        if column.role == "responses" and unit and unit != column.unit:
            raise not_a_number(cell_text(cell))
        if column.role == "u":
            number = checked("", number, NOT_NEGATIVE)
        if isinstance(cell, Percentage) and column.role == "u" and "%" in column.wanted_unit and not column.unit:
            message = _("{text} could be points, or a share of the value. For points, head it “u({name}) (%)”.")
            raise BudgetError(message.format(text=cell, name=column.quantity))
        return number, unit

    def _fail(self, position: int, cell: Cell, column: Column, error: BudgetError) -> None:
        reason = why_no_number(cell_text(cell))
        if reason:
            self.body.set_unmeasured(position, located(column.heading, reason))
        else:
            self.body.problems.setdefault(position, located(column.heading, error))

    def _read_cell(self, position: int, column: Column, row_unit: str, numbers: ColumnNumbers) -> None:
        cells = self.body.columns[column.index]
        number, unit_in_cell = self._quantity(cells[position], column)
        numbers.written[position] = number
        if self._is_relative(unit_in_cell or column.unit, column):
            if numbers.relative is None:
                numbers.relative = np.zeros(len(cells))
            numbers.relative[position] = shift_point(number, -2)
            numbers.absolute[position] = 0.0
            is_unchanged = False
        else:
            scale, offset = self._rescaling(unit_in_cell or row_unit or column.unit, column, bool(unit_in_cell))
            is_unchanged = (scale, offset) == (1, 0)
            numbers.absolute[position] = number if is_unchanged else without_noise(number * scale + offset)
        if is_unchanged or not unit_in_cell:
            cells[position] = number

    def _refuse_unit(self, column: Column, error: BudgetError) -> NoReturn:
        """Stop at a unit that does not fit the input. It may be another word, or belong to a row of data."""
        message = located(column.heading, error)
        if self.reading.unit_cells:
            message = " ".join([message, *self.reading.remarks])
        label = _("“{text}” is not the unit of these numbers").format(text=column.unit)
        answer = Answer(label, Choices(units={self.body.key(column.index): ""}))
        cells = ((self.body.heading_index, column.index),)
        self.reading.refuse(Question(f"unit-{column.index + 1}", message, cells, None, (answer,)))

    def read(self, column: Column, row_units: Sequence[str] = ()) -> ColumnNumbers:
        """Return a column's numbers. `row_units` are those of a column of units, by position."""
        cells = self.body.columns[column.index]
        is_relative = self._is_relative(column.unit, column)
        try:
            scale, offset = (1.0, 0.0) if is_relative else self._rescaling(column.unit, column)
        except BudgetError as error:
            self._refuse_unit(column, error)
        plain = self._plain_numbers(cells)
        if plain is not None and not is_relative and not (column.role == "u" and (plain < 0).any()):
            cells[:] = plain.tolist()
            absolute = self._in_row_units(plain, column, row_units) if row_units else plain * scale + offset
            return ColumnNumbers(plain, absolute)
        numbers = ColumnNumbers(np.full(len(cells), np.nan), np.full(len(cells), np.nan))
        for position, cell in enumerate(cells):
            if column.role in LIMIT_ROLES and content_of(cell) in (Content.BLANK, Content.NO_VALUE):
                continue
            try:
                self._read_cell(position, column, row_units[position] if row_units else "", numbers)
            except BudgetError as error:
                self._fail(position, cell, column, error)
        return numbers

    def _in_row_units(self, numbers: Array, column: Column, row_units: Sequence[str]) -> Array:
        units = np.array(row_units, dtype=object)
        absolute = np.full(len(numbers), np.nan)
        for unit in dict.fromkeys(row_units):
            positions = np.flatnonzero(units == unit)
            try:
                scale, offset = self._rescaling(unit or column.unit, column)
            except BudgetError as error:
                for position in positions.tolist():
                    self._fail(position, numbers[position], column, error)
                continue
            absolute[positions] = numbers[positions] * scale + offset
        return absolute

    def read_responses(self, columns: Sequence[Column], row_units: Sequence[str]) -> tuple[Array, dict[int, Array]]:
        """Return the replicates of each row, and each column's numbers as written.

        Replicates stand in several columns, or in one cell with spaces or semicolons between them.
        """
        if all(self._plain_numbers(self.body.columns[column.index]) is not None for column in columns):
            numbers = {column.index: self.read(column, row_units).written for column in columns}
            return np.column_stack(list(numbers.values())), numbers
        replicates: list[list[float]] = [[] for _row in self.body.rows]
        numbers = {column.index: self._add_replicates(column, row_units, replicates) for column in columns}
        width = max(1, *map(len, replicates))
        for position, responses in enumerate(replicates):
            if not responses:
                self.body.problems.setdefault(position, located(columns[0].heading, _("A number is needed.")))
            responses += [np.nan] * (width - len(responses))
        return np.array(replicates), numbers

    def _add_replicates(self, column: Column, row_units: Sequence[str], replicates: list[list[float]]) -> Array:
        """Add a column's responses to each row's, and return the smallest of each cell."""
        cells = self.body.columns[column.index]
        smallest = np.full(len(cells), np.nan)
        spaces_part = spaces_part_numbers([cell for cell in cells[:_ROWS_SAMPLED] if isinstance(cell, str)])
        for position, cell in enumerate(cells):
            try:
                parts: Sequence[Cell] = [cell] if isinstance(cell, float) else split_numbers(cell, spaces_part)
                responses = [self._quantity(part, column)[0] for part in parts]
                self._rescaling(row_units[position] if row_units else "", column)
            except BudgetError as error:
                self._fail(position, cell, column, error)
                continue
            replicates[position] += responses
            smallest[position] = min(responses, default=np.nan)
            if len(responses) == 1:
                cells[position] = responses[0]
            elif responses:
                message = _("Cells of “{heading}” with several numbers were taken for replicates.")
                self.reading.remark(message.format(heading=column.heading))
        return smallest
