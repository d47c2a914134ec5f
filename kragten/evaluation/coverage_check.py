"""Judge y ± U by a simulation, and tell few data from a skewed shape as the cause where it falls short."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from ..basics.language import _
from ..basics.numerals import percent, show
from ..basics.problems import Place, Remedy
from ..basics.quantiles import two_sided, whole_dof
from ..basics.row_warnings import RowWarning
from ..budget import Coverage, edits, results_of
from ..propagation.coverage import claimed_level, is_about_two, level
from ..propagation.held_level import holds_level, is_lopsided, is_short
from ..propagation.monte_carlo import Simulated, tolerance
from ..reporting import forms
from .advice import has_few_dof
from .outcomes import Evaluation, ResultOutcome, statement_of

_STUDENT_HELPS_UP_TO = 30
"""With more degrees of freedom than this, Student's t for 95 % is 2.0, and mends nothing."""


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


def simulated_level(evaluation: Evaluation, name: str) -> float:
    """Return the probability that a result's simulated intervals cover."""
    return evaluation.results[name].interval_level or level(evaluation.budget.coverage)


def _offered_coverage(result: ResultOutcome, run: Simulated) -> tuple[float, Coverage]:
    """Return the k to offer in place of a k of about 2, and the setting that gives it."""
    dof = float(whole_dof(result.dof))
    if dof <= _STUDENT_HELPS_UP_TO:
        return two_sided(0.95, dof), Coverage(p=0.95)
    low, high = run.interval
    k = round((high - low) / (2 * result.u), 2)
    return k, Coverage(k)


def _advise_on_few_data(coverage: Coverage, result: ResultOutcome, run: Simulated) -> str:
    if not is_about_two(coverage):
        return _(
            "The cause is that u rests on few data. Student's t allows for that as the GUM does (G.4); the simulation "
            "draws a t for each source, which is more cautious."
        )
    k, _coverage = _offered_coverage(result, run)
    return _("The cause is that u rests on few data. Use k = {k}.").format(k=show(k, 3))


def _advise_on_shape(evaluation: Evaluation, name: str, run: Simulated, claimed: float) -> str:
    message = _("The cause is the shape of the distribution. State the simulated {level} % interval instead.")
    advice = message.format(level=show(100 * claimed, 4))
    if claimed != simulated_level(evaluation, name):
        return advice
    low, high = map(statement_of(evaluation, name).beside, run.interval)
    high = f"{high} {evaluation.results[name].unit}".strip()
    return f"{advice} {_('It runs from {low} to {high}.').format(low=low, high=high)}"


def _advise(evaluation: Evaluation, name: str, run: Simulated, claimed: float) -> str:
    """Return what to make of an interval that does not hold what it claims."""
    result = evaluation.results[name]
    if result.factor:
        return _("The factor takes the result as lognormal; the simulation draws each source as it is stated.")
    if result.interval_level:
        return _("The statement gives the simulated interval instead.")
    if run._is_for_few_data:
        return _advise_on_few_data(evaluation.budget.coverage, result, run)
    return _advise_on_shape(evaluation, name, run, claimed)


def _describe_coverage(evaluation: Evaluation, name: str, run: Simulated, claimed: float) -> str:
    """Return in words whether the sheet's interval holds what it claims."""
    holds = _("y ± U holds {share} of the simulated results.")
    if evaluation.results[name].factor:
        holds = _("y ×/ F holds {share} of the simulated results.")
    sentences = [holds.format(share=percent(run.coverage))]
    if is_short(run, claimed):
        sentences.append(_("It should hold {level} %.").format(level=show(100 * claimed, 4)))
    if is_lopsided(run, claimed):
        message = _("{below} lie below it and {above} above.")
        sentences.append(message.format(below=percent(run._tails[0]), above=percent(run._tails[1])))
    if not holds_level(run, claimed):
        sentences.append(_advise(evaluation, name, run, claimed))
    return " ".join(sentences)


def _sheet_interval(coverage: Coverage, result: ResultOutcome, p: float) -> tuple[float, float]:
    """Return the sheet's interval at the simulation's level, `p`."""
    # A fixed k of about 2 claims a normal 95 %. Any other is set aside for the factor that p calls for.
    dof = math.inf if is_about_two(coverage) else float(whole_dof(result.dof))
    U = result.u * two_sided(p, dof)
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
    p = simulated_level(evaluation, name)
    interval = _sheet_interval(budget.coverage, result, p)
    distance = max(abs(end - simulated_end) for end, simulated_end in zip(interval, run.interval, strict=True))
    delta = tolerance(result.u, int(budget.report.digits or 2)) + 1e-13 * abs(result.value)
    trusted = run.undefined <= 0.1 * (1 - p) * run.trials and distance <= delta
    detail = _("The ends of the two {level} % intervals differ by up to {distance}; JCGM 101 allows {tolerance}.")
    detail = detail.format(level=show(100 * p), distance=show(distance, 2), tolerance=show(delta, 1))
    claimed = claimed_level(budget.coverage, result.dof)
    text = _describe_coverage(evaluation, name, run, claimed)
    return Comparison(holds_level(run, claimed), text, trusted, detail, interval)


def _warn_of_few_data(coverage: Coverage, result: ResultOutcome, run: Simulated, text: str) -> RowWarning:
    """Warn that k = 2 is too small, unless the sheet has said so. Any other k is read by Student's t already."""
    if not is_about_two(coverage) or (coverage.k == 2 and has_few_dof(result.dof)):
        return RowWarning("few-dof", text, when=False)
    k, offered = _offered_coverage(result, run)
    remedy = Remedy(_("Use k = {k}").format(k=show(k, 3)), lambda budget: replace(budget, coverage=offered))
    return RowWarning("few-dof", text, remedies=lambda: [remedy])


def _warn_of_shape(name: str, result: ResultOutcome, text: str) -> RowWarning:
    if result.interval_level:
        return RowWarning("untrusted", f"{text} {forms.verdict_basis()}")
    remedy = Remedy(_("State the simulated interval"), partial(edits.with_result, name=name, interval="simulated"))
    return RowWarning("untrusted", text, remedies=lambda: [remedy])


def coverage_warnings(evaluation: Evaluation) -> Iterator[RowWarning]:
    """Warn of each result whose y ± U is in use, and is not borne out by the simulation."""
    for record in results_of(evaluation.budget):
        name = record.name
        result = evaluation.results[name]
        # To choose a factor is to say that the result is lognormal, which draws of normal inputs cannot refute.
        if result.factor or not forms.relies_on_U(record):
            continue
        comparison = compare(evaluation, name)
        if comparison.sound:
            continue
        assert result.monte_carlo
        if result.monte_carlo._is_for_few_data:
            warning = _warn_of_few_data(evaluation.budget.coverage, result, result.monte_carlo, comparison.text)
        else:
            warning = _warn_of_shape(name, result, comparison.text)
        yield warning.about(name, Place("result", name, "monte_carlo"))
