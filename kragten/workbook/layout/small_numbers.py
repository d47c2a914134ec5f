"""Keep a figure from showing as 0.000 when the entries are made much smaller.

Fixed decimals suit the figures as they were saved. A conditional format shows a power of ten where they no longer do.
"""

import math
import re
from collections import defaultdict
from collections.abc import Mapping
from functools import lru_cache
from typing import NamedTuple

from ...spreadsheet.book import Position
from ...spreadsheet.values import Scalar
from .fitting import number_format
from .pages import Cell, Formula, Page, decimals

_FIXED = re.compile(r'("[^"]*")?0(?:\.(0+))?(%?)')
_SCIENTIFIC = "0.00E+00"


class SmallNumbers(NamedTuple):
    """The format of the figures that are no further from zero than a limit."""

    limit: float
    format: str


def is_format_for_small_numbers(code: str) -> bool:
    """Tell whether a conditional number format is one of ours."""
    return code.count("0E+00;") == 2


def format_bar_labels(longest: float) -> str:
    """Return the format of a chart's labels, which can have no conditional format. No bar is negative."""
    code = decimals(longest, 3)
    if not _FIXED.fullmatch(code):
        return code or "General"
    # A bar of nothing has a tiny length, which parts it from its ties.
    return f"[>={longest / 200:.12f}]{code};[<{longest * 1e-10:.20f}]0;{_SCIENTIFIC}"


@lru_cache(maxsize=1024)
def _make_rule(code: str, power: float) -> SmallNumbers | None:
    """Return the rule for a format whose figure was saved with this power of ten, or None if it needs none."""
    match = _FIXED.fullmatch(code)
    if not match:
        return None
    sign, zeros, percent = match.groups("")
    places = len(zeros) + 2 * len(percent)
    # Below this power, fewer than two digits show. A figure that is small beside its neighbours keeps their decimals.
    least = min(1 - places, 0, power - 1)
    more_digits = 0
    if math.isfinite(power):
        least = max(least, power - 2)  # nor may a figure lose three of its digits
        more_digits = int(power + places) - 2
    scientific = "0.00" + "0" * min(more_digits, 10) + "E+00"
    return SmallNumbers(float(f"9.5e{int(least) - 1}"), f"{sign}{scientific};{sign}-{scientific};{code}")


def _choose_rule(cell: Cell, value: Scalar) -> SmallNumbers | None:
    if not isinstance(value, float) or not math.isfinite(value):
        return None
    if cell.format.endswith("%") and cell.style != "strong":  # a share or a risk may well be 0.0 %
        return None
    power = math.floor(math.log10(abs(value))) if value else math.inf
    return _make_rule(number_format(cell, value), power)


def list_small_number_rules(page: Page, values: Mapping[Position, Scalar]) -> dict[SmallNumbers, list[Position]]:
    """Return the formulas of a sheet that have fixed decimals, by the rule that each needs."""
    positions = defaultdict(list)
    previous = None  # a grid repeats one cell along its row
    rule = None
    for position, cell in page.cells.items():
        if cell.value is None or cell != previous:
            previous = cell
            rule = None
            if isinstance(cell.content, Formula):
                rule = _choose_rule(cell, values.get(position, cell.value))
        if rule:
            positions[rule].append(position)
    return positions
