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
from .advice import has_few_dof
from .examine import finished
from .outcomes import Evaluation, Examination, ResultOutcome, statement_of
from .settings import LABELS, trials_and_seed

METHOD_NAMES = METHODS | {"second_order": N_("Second-order derivatives")}


def with_simulation(
    found: Examination, settings: MonteCarlo, progress: Progress | None = None, threads: int | None = None
) -> Evaluation:
    evaluation = finished(found)
    assert found.propagator and found.covariance
    try:
        trials, seed = trials_and_seed(settings)
        if (trials or 0) * len(evaluation.results) > 2 * limits.TRIALS:
            raise FieldError("trials", _("Trials times results may be at most 200 million."))
    except FieldError as error:
        raise BudgetError(located(_(LABELS[error.field]), error)) from None
    needed = found.propagator.model.needed_by(list(evaluation.results))
    heavy = [
        quantity.name
        for quantity in found.propagator.quantities
        if quantity.name in needed and any(s and s.u and is_t(s) and s.dof <= 2 + 1e-9 for s in quantity.sources)
    ]
    simulated = simulate(
        found.propagator.model,
        found.covariance,
        {name: _middle_and_reach(result) for name, result in evaluation.results.items()},
        trials=trials,
        seed=seed,
        p=level(found.budget.coverage),
        digits=int(found.budget.report.digits or 2),
        heavy=bool(heavy),
        threads=threads,
        progress=progress,
    )
    results = {name: replace(result, monte_carlo=simulated[name]) for name, result in evaluation.results.items()}
    evaluation = replace(evaluation, results=results)
    return replace(evaluation, warnings=(*evaluation.warnings, *_warnings(simulated, heavy), *_untrusted(evaluation)))


def _middle_and_reach(result: ResultOutcome) -> tuple[float, float]:
    """Of the interval that is stated."""
    if not result.interval:
        return result.value, result.U
    low, high = result.interval
    return (low + high) / 2, (high - low) / 2


def _is_for_few_dof(evaluation: Evaluation, name: str) -> bool:
    """Whether too few degrees of freedom explain a short interval. That warning has then said so."""
    curved = any(notice.code == "nonlinear" and notice.place.name == name for notice in evaluation.warnings)
    return bool(evaluation.budget.coverage.k == 2 and has_few_dof(evaluation.results[name].dof) and not curved)


def _untrusted(evaluation: Evaluation) -> Iterator[WarningMessage]:
    # To choose a factor is to say that the result is lognormal, which draws of normal inputs cannot refute.
    for name in (name for name, result in evaluation.results.items() if not result.factor):
        if not (comparison := compare(evaluation, name)).sound and not _is_for_few_dof(evaluation, name):
            yield WarningMessage("untrusted", located(name, comparison.text), Place("result", name, "monte_carlo"))


def _warnings(simulated: dict[str, Simulated], heavy: list[str]) -> Iterator[WarningMessage]:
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
    sound: bool
    """y ± U holds about the share of the simulated results that it claims."""
    text: str
    trusted: bool
    """Both ends of the interval agree within the numerical tolerance of u: the far stricter test of JCGM 101, 8."""
    detail: str
    interval: tuple[float, float]
    """The sheet's interval, at the simulation's level."""


def _claimed(coverage: Coverage, result: ResultOutcome) -> float:
    """The level that y ± U stands for."""
    if coverage.p is not None or 1.95 <= result.k <= 2:
        return level(coverage)
    return 2 * float(t_cdf(result.k, whole_dof(result.dof))) - 1


def _coverage(evaluation: Evaluation, name: str) -> tuple[bool, str]:
    result, statement = evaluation.results[name], statement_of(evaluation, name)
    run, claimed = result.monte_carlo, _claimed(evaluation.budget.coverage, result)
    assert run
    # Twice a tail's due, and the chance of a short run on top of it.
    most = 1 - claimed + 2 * math.sqrt((1 - claimed) / run.trials)
    short, lopsided = run.coverage < claimed - 0.02, max(run._tails) > most
    holds = _("y ± U holds {share} of the simulated results.")
    if result.factor:
        holds = _("y ×/ F holds {share} of the simulated results.")
    words = [holds.format(share=percent(run.coverage))]
    if short:
        words.append(_("It should hold {level} %.").format(level=show(100 * claimed, 3)))
    if lopsided:
        message = _("{below} lie below it and {above} above.")
        words.append(message.format(below=percent(run._tails[0]), above=percent(run._tails[1])))
    if (short or lopsided) and _is_for_few_dof(evaluation, name):
        words.append(_("u rests on few data, so k must be larger than 2."))
    elif (short or lopsided) and result.factor:
        words.append(_("The factor takes the result as lognormal; the simulation draws each source as it is stated."))
    elif short or lopsided:
        low, high = map(statement.beside, run.interval)
        message = _("Report the simulated {level} % interval instead: {low} to {high}.")
        p = level(evaluation.budget.coverage)
        words.append(message.format(level=show(100 * p), low=low, high=f"{high} {result.unit}".strip()))
    return not (short or lopsided), " ".join(words)


def compare(evaluation: Evaluation, name: str) -> Comparison:
    result, budget = evaluation.results[name], evaluation.budget
    run, p = result.monte_carlo, level(budget.coverage)
    assert run
    # A fixed k of about 2 claims a normal 95 %. Any other is set aside for the factor that 95 % calls for.
    normal = budget.coverage.p is None and 1.95 <= result.k <= 2
    U = result.u * two_sided(p, float("inf") if normal else float(whole_dof(result.dof)))
    interval = result.value - U, result.value + U
    if result.factor:
        factor = math.exp(min(U / result.value, 100))
        interval = result.value / factor, result.value * factor
    distance = max(abs(ours - theirs) for ours, theirs in zip(interval, run.interval, strict=True))
    delta = tolerance(result.u, int(budget.report.digits or 2)) + 1e-13 * abs(result.value)
    trusted = run.undefined <= 0.1 * (1 - p) * run.trials and distance <= delta
    detail = _("The ends of the two {level} % intervals differ by up to {distance}; JCGM 101 allows {tolerance}.")
    detail = detail.format(level=show(100 * p), distance=show(distance, 2), tolerance=show(delta, 1))
    return Comparison(*_coverage(evaluation, name), trusted, detail, interval)
