"""Derivatives as trees, for the workbook's formulas and for the rules that `derivatives` applies."""

from collections.abc import Mapping
from functools import cache

from .parser import parse_expression
from .spelling import LogarithmOrZero, PowerOrOne
from .tree import Call, Chain, Name, Negate, Node, Number, Power, chain, join, substitute

ZERO = Number(0.0)
ONE = Number(1.0)

_SLOPES = {
    "sqrt": "0.5 / sqrt(x)",
    "exp": "exp(x)",
    "ln": "1 / x",
    "log": "1 / (x * ln(10))",
    "log10": "1 / (x * ln(10))",
    "abs": "x / abs(x)",
    "sin": "cos(x)",
    "cos": "-sin(x)",
    "tan": "1 / cos(x)^2",
    "asin": "1 / sqrt(1 - x^2)",
    "acos": "-1 / sqrt(1 - x^2)",
    "atan": "1 / (1 + x^2)",
}


@cache
def function_derivative(function: str, order: int) -> Node:
    """Return a derivative of function(x), as a tree in x."""
    if order == 1:
        return parse_expression(_SLOPES[function])
    return differentiate(function_derivative(function, order - 1), {"x": ONE})


def _times(left: Node, right: Node) -> Node:
    if ZERO in (left, right):
        return ZERO
    if right == ONE:
        return left
    if left == ONE:
        return right
    return join(left, "*", right)


def _total(terms: list[Node]) -> Node:
    return chain("+", [term for term in terms if term != ZERO] or [ZERO])


def differentiate(node: Node, slopes: Mapping[str, Node]) -> Node:
    """Return the derivative of `node`. `slopes` has the derivative of each name that is not constant."""
    match node:
        case Number():
            return ZERO
        case Name(name):
            return slopes.get(name, ZERO)
        case Negate():
            return _times(Number(-1.0), differentiate(node.operand, slopes))
        case Chain():
            terms = [(index, differentiate(x, slopes)) for index, (_op, x) in enumerate(node.links)]
            return _total([_times(_link_slope(node, index), slope) for index, slope in terms if slope != ZERO])
        case Power(base, exponent):
            by_base = _times(_times(exponent, _lowered(node)), differentiate(base, slopes))
            by_exponent = _times(_exponent_slope(node), differentiate(exponent, slopes))
            return _total([by_base, by_exponent])
        case Call():
            return _differentiate_call(node, [differentiate(argument, slopes) for argument in node.arguments])


def _differentiate_call(node: Call, inner: list[Node]) -> Node:
    """Return the derivative of a call whose arguments have the derivatives `inner`."""
    if node.function == "sum":
        return _total(inner)
    if node.function == "average":
        return _times(Number(1 / len(inner)), _total(inner))
    if node.function in ("min", "max"):
        return _total([_times(_chosen(node, index), slope) for index, slope in enumerate(inner) if slope != ZERO])
    outer = substitute(function_derivative(node.function, 1), lambda _x: node.arguments[0])
    return _times(outer, inner[0])


def _lowered(node: Power) -> Node:
    """Return x^(n − 1) for x^n."""
    if isinstance(node.exponent, Number):
        less = Number(node.exponent.value - 1)
        if less == ZERO:
            return ONE
        return node.base if less == ONE else Power(node.base, less)
    return PowerOrOne(node.base, join(node.exponent, "-", ONE))


def _exponent_slope(node: Power) -> Node:
    """Return x^n ln x for x^n."""
    never_zero = isinstance(node.base, Number) and node.base.value
    return join(node, "*", (Call if never_zero else LogarithmOrZero)("ln", (node.base,)))


def _link_slope(node: Chain, index: int) -> Node:
    """Return the derivative of a chain with respect to one of its operands."""
    op, operand = node.links[index]
    if node.is_sum:
        return ONE if op == "+" else Number(-1.0)
    others = node.links[:index] + node.links[index + 1 :]
    if op == "/":
        return Negate(Chain(ONE, (*others, ("/", Power(operand, Number(2.0))))))
    return Chain(ONE, others)


def _chosen(node: Call, index: int) -> Node:
    """Return 1 where min or max takes this argument and 0 where it does not: the step (1 ± d/|d|)/2."""
    others = node.arguments[:index] + node.arguments[index + 1 :]
    if not others:
        return ONE
    lead = join(node.arguments[index], "-", Call(node.function, others))
    sign = Chain(lead, (("/", Call("abs", (lead,))),))
    return Chain(join(ONE, "+" if node.function == "max" else "-", sign), (("/", Number(2.0)),))
