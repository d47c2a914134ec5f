"""The totals of a row-per-source budget, judged by what they do when one row is made very large."""

import math
import statistics
from collections.abc import Iterator

from ..basics.language import _
from ..basics.numerals import show
from ..importing.source_rows_data import ClosingRow, SourceRow, SourceTable
from ..spreadsheet.book import Book
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address

_LAST_FIRST = ("square", "contribution", "relative", "u", "width")
_USUAL_K = (1.96, 2.0, 2.58, 3.0)


class Totals:
    def __init__(self, table: SourceTable, book: Book) -> None:
        self.table, self.book = table, book

    def cell(self, closing: ClosingRow) -> Address:
        return Address(self.table.sheet, closing.row, closing.figure.column)

    def _with(self, total: Address, changed: dict[Address, float]) -> float:
        calculator = Calculator(self.book)
        calculator.known.update(changed)
        value = calculator.value(total)
        return value if isinstance(value, float) else math.nan

    def weights(self, total: Address) -> dict[int, float]:
        """How many times each row's square counts in the total's, by the column that it adds up.

        Nothing for a total that adds up no single column, such as SUMPRODUCT of two.
        """
        for role in (role for role in _LAST_FIRST if role in self.table.columns):
            rows = [row for row in self.table.rows if role in row.figures]
            cells = {row.row: Address(self.table.sheet, row.row, self.table.columns[role]) for row in rows}
            # So large that neither the other rows nor a ROUND in the total matter.
            large = 1e9 * max([1.0, *(abs(row.figures[role].number) for row in rows)])
            trial = large * large if role == "square" else large
            found = {row: (self._with(total, {cell: trial}) / large) ** 2 for row, cell in cells.items()}
            found = {row: weight if weight > 1e-12 else 0.0 for row, weight in found.items() if not math.isnan(weight)}
            if any(found.values()):
                later = _LAST_FIRST[: _LAST_FIRST.index(role)]
                plain = role in ("square", "contribution") or not {"sensitivity", *later} & self.table.columns.keys()
                return found if plain and role != "width" else {row: float(bool(own)) for row, own in found.items()}
        return {}

    def _counted(self, total: Address, weights: dict[int, float]) -> Iterator[str]:
        usual = statistics.median_low(weight for weight in weights.values() if weight)
        for row in (row for row in self.table.rows if row.row in weights and _has_a_size(row)):
            if not weights[row.row]:
                text = _("the total leaves out row {row} ({name}). It holds {found}.")
            elif math.isclose(weights[row.row], 2 * usual, rel_tol=1e-4) and not _says_twice(row):
                text = _("the total counts row {row} ({name}) twice. It holds {found}.")
            else:
                continue
            yield text.format(row=row.row, name=row.name, found=str(self.book.formula(total))[:200])

    def _k_twice(self, combined: ClosingRow | None, expanded: ClosingRow) -> Iterator[tuple[Address, str]]:
        outer, stated = self.cell(expanded), self.table.closed_by("k")
        weights = [weight for weight in self.weights(outer).values() if weight]
        factor = math.sqrt(statistics.median_low(weights)) if weights else math.nan
        for k in (stated.figure.number,) if stated else () if "4" in expanded.label else _USUAL_K:
            if k > 1 and math.isclose(factor, k * k, rel_tol=1e-4):
                step = abs(expanded.figure.number / (combined.figure.number or math.nan)) if combined else math.nan
                cell = self.cell(combined) if combined and math.isclose(step, k, rel_tol=0.05) else outer
                text = _(
                    "k = {k} is applied twice on the way to U, which is {shown} instead of {right}. It holds {found}."
                )
                shown, found = expanded.figure.number, str(self.book.formula(cell))[:200]
                yield cell, text.format(k=show(k), shown=show(shown, 4), right=show(shown / k, 4), found=found)

    def faults(self) -> Iterator[tuple[Address, str]]:
        combined, expanded = self.table.closed_by("combined"), self.table.closed_by("expanded")
        closings = [own for own in (self.table.closed_by("variance"), combined, expanded) if own]
        live = [own for own in closings if self.book.formula(self.cell(own))]
        if live and any((weights := self.weights(total := self.cell(live[0]))).values()):
            yield from ((total, text) for text in self._counted(total, weights))
        if expanded in live and expanded:
            yield from self._k_twice(combined, expanded)
        if self._rows_are_live():
            for typed in (own for own in closings if own not in live and not self._is_worked_elsewhere(own, live)):
                text = _("“{label}” is a typed number, so it does not follow the rows.")
                yield self.cell(typed), text.format(label=typed.label)

    def _rows_are_live(self) -> bool:
        columns = [self.table.columns[role] for role in _LAST_FIRST[:-1] if role in self.table.columns]
        cells = [Address(self.table.sheet, row.row, column) for row in self.table.rows for column in columns[:1]]
        return 2 * sum(bool(self.book.formula(cell)) for cell in cells) > len(cells)

    def _is_worked_elsewhere(self, typed: ClosingRow, live: list[ClosingRow]) -> bool:
        """A U that is typed, rounded, under a live u is how a result is reported."""
        return typed.role == "expanded" and bool(live)


def _has_a_size(row: SourceRow) -> bool:
    """A row that is listed as negligible, with 0 or nothing in it, may stay out."""
    return bool(next((row.figures[role].number for role in _LAST_FIRST if role in row.figures), 0))


def _says_twice(row: SourceRow) -> bool:
    """A balance's linearity counts for the tare and for the gross weight."""
    return any(word in row.name.casefold() for word in ("twice", "dos veces", "x2", "x 2", "×2", "× 2", "2x", "tar"))
