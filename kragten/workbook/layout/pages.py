"""A workbook as plain data, before it is written.

Sheets refer to each other in circles, so a formula names cells by key, and `resolve` puts in the
addresses once everything has its place.
"""

import math
import re
from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from openpyxl.utils.cell import coordinate_to_tuple, get_column_letter

from ...basics.language import _
from ...basics.numerals import places_for
from ...spreadsheet.syntax import quoted
from .labels import Role

Style = Literal[
    "title",  # a sheet's heading
    "section",  # the heading of a part of a sheet; it may run over the empty cells beside it
    "head",  # a column's heading; wraps
    "label",
    "note",  # a quiet remark
    "typed",  # yellow: a number to type over
    "text",  # yellow: words to type over; wraps
    "chosen",  # yellow: a word from the cell's list
    "words",  # plain words, typed or computed
    "line",  # plain words that wrap
    "source",  # a source's name under its input; wraps
    "computed",
    "diagonal",
    "strong",
    "statement",
    "subject",  # the "c =" before a statement
    "sign",  # a line to sign on
]
Band = Literal["input", "total"]
"""The rule and tint of a whole row of a table."""


class Formula(str):
    """Marks what is a formula. Any other text stays text, whatever it starts with."""

    __slots__ = ()


Content = float | str | bool | None


class Cell(NamedTuple):
    content: Content
    style: Style
    format: str = ""
    value: float | None = None
    """A formula's value, where the engine has it already and the calculator need not work it out."""


@dataclass(frozen=True)
class Allowed:
    """What the spreadsheet lets a user type in a yellow cell: one of `choices`, or else a number from `least` up."""

    choices: tuple[str, ...] = ()
    least: float = -math.inf


@dataclass(frozen=True)
class ChartSpec:
    kind: Literal["bars", "line"]
    title: str
    anchor: tuple[int, int]
    """(row, column). The chart reaches from there to the right edge of the page's last column."""
    rows: tuple[int, int]
    columns: tuple[int, ...]
    """Bars: labels and lengths. Line: x, y and the fitted y."""
    source: "Page | None" = None
    """Where the data are, if not on the chart's own sheet."""
    height: int = 17
    """In rows."""


_TOKEN = re.compile("\x01[0-9]+\x02")
DOF_FORMAT = '[<999.5]0.0;[<1000000]0;"> 1000000"'


def address(row: int, column: int) -> str:
    return f"{get_column_letter(column)}{row}"


def literal(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'


def decimals(scale: float, digits: int) -> str:
    """A number format that shows `digits` digits of `scale`."""
    if not scale or not math.isfinite(scale):
        return ""
    places = places_for(scale, digits)
    return "0.000E+00" if places > 9 else "0." + "0" * places if places > 0 else "0"


@dataclass
class Page:
    layout: "Layout"
    role: Role
    widths: tuple[float, ...]
    """The least widths; the last repeats."""
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    """(row, first column, last column)"""
    charts: list[ChartSpec] = field(default_factory=list)
    allowed: dict[tuple[int, int], Allowed] = field(default_factory=dict)
    bands: dict[int, Band] = field(default_factory=dict)
    repeated: tuple[int, int, int] = (1, 1, 0)
    """The first and last row, and the number of columns, that every printed page repeats."""
    freeze: tuple[int, int] | None = None
    """How many rows and columns stay in view."""
    blocks: list[int] = field(default_factory=list)
    """The first row of each part that should not be cut by the end of a page if it can be helped."""
    split: int = 0
    """The column from which raw data stand, beside their statistics."""
    row: int = 1
    """The last row written by `add`."""

    @property
    def name(self) -> str:
        return _(self.role.name)

    def put(self, row: int, column: int, content: Content, style: Style, format: str = "", key: Hashable = None) -> str:
        self.cells[row, column] = Cell(content, style, format)
        return self.mark(key or (self.role, row, column), address(row, column))

    def formula(
        self, row: int, column: int, text: str, style: Style = "computed", format: str = "", key: Hashable = None
    ) -> str:
        return self.put(row, column, Formula(text), style, format, key)

    def mark(self, key: Hashable, cells: str) -> str:
        self.layout.places[token := self.layout.ref(key)] = self, cells
        return token

    def span(self, top: int, left: int, bottom: int, right: int) -> str:
        cells = f"{address(top, left)}:{address(bottom, right)}"
        return self.mark((self.role, cells), cells)

    def add(
        self, label: str, content: Content, style: Style = "computed", format: str = "", key: Hashable = None
    ) -> str:
        """The next row: a label, and beside it the cell that is returned."""
        self.row += 1
        self.put(self.row, 1, label, "label")
        return self.put(self.row, 2, content, style, format, key)

    def derive(self, label: str, text: str, style: Style = "computed", format: str = "", key: Hashable = None) -> str:
        return self.add(label, Formula(text), style, format, key)

    def headings(self, *labels: str, gap: int = 1) -> None:
        self.row += 1 + gap
        for column, label in enumerate(labels, 1):
            self.put(self.row, column, label or None, "head")

    def section(self, title: str) -> None:
        self.row += 2
        self.blocks.append(self.row)
        self.put(self.row, 1, title, "section")

    def merge(self, first: int, last: int) -> None:
        self.merges.append((self.row, first, last))


@dataclass
class Layout:
    pages: dict[Role, Page] = field(default_factory=dict)
    places: dict[str, tuple[Page, str]] = field(default_factory=dict)
    names: dict[str, str] = field(default_factory=dict)
    """Defined names."""
    aliases: dict[Hashable, str] = field(default_factory=dict)
    """Keys that stand for a formula, which one page works out for a cell of another."""
    conditions: dict[str, list[str]] = field(default_factory=dict)
    """What must hold for the statement to stand, by what a reviewer would call the entries."""
    unchanged: list[str] = field(default_factory=list)
    """Conditions that the formulas themselves were built on."""
    _tokens: dict[Hashable, str] = field(default_factory=dict)

    def page(self, role: Role, *widths: float) -> Page:
        page = self.pages[role] = Page(self, role, widths)
        page.put(1, 1, _(role.heading), "title")
        return page

    def ref(self, key: Hashable) -> str:
        """A stand-in, in a formula, for the cell that has or will have this key."""
        return self._tokens.setdefault(key, f"\x01{len(self._tokens)}\x02")

    def position_of(self, token: str) -> tuple[int, int]:
        return coordinate_to_tuple(self.places[token][1])

    def cell_of(self, token: str) -> Cell:
        return self.places[token][0].cells[self.position_of(token)]

    def resolve(self) -> None:
        prefixes = {role: f"{quoted(page.name)}!" for role, page in self.pages.items()}

        aliases = {self.ref(key): text for key, text in self.aliases.items()}

        def spelled(text: str, home: Page | None) -> str:
            def place(match: re.Match[str]) -> str:
                if match[0] in aliases:
                    return spelled(aliases[match[0]], home)
                page, cells = self.places[match[0]]
                return cells if page is home else prefixes[page.role] + cells

            return _TOKEN.sub(place, text) if "\x01" in text else text

        for page in self.pages.values():
            for position, cell in page.cells.items():
                if isinstance(cell.content, Formula):
                    page.cells[position] = Cell(Formula("=" + spelled(cell.content, page)), *cell[1:])
        self.names = {name: re.sub(r"!([A-Z]+)", r"!$\1$", spelled(token, None)) for name, token in self.names.items()}
