"""The data under a heading, column by column, and what is known to be wrong with single rows."""

import re
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

from .cells import Content, count_contents
from .choices import column_key
from .grid import Cell, Table

_DIGITS_TO_ZERO = str.maketrans("123456789", "0" * 9)


@dataclass(frozen=True)
class NumberColumn:
    """A column whose numbers a reader uses."""

    index: int
    heading: str
    quantity: str = ""
    """What it is about. A value and its uncertainty have the same quantity, and share a column of units."""
    unit: str = ""
    """The unit that the table states for the whole column."""
    wanted_unit: str = ""
    """The unit that the reader needs the numbers in, and assumes where the table states none."""


@dataclass
class Body:
    """The rows of data. A *position* counts these rows from 0; a *row* counts the rows of the file from 0."""

    table: Table
    heading_index: int
    heading: list[str]
    rows: list[int]
    """The row of each position."""
    columns: list[list[Cell]]
    """All of one length."""
    units_under_heading: dict[int, tuple[int, str]] = field(default_factory=dict)
    """By column: the row of units, and its text."""
    notes: list[int] = field(default_factory=list)
    """The rows of text above, among and below the data."""
    problems: dict[int, str] = field(default_factory=dict)
    """By position: why there can be no result."""
    unmeasured: set[int] = field(default_factory=set)
    """Of those, the positions with nothing wrong in them, such as nd or a total."""
    _contents: dict[int, Counter[Content]] = field(default_factory=dict)
    _shapes_by_column: dict[int, set[str]] = field(default_factory=dict)

    def contents(self, column: int) -> Counter[Content]:
        """Count what a column holds, in rows that are data."""
        if column not in self._contents:
            cells = (cell for position, cell in enumerate(self.columns[column]) if position not in self.problems)
            self._contents[column] = count_contents(cells)
        return self._contents[column]

    def holds_numbers(self, column: int) -> bool:
        """Tell whether a column is one of numbers, though some may be missing or flagged."""
        counts = self.contents(column)
        return counts[Content.NUMBER] > counts[Content.TEXT] + counts[Content.UNIT]

    def other_columns(self, used: Iterable[int]) -> list[int]:
        """Return the columns that hold something, and are not among `used`."""
        taken = set(used)
        return [column for column in range(len(self.columns)) if column not in taken and self.contents(column)]

    def key(self, column: int) -> str:
        """Return how a choice names a column."""
        return column_key(self.heading, column)

    def title(self, column: int) -> str:
        """Return how a message names a column."""
        return " ".join(self.heading[column].split())[:60] or f"#{column + 1}"

    def _shapes(self, column: int) -> set[str]:
        """Return a column's texts with every digit made 0. A thousand numbered samples have only a few such shapes."""
        if column not in self._shapes_by_column:
            texts = "\0".join([cell for cell in self.columns[column] if isinstance(cell, str)])
            self._shapes_by_column[column] = set(texts.translate(_DIGITS_TO_ZERO).split("\0"))
        return self._shapes_by_column[column]

    def distinct_texts(self, column: int, pattern: re.Pattern[str]) -> list[str]:
        """Return the different texts of a column in which a pattern is found. It must treat all digits alike."""
        if not any(map(pattern.search, self._shapes(column))):
            return []
        return [cell for cell in dict.fromkeys(self.columns[column]) if isinstance(cell, str) and pattern.search(cell)]

    def rows_holding(self, column: int, texts: Iterable[Cell]) -> tuple[int, ...]:
        """Return the rows whose cell in a column is one of these. Rows that can have no result are left out."""
        wanted = set(texts)
        cells = enumerate(self.columns[column])
        return tuple(self.rows[place] for place, cell in cells if cell in wanted and place not in self.problems)

    def set_unmeasured(self, position: int, reason: str) -> None:
        """Say why a row has no result, though nothing is wrong with it."""
        if position not in self.problems:
            self.problems[position] = reason
            self.unmeasured.add(position)


def cells_of(rows: Sequence[int], column: int) -> tuple[tuple[int, int], ...]:
    """Return the cells of these rows in one column, as a question lists them."""
    return tuple((row, column) for row in rows)
