"""The results of a batch: the table of samples, with each row's figures beside it."""

import csv
import io
import math
import os
import re
from collections.abc import Callable, Iterator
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
from ..reporting.conformity import LABELS, judged_value, tolerance
from ..reporting.statement import row_statements
from ..tables.grid import Cell
from ..version import VERSION
from .reading import Samples
from .verdicts import Verdicts, judge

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
    _asked: set[int]
    rejected: set[int]
    """The numbers of the rows whose verdict is that they do not conform."""
    summary_columns: list[int]
    """The columns of statements and verdicts, of k where each row has its own, and last that of the messages."""

    @property
    def questions(self) -> list[str]:
        """What the table leaves open. Each is also in the message of the rows that it touches."""
        return [question.with_flags() for question in self._samples.questions]

    @property
    def asked(self) -> set[int]:
        """The numbers of the rows that have an open question."""
        return self._asked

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
        if self.rejected:
            tally += " " + _("Not conforming: {count}.").format(count=len(self.rejected))
        if self.asked:
            tally += " " + _("With an open question: {count}.").format(count=len(self.asked))
        return tally

    @property
    def numbers(self) -> list[int]:
        """Each row's number in the table of samples."""
        return self._samples.numbers

    @property
    def faulty(self) -> set[int]:
        """The numbers of the rows that lack a result because something is wrong with them."""
        return self.failures.keys() - self.asked - {self.numbers[row] for row in self._samples.unmeasured}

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


def _interval_columns(figures: Figures) -> dict[str, list[Cell]]:
    name = figures.result.name
    U = figures.k * figures.u
    if not forms.is_factor(figures.result):
        return {f"U({name})": U.tolist()}
    # No column of U, which would invite y ± U.
    F = forms.factor_of(figures.value, U)
    columns = {f"F({name})": F, f"{name} / F": figures.value / F, f"{name} × F": figures.value * F}
    return {title: ["" if math.isnan(x) else x for x in numbers.tolist()] for title, numbers in columns.items()}


def _result_columns(figures: Figures, verdicts: Verdicts | None, budget: Budget, tag: str) -> dict[str, list[Cell]]:
    """Return one result's columns by their headings. `tag` tells them from another result's."""
    result = figures.result
    columns: dict[str, list[Cell]] = {
        result.name: figures.value.tolist(),
        f"u({result.name})": figures.u.tolist(),
        f"k({result.name})": figures.k.tolist(),
        **_interval_columns(figures),
    }
    columns[_("Statement") + tag] = list(row_statements(result, figures.value, figures.k * figures.u, budget.report))
    if result.reporting_limit is not None:
        answers = _("no"), _("yes")
        below = np.asarray(forms.is_below(result, figures.value))
        columns[_("Below the reporting limit") + tag] = [answers[row] for row in below.tolist()]
    if result.decision and result.decision.decimals is not None:
        columns[_("Judged as") + tag] = np.asarray(judged_value(tolerance(result.decision), figures.value)).tolist()
    if verdicts:
        columns[_("Verdict") + tag] = list(verdicts.words)
    return columns


def _summary_titles(figures: Figures, budget: Budget, tag: str) -> list[str]:
    """Return the headings that are always in view. k is one of them where it follows each row's degrees of freedom."""
    titles = [_("Statement") + tag, _("Judged as") + tag, _("Verdict") + tag]
    if budget.coverage.p is not None and np.isfinite(figures.dof).any():
        titles.append(f"k({figures.result.name})")
    return titles


def _questions_by_row(samples: Samples, with_flags: bool) -> tuple[dict[int, str], set[int]]:
    """Return the open questions of each row that has any, and the rows whose result must wait for an answer."""
    positions = {number - 1: position for position, number in enumerate(samples.numbers)} if samples.questions else {}
    texts: dict[int, str] = {}
    withheld: set[int] = set()
    for question in samples.questions:
        text = question.with_flags() if with_flags else question.message
        rows = positions if question.rows is None else question.rows
        touched = [positions[row] for row in rows if row in positions and positions[row] not in samples.unmeasured]
        for position in touched:
            texts[position] = f"{texts[position]} {text}" if position in texts else text
        if question.withholds:
            withheld.update(touched)
    return texts, withheld


def _specification_notes(budget: Budget, samples: Samples) -> Iterator[str]:
    """Yield where each result's limits come from, unless the table gives limits of its own."""
    for result in budget.results:
        if result.decision and result.decision.specification and not samples.limits.get(result.name):
            yield f"{_(LABELS['specification'])} ({result.name}): {result.decision.specification}"


