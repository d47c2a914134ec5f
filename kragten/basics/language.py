"""The language of everything a person reads. English until `set_language` says otherwise."""

import gettext
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from importlib.resources import files

LANGUAGES = {"en": "English", "es": "Español"}

_chosen = "en"
_override: ContextVar[str | None] = ContextVar("language", default=None)


@cache
def _catalogue(code: str) -> gettext.NullTranslations:
    if code == "en":
        return gettext.NullTranslations()
    with (files("kragten_resources") / "locale" / code / "kragten.mo").open("rb") as stream:
        return gettext.GNUTranslations(stream)


def set_language(tag: str) -> None:
    """Set the language from a tag such as `es_CO.UTF-8`. A language that we lack means English."""
    global _chosen
    code = tag[:2].lower()
    _chosen = code if code in LANGUAGES else "en"


def language() -> str:
    """Return the code of the language in use."""
    return _override.get() or _chosen


@contextmanager
def use_language(code: str) -> Iterator[None]:
    """Use another language for a while, in this thread only."""
    token = _override.set(code)
    try:
        yield
    finally:
        _override.reset(token)


def _(message: str) -> str:
    """Return the message in the language in use."""
    return _catalogue(language()).gettext(message) if message else ""


def N_(message: str) -> str:
    """Mark text for the catalogue where it is declared; `_` translates it where it is shown."""
    return message


def spellings(message: str) -> set[str]:
    """Return a label in every language, folded for comparison."""
    return {_catalogue(code).gettext(message).casefold() for code in LANGUAGES}
