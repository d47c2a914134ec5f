"""A decision's figures as one table, for the window, the terminal and the report (ISO/IEC 17025, 7.8.6.2)."""

import math

from ..basics.language import N_, _
from ..basics.numerals import percent, show, show_beside, show_entry, typeset
from ..basics.problems import BudgetError
from ..budget import RULES, Budget, Decision
from ..evaluation.acceptance_zone import zone_at_any_level
from ..evaluation.outcomes import Evaluation, statement_of
from ..reporting import forms, natural_limits
from ..reporting.conformity import GUARDED, LABELS, Tolerance, Verdict, is_a_pass, tolerance
from .text_tables import Pairs

CASES = {
    "i": N_("The result is beyond the limit by more than U."),
    "ii": N_("The result is beyond the limit, but by less than U."),
    "iii": N_("The result is within the limit, but by less than U."),
    "iv": N_("The result is within the limit by at least U."),
}

FACTOR_CASES = {
    "i": N_("The result and its whole interval are beyond the limit."),
    "ii": N_("The result is beyond the limit, but part of its interval is within."),
    "iii": N_("The result is within the limit, but part of its interval is beyond."),
    "iv": N_("The result and its whole interval are within the limit."),
}
HALVES = {"away": N_("Halves go away from zero."), "even": N_("Halves go to the even digit.")}

RULE_NAMES = RULES | {"rp10": N_("Guard band that grows with U (NCSL RP-10)")}
RULE_MEANINGS = {
    "simple": N_("A result within the limits conforms, whatever its uncertainty."),
    "guarded_acceptance": N_(
        "A result conforms only if it is inside the limits by at least r × U. This protects the customer."
    ),
    "guarded_rejection": N_("A result fails only if it is beyond a limit by more than r × U, as in enforcement."),
    "probability": N_(
        "A result conforms if the probability that the true value is beyond the limits is at most the accepted risk."
    ),
    "rss": N_(
        "A result conforms within √(T² − U²) of the middle of two limits, where T is half the distance between them."
    ),
    "rp10": N_(
        "A rule of calibration laboratories. Both limits move inward by as much as U exceeds an eighth of the "
        "distance between them."
    ),
}
_UNFAMILIAR_RULES = ("rss", "rp10")
"""Their names tell a chemist nothing, so their meaning goes wherever they are named."""


def verdict_text(decision: Decision, verdict: Verdict, unit: str) -> str:
    """Return the verdict in words, with the rounded figure if that is what was judged."""
    if verdict.rounded is None:
        return verdict.word()
    decimals = max(tolerance(decision).decimals or 0, 0)
    figure = typeset(f"{verdict.rounded:.{decimals}f}")
    return _("{verdict}, rounded to {value}").format(verdict=verdict.word(), value=f"{figure} {unit}".strip())


def _probability_text(probability: float) -> str:
    """Return a probability as a percentage that never reads as certainty."""
    if probability < 0.00005:
        return f"< {percent(0.0001, 2)}"
    if probability > 0.99995:
        return f"> {percent(0.9999, 2)}"
    return percent(probability, 2)


def _span_text(low: float, high: float, unit: str, guard: float = 0.0) -> str:
    """Return an interval in words. A guard band sets how many digits its ends have."""
    if math.isinf(low):
        text = _("at most {high}")
    elif math.isinf(high):
        text = _("at least {low}")
    else:
        text = _("{low} to {high}")
    if guard:
        text = text.format(low=show_beside(low, guard, 3), high=show_beside(high, guard, 3))
    else:
        text = text.format(low=show_entry(low, 12), high=show_entry(high, 12))
    return f"{text} {unit}".strip()


def _rule_text(limits: Tolerance, on_logarithms: bool) -> str:
    text = _(RULE_NAMES[limits.rule])
    if limits.rule in GUARDED:
        text += f", r = {show(abs(limits.r))}"
    elif limits.rule == "probability":
        text += f", {show(100 * limits.risk)} %"
    if limits.outcomes == 4:
        text = _("{rule}, with the four outcomes of ILAC G8").format(rule=text)
    if on_logarithms:
        return _("{rule}, on logarithms").format(rule=text)
    return text


