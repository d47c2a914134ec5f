"""A document as it is put together, for the PDF and for Word alike. A user's text stays text."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import TypeAlias

from kragten.views.mathematics import Line
from kragten.views.symbols import Run

WIDTH = 660
"""Of the text, in pixels at 96 to the inch. So are all other sizes."""
LOGO = 150, 40
HEADING_INK, FAINT_INK, RULE, HEADING_FILL, MARK_FILL = "17466f", "4a525a", "cfd4da", "e8edf2", "d6e7f8"

Text: TypeAlias = str | list[Run]


def runs_of(text: Text) -> list[Run]:
    return [Run(text)] if isinstance(text, str) else text


def plain(text: Text) -> str:
    return "".join(run.text for run in runs_of(text))


@dataclass(frozen=True)
class Heading:
    text: Text
    level: int


@dataclass(frozen=True)
class Paragraph:
    text: Text
    size: int
    bold: bool


@dataclass(frozen=True)
class Table:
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

    def wraps(self, column: int) -> bool:
        return column in self.left if self.loose is None else column == self.loose


@dataclass(frozen=True)
class Picture:
    png: bytes
    width: float
    height: float


@dataclass(frozen=True)
class Formula:
    line: Line
    continued: bool
    typed: str
    """The equation as text, for whoever cannot see it."""


@dataclass(frozen=True)
class Signatures:
    roles: Sequence[str]
    captions: Sequence[str]


Block: TypeAlias = Heading | Paragraph | Table | Picture | Formula | Signatures


@dataclass
class Paper:
    title: str
    laboratory: str = ""
    identity: str = ""
    """The document's number and revision."""
    logo: Picture | None = None
    blocks: list[Block] = field(default_factory=list)

    @property
    def letterhead(self) -> str:
        return " ".join((self.laboratory or self.title).split())

    def add(self, block: Block) -> None:
        self.blocks.append(block)

    def heading(self, text: Text, level: int = 2) -> None:
        self.add(Heading(text, level))

    def paragraph(self, text: Text, size: int = 11, bold: bool = False) -> None:
        if plain(text):
            self.add(Paragraph(text, size, bold))

    def pairs(self, pairs: Sequence[tuple[Text, Text]]) -> None:
        if pairs:
            self.add(Table(pairs, left=(0, 1), headed=False))
