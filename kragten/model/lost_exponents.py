"""Find 10-3 where 10⁻³ was meant: a superscript comes down when it is copied from a document."""

import re

_LOST = re.compile(r"(?<![\w.^])(?<!\d,)10 ?[-−–](?P<exponent>[1-9][0-9]?)(?![\w.^]|,\d)|#.*")


def lost_exponents(text: str) -> list[re.Match[str]]:
    """Return each 10-3 outside the comments. A subtraction with spaces, 10 - 3, is none."""
    return [match for match in _LOST.finditer(text) if match["exponent"]]


def with_exponents(text: str) -> str:
    """Return the text with 10^-3 in place of each 10-3."""
    return _respelled(text, "10^-")


def with_subtractions(text: str) -> str:
    """Return the text with 10 - 3 in place of each 10-3."""
    return _respelled(text, "10 - ")


def _respelled(text: str, start: str) -> str:
    for match in reversed(lost_exponents(text)):
        text = text[: match.start()] + start + match["exponent"] + text[match.end() :]
    return text
