"""Text for a terminal."""

import shutil
import sys
import textwrap
import time
from collections.abc import Iterator, Sequence

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError
from kragten.evaluation.coverage_check import compare
from kragten.evaluation.outcomes import Evaluation, Examination, statement_of
from kragten.views import budget_table, text_tables
from kragten.views.decision_table import decision_pairs
from kragten.views.range_table import range_tables
from kragten.views.standards_table import standard_rows
from kragten.views.verification_table import verification_tables

_COLUMNS = 110
_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "?")


def say(text: object, error: bool = False) -> None:
    """Print a text. Text from a file cannot move the cursor or recolour the terminal."""
    print(str(text).translate(_CONTROLS), file=sys.stderr if error else sys.stdout)


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,), gap: int = 2) -> str:
    """Return rows as a table of text. The columns in `left` are set flush left, and the others flush right."""
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = []
    for row in rows:
        cells = []
        for column, cell in enumerate(row):
            pad = cell.ljust if column in left else cell.rjust
            cells.append(pad(widths[column]))
        lines.append((" " * gap).join(cells).rstrip())
    return "\n".join(lines)


def wrapped(text: str) -> str:
    """Return a text broken into lines that fit the terminal."""
    return textwrap.fill(text, min(shutil.get_terminal_size().columns, _COLUMNS), subsequent_indent="  ")


def _format_budget(examination: Examination, result: str) -> str:
    """Return the budget table. The words in its first column wrap, so that it fits in 110 columns."""
    heading = budget_table.narrow_headings(result)
    body = budget_table.budget_table(examination, result)
    figures = [heading[1:], *(row.texts()[2:] for row in body)]
    widths = [max(map(len, column)) for column in zip(*figures, strict=True)]
    gap = 2 if sum(widths) + 2 * len(widths) <= _COLUMNS - 20 else 1
    room = max(_COLUMNS - sum(widths) - gap * len(widths), 12)
    rows = [heading if len(heading[0]) <= room else [_("Quantity"), *heading[1:]]]
    for row in body:
        name, words, *rest = row.texts()
        indent = "  " if row.role == "source" else ""
        label = f"{name}  {' '.join(words.split())}".strip()
        lines = textwrap.wrap(label, max(room, len(name)), initial_indent=indent, subsequent_indent="    ")
        first, *more = lines or [""]
        rows.append([first, *rest])
        blanks = [""] * len(rest)
        rows.extend([line, *blanks] for line in more)
    return aligned(rows, budget_table.NARROW_LEFT, gap)


def _range_paragraphs(evaluation: Evaluation) -> Iterator[str]:
    try:
        for table in range_tables(evaluation).values():
            yield "\n".join([table.title, aligned(table.rows(), ()), *map(wrapped, table.notes())])
    except BudgetError as error:
        yield wrapped(f"{_('Warning')}: {error}")


def _verification_paragraphs(evaluation: Evaluation) -> Iterator[str]:
    for table in verification_tables(evaluation).values():
        yield "\n".join([table.title, aligned(table.rows(), ()), wrapped(table.verdict()), wrapped(table.basis())])


def _data_paragraphs(examination: Examination, evaluation: Evaluation) -> Iterator[str]:
    for name, fit in examination.inputs.fits.items():
        if fit:
            yield (
                _("Line {name}").format(name=name)
                + "\n"
                + aligned(text_tables.line_pairs(examination.budget, fit), (0, 1))
            )
            yield aligned(standard_rows(examination.budget, fit), ())
    for name, item in evaluation.inputs.items():
        for label, source in item.sources.items():
            if rows := text_tables.anova_rows(source.statistics):
                yield f"{_('Analysis of variance')}: {name}, {label}\n{aligned(rows)}"
    yield "\n".join(
        wrapped(f"{name}, {label}: {source.verdict}")
        for name, item in evaluation.inputs.items()
        for label, source in item.sources.items()
        if source.verdict
    )


def _step_paragraphs(evaluation: Evaluation) -> Iterator[str]:
    if evaluation.steps:
        steps = [
            [name, text_tables.show_value(step.value, step.u), show(step.u, 4)]
            for name, step in evaluation.steps.items()
        ]
        yield aligned([[_("Step"), _("Value"), "u"], *steps])


def _result_paragraphs(examination: Examination, evaluation: Evaluation) -> Iterator[str]:
    for name, result in evaluation.results.items():
        yield _format_budget(examination, name)
        yield aligned(budget_table.closing_pairs(evaluation, name), (0, 1))
        yield statement_of(evaluation, name).headline()
        yield aligned(decision_pairs(evaluation, name), (0, 1))
        if result.monte_carlo:
            methods = [(f"u, {label}", u) for label, u in text_tables.method_pairs(evaluation, name)]
            yield aligned(methods + text_tables.simulation_pairs(evaluation, name), (0, 1))
            comparison = compare(evaluation, name)
            yield f"{wrapped(comparison.text)}\n{wrapped(comparison.detail)}"


def _paragraphs(examination: Examination, evaluation: Evaluation) -> Iterator[str]:
    yield evaluation.budget.title
    yield evaluation.budget.model
    yield from _data_paragraphs(examination, evaluation)
    yield from _step_paragraphs(evaluation)
    yield from _result_paragraphs(examination, evaluation)
    yield from _range_paragraphs(evaluation)
    yield from _verification_paragraphs(evaluation)
    yield "\n".join(wrapped(f"{_('Warning')}: {warning.message}") for warning in evaluation.warnings)


def describe(examination: Examination, evaluation: Evaluation) -> str:
    """Return all that `kragten evaluate` prints about a budget."""
    return "\n\n".join(filter(None, _paragraphs(examination, evaluation)))


class ProgressBar:
    """A progress bar on standard error, drawn only if that is a terminal."""

    def __init__(self) -> None:
        self.shown_at = 0.0

    def __call__(self, done: int, most: int) -> None:
        if sys.stderr.isatty() and time.monotonic() - self.shown_at > 0.1:
            self.shown_at = time.monotonic()
            print(f"\r[{'#' * (30 * done // most):30}] {done} / {most}", end="", file=sys.stderr, flush=True)

    def __enter__(self) -> "ProgressBar":
        return self

    def __exit__(self, *_failure: object) -> None:
        if self.shown_at:
            print(f"\r{'':60}\r", end="", file=sys.stderr, flush=True)
