"""Spreadsheet formulas as trees, by the spreadsheet's own rules: -2^2 is 4 and 2^3^2 is 64."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils.cell import column_index_from_string, get_column_letter

from ..basics import limits

LAST_ROW, LAST_COLUMN = 1_048_576, 16_384
column_letter = get_column_letter


class Address(NamedTuple):
    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        return f"{get_column_letter(self.column)}{self.row}"

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{self.cell}"


def quoted(sheet: str) -> str:
    plain = re.fullmatch(r"[^\W\d]\w*", sheet) and not _AREA.fullmatch(sheet)
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


@dataclass(frozen=True, slots=True)
class Constant:
    value: float | str | bool | None


@dataclass(frozen=True, slots=True)
class Area:
    """A cell or a rectangle of cells. `sheet` is empty for the formula's own, or First:Last for a run."""

    sheet: str
    top: int
    left: int
    bottom: int
    right: int

    @property
    def is_cell(self) -> bool:
        return self.top == self.bottom and self.left == self.right and ":" not in self.sheet


@dataclass(frozen=True, slots=True)
class Named:
    sheet: str
    name: str


@dataclass(frozen=True, slots=True)
class Operation:
    """An operator or a function. Besides the usual, the operators are `neg`, `%`, `{}` and `row` of an array."""

    name: str
    operands: tuple["Formula", ...]


@dataclass(frozen=True, slots=True)
class Opaque:
    """What we do not read: a link to another file, an error value, a malformed formula."""

    text: str


Formula: TypeAlias = Constant | Area | Named | Operation | Opaque

_CELL = r"\$?([A-Za-z]{1,3})\$?([0-9]{1,7})"
_PLAIN_SHEET = re.compile(r"[A-Za-z]+!")
_AREA = re.compile(rf"{_CELL}(?::{_CELL})?")
_COLUMNS = re.compile(r"\$?([A-Za-z]{1,3}):\$?([A-Za-z]{1,3})")
_ROWS = re.compile(r"\$?([0-9]{1,7}):\$?([0-9]{1,7})")
_RANKS = {"^": 5, "*": 4, "/": 4, "+": 3, "-": 3, "&": 2, **dict.fromkeys(("=", "<>", "<", ">", "<=", ">="), 1)}
_SYNONYMS = {"STDEV.S": "STDEV", "STDEV.P": "STDEVP", "VAR.S": "VAR", "VAR.P": "VARP", "T.INV.2T": "TINV", "POWER": "^"}
_SYNONYMS |= {"F.INV.RT": "FINV", "NORM.S.INV": "NORMSINV", "COVARIANCE.P": "COVAR", "FORECAST.LINEAR": "FORECAST"}
_WORD = re.compile(r"""<=|>=|<>|[-+*/^&=<>(),]|"[^"]*"|[1-9](?:\.[0-9]+)?E[-+][0-9]+|[\w.$!:]+(?:\(|(?![\w.$!:]))""")
_LIKE_A_POWER = re.compile(r"[0-9]e[-+]|E[-+](?![0-9])")
_INFIXES = {sign: Token(sign, Token.OP_IN) for sign in _RANKS}
_PREFIXES = {sign: Token(sign, Token.OP_PRE) for sign in "+-"}
_OPEN, _CLOSE = Token("(", Token.PAREN, Token.OPEN), Token(")", Token.PAREN, Token.CLOSE)
_COMMA, _END_OF_CALL = Token(",", Token.SEP, Token.ARG), Token(")", Token.FUNC, Token.CLOSE)


@lru_cache(maxsize=20_000)
def reference(text: str) -> Area | Named | Opaque:
    sheet, _bang, rest = text.rpartition("!")
    if re.fullmatch(r"[\w.]+\[.*\]", text):  # a column of a table
        return Named("", text)
    if "[" in sheet or "!" in sheet or "[" in rest:
        return Opaque(text)
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    if match := _AREA.fullmatch(rest):
        rows, letters = (int(match[2]), int(match[4] or match[2])), (match[1], match[3] or match[1])
    elif match := _COLUMNS.fullmatch(rest):
        rows, letters = (1, LAST_ROW), (match[1], match[2])
    elif match := _ROWS.fullmatch(rest):
        rows, letters = (int(match[1]), int(match[2])), ("A", "XFD")
    else:
        return Named(sheet, rest) if re.fullmatch(r"[\w.\\]+", rest) else Opaque(text)
    columns = [column_index_from_string(letter.upper()) for letter in letters]
    if max(columns) > LAST_COLUMN or not 0 < min(rows) <= max(rows) <= LAST_ROW:
        return Named(sheet, rest)
    return Area(sheet, min(rows), min(columns), max(rows), max(columns))


@lru_cache(maxsize=20_000)
def _operand(word: str) -> Token:
    if word[-1] == "(":
        return Token(word, Token.FUNC, Token.OPEN)
    token: Token = Token.make_operand(word)  # type: ignore[no-untyped-call]
    return token


def _plain_tokens(text: str) -> list[Token] | None:
    """What openpyxl's tokenizer gives, several times sooner; None for a formula with anything unusual."""
    words = _WORD.findall(text, 1)
    if text[:1] != "=" or sum(map(len, words)) != len(text) - 1 or _LIKE_A_POWER.search(text):
        return None
    tokens: list[Token] = []
    closers: list[Token] = []
    after_value = False
    for word in words:
        if word == ")" and closers:
            tokens.append(closers.pop())
        elif word == "," and closers and closers[-1] is _END_OF_CALL:
            tokens.append(_COMMA)
        elif word in _RANKS:
            tokens.append(_INFIXES[word] if after_value or word not in _PREFIXES else _PREFIXES[word])
        elif after_value or word in ",)":
            return None
        else:
            tokens.append(_OPEN if word == "(" else _operand(word))
            if word[-1] == "(":
                closers.append(_CLOSE if word == "(" else _END_OF_CALL)
        after_value = word not in _RANKS and word[-1] not in "(,"
    return tokens


