"""A block of labelled figures and numbered data, as format 2 has them for sources, lines and decisions."""

from collections.abc import Iterator
from itertools import count, takewhile

from ...basics import limits
from ...basics.language import _, spellings
from ...basics.numerals import Entry, with_kept_zeros
from ...basics.problems import BudgetError, located
from ...sources.fields import Field
from ...spreadsheet.syntax import LAST_ROW
from ..layout import labels
from ..layout.labels import key_of, says
from ..layout.pages import SavedList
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
        # What `read_list` finds.
        self.entry_columns: list[int] = []
        self.counted: list[int] = []
        """The rows within the ranges of the sheet's formulas."""
        self.added: list[int] = []
        """The rows that continue the list outside those ranges."""
        self.table_width = 0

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

    def read_list(self, columns: list[int]) -> list[int]:
        """Return the rows of the list whose entries stand in these columns.

        They are the rows that we numbered, those that were put in among or above them with a figure, and those
        that were typed straight under the last entry.
        """
        sheet = self.sheet
        self.entry_columns = [column for column in columns if column]
        rows = sheet.between(self.head, self.rows.stop) if self.number else []
        numbered = {row for row in rows if isinstance(sheet.raw(row, self.number), float)}
        if not numbered:
            return []
        first = min(numbered)
        last = max(numbered)
        if (last - self.head) * len(columns) > 4 * limits.WORKBOOK_CELLS:
            message = _("Its columns are longer than the limit of {limit}.").format(limit=limits.READINGS)
            raise BudgetError(located(sheet.sheet.name, message))
        self.counted = [row for row in rows if row in numbered or (first < row < last and self._has_figure(row))]
        self.added = [row for row in rows if row < first and self._has_typed_figure(row)]
        while last + 1 in self.rows and self._has_figure(last) and self._has_typed_figure(last + 1):
            last += 1
            self.added.append(last)
        return sorted(self.counted + self.added)

    def _has_figure(self, row: int) -> bool:
        return any(isinstance(self.sheet.raw(row, column), float) for column in self.entry_columns)

    def _has_typed_figure(self, row: int) -> bool:
        """Tell whether a row has a figure that is no formula, such as a reviewer's mean of the list."""
        cells = (column for column in self.entry_columns if isinstance(self.sheet.raw(row, column), float))
        return any(self.sheet.typed_entry(row, column) is not None for column in cells)

    def formula_columns(self) -> list[int]:
        """Return the headed columns beside the entries that hold formulas."""
        sheet = self.sheet
        headed = (column for row, column in sheet.sheet.values if row == self.head and column > self.number)
        others = (column for column in headed if column not in self.entry_columns)
        return [column for column in others if any(sheet.is_formula(row, column) for row in self.counted)]

    def measure_list(self) -> SavedList:
        """Return the shape of the list that was read, as far as the sheet's formulas reach."""
        sheet = self.sheet
        cells = (sheet.raw(row, self.number) for row in self.counted)
        numbers = tuple(cell if isinstance(cell, float) else None for cell in cells)
        inserted = [place for place, number in enumerate(numbers) if number is None]
        columns = self.formula_columns() if inserted else []
        bare = (place for place in inserted if not any(sheet.is_formula(self.counted[place], at) for at in columns))
        return SavedList(numbers, frozenset(bare), self.table_width)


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
            figure = with_kept_zeros(value)
            return f"{figure}%" if says(beside, labels.OF_THE_VALUE) else f"{figure} {beside}"
    is_default = any(beside.casefold().rstrip(")").endswith(word) for word in spellings(labels.DEFAULT))
    return None if is_default and value == field.default else value


def blocks_in(sheet: SheetReader) -> Iterator[FigureBlock]:
    """Yield a sheet's blocks from top to bottom."""
    heads = sheet.headed(labels.FIGURE, labels.VALUE, labels.REMARK)
    return (FigureBlock(sheet, head, end) for head, end in zip(heads, [*heads[1:], LAST_ROW], strict=False))
