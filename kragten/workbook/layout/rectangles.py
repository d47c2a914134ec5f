"""Gather single cells into ranges."""

from collections.abc import Iterable
from typing import NamedTuple

from ...spreadsheet.book import Position
from .pages import address


class Rectangle(NamedTuple):
    """A range of cells, by its first and last row and column."""

    top: int
    left: int
    bottom: int
    right: int

    @property
    def size(self) -> int:
        """Return the number of its cells."""
        return (self.bottom - self.top + 1) * (self.right - self.left + 1)

    def __str__(self) -> str:
        first = address(self.top, self.left)
        if self.size == 1:
            return first
        return f"{first}:{address(self.bottom, self.right)}"


def _list_runs(positions: Iterable[Position]) -> list[list[int]]:
    """Return the row, first column and last column of each run of neighbours in a row."""
    runs: list[list[int]] = []
    run = [0, 0, 0]
    for row, column in sorted(positions):
        if row == run[0] and column == run[2] + 1:
            run[2] = column
        else:
            run = [row, column, column]
            runs.append(run)
    return runs


def gather_rectangles(positions: Iterable[Position]) -> list[Rectangle]:
    """Return ranges that hold these cells and no others, in reading order."""
    tops: dict[tuple[int, int, int], int] = {}
    for row, left, right in _list_runs(positions):
        tops[row, left, right] = tops.pop((row - 1, left, right), row)
    return sorted(Rectangle(top, left, bottom, right) for (bottom, left, right), top in tops.items())
