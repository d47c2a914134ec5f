"""How one field's value has changed, in words."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from ..basics.language import _
from ..basics.problems import first_few, located
from ..sources.fields import Field
from ..views.text_tables import field_text

_MOST_DATA = 4
_LONGEST = 200


def _is_same(one: object, other: object) -> bool:
    """Tell whether two values are the same, to the 15 digits that a spreadsheet keeps."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-14)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_is_same, one, other))
    return one == other or (one in (None, "", ()) and other in (None, "", ()))


def in_words(field: Field, value: Any, unit: str = "") -> str:
    """Return a field's value as one line of text."""
    if value in (None, "", ()):
        return _("none")
    return "; ".join(field_text(field, value, unit, _MOST_DATA).strip().split("\n"))


def _first_difference(old: Sequence[object], new: Sequence[object]) -> int:
    return next(
        (n for n, pair in enumerate(zip(old, new, strict=False)) if not _is_same(*pair)), min(len(old), len(new))
    )


def _abridged(*texts: str) -> list[str]:
    """Shorten two long texts to the part that starts just before their first difference."""
    if max(map(len, texts)) <= _LONGEST:
        return list(texts)
    start = max(_first_difference(*texts) - 30, 0)
    end = start + _LONGEST
    opening = "…" if start else ""
    return [opening + text[start:end] + ("…" if len(text) > end else "") for text in texts]


def changes(where: str, field: Field, old: Any, new: Any, units: tuple[str, str] = ("", "")) -> Iterator[str]:
    """Yield a sentence for each way in which a field's value has changed."""
    if _is_same(old, new):
        return
    where = ", ".join(filter(None, (where, _(field.label))))
    if not (isinstance(old, tuple) and isinstance(new, tuple) and old and new):
        before, after = _abridged(in_words(field, old, units[0]), in_words(field, new, units[1]))
        if before != after or units[0] == units[1]:  # or it is one width, and only its input's unit has changed
            yield located(where, _("was {old}, is now {new}").format(old=before, new=after))
        return
    if len(old) != len(new):
        yield located(where, _("had {old} rows, has now {new}").format(old=len(old), new=len(new)))
    yield from (located(where, line) for line in first_few(_compare_rows(field, old, new), _MOST_DATA))


def _compare_rows(field: Field, old: tuple[Any, ...], new: tuple[Any, ...]) -> Iterator[str]:
    """Yield the changed rows. Those added or removed in one place do not count as a change of all below."""
    first = _first_difference(old, new)
    extra = abs(len(old) - len(new))
    shorter, longer = sorted((old, new), key=len)
    if extra and _is_same(longer[first + extra :], shorter[first:]):
        what = _("removed") if longer is old else _("added")
        yield from (f"{what} {in_words(field, (row,))}" for row in longer[first : first + extra])
        return
    for number, (before, after) in enumerate(zip(old, new, strict=False), 1):
        if not _is_same(before, after):
            message = _("row {row} was {old}, is now {new}")
            yield message.format(row=number, old=in_words(field, before), new=in_words(field, after))
