"""The budget record as a workbook. docs/reviewers.md describes its sheets."""

import io
import zipfile
from pathlib import Path

from ..basics.problems import WarningMessage
from ..budget import Budget
from ..spreadsheet.book import check_archive, open_book, parse_book
from .preserve.changes import compared
from .read.format_2 import Format2
from .read.sheet_reader import OurWorkbook
from .writer import write_workbook
from .xlsx.exact_writer import is_sealed

__all__ = ["read_untouched", "read_workbook", "write_workbook"]


def read_workbook(path: Path) -> tuple[Budget, tuple[WarningMessage, ...]]:
    """Return the budget of one of our workbooks, and the warnings that reading it gave."""
    workbook = compared(open_book(path))
    return workbook.budget, (*workbook.warnings, *workbook.edited_formulas())


def read_untouched(data: bytes) -> Budget | None:
    """Return the budget of a workbook that is byte for byte as we saved it, or else None.

    Such a workbook has no changed formula to look for.
    """
    check_archive(data)
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        if not is_sealed(archive):
            return None
    return Format2(OurWorkbook(parse_book(data))).budget()
