"""The cells of a line of a table, as figures and words."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from ...basics.problems import BudgetError
from ...basics.unit_labels import is_unit
from ...tables.grid import Cell, Percentage, Table, cell_text
from ..proof import last_digit
from ..row_rule import divisor_number
from .data import Figure, Title

NAMING = ("source", "description", "name", "symbol")
_LONGEST_UNIT = 12
_NUMBER_IN_WORDS = re.compile(
    r"(?:[^\d=]{1,8}= ?)?(?:±|\+/-)? ?(?P<number>[-+−]?[.,]?\d.*?)(?:[ ,;(]+(?P<coverage>k ?= ?[\d.,]+)\)?)?"
)
"""The figure in "s = 0.40 mg" or "± 1.0 (k = 2)"."""


@dataclass
class Line:
    """A row of the sheet. Its cells are kept by column, and the empty ones are left out."""

    number: int
    cells: dict[int, str] = field(default_factory=dict)
    figures: dict[int, Figure] = field(default_factory=dict)

    @property
    def words(self) -> dict[int, str]:
        """The cells that hold no figure."""
        return {column: text for column, text in self.cells.items() if column not in self.figures}


def _read_figure(table: Table, cell: Cell, column: int, meaning: str, mark: str | None) -> Figure | None:
    if isinstance(cell, float):
        return Figure(cell, column, "", last_digit(cell))
    if (meaning in ("divisor", "k") or "√" in cell) and (divisor := divisor_number(cell)) is not None:
        return Figure(divisor, column, "", last_digit(divisor))
    match = _NUMBER_IN_WORDS.fullmatch(cell[:80])
    if not match or re.match(r"(?i)k ?=", cell):
        return None
    try:
        number, unit = table.quantity(cell if isinstance(cell, Percentage) else match["number"], mark)
    except BudgetError:
        return None
    may_be_words = meaning in ("", *NAMING) or len(unit) > _LONGEST_UNIT
    if unit and may_be_words and not is_unit(unit):
        return None
    return Figure(number, column, unit, last_digit(number, match["number"]), match["coverage"] or "")


def read_line(table: Table, index: int, span: range, titles: Mapping[int, Title], mark: str | None) -> Line:
    """Read the columns `span` of the table's row `index`, which counts from 0."""
    line = Line(index + 1)
    for column, cell in enumerate(table.rows[index][span.start - 1 : span.stop - 1], span.start):
        if cell == "":
            continue
        line.cells[column] = " ".join(cell_text(cell).split())
        meaning = titles[column].meaning if column in titles else ""
        if figure := _read_figure(table, cell, column, meaning, mark):
            line.figures[column] = figure
    return line


def figures_in(lines: Sequence[Line], column: int) -> list[Figure]:
    """Return the figures of one column."""
    return [line.figures[column] for line in lines if column in line.figures]


def rounding_of(figures: Sequence[Figure]) -> float:
    """Return the share by which the root sum of squares of rounded figures may be off."""
    squares = sum(figure.number * figure.number for figure in figures)
    return sum(figure.number * figure.number * figure.rounding for figure in figures) / (squares or 1)
