"""The ways to state a result (GUM 7.2, QUAM 9.4)."""

import math
from dataclasses import dataclass
from decimal import Decimal

import numpy as np

from ..basics.arrays import Array
from ..basics.language import N_, _
from ..basics.numerals import TO_SUPERSCRIPT, percent, show, typeset
from ..basics.quantiles import t_cdf, whole_dof
from ..basics.units import is_percentage
from ..budget import Coverage, Report, Result
from . import forms
from .rounding import Rounded, round_factor, round_like, round_limit, round_result, round_uncertainty, rounding_rule

STYLES = {
    "plus_minus": N_("With ±"),
    "concise": N_("Concise, with u in brackets"),
    "relative": N_("With relative U"),
    "sentence": N_("As a full sentence"),
}


def _digits(number: Decimal, plain: bool = False) -> str:
    """Return a rounded number's digits: the same in every locale if `plain`, and else as the user writes them."""
    text = f"{number:f}"
    return text if plain else typeset(text)


def plus_minus(rounded: Rounded, unit: str, plain: bool = True) -> str:
    """Return a text such as `(1002.7 ± 1.7) mg/L`. Plain text is the same in every locale."""
    text = f"{rounded.value:f} ± {rounded.U:f}"
    if not plain:
        text = typeset(text)
    tail = _tail(rounded.power, unit, plain)
    return f"({text}){tail}" if tail else text


def less_than(limit: float, unit: str, plain: bool = True) -> str:
    """Return a text such as `< 0.05 mg/L`."""
    return f"< {_digits(round_limit(limit), plain)}{_tail(0, unit)}"


def times_or_divided(value: float, factor: float, unit: str, report: Report, plain: bool = True) -> str:
    """Return a text such as `300 mg/kg ×/ 2.6`.

    The value keeps the digits that the shorter side of its interval calls for.
    """
    digits, up = rounding_rule(report)
    rounded = round_result(value, value - value / factor, digits, up)
    factor_text = _digits(round_factor(factor, digits, up), plain)
    return f"{_digits(rounded.value, plain)}{_tail(rounded.power, unit, plain)} ×/ {factor_text}"


def name_simulated_interval(level: float) -> str:
    """Return a text such as `simulated 95 % interval`."""
    return _("simulated {level} % interval").format(level=show(100 * level))


def row_statements(result: Result, values: Array, U: Array, report: Report) -> list[str]:
    """Return `Statement.plain` for each row of a batch; empty where a row has no figures."""
    if forms.is_factor(result):
        rows = zip(values.tolist(), forms.factor_of(values, U).tolist(), strict=True)
        texts = ["" if math.isnan(F) else times_or_divided(y, F, result.unit, report) for y, F in rows]
    else:
        texts = plain_statements(values, U, result.unit, report)
    limit = forms.reporting_limit(result)
    if limit is not None:
        text = less_than(limit, result.unit)
        for row in np.flatnonzero(forms.is_below(result, values)).tolist():
            texts[row] = text
    return texts


def _round_in_binary(values: Array, U: Array, digits: int, up: bool) -> tuple[Array, Array, Array]:
    """Return each row's rounded U, its number of decimals, and whether binary rounding is safe for the row."""
    with np.errstate(all="ignore"):
        places = digits - 1 - np.floor(np.log10(U))
        scaled_U = U * 10**places
        scaled_value = np.abs(values) * 10**places
        kept = np.ceil(scaled_U) if up else np.round(scaled_U)
        near_tie = (np.abs(2 * scaled_U - np.round(2 * scaled_U)) < 1e-5) | (np.abs(scaled_value % 1 - 0.5) < 1e-4)
        ordinary_size = (U > 2e-6) & (places >= 0) & (scaled_value > 1) & (scaled_value < 1e9)
        is_safe = ordinary_size & (kept < 10**digits) & ~near_tie
        return kept / 10**places, np.where(is_safe, places, 0).astype(int), is_safe


def plain_statements(values: Array, U: Array, unit: str, report: Report) -> list[str]:
    """Return `plus_minus` for each row of a batch; empty where a row has no figures.

    Binary rounding gives the same text as `round_result` except near a tie, a carry or a power of ten.
    It is several times as quick, so only those rows go through decimal arithmetic.
    """
    digits, up = rounding_rule(report)
    rounded_U, places, is_safe = _round_in_binary(values, U, digits, up)
    before = "(" if unit else ""
    after = f") {unit}" if unit else ""
    rows = zip(values.tolist(), rounded_U.tolist(), places.tolist(), strict=True)
    texts = [f"{before}{value:.{n}f} ± {width:.{n}f}{after}" for value, width, n in rows]
    for row in np.flatnonzero(np.logical_not(is_safe)).tolist():
        value = float(values[row])
        width = float(U[row])
        if math.isfinite(value + width):
            texts[row] = plus_minus(round_result(value, width, digits, up), unit)
        else:
            texts[row] = ""
    return texts


