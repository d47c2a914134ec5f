"""Bring pasted numbers from the units of their headings to those of the columns that they go into."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import exact
from ..basics.problems import BudgetError, located
from ..basics.unit_labels import is_unit, kind_of_unit
from ..basics.units import same_unit
from . import vocabulary
from .cells import converted_note, is_number, value_rescaling
from .grid import Table
from .pasted_cells import PastedCell, PastedTable
from .stated_units import units_mentioned

_EXPANDED = re.compile(r"^U\b|^U_|\b[kK] ?= ?[2-9]|\b95 ?%|(?i:\bexpand)")
_POWER_OF_TEN = re.compile(r"(?:[×*]|(?<![^\W\d])x) ?10(?:0+|\^|[-−⁻¹²³⁴⁵⁶⁷⁸⁹])|\b10(?:\^|[⁻¹²³⁴⁵⁶⁷⁸⁹])")


@dataclass(frozen=True)
class Target:
    """What a column of a grid holds."""

    unit: str = ""
    """With none, the first unit that is pasted for its quantity is taken."""
    quantity: str = "value"
    """Columns of one quantity share a unit. Nothing is converted in a column with no quantity."""
    is_spread: bool = False
    """Whether it is a standard uncertainty or deviation, which takes no offset."""
    is_fraction: bool = False
    """Whether it is relative to the first column."""
    key: str = ""
    """The field of a source that it holds, by which a pasted heading can find it."""


class UnitConverter:
    """Converts the cells of one paste, and says so in its notes."""

    def __init__(self, table: PastedTable, rows: Sequence[Sequence[PastedCell]], targets: Sequence[Target]) -> None:
        self.table = table
        self.rows = rows
        self.targets = targets
        self.headed_units: dict[str, str] = {}
        """By quantity, the first unit in a heading. A heading may span the columns beside it."""
        self.new_units: dict[str, str] = {}
        """By quantity, the unit that the paste brings to columns which had none."""
        for row in rows:
            for column, cell in enumerate(row):
                target = self._target(column)
                if cell.unit and not target.is_fraction and not (target.is_spread and cell.unit == "%"):
                    self.headed_units.setdefault(target.quantity, cell.unit)

    def _target(self, column: int) -> Target:
        return self.targets[min(column, len(self.targets) - 1)]

    def _say(self, note: str) -> None:
        if note not in self.table.notes:
            self.table.notes.append(note)

    def _written(self, number: float) -> str:
        return exact(without_noise(number)).replace(".", self.table.mark)

    def _quantity(self, cell: PastedCell, target: Target) -> tuple[float, str] | None:
        """Return a cell's number and unit; None for what the grid must judge by itself."""
        if not is_number(cell.text):
            return None
        number, unit = Table([]).quantity(cell.text, self.table.mark)
        if unit and not is_unit(unit) and unit != target.unit:
            return None
        if target.is_fraction:
            return number, unit or cell.unit
        return number, unit or cell.unit or self.headed_units.get(target.quantity, "")

    def _check_heading(self, heading: str, target: Target) -> None:
        if _POWER_OF_TEN.search(heading):
            message = _("“{heading}” scales its numbers by a power of ten. Paste the numbers themselves.")
        elif (target.is_spread or target.is_fraction) and _EXPANDED.search(heading):
            message = _("“{heading}” holds expanded uncertainties. Divide them by their k, and head them u.")
        elif target.is_spread and vocabulary.RELATIVE.found_in(heading):
            message = _("“{heading}” is relative, and this column is in the unit of the values.")
        else:
            return
        raise BudgetError(message.format(heading=heading))

    def _check_lines_of_text(self, target: Target) -> None:
        """Refuse a title, a footnote or a later heading that names another unit than the one in force."""
        headed = self.headed_units.get(target.quantity, "")
        in_force = headed or target.unit
        for line in [*self.table.lines_of_text, *([] if headed else self.table.titles)]:
            for unit, is_of_a_number in units_mentioned(line):
                is_rival = kind_of_unit(unit) == kind_of_unit(in_force) and not same_unit(unit, in_force)
                if is_rival and not is_of_a_number:
                    message = _(
                        "“{text}” speaks of {unit}, but the numbers would be read in {wanted}. Paste one table at a "
                        "time, with its unit in its heading."
                    )
                    raise BudgetError(message.format(text=line[:60], unit=unit, wanted=in_force))

    def _as_fraction(self, cell: PastedCell, row: Sequence[PastedCell], number: float, unit: str) -> str:
        if unit == "%":
            return f"{self._written(number)} %"
        if not unit:
            if cell.heading and not vocabulary.RELATIVE.found_in(cell.heading):
                message = _("“{heading}” states no unit, and was read as relative: 0.02 is 2 %.")
                self._say(message.format(heading=cell.heading))
            return cell.text
        whole = None if self._target(0).is_fraction else self._quantity(row[0], self._target(0))
        if not whole or not whole[0] or not whole[1]:
            message = _("It is in {unit}, and this column is relative. Paste it with its values and their unit.")
            raise BudgetError(message.format(unit=unit))
        message = _("“{heading}” is in {unit}, so it was divided by the first column to make it relative.")
        self._say(message.format(heading=cell.heading or unit, unit=unit))
        return self._written(number * value_rescaling(unit, whole[1])[0] / abs(whole[0]))

    def _in_unit(self, cell: PastedCell, target: Target, number: float, unit: str) -> str:
        if not unit:
            return cell.text
        if target.is_spread and unit == "%" and not (target.unit or self.new_units.get(target.quantity)):
            message = _("“{heading}” is relative, and this column is in the unit of the values.")
            raise BudgetError(message.format(heading=unit))
        wanted = target.unit or self.new_units.setdefault(target.quantity, unit)
        scale, offset = value_rescaling(unit, wanted)
        if (scale, offset) != (1, 0):
            self._say(converted_note(cell.heading or unit, unit, wanted))
        elif cell.text[-1].isdigit():
            return cell.text  # as it was written, with its trailing zeros
        return self._written(number * scale + (0 if target.is_spread else offset))

    def _convert(self, row: Sequence[PastedCell], column: int) -> str:
        cell = row[column]
        target = self._target(column)
        quantity = self._quantity(cell, target) if target.quantity else None
        if not quantity:
            return cell.text
        self._check_heading(cell.heading, target)
        try:
            if target.is_fraction:
                return self._as_fraction(cell, row, *quantity)
            return self._in_unit(cell, target, *quantity)
        except BudgetError as error:
            raise BudgetError(located(cell.heading or cell.text, error)) from None

    def converted_rows(self) -> list[list[str]]:
        """Return the cells as bare numbers in their columns' units. What cannot be converted is refused."""
        for column in range(max(map(len, self.rows), default=0)):
            if self._target(column).quantity and not self._target(column).is_fraction:
                self._check_lines_of_text(self._target(column))
        return [[self._convert(row, column) for column in range(len(row))] for row in self.rows]
