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


def tolerance(decision: Decision, log: bool = False) -> Tolerance:
    rule, possible = decision.rule, HAS_LOGARITHM if log else ANY
    if rule not in RULES:
        raise FieldError("rule", unknown_key(rule, RULES))
    lower = -math.inf if decision.lower is None else checked("lower", decision.lower, possible)
    upper = math.inf if decision.upper is None else checked("upper", decision.upper, possible)
    if math.isinf(lower) and math.isinf(upper):
        raise FieldError("upper", _("A lower limit, an upper limit or both are needed."))
    if lower >= upper:
        raise FieldError("upper", _("The upper limit must be above the lower limit."))
    if rule in ("rss", "rp10") and math.isinf(upper - lower):
        raise FieldError("lower" if math.isinf(lower) else "upper", _("This rule needs both limits."))
    for key, owner in OWNERS.items():
        if getattr(decision, key) is not None and rule != owner:
            raise FieldError(key, _("The rule {rule} does not use it.").format(rule=rule))
    r = USUAL_R if decision.r is None else checked("r", decision.r)
    risk = checked("risk", decision.risk, RISK) if rule == "probability" else 0.0
    decimals = None if decision.decimals is None else int(checked("decimals", decision.decimals, DECIMALS))
    return Tolerance(rule, lower, upper, r, risk, decimals, log)


def _on_scale(limits: Tolerance, value: Real, u: Real, U: Real) -> tuple[Tolerance, Real, Real, Real, Real]:
    """The limits, the value, the value that is judged, u and U, on the scale on which the result is normal."""
    judged = value if limits.decimals is None else round_to_decimals(value, limits.decimals)
    if not limits.log:
        return limits, value, judged, u, U
    lower, upper = (end if math.isinf(end) else math.log(end) for end in (limits.lower, limits.upper))
    logs = np.log(value), np.log(np.maximum(judged, NEAR_ZERO))
    return replace(limits, lower=lower, upper=upper), *logs, u / value, U / value


def _outside(limits: Tolerance, value: Real, u: Real, dof: Real) -> Array:
    """The probability beyond the limits, both tails counted (JCGM 106, 7.4)."""
    below, above = ratio(limits.lower - value, u), ratio(value - limits.upper, u)
    exact = np.logical_not(_within(limits, value, limits.lower, limits.upper))
    return np.where(np.equal(u, 0), exact, t_cdf(below, dof) + t_cdf(above, dof))


def _guard_for_risk(limits: Tolerance, u: Real, dof: Real) -> Array:
    """How far inside a limit the risk falls to the accepted one; NaN if it never does."""
    near = np.asarray(u * t_quantile(1 - limits.risk, dof))
    half = (limits.upper - limits.lower) / 2
    if math.isinf(half):
        return near
    low, high = near, np.minimum(u * t_quantile(1 - limits.risk / 2, dof), half)
    for _step in range(60):
        middle = (low + high) / 2
        risky = _outside(limits, limits.lower + middle, u, dof) > limits.risk
        low, high = np.where(risky, middle, low), np.where(risky, high, middle)
    return np.where(_outside(limits, limits.lower + half, u, dof) > limits.risk, np.nan, high)


def acceptance(limits: Tolerance, u: Real, U: Real, dof: Real) -> tuple[Array, Array]:
    """The acceptance limits; both NaN where the guard bands leave no zone."""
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


def _within(limits: Tolerance, value: Real, low: Real, high: Real, U: Real = 0.0) -> Array:
    """A limit belongs to its interval, also where 0.5 − 0.16 comes out as 0.33999999999999997."""
    slack = 1e-13 * (np.abs(value) + limits.log) + 1e-9 * U
    return np.asarray((value >= low - slack) & (value <= high + slack))


def conforms(limits: Tolerance, value: Real, u: Real, U: Real, dof: Real) -> tuple[Array, Array]:
    """The verdict and the probability of conformity."""
    limits, value, judged, u, U = _on_scale(limits, value, u, U)
    outside = _outside(limits, value, u, whole_dof(dof))
    if limits.rule == "probability":
        risk = outside if limits.decimals is None else _outside(limits, judged, u, whole_dof(dof))
        return np.asarray(risk <= limits.risk * (1 + 1e-9)), 1 - outside
    return _within(limits, judged, *acceptance(limits, u, U, dof), U), 1 - outside


