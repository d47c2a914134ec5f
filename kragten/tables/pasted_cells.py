"""Sort pasted text into data and the rest. Each datum keeps the heading and the unit that it stood under."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ..basics.language import _
from ..basics.problems import BudgetError, listed
from ..basics.unit_labels import is_unit, without_brackets
from ..basics.units import same_unit
from . import vocabulary
from .cells import Content, content_of, is_bare_sign, is_number, why_no_number
from .grid import plain_grouping
from .headings import split_unit
from .replicates import spaces_part_numbers, split_numbers
from .stated_units import units_mentioned
from .text import parse_clipboard

_STARTS_AS_A_NUMBER = re.compile(r"[-+<>~=(]?[0-9]")
_DATE = re.compile(r"\d+[-/]\d+[-/]\d+.*")


class PastedCell(NamedTuple):
    """One datum, with what the pasted text says of it."""

    text: str
    heading: str = ""
    unit: str = ""


@dataclass
class PastedTable:
    """Pasted text as rows of one length. What is taken out of `rows` is said in `notes`."""

    rows: list[list[str]]
    mark: str
    heading: list[str] = field(default_factory=list)
    """Empty if there is none."""
    units: list[str] = field(default_factory=list)
    """By column, if there is a heading."""
    labels: list[str] = field(default_factory=list)
    """By row, if the first column was one of labels."""
    titles: list[str] = field(default_factory=list)
    """The lines above the heading."""
    lines_of_text: list[str] = field(default_factory=list)
    """Those among and below the numbers."""
    notes: list[str] = field(default_factory=list)

    def remove_columns(self, columns: set[int]) -> None:
        """Take columns out of the rows, the heading and the units."""
        for row in (*self.rows, self.heading, self.units):
            row[:] = [cell for column, cell in enumerate(row) if column not in columns]

    def cells(self) -> list[list[PastedCell]]:
        """Return the data. In a table that runs across, the label of a row is its heading."""
        rows = []
        for position, row in enumerate(self.rows):
            label = self.labels[position] if self.labels else ""
            rows.append([self._cell(text, column, label) for column, text in enumerate(row)])
        return rows

    def _cell(self, text: str, column: int, label: str) -> PastedCell:
        if self.heading and self.units[column]:
            return PastedCell(text, self.heading[column], self.units[column])
        if split_unit(label).name and not any(mention.is_of_a_number for mention in units_mentioned(label)):
            unit = split_unit(label).tail
            if unit:
                return PastedCell(text, label, unit)
        return PastedCell(text, self.heading[column] if self.heading else "")


def is_label(cell: str) -> bool:
    """Tell whether a cell is empty or words. nd, #DIV/0! and a slip such as 1O.2 are data, and stay to be seen."""
    if is_number(cell) or why_no_number(cell) or content_of(cell) is Content.ERROR:
        return False
    return not _STARTS_AS_A_NUMBER.match(cell) or bool(_DATE.fullmatch(cell))


def _line_of(row: Sequence[str]) -> str:
    return ", ".join(filter(None, row))


def _split_lines(lines: list[str], width: int | None) -> list[list[str]]:
    """Split numbers that were typed, or copied from a document, with spaces between them."""
    spaces_part = spaces_part_numbers(lines)
    words = lines[0].split() if len(lines) == 1 else []
    if len(words) > 2 and len(set(map(len, words))) == 1:
        spaces_part = True  # 122 123 121, typed where readings are asked for
    if width != 1 and spaces_part is None and any(spaces_part_numbers([line]) for line in lines):
        split = [line.split() for line in lines]  # beside 4 2031, the line 1 510 is a pair too
    else:
        split = [split_numbers(line, spaces_part) for line in lines]
    return [parts if all(map(is_number, parts)) else [line] for line, parts in zip(lines, split, strict=True)]


def _parse(text: str, mark: str, width: int | None) -> PastedTable:
    table = parse_clipboard(text)
    rows = [[str(cell) for cell in row] for row in table.rows]
    if all(len(row) <= 1 for row in rows):
        rows = _split_lines(["".join(row) for row in rows], width)
        table.settle_mark(cell for row in rows for cell in row)
    longest = max(map(len, rows), default=0)
    rows = [[*map(plain_grouping, row), *[""] * (longest - len(row))] for row in rows]
    return PastedTable(rows, table.mark(mark) or mark)


def _is_row_of_units(row: Sequence[str]) -> bool:
    texts = [cell for cell in row if cell and not vocabulary.UNIT.matches(cell) and not vocabulary.SIGNAL.matches(cell)]
    return any(map(is_unit, texts)) and all(is_unit(text) or text in "-–—" for text in texts)


def _unit_of_heading(text: str) -> str:
    """A heading that is one letter, such as m or V, is a symbol."""
    if is_unit(text) and (len(text) > 1 or text in "gL%‰"):
        return without_brackets(text)
    if text.startswith("%"):
        return "%"
    return split_unit(text).tail


def _take_row_of_units(table: PastedTable, row: Sequence[str]) -> None:
    for column, text in enumerate(row):
        if not is_unit(text):
            continue
        unit = without_brackets(text)
        if table.units[column] and not same_unit(unit, table.units[column]):
            message = _("“{heading}” has another unit under it, {given}. Choose one of the two.")
            raise BudgetError(message.format(heading=table.heading[column], given=unit))
        table.units[column] = unit


