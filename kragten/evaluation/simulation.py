"""Add a Monte Carlo run to an evaluation, and judge y ± U by it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..basics import limits
from ..basics.language import N_, _
from ..basics.numerals import percent, show
from ..basics.problems import BudgetError, FieldError, Place, WarningMessage, listed, located
from ..basics.quantiles import t_cdf, two_sided, whole_dof
from ..budget import METHODS, Coverage, MonteCarlo
from ..propagation.coverage import level
from ..propagation.draws import is_t
from ..propagation.monte_carlo import Progress, Simulated, simulate, tolerance
from ..propagation.propagator import Propagator
from .advice import has_few_dof
from .examine import finished
from .outcomes import Evaluation, Examination, ResultOutcome, statement_of
from .settings import LABELS, trials_and_seed

METHOD_NAMES = METHODS | {"second_order": N_("Second-order derivatives")}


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
        p=level(examination.budget.coverage),
        digits=int(examination.budget.report.digits or 2),
        heavy=bool(heavy),
        threads=threads,
        progress=progress,
    )
    results = {name: replace(result, monte_carlo=simulated[name]) for name, result in evaluation.results.items()}
    evaluation = replace(evaluation, results=results)
    warnings = (*evaluation.warnings, *_run_warnings(simulated, heavy), *_coverage_warnings(evaluation))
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


def _is_for_few_dof(evaluation: Evaluation, name: str) -> bool:
    """Tell whether too few degrees of freedom explain a short interval. That warning has then said so."""
    curved = any(warning.code == "nonlinear" and warning.place.name == name for warning in evaluation.warnings)
    return bool(evaluation.budget.coverage.k == 2 and has_few_dof(evaluation.results[name].dof) and not curved)


def _coverage_warnings(evaluation: Evaluation) -> Iterator[WarningMessage]:
    """Warn of each result whose y ± U the simulation does not bear out."""
    for name, result in evaluation.results.items():
        # To choose a factor is to say that the result is lognormal, which draws of normal inputs cannot refute.
        if result.factor:
            continue
        comparison = compare(evaluation, name)
        if not comparison.sound and not _is_for_few_dof(evaluation, name):
            yield WarningMessage("untrusted", located(name, comparison.text), Place("result", name, "monte_carlo"))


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


@dataclass(frozen=True)
class Comparison:
    """How the sheet's interval for a result stands up to the simulation."""

    sound: bool
    """y ± U holds about the share of the simulated results that it claims."""
    text: str
    trusted: bool
    """Both ends of the interval agree within the numerical tolerance of u: the far stricter test of JCGM 101, 8."""
    detail: str
    interval: tuple[float, float]
    """The sheet's interval, at the simulation's level."""


def _claimed_level(coverage: Coverage, result: ResultOutcome) -> float:
    """Return the level of confidence that y ± U stands for."""
    if coverage.p is not None or 1.95 <= result.k <= 2:
        return level(coverage)
    return 2 * float(t_cdf(result.k, whole_dof(result.dof))) - 1


def _advise_on_coverage(evaluation: Evaluation, name: str, run: Simulated) -> str:
    """Return what to make of an interval that does not hold what it claims."""
    result = evaluation.results[name]
    if _is_for_few_dof(evaluation, name):
        return _("u rests on few data, so k must be larger than 2.")
    if result.factor:
        return _("The factor takes the result as lognormal; the simulation draws each source as it is stated.")
    low, high = map(statement_of(evaluation, name).beside, run.interval)
    message = _("Report the simulated {level} % interval instead: {low} to {high}.")
    p = level(evaluation.budget.coverage)
    return message.format(level=show(100 * p), low=low, high=f"{high} {result.unit}".strip())


def _judge_coverage(evaluation: Evaluation, name: str, run: Simulated) -> tuple[bool, str]:
    """Return whether the stated interval holds what it claims, and the same in words."""
    result = evaluation.results[name]
    claimed = _claimed_level(evaluation.budget.coverage, result)
    # Twice a tail's due, and the chance of a short run on top of it.
    largest_tail = 1 - claimed + 2 * math.sqrt((1 - claimed) / run.trials)
    is_short = run.coverage < claimed - 0.02
    is_lopsided = max(run._tails) > largest_tail
    is_sound = not (is_short or is_lopsided)
    holds = _("y ± U holds {share} of the simulated results.")
    if result.factor:
        holds = _("y ×/ F holds {share} of the simulated results.")
    sentences = [holds.format(share=percent(run.coverage))]
    if is_short:
        sentences.append(_("It should hold {level} %.").format(level=show(100 * claimed, 3)))
    if is_lopsided:
        message = _("{below} lie below it and {above} above.")
        sentences.append(message.format(below=percent(run._tails[0]), above=percent(run._tails[1])))
    if not is_sound:
        sentences.append(_advise_on_coverage(evaluation, name, run))
    return is_sound, " ".join(sentences)


def _sheet_interval(coverage: Coverage, result: ResultOutcome) -> tuple[float, float]:
    """Return the sheet's interval at the simulation's level."""
    # A fixed k of about 2 claims a normal 95 %. Any other is set aside for the factor that 95 % calls for.
    is_normal = coverage.p is None and 1.95 <= result.k <= 2
    dof = math.inf if is_normal else float(whole_dof(result.dof))
    U = result.u * two_sided(level(coverage), dof)
    if result.factor:
        factor = math.exp(min(U / result.value, 100))
        return result.value / factor, result.value * factor
    return result.value - U, result.value + U


def compare(evaluation: Evaluation, name: str) -> Comparison:
    """Compare a result's interval from the sheet with its simulated one."""
    result = evaluation.results[name]
    budget = evaluation.budget
    run = result.monte_carlo
    assert run
    p = level(budget.coverage)
    interval = _sheet_interval(budget.coverage, result)
    distance = max(abs(end - simulated_end) for end, simulated_end in zip(interval, run.interval, strict=True))
    delta = tolerance(result.u, int(budget.report.digits or 2)) + 1e-13 * abs(result.value)
    trusted = run.undefined <= 0.1 * (1 - p) * run.trials and distance <= delta
    detail = _("The ends of the two {level} % intervals differ by up to {distance}; JCGM 101 allows {tolerance}.")
    detail = detail.format(level=show(100 * p), distance=show(distance, 2), tolerance=show(delta, 1))
    sound, text = _judge_coverage(evaluation, name, run)
    return Comparison(sound, text, trusted, detail, interval)
