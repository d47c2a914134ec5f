"""Read what a certificate or a label states: one figure with its distribution or coverage, or several such."""

import re

from ..basics.distributions import split_distribution
from ..basics.language import _
from ..basics.numerals import Entry
from ..basics.problems import BudgetError
from ..basics.unit_labels import kind_of_unit
from ..budget import Input, Source, edits
from ..budget.stated_edits import DISTRIBUTIONS
from ..budget.written_inputs import fields_of_u
from ..sources import KINDS
from ..sources.widths import covered_width, measure, width_entry, width_text
from .reading import Reading, adding

_OUTSIDE_BRACKETS = r"(?![^()]*\))"
_SEMICOLON = re.compile(rf";{_OUTSIDE_BRACKETS}")
_PLUS = re.compile(rf"(?<!\d[eE])(?<![\^/-])\+(?! ?/? ?-){_OUTSIDE_BRACKETS}")
_ALTERNATIVES = ("rectangular", "triangular", "expanded", "interval")


def _make_source(kind: str, width: Entry, **figures: float) -> Source:
    return Source(_(KINDS[kind].title), kind, **{KINDS[kind].specific_fields[0].key: width}, **figures)


def _named_source(text: str, item: Input, mark: str) -> Source | None:
    """Return the source of a figure that says what it is, as `0.1 k=2` does, or `±4 °C` for a volume."""
    if sources := fields_of_u(text.strip(), None, mark).get("sources"):
        source: Source = sources[0]
        return source
    width = width_entry(text, mark)
    measured = measure(width) if isinstance(width, str) else None
    if measured and measured.unit in ("°C", "ºC", "℃", "K") and kind_of_unit(item.unit) == "volume":
        return _make_source("temperature", measured.number)
    return None


def plain_width(text: str, mark: str) -> Entry:
    """Return a width that is one figure, with or without a unit, and None for anything else."""
    figure, shape = split_distribution(text)
    width = width_entry(figure, mark)
    if shape in ("", "normal") and (isinstance(width, float) or (width and measure(width))):
        return width
    return None


def split_at_semicolons(text: str) -> list[str]:
    """Return the parts of an entry. In `0.1; k = 2` the semicolon parts nothing."""
    parts: list[str] = []
    for piece in filter(None, map(str.strip, _SEMICOLON.split(text))):
        if parts and (_only_names_distribution(piece) or _adds_coverage(parts[-1], piece)):
            parts[-1] += f", {piece}"
        else:
            parts.append(piece)
    return parts


def _only_names_distribution(piece: str) -> bool:
    return split_distribution(f"1 {piece}")[0] == "1"


def _adds_coverage(figure: str, piece: str) -> bool:
    covered = covered_width(f"{figure}, {piece}", ".")
    return bool(covered and not covered_width(piece, ".") and plain_width(str(covered[0]), "."))


def _split_at_plus(text: str, item: Input, mark: str) -> list[str]:
    """Return the sources that + joins. A sum of bare figures is arithmetic, and stays whole."""
    pieces = [piece.strip() for piece in _PLUS.split(text)]
    if len(pieces) == 1 or not all(pieces):
        return [text]
    are_named = [_named_source(piece, item, mark) is not None for piece in pieces]
    if all(are_named[:-1]):
        return pieces
    if any(are_named):
        raise BudgetError(_("The + may join two sources, or add two figures. Put ; between sources."))
    return [text]


def _source_of_part(text: str, item: Input, mark: str) -> Source:
    if source := _named_source(text, item, mark):
        return source
    if (width := plain_width(text, mark)) is not None:
        return _make_source("standard", width)
    raise BudgetError(not_understood(text))


def not_understood(text: str) -> str:
    """Return the message for words that are neither a source nor a formula."""
    message = _("“{text}” is not understood. Write a figure and what it is, such as 0.1 k=2 or 0.1 triangular.")
    return message.format(text=text[:60])


def read_part(text: str, item: Input, index: int, mark: str) -> Reading:
    """Return the reading of one of several sources in an entry. A bare figure is a standard uncertainty."""
    source = _source_of_part(text, item, mark)
    return Reading(_describe(source), adding(index, [source]), is_sure=True)


def _describe(source: Source) -> str:
    """Return a stated source in a few words, with its figures."""
    kind = KINDS[source.kind]
    figure = source.fields.get(kind.specific_fields[0].key)
    width = width_text(figure if isinstance(figure, float | str) else None)
    words = " ".join(filter(None, [f"{_(kind.title)}:", kind.sign, width]))
    k = source.fields.get("k")
    level = source.fields.get("p")
    if isinstance(k, float):
        return f"{words}, k = {width_text(k)}"
    if isinstance(level, float):
        return f"{words} ({width_text(round(100 * level, 6))} %)"
    return f"{words} °C" if "degrees" in source.fields else words


def read_stated(text: str, item: Input, index: int, mark: str) -> list[Reading]:
    """Return the reading of an entry that states its sources. A bare figure and a formula have none."""
    parts = [piece for part in split_at_semicolons(text) for piece in _split_at_plus(part, item, mark)]
    if len(parts) > 1:
        sources = [_source_of_part(part, item, mark) for part in parts]
        title = "; ".join(map(_describe, sources))
        return [Reading(title, adding(index, sources), is_sure=True)]
    if parts and (source := _named_source(parts[0], item, mark)):
        return [Reading(_describe(source), adding(index, [source]), is_sure=True, is_stated=True)]
    figure, shape = split_distribution(text)
    if shape not in ("", "normal") and covered_width(figure, mark):
        raise BudgetError(_("A distribution and a k or a level of confidence give two divisors. Keep one of them."))
    return []


def read_as_standard(text: str, index: int, mark: str) -> Reading:
    """Return the reading of a figure or a formula as a standard uncertainty, beside other sources."""
    width = plain_width(text, mark) or width_entry(text, mark)
    source = Source(_("Stated u"), "standard", u=width)
    return Reading(_(KINDS["standard"].title), adding(index, [source]), is_sure=True)


def read_alternatives(text: str, item: Input, index: int, mark: str) -> list[Reading]:
    """Return what else a bare figure may be: limits, an expanded uncertainty or a display's step."""
    width = plain_width(text, mark)
    if not width:
        return []
    measured = measure(width) if isinstance(width, str) else None
    if measured and measured.unit not in ("%", item.unit) and not edits.is_known_unit(measured.unit):
        return []
    sources = [_make_source(kind, width, **DISTRIBUTIONS[kind][1]) for kind in _ALTERNATIVES]
    sources.append(_make_source("resolution", width))
    return [Reading(_describe(s), adding(index, [s]), is_stated=True) for s in sources]
