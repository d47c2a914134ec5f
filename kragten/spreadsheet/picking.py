"""The cells that a lookup, INDEX or CHOOSE picks. The rest of its range is never computed, and may use the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from .lookups import Search, chosen, indexed
from .syntax import Address, Area, Constant, Formula, Operation
from .values import CellError, Scalar, Value, number, single

PICKING = ("VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "INDEX", "CHOOSE")
Cells = list[list[Address]]


class Reader(Protocol):
    """What picking needs of a calculator."""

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


@dataclass
class _Lookup:
    """A call of MATCH or of one of the lookup functions, whose second argument is a range."""

    node: Operation
    at: Address
    reader: Reader
    compute: Callable[[Formula], Value]

    def pick(self, table: Cells) -> Formula | None:
        """Return the answer's cell, or the position for MATCH; None for a form of the call that is not known."""
        match self.node.name, self.node.operands[2:]:
            case "MATCH", ():
                return Constant(float(self._search(_listed(table), 1.0)))
            case "MATCH", (way,):
                return Constant(float(self._search(_listed(table), number(self.compute(way)))))
            case "VLOOKUP" | "HLOOKUP", (place, *nearest) if len(nearest) <= 1:
                answers = _line(table, int(number(self.compute(place))), self.node.name)
                takes_nearest = not nearest or bool(number(self.compute(nearest[0])))
                return self._answer(_line(table, 1, self.node.name), float(takes_nearest), answers)
            case "LOOKUP", ():
                lines = table if len(table[0]) > len(table) else _turned(table)
                return self._answer(lines[0], 1.0, lines[-1])
            case "LOOKUP" | "XLOOKUP", (answer_range,) if cells := self.reader.cells_of(answer_range, self.at):
                return self._answer(_listed(table), float(self.node.name == "LOOKUP"), _listed(cells))
        return None

    def _search(self, keys: list[Address], way: float) -> int:
        def read_key(position: int) -> Scalar:
            return self.reader.cell(keys[position - 1])

        sought = single(self.compute(self.node.operands[0]))
        search = Search(sought, len(keys), read_key, way, place=(keys[0], keys[-1]))
        return self.reader.searched(search, self.node, self.at)

    def _answer(self, keys: list[Address], way: float, answers: list[Address]) -> Area:
        position = self._search(keys, way)
        if position > len(answers):
            raise CellError("#N/A")
        return _area(answers[position - 1], answers[position - 1])


def picked(node: Operation, at: Address, reader: Reader, compute: Callable[[Formula], Value]) -> Formula | None:
    """Return what a call picks, or None if its arguments are not plain ranges and must be computed whole."""
    operands = node.operands
    if len(operands) < 2:
        return None
    if node.name == "CHOOSE":
        return operands[1 + chosen(compute(operands[0]), len(operands) - 1)]
    if node.name != "INDEX":
        table = reader.cells_of(operands[1], at)
        return _Lookup(node, at, reader, compute).pick(table) if table else None
    table = reader.cells_of(operands[0], at)
    if not table or len(operands) > 3:
        return None
    rows, columns = indexed(len(table), len(table[0]), *map(compute, operands[1:]))
    return _area(table[rows][0][columns][0], table[rows][-1][columns][-1])
