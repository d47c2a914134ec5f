"""Which cells each formula names, and which formulas name each cell. Every range is listed only once."""

from collections import defaultdict
from collections.abc import Iterable
from functools import cache

from ...basics import limits
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address, Area, Formula, Named, parse, parts
from ...spreadsheet.values import Unreadable

LONGEST_ROW = 2 * limits.INPUTS + 9
"""No row of a Kragten sheet has more cells: two for each input, and a few to spare."""
_MOST_PRECEDENTS = 4 * limits.INPUTS


class Links:
    """The references of a workbook. A range that is larger than any row of a Kragten sheet is not followed."""

    def __init__(self, calculator: Calculator) -> None:
        self.calculator = calculator
        self.book = calculator.book
        self.cells_of = cache(self._cells_of)
        self.named_by = cache(self._named_by)
        self.precedents = cache(self._precedents)
        self.users_in = cache(self._users_in)
        self._areas_by_text: dict[tuple[str, str], list[Area]] = {}

    def areas_of(self, cell: Address) -> list[Area]:
        """Return the cells and ranges that a cell's formula names, in reading order."""
        formula = self.book.formula(cell)
        if not formula:
            return []
        if "[" in formula:  # a part of an Excel table may depend on the formula's own row
            return self._areas_in(formula, cell)
        key = (cell.sheet, formula)
        if key not in self._areas_by_text:
            self._areas_by_text[key] = self._areas_in(formula, cell)
        return self._areas_by_text[key]

    def _areas_in(self, formula: str, at: Address) -> list[Area]:
        return self.areas_among(parts(parse(formula)), at)

    def areas_among(self, nodes: Iterable[Formula], at: Address) -> list[Area]:
        """Return the cells and ranges among these parts of a formula, and those that its names stand for."""
        areas = []
        for part in nodes:
            if isinstance(part, Named):
                try:
                    part = self.calculator.resolve(part, at)
                except Unreadable:
                    continue
            if isinstance(part, Area):
                areas.append(part)
        return areas

    def _cells_of(self, area: Area, sheet: str) -> list[Address]:
        """Return the cells of an area that is named on this sheet."""
        cells: list[Address] = []
        try:
            for row in self.calculator.addresses(area, Address(sheet, 1, 1)):
                cells += row
                if len(cells) > LONGEST_ROW:
                    return []
        except Unreadable:
            return []
        return cells

    def _named_by(self, cell: Address) -> list[Address]:
        """Return the cells that a cell's formula names, in reading order."""
        named: list[Address] = []
        for area in self.areas_of(cell):
            named += self.cells_of(area, cell.sheet)
        return named

    def named_in(self, formula: str, at: Address) -> list[Address]:
        """Return the cells that a formula would name in this place, in reading order."""
        return [cell for area in self._areas_in(formula, at) for cell in self.cells_of(area, at.sheet)]

    def named_singly_by(self, cell: Address) -> list[Address]:
        """Return the cells that a cell's formula names one by one, and not in a range."""
        return [named for area in self.areas_of(cell) if area.is_cell for named in self.cells_of(area, cell.sheet)]

    def named_by_any(self, cells: Iterable[Address]) -> dict[Address, None]:
        """Return the cells that any of these name, in reading order and each once."""
        areas = dict.fromkeys((area, cell.sheet) for cell in cells for area in self.areas_of(cell))
        return dict.fromkeys(named for area, sheet in areas for named in self.cells_of(area, sheet))

    def with_precedents(self, cells: list[Address]) -> dict[Address, None]:
        """Return these cells and all that they are worked out from, the nearest first."""
        reached = dict.fromkeys(cells)
        while cells and len(reached) <= _MOST_PRECEDENTS:
            cells = [cell for cell in self.named_by_any(cells) if cell not in reached]
            reached.update(dict.fromkeys(cells))
        return reached

    def _precedents(self, cell: Address) -> dict[Address, None]:
        """Return all that a cell is worked out from, the nearest first."""
        reached = self.with_precedents([cell])
        del reached[cell]
        return reached

    def _users_in(self, sheet: str) -> "Users":
        return Users(self, sheet)


class Users(dict[Address, set[Address]]):
    """For any cell, the formulas of one sheet that name it. Each answer is put together when first asked for."""

    def __init__(self, links: Links, sheet: str) -> None:
        users_of_area: dict[Area, list[Address]] = defaultdict(list)
        for position in links.book.sheets[sheet].formulas:
            user = Address(sheet, *position)
            for area in links.areas_of(user):
                users_of_area[area].append(user)
        self._groups: dict[Address, list[list[Address]]] = defaultdict(list)
        for area, users in users_of_area.items():
            for cell in links.cells_of(area, sheet):
                self._groups[cell].append(users)

    def __missing__(self, cell: Address) -> set[Address]:
        self[cell] = {user for users in self._groups.get(cell, ()) for user in users}
        return self[cell]
