"""What an entry typed in a column of figures becomes, and the words that echo it."""

from kragten.basics.numerals import decimal_mark, exact, read_quantity, reads_two_ways, show
from kragten.model.arithmetic import compute_arithmetic, number_entry
from kragten.tables.cells import Content, content_of, value_rescaling, why_no_number
from kragten.tables.grid import Cell, Table
from kragten.tables.replicates import split_numbers
from kragten.views.readings import Interpretation

_ECHOED_DIGITS = 12


def cell_of(text: str, typed_mark: str, table_mark: str | None) -> Cell:
    """Return a number for a plain number or for arithmetic. Anything else stays text, for the reader of tables.

    The table may have the other decimal mark, so a number with a unit is spelt so that it reads only one way.
    """
    text = text.strip()
    if text.startswith("=") or "%" not in text:
        number = number_entry(text, typed_mark)
        if isinstance(number, float):
            return number
    mark = table_mark or typed_mark
    is_clear = mark == typed_mark and not reads_two_ways(text)
    if is_clear or text.startswith("±") or content_of(text) is not Content.NUMBER:
        return text
    number, unit = read_quantity(text, typed_mark)
    digits = exact(number).replace(".", mark)
    if reads_two_ways(digits):
        digits += "0"
    return f"{digits} {unit}"


def _with_conversion(number: float, unit: str, wanted_unit: str, is_u: bool) -> str:
    """Return a figure, and what it comes to in the budget's unit if that is another."""
    text = f"{show(number, _ECHOED_DIGITS)} {unit}".strip()
    if not unit or not wanted_unit or (is_u and unit == "%"):
        return text
    scale, offset = value_rescaling(unit, wanted_unit)
    if (scale, offset) == (1, 0):
        return text
    converted = number * scale if is_u else number * scale + offset
    return f"{text} = {show(converted, _ECHOED_DIGITS)} {wanted_unit}"


def echo_of(text: str, meaning: str, takes_replicates: bool, wanted_unit: str) -> Interpretation:
    """Return how an entry is read in a column with this meaning, or raise a BudgetError that says why it is not."""
    text = text.strip()
    if text.startswith("="):
        return Interpretation(show(compute_arithmetic(text), _ECHOED_DIGITS))
    if meaning.startswith("upper("):
        text = text.lstrip("≤<= ") or text
    elif meaning.startswith("lower("):
        text = text.lstrip("≥>= ") or text
    reason = why_no_number(text)
    if reason:
        return Interpretation(reason)
    parts = split_numbers(text, True) if takes_replicates else [text]
    quantities = [Table([]).quantity(part.removeprefix("±"), decimal_mark()) for part in parts]
    is_u = meaning.startswith("u(")
    texts = [_with_conversion(number, unit, wanted_unit, is_u) for number, unit in quantities]
    return Interpretation("; ".join(texts))
