"""Find a table of inputs, upright or on its side, and say what each of its columns holds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from itertools import zip_longest

from ...basics import limits
from ...tables import vocabulary
from ...tables.choices import UNUSED, Choices, by_index
from ...tables.grid import Cell, Table, cell_at, cell_text
from ...tables.search import Start, find_table
from ..headings import MOST_COLUMNS, WIDTHS, Heading, heading, stacked

FIGURES = ("value", *WIDTHS)
_LONGEST_BARE_U = 5
"""Characters, as in "U(X)"."""


@dataclass
class InputColumns:
    """Where a table starts, and what its columns hold."""

    start: Start
    heads: list[Heading]
    is_turned: bool
    """Whether the file has a column for each input. `start.table` has a row for each, either way."""
    has_second_line: bool
    """Whether the row under the heading is part of it."""

    @property
    def heading_cells(self) -> Sequence[Cell]:
        """The heading as it is written."""
        return _heading_of(self.start)

    def under(self, *roles: str) -> list[int]:
        """Return the columns that have these roles, in the order of the roles."""
        return [column for role in roles for column, head in enumerate(self.heads) if head.role == role]

    def is_complete(self) -> bool:
        """Tell whether there are columns for names and for values."""
        return bool(self.under("value") and self.under("symbol", "name", "source"))


def has_digits(cells: Sequence[Cell]) -> bool:
    """Tell whether any of these cells starts as a number does."""
    return any(re.match(r"[-+−±.,<>(\[ ]*\d", cell_text(cell)) for cell in cells)


def _heading_of(start: Start) -> Sequence[Cell]:
    if start.heading_index >= 0:
        return start.table.rows[start.heading_index]
    return [""] * max(map(len, start.table.rows[:100]))


def _texts(row: Sequence[Cell]) -> list[str]:
    return [cell if isinstance(cell, str) else "" for cell in row[:MOST_COLUMNS]]


def _read_heads(row: Sequence[Cell], below: Sequence[Cell] = ()) -> list[Heading]:
    texts = ["Value" if text.lower() in ("x", "xi", "x_i") else text for text in _texts(row)]
    heads = stacked(texts, _texts(below))
    # A heading in capitals has lost the difference between u and U; only a k beside it tells.
    case_is_lost = all(text == text.upper() for text in texts) and not {"k", "divisor", "u"} & _roles(heads)
    for column, (head, text) in enumerate(zip(heads, texts, strict=False)):
        if head.subject and head.role == "u":
            heads[column] = replace(head, role="part")
        elif case_is_lost and head.role == "U" and not head.coverage and len(text) <= _LONGEST_BARE_U:
            heads[column] = replace(head, role="u")
        elif not head.role and vocabulary.UNIT.found_in(text):
            heads[column] = Heading("unit")
    return heads


def _roles(heads: Sequence[Heading]) -> set[str]:
    return {head.role for head in heads} - {""}


def _overruled(chosen: set[str]) -> set[str]:
    """Return the roles in which a chosen column takes the place of any other."""
    roles = chosen - {"part"}
    if roles & {*WIDTHS}:
        roles |= {*WIDTHS} - {"part"}
    if "name" in roles:
        roles.add("symbol")
    return roles


def _as_chosen(heads: Sequence[Heading], row: Sequence[Cell], choices: Choices) -> list[Heading]:
    roles = by_index(choices.columns, row)
    units = by_index(choices.units, row)
    overruled = _overruled(set(roles.values()))
    chosen = []
    for column, head in enumerate(heads):
        role = roles.get(column, "" if head.role in overruled else head.role)
        unit = head.unit.strip("×")
        if not unit and (role == "relative" or (role == "U" and head.unit)):
            unit = "×"
        subject = head.subject or (cell_text(cell_at(row, column)) if role == "part" else "")
        chosen.append(replace(head, role="" if role in UNUSED else role, unit=units.get(column, unit), subject=subject))
    return chosen


def score_heading(row: Sequence[Cell], choices: Choices) -> float:
    """Count the kinds of column in a row that has a heading for values."""
    # A choice by place would fit any row, so it has no say in which is the heading.
    by_heading = Choices(columns={key: role for key, role in choices.columns.items() if not key.startswith("#")})
    roles = _roles(_as_chosen(_read_heads(row), row, by_heading))
    return len(roles) if "value" in roles else 0


def wanted_headings(row: Sequence[Cell]) -> set[str]:
    """Return the texts in a row that would head values or uncertainties."""
    return {text for text in _texts(row) if heading(text).role in FIGURES and len(text) > 1}


def _with_names(heads: list[Heading], start: Start) -> list[Heading]:
    """With no heading for names, as in the Kragten sheet's corner, take the last column of text before the values."""
    roles = [head.role for head in heads]
    if "value" not in roles or {"name", "symbol", "source"} & set(roles):
        return heads
    rows = start.table.rows[start.heading_index + 1 :]
    for column in reversed(range(roles.index("value"))):
        if not roles[column] and any(any(_texts([cell_at(row, column)])) for row in rows):
            return [*heads[:column], Heading("name"), *heads[column + 1 :]]
    return heads


def _columns_at(start: Start, is_turned: bool, choices: Choices) -> InputColumns:
    row = _heading_of(start)
    below = next(iter(start.table.rows[start.heading_index + 1 :]), [])
    heads = _read_heads(row)
    has_second_line = False
    if start.heading_index >= 0 and not has_digits(below):
        of_both = _read_heads(row, below)
        pairs = zip_longest(heads, of_both, fillvalue=Heading())
        has_second_line = any(one.role != both.role for one, both in pairs)
        if has_second_line:
            heads = of_both
    return InputColumns(start, _with_names(_as_chosen(heads, row, choices), start), is_turned, has_second_line)


def _turned(table: Table) -> Table:
    first = next((index for index, row in enumerate(table.rows) if any(row)), 0)
    rows = (row[: 2 * limits.INPUTS] for row in table.rows[: first + MOST_COLUMNS])
    return replace(table, rows=[list(column) for column in zip_longest(*rows, fillvalue="")], separator="")


def find_input_columns(tables: Sequence[Table], choices: Choices) -> InputColumns | None:
    """Return the table with the most kinds of column. If none is complete, the likeliest is returned to choose from."""
    score = partial(score_heading, choices=choices)
    upright = find_table(tables, choices, score)
    if not upright:
        return None
    candidates = [_columns_at(upright, False, choices)]
    turned_tables = [_turned(table) for table in choices.tables(tables)]
    if all(len(table.rows) < (choices.heading_row or 0) for table in turned_tables):
        return candidates[0]
    turned = find_table(turned_tables, replace(choices, sheet=None, range=None), score)
    if turned and score(_heading_of(turned)):
        candidates.append(_columns_at(turned, True, choices))
    complete = [columns for columns in candidates if columns.is_complete()]
    return max(complete, key=lambda columns: len(_roles(columns.heads)), default=candidates[0])
