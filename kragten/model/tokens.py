"""Split a line of the model into numbers, names and signs."""

import math
import re
from dataclasses import dataclass

from ..basics.language import _
from ..basics.numerals import FROM_SUPERSCRIPT, SUPERSCRIPTS, reads_two_ways
from ..basics.problems import BudgetError, Place, Problem
from .tree import FUNCTIONS, VARIADIC

_LETTER = rf"(?:[^\W{SUPERSCRIPTS}]|[\u0300-\u036f∆])"
_WORD = re.compile(rf"(?!\d){_LETTER}+['′’]*")
# The bracket of m(KHP), M(Ca(OH)2) or c(Cl-), and whatever closes the name after it.
_QUALIFIER = re.compile(rf"\((?:{_LETTER}|\({_LETTER}++\))++[-+]?\)(?:_{_LETTER}+)?['′’]*")
_NUMBER = re.compile(r"(?:[0-9]+,[0-9]++(?!\.)|[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−]?[0-9]+)?")
_RAISED = re.compile(rf"[⁻⁺]?[{SUPERSCRIPTS[:10]}]{{1,3}}")
_SIGNS = {
    **{sign: sign for sign in "+-*/^()=,;"},
    **dict.fromkeys("×·⋅∙", "*"),
    **dict.fromkeys("−–", "-"),
    "÷": "/",
    "[": "(",
    "]": ")",
}


@dataclass(frozen=True, slots=True)
class Token:
    """A number, a name or a sign, and where it stands in the text."""

    kind: str
    """`number`, `name`, `function`, `raised`, `end`, or the sign itself."""
    text: str
    span: tuple[int, int]


def syntax_error(message: str, span: tuple[int, int]) -> BudgetError:
    """Return the error for a mistake at these characters of the model."""
    return BudgetError(Problem(message, Place("model", span=span)))


def tokenize(text: str, start: int = 0, end: int | None = None) -> list[Token]:
    """Return the tokens of text[start:end], with spans in the whole text. `#` starts a comment."""
    end = len(text) if end is None else end
    tokens: list[Token] = []
    at = start
    while at < end and text[at] != "#":
        if text[at].isspace():
            at += 1
        else:
            tokens.append(_token_at(text, at, end))
            at = tokens[-1].span[1]
    _refuse_ambiguous_commas(tokens)
    return [*tokens, Token("end", "", (at, at))]


def _token_at(text: str, at: int, end: int) -> Token:
    if match := _NUMBER.match(text, at, end):
        return Token("number", match[0], match.span())
    if match := _WORD.match(text, at, end):
        stop = match.end()
        if match[0].lower() in FUNCTIONS and text[stop : min(end, stop + 20)].lstrip().startswith("("):
            return Token("function", match[0].lower(), match.span())
        if qualifier := _QUALIFIER.match(text, stop, end):
            stop = qualifier.end()
        return Token("name", text[at:stop].replace("′", "'").replace("’", "'"), (at, stop))
    if match := _RAISED.match(text, at, end):
        return Token("raised", match[0].translate(FROM_SUPERSCRIPT), match.span())
    if text.startswith("**", at, end):
        return Token("^", "**", (at, at + 2))
    if text[at] in _SIGNS:
        return Token(_SIGNS[text[at]], text[at], (at, at + 1))
    raise syntax_error(_("“{sign}” has no meaning in a model.").format(sign=text[at]), (at, at + 1))


def _refuse_ambiguous_commas(tokens: list[Token]) -> None:
    """Refuse max(1,5), whose comma could part two arguments."""
    # For each open bracket, the commas and semicolons in it; None where it takes one argument.
    brackets: list[list[Token] | None] = []
    for index, token in enumerate(tokens):
        if token.kind == "(":
            brackets.append([] if index and _takes_many(tokens[index - 1]) else None)
        elif not brackets:
            continue
        elif token.kind == ")":
            _check_separators(brackets.pop() or [])
        elif brackets[-1] is not None and ("," in token.text or token.kind == ";"):
            brackets[-1].append(token)


def _takes_many(token: Token) -> bool:
    return token.kind == "function" and token.text in VARIADIC


def _check_separators(tokens: list[Token]) -> None:
    """Refuse a decimal comma in a call, unless the call parts all its arguments with `;`."""
    kinds = {token.kind for token in tokens}
    if "number" in kinds and (";" not in kinds or "," in kinds):
        number = next(token for token in tokens if token.kind == "number")
        message = _("{text} could be one number or two; write {one} or {two}.").format(
            text=number.text, one=number.text.replace(",", "."), two=number.text.replace(",", "; ")
        )
        raise syntax_error(message, number.span)


def number_of(token: Token) -> float:
    """Return the value of a number token. One that reads two ways, such as 1,234, is refused."""
    if "," in token.text and reads_two_ways(token.text):
        message = _("{text} can be read two ways; write {decimal} or {whole}.").format(
            text=token.text, decimal=token.text.replace(",", "."), whole=token.text.replace(",", "")
        )
        raise syntax_error(message, token.span)
    value = float(token.text.replace(",", ".").replace("−", "-"))
    if not math.isfinite(value):
        raise syntax_error(_("This number is too large."), token.span)
    return value


def is_name(text: str) -> bool:
    """Tell whether the text can be the name of an input or a line."""
    try:
        first, *rest = tokenize(text)
    except BudgetError:
        return False
    return len(rest) == 1 and first.kind == "name" and first.text == text


def rename(text: str, old: str, new: str) -> str:
    """Return `text` with one name changed and all else as typed. Lines that do not parse are renamed too."""
    pieces = []
    at = 0
    while at < len(text):
        try:
            token = _token_at(text, at, len(text))
        except BudgetError:
            token = Token("", "", (at, at + 1))
        pieces.append(new if token.kind == "name" and token.text == old else text[at : token.span[1]])
        at = token.span[1]
    return "".join(pieces)
