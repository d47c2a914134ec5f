"""Trees to text: the model's own language, or a spreadsheet formula."""

from collections.abc import Mapping

from ..basics.numerals import exact
from .tree import PI, Call, Chain, Name, Negate, Node, Number, Power

_SUM, _SIGNED, _PRODUCT, _POWER, _ATOM = range(5)
MOST_ARGUMENTS = 255
"""Of a function in Excel."""


class PowerOrOne(Power):
    """Spelled so that 0^0 is 1, which Excel refuses to say."""


class LogarithmOrZero(Call):
    """The ln x of x^n ln x, spelled so that the product has its limit at x = 0."""


def _rank(node: Node) -> int:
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
    if len(arguments) <= MOST_ARGUMENTS:
        return f"{'LOG10' if function == 'log' else function.upper()}({','.join(arguments)})"
    if function == "average":
        return f"({_call('sum', arguments)}/{len(arguments)})"
    starts = range(0, len(arguments), MOST_ARGUMENTS)
    return _call(function, [_call(function, arguments[start : start + MOST_ARGUMENTS]) for start in starts])


def _write(node: Node, cells: Mapping[str, str] | None, least: int = _SUM) -> str:
    match node:
        case Number(value):
            text = exact(value) if cells is None else exact(value).upper()
        case Name(name):
            text = name if cells is None else "PI()" if name in PI and name not in cells else cells[name]
        case Negate():
            # Spreadsheets read -x^2 as (−x)², so anything but an atom gets brackets.
            text = "-" + _write(node.operand, cells, _ATOM)
        case Chain():
            gap = " " if cells is None else ""
            text = _write(node.first, cells, _rank(node))
            least_after = _PRODUCT if node.is_sum else _POWER
            text += "".join([f"{gap}{op}{gap}{_write(operand, cells, least_after)}" for op, operand in node.rest])
        case PowerOrOne() if cells is not None:
            text = f"IF({_write(node.exponent, cells)}=0,1,{_write(Power(node.base, node.exponent), cells)})"
        case LogarithmOrZero() if cells is not None:
            text = "IF({0}=0,0,LN({0}))".format(_write(node.arguments[0], cells))
        case Power():
            text = f"{_write(node.base, cells, _ATOM)}^{_write(node.exponent, cells, _ATOM)}"
        case Call(function):
            arguments = [_write(argument, cells) for argument in node.arguments]
            text = f"{function}({'; '.join(arguments)})" if cells is None else _call(function, arguments)
    return f"({text})" if _rank(node) < least else text


def spell(node: Node) -> str:
    return _write(node, None)


def formula(node: Node, cells: Mapping[str, str]) -> str:
    """A spreadsheet formula, without its `=`, with each name replaced by its cell."""
    return _write(node, cells)
