"""The model as it is written on paper: what stands over, under and beside what. Fonts are left to whoever draws it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TypeAlias

from ..basics.numerals import decimal_mark, exact, typeset
from ..model.parser import Equation, parse_model
from ..model.tree import PI, Call, Chain, Name, Negate, Node, Number, Power
from .symbols import split


@dataclass(frozen=True)
class Letters:
    text: str
    italic: bool = False


@dataclass(frozen=True)
class Fraction:
    over: "Line"
    under: "Line"


@dataclass(frozen=True)
class Root:
    inside: "Line"


@dataclass(frozen=True)
class Scripts:
    base: "Line"
    lowered: "Line" = ()
    raised: "Line" = ()


@dataclass(frozen=True)
class Brackets:
    inside: "Line"
    signs: str = "()"


Part: TypeAlias = Letters | Fraction | Root | Scripts | Brackets
Line: TypeAlias = tuple[Part, ...]

_SIGNS = {sign: Letters(f" {shown} ") for sign, shown in zip("+-*/=", "+−·/=", strict=True)}
_SHRINK = 1.4
"""How much too wide a fraction or a bracket may be before it is written out on the line."""


def symbol(name: str) -> Line:
    stem, subscript = split(name)
    letter, bracket, qualifier = stem.partition("(")
    base: Line = (Letters(letter, italic=True), *([Letters(bracket + qualifier)] if bracket else []))
    return (Scripts(base, (Letters(subscript),)),) if subscript else base


def _number(value: float) -> Line:
    digits, _e, power = typeset(exact(value)).partition("e")
    return (
        (Letters(f"{digits} × "), Scripts((Letters("10"),), raised=(Letters(power),))) if power else (Letters(digits),)
    )


class _Setter:
    def __init__(self, flat: bool, defined: bool) -> None:
        self.flat = flat
        """With no fraction bar, root or tall bracket, so that it can break anywhere."""
        self.pi_is_a_name = defined

    def bracketed(self, inside: Line, signs: str = "()") -> Line:
        return (Letters(signs[0]), *inside, Letters(signs[1])) if self.flat else (Brackets(inside, signs),)

    def operand(self, node: Node, is_divisor: bool = False) -> Line:
        loose = isinstance(node, Negate) or (isinstance(node, Chain) and (node.is_sum or is_divisor))
        is_product = isinstance(node, Number) and is_divisor and "e" in exact(node.value)
        return self.bracketed(self.line(node)) if loose or is_product else self.line(node)

    def factors(self, nodes: list[Node]) -> Line:
        return tuple(part for node in nodes for part in (_SIGNS["*"], *self.operand(node)))[1:]

    def product(self, chain: Chain) -> Line:
        """In the order typed: a * b / c * d is the fraction ab/c, times d."""
        groups: list[tuple[list[Node], list[Node]]] = []
        for sign, node in chain.links:
            if not groups or (sign == "*" and groups[-1][1]):
                groups.append(([], []))
            groups[-1][sign == "/"].append(node)
        parts: list[Part] = []
        for over, under in groups:
            if under:
                top, bottom = (self.line(x[0]) if len(x) == 1 else self.factors(x) for x in (over, under))
                parts += [_SIGNS["*"], Fraction(top, bottom)]
            else:
                parts += [_SIGNS["*"], *self.factors(over)]
        return tuple(parts[1:])

    def call(self, call: Call) -> Line:
        comma = Letters("; " if decimal_mark() == "," else ", ")
        inside = tuple(part for argument in call.arguments for part in (comma, *self.line(argument)))[1:]
        if call.function == "sqrt":
            return (Letters("√"), *self.bracketed(inside)) if self.flat else (Root(inside),)
        if call.function == "abs":
            return self.bracketed(inside, "||")
        is_log = call.function in ("log", "log10")
        name = Scripts((Letters("log"),), (Letters("10"),)) if is_log else Letters(call.function)
        return (name, *self.bracketed(inside))

    def power(self, power: Power) -> Line:
        base, raised = self.line(power.base), self.line(power.exponent)
        if not isinstance(power.base, Name) and not (isinstance(power.base, Number) and len(base) == 1):
            base = self.bracketed(base)
        if isinstance(last := base[-1], Scripts):
            return (Scripts(last.base, last.lowered, raised),)
        return (*base[:-1], Scripts(base[-1:], raised=raised))

    def line(self, node: Node) -> Line:
        match node:
            case Number(value):
                return _number(value)
            case Name(name):
                return (Letters("π"),) if name in PI and not self.pi_is_a_name else symbol(name)
            case Negate():
                return (Letters("−"), *self.operand(node.operand))
            case Power():
                return self.power(node)
            case Call():
                return self.call(node)
        if not node.is_sum and not self.flat:
            return self.product(node)
        first = self.line(node.first) if node.is_sum and isinstance(node.first, Negate) else self.operand(node.first)
        return (*first, *(part for sign, x in node.rest for part in (_SIGNS[sign], *self.operand(x, sign == "/"))))


def breadth(line: Line) -> float:
    """About how many letters wide it is."""
    return sum(map(_breadth, line))


def _breadth(part: Part) -> float:
    match part:
        case Letters(text):
            return len(text) - 0.5 * text.count(" ")
        case Fraction():
            return max(breadth(part.over), breadth(part.under)) + 1
        case Scripts():
            return breadth(part.base) + 0.7 * max(breadth(part.lowered), breadth(part.raised))
    return breadth(part.inside) + 2


def _broken(line: Line, letters: float) -> Iterator[Line]:
    """Before a sign: at a plus or a minus, if one is in the line's second half."""
    start, used = 0, 0.0
    for at, part in enumerate(line):
        used += _breadth(part)
        if used > letters:
            signs = [n for n in range(start + 1, at + 1) if _may_break(line[n])]
            sums = [n for n in signs if line[n] in (_SIGNS["+"], _SIGNS["-"]) and 2 * n > start + at]
            if signs:
                cut = (sums or signs)[-1]
                yield line[start:cut]
                start, used = cut, breadth(line[cut : at + 1])
    yield line[start:]


def _may_break(part: Part) -> bool:
    return isinstance(part, Letters) and part.text.strip() in ("+", "−", "·", "/", ",", ";") and " " in part.text


def equation_lines(equation: Equation, letters: float = 70, pi_is_a_name: bool = False) -> list[Line]:
    """A line can still be somewhat wider than `letters`, and is then to be drawn smaller."""
    right = _Setter(False, pi_is_a_name).line(equation.expression)
    if max(map(_breadth, right)) > _SHRINK * letters:
        right = _Setter(True, pi_is_a_name).line(equation.expression)
    return list(_broken((*symbol(equation.name), _SIGNS["="], *right), letters))


def model_lines(model: str, letters: float = 70, pi_is_a_name: bool = False) -> Iterator[tuple[str, list[Line]]]:
    """Each equation's text and lines. A comment, or what cannot be read, has its text and no lines."""
    equations = {model.count("\n", 0, x.target.span[0]): x for x in parse_model(model).equations}
    for number, text in enumerate(model.split("\n")):
        if equation := equations.get(number):
            yield equation.text, equation_lines(equation, letters, pi_is_a_name)
            text = text.partition("#")[2]
        if words := re.sub(r"^[#\s]+", "", text):
            yield words, []
