"""Find a hand-made Kragten sheet by what its cells do, never by its labels.

The sheet may be faulty, so each part is what most of its cells agree on.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ....basics import limits
from ....spreadsheet.syntax import Address, Area, Operation, parse, parts
from ..copies import Copies
from .levels import commonest, figure, is_same, matrix_row, opposed, sides_of

_WIDEST_GAP = 3


@dataclass
class Structure:
    copies: Copies
    result: int
    """The row of the model."""
    columns: list[int]
    steps: dict[int, int]
    """The rows that compute, each after those it uses, with a column that holds its formula."""
    leaves: list[int]
    """The rows that repeat an input."""
    diagonal: dict[int, int]
    """For a leaf, the column that should shift it."""
    base: int | None
    """The column that shifts nothing."""
    further: dict[int, int]
    """Spare columns that shift an input once more, by another of its sources; each with its leaf."""


def _runs(copies: Copies, row: int, columns: list[int]) -> Iterator[list[int]]:
    """Stretches of the row that hold copies of one formula."""
    by_shape = defaultdict(list)
    for column in columns:
        if copies.own_rows(row, column):
            by_shape[copies.shape(row, column)].append(column)
    for group in sorted(by_shape.values(), key=len, reverse=True):
        run: list[int] = []
        for column in group:
            between = range(run[-1] + 1, column) if run else range(0)
            if len(between) > _WIDEST_GAP or any(copies.view.text(row, other) for other in between):
                yield run
                run = []
            run.append(column)
        yield run


class _Rows:
    """Sorts the rows under a result into steps and leaves."""

    def __init__(self, copies: Copies, columns: list[int]) -> None:
        self.copies, self.columns = copies, columns
        self.steps: dict[int, int] = {}
        self.leaves: set[int] = set()
        self._verdicts: dict[int, bool] = {}

    def is_level(self, row: int) -> bool:
        """One value across the row, but for the diagonal and a slip or two."""
        count = commonest(self.copies, row, self.columns)[1] + bool(opposed(self.copies, row, self.columns))
        return count >= max(len(self.columns) - 1 - max(len(self.columns) // 4, 1), 1 + (len(self.columns) > 3))

    def exemplar(self, row: int) -> int | None:
        usual = self.copies.usual(row, self.columns)
        if len(usual) < 2 or 2 * len(usual) < len(self.columns) - 1:
            return None
        formula = parse(self.copies.view.formula(row, usual[0]) or "")
        # One formula for the whole block, as in =x + IF(row = column, u, 0) or with a unit matrix, makes a leaf.
        for part in parts(formula):
            match part:
                case Operation("ROW" | "COLUMN") | Operation("=", (Area(), Area())):
                    return None
        return None if matrix_row(self.copies, row, self.columns) else usual[0]

    def is_step(self, row: int, depth: int = 0) -> bool:
        if row not in self._verdicts:
            self._verdicts[row] = False
            column = self.exemplar(row) if depth < 100 else None
            used = self.copies.own_rows(row, column) if column else ()
            verdicts = [self.is_step(own, depth + 1) or self.is_level(own) for own in used]
            self._verdicts[row] = bool(used) and verdicts.count(False) <= (len(used) > 1 and len(self.columns) < 5)
        return self._verdicts[row]

    def collect(self, row: int, column: int) -> None:
        for own in self.copies.own_rows(row, column):
            if own not in self.steps and own not in self.leaves:
                if self.is_step(own) and (usual := self.exemplar(own)):
                    self.collect(own, usual)
                elif commonest(self.copies, own, self.columns)[1]:
                    self.leaves.add(own)
        self.steps[row] = column


def _widened(copies: Copies, result: int, run: list[int], leaves: set[int]) -> list[int]:
    """With the neighbouring columns that repeat the inputs too, whatever their own formula."""
    levels = {row: commonest(copies, row, run)[0] for row in leaves}

    def belongs(column: int) -> bool:
        values = {row: figure(copies, row, column) for row in leaves}
        same = sum(any(is_same(values[row], x) for x in (levels[row], figure(copies, row, run[-1]))) for row in leaves)
        has_result = copies.view.has_figure(result, column) or run[0] - 1 <= column <= run[-1] + 1
        return has_result and same >= max(len(leaves) - 2, 1) and sum(x is None for x in values.values()) < 2

    columns = [column for column in range(run[0], run[-1] + 1) if column in run or belongs(column)]
    sides = 2 if any(opposed(copies, row, columns) for row in leaves) else 1  # central differences go both ways
    most = sides * len(leaves) + _WIDEST_GAP
    for step in (-1, 1):
        edge, misses = columns[0 if step < 0 else -1], 0
        while misses < _WIDEST_GAP and (edge := edge + step) > 0 and len(columns) <= most:
            if not belongs(edge):
                misses += 1
            elif copies.view.has_figure(result, edge) or len(columns) <= len(leaves):
                columns.append(edge)
        columns.sort()
    return columns


def _marks(copies: Copies, row: int, columns: list[int]) -> set[int]:
    """The columns in which a leaf is shifted, or has a formula that would shift it if u were not 0."""
    level, count = commonest(copies, row, columns)
    sums = {c for c in columns if isinstance(parse(copies.view.formula(row, c) or "=0"), Operation)}
    marked = {column for column in columns if not is_same(figure(copies, row, column), level)} if count > 1 else set()
    sums = sums if len(sums) <= 2 else set()
    return (marked & sums or marked | sums) if count > 1 else sums


def _diagonal(leaves: list[int], columns: list[int], marks: dict[int, set[int]], base: int | None) -> dict[int, int]:
    free = [column for column in columns if column != base]
    in_order = dict(zip(leaves, free, strict=False))
    if (
        len(leaves) == len(free)
        and sum(column not in marks[row] for row, column in in_order.items()) <= (len(free) + 1) // 3
    ):
        users = Counter(column for row in leaves for column in marks[row])
        if not all(len(marks[row]) == 1 and users[min(marks[row])] == 1 for row in leaves):
            return in_order
    found: dict[int, int] = {}
    for _round in range(2):
        for row in leaves:
            options = (marks[row] & set(free)) - set(found.values())
            rivals = [other for other in leaves if other not in found and other != row and options & marks[other]]
            if row not in found and len(options) == 1 and all(len(marks[other]) > 1 for other in rivals):
                found[row] = options.pop()
    for row in (row for row in leaves if row not in found):  # shifted in two columns: by two sources
        if options := marks[row] & set(free) - {column for other in leaves if other != row for column in marks[other]}:
            found[row] = min(options)
    # A column with no shift belongs to the row that lies on the diagonal of the others.
    offsets = Counter(row - column for row, column in found.items())
    for column in free:
        rows = [row for row in leaves if row not in found]
        fitting = [row for row in rows if offsets[row - column]]
        if column not in found.values() and (fitting or len(rows) == 1):
            found[max(fitting or rows, key=lambda row: offsets[row - column])] = column
    return found


def _base(copies: Copies, result: int, columns: list[int], marks: dict[int, set[int]], leaves: list[int]) -> int | None:
    """The column that the differences subtract; or else a spare one at either end."""
    votes: Counter[int] = Counter()
    for address, formula in below(copies, result, columns):
        places = (copies.view.place(cell) for cell in copies.calculator.references(formula, address))
        own = copies.view.position(*address[1:])[1]
        votes.update({at[1] for at in places if at and at[0] == result and at[1] != own and at[1] in columns})
    shifted = Counter(column for row in leaves for column in marks[row])
    spare = (
        [column for column in (columns[0], columns[-1]) if not shifted[column]] if len(columns) > len(leaves) else []
    )
    leader, count = votes.most_common(1)[0] if votes else (None, 0)
    if count > 1 and 2 * count >= len(columns) and (len(columns) > len(leaves) or not shifted[leader or 0]):
        return leader
    return max(spare, key=lambda column: votes[column]) if spare else columns[0] if len(columns) > len(leaves) else None


def below(copies: Copies, result: int, columns: Sequence[int]) -> Iterator[tuple[Address, str]]:
    """The formulas of these columns that use their own column's result."""
    for position, formula in copies.view.sheet.formulas.items():
        row, column = copies.view.position(*position)
        if column in columns and result in copies.own_rows(row, column):
            yield copies.view.address(row, column), formula


