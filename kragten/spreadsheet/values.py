"""What a formula computes with, and its arithmetic.

A `Traced` number carries the expression that gave it, and arithmetic on it carries that on. So the
same calculator recomputes a sheet and, fed traced inputs, translates it into a model.
"""

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from contextvars import ContextVar
from typing import TypeAlias

import numpy as np

from ..basics.float_noise import without_noise
from ..model.numeric import apply
from ..model.tree import Call, Negate, Node, Number, Power, chain, join

_decimal_mark = ContextVar("decimal_mark", default=".")


class CellError(Exception):
    """An error value, such as #DIV/0!."""


class Unreadable(Exception):
    """A function, link or construct that the calculator does not have."""


class Traced(float):
    """A number that carries the expression that gave it."""

    node: Node

    def __new__(cls, value: float, node: Node) -> "Traced":
        traced = super().__new__(cls, value)
        traced.node = node
        return traced


class TracedText(str):
    """A number that was typed as text. Arithmetic takes it, and SUM skips it."""

    node: Node


Scalar: TypeAlias = float | str | bool | CellError | None
Grid: TypeAlias = list[list[Scalar]]
Value: TypeAlias = Scalar | Grid


def node_of(number: float) -> Node:
    """Return the expression of a number: its trace, or the number itself."""
    return number.node if isinstance(number, Traced) else Number(float(number))


def _result(value: float, operands: Iterable[float], node: Callable[[], Node]) -> float:
    if not math.isfinite(value):
        raise CellError("#NUM!")
    return Traced(value, node()) if any(isinstance(x, Traced) for x in operands) else value


def _number_from_text(value: str) -> float:
    if not any(character.isdigit() for character in value):
        raise CellError("#VALUE!")
    # Whether "1,5" counts as a number depends on the locale of whoever opens the file.
    if not value.strip().lstrip("-").replace(".", "", 1).isdecimal():
        raise Unreadable(f'"{value}"')
    if isinstance(value, TracedText):
        return Traced(float(value), value.node)
    return float(value)


def number(value: Value) -> float:
    """Return a value as a number. A blank is 0."""
    if isinstance(value, float):
        return value
    if isinstance(value, list):
        return number(single(value))
    if isinstance(value, CellError):
        raise CellError(*value.args)
    if isinstance(value, str):
        return _number_from_text(value)
    return float(value or 0)


def single(value: Value) -> Scalar:
    """Return the one value of a cell or of a range of one cell. An error value is raised."""
    if isinstance(value, list):
        if len(value) != 1 or len(value[0]) != 1:
            raise Unreadable("{…}")
        value = value[0][0]
    if isinstance(value, CellError):
        raise CellError(*value.args)
    return value


@contextmanager
def use_decimal_mark(mark: str) -> Iterator[None]:
    """Turn numbers into text with this mark for a while, as a spreadsheet in such a locale does."""
    token = _decimal_mark.set(mark)
    try:
        yield
    finally:
        _decimal_mark.reset(token)


def with_decimal_mark(digits: str) -> str:
    """Return a number that is spelled with a point as the spreadsheet's locale spells it."""
    if _decimal_mark.get() == ".":
        return digits
    return digits.translate(str.maketrans(".,", ",."))


def text(value: Value) -> str:
    """Return a value as the text that & would join."""
    value = single(value)
    if isinstance(value, float):
        return with_decimal_mark(f"{value:.15g}")
    return str(value).upper() if isinstance(value, bool) else str(value or "")


def flat(value: Value) -> list[Scalar]:
    """Return the cells of a value, row by row."""
    return [cell for row in value for cell in row] if isinstance(value, list) else [value]


def numbers(arguments: Iterable[Value]) -> list[float]:
    """Return the numbers of SUM's arguments. Blanks, text and logical values in a range are skipped."""
    values = []
    for argument in arguments:
        if isinstance(argument, list):
            values += [number(cell) for cell in flat(argument) if isinstance(cell, float | CellError)]
        elif argument is not None:
            values.append(number(argument))
    return values


_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}


def arithmetic(a: float, op: str, b: float) -> float:
    """Return `a op b`. As in a spreadsheet, a sum that cancels to its last bits is 0."""
    try:
        value = _OPERATORS[op](a, b)
    except ZeroDivisionError:
        raise CellError("#DIV/0!") from None
    except (OverflowError, ValueError):
        raise CellError("#NUM!") from None
    if op in "+-" and abs(value) <= 2.0**-51 * abs(b):
        value = 0.0
    if type(a) is float and type(b) is float and math.isfinite(value):
        return value
    return _result(
        value, (a, b), lambda: Power(node_of(a), node_of(b)) if op == "^" else join(node_of(a), op, node_of(b))
    )


def negate(a: float) -> float:
    """Return -a."""
    return _result(-a, (a,), lambda: Negate(node_of(a)))


def total(values: Sequence[float]) -> float:
    """Return the sum of some numbers."""
    try:
        return _result(math.fsum(values), values, lambda: chain("+", map(node_of, values)))
    except OverflowError:
        raise CellError("#NUM!") from None


def call(function: str, values: Sequence[float]) -> float:
    """Apply one of the model language's functions."""
    with np.errstate(all="ignore"):
        value = math.fsum(values) / len(values) if function == "average" else float(apply(function, list(values)))
    return _result(value, values, lambda: Call(function, tuple(map(node_of, values))))


def _blank_like(other: Scalar) -> float | str | bool:
    """Return what a blank cell counts as when it is compared with `other`."""
    if isinstance(other, str):
        return ""
    if isinstance(other, bool):
        return False
    return 0.0


def order(value: Scalar, other: Scalar) -> tuple[int, float | str]:
    """Return the key by which spreadsheets compare: numbers, then text in any case, then logical values."""
    if value is None:
        value = _blank_like(other)
    if isinstance(value, CellError):
        raise CellError(*value.args)
    if isinstance(value, str):
        return 1, value.casefold()
    if isinstance(value, bool):
        return 2, float(value)
    return 0, without_noise(value, 15)


def _common_shape(grids: list[Grid]) -> tuple[int, int]:
    height = max(len(grid) for grid in grids)
    width = max(len(grid[0]) for grid in grids)
    if any(len(grid) not in (1, height) or len(grid[0]) not in (1, width) for grid in grids) or height * width > 2e6:
        raise Unreadable("{…}")
    return height, width


def _element(value: Value, row: int, column: int) -> Scalar:
    """Return one element of an array. A single value, row or column is repeated."""
    if isinstance(value, list):
        return value[row % len(value)][column % len(value[0])]
    return value


def elementwise(function: Callable[..., Value], arguments: Sequence[Value]) -> Value:
    """Apply a function of single values over arrays, as an array formula does."""
    grids = [argument for argument in arguments if isinstance(argument, list)]
    if not grids:
        return function(*arguments)
    height, width = _common_shape(grids)

    def compute_element(row: int, column: int) -> Scalar:
        try:
            return single(function(*[_element(argument, row, column) for argument in arguments]))
        except CellError as error:
            return error

    return [[compute_element(row, column) for column in range(width)] for row in range(height)]
