"""Text for a terminal."""

import shutil
import sys
import textwrap
import time
from collections.abc import Iterator, Sequence

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError
from kragten.evaluation.outcomes import Evaluation, Examination, statement_of
from kragten.evaluation.simulation import compare
from kragten.views import budget_table, text_tables
from kragten.views.range_table import range_tables

_COLUMNS = 110
_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "?")


def say(text: object, error: bool = False) -> None:
    """Text from a file cannot move the cursor or recolour the terminal."""
    print(str(text).translate(_CONTROLS), file=sys.stderr if error else sys.stdout)


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,), gap: int = 2) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        (" " * gap).join(
            cell.ljust(w) if n in left else cell.rjust(w) for n, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def wrapped(text: str) -> str:
    return textwrap.fill(text, min(shutil.get_terminal_size().columns, _COLUMNS), subsequent_indent="  ")


def _budget_table(found: Examination, result: str) -> str:
    """The words in the first column wrap, so that the figures fit in 110 columns."""
    heading, body = budget_table.narrow_headings(result), budget_table.budget_table(found, result)
    figures = [heading[1:], *(row.texts()[2:] for row in body)]
    widths = [max(map(len, column)) for column in zip(*figures, strict=True)]
    gap = 2 if sum(widths) + 2 * len(widths) <= _COLUMNS - 20 else 1
    room = max(_COLUMNS - sum(widths) - gap * len(widths), 12)
    rows = [heading if len(heading[0]) <= room else [_("Quantity"), *heading[1:]]]
    for row in body:
        name, words, *rest = row.texts()
        indent = "  " if row.role == "source" else ""
        label = f"{name}  {' '.join(words.split())}".strip()
        first, *more = textwrap.wrap(label, max(room, len(name)), initial_indent=indent, subsequent_indent="    ") or [
            ""
        ]
        rows += [[first, *rest], *([line, *[""] * len(rest)] for line in more)]
    return aligned(rows, budget_table.NARROW_LEFT, gap)


def _working_range(evaluation: Evaluation) -> Iterator[str]:
    try:
        for table in range_tables(evaluation).values():
            yield "\n".join([table.title, aligned(table.rows(), ()), *map(wrapped, table.notes())])
    except BudgetError as error:
        yield wrapped(f"{_('Warning')}: {error}")


def _paragraphs(found: Examination, evaluation: Evaluation) -> Iterator[str]:
    yield evaluation.budget.title
    yield evaluation.budget.model
    for name, fit in found.inputs.fits.items():
        if fit:
            yield _("Line {name}").format(name=name) + "\n" + aligned(text_tables.line_pairs(found.budget, fit), (0, 1))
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
    if evaluation.steps:
        steps = [
            [name, text_tables.show_value(step.value, step.u), show(step.u, 4)]
            for name, step in evaluation.steps.items()
        ]
        yield aligned([[_("Step"), _("Value"), "u"], *steps])
    for name, result in evaluation.results.items():
        yield _budget_table(found, name)
        yield aligned(budget_table.closing_pairs(evaluation, name), (0, 1))
        yield statement_of(evaluation, name).headline()
        yield aligned(text_tables.decision_pairs(evaluation, name), (0, 1))
        if result.monte_carlo:
            methods = [(f"u, {label}", u) for label, u in text_tables.method_pairs(evaluation, name)]
            yield aligned(methods + text_tables.simulation_pairs(evaluation, name), (0, 1))
            comparison = compare(evaluation, name)
            yield f"{wrapped(comparison.text)}\n{wrapped(comparison.detail)}"
    yield from _working_range(evaluation)
    yield "\n".join(wrapped(f"{_('Warning')}: {notice.message}") for notice in evaluation.warnings)


def describe(found: Examination, evaluation: Evaluation) -> str:
    return "\n\n".join(filter(None, _paragraphs(found, evaluation)))


class ProgressBar:
    """On standard error, and only if that is a terminal."""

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
