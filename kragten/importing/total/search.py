"""Find a workbook's totals from its formulas: the root sums of squares, and the multiples of them.

Each cell and each range is looked at once, so the time grows with the number of cells.
"""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import suppress
from typing import NamedTuple

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import BudgetError, first_few
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address, Area, Constant, Formula, Operation, parse
from ...spreadsheet.values import Unreadable
from ..row_rule import may_be_k
from .labels import Labels

_MOST_LISTED = 20
_DEEPEST = 40
_ONE_HALF = (Constant(0.5), Operation("/", (Constant(1.0), Constant(2.0))))
_SAME_SIZE = {
    **dict.fromkeys(("ABS", "neg", "ROUND", "ROUNDUP", "ROUNDDOWN", "CEILING", "MROUND", "IFERROR"), slice(1)),
    "IF": slice(1, None),
    "MAX": slice(None),
}
"""Functions that hand on a figure, with the arguments that it may come from."""
_ARITHMETIC = (*"+-*/^%", "SQRT", "SUM", "SUMSQ", "SUMPRODUCT")


class Total(NamedTuple):
    """A cell that computes a combined or expanded uncertainty."""

    address: Address
    label: str
    value: float

    def __str__(self) -> str:
        return "  ".join(filter(None, (str(self.address), self.label, show(self.value, 5))))


def _list_totals(totals: Sequence[Total]) -> list[str]:
    """Return a line for each total. If they are too many, those that run on down one column share a line."""
    if len(totals) <= _MOST_LISTED:
        return [str(total) for total in totals]
    runs: dict[Address, list[Total]] = {}
    run_of: dict[Address, list[Total]] = {}
    for total in totals:
        above = total.address._replace(row=total.address.row - 1)
        run = run_of.get(above) or runs.setdefault(total.address, [])
        run.append(total)
        run_of[total.address] = run
    lines = []
    for first, *others in runs.values():
        if others:
            message = _("{total}, and each cell below it down to {cell}")
            lines.append(message.format(total=first, cell=others[-1].address.cell))
        else:
            lines.append(str(first))
    return lines


class SeveralTotals(BudgetError):
    """The workbook has several totals, and the user must choose one of `totals`."""

    def __init__(self, totals: Sequence[Total]) -> None:
        self.totals = list(totals)
        message = _("The workbook has {count} totals. Choose one: click its cell, or name it with --uncertainty.")
        lines = [f"  {line}" for line in first_few(_list_totals(totals), _MOST_LISTED)]
        super().__init__("\n".join([message.format(count=len(totals)), *lines]))


class _Sum(NamedTuple):
    """What a formula adds up."""

    addends: int = 1
    squares: int = 0
    deviations: int = 0
    """How many of the squares are of a difference."""


def _added(sums: Sequence[_Sum]) -> _Sum:
    return _Sum(*map(sum, zip(_Sum(0), *sums, strict=True)))


def _radicand(node: Operation) -> Formula | None:
    if node.name == "SQRT" and node.operands:
        return node.operands[0]
    if node.name == "^" and node.operands[-1:] and node.operands[-1] in _ONE_HALF:
        return node.operands[0]
    return None


def _factors(node: Formula, divides: bool = False) -> Iterator[tuple[Formula, bool]]:
    """Yield the factors of a product, and whether each divides."""
    if isinstance(node, Operation) and node.name in ("*", "/"):
        yield from _factors(node.operands[0], divides)
        yield from _factors(node.operands[1], divides != (node.name == "/"))
    else:
        yield node, divides


def _carries_on(factor: Formula, divides: bool) -> bool:
    """Tell whether a factor may be a k, a level or a change of unit. Dividing by a cell loses the level."""
    if not isinstance(factor, Constant):
        return not divides
    if not isinstance(factor.value, float) or factor.value <= 0:
        return False
    return math.log10(factor.value).is_integer() or (not divides and may_be_k(factor.value))


class _Link(NamedTuple):
    """How a cell comes from a root sum of squares."""

    root: Address
    follows: Address | None
    """The cell before it in the chain; None for the root itself."""
    is_copy: bool = False
    addends: int = 0
    """How many squares the root adds, where this is the root."""


