"""Rounding for the statement (GUM 7.2.6, QUAM 9.5), in decimal."""

from decimal import ROUND_HALF_UP, ROUND_UP, Context, Decimal
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Array, Real
from ..budget import Report

_WIDE = Context(prec=700)
_SMALL = Decimal("1e-6")
_LARGE = Decimal("1e6")
"""An uncertainty outside these two is written with a power of ten."""


class Rounded(NamedTuple):
    """A value and its uncertainty, rounded to the same last digit."""

    value: Decimal
    U: Decimal
    power: int
    """The power of ten that both are to be multiplied by."""


def rounding_rule(report: Report) -> tuple[int, bool]:
    """Return the significant digits of U, and whether it is rounded up."""
    return int(report.digits or 2), report.rounding == "up"


def round_uncertainty(U: float, digits: int, up: bool = False) -> Decimal:
    """Round an uncertainty to significant digits: to the nearest, or up."""
    # Differences of large numbers leave noise in U: 0.2000000000000028 must not round up to 0.21.
    clean = Decimal(f"{U:.8e}")
    if not clean:
        return Decimal(0)
    mode = ROUND_UP if up else ROUND_HALF_UP
    rounded = clean.quantize(Decimal(1).scaleb(clean.adjusted() - digits + 1), mode)
    if rounded.adjusted() > clean.adjusted():  # 0.0996 became 0.100
        rounded = rounded.quantize(Decimal(1).scaleb(rounded.adjusted() - digits + 1))
    return rounded


def round_like(value: float, U: Decimal) -> Decimal:
    """Round a value to the last digit of a rounded U, halves away from zero. With U = 0 it keeps its digits."""
    clean = Decimal(f"{value:.14e}")
    if U and clean.adjusted() - U.adjusted() > 12:
        clean = Decimal(repr(value))
    rounded = clean.quantize(U, ROUND_HALF_UP, _WIDE) if U else clean.normalize()
    return rounded or abs(rounded)  # a zero has no sign


def round_result(value: float, U: float, digits: int = 2, up: bool = False) -> Rounded:
    """Round U, and then the value to the last digit of U."""
    uncertainty = round_uncertainty(U, digits, up)
    result = round_like(value, uncertainty)
    size = uncertainty or abs(result)
    largest = _LARGE if uncertainty else 10**15
    if not size or _SMALL <= size <= largest:
        return Rounded(result, uncertainty, 0)
    power = max(abs(result), uncertainty).adjusted()
    if uncertainty:
        uncertainty = uncertainty.scaleb(-power)
    return Rounded(result.scaleb(-power, _WIDE), uncertainty, power)


def round_factor(factor: float, digits: int = 2, up: bool = False) -> Decimal:
    """Round a factor's excess over 1 as U is rounded: 2.6, but 1.78 and 1.034."""
    return 1 + round_uncertainty(factor - 1, digits, up)


def round_limit(limit: float) -> Decimal:
    """Round a reporting limit.

    Six digits hold any limit as it was typed, and no more of a converted one than is of use.
    """
    return round_uncertainty(limit, 6).normalize()


def round_to_decimals(value: Real, decimals: int, to_even: bool = False) -> Array:
    """Round to decimals, halves away from zero, as in the pharmacopoeias and a spreadsheet's ROUND, or `to_even`.

    1.005 is a half, although its binary form is a little less; so is the 0.5499999999999972 of 100.55 − 100.
    """
    scale = 10.0**decimals
    steps = np.floor(np.abs(value) * scale * (1 + 1e-14) + 0.5 + 1e-9)
    if to_even:
        is_half = np.abs(value) * scale * (1 - 1e-14) + 0.5 - 1e-9 <= steps
        steps = steps - is_half * (steps % 2)
    return np.asarray(np.sign(value) * steps / scale + 0.0)
