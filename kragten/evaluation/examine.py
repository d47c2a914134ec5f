"""Work a budget as far as it goes."""

import math
from dataclasses import replace

import numpy as np

from ..basics import limits
from ..basics.arrays import Array, ratio
from ..basics.language import _
from ..basics.problems import BudgetError, Place, Problem, located, nearest
from ..basics.row_warnings import due_warnings
from ..budget import Budget, Result, results_of
from ..model.checks import name_problems, not_an_input
from ..model.parser import Model, parse_model
from ..propagation.covariance import Covariance
from ..propagation.coverage import claimed_level, level
from ..propagation.inputs import Inputs, Quantity
from ..propagation.propagator import Propagator
from ..propagation.sheet import failures
from ..reporting import conformity, forms, natural_limits
from ..reporting.zeta_scores import Rounds
from .advice import advice
from .figures import Figures, figures_of
from .limit_advice import undecidable_warnings
from .line_outcome import LineOutcome
from .outcomes import (
    Contribution,
    Evaluation,
    Examination,
    InputOutcome,
    ResultOutcome,
    SourceOutcome,
    StepOutcome,
    make_statement,
)
from .settings import setting_problems


def too_many_inputs(count: int) -> Problem:
    """Return the problem of a budget with more inputs than the limit."""
    return Problem(_("There are {count} inputs; the limit is {limit}.").format(count=count, limit=limits.INPUTS))


def examine(budget: Budget, check_units: bool = True) -> Examination:
    """Work a budget as far as it goes. This never raises: what is wrong comes back as problems.

    `check_units` loads pint, which is slow.
    """
    if len(budget.inputs) > limits.INPUTS:
        return Examination(budget, (), Inputs(Budget()), (too_many_inputs(len(budget.inputs)),))
    model = parse_model(budget.model)
    inputs = Inputs(budget)
    problems = list(model.problems or name_problems(model, inputs.values))
    propagator = None
    if not problems and len(inputs.values) >= len(budget.inputs):
        propagator = Propagator(model, inputs.quantities)
    problems += [_with_hint(problem, budget, model) for problem in inputs.problems]
    problems += setting_problems(budget, model)
    examination = Examination(budget, results_of(budget), inputs, propagator=propagator)
    if propagator:
        problems += column_problems(propagator, budget.method, examination.results, complete=not problems)
    try:
        examination = replace(examination, covariance=Covariance(inputs.quantities, budget.correlations))
        if not problems:
            with np.errstate(all="ignore"):
                examination = replace(examination, evaluation=evaluation_of(examination, check_units))
    except BudgetError as error:
        problems += error.problems
    return replace(examination, problems=tuple(problems))


def finished(examination: Examination) -> Evaluation:
    """Return the evaluation, or raise a `BudgetError` with the problems that stopped it."""
    if not examination.evaluation:
        raise BudgetError(*examination.problems)
    return examination.evaluation


def _with_hint(problem: Problem, budget: Budget, model: Model) -> Problem:
    """Reword the problem of an empty input as a misspelling, if an unused input has nearly its name."""
    place = problem.place
    if place.field != "value":
        return problem
    if not any(item.name == place.name and item.value is None for item in budget.inputs):
        return problem
    unused = [item.name for item in budget.inputs if item.name not in model.free_names]
    if not nearest(place.name, unused):
        return problem
    return Problem(not_an_input(place.name, unused), replace(place, span=_first_use(model, place.name)))


def _first_use(model: Model, name: str) -> tuple[int, int] | None:
    """Return the characters of the model's text at which a name is first used."""
    for equation in model.equations:
        for use in equation.uses:
            if use.name == name:
                return use.span
    return None


def column_problems(propagator: Propagator, method: str, results: tuple[Result, ...], complete: bool) -> list[Problem]:
    """Return a problem for each column of the sheet that cannot be computed.

    What only one method needs is looked at only if the budget is `complete`.
    """
    model = propagator.model
    quantities = propagator.quantities
    columns = 1 if method == "first_order" else len(quantities) + 1
    problems = list(failures(model, quantities, propagator.sheet, "+", columns))
    if problems or not complete:
        return problems
    if method == "central":
        return list(failures(model, quantities, propagator.sheet_below, "−", columns))
    if method == "first_order":
        return _derivative_problems(propagator, results)
    return []


def _derivative_problems(propagator: Propagator, results: tuple[Result, ...]) -> list[Problem]:
    problems = []
    for result in results:
        for index in np.flatnonzero(np.isnan(propagator.contributions(result.name, "first_order"))):
            name = propagator.quantities[int(index)].name
            message = _("{line} has no derivative with respect to {name} at this value; use the Kragten method.")
            problems.append(Problem(message.format(line=result.name, name=name), Place("column", name)))
    return problems