class _Parser:
    def __init__(self, text: str) -> None:
        self.tokens = _plain_tokens(text) or [token for token in Tokenizer(text).items if token.type != Token.WSPACE]
        self.tokens.append(Token("", "WHITE-SPACE"))  # the only one left, so it marks the end
        self.at = 0

    def take(self, kind: str, subtype: str | None = None) -> Token | None:
        token = self.tokens[self.at]
        if token.type != kind or subtype not in (None, token.subtype):
            return None
        self.at += 1
        return token

    def expect(self, kind: str, subtype: str | None = None) -> Token:
        if token := self.take(kind, subtype):
            return token
        raise ValueError(self.tokens[self.at].value)

    def expression(self, depth: int, least: int = 1) -> Formula:
        left = self.operand(depth)
        while self.tokens[self.at].type == Token.OP_IN and (rank := _RANKS[self.tokens[self.at].value]) >= least:
            sign = self.tokens[self.at].value
            self.at += 1
            left = Operation(sign, (left, self.expression(depth, rank + 1)))
        return left

    def operand(self, depth: int) -> Formula:
        if depth > 4 * limits.NESTING:
            raise ValueError("nesting")
        if self.tokens[self.at].type == Token.OP_PRE:
            sign = self.expect(Token.OP_PRE)
            inner = self.operand(depth + 1)
            return Operation("neg", (inner,)) if sign.value == "-" else inner
        node = self.atom(depth + 1)
        while self.tokens[self.at].type == Token.OP_POST:
            self.at += 1
            node = Operation("%", (node,))
        return node

    def atom(self, depth: int) -> Formula:
        if (first := self.tokens[self.at]).subtype == Token.RANGE:
            self.at += 1
            return reference(first.value)
        if self.take(Token.PAREN, Token.OPEN):
            node = self.expression(depth)
            self.expect(Token.PAREN, Token.CLOSE)
            return node
        if token := self.take(Token.FUNC, Token.OPEN):
            name = token.value[:-1].upper().removeprefix("_XLFN.")
            arguments = () if self.take(Token.FUNC, Token.CLOSE) else self.arguments(depth)
            if name in ("TRUE", "FALSE") and not arguments:
                return Constant(name == "TRUE")
            return Operation(_SYNONYMS.get(name, name), arguments)
        if self.take(Token.ARRAY, Token.OPEN):
            return self.array(depth)
        token = self.expect(Token.OPERAND)
        match token.subtype:
            case Token.NUMBER if token.value[0] in "0123456789.":
                return Constant(float(token.value))
            case Token.TEXT:
                return Constant(token.value[1:-1].replace('""', '"'))
            case Token.LOGICAL:
                return Constant(token.value == "TRUE")
            case Token.ERROR:
                return Opaque(token.value)
        return reference(token.value)

    def arguments(self, depth: int) -> tuple[Formula, ...]:
        found: list[Formula] = []
        while True:
            token = self.tokens[self.at]
            empty = token.type == Token.SEP or token.subtype == Token.CLOSE
            found.append(Constant(None) if empty else self.expression(depth))
            if not self.take(Token.SEP, Token.ARG):
                self.expect(Token.FUNC, Token.CLOSE)
                return tuple(found)

    def array(self, depth: int) -> Formula:
        rows: list[list[Formula]] = [[self.expression(depth)]]
        while separator := self.take(Token.SEP):
            if separator.subtype == Token.ROW:
                rows.append([])
            rows[-1].append(self.expression(depth))
        self.expect(Token.ARRAY, Token.CLOSE)
        return Operation("{}", tuple(Operation("row", tuple(row)) for row in rows))


@lru_cache(maxsize=20_000)
def parse(text: str) -> Formula:
    """`text` starts with `=`."""
    if _AREA.fullmatch(text, sheet.end() if (sheet := _PLAIN_SHEET.match(text, 1)) else 1):
        return reference(text[1:])
    try:
        if len(text) > 2 * 8192:
            raise ValueError("length")
        parser = _Parser(text)
        node = parser.expression(0)
        parser.expect(Token.WSPACE)
    except (TokenizerError, ValueError, IndexError, KeyError, AssertionError):
        return Opaque(text)
    return node


@lru_cache(maxsize=2_000)
def _words(formula: str) -> list[tuple[str, bool]]:
    """Return each token of a formula as it is spelled, and whether it is a reference or a name."""
    tokens = _plain_tokens(formula) or Tokenizer(formula).items
    return [(token.value, token.subtype == Token.RANGE) for token in tokens]


def with_references(formula: str, change: Callable[[str], str]) -> str:
    """The formula as it is spelled, with each reference or name passed through `change`."""
    return "=" + "".join(change(word) if is_reference else word for word, is_reference in _words(formula))


def parts(node: Formula) -> Iterator[Formula]:
    """Every node, in reading order."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Operation):
            stack.extend(reversed(node.operands))


def outline(node: Formula, area: Callable[[Area], object]) -> list[object]:
    """A flat form that is equal for formulas that differ only in spelling. `area` says what a reference is."""
    flat: list[object] = []
    for part in parts(node):
        match part:
            case Area():
                flat.append(area(part))
            case Operation():
                flat.append((part.name, len(part.operands)))
            case Constant(float() as number):
                flat.append(f"{number:.13e}")  # spreadsheets write 15 digits
            case _:
                flat.append(part)
    return flat