def _withhold_and_remark(verdicts: Verdicts, questions: dict[int, str], remarks: dict[int, list[str]]) -> None:
    """Take the verdict from each row with an open question, and add what the verdicts have to say to `remarks`."""
    for row in questions:
        verdicts.words[row] = ""
    for row, reason in verdicts.reasons.items():
        remarks.setdefault(row, []).append(reason)
    for row in verdicts.warnings.keys() - questions.keys():
        remarks.setdefault(row, []).extend(verdicts.warnings[row])


def batch_of(budget: Budget, samples: Samples, with_flags: bool = True) -> Batch:
    """Work the samples through a budget. A row with an open question gets no verdict.

    `with_flags` ends each question with the flags that answer it, where there are no buttons for that.
    """
    count = len(samples.numbers)
    questions, withheld = _questions_by_row(samples, with_flags)
    worked = evaluate_rows(budget, samples.rows, count, samples.unreadable | {row: questions[row] for row in withheld})
    heading = list(samples.heading)
    columns = list(samples.columns)
    remarks = {row: [text] for row, text in questions.items()}
    rejected: set[int] = set()
    summary: list[int] = []
    for figures in worked.figures:
        verdicts = judge(figures, samples.limits.get(figures.result.name, {}))
        if verdicts:
            _withhold_and_remark(verdicts, questions, remarks)
            rejected |= {samples.numbers[row] for row in verdicts.rejected - questions.keys() - worked.failures.keys()}
        tag = f" ({figures.result.name})" if len(worked.figures) > 1 else ""
        summary_titles = _summary_titles(figures, budget, tag)
        for title, cells in _result_columns(figures, verdicts, budget, tag).items():
            for row in worked.failures:
                cells[row] = ""
            if title in summary_titles:
                summary.append(len(heading))
            heading.append(title)
            columns.append(cells)
    messages: list[Cell] = [""] * count
    for row in worked.warnings.keys() | remarks.keys():
        messages[row] = " ".join([*remarks.get(row, ()), *worked.warnings.get(row, ())])
    for row, text in worked.failures.items():
        messages[row] = text
    failures = {samples.numbers[row]: worked.failures[row] for row in sorted(worked.failures)}
    asked = {samples.numbers[row] for row in questions if row in withheld or row not in worked.failures}
    notes = [*samples.notes, *_specification_notes(budget, samples)]
    summary.append(len(heading))
    heading.append(_("Message"))
    return Batch(heading, [*columns, messages], notes, failures, samples, budget, asked, rejected, summary)


def guarded(text: str) -> str:
    """A spreadsheet would run text that starts like a formula; an apostrophe keeps it text."""
    return f"'{text}" if text[:1] in "=@+-\t\r" and _FORMULA.match(text) else text


def _numbers_as_texts(numbers: list[Cell], mark: str) -> list[str]:
    """Write numbers in full, with no ".0" at the end. One long text is quicker to change than many short ones."""
    lines = "\n".join(map(repr, numbers)) + "\n"
    return lines.replace(".0\n", "\n").replace(".", mark).splitlines()


def write_csv(batch: Batch, stream: TextIO, mark: str = ".") -> None:
    """Write a batch as CSV. With a decimal comma, semicolons separate the cells."""

    def texts(column: int, cells: list[Cell]) -> list[str]:
        if set(map(type, cells)) == {float}:
            return _numbers_as_texts(cells, mark)
        is_users_text = not batch.given <= column < len(batch.heading) - 1
        write: Callable[[str], str] = guarded
        if not is_users_text:
            write = str if mark == "." else partial(batch.localised, column, mark=mark)
        return [_numbers_as_texts([cell], mark)[0] if isinstance(cell, float) else write(cell) for cell in cells]

    writer = csv.writer(stream, delimiter="," if mark == "." else ";", lineterminator="\n")
    writer.writerow(map(guarded, batch.heading))
    for start in range(0, len(batch.columns[0]), _ROWS_AT_ONCE):
        block = [texts(column, cells[start : start + _ROWS_AT_ONCE]) for column, cells in enumerate(batch.columns)]
        writer.writerows(zip(*block, strict=True))


def _workbook(batch: Batch) -> bytes:
    from ..workbook.xlsx.table_of_values import plain_workbook

    if len(batch.columns[0]) >= _EXCEL_ROWS:
        raise BudgetError(_("There are more rows than a sheet can hold; save them as .csv."))
    budget = batch._budget
    about = [budget.title, *budget.model.split("\n"), *batch.notes]
    about.append(_("These are values, computed by Kragten {version} from the budget.").format(version=VERSION))
    figures = range(batch.given, len(batch.heading))
    return plain_workbook(batch.heading, batch.columns, figures, [line for line in about if line])
