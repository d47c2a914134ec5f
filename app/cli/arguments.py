"""The commands and flags that the command line takes."""

import argparse
from pathlib import Path

from kragten.basics.language import LANGUAGES, _
from kragten.budget import METHODS
from kragten.version import VERSION

_IMPORT_MEANINGS = (
    "name, symbol, description, source, value, unit, u, part, relative, U, uncertainty, half_width, resolution, sd, n, "
    "k, level, distribution, divisor, dof, sensitivity, contribution, square"
)
"""Written out, because loading the importer for its list would slow every command. A test compares the two."""


def _parse_pair(text: str) -> tuple[str, str]:
    heading, sign, meaning = text.rpartition("=")
    if not sign or not heading.strip():
        raise argparse.ArgumentTypeError(_("write the column's heading, then =, then your choice"))
    return heading, meaning


def _parse_number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        raise argparse.ArgumentTypeError(_("write a number")) from None


def _add_choices(command: argparse.ArgumentParser, meaning: str, explained: str) -> None:
    group = command.add_argument_group(
        _("how the table is read"), _("HEADING is a column's heading, or its place, such as #3.")
    )
    group.add_argument("--sheet", dest="sheet_name", metavar="NAME", help=_("the sheet of the workbook"))
    group.add_argument("--heading-row", type=int, metavar="N", help=_("the row of headings; 0 if there is none"))
    group.add_argument(
        "--decimal", choices=["point", "comma", ".", ","], metavar="point|comma", help=_("the decimal mark")
    )
    for flag, what, words in (
        ("--column", meaning, explained),
        ("--unit", "UNIT", _("the unit of a column, such as Mass=g")),
        ("--where", "TEXT", _("keep only the rows that hold this text in this column")),
    ):
        group.add_argument(flag, type=_parse_pair, action="append", default=[], metavar=f"HEADING={what}", help=words)
    accept = _("answer a question: the table was read correctly there. The question gives the key")
    group.add_argument("--accept", action="append", default=[], metavar="KEY", help=accept)


def _common_flags() -> argparse.ArgumentParser:
    common = argparse.ArgumentParser(add_help=False)
    common.add_argument("--language", choices=list(LANGUAGES), help=_("the language of messages and files"))
    return common


def _main_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="kragten",
        usage="kragten [FILE] | kragten COMMAND ...",
        description=_("Measurement-uncertainty budgets. With no command, opens the window."),
        epilog=_("For the flags of a command, run: kragten COMMAND --help"),
        parents=[_common_flags()],
    )
    parser.add_argument("--version", action="version", version=f"Kragten {VERSION}", help=_("print the version"))
    return parser


class _Commands:
    """The subcommands of a parser."""

    def __init__(self, parser: argparse.ArgumentParser) -> None:
        self._subparsers = parser.add_subparsers(dest="command", prog="kragten", metavar="COMMAND")

    def add(self, name: str, summary: str, **paths: str) -> argparse.ArgumentParser:
        """Add a command that takes these paths, each with its help, and return its parser."""
        command = self._subparsers.add_parser(name, help=summary, description=summary, parents=[_common_flags()])
        for path, explained in paths.items():
            command.add_argument(path, type=Path, metavar=path.upper(), help=explained)
        return command


def _add_evaluate(commands: _Commands) -> None:
    evaluate = commands.add("evaluate", _("print a budget and its result"), file=_("a budget, as .xlsx or .toml"))
    evaluate.add_argument("--json", action="store_true", help=_("print one JSON object, with full precision"))
    evaluate.add_argument("--method", choices=list(METHODS), help=_("use this method, not the budget's"))
    evaluate.add_argument("--trials", metavar="N", help=_("add a simulation of N trials; auto runs until it is stable"))
    evaluate.add_argument("--seed", type=int, metavar="S", help=_("the seed of the simulation"))
    evaluate.add_argument(
        "--range", nargs=3, metavar=("INPUT", "FROM", "TO"), help=_("add a table of U as this input varies")
    )


