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
from ..spreadsheet.table_choices import Choices
from ..spreadsheet.tables import read_tables
from .calculation import Calculation, exact_inputs
from .merging import with_inputs
from .table import describe, no_table, read_inputs

READ_AS = "read-as"
"""The code of the notice that says how a table was read. It is no warning."""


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


def import_file(path: Path, cell: str | None, model: str | None, choices: Choices | None = None) -> Opened:
    if (cell is None) == (model is None):
        raise BudgetError(_("Give either “{one}” or “{other}”.").format(one="cell", other="model"))
    if cell is not None and choices not in (None, Choices()):
        raise BudgetError(_("A sheet, heading row, decimal mark, column or unit is chosen only for a table of inputs."))
    with naming(path):
        if cell is not None:
            book = open_book(path)
            address = find_cell(book, cell)
            return credited(Calculation(book, address).budget(), f"{path.name}, {address}")
        start = Budget(model or "")
        inputs = read_inputs(read_tables(path), parse_model(start.model).free_names, choices=choices)
        if not inputs:
            raise no_table()
        budget, notices = with_inputs(start, inputs)
        finished(examine(budget, check_units=False))
        return credited(
            Opened(budget, (Notice(READ_AS, describe(inputs.reading)), *notices, *exact_inputs(budget))), path.name
        )
