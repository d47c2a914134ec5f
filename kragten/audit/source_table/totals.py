"""The formulas of a table's totals. One that is not the root sum of squares is tried with each row made very large."""

import math
import statistics
from collections.abc import Iterator

from ...basics.language import _
from ...basics.numerals import show
from ...basics.words import Words
from ...importing.table.comparison import is_k_twice
from ...importing.table.data import ClosingRow, SourceRow, SourceTable
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address
from ...spreadsheet.values import Scalar
from .cells import CellFinding

_LAST_FIRST = ("square", "contribution", "relative", "u", "width")
_COUNTS_TWICE = Words("twice, dos veces, x 2, 2 x, tare, tara")
"""A balance's linearity counts for the tare and for the gross weight."""


class _Trial(Calculator):
    """Computes a table's totals with one cell changed. No other source and nothing outside the table is recomputed."""

    def __init__(self, values: Calculator, changed: Address, number: float, live_rows: set[int]) -> None:
        super().__init__(values.book)
        self.values = values
        self.sheet = changed.sheet
        self.live_rows = live_rows | {changed.row}
        self.known[changed] = number

    def cell(self, address: Address) -> Scalar:
        """Return a cell's value in this trial."""
        if address.sheet == self.sheet and address.row in self.live_rows:
            return super().cell(address)
        return self.values.value(address)


class _Totals:
    def __init__(self, table: SourceTable, values: Calculator) -> None:
        self.table = table
        self.values = values
        self.roles = [role for role in _LAST_FIRST if role in table.columns]

    def _cell(self, total: ClosingRow) -> Address:
        return Address(self.table.sheet, total.row, total.figure.column)

    def formula(self, total: ClosingRow) -> str:
        """Return a total's formula, or nothing if it is typed."""
        return (self.values.book.formula(self._cell(total)) or "")[:200]

    def _root(self) -> float:
        """Return the root sum of squares of the last worked column."""
        numbers = [row.number(self.roles[0]) or 0.0 for row in self.table.rows]
        return math.sqrt(sum(map(abs, numbers))) if self.roles[0] == "square" else math.hypot(*numbers)

    def _weights(self, total: ClosingRow, role: str) -> dict[int, float]:
        """Return how many times each row's figure of one role counts in the square of the total."""
        rows = [row for row in self.table.rows if role in row.figures]
        live_rows = set(self.table.row_span) - {row.row for row in self.table.rows}
        # So large that neither the other rows nor a ROUND in the total matter.
        large = 1e9 * max([1.0, *(abs(row.figures[role].number) for row in rows)])
        weights = {}
        for row in rows:
            changed = Address(self.table.sheet, row.row, self.table.columns[role])
            trial = _Trial(self.values, changed, large * large if role == "square" else large, live_rows)
            if isinstance(value := trial.value(self._cell(total)), float):
                square = value if total.role == "variance" else value * value
                weights[row.row] = round(square / large / large, 12)
        return weights

    def _added_column(self, total: ClosingRow) -> tuple[str, dict[int, float]]:
        """Return the role of the last column that the total depends on, with the weight of each row."""
        for role in self.roles:
            weights = self._weights(total, role)
            if any(weights.values()):
                return role, weights
        return "", {}

    def miscounted_rows(self, total: ClosingRow) -> Iterator[CellFinding]:
        """Yield each row that the total's formula leaves out, or counts twice."""
        root = self._root()
        if math.isclose(root * root if total.role == "variance" else root, total.figure.number, rel_tol=1e-12):
            return
        role, weights = self._added_column(total)
        usual = statistics.median_low([weight for weight in weights.values() if weight] or [0.0])
        weighs_alike = self._weighs_alike(role)
        for row in (row for row in self.table.rows if row.row in weights and row.number(role)):
            if not weights[row.row]:
                text = _("the total leaves out row {row} ({name}). It holds {found}.")
            elif weighs_alike and math.isclose(weights[row.row], 2 * usual, rel_tol=1e-4) and not _says_twice(row):
                text = _("the total counts row {row} ({name}) twice. It holds {found}.")
            else:
                continue
            yield _finding(total, text.format(row=row.row, name=row.name, found=self.formula(total)))

    def _weighs_alike(self, role: str) -> bool:
        """Tell whether a column goes into the total as it stands, with nothing more to multiply or divide it."""
        if role in ("square", "contribution"):
            return True
        return role != "width" and role == self.roles[0] and "sensitivity" not in self.table.columns

    def k_twice(self, combined: ClosingRow | None, expanded: ClosingRow) -> Iterator[CellFinding]:
        """Yield the total in which k is applied for the second time."""
        root = self._root()
        if not (k := is_k_twice(self.table, expanded, root)):
            return
        total = combined if combined and combined.figure.fits(k * root) else expanded
        shown = expanded.figure.number
        text = _("k = {k} is applied twice on the way to U, which is {shown} instead of {right}. It holds {found}.")
        words = {"k": show(k), "shown": show(shown, 4), "right": show(shown / k, 4), "found": self.formula(total)}
        yield _finding(total, text.format(**words))

    def rows_are_live(self) -> bool:
        """Tell whether most rows work out their contribution by a formula."""
        cells = [Address(self.table.sheet, row.row, self.table.columns[self.roles[0]]) for row in self.table.rows]
        return self.roles[0] != "width" and 2 * sum(bool(self.values.book.formula(x)) for x in cells) > len(cells)


def _says_twice(row: SourceRow) -> bool:
    return _COUNTS_TWICE.found_in(row.name.replace("×", " x "))


def _finding(total: ClosingRow, text: str) -> CellFinding:
    return CellFinding(total.row, total.figure.column, text)


def faulty_totals(table: SourceTable, values: Calculator) -> Iterator[CellFinding]:
    """Yield what is wrong with the formulas of a table's totals."""
    totals = _Totals(table, values)
    closing = [total for role in ("variance", "combined", "expanded") if (total := table.closed_by(role))]
    live = [total for total in closing if totals.formula(total)]
    if live:
        yield from totals.miscounted_rows(live[0])
    if live and live[-1].role == "expanded":
        yield from totals.k_twice(table.closed_by("combined"), live[-1])
    # A U that is typed, rounded, under a live u is how a result is reported.
    typed = [total for total in closing if total not in live and not (live and total.role == "expanded")]
    if totals.rows_are_live():
        text = _("“{label}” is a typed number, so it does not follow the rows.")
        yield from (_finding(total, text.format(label=total.label)) for total in typed)
