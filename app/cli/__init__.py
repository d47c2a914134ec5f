"""The `kragten` command. Only the window and the report import Qt."""

import argparse
import gc
import sys
from collections.abc import Sequence
from pathlib import Path

from kragten.basics.language import LANGUAGES, _, set_language
from kragten.basics.numerals import set_decimal_mark
from kragten.basics.problems import BudgetError, nearest
from kragten.basics.recursion import room_to_recurse

from .. import surroundings
from .arguments import command_parser, window_parser
from .streams import with_streams
from .terminal import say
from .wildcards import only_match

COMMANDS = ("evaluate", "convert", "batch", "import", "check", "compare", "register", "validate")
REFUSED = 2
FAILED = 3
_PATHS_TO_READ = ("file", "budget", "samples", "sheet", "old", "new", "folder", "laboratory", "logo")
"""The arguments that name one file to read. A name to write is never expanded."""


def _open_window(path: Path | None, language: str | None) -> int:
    if path and not path.exists() and (guess := nearest(str(path), COMMANDS)):
        raise BudgetError(_("“{key}” is not known here; did you mean “{guess}”?").format(key=path, guess=guess))
    if not surroundings.has_display():
        message = _(
            "There is no display to open the window on. To print a budget here, run:\n  kragten evaluate {file}"
        )
        raise BudgetError(message.format(file=path or "FILE"))
    gc.disable()  # until the window is up: starting makes many objects and no garbage
    try:
        from ..desktop.launch import run
    except ImportError as error:
        gc.enable()
        raise BudgetError(
            _("The window cannot start, because a library is missing: {cause}").format(cause=error)
        ) from None
    return run(path, language)


def _run(words: list[str]) -> int:
    early = argparse.ArgumentParser(add_help=False, allow_abbrev=False)
    early.add_argument("--language", choices=list(LANGUAGES))
    asked, rest = early.parse_known_args(words)
    is_json = "--json" in rest
    set_language(asked.language or ("en" if is_json else surroundings.system_language()))
    set_decimal_mark("." if is_json else surroundings.system_decimal_mark())
    if not rest or rest[0] not in (*COMMANDS, "-h", "--help"):
        return _open_window(window_parser().parse_args(rest).file, asked.language)
    from . import commands

    options = command_parser().parse_args(rest)
    for key in _PATHS_TO_READ:
        if path := getattr(options, key, None):
            setattr(options, key, only_match(path))
    return commands.BY_NAME[options.command](options)


def _run_without_traceback(words: list[str]) -> int:
    try:
        status = _run(words)
        sys.stdout.flush()
        return status
    except BudgetError as error:
        say(error, error=True)
        return REFUSED
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        raise
    except Exception as error:
        message = _("Something went wrong inside Kragten. The details are in {log}.")
        say(message.format(log=surroundings.log_failure(error)), error=True)
        return FAILED


@room_to_recurse()
def main(words: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit status."""
    return with_streams(lambda: _run_without_traceback(list(sys.argv[1:] if words is None else words)))
