"""Trees to text: the model's own language, or a spreadsheet formula."""

from collections.abc import Mapping

from ..basics.numerals import exact
from .tree import PI, Call, Chain, Name, Negate, Node, Number, Power

_SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(5)
MOST_ARGUMENTS = 255
"""Of a function in Excel."""


class PowerOrOne(Power):
    """A power that is spelled so that 0^0 is 1, which Excel refuses to say."""


class LogarithmOrZero(Call):
    """The ln x of x^n ln x, spelled so that the product has its limit at x = 0."""


def _rank(node: Node) -> int:
    """Return how tightly a node binds."""
    match node:
        case Chain():
            return _SUM if node.is_sum else _PRODUCT
        case Negate():
            return _SIGNED
        case Number(value) if value < 0:
            return _SIGNED
        case Power():
            return _POWER
    return _ATOM


def _call(function: str, arguments: list[str]) -> str:
    """Return a spreadsheet's call, nested where it has more arguments than Excel takes."""
    if len(arguments) <= MOST_ARGUMENTS:
        return f"{'LOG10' if function == 'log' else function.upper()}({','.join(arguments)})"
    if function == "average":
        return f"({_call('sum', arguments)}/{len(arguments)})"
    starts = range(0, len(arguments), MOST_ARGUMENTS)
    return _call(function, [_call(function, arguments[start : start + MOST_ARGUMENTS]) for start in starts])


def _write(node: Node, cells: Mapping[str, str] | None, least: int = _SUM) -> str:
    """Return a node's text, in brackets if its rank is below `least`. With `cells` it is a spreadsheet's."""
    match node:
        case Number(value):
            text = exact(value) if cells is None else exact(value).upper()
        case Name(name):
            if cells is None:
                return name
            return "PI()" if name in PI and name not in cells else cells[name]
        case Negate():
            # Spreadsheets read -x^2 as (−x)², so anything but an atom gets brackets.
            text = "-" + _write(node.operand, cells, _ATOM)
        case Chain():
            text = _write_chain(node, cells)
        case Power():
            text = _write_power(node, cells)
        case Call():
            text = _write_call(node, cells)
    return f"({text})" if _rank(node) < least else text


def _write_chain(node: Chain, cells: Mapping[str, str] | None) -> str:
    gap = " " if cells is None else ""
    least = _PRODUCT if node.is_sum else _POWER
    first = _write(node.first, cells, _rank(node))
    return first + "".join([f"{gap}{op}{gap}{_write(operand, cells, least)}" for op, operand in node.rest])


def _write_power(node: Power, cells: Mapping[str, str] | None) -> str:
    text = f"{_write(node.base, cells, _ATOM)}^{_write(node.exponent, cells, _ATOM)}"
    if cells is not None and isinstance(node, PowerOrOne):
        return f"IF({_write(node.exponent, cells)}=0,1,{text})"
    return text


def _write_call(node: Call, cells: Mapping[str, str] | None) -> str:
    arguments = [_write(argument, cells) for argument in node.arguments]
    if cells is None:
        return f"{node.function}({'; '.join(arguments)})"
    if isinstance(node, LogarithmOrZero):
        return f"IF({arguments[0]}=0,0,LN({arguments[0]}))"
    return _call(node.function, arguments)


def spell(node: Node) -> str:
    """Return a tree in the model's own language."""
    return _write(node, None)


def formula(node: Node, cells: Mapping[str, str]) -> str:
    """Return a spreadsheet formula, without its `=`, with each name replaced by its cell."""
    return _write(node, cells)
