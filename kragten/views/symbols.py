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
    """A stretch of text that is all on the line, or all lowered."""

    text: str
    lowered: bool = False


def split(name: str) -> tuple[str, str]:
    """Return a name's stem and subscript. The bracket of m(KHP) stays on the line, as IUPAC writes it."""
    match = _UNDERSCORED.fullmatch(name) or _NUMBERED.fullmatch(name)
    if not match:
        return name.replace("'", "′"), ""
    stem, subscript, primes = match.groups()
    separator = "," if len(stem) == 1 else " "
    return (stem + primes).replace("'", "′"), subscript.replace("_", separator)


def _read_symbol(text: str, word: re.Match[str], names: Collection[str]) -> tuple[str, str, int]:
    """Return the stem, the subscript and the end of the symbol that starts at a word. Other words have no subscript."""
    with_bracket = _NAME.match(text, word.start())
    if with_bracket and with_bracket[0] in names:
        return *split(with_bracket[0]), with_bracket.end()
    if word[0] in names:
        return *split(word[0]), word.end()
    if names and text[max(word.start() - 1, 0) : word.end() + 1] == ",xi)":
        return "x", "i", word.end()
    return word[0], "", word.end()


def runs(text: str, names: Collection[str]) -> list[Run]:
    """Return a text with the subscripts of these names lowered, and the i of u(y,xi). Other words stay as they are."""
    pieces = []
    done = 0
    for word in _WORD.finditer(text):
        if word.start() < done:
            continue
        stem, subscript, end = _read_symbol(text, word, names)
        if subscript:
            pieces += [Run(text[done : word.start()] + stem), Run(subscript, True)]
            done = end
    if text[done:] or not pieces:
        pieces.append(Run(text[done:]))
    return pieces
