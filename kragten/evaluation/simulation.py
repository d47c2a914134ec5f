"""Add a Monte Carlo run to an evaluation."""

import math
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import replace

from ..basics import limits
from ..basics.language import N_, _
from ..basics.problems import BudgetError, FieldError, Place, WarningMessage, listed, located
from ..basics.quantiles import two_sided
from ..basics.row_warnings import due_warnings
from ..budget import METHODS, Budget, MonteCarlo
from ..propagation.covariance import Covariance
from ..propagation.coverage import claimed_level, is_about_two
from ..propagation.draws import is_t
from ..propagation.held_level import holds_level
from ..propagation.monte_carlo import Progress, Simulated, simulate
from ..propagation.propagator import Propagator
from ..reporting.forms import is_simulated
from .coverage_check import coverage_warnings, simulated_level
from .examine import finished
from .outcomes import Evaluation, Examination, ResultOutcome, make_statement
from .settings import LABELS, trials_and_seed

METHOD_NAMES = METHODS | {"second_order": N_("Second-order derivatives")}
_TRIALS_FOR_CAUSE = 200_000
_TRIALS_FOR_CHECK = 10**6


def required_simulation(budget: Budget) -> MonteCarlo | None:
    """Return the settings of the run that a budget asks for, by its `monte_carlo` or by a simulated interval."""
    if not budget.monte_carlo and any(map(is_simulated, budget.results)):
        return MonteCarlo()
    return budget.monte_carlo


def evaluation_as_stated(examination: Examination) -> Evaluation | None:
    """Return the evaluation, simulated only if a statement needs it. If the run fails, the statement says so."""
    if any(map(is_simulated, examination.results)):
        with suppress(BudgetError):
            return with_simulation(examination, examination.budget.monte_carlo or MonteCarlo())
    return examination.evaluation


def checked_by_simulation(examination: Examination, progress: Progress | None = None) -> Evaluation | None:
    """Return the evaluation with the simulation that a workbook or a report shows, or None if it is unfinished.

    The seed is fixed, so a budget always gets the same finding. If the run fails, a warning says why.
    """
    evaluation = examination.evaluation
    if not evaluation:
        return None
    settings = required_simulation(examination.budget) or MonteCarlo(_TRIALS_FOR_CHECK)
    try:
        return with_simulation(examination, settings, progress)
    except BudgetError as error:
        message = _("The result was not checked by a simulation. {cause}").format(cause=error)
        return replace(evaluation, warnings=(*evaluation.warnings, WarningMessage("not-simulated", message)))


def with_simulation(
    examination: Examination, settings: MonteCarlo, progress: Progress | None = None, threads: int | None = None
) -> Evaluation:
    """Run Monte Carlo, and return the evaluation with the run's figures and warnings added."""
    evaluation = finished(examination)
    assert examination.propagator and examination.covariance
    trials, seed = _checked_settings(settings, len(evaluation.results))
    heavy = _heavy_tailed_inputs(examination.propagator, list(evaluation.results))
    simulated = simulate(
        examination.propagator.model,
        examination.covariance,
        {name: _middle_and_reach(result) for name, result in evaluation.results.items()},
        trials=trials,
        seed=seed,
        p={name: simulated_level(evaluation, name) for name in evaluation.results},
        digits=int(examination.budget.report.digits or 2),
        heavy=bool(heavy),
        threads=threads,
        progress=progress,
    )
    for name in _short_for_few_data(examination, simulated, seed):
        simulated[name] = replace(simulated[name], _is_for_few_data=True)
    budget = evaluation.budget
    results = {name: _with_run(name, result, simulated[name], budget) for name, result in evaluation.results.items()}
    evaluation = replace(evaluation, results=results)
    warnings = (*evaluation.warnings, *_run_warnings(simulated, heavy), *due_warnings(coverage_warnings(evaluation)))
    return replace(evaluation, warnings=warnings)