def evaluation_of(examination: Examination, check_units: bool) -> Evaluation:
    """Evaluate a budget in which no problem has been found so far."""
    budget = examination.budget
    propagator = examination.propagator
    covariance = examination.covariance
    assert propagator and covariance
    all_figures = [figures_of(result, budget, propagator, covariance) for result in examination.results]
    results = {figures.result.name: _result_outcome(examination, figures, all_figures) for figures in all_figures}
    steps = {}
    for name in propagator.model.names:
        if name not in results:
            u = covariance.combine(propagator.contributions(name, budget.method))
            steps[name] = StepOutcome(float(propagator.sheet[name][0]), float(u))
    inputs = {}
    for item, quantity in zip(budget.inputs, propagator.quantities, strict=True):
        inputs[item.name] = _input_outcome(quantity, item.unit, [source.name for source in item.sources])
    lines = {name: LineOutcome.of(fit) for name, fit in examination.inputs.fits.items() if fit}
    possible = list(advice(budget, examination.inputs, propagator, covariance, all_figures, check_units))
    # A batch gives this warning with its verdicts, since each row may have limits of its own.
    for figures in all_figures:
        possible += undecidable_warnings(figures.result, figures.value, figures.u, figures.k * figures.u, figures.dof)
    warnings = due_warnings(possible)
    return Evaluation(budget, inputs, results, steps, lines, warnings)


def _input_outcome(quantity: Quantity, unit: str, names: list[str]) -> InputOutcome:
    sources = {
        name: SourceOutcome(float(source.u), float(source.dof), source.statistics, source.verdict)
        for name, source in zip(names, quantity.sources, strict=False)
        if source
    }
    return InputOutcome(float(quantity.value), unit, float(quantity.u), float(quantity.dof), sources)


def _check_statable(result: Result, value: float, U: float) -> None:
    """Raise a `BudgetError` if a result cannot be stated in the form that it asks for."""
    name = result.name
    if not math.isfinite(U):
        raise BudgetError(Problem(_("{part} is too large a number").format(part=f"U({name})"), Place("result", name)))
    if forms.lacks_factor(result, value, U):
        raise BudgetError(Problem(located(name, forms.why_no_factor(value, U)), Place("result", name, "interval")))


def _contributions(figures: Figures, relative: Array, propagator: Propagator) -> dict[str, Contribution]:
    """Return each input's contribution. `relative` holds them as fractions of u."""
    slopes = propagator.slopes[figures.result.name]
    contributions = {}
    parts = zip(propagator.quantities, figures.contributions.tolist(), relative.tolist(), strict=True)
    for quantity, u_y, fraction in parts:
        slope = float(slopes.get(quantity.name, 0.0))
        # Adding zero turns −0.0 into 0.0.
        contributions[quantity.name] = Contribution(u_y + 0.0, fraction * fraction, slope + 0.0)
    return contributions


def _correlations(relative: Array, others: list[Figures], covariance: Covariance) -> dict[str, float]:
    """Return a result's correlation coefficient with each of the other results."""
    correlations = {}
    for other in others:
        other_relative = ratio(other.contributions, other.u)
        r = relative @ other_relative + covariance.cross(relative, other_relative)
        correlations[other.result.name] = float(np.clip(r, -1, 1))
    return correlations


def _with_form(outcome: ResultOutcome, result: Result, budget: Budget) -> ResultOutcome:
    """Add the uncertainty factor, the level of a simulated interval and the reporting limit, where there are any."""
    value = outcome.value
    if forms.is_simulated(result):
        outcome = replace(outcome, interval_level=claimed_level(budget.coverage, outcome.dof))
    if forms.is_factor(result):
        factor = float(forms.factor_of(value, outcome.U))
        if math.isfinite(factor):
            outcome = replace(outcome, factor=factor, interval=(value / factor, value * factor))
    limit = forms.reporting_limit(result)
    if limit is not None:
        outcome = replace(outcome, reporting_limit=limit, below_reporting_limit=bool(forms.is_below(result, value)))
    return outcome


def _with_limits(outcome: ResultOutcome, result: Result, budget: Budget) -> ResultOutcome:
    """Add the decision and the natural limit, where the result has them."""
    has_factor = outcome.factor is not None
    if result.decision:
        tolerance = conformity.tolerance(result.decision, has_factor)
        verdict = conformity.decide(tolerance, outcome.value, outcome.u, outcome.U, outcome.dof)
        outcome = replace(outcome, decision=verdict)
    if result.natural_limit:
        bound = natural_limits.bound_factor if has_factor else natural_limits.bound
        bounded = bound(result.natural_limit, outcome.value, outcome.u, outcome.U, outcome.dof, level(budget.coverage))
        outcome = replace(outcome, bounded=bounded)
    return outcome


def _result_outcome(examination: Examination, figures: Figures, all_figures: list[Figures]) -> ResultOutcome:
    assert examination.propagator and examination.covariance
    result = figures.result
    value = float(figures.value)
    u = float(figures.u)
    k = float(figures.k)
    _check_statable(result, value, k * u)
    relative = ratio(figures.contributions, u)
    others = [other for other in all_figures if other is not figures]
    outcome = ResultOutcome(
        value=value,
        unit=result.unit,
        u=u,
        dof=float(figures.dof),
        k=k,
        U=k * u,
        statement="",
        contributions=_contributions(figures, relative, examination.propagator),
        cross_share=float(examination.covariance.cross(relative, relative)),
        correlations=_correlations(relative, others, examination.covariance),
        u_by_method={method: None if math.isinf(x) else float(x) for method, x in figures.u_by_method.items()},
    )
    if result.verification:
        outcome = replace(outcome, verification=Rounds(result.verification).score(value, u))
    outcome = _with_form(outcome, result, examination.budget)
    outcome = _with_limits(outcome, result, examination.budget)
    return replace(outcome, statement=make_statement(result.name, outcome, examination.budget).plain())
