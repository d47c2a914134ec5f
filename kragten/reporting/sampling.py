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


def _exact(key: str, given: Entry) -> Fraction:
    """As it was written, so that a size of exactly 33 is not rounded up to 34."""
    label, rule = FIELDS[key]
    try:
        return Fraction(repr(checked(key, entry(given), rule)))
    except FieldError as error:
        raise BudgetError(located(_(label), error)) from None


def sampling_plan(n: Entry, sigma: Entry, sigma_m: Entry, sigma_b: Entry = 0.0) -> SamplingPlan:
    """`n` is the size that would do with no measurement error."""
    size, process, measurement, bias = map(_exact, FIELDS, (n, sigma, sigma_m, sigma_b))
    inflation = 1 + (measurement / process) ** 2
    unbiased = math.ceil(size * inflation)
    if not bias:
        return SamplingPlan(unbiased, unbiased, "possible")
    d = Fraction(1, unbiased) - (bias / process) ** 2
    if d <= Fraction(1, 2 * unbiased):
        return SamplingPlan(None, unbiased, "impossible" if d <= 0 else "impractical")
    return SamplingPlan(math.ceil(inflation / d), unbiased, "possible")
