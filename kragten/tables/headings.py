"""Read one heading: the name in it, and the unit or other words that follow the name."""

import re
import unicodedata
from typing import NamedTuple

from ..basics.numerals import FROM_FULL_WIDTH
from ..basics.unit_labels import is_unit, without_brackets
from . import vocabulary

_TAIL_AFTER_A_SIGN = re.compile(r"(.+?)\s*(?:/\s*(\S.*)|(%)|\[([^\]]*)\]|\(([^()]*(?:\([^()]*\))?)\))")
_BEFORE_A_LAST_WORD = re.compile(r",? (?:in|en) |, ?|[ _]")
_LONGEST_HEADING = 200


class Split(NamedTuple):
    """A heading in two parts: "m (mg)" is the name m, with the tail mg."""

    name: str
    tail: str = ""


def tidy_heading(text: str) -> str:
    """Return a heading on one line, with single spaces and plain brackets."""
    return unicodedata.normalize("NFC", " ".join(text.translate(FROM_FULL_WIDTH).split()))[:_LONGEST_HEADING]


def splits_of(heading: str) -> list[Split]:
    """Return each way to read a heading: first whole, then as a name with a tail."""
    text = tidy_heading(heading)
    splits = [Split(text)]
    match = _TAIL_AFTER_A_SIGN.fullmatch(text)
    if match:
        splits.append(Split(match[1], match[match.lastindex or 0].strip()))
    for gap in _BEFORE_A_LAST_WORD.finditer(text):
        tail = text[gap.end() :]
        if gap.start() and (is_unit(tail) or vocabulary.SIGNAL.matches(tail)):
            splits.append(Split(text[: gap.start()], tail))
    return splits


def split_unit(heading: str) -> Split:
    """Return a heading's name and its unit. The tail is empty if the heading states no unit.

    "Pb (µg/L)", "Pb µg/L" and "Pb in µg/L" state one. "u(m)" and "Sample A" do not.
    """
    text = tidy_heading(heading)
    if len(text) > 1 and is_unit(text) and not text.isalpha():
        return Split("", text.strip("()[]"))
    stating = [split for split in splits_of(text) if is_unit(split.tail) and _is_no_symbol(split, text)]
    name, tail = max(stating, key=lambda split: len(split.tail), default=Split(text))
    return Split(name, without_brackets(tail))


def _is_no_symbol(split: Split, heading: str) -> bool:
    """A single letter after a name is a unit only in brackets, after a slash, or if it is g or L."""
    if len(without_brackets(split.tail)) > 1 or not without_brackets(split.tail).isalpha():
        return True
    if split.name in ("u", "U", "s"):
        return False
    return (
        split.tail in "gL"
        or split.tail[0] in "(["
        or heading[-2:-1] not in " _"
        or heading.endswith((f"/ {split.tail}", f"n {split.tail}"))
    )


def name_key(name: str) -> str:
    """Return a name without what people vary in writing it: "V flask", "V-flask" and "V_flask" have one key."""
    return re.sub(r"[\s_.\-]+", "", unicodedata.normalize("NFKC", name))
