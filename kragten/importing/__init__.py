"""Budgets from a laboratory's own files: choose the route that a file takes. The file is only read."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from ..basics.language import _
from ..basics.problems import BudgetError, WarningMessage, listed
from ..budget import Budget
from ..evaluation.examine import examine, finished
from ..files.load_and_save import LoadResult, naming
from ..model.parser import parse_model
from ..spreadsheet.book import Book, open_book
from ..spreadsheet.syntax import Address
from ..tables.choices import Choices
from ..tables.files import read_tables, tables_in
from ..tables.grid import Table
from .addresses import find_cell
from .calculation.cells import Calculation, exact_inputs
from .inputs.merging import with_inputs
from .inputs.table import no_table, read_inputs
from .proof import AGREES, DIFFERS, READ_AS, SheetTotal, prove
from .table.budget import import_source_rows
from .total.budget import import_total
from .total.search import SeveralTotals, Total, find_totals
from .total.terms import is_root_sum

NO_WARNINGS = (READ_AS, AGREES)
WITH_FORMULAS = (".xlsx", ".xlsm", ".xltx", ".xltm")


def with_provenance(imported: LoadResult, origin: str) -> LoadResult:
    """Write in the budget's notes where it came from and what the import changed, for whoever reviews it."""
    lasting = [warning.message for warning in imported.warnings if warning.code != "exact-input"]
    notes = "\n".join([_("Imported from {origin}.").format(origin=origin), *lasting[:40]])
    return LoadResult(replace(imported.budget, notes=notes), imported.warnings)


def root_sum_hint(book: Book, cell: Address, message: str) -> tuple[WarningMessage, ...]:
    """Warn if the cell that was chosen as the result is an uncertainty. `message` has a place for the {cell}."""
    return (WarningMessage("root-sum", message.format(cell=cell)),) if is_root_sum(book, cell) else ()


def import_uncertainty(path: Path, book: Book, total: Address, result: Address | None) -> LoadResult:
    """Import the combined or expanded uncertainty in `total`, with the model behind `result` if there is one."""
    origin = ", ".join(str(part) for part in (path.name, result, total) if part)
    return with_provenance(import_total(book, total, result), origin)


def _from_calculation(path: Path, cell: str, k: float | None) -> LoadResult:
    book = open_book(path)
    result = find_cell(book, cell)
    calculation = Calculation(book, result)
    calculation.take_plain_as(k)
    imported = with_provenance(calculation.budget(), f"{path.name}, {result}")
    message = _("{cell} is a root sum of squares. If it is an uncertainty, import it with --uncertainty, not --cell.")
    return LoadResult(imported.budget, (*root_sum_hint(book, result, message), *imported.warnings))


def _from_inputs(path: Path, model: str, choices: Choices) -> LoadResult:
    names = parse_model(model).free_names
    inputs = read_inputs(read_tables(path), names, choices=choices)
    if not inputs:
        raise no_table()
    budget, warnings = with_inputs(Budget(model), inputs)
    if missing := [name for name in names if all(name != item.name for item in budget.inputs)]:
        message = _("The table has no row for {missing}. The names found in it are: {names}.")
        message = message.format(missing=listed(missing), names=listed((item.name for item in inputs), 40))
        raise BudgetError(*examine(budget, check_units=False).problems, message)
    finished(examine(budget, check_units=False))
    imported = LoadResult(
        budget, (WarningMessage(READ_AS, inputs.reading.describe()), *warnings, *exact_inputs(budget))
    )
    return with_provenance(imported, path.name)


def _from_sources(path: Path, tables: list[Table], choices: Choices) -> LoadResult:
    imported = import_source_rows(tables, choices)
    if not imported:
        message = _(
            "No total and no table with a row for each source was found. Choose the result's cell (--cell) or that "
            "of its uncertainty (--uncertainty), or give a model for a table of inputs (--model)."
        )
        raise BudgetError(message)
    return with_provenance(imported, path.name)


def _has_same_u(table: Budget, by_formula: Budget) -> bool:
    """Tell whether two budgets are of one total, which the first may hold as a share of its result."""
    u = SheetTotal("", prove(by_formula, SheetTotal("", 0.0)).ours, slack=0.01)
    ways = (u, replace(u, relative=True), replace(u, relative=True, scale=100.0))
    return any(prove(table, way).agrees for way in ways)


def _is_better_than_formula(table: LoadResult, book: Book, total: Total) -> bool:
    """Tell whether a table is proved against the workbook's only total. It is better then: it has the result too."""
    codes = {warning.code for warning in table.warnings}
    try:
        by_formula = import_total(book, total.address, None)
    except BudgetError:
        return bool(codes & {AGREES, DIFFERS})
    return AGREES in codes and _has_same_u(table.budget, by_formula.budget)


class Route(NamedTuple):
    """The way into a workbook in which the user has pointed at nothing."""

    totals: list[Total]
    by_table: bool
    """Whether a table with a row for each source is read. If not, the only total is taken, or the user chooses."""


def choose_route(book: Book, choices: Choices) -> Route:
    """Return the way into a workbook. The window and the command line both ask here."""
    totals = find_totals(book)
    if choices.sheet:
        totals = [total for total in totals if book.sheets[total.address.sheet] is book.sheet(choices.sheet)]
    table = None
    if len(totals) <= 1:
        with suppress(BudgetError):
            table = import_source_rows(tables_in(book), choices)
    if table and totals:
        return Route(totals, _is_better_than_formula(table, book, totals[0]))
    return Route(totals, bool(table))


def _without_flags(path: Path, choices: Choices) -> LoadResult:
    """Go by the workbook's formulas, unless the user has said how a table is to be read."""
    with naming(path):
        if path.suffix.lower() not in WITH_FORMULAS or choices != Choices(sheet=choices.sheet, k=choices.k):
            return _from_sources(path, read_tables(path), choices)
        book = open_book(path)
        totals, by_table = choose_route(book, choices)
        if by_table or not totals:
            return _from_sources(path, tables_in(book), choices)
        if len(totals) == 1:
            imported = import_uncertainty(path, book, totals[0].address, None)
            taken = WarningMessage(READ_AS, _("The workbook's total was taken: {total}.").format(total=totals[0]))
            return LoadResult(imported.budget, (taken, *imported.warnings))
    raise SeveralTotals(totals)


def _check_flags(cell: str | None, model: str | None, choices: Choices, uncertainty: str | None) -> None:
    if cell is None and uncertainty is None:
        return
    if model is not None:
        one = "uncertainty" if cell is None else "cell"
        raise BudgetError(_("Give either “{one}” or “{other}”.").format(one=one, other="model"))
    if choices != Choices(k=choices.k if uncertainty is None else None):
        raise BudgetError(_("A sheet, heading row, decimal mark, column or unit is chosen only for a table of inputs."))


def import_file(
    path: Path, cell: str | None, model: str | None, choices: Choices | None = None, uncertainty: str | None = None
) -> LoadResult:
    """Import a file by the route that the arguments name, or else by its total or its table of sources."""
    choices = choices or Choices()
    k = choices.checked_k()
    _check_flags(cell, model, choices, uncertainty)
    with naming(path):
        if uncertainty is not None:
            book = open_book(path)
            result = None if cell is None else find_cell(book, cell)
            return import_uncertainty(path, book, find_cell(book, uncertainty), result)
        if cell is not None:
            return _from_calculation(path, cell, k)
        if model is not None:
            return _from_inputs(path, model, choices)
    return _without_flags(path, choices)
