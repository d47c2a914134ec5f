"""Read several numbers on one line as repeated readings."""

from statistics import fmean

from ..basics.language import _
from ..basics.numerals import Entry
from ..basics.problems import BudgetError
from ..basics.units import converted
from ..basics.written_numbers import refuse_misleading
from ..budget import Input, Source, edits
from ..model.arithmetic import number_entry
from ..sources import KINDS
from ..sources.widths import measure, written_in
from ..tables.replicates import split_numbers
from .reading import Reading, adding

_NEAR = 0.2
"""Readings of an input lie within this part of its value. Uncertainties that were meant instead never do."""


def _is_one_figure(text: str, mark: str) -> bool:
    """Tell whether two numbers belong together, as in +0.5 -0.4 and in 0.2 95%."""
    try:
        refuse_misleading(text, mark)
    except BudgetError:
        return True
    written = written_in(text, mark)
    return "±" in text or bool(written and written.level and len(text.replace(" %", "%").split()) < 3)


def numbers_in(text: str, unit: str, mark: str) -> list[Entry]:
    """Return the numbers of an entry that is two or more of them and nothing else. A unit may follow the last."""
    if _is_one_figure(text, mark):
        return []
    parts = [number_entry(part, mark) for part in split_numbers(text.replace("\t", ";"))]
    if len(parts) < 2:
        return []
    numbers = []
    units = set()
    for part in parts:
        if isinstance(part, float):
            numbers.append(part)
        elif part and (measured := measure(part, mark)):
            numbers.append(measured.number)
            units.add(measured.unit)
        else:
            return []
    if not units or units == {unit}:
        return list(numbers)
    if len(units) > 1 or isinstance(parts[-1], float) or not edits.is_known_unit(label := units.pop()):
        return []
    return [f"{number!r} {label}" for number in numbers]


def _in_unit(figure: Entry, unit: str) -> float:
    if isinstance(figure, str) and (measured := measure(figure)):
        return converted(measured.number, measured.unit, unit or measured.unit)
    return float(figure or 0.0)


def lie_near_value(figures: list[Entry], item: Input) -> bool:
    """Tell whether the mean of these figures is about the value that the input has."""
    if not isinstance(item.value, float):
        return False
    try:
        mean = fmean(_in_unit(figure, item.unit) / 2 for figure in figures) * 2
    except (BudgetError, OverflowError):
        return False
    return abs(mean - item.value) <= _NEAR * abs(item.value)


def read_replicates(figures: list[Entry], item: Input, index: int) -> list[Reading]:
    """Return the ways to use repeated readings. None is sure if they are not about the input's value."""

    def reading(title: str, is_sure: bool = False, **fields: object) -> Reading:
        source = Source(_(KINDS["readings"].title), "readings", values=figures, **fields)
        return Reading(title.format(count=len(figures)), adding(index, [source]), is_sure)

    is_sure = item.value is None or lie_near_value(figures, item)
    readings = [
        reading(_("The mean of {count} readings"), is_sure),
        reading(_("One reading, with the s of these {count}"), n=1),
    ]
    if not is_sure:
        readings += [
            reading(_("Their relative s, for one result"), relative=True, n=1),
            reading(_("Their relative s, for a mean of {count}"), relative=True),
        ]
    return readings