def _checked_settings(settings: MonteCarlo, result_count: int) -> tuple[int | None, int]:
    """Return the trials and the seed, or raise a `BudgetError`."""
    try:
        trials, seed = trials_and_seed(settings)
        if (trials or 0) * result_count > 2 * limits.TRIALS:
            raise FieldError("trials", _("Trials times results may be at most 200 million."))
    except FieldError as error:
        raise BudgetError(located(_(LABELS[error.field]), error)) from None
    return trials, seed


def _heavy_tailed_inputs(propagator: Propagator, results: list[str]) -> list[str]:
    """Return the inputs in use that are drawn from a t distribution with no standard deviation."""
    needed = propagator.model.needed_by(results)
    names = []
    for quantity in propagator.quantities:
        if quantity.name not in needed:
            continue
        if any(source and source.u and is_t(source) and source.dof <= 2 + 1e-9 for source in quantity.sources):
            names.append(quantity.name)
    return names


def _middle_and_reach(result: ResultOutcome) -> tuple[float, float]:
    """Return the middle and the half-width of the interval that is stated."""
    if not result.interval:
        return result.value, result.U
    low, high = result.interval
    return (low + high) / 2, (high - low) / 2


def _with_run(name: str, result: ResultOutcome, run: Simulated, budget: Budget) -> ResultOutcome:
    """Return a result with its run, and with the run's limits in its statement if it asks for them."""
    result = replace(result, monte_carlo=run)
    if not result.interval_level:
        return result
    result = replace(result, interval=run.interval)
    return replace(result, statement=make_statement(name, result, budget).plain())


def _with_exact_u(covariance: Covariance) -> Covariance:
    """Return the same errors with infinite degrees of freedom, so that none is drawn from a t distribution."""
    exact = copy(covariance)
    exact.quantities = [
        replace(quantity, sources=tuple(source and replace(source, dof=math.inf) for source in quantity.sources))
        for quantity in covariance.quantities
    ]
    return exact


def _short_for_few_data(examination: Examination, runs: dict[str, Simulated], seed: int) -> list[str]:
    """Return the results whose y ± U falls short only because their u rests on few data.

    A second run takes every u as known exactly. What falls short in that one too does so for its shape.
    """
    assert examination.propagator and examination.covariance
    if not any(source and is_t(source) for item in examination.propagator.quantities for source in item.sources):
        return []
    coverage = examination.budget.coverage
    levels = {}
    estimates = {}
    for name, result in finished(examination).results.items():
        claimed = claimed_level(coverage, result.dof)
        if result.u and not result.factor and not holds_level(runs[name], claimed):
            k = result.k if is_about_two(coverage) else two_sided(claimed, math.inf)
            levels[name] = claimed
            estimates[name] = (result.value, k * result.u)
    if not estimates:
        return []
    model = examination.propagator.model
    exact = _with_exact_u(examination.covariance)
    second = simulate(model, exact, estimates, trials=_TRIALS_FOR_CAUSE, seed=seed, p=levels, digits=2, heavy=False)
    return [name for name, run in second.items() if holds_level(run, levels[name])]


def _run_warnings(simulated: dict[str, Simulated], heavy: list[str]) -> Iterator[WarningMessage]:
    """Warn of what is wrong with the run itself."""
    if heavy:
        message = _(
            "With 2 degrees of freedom or fewer, a t distribution has no standard deviation. The simulated u means "
            "nothing; use the interval."
        )
        yield WarningMessage("heavy-tails", located(listed(heavy), message), Place("input", heavy[0], "u"))
    for name, run in simulated.items():
        place = Place("result", name, "monte_carlo")
        if run.undefined:
            message = _(
                "The model has no value in {count} of {trials} trials; the simulated figures rest on the others."
            )
            yield WarningMessage(
                "undefined-trials", located(name, message.format(count=run.undefined, trials=run.trials)), place
            )
        if run.stable is False or run.trials < 10_000:
            message = _("The simulated figures are not yet stable after {trials} trials.")
            yield WarningMessage("unstable", located(name, message.format(trials=run.trials)), place)
