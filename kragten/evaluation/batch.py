"""One budget, many samples: the same sheet, with the rows as one more axis."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ..basics import limits
from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import BudgetError, Place
from ..basics.row_warnings import RowWarning, messages_by_row
from ..budget import Budget, Input, Result, results_of
from ..model.checks import name_problems
from ..model.parser import parse_model
from ..propagation.covariance import Covariance
from ..propagation.inputs import Inputs, Rows
from ..propagation.propagator import Propagator
from ..reporting import forms
from ..sources import KINDS
from .advice import advice
from .examine import examine, too_many_inputs
from .figures import figures_of
from .settings import setting_problems

Indices = NDArray[np.intp]

_CELLS_AT_ONCE = 1_000_000
_MOST_EXPLAINED = 2_000
"""Finding why a row fails means evaluating it alone, so later failures get a general message."""


@dataclass
class Figures:
    """One result's figures for every row; NaN where a row failed."""

    result: Result
    value: Array
    u: Array
    k: Array
    dof: Array


@dataclass
class BatchResults:
    """What a batch gives: the figures of each result, and the messages by the index of their row."""

    figures: list[Figures]
    failures: dict[int, str]
    warnings: dict[int, list[str]] = field(default_factory=dict)


def line_source(item: Input) -> int | None:
    """Return the position of the source that reads an input off a calibration line, or None."""
    return next((index for index, source in enumerate(item.sources) if KINDS[source.kind].reads_line), None)


def row_budget(budget: Budget, rows: Rows, row: int) -> Budget:
    """Return the budget that one row stands for."""
    inputs = []
    for item in budget.inputs:
        if item.name in rows.values:
            item = replace(item, value=float(rows.values[item.name][row]))
        if item.name in rows.responses:
            item = _with_responses(item, rows.responses[item.name][row])
        if item.name in rows.u:
            item = _with_plain_u(budget, item, _u_in_row(rows, item.name, row))
        inputs.append(item)
    return replace(budget, inputs=inputs)


def _with_responses(item: Input, padded: Array) -> Input:
    """Return the input with a row's responses in each source that reads a line."""
    responses = padded[np.isfinite(padded)].tolist()
    sources = []
    for source in item.sources:
        if KINDS[source.kind].reads_line:
            source = source.with_changes({"responses": responses})
        sources.append(source)
    return replace(item, sources=sources)


def _u_in_row(rows: Rows, name: str, row: int) -> float | str:
    """Return an input's u in one row, as a percentage if it was stated as one."""
    if name in rows.relative_u and (relative := float(rows.relative_u[name][row])):
        return f"{100 * relative!r}%"
    return float(rows.u[name][row])


def _with_plain_u(budget: Budget, item: Input, u: float | str) -> Input:
    """Return the input with this u in place of its sources. It keeps the value that they gave it."""
    value = item.value
    if value is None:
        value = float(Inputs(replace(budget, inputs=[item])).values[item.name])
    elif not isinstance(value, str):
        value = float(value)
    return replace(item, value=value, u=u, sources=())


def evaluate_rows(budget: Budget, rows: Rows, count: int, unreadable: dict[int, str]) -> BatchResults:
    """Return the results of all rows. A problem of the budget is raised; a problem of a row is that row's message."""
    if len(budget.inputs) > limits.INPUTS:
        raise BudgetError(too_many_inputs(len(budget.inputs)))
    inputs = [replace(item, value=None) if item.name in rows.responses else item for item in budget.inputs]
    budget = replace(budget, inputs=inputs)
    _check_budget(budget)
    results = BatchResults([_blank_figures(result, count) for result in results_of(budget)], dict(unreadable))
    readable = np.delete(np.arange(count), list(unreadable))
    step = _count_rows_at_once(budget)
    with np.errstate(all="ignore"):
        for start in range(0, len(readable), step):
            indices = readable[start : start + step]
            _evaluate_part(budget, rows.take(indices), indices, results)
    _explain_failures(budget, rows, results)
    return results


def _check_budget(budget: Budget) -> None:
    """Raise a BudgetError for the problems of the model and the settings, which no row can mend."""
    model = parse_model(budget.model)
    names = [item.name for item in budget.inputs]
    problems = [*(model.problems or name_problems(model, names)), *setting_problems(budget, model)]
    if problems:
        raise BudgetError(*problems)


def _blank_figures(result: Result, count: int) -> Figures:
    blank = np.full(count, np.nan)
    return Figures(result, value=blank.copy(), u=blank.copy(), k=blank.copy(), dof=np.full(count, np.inf))


def _count_rows_at_once(budget: Budget) -> int:
    """Return how many rows' sheets fit in `_CELLS_AT_ONCE`."""
    columns = len(budget.inputs) + 1
    lines = len(budget.inputs) + len(parse_model(budget.model).names)
    return max(_CELLS_AT_ONCE // (columns * lines), 1)


def _explain_failures(budget: Budget, rows: Rows, results: BatchResults) -> None:
    """Give a message to each failed row that has none yet, and blank its figures in every result."""
    is_finite = np.isfinite([figures.value + figures.k * figures.u for figures in results.figures])
    failed = np.flatnonzero(~is_finite.all(axis=0))
    unexplained = [row for row in failed.tolist() if row not in results.failures]
    results.failures.update(dict.fromkeys(unexplained, _("The model cannot be computed with these values.")))
    for row in unexplained[:_MOST_EXPLAINED]:
        if problems := examine(row_budget(budget, rows, row), False).problems:
            results.failures[row] = problems[0].message
    for figures in results.figures:
        figures.value[failed] = np.nan
        figures.u[failed] = np.nan
        figures.k[failed] = np.nan


def _as_stated_in_rows(result: Result) -> Result:
    """Return a result in the form that a row has: y ± U stands in for a simulated interval."""
    if forms.is_simulated(result):
        return replace(result, interval="plus_minus")
    return result


def _warn_of_no_simulation(budget: Budget) -> Iterator[RowWarning]:
    """Say, in every row, that a result is not stated as its budget asks."""
    message = _("Rows are not simulated, so this is y ± U from the sheet, and not the simulated interval.")
    for result in filter(forms.is_simulated, budget.results):
        yield RowWarning("not-simulated", message).about(result.name, Place("result", result.name, "interval"))


def _evaluate_part(budget: Budget, rows: Rows, indices: Indices, results: BatchResults) -> None:
    """Evaluate some rows together, and write their figures and warnings into `results` at `indices`."""
    inputs = Inputs(budget, rows)
    if inputs.problems:
        raise BudgetError(*inputs.problems)
    covariance = Covariance(inputs.quantities, budget.correlations)
    propagator = Propagator(parse_model(budget.model), inputs.quantities)
    # Alone, a row is refused if any line fails in any column, whether or not a result uses that line.
    unsound = sum(0 * propagator.contributions(line, budget.method).sum(axis=0) for line in propagator.model.names)

    parts = [figures_of(_as_stated_in_rows(whole.result), budget, propagator, covariance) for whole in results.figures]
    for whole, part in zip(results.figures, parts, strict=True):
        whole.value[indices] = np.where(
            forms.lacks_factor(part.result, part.value, part.k * part.u), np.nan, part.value
        )
        whole.k[indices] = part.k
        whole.u[indices] = part.u + (0 if budget.method == "first_order" else unsound)
        whole.dof[indices] = part.dof
    warnings = [*advice(budget, inputs, propagator, covariance, parts), *_warn_of_no_simulation(budget)]
    row_of = indices.tolist()
    for index, messages in messages_by_row(warnings, len(indices)).items():
        results.warnings[row_of[index]] = messages
