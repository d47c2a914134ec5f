"""What the checks of a table share: a faulty cell, and values that cost no recalculation of the workbook."""

from typing import NamedTuple

from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import Scalar


class CellFault(NamedTuple):
    """A cell, counted from 1, and what is wrong with it."""

    row: int
    column: int
    text: str


class StoredValues(Calculator):
    """Gives the value that the file stores, and computes a formula only where it stores none."""

    def cell(self, address: Address) -> Scalar:
        """Return a cell's value."""
        stored = self.book.stored(address)
        return super().cell(address) if stored is None else stored

    def value(self, address: Address) -> Scalar:
        """Return a cell's value, however long the chain of formulas behind it."""
        stored = self.book.stored(address)
        return super().value(address) if stored is None else stored
