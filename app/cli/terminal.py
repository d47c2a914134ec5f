"""Text for a terminal."""

import shutil
import sys
import textwrap
import time
from collections.abc import Iterator, Sequence

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.evaluation.outcomes import Evaluation, statement_of
from kragten.evaluation.simulation import compare
from kragten.views import text_tables

_CONTROLS = dict.fromkeys([*range(9), *range(11, 32), *range(127, 160)], "?")


def say(text: object, error: bool = False) -> None:
    """Text from a file cannot move the cursor or recolour the terminal."""
    print(str(text).translate(_CONTROLS), file=sys.stderr if error else sys.stdout)


def aligned(rows: Sequence[Sequence[str]], left: Sequence[int] = (0,)) -> str:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = (
        "  ".join(
            cell.ljust(w) if n in left else cell.rjust(w) for n, (cell, w) in enumerate(zip(row, widths, strict=True))
        )
        for row in rows
    )
    return "\n".join(line.rstrip() for line in lines)


def wrapped(text: str) -> str:
    return textwrap.fill(text, min(shutil.get_terminal_size().columns, 110), subsequent_indent="  ")


def _paragraphs(evaluation: Evaluation) -> Iterator[str]:
    yield evaluation.budget.title
    yield evaluation.budget.model
    for name, line in evaluation.lines.items():
        yield _("Line {name}").format(name=name) + "\n" + aligned(text_tables.line_pairs(line), (0, 1))
    sources = [
        (name, label, source) for name, item in evaluation.inputs.items() for label, source in item.sources.items()
    ]
    if sources:
        rows = [[name, label, show(source.u, 4), text_tables.show_dof(source.dof)] for name, label, source in sources]
        yield aligned([[_("Input"), _("Source"), "u", _("dof")], *rows], (0, 1))
        yield "\n".join(
            wrapped(f"{name}, {label}: {source.verdict}") for name, label, source in sources if source.verdict
        )
    if evaluation.steps:
        steps = [
            [name, text_tables.show_value(step.value, step.u), show(step.u, 4)]
            for name, step in evaluation.steps.items()
        ]
        yield aligned([[_("Step"), _("Value"), "u"], *steps])
    for name, result in evaluation.results.items():
        yield aligned(text_tables.budget_rows(evaluation, name), (0, 2))
        yield aligned(text_tables.result_pairs(evaluation, name), (0, 1))
        yield statement_of(evaluation, name).headline()
        yield aligned(text_tables.decision_pairs(evaluation, name), (0, 1))
        if result.monte_carlo:
            methods = [(f"u, {label}", u) for label, u in text_tables.method_pairs(evaluation, name)]
            yield aligned(methods + text_tables.simulation_pairs(evaluation, name), (0, 1))
            comparison = compare(evaluation, name)
            yield f"{wrapped(comparison.text)}\n{wrapped(comparison.detail)}"
    yield "\n".join(wrapped(f"{_('Warning')} ({notice.code}): {notice.message}") for notice in evaluation.warnings)


def describe(evaluation: Evaluation) -> str:
    return "\n\n".join(filter(None, _paragraphs(evaluation)))


class ProgressBar:
    """On standard error, and only if that is a terminal."""

    def __init__(self) -> None:
        self.shown_at = 0.0

    def __call__(self, done: int, most: int) -> None:
        if sys.stderr.isatty() and time.monotonic() - self.shown_at > 0.1:
            self.shown_at = time.monotonic()
            print(f"\r[{'#' * (30 * done // most):30}] {done} / {most}", end="", file=sys.stderr, flush=True)

    def wipe(self) -> None:
        if self.shown_at:
            print(f"\r{'':60}\r", end="", file=sys.stderr, flush=True)
