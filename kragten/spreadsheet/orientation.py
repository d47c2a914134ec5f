"""A sheet seen as it is or turned on its side, so that one search serves both layouts."""

from dataclasses import dataclass

from .book import Position, Sheet
from .syntax import Address
from .values import Scalar


@dataclass(frozen=True)
class View:
    sheet: Sheet
    turned: bool

    def position(self, row: int, column: int) -> Position:
        """From the view to the sheet, or back."""
        return (column, row) if self.turned else (row, column)

    def address(self, row: int, column: int) -> Address:
        return Address(self.sheet.name, *self.position(row, column))

    def place(self, address: Address) -> Position | None:
        """None for a cell of another sheet."""
        return self.position(*address[1:]) if address.sheet == self.sheet.name else None

    def formula(self, row: int, column: int) -> str | None:
        return self.sheet.formulas.get(self.position(row, column))

    def stored(self, row: int, column: int) -> Scalar:
        return self.sheet.values.get(self.position(row, column))

    def text(self, row: int, column: int) -> str:
        value = self.stored(row, column)
        return " ".join(value.split()) if isinstance(value, str) else ""

    def has_figure(self, row: int, column: int) -> bool:
        stored = self.stored(row, column)
        return isinstance(stored, float) or (stored is None and self.formula(row, column) is not None)
