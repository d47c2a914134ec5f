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


class Block:
    """Labelled figures on the left, and numbered rows of data on the right, under one row of headings."""

    def __init__(self, sheet: SheetReader, head: int, end: int) -> None:
        self.sheet, self.head, self.rows = sheet, head, range(head + 1, end)
        self.label, self.entry, self.remark, self.number = (
            sheet.column(head, label) for label in (labels.FIGURE, labels.VALUE, labels.REMARK, labels.NUMBER)
        )

    def row(self, label: str) -> int:
        """Row 0 is empty."""
        return next(iter(self.sheet.labelled(label, self.label, self.rows)), 0)

    def figure(self, label: str) -> Entry:
        return self.sheet.entry(self.row(label), self.entry)

    def word(self, label: str) -> str:
        return self.sheet.word(self.row(label), self.entry)

    def columns(self, field: Field) -> list[int]:
        if field.form == "series" or field.columns:
            return [self.sheet.column(self.head, label) for label in field.columns or [field.label]]
        headings = ({text.format(number=n) for text in spellings(labels.REPLICATE)} for n in count(1))
        return list(takewhile(bool, (max(self.sheet.column(self.head, text) for text in own) for own in headings)))

    def data_rows(self, columns: list[int]) -> list[int]:
        """Those that we numbered, and any that a reviewer put in among them with a figure."""
        sheet, rows = self.sheet, self.sheet.between(self.head, self.rows.stop) if self.number else []
        last = max((row for row in rows if isinstance(sheet.raw(row, self.number), float)), default=0)
        rows = [row for row in rows if row <= last]
        if len(rows) * len(columns) > 4 * limits.WORKBOOK_CELLS:
            message = _("Its columns are longer than the limit of {limit}.").format(limit=limits.READINGS)
            raise BudgetError(located(sheet.sheet.name, message))
        return [row for row in rows if any(isinstance(sheet.raw(row, c), float) for c in (self.number, *columns))]


def field_value(sheet: SheetReader, row: int, column: int, unit_column: int, field: Field) -> object:
    """A field's entry. Beside it stands a width's unit or expression, or the word that marks a default."""
    value, remark = sheet.raw(row, column), sheet.word(row, unit_column)
    if field.form == "flag":
        value = sheet.flag(row, column)
    elif field.form in ("text", "choice"):
        value = key_of(sheet.text(row, column), dict(field.choices))
    elif field.form == "width" and remark and not sheet.is_formula(row, unit_column):
        if remark.startswith("="):
            # We put "= " before a formula that was typed without its own =.
            return remark.removeprefix("= ").strip() if sheet.is_formula(row, column) else value
        if isinstance(value, float):
            return f"{exact(value)}%" if says(remark, labels.OF_THE_VALUE) else f"{exact(value)} {remark}"
    unstated = any(remark.casefold().rstrip(")").endswith(word) for word in spellings(labels.DEFAULT))
    return None if unstated and value == field.default else value


def blocks_in(sheet: SheetReader) -> Iterator[Block]:
    heads = sheet.headed(labels.FIGURE, labels.VALUE, labels.REMARK)
    return (Block(sheet, head, end) for head, end in zip(heads, [*heads[1:], LAST_ROW], strict=False))
