"""Follow units through the model, to warn and never to rescale.

A false alarm teaches people to ignore warnings, so whatever might hide a unit (an unknown label, a
constant such as 204.22 or 2.1e-4) makes the unit unknown, and unknown units raise nothing.
"""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache

from ..basics.language import _
from ..basics.problems import listed
from ..basics.units import Unit, is_percentage, parse_unit
from .parser import parse_model
from .spelling import spell
from .tree import PI, Call, Chain, Name, Negate, Node, Number, Power, names_in, walk


@dataclass(frozen=True)
class _Found:
    unit: Unit
    labelled: bool = False
    """Whether any label went into it; a bare number takes the unit of what it is added to."""
    scaled: bool = False
    """Whether a constant may have converted it, as in 1000 * m."""
    open: bool = False
    """Whether it has a factor that states no unit, and so may be a coefficient."""


_Clashes = list[tuple[Node, Node] | Call]
"""Terms of unlike units, and functions of an angle that is not in radians."""


@dataclass(frozen=True)
class UnitMismatch:
    line: str
    message: str
    in_degrees: tuple[tuple[int, int], ...] = ()
    """Where the model's text has the angles that want converting."""


def _is_not_radians(angle: Unit, scaled: bool) -> bool:
    """A constant such as 1000 may have converted mrad; none that we follow converts degrees."""
    return angle.angle == 1 and not (math.log10(angle.size) % 1 == 0 if scaled else angle.size == 1)


def _follow(node: Node, known: Mapping[str, _Found | None], clashes: _Clashes) -> _Found | None:
    match node:
        case Number(value):
            pure = value in (0, 0.5, 2, 3, 4, 6) or math.log10(abs(value)) % 1 == 0
            return _Found(Unit(), scaled=True) if pure else None
        case Name(name):
            return known.get(name, _Found(Unit(), scaled=True))
        case Negate():
            return _follow(node.operand, known, clashes)
        case Chain() if node.is_sum:
            return _sum([operand for _op, operand in node.links], known, clashes)
        case Chain():
            return _product([(_follow(x, known, clashes), 1.0 if op == "*" else -1.0) for op, x in node.links])
        case Power(base, exponent):
            found = _follow(base, known, clashes)
            return _product([(found, exponent.value)]) if isinstance(exponent, Number) else None
        case Call("sqrt", arguments):
            return _product([(_follow(arguments[0], known, clashes), 0.5)])
        case Call(function, arguments):
            found = _sum(list(arguments), known, clashes)
            if function in ("abs", "sum", "average", "min", "max"):
                return found
            if function in ("asin", "acos", "atan"):
                return _Found(Unit(angle=1.0))
            if function not in ("sin", "cos", "tan"):
                return None
            if found and _is_not_radians(found.unit, found.scaled):
                clashes.append(node)
            return _Found(Unit())


def _product(factors: list[tuple[_Found | None, float]]) -> _Found | None:
    total = _Found(Unit())
    for found, power in factors:
        if found is None:
            return None
        unit = total.unit.times(found.unit, power)
        total = _Found(unit, total.labelled or found.labelled, total.scaled or found.scaled, total.open or found.open)
    return total


def _is_polynomial(terms: list[_Found]) -> bool:
    """Whether the factors with no unit are coefficients, as in a + b * T + c * T^2. Alone, the P of m * P is not."""
    opened = [found for found in terms if found.labelled and found.open]
    closed = [found for found in terms if found.labelled and not found.open]
    if len({found.unit.dimension for found in opened}) > 1:
        return True
    if not closed:
        return len(opened) < len(terms)
    return any(_is_power(found, other) for found in opened for other in closed)


def _is_power(found: _Found, of: _Found) -> bool:
    powers = (Unit().times(of.unit, power).dimension for power in range(2, 10))
    return bool(of.unit.dimension) and found.unit.dimension in powers


