"""A width is a number, a percentage of the value, a number with a unit, or an expression of the inputs."""

import re
from dataclasses import dataclass
from decimal import Decimal

from ..basics.numerals import Entry, as_typed, entry, exact, read_quantity, typed
from ..basics.problems import BudgetError


@dataclass(frozen=True)
class Measure:
    """A number with `%` or a unit."""

    number: float
    unit: str

    def __str__(self) -> str:
        return f"{exact(self.number)}{'' if self.unit == '%' else ' '}{self.unit}"


class _Spelled(str):
    """A measure that remembers how its number was typed."""

    __slots__ = ("number",)
    number: float


def measure(text: str, mark: str | None = None) -> Measure | None:
    """None for what can only be an expression. `2 m` is metres: the model has no implied product."""
    try:
        number, unit = read_quantity(text, mark)
    except BudgetError:
        return None
    return Measure(number, unit) if unit and not set(unit) & set("+×÷") and " * " not in unit else None


def without_sign(given: object) -> object:
    return re.sub(r"^\s*(±|\+/?-)", "", given) if isinstance(given, str) else given


def width_entry(given: object, mark: str | None = None) -> Entry:
    """One spelling for each width, whichever way it was typed."""
    if isinstance(given, _Spelled):
        return given
    read = entry(without_sign(given), mark)
    if not isinstance(read, str) or not (found := measure(read, mark)):
        return read
    if not mark:
        return str(found)
    spelled = _Spelled(found)
    spelled.number = as_typed(found.number, read)
    return spelled


def width_text(width: Entry) -> str:
    """A width as its owner would type it again."""
    if isinstance(width, str) and (found := measure(width)):
        return width.replace(exact(found.number), typed(getattr(width, "number", found.number)), 1)
    return typed(width)


def shift_point(number: float, places: int) -> float:
    """number × 10^places with no float noise: 0.07 is 7 %, not 7.000000000000001."""
    return float(Decimal(repr(number)).scaleb(places))


def fraction_entry(given: object, mark: str | None = None) -> Entry:
    """A number that may be typed as a percentage: 95% is 0.95."""
    read = entry(given, mark)
    if isinstance(read, str) and (found := measure(read, mark)) and found.unit == "%":
        return shift_point(found.number, -2)
    return read
