"""The values along a row of a block: the level that most columns repeat, and the ways in which others leave it."""

import math
from collections import Counter
from collections.abc import Sequence
from itertools import combinations

from ..copies import Copies


def figure(copies: Copies, row: int, column: int) -> float | None:
    value = copies.calculator.value(copies.view.address(row, column))
    return value if isinstance(value, float) else None


def commonest(copies: Copies, row: int, columns: Sequence[int]) -> tuple[float | None, int]:
    values = (figure(copies, row, column) for column in columns)
    counts = Counter(float(f"{value:.13e}") for value in values if value is not None)
    return counts.most_common(1)[0] if counts else (None, 0)


def is_same(value: float | None, other: float | None) -> bool:
    return value is not None and other is not None and math.isclose(value, other, rel_tol=2e-13)


def matrix_row(copies: Copies, row: int, columns: list[int]) -> int | None:
    """The row of a matrix of shifts that this row adds to an input, as in =$B7+$C7*E20."""
    usual = copies.usual(row, columns)
    if len(usual) < 2 or 2 * len(usual) < len(columns) - 1:
        return None
    own_rows = copies.own_rows(row, usual[0])
    if len(own_rows) > 2 or len(own_rows) == len(set(copies.named_by(copies.view.address(row, usual[0])))):
        return None
    for own in own_rows:
        values = [x for column in usual if (x := figure(copies, own, column))]
        is_text = any(copies.view.text(own, column) for column in usual)
        is_sparse = len(values) <= min(len(usual) - 1, 2 + len(usual) // 6)
        # An input of 0 is as sparse, but the other inputs of its step are level, and a row of u is not.
        others = (commonest(copies, other, usual)[1] for other in own_rows if other != own)
        if is_sparse and not is_text and (set(values) <= {1, -1} or all(count < 2 for count in others)):
            return own
    return None


def opposed(copies: Copies, row: int, columns: list[int]) -> list[tuple[int, int]]:
    """The pairs of columns that hold x + u and x - u."""
    level = commonest(copies, row, columns)[0] or 0.0
    steps = [(c, x - level) for c in columns if (x := figure(copies, row, c)) is not None and not is_same(x, level)]
    return [(a, b) for (a, up), (b, down) in combinations(steps[:4], 2) if math.isclose(up, -down, rel_tol=0.02)]


def sides_of(copies: Copies, leaves: list[int], columns: list[int]) -> list[list[int]]:
    """The columns of a block of central differences, as two blocks: they alternate, or one half follows the other."""
    pairs = {pair for row in leaves for pair in opposed(copies, row, columns)}
    if not pairs or len(columns) < 4:
        return [columns]
    idle = [c for c in columns if all(is_same(figure(copies, r, c), commonest(copies, r, columns)[0]) for r in leaves)]
    options = []
    for spare in (spare for count in (0, 1, 2) for spare in combinations(idle[:6], count)):
        rest = [column for column in columns if column not in spare]
        if len(rest) % 2 == 0 and 4 <= len(rest) <= 2 * len(leaves):
            for sides in ((rest[::2], rest[1::2]), (rest[: len(rest) // 2], rest[len(rest) // 2 :])):
                options.append((len(pairs.intersection(zip(*sides, strict=True))), spare, sides))
    count, spare, sides = max(options, key=lambda option: option[0], default=(0, (), ([], [])))
    if not count or 2 * count < len(sides[0]):
        return [columns]
    return [sorted([*side, *base]) for side, base in zip(sides, (spare[:1], spare[-1:]), strict=True)]
