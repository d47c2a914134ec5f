"""Follow units through the model, to warn and never to rescale.

A false alarm teaches people to ignore warnings, so whatever might hide a unit (an unknown label, a
constant such as 204.22 or 2.1e-4) makes the unit unknown, and unknown units raise nothing.
"""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache

from ..basics.language import _
from ..basics.problems import listed
from ..basics.units import Unit, is_percentage, parse_unit
from .parser import Model, parse_model
from .spelling import spell
from .tree import PI, Call, Chain, Name, Negate, Node, Number, Power, children, names_in, walk

_AMOUNTS = ("g", "mg", "µg", "ng", "kg", "mol", "mmol", "µmol", "nmol")
_COMMON_UNITS = (
    *_AMOUNTS,
    *(f"{amount}/{portion}" for portion in ("L", "kg") for amount in _AMOUNTS),
    *("L", "mL", "µL", "g/mol", "g/100 mL"),
)
"""The units that a result may be offered. Of two that are equal, the first is."""


@dataclass(frozen=True)
class _Inferred:
    """The unit that a part of the model has, and what is known of how it came about."""

    unit: Unit
    labelled: bool = False
    """Whether any label went into it; a bare number takes the unit of what it is added to."""
    scaled: bool = False
    """Whether a constant may have converted it, as in 1000 * m."""
    open: bool = False
    """Whether it has a factor that states no unit, and so may be a coefficient."""
    decades: float = 0.0
    """The power of ten by which constants have multiplied it, or NaN if its terms differ in that."""


_Known = Mapping[str, _Inferred | None]
_Clashes = list[tuple[Node, Node] | Call]
"""Terms of unlike units, and functions of an angle that is not in radians."""


@dataclass(frozen=True)
class UnitMismatch:
    """Units that do not fit together in one line of the model."""

    line: str
    message: str
    in_degrees: tuple[tuple[int, int], ...] = ()
    """Where the model's text has the angles that want converting."""
    is_label: bool = False
    """Whether it is the result's unit that does not fit."""
    model_unit: str = ""
    """The unit that the model gives that result, if it can be told."""


def _is_not_radians(angle: Unit, scaled: bool) -> bool:
    """Tell whether this is an angle in another unit than radians.

    A constant such as 1000 may have converted mrad; none that we follow converts degrees.
    """
    return angle.angle == 1 and not (math.log10(angle.size) % 1 == 0 if scaled else angle.size == 1)


def _follow(node: Node, known: _Known, clashes: _Clashes) -> _Inferred | None:
    """Return the unit of a node, or None if it is unknown. What clashes on the way is added to `clashes`."""
    match node:
        case Number(value):
            return _unit_of_constant(value)
        case Name(name):
            return known.get(name, _Inferred(Unit(), scaled=True))
        case Negate():
            return _follow(node.operand, known, clashes)
        case Chain() if node.is_sum:
            return _sum(children(node), known, clashes)
        case Chain():
            return _product([(_follow(x, known, clashes), 1.0 if op == "*" else -1.0) for op, x in node.links])
        case Power(base, exponent):
            inferred = _follow(base, known, clashes)
            return _product([(inferred, exponent.value)]) if isinstance(exponent, Number) else None
        case Call():
            return _follow_call(node, known, clashes)


def _unit_of_constant(value: float) -> _Inferred | None:
    """Return no unit for a small whole number or a power of ten. Any other constant may hide one."""
    if value in (0, 0.5, 2, 3, 4, 6):
        return _Inferred(Unit(), scaled=True)
    if (decades := math.log10(abs(value))) % 1 == 0:
        return _Inferred(Unit(), scaled=True, decades=decades)
    return None


def _follow_call(call: Call, known: _Known, clashes: _Clashes) -> _Inferred | None:
    if call.function == "sqrt":
        return _product([(_follow(call.arguments[0], known, clashes), 0.5)])
    argument = _sum(call.arguments, known, clashes)
    if call.function in ("abs", "sum", "average", "min", "max"):
        return argument
    if call.function in ("asin", "acos", "atan"):
        return _Inferred(Unit(angle=1.0))
    if call.function not in ("sin", "cos", "tan"):
        return None
    if argument and _is_not_radians(argument.unit, argument.scaled):
        clashes.append(call)
    return _Inferred(Unit())


