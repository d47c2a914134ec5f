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
from .margin_texts import MarginTexts

Style = Literal[
    "title",  # a sheet's heading
    "section",  # the heading of a part of a sheet; it may run over the empty cells beside it
    "head",  # a column's heading; wraps
    "label",
    "note",  # a quiet note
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
    """A text that is a formula. Any other text stays text, whatever it starts with."""

    __slots__ = ()


Content = float | str | bool | None


class Cell(NamedTuple):
    """What a cell holds, and how it is shown."""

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
class SavedList:
    """The rows and columns that a block's data have in a saved sheet, whatever a reviewer did to them."""

    numbers: tuple[float | None, ...]
    """The number of each row. A row that was put in has none."""
    bare: frozenset[int]
    """The rows, from 0, that were put in without formulas."""
    width: int
    """The columns of its widest table."""


Room = dict[tuple[Role, int], SavedList]
"""By the sheet, and the block's place on it from 0."""


@dataclass(frozen=True)
class ChartSpec:
    """What a chart shows, and where it stands."""

    kind: Literal["bars", "line"]
    title: str
    anchor: tuple[int, int]
    """(row, column). The chart reaches from there to the right edge of the page's last column."""
    rows: tuple[int, int]
    columns: tuple[int, ...]
    """Bars: labels and lengths. Line: x, the y of the points, and the y of each line."""
    source: "Page | None" = None
    """Where the data are, if not on the chart's own sheet."""
    height: int = 17
    """In rows."""
    hollow: frozenset[int] = frozenset()
    """The points of a line, from 0, that are drawn hollow."""
    spare: int = 0
    """How many empty rows under the data are drawn as points too, once they are filled."""


_TOKEN = re.compile("\x01[0-9]+\x02")
DOF_FORMAT = '[<999.5]0.0;[<1000000]0;"> 1000000"'


def address(row: int, column: int) -> str:
    """Return a cell's address, such as B3. Rows and columns count from 1."""
    return f"{get_column_letter(column)}{row}"


def stand_ins(formula: str) -> list[str]:
    """Return the stand-ins that a formula holds."""
    return _TOKEN.findall(formula)


def without_stand_ins(formula: str, text: str) -> str:
    """Return a formula with a text in the place of each stand-in."""
    return _TOKEN.sub(text, formula)


def literal(text: str) -> str:
    """Return a text in quotes, as a formula spells it."""
    return '"' + text.replace('"', '""') + '"'


def decimals(scale: float, digits: int) -> str:
    """Return a number format that shows `digits` digits of `scale`."""
    if not scale or not math.isfinite(scale):
        return ""
    places = places_for(scale, digits)
    if places > 9:
        return "0.000E+00"
    if places > 0:
        return "0." + "0" * places
    return "0"


@dataclass
class Page:
    """One sheet. A method that writes a cell returns a stand-in for it, to be used in formulas."""

    layout: "Layout"
    role: Role
    widths: tuple[float, ...]
    """The least widths; the last repeats."""
    cells: dict[tuple[int, int], Cell] = field(default_factory=dict)
    merges: list[tuple[int, int, int]] = field(default_factory=list)
    """(row, first column, last column)"""
    charts: list[ChartSpec] = field(default_factory=list)
    allowed: dict[tuple[int, int], Allowed] = field(default_factory=dict)
    as_saved: set[tuple[int, int]] = field(default_factory=set)
    """The formulas that describe the file as it was saved. Changed entries would give others, which is no fault."""
    bands: dict[int, Band] = field(default_factory=dict)
    repeated: tuple[int, int, int] = (1, 1, 0)
    """The first and last row, and the number of columns, that every printed page repeats."""
    table_end: int = 0
    """The last row of the table whose headings are repeated, if other things follow it."""
    print_end: int = 0
    """The last row that is printed, if the rows under it are of no use on paper."""
    freeze: tuple[int, int] | None = None
    """How many rows and columns stay in view."""
    blocks: list[int] = field(default_factory=list)
    """The first row of each part that should not be cut by the end of a page if it can be helped."""
    approval_rows: tuple[int, ...] = ()
    """The rows whose yellow cells take an approval. Filling them in changes no entry."""
    split: int = 0
    """The column from which raw data stand, beside their statistics."""
    left_empty: set[tuple[int, int]] = field(default_factory=set)
    """The formulas that the file to be compared with lacks, because a reviewer put in their row."""
    lists: list[dict[int, str]] = field(default_factory=list)
    """For each labelled block, the ranges of its raw data by column."""
    row: int = 1
    """The last row written by `add`."""

    @property
    def name(self) -> str:
        """Return the name on the sheet's tab."""
        return _(self.role.name)

    def put(self, row: int, column: int, content: Content, style: Style, format: str = "", key: Hashable = None) -> str:
        """Write a cell. With a `key`, other sheets can refer to it through `Layout.ref`."""
        self.cells[row, column] = Cell(content, style, format)
        return self.mark(key or (self.role, row, column), address(row, column))

    def formula(
        self, row: int, column: int, text: str, style: Style = "computed", format: str = "", key: Hashable = None
    ) -> str:
        """Write a formula, which comes without its equals sign."""
        return self.put(row, column, Formula(text), style, format, key)

    def mark(self, key: Hashable, cells: str) -> str:
        """Tie a key to an address on this sheet, and return its stand-in."""
        token = self.layout.ref(key)
        self.layout.places[token] = self, cells
        return token

    def span(self, top: int, left: int, bottom: int, right: int) -> str:
        """Return the stand-in for a range."""
        cells = f"{address(top, left)}:{address(bottom, right)}"
        return self.mark((self.role, cells), cells)

    def add(
        self, label: str, content: Content, style: Style = "computed", format: str = "", key: Hashable = None
    ) -> str:
        """Write a label in the next row, and return the cell beside it."""
        self.row += 1
        self.put(self.row, 1, label, "label")
        return self.put(self.row, 2, content, style, format, key)

    def derive(self, label: str, text: str, style: Style = "computed", format: str = "", key: Hashable = None) -> str:
        """Write a label in the next row, and return the formula's cell beside it."""
        return self.add(label, Formula(text), style, format, key)

    def headings(self, *labels: str, gap: int = 1) -> None:
        """Write a row of column headings, after `gap` empty rows."""
        self.row += 1 + gap
        for column, label in enumerate(labels, 1):
            self.put(self.row, column, label or None, "head")

    def section(self, title: str) -> None:
        """Start a part of the sheet under a title."""
        self.row += 2
        self.blocks.append(self.row)
        self.put(self.row, 1, title, "section")

    def merge(self, first: int, last: int) -> None:
        """Merge the current row from column `first` to column `last`."""
        self.merges.append((self.row, first, last))


@dataclass
class Layout:
    """The sheets of a workbook, and what ties them together."""

    pages: dict[Role, Page] = field(default_factory=dict)
    places: dict[str, tuple[Page, str]] = field(default_factory=dict)
    """The sheet and the address that each stand-in stands for."""
    names: dict[str, str] = field(default_factory=dict)
    """Defined names."""
    aliases: dict[Hashable, str] = field(default_factory=dict)
    """Keys that stand for a formula, which one page works out for a cell of another."""
    conditions: dict[str, list[str]] = field(default_factory=dict)
    """What must hold for the statement to stand, by what a reviewer would call the entries."""
    unchanged: list[str] = field(default_factory=list)
    """Conditions that the formulas themselves were built on."""
    margin_texts: MarginTexts | None = None
    """The header and the footer of every printed page."""
    saved: Room = field(default_factory=dict)
    """The shape of the lists in the file that this layout is to be compared with."""
    _tokens: dict[Hashable, str] = field(default_factory=dict)

    def page(self, role: Role, *widths: float) -> Page:
        """Start a sheet under its heading, and return it."""
        page = Page(self, role, widths)
        self.pages[role] = page
        page.put(1, 1, _(role.heading), "title")
        return page

    def ref(self, key: Hashable) -> str:
        """Return a stand-in, for use in a formula, for the cell that has or will have this key."""
        return self._tokens.setdefault(key, f"\x01{len(self._tokens)}\x02")

    def position_of(self, token: str) -> tuple[int, int]:
        """Return the row and column of the cell that a stand-in stands for."""
        _page, cell = self.places[token]
        return coordinate_to_tuple(cell)

    def cell_of(self, token: str) -> Cell:
        """Return the cell that a stand-in stands for."""
        page, _cells = self.places[token]
        return page.cells[self.position_of(token)]

    def resolve(self) -> None:
        """Replace the stand-ins by addresses, in every formula and defined name."""
        speller = _AddressSpeller(self)
        for page in self.pages.values():
            for position, cell in page.cells.items():
                if isinstance(cell.content, Formula):
                    formula = Formula("=" + speller.spell(cell.content, page))
                    page.cells[position] = Cell(formula, cell.style, cell.format, cell.value)
        self.names = {name: _make_absolute(speller.spell(token, None)) for name, token in self.names.items()}


class _AddressSpeller:
    """Turns the stand-ins of a finished layout into addresses."""

    def __init__(self, layout: Layout) -> None:
        self.places = layout.places
        self.prefixes = {role: f"{quoted(page.name)}!" for role, page in layout.pages.items()}
        self.aliases = {layout.ref(key): text for key, text in layout.aliases.items()}

    def spell(self, text: str, home: Page | None) -> str:
        """Return a formula as it is written on the sheet `home`."""
        if "\x01" not in text:
            return text
        return _TOKEN.sub(lambda match: self._spell_token(match[0], home), text)

    def _spell_token(self, token: str, home: Page | None) -> str:
        if token in self.aliases:
            return self.spell(self.aliases[token], home)
        page, cells = self.places[token]
        if page is home:
            return cells
        return self.prefixes[page.role] + cells


def _make_absolute(reference: str) -> str:
    return re.sub(r"!([A-Z]+)", r"!$\1$", reference)
