"""Decision rules (ISO/IEC 17025 7.8.6, JCGM 106). The arithmetic takes one result or a batch of them."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Array, Real, ratio
from ..basics.language import N_, _
from ..basics.numerals import percent, show, show_beside, typeset
from ..basics.problems import FieldError, unknown_key
from ..basics.quantiles import t_cdf, t_quantile, whole_dof
from ..budget import RULES, Decision
from ..sources.fields import ANY, Rule, checked
from .forms import HAS_LOGARITHM, NEAR_ZERO
from .rounding import round_to_decimals

RISK = Rule(
    lambda x: 1e-12 < x < 1,
    N_("It must be a fraction from 0 to 1, and is {value}; write 2 % as 0.02."),
    "{0}>1E-12,{0}<1",
)
DECIMALS = Rule(
    lambda x: -6 <= x <= 12 and x % 1 == 0,
    N_("It must be a whole number from −6 to 12, and is {value}."),
    "{0}>=-6,{0}<=12,{0}=INT({0})",
)
USUAL_R = 1.0
LABELS = {
    "rule": N_("Decision rule"),
    "lower": N_("Lower limit"),
    "upper": N_("Upper limit"),
    "r": N_("Guard band factor r"),
    "risk": N_("Accepted risk"),
    "decimals": N_("Round first, to decimals"),
}
OWNERS = {"r": "guard_band", "risk": "probability"}
"""The figures that only one rule uses."""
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


@dataclass(frozen=True)
class Tolerance:
    """A decision whose fields have been checked. A missing limit is infinite."""

    rule: str
    lower: float
    upper: float
    r: float
    risk: float
    decimals: int | None = None
    log: bool = False
    """Guard bands and probabilities are worked on ln y (Compliance, annex B)."""


def _checked_limits(decision: Decision, log: bool) -> tuple[float, float]:
    """Return the lower and the upper limit. A missing one is infinite."""
    possible = HAS_LOGARITHM if log else ANY
    lower = -math.inf
    if decision.lower is not None:
        lower = checked("lower", decision.lower, possible)
    upper = math.inf
    if decision.upper is not None:
        upper = checked("upper", decision.upper, possible)
    if math.isinf(lower) and math.isinf(upper):
        raise FieldError("upper", _("A lower limit, an upper limit or both are needed."))
    if lower >= upper:
        raise FieldError("upper", _("The upper limit must be above the lower limit."))
    if decision.rule in ("rss", "rp10") and math.isinf(upper - lower):
        missing = "lower" if math.isinf(lower) else "upper"
        raise FieldError(missing, _("This rule needs both limits."))
    return lower, upper


def tolerance(decision: Decision, log: bool = False) -> Tolerance:
    """Check a decision's fields and return them as numbers. Raise a `FieldError` for a wrong one."""
    rule = decision.rule
    if rule not in RULES:
        raise FieldError("rule", unknown_key(rule, RULES))
    lower, upper = _checked_limits(decision, log)
    for key, owner in OWNERS.items():
        if getattr(decision, key) is not None and rule != owner:
            raise FieldError(key, _("The rule {rule} does not use it.").format(rule=rule))
    r = USUAL_R
    if decision.r is not None:
        r = checked("r", decision.r)
    risk = 0.0
    if rule == "probability":
        risk = checked("risk", decision.risk, RISK)
    decimals = None
    if decision.decimals is not None:
        decimals = int(checked("decimals", decision.decimals, DECIMALS))
    return Tolerance(rule, lower, upper, r, risk, decimals, log)


def _log_of_limit(limit: float) -> float:
    return limit if math.isinf(limit) else math.log(limit)


def _on_scale(limits: Tolerance, value: Real, u: Real, U: Real) -> tuple[Tolerance, Real, Real, Real, Real]:
    """Return the limits, the value, the value that is judged, u and U, on the scale on which the result is normal."""
    judged = value
    if limits.decimals is not None:
        judged = round_to_decimals(value, limits.decimals)
    if not limits.log:
        return limits, value, judged, u, U
    log_limits = replace(limits, lower=_log_of_limit(limits.lower), upper=_log_of_limit(limits.upper))
    log_judged = np.log(np.maximum(judged, NEAR_ZERO))
    return log_limits, np.log(value), log_judged, u / value, U / value


