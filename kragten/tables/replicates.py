"""Split a cell that holds several numbers. A space may part two numbers, or group the digits of one."""

import re
from collections.abc import Sequence
from itertools import pairwise

from ..basics.language import _
from ..basics.problems import BudgetError
from .cells import is_number, quantity_in
from .grid import plain_grouping

_BETWEEN_NUMBERS = re.compile(r"\s+(?=[-+−]?[.,]?\d)")
_GROUPING = re.compile(r"[-+−]?\d{1,3} \d{3}(?!\d).*|.*[.,]\d{3} \d{3}")
_ALIKE_WITHIN = 2
"""Replicates agree far better than this factor; the groups of one number seldom do."""


def _split_at_spaces(text: str) -> list[str]:
    """Split at plain spaces only. A thin space or an apostrophe always groups digits."""
    return [word.replace("\0", " ") for word in _BETWEEN_NUMBERS.split(plain_grouping(text, "\0"))]


def _share_a_unit(units: Sequence[str]) -> bool:
    """Tell whether no number of a line has another unit than the last one. In "1.2 12x 1.3", the x is a slip."""
    return all(unit in ("", units[-1]) for unit in units)


def _spaces_part(text: str) -> bool | None:
    """Tell whether the spaces of a text part numbers (True), group digits (False), or could do either (None)."""
    words = _split_at_spaces(text)
    quantities = list(filter(None, map(quantity_in, words)))
    if len(words) == 1 or len(quantities) < len(words) or not _share_a_unit([unit for _number, unit in quantities]):
        return False
    if not any(" " not in one and _GROUPING.fullmatch(f"{one} {other}") for one, other in pairwise(words)):
        return True
    sizes = [abs(number) for number, _unit in quantities]
    are_alike = max(sizes) < _ALIKE_WITHIN * min(sizes) and not any(re.match(r"0\d", word) for word in words)
    if not is_number(text):
        return True if are_alike else None
    if not are_alike:
        return False
    return True if len(words) > 3 else None


def spaces_part_numbers(texts: Sequence[str]) -> bool | None:
    """Tell what a column's spaces do, if all the cells that can be read only one way agree."""
    spaced = [text for text in texts if " " in text and is_number(text.split()[0]) and len(_split_at_spaces(text)) > 1]
    answers = set(map(_spaces_part, spaced)) - {None}
    return answers.pop() if len(answers) == 1 else None


def split_numbers(text: str, spaces_part: bool | None = None) -> list[str]:
    """Return the numbers in one cell. `25 480` is one, `1.2 1.3` two; `122 123` follows `spaces_part` or is refused."""
    numbers: list[str] = []
    for piece in filter(None, map(str.strip, re.split(r"[;|\n]|,\s|,$", text))):
        parts = _spaces_part(piece)
        if parts is None and (spaces_part or is_number(piece)):
            parts = spaces_part
        if parts is None:
            message = _("“{text}” could be one number or several. Put ; between replicates, and no space in a number.")
            raise BudgetError(message.format(text=piece[:60]))
        numbers += _split_at_spaces(piece) if parts else [plain_grouping(piece)]
    return numbers
