"""Uncertainties from cells that the user points at."""

from collections.abc import Sequence

from ...basics.language import _
from ...basics.numerals import exact
from ...basics.problems import BudgetError
from ...sources.widths import shift_point
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address


def pointed_at(book: Book, cells: Sequence[Address], count: int) -> list[str]:
    """Return the u of each of `count` inputs, with a decimal point. One cell serves them all."""
    calculator = Calculator(book)
    entries = []
    for cell in cells:
        value = calculator.value(cell) if book.stored(cell) is None else book.stored(cell)
        if isinstance(value, float):
            in_percent = book.sheets[cell.sheet].is_percent(cell[1:])
            entries.append(f"{exact(shift_point(abs(value), 2))}%" if in_percent else exact(abs(value)))
    if not entries:
        raise BudgetError(_("There is no number there. Click a cell that holds one."))
    if len(entries) not in (1, count):
        message = _("Numbers: {numbers}; inputs selected: {inputs}. Point at one number, or at one for each input.")
        raise BudgetError(message.format(numbers=len(entries), inputs=count))
    return entries * count if len(entries) == 1 else entries
