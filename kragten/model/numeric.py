"""Trees to numbers. Each name holds a number or an array, so one call computes a whole sheet."""

import math
from collections.abc import Callable, Mapping
from functools import reduce

import numpy as np

from ..basics.arrays import Real, Room
from ..basics.language import _
from ..basics.numerals import show
from .parser import Model
from .spelling import spell
from .tree import PI, Call, Chain, Name, Negate, Node, Number, Power, children

OPERATORS: dict[str, Callable[..., Real]] = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}
UNARY: dict[str, Callable[[Real], Real]] = {
    "sqrt": np.sqrt,
    "exp": np.exp,
    "ln": np.log,
    "log": np.log10,
    "log10": np.log10,
    "abs": np.abs,
    "sin": np.sin,
    "cos": np.cos,
    "tan": np.tan,
    "asin": np.arcsin,
    "acos": np.arccos,
    "atan": np.arctan,
}
_FOLDS: dict[str, Callable[[Real, Real], Real]] = {
    "sum": np.add,
    "average": np.add,
    "min": np.minimum,
    "max": np.maximum,
}


def apply(function: str, arguments: list[Real]) -> Real:
    """Return the value of one of the model's functions."""
    if function in UNARY:
        return UNARY[function](arguments[0])
    folded = reduce(_FOLDS[function], arguments)
    return folded / len(arguments) if function == "average" else folded


def _compute(node: Node, values: Mapping[str, Real], room: Room | None) -> Real:
    """Return the value of a node. With `room` it is quick and unguarded."""
    result: Real
    match node:
        case Name(name):
            return math.pi if name in PI and name not in values else values[name]
        case Number(value):
            return value
        case Negate():
            return -_compute(node.operand, values, room)
        case Chain():
            result = _compute_chain(node, values, room)
        case Power():
            base = _compute(node.base, values, room)
            exponent = _compute(node.exponent, values, room)
            result = np.power(base, exponent)
            if room is None:
                result = result + 0 * base * exponent  # NaN to the power 0 must stay NaN
        case Call():
            result = apply(node.function, [_compute(argument, values, room) for argument in node.arguments])
    if room is None:
        # x + 0x turns an infinity into NaN, which no later step can hide as 1/∞ = 0 would.
        return result + 0 * result
    return result


def _compute_chain(node: Chain, values: Mapping[str, Real], room: Room | None) -> Real:
    result = _compute(node.first, values, room)
    buffer = None  # holds the running result, once that is an array
    for op, operand in node.rest:
        right = _compute(operand, values, room)
        if room and buffer is None and (isinstance(result, np.ndarray) or isinstance(right, np.ndarray)):
            buffer = room.take()
        result = OPERATORS[op](result, right, out=buffer)
        if room is None and op in "+-":
            # 0.8 − (0.7 + 0.1) is zero, as in a spreadsheet, not 1e-16 for a divisor to blow up.
            result = np.multiply(result, np.abs(result) > 2.0**-51 * np.abs(right), dtype=np.float64)
    return result


def compute(node: Node, values: Mapping[str, Real]) -> Real:
    """Return the value of `node`; NaN wherever any part of it is undefined."""
    with np.errstate(all="ignore"):
        return _compute(node, values, None)


def run(model: Model, inputs: Mapping[str, Real]) -> dict[str, Real]:
    """Return the values of the inputs and of every line of the model."""
    values = dict(inputs)
    for equation in model.equations:
        values[equation.name] = compute(equation.expression, values)
    return values


def run_fast(model: Model, inputs: Mapping[str, Real], room: Room) -> dict[str, Real]:
    """Do as `run` for random draws, paying for the guards only if the processor flags an error."""
    values = dict(inputs)
    try:
        with np.errstate(all="raise", under="ignore"):
            for equation in model.equations:
                values[equation.name] = _compute(equation.expression, values, room)
    except FloatingPointError:
        return run(model, inputs)
    return values


def why_undefined(node: Node, values: Mapping[str, Real]) -> str:
    """Return, in words, the innermost operation that fails at these single values."""
    parts = [float(compute(child, values)) for child in children(node)]
    for child, part in zip(children(node), parts, strict=True):
        if math.isnan(part):
            return why_undefined(child, values)
    return _why_operation_fails(node, parts)


def _why_operation_fails(node: Node, parts: list[float]) -> str:
    """Return why a node has no value, though its operands have the values `parts`."""
    match node:
        case Chain():
            for (op, operand), part in zip(node.links, parts, strict=True):
                if op == "/" and part == 0:
                    return _("the divisor {part} is zero").format(part=spell(operand))
        case Power() if parts[0] == 0:
            return _("the divisor {part} is zero").format(part=spell(node.base))
        case Power() if parts[0] < 0 and parts[1] % 1:
            return _("{part} is negative and has a fractional power").format(part=spell(node.base))
        case Call(function) if function in ("sqrt", "ln", "log", "log10", "asin", "acos"):
            return _("{function} is not defined for {part} = {value}").format(
                function=function, part=spell(node.arguments[0]), value=show(parts[0])
            )
    return _("{part} is too large a number").format(part=spell(node)[:80])