def _with_frozen_rows(copies: Copies, rows: _Rows, result: int, columns: list[int]) -> _Rows:
    """If the model was copied with $B$7 for one input, only the base column shows that row 7 belongs to it."""
    usual = rows.steps[result]
    address = copies.view.address(result, usual)
    named = {
        copies.view.place(cell)
        for cell in copies.calculator.references(copies.view.formula(result, usual) or "", address)
    }
    for column in (columns[0], columns[-1]):
        extra = set(copies.own_rows(result, column)) - set(copies.own_rows(result, usual))
        if extra and all(
            (row, column) in named and rows.is_level(row) and _marks(copies, row, columns) for row in extra
        ):
            rows = _Rows(copies, columns)
            rows.collect(result, column)
    return rows


def _structures(copies: Copies, result: int, run: list[int]) -> list[Structure]:
    rows = _Rows(copies, run)
    if len(run) > 4 and not rows.is_step(result):
        return []
    rows.collect(result, run[0])
    columns = _widened(copies, result, run, rows.leaves) if rows.leaves else run
    if columns != run:
        rows = _Rows(copies, columns)
        rows.collect(result, run[0])
        if not rows.leaves:
            return []
        rows = _with_frozen_rows(copies, rows, result, _widened(copies, result, columns, rows.leaves))
        columns = rows.columns = _widened(copies, result, columns, rows.leaves)
    found = (_structure(copies, result, rows, side) for side in sides_of(copies, sorted(rows.leaves), columns))
    return [structure for structure in found if structure]


