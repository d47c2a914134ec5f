"""Find the ready-made inputs and the laboratory's own that an entry names: `25 mL burette`, `matraz 100`."""

import math
import re
from collections.abc import Iterable
from functools import partial

from ..basics.language import _
from ..basics.numerals import DIGITS, entry, show
from ..basics.problems import BudgetError
from ..basics.words import words_of
from ..budget import Input
from ..laboratory import copies
from ..laboratory.entries import Entry, validity
from ..shipped.ready_made import ReadyMade, apply_ready_made, fit_ready_made, ready_made
from .reading import Reading

_FILLERS = frozenset(
    ("a", "class", "clase", "de", "del", "of", "by", "por", "en", "in", "ml", "divisions", "divisiones")
)
_MILLILITRES = {"l": 1000.0, "ul": 0.001, "μl": 0.001}
_SHORTEST_START = 3
"""Letters. Fewer might be a unit or the name of an input."""


def _is_named(ready: ReadyMade, words: list[str]) -> bool:
    """Tell whether each word is one of a ready-made input's names, or the start of one."""
    names = ready.words.split()
    return all(len(word) >= _SHORTEST_START and any(name.startswith(word) for name in names) for word in words)


def _has_figures(ready: ReadyMade, figures: list[float]) -> bool:
    """Tell whether the typed figures are its size, and then perhaps its division."""
    return len(figures) <= len(ready.figures) and all(map(math.isclose, figures, ready.figures))


def _typed_figures(text: str, mark: str) -> list[float]:
    numbers = [entry(figure.rstrip(".,"), mark) for figure in re.findall(DIGITS, text)]
    figures = [number if isinstance(number, float) else math.nan for number in numbers]
    for word in words_of(text):
        if figures and word in _MILLILITRES:
            figures[0] *= _MILLILITRES[word]
    return figures


def _holds_value(ready: ReadyMade, item: Input) -> bool:
    """Tell whether it is a flask or a pipette of the size that the input has for its value."""
    size = ready.item.value
    return bool(ready.figures) and item.unit.casefold() in ("", "ml") and size is not None and item.value == size


def _with_tolerance(matches: list[ReadyMade], tolerance: str, mark: str) -> list[ReadyMade]:
    """Return those that have the tolerance which was copied from the glass, or refuse if none has."""
    half_width = entry(re.sub(r"(?i) ?ml$", "", tolerance.strip()), mark)
    matches = [ready for ready in matches if ready.item.sources[0].fields.get("half_width") == half_width]
    if not matches:
        message = _("The ready-made one has another tolerance. For yours, type ±{tolerance} triangular.")
        raise BudgetError(message.format(tolerance=tolerance.strip()[:30]))
    return matches


def _named_with_figures(words: list[str], figures: list[float]) -> list[ReadyMade]:
    """Return the ready-made inputs that have these words and figures, or refuse a size that there is not."""
    named = [ready for ready in ready_made() if _is_named(ready, words)]
    matches = [ready for ready in named if _has_figures(ready, figures)]
    if named and named[0].figures and not matches:
        sizes = "; ".join(dict.fromkeys(show(ready.figures[0]) for ready in named if ready.figures))
        message = _("{glassware} comes in these sizes: {sizes} mL.")
        raise BudgetError(message.format(glassware=named[0].group, sizes=sizes))
    return matches


def read_ready_made(text: str, item: Input, index: int, mark: str) -> list[Reading]:
    """Return the ready-made inputs that an entry names, or refuse a size that there is not."""
    text, _sign, tolerance = re.sub(r"\+/?-", "±", text).partition("±")
    words = [word for word in words_of(text) if not word.isdigit() and word not in (*_FILLERS, *_MILLILITRES)]
    if not words or re.search(r"[-+*/^=%;]", text) or ";" in tolerance:
        return []
    figures = _typed_figures(text, mark)
    matches = _named_with_figures(words, figures)
    if not figures:
        matches = [ready for ready in matches if _holds_value(ready, item)] or matches
    if matches and tolerance:
        matches = _with_tolerance(matches, tolerance, mark)
    is_sure = bool(figures) or len(matches) == 1
    readings = []
    for ready in matches:
        title = ": ".join(filter(None, [ready.group, re.sub(" +±", ", ±", ready.label)]))
        fitted = fit_ready_made(ready, item)
        add = partial(apply_ready_made, index=index, ready=fitted)
        readings.append(Reading(title, add, is_sure, brings=_source_names(fitted.item)))
    return readings


def _source_names(item: Input) -> tuple[str, ...]:
    return tuple(source.name for source in item.sources)


def read_laboratory(text: str, entries: Iterable[Entry], index: int) -> list[Reading]:
    """Return the laboratory's inputs in whose names each typed word starts a word."""
    words = words_of(text)
    if len(text) < 2 or not any(word.isalpha() for word in words):
        return []
    matches = [kept for kept in entries if all(_starts_a_word(word, kept.name) for word in words)]
    matches.sort(key=lambda kept: (words_of(kept.name) != words, kept.name))
    readings = []
    for kept in matches:
        title = ", ".join(filter(None, [f"{_('Our laboratory')}: {kept.name}", validity(kept)]))
        is_sure = words_of(kept.name) == words or (len(matches) == 1 and len(text) >= _SHORTEST_START)
        readings.append(
            Reading(title, partial(copies.take, index=index, entry=kept), is_sure, brings=_source_names(kept.item))
        )
    return readings


def _starts_a_word(start: str, name: str) -> bool:
    """A number must be whole: 10 is not the start of 100."""
    return any(word == start or (start.isalpha() and word.startswith(start)) for word in words_of(name))
