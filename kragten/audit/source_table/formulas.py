"""Down each worked column of a table, the cells that do not hold what their neighbours hold."""

import math
from collections import Counter
from collections.abc import Iterator
from functools import cached_property

from ...basics.language import _
from ...basics.numerals import exact, show
from ...importing.table.data import SourceRow, SourceTable
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import Scalar
from ..kragten_sheet.copies import Copies
from .cells import CellFinding

_WORKED_OUT = ("u", "relative", "contribution", "square")


class _Column:
    def __init__(self, table: SourceTable, role: str, values: Calculator) -> None:
        self.table = table
        self.role = role
        self.values = values
        self.column = table.columns[role]
        self.rows = {row.row: row for row in table.rows}
        # Turned, so that a formula copied down the column is one copied along a row of the view.
        self.copies = Copies(View(values.book.sheets[table.sheet], turned=True), values)
        self.usual = self.copies.usual(self.column, self.rows)

    def _cell(self, row: int) -> Address:
        return Address(self.table.sheet, row, self.column)

    def _used_by(self, row: int) -> set[Address]:
        return set(self.values.references(self.values.book.formula(self._cell(row)) or "=0", self._cell(row)))

    @cached_property
    def _shared(self) -> set[Address]:
        return set.intersection(*map(self._used_by, self.usual))

    @cached_property
    def _usual_unit(self) -> str:
        return Counter(row.unit for row in self.rows.values()).most_common(1)[0][0]

    def _strays(self, row: int) -> bool:
        """Tell whether it takes a figure from another source's row, which its neighbours do not all take."""
        cells = self._used_by(row) - self._shared
        return any(cell.sheet == self.table.sheet and cell.row != row and cell.row in self.rows for cell in cells)

    def _has_its_reason(self, row: SourceRow, needed: set[Address], ratio: float) -> bool:
        """A formula may rightly differ: its figures are elsewhere, in another unit, or it holds its own divisor."""
        if any(cell[:2] != (self.table.sheet, row.row) for cell in self._used_by(row.row) - needed):
            return True
        if row.unit != self._usual_unit and ratio > 0 and math.log10(ratio).is_integer():
            return True
        is_first = self.role == next(role for role in _WORKED_OUT if role in self.table.columns)
        return is_first and ("divisor" not in self.table.columns or "n" in row.figures)

    def _finding_in(self, row: SourceRow) -> str:
        cell = self._cell(row.row)
        usual = self.copies.copied(self.column, self.usual[0], row.row)
        needed = {other for other in self.values.references(usual, cell) if other.row == row.row}
        right = self.values.result_of(usual, cell)
        shown = self.values.value(cell)
        if not isinstance(right, float) or not (right or shown) or isinstance(shown, str):
            return ""
        if not all(isinstance(self.values.value(other), float) for other in needed):
            return ""
        formula = self.values.book.formula(cell)
        ratio = float(f"{abs(shown / right):.9g}") if isinstance(shown, float) and right else math.nan
        if formula and not self._strays(row.row) and (ratio == 1 or self._has_its_reason(row, needed, ratio)):
            return ""
        return _describe(row.name, formula, shown, usual, right)

    def findings(self) -> Iterator[CellFinding]:
        """Yield the odd cells, if most of the column holds one formula."""
        if len(self.usual) < 2 or 2 * len(self.usual) <= sum(self.role in row.figures for row in self.rows.values()):
            return
        for number in self.rows.keys() - set(self.usual):
            if text := self._finding_in(self.rows[number]):
                yield CellFinding(number, self.column, text)


def _describe(name: str, formula: str | None, shown: Scalar, usual: str, right: float) -> str:
    if formula:
        text = _("the formula of {name} differs from its neighbours'.")
    elif shown is None:
        text = _("{name} lacks the formula that its neighbours have.")
    else:
        text = _("a number is typed over the formula of {name}.")
    content = formula or (exact(shown) if isinstance(shown, float) else str(shown or _("nothing")))
    rest = _("It holds {found}, and theirs would be {expected}, which gives {right}.")
    return f"{text.format(name=name)} {rest.format(found=content[:200], expected=usual[:200], right=show(right, 4))}"


def odd_formulas(table: SourceTable, values: Calculator) -> Iterator[CellFinding]:
    """Yield each worked cell that is typed over, or whose formula is not its neighbours'."""
    for role in _WORKED_OUT:
        if role in table.columns:
            yield from _Column(table, role, values).findings()
