"""Find a value in a row or column as a spreadsheet does, reading only the cells that it reads."""

from collections.abc import Callable, Hashable
from dataclasses import dataclass

from .values import CellError, Grid, Scalar, Unreadable, Value, flat, number, order, single


@dataclass(frozen=True)
class Search:
    """The search for one value among a row or column of keys."""

    sought: Scalar
    count: int
    read: Callable[[int], Scalar]
    """The key at a position, from 1."""
    way: float
    """0 for an equal key; 1 where the keys should rise, and -1 where they should fall."""
    place: Hashable = None
    """Where the keys stand in the workbook, if they are cells."""

    def _side(self, position: int) -> int | None:
        """Return -1 for a key before what is sought, 0 for an equal one, 1 after it, and None for another kind."""
        cell = self.read(position)
        if cell is None or isinstance(cell, CellError):
            return None
        key = order(cell, self.sought)
        sought = order(self.sought, cell)
        if key[0] != sought[0]:
            return None
        if key == sought:
            return 0
        side = 1 if key > sought else -1
        return -side if self.way < 0 else side

    def in_order(self) -> int:
        """Search from the first key on. Return the position, or 0 if there is none."""
        best = 0
        for position in range(1, self.count + 1):
            side = self._side(position)
            if side == 0 and not self.way:
                return position
            if self.way and side is not None:
                if side > 0:
                    break
                best = position
        return best

    def _last_equal(self, position: int) -> int:
        """Return the last of the equal keys that start at a position. Keys of another kind are passed over."""
        for later in range(position + 1, self.count + 1):
            side = self._side(later)
            if side == 0:
                position = later
            elif side is not None:
                break
        return position

    def _by_halving(self) -> int:
        low = 1
        high = self.count
        best = 0
        while low <= high:
            middle = (low + high) // 2
            probe = next((at for at in range(middle, high + 1) if self._side(at) is not None), None)
            if probe is None or self._side(probe) == 1:
                high = middle - 1
            elif self._side(probe) == -1:
                best = probe
                low = probe + 1
            else:
                return self._last_equal(probe)
        return best

    def _has_wildcard(self) -> bool:
        return isinstance(self.sought, str) and not set(self.sought).isdisjoint("*?~")

    def is_exact(self) -> bool:
        """Tell whether only a key equal to one plain value will do."""
        return not self.way and self.sought is not None and not self._has_wildcard()

    def position(self) -> int:
        """Return the position at which Excel stops, counted from 1.

        Excel halves the range, sorted or not. In unsorted keys, other programs may stop elsewhere.
        """
        if self._has_wildcard():
            raise Unreadable(self.sought)
        position = self._by_halving() if self.way else self.in_order()
        if not position:
            raise CellError("#N/A")
        return position


class KeyIndex:
    """The keys of one row or column that have been read so far, for finding an equal key without reading again."""

    def __init__(self) -> None:
        self._positions: dict[tuple[int, float | str], int] = {}
        self._read_count = 0

    def position(self, search: Search) -> int:
        """Return what `search.position` would, for a search that `is_exact`. No key past the answer is read."""
        sought = order(search.sought, None)
        while sought not in self._positions:
            if self._read_count >= search.count:
                raise CellError("#N/A")
            position = self._read_count + 1
            key = search.read(position)
            if key is not None and not isinstance(key, CellError):
                self._positions.setdefault(order(key, None), position)
            self._read_count = position
        return self._positions[sought]


def as_grid(value: Value) -> Grid:
    """Return a value as rows of cells."""
    return value if isinstance(value, list) else [[value]]


def transposed(table: Value) -> Grid:
    """Return a table with its rows as columns."""
    return [list(column) for column in zip(*as_grid(table), strict=True)]


def match(wanted: Value, among: Value, way: Value = 1.0) -> float:
    """Compute MATCH."""
    keys = flat(among)
    return float(Search(single(wanted), len(keys), lambda position: keys[position - 1], number(way)).position())


def indexed(height: int, width: int, row: Value, column: Value = None) -> tuple[slice, slice]:
    """Return the rows and columns that INDEX gives."""
    down = int(number(row))
    across = int(number(column))
    if column is None and height == 1:
        across = down
        down = 1
    if not (0 <= down <= height and 0 <= across <= width):
        raise CellError("#REF!")
    return slice(max(down - 1, 0), down or height), slice(max(across - 1, 0), across or width)


def index(table: Value, row: Value, column: Value = None) -> Value:
    """Compute INDEX."""
    grid = as_grid(table)
    rows, columns = indexed(len(grid), len(grid[0]), row, column)
    return [cells[columns] for cells in grid[rows]]


def vlookup(wanted: Value, table: Value, column: Value, nearest: Value = True) -> Value:
    """Compute VLOOKUP."""
    return index(table, match(wanted, [[row[0]] for row in as_grid(table)], float(bool(number(nearest)))), column)


def lookup(way: float, wanted: Value, among: Value, answers: Value) -> Scalar:
    """Compute LOOKUP if `way` is 1, and XLOOKUP if it is 0."""
    return flat(answers)[int(match(wanted, among, way)) - 1]


def chosen(which: Value, count: int) -> int:
    """Return the option that CHOOSE takes, counted from 0."""
    if not 1 <= number(which) < count + 1:
        raise CellError("#VALUE!")
    return int(number(which)) - 1
