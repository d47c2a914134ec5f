"""The words that a sheet has for a cell: its label, its heading and its unit."""

import re
from collections.abc import Iterator, Sequence

from ...basics.unit_labels import is_unit, without_brackets
from ...spreadsheet.book import Book
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address
from ...tables import vocabulary
from ...tables.headings import split_unit
from ..headings import Heading, heading
from ..names import read_label
from ..row_rule import is_distribution
from .factors import Factor

_REACH = 80
_LONGEST = 200
_AROUND_A_LABEL = " =:-*"


def _with_small_u(text: str) -> str:
    """In "U %" the U is an expanded uncertainty, and not the unit of an enzyme's activity."""
    return re.sub(r"^U ", "u ", text)


def _could_name(text: str) -> bool:
    """Tell whether a text could name a quantity. A unit, a figure, a distribution or "Type B" could not."""
    if (
        not re.search(r"[^\W\d_]", text)
        or (len(text) > 1 and is_unit(_with_small_u(text)))
        or re.match(r"[\d±√]\S*$|k ?=", text)
    ):
        return False
    return not is_distribution(text) and not vocabulary.NO_NAME.matches(text) and text not in ("N", "R", "T")


def has_percent(text: str) -> bool:
    """Tell whether a text has a % that is not that of a level of confidence, such as 95 %."""
    return "%" in re.sub(r"(68|9\d)([.,]\d+)? ?%", "", text)


def is_relative(text: str) -> bool:
    """Tell whether a label says "relative", or is written like u(x)/x."""
    return vocabulary.RELATIVE.found_in(text) or bool(re.search(r"(?i)\bu_?c? ?(\(\w+\))? ?/ ?[a-z]", text))


def _wordiness(text: str) -> int:
    """Count the letters of a name. A formula that is written out, such as u(m)/m, counts for little."""
    if re.search(r"\S[/*+]\S", split_unit(text).name) and " " not in text:
        return 1
    return sum(map(str.isalpha, text))


def _telling(names: list[str]) -> tuple[int, int]:
    return len(set(names) - {""}), sum(map(_wordiness, names))