def _structure(copies: Copies, result: int, rows: _Rows, columns: list[int]) -> Structure | None:
    leaves = sorted(rows.leaves)
    if (
        len(leaves) < 2
        or len(columns) < 3
        or 2 * sum(commonest(copies, r, columns)[1] > 1 for r in leaves) < len(leaves)
    ):
        return None
    marks = {row: _marks(copies, row, columns) for row in leaves}
    if not 0 < sum(map(len, marks.values())) <= 1.5 * len(leaves) + 2:
        return None
    base = _base(copies, result, columns, marks, leaves)
    diagonal = _diagonal(leaves, columns, marks, base)
    spare = [column for column in columns if column != base and column not in diagonal.values()]
    further = {column: row for column in spare for row in diagonal if column in marks[row]}
    if any(opposed(copies, row, columns) for row in further.values()):  # central differences in no order that we know
        return None
    return (
        Structure(copies, result, columns, rows.steps, leaves, diagonal, base, further) if len(diagonal) > 1 else None
    )


def candidates(copies: Copies, subtracted: set[Address]) -> list[Structure]:
    """Rows that could be a model's, each after those that it uses."""
    by_row = defaultdict(list)
    for position in copies.view.sheet.formulas:
        row, column = copies.view.position(*position)
        by_row[row].append(column)
    found = []
    for row in sorted(set(map(copies.row_of, subtracted))):
        columns = by_row[row]
        covered: set[int] = set()
        for run in _runs(copies, row, sorted(columns)) if 1 < len(columns) <= 2 * limits.INPUTS else ():
            if len(run) > 1 and not covered & set(run) and any(copies.view.address(row, c) in subtracted for c in run):
                for structure in _structures(copies, row, run):
                    found.append(structure)
                    covered.update(structure.columns)
    return sorted(found, key=lambda structure: len(structure.steps))
