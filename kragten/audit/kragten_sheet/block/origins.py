"""Where each input of a hand-made sheet takes its value and its u from."""

import math
from collections import Counter
from collections.abc import Callable, Container
from dataclasses import dataclass

from ....spreadsheet.syntax import Address, Area, Named, Operation, parse, with_references
from ..shifts import TYPED_ROUNDING
from .levels import figure, matrix_row
from .structure import Structure

Cells = dict[int, Address | None]
"""A cell for each leaf, where one is known."""
Pattern = Callable[[int], Address | None]
"""A rule that gives a leaf its cell."""


@dataclass
class Origins:
    """The cells from which a block takes its inputs and their uncertainties. Leaves are keyed by their row."""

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
    """Traces the cells of a block back to where their numbers come from."""

    def __init__(self, block: Structure) -> None:
        self.block = block
        self.view = block.copies.view
        self.calculator = block.copies.calculator
        self.matrix: dict[int, dict[int, Address]] = {}
        for row in block.leaves:
            if shifts := matrix_row(block.copies, row, block.columns):
                self.matrix[row] = {c: self.view.address(shifts, c) for c in block.columns if c != block.base}
        self.switches = {cell for cells in self.matrix.values() for cell in cells.values()}
        diagonal = [self.number(self.matrix[row][c]) for row, c in block.diagonal.items() if row in self.matrix]
        self.unit = 2 * (diagonal.count(1) + diagonal.count(-1)) >= len(diagonal) > 0

    def number(self, address: Address | None) -> float | None:
        """Return the number that a cell gives, if it gives one."""
        value = self.calculator.value(address) if address and min(address[1:]) > 0 else None
        return value if isinstance(value, float) else None

    def named(self, row: int, column: int) -> list[Address]:
        """Return the cells that a formula of the block names, but for those of a matrix of shifts."""
        named = self.block.copies.named_by(self.view.address(row, column))
        return [cell for cell in named if cell not in self.switches]

    def is_inside(self, address: Address) -> bool:
        """Tell whether a cell is one of those that repeat the inputs."""
        at = self.view.place(address)
        return bool(at and at[0] in self.block.leaves and at[1] in self.block.columns)

    def x_of(self, row: int) -> Address:
        """Return the cell that most of the row leads back to."""
        block = self.block
        columns = sorted((c for c in block.columns if c != block.diagonal.get(row)), key=lambda c: c != block.base)
        values = Counter(figure(block.copies, row, column) for column in columns)
        if row in block.diagonal:
            columns.append(block.diagonal[row])
        ends = Counter(self._followed_back(row, column, values.keys() - {None}) for column in columns)
        return max(ends, key=lambda end: (values[self.number(end)], ends[end], not self.is_inside(end)))

    def _followed_back(self, row: int, column: int, values: Container[float | None]) -> Address:
        """Follow a cell to the one that it repeats, and so on, until the trail leaves this row of the block."""
        cell = self.view.address(row, column)
        for _hop in self.block.columns:
            at = self.view.place(cell)
            if not at or at[0] != row or not self.is_inside(cell):
                break
            repeated = [named for named in self.named(*at) if self.number(named) in values]
            if not repeated:
                break
            cell = repeated[0]
        return cell

    def shift(self, row: int, x: Address) -> float:
        """Return how far a leaf's diagonal is from its input."""
        return (figure(self.block.copies, row, self.block.diagonal[row]) or 0) - (self.number(x) or 0)

    def is_plain(self, row: int) -> bool:
        """Whether its diagonal is one cell plus or minus another."""
        match parse(self.view.formula(row, self.block.diagonal[row]) or "=0"):
            case Operation("+" | "-", (Area() | Named(), Area() | Named())):
                return True
        return False

    def outer(self, row: int, x: Address) -> set[Address]:
        """The cells that a diagonal takes its shift from."""
        column = self.block.diagonal[row]
        named = self.named(row, column)
        if row in self.matrix and not self.unit:
            named += self.block.copies.named_by(self.matrix[row][column])
        return {cell for cell in named if cell != x and not self.is_inside(cell)}

    def is_typed(self, row: int, x: Address) -> bool:
        """Tell whether a diagonal is shifted by a typed number."""
        return not self.outer(row, x) and self.shift(row, x) != 0

    def u_of(self, row: int, x: Address, typed: bool) -> Address | None:
        """Return the cell that a diagonal has its shift from. Where shifts are `typed`, look for it nearby."""
        named = self.outer(row, x)
        if typed and not named:
            near = self._cells_near(row, x)
            return self._equal_to_shift(row, x, near, 1e-6) or self._equal_to_shift(row, x, near, TYPED_ROUNDING)
        if not self.is_plain(row):
            named = {cell for cell in named if self.number(cell) is not None}
        if len(named) == 1:
            return named.pop()
        return self._equal_to_shift(row, x, sorted(named), 1e-6)

    def _equal_to_shift(self, row: int, x: Address, cells: list[Address], tolerance: float) -> Address | None:
        """Return the first of the cells that equals a diagonal's shift, or else twice it."""
        shift = abs(self.shift(row, x))
        for size in (shift, 2 * shift):
            for cell in cells:
                if cell != x and math.isclose(abs(self.number(cell) or math.nan), size, rel_tol=tolerance):
                    return cell
        return None

    def _cells_near(self, row: int, x: Address) -> list[Address]:
        """Return the cells where a u may stand: above its column, before its row, and after or under its input."""
        block = self.block
        near = [self.view.address(above, block.diagonal[row]) for above in range(max(row - 60, 1), min(block.leaves))]
        near += [self.view.address(row, before) for before in range(1, block.columns[0])]
        for distance in range(1, 7):
            near += [x._replace(column=x.column + distance), x._replace(row=x.row + distance)]
        return [cell for cell in near if cell not in self.switches and not self.is_inside(cell)]

    def borrowed(self, donor: int, donor_u: Address | None, x: Address, u: Address) -> str:
        """The diagonal of the row `donor`, whose u is `donor_u`, for another input."""
        column = self.block.diagonal[donor]
        spelled = self.block.copies.spelled

        def swapped(text: str) -> str:
            named = self.calculator.references(f"={text}", self.view.address(donor, column))
            is_figure = len(named) == 1 and self.number(named[0]) is not None
            return spelled(u if named[0] == donor_u else x) if is_figure else text

        return with_references(self.view.formula(donor, column) or "=0", swapped)

    def patterns(self, row: int, cell: Address, beside: dict[int, Address]) -> dict[tuple[object, ...], Pattern]:
        """The rules that would put this leaf's cell where it is. Those keyed `list` are loose."""
        view = self.view
        diagonal = self.block.diagonal
        at = view.place(cell)
        rules: dict[tuple[object, ...], Pattern] = {}
        if at and at[1] == diagonal.get(row):
            rules["above", at[0]] = lambda leaf: view.address(at[0], diagonal[leaf]) if leaf in diagonal else None
        if at and at[0] == row:
            rules["beside", at[1]] = lambda leaf: view.address(leaf, at[1])
        if (x := beside.get(row)) and x.sheet == cell.sheet and x.row == cell.row:
            rules["row of x", cell.column] = lambda leaf: beside[leaf]._replace(column=cell.column)
        if x and x.sheet == cell.sheet and x.column == cell.column:
            rules["column of x", cell.row] = lambda leaf: beside[leaf]._replace(row=cell.row)
        rules["list", cell._replace(row=cell.row - row)] = lambda leaf: cell._replace(row=cell.row + leaf - row)
        rules["list", cell._replace(column=cell.column - row), 0] = lambda leaf: cell._replace(
            column=cell.column + leaf - row
        )
        return rules

    def _usual_rule(self, cells: Cells, beside: dict[int, Address]) -> tuple[Pattern, bool] | None:
        """Return the rule that at least half of the cells follow, and whether it is a loose one."""
        votes: Counter[tuple[object, ...]] = Counter()
        rules: dict[tuple[object, ...], Pattern] = {}
        for row, cell in cells.items():
            if cell:
                fitting = self.patterns(row, cell, beside)
                votes.update(fitting.keys())
                rules |= fitting

        def rank(key: tuple[object, ...]) -> tuple[int, bool, int, bool]:
            ruled = [rules[key](row) for row in cells]
            outside = not any(cell and self.is_inside(cell) for cell in ruled)
            return votes[key], outside, sum(self.number(cell) is not None for cell in ruled), key[0] != "list"

        best = max((key for key in votes if 2 * votes[key] >= len(cells)), key=rank, default=None)
        return (rules[best], best[0] == "list") if best else None

    def mended(self, cells: Cells, beside: dict[int, Address]) -> Cells:
        """Where most inputs follow one rule, give the others the cell of that rule, if it holds a number."""
        usual = self._usual_rule(cells, beside)
        if not usual:
            return cells
        rule, is_loose = usual
        mended = dict(cells)
        users = Counter(cells.values())
        for row, cell in cells.items():
            # A list may have gaps, so it overrules only what is plainly astray.
            is_astray = cell is None or users[cell] > 1 or self.is_inside(cell) or self.number(cell) is None
            if (is_astray or not is_loose) and self.number(rule(row)) is not None:
                mended[row] = rule(row)
        return mended

    def is_live(self) -> bool:
        """Tell whether at least half of the cells that only repeat an input are formulas."""
        block = self.block
        cells = [(r, c) for r in block.leaves for c in block.columns if c not in (block.base, block.diagonal.get(r))]
        return 2 * sum(not self.view.formula(*at) for at in cells) <= len(cells)

    def inputs(self) -> dict[int, Address]:
        """Return the cell that each leaf should repeat."""
        x = {row: self.x_of(row) for row in self.block.leaves}
        mended = self.mended({row: x[row] for row in self.block.diagonal}, {})
        return x | {row: cell for row, cell in mended.items() if cell}

    def ratios(self, x: dict[int, Address], used: Cells) -> Counter[float]:
        """Count the diagonals by how many times the cell that they use goes into their shift."""
        sizes = {row: self.number(cell) for row, cell in used.items()}
        return Counter(round(abs(self.shift(row, x[row]) / size), 2) for row, size in sizes.items() if size)

    def diagonals(self, x: dict[int, Address], u: Cells, used: Cells, half: str, plain: bool) -> dict[int, str | None]:
        """Return what each diagonal should hold: x + u if they are `plain`, and else its own or a sound one's way."""
        spelled = self.block.copies.spelled
        shifts = [self.shift(row, x[row]) for row in used]
        sign = "-" if sum(shift < 0 for shift in shifts) > sum(shift > 0 for shift in shifts) else "+"
        donor = next((row for row in used if used[row] and used[row] == u[row]), None)
        diagonals = {row: self.view.formula(row, column) for row, column in self.block.diagonal.items()}
        for row, cell in u.items():
            if not cell:
                continue
            if plain or donor is None:
                diagonals[row] = f"={spelled(x[row])}{sign}{spelled(cell)}{half}"
            elif cell != used[row]:
                diagonals[row] = self.borrowed(donor, used[donor], x[row], cell)
        return diagonals


