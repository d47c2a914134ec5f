"""One budget, many samples: the same sheet, with the rows as one more axis."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from ..basics import limits
from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.row_warnings import messages_by_row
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
class Worked:
    figures: list[Figures]
    failures: dict[int, str]
    warnings: dict[int, list[str]] = field(default_factory=dict)


def line_source(item: Input) -> int | None:
    return next((index for index, source in enumerate(item.sources) if KINDS[source.kind].reads_line), None)


def row_budget(budget: Budget, rows: Rows, row: int) -> Budget:
    """The budget that one row stands for."""

    def filled(item: Input) -> Input:
        name = item.name
        if name in rows.values:
            item = replace(item, value=float(rows.values[name][row]))
        if name in rows.responses:
            responses = [x for x in rows.responses[name][row].tolist() if np.isfinite(x)]
            sources = [
                s.with_changes({"responses": responses}) if KINDS[s.kind].reads_line else s for s in item.sources
            ]
            item = replace(item, sources=sources)
        if name in rows.u:
            value = Inputs(replace(budget, inputs=[item])).values[name] if item.value is None else item.value
            relative = float(rows.relative_u[name][row]) if name in rows.relative_u else 0.0
            u = f"{100 * relative!r}%" if relative else float(rows.u[name][row])
            item = replace(item, value=value if isinstance(value, str) else float(value), u=u, sources=())
        return item

    return replace(budget, inputs=[*map(filled, budget.inputs)])


def evaluate_rows(budget: Budget, rows: Rows, count: int, unreadable: dict[int, str]) -> Worked:
    """A fault of the budget is raised; a fault of a row is that row's message."""
    if len(budget.inputs) > limits.INPUTS:
        raise BudgetError(too_many_inputs(len(budget.inputs)))
    budget = replace(budget, inputs=[replace(x, value=None) if x.name in rows.responses else x for x in budget.inputs])
    model = parse_model(budget.model)
    names = [item.name for item in budget.inputs]
    if problems := [*(model.problems or name_problems(model, names)), *setting_problems(budget, model)]:
        raise BudgetError(*problems)
    blank = np.full(count, np.nan)
    figures = [
        Figures(own, blank.copy(), blank.copy(), blank.copy(), np.full(count, np.inf)) for own in results_of(budget)
    ]
    worked = Worked(figures, dict(unreadable))
    readable = np.delete(np.arange(count), list(unreadable))
    step = max(_CELLS_AT_ONCE // ((len(names) + 1) * (len(names) + len(model.names))), 1)
    with np.errstate(all="ignore"):
        for start in range(0, len(readable), step):
            _work(budget, rows.take(readable[start : start + step]), readable[start : start + step], worked)
    failed = np.flatnonzero(~np.isfinite([own.value + own.k * own.u for own in figures]).all(axis=0))
    for number, row in enumerate(row for row in failed.tolist() if row not in unreadable):
        found = examine(row_budget(budget, rows, row), False).problems if number < _MOST_EXPLAINED else ()
        worked.failures[row] = found[0].message if found else _("The model cannot be computed with these values.")
    for own in figures:
        own.value[failed] = own.u[failed] = own.k[failed] = np.nan
    return worked


def _work(budget: Budget, rows: Rows, at: Indices, worked: Worked) -> None:
    inputs = Inputs(budget, rows)
    if inputs.problems:
        raise BudgetError(*inputs.problems)
    covariance = Covariance(inputs.quantities, budget.correlations)
    propagator = Propagator(parse_model(budget.model), inputs.quantities)
    # Alone, a row is refused if any line fails in any column, whether or not a result uses that line.
    unsound = sum(0 * propagator.contributions(line, budget.method).sum(axis=0) for line in propagator.model.names)

    figures = [figures_of(own.result, budget, propagator, covariance) for own in worked.figures]
    for whole, own in zip(worked.figures, figures, strict=True):
        whole.value[at] = np.where(forms.lacks_factor(own.result, own.value, own.k * own.u), np.nan, own.value)
        whole.k[at] = own.k
        whole.u[at] = own.u + (0 if budget.method == "first_order" else unsound)
        whole.dof[at] = own.dof
    found, numbers = messages_by_row(advice(budget, inputs, propagator, covariance, figures), len(at)), at.tolist()
    worked.warnings.update({numbers[row]: messages for row, messages in found.items()})
