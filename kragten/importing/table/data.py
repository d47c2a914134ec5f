"""A table with a row for each source, as it was read. Rows and columns count from 1, as in the sheet."""

from collections.abc import Mapping
from dataclasses import dataclass

from ...basics.language import _
from ...spreadsheet.syntax import Address, quoted
from ..proof import is_rounding_of

MEASURES = ("contribution", "relative", "u", "width", "square")
"""The roles of the figures that give a source its size, the one that is trusted most first."""


@dataclass(frozen=True)
class Figure:
    """A number as the sheet shows it: 1.5 % is 1.5 with the unit %, however it is stored."""

    number: float
    column: int
    unit: str = ""
    step: float = 0.0
    """One in its last digit."""
    coverage: str = ""
    """What its cell says after the number, such as "k = 2"."""

    def fits(self, number: float, slack: float = 0.0) -> bool:
        """Tell whether this figure is `number` rounded. Signs are not compared."""
        return is_rounding_of(self.number, self.step, number, slack)

    @property
    def is_precise(self) -> bool:
        """Whether it has three digits or more, so that it will hardly fit by chance."""
        return abs(self.number) >= 99.5 * self.step

    @property
    def rounding(self) -> float:
        """The share of itself by which it may have been rounded. A single digit, as in 0.3, is taken as exact."""
        if abs(self.number) < 9.5 * self.step or not self.number:
            return 0.0
        return 0.5 * self.step / abs(self.number)


@dataclass(frozen=True)
class Title:
    """What stands over a column."""

    text: str = ""
    meaning: str = ""
    """As `Choices.columns` would say it."""
    unit: str = ""
    """× for a plain fraction."""
    is_chosen: bool = False
    """Whether the user gave the meaning, so that arithmetic does not argue with it."""

    @property
    def width_meaning(self) -> str:
        """What the figures under it are, if they are the stated ones, as `StatedRow.meaning` says it."""
        return self.meaning if self.meaning in ("U", "sd", "half_width", "resolution") else "uncertainty"


@dataclass(frozen=True)
class SourceRow:
    """One source of uncertainty."""

    row: int
    name: str
    figures: Mapping[str, Figure]
    """By role: those of `MEASURES`, and estimate, divisor, level, sensitivity, dof and n."""
    distribution: str = ""
    """The word in the sheet."""
    unit: str = ""
    group: str = ""
    """The input that it stands under."""
    unread: tuple[str, ...] = ()
    """A message for each cell that should hold a number and does not."""

    def number(self, role: str) -> float | None:
        """Return the number of one of its figures, if it has that figure."""
        return self.figures[role].number if role in self.figures else None

    def first(self, *roles: str) -> Figure | None:
        """Return its figure for the first of these roles that it has."""
        return next((self.figures[role] for role in roles if role in self.figures), None)

    @property
    def place(self) -> str:
        """Its number and name, for a message."""
        return ", ".join(filter(None, (_("Row {row}").format(row=self.row), self.name[:50])))


@dataclass(frozen=True)
class ClosingRow:
    """A figure that sums up the sources, or belongs with the total."""

    role: str
    """combined, expanded, k, variance, dof, result or subtotal."""
    row: int
    label: str
    figure: Figure
    is_plain_sum: bool = False
    """Whether its formula adds the rows up without squaring them. It then proves nothing, however near it comes."""

    @property
    def cell(self) -> str:
        """The figure's cell, such as G10."""
        return cell_name(self.row, self.figure.column)


@dataclass(frozen=True)
class SourceTable:
    """The sources of one table, with its totals."""

    sheet: str
    heading_row: int
    titles: Mapping[int, Title]
    columns: Mapping[str, int]
    """By role: those of `SourceRow.figures`, and name, group, distribution and unit."""
    rows: tuple[SourceRow, ...]
    closing: tuple[ClosingRow, ...] = ()
    """The totals, which may also stand above the heading."""
    is_proved: bool = False
    """Whether the root sum of squares of one of its columns is its total."""
    warnings: tuple[str, ...] = ()
    problems: tuple[str, ...] = ()
    """What keeps it from being imported."""
    decimal: str | None = None

    @property
    def row_span(self) -> range:
        """The rows from its first to its last."""
        numbers = [self.heading_row, *(row.row for row in self.rows), *(total.row for total in self.closing)]
        return range(min(numbers), max(numbers) + 1)

    @property
    def column_span(self) -> range:
        """The columns from its first to its last."""
        numbers = [column for column, title in self.titles.items() if title.text]
        numbers += [*self.columns.values(), *(total.figure.column for total in self.closing)]
        return range(min(numbers), max(numbers) + 1)

    @property
    def range(self) -> str:
        """Its cells, as `Choices.range` would say them."""
        first = cell_name(self.row_span[0], self.column_span[0])
        cells = f"{first}:{cell_name(self.row_span[-1], self.column_span[-1])}"
        return f"{quoted(self.sheet)}!{cells}" if self.sheet else cells

    @property
    def has_total(self) -> bool:
        """Whether it states a combined or an expanded uncertainty."""
        return bool(self.closed_by("combined") or self.closed_by("expanded"))

    def closed_by(self, role: str) -> ClosingRow | None:
        """Return its first closing row of a role."""
        return next((total for total in self.closing if total.role == role), None)

    def unit_of(self, figure: Figure, row: SourceRow | None = None) -> str:
        """Return a figure's unit: that in its cell, or over its column, or in its row."""
        unit = figure.unit or self.titles.get(figure.column, Title()).unit
        is_product = figure.column in (self.columns.get("contribution"), self.columns.get("relative"))
        return unit if unit or is_product or not row else row.unit


def cell_name(row: int, column: int) -> str:
    """Return a cell's name, such as B3."""
    return Address("", row, column).cell