class Labels:
    """Reads the texts that stand by the cells of one workbook."""

    def __init__(self, book: Book) -> None:
        self.book = book

    def text(self, cell: Address, down: int = 0, right: int = 0) -> str:
        """Return the text of a cell, or of one at some distance from it."""
        view = View(self.book.sheets[cell.sheet], False)
        return view.text(cell.row + down, cell.column + right).strip(_AROUND_A_LABEL)[:_LONGEST]

    def is_empty(self, cell: Address, down: int = 0, right: int = 0) -> bool:
        """Tell whether a cell at some distance from this one holds nothing."""
        other = Address(cell.sheet, cell.row + down, cell.column + right)
        return self.book.stored(other) in (None, "") and not self.book.formula(other)

    def has_figure(self, cell: Address) -> bool:
        """Tell whether a cell holds a number, or a formula that may give one."""
        return View(self.book.sheets[cell.sheet], False).has_figure(cell.row, cell.column)

    def _names_on_the_left(self, cell: Address, down: int = 0) -> dict[int, str]:
        """Return the names in the cell's row by their distance, as far as its own table goes."""
        names: dict[int, str] = {}
        for distance in range(1, min(cell.column, _REACH)):
            text = self.text(cell, down, -distance)
            is_first_column = distance == cell.column - 1 and text[:1].isalpha() and not names
            if is_first_column or _could_name(text):
                names[distance] = text
            elif not text and any(len(name) > 3 for name in names.values()):
                break
        return names

    def row_label(self, cell: Address) -> str:
        """Return the fullest name in the cell's row: the description, where there is a symbol too."""
        return max(self._names_on_the_left(cell).values(), key=_wordiness, default="")

    def two_line_label(self, cell: Address) -> str:
        """Return the name of a source that begins on the line above its figure."""
        upper = self._names_on_the_left(cell, -1)
        if not upper or not self.is_empty(cell, -1):
            return ""
        distance = max(upper, key=lambda distance: _wordiness(upper[distance]))
        return f"{upper[distance]} {self.text(cell, 0, -distance)}".strip()

    def is_one_line(self, cell: Address) -> bool:
        """Tell whether the cell's row starts as far left as the line above, and so does not continue it."""
        return max(self._names_on_the_left(cell), default=0) >= max(self._names_on_the_left(cell, -1), default=0)

    def _above(self, cell: Address) -> Iterator[str]:
        for distance in range(1, min(cell.row, _REACH)):
            yield self.text(cell, -distance)

    def heading(self, cell: Address) -> str:
        """Return the nearest words above the cell. Under a heading of two lines, "Value" alone says too little."""
        texts = self._above(cell)
        lower = next((text for text in texts if _could_name(text) or text in ("k", "u", "U")), "")
        upper = next(texts, "")
        return upper if upper and vocabulary.VALUE_ALONE.matches(lower) else lower

    def shared_headings(self, cells: Sequence[Address]) -> list[str]:
        """For sources that run across: the nearest line above that has a different name for each."""
        for texts in zip(*map(self._above, cells), strict=True):
            if all(map(_could_name, texts)) and len(set(texts)) == len(texts):
                return list(texts)
        return [""] * len(cells)

    def shared_row_labels(self, cells: Sequence[Address]) -> list[str]:
        """For sources that run down: the column on their left that tells them apart best."""
        best = [""] * len(cells)
        for distance in range(1, min(cells[0].column, _REACH)):
            texts = [self.text(cell, 0, -distance) for cell in cells]
            if not any(texts) and _telling(best)[0] == len(cells):
                break
            best = max(best, [text if _could_name(text) else "" for text in texts], key=_telling)
        return [text or self.row_label(cell) for text, cell in zip(best, cells, strict=True)]

    def label(self, cell: Address) -> str:
        """Return what a cell is called: by the text next to it, or else by its row or its column."""
        row_label = self.row_label(cell)
        is_in_a_grid = self.has_figure(cell._replace(column=cell.column - 1))
        if is_in_a_grid and _could_name(self.text(cell, -1)):
            return self.text(cell, -1)
        above = cell._replace(row=cell.row - 1)
        if not row_label and self.has_figure(above):  # a label that serves two rows
            row_label = self.row_label(above)
        return row_label or self.heading(cell)

    def about(self, cell: Address) -> str:
        """Return all the names in the cell's row, or its heading if there are none."""
        return " | ".join(self._names_on_the_left(cell).values()) or self.heading(cell)

    def row_texts(self, cell: Address) -> list[str]:
        """Return the texts near the cell in its row, and in the line above if the source takes two."""
        lines = (0, -1) if self.two_line_label(cell) and not self.is_one_line(cell) else (0,)
        texts = (self.text(cell, down, right) for down in lines for right in range(-12, 4))
        return [text for text in texts if text]

    def unit(self, cell: Address) -> str:
        """Return the unit on the cell's right, in its label, or above it."""
        right = self.text(cell, 0, 1)
        if is_unit(right) and right not in ("A", "N"):  # type A, and a normal distribution
            return without_brackets(right)
        texts = (self.row_label(cell), self.heading(cell))
        return next(filter(None, (read_label(_with_small_u(text)).unit for text in texts)), "")

    def is_percent_format(self, cell: Address) -> bool:
        """Tell whether the cell holds a fraction, and shows it as a percentage."""
        return self.book.sheets[cell.sheet].is_percent(cell[1:])

    def says_percent(self, cell: Address) -> bool:
        """Tell whether the cell's unit, heading or label has a %."""
        return any(map(has_percent, (self.unit(cell), self.heading(cell), self.text(cell, 0, -1))))

    def _column(self, cell: Address) -> Heading:
        return heading(self.heading(cell))

    def _in_row_under(self, cell: Address, role: str) -> Address | None:
        """Return the filled cell of this row whose column has that role, such as "dof"."""
        for step in sorted(range(max(1 - cell.column, -8), 5), key=abs):
            other = cell._replace(column=cell.column + step)
            if not self.is_empty(other) and self._column(other).role == role:
                return other
        return None

    def distribution(self, cell: Address) -> str:
        """Return the distribution that the cell's row names: by a word, or by a letter under such a heading."""
        column = self._in_row_under(cell, "distribution")
        if column and self.text(column) in ("N", "R"):
            return self.text(column)
        return next(filter(is_distribution, self.row_texts(cell)), "")

    def dof(self, cell: Address) -> float | None:
        """Return the degrees of freedom that the cell's row states."""
        column = self._in_row_under(cell, "dof")
        stored = self.book.stored(column) if column else None
        return stored if isinstance(stored, float) else None

    def is_sensitivity(self, cell: Address) -> bool:
        """Tell whether the cell is called a sensitivity coefficient."""
        texts = (self.heading(cell), self.text(cell, 0, -1))
        return self._column(cell).product == "sensitivity" or any(map(vocabulary.COEFFICIENT.matches, texts))

    def is_coverage_factor(self, cell: Address) -> bool:
        """Tell whether the cell is called k."""
        texts = (self.about(cell), self.text(cell, 0, -1), self.heading(cell))
        return any(map(vocabulary.COVERAGE_FACTOR.found_in, texts)) or self.about(cell).split()[:1] == ["t"]

    def is_divisor(self, factor: Factor) -> bool:
        """Tell whether a factor is a number in the formula itself, or in a cell that is called a divisor or k."""
        texts = (text for cell in factor.trail[-2:] for text in (self.heading(cell), self.text(cell, 0, -1)))
        return not factor.cell or any(heading(text).role in ("k", "divisor") for text in texts)

    def is_expanded(self, cell: Address) -> bool:
        """Tell whether the cell is called an expanded uncertainty."""
        return vocabulary.EXPANDED.found_in(self.about(cell)) or bool(re.search(r"\bU\b", self.about(cell)))

    def is_variance(self, cell: Address) -> bool:
        """Tell whether the cell is called a variance or a square."""
        return any(heading(text).product == "square" for text in (self.about(cell), self.heading(cell)))

    def is_standard_uncertainty(self, cell: Address) -> bool:
        """Tell whether the cell's column is headed as one whose figures are divided already."""
        return self._column(cell).role in ("u", "relative", "computed")
