"""Problems, which stop a result, and warnings, which go with one: values that a view can point at."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from .language import _


@dataclass(frozen=True)
class Place:
    """The part of a budget that a problem or a warning is about."""

    part: str = ""
    """`model`, `input`, `column`, `result`, `line`, `correlations`, `settings`, `range`, or empty for the whole."""
    name: str = ""
    field: str = ""
    source: int | None = None
    span: tuple[int, int] | None = None
    """Characters of the model's text."""


@dataclass(frozen=True)
class Problem:
    """Something that stops the calculation."""

    message: str
    place: Place = Place()


@dataclass(frozen=True)
class Remedy:
    """What a warning advises, as an edit that gives a new budget."""

    label: str
    change: Callable[[Any], Any]


@dataclass(frozen=True)
class WarningMessage:
    """Something to know about a result that was computed. `code` is stable; `message` is for people."""

    code: str
    message: str
    place: Place = Place()
    remedies: tuple[Remedy, ...] = field(default=(), compare=False)


class BudgetError(ValueError):
    """The error for a budget or a file that Kragten refuses. Its message names the cause and the place.

    Attributes:
        problems: Each thing that is wrong, with its `message` and its `place`.

    Example:
        >>> from kragten import Budget, Input, evaluate
        >>> try:
        ...     evaluate(Budget("y = 2 * x", [Input("x")]))
        ... except BudgetError as error:
        ...     print(error.problems[0].message)
        x needs a value.
    """

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__("\n".join(p.message for p in self.problems))


class BudgetWarning(UserWarning):
    """The warning that the library gives about a file that it read or wrote.

    Attributes:
        code: A stable word for the kind of warning. The message is for people, and may change.

    Example:
        >>> warning = BudgetWarning("converted", "m was converted to mg.")
        >>> warning.code, str(warning)
        ('converted', 'm was converted to mg.')
    """

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class FieldError(BudgetError):
    """A problem in one field; whoever knows the field's owner adds that to the message."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class ForeignWorkbook(BudgetError):
    """A sound workbook that is not one of our budgets."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """Return the known word that `word` is most likely a misspelling of."""
    folded = {name.casefold(): name for name in known if name != word}
    close = get_close_matches(word.casefold()[:100], folded, n=1, cutoff=0.75)
    return folded[close[0]] if close else None


def unknown_key(key: str, known: Iterable[str]) -> str:
    """Return the message for a key that is not known, with a guess or else the known keys."""
    known = list(known)
    if guess := nearest(key, known):
        return _("“{key}” is not known here; did you mean “{guess}”?").format(key=key, guess=guess)
    return _("“{key}” is not known here; use one of: {known}.").format(key=key, known=", ".join(known))


def located(where: str, message: object) -> str:
    """Return the message with its place in front."""
    return f"{where}: {message}" if where else str(message)


def in_quotes(text: object) -> str:
    """Return a user's text in the quotation marks of the language."""
    return _("“{text}”").format(text=text)


def listed(names: Iterable[str], most: int = 12) -> str:
    """Return the first `most` names, parted by commas."""
    names = list(names)
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")


def first_few(lines: Iterable[str], most: int) -> list[str]:
    """Return the first `most` lines, and then one that says how many more there are."""
    lines = list(lines)
    if len(lines) <= most:
        return lines
    return [*lines[:most], _("and {count} more").format(count=len(lines) - most)]