def _take_heading(table: PastedTable) -> None:
    """Take the lines above the first datum: titles, the heading, and units over or under it."""
    start = next(index for index, row in enumerate(table.rows) if not _could_head(row))
    above = [row for row in table.rows[:start] if any(row)]
    table.rows = table.rows[start:]
    if not above:
        return
    for row in above:
        table.notes.append(_("The heading “{heading}” was left out.").format(heading=_line_of(row)[:60]))
    heading = next((row for row in reversed(above) if not _is_row_of_units(row)), above[0])
    table.heading = list(heading)
    table.units = [_unit_of_heading(text) for text in heading]
    for row in above:
        if row is heading:
            continue
        if _is_row_of_units(row):
            _take_row_of_units(table, row)
        else:
            table.titles.append(_line_of(row))


def _could_head(row: Sequence[str]) -> bool:
    return all(map(is_label, row))


def _holds_signs(cells: Sequence[str]) -> bool:
    return any(map(is_bare_sign, cells)) and all(is_bare_sign(cell) or cell in ("", "=") for cell in cells)


def _holds_units(cells: Sequence[str]) -> bool:
    """Single capitals such as N and S are more often answers."""
    texts = [cell for cell in cells if cell]
    return all(map(is_unit, texts)) and any(len(text) > 1 or not text.isupper() for text in texts)


def _join_side_columns(table: PastedTable) -> None:
    """Join a column of units or of signs such as < to the numbers that it is about."""
    columns = list(zip(*table.rows, strict=True))
    numeric = {index for index, cells in enumerate(columns) if any(map(is_number, cells))}
    joined = set()
    for side, cells in enumerate(columns):
        if _holds_signs(cells) and numeric & {side + 1, side - 1}:
            owner = side + 1 if side + 1 in numeric else side - 1
            for row in table.rows:
                row[owner] = f"{row[side].removeprefix('=')} {row[owner]}".strip()
            joined.add(side)
        elif _holds_units(cells) and side - 1 in numeric:
            _join_units(table, side, numeric, sum(map(_holds_units, columns[1:])))
            joined.add(side)
    table.remove_columns(joined)


def _join_units(table: PastedTable, side: int, numeric: set[int], unit_columns: int) -> None:
    """A single column of units after several columns of numbers could be about any of them, and is refused."""
    has_heading_units = bool(table.units) and all(table.units[column] for column in numeric if column < side - 1)
    if unit_columns == 1 and side - 2 in numeric and not has_heading_units and not _counts_rows(table, side - 2):
        raise BudgetError(_("It is not clear which columns the units are about. Write each unit in its heading."))
    for row in table.rows:
        if is_number(row[side - 1]) and row[side - 1][-1].isdigit():
            row[side - 1] = f"{row[side - 1]} {without_brackets(row[side])}".strip()


def _counts_rows(table: PastedTable, column: int) -> bool:
    cells = [row[column] for row in table.rows if any(row)]
    return len(cells) > 2 and cells == [str(number) for number in range(1, len(cells) + 1)]


def _say_left_out(table: PastedTable, names: Sequence[str]) -> None:
    table.notes.append(_("Left out, as summing up the others: {names}.").format(names=listed(names)))


def _leave_out_summaries(table: PastedTable) -> None:
    """Leave out a closing row such as "Mean 122.3", which is not one more reading."""
    named = [row for row in table.rows if len(row) > 1 and len(row[0]) > 1 and vocabulary.SUMMARY.matches(row[0])]
    if named and not vocabulary.SUMMARY.matches(table.rows[0][0]):
        _say_left_out(table, [row[0] for row in named])
        table.rows = [row for row in table.rows if row not in named]


def _take_labels(table: PastedTable, width: int | None, replicates: bool) -> None:
    """Take out a first column that names or counts the rows. A line of text stays, to be seen."""
    heading = table.heading
    is_named = bool(heading) and vocabulary.COUNTER.starts(heading[0]) and not vocabulary.COUNTER.starts(heading[-1])
    is_spare = len(table.rows[0]) > (width or 2) and (is_named or (_counts_rows(table, 0) and not replicates))
    if len(table.rows[0]) < 2 or not (is_spare or all(is_label(row[0]) for row in table.rows)):
        return
    table.notes.append(_("The first column was taken for labels, and left out."))
    table.labels = [row[0] for row in table.rows]
    for row in table.rows:
        if not any(row[1:]) and is_label(row[0]):
            row[1] = row[0]
    table.remove_columns({0})


def _is_spread(heading: str) -> bool:
    """Tell whether a heading is such as "SD", "Area (RSD)" or "Pb RT"."""
    name = split_unit(heading).name
    last_words = re.findall(r"\(([^()]+)\)$|\[([^\]]+)\]$|(\S+)$", name)
    return any(map(vocabulary.BESIDE_A_SIGNAL.matches, [name, *map("".join, last_words)]))


def _leave_out_statistics(table: PastedTable, needed: int) -> None:
    """Leave out a column of SDs, or of means beside what they are the means of, if enough columns remain."""
    spreads = {column for column, text in enumerate(table.heading) if _is_spread(text)}
    means = {column for column, text in enumerate(table.heading) if vocabulary.MEAN.found_in(text)}
    for columns in (spreads | means, spreads):
        if columns and len(table.heading) - len(columns) >= needed:
            _say_left_out(table, [table.heading[column] for column in sorted(columns)])
            table.remove_columns(columns)
            return


def read_pasted(text: str, mark: str, width: int | None, replicates: bool) -> PastedTable:
    """Return the data in a pasted text. `width` and `replicates` are as in `pasted_block`."""
    table = _parse(text, mark, width)
    if not any(is_number(cell) for row in table.rows for cell in row):
        return table
    _take_heading(table)
    _leave_out_summaries(table)
    table.lines_of_text = [_line_of(row) for row in table.rows if any(row) and _could_head(row)]
    _join_side_columns(table)
    _take_labels(table, width, replicates)
    _leave_out_statistics(table, width or 1)
    return table
