"""A width is a number, a percentage of the value, a number with a unit, or an expression of the inputs."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeGuard

from ..basics.language import _
from ..basics.numerals import Entry, as_typed, exact, typed
from ..basics.problems import BudgetError
from ..basics.written_numbers import WrittenNumber, even_tolerance, read_written, refuse_misleading, says_relative
from ..model.arithmetic import compute_arithmetic, number_entry, parse_arithmetic
from ..model.tree import PI, Node, names_in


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


class Percentage(float):
    """A fraction that was typed with %, such as 0.92 for 92 %."""

    __slots__ = ()


def written_in(text: str, mark: str | None = None) -> WrittenNumber | None:
    """What a text says, or None if it is no number. An = in front of one number changes nothing."""
    try:
        return read_written(text.strip().removeprefix("="), mark)
    except BudgetError:
        return None


def _is_bare(number: WrittenNumber) -> bool:
    return number.uncertainty is None and not number.k and not number.level


def measure(text: str, mark: str | None = None) -> Measure | None:
    """None for what can only be an expression. `2 m` is metres: the model has no implied product."""
    number = written_in(text, mark)
    if number is None or not number.unit or not _is_bare(number):
        return None
    if set(number.unit) & set("+×÷") or " * " in number.unit:
        return None
    return Measure(number.value, number.unit)


def _as_width(number: WrittenNumber) -> Entry:
    if says_relative(number.unit):
        return str(Measure(number.value, "%"))
    return str(Measure(number.value, number.unit)) if number.unit else number.value


def covered_width(text: str, mark: str | None = None) -> tuple[Entry, WrittenNumber] | None:
    """The width in `0.12 mg (k = 2)`, and the number that holds its coverage. None if it states none."""
    number = written_in(text, mark)
    if number is None or number.uncertainty is not None or _is_bare(number):
        return None
    return _as_width(number), number


def is_formula(width: object) -> TypeGuard[str]:
    """Whether a width is an expression, and neither a number nor a number with a unit."""
    return isinstance(width, str) and not measure(width)


def refuse_more_than_a_number(text: str) -> None:
    """Raise a BudgetError for an uncertainty or a coverage that is written in a field with no room for it."""
    number = written_in(text)
    if number is None or _is_bare(number):
        return
    if number.uncertainty is None:
        message = _(
            "“{text}” states a coverage that does not fit here. Use a source of the kind “Expanded uncertainty” or "
            "“Confidence interval”, and state the coverage once."
        )
    else:
        message = _("“{text}” is a value with its uncertainty, and only one of the two can be used here.")
    raise BudgetError(message.format(text=text[:60]))


def parse_width(text: str) -> Node:
    """The tree of a width's formula. What only looks like a formula is refused."""
    refuse_more_than_a_number(text)
    refuse_misleading(text)
    tree = parse_arithmetic(text)
    if text.startswith("=") and all(use.name in PI for use in names_in(tree)):
        compute_arithmetic(text)
    return tree


def without_sign(given: object) -> object:
    return re.sub(r"^\s*(±|\+/?-)", "", given) if isinstance(given, str) else given


def width_entry(given: object, mark: str | None = None) -> Entry:
    """One spelling for each width, whichever way it was typed."""
    if isinstance(given, _Spelled):
        return given
    read = number_entry(without_sign(given), mark)
    if not isinstance(read, str):
        return read
    if tolerance := even_tolerance(read, mark):
        return _as_width(tolerance)
    found = measure(read, mark)
    if not found:
        return _with_settled_mark(read, mark)
    if says_relative(found.unit):
        found = Measure(found.number, "%")
    if not mark:
        return str(found)
    spelled = _Spelled(found)
    spelled.number = as_typed(found.number, read)
    return spelled


def _with_settled_mark(text: str, mark: str | None) -> str:
    """The record does not know the decimal mark, so `1,250 (k = 2)` is respelled while that is known."""
    covered = covered_width(text, mark) if mark else None
    if covered is None or covered == covered_width(text):
        return re.sub(r"^=\s+", "=", text)
    width, number = covered
    parts = [exact(width) if isinstance(width, float) else str(width)]
    if number.k:
        parts.append(f"k = {exact(number.k)}")
    if number.level:
        parts.append(f"p = {exact(shift_point(number.level, 2))} %")
    return ", ".join(parts)


def width_text(width: Entry) -> str:
    """A width as its owner would type it again."""
    if isinstance(width, str) and (found := measure(width)):
        return width.replace(exact(found.number), typed(getattr(width, "number", found.number)), 1)
    return typed(width)


def shift_point(number: float, places: int) -> float:
    """number × 10^places with no float noise: 0.07 is 7 %, not 7.000000000000001."""
    return float(Decimal(repr(float(number))).scaleb(places))


def fraction_entry(given: object, mark: str | None = None) -> Entry:
    """A number that may be typed as a percentage: 95% is 0.95."""
    read = given if isinstance(given, Percentage) else number_entry(given, mark)
    if isinstance(read, str) and (found := measure(read, mark)) and found.unit == "%":
        return Percentage(shift_point(found.number, -2))
    return read
