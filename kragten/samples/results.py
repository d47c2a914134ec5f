"""The results of a batch: the table of samples, with each row's figures beside it."""

import csv
import io
import math
import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TextIO

import numpy as np

from ..basics.disk import write_atomically
from ..basics.language import _
from ..basics.numerals import decimal_mark
from ..basics.problems import BudgetError
from ..budget import Budget
from ..evaluation.batch import Figures, evaluate_rows
from ..reporting import forms
from ..reporting.conformity import tolerance, verdict_word
from ..reporting.rounding import round_to_decimals
from ..reporting.statement import row_statements
from ..spreadsheet.tables import Cell
from ..version import VERSION
from .reading import Samples

SUFFIXES = (".csv", ".xlsx")

_FORMULA = re.compile(r"[=@\t\r]|[-+](?![0-9.,]*([eE][-+]?[0-9]+)?$)")
_POINT = re.compile(r"(^<? ?-?[0-9]+|± [0-9]+|×/ [0-9]+)\.")
"""In a statement's numbers, and not in its unit."""
_ROWS_AT_ONCE = 20_000
_EXCEL_ROWS = 1_048_576


@dataclass(frozen=True)
class Batch:
    """A table of results. A row that failed has empty figures, and its message in the last column."""

    heading: list[str]
    columns: list[list[Cell]]
    notes: list[str]
    """How the table was read: the columns used, and what was converted or left out."""
    failures: dict[int, str]
    """Messages, by the row's number in the table of samples."""
    _samples: Samples
    _budget: Budget

    def rows(self) -> Iterator[tuple[Cell, ...]]:
        return zip(*self.columns, strict=True)

    @property
    def given(self) -> int:
        """How many of the columns came from the table of samples."""
        return len(self._samples.heading)

    def localised(self, column: int, text: str, mark: str) -> str:
        """A cell of text; in a statement, the two numbers take the decimal mark."""
        if mark == "." or not self.given <= column < len(self.heading) - 1:
            return text
        if text.startswith("("):
            numbers, bracket, rest = text.partition(")")
            return numbers.replace(".", mark) + bracket + rest
        return _POINT.sub(lambda found: found[1] + mark, text)

    def shown(self, column: int, cell: Cell) -> Cell:
        return self.localised(column, cell, decimal_mark()) if isinstance(cell, str) else cell

    def tally(self) -> str:
        tally = _("Rows: {count}. Failed: {failed}.").format(count=len(self.columns[0]), failed=self.faults)
        if unmeasured := len(self._samples.unmeasured):
            tally += " " + _("With nothing to compute (nd, a limit, a total): {count}.").format(count=unmeasured)
        return tally

    @property
    def numbers(self) -> list[int]:
        """Each row's number in the table of samples."""
        return self._samples.numbers

    @property
    def faulty(self) -> set[int]:
        """The numbers of the rows that lack a result because something is wrong with them."""
        return self.failures.keys() - {self.numbers[row] for row in self._samples.unmeasured}

    @property
    def faults(self) -> int:
        return len(self.faulty)

    def save(self, path: str | os.PathLike[str]) -> None:
        """As .xlsx, or else as CSV in the decimal mark that the samples had, so that the same spreadsheet opens it."""
        if Path(path).suffix.lower() == ".xlsx":
            return write_atomically(Path(path), _workbook(self))
        stream = io.StringIO()
        write_csv(self, stream, "," if self._samples.decimal_comma else ".")
        return write_atomically(Path(path), stream.getvalue().encode("utf-8-sig", "replace"))


def _result_columns(own: Figures, budget: Budget, failed: Sequence[int], alone: bool) -> dict[str, list[Cell]]:
    name, U = own.result.name, own.k * own.u
    tag = "" if alone else f" ({name})"
    columns: dict[str, list[Cell]] = {
        name: own.value.tolist(),
        f"u({name})": own.u.tolist(),
        f"k({name})": own.k.tolist(),
    }
    if forms.is_factor(own.result):
        # No column of U, which would invite y ± U.
        F = forms.factor_of(own.value, U)
        for title, figures in ((f"F({name})", F), (f"{name} / F", own.value / F), (f"{name} × F", own.value * F)):
            columns[title] = ["" if math.isnan(x) else x for x in figures.tolist()]
    else:
        columns[f"U({name})"] = U.tolist()
    columns[_("Statement") + tag] = list(row_statements(own.result, own.value, U, budget.report))
    if own.result.reporting_limit is not None:
        answers, below = (_("no"), _("yes")), np.asarray(forms.is_below(own.result, own.value))
        columns[_("Below the reporting limit") + tag] = [answers[row] for row in below.tolist()]
    if own.result.decision:
        if (decimals := tolerance(own.result.decision).decimals) is not None:
            columns[_("Judged as") + tag] = round_to_decimals(own.value, decimals).tolist()
        words = verdict_word(False), verdict_word(True)
        columns[_("Verdict") + tag] = [words[accepted] for accepted in own.conforms.tolist()]
    for cells in columns.values():
        for row in failed:
            cells[row] = ""
    return columns


def batch_of(budget: Budget, samples: Samples) -> Batch:
    count = len(samples.numbers)
    worked = evaluate_rows(budget, samples.rows, count, samples.unreadable)
    heading, columns = list(samples.heading), list(samples.columns)
    for own in worked.figures:
        added = _result_columns(own, budget, list(worked.failures), alone=len(worked.figures) == 1)
        heading += added
        columns += added.values()
    messages: list[Cell] = [""] * count
    for row in worked.warnings.keys() | samples.remarks.keys():
        messages[row] = " ".join([samples.remarks.get(row, ""), *worked.warnings.get(row, ())]).strip()
    for row, text in worked.failures.items():
        messages[row] = text
    failures = {samples.numbers[row]: worked.failures[row] for row in sorted(worked.failures)}
    return Batch([*heading, _("Message")], [*columns, messages], samples.notes, failures, samples, budget)


def guarded(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text[:1] in "=@+-\t\r" and _FORMULA.match(text) else text


def write_csv(batch: Batch, stream: TextIO, mark: str = ".") -> None:
    def texts(column: int, cells: list[Cell]) -> list[str]:
        theirs = not batch.given <= column < len(batch.heading) - 1
        text = guarded if theirs else str if mark == "." else partial(batch.localised, column, mark=mark)
        return [repr(x).removesuffix(".0").replace(".", mark) if isinstance(x, float) else text(x) for x in cells]

    writer = csv.writer(stream, delimiter="," if mark == "." else ";", lineterminator="\n")
    writer.writerow(map(guarded, batch.heading))
    for start in range(0, len(batch.columns[0]), _ROWS_AT_ONCE):
        block = [texts(column, cells[start : start + _ROWS_AT_ONCE]) for column, cells in enumerate(batch.columns)]
        writer.writerows(zip(*block, strict=True))


def _workbook(batch: Batch) -> bytes:
    from ..workbook.table_of_values import plain_workbook

    if len(batch.columns[0]) >= _EXCEL_ROWS:
        raise BudgetError(_("There are more rows than a sheet can hold; save them as .csv."))
    budget = batch._budget
    about = [budget.title, *budget.model.split("\n"), *batch.notes]
    about.append(_("These are values, computed by Kragten {version} from the budget.").format(version=VERSION))
    figures = range(batch.given, len(batch.heading))
    return plain_workbook(batch.heading, batch.columns, figures, [line for line in about if line])
