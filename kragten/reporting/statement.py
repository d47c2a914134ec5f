"""The ways to state a result (GUM 7.2, QUAM 9.4)."""

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from ..basics.language import N_, _
from ..basics.numerals import TO_SUPERSCRIPT, show, typeset
from ..basics.quantiles import t_cdf, whole_dof
from ..basics.units import is_percentage
from ..budget import Coverage, Report, Result
from . import forms
from .rounding import Rounded, round_factor, round_like, round_limit, round_result, round_uncertainty

STYLES = {
    "plus_minus": N_("With ±"),
    "concise": N_("Concise, with u in brackets"),
    "relative": N_("With relative U"),
    "sentence": N_("As a full sentence"),
}


def plus_minus(rounded: Rounded, unit: str, plain: bool = True) -> str:
    """`(1002.7 ± 1.7) mg/L`. Plain text is the same in every locale."""
    text = f"{rounded.value:f} ± {rounded.U:f}"
    text = text if plain else typeset(text)
    tail = _tail(rounded.power, unit, plain)
    return f"({text}){tail}" if tail else text


def less_than(limit: float, unit: str, plain: bool = True) -> str:
    """`< 0.05 mg/L`."""
    text = f"{round_limit(limit):f}"
    return f"< {text if plain else typeset(text)}{_tail(0, unit)}"


def _rule(report: Report) -> tuple[int, bool]:
    return int(report.digits or 2), report.rounding == "up"


def times_or_divided(value: float, factor: float, unit: str, report: Report, plain: bool = True) -> str:
    """`300 mg/kg ×/ 2.6`. The value keeps the digits that the shorter side of its interval calls for."""
    rounded = round_result(value, value - value / factor, *_rule(report))
    numbers = f"{rounded.value:f}", f"{round_factor(factor, *_rule(report)):f}"
    shown, by = numbers if plain else map(typeset, numbers)
    return f"{shown}{_tail(rounded.power, unit, plain)} ×/ {by}"


def row_statements(result: Result, values: Array, U: Array, report: Report) -> list[str]:
    """`Statement.plain` for each row of a batch; empty where a row has no figures."""
    if forms.is_factor(result):
        rows = zip(values.tolist(), forms.factor_of(values, U).tolist(), strict=True)
        texts = ["" if math.isnan(F) else times_or_divided(y, F, result.unit, report) for y, F in rows]
    else:
        texts = plain_statements(values, U, result.unit, report)
    if (limit := forms.reporting_limit(result)) is not None:
        text = less_than(limit, result.unit)
        for row in np.flatnonzero(forms.is_below(result, values)).tolist():
            texts[row] = text
    return texts


def plain_statements(values: Array, U: Array, unit: str, report: Report) -> list[str]:
    """`plus_minus` for each row of a batch; empty where a row has no figures.

    Binary rounding gives the same text as `round_result` except near a tie, a carry or a power of ten.
    It is several times as quick, so only those rows go through decimal arithmetic.
    """
    digits, up = _rule(report)
    with np.errstate(all="ignore"):
        places = digits - 1 - np.floor(np.log10(U))
        scaled_U, scaled_value = U * 10**places, np.abs(values) * 10**places
        kept = np.ceil(scaled_U) if up else np.round(scaled_U)
        near_tie = (np.abs(2 * scaled_U - np.round(2 * scaled_U)) < 1e-5) | (np.abs(scaled_value % 1 - 0.5) < 1e-4)
        easy = (U > 2e-6) & (places >= 0) & (kept < 10**digits) & (scaled_value > 1) & (scaled_value < 1e9) & ~near_tie
        rows = zip(
            values.tolist(), (kept / 10**places).tolist(), np.where(easy, places, 0).astype(int).tolist(), strict=True
        )
    before, after = ("(", f") {unit}") if unit else ("", "")
    texts = [f"{before}{value:.{n}f} ± {width:.{n}f}{after}" for value, width, n in rows]
    for row in np.flatnonzero(~easy).tolist():
        value, width = float(values[row]), float(U[row])
        texts[row] = plus_minus(round_result(value, width, digits, up), unit) if math.isfinite(value + width) else ""
    return texts


