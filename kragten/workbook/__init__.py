"""The budget record as a workbook. docs/reviewers.md describes its sheets."""

from pathlib import Path

from ..basics.problems import Notice
from ..budget import Budget
from ..spreadsheet.book import open_book
from .changes import Comparison
from .reader import Reader
from .writer import write_workbook

__all__ = ["read_workbook", "write_workbook"]


def read_workbook(path: Path) -> tuple[Budget, tuple[Notice, ...]]:
    reader = Reader(open_book(path))
    budget = reader.budget()
    return budget, (*reader.notices, *Comparison(reader, budget).edited_formulas())
