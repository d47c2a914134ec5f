"""The names of distributions, in English and Spanish, and how to find one beside a figure."""

import re

from .language import _
from .problems import nearest
from .words import Words, words_of

DISTRIBUTION = Words(
    "rect, rectang*, retang*, uniform, uniforme, triang*, normal, gauss*, u shape*, forma de u, en forma de u",
    "arcsin*, arc sin*, arcoseno",
)
"""Names that can be nothing else. Under a heading that asks for a distribution, one letter will do too."""

_SHAPES = {
    "rectangular": Words("rect*, uniform, uniforme, r"),
    "triangular": Words("tri*"),
    "u_shaped": Words("u, forma de u, en forma de u, arcsin*, arc sin*, arcoseno"),
    "normal": Words("norm*, gauss*, n, t, student"),
}
_BEFORE_A_SHAPE = re.compile(r"^(?:(?:type |tipo )?[ab] )?(?:distribucion )?")
_BESIDE_A_FIGURE = Words(DISTRIBUTION, "tri, tria, trian, recta, rectan")
_RESOLUTION = Words("resolution, resolucion, resol, res, readability, legibilidad")
_TOLERANCE = Words("tolerance, tolerancia, tol")
_SAYS_NOTHING = Words("distribution, distribucion, dist, type b, tipo b")
_WORD = re.compile(r"[^\W\d_]+")
_SPELT_OUT = ("rectangular", "triangular", "uniform", "normal", "gaussian", "arcsine", "resolution", "tolerance")
_UNITS_ALIKE = ("formal", "revolution", "revolutions", "solution")
_MOST_WORDS = 4
_LONGEST = 600


def distribution_named(text: str) -> str:
    """Return rectangular, triangular, u_shaped or normal; nothing for a word that is not known."""
    words = _BEFORE_A_SHAPE.sub("", " ".join(words_of(text)))
    return next((shape for shape, names in _SHAPES.items() if names.starts(words)), "")


def split_distribution(text: str) -> tuple[str, str]:
    """Return a text without the words that say how its figure is distributed, and what they say.

    That is a name from `distribution_named`, or "resolution", or nothing. A tolerance is rectangular
    unless it says otherwise (GUM 4.3.7).

    >>> split_distribution("±0,03 mL (triangular)")
    ('±0,03 mL', 'triangular')
    """
    if len(text) > _LONGEST or not any(map(str.isdigit, text)):
        return text, ""
    rest, resolution = _take_phrase(text, _RESOLUTION)
    rest, tolerance = _take_phrase(rest, _TOLERANCE)
    rest, name = _take_phrase(rest, _BESIDE_A_FIGURE)
    shape = distribution_named(name)
    if resolution and not tolerance and shape in ("", "rectangular"):
        shape = "resolution"
    elif resolution or not (shape or tolerance):
        return text, ""
    rest, _filler = _take_phrase(rest, _SAYS_NOTHING)
    return rest, shape or "rectangular"


def misspelt_distribution(text: str) -> str:
    """Return the message for a word after ± that is nearly the name of a distribution, or else an empty text."""
    rest, _shape = split_distribution(text)
    _value, *after = re.split(r"±|\+/?-", rest[:_LONGEST], maxsplit=1)
    for word in _WORD.findall("".join(after)):
        if word.casefold() in (*_SPELT_OUT, *_UNITS_ALIKE) or _BESIDE_A_FIGURE.matches(word):
            continue
        if guess := nearest(word, _SPELT_OUT):
            return _("“{key}” is not known here; did you mean “{guess}”?").format(key=word, guess=guess)
    return ""


def _take_phrase(text: str, phrases: Words) -> tuple[str, str]:
    """Return a text without the first of these phrases, and that phrase. A name in a formula stays."""
    words = list(_WORD.finditer(text))
    for position, first in enumerate(words):
        for last in reversed(words[position : position + _MOST_WORDS]):
            before = text[: first.start()]
            phrase = text[first.start() : last.end()]
            after = text[last.end() :]
            if phrases.matches(phrase) and _stands_apart(before, after):
                return _join_around(before, after), phrase
    return text, ""


def _stands_apart(before: str, after: str) -> bool:
    """Tell whether what lies between these two texts is a word by itself, and no part of a formula or a name."""
    if re.search(r"(?:[-+*/^×·] ?|_)$", before) or re.match(r"[_\d]| ?[*/^×·]| ?-| ?\+(?!/?-)", after):
        return False
    return any(map(str.isdigit, before + after))


def _join_around(before: str, after: str) -> str:
    """Join the texts on each side of a word that was taken out, without the punctuation that set it off."""
    after = re.sub(r"^(?:\.(?!\d))?\s*(?:[:=;]|,(?!\d))?\s*", "", after)
    before = before.rstrip(" ,;")
    if before.endswith("(") and after.startswith(")"):
        return f"{before[:-1].rstrip()} {after[1:].lstrip()}".strip()
    if before.endswith("(") or after.startswith(")"):
        return before + after
    return f"{before} {after}".strip()
