"""Say what one cell holds: a number, a unit, a flag such as nd, an error value, or other text."""

import re
from collections import Counter
from collections.abc import Iterable
from enum import Enum
from functools import lru_cache

from ..basics.language import _
from ..basics.numerals import read_quantity
from ..basics.problems import BudgetError
from ..basics.unit_labels import is_unit
from ..basics.units import rescaling, same_unit
from . import vocabulary
from .grid import Cell, plain_grouping

_ERROR_VALUE = re.compile(r"(?i)#[^\s#]{2,20}[!?]|#n/?[adv]|#{3,}|err:\d+|-?nan|[-+]?inf(inity)?")
_WITH_UNCERTAINTY = re.compile(r"[(\[]?[-+−]?[.,]?\d[^±]{0,60}?(?:±|\+ ?/? ?[-−]|(?<=\d)\([\d.,]+\)|\b[kK] ?= ?\d)")
_DASHES = re.compile(r"[-–—−]+")
_SIGNS_BELOW = "<≤＜"
_SIGNS_ABOVE = ">≥＞"
_CELLS_SAMPLED = 200


class Content(Enum):
    """What a cell holds."""

    BLANK = "blank"
    NUMBER = "number"
    """With or without a unit after it."""
    FLAG = "flag"
    """Such as nd, <0.05 or OVER."""
    NO_VALUE = "no value"
    """Such as a dash or n/a."""
    ERROR = "error"
    """Such as #DIV/0! or NaN."""
    UNIT = "unit"
    TEXT = "text"


IN_PLACE_OF_A_NUMBER = (Content.FLAG, Content.NO_VALUE, Content.ERROR)


def quantity_in(text: str) -> tuple[float, str] | None:
    """Return the number that a text starts with and the words after it, whatever its decimal mark."""
    try:
        return read_quantity(plain_grouping(text), ".")
    except BudgetError:
        return None


def is_number(text: str) -> bool:
    """Tell whether a text is a number, with or without words after it."""
    return quantity_in(text) is not None


def states_uncertainty(text: str) -> bool:
    """Tell whether a text is a number with its uncertainty or coverage, such as 8 ± 0.1 or 123.4(21)."""
    return bool(_WITH_UNCERTAINTY.match(text))


def _flag_message(text: str) -> str:
    if vocabulary.NOT_DETECTED.matches(text):
        return _("Not detected (“{text}”), so there is no number to work with.")
    if text[0] in _SIGNS_BELOW or vocabulary.BELOW_A_LIMIT.matches(text) or vocabulary.BELOW.starts(text):
        return _("Below a limit (“{text}”), so there is no number to work with.")
    if text[0] in _SIGNS_ABOVE or vocabulary.ABOVE_A_LIMIT.matches(text) or vocabulary.ABOVE.starts(text):
        return _("Above a limit (“{text}”), so there is no number to work with.")
    return ""


@lru_cache(maxsize=8192)
def _content_of_text(text: str) -> Content:
    if _ERROR_VALUE.fullmatch(text):
        return Content.ERROR
    if _flag_message(text):
        return Content.FLAG
    quantity = quantity_in(text.removeprefix("±"))
    if (quantity and (not quantity[1] or is_unit(quantity[1]))) or states_uncertainty(text):
        return Content.NUMBER
    if is_unit(text) and text.upper() != "N/A":
        return Content.UNIT
    if _DASHES.fullmatch(text) or vocabulary.NOT_MEASURED.matches(text):
        return Content.NO_VALUE
    return Content.TEXT


def content_of(cell: Cell) -> Content:
    """Return what a cell holds."""
    if isinstance(cell, float):
        return Content.NUMBER
    return _content_of_text(cell) if cell else Content.BLANK


def count_contents(cells: Iterable[Cell]) -> Counter[Content]:
    """Count what the first filled cells of a column hold."""
    counts: Counter[Content] = Counter()
    filled = (cell for cell in cells if cell != "")
    for _index, cell in zip(range(_CELLS_SAMPLED), filled, strict=False):
        counts[content_of(cell)] += 1
    return counts


def is_bare_sign(text: str) -> bool:
    """Tell whether a cell is only a sign such as < or ≥, which belongs to a number in another cell."""
    return bool(text) and not text.strip(f"{_SIGNS_BELOW}{_SIGNS_ABOVE}= ") and text != "="


def why_no_number(text: str) -> str:
    """Return the reason, if this is what laboratories write in place of a number. An error value has none."""
    if content_of(text) is Content.FLAG:
        return _flag_message(text).format(text=text[:40])
    if content_of(text) is Content.NO_VALUE or text.upper() in ("#N/A", "#N/D", "NM"):
        return _("No value was reported (“{text}”).").format(text=text[:40])
    return ""


def value_rescaling(stated: str, wanted: str) -> tuple[float, float]:
    """Return the scale and offset that take a value from a table's unit, if it states one, to an input's."""
    if not stated or same_unit(stated, wanted):
        return 1.0, 0.0
    return rescaling(stated, wanted)


def converted_note(where: str, stated: str, wanted: str) -> str:
    """Return the remark that says that a column was converted."""
    message = _("“{text}” was converted from {given} to {wanted}.")
    return message.format(text=where, given=stated, wanted=wanted or _("a fraction"))
