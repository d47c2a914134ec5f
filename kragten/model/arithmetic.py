"""Arithmetic typed where a number is wanted, as in a spreadsheet: =2*0.03."""

import math
import re
from contextlib import suppress

from ..basics import limits
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import Entry, Typed, entry
from ..basics.problems import BudgetError
from .lost_exponents import lost_exponents, with_exponents
from .numeric import compute, why_undefined
from .parser import parse_expression
from .spelling import formula
from .tree import PI, Node, names_in


class Computed(Typed):
    """A number that was typed as arithmetic. Its `text` starts with =, and is what a file keeps."""

    __slots__ = ()


def parse_arithmetic(text: str) -> Node:
    """Return the tree of an expression that may start with =."""
    return parse_expression(text.removeprefix("="))


def compute_arithmetic(text: str) -> Computed:
    """Work out an entry that starts with =, or raise a BudgetError that says why it gives no number."""
    if len(text) > limits.MODEL_CHARACTERS:
        raise BudgetError(_("This entry is too long."))
    tree = parse_arithmetic(text)
    if any(use.name not in PI for use in names_in(tree)):
        raise BudgetError(_("Arithmetic after = takes only numbers. Put a calculation with names in the model."))
    if lost_exponents(text):
        message = _("“{text}” may have lost its exponent. Write {power}, or put spaces around the minus sign.")
        raise BudgetError(message.format(text=text[:60], power=with_exponents(text)[:60]))
    value = float(compute(tree, {}))
    if not math.isfinite(value):
        raise BudgetError(_("It cannot be computed: {cause}.").format(cause=why_undefined(tree, {})))
    # A spreadsheet keeps 15 digits, so that =0.1*30 is the whole number 3.
    rounded = without_noise(value, 15)
    number = Computed(rounded if math.isfinite(rounded) else value)
    number.text = text
    return number


def number_entry(typed: object, mark: str | None = None) -> Entry:
    """Return an entry as `numerals.entry` reads it, or the result of its arithmetic if it starts with =."""
    read = entry(typed, mark)
    if isinstance(read, str) and read.startswith("="):
        with suppress(BudgetError):
            return compute_arithmetic(read)
    return read


def spreadsheet_formula(number: Computed) -> str:
    """Return the arithmetic as a live formula. It is spelled from the tree, so no other text can get into it."""
    spelled = "=" + formula(parse_arithmetic(number.text), {})
    is_same = re.sub(r"(?<![A-Za-z]) ", "", number.text).upper() == spelled and number.text.isascii()
    return number.text if is_same and "," not in spelled else spelled


def from_spreadsheet(text: str, value: float) -> float:
    """Return a formula's value, which remembers the formula if that is arithmetic that gives the same here."""
    with suppress(BudgetError):
        number = compute_arithmetic(text.replace(",", ";").replace("PI()", "pi"))
        if math.isclose(number, value, rel_tol=1e-13):
            return number
    return value
