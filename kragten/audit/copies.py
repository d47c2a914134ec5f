"""A formula that is copied along a row: its shape, and its text in another column."""

import re
from collections import Counter
from collections.abc import Iterable
from functools import cache

from ..spreadsheet.calculator import Calculator
from ..spreadsheet.orientation import View
from ..spreadsheet.syntax import Address, Area, column_letter, outline, parse, parts, quoted, reference, with_references


class Copies:
    """Rows and columns are the view's."""

    def __init__(self, view: View, calculator: Calculator) -> None:
        self.view, self.calculator = view, calculator
        self.shape = cache(self._shape)
        self.own_rows = cache(self._own_rows)

    def rows_of(self, area: Area, column: int) -> range:
        """The rows of an area that lies wholly in this column."""
        (top, left), (bottom, right) = (
            self.view.position(*at) for at in ((area.top, area.left), (area.bottom, area.right))
        )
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
        counts = Counter(self.shape(row, column) for column in columns)
        return [column for column in columns if self.shape(row, column) == counts.most_common(1)[0][0]]

    def copied(self, row: int, source: int, target: int) -> str:
        """The formula of one column, as it would read in another."""

        def moved(text: str) -> str:
            if not isinstance(area := reference(text), Area) or not self.rows_of(area, source):
                return text
            cells = text.rpartition("!")[2]
            if self.view.turned:
                return re.sub(r"[0-9]+", str(target), cells)
            return re.sub(r"[A-Za-z]+", column_letter(target), cells)

        return with_references(self.view.formula(row, source) or "=0", moved)

    def spelled(self, address: Address) -> str:
        """A reference to a cell, from this sheet."""
        return address.cell if address.sheet == self.view.sheet.name else f"{quoted(address.sheet)}!{address.cell}"
