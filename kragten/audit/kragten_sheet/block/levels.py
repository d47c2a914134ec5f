"""The values along a row of a block: the level that most columns repeat, and the ways in which others leave it."""

import math
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations

from ..copies import Copies


def figure(copies: Copies, row: int, column: int) -> float | None:
    """Return the number that a cell gives, if it gives one."""
    value = copies.calculator.value(copies.view.address(row, column))
    return value if isinstance(value, float) else None


def commonest(copies: Copies, row: int, columns: Sequence[int]) -> tuple[float | None, int]:
    """Return the value that most of these columns hold in a row, and how many do."""
    values = (figure(copies, row, column) for column in columns)
    counts = Counter(float(f"{value:.13e}") for value in values if value is not None)
    return counts.most_common(1)[0] if counts else (None, 0)


def is_same(value: float | None, other: float | None) -> bool:
    """Tell whether two numbers agree but for the last digits of the arithmetic."""
    return value is not None and other is not None and math.isclose(value, other, rel_tol=2e-13)


def matrix_row(copies: Copies, row: int, columns: list[int]) -> int | None:
    """Return the row of a matrix of shifts that this row adds to an input, as in =$B7+$C7*E20."""
    usual = copies.usual(row, columns)
    if len(usual) < 2 or 2 * len(usual) < len(columns) - 1:
        return None
    used_rows = copies.own_rows(row, usual[0])
    if len(used_rows) > 2 or len(used_rows) == len(set(copies.named_by(copies.view.address(row, usual[0])))):
        return None
    return next((used for used in used_rows if _holds_shifts(copies, used, used_rows, usual)), None)


def _holds_shifts(copies: Copies, row: int, used_rows: Sequence[int], columns: list[int]) -> bool:
    """Tell whether a row is 0 but for a 1 or a u here and there."""
    values = [x for column in columns if (x := figure(copies, row, column))]
    is_sparse = len(values) <= min(len(columns) - 1, 2 + len(columns) // 6)
    if not is_sparse or any(copies.view.text(row, column) for column in columns):
        return False
    # An input of 0 is as sparse, but the other inputs of its step are level, and a row of u is not.
    return set(values) <= {1, -1} or all(
        commonest(copies, other, columns)[1] < 2 for other in used_rows if other != row
    )


def opposed(copies: Copies, row: int, columns: list[int]) -> list[tuple[int, int]]:
    """The pairs of columns that hold x + u and x - u."""
    level = commonest(copies, row, columns)[0] or 0.0
    steps = [(c, x - level) for c in columns if (x := figure(copies, row, c)) is not None and not is_same(x, level)]
    return [(a, b) for (a, up), (b, down) in combinations(steps[:4], 2) if math.isclose(up, -down, rel_tol=0.02)]


def _idle_columns(copies: Copies, leaves: list[int], columns: list[int]) -> list[int]:
    """Return the columns that shift nothing."""
    levels = {row: commonest(copies, row, columns)[0] for row in leaves}
    return [c for c in columns if all(is_same(figure(copies, row, c), level) for row, level in levels.items())]


def _splits(columns: list[int], idle: list[int], inputs: int) -> Iterator[tuple[tuple[int, ...], list[int], list[int]]]:
    """Yield each way to part the columns into up to two unshifted ones and two equal sides."""
    for count in (0, 1, 2):
        for spare in combinations(idle[:6], count):
            rest = [column for column in columns if column not in spare]
            if len(rest) % 2 == 0 and 4 <= len(rest) <= 2 * inputs:
                yield spare, rest[::2], rest[1::2]
                yield spare, rest[: len(rest) // 2], rest[len(rest) // 2 :]


def sides_of(copies: Copies, leaves: list[int], columns: list[int]) -> list[list[int]]:
    """Part the columns of central differences into two blocks: they alternate, or one half follows the other."""
    pairs = {pair for row in leaves for pair in opposed(copies, row, columns)}
    if not pairs:
        return [columns]
    sides = [columns]
    most = 0
    for spare, first, second in _splits(columns, _idle_columns(copies, leaves, columns), len(leaves)):
        matched = len(pairs.intersection(zip(first, second, strict=True)))
        if matched > most and 2 * matched >= len(first):
            most = matched
            sides = [sorted([*first, *spare[:1]]), sorted([*second, *spare[-1:]])]
    return sides
