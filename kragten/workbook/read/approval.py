"""Read the approval from the first sheet, where Kragten or a reviewer wrote it."""

import io
from contextlib import closing
from itertools import pairwise

from openpyxl import load_workbook

from ...budget import Approval
from ...spreadsheet.book import Position
from ..layout import labels
from .sheet_reader import SheetReader


def find_entry(front: SheetReader, label: str) -> Position:
    """Return the cell to the right of a label, or else a cell of row 0, which is empty.

    A title or a description with the same words is no label.
    """
    for row, column in front.places(label):
        if not _is_entry(front, row, column):
            return row, column + 1
    return 0, 0


def _is_entry(front: SheetReader, row: int, column: int) -> bool:
    """Tell whether a cell is itself the entry of a label in the sheet's first column."""
    first = min(column for _row, column in front.places(labels.FORMAT))
    return column == first + 1 and bool(front.word(row, first))


def read_approval(front: SheetReader) -> Approval | None:
    """Return the approval, if a name is written in it.

    It is for the fingerprint that the sheet shows, which is that of the entries as they were saved. So a name beside
    entries that were changed since, before or after it was written, approves nothing.
    """
    by = front.word(*find_entry(front, labels.APPROVED_BY))
    if not by:
        return None
    date = front.word(*find_entry(front, labels.APPROVAL_DATE))
    return Approval(by, date, front.word(*find_entry(front, labels.FINGERPRINT)))


def names_an_approver(data: bytes) -> bool:
    """Tell whether a workbook, just as we saved it, has a name in its approval. Only the first sheet is read."""
    with closing(load_workbook(io.BytesIO(data), read_only=True)) as book:
        rows = book.worksheets[0].iter_rows(values_only=True)
        return any(entry and labels.says(label, labels.APPROVED_BY) for row in rows for label, entry in pairwise(row))
