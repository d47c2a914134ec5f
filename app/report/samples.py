"""The day's results on paper, with the budget that gave them and how their table was read."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace

from kragten.basics.language import _
from kragten.basics.numerals import as_typed, show, typed
from kragten.basics.problems import BudgetError
from kragten.budget import DETAILS, Budget
from kragten.budget.approval import describe_approval
from kragten.budget.fingerprint import fingerprint
from kragten.propagation.coverage import is_about_two, level
from kragten.samples.results import Batch
from kragten.tables.grid import Cell, cell_at
from kragten.version import VERSION
from kragten.views.decision_table import rule_pairs

from .content import budget_paper
from .paper import REJECTED_SIGN, Paper, Signatures, Table

_MOST_ROWS = 2000
_COLUMNS_ACROSS = 8
_NAMING_COLUMNS = 3
"""So many columns of a wide table stand beside the results, to say which sample a row is."""


def _describe_coverage(budget: Budget) -> str:
    """Return what the rows' coverage factor stands for."""
    coverage = budget.coverage
    if not isinstance(coverage.k, float):
        text = _("Student's t for each row's degrees of freedom, at a level of confidence of {level} %")
        return text.format(level=show(100 * level(coverage)))
    if is_about_two(coverage):
        return _("k = {k}: a level of confidence of about 95 % for a normal distribution").format(k=show(coverage.k))
    return f"k = {show(coverage.k)}"


def with_typed_figures(batch: Batch, rows: Sequence[Sequence[Cell]]) -> Batch:
    """Return a batch whose entries are spelt as in the rows of its table, so that 0.510 keeps its zero."""
    columns = list(batch.columns)
    for column in range(batch.given):
        written = [cell_at(rows[number - 1], column) if number <= len(rows) else "" for number in batch.numbers]
        columns[column] = list(map(_spelt_like, columns[column], written))
    return replace(batch, columns=columns)


def _spelt_like(cell: Cell, written: Cell) -> Cell:
    return as_typed(cell, typed(written)) if isinstance(cell, float) else cell


def _add_details(paper: Paper, budget: Budget, source: str) -> None:
    details = [(_("Budget"), budget.title)]
    details += [(_(label), getattr(budget, key)) for key, label in DETAILS.items() if key in ("document", "revision")]
    details.append((_("Fingerprint"), fingerprint(budget)))
    details.append((_("Approval"), describe_approval(budget)))
    details.append((_("Model"), budget.model))
    details.append((_("Coverage factor"), _describe_coverage(budget)))
    details += rule_pairs(budget)
    details.append((_("Samples read from"), source))
    details.append((_("Report made"), f"{datetime.date.today()}, Kragten {VERSION}"))
    paper.pairs([(label, text) for label, text in details if text])


def _heading_of(batch: Batch, column: int, units: dict[str, str]) -> str:
    heading = batch.heading[column]
    if column < batch.given and units.get(heading):
        return f"{heading} ({units[heading]})"
    return heading


def _table_of(batch: Batch, columns: Sequence[int], units: dict[str, str]) -> Table:
    """Return some columns, after the rows' numbers. A row that failed or does not conform is marked."""
    rows = [[_("Row"), *(_heading_of(batch, column, units) for column in columns)]]
    marked: set[tuple[int, int]] = set()
    failing = batch.faulty | batch.rejected
    for position, number in enumerate(batch.numbers):
        cells = [_text_of(batch, column, position) for column in columns]
        sign = ""
        if number in failing:
            sign = f"{REJECTED_SIGN} " if number in batch.rejected else "✖ "
            marked.update((len(rows), place) for place in range(len(columns) + 1))
        elif number in batch.asked:
            sign = "? "
        elif batch.columns[-1][position]:
            sign = "* "
        rows.append([f"{sign}{number}", *cells])
    words = [place for place, column in enumerate(columns, 1) if _holds_words(batch, column)]
    return Table(rows, left=words, marked=marked)


def _holds_words(batch: Batch, column: int) -> bool:
    """A statement counts as figures, so that it is never broken over two lines."""
    is_statement = column >= batch.given and batch.heading[column].startswith(_("Statement"))
    return not is_statement and not any(isinstance(cell, float) for cell in batch.columns[column])


def _result_columns(batch: Batch) -> list[int]:
    """Return the columns of statements, coverage factors and verdicts."""
    results = range(batch.given, len(batch.heading))
    factors = [column for column in results if batch.heading[column].startswith("k(")]
    return list(dict.fromkeys([*factors, *batch.summary_columns[:-1]]))


def _text_of(batch: Batch, column: int, position: int) -> str:
    cell = batch.shown(column, batch.columns[column][position])
    if isinstance(cell, float) and batch.heading[column].startswith("k(") and column >= batch.given:
        return show(cell, 3)
    return typed(cell)


def _add_messages(paper: Paper, batch: Batch) -> None:
    rows_by_message = defaultdict(list)
    for number, message in zip(batch.numbers, batch.columns[-1], strict=True):
        if message:
            rows_by_message[str(message)].append(str(number))
    if rows_by_message:
        paper.heading(_("Messages"))
        rows = [[", ".join(numbers), message] for message, numbers in rows_by_message.items()]
        paper.add(Table([[_("Row"), _("Message")], *rows], left=(0, 1)))


def _add_list(paper: Paper, heading: str, texts: Sequence[str]) -> None:
    if texts:
        paper.heading(heading)
        for text in texts:
            paper.paragraph(f"• {text}")


def samples_report(
    budget: Budget, batch: Batch, questions: Sequence[str], answers: Sequence[str], source: str, units: dict[str, str]
) -> Paper:
    """Return the paper of a batch. `units` are those of the columns whose headings state none."""
    if len(batch.numbers) > _MOST_ROWS:
        raise BudgetError(
            _("More than {count} rows are not printed. Save them as a workbook.").format(count=_MOST_ROWS)
        )
    paper = budget_paper(budget, _("Results of samples"))
    _add_details(paper, budget, source)
    _add_list(paper, _("Open questions"), questions)
    paper.heading(_("Results"))
    paper.paragraph(batch.tally())
    entries = [column for column in range(batch.given) if any(cell != "" for cell in batch.columns[column])]
    summary = _result_columns(batch)
    is_wide = len(entries) + len(summary) > _COLUMNS_ACROSS
    paper.add(_table_of(batch, [*(entries[:_NAMING_COLUMNS] if is_wide else entries), *summary], units))
    paper.note(_("⊘ does not conform;  ✖ failed;  ? has an open question;  * has a message."))
    paper.note(_("Rows have their numbers in the table of samples, where the heading counts too."))
    _add_messages(paper, batch)
    if is_wide and len(entries) > _NAMING_COLUMNS:
        paper.heading(_("The other columns of the table"))
        for start in range(_NAMING_COLUMNS, len(entries), _COLUMNS_ACROSS):
            paper.add(_table_of(batch, entries[start : start + _COLUMNS_ACROSS], units))
    _add_list(paper, _("How the table was read"), batch.notes)
    _add_list(paper, _("Answers given"), answers)
    paper.add(Signatures([_("Prepared by"), _("Reviewed by")], [_("Name"), _("Signature"), _("Date")]))
    return paper
