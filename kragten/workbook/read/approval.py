"""Read the approval from the first sheet, where Kragten or a reviewer wrote it."""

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