@dataclass(frozen=True)
class Verdict:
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


def decide(limits: Tolerance, value: float, u: float, U: float, dof: float) -> Verdict:
    accepted, probability = conforms(limits, value, u, U, dof)
    rounded = None if limits.decimals is None else float(round_to_decimals(value, limits.decimals))
    scaled, y, _judged, spread, reach = _on_scale(limits, value, u, U)
    low, high = map(float, acceptance(scaled, spread, reach, dof))
    if limits.log:
        # From the limit itself, so that no guard band leaves it exactly as it was typed.
        low, high = (
            end if math.isinf(end) else float(stated * np.exp(end - own))
            for end, own, stated in ((low, scaled.lower, limits.lower), (high, scaled.upper, limits.upper))
        )
    zones = {"iv": reach, "iii": 0.0, "ii": -reach}
    case = next(
        (name for name, band in zones.items() if _within(scaled, y, scaled.lower + band, scaled.upper - band, reach)),
        "i",
    )
    risk = float(1 - probability if accepted else probability)
    zone = None if math.isnan(low) else (low, high)
    return Verdict(bool(accepted), float(probability), zone, risk, case, rounded, limits.log)


def verdict_word(accepted: bool) -> str:
    return _("Conforms") if accepted else _("Does not conform")


def verdict_text(decision: Decision, verdict: Verdict, unit: str) -> str:
    """The verdict, and the figure that it is of if that is not the result itself."""
    if verdict.rounded is None:
        return verdict_word(verdict.conforms)
    figure = typeset(f"{verdict.rounded:.{max(tolerance(decision).decimals or 0, 0)}f}")
    text = _("{verdict}, rounded to {value}")
    return text.format(verdict=verdict_word(verdict.conforms), value=f"{figure} {unit}".strip())


def chance(probability: float) -> str:
    """A probability that never reads as certainty."""
    if probability < 0.00005 or probability > 0.99995:
        return f"< {percent(0.0001, 2)}" if probability < 0.5 else f"> {percent(0.9999, 2)}"
    return percent(probability, 2)


def _span(low: float, high: float, unit: str, guard: float = 0.0) -> str:
    text = _("at most {high}") if math.isinf(low) else _("at least {low}") if math.isinf(high) else _("{low} to {high}")
    ends = (show_beside(end, guard, 3) if guard else show(end, 12) for end in (low, high))
    return f"{text.format(**dict(zip(('low', 'high'), ends, strict=True)))} {unit}".strip()


def explain(decision: Decision, verdict: Verdict, unit: str) -> list[tuple[str, str]]:
    """(label, text) for what ISO/IEC 17025 7.8.6.2 asks a statement of conformity to give."""
    limits = tolerance(decision)
    parameter = {"guard_band": f", r = {show(limits.r)}", "probability": f", {show(100 * limits.risk)} %"}
    zone = _("The guard bands leave no acceptance zone.")
    if verdict.acceptance:
        low, high = verdict.acceptance
        zone = _span(low, high, unit, abs(limits.upper - high if math.isfinite(high) else low - limits.lower))
    rule = _(RULES[limits.rule]) + parameter.get(limits.rule, "")
    rounding = _("Halves go away from zero. The probability and the position are those of the unrounded result.")
    return [
        (_("Verdict"), verdict_text(decision, verdict, unit)),
        (_("Decision rule"), _("{rule}, on logarithms").format(rule=rule) if verdict.on_logarithms else rule),
        (_("Tolerance"), _span(limits.lower, limits.upper, unit)),
        (_("Acceptance zone"), zone),
        (_("Probability of conformity"), chance(verdict.probability)),
        (_("Risk of false acceptance") if verdict.conforms else _("Risk of false rejection"), chance(verdict.risk)),
        (_("Position"), _((FACTOR_CASES if verdict.on_logarithms else CASES)[verdict.case])),
        *([] if verdict.rounded is None else [(_("Rounding"), rounding)]),
    ]
