"""The budget record as a workbook. docs/reviewers.md describes its sheets."""

from pathlib import Path

from ..basics.problems import Notice
from ..budget import Budget
from ..spreadsheet.book import open_book
from .changes import compared
from .writer import write_workbook

__all__ = ["read_workbook", "write_workbook"]


def read_workbook(path: Path) -> tuple[Budget, tuple[Notice, ...]]:
    workbook = compared(open_book(path))
    return workbook.budget, (*workbook.notices, *workbook.edited_formulas())
