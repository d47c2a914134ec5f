"""Exact derivatives, carried through the tree beside the values (forward automatic differentiation)."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..basics.arrays import Array, Real
from .numeric import UNARY, apply, compute
from .parser import Model
from .symbolic import function_derivative
from .tree import Call, Chain, Name, Negate, Node, Number, Power

Slopes = dict[str, Real]
_Known = Mapping[str, tuple[Real, Slopes]]


def gradients(model: Model, inputs: Mapping[str, Real]) -> dict[str, Slopes]:
    """Return ∂line/∂input for each line and each input that it rests on. NaN where there is no derivative."""
    known: dict[str, tuple[Real, Slopes]] = {name: (value, {name: 1.0}) for name, value in inputs.items()}
    with np.errstate(all="ignore"):
        for equation in model.equations:
            known[equation.name] = _first(equation.expression, known)
    return {name: known[name][1] for name in model.names}


def _mix(parts: list[tuple[Real, Slopes]]) -> Slopes:
    """Return the sum of several sets of slopes, each times its factor."""
    mixed: Slopes = {}
    for factor, slopes in parts:
        for name, slope in slopes.items():
            mixed[name] = mixed.get(name, 0.0) + factor * slope
    return mixed


def _first(node: Node, known: _Known) -> tuple[Real, Slopes]:
    """Return the value of a node and its first derivatives."""
    match node:
        case Number(number):
            return number, {}
        case Name(name):
            return known.get(name, (math.pi, {}))
        case Negate():
            value, slopes = _first(node.operand, known)
            return -value, _mix([(-1.0, slopes)])
        case Chain():
            links = [(op, *_first(operand, known)) for op, operand in node.links]
            return _first_of_sum(links) if node.is_sum else _first_of_product(links)
        case Power():
            return _first_of_power(node, known)
        case Call():
            return _first_of_call(node, known)


def _first_of_sum(links: list[tuple[str, Real, Slopes]]) -> tuple[Real, Slopes]:
    terms = []
    parts: list[tuple[Real, Slopes]] = []
    for op, value, slopes in links:
        sign = 1.0 if op == "+" else -1.0
        terms.append(sign * value)
        parts.append((sign, slopes))
    return apply("sum", terms), _mix(parts)


def _first_of_power(node: Power, known: _Known) -> tuple[Real, Slopes]:
    base, base_slopes = _first(node.base, known)
    exponent, exponent_slopes = _first(node.exponent, known)
    value = np.power(base, exponent)
    by_base = np.where(np.equal(exponent, 0), 0.0, exponent * np.power(base, exponent - 1))
    by_exponent = np.where(np.equal(value, 0), 0.0, value * np.log(base))
    return value, _mix([(by_base, base_slopes), (by_exponent, exponent_slopes)])


def _first_of_call(node: Call, known: _Known) -> tuple[Real, Slopes]:
    parts = [_first(argument, known) for argument in node.arguments]
    arguments = [x for x, _slopes in parts]
    slopes = [slopes for _x, slopes in parts]
    value = apply(node.function, arguments)
    factors: list[Real]
    if node.function in UNARY:
        factors = [compute(function_derivative(node.function, 1), {"x": arguments[0]})]
    elif node.function == "sum":
        factors = [1.0] * len(parts)
    elif node.function == "average":
        factors = [1 / len(parts)] * len(parts)
    else:
        factors = _shares_of_extreme(arguments, value)
    return value, _mix(list(zip(factors, slopes, strict=True)))


def _shares_of_extreme(arguments: list[Real], extreme: Real) -> list[Real]:
    """Return 1 for the argument that min or max takes, and 0 for the others. A tie is a corner, and gives NaN."""
    share = np.where(apply("sum", [1.0 * np.equal(x, extreme) for x in arguments]) > 1, np.nan, 1.0)
    return [np.where(np.equal(x, extreme), share, 0.0) for x in arguments]


def _first_of_product(links: list[tuple[str, Real, Slopes]]) -> tuple[Real, Slopes]:
    """Return a product and its slopes. They come from running products, since a factor may be zero."""
    factors: list[Real] = [value if op == "*" else np.divide(1.0, value) for op, value, _slopes in links]
    before: list[Real] = [1.0]
    for factor in factors:
        before.append(before[-1] * factor)
    after: Real = 1.0
    parts = []
    for index in reversed(range(len(links))):
        op, _value, slopes = links[index]
        others = before[index] * after
        parts.append((others if op == "*" else -others * factors[index] * factors[index], slopes))
        after = after * factors[index]
    return before[-1], _mix(parts)


@dataclass(frozen=True, slots=True)
class Jet:
    """A value with its derivatives up to the third, in inputs scaled by their steps.

    Only the inputs that the value rests on are carried, and third derivatives only as the sums
    that GUM 5.1.2 needs, so that the cost grows no faster than the Kragten sheet's.
    """

    value: Array
    names: tuple[str, ...]
    first: Array
    """Inputs along the first axis, or two for `second`; the last axis is the rows of a batch, or has length 1."""
    second: Array
    third: Array
    """Σⱼ f_ijj for each i."""


def jets(model: Model, inputs: Mapping[str, Real], steps: Mapping[str, Real]) -> dict[str, Jet]:
    """Return the jet of every line. Inputs whose step is zero are constants."""
    no_second = np.zeros((1, 1, 1))
    no_third = np.zeros((1, 1))
    known = {}
    for name, value in inputs.items():
        step = np.asarray(steps[name]).reshape(1, -1)
        if np.count_nonzero(step):
            known[name] = Jet(np.array(value, ndmin=1), (name,), step, no_second, no_third)
        else:
            known[name] = _constant(value)
    with np.errstate(all="ignore"):
        for equation in model.equations:
            known[equation.name] = _jet(equation.expression, known)
    return known


def _constant(value: Real) -> Jet:
    return Jet(np.atleast_1d(value), (), np.zeros((0, 1)), np.zeros((0, 0, 1)), np.zeros((0, 1)))


def _jet(node: Node, known: Mapping[str, Jet]) -> Jet:
    match node:
        case Number(number):
            return _constant(number)
        case Name(name):
            return known.get(name) or _constant(math.pi)
        case Negate():
            return _scaled(_jet(node.operand, known), -1.0)
        case Chain():
            parts = [_as_term_or_factor(op, _jet(operand, known)) for op, operand in node.links]
            return _in_pairs(_add if node.is_sum else _multiply, parts)
        case Power():
            return _jet_of_power(_jet(node.base, known), _jet(node.exponent, known))
        case Call(function):
            return _jet_of_call(function, [_jet(argument, known) for argument in node.arguments])


def _as_term_or_factor(op: str, operand: Jet) -> Jet:
    """Return −x for an operand that is subtracted, and 1/x for one that divides."""
    if op == "-":
        return _scaled(operand, -1.0)
    if op == "/":
        inverse = 1 / operand.value
        square = inverse * inverse
        return _compose(operand, inverse, -square, 2 * square * inverse, -6 * square * square)
    return operand


def _jet_of_power(base: Jet, exponent: Jet) -> Jet:
    if not exponent.names:
        return _raised(base, exponent.value)
    return _call("exp", _multiply(exponent, _call("ln", base)))


def _jet_of_call(function: str, arguments: list[Jet]) -> Jet:
    if function in UNARY:
        return _call(function, arguments[0])
    if function == "sum":
        return _in_pairs(_add, arguments)
    if function == "average":
        return _scaled(_in_pairs(_add, arguments), 1 / len(arguments))
    values: list[Real] = [argument.value for argument in arguments]
    extreme = apply(function, values)
    shares = _shares_of_extreme(values, extreme)
    chosen = _in_pairs(_add, [_scaled(argument, share) for argument, share in zip(arguments, shares, strict=True)])
    return replace(chosen, value=np.asarray(extreme))


def _in_pairs(combine: Callable[[Jet, Jet], Jet], parts: list[Jet]) -> Jet:
    """Combine the jets by halves, so that most steps work on few inputs."""
    if len(parts) == 1:
        return parts[0]
    half = len(parts) // 2
    return combine(_in_pairs(combine, parts[:half]), _in_pairs(combine, parts[half:]))


def _widened(jet: Jet, position: dict[str, int]) -> Jet:
    """Return the jet over all the inputs in `position`, with zeros for those that it lacks."""
    size = len(position)
    count = len(jet.names)
    first = np.zeros((size, jet.first.shape[-1]))
    third = np.zeros((size, jet.third.shape[-1]))
    second = np.zeros((size, size, jet.second.shape[-1]))
    at = [position[name] for name in jet.names]
    if count and at == list(range(at[0], at[0] + count)):
        run = slice(at[0], at[0] + count)
        first[run] = jet.first
        second[run, run] = jet.second
        third[run] = jet.third
    elif count:
        first[at] = jet.first
        second[np.ix_(at, at)] = jet.second
        third[at] = jet.third
    return Jet(jet.value, tuple(position), first, second, third)


def _aligned(a: Jet, b: Jet) -> tuple[Jet, Jet]:
    position = {name: index for index, name in enumerate(dict.fromkeys(a.names + b.names))}
    return _widened(a, position), _widened(b, position)


def _scaled(a: Jet, factor: Real) -> Jet:
    return Jet(a.value * factor, a.names, a.first * factor, a.second * factor, a.third * factor)


def _add(a: Jet, b: Jet) -> Jet:
    a, b = _aligned(a, b)
    return Jet(a.value + b.value, a.names, a.first + b.first, a.second + b.second, a.third + b.third)


def _bent(h: Array, g: Array) -> Array:
    """2 H g + tr(H) g: how a curvature and a slope meet in the third derivatives."""
    return np.asarray(2 * (h * g).sum(axis=1) + h.trace() * g)


def _multiply(a: Jet, b: Jet) -> Jet:
    if not a.names or not b.names:
        return _scaled(a, b.value) if a.names else _scaled(b, a.value)
    if set(a.names).isdisjoint(b.names):
        return _multiply_apart(a, b)
    a, b = _aligned(a, b)
    cross = a.first[:, None] * b.first
    third = a.third * b.value + b.third * a.value + _bent(a.second, b.first) + _bent(b.second, a.first)
    second = a.second * b.value + b.second * a.value + cross + cross.swapaxes(0, 1)
    return Jet(a.value * b.value, a.names, a.first * b.value + b.first * a.value, second, third)


def _multiply_apart(a: Jet, b: Jet) -> Jet:
    """Multiply jets that share no input, as most factors of a model do. Most terms of the product rule are zero."""
    count = len(a.names)
    size = count + len(b.names)
    rows = max(part.shape[-1] for jet in (a, b) for part in (jet.value, jet.first, jet.second, jet.third))
    first = np.empty((size, rows))
    first[:count] = a.first * b.value
    first[count:] = b.first * a.value
    second = np.empty((size, size, rows))
    second[:count, :count] = a.second * b.value
    second[count:, count:] = b.second * a.value
    second[:count, count:] = a.first[:, None] * b.first
    second[count:, :count] = b.first[:, None] * a.first
    third = np.empty((size, rows))
    third[:count] = a.third * b.value + b.second.trace() * a.first
    third[count:] = b.third * a.value + a.second.trace() * b.first
    return Jet(a.value * b.value, a.names + b.names, first, second, third)


def _compose(a: Jet, value: Real, d1: Real, d2: Real, d3: Real) -> Jet:
    """Apply the chain rule (Faà di Bruno), for a function with this value and these derivatives at a."""
    g = a.first
    h = a.second
    third = d3 * (g * g).sum(axis=0) * g + d2 * _bent(h, g) + d1 * a.third
    return Jet(np.asarray(value), a.names, d1 * g, d2 * g[:, None] * g + d1 * h, third)


def _raised(a: Jet, n: Real) -> Jet:
    factors = (1.0, n, n * (n - 1), n * (n - 1) * (n - 2))
    return _compose(a, *[np.where(np.equal(f, 0), 0.0, f * np.power(a.value, n - k)) for k, f in enumerate(factors)])


def _call(function: str, a: Jet) -> Jet:
    slopes = [compute(function_derivative(function, order), {"x": a.value}) for order in (1, 2, 3)]
    return _compose(a, UNARY[function](a.value), *slopes)