class _Search:
    """The roots of one workbook, and the chains of multiples that start at them."""

    def __init__(self, book: Book) -> None:
        self.book = book
        self.calculator = Calculator(book)
        self.links: dict[Address, _Link | None] = {}
        self._sums: dict[tuple[str, Area], _Sum] = {}

    def _area(self, node: Formula, at: Address) -> Area | None:
        with suppress(Unreadable):
            area = self.calculator.resolve(node, at)
            if isinstance(area, Area):
                return area
        return None

    def _cells(self, area: Area, at: Address) -> list[Address]:
        with suppress(Unreadable):
            cells = (cell for row in self.calculator.addresses(area, at) for cell in row)
            return [cell for cell in cells if self.book.formula(cell) or isinstance(self.book.stored(cell), float)]
        return []

    def _formula(self, cell: Address) -> Formula:
        return parse(self.book.formula(cell) or "=0")

    def _squares_of(self, node: Formula, at: Address) -> _Sum:
        area = self._area(node, at)
        bases = [self._formula(cell) for cell in self._cells(area, at)] if area else [node]
        differences = sum(isinstance(base, Operation) and base.name == "-" for base in bases)
        return _Sum(len(bases), len(bases), differences)

    def _sum(self, node: Formula, at: Address, depth: int) -> _Sum:
        if depth > _DEEPEST:
            return _Sum()
        if isinstance(node, Operation):
            return self._sum_of_operation(node, at, depth)
        area = self._area(node, at)
        if not area:
            return _Sum()
        key = (area.sheet or at.sheet, area)
        if key not in self._sums:
            self._sums[key] = _Sum()  # ends a circular reference
            self._sums[key] = _added(
                [self._sum(self._formula(cell), cell, depth + 1) for cell in self._cells(area, at)]
            )
        return self._sums[key]

    def _sum_of_operation(self, node: Operation, at: Address, depth: int) -> _Sum:
        operands = node.operands
        if node.name == "SUMSQ":
            return _added([self._squares_of(operand, at) for operand in operands])
        is_times_itself = node.name in ("*", "SUMPRODUCT") and len(operands) == 2 and operands[0] == operands[1]
        if is_times_itself or (node.name == "^" and operands[1:] == (Constant(2.0),)):
            return self._squares_of(operands[0], at)
        if node.name in ("+", "SUM"):
            return _added([self._sum(operand, at, depth) for operand in operands])
        if node.name == "/":
            above = self._sum(operands[0], at, depth)
            is_variance_by_hand = above.deviations == above.squares > 1
            return _Sum(1, 1) if is_variance_by_hand else above
        if node.name in ("*", "SUMPRODUCT", *_SAME_SIZE):
            options = [self._sum(operand, at, depth) for operand in operands[_SAME_SIZE.get(node.name, slice(None))]]
            return max(options, key=lambda option: option.squares, default=_Sum())
        return _Sum()

    def count_plain_addends(self, cell: Address) -> int:
        """Count what a cell's formula adds up, or return 0 if it squares any of it."""
        added = self._sum(self._formula(cell), cell, 0)
        return 0 if added.squares else added.addends

    def link(self, cell: Address, depth: int = 0) -> _Link | None:
        """Return how a cell comes from a root sum of squares, or None if it does not."""
        if cell not in self.links and depth < _DEEPEST and self.book.formula(cell):
            self.links[cell] = None  # ends a circular reference
            self.links[cell] = self._link(self._formula(cell), cell, depth + 1)
        return self.links.get(cell)

    def _link(self, node: Formula, at: Address, depth: int) -> _Link | None:
        if not isinstance(node, Operation):
            return self._link_to_cell(node, at, depth)
        radicand = _radicand(node)
        if radicand:
            under = self._sum(radicand, at, 0)
            is_root_sum = under.addends > 1 and 2 * under.squares >= under.addends
            return _Link(at, None, addends=under.addends) if is_root_sum else None
        if node.name in _SAME_SIZE:
            options = (self._link(operand, at, depth) for operand in node.operands[_SAME_SIZE[node.name]])
            return next(filter(None, options), None)
        if node.name in ("*", "/"):
            return self._link_of_product(node, at, depth)
        return None

    def _link_to_cell(self, node: Formula, at: Address, depth: int) -> _Link | None:
        area = self._area(node, at)
        cells = self._cells(area, at) if area and area.is_cell else []
        earlier = self.link(cells[0], depth) if cells else None
        if not earlier:
            return None
        return _Link(earlier.root, earlier.follows if earlier.is_copy else cells[0], is_copy=True)

    def _link_of_product(self, node: Operation, at: Address, depth: int) -> _Link | None:
        factors = [(factor, divides, self._link(factor, at, depth)) for factor, divides in _factors(node)]
        links = [(link, divides) for _factor, divides, link in factors if link]
        if len(links) != 1 or links[0][1]:
            return None
        link = links[0][0]
        if link.follows and not all(_carries_on(factor, divides) for factor, divides, _link in factors):
            return None
        return link._replace(is_copy=False)

    def chains(self) -> tuple[dict[Address, int], dict[Address, list[Address]]]:
        """Return the roots with their numbers of terms, and for each cell of a chain the cells that multiply it."""
        roots = {}
        multiples = defaultdict(list)
        for sheet in self.book.sheets.values():
            for position in sorted(sheet.formulas):
                cell = Address(sheet.name, *position)
                link = self.link(cell)
                if not link or link.is_copy or not self.value(cell):
                    continue
                if link.follows:
                    multiples[link.follows].append(cell)
                else:
                    roots[cell] = link.addends
        return roots, multiples

    def variance_of(self, root: Address) -> Address:
        """Return the cell whose bare root this is, as B5 for =SQRT(B5); or else the root's own cell."""
        node = self._formula(root)
        radicand = _radicand(node) if isinstance(node, Operation) else None
        area = self._area(radicand, root) if radicand else None
        return next(iter(self._cells(area, root) if area else ()), root)

    def used_by(self, roots: Sequence[Address]) -> set[Address]:
        """Return the cells that go into these by arithmetic. A table that is only looked up in does not."""
        used: set[Address] = set()
        seen: set[tuple[str, Area]] = set()
        waiting = [(self._formula(root), root) for root in roots]
        while waiting:
            node, at = waiting.pop()
            if isinstance(node, Operation):
                if node.name in _ARITHMETIC or node.name in _SAME_SIZE:
                    waiting += [(operand, at) for operand in node.operands[_SAME_SIZE.get(node.name, slice(None))]]
                continue
            area = self._area(node, at)
            if area and (area.sheet or at.sheet, area) not in seen:
                seen.add((area.sheet or at.sheet, area))
                cells = [cell for cell in self._cells(area, at) if cell not in used]
                used.update(cells)
                waiting += [(self._formula(cell), cell) for cell in cells]
        return used

    def value(self, cell: Address) -> float:
        """Return a cell's figure, or 0 if it has none. Some programs store nothing, or 0, for a formula."""
        value = self.book.stored(cell)
        if value is None or value == 0:
            with suppress(BudgetError):
                value = self.calculator.value(cell)
        return value if isinstance(value, float) else 0.0


