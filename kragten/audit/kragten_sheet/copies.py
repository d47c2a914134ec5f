"""A formula that is copied along a row: its shape, and its text in another column."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache, cached_property

from ...spreadsheet.calculator import Calculator
from ...spreadsheet.orientation import View
from ...spreadsheet.syntax import (
    Address,
    Area,
    column_letter,
    outline,
    parse,
    parts,
    quoted,
    reference,
    with_references,
)
from .links import Links, Users

TRIES_OF_ONE_WORDING = 3
"""In a long table that was filled down, this many rows speak for all."""


class Copies:
    """The formulas of one sheet, seen as copies along its rows. Rows and columns are the view's."""

    def __init__(self, view: View, calculator: Calculator, links: Links | None = None) -> None:
        self.view = view
        self.calculator = calculator
        self.links = links or Links(calculator)
        self.named_by = self.links.named_by
        self.shape = cache(self._shape)
        self.own_rows = cache(self._own_rows)

    @cached_property
    def users(self) -> Users:
        """For any cell, the formulas of this sheet that name it."""
        return self.links.users_in(self.view.sheet.name)

    @cached_property
    def columns_by_row(self) -> dict[int, list[int]]:
        """For each row, the columns that hold a formula, from the left."""
        columns: dict[int, list[int]] = {}
        for position in sorted(self.view.sheet.formulas):
            row, column = self.view.position(*position)
            columns.setdefault(row, []).append(column)
        return columns

    def wording(self, row: int) -> str:
        """Return a text that is equal for rows that were filled from one another. It takes no parsing."""
        text = " ".join(self.view.formula(row, column) or "" for column in self.columns_by_row[row])
        if self.view.turned:
            letter = column_letter(row)
            return re.sub(r"\b[A-Z]+(?=\$?[0-9])", lambda match: "#" if match[0] == letter else match[0], text)
        return re.sub(r"(?<=[A-Z])[0-9]+\b", lambda match: str(int(match[0]) - row), text)

    def row_of(self, cell: Address) -> int:
        """Return a cell's row in the view."""
        return cell.column if self.view.turned else cell.row

    def column_of(self, cell: Address) -> int:
        """Return a cell's column in the view."""
        return cell.row if self.view.turned else cell.column

    def rows_of(self, area: Area, column: int) -> range:
        """The rows of an area that lies wholly in this column."""
        top, left = self.view.position(area.top, area.left)
        bottom, right = self.view.position(area.bottom, area.right)
        inside = area.sheet in ("", self.view.sheet.name) and left == right == column and bottom - top < 2000
        return range(top, bottom + 1) if inside else range(0)

    def _shape(self, row: int, column: int) -> tuple[object, ...] | None:
        """Equal for copies of one formula, with or without $ signs."""
        formula = self.view.formula(row, column)
        return tuple(outline(parse(formula), lambda area: self.rows_of(area, column) or area)) if formula else None

    def _own_rows(self, row: int, column: int) -> tuple[int, ...]:
        """The rows that a formula takes from its own column."""
        areas = (part for part in parts(parse(self.view.formula(row, column) or "=0")) if isinstance(part, Area))
        return tuple(sorted({own for area in areas for own in self.rows_of(area, column)}))

    def usual(self, row: int, columns: Iterable[int]) -> list[int]:
        """The columns that hold the commonest formula that works on its own column."""
        columns = [column for column in columns if self.own_rows(row, column)]
        if not columns:
            return []
        commonest, _count = Counter(self.shape(row, column) for column in columns).most_common(1)[0]
        return [column for column in columns if self.shape(row, column) == commonest]

    def copied(
        self, row: int, source: int, target: int, moves: dict[int, int] | None = None, fixed: Address | None = None
    ) -> str:
        """The formula of one column, as it would read in another. Other columns that it uses may move too."""
        moves = {source: target} | (moves or {})

        def moved(text: str) -> str:
            area = reference(text)
            if not isinstance(area, Area) or (fixed and (area.top, area.left) == fixed[1:]):
                return text
            if not (new := next((new for old, new in moves.items() if self.rows_of(area, old)), None)):
                return text
            cells = text.rpartition("!")[2]
            if self.view.turned:
                return re.sub(r"[0-9]+", str(new), cells)
            return re.sub(r"[A-Za-z]+", column_letter(new), cells)

        return with_references(self.view.formula(row, source) or "=0", moved)

    def spelled(self, address: Address) -> str:
        """A reference to a cell, from this sheet."""
        return address.cell if address.sheet == self.view.sheet.name else f"{quoted(address.sheet)}!{address.cell}"
