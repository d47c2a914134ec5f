"""Decision rules (ISO/IEC 17025 7.8.6, JCGM 106). The arithmetic takes one result or a batch of them."""

import math
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from ..basics.arrays import Array, Flags, Real, ratio
from ..basics.language import N_, _
from ..basics.problems import FieldError, unknown_key
from ..basics.quantiles import t_cdf, t_quantile, whole_dof
from ..budget import RULES, TIES, Decision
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
BAND = Rule(
    lambda x: x >= 0,
    N_("It cannot be negative, and is {value}. The rule says on which side of the limit the guard band lies."),
    "{0}>=0",
)
OUTCOME_COUNT = Rule(lambda x: x in (2, 4), N_("It must be 2 or 4, and is {value}."), "OR({0}=2,{0}=4)")
USUAL_R = 1.0
LABELS = {
    "rule": N_("Decision rule"),
    "lower": N_("Lower limit"),
    "upper": N_("Upper limit"),
    "r": N_("Guard band factor r"),
    "risk": N_("Accepted risk"),
    "decimals": N_("Round first, to decimals"),
    "ties": N_("A half is rounded"),
    "outcomes": N_("Number of outcomes"),
    "specification": N_("Specification"),
}
GUARDED = ("guarded_acceptance", "guarded_rejection", "guard_band")
OWNERS = {"r": GUARDED, "risk": ("probability",)}
"""The figures that only some rules use."""
OUTCOMES = {
    "pass": N_("Pass"),
    "conditional_pass": N_("Conditional pass"),
    "conditional_fail": N_("Conditional fail"),
    "fail": N_("Fail"),
}
"""Those of ILAC G8, 4.2.3. A rule with two outcomes has only the first and the last."""


@dataclass(frozen=True)
class Tolerance:
    """A decision whose fields have been checked. A missing limit is infinite."""

    rule: str
    lower: float
    upper: float
    r: float
    """The guard band over U. It is negative where the band lies outside the limits."""
    risk: float
    decimals: int | None = None
    log: bool = False
    """Guard bands and probabilities are worked on ln y (Compliance, annex B)."""
    ties: str = "away"
    outcomes: int = 2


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


def with_named_rule(decision: Decision) -> Decision:
    """Return a decision with "guard_band" and its signed r put as guarded acceptance or guarded rejection."""
    if decision.rule != "guard_band":
        return decision
    if isinstance(decision.r, float) and decision.r < 0:
        return replace(decision, rule="guarded_rejection", r=-decision.r)
    return replace(decision, rule="guarded_acceptance")


def _checked_r(decision: Decision) -> float:
    """Return the guard band over U, negative for guarded rejection."""
    r = USUAL_R
    if decision.r is not None:
        r = checked("r", decision.r, BAND)
    return -r if decision.rule == "guarded_rejection" else r


def _checked_decimals(decision: Decision) -> int | None:
    if decision.ties not in TIES:
        raise FieldError("ties", unknown_key(decision.ties, TIES))
    if decision.decimals is not None:
        return int(checked("decimals", decision.decimals, DECIMALS))
    if decision.ties != "away":
        raise FieldError("decimals", _("To round halves to the even digit, give the number of decimals."))
    return None


def _checked_outcomes(decision: Decision) -> int:
    outcomes = int(checked("outcomes", decision.outcomes, OUTCOME_COUNT))
    if outcomes == 4 and decision.rule != "guarded_acceptance":
        raise FieldError("outcomes", _("Four outcomes need the rule of guarded acceptance."))
    return outcomes


def tolerance(decision: Decision, log: bool = False) -> Tolerance:
    """Check a decision's fields and return them as numbers. Raise a `FieldError` for a wrong one."""
    if decision.rule not in RULES:
        raise FieldError("rule", unknown_key(decision.rule, RULES))
    decision = with_named_rule(decision)
    rule = decision.rule
    lower, upper = _checked_limits(decision, log)
    for key, owners in OWNERS.items():
        if getattr(decision, key) is not None and rule not in owners:
            raise FieldError(key, _("The rule {rule} does not use it.").format(rule=rule))
    r = _checked_r(decision)
    risk = 0.0
    if rule == "probability":
        risk = checked("risk", decision.risk, RISK)
    decimals = _checked_decimals(decision)
    return Tolerance(rule, lower, upper, r, risk, decimals, log, decision.ties, _checked_outcomes(decision))


def judged_value(limits: Tolerance, value: Real) -> Real:
    """Return a value as it is judged: rounded first, if the decision says so."""
    if limits.decimals is None:
        return value
    return round_to_decimals(value, limits.decimals, limits.ties == "even")


def _log_of_limit(limit: float) -> float:
    return limit if math.isinf(limit) else math.log(limit)


def _on_scale(limits: Tolerance, value: Real, u: Real, U: Real) -> tuple[Tolerance, Real, Real, Real, Real]:
    """Return the limits, the value, the value that is judged, u and U, on the scale on which the result is normal."""
    judged = judged_value(limits, value)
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


def _acceptance_on_scale(limits: Tolerance, u: Real, U: Real, dof: Real) -> tuple[Array, Array]:
    """Return the acceptance limits. Both are NaN where the guard bands leave no zone."""
    half = (limits.upper - limits.lower) / 2
    guard: Real
    with np.errstate(invalid="ignore"):
        match limits.rule:
            case "guarded_acceptance" | "guarded_rejection":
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


