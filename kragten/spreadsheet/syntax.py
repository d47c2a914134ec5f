"""Spreadsheet formulas as trees, by the spreadsheet's own rules: -2^2 is 4 and 2^3^2 is 64."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple, TypeAlias

from openpyxl.formula.tokenizer import Token, Tokenizer, TokenizerError
from openpyxl.utils.cell import column_index_from_string, get_column_letter

from ..basics import limits

LAST_ROW = 1_048_576
LAST_COLUMN = 16_384
column_letter = get_column_letter


class Address(NamedTuple):
    """A cell of a workbook. Rows and columns count from 1."""

    sheet: str
    row: int
    column: int

    @property
    def cell(self) -> str:
        """The cell without its sheet, such as B12."""
        return f"{get_column_letter(self.column)}{self.row}"

    def __str__(self) -> str:
        return f"{quoted(self.sheet)}!{self.cell}"


def quoted(sheet: str) -> str:
    """Return a sheet's name as a formula writes it, in quotes if it needs them."""
    plain = re.fullmatch(r"[^\W\d]\w*", sheet) and not _AREA.fullmatch(sheet)
    return sheet if plain else "'" + sheet.replace("'", "''") + "'"


@dataclass(frozen=True, slots=True)
class Constant:
    """A number, text or logical value in a formula. None is an argument that was left out."""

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
    def height(self) -> int:
        """The number of rows."""
        return self.bottom - self.top + 1

    @property
    def width(self) -> int:
        """The number of columns."""
        return self.right - self.left + 1

    @property
    def is_cell(self) -> bool:
        """Whether the area is a single cell."""
        return self.top == self.bottom and self.left == self.right and ":" not in self.sheet


@dataclass(frozen=True, slots=True)
class Named:
    """A defined name, or a part of a table."""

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
_OPEN = Token("(", Token.PAREN, Token.OPEN)
_CLOSE = Token(")", Token.PAREN, Token.CLOSE)
_COMMA = Token(",", Token.SEP, Token.ARG)
_END_OF_CALL = Token(")", Token.FUNC, Token.CLOSE)


@lru_cache(maxsize=20_000)
def reference(text: str) -> Area | Named | Opaque:
    """Return the area or the name that a reference spells."""
    sheet, _bang, rest = text.rpartition("!")
    if re.fullmatch(r"[\w.]+\[.*\]", text):  # a column of a table
        return Named("", text)
    if "[" in sheet or "!" in sheet or "[" in rest:
        return Opaque(text)
    if sheet.startswith("'"):
        sheet = sheet[1:-1].replace("''", "'")
    return _area_or_name(sheet, rest, text)


def _area_or_name(sheet: str, rest: str, text: str) -> Area | Named | Opaque:
    """Read `rest`, which is what follows the sheet's name in the reference `text`."""
    if match := _AREA.fullmatch(rest):
        rows = (int(match[2]), int(match[4] or match[2]))
        letters = (match[1], match[3] or match[1])
    elif match := _COLUMNS.fullmatch(rest):
        rows = (1, LAST_ROW)
        letters = (match[1], match[2])
    elif match := _ROWS.fullmatch(rest):
        rows = (int(match[1]), int(match[2]))
        letters = ("A", "XFD")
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
    """Return what openpyxl's tokenizer gives, several times sooner; None for anything unusual."""
    words = _WORD.findall(text, 1)
    if text[:1] != "=" or sum(map(len, words)) != len(text) - 1 or _LIKE_A_POWER.search(text):
        return None
    return _tokens_of_words(words)


def _sign_token(sign: str, after_value: bool) -> Token:
    if sign in _PREFIXES and not after_value:
        return _PREFIXES[sign]
    return _INFIXES[sign]


def _tokens_of_words(words: list[str]) -> list[Token] | None:
    tokens: list[Token] = []
    closers: list[Token] = []
    after_value = False
    for word in words:
        if word == ")" and closers:
            tokens.append(closers.pop())
        elif word == "," and closers and closers[-1] is _END_OF_CALL:
            tokens.append(_COMMA)
        elif word in _RANKS:
            tokens.append(_sign_token(word, after_value))
        elif after_value or word in ",)":
            return None
        elif word == "(":
            tokens.append(_OPEN)
            closers.append(_CLOSE)
        else:
            tokens.append(_operand(word))
            if word[-1] == "(":
                closers.append(_END_OF_CALL)
        after_value = word not in _RANKS and word[-1] not in "(,"
    return tokens


class _Parser:
    """Builds a formula's tree by recursive descent. Each method reads the part that it is named for."""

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
        first = self.tokens[self.at]
        if first.subtype == Token.RANGE:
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
        return self.literal()

    def literal(self) -> Formula:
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
        arguments: list[Formula] = []
        while True:
            token = self.tokens[self.at]
            empty = token.type == Token.SEP or token.subtype == Token.CLOSE
            arguments.append(Constant(None) if empty else self.expression(depth))
            if not self.take(Token.SEP, Token.ARG):
                self.expect(Token.FUNC, Token.CLOSE)
                return tuple(arguments)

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
    """Return the tree of a formula, which starts with `=`. A malformed one is `Opaque`."""
    sheet = _PLAIN_SHEET.match(text, 1)
    start = sheet.end() if sheet else 1
    if _AREA.fullmatch(text, start):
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
    """Return the formula as it is spelled, with each reference or name passed through `change`."""
    return "=" + "".join(change(word) if is_reference else word for word, is_reference in _words(formula))


def parts(node: Formula) -> Iterator[Formula]:
    """Yield every node of a tree, in reading order."""
    stack = [node]
    while stack:
        node = stack.pop()
        yield node
        if isinstance(node, Operation):
            stack.extend(reversed(node.operands))


def outline(node: Formula, area: Callable[[Area], object]) -> list[object]:
    """Return a flat form that is equal for formulas that differ only in spelling. `area` describes a reference."""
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