def _product(factors: list[tuple[_Inferred | None, float]]) -> _Inferred | None:
    total = _Inferred(Unit())
    for inferred, power in factors:
        if inferred is None:
            return None
        unit = total.unit.times(inferred.unit, power)
        total = _Inferred(
            unit,
            total.labelled or inferred.labelled,
            total.scaled or inferred.scaled,
            total.open or inferred.open,
            total.decades + power * inferred.decades,
        )
    return total


def _is_polynomial(terms: list[_Inferred]) -> bool:
    """Tell whether the factors with no unit are coefficients, as in a + b * T + c * T^2. The P of m * P is not."""
    opened = [inferred for inferred in terms if inferred.labelled and inferred.open]
    closed = [inferred for inferred in terms if inferred.labelled and not inferred.open]
    if len({inferred.unit.dimension for inferred in opened}) > 1:
        return True
    if not closed:
        return len(opened) < len(terms)
    return any(_is_power(inferred, other) for inferred in opened for other in closed)


def _is_power(inferred: _Inferred, of: _Inferred) -> bool:
    powers = (Unit().times(of.unit, power).dimension for power in range(2, 10))
    return bool(of.unit.dimension) and inferred.unit.dimension in powers


def _sum(terms: Sequence[Node], known: _Known, clashes: _Clashes) -> _Inferred | None:
    """Return the unit that the terms of a sum share."""
    units = [_follow(term, known, clashes) for term in terms]
    labelled = [(term, inferred) for term, inferred in zip(terms, units, strict=True) if inferred and inferred.labelled]
    if not labelled:
        return _sum_without_labels(units)
    labelled = _without_coefficients(labelled, units)
    if not labelled:
        return None
    first, expected = labelled[0]
    for term, inferred in labelled[1:]:
        if not _can_be_added(inferred, expected):
            clashes.append((first, term))
            return None
    if any(not math.isclose(_size_of(inferred), _size_of(expected)) for _term, inferred in labelled):
        return replace(expected, decades=math.nan)
    return expected


def _size_of(inferred: _Inferred) -> float:
    """Return the size of the unit that is left if each power of ten is a conversion: 1000 times grams is mg."""
    return inferred.unit.times(Unit(size=10.0), -inferred.decades).size


def _name_unit(inferred: _Inferred) -> str:
    """Return the common unit that a part of the model has, or an empty text."""
    for label in _COMMON_UNITS:
        unit = parse_unit(label)
        if unit and unit.converts_to(inferred.unit) and math.isclose(unit.size, _size_of(inferred)):
            return label
    return ""


def _sum_without_labels(units: list[_Inferred | None]) -> _Inferred | None:
    if not all(units):
        return None
    return _Inferred(Unit(), open=any(inferred.open for inferred in units if inferred))


def _without_coefficients(
    labelled: list[tuple[Node, _Inferred]], units: list[_Inferred | None]
) -> list[tuple[Node, _Inferred]]:
    """Return the terms whose units must agree. A term with a coefficient may have any unit."""
    # Typed coefficients: 0.001 * T + 1e-6 * T^2.
    scaled = [inferred for _term, inferred in labelled if inferred.scaled]
    if any(_is_power(inferred, scaled[0]) for inferred in scaled):
        labelled = [(term, inferred) for term, inferred in labelled if not inferred.scaled]
    # Terms of one kind still clash by their size, as in m1 * P + m2 * P with mg and g.
    if _is_polynomial([inferred or _Inferred(Unit()) for inferred in units]) and not _is_one_kind(labelled):
        labelled = [(term, inferred) for term, inferred in labelled if not inferred.open]
    return labelled


def _can_be_added(one: _Inferred, other: _Inferred) -> bool:
    if one.unit.dimension != other.unit.dimension:
        return False
    return one.scaled or other.scaled or math.isclose(one.unit.size, other.unit.size, rel_tol=1e-6)


def _is_one_kind(labelled: list[tuple[Node, _Inferred]]) -> bool:
    return len(labelled) > 1 and len({inferred.unit.dimension for _term, inferred in labelled}) == 1


