"""Saving over a workbook keeps what a reviewer added.

Their sheets and comments are carried into the new file. Unless all of the old file is known to come
through, it is also kept beside the new one.
"""

import io
import itertools
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from openpyxl import load_workbook

from ...basics import limits
from ...basics.disk import keep_copy, read_before_saving
from ...basics.language import _
from ...basics.problems import BudgetError, WarningMessage, listed
from ...spreadsheet.book import check_archive, parse_book
from ...spreadsheet.calculator import Calculator
from ..layout.labels import Role
from ..layout.pages import Layout
from ..xlsx.exact_writer import Workbook, Worksheet, is_sealed
from .carrying import Carrier, comments_of
from .changes import WorkbookComparison, compared
from .losses import count_comments, is_as_format_1_was_written, on_sheet, package_losses
from .markings import markings
from .reviewer_looks import LookReader

_MOST_NAMED = 6


def _losses_on_our_sheets(old: Any, comparison: WorkbookComparison) -> Iterator[str]:
    for cell in itertools.islice(comparison.foreign_cells(), _MOST_NAMED + 1):
        yield _("what is written in {cell}").format(cell=cell)
    if comparison.edited_formulas():
        yield _("changed formulas")
    looks = LookReader(old)
    for role, sheet in comparison.sheets.items():
        if page := comparison.pages.get(role):
            place_of = comparison.planned_places(role).get
            yield from (on_sheet(what, sheet.name) for what in markings(old[sheet.name], page, place_of, looks))


def _losses(archive: zipfile.ZipFile, old: Any, comparison: WorkbookComparison) -> Iterator[str]:
    if comparison.is_older:
        yield from package_losses(archive, sum(len(old[sheet.name]._charts) for sheet in comparison.sheets.values()))
        added = len(old.sheetnames) > len(comparison.sheets) or count_comments(archive)
        if added or comparison.format > 1 or not is_as_format_1_was_written(archive):
            yield _("any changes to the sheets of an earlier version of Kragten")
        return
    yield from package_losses(archive, sum(len(page.charts) for page in comparison.pages.values()))
    yield from _losses_on_our_sheets(old, comparison)
    if count_comments(archive) > sum(len(comments_of(sheet)) for sheet in old.worksheets):
        yield _("a comment inside a merged cell")


class Replaced:
    """The file that a save is about to replace."""

    def __init__(self, path: Path) -> None:
        self.path = path
        self.data = read_before_saving(path, limits.UNPACKED_BYTES) if path.is_file() else b""
        self.lost: list[str] = []

    def carry_into(
        self, workbook: Workbook, layout: Layout, sheets: dict[Role, Worksheet], calculator: Calculator
    ) -> None:
        """Carry a reviewer's work into the new workbook, and note what is lost. With none to carry, seal it."""
        try:
            # The libraries warn of what they pass over, and all such things are named here in the user's words.
            with warnings.catch_warnings(action="ignore", category=UserWarning):
                carrier = self._inspect(layout) if self.data and not self._is_untouched() else None
                for what in carrier.carry(workbook, sheets, calculator) if carrier else ():
                    self.lost.append(what)
        except BudgetError:
            self.lost.append(_("all of it, since it cannot be read as a budget"))
        except Exception:  # openpyxl fails on others' files in many ways; the save goes on, and the copy is whole
            self.lost.append(_("parts that Kragten cannot read"))
        else:
            if not carrier or not carrier.carried:
                workbook.seal()

    def _is_untouched(self) -> bool:
        check_archive(self.data)
        return is_sealed(zipfile.ZipFile(io.BytesIO(self.data)))

    def _inspect(self, layout: Layout) -> Carrier:
        book = parse_book(self.data)
        comparison = compared(book)
        old = load_workbook(io.BytesIO(self.data), rich_text=True, keep_links=False)
        self.lost += _losses(zipfile.ZipFile(io.BytesIO(self.data)), old, comparison)
        return Carrier(old, book, comparison, layout)

    def back_up(self) -> tuple[WarningMessage, ...]:
        """Keep a copy of the old file if anything of it is lost, and return the warning that says so."""
        if not self.lost:
            return ()
        copy = keep_copy(self.path, self.data, (f"{_('earlier')} {number}" for number in itertools.count(1)))
        message = _("The file as it was is kept as {copy}, because this could not be carried into the new one: {what}.")
        what = listed(list(dict.fromkeys(self.lost)), _MOST_NAMED)
        return (WarningMessage("kept-copy", message.format(what=what, copy=copy.name)),)
