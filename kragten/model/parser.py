"""Text to trees, by recursive descent."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..basics import limits
from ..basics.language import _
from ..basics.problems import BudgetError, Place, Problem, located, nearest
from .tokens import Token, fault, number_of, tokenize
from .tree import FUNCTIONS, UNARY, Call, Chain, Name, Negate, Node, Number, Power, names_in


@dataclass(frozen=True)
class Equation:
    target: Name
    expression: Node
    text: str

    @property
    def name(self) -> str:
        return self.target.name

    @cached_property
    def uses(self) -> list[Name]:
        return names_in(self.expression)


@dataclass(frozen=True)
class Model:
    equations: tuple[Equation, ...]
    problems: tuple[Problem, ...]

    @cached_property
    def names(self) -> list[str]:
        return [equation.name for equation in self.equations]

    @cached_property
    def free_names(self) -> list[str]:
        """Names that no line defines, in order of first use."""
        defined = set(self.names)
        return list(dict.fromkeys(use.name for e in self.equations for use in e.uses if use.name not in defined))

    def needed_by(self, names: list[str]) -> set[str]:
        """`names`, and every line and input that they rest on."""
        needed = set(names)
        for equation in reversed(self.equations):
            if equation.name in needed:
                needed.update(use.name for use in equation.uses)
        return needed


class _Parser:
    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.at = 0
        self.depth = 0

    def take(self, *kinds: str) -> Token | None:
        token = self.tokens[self.at]
        if token.kind not in kinds:
            return None
        self.at += 1
        return token

    def whole(self) -> Node:
        node = self.sum()
        if not self.take("end"):
            raise self.unexpected()
        return node

    def sum(self) -> Node:
        first, rest = self.product(), []
        while sign := self.take("+", "-"):
            rest.append((sign.kind, self.product()))
        return Chain(first, tuple(rest)) if rest else first

    def product(self) -> Node:
        first, rest = self.signed(), []
        while sign := self.take("*", "/"):
            rest.append((sign.kind, self.signed()))
        return Chain(first, tuple(rest)) if rest else first

    def signed(self) -> Node:
        """A sign binds more loosely than a power, as in mathematics: -x^2 is −(x²)."""
        if self.depth > limits.NESTING:
            message = _("The expression is nested more than {limit} levels deep; split it into lines.")
            raise fault(message.format(limit=limits.NESTING), self.tokens[self.at].span)
        self.depth += 1
        node: Node
        if sign := self.take("+", "-"):
            node = Negate(self.signed()) if sign.kind == "-" else self.signed()
        else:
            node = self.atom()
            if raised := self.take("raised"):
                node = Power(node, Number(float(raised.text)))
            elif self.take("^"):
                node = Power(node, self.signed())
        self.depth -= 1
        return node

    def atom(self) -> Node:
        if token := self.take("number"):
            return Number(number_of(token))
        if token := self.take("name"):
            return Name(token.text, token.span)
        function = self.take("function")
        bracket = self.take("(")
        if not bracket:
            raise self.missing_operand()
        arguments = [self.sum()]
        while function and self.take(",", ";"):
            arguments.append(self.sum())
        if not self.take(")"):
            if self.tokens[self.at].kind == "end":
                raise fault(_("This bracket is never closed."), bracket.span)
            raise self.unexpected()
        if not function:
            return arguments[0]
        if function.text in UNARY and len(arguments) > 1:
            raise fault(_("{function} takes one number.").format(function=function.text), function.span)
        return Call(function.text, tuple(arguments))

    def missing_operand(self) -> BudgetError:
        token = self.tokens[self.at]
        if token.kind != "end":
            return fault(_("A number or a name is missing before “{sign}”.").format(sign=token.text), token.span)
        if not self.at:
            return fault(_("There is nothing to compute."), token.span)
        last = self.tokens[self.at - 1]
        return fault(_("A number or a name is missing after “{sign}”.").format(sign=last.text), last.span)

    def unexpected(self) -> BudgetError:
        before, token = self.tokens[self.at - 1], self.tokens[self.at]
        if token.kind == ")":
            return fault(_("This bracket was never opened."), token.span)
        if token.kind == "(" and before.kind == "name" and (guess := nearest(before.text, FUNCTIONS)):
            message = _("{name} is not a function; did you mean {guess}?")
            return fault(message.format(name=before.text, guess=guess), before.span)
        if token.kind in ("number", "name", "function", "("):
            message = _("A sign such as * is missing between “{left}” and “{right}”.")
            return fault(message.format(left=before.text, right=token.text), (before.span[0], token.span[1]))
        return fault(_("“{sign}” is out of place here.").format(sign=token.text), token.span)


@lru_cache(maxsize=2048)
def parse_expression(text: str) -> Node:
    return _Parser(tokenize(text)).whole()


def _equation(text: str, start: int, end: int) -> Equation | None:
    tokens = tokenize(text, start, end)
    if len(tokens) == 1:
        return None
    parser = _Parser(tokens)
    target = parser.take("name")
    if not target or not parser.take("="):
        raise fault(_("Write the line as name = expression, such as c = m / V."), (start, end))
    return Equation(Name(target.text, target.span), parser.whole(), text[start : tokens[-1].span[0]].strip())


@lru_cache(maxsize=16)
def parse_model(text: str) -> Model:
    """Every line that parses, and a problem for each that does not."""
    if len(text) > limits.MODEL_CHARACTERS or text.count("\n") > limits.MODEL_LINES:
        message = _("The model is too long: the limit is {lines} lines and {characters} characters.")
        message = message.format(lines=limits.MODEL_LINES, characters=limits.MODEL_CHARACTERS)
        return Model((), (Problem(message, Place("model")),))
    equations, problems = [], []
    for number, line in enumerate(re.finditer(r"^.*$", text, re.MULTILINE), 1):
        try:
            if equation := _equation(text, *line.span()):
                equations.append(equation)
        except BudgetError as error:
            where = _("Model, line {number}").format(number=number)
            problems.append(Problem(located(where, error), error.problems[0].place))
    return Model(tuple(equations), tuple(problems))
