"""Check a workbook: one of ours against its own entries, or a hand-made budget against the method."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..basics.disk import files_under
from ..basics.language import _
from ..basics.problems import BudgetError, ForeignWorkbook, Notice
from ..budget import Budget
from ..files.load_and_save import naming
from ..spreadsheet.book import Book, open_book
from ..spreadsheet.syntax import Address
from ..tables.files import read_tables, tables_in
from ..workbook.changes import compared
from ..workbook.sheet_reader import our_sheets
from .kragten_sheet.handmade import HandMade, handmade_sheets
from .kragten_sheet.stale import stale_values
from .source_table import RowBudget, row_budgets


@dataclass(frozen=True)
class Audit:
    findings: tuple[Notice, ...]
    summary: str
    sheets: tuple[HandMade | RowBudget, ...] = ()
    budget: Budget | None = None
    """Of a workbook of ours."""


def _own(book: Book) -> Audit:
    workbook = compared(book)
    cells = (Address(sheet.name, *at) for sheet in workbook.sheets.values() for at in sorted(sheet.formulas))
    unfinished = (Notice("unfinished", problem.message) for problem in workbook.found.problems)
    findings = (*workbook.notices, *workbook.edited_formulas(), *stale_values(book, cells), *unfinished)
    return Audit(findings, _("No finding: every formula is as its budget gives it."), budget=workbook.budget)


def _kragten_findings(book: Book, sheets: list[HandMade]) -> list[Notice]:
    # Two results of one sheet share their inputs, and so their faults.
    faults = {fault.cell: (sheet, fault) for sheet in reversed(sheets) for fault in sheet.faults}
    findings = [sheet.finding(fault) for _cell, (sheet, fault) in sorted(faults.items(), key=lambda item: item[0])]
    cells = {cell for sheet in sheets for cell in sheet.judge.judged} | {s.total.cell for s in sheets if s.total}
    return [*findings, *stale_values(book, sorted(cells))]


def _verdict(findings: list[Notice], sheets: list[HandMade], tables: list[RowBudget]) -> Audit:
    if not sheets and not tables:
        raise ForeignWorkbook(_("No Kragten sheet or table of sources was found, so nothing was checked."))
    findings = [*findings, *(finding for table in tables for finding in table.findings())]
    found: tuple[HandMade | RowBudget, ...] = (*sheets, *tables)
    summaries = [*([] if findings else [_("No finding.")]), *(own.summary() for own in found)]
    return Audit(tuple(findings), " ".join(summaries), found)


def audit(book: Book) -> Audit:
    if our_sheets(book):
        return _own(book)
    sheets = handmade_sheets(book)
    # Beside a Kragten sheet, a table of sources gives its inputs, and the sheet's total is not that table's.
    taken = {sheet.view.sheet.name for sheet in sheets}
    tables = row_budgets([table for table in tables_in(book) if table.name not in taken], book)
    return _verdict(_kragten_findings(book, sheets), sheets, tables)


def audit_file(path: Path) -> Audit:
    with naming(path):
        if path.suffix.lower() == ".toml":
            raise BudgetError(_("Only workbooks and tables can be checked."))
        if path.suffix.lower() in (".csv", ".txt", ".xls", ".ods"):
            return _verdict([], [], row_budgets(read_tables(path), None))
        return audit(open_book(path))


def workbooks_in(paths: Iterable[Path]) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it was named rather than found in a folder."""
    for path in paths:
        if not path.is_dir():
            yield path, True
        elif found := files_under(path, (".xlsx", ".xlsm")):
            yield from ((file, False) for file in found)
        else:
            raise BudgetError(_("There is no workbook in the folder {name}.").format(name=path))
