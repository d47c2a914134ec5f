"""A width is a number, a percentage of the value, a number with a unit, or an expression of the inputs."""

import re
from dataclasses import dataclass
from decimal import Decimal
from typing import TypeGuard

from ..basics.language import _
from ..basics.numerals import Entry, as_typed, exact, typed, with_kept_zeros, with_zeros_of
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
        space = "" if self.unit == "%" else " "
        return f"{exact(self.number)}{space}{self.unit}"


class _Spelled(str):
    """A measure that remembers how its number was typed."""

    __slots__ = ("number",)
    number: float


class Percentage(float):
    """A fraction that was typed with %, such as 0.92 for 92 %."""

    __slots__ = ()


def written_in(text: str, mark: str | None = None) -> WrittenNumber | None:
    """Return what a text says, or None if it is no number. An = in front of one number changes nothing."""
    try:
        return read_written(text.strip().removeprefix("="), mark)
    except BudgetError:
        return None


def _is_bare(number: WrittenNumber) -> bool:
    return number.uncertainty is None and not number.k and not number.level


def measure(text: str, mark: str | None = None) -> Measure | None:
    """Return the number and unit in a text, or None. `2 m` is metres, since the model has no implied product."""
    number = written_in(text, mark)
    if number is None or not number.unit or not _is_bare(number):
        return None
    if set(number.unit) & set("+×÷") or " * " in number.unit:
        return None
    spelling = width_for_file(text)
    return Measure(with_zeros_of(number.value, spelling), number.unit)


def _as_width(number: WrittenNumber) -> Entry:
    if says_relative(number.unit):
        return str(Measure(number.value, "%"))
    if number.unit:
        return str(Measure(number.value, number.unit))
    return number.value


def covered_width(text: str, mark: str | None = None) -> tuple[Entry, WrittenNumber] | None:
    """Return the width in `0.12 mg (k = 2)` and the number that holds its coverage, or None if it states none."""
    number = written_in(text, mark)
    if number is None or number.uncertainty is not None or _is_bare(number):
        return None
    return _as_width(number), number


def is_formula(width: object) -> TypeGuard[str]:
    """Return whether a width is an expression, and neither a number nor a number with a unit."""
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
    """Return the tree of a width's formula. What only looks like a formula is refused."""
    refuse_more_than_a_number(text)
    refuse_misleading(text)
    tree = parse_arithmetic(text)
    if text.startswith("=") and all(use.name in PI for use in names_in(tree)):
        compute_arithmetic(text)
    return tree


def without_sign(value: object) -> object:
    """Return a text without the ± in front of it, and anything else as it is."""
    if isinstance(value, str):
        return re.sub(r"^\s*(±|\+/?-)", "", value)
    return value


def width_entry(value: object, mark: str | None = None) -> Entry:
    """Return the one spelling of a width, whichever way it was typed."""
    if isinstance(value, _Spelled):
        return value
    entry = number_entry(without_sign(value), mark)
    if not isinstance(entry, str):
        return entry
    if tolerance := even_tolerance(entry, mark):
        return _as_width(tolerance)
    measured = measure(entry, mark)
    if not measured:
        return _with_settled_mark(entry, mark)
    if says_relative(measured.unit):
        measured = Measure(measured.number, "%")
    spelled = _Spelled(measured)
    spelled.number = as_typed(measured.number, entry) if mark else measured.number
    if type(spelled.number) is float:
        return str(measured)
    return spelled


def _with_settled_mark(text: str, mark: str | None) -> str:
    """Respell a text such as `1,250 (k = 2)` while its decimal mark is known, since the record will not know it."""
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
    """Return a width as its owner would type it again."""
    if isinstance(width, str) and (measured := measure(width)):
        number = getattr(width, "number", measured.number)
        return width.replace(exact(measured.number), typed(number), 1)
    return typed(width)


def width_for_file(width: str) -> str:
    """Return a width's text with the zeros that were typed at the end of its number."""
    if isinstance(width, _Spelled):
        return width.replace(exact(width.number), with_kept_zeros(width.number), 1)
    return width


def shift_point(number: float, places: int) -> float:
    """Return number × 10^places with no float noise: 0.07 is 7 %, not 7.000000000000001."""
    return float(Decimal(repr(float(number))).scaleb(places))


def fraction_entry(value: object, mark: str | None = None) -> Entry:
    """Return the entry for a number that may be typed as a percentage: 95% is 0.95."""
    entry = value if isinstance(value, Percentage) else number_entry(value, mark)
    if isinstance(entry, str) and (measured := measure(entry, mark)) and measured.unit == "%":
        return Percentage(shift_point(measured.number, -2))
    return entry
