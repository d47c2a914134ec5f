"""Ask about what says that a used number is no ordinary result: a sign or flag in its row, or a code such as −999."""

import re
from collections.abc import Sequence

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.numerals import show
from ..basics.words import Words
from . import vocabulary
from .body import Body, NumberColumn, cells_of
from .cells import Content, content_of, is_bare_sign
from .choices import Choices
from .reading import Answer, Question, Reading
from .side_columns import owners_of

_FLAG_PHRASES = Words(
    vocabulary.FAULTY,
    "nd, not detect*, no detect*, loq, lod, bdl, overrange, over range, out of range, satura*, fuera de rango",
    "below limit, below detection, above limit, above range, below range",
)
"""Those that are flags also in the middle of a remark."""
_MAY_BE_A_FLAG = re.compile(r"^\D+$|[<>≤≥＜＞#]")
_SIGN_IN_A_REMARK = re.compile(r"(?<![-=])[<>≤≥＜＞]")
_ANY_TEXT = re.compile(".")
_LONGEST_QUALIFIER = 2
"""Letters such as J, U or B, and marks such as *, qualify the number beside them."""
_MOST_QUESTIONS = 20

_NINES = [99.0, 99.9, 99.99, 999.0, 999.9, 999.99, 9999.0, 9999.9, 9999.99, 99999.0, 99999.9, 999999.0, 9999999.0]
_CODES = [*(-code for code in _NINES), *_NINES[3:], -1.0, -9.0, -777.0, -888.0, -7777.0, -8888.0, -32768.0, 65535.0]
_LARGEST_MEASUREMENT = 1e30
_FAR_APART = 10


def _is_flag(text: str) -> bool:
    if content_of(text) in (Content.FLAG, Content.ERROR):
        return not (vocabulary.BELOW.starts(text) or vocabulary.ABOVE.starts(text)) or _FLAG_PHRASES.found_in(text)
    return bool(_SIGN_IN_A_REMARK.search(text)) or _FLAG_PHRASES.found_in(text)


def _is_headed_as_flags(body: Body, column: int) -> bool:
    return vocabulary.FLAG.found_in(body.heading[column])


def _flags_in(body: Body, column: int, used: Sequence[int]) -> list[str]:
    """Return the different flags of a column. In a column of numbers, a flag is about that column's own number."""
    has_gaps = "" in body.columns[column]
    if _is_headed_as_flags(body, column) and (has_gaps or not body.holds_numbers(column)):
        texts = body.distinct_texts(column, _ANY_TEXT)
        return [x for x in texts if not vocabulary.NO_FAULT.matches(x) and content_of(x) is not Content.NO_VALUE]
    if body.holds_numbers(column):
        return []
    texts = body.distinct_texts(column, _MAY_BE_A_FLAG)
    if column == 0:  # the names of samples, which may well be "LOQ" or "ND"
        return list(filter(is_bare_sign, texts))
    is_beside = column - 1 in used or column + 1 in used
    marks = [x for x in texts if len(x) <= _LONGEST_QUALIFIER and content_of(x) is not Content.NO_VALUE]
    if is_beside and has_gaps and len(marks) == len(texts):
        return [mark for mark in marks if mark != "=" and not vocabulary.NO_FAULT.matches(mark)]
    return list(filter(_is_flag, texts))


def find_flag_columns(body: Body, columns: Sequence[int], used: Sequence[int]) -> dict[int, list[str]]:
    """Return the flags in each of these columns that has any."""
    flags = {column: _flags_in(body, column, used) for column in columns}
    return {column: texts for column, texts in flags.items() if texts}


def ask_about_flags(
    body: Body, flags: dict[int, list[str]], unit_columns: Sequence[int], used: Sequence[int], reading: Reading
) -> None:
    """Ask about each flag that is, or may be, about a used number."""
    alike = {*flags, *(column for column in range(len(body.heading)) if _is_headed_as_flags(body, column))} - {*used}
    for side, texts in flags.items():
        owners = owners_of(body, side, alike, used, [*alike, *unit_columns])
        if owners.is_sure and owners.columns.isdisjoint(used):
            continue
        is_for_flags = _is_headed_as_flags(body, side) or not body.heading[side]
        answer = Answer(_("It does not change the numbers"), Choices(columns={body.key(side): ""}))
        groups = [[text] for text in texts] if len(texts) <= _MOST_QUESTIONS else [texts]
        for group in groups:
            is_limit = is_bare_sign(group[0]) or (is_for_flags and content_of(group[0]) is Content.FLAG)
            withholds = is_limit and owners.is_sure and len(group) == 1
            if withholds:
                message = _("“{text}” under “{heading}” says that this row holds a limit, and no measured value.")
            else:
                message = _("“{text}” under “{heading}” may say that a number in this row is no ordinary result.")
            text = group[0][:40] if len(group) == 1 else "…"
            message = message.format(text=text, heading=body.title(side))
            rows = body.rows_holding(side, group)
            if rows:
                reading.ask(Question(f"column-{side + 1}", message, cells_of(rows, side), rows, (answer,), withholds))


def _stands_apart(code: float, others: Array) -> bool:
    """Tell whether a number has another sign than all the others, or is many times their size."""
    if not others.size:
        return code <= -99
    if code < 0 and (others >= 0).all() and abs(code) > np.median(others):
        return True
    return bool(abs(code) > _FAR_APART * np.median(np.abs(others))) and abs(code) >= 99


def find_codes(numbers: Array, usual: float | None = None) -> list[float]:
    """Return the numbers such as −999, with which instruments say that there is no value.

    `numbers` are a column's, as written and NaN where there is none. `usual` is a value that the reader expects.
    """
    is_code = np.isin(numbers, _CODES) | (np.abs(numbers) >= _LARGEST_MEASUREMENT)
    if not is_code.any():
        return []
    others = numbers[~is_code & np.isfinite(numbers)]
    if not others.size and usual is not None:
        others = np.array([usual])
    return [code for code in np.unique(numbers[is_code]).tolist() if _stands_apart(code, others)]


def is_likely_code(code: float) -> bool:
    """Tell whether a code is so unlike a measured value that it is not used until the user says so."""
    return code <= -99 or code >= 9999


def ask_about_codes(body: Body, column: NumberColumn, numbers: Array, usual: float | None, reading: Reading) -> None:
    """Ask about each code for no value in a column. `numbers` and `usual` are as in `find_codes`."""
    for code in find_codes(numbers, usual):
        rows = tuple(body.rows[position] for position in np.flatnonzero(numbers == code))
        key = f"codes-{column.index + 1}"
        message = _("{number} under “{heading}” looks like an instrument's code for no value.")
        message = message.format(number=show(code, 9), heading=body.title(column.index))
        answer = Answer(_("It is a measured value"), Choices(accepted=frozenset([key])))
        cells = cells_of(rows, column.index)
        reading.ask(Question(key, message, cells, rows, (answer,), withholds=is_likely_code(code)))