def _tail(power: int, unit: str, plain: bool = False) -> str:
    """Return what follows the digits: the power of ten and the unit, where there are any."""
    text = ""
    if power:
        raised = f"^{power}" if plain else str(power).translate(TO_SUPERSCRIPT)
        text += f" × 10{raised}"
    if unit:
        text += f" {unit}"
    return text


@dataclass(frozen=True)
class Statement:
    """One result, ready to be written in the user's language and decimal mark."""

    name: str
    value: float
    u: float
    dof: float
    k: float
    unit: str
    coverage: Coverage
    report: Report
    factor: float | None = None
    below: float | None = None
    """The reporting limit, if the result is below it."""
    level: float | None = None
    """The probability that the simulated interval covers, if the result is stated with one."""
    limits: tuple[float, float] | None = None
    """The ends of that interval, once the simulation has run."""
    held: float | None = None
    """The share of the simulated results that the interval holds, where they belie the level that k claims."""

    def rounded(self, uncertainty: float) -> Rounded:
        """Round the value together with an uncertainty, by the budget's rule."""
        return round_result(self.value, uncertainty, *rounding_rule(self.report))

    def _last_digit(self) -> Decimal:
        """Return a rounded uncertainty whose last digit is the last one worth showing."""
        digits, up = rounding_rule(self.report)
        if not self.factor:
            return round_uncertainty(self.k * self.u, digits)
        low = self.value / self.factor
        shorter_side = round_uncertainty(self.value - low, digits, up)
        if not shorter_side:
            return shorter_side
        # The lower end keeps two digits, however small it is beside the value.
        return min(shorter_side, round_uncertainty(low, 2), key=lambda step: int(step.as_tuple().exponent))

    def beside(self, number: float) -> str:
        """Return another figure, such as the end of an interval, to the last digit of U."""
        U = self._last_digit()
        if math.isfinite(number) and U >= 1e-9:
            return _digits(round_like(number, U))
        return show(number, 9)

    def plain(self) -> str:
        """Return the result and its uncertainty in a text that is the same in every locale."""
        if self.below:
            return less_than(self.below, self.unit)
        if self.level:
            return self._with_limits(plain=True)
        if self.factor:
            return times_or_divided(self.value, self.factor, self.unit, self.report)
        return plus_minus(self.rounded(self.k * self.u), self.unit)

    def _with_limits(self, plain: bool) -> str:
        """Return a text such as `1.00 [0.73; 1.56] mg/L, u = 0.19 mg/L`. Half the interval sets the last digit."""
        value, u, u_power = self.rounded(self.u)
        u_text = f"u = {_digits(u, plain)}{_tail(u_power, self.unit, plain)}"
        if not self.limits:
            return f"{_digits(value, plain)}{_tail(u_power, self.unit, plain)}, {u_text}"
        low, high = self.limits
        value, half_width, power = self.rounded((high - low) / 2)
        ends = [value, value]
        if half_width:
            ends = [round_like(end, half_width.scaleb(power)).scaleb(-power) for end in self.limits]
        bracket = "; ".join(_digits(end, plain) for end in ends)
        return f"{_digits(value, plain)} [{bracket}]{_tail(power, self.unit, plain)}, {u_text}"

    def _simulated_headline(self, level: float) -> str:
        remark = name_simulated_interval(level) if self.limits else _("the interval is not simulated yet")
        return f"{self.name} = {self._with_limits(plain=False)}  ({remark})"

    def _simulated_sentence(self, level: float) -> str:
        if not self.limits:
            return self.headline()
        return _(
            "{statement}, where the brackets hold the limits of a {level} % coverage interval from a Monte Carlo "
            "simulation, and u is the combined standard uncertainty."
        ).format(statement=f"{self.name} = {self._with_limits(plain=False)}", level=show(100 * level))

    def plus_minus(self) -> str:
        """Return a text such as `c = (1002.7 ± 1.7) mg/L`."""
        return f"{self.name} = {plus_minus(self.rounded(self.k * self.u), self.unit, plain=False)}"

    def interval(self) -> str:
        """Return the interval from y/F to y × F, in words."""
        assert self.factor
        low, high = map(self.beside, (self.value / self.factor, self.value * self.factor))
        return _("{low} to {high}").format(low=low, high=high) + _tail(0, self.unit)

    def _with_interval(self) -> str:
        if not self.factor:
            return self.plus_minus()
        stated = times_or_divided(self.value, self.factor, self.unit, self.report, plain=False)
        return f"{self.name} = {stated} ({self.interval()})"

    def headline(self) -> str:
        """Return the usual statement: the result, its U or its factor, and k."""
        if self.below:
            return f"{self.name} {less_than(self.below, self.unit, plain=False)}"
        if self.level:
            return self._simulated_headline(self.level)
        level = f",  p = {show(100 * self.coverage.p)} %" if isinstance(self.coverage.p, float) else ""
        return f"{self._with_interval()},  k = {show(self.k, 3)}{level}"

    def concise(self) -> str:
        """Return the form of GUM 7.2.2: the bracket holds the standard uncertainty, in units of the last digit."""
        if self.below or self.factor or self.level:
            return self.headline()
        value, u, power = self.rounded(self.u)
        last = min(int(u.as_tuple().exponent), 0)
        return f"{self.name} = {_digits(value)}({u.scaleb(-last):f}){_tail(power, self.unit)}"

    def relative_percent(self) -> str:
        """Return U as a percentage of the value, rounded as U is. Only y ± U has one, unless y is zero."""
        if self.below or self.factor or self.level:
            return ""
        if not self.value:
            return ""
        percentage = 100 * self.k * self.u / abs(self.value)
        if not math.isfinite(percentage):
            return ""
        share = self.rounded(percentage)
        return _digits(share.U.scaleb(share.power))

    def relative(self) -> str:
        """Return the statement with U as a percentage, or the headline where there is none."""
        relative = self.relative_percent()
        if not relative:
            return self.headline()
        value, _U, power = self.rounded(self.k * self.u)
        # Beside a result in %, a bare % could be taken for points.
        sign = "% rel." if is_percentage(self.unit) else "%"
        stated = f"{_digits(value)}{_tail(power, self.unit)} ± {relative} {sign}"
        return f"{self.name} = {stated},  k = {show(self.k, 3)}"

    def sentence(self) -> str:
        """Return the statement as a sentence that explains u, k and the level of confidence."""
        if self.below:
            return _("{statement}: the result is below the reporting limit.").format(statement=self.headline())
        if self.level:
            return self._simulated_sentence(self.level)
        _value, u, power = self.rounded(self.u)
        text = _(
            "{statement}, where the number after ± is the expanded uncertainty U = k × u, with the combined standard "
            "uncertainty u = {u} and the coverage factor k = {k}."
        )
        if self.factor:
            text = _(
                "{statement}, where the number after ×/ is the expanded uncertainty factor exp(k × u / y), with the "
                "combined standard uncertainty u = {u} and the coverage factor k = {k}."
            )
        meaning = text.format(
            statement=self._with_interval(), u=_digits(u) + _tail(power, self.unit), k=show(self.k, 3)
        )
        return f"{meaning} {self.confidence()}"

    def confidence(self) -> str:
        """Return the sentence on the level of confidence. What a simulation found goes before what k claims."""
        if self.held is not None:
            text = _(
                "The usual level of confidence does not apply. This interval holds {share} of the simulated results."
            )
            return text.format(share=percent(self.held))
        dof = float(whole_dof(self.dof))
        distribution = _("a normal distribution")
        if math.isfinite(dof):
            distribution = _("a t distribution with {dof} degrees of freedom").format(dof=show(dof))
        text = _("For {distribution}, this gives a level of confidence of about {level} %.")
        if self.factor:
            text = _(
                "For {distribution} on the logarithmic scale, this gives a level of confidence of about {level} %."
            )
        return text.format(distribution=distribution, level=self._level_text(dof))

    def _level_text(self, dof: float) -> str:
        """Return the level of confidence, in per cent."""
        if isinstance(self.coverage.p, float):
            return show(100 * self.coverage.p)
        # What this k really covers: with few degrees of freedom, k = 2 is well short of 95 %.
        covered = 100 * (2 * float(t_cdf(self.k, dof)) - 1)
        if 94 <= covered < 96:
            return "95"
        if covered < 99:
            return show(covered, 2)
        if covered > 99.9:
            return show(min(covered, 99.99), 4)
        return show(covered, 3)

    def styled(self, style: str) -> str:
        """Return the statement in one of the `STYLES`."""
        writers = {"concise": self.concise, "relative": self.relative, "sentence": self.sentence}
        write = writers.get(style, self.headline)
        return write()
