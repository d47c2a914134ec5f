"""Uncertainties in a block of their own, laid out like the values: beside them, below them or on a twin sheet."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property

from ...basics.words import Words, words_of
from ...spreadsheet.book import Book, Position, Sheet
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import Address, Area, parse
from ...tables import vocabulary
from ..headings import ABOUT_U, WIDTHS, Heading, heading
from ..names import read_label

_UNCERTAINTIES = Words("uncert*, standard uncert*, expanded uncert*, relative uncert*")
_NO_INPUTS = Words(vocabulary.TOTAL, "combin*, contrib*")
_NEAR = sorted(((down, across) for down in range(4) for across in range(4) if min(down, across) < 2), key=sum)
"""Where a block may begin, from its title."""


@dataclass(frozen=True)
class _Block:
    sheet: Sheet
    cells: frozenset[Position]

    @cached_property
    def corner(self) -> Position:
        """Its first row and column."""
        return min(row for row, _column in self.cells), min(column for _row, column in self.cells)

    @cached_property
    def shape(self) -> Position:
        """Its height and width."""
        last = max(row for row, _column in self.cells), max(column for _row, column in self.cells)
        return last[0] - self.corner[0] + 1, last[1] - self.corner[1] + 1

    @cached_property
    def labels(self) -> tuple[list[str], list[str]]:
        """Those of its rows, and those of its columns."""
        return self._labels_along(0, reach=14), self._labels_along(1, reach=2)

    def _labels_along(self, axis: int, reach: int) -> list[str]:
        """Return no labels, unless each row or column has a different one."""
        view = View(self.sheet, bool(axis))
        lines = range(self.corner[axis], self.corner[axis] + self.shape[axis])
        texts = [_label(view, line, self.corner[1 - axis], reach) for line in lines]
        return texts if all(texts) and len(set(texts)) == len(texts) else []

    @cached_property
    def title(self) -> set[str]:
        """The words above it and in its sheet's name."""
        top, left = self.corner
        view = View(self.sheet, False)
        around = [(top - 1, left - 1), *((top - up, left - back) for up in (2, 3) for back in (0, 1))]
        return _words(" ".join([self.sheet.name, *(view.text(*at) for at in around)]))


def _words(text: str) -> set[str]:
    return {word.removesuffix("s") for word in words_of(text) if len(word) > 3}


def _label(view: View, row: int, column: int, reach: int) -> str:
    """Return the nearest label on the left, the same for "Mass (g)" and for "u(Mass)"."""
    for other in range(column - 1, max(column - 1 - reach, 0), -1):
        if text := view.text(row, other):
            head = heading(text)
            return head.subject or ("" if head.role in (*WIDTHS, "value") else read_label(text).name or text)
    return ""


def _is_figure(sheet: Sheet, at: Position) -> bool:
    return View(sheet, False).has_figure(*at)


def _joined(sheet: Sheet, start: Position, belongs: Callable[[Position], bool]) -> _Block:
    cells = {start}
    waiting = [start]
    while waiting:
        row, column = waiting.pop()
        for at in ((row + down, column + across) for down in (-1, 0, 1) for across in (-1, 0, 1)):
            if at not in cells and _is_figure(sheet, at) and belongs(at):
                cells.add(at)
                waiting.append(at)
    return _Block(sheet, frozenset(cells))


def _title(text: str) -> Heading | None:
    """Read a title such as "Standard uncertainties of the areas", or "Area uncertainties"."""
    words = text.replace("_", " ").split()
    for attempt in (text, *(" ".join(words[start:]) for start in (1, 2) if len(words) > start)):
        head = heading(attempt)
        said = attempt == text or _UNCERTAINTIES.starts(attempt)
        if said and head.role in WIDTHS and head.role != "part" and not _NO_INPUTS.found_in(text):
            return head
    return None


