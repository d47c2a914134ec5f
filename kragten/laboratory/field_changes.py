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


def _same(one: object, other: object) -> bool:
    """A spreadsheet keeps 15 digits."""
    if isinstance(one, float) and isinstance(other, float):
        return math.isclose(one, other, rel_tol=1e-14)
    if isinstance(one, tuple) and isinstance(other, tuple):
        return len(one) == len(other) and all(map(_same, one, other))
    return one == other or (one in (None, "", ()) and other in (None, "", ()))


def in_words(field: Field, value: Any, unit: str = "") -> str:
    if value in (None, "", ()):
        return _("none")
    return "; ".join(field_text(field, value, unit, _MOST_DATA).strip().split("\n"))


def _parting(old: Sequence[object], new: Sequence[object]) -> int:
    return next((n for n, pair in enumerate(zip(old, new, strict=False)) if not _same(*pair)), min(len(old), len(new)))


def _abridged(*texts: str) -> list[str]:
    """From just before the place where they part."""
    start = max(_parting(*texts) - 30, 0) if max(map(len, texts)) > _LONGEST else 0
    ends = [text[start:] for text in texts]
    return ["…" * bool(start) + end[:_LONGEST] + "…" * (len(end) > _LONGEST) for end in ends]


def changes(where: str, field: Field, old: Any, new: Any, units: tuple[str, str] = ("", "")) -> Iterator[str]:
    if _same(old, new):
        return
    where = ", ".join(filter(None, (where, _(field.label))))
    if not (isinstance(old, tuple) and isinstance(new, tuple) and old and new):
        before, after = _abridged(in_words(field, old, units[0]), in_words(field, new, units[1]))
        if before != after or units[0] == units[1]:  # or it is one width, and only its input's unit has changed
            yield located(where, _("was {old}, is now {new}").format(old=before, new=after))
        return
    if len(old) != len(new):
        yield located(where, _("had {old} rows, has now {new}").format(old=len(old), new=len(new)))
    yield from (located(where, line) for line in first_few(_of_rows(field, old, new), _MOST_DATA))


def _of_rows(field: Field, old: tuple[Any, ...], new: tuple[Any, ...]) -> Iterator[str]:
    """Rows that were added or removed in one place are told as that, and not as a change of all below them."""
    first, extra = _parting(old, new), abs(len(old) - len(new))
    shorter, longer = sorted((old, new), key=len)
    if extra and _same(longer[first + extra :], shorter[first:]):
        what = _("removed") if longer is old else _("added")
        yield from (f"{what} {in_words(field, (row,))}" for row in longer[first : first + extra])
        return
    for number, (before, after) in enumerate(zip(old, new, strict=False), 1):
        if not _same(before, after):
            message = _("row {row} was {old}, is now {new}")
            yield message.format(row=number, old=in_words(field, before), new=in_words(field, after))