def origins(block: Structure) -> Origins:
    """Work out where each input of a block has its value and its u, and what its diagonal should hold."""
    search = _Search(block)
    live = search.is_live()
    x = search.inputs()
    typed_rows = {row for row in block.diagonal if search.is_typed(row, x[row])}
    typed = not live or len(typed_rows) > sum(bool(search.outer(row, x[row])) for row in block.diagonal)
    used = {row: search.u_of(row, x[row], typed) for row in block.diagonal}
    u = search.mended(used, x)
    ratios = search.ratios(x, used)
    # Half of a cell is a step of its own only as the rule, since one input may state an expanded uncertainty.
    is_halved = ratios[0.5] > ratios[1] and 2 * ratios[0.5] >= ratios.total()
    is_chance_likeness = 2 * ratios.total() < len(used) or (is_halved and ratios[0.5] < 2)
    if typed and is_chance_likeness:
        u = dict.fromkeys(used)
        is_halved = False
    # Where most diagonals are x + u, all should be. Otherwise each may have its own way, such as x + a/√3.
    sums = max(sum(map(search.is_plain, block.diagonal)), ratios[1])
    half = "/2" * is_halved
    diagonals = search.diagonals(x, u, used, half, plain=typed or is_halved or 2 * sums >= len(used))
    return Origins(x, u, diagonals, live, typed_rows, typed, search.matrix, search.unit, half)
