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
from kragten.budget import METHODS
from kragten.version import VERSION

from .. import surroundings
from .streams import with_streams
from .terminal import say
from .wildcards import only_match

COMMANDS = ("evaluate", "convert", "batch", "import", "check", "compare", "register", "validate")
REFUSED, FAILED = 2, 3
_READ = ("file", "budget", "samples", "sheet", "old", "new", "folder", "laboratory", "logo")
"""The arguments that name one file to read. A name to write is never expanded."""


def _pair(text: str) -> tuple[str, str]:
    heading, sign, meaning = text.rpartition("=")
    if not sign or not heading.strip():
        raise argparse.ArgumentTypeError(_("write the column's heading, then =, then your choice"))
    return heading, meaning


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(_("write a number")) from None


def _add_choices(command: argparse.ArgumentParser, meaning: str, explained: str) -> None:
    group = command.add_argument_group(_("how the table is read"))
    group.add_argument("--sheet", dest="sheet_name", metavar="NAME", help=_("the sheet of the workbook"))
    group.add_argument("--heading-row", type=int, metavar="N", help=_("the row of headings; 0 if there is none"))
    group.add_argument(
        "--decimal", choices=["point", "comma", ".", ","], metavar="point|comma", help=_("the decimal mark")
    )
    for flag, what, words in (
        ("--column", meaning, explained),
        ("--unit", "UNIT", _("the unit of a column")),
        ("--where", "TEXT", _("keep only the rows that hold this text in this column")),
    ):
        group.add_argument(flag, type=_pair, action="append", default=[], metavar=f"HEADING={what}", help=words)
    accept = _("answer an open question: the table is right as it was read")
    group.add_argument("--accept", action="append", default=[], metavar="QUESTION", help=accept)


def _parser(with_command: bool) -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--language", choices=list(LANGUAGES), help=_("the language of messages and files"))
    parser = argparse.ArgumentParser(
        prog="kragten",
        usage="kragten [FILE] | kragten COMMAND ...",
        description=_("Measurement-uncertainty budgets. With no command, opens the window."),
        parents=[common],
    )
    parser.add_argument("--version", action="version", version=f"Kragten {VERSION}")
    if not with_command:
        parser.add_argument("file", nargs="?", type=Path)
        return parser
    commands = parser.add_subparsers(dest="command", prog="kragten", metavar="COMMAND")

    def command(name: str, summary: str, *paths: str) -> argparse.ArgumentParser:
        made = commands.add_parser(name, help=summary, description=summary, parents=[common])
        for path in paths:
            made.add_argument(path, type=Path, metavar=path.upper())
        return made

    evaluate = command("evaluate", _("print a budget"), "file")
    evaluate.add_argument("--json", action="store_true", help=_("print one JSON object, with full precision"))
    evaluate.add_argument("--method", choices=list(METHODS), help=_("use this method, not the budget's"))
    evaluate.add_argument("--trials", metavar="N", help=_("add a simulation of N trials; auto runs until it is stable"))
    evaluate.add_argument("--seed", type=int, metavar="S", help=_("the seed of the simulation"))
    evaluate.add_argument(
        "--range", nargs=3, metavar=("INPUT", "FROM", "TO"), help=_("add a table of U as this input varies")
    )
    convert = command(
        "convert",
        _("write a budget as .xlsx or .toml, its report as .pdf or .docx, or its chart as .png or .svg"),
        "file",
        "out",
    )
    convert.add_argument("--logo", type=Path, metavar="FILE", help=_("a picture for the head of the report's pages"))
    convert.add_argument(
        "--laboratory", type=Path, metavar="FILE", help=_("first update the inputs that came from this file")
    )
    batch = command("batch", _("give a result for each row of a table"), "budget", "samples")
    batch.add_argument("-o", "--out", type=Path, help=_("a .csv or .xlsx file; standard output by default"))
    _add_choices(
        batch, "INPUT", _("what a column gives: m, u(m), unit(m), lower(y) or upper(y); nothing leaves it unused")
    )
    importing = command("import", _("make a budget from a calculation sheet or a table of inputs"), "sheet", "out")
    way = importing.add_mutually_exclusive_group()
    way.add_argument("--cell", metavar="REF", help=_("the result's cell, such as Sheet1!B12"))
    way.add_argument("--model", metavar="TEXT", help=_("the model for a table of inputs"))
    importing.add_argument("--uncertainty", metavar="REF", help=_("the cell of the combined or expanded uncertainty"))
    importing.add_argument("--range", metavar="A3:G12", help=_("the cells of the table, where a sheet holds several"))
    importing.add_argument(
        "--k", type=_number, help=_("the coverage factor of a column headed only “Uncertainty”; 1 if it is standard")
    )
    _add_choices(importing, "MEANING", _("what a column holds: name, value, unit, u, U, k, half_width, …"))
    check = command("check", _("audit workbooks, or the workbooks in folders"))
    check.add_argument("files", nargs="+", type=Path, metavar="FILE")
    check.add_argument("--json", action="store_true", help=_("print one line of JSON for each file"))
    command("compare", _("say what differs between two budgets, and the effect on the result"), "old", "new")
    register = command("register", _("list the budgets in a folder"), "folder")
    register.add_argument("-o", "--out", type=Path, help=_("a .csv or .xlsx file; standard output by default"))
    register.add_argument(
        "--laboratory", type=Path, metavar="FILE", help=_("the laboratory's file, to find the outdated inputs")
    )
    command("validate", _("recompute the published examples"))
    return parser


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
    plain = "--json" in rest
    set_language(asked.language or ("en" if plain else surroundings.system_language()))
    set_decimal_mark("." if plain else surroundings.system_decimal_mark())
    if not rest or rest[0] not in (*COMMANDS, "-h", "--help"):
        return _open_window(_parser(with_command=False).parse_args(rest).file, asked.language)
    from . import commands

    options = _parser(with_command=True).parse_args(rest)
    for key in _READ:
        if path := getattr(options, key, None):
            setattr(options, key, only_match(path))
    return commands.BY_NAME[options.command](options)


def _without_traceback(words: list[str]) -> int:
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
    return with_streams(lambda: _without_traceback(list(sys.argv[1:] if words is None else words)))