def _is_within(limits: Tolerance, value: Real, low: Real, high: Real, U: Real = 0.0) -> NDArray[np.bool_]:
    """Tell whether a value lies from `low` to `high`.

    A limit belongs to its interval, also where 0.5 − 0.16 comes out as 0.33999999999999997.
    """
    slack = 1e-13 * (np.abs(value) + limits.log) + 1e-9 * U
    return np.asarray((value >= low - slack) & (value <= high + slack))


def acceptance(limits: Tolerance, value: Real, u: Real, U: Real, dof: Real) -> tuple[Array, Array]:
    """Return the acceptance limits for a result's own U, in its unit. Both are NaN where there is no zone."""
    scaled, _value, _judged, u, U = _on_scale(limits, value, u, U)
    low, high = _acceptance_on_scale(scaled, u, U, dof)
    if not limits.log:
        return low, high
    return _from_logarithm(low, scaled.lower, limits.lower), _from_logarithm(high, scaled.upper, limits.upper)


def outcome_of(limits: Tolerance, value: Real, u: Real, U: Real, dof: Real) -> NDArray[np.str_]:
    """Return a result's outcome, as a key of `OUTCOMES`."""
    limits, _value, judged, u, U = _on_scale(limits, value, u, U)
    passes: Flags
    if limits.rule == "probability":
        passes = _probability_outside(limits, judged, u, whole_dof(dof)) <= limits.risk * (1 + 1e-9)
    else:
        passes = _is_within(limits, judged, *_acceptance_on_scale(limits, u, U, dof), U)
    if limits.outcomes == 2:
        return np.where(passes, "pass", "fail")
    band = limits.r * U
    is_in_tolerance = _is_within(limits, judged, limits.lower, limits.upper, U)
    is_near = _is_within(limits, judged, limits.lower - band, limits.upper + band, U)
    beyond = np.where(is_near, "conditional_fail", "fail")
    return np.where(passes, "pass", np.where(is_in_tolerance, "conditional_pass", beyond))


@dataclass(frozen=True)
class Verdict:
    """The decision on one result, with the figures that it rests on."""

    conforms: bool
    probability: float
    """Of conformity."""
    acceptance: tuple[float, float] | None
    """For this result's U. None where the guard bands leave no acceptance zone."""
    risk: float
    """The specific risk: the probability that this decision is wrong."""
    case: str
    """`i` to `iv`, of QUAM 9.7."""
    rounded: float | None = None
    """The result as it was judged, if it was rounded first. The probability and the case are of the unrounded one."""
    on_logarithms: bool = False
    outcome: str = ""
    """A key of `OUTCOMES`. Only "pass" conforms."""
    outcomes: int = 2
    width_over_U: float | None = None
    """The tolerance's width over U, where there are two limits and U is not zero."""

    def word(self) -> str:
        """Return the verdict in the user's language."""
        return outcome_word(self.outcome, self.outcomes)


def _from_logarithm(end: Array, log_limit: float, limit: float) -> Array:
    """Return an acceptance limit from its logarithm. With no guard band it is exactly the limit that was typed."""
    if math.isinf(limit):
        return end
    return np.asarray(limit * np.exp(end - log_limit))


def _case(limits: Tolerance, value: Real, U: Real) -> str:
    """Return which of the four cases of QUAM 9.7 a result is in."""
    for case, band in (("iv", U), ("iii", 0.0), ("ii", -U)):
        if _is_within(limits, value, limits.lower + band, limits.upper - band, U):
            return case
    return "i"


def decide(limits: Tolerance, value: float, u: float, U: float, dof: float) -> Verdict:
    """Judge one result against its limits."""
    outcome = str(outcome_of(limits, value, u, U, dof))
    low, high = map(float, acceptance(limits, value, u, U, dof))
    scaled, scaled_value, _judged, scaled_u, scaled_U = _on_scale(limits, value, u, U)
    probability = 1 - float(_probability_outside(scaled, scaled_value, scaled_u, whole_dof(dof)))
    width = scaled.upper - scaled.lower
    return Verdict(
        conforms=outcome == "pass",
        probability=probability,
        acceptance=None if math.isnan(low) else (low, high),
        risk=1 - probability if is_a_pass(outcome) else probability,
        case=_case(scaled, scaled_value, scaled_U),
        rounded=None if limits.decimals is None else float(judged_value(limits, value)),
        on_logarithms=limits.log,
        outcome=outcome,
        outcomes=limits.outcomes,
        width_over_U=float(width / scaled_U) if U and math.isfinite(width) else None,
    )


def is_a_pass(outcome: str) -> bool:
    """Tell whether an outcome is a pass, even a conditional one. Its risk is then that of a false acceptance."""
    return outcome in ("pass", "conditional_pass")


def verdict_word(accepted: bool) -> str:
    """Return “Conforms” or “Does not conform” in the user's language."""
    return _("Conforms") if accepted else _("Does not conform")


def outcome_word(outcome: str, outcomes: int) -> str:
    """Return an outcome in the user's language: in ILAC G8's words if it is one of four."""
    if outcomes == 4:
        return _(OUTCOMES[outcome])
    return verdict_word(outcome == "pass")
