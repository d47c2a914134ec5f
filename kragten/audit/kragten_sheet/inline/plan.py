"""Work out the shift that each cell of a row should make, from what most of its cells agree on."""

from collections import Counter
from typing import NamedTuple

from ....spreadsheet.syntax import Address
from ..shifts import as_float
from .fit import Fit, Hits
from .readings import PLAIN, Reading


class _Order(NamedTuple):
    """A rule by which the results follow the inputs: their column is start + stride × the input's row or column."""

    axis: int
    """0 if the inputs are listed down the sheet, and 1 if across it."""
    stride: int
    start: int

    def column_for(self, x: Address) -> int:
        """Return the column in which this input should be shifted."""
        return self.start + self.stride * x[1:][self.axis]

    def line_of(self, x: Address) -> tuple[str, int]:
        """Return the column, or the row, in which this input is listed."""
        return x.sheet, x[1:][1 - self.axis]


class _Offset(NamedTuple):
    """Where u stands, seen from its input."""

    sheet: str
    down: int
    across: int


def _offset(reading: Reading) -> _Offset | None:
    if not reading.u:
        return None
    return _Offset(reading.u.sheet, reading.u.row - reading.x.row, reading.u.column - reading.x.column)


def plan_shifts(fit: Fit, row: int, hits: Hits) -> dict[Address, Reading]:
    """Return the shift that each cell should make. `hits` are the cells that shift in one direction."""
    return _Planner(fit, row, hits).plan()


class _Planner:
    """Votes in turn on the order of the inputs, the place of their u, and the way that u is added."""

    def __init__(self, fit: Fit, row: int, hits: Hits) -> None:
        self.fit = fit
        self.row = row
        self.hits = hits
        self.model = fit.model
        self.copies = fit.model.copies
        self.view = self.copies.view

    def _orders(self, cell: Address, reading: Reading) -> list[_Order]:
        """Return the orders that would put this shift in this cell."""
        column = self.copies.column_of(cell)
        return [_Order(axis, stride, column - stride * reading.x[1:][axis]) for stride in (1, 2) for axis in (0, 1)]

    def _cells_in_order(self, order: _Order) -> dict[Address, Address]:
        """Return the input of each cell that follows this order, or that should and looks like a shifted result."""
        following = {}
        for cell, readings in self.hits.items():
            if xs := [reading.x for reading in readings if order in self._orders(cell, reading)]:
                following[cell] = xs[0]
        lines = {order.line_of(x) for x in following.values()}
        listed = [x for x in self.model.inputs if order.line_of(x) in lines]
        # Where two inputs claim one cell, that in the list wins, and then the nearest.
        claims = {self.view.address(self.row, order.column_for(x)): x for x in (*reversed(self.model.inputs), *listed)}
        rows = {self.copies.row_of(user) for cell in following for user in self.copies.users[cell]}
        likely = {cell: x for cell, x in claims.items() if self._may_be_result(cell, rows, len(following) > 1)}
        return likely | following

    def _may_be_result(self, cell: Address, difference_rows: set[int], is_order_sure: bool) -> bool:
        model = self.model
        if min(cell[1:]) < 1 or cell == self.fit.base or cell in model.inputs:
            return False
        if self.view.text(*self.view.position(*cell[1:])):
            return False
        if self.fit.form and model.is_worked_out(cell):
            return True
        if not any(self.copies.row_of(user) in difference_rows for user in self.copies.users[cell]):
            return False
        is_near = abs(as_float(self.copies.calculator.value(cell)) - model.y) < abs(model.y) / 9
        return is_order_sure or is_near or model.is_worked_out(cell)

    def _usual_order(self) -> _Order | None:
        """Return the order that about two thirds of the cells follow."""
        votes: Counter[_Order] = Counter()
        for cell, readings in self.hits.items():
            votes.update({order for reading in readings for order in self._orders(cell, reading)})
        most = max(votes.values())
        if 3 * most < 2 * len(self.hits) - 1:
            return None
        leaders = [order for order, count in votes.items() if count == most]
        return max(leaders, key=lambda order: (len(self._cells_in_order(order)), order[1:] == (1, 0)))

    def _inputs(self) -> dict[Address, Address]:
        """Return the input that each cell should shift: by the usual order, or else by its own formula."""
        order = self._usual_order()
        inputs = self._cells_in_order(order) if order else {}
        for cell, readings in self.hits.items():
            if cell not in inputs and not self.model.is_typed(cell, readings[0]):
                inputs[cell] = readings[0].x
        return inputs or {cell: readings[0].x for cell, readings in self.hits.items()}

    def _readings_of(self, cell: Address, x: Address) -> list[Reading]:
        """Return the cell's shifts of x. A u that the formula names counts for more than a number that fits."""
        readings = [reading for reading in self.hits.get(cell, ()) if reading.x == x]
        return [reading for reading in readings if not self.model.is_typed(cell, reading)] or readings

    def _u_at(self, x: Address, offset: _Offset | None) -> Address | None:
        if not offset:
            return None
        u = Address(offset.sheet, x.row + offset.down, x.column + offset.across)
        if min(u[1:]) < 1 or u in self.model.inputs or not isinstance(self.copies.calculator.value(u), float):
            return None
        return u

    def _usual_offset(self, xs: list[Address], hits: Hits) -> _Offset | None:
        """Return the place in which at least half of the cells find their u."""
        votes: Counter[_Offset] = Counter()
        for readings in hits.values():
            votes.update(offset for offset in dict.fromkeys(map(_offset, readings)) if offset)
        if not votes:
            return None
        best = max(votes, key=lambda offset: (votes[offset], sum(bool(self._u_at(x, offset)) for x in xs)))
        return best if 2 * votes[best] >= sum(map(bool, hits.values())) else None

    @staticmethod
    def _usual_way(hits: Hits, offset: _Offset | None) -> tuple[str, int]:
        """Return the commonest way to add the u in this place, and how many cells take it."""
        votes: Counter[str] = Counter()
        for readings in hits.values():
            votes.update(list(dict.fromkeys(reading.way for reading in readings if _offset(reading) == offset)))
        return votes.most_common(1)[0] if votes else (next(iter(PLAIN)), 0)

    def _shift_for(self, cell: Address, readings: list[Reading], usual: Reading, is_rule: bool) -> Reading | None:
        """Return the cell's own shift if it is acceptable, and else the usual one."""
        if not usual.u:
            return min(readings, key=lambda r: self.model.is_typed(cell, r) and bool(r.u), default=None)
        reading = next((reading for reading in readings if reading.u == usual.u), usual)
        # Where most shifts are made one way, all should be; but any may divide a tolerance by its root.
        if is_rule and "SQRT" not in (reading.way + usual.way).upper():
            return usual
        return reading

    def plan(self) -> dict[Address, Reading]:
        """Return the shift that each cell should make."""
        inputs = self._inputs()
        hits = {cell: self._readings_of(cell, x) for cell, x in inputs.items()}
        offset = self._usual_offset(list(inputs.values()), hits)
        way, followers = self._usual_way(hits, offset)
        plan = {}
        for cell, x in sorted(inputs.items()):
            usual = Reading(x, self._u_at(x, offset), way)
            if shift := self._shift_for(cell, hits[cell], usual, is_rule=2 * followers >= len(inputs)):
                plan[cell] = shift
        return plan
