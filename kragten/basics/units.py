"""Units are labels. Where pint knows every part of a label, it also has a dimension and a size."""

import math
import re
from dataclasses import dataclass
from functools import cache, lru_cache
from typing import Any

from .language import _
from .numerals import FROM_SUPERSCRIPT
from .problems import BudgetError

# Laboratory labels that pint would read as something else: picohenry, newton, astronomical unit, pint.
_NOT_UNITS = {"pH", "N", "AU", "UA", "au", "mAU", "U", "mU", "u", "ppt", "pt", "UI", "IU", "cps", "cP", "a", "gr"}
_SPELLINGS = {"°C": "delta_degC", "ºC": "delta_degC", "℃": "delta_degC", "°F": "delta_degF", "ºF": "delta_degF"}
_SPELLINGS |= {"degC": "delta_degC", "degF": "delta_degF", "%": "percent", "°": "degree", "‰": "permille"}
# To a chemist a revolution is a count, so 6 rpm is 6 min⁻¹. To pint it is 2π radians.
_SPELLINGS |= {"rpm": "1/minute", "RPM": "1/minute", "rps": "1/second", "º": "degree", "grados": "degree"}
_SPELLINGS |= dict.fromkeys(("r", "rev", "revolution", "revolutions"), "count")
_ZEROS = {"delta_degC": 273.15, "delta_degF": 459.67 * 5 / 9}
"""In kelvin."""
_PART = re.compile(r"(?P<unit>[^\W\d_]{1,20}|[°º][CF]|[%‰°℃])(?:\^?(?P<power>-?[1-9]))?|(?P<number>10{0,6})")


@dataclass(frozen=True)
class Unit:
    dimension: tuple[tuple[str, float], ...] = ()
    size: float = 1.0
    angle: float = 0.0
    """The power of the radian in it, which has no dimension and yet does not convert to a count."""

    def times(self, other: "Unit", power: float = 1.0) -> "Unit":
        powers = dict(self.dimension)
        for base, exponent in other.dimension:
            powers[base] = round(powers.get(base, 0.0) + exponent * power, 9)
        dimension = tuple(sorted(item for item in powers.items() if item[1]))
        try:
            return Unit(dimension, self.size * other.size**power, self.angle + other.angle * power)
        except (OverflowError, ZeroDivisionError):
            return Unit(dimension, float("nan"))


@cache
def registry() -> Any:
    import pint

    return pint.UnitRegistry()


def is_loaded() -> bool:
    return bool(registry.cache_info().currsize)


def _simple(symbol: str) -> Unit | None:
    import pint

    if symbol in _NOT_UNITS:
        return None
    try:
        quantity = registry().Quantity(1.0, _SPELLINGS.get(symbol, symbol)).to_base_units()
    except (pint.PintError, ValueError, TypeError, AttributeError, KeyError, AssertionError):
        return None
    dimension = {base: float(power) for base, power in quantity.dimensionality.items()}
    turns = dict(quantity.unit_items()).get("radian", 0)
    return Unit(tuple(sorted(dimension.items())), float(quantity.magnitude), float(turns))


def _tidy(label: str) -> str:
    return re.sub(r"(?i)(?:[°º]|\bdeg) ?([CF])\b", lambda match: f"°{match[1].upper()}", label.strip())


@lru_cache(maxsize=1024)
def parse_unit(label: str) -> Unit | None:
    """Read mg/L, mg L-1, mol·L⁻¹ or g/100 mL. All that follows a slash divides, as chemists mean it."""
    unit = Unit()
    text = _tidy(label).translate(FROM_SUPERSCRIPT).replace("−", "-").replace("**", "^")
    for position, group in enumerate(text.split("/")):
        for word in re.split(r"[\s·*.()]+|(?<=0)(?=[^\W\d])", group):
            if not word:
                continue
            match = _PART.fullmatch(word)
            part = match and (Unit((), float(match["number"])) if match["number"] else _simple(match["unit"]))
            if not match or not part:
                return None
            unit = unit.times(part, int(match["power"] or 1) * (-1 if position else 1))
    return unit


def conversion(given: str, wanted: str) -> float:
    """The factor that turns a difference in one unit into a difference in another."""
    if given == wanted or ("%" in given and given.replace(" ", "").lower() == wanted.replace(" ", "").lower()):
        return 1.0
    if not wanted:
        raise BudgetError(_("It is in {given}, and the input has no unit to convert it to.").format(given=given))
    source, target = parse_unit(given), parse_unit(wanted)
    if not source or not target or (source.dimension, source.angle) != (target.dimension, target.angle):
        raise BudgetError(_("{given} cannot be converted to {wanted}.").format(given=given, wanted=wanted))
    return float(f"{source.size / target.size:.14g}")


def rescaling(given: str, wanted: str) -> tuple[float, float]:
    """(scale, offset) that turn a value in one unit into the other. Only temperatures have an offset."""
    scale = conversion(given, wanted)
    zeros = [_ZEROS.get(_SPELLINGS.get(_tidy(label), ""), 0.0) for label in (given, wanted)]
    if zeros[0] == zeros[1]:
        return scale, 0.0
    return scale, float(f"{(zeros[0] - zeros[1]) * conversion('K', wanted):.12g}")


def converted(number: float, given: str, wanted: str) -> float:
    """A value in another unit, with no float noise."""
    scale, offset = rescaling(given, wanted)
    return number if (scale, offset) == (1, 0) else float(f"{number * scale + offset:.13g}")


def is_percentage(label: str) -> bool:
    """%, %RH, % w/w, wt% and their like."""
    return "%" in label or label.casefold().replace(" ", "") in ("percent", "pct", "porciento")


def same_unit(one: str, other: str) -> bool:
    """Whether two labels are one unit, such as ml and mL. A heading in capitals has lost its prefixes' case."""
    if one == other or (one.casefold() == other.casefold() and (one.isupper() or one.islower())):
        return True
    first, second = (parse_unit(one), parse_unit(other)) if one and other else (None, None)
    alike = first and second and (first.dimension, first.angle) == (second.dimension, second.angle)
    # A kelvin is as large as a degree Celsius, but they start from other zeros.
    return bool(alike and math.isclose((found := rescaling(one, other))[0], 1) and not found[1])
