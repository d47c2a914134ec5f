"""A name, a unit and a description from a label such as "Mass of the sample, m (g)"."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..basics.unit_labels import is_unit
from ..budget.edits import fresh_name
from ..model.tokens import is_name
from ..model.tree import FUNCTIONS, PI
from ..tables import vocabulary
from ..tables.headings import Split, split_unit, splits_of

_LAST_PART = re.compile(r"(.*?\S)(?: ?\(([^()]+)\)|, (\S+))")
_LONGEST = 28
_LONGEST_STEM = 24
_LONGEST_SYMBOL = 8
ALSO_SYMBOLS = ("m", "V", "M", "A", "W", "S", "N", "t", "d", "l")
"""In brackets after a word, these are more often a quantity's symbol than a unit."""


class Label(NamedTuple):
    """What a label says of its quantity."""

    name: str = ""
    unit: str = ""
    description: str = ""


def usable(name: str) -> bool:
    """Tell whether a text can stand in a model as the name of an input."""
    return is_name(name) and name not in (*PI, *FUNCTIONS) and len(name) <= _LONGEST


def slug(text: str) -> str:
    """Return a name made of a text's first words, or nothing if it has none."""
    words = [
        word for word in re.findall(r"[^\W²³¹⁰⁴-⁹]+", text) if word.casefold() not in vocabulary.SMALL_WORD.phrases
    ]
    first = next((place for place, word in enumerate(words) if not word[0].isdigit()), None)
    if first is None:
        return ""
    words = words[first:] + words[:first]
    while len(words) > 1 and len("_".join(words)) > _LONGEST_STEM:
        words.pop()
    name = "_".join(words)[:_LONGEST_STEM]
    return next(filter(usable, (name, f"{name}_")), "")


def _by_their_differences(labels: list[str]) -> dict[str, str]:
    words_of = {label: re.findall(r"\w+", label) for label in labels}
    shared = set.intersection(*map(set, words_of.values()))
    names = {}
    for label, words in words_of.items():
        differing = [word for word in words[1:] if word not in shared]
        names[label] = slug(" ".join([words[0], *(differing or words[1:][-1:])])) or slug(label)
    return names


def told_apart(labels: Sequence[str]) -> list[str]:
    """Return a name for each label. Labels that would be shortened alike keep the words in which they differ."""
    names = {label: slug(label) for label in labels}
    for name, count in Counter(names.values()).items():
        if name and count > 1:
            names |= _by_their_differences([label for label in names if slug(label) == name])
    taken: set[str] = set()
    for label, name in names.items():
        if name:
            names[label] = fresh_name(name, taken, "_")
            taken.add(names[label])
    return [names[label] for label in labels]


def _with_symbol(text: str, unit: str) -> Label | None:
    """Read "Volume (V)" or "Mass, m", where the letter is a symbol. In "V (L)" and "Mass (g)" it is the unit."""
    match = _LAST_PART.fullmatch(text)
    if not match:
        return None
    words = match[1].strip(" ,:=")
    symbol = (match[2] or match[3]).strip()
    if not usable(symbol) or len(symbol) > _LONGEST_SYMBOL or len(words) <= 3:
        return None
    if is_unit(symbol) and not unit and symbol not in ALSO_SYMBOLS:
        return None
    return Label(symbol, unit, words) if len(symbol) <= 3 or not symbol.isalpha() else None


def _without_unit(text: str) -> Split:
    """A unit in brackets or after " / " is all of the unit: "m (g)" is a mass, and not metres times grams."""
    splits = [split_unit(text)]
    if text.endswith((")", "]")) or " / " in text:
        splits = splits_of(text)[1:2]
    for split in splits:
        if split.name and is_unit(split.tail) and not text.endswith(f"_{split.tail}"):
            return split
    return Split(text)


def read_label(text: str) -> Label:
    """Read a label's symbol, unit and words. With no symbol, the name is made of the words."""
    text = unicodedata.normalize("NFC", text)[:300].strip(" :=")
    if label := _with_symbol(text, ""):
        return label
    words, unit = _without_unit(text)
    words = words.strip(" ,:=")
    if is_name(words) and not unit:
        return Label(words if usable(words) else slug(words))
    if label := _with_symbol(words, unit):
        return label
    symbol, sign, rest = (part.strip() for part in re.split(r"([=:]|$)", words, maxsplit=1))
    if sign and usable(symbol) and len(symbol) <= _LONGEST_SYMBOL:
        return Label(symbol, unit, rest)
    return Label(words, unit) if usable(words) else Label(slug(words), unit, words)


def shortened_alike(labels: Sequence[str]) -> dict[str, str]:
    """Return other names for the labels that differ only in words which a name has no room for."""
    read = {text: read_label(text) for text in labels}
    read = {text: label for text, label in read.items() if label.name and label.name == slug(label.description)}
    counts = Counter(name for name, _words in {(label.name, label.description) for label in read.values()})
    alike = [text for text, label in read.items() if counts[label.name] > 1]
    return dict(zip(alike, told_apart([read[text].description for text in alike]), strict=True))
