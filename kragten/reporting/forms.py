"""Other forms of a result: “< limit”, y ×/ F (UfS, Compliance annex B), and the simulated interval (QUAM 9.6).

The arithmetic takes one result or a batch of them.
"""

import math

import numpy as np

from ..basics.arrays import Array, Flags, Real
from ..basics.language import N_, _
from ..basics.numerals import show
from ..basics.problems import FieldError, unknown_key
from ..budget import INTERVALS, Result
from ..sources.fields import POSITIVE, Rule, checked

LABELS = {"reporting_limit": N_("Reporting limit"), "interval": N_("Form of the interval")}
LARGEST_FACTOR = 1e6
HAS_LOGARITHM = Rule(
    lambda x: x > 0,
    N_("With an uncertainty factor, a limit must be above zero, and this one is {value}. Change it or leave it empty."),
    "{0}>0",
)
NEAR_ZERO = 1e-300
"""Stands for zero under a logarithm."""


def is_factor(result: Result) -> bool:
    """Tell whether a result is stated with an uncertainty factor."""
    return result.interval == "factor"


def is_simulated(result: Result) -> bool:
    """Tell whether a result is stated with the limits of its simulated interval."""
    return result.interval == "simulated"


def relies_on_U(result: Result) -> bool:
    """Tell whether the sheet's interval is stated, or decides a verdict."""
    if not is_simulated(result):
        return True
    return result.decision is not None and result.decision.rule != "simple"


def verdict_basis() -> str:
    """Return what is said beside the verdict on a result whose stated interval is simulated."""
    return _("Limits are judged by y, u and U from the sheet, and not by the simulated interval.")


def check_form(result: Result) -> None:
    """Raise a `FieldError` if the form of the interval or the reporting limit is wrong."""
    if result.interval not in INTERVALS:
        raise FieldError("interval", unknown_key(result.interval, INTERVALS))
    reporting_limit(result)


def reporting_limit(result: Result) -> float | None:
    """Return a result's checked reporting limit, or None if it has none."""
    if result.reporting_limit is None:
        return None
    return checked("reporting_limit", result.reporting_limit, POSITIVE)


def is_below(result: Result, value: Real) -> Flags:
    """Tell whether a value is below the reporting limit.

    The unrounded value counts. One at the limit is reported, also where 0.15 − 0.1 is 0.04999999999999999.
    """
    limit = reporting_limit(result)
    return np.less(value, -math.inf if limit is None else limit * (1 - 1e-12))


def factor_of(value: Real, U: Real) -> Array:
    """Return F = exp(k u / y), or NaN where the result is not above zero, or is all but zero."""
    with np.errstate(all="ignore"):
        factor = np.exp(np.divide(U, value))
        return np.where(np.greater(value, 0) & (factor <= LARGEST_FACTOR), factor, np.nan)


def lacks_factor(result: Result, value: Real, U: Real) -> Flags:
    """Tell whether a result needs a factor and has none.

    A blank below the reporting limit needs no factor, unless it is to be judged.
    """
    if not is_factor(result):
        return False
    return np.isnan(factor_of(value, U)) & np.logical_not(is_below(result, value) & (result.decision is None))


def why_no_factor(value: float, U: float) -> str:
    """Return the message for a result that cannot be stated with a factor."""
    if value <= 0:
        message = _("An uncertainty factor needs a result above zero, and this one is {value}. Use ± U.")
    else:
        message = _("The result, {value}, is too near zero beside U = {U} for an uncertainty factor. Use ± U.")
    return message.format(value=show(value, 4), U=show(U, 4))
