"""Warnings, found once for a budget or for all the rows of a batch, so that the two cannot differ."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field, replace
from typing import TypeAlias

import numpy as np

from .arrays import Flags, Real
from .problems import Place, Remedy, WarningMessage, listed, located
from .severity import worst_first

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
        """Return this warning, said of `subject` at `place`."""
        return replace(self, subject=subject, place=place)

    def words(self, pick: Pick) -> str:
        """Return the text for the row that `pick` takes."""
        return self.text if isinstance(self.text, str) else self.text(pick)


def _merged(due: Iterable[RowWarning], pick: Pick) -> list[tuple[RowWarning, str]]:
    """Return one warning and its message for each cause, however many results it touches, worst first."""
    alike: dict[tuple[str, str, str], list[RowWarning]] = {}
    for warning in worst_first(due):
        owner = "" if warning.place.part == "result" else warning.subject
        alike.setdefault((warning.code, warning.words(pick), owner), []).append(warning)
    merged = []
    for (_code, words, _owner), group in alike.items():
        subjects = listed(warning.subject for warning in group)
        merged.append((group[0], located(subjects, words)))
    return merged


def due_warnings(warnings: Iterable[RowWarning]) -> tuple[WarningMessage, ...]:
    """Return the warnings that are due for a single budget."""
    merged = _merged((warning for warning in warnings if warning.when), float)
    return tuple(
        WarningMessage(warning.code, text, warning.place, tuple(warning.remedies())) for warning, text in merged
    )


def messages_by_row(warnings: Iterable[RowWarning], count: int) -> dict[int, list[str]]:
    """Return what `due_warnings` would say of each row that has a warning."""
    due = [warning for warning in warnings if np.any(warning.when)]
    if not due:
        return {}
    flags = np.array([np.broadcast_to(warning.when, count) for warning in due]).T
    rows = np.flatnonzero(flags.any(axis=1))
    messages: dict[int, list[str]] = {}
    same_for_all: dict[tuple[bool, ...], list[str]] = {}
    for row, pattern in zip(rows.tolist(), map(tuple, flags[rows].tolist()), strict=True):
        if pattern in same_for_all:
            messages[row] = same_for_all[pattern]
            continue
        in_row = [warning for warning, flag in zip(due, pattern, strict=True) if flag]
        messages[row] = [message for _warning, message in _merged(in_row, _picking(row))]
        if all(isinstance(warning.text, str) for warning in in_row):
            same_for_all[pattern] = messages[row]
    return messages


def _picking(row: int) -> Pick:
    return lambda x: float(x[row] if isinstance(x, np.ndarray) and x.ndim else x)
