"""What is wrong with a budget, and where: values that a view can point at."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from difflib import get_close_matches
from typing import Any

from .language import _


@dataclass(frozen=True)
class Place:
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
    """Input that we refuse. The message names the cause and the place."""

    def __init__(self, *problems: Problem | str) -> None:
        self.problems = tuple(Problem(p) if isinstance(p, str) else p for p in problems)
        super().__init__("\n".join(p.message for p in self.problems))


class BudgetWarning(UserWarning):
    """What the library has to say about a file that it read or wrote."""

    def __init__(self, code: str, message: str) -> None:
        super().__init__(message)
        self.code = code


class FieldError(BudgetError):
    """A fault in one field; whoever knows the field's owner adds that to the message."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(message)
        self.field = field


class ForeignWorkbook(BudgetError):
    """A sound workbook that is not one of our budgets."""


def nearest(word: str, known: Iterable[str]) -> str | None:
    """The known word that `word` is most likely a slip for."""
    folded = {name.casefold(): name for name in known if name != word}
    close = get_close_matches(word.casefold()[:100], folded, n=1, cutoff=0.75)
    return folded[close[0]] if close else None


def unknown_key(key: str, known: Iterable[str]) -> str:
    known = list(known)
    if guess := nearest(key, known):
        return _("“{key}” is not known here; did you mean “{guess}”?").format(key=key, guess=guess)
    return _("“{key}” is not known here; use one of: {known}.").format(key=key, known=", ".join(known))


def located(where: str, message: object) -> str:
    return f"{where}: {message}" if where else str(message)


def in_quotes(text: object) -> str:
    """Return a user's text in the quotation marks of the language."""
    return _("“{text}”").format(text=text)


def listed(names: Iterable[str], most: int = 12) -> str:
    names = list(names)
    return ", ".join(names[:most]) + (", …" if len(names) > most else "")


def first_few(lines: Iterable[str], most: int) -> list[str]:
    own = list(lines)
    return own[:most] + [_("and {count} more").format(count=len(own) - most)] * (len(own) > most)
