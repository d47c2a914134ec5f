"""A block of a sheet: labelled figures on the left, and the raw data that they come from on the right."""

from collections.abc import Callable, Hashable, Sequence

from ...basics.language import _
from ...sources.fields import ANY, Rule, Series
from . import labels
from .entries import Entries
from .pages import Content, Formula, Layout, Page, Style

LABEL, ENTRY, REMARK, NUMBER = 1, 2, 3, 5


def blocks_page(layout: Layout, role: labels.Role) -> Page:
    if role not in layout.pages:
        layout.page(role, 34, 15, 12, 2, 5, 12).split = NUMBER
    return layout.pages[role]


class Block(Entries):
    def __init__(self, page: Page, subject: str) -> None:
        super().__init__(page, subject)
        page.section(subject)
        page.headings(_(labels.FIGURE), _(labels.VALUE), _(labels.REMARK), gap=0)
        self.head = self.row = page.row
        self.last_column, self.height = NUMBER, 0
        self.columns: dict[str, int] = {}
        """By their range."""
        self._derived: list[int] = []

    def next_row(self, label: str, remark: str = "") -> int:
        self.row += 1
        self.page.row = max(self.page.row, self.row)
        self.page.put(self.row, LABEL, label, "label")
        self.page.put(self.row, REMARK, remark or None, "note")
        return self.row

    def add(
        self, label: str, content: Content, style: Style = "computed", format: str = "", key: Hashable = None
    ) -> str:
        return self.page.put(self.next_row(label), ENTRY, content, style, format, key)

    def derive(self, label: str, text: str, style: Style = "computed", format: str = "", key: Hashable = None) -> str:
        cell = self.add(label, Formula(text), style, format, key)
        self._derived.append(self.row)
        return cell

    def require_no_error(self) -> None:
        """The program refuses data whose statistics fail, even those that u does not rest on."""
        if self._derived:
            self.require(f"ISNUMBER(SUM({self.page.span(self._derived[0], ENTRY, self._derived[-1], ENTRY)}))")

    def _new_column(self, heading: str, height: int) -> int:
        page = self.page
        page.put(self.head, NUMBER, _(labels.NUMBER), "head")
        for number in range(self.height + 1, height + 1):
            page.put(self.head + number, NUMBER, float(number), "computed")
        self.last_column, self.height = self.last_column + 1, max(self.height, height)
        page.row = max(page.row, self.head + height)
        page.put(self.head, self.last_column, heading, "head")
        return self.last_column

    def cell(self, row: int, column: int) -> str:
        return self.page.layout.ref((self.page.role, self.head + 1 + row, column))

    def span(self, first: int, last: int, height: int) -> str:
        return self.page.span(self.head + 1, first, self.head + max(height, 1), last)

    def data(self, heading: str, cells: Series, rule: Rule = ANY, words: bool = False) -> int:
        """Add a column of entries, and give its number."""
        column = self._new_column(heading, len(cells))
        for row, cell in enumerate(cells, self.head + 1):
            if words:
                self.fixed(row, column, str(cell))
            else:
                self.typed(row, column, None if cell == "" else cell, rule)
        return column

    def require_numbers(self, first: int, last: int, height: int, rule: Rule = ANY) -> str:
        cells = self.span(first, last, height)
        self.require(f"COUNT({cells})=COUNTA({cells})")
        if rule.formula:
            self.require(rule.formula.format(f"MIN({cells})"))
        return cells

    def require_all(self, first: int, last: int, height: int) -> None:
        self.require(
            f"COUNT({self.span(first, last, height)})={last - first + 1}*COUNT({self.span(NUMBER, NUMBER, height)})"
        )

    def computed(self, heading: str, columns: Sequence[int], height: int, formula: Callable[[list[str]], str]) -> str:
        """Add a column of formulas, each from its row's cells in `columns`, and give its range."""
        column = self._new_column(heading, height)
        for row in range(height):
            self.page.formula(self.head + 1 + row, column, formula([self.cell(row, own) for own in columns]))
        cells, first = self.span(column, column, height), self.span(min(columns), max(columns), height)
        self.columns[cells] = column
        # A row that is put in has its entries but not these formulas.
        self.require(f"SUMPRODUCT(ISNUMBER({first})*ISBLANK({cells}))=0")
        return cells
