"""Names as a chemist writes them: c_Cd is c with the subscript Cd. Plain data, for every view."""

import re
from collections.abc import Collection
from typing import NamedTuple

_BRACKET = r"\((?:\w|\(\w+\))+[-+]?\)"
_UNDERSCORED = re.compile(rf"([^_(]+(?:{_BRACKET})?)_([^_'].*?)(?<!_)('*)")
_NUMBERED = re.compile(r"([^\W\d_])([0-9]+)('*)")
_WORD = re.compile(r"[\w\u0300-\u036f∆]+'*")
_NAME = re.compile(rf"[\w\u0300-\u036f∆]+'*{_BRACKET}(?:_\w+)?'*")


class Run(NamedTuple):
    text: str
    lowered: bool = False


def split(name: str) -> tuple[str, str]:
    """Stem and subscript. The bracket of m(KHP) stays on the line, as IUPAC writes it."""
    if found := _UNDERSCORED.fullmatch(name) or _NUMBERED.fullmatch(name):
        return (found[1] + found[3]).replace("'", "′"), found[2].replace("_", "," if len(found[1]) == 1 else " ")
    return name.replace("'", "′"), ""


def runs(text: str, names: Collection[str]) -> list[Run]:
    """`text` with the subscripts of these names lowered, and the i of u(y,xi). Every other word stays as it is."""
    made, done = [], 0
    for word in _WORD.finditer(text):
        whole = _NAME.match(text, word.start())
        found = whole if whole and whole[0] in names else word
        is_index = bool(names) and found[0] not in names and text[max(word.start() - 1, 0) : word.end() + 1] == ",xi)"
        if found.start() >= done and (is_index or found[0] in names):
            stem, subscript = ("x", "i") if is_index else split(found[0])
            if subscript:
                made += [Run(text[done : found.start()] + stem), Run(subscript, True)]
                done = found.end()
    return [*made, Run(text[done:])] if text[done:] or not made else made