def _sum(terms: list[Node], known: Mapping[str, _Found | None], clashes: _Clashes) -> _Found | None:
    followed = [(term, _follow(term, known, clashes)) for term in terms]
    labelled = [(term, found) for term, found in followed if found and found.labelled]
    if not labelled:
        opened = any(found and found.open for _term, found in followed)
        return _Found(Unit(), open=opened) if all(found for _term, found in followed) else None
    # Typed coefficients: 0.001 * T + 1e-6 * T^2.
    scaled = [found for _term, found in labelled if found.scaled]
    if any(_is_power(found, scaled[0]) for found in scaled):
        labelled = [(term, found) for term, found in labelled if not found.scaled]
    # Terms of one kind still clash by their size, as in m1 * P + m2 * P with mg and g.
    if _is_polynomial([found or _Found(Unit()) for _term, found in followed]) and not _is_one_kind(labelled):
        labelled = [(term, found) for term, found in labelled if not found.open]
    if not labelled:
        return None
    first, expected = labelled[0]
    for term, found in labelled[1:]:
        same_size = expected.scaled or found.scaled or math.isclose(found.unit.size, expected.unit.size, rel_tol=1e-6)
        if found.unit.dimension != expected.unit.dimension or not same_size:
            clashes.append((first, term))
            return None
    return expected


def _is_one_kind(labelled: list[tuple[Node, _Found]]) -> bool:
    return len(labelled) > 1 and len({found.unit.dimension for _term, found in labelled}) == 1


@lru_cache(maxsize=16)
def find_unit_mismatches(
    text: str, inputs: tuple[tuple[str, str], ...], results: tuple[tuple[str, str], ...], language: str
) -> list[UnitMismatch]:
    """Each sum of unlike units, angle that is not in radians, and result unlike its label.

    Cached, since typing a value changes none of this; `language` is part of the key.
    """
    known: dict[str, _Found | None] = {}
    for name, label in inputs:
        unit = parse_unit(label) if label else Unit()
        known[name] = _Found(unit, labelled=bool(label), open=not label) if unit else None
    model, labels, faults = parse_model(text), dict(results), []
    for equation in model.equations:
        line, clashes = equation.name, _Clashes()
        found = known[line] = _follow(equation.expression, known, clashes)
        faults += [_clash(line, clash, known, dict(inputs)) for clash in clashes]
        label = labels.get(line, "")
        # Per cent and ppm stand for g/100 mL and mg/L as often as for pure ratios.
        stated = None if label in ("", "ppm", "ppb") or is_percentage(label) else parse_unit(label)
        if found and found.labelled and stated and stated.dimension != found.unit.dimension:
            needed = model.needed_by([line])
            faults.append(
                UnitMismatch(line, _unlike_label(line, label, [item for item in inputs if item[0] in needed]))
            )
        elif found and stated and found.unit == Unit(angle=1.0) and _is_not_radians(stated, found.scaled):
            message = _("{line} is labelled {unit}, but the model gives an angle in radians.")
            faults.append(UnitMismatch(line, message.format(line=line, unit=label)))
    return faults


def _clash(
    line: str, clash: tuple[Node, Node] | Call, known: Mapping[str, _Found | None], inputs: Mapping[str, str]
) -> UnitMismatch:
    if not isinstance(clash, Call):
        message = _("{line} combines {left} and {right}, which have unlike units. Nothing is converted.")
        return UnitMismatch(line, message.format(line=line, left=spell(clash[0]), right=spell(clash[1])))
    message = _("{function} takes radians, and the angle {angle} is in another unit. Nothing is converted.")
    angles = [(use, found) for use in names_in(clash) if (found := known.get(use.name)) and found.unit.angle]
    degrees = all(math.isclose(found.unit.size, math.pi / 180) for _use, found in angles)
    # The whole angle must be converted, and a constant such as the 90 of 90 − a has no name to mark.
    alone = not any(isinstance(part, Chain) and part.is_sum and _has_number(part) for part in walk(clash))
    spans = tuple(use.span for use, _found in angles) if degrees and alone and not inputs.keys() & PI else ()
    return UnitMismatch(line, message.format(function=clash.function, angle=spell(clash.arguments[0])), spans)


def _has_number(node: Chain) -> bool:
    return any(not names_in(operand) for _op, operand in node.links)


def _unlike_label(line: str, label: str, inputs: list[tuple[str, str]]) -> str:
    message = _("{line} is labelled {unit}, but its inputs give another kind of quantity: {inputs}.")
    message = message.format(line=line, unit=label, inputs=listed(f"{name} ({unit})" for name, unit in inputs if unit))
    if bare := [name for name, unit in inputs if not unit]:
        message += " " + _("No unit is given for {names}.").format(names=listed(bare))
    return message
