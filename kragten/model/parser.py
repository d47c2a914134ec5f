"""Text to trees, by recursive descent."""

import re
from dataclasses import dataclass
from functools import cached_property, lru_cache

from ..basics import limits
from ..basics.language import _
from ..basics.problems import BudgetError, Place, Problem, located, nearest
from .tokens import Token, number_of, syntax_error, tokenize
from .tree import FUNCTIONS, UNARY, Call, Chain, Name, Negate, Node, Number, Power, names_in


@dataclass(frozen=True)
class Equation:
    """One line of the model: name = expression."""

    target: Name
    expression: Node
    text: str

    @property
    def name(self) -> str:
        """The name that the line defines."""
        return self.target.name

    @cached_property
    def uses(self) -> list[Name]:
        """Each name in the expression, in reading order."""
        return names_in(self.expression)


@dataclass(frozen=True)
class Model:
    """The lines of a model that parse, and a problem for each that does not."""

    equations: tuple[Equation, ...]
    problems: tuple[Problem, ...]

    @cached_property
    def names(self) -> list[str]:
        """The names that the lines define, in order."""
        return [equation.name for equation in self.equations]

    @cached_property
    def free_names(self) -> list[str]:
        """Names that no line defines, in order of first use."""
        defined = set(self.names)
        return list(dict.fromkeys(use.name for e in self.equations for use in e.uses if use.name not in defined))

    def needed_by(self, names: list[str]) -> set[str]:
        """Return `names`, and every line and input that they rest on."""
        needed = set(names)
        for equation in reversed(self.equations):
            if equation.name in needed:
                needed.update(use.name for use in equation.uses)
        return needed


class _Parser:
    """The tokens of one line, with a method to read each rule of the grammar."""

    def __init__(self, tokens: list[Token]) -> None:
        self.tokens = tokens
        self.at = 0
        self.depth = 0

    def take(self, *kinds: str) -> Token | None:
        """Return the next token and move past it, if it is of one of these kinds."""
        token = self.tokens[self.at]
        if token.kind not in kinds:
            return None
        self.at += 1
        return token

    def whole(self) -> Node:
        """Read an expression that runs to the end of the line."""
        node = self.sum()
        if not self.take("end"):
            raise self.unexpected()
        return node

    def sum(self) -> Node:
        """Read terms joined by + and −."""
        first = self.product()
        rest = []
        while sign := self.take("+", "-"):
            rest.append((sign.kind, self.product()))
        return Chain(first, tuple(rest)) if rest else first

    def product(self) -> Node:
        """Read factors joined by * and /."""
        first = self.signed()
        rest = []
        while sign := self.take("*", "/"):
            rest.append((sign.kind, self.signed()))
        return Chain(first, tuple(rest)) if rest else first

    def signed(self) -> Node:
        """Read a power with its sign, which binds more loosely, as in mathematics: -x^2 is −(x²)."""
        if self.depth > limits.NESTING:
            message = _("The expression is nested more than {limit} levels deep; split it into lines.")
            raise syntax_error(message.format(limit=limits.NESTING), self.tokens[self.at].span)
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
        """Read a number, a name, a call or an expression in brackets."""
        if token := self.take("number"):
            return Number(number_of(token))
        if token := self.take("name"):
            return Name(token.text, token.span)
        return self.bracketed(self.take("function"))

    def bracketed(self, function: Token | None) -> Node:
        """Read an expression in brackets, or the arguments of `function`."""
        bracket = self.take("(")
        if not bracket:
            raise self.missing_operand()
        arguments = [self.sum()]
        while function and self.take(",", ";"):
            arguments.append(self.sum())
        if not self.take(")"):
            if self.tokens[self.at].kind == "end":
                raise syntax_error(_("This bracket is never closed."), bracket.span)
            raise self.unexpected()
        if not function:
            return arguments[0]
        if function.text in UNARY and len(arguments) > 1:
            raise syntax_error(_("{function} takes one number.").format(function=function.text), function.span)
        return Call(function.text, tuple(arguments))

    def missing_operand(self) -> BudgetError:
        """Return the error for a place where a number or a name should stand."""
        token = self.tokens[self.at]
        if token.kind != "end":
            return syntax_error(_("A number or a name is missing before “{sign}”.").format(sign=token.text), token.span)
        if not self.at:
            return syntax_error(_("There is nothing to compute."), token.span)
        last = self.tokens[self.at - 1]
        return syntax_error(_("A number or a name is missing after “{sign}”.").format(sign=last.text), last.span)

    def unexpected(self) -> BudgetError:
        """Return the error for a token that cannot follow the one before it."""
        before = self.tokens[self.at - 1]
        token = self.tokens[self.at]
        if token.kind == ")":
            return syntax_error(_("This bracket was never opened."), token.span)
        if token.kind == "(" and before.kind == "name" and (guess := nearest(before.text, FUNCTIONS)):
            message = _("{name} is not a function; did you mean {guess}?")
            return syntax_error(message.format(name=before.text, guess=guess), before.span)
        if token.kind in ("number", "name", "function", "("):
            message = _("A sign such as * is missing between “{left}” and “{right}”.")
            return syntax_error(message.format(left=before.text, right=token.text), (before.span[0], token.span[1]))
        return syntax_error(_("“{sign}” is out of place here.").format(sign=token.text), token.span)


@lru_cache(maxsize=2048)
def parse_expression(text: str) -> Node:
    """Return the tree of an expression, or raise a BudgetError that points at the mistake."""
    return _Parser(tokenize(text)).whole()


def _equation(text: str, start: int, end: int) -> Equation | None:
    tokens = tokenize(text, start, end)
    if len(tokens) == 1:
        return None
    parser = _Parser(tokens)
    target = parser.take("name")
    if not target or not parser.take("="):
        raise syntax_error(_("Write the line as name = expression, such as c = m / V."), (start, end))
    return Equation(Name(target.text, target.span), parser.whole(), text[start : tokens[-1].span[0]].strip())


@lru_cache(maxsize=16)
def parse_model(text: str) -> Model:
    """Return every line that parses, and a problem for each that does not."""
    if len(text) > limits.MODEL_CHARACTERS or text.count("\n") > limits.MODEL_LINES:
        message = _("The model is too long: the limit is {lines} lines and {characters} characters.")
        message = message.format(lines=limits.MODEL_LINES, characters=limits.MODEL_CHARACTERS)
        return Model((), (Problem(message, Place("model")),))
    equations = []
    problems = []
    for number, line in enumerate(re.finditer(r"^.*$", text, re.MULTILINE), 1):
        try:
            if equation := _equation(text, *line.span()):
                equations.append(equation)
        except BudgetError as error:
            where = _("Model, line {number}").format(number=number)
            problems.append(Problem(located(where, error), error.problems[0].place))
    return Model(tuple(equations), tuple(problems))
