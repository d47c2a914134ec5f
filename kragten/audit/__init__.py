"""Check a workbook: one of ours against its own entries, or a hand-made budget against the method."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from ..basics.disk import files_under
from ..basics.language import _
from ..basics.problems import BudgetError, ForeignWorkbook, WarningMessage
from ..basics.progress import with_progress
from ..budget import Budget
from ..budget.approval import describe_control, standing_approval, warn_of_ended_approval
from ..files.load_and_save import naming
from ..spreadsheet.book import Book, open_book
from ..spreadsheet.calculator import Calculator
from ..spreadsheet.syntax import Address
from ..tables.files import read_tables, tables_in
from ..tables.grid import Table
from ..workbook.preserve.changes import compared
from ..workbook.read.sheet_reader import our_sheets
from .kragten_sheet.handmade import HandMade
from .kragten_sheet.links import Links
from .kragten_sheet.search import handmade_sheets
from .kragten_sheet.stale import stale_values
from .source_table import RowBudget, row_budgets


@dataclass(frozen=True)
class Audit:
    """What the check of one file found, and how far it reached."""

    findings: tuple[WarningMessage, ...]
    summary: str
    sheets: tuple[HandMade | RowBudget, ...] = ()
    """The hand-made budgets that were judged."""
    budget: Budget | None = None
    """Of a workbook of ours."""
    checked: tuple[str, ...] = ()
    """The names of the worksheets on which a budget was checked."""
    not_checked: Mapping[str, str] = field(default_factory=dict)
    """The other worksheets, each with the reason."""

    def control(self) -> list[str]:
        """Say, of a workbook of ours, its fingerprint and whether it is approved. An ended approval is a finding."""
        if self.budget is None:
            return []
        return [describe_control(replace(self.budget, approval=standing_approval(self.budget)))]

    def coverage(self) -> list[str]:
        """Say which worksheets were checked and which were not, with a line for each reason."""
        lines = []
        if self.checked:
            lines.append(_("Sheets checked: {sheets}.").format(sheets=", ".join(self.checked)))
        for reason in dict.fromkeys(self.not_checked.values()):
            names = ", ".join(name for name, cause in self.not_checked.items() if cause == reason)
            lines.append(_("Sheets not checked: {sheets}. {reason}").format(sheets=names, reason=reason))
        return lines


class FindingList(list[str]):
    """The findings as a program gets them: a list of texts that also tells which sheets were checked."""

    def __init__(self, texts: Iterable[str] = (), audit: Audit | None = None) -> None:
        super().__init__(texts)
        self.checked = list(audit.checked) if audit else []
        self.not_checked = dict(audit.not_checked) if audit else {}
        self.approval = standing_approval(audit.budget) if audit and audit.budget else None


def _audit_our_workbook(book: Book) -> Audit:
    """Compare a workbook that Kragten saved with what its own entries give."""
    workbook = compared(book)
    cells = (Address(sheet.name, *at) for sheet in workbook.sheets.values() for at in sorted(sheet.formulas))
    unfinished = (WarningMessage("unfinished", problem.message) for problem in workbook.examination.problems)
    ended = warn_of_ended_approval(workbook.budget)
    findings = (*workbook.warnings, *workbook.edited_formulas(), *stale_values(book, cells), *ended, *unfinished)
    ours = {sheet.name for sheet in workbook.sheets.values()}
    return Audit(
        findings,
        _("No finding: every formula is as its budget gives it."),
        budget=workbook.budget,
        checked=tuple(name for name in book.sheets if name in ours),
        not_checked={name: _("They are not part of the budget.") for name in book.sheets if name not in ours},
    )


def _kragten_findings(book: Book, sheets: list[HandMade]) -> list[WarningMessage]:
    """Return a finding for each faulty cell, and then the stale values."""
    # Two results of one sheet share their inputs, and so their faults.
    cell_findings = {
        cell_finding.cell: (sheet, cell_finding) for sheet in reversed(sheets) for cell_finding in sheet.cell_findings
    }
    findings = [
        sheet.finding(cell_finding) for sheet, cell_finding in (cell_findings[cell] for cell in sorted(cell_findings))
    ]
    cells = {cell for sheet in sheets for cell in sheet.judge.judged}
    cells |= {sheet.total.cell for sheet in sheets if sheet.total}
    return [*findings, *stale_values(book, sorted(cells))]


class _Checker:
    """Gathers the budgets and findings of a file that was made by hand."""

    def __init__(self, sheet_names: Iterable[str]) -> None:
        self.sheet_names = [name for name in sheet_names if name]
        self.budgets: list[HandMade | RowBudget] = []
        self.findings: list[WarningMessage] = []
        self.checked: set[str] = set()
        self.failures: dict[str, str] = {}

    def check_kragten_sheets(self, book: Book) -> None:
        """Judge the Kragten sheets. A worksheet that cannot be computed does not stop the others."""
        links = Links(Calculator(book))
        sheets: list[HandMade] = []
        for worksheet in with_progress(book.sheets.values(), _("Looking for Kragten sheets")):
            try:
                sheets += handmade_sheets(worksheet, links)
            except BudgetError as error:
                self.failures[worksheet.name] = str(error)
        self.budgets += sheets
        self.findings += _kragten_findings(book, sheets)
        self.checked.update(sheet.sheet_name for sheet in sheets)

    def check_source_tables(self, tables: list[Table], book: Book | None) -> None:
        """Judge the tables with a row for each source. Without a `book`, only their figures are judged."""
        for budget in row_budgets(tables, book):
            self.budgets.append(budget)
            self.findings += budget.findings()
            self.checked.add(budget.table.sheet)

    def audit(self) -> Audit:
        """Return the outcome. A file in which nothing was checked is refused, so that it never passes for sound."""
        if not self.budgets and self.failures:
            raise BudgetError(" ".join(dict.fromkeys(self.failures.values())))
        if not self.budgets:
            raise ForeignWorkbook(_("No Kragten sheet or table of sources was found, so nothing was checked."))
        summaries = [budget.summary() for budget in self.budgets]
        if not self.findings:
            summaries.insert(0, _("No finding."))
        no_budget = _("No Kragten sheet or table of sources was found on them.")
        others = [name for name in self.sheet_names if name not in self.checked]
        return Audit(
            tuple(self.findings),
            " ".join(summaries),
            tuple(self.budgets),
            checked=tuple(name for name in self.sheet_names if name in self.checked),
            not_checked={name: self.failures.get(name, no_budget) for name in others},
        )


def audit(book: Book) -> Audit:
    """Check an open workbook."""
    if our_sheets(book):
        return _audit_our_workbook(book)
    checker = _Checker(book.sheets)
    checker.check_kragten_sheets(book)
    # Beside a Kragten sheet, a table of sources gives its inputs, and the sheet's total is not that table's.
    checker.check_source_tables(tables_in(book, but=checker.checked | checker.failures.keys()), book)
    return checker.audit()


def audit_file(path: Path) -> Audit:
    """Check a workbook, or the figures of a table in a file that gives us no formulas."""
    with naming(path):
        if path.suffix.lower() == ".toml":
            raise BudgetError(_("Only workbooks and tables can be checked."))
        if path.suffix.lower() not in (".csv", ".txt", ".xls", ".ods"):
            return audit(open_book(path))
        tables = read_tables(path)
        checker = _Checker(table.name for table in tables)
        checker.check_source_tables(tables, None)
        return checker.audit()


def workbooks_in(paths: Iterable[Path]) -> Iterator[tuple[Path, bool]]:
    """Yield each file, and whether it was named rather than found in a folder."""
    for path in paths:
        if not path.is_dir():
            yield path, True
            continue
        files = files_under(path, (".xlsx", ".xlsm"))
        if not files:
            raise BudgetError(_("There is no workbook in the folder {name}.").format(name=path))
        yield from ((file, False) for file in files)