def _probability_outside(limits: Tolerance, value: Real, u: Real, dof: Real) -> Array:
    """Return the probability beyond the limits, both tails counted (JCGM 106, 7.4)."""
    below = ratio(limits.lower - value, u)
    above = ratio(value - limits.upper, u)
    exact = np.logical_not(_is_within(limits, value, limits.lower, limits.upper))
    return np.where(np.equal(u, 0), exact, t_cdf(below, dof) + t_cdf(above, dof))


def _guard_for_risk(limits: Tolerance, u: Real, dof: Real) -> Array:
    """Return how far inside a limit the risk falls to the accepted one; NaN if it never does."""
    near = np.asarray(u * t_quantile(1 - limits.risk, dof))
    half = (limits.upper - limits.lower) / 2
    if math.isinf(half):
        return near
    # The far limit adds to the risk, so the guard band is found by bisection.
    low = near
    high = np.minimum(u * t_quantile(1 - limits.risk / 2, dof), half)
    for _step in range(60):
        middle = (low + high) / 2
        risky = _probability_outside(limits, limits.lower + middle, u, dof) > limits.risk
        low = np.where(risky, middle, low)
        high = np.where(risky, high, middle)
    return np.where(_probability_outside(limits, limits.lower + half, u, dof) > limits.risk, np.nan, high)


def acceptance(limits: Tolerance, u: Real, U: Real, dof: Real) -> tuple[Array, Array]:
    """Return the acceptance limits. Both are NaN where the guard bands leave no zone."""
    half = (limits.upper - limits.lower) / 2
    guard: Real
    with np.errstate(invalid="ignore"):
        match limits.rule:
            case "guard_band":
                guard = limits.r * U
            case "probability":
                guard = _guard_for_risk(limits, u, whole_dof(dof))
            case "rss":
                guard = half - np.sqrt(half * half - U * U)
            case "rp10":
                guard = half - half * np.minimum(1, 1.25 - U / half)
            case _:
                guard = 0 * U
    guard = np.where(guard <= half * (1 + 1e-12), guard, np.nan)
    return limits.lower + guard, limits.upper - guard


def _is_within(limits: Tolerance, value: Real, low: Real, high: Real, U: Real = 0.0) -> Array:
    """Tell whether a value lies from `low` to `high`.

    A limit belongs to its interval, also where 0.5 − 0.16 comes out as 0.33999999999999997.
    """
    slack = 1e-13 * (np.abs(value) + limits.log) + 1e-9 * U
    return np.asarray((value >= low - slack) & (value <= high + slack))


def conforms(limits: Tolerance, value: Real, u: Real, U: Real, dof: Real) -> tuple[Array, Array]:
    """Return whether a result conforms, and the probability that it does."""
    limits, value, judged, u, U = _on_scale(limits, value, u, U)
    outside = _probability_outside(limits, value, u, whole_dof(dof))
    if limits.rule == "probability":
        risk = outside if limits.decimals is None else _probability_outside(limits, judged, u, whole_dof(dof))
        return np.asarray(risk <= limits.risk * (1 + 1e-9)), 1 - outside
    return _is_within(limits, judged, *acceptance(limits, u, U, dof), U), 1 - outside


@dataclass(frozen=True)
class Verdict:
    """The decision on one result, with the figures that it rests on."""

    conforms: bool
    probability: float
    """Of conformity."""
    acceptance: tuple[float, float] | None
    """None where the guard bands leave no acceptance zone."""
    risk: float
    """The specific risk: the probability that this decision is wrong."""
    case: str
    """`i` to `iv`, of QUAM 9.7."""
    rounded: float | None = None
    """The result as it was judged, if it was rounded first. The probability and the case are of the unrounded one."""
    on_logarithms: bool = False


