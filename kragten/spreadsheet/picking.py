"""The cells that a lookup, INDEX or CHOOSE picks. The rest of its range is never computed, and may use the answer."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol

from .lookups import Search, chosen, indexed
from .syntax import Address, Area, Constant, Formula, Operation
from .values import CellError, Scalar, Value, number, single

PICKING = ("VLOOKUP", "HLOOKUP", "LOOKUP", "XLOOKUP", "MATCH", "INDEX", "CHOOSE")


class Reader(Protocol):
    """What picking needs of a calculator."""

    def area_of(self, node: Formula, at: Address) -> Area | None: ...
    def cell(self, address: Address) -> Scalar: ...
    def searched(self, search: Search, node: Operation, at: Address) -> int: ...


def _cell_at(area: Area, position: int) -> Address:
    """Return a cell of an area, counted from 1 in reading order."""
    down, across = divmod(position - 1, area.width)
    return Address(area.sheet, area.top + down, area.left + across)


def _line(table: Area, place: int, function: str) -> Area:
    """Return a column of the table for VLOOKUP, and a row for HLOOKUP, counted from 1."""
    if function == "VLOOKUP" and 1 <= place <= table.width:
        column = table.left + place - 1
        return Area(table.sheet, table.top, column, table.bottom, column)
    if function == "HLOOKUP" and 1 <= place <= table.height:
        row = table.top + place - 1
        return Area(table.sheet, row, table.left, row, table.right)
    raise CellError("#REF!")


def _first_and_last_lines(table: Area) -> tuple[Area, Area]:
    """Return the keys and the answers of LOOKUP: rows of a table that is wider than high, and else columns."""
    if table.width > table.height:
        return _line(table, 1, "HLOOKUP"), _line(table, table.height, "HLOOKUP")
    return _line(table, 1, "VLOOKUP"), _line(table, table.width, "VLOOKUP")


@dataclass
class _Lookup:
    """A call of MATCH or of one of the lookup functions, whose second argument is a range."""

    node: Operation
    at: Address
    reader: Reader
    compute: Callable[[Formula], Value]

    def pick(self, table: Area) -> Formula | None:
        """Return the answer's cell, or the position for MATCH; None for a form of the call that is not known."""
        match self.node.name, self.node.operands[2:]:
            case "MATCH", ():
                return Constant(float(self._search(table, 1.0)))
            case "MATCH", (way,):
                return Constant(float(self._search(table, number(self.compute(way)))))
            case "VLOOKUP" | "HLOOKUP", (place, *nearest) if len(nearest) <= 1:
                answers = _line(table, int(number(self.compute(place))), self.node.name)
                takes_nearest = not nearest or bool(number(self.compute(nearest[0])))
                return self._answer(_line(table, 1, self.node.name), float(takes_nearest), answers)
            case "LOOKUP", ():
                keys, answers = _first_and_last_lines(table)
                return self._answer(keys, 1.0, answers)
            case "LOOKUP" | "XLOOKUP", (answer_range,) if cells := self.reader.area_of(answer_range, self.at):
                return self._answer(table, float(self.node.name == "LOOKUP"), cells)
        return None

    def _search(self, keys: Area, way: float) -> int:
        def read_key(position: int) -> Scalar:
            return self.reader.cell(_cell_at(keys, position))

        sought = single(self.compute(self.node.operands[0]))
        search = Search(sought, keys.height * keys.width, read_key, way, place=keys)
        return self.reader.searched(search, self.node, self.at)

    def _answer(self, keys: Area, way: float, answers: Area) -> Area:
        position = self._search(keys, way)
        if position > answers.height * answers.width:
            raise CellError("#N/A")
        cell = _cell_at(answers, position)
        return Area(cell.sheet, cell.row, cell.column, cell.row, cell.column)


def picked(node: Operation, at: Address, reader: Reader, compute: Callable[[Formula], Value]) -> Formula | None:
    """Return what a call picks, or None if its arguments are not plain ranges and must be computed whole."""
    operands = node.operands
    if len(operands) < 2:
        return None
    if node.name == "CHOOSE":
        return operands[1 + chosen(compute(operands[0]), len(operands) - 1)]
    if node.name != "INDEX":
        table = reader.area_of(operands[1], at)
        return _Lookup(node, at, reader, compute).pick(table) if table else None
    table = reader.area_of(operands[0], at)
    if not table or len(operands) > 3:
        return None
    rows, columns = indexed(table.height, table.width, *map(compute, operands[1:]))
    top = table.top + rows.start
    left = table.left + columns.start
    return Area(table.sheet, top, left, table.top + rows.stop - 1, table.left + columns.stop - 1)
