"""A column of samples as an array in its input's unit. A cell that cannot be read fails its own row only."""

import re
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import BudgetError, located
from ..sources.fields import NOT_NEGATIVE, checked
from ..sources.widths import shift_point
from ..spreadsheet.cell_entries import (
    converted_note,
    spaces_part_numbers,
    split_numbers,
    value_rescaling,
    why_no_number,
)
from ..spreadsheet.table_choices import Reading
from ..spreadsheet.tables import Cell, Percentage, Table, cell_text
from .columns import Column

_PLAIN = {".": re.compile(r"[-+0-9.eE\n]*"), ",": re.compile(r"[-+0-9,eE\n]*")}
_ROWS_SAMPLED = 500
_LARGEST_FRACTION = 2
"""An input with no unit that is larger than this in the budget may itself be a number of per cent."""


class Numbers:
    def __init__(self, table: Table, mark: str | None, reading: Reading) -> None:
        self.table, self.fallback, self.reading = table, mark, reading
        self.unreadable: dict[int, str] = {}
        self.unmeasured: set[int] = set()
        """Rows that say nd, <LOQ or the like, or sum up others: they have no result, and nothing is wrong."""

    def settle_mark(self, columns: list[list[Cell]]) -> None:
        """From the first rows, and from any later cell that has a mark not seen in them."""
        for cells in columns:
            self.table.settle_mark(cells[:_ROWS_SAMPLED])
        for mark in {".", ","} - self.table.marks:
            for cells in columns:
                self.table.settle_mark(
                    x for x in cells if isinstance(x, str) and mark in x and mark not in self.table.marks
                )

    def _at_once(self, cells: list[Cell]) -> Array | None:
        """A column of nothing but plain numbers, as nearly all are."""
        mark = self.table.mark()
        with suppress(TypeError, ValueError):
            if all(isinstance(cell, float) for cell in cells):
                return np.array(cells, float)
            text = "\n".join(cells)  # type: ignore[arg-type]
            if (mark or text.replace("\n", "").isdigit()) and _PLAIN[mark or "."].fullmatch(text):
                found = np.array(text.replace(",", ".").split("\n"), float)
                return found if len(found) == len(cells) and np.isfinite(found).all() else None
        return None

    def _rescaling(self, unit: str, column: Column) -> tuple[float, float]:
        """From a heading's or a cell's unit to the input's. A u is a difference, so it takes no offset."""
        item = column.item
        if not unit or column.role == "responses":
            return 1.0, 0.0
        if item.unit:
            scale, offset = value_rescaling(unit, item.unit)
        elif unit == "%":
            if isinstance(item.value, float | int) and abs(item.value) > _LARGEST_FRACTION:
                message = _("This is a percentage, and {name} has no unit. If it is in %, say so in the budget.")
                raise BudgetError(message.format(name=item.name))
            scale, offset = 0.01, 0.0
        elif unit == column.unit:
            message = _("“{heading}” is in {given}. The budget gives {name} no unit, so nothing was converted.")
            self.reading.remark(message.format(heading=column.heading, given=unit, name=item.name))
            return 1.0, 0.0
        else:
            raise BudgetError(_("It is in {given}, and the input has no unit to convert it to.").format(given=unit))
        offset = offset if column.role == "value" else 0.0
        if (scale, offset) != (1, 0):
            self.reading.remark(converted_note(column.heading, unit, item.unit))
        return scale, offset

    def _is_relative(self, unit: str, column: Column) -> bool:
        """For an input in %, a u under a heading in % is in points; anywhere else % is of the value."""
        points = "%" in column.item.unit and column.unit == "%" and not re.search(r"(?i)rsd|cv|der|rel", column.heading)
        return column.role == "u" and unit == "%" and not points

    def _one(self, cell: Cell, column: Column) -> tuple[float, bool]:
        """A number, and whether it is a fraction of the value."""
        if cell == "":
            raise BudgetError(_("A number is needed."))
        plain = cell[1:] if isinstance(cell, str) and cell[0] == "±" else cell
        number, unit = self.table.quantity(plain, self.fallback)
        if column.role == "responses":
            if unit and unit != column.unit:
                raise BudgetError(_("“{text}” is not a number.").format(text=cell_text(cell)))
            return number, False
        if column.role == "u":
            number = checked("", number, NOT_NEGATIVE)
            if isinstance(cell, Percentage) and "%" in column.item.unit and not column.unit:
                message = _("{text} could be points, or a share of the value. For points, head it “u({name}) (%)”.")
                raise BudgetError(message.format(text=cell, name=column.item.name))
            if self._is_relative(unit or column.unit, column):
                return shift_point(number, -2), True
        scale, offset = self._rescaling(unit or column.unit, column)
        return (number if (scale, offset) == (1, 0) else float(f"{number * scale + offset:.15g}")), False

    def _fail(self, row: int, cell: Cell, column: Column, error: BudgetError) -> None:
        if row not in self.unreadable:
            reason = why_no_number(cell_text(cell))
            self.unreadable[row] = located(column.heading, reason or error)
            self.unmeasured |= {row} if reason else set()

    def of(self, cells: list[Cell], column: Column) -> tuple[Array, Array | None]:
        """The absolute numbers, and the relative ones if there are any. Plain cells become floats, unconverted."""
        relative = self._is_relative(column.unit, column)
        try:
            scale, offset = (1.0, 0.0) if relative else self._rescaling(column.unit, column)
        except BudgetError as error:
            raise BudgetError(located(column.heading, error)) from None
        found = self._at_once(cells)
        if found is not None and (column.role != "u" or (not relative and (found >= 0).all())):
            cells[:] = found.tolist()
            return found * scale + offset, None
        both = np.zeros((2, len(cells)))
        for row, cell in enumerate(cells):
            try:
                number, relative = self._one(cell, column)
            except BudgetError as error:
                self._fail(row, cell, column, error)
                continue
            both[int(relative), row] = number
            with suppress(BudgetError):
                given, unit = self.table.quantity(cell, self.fallback)
                cells[row] = given if not unit or (given == number and not relative) else cell
        return both[0], both[1] if both[1].any() else None

    def responses(self, columns: list[tuple[list[Cell], Column]]) -> Array:
        """Replicates stand in several columns, or in one cell with spaces or semicolons between them."""
        if all(self._at_once(cells) is not None for cells, _column in columns):
            return np.column_stack([self.of(*pair)[0] for pair in columns])
        rows: list[list[float]] = [[] for _row in columns[0][0]]
        for cells, column in columns:
            spaces_part = spaces_part_numbers([cell for cell in cells[:_ROWS_SAMPLED] if isinstance(cell, str)])
            for row, cell in enumerate(cells):
                try:
                    parts: Sequence[Cell] = [cell] if isinstance(cell, float) else split_numbers(cell, spaces_part)
                    found = [self._one(part, column)[0] for part in parts]
                except BudgetError as error:
                    self._fail(row, cell, column, error)
                    continue
                rows[row] += found
                cells[row] = found[0] if len(found) == 1 else cell
                if len(found) > 1:
                    message = _("Cells of “{heading}” with several numbers were taken for replicates.")
                    self.reading.remark(message.format(heading=column.heading))
        width = max(1, *map(len, rows))
        for row in (row for row, found in enumerate(rows) if not found):
            self.unreadable.setdefault(row, located(columns[0][1].heading, _("A number is needed.")))
        return np.array([found + [np.nan] * (width - len(found)) for found in rows])
