"""What is said about a budget that is kept as a table with a row for each source."""

from collections.abc import Iterator, Sequence
from contextlib import suppress

from ..basics.language import _
from ..basics.problems import BudgetError, Notice
from ..files.load_and_save import Opened
from ..importing.source_rows import find_source_tables
from ..importing.source_rows_budget import budget_of
from ..importing.source_rows_data import SourceTable, cell_name
from ..spreadsheet.book import Book
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address
from ..tables.grid import Table
from .divisors import wrong_divisors
from .kragten_sheet.stale import stale_values
from .row_formulas import odd_cells
from .row_totals import Totals


class RowBudget:
    """With no `book`, as from CSV, .xls or .ods, only the figures are judged."""

    def __init__(self, table: SourceTable, book: Book | None) -> None:
        self.table, self.book = table, book

    @property
    def can_be_judged(self) -> bool:
        table = self.table
        return bool(table.closed_by("combined") or table.closed_by("expanded")) or (
            {"distribution", "divisor"} <= table.columns.keys()
        )

    def _faults(self) -> Iterator[tuple[int, int, str]]:
        odd = list(odd_cells(self.table, Calculator(self.book))) if self.book else []
        named = {(row.row, column) for row, column, _text in odd}
        divisors = (fault for fault in wrong_divisors(self.table) if (fault[0].row, fault[1]) not in named)
        yield from ((row.row, column, text) for row, column, text in (*odd, *divisors))
        if self.book:
            yield from ((cell.row, cell.column, text) for cell, text in Totals(self.table, self.book).faults())

    def findings(self) -> list[Notice]:
        sheet = self.table.sheet
        found = [
            Notice("faulty-cell", f"{Address(sheet, row, column) if sheet else cell_name(row, column)}: {text}")
            for row, column, text in sorted(self._faults())
        ]
        found += [Notice("faulty-cell", text) for text in self.table.faults]
        if not found:  # or one slip would be told twice
            with suppress(BudgetError):
                found += [notice for notice in self.budget().warnings if notice.code == "u-differs"]
        if self.book:
            rows = {*range(self.table.top, self.table.bottom + 1), *(own.row for own in self.table.closing)}
            cells = (Address(sheet, *at) for at in sorted(self.book.sheets[sheet].formulas) if at[0] in rows)
            found += stale_values(self.book, cells)
        return found

    def summary(self) -> str:
        text = _("Budget with a row for each source at {range}, with {count} sources.")
        text = text.format(range=self.table.range, count=len(self.table.rows))
        return (
            text if self.book else f"{text} {_('Only its figures were checked; to check formulas, save it as .xlsx.')}"
        )

    def budget(self) -> Opened:
        return budget_of(self.table)


def row_budgets(tables: Sequence[Table], book: Book | None) -> list[RowBudget]:
    found = (RowBudget(table, book) for table in find_source_tables(tables))
    return [own for own in found if own.can_be_judged]
