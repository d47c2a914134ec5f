"""Read a file that is not one of our budgets. It runs in the background, so nothing here touches a widget."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path

from kragten.audit import Audit, audit
from kragten.basics.language import _
from kragten.basics.problems import ForeignWorkbook
from kragten.basics.progress import report_progress
from kragten.files.load_and_save import naming
from kragten.importing import WITH_FORMULAS, Route, choose_route
from kragten.importing.inputs.table import no_table
from kragten.spreadsheet.book import Book, open_book
from kragten.tables.choices import Choices
from kragten.tables.files import read_tables, tables_in
from kragten.tables.grid import Table

from .sheet_view import SheetShape, measure_sheet


@dataclass(frozen=True)
class ForeignFile:
    """All that the import dialogs need of a file, so that it is read only once."""

    path: Path
    tables: Callable[[], list[Table]]
    """It can take long at its first call."""
    route: Route
    book: Book | None = None
    """Only for a workbook with formulas."""
    shapes: dict[str, SheetShape] = field(default_factory=dict)


def read_foreign(path: Path, audited: bool) -> Audit | ForeignFile:
    """Return the audit of a hand-made budget, if one is wanted and there is one, and otherwise the file to import."""
    with naming(path):
        if path.suffix.lower() not in WITH_FORMULAS:
            return _tables_alone(path, read_tables(path))
        book = open_book(path)
        if not any(sheet.formulas for sheet in book.sheets.values()):
            return _tables_alone(path, tables_in(book))
        if audited and (outcome := _audit(book)):
            return outcome
        return _with_formulas(path, book)


def _audit(book: Book) -> Audit | None:
    report_progress(_("Checking the workbook…"))
    try:
        return audit(book)
    except ForeignWorkbook:
        return None


def _tables_alone(path: Path, tables: list[Table]) -> ForeignFile:
    if not any(len(table.rows) > 1 for table in tables):
        raise no_table()
    return ForeignFile(path, lambda: tables, Route([], by_table=True))


def _with_formulas(path: Path, book: Book) -> ForeignFile:
    shapes = {name: measure_sheet(sheet) for name, sheet in book.sheets.items()}
    report_progress(_("Looking for totals…"))
    return ForeignFile(path, cache(partial(tables_in, book)), choose_route(book, Choices()), book, shapes)
