"""The register of a folder: a row for each budget, as an assessor asks for it."""

import csv
import datetime
import io
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TextIO

from ..audit import audit
from ..basics import limits
from ..basics.disk import decode, files_under, read_bytes, write_atomically
from ..basics.language import N_, _
from ..basics.numerals import decimal_mark, percent
from ..basics.problems import BudgetError, ForeignWorkbook, first_few
from ..budget import Budget
from ..evaluation.examine import examine, finished
from ..evaluation.outcomes import Evaluation, statement_of
from ..evaluation.simulation import with_simulation
from ..files.load_and_save import PathLike
from ..files.toml import ENTRIES, from_data, parsed
from ..samples.results import guarded
from ..spreadsheet.book import parse_book
from ..version import VERSION
from ..views.bars import source_parts
from ..workbook import read_untouched
from ..workbook.table_of_values import plain_workbook
from .outdated import Update, outdated, updated
from .shared_file import Laboratory

Cell = float | str
Row = dict[str, Cell]
COLUMNS = {
    "file": N_("File"),
    "title": N_("Title"),
    "measurand": N_("Measurand"),
    "statement": N_("Statement"),
    "U": "U",
    "relative_U": N_("Relative U (%)"),
    "largest_source": N_("Largest source"),
    "date": N_("Date"),
    "outdated": N_("Outdated or expired"),
    "updated_U": N_("U after the update"),
    "updated_statement": N_("Statement after the update"),
    "warnings": N_("Warnings"),
    "findings": N_("Findings of check"),
    "problem": N_("Why there is no result"),
}
_MOST_LISTED = 5


class Stopped(Exception):
    """For a `progress` function to raise."""


def _each(cells: Iterable[Cell]) -> Cell:
    """A budget with several results has a line for each in its cell."""
    own = list(cells)
    return (
        own[0]
        if len(own) == 1
        else "\n".join(f"{x:.4g}".replace(".", decimal_mark()) if isinstance(x, float) else x for x in own)
    )


def _lines(messages: Iterable[str]) -> str:
    return "\n".join(first_few(messages, _MOST_LISTED))


def _largest(evaluation: Evaluation, result: str) -> str:
    outcome, parts = evaluation.results[result], dict[str, float]()
    for name, own in outcome.contributions.items():
        named = {f"{name}, {source}": part for source, part in source_parts(evaluation, result, name).items()}
        parts |= named or {name: abs(own.u_y)}
    if not outcome.u:
        return ""
    largest = max(parts, key=lambda name: parts[name])
    return f"{largest} ({percent((parts[largest] / outcome.u) ** 2, 0)})"


def _statements(evaluation: Evaluation) -> Cell:
    return _each(" ".join(statement_of(evaluation, name).headline().split()) for name in evaluation.results)


def _figures(budget: Budget, alive: Callable[[], None]) -> Row:
    found = examine(budget)
    row: Row = {"measurand": _each(", ".join(filter(None, (x.name, x.description))) for x in found.results)}
    try:
        settings = budget.monte_carlo
        evaluation = with_simulation(found, settings, lambda _done, _most: alive()) if settings else finished(found)
    except BudgetError as error:
        return row | {"problem": _lines(problem.message for problem in error.problems)}
    results = evaluation.results.values()
    return row | {
        "statement": _statements(evaluation),
        "U": _each(result.U for result in results),
        "relative_U": _each(100 * result.U / abs(result.value) if result.value else "—" for result in results),
        "largest_source": _each(_largest(evaluation, name) for name in evaluation.results),
        "warnings": _lines(notice.message for notice in evaluation.warnings),
    }


def _update(budget: Budget, laboratory: Laboratory | None) -> Row:
    notices = outdated(budget, laboratory.entries if laboratory else None)
    row: Row = {"outdated": "\n".join(notice.message for notice in notices)}
    if laboratory and any(isinstance(remedy, Update) for notice in notices for remedy in notice.remedies):
        try:
            after = finished(examine(updated(budget, laboratory.entries), check_units=False))
        except BudgetError as error:
            return row | {"updated_statement": error.problems[0].message}
        row |= {"updated_U": _each(x.U for x in after.results.values()), "updated_statement": _statements(after)}
    return row


