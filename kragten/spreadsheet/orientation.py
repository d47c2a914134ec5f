"""A sheet seen as it is or turned on its side, so that one search serves both layouts."""

from dataclasses import dataclass

from .book import Position, Sheet
from .syntax import Address
from .values import Scalar


@dataclass(frozen=True)
class View:
    """A sheet, with its rows and columns swapped if `turned`."""

    sheet: Sheet
    turned: bool

    def position(self, row: int, column: int) -> Position:
        """Convert a position from the view to the sheet, or back."""
        return (column, row) if self.turned else (row, column)

    def address(self, row: int, column: int) -> Address:
        """Return the address of a cell of the view."""
        return Address(self.sheet.name, *self.position(row, column))

    def place(self, address: Address) -> Position | None:
        """Return where a cell is in the view, or None for a cell of another sheet."""
        return self.position(*address[1:]) if address.sheet == self.sheet.name else None

    def formula(self, row: int, column: int) -> str | None:
        """Return a cell's formula, if it has one."""
        return self.sheet.formulas.get(self.position(row, column))

    def stored(self, row: int, column: int) -> Scalar:
        """Return the value that the file stores for a cell."""
        return self.sheet.values.get(self.position(row, column))

    def text(self, row: int, column: int) -> str:
        """Return a cell's text on one line, or "" if it holds none."""
        value = self.stored(row, column)
        return " ".join(value.split()) if isinstance(value, str) else ""

    def has_figure(self, row: int, column: int) -> bool:
        """Tell whether a cell holds a number, or a formula with no stored value."""
        stored = self.stored(row, column)
        return isinstance(stored, float) or (stored is None and self.formula(row, column) is not None)
