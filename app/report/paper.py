"""A document as it is put together, for the PDF and for Word alike. A user's text stays text."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from kragten.basics.language import _
from kragten.views.mathematics import Line
from kragten.views.symbols import Run

WIDTH = 660
"""Of the text, in pixels at 96 to the inch. So are all other sizes."""
LOGO = 150, 40
HEADING_INK = "17466f"
FAINT_INK = "4a525a"
RULE = "cfd4da"
HEADING_FILL = "e8edf2"
MARK_FILL = "d6e7f8"
REJECTED_SIGN = "⊘"
"""Marks a sample that does not conform, on paper and in the window."""

Text: TypeAlias = str | list[Run]


def runs_of(text: Text) -> list[Run]:
    """Return a text as runs, each of them plain or a subscript."""
    return [Run(text)] if isinstance(text, str) else text


def plain(text: Text) -> str:
    """Return a text without its subscripts' formatting."""
    return "".join(run.text for run in runs_of(text))


@dataclass(frozen=True)
class Heading:
    """The heading of a section (level 2) or of a part of one (level 3)."""

    text: Text
    level: int


@dataclass(frozen=True)
class Paragraph:
    """A paragraph in one size and weight of type."""

    text: Text
    size: int
    bold: bool


@dataclass(frozen=True)
class Table:
    """Rows of text, and how they are set."""

    rows: Sequence[Sequence[Text]]
    left: Collection[int] = (0,)
    """The columns of words. The others hold figures, which do not wrap."""
    marked: Collection[tuple[int, int]] = ()
    """Cells that are bold and tinted."""
    headed: bool = True
    """The first row is a heading, which repeats on each page. With none, the rows are labels and their values."""
    size: int = 10
    indented: Collection[int] = ()
    """Rows that belong to the one above."""
    loose: int | None = None
    """The one column that wraps, in a table that is short of room."""
    fills_page: bool = True
    """Whether it is stretched to the width of the text."""

    def is_heading(self, row: int) -> bool:
        """Tell whether a row is the heading."""
        return self.headed and row == 0

    def wraps(self, column: int) -> bool:
        """Tell whether the text of a column may break into lines."""
        return column in self.left if self.loose is None else column == self.loose


@dataclass(frozen=True)
class Picture:
    """A PNG, and its size on the page."""

    png: bytes
    width: float
    height: float
    words: str = ""
    """What it shows, for whoever cannot see it."""


@dataclass(frozen=True)
class Formula:
    """One line of a typeset equation."""

    line: Line
    continued: bool
    typed: str
    """The equation as text, for whoever cannot see it."""


@dataclass(frozen=True)
class Signatures:
    """A row of lines to sign on for each role, with a caption under each line."""

    roles: Sequence[str]
    captions: Sequence[str]


Block: TypeAlias = Heading | Paragraph | Table | Picture | Formula | Signatures


@dataclass
class Paper:
    """A document: what heads its pages, and its blocks in order."""

    title: str
    laboratory: str = ""
    identity: str = ""
    """The document's number and revision."""
    fingerprint: str = ""
    """The line that names the fingerprint, at the foot of each page."""
    logo: Picture | None = None
    blocks: list[Block] = field(default_factory=list)
    numbered_tables: int = 0

    @property
    def letterhead(self) -> str:
        """The line at the head of each page."""
        return " ".join((self.laboratory or self.title).split())

    def add(self, block: Block) -> None:
        """Add a block at the end."""
        self.blocks.append(block)

    def heading(self, text: Text, level: int = 2) -> None:
        """Add a heading."""
        self.add(Heading(text, level))

    def caption(self, text: Text) -> None:
        """Add the heading of a table, with the next number."""
        self.numbered_tables += 1
        number = _("Table {number}.").format(number=self.numbered_tables)
        self.heading([Run(f"{number} "), *runs_of(text)], 3)

    def note(self, text: Text) -> None:
        """Add a paragraph in smaller type."""
        self.paragraph(text, 9)

    def paragraph(self, text: Text, size: int = 11, bold: bool = False) -> None:
        """Add a paragraph, unless it is empty."""
        if plain(text):
            self.add(Paragraph(text, size, bold))

    def pairs(self, pairs: Sequence[tuple[Text, Text]]) -> None:
        """Add a table of labels and their values, unless there are none."""
        if pairs:
            self.add(Table(pairs, left=(0, 1), headed=False))
