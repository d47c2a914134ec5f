"""The register of a folder: a row for each budget, as an assessor asks for it."""

import csv
import datetime
import io
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TextIO

from ..basics import limits
from ..basics.disk import files_under, read_before_saving, write_atomically
from ..basics.language import _
from ..basics.numerals import decimal_mark
from ..basics.problems import BudgetError
from ..basics.progress import Stopped
from ..files.load_and_save import PathLike
from ..samples.results import guarded
from ..spreadsheet.book import parse_book
from ..version import VERSION
from ..workbook.xlsx.table_of_values import plain_workbook
from .register_row import COLUMNS, Row, is_register, row_of
from .shared_file import Laboratory


def _csv_text(cell: float | str, mark: str) -> str:
    if isinstance(cell, float):
        return f"{cell:.10g}".replace(".", mark)
    # A line for each budget, for whoever counts or filters lines.
    return guarded(cell.replace("\n", " | "))


def _may_replace(workbook: Path) -> bool:
    """Tell whether a path is free, or holds an earlier register."""
    if not workbook.exists():
        return True
    data = read_before_saving(workbook, limits.UNPACKED_BYTES)
    try:
        return is_register(parse_book(data))
    except BudgetError:
        return False


@dataclass(frozen=True)
class Register:
    """A row for each budget of a folder, with notes on how they were made."""

    rows: list[Row]
    """Each has all the keys of `COLUMNS`."""
    notes: list[str]

    @property
    def heading(self) -> list[str]:
        """The titles of the columns, in the user's language."""
        return [*map(_, COLUMNS.values())]

    def tally(self) -> str:
        """Return a sentence that counts the budgets with a result, out of date, and without a result."""
        counts = (sum(bool(row[key]) for row in self.rows) for key in ("statement", "outdated", "problem"))
        return _("With a result: {}. With outdated or expired inputs: {}. Without a result: {}.").format(*counts)

    def write_csv(self, stream: TextIO, mark: str = ".") -> None:
        """Write the register as CSV with this decimal mark."""
        writer = csv.writer(stream, delimiter="," if mark == "." else ";", lineterminator="\n")
        writer.writerow(self.heading)
        for row in self.rows:
            writer.writerow(_csv_text(cell, mark) for cell in row.values())

    def save(self, path: PathLike) -> None:
        """Save the register as .xlsx, or else as CSV for a spreadsheet with the user's decimal mark."""
        suffix = Path(path).suffix.lower()
        if suffix != ".csv" and not _may_replace(Path(path)):
            raise BudgetError(_("{name} is not an earlier register; choose another name.").format(name=Path(path).name))
        if suffix == ".xlsx":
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
) -> Register:
    """Return the register of all the budgets under a folder.

    If `progress` raises `Stopped`, it holds the rows so far, and its last row says so.
    """
    if not folder.is_dir():
        raise BudgetError(_("{name} is not a folder.").format(name=folder))
    paths = files_under(folder, (".xlsx", ".xlsm", ".toml", ".xls", ".ods"))
    rows: list[Row] = []
    empty: Row = dict.fromkeys(COLUMNS, "")
    for done, path in enumerate(paths):
        alive = partial(progress, done, len(paths))
        try:
            alive()
            if row := row_of(path, laboratory, alive):
                rows.append(empty | row | {"file": path.relative_to(folder).as_posix()})
        except Stopped:
            message = _("Stopped: {count} more files were not read.").format(count=len(paths) - done)
            rows.append(empty | {"file": "…", "problem": message})
            break
    if not rows:
        raise BudgetError(_("There is no budget in the folder {name}.").format(name=folder))
    return Register(rows, list(_notes(folder, laboratory)))
