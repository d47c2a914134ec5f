"""The model as it is written on paper: what stands over, under and beside what. Fonts are left to whoever draws it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import TypeAlias

from ..basics.numerals import decimal_mark, exact, typeset
from ..model.parser import Equation, parse_model
from ..model.tree import PI, Call, Chain, Name, Negate, Node, Number, Power
from .symbols import split


@dataclass(frozen=True)
class Letters:
    """Text on the line."""

    text: str
    italic: bool = False


@dataclass(frozen=True)
class Fraction:
    """One line over another, with a bar between them."""

    over: "Line"
    under: "Line"


@dataclass(frozen=True)
class Root:
    """A line under a square root sign."""

    inside: "Line"


@dataclass(frozen=True)
class Scripts:
    """A base with a subscript, a superscript or both."""

    base: "Line"
    lowered: "Line" = ()
    raised: "Line" = ()


@dataclass(frozen=True)
class Brackets:
    """A line between two signs that grow with it."""

    inside: "Line"
    signs: str = "()"


Part: TypeAlias = Letters | Fraction | Root | Scripts | Brackets
Line: TypeAlias = tuple[Part, ...]

_SIGNS = {sign: Letters(f" {shown} ") for sign, shown in zip("+-*/=", "+−·/=", strict=True)}
_SHRINK = 1.4
"""How much too wide a fraction or a bracket may be before it is written out on the line."""


def symbol(name: str) -> Line:
    """Return a name in italics, with its subscript lowered."""
    stem, subscript = split(name)
    letter, bracket, qualifier = stem.partition("(")
    base: Line = (Letters(letter, italic=True),)
    if bracket:
        base += (Letters(bracket + qualifier),)
    return (Scripts(base, (Letters(subscript),)),) if subscript else base


def _set_number(value: float) -> Line:
    digits, _e, power = typeset(exact(value)).partition("e")
    if not power:
        return (Letters(digits),)
    return Letters(f"{digits} × "), Scripts((Letters("10"),), raised=(Letters(power),))


def _join(separator: Letters, lines: Iterable[Line]) -> Line:
    parts: list[Part] = []
    for line in lines:
        parts += [separator, *line]
    return tuple(parts[1:])


class _Typesetter:
    """Sets a parsed expression as a line."""

    def __init__(self, flat: bool, pi_is_a_name: bool) -> None:
        self.flat = flat
        """With no fraction bar, root or tall bracket, so that it can break anywhere."""
        self.pi_is_a_name = pi_is_a_name

    def bracketed(self, inside: Line, signs: str = "()") -> Line:
        if self.flat:
            return (Letters(signs[0]), *inside, Letters(signs[1]))
        return (Brackets(inside, signs),)

    def operand(self, node: Node, is_divisor: bool = False) -> Line:
        """Set a term of a chain, in brackets if it needs them."""
        loose = isinstance(node, Negate) or (isinstance(node, Chain) and (node.is_sum or is_divisor))
        is_product = isinstance(node, Number) and is_divisor and "e" in exact(node.value)
        return self.bracketed(self.line(node)) if loose or is_product else self.line(node)

    def factors(self, nodes: list[Node]) -> Line:
        return _join(_SIGNS["*"], map(self.operand, nodes))

    def side_of_fraction(self, nodes: list[Node]) -> Line:
        """Set what stands over or under a bar. A single term needs no brackets there."""
        return self.line(nodes[0]) if len(nodes) == 1 else self.factors(nodes)

    def product(self, chain: Chain) -> Line:
        """Set a product in the order typed: a * b / c * d is the fraction ab/c, times d."""
        groups: list[tuple[list[Node], list[Node]]] = []
        for sign, node in chain.links:
            if not groups or (sign == "*" and groups[-1][1]):
                groups.append(([], []))
            over, under = groups[-1]
            if sign == "/":
                under.append(node)
            else:
                over.append(node)
        return _join(_SIGNS["*"], (self.fraction(over, under) for over, under in groups))

    def fraction(self, over: list[Node], under: list[Node]) -> Line:
        if not under:
            return self.factors(over)
        return (Fraction(self.side_of_fraction(over), self.side_of_fraction(under)),)

    def call(self, call: Call) -> Line:
        comma = Letters("; " if decimal_mark() == "," else ", ")
        inside = _join(comma, map(self.line, call.arguments))
        if call.function == "sqrt":
            return (Letters("√"), *self.bracketed(inside)) if self.flat else (Root(inside),)
        if call.function == "abs":
            return self.bracketed(inside, "||")
        is_log = call.function in ("log", "log10")
        name = Scripts((Letters("log"),), (Letters("10"),)) if is_log else Letters(call.function)
        return (name, *self.bracketed(inside))

    def power(self, power: Power) -> Line:
        base = self.line(power.base)
        raised = self.line(power.exponent)
        if not isinstance(power.base, Name) and not (isinstance(power.base, Number) and len(base) == 1):
            base = self.bracketed(base)
        last = base[-1]
        if isinstance(last, Scripts):
            return (Scripts(last.base, last.lowered, raised),)
        return (*base[:-1], Scripts(base[-1:], raised=raised))

    def line(self, node: Node) -> Line:
        match node:
            case Number(value):
                return _set_number(value)
            case Name(name):
                return (Letters("π"),) if name in PI and not self.pi_is_a_name else symbol(name)
            case Negate():
                return (Letters("−"), *self.operand(node.operand))
            case Power():
                return self.power(node)
            case Call():
                return self.call(node)
        if node.is_sum or self.flat:
            return self.sequence(node)
        return self.product(node)

    def sequence(self, chain: Chain) -> Line:
        """Set terms one after another, with their signs between them."""
        starts_with_minus = chain.is_sum and isinstance(chain.first, Negate)
        parts = list(self.line(chain.first) if starts_with_minus else self.operand(chain.first))
        for sign, node in chain.rest:
            parts += [_SIGNS[sign], *self.operand(node, is_divisor=sign == "/")]
        return tuple(parts)


def breadth(line: Line) -> float:
    """Return about how many letters wide a line is."""
    return sum(map(_part_breadth, line))


def _part_breadth(part: Part) -> float:
    match part:
        case Letters(text):
            return len(text) - 0.5 * text.count(" ")
        case Fraction():
            return max(breadth(part.over), breadth(part.under)) + 1
        case Scripts():
            return breadth(part.base) + 0.7 * max(breadth(part.lowered), breadth(part.raised))
    return breadth(part.inside) + 2


def _break_line(line: Line, letters: float) -> Iterator[Line]:
    """Break a long line before a sign: at a plus or a minus, if one is in the line's second half."""
    start = 0
    used = 0.0
    for at, part in enumerate(line):
        used += _part_breadth(part)
        if used > letters:
            signs = [n for n in range(start + 1, at + 1) if _may_break(line[n])]
            sums = [n for n in signs if line[n] in (_SIGNS["+"], _SIGNS["-"]) and 2 * n > start + at]
            if signs:
                cut = (sums or signs)[-1]
                yield line[start:cut]
                start = cut
                used = breadth(line[cut : at + 1])
    yield line[start:]


def _may_break(part: Part) -> bool:
    return isinstance(part, Letters) and part.text.strip() in ("+", "−", "·", "/", ",", ";") and " " in part.text


def equation_lines(equation: Equation, letters: float = 70, pi_is_a_name: bool = False) -> list[Line]:
    """Return an equation's lines. One can still be wider than `letters`, and is then to be drawn smaller."""
    right = _Typesetter(False, pi_is_a_name).line(equation.expression)
    if max(map(_part_breadth, right)) > _SHRINK * letters:
        right = _Typesetter(True, pi_is_a_name).line(equation.expression)
    return list(_break_line((*symbol(equation.name), _SIGNS["="], *right), letters))


def model_lines(model: str, letters: float = 70, pi_is_a_name: bool = False) -> Iterator[tuple[str, list[Line]]]:
    """Yield each equation's text and lines. A comment, or what cannot be read, has its text and no lines."""
    equations = {model.count("\n", 0, x.target.span[0]): x for x in parse_model(model).equations}
    for number, text in enumerate(model.split("\n")):
        if equation := equations.get(number):
            yield equation.text, equation_lines(equation, letters, pi_is_a_name)
            text = text.partition("#")[2]
        if words := re.sub(r"^[#\s]+", "", text):
            yield words, []
