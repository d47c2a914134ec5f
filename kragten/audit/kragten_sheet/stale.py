"""Stored values that their formulas no longer give: what a preview, or pandas, would show wrongly."""

import re
from collections.abc import Iterable, Iterator

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import WarningMessage
from ...basics.progress import allow_stop
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import CellError, Scalar

_MOST_LISTED = 50


def _agree(stored: Scalar, computed: Scalar, scale: float) -> bool:
    if isinstance(stored, float) and isinstance(computed, float):
        return abs(stored - computed) <= 1e-8 * abs(computed) + 1e-13 * scale
    if isinstance(stored, str) and isinstance(computed, str):  # whoever saved it had their own decimal mark
        return re.sub("[.,]", "", stored) == re.sub("[.,]", "", computed)
    return stored == computed or (isinstance(stored, CellError) and isinstance(computed, CellError))


class StoredValues(Calculator):
    """Takes each cell at the value that the file stores for it, if it stores one."""

    def cell(self, address: Address) -> Scalar:
        stored = self.book.stored(address)
        return super().cell(address) if stored is None else stored

    def value(self, address: Address) -> Scalar:
        """Return a cell's stored value, or compute it if the file stores none."""
        stored = self.book.stored(address)
        return super().value(address) if stored is None else stored


def _stale(book: Book, cells: Iterable[Address]) -> Iterator[str]:
    """Each formula is computed from the stored values of its cells, so only the first of a chain is named."""
    calculator = StoredValues(book)
    for cell in cells:
        allow_stop()
        formula = book.formula(cell)
        stored = book.stored(cell)
        if not formula or stored is None:
            continue
        computed = calculator.result_of(formula, cell)
        if _agree(stored, computed, 0.0):
            continue
        sizes = [abs(x) for at in calculator.references(formula, cell) if isinstance(x := book.stored(at), float)]
        if not _agree(stored, computed, max(sizes, default=0.0)):
            old, new = (show(x, 10) if isinstance(x, float) else x for x in (stored, computed))
            message = _(
                "{cell} stores {stored}, but its formula gives {computed}. Recalculate the workbook and save it."
            )
            yield message.format(cell=cell, stored=old, computed=new)


def stale_values(book: Book, cells: Iterable[Address]) -> list[WarningMessage]:
    """Return a finding for each of these cells whose stored value is not what its formula gives."""
    messages = list(_stale(book, cells))
    if len(messages) > _MOST_LISTED:
        messages[_MOST_LISTED:] = [_("{count} more values are stale.").format(count=len(messages) - _MOST_LISTED)]
    return [WarningMessage("stale-value", message) for message in messages]
