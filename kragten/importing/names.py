"""A name, a unit and a description from a label such as "Mass of the sample, m (g)"."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from ..basics.unit_labels import is_unit
from ..model.tokens import is_name
from ..model.tree import FUNCTIONS, PI

_TAIL = re.compile(r"(.*?\S)(?: ?\(([^()]+)\)| ?\[([^\[\]]+)\]| ?/ ?(.+)|,? (?:in|en) (\S+)|, (\S+))")
_SMALL_WORDS = {"of", "the", "de", "del", "la", "el", "los", "las", "in", "en", "for", "para"}
_LONGEST = 28
ALSO_SYMBOLS = ("m", "V", "M", "A", "W", "S", "N", "t", "d", "l")
"""In brackets after a word, these are more often a quantity's symbol than a unit."""


class Label(NamedTuple):
    name: str = ""
    unit: str = ""
    description: str = ""


def usable(name: str) -> bool:
    return is_name(name) and name not in (*PI, *FUNCTIONS) and len(name) <= _LONGEST


def slug(text: str) -> str:
    words = [w for w in re.findall(r"[^\W²³¹⁰⁴-⁹]+", text) if w.casefold() not in _SMALL_WORDS]
    while words and words[0][0].isdigit():
        words = [*words[1:], words[0]] if any(not word[0].isdigit() for word in words) else []
    while len(words) > 1 and len("_".join(words)) > _LONGEST - 4:
        words.pop()
    name = "_".join(words)[: _LONGEST - 4]
    return name if usable(name) else f"{name}_" if usable(f"{name}_") and name else ""


def told_apart(labels: Sequence[str]) -> list[str]:
    """A name for each label. Labels that would be shortened alike keep the words in which they differ."""
    names = {label: slug(label) for label in labels}
    for name in {*names.values()}:
        alike = {label: re.findall(r"\w+", label) for label in names if slug(label) == name}
        if len(alike) < 2 or not name:
            continue
        shared = set.intersection(*map(set, alike.values()))
        for label, words in alike.items():
            own = [word for word in words[1:] if word not in shared]
            names[label] = slug(" ".join([words[0], *(own or words[-1:])])) or name
    taken: set[str] = set()
    for label, name in names.items():
        while names[label] and names[label] in taken:
            names[label] = f"{name}_{len(taken) + 1}" if names[label] == name else f"{names[label]}_"
        taken.add(names[label])
    return [names[label] for label in labels]


def read_label(text: str) -> Label:
    text, unit = unicodedata.normalize("NFC", text)[:300].strip(" :="), ""
    if is_name(text) and not ((tail := _TAIL.fullmatch(text)) and is_unit(tail[tail.lastindex or 0])):
        return Label(text if usable(text) else slug(text))
    for _part in range(2):
        if not (tail := _TAIL.fullmatch(text)):
            break
        before, last = tail[1].strip(" ,:="), tail[tail.lastindex or 0].strip()
        # In "Volume (V)" and "Mass, m" the letter is the symbol; in "V (L)" and "Mass (g)" it is the unit.
        is_symbol = usable(last) and len(last) <= 8 and len(before) > 3 and tail.lastindex in (2, 6)
        if is_unit(last) and not unit and not (is_symbol and last in ALSO_SYMBOLS):
            text, unit = before, last
        elif is_symbol and (len(last) <= 3 or not last.isalpha()):
            return Label(last, unit, before)
        else:
            break
    first, sign, rest = (part.strip() for part in re.split(r"([=:]|$)", text, maxsplit=1))
    if sign and usable(first) and len(first) <= 8:
        return Label(first, unit, rest)
    return Label(text, unit) if usable(text) else Label(slug(text), unit, text)


def shortened_alike(labels: Sequence[str]) -> dict[str, str]:
    """Other names for the labels that differ only in words which a name has no room for."""
    read = {label: own for label in labels if (own := read_label(label)).name == slug(own.description) != ""}
    counts = Counter(name for name, _words in {(own.name, own.description) for own in read.values()})
    alike = [label for label, own in read.items() if counts[own.name] > 1]
    return dict(zip(alike, told_apart([read[label].description for label in alike]), strict=True))
