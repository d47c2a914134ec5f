"""The cells that a lookup, INDEX or CHOOSE picks. The rest of its range is never computed, and may use the answer."""

from collections.abc import Callable
from typing import Protocol

from .lookups import Search, chosen, indexed
from .syntax import Address, Area, Constant, Formula, Operation
from .values import CellError, Scalar, Value, number, single

PICKING = ("VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "INDEX", "CHOOSE")
Cells = list[list[Address]]


class Reader(Protocol):
    def cells_of(self, node: Formula, at: Address) -> Cells | None: ...
    def cell(self, address: Address) -> Scalar: ...
    def searched(self, search: Search, node: Operation, at: Address) -> int: ...


def _area(first: Address, last: Address) -> Area:
    return Area(first.sheet, first.row, first.column, last.row, last.column)


def _listed(cells: Cells) -> list[Address]:
    return [cell for row in cells for cell in row]


def _line(table: Cells, place: int, function: str) -> list[Address]:
    """Return a column of the table for VLOOKUP, and a row for HLOOKUP, counted from 1."""
    if function == "VLOOKUP" and 1 <= place <= len(table[0]):
        return [row[place - 1] for row in table]
    if function == "HLOOKUP" and 1 <= place <= len(table):
        return table[place - 1]
    raise CellError("#REF!")


def _turned(cells: Cells) -> Cells:
    return [list(column) for column in zip(*cells, strict=True)]


def picked(node: Operation, at: Address, reader: Reader, work: Callable[[Formula], Value]) -> Formula | None:
    """None where the arguments are not plain ranges: then they are computed whole."""
    name, operands = node.name, node.operands
    if len(operands) < 2:
        return None
    if name == "CHOOSE":
        return operands[1 + chosen(work(operands[0]), len(operands) - 1)]
    if not (table := reader.cells_of(operands[name != "INDEX"], at)):
        return None
    if name == "INDEX":
        if len(operands) > 3:
            return None
        rows, columns = indexed(len(table), len(table[0]), *map(work, operands[1:]))
        return _area(table[rows][0][columns][0], table[rows][-1][columns][-1])

    def found(keys: list[Address], way: float, answers: list[Address] | None) -> Formula:
        search = Search(single(work(operands[0])), len(keys), lambda position: reader.cell(keys[position - 1]), way)
        position = reader.searched(search, node, at)
        if answers is None:
            return Constant(float(position))
        if position > len(answers):
            raise CellError("#N/A")
        return _area(answers[position - 1], answers[position - 1])

    rest = operands[2:]
    if name == "MATCH" and len(rest) < 2:
        return found(_listed(table), number(work(rest[0])) if rest else 1.0, None)
    if name in ("VLOOKUP", "HLOOKUP") and len(rest) in (1, 2):
        answers_in_line = _line(table, int(number(work(rest[0]))), name)
        return found(_line(table, 1, name), float(len(rest) == 1 or bool(number(work(rest[1])))), answers_in_line)
    if name == "LOOKUP" and not rest:
        lines = table if len(table[0]) > len(table) else _turned(table)
        return found(lines[0], 1.0, lines[-1])
    if name in ("LOOKUP", "XLOOKUP") and len(rest) == 1 and (answers := reader.cells_of(rest[0], at)):
        return found(_listed(table), float(name == "LOOKUP"), _listed(answers))
    return None
