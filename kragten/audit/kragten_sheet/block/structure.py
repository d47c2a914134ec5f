"""Find a hand-made Kragten sheet by what its cells do, never by its labels.

The sheet may be faulty, so each part is what most of its cells agree on.
"""

from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ....basics import limits
from ....basics.progress import allow_stop
from ....spreadsheet.syntax import Address, Area, Operation, parse, parts
from ..copies import TRIES_OF_ONE_WORDING, Copies
from .levels import commonest, figure, is_same, matrix_row, opposed, sides_of

_WIDEST_GAP = 3
_LONG_RUN = 24

Marks = dict[int, set[int]]
"""For each leaf, the columns in which it is shifted."""


@dataclass
class Structure:
    """The rows and columns of a block, by the part that each plays."""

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
        self.copies = copies
        self.columns = columns
        self.steps: dict[int, int] = {}
        self.leaves: set[int] = set()
        self._verdicts: dict[int, bool] = {}

    def is_level(self, row: int) -> bool:
        """One value across the row, but for the diagonal and a slip or two."""
        count = commonest(self.copies, row, self.columns)[1] + bool(opposed(self.copies, row, self.columns))
        return count >= max(len(self.columns) - 1 - max(len(self.columns) // 4, 1), 1 + (len(self.columns) > 3))

    def exemplar(self, row: int) -> int | None:
        """Return a column that holds the row's usual formula, if the row computes a step of the model."""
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
        """Tell whether a row is worked out, column by column, from steps and level rows."""
        if row not in self._verdicts:
            self._verdicts[row] = False
            column = self.exemplar(row) if depth < 100 else None
            used = self.copies.own_rows(row, column) if column else ()
            verdicts = [self.is_step(used_row, depth + 1) or self.is_level(used_row) for used_row in used]
            self._verdicts[row] = bool(used) and verdicts.count(False) <= (len(used) > 1 and len(self.columns) < 5)
        return self._verdicts[row]

    def collect(self, row: int, column: int) -> None:
        """Sort this row, and all that its formula in this column uses, into steps and leaves."""
        for used_row in self.copies.own_rows(row, column):
            if used_row not in self.steps and used_row not in self.leaves:
                if self.is_step(used_row) and (usual := self.exemplar(used_row)):
                    self.collect(used_row, usual)
                elif commonest(self.copies, used_row, self.columns)[1]:
                    self.leaves.add(used_row)
        self.steps[row] = column


def _widened(copies: Copies, result: int, run: list[int], leaves: set[int]) -> list[int]:
    """Add the neighbouring columns that repeat the inputs too, whatever their own formula."""
    levels = {row: (commonest(copies, row, run)[0], figure(copies, row, run[-1])) for row in leaves}

    def belongs(column: int) -> bool:
        is_adjacent = run[0] - 1 <= column <= run[-1] + 1
        return (is_adjacent or copies.view.has_figure(result, column)) and _repeats_inputs(copies, column, levels)

    columns = [column for column in range(run[0], run[-1] + 1) if column in run or belongs(column)]
    most = len(leaves) + _WIDEST_GAP
    if any(opposed(copies, row, columns) for row in leaves):  # central differences go both ways
        most += len(leaves)
    for edge, step in ((columns[0], -1), (columns[-1], 1)):
        for column in _columns_beyond(edge, step, belongs):
            if len(columns) > most:
                break
            if copies.view.has_figure(result, column) or len(columns) <= len(leaves):
                columns.append(column)
    return sorted(columns)


def _repeats_inputs(copies: Copies, column: int, levels: Mapping[int, Sequence[float | None]]) -> bool:
    """Tell whether a column holds the usual value of each row, but for a shift and a slip."""
    values = {row: figure(copies, row, column) for row in levels}
    repeated = sum(any(is_same(values[row], level) for level in levels[row]) for row in levels)
    blanks = list(values.values()).count(None)
    return repeated >= max(len(levels) - 2, 1) and blanks < 2


def _columns_beyond(edge: int, step: int, belongs: Callable[[int], bool]) -> Iterator[int]:
    """Yield the columns on one side of a block that belong to it, until a few have not."""
    misses = 0
    column = edge + step
    while misses < _WIDEST_GAP and column > 0:
        if belongs(column):
            yield column
        else:
            misses += 1
        column += step


def _marks(copies: Copies, row: int, columns: list[int]) -> set[int]:
    """Return the columns in which a leaf is shifted, or has a formula that would shift it if u were not 0."""
    sums = {c for c in columns if isinstance(parse(copies.view.formula(row, c) or "=0"), Operation)}
    if len(sums) > 2:
        sums = set()
    level, count = commonest(copies, row, columns)
    if count < 2:
        return sums
    moved = {column for column in columns if not is_same(figure(copies, row, column), level)}
    return moved & sums or moved | sums


def _diagonal(marks: Marks, free: list[int]) -> dict[int, int]:
    """Return the column, among the free ones, that should shift each leaf."""
    if len(marks) == len(free) and not _is_one_to_one(marks):
        in_order = dict(zip(marks, free, strict=True))
        if sum(column not in marks[row] for row, column in in_order.items()) <= (len(free) + 1) // 3:
            return in_order
    diagonal = _uncontested_marks(marks, set(free))
    for row in marks:  # an input with two sources is shifted in two columns
        if row not in diagonal and (columns := marks[row].intersection(free) - _marks_of_others(marks, row)):
            diagonal[row] = min(columns)
    _assign_idle_columns(diagonal, list(marks), free)
    return diagonal


def _is_one_to_one(marks: Marks) -> bool:
    """Tell whether each leaf is shifted in one column, and no two in the same."""
    return all(len(columns) == 1 for columns in marks.values()) and len(set().union(*marks.values())) == len(marks)


def _marks_of_others(marks: Marks, row: int) -> set[int]:
    return {column for other, columns in marks.items() if other != row for column in columns}


def _uncontested_marks(marks: Marks, free: set[int]) -> dict[int, int]:
    """Give each leaf the one column that is left to it, unless another leaf has nothing else."""
    diagonal: dict[int, int] = {}
    for row in (*marks, *marks):  # the first round may leave a single column to a leaf that had two
        options = (marks[row] & free) - set(diagonal.values())
        if row in diagonal or len(options) != 1:
            continue
        if not any(marks[other] == options for other in marks if other != row and other not in diagonal):
            diagonal[row] = options.pop()
    return diagonal


def _assign_idle_columns(diagonal: dict[int, int], leaves: list[int], free: list[int]) -> None:
    """Give a column with no shift to the leaf that lies on the diagonal of the others."""
    offsets = Counter(row - column for row, column in diagonal.items())
    for column in free:
        rows = [row for row in leaves if row not in diagonal]
        if not rows or column in diagonal.values():
            continue
        best = max(rows, key=lambda row: offsets[row - column])
        if offsets[best - column] or len(rows) == 1:
            diagonal[best] = column


def _base(copies: Copies, result: int, columns: list[int], marks: Marks) -> int | None:
    """Return the column that the differences subtract, or else a spare one at either end."""
    votes = _votes_for_base(copies, result, columns)
    shifted = set().union(*marks.values())
    has_spare = len(columns) > len(marks)
    for leader, count in votes.most_common(1):
        if count > 1 and 2 * count >= len(columns) and (has_spare or leader not in shifted):
            return leader
    if not has_spare:
        return None
    ends = [column for column in (columns[0], columns[-1]) if column not in shifted]
    return max(ends, key=lambda column: votes[column], default=columns[0])


def _votes_for_base(copies: Copies, result: int, columns: list[int]) -> Counter[int]:
    """Count, for each column, the formulas that use its result together with their own column's."""
    results = {copies.view.address(result, column): column for column in columns}
    users = {
        user for cell, column in results.items() for user in copies.users[cell] if copies.column_of(user) == column
    }
    votes: Counter[int] = Counter()
    for user in sorted(users):
        column = copies.column_of(user)
        if result in copies.own_rows(copies.row_of(user), column):
            votes.update({results[cell] for cell in copies.named_by(user) if cell in results} - {column})
    return votes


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


def _uses_level_row(copies: Copies, result: int, columns: list[int]) -> bool:
    """Try the first columns alone, which spares a long table of samples the full search."""
    return _Rows(copies, columns).is_step(result)


def _structures(copies: Copies, result: int, run: list[int]) -> list[Structure]:
    """Return the block around a run of copied formulas; two blocks for central differences."""
    if len(run) > _LONG_RUN and not _uses_level_row(copies, result, run[:_LONG_RUN]):
        return []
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
    blocks = (_structure(copies, result, rows, side) for side in sides_of(copies, sorted(rows.leaves), columns))
    return [structure for structure in blocks if structure]


def _structure(copies: Copies, result: int, rows: _Rows, columns: list[int]) -> Structure | None:
    """Return the block in these columns, if its leaves are level and shifted along a diagonal."""
    leaves = sorted(rows.leaves)
    level_rows = sum(commonest(copies, row, columns)[1] > 1 for row in leaves)
    if len(leaves) < 2 or len(columns) < 3 or 2 * level_rows < len(leaves):
        return None
    marks = {row: _marks(copies, row, columns) for row in leaves}
    if not 0 < sum(map(len, marks.values())) <= 1.5 * len(leaves) + 2:
        return None
    base = _base(copies, result, columns, marks)
    free = [column for column in columns if column != base]
    diagonal = _diagonal(marks, free)
    further = _further_shifts(marks, free, diagonal)
    # Shifts both ways, in spare columns, are central differences in no order that we know.
    if len(diagonal) < 2 or any(opposed(copies, row, columns) for row in further.values()):
        return None
    return Structure(copies, result, columns, rows.steps, leaves, diagonal, base, further)


def _further_shifts(marks: Marks, free: list[int], diagonal: dict[int, int]) -> dict[int, int]:
    """Return the leaf of each column that is off the diagonal and shifts one all the same."""
    spare = [column for column in free if column not in diagonal.values()]
    return {column: row for column in spare for row in diagonal if column in marks[row]}


def candidates(copies: Copies, subtracted: set[Address]) -> list[Structure]:
    """Return the blocks whose results are among the subtracted cells, each after those that it uses."""
    blocks: list[Structure] = []
    failures: Counter[str] = Counter()
    for row in sorted(set(map(copies.row_of, subtracted))):
        allow_stop()
        columns = copies.columns_by_row[row]
        if not 1 < len(columns) <= 2 * limits.INPUTS:
            continue
        wording = copies.wording(row)
        if failures[wording] < TRIES_OF_ONE_WORDING:
            in_row = list(_blocks_of_row(copies, row, columns, subtracted))
            failures[wording] = 0 if in_row else failures[wording] + 1
            blocks += in_row
    return sorted(blocks, key=lambda block: len(block.steps))


def _blocks_of_row(copies: Copies, row: int, columns: list[int], subtracted: set[Address]) -> Iterator[Structure]:
    """Yield the blocks that have their results in this row."""
    covered: set[int] = set()
    for run in _runs(copies, row, columns):
        if len(run) < 2 or covered.intersection(run) or subtracted.isdisjoint(copies.view.address(row, c) for c in run):
            continue
        for block in _structures(copies, row, run):
            covered.update(block.columns)
            yield block
