"""The dimension and size of a unit, and conversion between two. `unit_labels` knows how they are spelt."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from itertools import product
from typing import Any

from .float_noise import without_noise
from .language import _
from .problems import BudgetError
from .unit_labels import Factor, percentage_basis, spellings_of, split_label, tidy_label

# Laboratory labels that pint would read as something else: picohenry, newton, astronomical unit, pint.
_NOT_FOR_PINT = {"pH", "N", "AU", "UA", "au", "mAU", "U", "mU", "u", "ppt", "pt", "UI", "IU", "cps", "cP", "a", "gr"}
_PINT_NAMES = {
    "°C": "delta_degC",
    "℃": "delta_degC",
    "°F": "delta_degF",
    "%": "percent",
    "‰": "permille",
    "°": "degree",
    "grados": "degree",
    # To a chemist a revolution is a count, so 6 rpm is 6 min⁻¹. To pint it is 2π radians.
    "rpm": "1/minute",
    "rps": "1/second",
    "r": "count",
    "rev": "count",
    "revolution": "count",
    "revolutions": "count",
}
_ZEROS_IN_KELVIN = {"°C": 273.15, "℃": 273.15, "°F": 459.67 * 5 / 9}
_PARTS_PER_BILLION = 1e-9
_MEGAGRAM_BY_MISTAKE = re.compile(r"\bMg\b(?! ?[/· ] ?(m\b|m\d|ha))")
"""Soils are weighed in Mg/m³. Anywhere else, Mg is a spreadsheet's correction of mg."""


@dataclass(frozen=True)
class Unit:
    """A dimension, and a size in base units."""

    dimension: tuple[tuple[str, float], ...] = ()
    size: float = 1.0
    angle: float = 0.0
    """The power of the radian in it, which has no dimension and yet does not convert to a count."""

    def times(self, other: "Unit", power: float = 1.0) -> "Unit":
        """Return this unit times `other` to a power."""
        powers = dict(self.dimension)
        for base, exponent in other.dimension:
            powers[base] = round(powers.get(base, 0.0) + exponent * power, 9)
        dimension = tuple(sorted(item for item in powers.items() if item[1]))
        try:
            return Unit(dimension, self.size * other.size**power, self.angle + other.angle * power)
        except (OverflowError, ZeroDivisionError):
            return Unit(dimension, float("nan"))

    def converts_to(self, other: "Unit") -> bool:
        """Tell whether the two measure the same quantity."""
        return self.dimension == other.dimension and self.angle == other.angle


@cache
def registry() -> Any:
    """Return pint's registry, which takes half a second to load the first time."""
    import pint

    return pint.UnitRegistry()


def is_loaded() -> bool:
    """Tell whether `registry` would return at once."""
    return bool(registry.cache_info().currsize)


def _unit_of_word(word: str) -> Unit | None:
    import pint

    if word.isdigit():
        return Unit(size=float(word))
    if word == "ppb":
        return Unit(size=_PARTS_PER_BILLION)
    if word in _NOT_FOR_PINT:
        return None
    try:
        quantity = registry().Quantity(1.0, _PINT_NAMES.get(word, word)).to_base_units()
    except (pint.PintError, ValueError, TypeError, AttributeError, KeyError, AssertionError):
        return None
    dimension = {base: float(power) for base, power in quantity.dimensionality.items()}
    angle = dict(quantity.unit_items()).get("radian", 0)
    return Unit(tuple(sorted(dimension.items())), float(quantity.magnitude), float(angle))


def _unit_of_factors(factors: list[Factor]) -> Unit | None:
    unit = Unit()
    for word, power in factors:
        part = _unit_of_word(word)
        if part is None:
            return None
        unit = unit.times(part, power)
    return unit


@lru_cache(maxsize=1024)
def _meanings(label: str) -> tuple[Unit, ...]:
    """Return the units that a label may mean, the likeliest first. Last comes pint's own, as for "gram"."""
    as_written = split_label(label)
    if as_written is None:
        return ()
    units = map(_unit_of_factors, [*spellings_of(label), as_written])
    return tuple(unit for unit in units if unit)


def parse_unit(label: str) -> Unit | None:
    """Return the unit that a label such as mg/L, mol·L⁻¹, g/100 mL or ML means, or None for an unknown one."""
    return next(iter(_meanings(label)), None)


def _is_same_percentage(one: str, other: str) -> bool:
    """A bare % is the same as any percentage that says of what it is."""
    if "%" not in one or "%" not in other:
        return False
    if one.replace(" ", "").lower() == other.replace(" ", "").lower():
        return True
    if "%" in (one, other):
        return not re.search(r"%.*/", re.sub(r"[mwvp]/[mwvp]", "", one + other).replace("%%", "%"))
    return percentage_basis(one) is not None and percentage_basis(one) == percentage_basis(other)


def _as_ratio(label: str) -> str:
    """Return a percentage by mass, or by mass in volume, as a label that has a size."""
    return {"mass": "%", "mass/volume": "g/100 mL"}.get(percentage_basis(label) or "", label)


def conversion(stated: str, wanted: str) -> float:
    """Return the factor that turns a difference in one unit into a difference in another."""
    if stated == wanted or _is_same_percentage(stated, wanted):
        return 1.0
    if not wanted:
        raise BudgetError(_("It is in {given}, and the input has no unit to convert it to.").format(given=stated))
    if bool(_MEGAGRAM_BY_MISTAKE.search(stated)) != bool(_MEGAGRAM_BY_MISTAKE.search(wanted)):
        message = _("{given} is not converted to {wanted}, since a capital M means mega. Check the letter case.")
        raise BudgetError(message.format(given=stated, wanted=wanted))
    for source, target in product(_meanings(_as_ratio(stated)), _meanings(_as_ratio(wanted))):
        if source.converts_to(target):
            return without_noise(source.size / target.size)
    raise BudgetError(_("{given} cannot be converted to {wanted}.").format(given=stated, wanted=wanted))


def rescaling(stated: str, wanted: str) -> tuple[float, float]:
    """Return the scale and offset that turn a value in one unit into the other. Only temperatures have an offset."""
    scale = conversion(stated, wanted)
    zeros_apart = _ZEROS_IN_KELVIN.get(tidy_label(stated), 0.0) - _ZEROS_IN_KELVIN.get(tidy_label(wanted), 0.0)
    if not zeros_apart:
        return scale, 0.0
    return scale, without_noise(zeros_apart * conversion("K", wanted), 12)


def converted(number: float, stated: str, wanted: str) -> float:
    """Return a value in another unit, with no float noise."""
    scale, offset = rescaling(stated, wanted)
    if (scale, offset) == (1, 0):
        return number
    return without_noise(number * scale + offset)


def is_percentage(label: str) -> bool:
    """Tell whether a label is %, %RH, % w/w, wt% or their like."""
    return "%" in label or label.casefold().replace(" ", "") in ("percent", "pct", "porciento")


def same_unit(one: str, other: str) -> bool:
    """Tell whether two labels are one unit, such as ml and mL, or mass% and %."""
    if one == other or (one.casefold() == other.casefold() and (one.isupper() or one.islower())):
        return True
    if not one or not other:
        return False
    try:
        scale, offset = rescaling(one, other)
    except BudgetError:
        return False
    return math.isclose(scale, 1) and not offset
