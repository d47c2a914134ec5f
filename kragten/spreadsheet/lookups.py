"""Find a value in a row or column as a spreadsheet does, reading only the cells that it reads."""

from collections.abc import Callable
from dataclasses import dataclass

from .values import CellError, Grid, Scalar, Unreadable, Value, flat, number, order, single


@dataclass(frozen=True)
class Search:
    sought: Scalar
    count: int
    read: Callable[[int], Scalar]
    """The key at a position, from 1."""
    way: float
    """0 for an equal key; 1 where the keys should rise, and -1 where they should fall."""

    def _side(self, position: int) -> int | None:
        """Below 0 for a key that comes before what is sought, and None for one of another kind."""
        cell = self.read(position)
        if cell is None or isinstance(cell, CellError):
            return None
        have, want = order(cell, self.sought), order(self.sought, cell)
        return ((have > want) - (have < want)) * (-1 if self.way < 0 else 1) if have[0] == want[0] else None

    def in_order(self) -> int:
        """From the first key on; 0 if there is none."""
        found = 0
        for position in range(1, self.count + 1):
            side = self._side(position)
            if side == 0 and not self.way:
                return position
            if self.way and side is not None:
                if side > 0:
                    break
                found = position
        return found

    def _by_halving(self) -> int:
        low, high, found = 1, self.count, 0
        while low <= high:
            middle = (low + high) // 2
            probe = next((at for at in range(middle, high + 1) if self._side(at) is not None), None)
            side = 1 if probe is None else self._side(probe) or 0
            if probe is None or side > 0:
                high = middle - 1
            elif side < 0:
                found, low = probe, probe + 1
            else:
                while probe < self.count and self._side(probe + 1) in (0, None):
                    found = probe if self._side(probe) == 0 else found
                    probe += 1
                return probe if self._side(probe) == 0 else found
        return found

    def position(self) -> int:
        """Excel halves the range, sorted or not. In unsorted keys, other programs may stop elsewhere."""
        if isinstance(self.sought, str) and set(self.sought) & set("*?~"):
            raise Unreadable(self.sought)
        if not (found := self._by_halving() if self.way else self.in_order()):
            raise CellError("#N/A")
        return found


def as_grid(value: Value) -> Grid:
    return value if isinstance(value, list) else [[value]]


def transposed(table: Value) -> Grid:
    return [list(column) for column in zip(*as_grid(table), strict=True)]


def match(wanted: Value, among: Value, way: Value = 1.0) -> float:
    keys = flat(among)
    return float(Search(single(wanted), len(keys), lambda position: keys[position - 1], number(way)).position())


def indexed(height: int, width: int, row: Value, column: Value = None) -> tuple[slice, slice]:
    """The rows and columns that INDEX gives."""
    down, across = int(number(row)), int(number(column))
    if column is None and height == 1:
        down, across = 1, down
    if not (0 <= down <= height and 0 <= across <= width):
        raise CellError("#REF!")
    return slice(max(down - 1, 0), down or height), slice(max(across - 1, 0), across or width)


def index(table: Value, row: Value, column: Value = None) -> Value:
    grid = as_grid(table)
    rows, columns = indexed(len(grid), len(grid[0]), row, column)
    return [cells[columns] for cells in grid[rows]]


def vlookup(wanted: Value, table: Value, column: Value, nearest: Value = True) -> Value:
    return index(table, match(wanted, [[row[0]] for row in as_grid(table)], float(bool(number(nearest)))), column)


def lookup(way: float, wanted: Value, among: Value, answers: Value) -> Scalar:
    return flat(answers)[int(match(wanted, among, way)) - 1]


def chosen(which: Value, count: int) -> int:
    """The option that CHOOSE takes, from 0."""
    if not 1 <= number(which) < count + 1:
        raise CellError("#VALUE!")
    return int(number(which)) - 1
