"""Find a table in a file: its sheet, and the row of its headings."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

from ..basics.language import _
from ..basics.problems import BudgetError
from .cells import IN_PLACE_OF_A_NUMBER, Content, content_of
from .choices import NO_HEADING, UNUSED, Choices, by_index
from .grid import Cell, Table, cell_at, is_blank

_ROWS_SEARCHED = 100

Score = Callable[[Sequence[Cell]], float]
"""How well a row would serve as the heading: 0 if it names nothing that the reader wants."""


class Start(NamedTuple):
    """Where a table starts."""

    table: Table
    heading_index: int
    """Counted from 0; −1 if the table has no heading."""


def find_table(tables: Sequence[Table], choices: Choices, score: Score) -> Start | None:
    """Return the first of the rows with the best score, in the first such sheet; None if there are no rows at all.

    If no row scores, the heading is the line of text above the numbers, or the table has none.
    """
    tables = [table for table in choices.tables(tables) if table.rows]
    if choices.heading_row == NO_HEADING:
        return Start(tables[0], -1) if tables else None
    starts = [Start(table, row) for table in tables for row in choices.heading_rows(len(table.rows), _ROWS_SEARCHED)]
    if not starts and choices.heading_row is not None:
        raise BudgetError(_("There is no row {row}.").format(row=choices.heading_row))
    if len(starts) == 0 or choices.heading_row is not None:
        return max(starts, key=lambda start: score(_row_of(start)), default=None)
    best = max(starts, key=lambda start: score(_row_of(start)))
    if score(_row_of(best)):
        return best
    return _start_by_content(starts, choices)


def _row_of(start: Start) -> Sequence[Cell]:
    return start.table.rows[start.heading_index]


def _count_filled(row: Sequence[Cell]) -> int:
    return len(row) - row.count("")


def _start_by_content(starts: Sequence[Start], choices: Choices) -> Start:
    """Return the row above the first full row of data. It is a heading if it has text where the data have numbers."""
    table = max(starts, key=lambda start: _count_filled(_row_of(start))).table
    indices = [start.heading_index for start in starts if start.table is table]
    fullest = max(_count_filled(table.rows[index]) for index in indices)
    full_rows = [index for index in indices if 2 * _count_filled(table.rows[index]) >= fullest]
    data_rows = [index for index in full_rows if _holds_data(table.rows[index], choices)]
    if not data_rows:
        return Start(table, max(full_rows, key=lambda index: _count_filled(table.rows[index])))
    first_data = table.rows[data_rows[0]]
    above = [index for index in indices if index < data_rows[0] and _could_head(table.rows[index], first_data)]
    if not above:
        return Start(table, -1)
    return Start(table, max(above, key=lambda index: (_count_words(table.rows[index]), index)))


def _count_words(row: Sequence[Cell]) -> int:
    return sum(content_of(cell) is Content.TEXT for cell in row)


def _holds_data(row: Sequence[Cell], choices: Choices) -> bool:
    """Tell whether a row has a number, or what stands for one, in each column that was chosen by its place."""
    chosen = [index for index, meaning in by_index(choices.columns, row).items() if meaning not in UNUSED]
    if chosen:
        return any(content_of(row[index]) in (Content.NUMBER, *IN_PLACE_OF_A_NUMBER) for index in chosen)
    return not choices.columns and any(content_of(cell) is Content.NUMBER for cell in row)


def _could_head(row: Sequence[Cell], data: Sequence[Cell]) -> bool:
    """Tell whether a row has words over most of the numbers of a row of data."""
    over_numbers = [cell_at(row, index) for index, cell in enumerate(data) if content_of(cell) is Content.NUMBER]
    words = [cell for cell in over_numbers if content_of(cell) in (Content.TEXT, Content.UNIT)]
    return not is_blank(row) and 2 * len(words) >= len(over_numbers)