def _add_convert(commands: _Commands) -> None:
    convert = commands.add(
        "convert",
        _("write a budget as .xlsx or .toml, its report as .pdf or .docx, or its chart as .png or .svg"),
        file=_("a budget, as .xlsx or .toml"),
        out=_("the file to write; its ending chooses what is written"),
    )
    convert.add_argument("--logo", type=Path, metavar="FILE", help=_("a picture for the head of the report's pages"))
    convert.add_argument(
        "--laboratory", type=Path, metavar="FILE", help=_("first update the inputs that came from this file")
    )


def _add_batch(commands: _Commands) -> None:
    batch = commands.add(
        "batch",
        _("give a result for each row of a table"),
        budget=_("a budget, as .xlsx or .toml"),
        samples=_("the table of samples, as CSV, .xlsx, .xls or .ods"),
    )
    batch.add_argument("-o", "--out", type=Path, help=_("a .csv or .xlsx file; standard output by default"))
    _add_choices(
        batch,
        "MEANING",
        _(
            "what a column holds: m, u(m) or unit(m) for an input m; lower(y) or upper(y) for a limit "
            "of a result y. With nothing after =, the column is not used"
        ),
    )


def _add_import(commands: _Commands) -> None:
    importing = commands.add(
        "import",
        _("make a budget from your own spreadsheet or table"),
        sheet=_("your workbook or table, which is only read"),
        out=_("the budget to write, as .xlsx or .toml"),
    )
    importing.epilog = _(
        "Without --cell, --uncertainty or --model, Kragten looks for the workbook's combined uncertainty, "
        "or for a table with a row for each source."
    )
    way = importing.add_mutually_exclusive_group()
    way.add_argument("--cell", metavar="REF", help=_("the result's cell, such as Sheet1!B12"))
    way.add_argument("--model", metavar="TEXT", help=_("the model for a table of inputs"))
    importing.add_argument("--uncertainty", metavar="REF", help=_("the cell of the combined or expanded uncertainty"))
    importing.add_argument("--range", metavar="A3:G12", help=_("the cells of the table, where a sheet holds several"))
    importing.add_argument(
        "--k",
        type=_parse_number,
        help=_("the coverage factor of a column headed only “Uncertainty”; 1 if it is standard"),
    )
    explained = _("what a column holds: {meanings}. With nothing after =, the column is not used")
    _add_choices(importing, "MEANING", explained.format(meanings=_IMPORT_MEANINGS))


def _add_check(commands: _Commands) -> None:
    check = commands.add("check", _("look for mistakes in workbooks and in tables of sources"))
    check.add_argument(
        "files", nargs="+", type=Path, metavar="FILE", help=_("a workbook, a table, or a folder of workbooks")
    )
    check.add_argument("--json", action="store_true", help=_("print one line of JSON for each file"))


def _add_compare(commands: _Commands) -> None:
    summary = _("say what differs between two budgets, and the effect on the result")
    commands.add("compare", summary, old=_("the earlier budget"), new=_("the later budget"))


def _add_register(commands: _Commands) -> None:
    register = commands.add(
        "register", _("list the budgets in a folder"), folder=_("the folder; its subfolders are included")
    )
    register.add_argument("-o", "--out", type=Path, help=_("a .csv or .xlsx file; standard output by default"))
    register.add_argument(
        "--laboratory", type=Path, metavar="FILE", help=_("the laboratory's file, to find the outdated inputs")
    )


def window_parser() -> argparse.ArgumentParser:
    """Return the parser of a command line that opens the window."""
    parser = _main_parser()
    parser.add_argument("file", nargs="?", type=Path)
    return parser


def command_parser() -> argparse.ArgumentParser:
    """Return the parser of a command line that names a command."""
    parser = _main_parser()
    commands = _Commands(parser)
    _add_evaluate(commands)
    _add_convert(commands)
    _add_batch(commands)
    _add_import(commands)
    _add_check(commands)
    _add_compare(commands)
    _add_register(commands)
    commands.add("validate", _("recompute the published examples"))
    return parser
