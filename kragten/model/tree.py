"""The expression tree."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from typing import TypeAlias


@dataclass(frozen=True, slots=True)
class Number:
    """A constant."""

    value: float


@dataclass(frozen=True, slots=True)
class Name:
    """A use of an input, of a line or of π, and where it stands in the text."""

    name: str
    span: tuple[int, int] = field(default=(0, 0), compare=False)


@dataclass(frozen=True, slots=True)
class Negate:
    """An operand with a minus sign in front."""

    operand: "Node"


@dataclass(frozen=True, slots=True)
class Chain:
    """A run of + and −, or of * and /, taken left to right. Flat, so that 500 terms are not 500 levels."""

    first: "Node"
    rest: tuple[tuple[str, "Node"], ...]

    @property
    def is_sum(self) -> bool:
        """Whether the signs are + and −."""
        return self.rest[0][0] in "+-"

    @property
    def links(self) -> tuple[tuple[str, "Node"], ...]:
        """Every operand with its sign, the first too."""
        return (("+" if self.is_sum else "*", self.first), *self.rest)


@dataclass(frozen=True, slots=True)
class Power:
    """A base raised to an exponent."""

    base: "Node"
    exponent: "Node"


@dataclass(frozen=True, slots=True)
class Call:
    """One of `FUNCTIONS` with its arguments."""

    function: str
    arguments: tuple["Node", ...]


Node: TypeAlias = Number | Name | Negate | Chain | Power | Call

UNARY = ("sqrt", "exp", "ln", "log", "log10", "abs", "sin", "cos", "tan", "asin", "acos", "atan")
VARIADIC = ("sum", "average", "min", "max")
FUNCTIONS = UNARY + VARIADIC
PI = ("pi", "π")


def children(node: Node) -> tuple[Node, ...]:
    """Return the operands of a node."""
    match node:
        case Negate():
            return (node.operand,)
        case Chain():
            return (node.first, *[operand for _op, operand in node.rest])
        case Power():
            return (node.base, node.exponent)
        case Call():
            return node.arguments
    return ()


def walk(node: Node) -> Iterator[Node]:
    """Yield every node, in reading order."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        stack.extend(reversed(children(node)))


def names_in(node: Node) -> list[Name]:
    """Return each use of a name, in reading order."""
    return [part for part in walk(node) if isinstance(part, Name)]


def rewrite(node: Node, change: Callable[[Node], Node]) -> Node:
    """Pass every node through `change`, from the leaves up."""
    match node:
        case Negate():
            node = Negate(rewrite(node.operand, change))
        case Chain():
            node = Chain(rewrite(node.first, change), tuple([(op, rewrite(x, change)) for op, x in node.rest]))
        case Power():
            node = Power(rewrite(node.base, change), rewrite(node.exponent, change))
        case Call():
            node = Call(node.function, tuple([rewrite(argument, change) for argument in node.arguments]))
    return change(node)


def substitute(node: Node, replacement: Callable[[Name], Node]) -> Node:
    """Return the tree with each name replaced."""
    return rewrite(node, lambda part: replacement(part) if isinstance(part, Name) else part)


def join(left: Node, op: str, right: Node) -> Node:
    """Return `left op right`, extending a chain of the same kind."""
    if isinstance(left, Chain) and left.is_sum == (op in "+-"):
        return Chain(left.first, (*left.rest, (op, right)))
    return Chain(left, ((op, right),))


def chain(op: str, operands: Iterable[Node]) -> Node:
    """Return the operands joined by one sign."""
    first, *rest = operands
    return Chain(first, tuple((op, operand) for operand in rest)) if rest else first
