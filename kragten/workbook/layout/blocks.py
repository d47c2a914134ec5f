"""A block of a sheet: labelled figures on the left, and the raw data that they come from on the right."""

from collections.abc import Callable, Hashable, Sequence

from ...basics.language import _
from ...sources.fields import ANY, Rule, Series
from . import labels
from .entries import Entries
from .pages import Allowed, Content, Formula, Layout, Page, Style, literal

# The columns of a block. NUMBER counts the rows of the raw data, which stand to its right.
LABEL = 1
ENTRY = 2
REMARK = 3
NUMBER = 5

SPARE_ROWS = 3
"""The empty yellow rows under a list whose formulas can follow it as it grows."""


def ensure_blocks_page(layout: Layout, role: labels.Role) -> Page:
    """Return a sheet that is made of blocks, and start it if this is its first."""
    if role not in layout.pages:
        layout.page(role, 34, 15, 12, 2, 5, 12).split = NUMBER
    return layout.pages[role]


class LabelledBlock(Entries):
    """The part of a sheet that belongs to one source, line or result."""

    def __init__(self, page: Page, subject: str) -> None:
        super().__init__(page, subject)
        page.section(subject)
        page.headings(_(labels.FIGURE), _(labels.VALUE), _(labels.REMARK), gap=0)
        self.head = page.row
        """The row of the headings."""
        self.row = page.row
        self.last_column = NUMBER
        self.height = 0
        self.columns: dict[str, int] = {}
        """The number of each column that formulas may be made from, by its range."""
        self.saved = page.layout.saved.get((page.role, len(page.lists)))
        self._ranges: dict[int, str] = {}
        page.lists.append(self._ranges)
        self._derived: list[int] = []

    def next_row(self, label: str, note: str = "") -> int:
        """Start a labelled row, and return its number."""
        self.row += 1
        self.page.row = max(self.page.row, self.row)
        self.page.put(self.row, LABEL, label, "label")
        self.page.put(self.row, REMARK, note or None, "note")
        return self.row

    def add(
        self, label: str, content: Content, style: Style = "computed", format: str = "", key: Hashable = None
    ) -> str:
        """Add a labelled row, and return its cell."""
        return self.page.put(self.next_row(label), ENTRY, content, style, format, key)

    def derive(self, label: str, text: str, style: Style = "computed", format: str = "", key: Hashable = None) -> str:
        """Add a labelled formula, and return its cell."""
        cell = self.add(label, Formula(text), style, format, key)
        self._derived.append(self.row)
        return cell

    def require_no_error(self) -> None:
        """Require a number of every formula so far.

        The program refuses data whose statistics fail, even those that u does not rest on.
        """
        if self._derived:
            self.require(f"ISNUMBER(SUM({self.page.span(self._derived[0], ENTRY, self._derived[-1], ENTRY)}))")

    def start_list(self, count: int, can_grow: bool = False) -> None:
        """Number the rows of the raw data: `count` of them, and spare ones if the formulas can follow."""
        page = self.page
        height = count + SPARE_ROWS if can_grow else count
        numbers = self.saved.numbers if self.saved else [float(number) for number in range(1, height + 1)]
        page.put(self.head, NUMBER, _(labels.NUMBER), "head")
        for row, number in enumerate(numbers, self.head + 1):
            page.put(row, NUMBER, number, "computed")
        self.height = len(numbers)
        page.row = max(page.row, self.head + self.height)
        self._ranges[NUMBER] = self.span(NUMBER, NUMBER)

    def _new_column(self, heading: str) -> int:
        self.last_column += 1
        self.page.put(self.head, self.last_column, heading, "head")
        self._ranges[self.last_column] = self.span(self.last_column, self.last_column)
        return self.last_column

    def cell(self, row: int, column: int) -> str:
        """Return a cell of the raw data, whose rows count from 0."""
        return self.page.layout.ref((self.page.role, self.head + 1 + row, column))

    def span(self, first: int, last: int) -> str:
        """Return the range of the raw data from column `first` to column `last`."""
        return self.page.span(self.head + 1, first, self.head + max(self.height, 1), last)

    def add_data(self, heading: str, cells: Series, rule: Rule = ANY, words: bool = False) -> int:
        """Add a column of entries, and return its number."""
        column = self._new_column(heading)
        padded = (*cells, *[""] * self.height)
        for row, cell in enumerate(padded[: self.height], self.head + 1):
            if words:
                self.put_fixed(row, column, str(cell))
            else:
                self.put_typed(row, column, None if cell == "" else cell, rule)
        return column

    def add_flags(self, heading: str, flags: Sequence[bool]) -> int:
        """Add a column of yellow cells that hold yes or no, and return its number. An empty one means no."""
        column = self._new_column(heading)
        yes = _(labels.YES_OR_NO["yes"])
        no = _(labels.YES_OR_NO["no"])
        words = [yes if flag else no for flag in flags] + [""] * self.height
        for row, word in enumerate(words[: self.height], self.head + 1):
            self.page.allowed[row, column] = Allowed((yes, no))
            self.page.put(row, column, word or None, "chosen")
        cells = self.span(column, column)
        self.require(f"SUMPRODUCT(({cells}={literal(yes)})+({cells}={literal(no)}))=COUNTA({cells})")
        return column

    def require_numbers(self, first: int, last: int, rule: Rule = ANY) -> str:
        """Require that these columns hold only numbers that keep the rule, and return their range."""
        cells = self.span(first, last)
        self.require(f"COUNT({cells})=COUNTA({cells})")
        if rule.formula:
            self.require(rule.formula.format(f"MIN({cells})"))
        return cells

    def require_all(self, first: int, last: int) -> None:
        """Require that no cell of these columns is empty."""
        cells = self.span(first, last)
        row_numbers = self.span(NUMBER, NUMBER)
        self.require(f"COUNT({cells})={last - first + 1}*COUNT({row_numbers})")

    def require_whole_rows(self, first: int, last: int) -> None:
        """Require that each row has a number in all of these columns, or in none."""
        leading = self.span(first, first)
        for column in range(first + 1, last + 1):
            self.require(f"SUMPRODUCT(ABS(ISNUMBER({leading})-ISNUMBER({self.span(column, column)})))=0")

    def add_formulas(self, heading: str, columns: Sequence[int], formula: Callable[[list[str]], str]) -> str:
        """Add a column of formulas, each made from its row's cells in `columns`, and return its range."""
        column = self._new_column(heading)
        for row in range(self.height):
            if self.saved and row in self.saved.bare:
                self.page.left_empty.add((self.head + 1 + row, column))
            operands = [self.cell(row, operand_column) for operand_column in columns]
            self.page.formula(self.head + 1 + row, column, formula(operands))
        cells = self.span(column, column)
        entries = self.span(min(columns), max(columns))
        self.columns[cells] = column
        # A row that is put in has its entries but not these formulas.
        self.require(f"SUMPRODUCT(ISNUMBER({entries})*ISBLANK({cells}))=0")
        return cells