def _paired_lines(twin: _Block, values: _Block, axis: int) -> dict[int, int]:
    """Return the twin's row, or column, for each of the values': by their labels, or else by their places."""
    ours = twin.labels[axis]
    theirs = values.labels[axis]
    if ours and set(ours) <= set(theirs):
        return {theirs.index(label): line for line, label in enumerate(ours)}
    if twin.shape[axis] == values.shape[axis] and not (theirs and len(ours) > 1):
        return {line: line for line in range(twin.shape[axis])}
    return {}


def _shares_labels(twin: _Block, values: _Block) -> bool:
    """Tell whether two blocks that pair up do so by their labels."""
    return any(len(ours) > 1 and theirs for ours, theirs in zip(twin.labels, values.labels, strict=True))


def _pairs(twin: _Block, values: _Block) -> dict[Position, Position]:
    """Return where the uncertainty of each value stands; nothing if the blocks do not pair up."""
    is_in_line = any(twin.corner[axis] == values.corner[axis] for axis in (0, 1))
    if not is_in_line and not _shares_labels(twin, values):
        return {}
    rows = _paired_lines(twin, values, 0)
    columns = _paired_lines(twin, values, 1)
    return {
        (values.corner[0] + row, values.corner[1] + column): (twin.corner[0] + down, twin.corner[1] + across)
        for row, down in rows.items()
        for column, across in columns.items()
    }


def _start_under(sheet: Sheet, top: int, left: int, title: str) -> Position | None:
    """Return the first figure of a title's block. A column such as u(m) within a table is read by its heading."""
    near = ((top + down, left + across) for down, across in _NEAR)
    start = next((at for at in near if _is_figure(sheet, at)), None)
    if heading(title).subject and start == (top + 1, left) and _is_figure(sheet, (top + 1, left - 1)):
        return None
    return start


class UncertaintyBlocks:
    """The blocks of uncertainties in one workbook, matched to their blocks of values."""

    def __init__(self, book: Book, is_barred: Callable[[Address], bool]) -> None:
        self.book = book
        self.is_barred = is_barred

    def _titled(self, sheet: Sheet) -> Iterator[tuple[_Block, Heading, str]]:
        """Yield the blocks under or beside a title that speaks of uncertainty, or on a sheet of such a name."""
        seen: set[Position] = set()
        for (top, left), text in sorted(sheet.values.items()):
            if not isinstance(text, str) or not (head := _title(text)):
                continue
            start = _start_under(sheet, top, left, text)
            if start and start not in seen:
                block = self._from(sheet, start, top, left)
                seen |= block.cells
                yield block, head, text
        if head := _title(sheet.name):
            for at in sheet.positions():
                if at not in seen and _is_figure(sheet, at):
                    block = _joined(sheet, at, lambda _at: True)
                    seen |= block.cells
                    yield block, head, sheet.name

    def _from(self, sheet: Sheet, start: Position, top: int, left: int) -> _Block:
        return _joined(sheet, start, lambda at: at[0] >= top and at[1] >= left and self._free(sheet, at))

    def _free(self, sheet: Sheet, at: Position) -> bool:
        return not self.is_barred(Address(sheet.name, *at))

    def _is_twin(self, block: _Block, title: str) -> bool:
        """A column or row of an ordinary table is read by its heading, with its k and distribution."""
        top, left = block.corner
        height, width = block.shape
        view = View(block.sheet, False)
        if len(block.cells) < 2 or not all(self._free(block.sheet, at) for at in block.cells):
            return False
        # Its own first heading may be its title; any other that says what a column is, makes it a table.
        across = [view.text(top - 1, left + n) for n in range(-2 * (width == 1), width + 2 * (width == 1))]
        down = [view.text(top + n, left - 1) for n in range(-2 * (height == 1), height + 2 * (height == 1))]
        for head in (heading(text) for text in (*across, *down) if text not in (title, "n")):
            if head.role in (*ABOUT_U, "computed", "value") and (not head.subject or head.role == "part"):
                return False
        return not ((width == 1 and view.has_figure(top, left - 1)) or (height == 1 and view.has_figure(top - 1, left)))

    def _values(self, taken: set[Address]) -> Iterator[_Block]:
        """Yield the blocks of figures; and their typed parts, since a formula often stands right under its numbers."""
        for sheet in self.book.sheets.values():
            for typed in (False, True):
                free = {
                    at
                    for at in sheet.positions()
                    if _is_figure(sheet, at)
                    and Address(sheet.name, *at) not in taken
                    and not (typed and at in sheet.formulas)
                }
                while free:
                    block = _joined(sheet, free.pop(), free.__contains__)
                    free -= block.cells
                    yield block

    def _twins(self) -> Iterator[tuple[_Block, Heading, str]]:
        for sheet in self.book.sheets.values():
            for block, head, title in self._titled(sheet):
                if self._is_twin(block, title):
                    yield block, head, title

    @cached_property
    def by_value(self) -> dict[Address, tuple[Address, Heading]]:
        """For each value that has a twin: that cell, and what its block is headed."""
        twins = list(self._twins())
        if not twins:
            return {}
        taken = {Address(block.sheet.name, *at) for block, _head, _text in twins for at in block.cells}
        blocks = list(self._values(taken))
        uncertainties = {}
        for twin, head, title in twins:
            values = _served_by(twin, title, blocks)
            if not values:
                continue
            for value, u in _pairs(twin, values).items():
                if u in twin.cells:
                    uncertainties[Address(values.sheet.name, *value)] = Address(twin.sheet.name, *u), head
        return uncertainties