def _read(path: Path) -> tuple[Budget | None, Row]:
    """No budget and an empty row is a file that has no place in the register."""
    if path.is_dir():
        raise BudgetError(_("The folder cannot be read."))
    if path.suffix.lower() == ".toml":
        table = parsed(decode(read_bytes(path, limits.TOML_BYTES)))
        return None if ENTRIES in table else from_data(table), {}
    data = read_bytes(path, limits.UNPACKED_BYTES)
    if budget := read_untouched(data):
        return budget, {}
    with suppress(ForeignWorkbook):
        found = audit(parse_book(data))
        row: Row = {"findings": _lines(notice.message for notice in found.findings if notice.code != "unfinished")}
        by_hand = _("It is a hand-made budget. Open it in Kragten and save it to have its figures here.")
        return found.budget, row if found.budget else row | {"problem": by_hand}
    raise BudgetError(_("It is not a budget."))


def _row(path: Path, laboratory: Laboratory | None, alive: Callable[[], None]) -> Row:
    try:
        budget, row = _read(path)
    except BudgetError as error:
        return {"problem": _lines(problem.message for problem in error.problems)}
    if not budget:
        return row
    return row | {"title": budget.title, "date": budget.date} | _figures(budget, alive) | _update(budget, laboratory)


def _is_budget(path: Path) -> bool:
    try:
        return any(_read(path))
    except BudgetError:
        return False


@dataclass(frozen=True)
class Register:
    rows: list[Row]
    """Each has all the keys of `COLUMNS`."""
    notes: list[str]

    @property
    def heading(self) -> list[str]:
        return [*map(_, COLUMNS.values())]

    def tally(self) -> str:
        counts = (sum(bool(row[key]) for row in self.rows) for key in ("statement", "outdated", "problem"))
        return _("With a result: {}. With outdated or expired inputs: {}. Without a result: {}.").format(*counts)

    def write_csv(self, stream: TextIO, mark: str = ".") -> None:
        writer = csv.writer(stream, delimiter="," if mark == "." else ";", lineterminator="\n")
        writer.writerow(self.heading)
        for row in self.rows:
            # A line for each budget, for whoever counts or filters lines.
            cells = (x if isinstance(x, float) else guarded(x.replace("\n", " | ")) for x in row.values())
            writer.writerow(f"{x:.10g}".replace(".", mark) if isinstance(x, float) else x for x in cells)

    def save(self, path: PathLike) -> None:
        """As .xlsx, or else as CSV for a spreadsheet with the user's decimal mark."""
        if _is_budget(Path(path)):
            raise BudgetError(_("{name} is a budget; choose another name.").format(name=Path(path).name))
        if Path(path).suffix.lower() == ".xlsx":
            columns = [[row[key] for row in self.rows] for key in COLUMNS]
            return write_atomically(Path(path), plain_workbook(self.heading, columns, (), self.notes, _("Register")))
        stream = io.StringIO()
        self.write_csv(stream, decimal_mark())
        return write_atomically(Path(path), stream.getvalue().encode("utf-8-sig", "replace"))


def _notes(folder: Path, laboratory: Laboratory | None) -> Iterator[str]:
    made = _("Register of {folder}, made on {date} by Kragten {version}.")
    yield made.format(folder=folder.resolve(), date=datetime.date.today().isoformat(), version=VERSION)
    if laboratory:
        yield _("The inputs were compared with {file}.").format(file=laboratory.path.resolve())
    else:
        yield _("No laboratory's file was given, so only expired inputs are named, and no outdated ones.")


def register(
    folder: Path,
    laboratory: Laboratory | None = None,
    progress: Callable[[int, int], None] = lambda _done, _count: None,
    leaving_out: Path | None = None,
) -> Register:
    """If `progress` raises `Stopped`, it holds the rows so far, and its last row says so."""
    if not folder.is_dir():
        raise BudgetError(_("{name} is not a folder.").format(name=folder))
    paths = files_under(folder, (".xlsx", ".xlsm", ".toml"))
    paths = [path for path in paths if not (leaving_out and path.resolve() == leaving_out.resolve())]
    rows: list[Row] = []
    empty: Row = dict.fromkeys(COLUMNS, "")
    for done, path in enumerate(paths):
        alive = partial(progress, done, len(paths))
        try:
            alive()
            if row := _row(path, laboratory, alive):
                rows.append(empty | row | {"file": path.relative_to(folder).as_posix()})
        except Stopped:
            message = _("Stopped: {count} more files were not read.").format(count=len(paths) - done)
            rows.append(empty | {"file": "…", "problem": message})
            break
    if not rows:
        raise BudgetError(_("There is no budget in the folder {name}.").format(name=folder))
    return Register(rows, list(_notes(folder, laboratory)))
