"""Down each column of a row-per-source budget, the cells that do not hold what their neighbours hold."""

import math
from collections import Counter
from collections.abc import Iterator

from ..basics.language import _
from ..basics.numerals import exact, show
from ..importing.source_rows_data import SourceRow, SourceTable
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.orientation import View
from ..spreadsheet.syntax import Address
from .kragten_sheet.copies import Copies

_WORKED_OUT = ("u", "relative", "contribution", "square")


class _Column:
    def __init__(self, table: SourceTable, role: str, calculator: Calculator) -> None:
        self.table, self.role, self.calculator, self.book = table, role, calculator, calculator.book
        self.column, self.rows = table.columns[role], {row.row: row for row in table.rows}
        # Turned, so that a formula copied down the column is one copied along a row of the view.
        self.copies = Copies(View(self.book.sheets[table.sheet], turned=True), calculator)
        self.usual = self.copies.usual(self.column, self.rows)

    def cell(self, row: int) -> Address:
        return Address(self.table.sheet, row, self.column)

    def stray(self, row: int) -> bool:
        """Whether it takes a figure from another source's row, which its neighbours do not all take."""
        formulas = ((own, self.book.formula(self.cell(own)) or "=0") for own in self.rows)
        used = {own: set(self.calculator.references(formula, self.cell(own))) for own, formula in formulas}
        shared = set.intersection(*(used[own] for own in self.usual))
        return any(at.sheet == self.table.sheet and at.row in self.rows.keys() - {row} for at in used[row] - shared)

    def has_its_reason(self, row: SourceRow, usual: str, ratio: float) -> bool:
        """A row may rightly differ: its figures are elsewhere, in another unit, or its divisor is in the formula."""
        cell = self.cell(row.row)
        needed = [at for at in self.calculator.references(usual, cell) if at.row == row.row]
        if any(not isinstance(self.calculator.value(at), float) for at in needed):
            return True
        if not (formula := self.book.formula(cell)):
            return False
        if self.stray(row.row):
            return False
        if any(at[:2] != cell[:2] for at in set(self.calculator.references(formula, cell)) - set(needed)):
            return True
        units = Counter(own.unit for own in self.rows.values())
        if row.unit != units.most_common(1)[0][0] and ratio > 0 and math.log10(ratio) % 1 in (0, 1):
            return True
        first = self.role == next(role for role in _WORKED_OUT if role in self.table.columns)
        return first and ("divisor" not in self.table.columns or "n" in row.figures)

    def faults(self) -> Iterator[tuple[SourceRow, int, str]]:
        if len(self.usual) < 2 or 2 * len(self.usual) <= sum(self.role in row.figures for row in self.rows.values()):
            return
        for row in (row for number, row in self.rows.items() if number not in self.usual):
            cell = self.cell(row.row)
            usual, formula = self.copies.copied(self.column, self.usual[0], row.row), self.book.formula(cell)
            right, shown = self.calculator.result_of(usual, cell), self.calculator.value(cell)
            if not isinstance(right, float) or (not right and not shown):
                continue
            same = isinstance(shown, float) and math.isclose(abs(shown), abs(right), rel_tol=1e-9)
            ratio = float(f"{abs(shown / right):.9g}") if isinstance(shown, float) and right else math.nan
            if (formula and same and not self.stray(row.row)) or self.has_its_reason(row, usual, ratio):
                continue
            if formula:
                text = _("the formula of {name} differs from its neighbours'.")
            elif shown is None:
                text = _("{name} lacks the formula that its neighbours have.")
            else:
                text = _("a number is typed over the formula of {name}.")
            holds = formula or (exact(shown) if isinstance(shown, float) else str(shown or _("nothing")))
            rest = _("It holds {found}, and theirs would be {expected}, which gives {right}.")
            rest = rest.format(found=holds[:200], expected=usual[:200], right=show(right, 4))
            yield row, self.column, f"{text.format(name=row.name)} {rest}"


def odd_cells(table: SourceTable, calculator: Calculator) -> Iterator[tuple[SourceRow, int, str]]:
    """Each such row, its column, and what is wrong."""
    for role in _WORKED_OUT:
        if role in table.columns:
            yield from _Column(table, role, calculator).faults()