def _served_by(twin: _Block, title: str, blocks: list[_Block]) -> _Block | None:
    """Return the block of values that a twin belongs to. Where two sheets fit alike, we do not guess."""
    fitting = [x for x in blocks if _pairs(twin, x) and _may_serve(twin, x) and not _is_copy(twin, x)]
    nearest = min((_nearness(twin, title, block) for block in fitting), default=())
    best = [block for block in fitting if _nearness(twin, title, block) == nearest]
    return best[0] if len({block.sheet.name for block in best}) == 1 else None


def _nearness(twin: _Block, title: str, values: _Block) -> tuple[int, ...]:
    """Of blocks that fit, a twin serves the one that its title names, or else the nearest before it."""
    same = values.sheet is twin.sheet
    apart = sum(abs(a - b) for a, b in zip(values.corner, twin.corner, strict=True))
    return -len(values.title & _words(title)), not same, same and values.corner > twin.corner, apart


def _is_copy(twin: _Block, values: _Block) -> bool:
    """A sheet called "Uncertainty" often starts by repeating the values."""
    ours, theirs = ({block.sheet.values.get(at) for at in block.cells} for block in (twin, values))
    formulas = [twin.sheet.formulas.get(at, "") for at in twin.cells]
    linked = all(text and isinstance(parse(text), Area) for text in formulas)
    return linked if None in ours else ours <= theirs


def _in_one_table(twin: _Block, values: _Block, axis: int) -> bool:
    """Tell whether the twin is one more column, or row, of the values' own table: no empty one parts them."""
    if twin.sheet is not values.sheet or twin.shape[1 - axis] > 1 or twin.corner[axis] != values.corner[axis]:
        return False
    view = View(twin.sheet, bool(axis))
    line = twin.corner[axis]
    first, last = sorted((twin.corner[1 - axis], values.corner[1 - axis]))
    return all(any(view.has_figure(at, n) or view.text(at, n) for at in (line - 1, line)) for n in range(first, last))


def _may_serve(twin: _Block, values: _Block) -> bool:
    """With no labels in common, a twin on another sheet stands in the very same cells."""
    if any(_in_one_table(twin, values, axis) for axis in (0, 1)):
        return False
    return _shares_labels(twin, values) or values.sheet is twin.sheet or values.corner == twin.corner
