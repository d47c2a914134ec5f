"""A table as a grid of cells, and the decimal mark that its numbers use."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, TypeAlias

from ..basics.language import _
from ..basics.numerals import exact, read_quantity, reads_two_ways
from ..basics.problems import BudgetError
from ..sources.widths import shift_point

if TYPE_CHECKING:
    from ..spreadsheet.book import Book

Cell: TypeAlias = float | str
"""An empty cell is "". An error value is its text, such as #DIV/0!."""

_OTHER_SPACE = re.compile(r"(?<=\d)[\u00a0\u2000-\u200a\u202f\u205f\u3000'’‘ʼ´`′](?=\d{3}(?!\d))")
_BETWEEN_NUMBERS = re.compile(r"[;|]|,? +(?!\d{3}(?!\d))|, +")
_DIGITS = re.compile(r"[-+−±]? ?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*")
_ROWS_SAMPLED = 500


class Percentage(str):
    """A workbook's cell as it shows: 12.5%, where 0.125 is stored. Its point says nothing of the decimal mark."""

    @classmethod
    def of(cls, fraction: float) -> "Percentage":
        """Return the cell that shows a stored fraction."""
        return cls(f"{exact(shift_point(fraction, 2))}%")


def cell_text(cell: Cell) -> str:
    """Return a cell as text; a number has a decimal point."""
    return exact(cell) if isinstance(cell, float) else cell


def cell_at(row: Sequence[Cell], column: int) -> Cell:
    """Return a row's cell. Rows may be ragged, and are empty past their end."""
    return row[column] if column < len(row) else ""


def is_blank(row: Sequence[Cell]) -> bool:
    """Tell whether a row holds nothing."""
    return row.count("") == len(row)


def plain_grouping(text: str, space: str = " ") -> str:
    """Return the text with one kind of space between groups of digits, in place of any space or apostrophe."""
    if text.isascii() and "`" not in text and space == " ":
        return text
    return _OTHER_SPACE.sub(space, text)


def _decisive_mark(text: str) -> str | None:
    """Return the decimal mark of a number that can be read only one way."""
    digits = _DIGITS.match(text)
    marks: list[str] = re.findall("[.,]", digits[0]) if digits else []
    if not marks or reads_two_ways(text):
        return None
    try:
        read_quantity(text.removeprefix("±"), ".")
    except BudgetError:
        return None
    if marks.count(marks[-1]) == 1:
        return marks[-1]
    return "," if marks[-1] == "." else "."


@dataclass
class Table:
    """Rows as they stand in the file, blank ones too, so that a message can name the row."""

    rows: list[list[Cell]]
    separator: str = ""
    """Empty for a sheet of a workbook."""
    name: str = ""
    marks: set[str] = field(default_factory=set)
    """The decimal marks that `settle_mark` has seen."""
    chosen_mark: str | None = None
    book: "Book | None" = field(default=None, compare=False, repr=False)
    """The workbook that it is a sheet of, where that has formulas."""

    def settle_mark(self, cells: Iterable[Cell]) -> None:
        """Learn the decimal mark from those of these cells that can be read only one way."""
        for cell in cells:
            if isinstance(cell, str) and not isinstance(cell, Percentage) and re.match(r"\W{0,2}\d", cell):
                numbers = _BETWEEN_NUMBERS.split(plain_grouping(cell))
                self.marks.update(filter(None, map(_decisive_mark, numbers)))

    def settle_mark_of_columns(self, columns: Sequence[Sequence[Cell]]) -> None:
        """Learn the mark of long columns: from their first rows, and from any later cell with the other mark."""
        for cells in columns:
            self.settle_mark(cells[:_ROWS_SAMPLED])
        for mark in {".", ","} - self.marks:
            for cells in columns:
                self.settle_mark(x for x in cells if isinstance(x, str) and mark in x and mark not in self.marks)

    def mark(self, fallback: str | None = None) -> str | None:
        """Return the decimal mark that was chosen, or else the only one seen, or else `fallback`."""
        if self.chosen_mark:
            return self.chosen_mark
        if len(self.marks) == 1:
            return next(iter(self.marks))
        return fallback

    def quantity(self, cell: Cell, fallback: str | None = None) -> tuple[float, str]:
        """Return a cell's number and unit. 1.234 and 1,234 follow the other cells, then `fallback`, or are refused."""
        if isinstance(cell, float):
            return cell, ""
        if isinstance(cell, Percentage):
            return float(cell[:-1]), "%"
        mark = self.mark(fallback)
        text = plain_grouping(cell)
        if mark is None and reads_two_ways(text) and (self.separator == ";" or "," in self.marks):
            as_decimal = re.sub(r"[.,](\d{3})", r",\g<1>0", text)
            as_whole = re.sub("[.,]", "", text)
            message = _("{text} can be read two ways; write {decimal} or {whole}.")
            raise BudgetError(message.format(text=text, decimal=as_decimal, whole=as_whole))
        return read_quantity(text, mark)
