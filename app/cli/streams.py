"""Standard output and error: where they may be closed under us, and where there are none."""

import ctypes
import errno
import io
import os
import stat
import sys
from collections.abc import Callable
from contextlib import redirect_stderr, redirect_stdout, suppress
from typing import TextIO

from kragten.basics.disk import cause_of
from kragten.basics.language import _
from kragten.basics.problems import BudgetError

_ERROR_ICON = 0x10
_ON_WINDOWS = sys.platform == "win32"


class _Output(io.TextIOBase):
    """A stream that reports a closed pipe, or a failure to write, once.

    Windows says EINVAL for a closed pipe. Only here is that known to mean the pipe, and not a bug of ours.
    """

    def __init__(self, stream: TextIO) -> None:
        self._stream = stream
        self._failed = False
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="replace")

    def _attempt(self, action: Callable[[], object]) -> None:
        try:
            if not self._failed:
                action()
        except OSError as error:
            self._failed = True
            with suppress(OSError, AttributeError), open(os.devnull, "wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())  # or Python complains as it flushes at exit
            if isinstance(error, BrokenPipeError) or error.errno == errno.EINVAL:
                raise BrokenPipeError from None
            raise BudgetError(_("The output cannot be written: {cause}.").format(cause=cause_of(error))) from None

    def write(self, text: str) -> int:
        self._attempt(lambda: self._stream.write(text))
        return len(text)

    def flush(self) -> None:
        self._attempt(self._stream.flush)

    def close(self) -> None:
        """The stream is not ours to close."""

    def isatty(self) -> bool:
        return self._stream.isatty()

    def fileno(self) -> int:
        return self._stream.fileno()


def _is_empty_file(stream: TextIO) -> bool:
    try:
        status = os.fstat(stream.fileno())
    except OSError:
        return False
    return stat.S_ISREG(status.st_mode) and status.st_size == 0


def start_csv_output() -> TextIO:
    """Return standard output, ready for a table.

    Windows' own tools take a file for UTF-8 only if it starts with a byte order mark. A pipe leads to a program,
    which would take the mark for part of the first heading, so only a new file gets one.
    """
    if _ON_WINDOWS and _is_empty_file(sys.stdout):
        sys.stdout.write("\N{BYTE ORDER MARK}")
    return sys.stdout


def _show_box(text: str) -> None:
    """Show a message box of Windows itself, since what has failed may be Qt."""
    if sys.platform == "win32":
        ctypes.windll.user32.MessageBoxW(None, text, "Kragten", _ERROR_ICON)


def with_streams(run: Callable[[], int]) -> int:
    """Call `run` with guarded output streams, and return its exit status.

    A windowed program has no streams, so what it says as it fails is shown in a box.
    """
    unseen = io.StringIO()
    status = 1
    try:
        with redirect_stdout(_Output(sys.stdout or io.StringIO())), redirect_stderr(_Output(sys.stderr or unseen)):
            status = run()
    except BrokenPipeError:  # as when piped to `head`
        status = 0
    finally:  # argparse ends by raising
        if status and unseen.getvalue():
            _show_box(unseen.getvalue()[-2000:])
    return status
