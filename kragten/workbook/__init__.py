"""The budget record as a workbook. docs/reviewers.md describes its sheets."""

import io
import zipfile
from pathlib import Path

from ..basics.problems import WarningMessage
from ..budget import Budget
from ..spreadsheet.book import check_archive, open_book, parse_book
from .preserve.changes import compared
from .read.approval import read_approval
from .read.format_2 import Format2
from .read.sheet_reader import OurWorkbook
from .writer import write_workbook
from .xlsx.exact_writer import is_marked_approved, is_sealed

__all__ = ["read_if_approved", "read_untouched", "read_workbook", "write_workbook"]


def read_workbook(path: Path) -> tuple[Budget, tuple[WarningMessage, ...]]:
    """Return the budget of one of our workbooks, and the warnings that reading it gave."""
    workbook = compared(open_book(path))
    return workbook.budget, (*workbook.warnings, *workbook.edited_formulas())


def read_untouched(data: bytes) -> Budget | None:
    """Return the budget of a workbook that is byte for byte as we saved it, or else None.

    Such a workbook has no changed formula to look for.
    """
    if not _is_untouched(data):
        return None
    return Format2(OurWorkbook(parse_book(data))).budget()


def read_if_approved(data: bytes) -> Budget | None:
    """Return the budget of a workbook whose first sheet names an approver, or else None."""
    if _is_untouched(data) and not is_marked_approved(zipfile.ZipFile(io.BytesIO(data))):
        return None
    workbook = OurWorkbook(parse_book(data))
    if read_approval(workbook.front) is None:
        return None
    return Format2(workbook).budget()


def _is_untouched(data: bytes) -> bool:
    check_archive(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        return is_sealed(archive)