def _from_logarithm(end: float, log_limit: float, limit: float) -> float:
    """Return an acceptance limit from its logarithm. With no guard band it is exactly the limit that was typed."""
    if math.isinf(end):
        return end
    return float(limit * np.exp(end - log_limit))


def _case(limits: Tolerance, value: Real, U: Real) -> str:
    """Return which of the four cases of QUAM 9.7 a result is in."""
    for case, band in (("iv", U), ("iii", 0.0), ("ii", -U)):
        if _is_within(limits, value, limits.lower + band, limits.upper - band, U):
            return case
    return "i"


def decide(limits: Tolerance, value: float, u: float, U: float, dof: float) -> Verdict:
    """Judge one result against its limits."""
    accepted, probability = conforms(limits, value, u, U, dof)
    rounded = None
    if limits.decimals is not None:
        rounded = float(round_to_decimals(value, limits.decimals))
    scaled_limits, scaled_value, _judged, scaled_u, scaled_U = _on_scale(limits, value, u, U)
    low, high = map(float, acceptance(scaled_limits, scaled_u, scaled_U, dof))
    if limits.log:
        low = _from_logarithm(low, scaled_limits.lower, limits.lower)
        high = _from_logarithm(high, scaled_limits.upper, limits.upper)
    case = _case(scaled_limits, scaled_value, scaled_U)
    risk = float(1 - probability if accepted else probability)
    zone = None if math.isnan(low) else (low, high)
    return Verdict(bool(accepted), float(probability), zone, risk, case, rounded, limits.log)


def verdict_word(accepted: bool) -> str:
    """Return “Conforms” or “Does not conform” in the user's language."""
    return _("Conforms") if accepted else _("Does not conform")


def verdict_text(decision: Decision, verdict: Verdict, unit: str) -> str:
    """Return the verdict in words, with the rounded figure if that is what was judged."""
    if verdict.rounded is None:
        return verdict_word(verdict.conforms)
    decimals = max(tolerance(decision).decimals or 0, 0)
    figure = typeset(f"{verdict.rounded:.{decimals}f}")
    text = _("{verdict}, rounded to {value}")
    return text.format(verdict=verdict_word(verdict.conforms), value=f"{figure} {unit}".strip())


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
        text = text.format(low=show(low, 12), high=show(high, 12))
    return f"{text} {unit}".strip()


def _rule_text(limits: Tolerance, verdict: Verdict) -> str:
    text = _(RULES[limits.rule])
    if limits.rule == "guard_band":
        text += f", r = {show(limits.r)}"
    elif limits.rule == "probability":
        text += f", {show(100 * limits.risk)} %"
    if verdict.on_logarithms:
        return _("{rule}, on logarithms").format(rule=text)
    return text


def _zone_text(limits: Tolerance, verdict: Verdict, unit: str) -> str:
    if not verdict.acceptance:
        return _("The guard bands leave no acceptance zone.")
    low, high = verdict.acceptance
    guard = limits.upper - high if math.isfinite(high) else low - limits.lower
    return _span_text(low, high, unit, abs(guard))


def explain(decision: Decision, verdict: Verdict, unit: str) -> list[tuple[str, str]]:
    """Return (label, text) for what ISO/IEC 17025 7.8.6.2 asks a statement of conformity to give."""
    limits = tolerance(decision)
    risk_label = _("Risk of false acceptance") if verdict.conforms else _("Risk of false rejection")
    cases = FACTOR_CASES if verdict.on_logarithms else CASES
    pairs = [
        (_("Verdict"), verdict_text(decision, verdict, unit)),
        (_("Decision rule"), _rule_text(limits, verdict)),
        (_("Tolerance"), _span_text(limits.lower, limits.upper, unit)),
        (_("Acceptance zone"), _zone_text(limits, verdict, unit)),
        (_("Probability of conformity"), _probability_text(verdict.probability)),
        (risk_label, _probability_text(verdict.risk)),
        (_("Position"), _(cases[verdict.case])),
    ]
    if verdict.rounded is not None:
        rounding = _("Halves go away from zero. The probability and the position are those of the unrounded result.")
        pairs.append((_("Rounding"), rounding))
    return pairs
