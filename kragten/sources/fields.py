"""A field, declared once, drives the TOML reader, the workbook's rows and the editor's form."""

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, TypeAlias, cast

from ..basics import limits
from ..basics.language import N_, _
from ..basics.numerals import Entry, read_number, show
from ..basics.problems import BudgetError, FieldError, unknown_key
from ..basics.written_numbers import read_written
from ..model.arithmetic import compute_arithmetic, number_entry
from .widths import fraction_entry, measure, refuse_more_than_a_number, width_entry, without_sign

Cell: TypeAlias = float | str
"""One datum. An empty cell is the empty string, which TOML can hold."""
Series: TypeAlias = tuple[Cell, ...]
Table: TypeAlias = tuple[Series, ...]
Value: TypeAlias = float | str | bool | Series | Table


@dataclass(frozen=True)
class Rule:
    holds: Callable[[float], bool]
    complaint: str
    formula: str
    """The same test in a spreadsheet, of the cell {0}."""


ANY = Rule(lambda x: True, "", "")
NOT_NEGATIVE = Rule(lambda x: x >= 0, N_("It cannot be negative, and is {value}."), "{0}>=0")
POSITIVE = Rule(lambda x: x > 0, N_("It must be above zero, and is {value}."), "{0}>0")
COUNT = Rule(
    lambda x: x >= 1 and x % 1 == 0, N_("It must be a whole number from 1 up, and is {value}."), "{0}>=1,{0}=INT({0})"
)
SEVERAL = Rule(
    lambda x: x >= 2 and x % 1 == 0, N_("It must be a whole number from 2 up, and is {value}."), "{0}>=2,{0}=INT({0})"
)
PROBABILITY = Rule(
    lambda x: 1e-9 < x < 1 - 1e-9,
    N_("It must lie between 0 and 1, and is {value}; write 95 % as 0.95."),
    "{0}>1E-9,{0}<1-1E-9",
)
RELATIVE = Rule(
    lambda x: 0 <= x < 1, N_("It must be a fraction from 0 to 1, and is {value}; write 2 % as 0.02."), "{0}>=0,{0}<1"
)


def _number_in(text: str) -> float:
    """The plain number that a text spells, or a BudgetError that says what else it is."""
    if found := measure(text):
        message = _("“{text}” is not a number in the unit that is wanted here, and {unit} cannot be converted to it.")
        raise BudgetError(message.format(text=text[:60], unit=found.unit[:20]))
    refuse_more_than_a_number(text)
    if text.startswith("="):
        return compute_arithmetic(text)
    read_written(text)
    return read_number(text)


def checked(key: str, given: Entry, rule: Rule = ANY) -> float:
    """The number in an entry, or a FieldError that says why there is none."""
    if given is None or given == "":
        raise FieldError(key, _("A number is needed."))
    try:
        number = _number_in(given) if isinstance(given, str) else given
    except BudgetError as error:
        raise FieldError(key, str(error)) from None
    if not rule.holds(number):
        raise FieldError(key, _(rule.complaint).format(value=show(number)))
    return number


def numbers(key: str, cells: Iterable[Cell], rule: Rule = ANY, gaps: bool = True) -> list[float]:
    """The numbers in a series. Empty cells are skipped, unless `gaps` would put two series out of step."""
    found = []
    for position, cell in enumerate(cells, 1):
        if cell != "" or not gaps:
            try:
                found.append(checked(key, cell, rule))
            except FieldError as error:
                message = _("Entry {position}: {cause}").format(position=position, cause=error)
                raise FieldError(key, message) from None
    return found


def as_list(key: str, given: object) -> list[object]:
    if isinstance(given, str | Mapping) or not isinstance(given, Iterable):
        raise FieldError(key, _("A list is needed, such as [1.2, 1.3]."))
    items = list(given)
    check_size(key, len(items))
    return items


def check_size(key: str, count: int) -> None:
    if count > limits.READINGS:
        raise FieldError(
            key, _("There are {count} entries; the limit is {limit}.").format(count=count, limit=limits.READINGS)
        )


