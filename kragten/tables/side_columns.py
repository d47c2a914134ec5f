"""Find which column of numbers a column of units or flags belongs to."""

from collections.abc import Collection
from typing import NamedTuple

from ..basics.words import Words, words_of
from . import vocabulary
from .body import Body

_SIDE_WORDS = Words(vocabulary.UNIT, vocabulary.FLAG, "of, de, del, q")


class Owners(NamedTuple):
    """The columns of numbers that a side column may belong to."""

    columns: frozenset[int]
    is_sure: bool
    """Whether it belongs to these and to no other."""


def _named_in_heading(body: Body, side: int, numbers: Collection[int]) -> list[int]:
    """Return the columns that a heading such as "Result unit" or "Pb flag" names."""
    name = _SIDE_WORDS.removed_from(body.heading[side])
    if not name or name == " ".join(words_of(body.heading[side])):
        return []
    same = [column for column in numbers if " ".join(words_of(body.heading[column])) == name]
    return same or [column for column in numbers if " ".join(words_of(body.heading[column])).startswith(f"{name} ")]


def _neighbour(body: Body, side: int, step: int, numbers: Collection[int], sides: Collection[int]) -> int | None:
    """Return the column of numbers next to a side column, past empty columns and other side columns."""
    column = side + step
    while 0 <= column < len(body.columns) and column not in numbers:
        if body.contents(column) and column not in sides:
            return None
        column += step
    return column if column in numbers else None


def owners_of(body: Body, side: int, alike: Collection[int], used: Collection[int], sides: Collection[int]) -> Owners:
    """Return the columns of numbers that a side column belongs to.

    `alike` are the side columns of its sort, itself included, and `sides` those of any sort.
    """
    numbers = {*used, *(column for column in body.other_columns([*used, *sides]) if body.holds_numbers(column))}
    named = _named_in_heading(body, side, numbers)
    if named:
        return Owners(frozenset(named), True)
    if numbers <= set(used) and len(alike) == 1:
        return Owners(frozenset(numbers), True)
    # Side columns all follow their numbers, or all stand before them.
    steps = [step for step in (-1, 1) if all(_neighbour(body, s, step, numbers, sides) is not None for s in alike)]
    neighbours = {_neighbour(body, side, step, numbers, sides) for step in steps}
    columns = frozenset(column for column in neighbours if column is not None)
    if len(columns) == 1 and (len(alike) > 1 or columns <= set(used)):
        return Owners(columns, True)
    if columns and columns <= set(used):
        return Owners(columns, True)
    # A single side column may speak for the whole row.
    return Owners(frozenset(numbers), False)