@lru_cache(maxsize=16)
def find_unit_mismatches(
    text: str,
    inputs: tuple[tuple[str, str], ...],
    results: tuple[tuple[str, str], ...],
    language: str,
    ratios: tuple[str, ...] = (),
) -> list[UnitMismatch]:
    """Return each sum of unlike units, angle that is not in radians, and result unlike its label.

    `ratios` are the inputs that may be taken for pure numbers, though they state no unit.
    Cached, since typing a value changes none of this; `language` is part of the key.
    """
    known = {name: _unit_of_input(label) for name, label in inputs}
    model = parse_model(text)
    labels = dict(results)
    mismatches = []
    for equation in model.equations:
        line = equation.name
        clashes = _Clashes()
        inferred = _follow(equation.expression, known, clashes)
        known[line] = inferred
        mismatches += [_describe_clash(line, clash, known, dict(inputs)) for clash in clashes]
        label = labels.get(line, "")
        if inferred and (message := _check_label(model, line, label, inferred, inputs)):
            unit = "" if _may_hide_unit(model, line, inputs, ratios) else _name_unit(inferred)
            if unit:
                message = _("{line} is labelled {unit}, but the model gives {other}.")
                message = message.format(line=line, unit=label, other=unit)
            mismatches.append(UnitMismatch(line, message, is_label=True, model_unit=unit))
    return mismatches


def _may_hide_unit(model: Model, line: str, inputs: Sequence[tuple[str, str]], ratios: Collection[str]) -> bool:
    """Tell whether a line rests on an input whose unit may have been left out, as that of a molar mass."""
    needed = model.needed_by([line])
    return any(name in needed and not unit and name not in ratios for name, unit in inputs)


def _unit_of_input(label: str) -> _Inferred | None:
    if not label:
        return _Inferred(Unit(), open=True)
    unit = parse_unit(label)
    return _Inferred(unit, labelled=True) if unit else None


def _check_label(
    model: Model, line: str, label: str, inferred: _Inferred | None, inputs: Sequence[tuple[str, str]]
) -> str:
    """Return what is wrong with a result's label, or "" if it fits the unit that the model gives."""
    # Per cent and ppm stand for g/100 mL and mg/L as often as for pure ratios.
    if not inferred or label in ("", "ppm", "ppb") or is_percentage(label):
        return ""
    stated = parse_unit(label)
    if not stated:
        return ""
    if inferred.labelled and stated.dimension != inferred.unit.dimension:
        needed = model.needed_by([line])
        return _unlike_label(line, label, [item for item in inputs if item[0] in needed])
    if inferred.unit == Unit(angle=1.0) and _is_not_radians(stated, inferred.scaled):
        return _("{line} is labelled {unit}, but the model gives an angle in radians.").format(line=line, unit=label)
    return ""


def _describe_clash(
    line: str, clash: tuple[Node, Node] | Call, known: _Known, inputs: Mapping[str, str]
) -> UnitMismatch:
    if not isinstance(clash, Call):
        message = _("{line} combines {left} and {right}, which have unlike units. Nothing is converted.")
        return UnitMismatch(line, message.format(line=line, left=spell(clash[0]), right=spell(clash[1])))
    message = _("{function} takes radians, and the angle {angle} is in another unit. Nothing is converted.")
    message = message.format(function=clash.function, angle=spell(clash.arguments[0]))
    if inputs.keys() & PI:
        return UnitMismatch(line, message)
    return UnitMismatch(line, message, _spans_in_degrees(clash, known))


def _spans_in_degrees(call: Call, known: _Known) -> tuple[tuple[int, int], ...]:
    """Return where the call's angles stand in the text, if converting each from degrees would mend it."""
    # The whole angle must be converted, and a constant such as the 90 of 90 − a has no name to mark.
    if any(isinstance(part, Chain) and part.is_sum and _has_number(part) for part in walk(call)):
        return ()
    spans = []
    for use in names_in(call):
        inferred = known.get(use.name)
        if inferred and inferred.unit.angle:
            if not math.isclose(inferred.unit.size, math.pi / 180):
                return ()
            spans.append(use.span)
    return tuple(spans)


def _has_number(node: Chain) -> bool:
    return any(not names_in(operand) for _op, operand in node.links)


def _unlike_label(line: str, label: str, inputs: list[tuple[str, str]]) -> str:
    message = _("{line} is labelled {unit}, but its inputs give another kind of quantity: {inputs}.")
    message = message.format(line=line, unit=label, inputs=listed(f"{name} ({unit})" for name, unit in inputs if unit))
    if bare := [name for name, unit in inputs if not unit]:
        message += " " + _("No unit is given for {names}.").format(names=listed(bare))
    return message
