"""Class A flasks and pipettes, whose tolerance goes with their size.

A source is known for such a tolerance by its name, which cites the standard. That is all that a reviewer has to go by,
and it holds in files of every format. Under any other name the figure is the laboratory's own, and is left alone.
"""

import math
import re
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Flags, Real
from ..basics.float_noise import without_noise
from ..basics.language import N_, spellings
from ..basics.problems import BudgetError
from ..basics.units import conversion
from ..sources.widths import measure
from . import Input, Source

TOLERANCES: dict[str, dict[float, float]] = {
    "ISO 1042": {
        5: 0.025,
        10: 0.025,
        20: 0.04,
        25: 0.04,
        50: 0.06,
        100: 0.1,
        200: 0.15,
        250: 0.15,
        500: 0.25,
        1000: 0.4,
        2000: 0.6,
    },
    "ISO 648": {1: 0.008, 2: 0.01, 5: 0.015, 10: 0.02, 20: 0.03, 25: 0.03, 50: 0.05, 100: 0.08},
}
"""The class A limit of error for each size, both in mL: of narrow-neck flasks, and of single-volume pipettes."""

_FILLING = N_("Filling (typical)")
_CITES_STANDARD = re.compile(r"\w+ \((ISO \d+)\)( \d+)?")
_SAME_SIZE_WITHIN = 0.02
"""A volume that was calibrated or corrected lies this near to the size of its glassware."""


@dataclass(frozen=True)
class Glassware:
    """The tolerance of a flask or a pipette, as one of an input's sources states it."""

    position: int
    """Which of the input's sources it is."""
    standard: str
    tolerance: float
    """In mL."""
    millilitres: float
    """How many mL make one of the input's unit."""

    def sizes(self) -> list[float]:
        """Return the sizes, in mL, to which the standard gives this tolerance."""
        return [size for size, limit in TOLERANCES[self.standard].items() if math.isclose(limit, self.tolerance)]

    def size_of(self, value: float) -> float | None:
        """Return the standard size, in mL, that a value of the input stands for, if there is one."""
        return next((size for size in TOLERANCES[self.standard] if is_size(value * self.millilitres, size)), None)

    def is_unfit_for(self, value: Real) -> Flags:
        """Return whether the standard does not give this tolerance to each value of the input."""
        is_unfit: Flags = np.isfinite(value)
        for size in self.sizes():
            is_unfit = is_unfit & np.logical_not(is_size(value * self.millilitres, size))
        return is_unfit


def is_size(volume: Real, size: float) -> Flags:
    """Return whether a volume is what glassware of this size holds."""
    return np.less_equal(np.abs(volume - size), _SAME_SIZE_WITHIN * size)


def typical_filling(tolerance: float) -> float:
    """Return a u for filling to the mark. No standard gives one; this is the ratio of QUAM example A1."""
    return without_noise(tolerance / 5)


def cited_standard(source: Source) -> str:
    """Return the standard that a source is named for, such as "ISO 1042", or an empty text."""
    match = _CITES_STANDARD.fullmatch(source.name)
    return match[1] if match else ""


def is_named(source: Source, name: str) -> bool:
    """Return whether a source has this English name or a translation of it, perhaps with a number after it."""
    return re.sub(r" \d+$", "", source.name).casefold() in spellings(name)


def _millilitres_in(unit: str) -> float:
    """Return how many mL make one of a unit, or NaN if it is no volume. A volume without a unit is in mL."""
    try:
        return conversion(unit or "mL", "mL")
    except BudgetError:
        return math.nan


def _in_millilitres(width: object, unit: str) -> float:
    """Return a width of an input in this unit as mL, or NaN if it is no plain volume."""
    if isinstance(width, float):
        return width * _millilitres_in(unit)
    if isinstance(width, str) and (measured := measure(width)):
        return measured.number * _millilitres_in(measured.unit)
    return math.nan


def glassware_of(item: Input) -> list[Glassware]:
    """Return each tolerance of a flask or a pipette among an input's sources, but none of a laboratory's entry."""
    pieces = []
    for position, source in enumerate(item.sources):
        standard = cited_standard(source)
        if standard not in TOLERANCES or "entry" in source.fields:
            continue
        tolerance = _in_millilitres(source.fields.get("half_width"), item.unit)
        millilitres = _millilitres_in(item.unit)
        if math.isfinite(tolerance * millilitres):
            pieces.append(Glassware(position, standard, tolerance, millilitres))
    return pieces


def with_size(item: Input, piece: Glassware, size: float) -> Input:
    """Return an input with the tolerance of another size, and with its filling too if that is still the typical one."""
    tolerance = TOLERANCES[piece.standard][size]
    sources = []
    for position, source in enumerate(item.sources):
        changes = {}
        if position == piece.position:
            changes["half_width"] = without_noise(tolerance / piece.millilitres)
        elif is_named(source, _FILLING) and _is_typical_filling(source, item.unit, piece):
            changes["u"] = without_noise(typical_filling(tolerance) / piece.millilitres)
        sources.append(source.with_changes(changes))
    return replace(item, sources=sources)


def _is_typical_filling(source: Source, unit: str, piece: Glassware) -> bool:
    filling = _in_millilitres(source.fields.get("u"), unit)
    return any(math.isclose(filling, typical_filling(limit)) for limit in TOLERANCES[piece.standard].values())


def following_size(old: Input, new: Input) -> Input:
    """Return `new`, whose value was just typed, with the tolerance of that size.

    Nothing changes where the value is no standard size, or the tolerance is not one of the standard's.
    A warning then asks.
    """
    pieces = glassware_of(old)
    millilitres = _millilitres_in(new.unit)
    if len(pieces) != 1 or not pieces[0].sizes() or not isinstance(new.value, float) or new.sources != old.sources:
        return new
    piece = replace(pieces[0], millilitres=millilitres)
    size = piece.size_of(new.value)
    if size is None or (size in piece.sizes() and new.unit == old.unit):
        return new
    return replace(new, sources=with_size(old, piece, size).sources)