def count_plain_addends(book: Book, cell: Address) -> int:
    """Count the figures that a cell's formula adds up with no square and no root, as in =SUM(B2:B5)."""
    return _Search(book).count_plain_addends(cell)


def find_totals(book: Book) -> list[Total]:
    """Return the last cell of each chain such as u, k × u: first the expanded ones, then those with most terms.

    A root that goes into another is a partial total, and is left out unless it has an expanded uncertainty too. So is
    one that gives 0 or an error, as in a template that is not filled in.

    Where a chain forks, as into the U of several samples, it ends at the fork.
    """
    search = _Search(book)
    roots, multiples = search.chains()
    partial = search.used_by([search.variance_of(root) for root in roots])
    labels = Labels(book)
    expanded: list[Total] = []
    others: list[Total] = []
    for root in sorted(roots, key=lambda root: -roots[root]):
        chain = [root]
        while len(multiples[chain[-1]]) == 1:
            chain += multiples[chain[-1]]
        last = chain[-1]
        is_expanded = last not in partial and may_be_k(search.value(last) / search.value(root))
        if is_expanded or not {root, search.variance_of(root)} & partial:
            labelled = next(filter(labels.row_label, reversed(chain)), last)
            totals = expanded if is_expanded else others
            totals.append(Total(last, labels.label(labelled), search.value(last)))
    return expanded + others
