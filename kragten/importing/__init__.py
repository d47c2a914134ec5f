"""Budgets from a laboratory's own files. The file is only read."""

from dataclasses import replace
from pathlib import Path

from ..basics.language import _
from ..basics.problems import BudgetError, Notice, listed, unknown_key
from ..budget import Budget
from ..evaluation.examine import examine, finished
from ..files.load_and_save import Opened, naming
from ..model.parser import parse_model
from ..spreadsheet.book import Book, open_book
from ..spreadsheet.syntax import Address, Area, Named, parse, quoted, reference
from ..tables.choices import Choices
from ..tables.files import read_tables
from .calculation.cells import Calculation, exact_inputs
from .inputs.merging import with_inputs
from .inputs.table import describe, no_table, read_inputs
from .table.budget import import_source_rows
from .table.search import find_source_tables
from .total.budget import AGREES, Uncertainty
from .total.terms import is_root_sum

READ_AS = "read-as"
"""The code of the notice that says how a table was read. It is no warning."""
NO_WARNINGS = (READ_AS, AGREES)


def find_cell(book: Book, text: str) -> Address:
    """`Sheet!B12` with or without quotes, a defined name, or `B12` where one sheet alone has a formula there."""
    sheet_name, _bang, rest = text.strip().removeprefix("=").rpartition("!")
    if len(sheet_name) > 1 and sheet_name[0] == sheet_name[-1] == "'":
        sheet_name = sheet_name[1:-1].replace("''", "'")
    area = reference(rest)
    if isinstance(area, Named):
        area = next((parse(f"={x}") for (_scope, name), x in book.names.items() if name == rest.casefold()), area)  # type: ignore[assignment]
    if not isinstance(area, Area) or not area.is_cell:
        raise BudgetError(_("“{text}” is not one cell; write it as Sheet1!B12.").format(text=text))
    if sheet_name := area.sheet or sheet_name:
        if not (sheet := book.sheet(sheet_name)):
            raise BudgetError(unknown_key(sheet_name, book.sheets))
        return Address(sheet.name, area.top, area.left)
    cells = [Address(name, area.top, area.left) for name in book.sheets]
    computed = [cell for cell in cells if book.formula(cell)]
    if len(computed) > 1 or not cells:
        message = _("Several sheets have a formula in {cell}; name one: {sheets}.")
        raise BudgetError(message.format(cell=rest, sheets=listed(f"{quoted(c.sheet)}!{rest}" for c in computed)))
    return (computed or cells)[0]


def credited(imported: Opened, origin: str) -> Opened:
    """The budget's notes keep where it came from and what the import changed, for whoever reviews it."""
    lasting = [notice.message for notice in imported.warnings if notice.code != "exact-input"]
    notes = "\n".join([_("Imported from {origin}.").format(origin=origin), *lasting[:40]])
    return Opened(replace(imported.budget, notes=notes), imported.warnings)


def root_sum_hint(book: Book, cell: Address, message: str) -> tuple[Notice, ...]:
    """`message` has a place for the {cell}, and says how to import it as an uncertainty."""
    return (Notice("root-sum", message.format(cell=cell)),) if is_root_sum(book, cell) else ()


def _row_names(path: Path, book: Book) -> dict[Address, str]:
    """The name of each figure's row, in the tables that have a row for each source."""
    try:
        found = find_source_tables(read_tables(path))
    except BudgetError:
        return {}
    return {
        Address(table.sheet, row.row, figure.column): row.name
        for table in found
        if table.sheet in book.sheets
        for row in table.rows
        if row.name
        for figure in row.figures.values()
    }


def import_uncertainty(path: Path, book: Book, total: Address, result: Address | None) -> Opened:
    imported = Uncertainty(book, total, result, _row_names(path, book)).budget()
    return credited(imported, ", ".join(str(part) for part in (path.name, result, total) if part))


def _from_cells(path: Path, cell: str | None, uncertainty: str | None, k: float | None) -> Opened:
    book = open_book(path)
    result = None if cell is None else find_cell(book, cell)
    if uncertainty is not None:
        return import_uncertainty(path, book, find_cell(book, uncertainty), result)
    assert result
    calculation = Calculation(book, result)
    calculation.take_plain_as(k)
    imported = credited(calculation.budget(), f"{path.name}, {result}")
    message = _("{cell} is a root sum of squares. If it is an uncertainty, import it with --uncertainty, not --cell.")
    return Opened(imported.budget, (*root_sum_hint(book, result, message), *imported.warnings))


def _from_table(path: Path, model: str | None, choices: Choices | None) -> Opened:
    tables = read_tables(path)
    if model is None:
        if imported := import_source_rows(tables, choices):
            return imported
        message = _(
            "No table with a row for each source was found. Give the result's cell (--cell), the cell of the "
            "combined or expanded uncertainty (--uncertainty), or a model for a table of inputs (--model)."
        )
        raise BudgetError(message)
    start = Budget(model)
    inputs = read_inputs(tables, parse_model(start.model).free_names, choices=choices)
    if not inputs:
        raise no_table()
    budget, notices = with_inputs(start, inputs)
    if missing := [name for name in parse_model(model).free_names if all(name != x.name for x in budget.inputs)]:
        message = _("The table has no row for {missing}. The names found in it are: {names}.")
        found = message.format(missing=listed(missing), names=listed((item.name for item in inputs), 40))
        raise BudgetError(*examine(budget, check_units=False).problems, found)
    finished(examine(budget, check_units=False))
    return Opened(budget, (Notice(READ_AS, describe(inputs.reading)), *notices, *exact_inputs(budget)))


def import_file(
    path: Path, cell: str | None, model: str | None, choices: Choices | None = None, uncertainty: str | None = None
) -> Opened:
    by_cells = cell is not None or uncertainty is not None
    if by_cells and model is not None:
        one = "uncertainty" if cell is None else "cell"
        raise BudgetError(_("Give either “{one}” or “{other}”.").format(one=one, other="model"))
    k = choices.checked_k() if choices and uncertainty is None else None
    if by_cells and choices not in (None, Choices(k=k)):
        raise BudgetError(_("A sheet, heading row, decimal mark, column or unit is chosen only for a table of inputs."))
    with naming(path):
        if by_cells:
            return _from_cells(path, cell, uncertainty, k)
        return credited(_from_table(path, model, choices), path.name)