def _zone_text(limits: Tolerance, ends: tuple[float, float] | None, unit: str) -> str:
    if not ends:
        return _("The guard bands leave no acceptance zone.")
    if ends == (limits.lower, limits.upper):
        return _span_text(limits.lower, limits.upper, unit)
    low, high = ends
    guards = [abs(limit - end) for limit, end in ((limits.lower, low), (limits.upper, high)) if math.isfinite(limit)]
    return _span_text(low, high, unit, min(filter(None, guards), default=0.0))


def _zone_pairs(evaluation: Evaluation, name: str, limits: Tolerance, verdict: Verdict) -> Pairs:
    """Return the acceptance zone, and for which results it holds."""
    zone = zone_at_any_level(evaluation, name)
    ends = zone.ends if zone else verdict.acceptance
    pairs = [(_("Acceptance zone"), _zone_text(limits, ends, evaluation.results[name].unit))]
    if zone:
        pairs.append((_("The zone holds for"), _("Any level of {name}").format(name=zone.input)))
    elif limits.rule != "simple":
        pairs.append((_("The zone holds for"), _("This result's U only")))
    return pairs


def _conformity_pairs(evaluation: Evaluation, name: str, decision: Decision, verdict: Verdict) -> Pairs:
    unit = evaluation.results[name].unit
    limits = tolerance(decision)
    pairs = []
    if decision.specification:
        pairs.append((_(LABELS["specification"]), decision.specification))
    pairs.append((_("Decision rule"), _rule_text(limits, verdict.on_logarithms)))
    if limits.rule in _UNFAMILIAR_RULES:
        pairs.append((_("What the rule means"), _(RULE_MEANINGS[limits.rule])))
    pairs.append((_("Tolerance"), _span_text(limits.lower, limits.upper, unit)))
    if verdict.width_over_U is not None:
        text = _("{ratio} (simple acceptance is safe from about 10)").format(ratio=show(verdict.width_over_U, 3))
        pairs.append((_("Width of the tolerance over U"), text))
    pairs += _zone_pairs(evaluation, name, limits, verdict)
    pairs.append((_("Probability of conformity"), _probability_text(verdict.probability)))
    risk_label = _("Risk of false acceptance") if is_a_pass(verdict.outcome) else _("Risk of false rejection")
    pairs.append((risk_label, _probability_text(verdict.risk)))
    cases = FACTOR_CASES if verdict.on_logarithms else CASES
    pairs.append((_("Position"), _(cases[verdict.case])))
    if verdict.rounded is not None:
        unrounded = _("The probability and the position are those of the unrounded result.")
        pairs.append((_("Rounding"), f"{_(HALVES[limits.ties])} {unrounded}"))
    return pairs


def rule_pairs(budget: Budget) -> Pairs:
    """Return the rule and the limits of each result that is judged, without any verdict."""
    pairs = []
    for result in budget.results:
        if not result.decision:
            continue
        try:
            limits = tolerance(result.decision, forms.is_factor(result))
        except BudgetError:
            continue  # the rows of a batch may bring the limits
        pairs.append((f"{_('Decision rule')} ({result.name})", _rule_text(limits, limits.log)))
        pairs.append((f"{_('Tolerance')} ({result.name})", _span_text(limits.lower, limits.upper, result.unit)))
    return pairs


def decision_pairs(evaluation: Evaluation, name: str) -> Pairs:
    """Return what is said of a result's conformity and of its natural limit, the verdict first."""
    result = evaluation.results[name]
    record = next((record for record in evaluation.budget.results if record.name == name), None)
    pairs = figure_pairs(evaluation, name)
    if record and record.decision and result.decision:
        return [(_("Verdict"), verdict_text(record.decision, result.decision, result.unit)), *pairs]
    return pairs


def figure_pairs(evaluation: Evaluation, name: str) -> Pairs:
    """Return what a result's verdict rests on, and what is said of its natural limit."""
    result = evaluation.results[name]
    record = next((record for record in evaluation.budget.results if record.name == name), None)
    pairs = []
    if record and record.decision and result.decision:
        pairs += _conformity_pairs(evaluation, name, record.decision, result.decision)
    if result.bounded:
        pairs += natural_limits.explain(result.bounded, statement_of(evaluation, name))
    if pairs and result.interval_level:
        pairs.append((_("Worked from"), forms.verdict_basis()))
    return pairs
