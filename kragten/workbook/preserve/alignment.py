"""Where the cells of a planned page stand in a sheet into which rows or columns were put."""

from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Mapping

from ...basics.float_noise import without_noise
from ...spreadsheet.book import Position, Sheet
from ..layout.pages import Formula, Page

Marks = Mapping[Position, object]
"""What each cell is known by: its text or number, or only that it is a formula."""

_FORMULA = ("formula",)
_REACH = 60
"""How many rows or columns may have been put in at one place."""


def planned_marks(page: Page) -> Marks:
    """Return what each cell of a planned page is known by. A list's row is known by its number, not its entries."""
    marks: dict[Position, object] = {}
    for position, cell in page.cells.items():
        is_listed = 0 < page.split <= position[1] and cell.style in ("typed", "chosen")
        if cell.content not in (None, "") and not is_listed and position not in page.left_empty:
            marks[position] = _FORMULA if isinstance(cell.content, Formula) else cell.content
    return marks


def actual_marks(sheet: Sheet) -> Marks:
    """Return what each cell of a sheet is known by."""
    return {**sheet.values, **dict.fromkeys(sheet.formulas, _FORMULA)}


def _lines(marks: Marks, axis: int) -> dict[int, Counter[object]]:
    """Count the marks in each row (axis 0) or each column (axis 1)."""
    lines: dict[int, Counter[object]] = defaultdict(Counter)
    for position, mark in marks.items():
        lines[position[axis]][without_noise(mark, 12) if isinstance(mark, float) else mark] += 1
    return dict(sorted(lines.items()))


def _is_like(planned: Counter[object], actual: Counter[object]) -> bool:
    """Tell whether a line has half of the planned constants and formulas, so that one changed cell does not lose it."""
    shared = planned & actual
    formulas = planned[_FORMULA]
    constants = planned.total() - formulas
    shared_constants = shared.total() - shared[_FORMULA]
    if 2 * shared_constants < constants:
        return False
    is_typed_over = formulas == 1 and constants > 0 and shared.total() == constants
    return 2 * shared[_FORMULA] >= formulas or is_typed_over


class _Shifts:
    """How far each planned row, or each planned column, has moved."""

    def __init__(self, planned: Marks, actual: Marks, axis: int) -> None:
        self.starts = [0]
        self.shifts = [0]
        actual_lines = _lines(actual, axis)
        for line, marks in _lines(planned, axis).items():
            near = range(line + self.shifts[-1], line + self.shifts[-1] + _REACH)
            match = next(
                (other for other in near if other in actual_lines and _is_like(marks, actual_lines[other])), near[0]
            )
            if match != near[0]:
                self.starts.append(line)
                self.shifts.append(match - line)

    def __call__(self, line: int) -> int:
        return line + self.shifts[bisect_right(self.starts, line) - 1]


class Alignment:
    """A map from the planned place of a cell to its actual place.

    Raw data, from column `split` on, may have gained a row that the statistics beside them have not.
    """

    def __init__(self, planned: Marks, actual: Marks, split: int = 0) -> None:
        self.split = split
        self.is_in_place = all(
            actual.get(at) == mark for at, mark in planned.items() if split or not isinstance(mark, float)
        )
        if self.is_in_place:
            planned = actual = {}
        self.column = _Shifts(planned, actual, 1)
        self.rows = {
            right: _Shifts(_side(planned, split, right), _side(actual, self.column(split), right), 0)
            for right in (False, True)
        }

    def __call__(self, row: int, column: int) -> Position:
        return self.rows[column >= self.split](row), self.column(column)


def _side(marks: Marks, split: int, right: bool) -> Marks:
    return {position: mark for position, mark in marks.items() if (position[1] >= split) == right}
