"""Where each input of a hand-made sheet takes its value and its u from."""

import math
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass

from ....spreadsheet.syntax import Address, Area, Named, Operation, parse, with_references
from ..shifts import TYPED_ROUNDING
from .levels import figure, matrix_row
from .structure import Structure

Pattern = Callable[[int], Address | None]
"""A rule that gives a leaf its cell."""


@dataclass
class Origins:
    x: dict[int, Address]
    u: dict[int, Address | None]
    """The one cell that a diagonal's shift comes from, if there is one."""
    diagonals: dict[int, str | None]
    """The formula that each diagonal should hold; None if nothing tells."""
    live: bool
    """False if the block was filled by typing, as a whole; its numbers are then judged as they stand."""
    typed_rows: set[int]
    """The leaves whose shift is a typed number."""
    typed: bool
    """Whether most are, so that this is the sheet's way."""
    matrix: dict[int, dict[int, Address]]
    """For a leaf, the cell that each column takes from a matrix of shifts."""
    unit: bool
    """Whether that matrix holds ones, rather than the uncertainties."""
    half: str
    """`/2` if the shifts are half of u."""


class _Search:
    def __init__(self, found: Structure) -> None:
        self.found, self.view, self.calculator = found, found.copies.view, found.copies.calculator
        self.matrix: dict[int, dict[int, Address]] = {}
        for row in found.leaves:
            if own := matrix_row(found.copies, row, found.columns):
                columns = (column for column in found.columns if column != found.base)
                self.matrix[row] = {column: self.view.address(own, column) for column in columns}
        self.switches = {cell for cells in self.matrix.values() for cell in cells.values()}
        ones = [self.number(self.matrix[row][c]) for row, c in found.diagonal.items() if row in self.matrix]
        self.unit = 2 * (ones.count(1) + ones.count(-1)) >= len(ones) > 0

    def number(self, address: Address | None) -> float | None:
        value = self.calculator.value(address) if address and min(address[1:]) > 0 else None
        return value if isinstance(value, float) else None

    def named(self, row: int, column: int) -> list[Address]:
        formula = self.view.formula(row, column)
        named = self.calculator.references(formula, self.view.address(row, column)) if formula else []
        return [cell for cell in named if cell not in self.switches]

    def is_inside(self, address: Address) -> bool:
        at = self.view.place(address)
        return bool(at and at[0] in self.found.leaves and at[1] in self.found.columns)

    def x_of(self, row: int) -> Address:
        """The cell that most of the row leads back to."""
        found = self.found
        others = sorted((c for c in found.columns if c != found.diagonal.get(row)), key=lambda c: c != found.base)
        values = Counter(figure(found.copies, row, column) for column in others)
        ends: Counter[Address] = Counter()
        for column in [*others, *([found.diagonal[row]] if row in found.diagonal else [])]:
            end = self.view.address(row, column)
            for _hop in found.columns:
                at = self.view.place(end)
                named = self.named(*at) if at and at[0] == row and self.is_inside(end) else []
                if not (
                    alike := [cell for cell in named if self.number(cell) is not None and values[self.number(cell)]]
                ):
                    break
                end = alike[0]
            ends[end] += 1
        return max(ends, key=lambda end: (values[self.number(end)], ends[end], not self.is_inside(end)))

    def shift(self, row: int, x: Address) -> float:
        return (figure(self.found.copies, row, self.found.diagonal[row]) or 0) - (self.number(x) or 0)

    def is_plain(self, row: int) -> bool:
        """Whether its diagonal is one cell plus or minus another."""
        match parse(self.view.formula(row, self.found.diagonal[row]) or "=0"):
            case Operation("+" | "-", (Area() | Named(), Area() | Named())):
                return True
        return False

    def outer(self, row: int, x: Address) -> set[Address]:
        """The cells that a diagonal takes its shift from."""
        column = self.found.diagonal[row]
        named = self.named(row, column)
        if row in self.matrix and not self.unit:
            named += self.found.copies.named_by(self.matrix[row][column])
        return {cell for cell in named if cell != x and not self.is_inside(cell)}

    def is_typed(self, row: int, x: Address) -> bool:
        return not self.outer(row, x) and self.shift(row, x) != 0

    def u_of(self, row: int, x: Address, typed: bool) -> Address | None:
        column, shift = self.found.diagonal[row], abs(self.shift(row, x))

        def equal(cells: list[Address], tolerance: float) -> Address | None:
            sizes = [(cell, abs(self.number(cell) or math.nan)) for cell in cells if cell != x]
            close = ((c, math.isclose(size, shift * n, rel_tol=tolerance)) for n in (1, 2) for c, size in sizes)
            return next((cell for cell, is_close in close if is_close), None)

        if (named := self.outer(row, x)) or not typed:
            named = named if self.is_plain(row) else {cell for cell in named if self.number(cell) is not None}
            return named.pop() if len(named) == 1 else equal(sorted(named), 1e-6)
        near = [self.view.address(other, column) for other in range(max(row - 60, 1), min(self.found.leaves))]
        near += [self.view.address(row, other) for other in range(1, self.found.columns[0])]
        near += [Address(x.sheet, x.row + down * n, x.column + (1 - down) * n) for n in range(1, 7) for down in (0, 1)]
        near = [cell for cell in near if cell not in self.switches and not self.is_inside(cell)]
        return equal(near, 1e-6) or equal(near, TYPED_ROUNDING)

    def borrowed(self, donor: int, given: Address | None, x: Address, u: Address) -> str:
        """The diagonal of the row `donor`, whose u is `given`, for another input."""
        column, spelled = self.found.diagonal[donor], self.found.copies.spelled

        def swapped(text: str) -> str:
            named = self.calculator.references(f"={text}", self.view.address(donor, column))
            is_figure = len(named) == 1 and self.number(named[0]) is not None
            return spelled(u if named[0] == given else x) if is_figure else text

        return with_references(self.view.formula(donor, column) or "=0", swapped)

    def patterns(self, row: int, cell: Address, beside: dict[int, Address]) -> dict[tuple[object, ...], Pattern]:
        """The rules that would put this leaf's cell where it is. Those keyed `list` are loose."""
        view, diagonal, at = self.view, self.found.diagonal, self.view.place(cell)
        rules: dict[tuple[object, ...], Pattern] = {}
        if at and at[1] == diagonal.get(row):
            rules["above", at[0]] = lambda own: view.address(at[0], diagonal[own]) if own in diagonal else None
        if at and at[0] == row:
            rules["beside", at[1]] = lambda own: view.address(own, at[1])
        if (x := beside.get(row)) and x.sheet == cell.sheet and x.row == cell.row:
            rules["row of x", cell.column] = lambda own: beside[own]._replace(column=cell.column)
        if x and x.sheet == cell.sheet and x.column == cell.column:
            rules["column of x", cell.row] = lambda own: beside[own]._replace(row=cell.row)
        rules["list", cell._replace(row=cell.row - row)] = lambda own: cell._replace(row=cell.row + own - row)
        rules["list", cell._replace(column=cell.column - row), 0] = lambda own: cell._replace(
            column=cell.column + own - row
        )
        return rules

    def mended(self, cells: dict[int, Address | None], beside: dict[int, Address]) -> dict[int, Address | None]:
        """Where most inputs follow one rule, the cell that the rule gives the others, if it holds a number."""
        votes: Counter[tuple[object, ...]] = Counter()
        rules: dict[tuple[object, ...], Pattern] = {}
        for row, cell in cells.items():
            own = self.patterns(row, cell, beside) if cell else {}
            votes.update(own.keys())
            rules |= own

        def rank(key: tuple[object, ...]) -> tuple[int, bool, int, bool]:
            given = [rules[key](row) for row in cells]
            outside = not any(cell and self.is_inside(cell) for cell in given)
            return votes[key], outside, sum(self.number(cell) is not None for cell in given), key[0] != "list"

        best = max(votes, key=rank, default=None)
        if best is None or 2 * votes[best] < len(cells):
            return cells
        mended, users = dict(cells), Counter(cells.values())
        for row, cell in cells.items():
            # A list may have gaps, so it overrules only what is plainly astray.
            astray = cell is None or users[cell] > 1 or self.is_inside(cell) or self.number(cell) is None
            ruled = rules[best](row)
            if (best[0] != "list" or astray) and ruled and self.number(ruled) is not None:
                mended[row] = ruled
        return mended


