"""A block of labelled figures and numbered data, as format 2 has them for sources, lines and decisions."""

from collections.abc import Iterator
from itertools import count, takewhile

from ...basics import limits
from ...basics.language import _, spellings
from ...basics.numerals import Entry, exact
from ...basics.problems import BudgetError, located
from ...sources.fields import Field
from ...spreadsheet.syntax import LAST_ROW
from ..layout import labels
from ..layout.labels import key_of, says
from .sheet_reader import SheetReader


class FigureBlock:
    """Labelled figures on the left, and numbered rows of data on the right, under one row of headings."""

    def __init__(self, sheet: SheetReader, head: int, end: int) -> None:
        self.sheet = sheet
        self.head = head
        self.rows = range(head + 1, end)
        self.label, self.entry, self.remark, self.number = (
            sheet.column(head, label) for label in (labels.FIGURE, labels.VALUE, labels.REMARK, labels.NUMBER)
        )

    def row(self, label: str) -> int:
        """Return the row with this label, or else row 0, which is empty."""
        return next(iter(self.sheet.labelled(label, self.label, self.rows)), 0)

    def figure(self, label: str) -> Entry:
        """Return the entry beside a label."""
        return self.sheet.entry(self.row(label), self.entry)

    def word(self, label: str) -> str:
        """Return the text beside a label."""
        return self.sheet.word(self.row(label), self.entry)

    def columns(self, field: Field) -> list[int]:
        """Return the columns that hold a field's data."""
        if field.form == "series" or field.columns:
            return [self.sheet.column(self.head, label) for label in field.columns or [field.label]]
        return list(takewhile(bool, map(self._replicate_column, count(1))))

    def _replicate_column(self, number: int) -> int:
        headings = [text.format(number=number) for text in spellings(labels.REPLICATE)]
        return max(self.sheet.column(self.head, heading) for heading in headings)

    def data_rows(self, columns: list[int]) -> list[int]:
        """Return the rows that we numbered, and any that a reviewer put in among them with a figure."""
        sheet = self.sheet
        rows = self.sheet.between(self.head, self.rows.stop) if self.number else []
        last = max((row for row in rows if isinstance(sheet.raw(row, self.number), float)), default=0)
        rows = [row for row in rows if row <= last]
        if len(rows) * len(columns) > 4 * limits.WORKBOOK_CELLS:
            message = _("Its columns are longer than the limit of {limit}.").format(limit=limits.READINGS)
            raise BudgetError(located(sheet.sheet.name, message))
        return [row for row in rows if any(isinstance(sheet.raw(row, c), float) for c in (self.number, *columns))]


def field_value(sheet: SheetReader, row: int, column: int, unit_column: int, field: Field) -> object:
    """Return what a cell states for a field.

    Beside it stands a width's unit or expression, or the word that marks a default.
    """
    value = sheet.raw(row, column)
    beside = sheet.word(row, unit_column)
    if field.form == "flag":
        value = sheet.flag(row, column)
    elif field.form in ("text", "choice"):
        value = key_of(sheet.text(row, column), dict(field.choices))
    elif field.form == "width" and beside and not sheet.is_formula(row, unit_column):
        if beside.startswith("="):
            # We put "= " before a formula that was typed without its own =.
            return beside.removeprefix("= ").strip() if sheet.is_formula(row, column) else value
        if isinstance(value, float):
            return f"{exact(value)}%" if says(beside, labels.OF_THE_VALUE) else f"{exact(value)} {beside}"
    is_default = any(beside.casefold().rstrip(")").endswith(word) for word in spellings(labels.DEFAULT))
    return None if is_default and value == field.default else value


def blocks_in(sheet: SheetReader) -> Iterator[FigureBlock]:
    """Yield a sheet's blocks from top to bottom."""
    heads = sheet.headed(labels.FIGURE, labels.VALUE, labels.REMARK)
    return (FigureBlock(sheet, head, end) for head, end in zip(heads, [*heads[1:], LAST_ROW], strict=False))
