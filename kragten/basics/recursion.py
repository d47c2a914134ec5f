"""Room for the walks of a deeply nested model, lent for the length of a call and no longer."""

import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from . import limits

_FRAMES = 30 * limits.NESTING
"""Every walk of a tree is recursive, and one level of brackets can cost a dozen frames."""
_lock = threading.Lock()
_earlier: list[int] = []


@contextmanager
def room_to_recurse() -> Iterator[None]:
    """Raise the recursion limit for the length of a `with` block.

    Python has one limit for all threads, so the last to leave puts back what the first found.
    """
    with _lock:
        _earlier.append(sys.getrecursionlimit())
        sys.setrecursionlimit(max(_earlier[-1], _FRAMES))
    try:
        yield
    finally:
        with _lock:
            sys.setrecursionlimit(_earlier.pop())
