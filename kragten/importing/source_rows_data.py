"""A table with a row for each source, as it was read. Rows and columns count from 1, as in the sheet."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from decimal import Decimal

from ..spreadsheet.syntax import Address, quoted
from .headings import Heading


@dataclass(frozen=True)
class Figure:
    """A number as the sheet shows it: 1.5 % is 1.5 with the unit %, however it is stored."""

    number: float
    column: int
    unit: str = ""
    step: float = 0.0
    """One in its last digit."""

    def fits(self, other: float, slack: float = 1e-9) -> bool:
        """Whether it is `other` rounded, to the nearest or upwards. Signs are not compared."""
        gap = abs(self.number) - abs(other)
        return -0.5 * self.step - slack * abs(other) <= gap <= 0.999 * self.step + slack * abs(other)


def last_digit(number: float, text: str = "") -> float:
    """`text` keeps the closing zeros that a number loses."""
    step = 10.0 ** min(int(Decimal(f"{number:.12g}").as_tuple().exponent), 0)
    if written := re.match(r"\D*\d*[.,](\d+)(?![\d.,eE])", text):
        step = min(step, 10.0 ** -len(written[1]))
    return min(step, abs(number) / 2)


@dataclass(frozen=True)
class SourceRow:
    row: int
    name: str
    figures: Mapping[str, Figure]
    """By role: estimate, width, divisor, u, relative, sensitivity, contribution, square, dof and n."""
    distribution: str = ""
    """The word in the sheet."""
    unit: str = ""
    group: str = ""
    """The input that it stands under."""
    coverage: str = ""
    """As in "k = 2", from the width's cell or heading."""

    def number(self, role: str) -> float | None:
        return self.figures[role].number if role in self.figures else None


@dataclass(frozen=True)
class ClosingRow:
    role: str
    """combined, expanded, k, variance, dof, result or subtotal."""
    row: int
    label: str
    figure: Figure


@dataclass(frozen=True)
class SourceTable:
    sheet: str
    top: int
    left: int
    bottom: int
    right: int
    heading_row: int
    columns: Mapping[str, int]
    """By role: those of `SourceRow.figures`, and name, group, distribution and unit."""
    rows: tuple[SourceRow, ...]
    closing: tuple[ClosingRow, ...] = ()
    """The totals, which may also stand above the heading."""
    headings: Mapping[int, Heading] = field(default_factory=dict)
    titles: Mapping[int, str] = field(default_factory=dict)
    """The heading of each column, as written."""
    remarks: tuple[str, ...] = ()
    faults: tuple[str, ...] = ()
    """Cells that should hold a number and do not."""
    decimal: str | None = None

    @property
    def range(self) -> str:
        cells = f"{cell_name(self.top, self.left)}:{cell_name(self.bottom, self.right)}"
        return f"{quoted(self.sheet)}!{cells}" if self.sheet else cells

    def closed_by(self, role: str) -> ClosingRow | None:
        return next((own for own in self.closing if own.role == role), None)


def cell_name(row: int, column: int) -> str:
    return Address("", row, column).cell