def _tail(power: int, unit: str, plain: bool = False) -> str:
    raised = f"^{power}" if plain else str(power).translate(TO_SUPERSCRIPT)
    return (f" × 10{raised}" if power else "") + (f" {unit}" if unit else "")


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

    def rounded(self, uncertainty: float) -> Rounded:
        return round_result(self.value, uncertainty, *_rule(self.report))

    def beside(self, number: float) -> str:
        """Another figure, such as the end of an interval, to the last digit of U."""
        U = round_uncertainty(self.k * self.u, _rule(self.report)[0])
        if self.factor:
            # The lower end keeps two digits, however small it is beside the value.
            low = self.value / self.factor
            steps = round_uncertainty(self.value - low, *_rule(self.report)), round_uncertainty(low, 2)
            U = steps[0] and min(steps, key=lambda step: int(step.as_tuple().exponent))
        return typeset(f"{round_like(number, U):f}") if math.isfinite(number) and U >= 1e-9 else show(number, 9)

    def plain(self) -> str:
        """The same in every locale."""
        if self.below:
            return less_than(self.below, self.unit)
        if self.factor:
            return times_or_divided(self.value, self.factor, self.unit, self.report)
        return plus_minus(self.rounded(self.k * self.u), self.unit)

    def plus_minus(self) -> str:
        return f"{self.name} = {plus_minus(self.rounded(self.k * self.u), self.unit, plain=False)}"

    def interval(self) -> str:
        """From y/F to y × F."""
        assert self.factor
        low, high = map(self.beside, (self.value / self.factor, self.value * self.factor))
        return _("{low} to {high}").format(low=low, high=high) + _tail(0, self.unit)

    def _stated(self) -> str:
        if not self.factor:
            return self.plus_minus()
        stated = times_or_divided(self.value, self.factor, self.unit, self.report, plain=False)
        return f"{self.name} = {stated} ({self.interval()})"

    def headline(self) -> str:
        if self.below:
            return f"{self.name} {less_than(self.below, self.unit, plain=False)}"
        level = f",  p = {show(100 * self.coverage.p)} %" if isinstance(self.coverage.p, float) else ""
        return f"{self._stated()},  k = {show(self.k, 3)}{level}"

    def concise(self) -> str:
        """GUM 7.2.2: the bracket holds the standard uncertainty, in units of the last digit."""
        if self.below or self.factor:
            return self.headline()
        value, u, power = self.rounded(self.u)
        last = min(int(u.as_tuple().exponent), 0)
        return f"{self.name} = {typeset(f'{value:f}')}({u.scaleb(-last):f}){_tail(power, self.unit)}"

    def relative_percent(self) -> str:
        """U as a percentage of the value, rounded as U is. Zero, “< limit” and a factor have none."""
        if self.below or self.factor:
            return ""
        if not self.value or not math.isfinite(percentage := 100 * self.k * self.u / abs(self.value)):
            return ""
        share = self.rounded(percentage)
        return typeset(f"{share.U.scaleb(share.power):f}")

    def relative(self) -> str:
        if not (relative := self.relative_percent()):
            return self.headline()
        value, _U, power = self.rounded(self.k * self.u)
        # Beside a result in %, a bare % could be taken for points.
        sign = "% rel." if is_percentage(self.unit) else "%"
        stated = f"{typeset(f'{value:f}')}{_tail(power, self.unit)} ± {relative} {sign}"
        return f"{self.name} = {stated},  k = {show(self.k, 3)}"

    def sentence(self) -> str:
        if self.below:
            return _("{statement}: the result is below the reporting limit.").format(statement=self.headline())
        dof = float(whole_dof(self.dof))
        if isinstance(self.coverage.p, float):
            level = show(100 * self.coverage.p)
        else:
            # What this k really covers: with few degrees of freedom, k = 2 is well short of 95 %.
            covered = 100 * (2 * float(t_cdf(self.k, dof)) - 1)
            level = (
                "95" if 94 <= covered < 96 else show(min(covered, 99.99), 2 if covered < 99 else 3 + (covered > 99.9))
            )
        _value, u, power = self.rounded(self.u)
        text = _(
            "{statement}, where the number after ± is the expanded uncertainty U = k × u, with the combined standard "
            "uncertainty u = {u} and the coverage factor k = {k}. For {distribution}, this gives a level of confidence "
            "of about {level} %."
        )
        if self.factor:
            text = _(
                "{statement}, where the number after ×/ is the expanded uncertainty factor exp(k × u / y), with the "
                "combined standard uncertainty u = {u} and the coverage factor k = {k}. For {distribution} on the "
                "logarithmic scale, this gives a level of confidence of about {level} %."
            )
        t = _("a t distribution with {dof} degrees of freedom").format(dof=show(dof))
        return text.format(
            statement=self._stated(),
            u=typeset(f"{u:f}") + _tail(power, self.unit),
            k=show(self.k, 3),
            distribution=t if math.isfinite(dof) else _("a normal distribution"),
            level=level,
        )

    def styled(self, style: str) -> str:
        return {"concise": self.concise, "relative": self.relative, "sentence": self.sentence}.get(
            style, self.headline
        )()