def origins(found: Structure) -> Origins:
    search, view = _Search(found), found.copies.view
    cells = [(r, c) for r in found.leaves for c in found.columns if c not in (found.base, found.diagonal.get(r))]
    live = 2 * sum(not view.formula(*at) for at in cells) <= len(cells)
    x = {row: search.x_of(row) for row in found.leaves}
    shifted: dict[int, Address | None] = {row: x[row] for row in found.diagonal}
    x |= {row: cell for row, cell in search.mended(shifted, {}).items() if cell}
    typed_rows = {row for row in found.diagonal if search.is_typed(row, x[row])}
    typed = not live or len(typed_rows) > sum(bool(search.outer(row, x[row])) for row in found.diagonal)
    used = {row: search.u_of(row, x[row], typed) for row in found.diagonal}
    u, spelled = search.mended(used, x), found.copies.spelled
    shifts = [search.shift(row, x[row]) for row in found.diagonal]
    sign = "-" if sum(shift < 0 for shift in shifts) > sum(shift > 0 for shift in shifts) else "+"
    # Where most diagonals are x + u, all should be. Otherwise each may have its own way, such as x + a/√3.
    ratios = Counter(
        round(abs(shift / size), 2)
        for shift, row in zip(shifts, found.diagonal, strict=True)
        if (size := search.number(used[row]))
    )
    # Half of a cell is a step of its own only as the rule, since one input may state an expanded uncertainty.
    half = "/2" if ratios[0.5] > ratios[1] and 2 * ratios[0.5] >= sum(ratios.values()) else ""
    if typed and (2 * ratios.total() < len(used) or (half and ratios[0.5] < 2)):  # a chance likeness
        u, half = dict.fromkeys(used), ""
    sums = max(sum(map(search.is_plain, found.diagonal)), ratios[1])
    plain = typed or bool(half) or 2 * sums >= len(found.diagonal)
    donor = next((row for row in found.diagonal if used[row] and used[row] == u[row]), None)
    diagonals: dict[int, str | None] = {}
    for row, column in found.diagonal.items():
        if (cell := u[row]) and (plain or donor is None):
            diagonals[row] = f"={spelled(x[row])}{sign}{spelled(cell)}{half}"
        elif cell and donor and cell != used[row]:
            diagonals[row] = search.borrowed(donor, used[donor], x[row], cell)
        else:
            diagonals[row] = view.formula(row, column)
    return Origins(x, u, diagonals, live, typed_rows, typed, search.matrix, search.unit, half)
