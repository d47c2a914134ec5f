"""Turn a concentration's unit that is spelt out, or written in Cyrillic, into its symbols."""

import re

_PREFIXES = {"kilo": "k", "deci": "d", "milli": "m", "mili": "m", "micro": "µ", "mikro": "µ", "nano": "n", "pico": "p"}
_STEMS = {"gram": "g", "mol": "mol", "lit": "L"}
_UNIT_WORD = rf"({'|'.join(_PREFIXES)})?(gram(?=m?[eoia]?s?\b)|mol(?=[ei]?s?\b)|lit(?=(?:re|er|ro|ri)s?\b))\w*"
_QUOTIENT = re.compile(rf"(?i)\b{_UNIT_WORD}(?: (?:per|por|pro|par|je) | ?/ ?){_UNIT_WORD}")
_PARTS_PER = re.compile(r"(?i)\bparte?s (?:per|por) (million|millón|billion)\b")

_CYRILLIC_LABEL = re.compile(r"\b(?:мк|[мкн])?(?:г|моль)/(?:[мк]?[гл]|дм[3³])(?!\w)")
_CYRILLIC_PARTS = {"моль": "mol", "мк": "µ", "м": "m", "к": "k", "н": "n", "д": "d", "г": "g", "л": "L"}


def _symbol(prefix: str | None, stem: str) -> str:
    return _PREFIXES.get((prefix or "").lower(), "") + _STEMS[stem.lower()]


def _quotient_in_symbols(match: re.Match[str]) -> str:
    return f"{_symbol(match[1], match[2])}/{_symbol(match[3], match[4])}"


def _parts_in_symbols(match: re.Match[str]) -> str:
    return "ppb" if match[1].lower() == "billion" else "ppm"


def _in_latin_letters(match: re.Match[str]) -> str:
    return re.sub("|".join(_CYRILLIC_PARTS), lambda part: _CYRILLIC_PARTS[part[0]], match[0])


def in_symbols(text: str) -> str:
    """Return a text with µg/L for "micrograms per litre", "microgramos por litro" and "мкг/л"."""
    text = _QUOTIENT.sub(_quotient_in_symbols, text)
    text = _PARTS_PER.sub(_parts_in_symbols, text)
    return _CYRILLIC_LABEL.sub(_in_latin_letters, text)
