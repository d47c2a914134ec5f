"""Check a workbook: one of ours against its own entries, or a hand-made Kragten sheet against the method."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

from ..basics.language import _
from ..basics.problems import BudgetError, ForeignWorkbook, Notice
from ..files.load_and_save import naming
from ..spreadsheet.book import Book, open_book
from ..spreadsheet.syntax import Address
from ..workbook.changes import compared
from ..workbook.sheet_reader import our_sheets
from .handmade import HandMade, handmade_sheets
from .stale import stale_values


@dataclass(frozen=True)
class Audit:
    findings: tuple[Notice, ...]
    summary: str
    sheets: tuple[HandMade, ...] = ()


def _own(book: Book) -> Audit:
    workbook = compared(book)
    cells = (Address(sheet.name, *at) for sheet in workbook.sheets.values() for at in sorted(sheet.formulas))
    unfinished = (Notice("unfinished", problem.message) for problem in workbook.found.problems)
    findings = (*workbook.notices, *workbook.edited_formulas(), *stale_values(book, cells), *unfinished)
    return Audit(findings, _("No finding: every formula is as its budget gives it."))


def audit(book: Book) -> Audit:
    if our_sheets(book):
        return _own(book)
    sheets = handmade_sheets(book)
    if not sheets:
        raise ForeignWorkbook(_("No Kragten sheet was found in this workbook, so nothing was checked."))
    # Two results of one sheet share their inputs, and so their faults.
    faults = {fault.cell: (sheet, fault) for sheet in reversed(sheets) for fault in sheet.faults}
    findings = [sheet.finding(fault) for _cell, (sheet, fault) in sorted(faults.items(), key=lambda item: item[0])]
    cells = {cell for sheet in sheets for cell in sheet.judge.judged} | {s.total.cell for s in sheets if s.total}
    findings += stale_values(book, sorted(cells))
    summaries = [*([] if findings else [_("No finding.")]), *(sheet.summary() for sheet in sheets)]
    return Audit(tuple(findings), " ".join(summaries), tuple(sheets))


def audit_file(path: Path) -> Audit:
    with naming(path):
        if path.suffix.lower() in (".toml", ".csv"):
            raise BudgetError(_("Only workbooks can be checked."))
        return audit(open_book(path))


def workbooks_in(paths: Iterable[Path]) -> Iterator[tuple[Path, bool]]:
    """Each file, and whether it was named rather than found in a folder."""
    for path in paths:
        if not path.is_dir():
            yield path, True
            continue
        inside = (file for file in path.rglob("*") if file.suffix.lower() in (".xlsx", ".xlsm") and file.is_file())
        if not (found := sorted(file for file in inside if not file.name.startswith(("~$", ".")))):
            raise BudgetError(_("There is no workbook in the folder {name}.").format(name=path))
        yield from ((file, False) for file in found)
