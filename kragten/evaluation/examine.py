"""Work a budget as far as it goes."""

import math
from dataclasses import replace

import numpy as np

from ..basics import limits
from ..basics.arrays import ratio
from ..basics.language import _
from ..basics.problems import BudgetError, Place, Problem, located, nearest
from ..basics.row_warnings import due_warnings
from ..budget import Budget, Result, results_of
from ..model.checks import name_problems, not_an_input
from ..model.parser import Model, parse_model
from ..propagation.covariance import Covariance
from ..propagation.coverage import level
from ..propagation.inputs import Inputs, Quantity
from ..propagation.propagator import Propagator
from ..propagation.sheet import failures
from ..reporting import conformity, forms, natural_limits
from .advice import advice
from .figures import Figures, figures_of
from .line_outcome import LineOutcome
from .outcomes import (
    Contribution,
    Evaluation,
    Examination,
    InputOutcome,
    ResultOutcome,
    SourceOutcome,
    StepOutcome,
    stated,
)
from .settings import setting_problems


def too_many_inputs(count: int) -> Problem:
    return Problem(_("There are {count} inputs; the limit is {limit}.").format(count=count, limit=limits.INPUTS))


def examine(budget: Budget, check_units: bool = True) -> Examination:
    """Never raises: what is wrong comes back as problems. `check_units` loads pint, which is slow."""
    if len(budget.inputs) > limits.INPUTS:
        return Examination(budget, (), Inputs(Budget()), (too_many_inputs(len(budget.inputs)),))
    model, inputs = parse_model(budget.model), Inputs(budget)
    problems = list(model.problems or name_problems(model, inputs.values))
    propagator = None if problems or len(inputs.values) < len(budget.inputs) else Propagator(model, inputs.quantities)
    problems += [_with_hint(problem, budget, model) for problem in inputs.problems]
    problems += setting_problems(budget, model)
    found = Examination(budget, results_of(budget), inputs, propagator=propagator)
    if propagator:
        problems += column_problems(propagator, budget.method, found.results, complete=not problems)
    try:
        found = replace(found, covariance=Covariance(inputs.quantities, budget.correlations))
        if not problems:
            with np.errstate(all="ignore"):
                found = replace(found, evaluation=evaluation_of(found, check_units))
    except BudgetError as error:
        problems += error.problems
    return replace(found, problems=tuple(problems))


def finished(examination: Examination) -> Evaluation:
    if not examination.evaluation:
        raise BudgetError(*examination.problems)
    return examination.evaluation


def _with_hint(problem: Problem, budget: Budget, model: Model) -> Problem:
    """An empty column beside a filled one that nothing uses is a slip in the model."""
    place = problem.place
    if place.field == "value" and any(item.name == place.name and item.value is None for item in budget.inputs):
        idle = [item.name for item in budget.inputs if item.name not in model.free_names]
        if nearest(place.name, idle):
            use = next((use for e in model.equations for use in e.uses if use.name == place.name), None)
            return Problem(not_an_input(place.name, idle), replace(place, span=use.span if use else None))
    return problem


def column_problems(propagator: Propagator, method: str, results: tuple[Result, ...], complete: bool) -> list[Problem]:
    model, quantities = propagator.model, propagator.quantities
    columns = 1 if method == "first_order" else len(quantities) + 1
    problems = list(failures(model, quantities, propagator.sheet, "+", columns))
    if problems or not complete:
        return problems
    if method == "central":
        return list(failures(model, quantities, propagator.sheet_below, "−", columns))
    for result in results if method == "first_order" else ():
        for index in np.flatnonzero(np.isnan(propagator.contributions(result.name, method))):
            name = quantities[int(index)].name
            message = _("{line} has no derivative with respect to {name} at this value; use the Kragten method.")
            problems.append(Problem(message.format(line=result.name, name=name), Place("column", name)))
    return problems


def evaluation_of(found: Examination, check_units: bool) -> Evaluation:
    budget, propagator, covariance = found.budget, found.propagator, found.covariance
    assert propagator and covariance
    figures = [figures_of(result, budget, propagator, covariance) for result in found.results]
    results = {own.result.name: _result(found, own, figures) for own in figures}
    steps = {
        name: StepOutcome(
            float(propagator.sheet[name][0]), float(covariance.combine(propagator.contributions(name, budget.method)))
        )
        for name in propagator.model.names
        if name not in results
    }
    return Evaluation(
        budget,
        {
            item.name: _input(quantity, item.unit, [source.name for source in item.sources])
            for item, quantity in zip(budget.inputs, propagator.quantities, strict=True)
        },
        results,
        steps,
        {name: LineOutcome.of(fit) for name, fit in found.inputs.fits.items() if fit},
        due_warnings(advice(budget, found.inputs, propagator, covariance, figures, check_units)),
    )


def _input(quantity: Quantity, unit: str, names: list[str]) -> InputOutcome:
    sources = {
        name: SourceOutcome(float(source.u), float(source.dof), source.statistics, source.verdict)
        for name, source in zip(names, quantity.sources, strict=False)
        if source
    }
    return InputOutcome(float(quantity.value), unit, float(quantity.u), float(quantity.dof), sources)


def _result(found: Examination, own: Figures, results: list[Figures]) -> ResultOutcome:
    budget, propagator, covariance, result = found.budget, found.propagator, found.covariance, own.result
    assert propagator and covariance
    name, decision, limit = result.name, result.decision, result.natural_limit
    value, u, dof, k = map(float, (own.value, own.u, own.dof, own.k))
    if not math.isfinite(k * u):
        raise BudgetError(Problem(_("{part} is too large a number").format(part=f"U({name})"), Place("result", name)))
    if forms.lacks_factor(result, value, k * u):
        raise BudgetError(Problem(located(name, forms.why_no_factor(value, k * u)), Place("result", name, "interval")))
    factor = float(forms.factor_of(value, k * u)) if forms.is_factor(result) else math.nan
    log, reporting_limit = math.isfinite(factor), forms.reporting_limit(result)
    bound = natural_limits.bound_factor if log else natural_limits.bound
    relative = ratio(own.contributions, u)
    slopes = propagator.slopes[name]
    correlations = {}
    for other in (other for other in results if other is not own):
        theirs = ratio(other.contributions, other.u)
        correlations[other.result.name] = float(np.clip(relative @ theirs + covariance.cross(relative, theirs), -1, 1))
    outcome = ResultOutcome(
        value,
        result.unit,
        u,
        dof,
        k,
        k * u,
        "",
        {
            quantity.name: Contribution(u_y + 0.0, part * part, float(slopes.get(quantity.name, 0.0)) + 0.0)
            for quantity, u_y, part in zip(
                propagator.quantities, own.contributions.tolist(), relative.tolist(), strict=True
            )
        },
        float(covariance.cross(relative, relative)),
        correlations,
        {method: None if math.isinf(x) else float(x) for method, x in own.u_by_method.items()},
        conformity.decide(conformity.tolerance(decision, log), value, u, k * u, dof) if decision else None,
        bound(limit, value, u, k * u, dof, level(budget.coverage)) if limit else None,
        factor=factor if log else None,
        interval=(value / factor, value * factor) if log else None,
        reporting_limit=reporting_limit,
        below_reporting_limit=None if reporting_limit is None else bool(forms.is_below(result, value)),
    )
    return replace(outcome, statement=stated(name, outcome, budget).plain())
