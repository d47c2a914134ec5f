"""Let a long loop say how far it is, and be stopped. It costs nothing while nobody listens."""

from collections.abc import Callable, Iterable, Iterator, Sized
from contextlib import contextmanager
from contextvars import ContextVar
from typing import NamedTuple, TypeVar

Item = TypeVar("Item")


class Progress(NamedTuple):
    """How far one step of the work is. A total of 0 means that its length is not known."""

    step: str
    done: int = 0
    total: int = 0


class Stopped(BaseException):
    """The user has stopped the work. Like KeyboardInterrupt, it passes through `except Exception`."""


Listener = Callable[[Progress | None], None]
"""It is given None when the work has nothing new to say. It raises `Stopped` to end the work."""

_listener: ContextVar[Listener | None] = ContextVar("listener", default=None)


@contextmanager
def listening(listener: Listener) -> Iterator[None]:
    """Send the progress of this thread's work to `listener`."""
    token = _listener.set(listener)
    try:
        yield
    finally:
        _listener.reset(token)


@contextmanager
def as_one_step() -> Iterator[None]:
    """Keep the reports of inner loops from the listener. The work can still be stopped in them."""
    listener = _listener.get()
    if not listener:
        yield
        return
    with listening(lambda _progress: listener(None)):
        yield


def report_progress(step: str, done: int = 0, total: int = 0) -> None:
    """Say what is being done, in words for the user. The work may be stopped here."""
    if listener := _listener.get():
        listener(Progress(step, done, total))


def allow_stop() -> None:
    """Mark a place where the work may be stopped."""
    if listener := _listener.get():
        listener(None)


def with_progress(items: Iterable[Item], step: str, total: int = 0) -> Iterable[Item]:
    """Return the items for a loop that reports each one. Give the `total` of items that have no length."""
    listener = _listener.get()
    if not listener:
        return items
    if isinstance(items, Sized):
        total = len(items)
    return _reported(items, step, total, listener)


def _reported(items: Iterable[Item], step: str, total: int, listener: Listener) -> Iterator[Item]:
    stride = min(max(total // 1000, 1), 100)
    for done, item in enumerate(items):
        if done % stride == 0:
            listener(Progress(step, done, total))
        yield item
