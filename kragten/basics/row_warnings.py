"""Warnings, found once for a budget or for all the rows of a batch, so that the two cannot differ."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from .arrays import Flags, Real
from .problems import Place, Remedy, WarningMessage, listed, located

Pick: TypeAlias = Callable[[Real], float]
"""Takes one row's number from a figure that may have one for each row."""


@dataclass(frozen=True)
class RowWarning:
    """A warning, and the rows in which it is due."""

    code: str
    text: str | Callable[[Pick], str]
    when: Flags = True
    subject: str = ""
    place: Place = field(default_factory=Place)
    remedies: Callable[[], Iterable[Remedy]] = tuple
    """Asked for only of a single budget."""

    def about(self, subject: str, place: Place) -> "RowWarning":
        return replace(self, subject=subject, place=place)

    def words(self, pick: Pick) -> str:
        return self.text if isinstance(self.text, str) else self.text(pick)


def _merged(due: Iterable[RowWarning], pick: Pick) -> list[tuple[RowWarning, str]]:
    """One cause gets one message, however many results it touches."""
    alike: dict[tuple[str, str, str], list[RowWarning]] = {}
    for doubt in due:
        owner = "" if doubt.place.part == "result" else doubt.subject
        alike.setdefault((doubt.code, doubt.words(pick), owner), []).append(doubt)
    return [(own[0], located(listed(d.subject for d in own), key[1])) for key, own in alike.items()]


def due_warnings(doubts: Iterable[RowWarning]) -> tuple[WarningMessage, ...]:
    found = _merged((doubt for doubt in doubts if doubt.when), float)
    return tuple(WarningMessage(doubt.code, message, doubt.place, tuple(doubt.remedies())) for doubt, message in found)


def messages_by_row(doubts: Iterable[RowWarning], count: int) -> dict[int, list[str]]:
    """What `due_warnings` would say of each row that has a warning."""
    due = [doubt for doubt in doubts if np.any(doubt.when)]
    if not due:
        return {}
    flags = np.array([np.broadcast_to(doubt.when, count) for doubt in due]).T
    rows = np.flatnonzero(flags.any(axis=1))
    found: dict[int, list[str]] = {}
    same_for_all: dict[tuple[bool, ...], list[str]] = {}
    for row, pattern in zip(rows.tolist(), map(tuple, flags[rows].tolist()), strict=True):
        if pattern in same_for_all:
            found[row] = same_for_all[pattern]
            continue
        own = [doubt for doubt, flag in zip(due, pattern, strict=True) if flag]
        found[row] = [message for _doubt, message in _merged(own, _picking(row))]
        if all(isinstance(doubt.text, str) for doubt in own):
            same_for_all[pattern] = found[row]
    return found


def _picking(row: int) -> Pick:
    return lambda x: float(x[row] if isinstance(x, np.ndarray) and x.ndim else x)
