"""Check a budget that is kept as a table with a row for each source. A finding is made only if arithmetic proves it."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

from ...basics.language import _
from ...basics.problems import BudgetError, WarningMessage
from ...basics.progress import allow_stop
from ...files.load_and_save import LoadResult
from ...importing.proof import DIFFERS
from ...importing.table.budget import budget_of, mismatch, stands_alone
from ...importing.table.data import SourceTable, cell_name
from ...importing.table.search import find_source_tables
from ...importing.table.terms import RowTerm, terms_of
from ...spreadsheet.book import Book
from ...spreadsheet.syntax import Address
from ...tables.grid import Table
from ..kragten_sheet.stale import StoredValues, stale_values
from .cells import CellFinding
from .divisors import is_already_divided, wrong_divisors
from .formulas import odd_formulas
from .totals import faulty_totals


@dataclass
class RowBudget:
    """One table under check. With no `values`, as from CSV, .xls or .ods, only its figures are judged."""

    table: SourceTable
    values: StoredValues | None
    stale: Sequence[WarningMessage] = ()

    def _faulty_cells(self) -> list[CellFinding]:
        findings = [*wrong_divisors(self.table)]
        if self.values:
            findings += [*odd_formulas(self.table, self.values), *faulty_totals(self.table, self.values)]
        named_by_formula = {finding[:2]: finding for finding in findings if finding.row in self._source_rows}
        return sorted([*named_by_formula.values(), *(x for x in findings if x.row not in self._source_rows)])

    @cached_property
    def _source_rows(self) -> set[int]:
        return {row.row for row in self.table.rows}

    @cached_property
    def _terms(self) -> list[RowTerm] | str:
        """The rows as they are explained, or why they cannot be."""
        try:
            return terms_of(self.table)
        except BudgetError as error:
            return str(error)

    def _wrong_figures(self, terms: Sequence[RowTerm]) -> Iterator[WarningMessage]:
        """A row is blamed only if most others bear out how the columns were read, and no change of unit is hidden."""
        unexplained = [term for term in terms if not term.is_explained and not term.row.unread]
        if 2 * len(unexplained) <= len(terms):
            wrong = [term for term in unexplained if not self._changes_unit(term) and not is_already_divided(term.row)]
            yield from (WarningMessage(DIFFERS, mismatch(term)) for term in wrong)
            if wrong:
                return
        try:
            yield from (warning for warning in self.budget().warnings if warning.code == DIFFERS)
        except BudgetError:  # more rows than a budget holds
            return

    def _changes_unit(self, term: RowTerm) -> bool:
        stated = term.row.first("width", "u")
        if not stated or not term.shown or term.row.first("sensitivity"):
            return False
        units = {self.table.unit_of(figure, term.row) for figure in (stated, term.shown)}
        return len(units - {""}) > 1 or len({row.unit for row in self.table.rows}) > 1

    def findings(self) -> list[WarningMessage]:
        """Return what is wrong. The figures are judged only if no cell is named, or one mistake would be told twice."""
        allow_stop()
        findings = []
        for row, column, text in self._faulty_cells():
            cell = Address(self.table.sheet, row, column) if self.table.sheet else cell_name(row, column)
            findings.append(WarningMessage("faulty-cell", f"{cell}: {text}"))
        if not findings and not isinstance(self._terms, str):
            findings += self._wrong_figures(self._terms)
        return [*findings, *self.stale]

    def summary(self) -> str:
        """Say what was checked, and what was not."""
        message = _("Budget with a row for each source at {range}, with {count} sources.")
        sentences = [message.format(range=self.table.range, count=len(self.table.rows))]
        if isinstance(self._terms, str):
            sentences.append(_("Its total was not checked: {cause}").format(cause=self._terms))
        if not self.values:
            sentences.append(_("Only its figures were checked; to check formulas, save it as .xlsx."))
        return " ".join(sentences)

    def budget(self) -> LoadResult:
        """Return the table as a budget."""
        return budget_of(self.table)


def _can_be_judged(table: SourceTable) -> bool:
    """A form that is not filled in has nothing to judge."""
    if table.has_total:
        return stands_alone(table)
    is_filled = not table.problems and not any(row.unread for row in table.rows)
    return is_filled and {"distribution", "divisor"} <= table.columns.keys()


def row_budgets(tables: Sequence[Table], book: Book | None) -> list[RowBudget]:
    """Return the tables of sources that have a total or divisors to judge. The last one carries all stale values."""
    values = StoredValues(book) if book else None
    budgets = [RowBudget(table, values) for table in find_source_tables(tables) if _can_be_judged(table)]
    if book and budgets:
        cells = (
            Address(budget.table.sheet, row, column)
            for budget in budgets
            for row in budget.table.row_span
            for column in budget.table.column_span
        )
        budgets[-1] = replace(budgets[-1], stale=stale_values(book, cells))
    return budgets