def series(key: str, given: object, read: Callable[[object], Entry] = number_entry) -> Series:
    cells: list[Cell] = ["" if cell is None else cell for cell in map(read, as_list(key, given))]
    while cells and cells[-1] == "":
        cells.pop()
    return tuple(cells)


def one_or_series(key: str, given: object, read: Callable[[object], Entry] = number_entry) -> Cell | Series:
    """One figure that stands for all, or a figure for each."""
    cells = series(key, [given] if given is None or isinstance(given, str | int | float) else given, read)
    return cells[0] if len(cells) == 1 else cells


def as_series(given: object) -> Series:
    return given if isinstance(given, tuple) else (cast(Cell, given),)


def for_each(key: str, given: object, count: int, rule: Rule) -> list[float]:
    """The numbers of `one_or_series`, for `count` rows."""
    if len(cells := as_series(given)) <= 1:
        return [checked(key, next(iter(cells), None), rule)] * count
    if len(cells) != count:
        message = _("Give one figure for all, or one for each of the {count} rows; {given} given.")
        raise FieldError(key, message.format(count=count, given=len(cells)))
    return numbers(key, cells, rule, gaps=False)


def flag(key: str, given: object) -> bool:
    if not isinstance(given, bool):
        raise FieldError(key, _("It must be true or false."))
    return given


@dataclass(frozen=True)
class Field:
    key: str
    label: str
    form: Literal["number", "width", "text", "choice", "flag", "series", "table", "elements"] = "number"
    rule: Rule = ANY
    default: Value | None = None
    optional: bool = False
    fraction: bool = False
    """Whether 2% may be typed for 0.02."""
    choices: tuple[tuple[str, str], ...] = ()
    columns: tuple[str, ...] = ()
    """Headings of a table of fixed width."""
    measures: Literal["", "value", "spread"] = ""
    """Whether it is in the input's unit, as a value or as a difference, so that another unit is converted."""
    suffix: str = ""
    """A pattern for the unit that its label names, which may be typed after the number."""
    only_with: tuple[str, str] | None = None
    """The choice, and the option of it, that this field belongs to."""
    or_one: bool = False
    """Whether a series may be one number, which stands for all rows."""
    heading: Callable[[Mapping[str, Value], int], str] | None = None
    """Names a column of a table that has no fixed width, from the source's fields."""

    @property
    def is_data(self) -> bool:
        return self.form in ("series", "table", "elements")

    def read(self, given: object, mark: str | None = None) -> Entry:
        """One typed number, cell or width of this field."""
        if self.suffix and isinstance(given, str):
            given = re.sub(rf"(?<=\d)\s*({self.suffix})\s*$", "", given)
        reader = width_entry if self.form == "width" else fraction_entry if self.fraction else number_entry
        return reader(without_sign(given) if self.rule == NOT_NEGATIVE else given, mark)

    def normalise(self, given: object) -> Value | None:
        """The form in which the record holds it, or None if blank. Only a wrong shape is refused here."""
        if given is None:
            return None
        match self.form:
            case "flag":
                return flag(self.key, given)
            case "text" | "choice":
                return str(given).strip() or None
            case "series" if self.or_one:
                return None if (cells := one_or_series(self.key, given, self.read)) == () else cells
            case "series":
                return series(self.key, given, self.read) or None
            case "table" | "elements":
                if self.form == "elements" and isinstance(given, Mapping):
                    given = [[symbol, *as_list(self.key, pair)] for symbol, pair in given.items()]
                rows = [series(self.key, row) for row in as_list(self.key, given)]
                check_size(self.key, sum(map(len, rows)))
                while rows and not rows[-1]:
                    rows.pop()
                return tuple(rows) or None
        return self.read(given)

    def choice(self, given: str) -> str:
        known = [key for key, _label in self.choices]
        if given.lower() not in known:
            raise FieldError(self.key, unknown_key(given, known))
        return given.lower()
