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
    """A condition on a number, with what is said when it fails."""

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
    """Return the plain number that a text spells, or raise a BudgetError that says what else it is."""
    if measured := measure(text):
        message = _("“{text}” is not a number in the unit that is wanted here, and {unit} cannot be converted to it.")
        raise BudgetError(message.format(text=text[:60], unit=measured.unit[:20]))
    refuse_more_than_a_number(text)
    if text.startswith("="):
        return compute_arithmetic(text)
    read_written(text)
    return read_number(text)


def checked(key: str, typed: Entry, rule: Rule = ANY) -> float:
    """Return the number in an entry, or raise a FieldError that says why there is none."""
    if typed is None or typed == "":
        raise FieldError(key, _("A number is needed."))
    try:
        number = _number_in(typed) if isinstance(typed, str) else typed
    except BudgetError as error:
        raise FieldError(key, str(error)) from None
    if not rule.holds(number):
        raise FieldError(key, _(rule.complaint).format(value=show(number)))
    return number


def numbers(key: str, cells: Iterable[Cell], rule: Rule = ANY, gaps: bool = True) -> list[float]:
    """Return the numbers in a series. Empty cells are skipped if `gaps` allows it, and otherwise refused."""
    values = []
    for position, cell in enumerate(cells, 1):
        if cell != "" or not gaps:
            try:
                values.append(checked(key, cell, rule))
            except FieldError as error:
                message = _("Entry {position}: {cause}").format(position=position, cause=error)
                raise FieldError(key, message) from None
    return values


def as_list(key: str, typed: object) -> list[object]:
    """Return the items of a list, or raise a FieldError if it is no list or is too long."""
    if isinstance(typed, str | Mapping) or not isinstance(typed, Iterable):
        raise FieldError(key, _("A list is needed, such as [1.2, 1.3]."))
    items = list(typed)
    check_size(key, len(items))
    return items


def check_size(key: str, count: int) -> None:
    """Raise a FieldError if a field has more entries than the limit."""
    if count > limits.READINGS:
        raise FieldError(
            key, _("There are {count} entries; the limit is {limit}.").format(count=count, limit=limits.READINGS)
        )


def series(key: str, typed: object, read: Callable[[object], Entry] = number_entry) -> Series:
    """Return a list as the record holds it: each cell read, and no empty cells at its end."""
    cells: list[Cell] = ["" if cell is None else cell for cell in map(read, as_list(key, typed))]
    while cells and cells[-1] == "":
        cells.pop()
    return tuple(cells)


def one_or_series(key: str, typed: object, read: Callable[[object], Entry] = number_entry) -> Cell | Series:
    """Return one figure that stands for all rows, or a figure for each."""
    if typed is None or isinstance(typed, str | int | float):
        typed = [typed]
    cells = series(key, typed, read)
    if len(cells) == 1:
        return cells[0]
    return cells


def as_series(value: object) -> Series:
    """Return a series as it is, and one figure as a series of one."""
    if isinstance(value, tuple):
        return value
    return (cast(Cell, value),)


def for_each(key: str, value: object, count: int, rule: Rule) -> list[float]:
    """Return the numbers of `one_or_series`, one for each of `count` rows."""
    cells = as_series(value)
    if len(cells) <= 1:
        return [checked(key, next(iter(cells), None), rule)] * count
    if len(cells) != count:
        message = _("Give one figure for all, or one for each of the {count} rows; {given} given.")
        raise FieldError(key, message.format(count=count, given=len(cells)))
    return numbers(key, cells, rule, gaps=False)


def flag(key: str, typed: object) -> bool:
    """Return a flag, or raise a FieldError if it is neither true nor false."""
    if not isinstance(typed, bool):
        raise FieldError(key, _("It must be true or false."))
    return typed


@dataclass(frozen=True)
class Field:
    """One field of a kind of source: its key, its label, its form and what may be typed in it."""

    key: str
    label: str
    form: Literal["number", "width", "text", "choice", "flag", "series", "table", "elements"] = "number"
    rule: Rule = ANY
    default: Value | None = None
    optional: bool = False
    fraction: bool = False
    """Whether 2% may be typed for 0.02."""
    choices: tuple[tuple[str, str], ...] = ()
    needs_formulas: tuple[str, ...] = ()
    """The options that need formulas of their own. A workbook cannot be switched to or from one."""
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
        """Whether it holds a series or a table."""
        return self.form in ("series", "table", "elements")

    def read(self, typed: object, mark: str | None = None) -> Entry:
        """Return the entry for one typed number, cell or width of this field."""
        if self.suffix and isinstance(typed, str):
            typed = re.sub(rf"(?<=\d)\s*({self.suffix})\s*$", "", typed)
        if self.rule == NOT_NEGATIVE:
            typed = without_sign(typed)
        if self.form == "width":
            return width_entry(typed, mark)
        if self.fraction:
            return fraction_entry(typed, mark)
        return number_entry(typed, mark)

    def normalise(self, typed: object) -> Value | None:
        """Return the value as the record holds it, or None if it is blank. Only a wrong shape is refused here."""
        if typed is None:
            return None
        match self.form:
            case "flag":
                return flag(self.key, typed)
            case "text" | "choice":
                return str(typed).strip() or None
            case "series":
                return self._read_series(typed)
            case "table" | "elements":
                return self._read_table(typed) or None
        return self.read(typed)

    def _read_series(self, typed: object) -> Cell | Series | None:
        read = one_or_series if self.or_one else series
        cells = read(self.key, typed, self.read)
        if cells == ():
            return None
        return cells

    def _read_table(self, typed: object) -> Table:
        if self.form == "elements" and isinstance(typed, Mapping):
            typed = [[symbol, *as_list(self.key, pair)] for symbol, pair in typed.items()]
        rows = [series(self.key, row) for row in as_list(self.key, typed)]
        check_size(self.key, sum(map(len, rows)))
        while rows and not rows[-1]:
            rows.pop()
        return tuple(rows)

    def live_choices(self, chosen: str) -> dict[str, str]:
        """Return the labels of the options that a workbook's formulas serve, if it is saved with this one."""
        if chosen in self.needs_formulas:
            return {chosen: dict(self.choices)[chosen]}
        return {key: label for key, label in self.choices if key not in self.needs_formulas}

    def choice(self, typed: str) -> str:
        """Return the key of the option that a text names, or raise a FieldError."""
        known = {key.lower(): key for key, _label in self.choices}
        if typed.lower() not in known:
            raise FieldError(self.key, unknown_key(typed, list(known.values())))
        return known[typed.lower()]
