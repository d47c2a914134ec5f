"""How many more items a sampling plan needs because of measurement error (Codex, acceptance sampling)."""

import math
from dataclasses import dataclass
from fractions import Fraction
from typing import Literal

from ..basics.language import N_, _
from ..basics.numerals import Entry, entry
from ..basics.problems import BudgetError, FieldError, located
from ..sources.fields import COUNT, NOT_NEGATIVE, POSITIVE, checked

FIELDS = {
    "n": (N_("Sample size of the plan, n"), COUNT),
    "sigma": (N_("Process standard deviation, σ"), POSITIVE),
    "sigma_m": (N_("Measurement standard deviation, σm"), NOT_NEGATIVE),
    "sigma_b": (N_("Standard deviation of the bias, σb"), NOT_NEGATIVE),
}


@dataclass(frozen=True)
class SamplingPlan:
    """The sample size that makes up for measurement error, with and without the bias."""

    n: int | None
    """The sample size that is needed; None where no practical one makes up for the bias."""
    n_without_bias: int
    outcome: Literal["possible", "impractical", "impossible"]

    def __str__(self) -> str:
        if self.n:
            return _("Take {n} items.").format(n=self.n)
        if self.outcome == "impossible":
            return _("No sample size can make up for this bias.")
        return _("Making up for this bias would more than double the sample, which is impractical.")


def _exact_fraction(key: str, typed: Entry) -> Fraction:
    """Return a checked entry exactly as it was written, so that a size of 33 is not rounded up to 34."""
    label, rule = FIELDS[key]
    try:
        return Fraction(repr(checked(key, entry(typed), rule)))
    except FieldError as error:
        raise BudgetError(located(_(label), error)) from None


def sampling_plan(n: Entry, sigma: Entry, sigma_m: Entry, sigma_b: Entry = 0.0) -> SamplingPlan:
    """Return the sample size that makes up for measurement error in an acceptance sampling plan.

    Args:
        n: The sample size that would do with no measurement error.
        sigma: The standard deviation of the process.
        sigma_m: The standard deviation of the measurement, in the same unit.
        sigma_b: The standard deviation of the bias, in the same unit.

    Returns:
        A plan with the size `n` that is needed, `n_without_bias`, and an `outcome`. That is `possible`; or
        `impractical`, where the bias would more than double the sample; or `impossible`. In the last two, `n` is None.

    Raises:
        BudgetError: An argument is not a number, or is out of its range.

    Example:
        >>> import kragten
        >>> plan = kragten.sampling_plan(30, sigma=2, sigma_m=1, sigma_b=0.2)
        >>> plan.n, plan.n_without_bias, plan.outcome
        (77, 38, 'possible')
    """
    size = _exact_fraction("n", n)
    process = _exact_fraction("sigma", sigma)
    measurement = _exact_fraction("sigma_m", sigma_m)
    bias = _exact_fraction("sigma_b", sigma_b)
    inflation = 1 + (measurement / process) ** 2
    unbiased = math.ceil(size * inflation)
    if not bias:
        return SamplingPlan(unbiased, unbiased, "possible")
    d = Fraction(1, unbiased) - (bias / process) ** 2
    if d <= 0:
        return SamplingPlan(None, unbiased, "impossible")
    if d <= Fraction(1, 2 * unbiased):
        return SamplingPlan(None, unbiased, "impractical")
    return SamplingPlan(math.ceil(inflation / d), unbiased, "possible")
