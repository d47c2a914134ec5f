"""What a formula computes with, and its arithmetic.

A `Traced` number carries the expression that gave it, and arithmetic on it carries that on. So the
same calculator recomputes a sheet and, fed traced inputs, translates it into a model.
"""

import math
import operator
from collections.abc import Callable, Iterable, Sequence
from typing import TypeAlias

import numpy as np

from ..basics.float_noise import without_noise
from ..model.numeric import apply
from ..model.tree import Call, Negate, Node, Number, Power, chain, join


class CellError(Exception):
    """An error value, such as #DIV/0!."""


class Unreadable(Exception):
    """A function, link or construct that the calculator does not have."""


class Traced(float):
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
    return number.node if isinstance(number, Traced) else Number(float(number))


def _result(value: float, operands: Iterable[float], node: Callable[[], Node]) -> float:
    if not math.isfinite(value):
        raise CellError("#NUM!")
    return Traced(value, node()) if any(isinstance(x, Traced) for x in operands) else value


def number(value: Value) -> float:
    """A value where a number is wanted: a blank is 0."""
    if isinstance(value, float):
        return value
    if isinstance(value, list):
        return number(single(value))
    if isinstance(value, CellError):
        raise CellError(*value.args)
    if isinstance(value, str) and any(character.isdigit() for character in value):
        # Whether "1,5" counts as a number depends on the locale of whoever opens the file.
        if not value.strip().lstrip("-").replace(".", "", 1).isdecimal():
            raise Unreadable(f'"{value}"')
        return Traced(float(value), value.node) if isinstance(value, TracedText) else float(value)
    if isinstance(value, str):
        raise CellError("#VALUE!")
    return float(value or 0)


def single(value: Value) -> Scalar:
    if isinstance(value, list):
        if len(value) != 1 or len(value[0]) != 1:
            raise Unreadable("{…}")
        value = value[0][0]
    if isinstance(value, CellError):
        raise CellError(*value.args)
    return value


def text(value: Value) -> str:
    value = single(value)
    if isinstance(value, float):
        return f"{value:.15g}"
    return str(value).upper() if isinstance(value, bool) else str(value or "")


def flat(value: Value) -> list[Scalar]:
    return [cell for row in value for cell in row] if isinstance(value, list) else [value]


def numbers(arguments: Iterable[Value]) -> list[float]:
    """The numbers of SUM's arguments: blanks, text and logical values in a range are skipped."""
    found = []
    for argument in arguments:
        if isinstance(argument, list):
            found += [number(cell) for cell in flat(argument) if isinstance(cell, float | CellError)]
        elif argument is not None:
            found.append(number(argument))
    return found


_OPERATORS: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "^": math.pow,
}


def arithmetic(a: float, op: str, b: float) -> float:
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
    return _result(-a, (a,), lambda: Negate(node_of(a)))


def total(values: Sequence[float]) -> float:
    try:
        return _result(math.fsum(values), values, lambda: chain("+", map(node_of, values)))
    except OverflowError:
        raise CellError("#NUM!") from None


def call(function: str, values: Sequence[float]) -> float:
    """One of the model language's functions."""
    with np.errstate(all="ignore"):
        value = math.fsum(values) / len(values) if function == "average" else float(apply(function, list(values)))
    return _result(value, values, lambda: Call(function, tuple(map(node_of, values))))


def order(value: Scalar, other: Scalar) -> tuple[int, float | str]:
    """A key by which spreadsheets compare: numbers, then text in any case, then logical values."""
    if value is None:
        value = "" if isinstance(other, str) else False if isinstance(other, bool) else 0.0
    if isinstance(value, CellError):
        raise CellError(*value.args)
    if isinstance(value, str):
        return 1, value.casefold()
    return (2, float(value)) if isinstance(value, bool) else (0, without_noise(value, 15))


def elementwise(function: Callable[..., Value], arguments: Sequence[Value]) -> Value:
    """Apply a function of single values over arrays, as an array formula does."""
    grids = [argument for argument in arguments if isinstance(argument, list)]
    if not grids:
        return function(*arguments)
    height, width = max(len(grid) for grid in grids), max(len(grid[0]) for grid in grids)
    if any(len(grid) not in (1, height) or len(grid[0]) not in (1, width) for grid in grids) or height * width > 2e6:
        raise Unreadable("{…}")

    def one(row: int, column: int) -> Scalar:
        try:
            return single(
                function(*[x[row % len(x)][column % len(x[0])] if isinstance(x, list) else x for x in arguments])
            )
        except CellError as error:
            return error

    return [[one(row, column) for column in range(width)] for row in range(height)]
