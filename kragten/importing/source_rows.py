"""Find the tables that have a row for each source of uncertainty. Only what the cells show is read."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ..basics import limits
from ..basics.language import _
from ..basics.problems import BudgetError, located
from ..tables.choices import Choices, by_index
from ..tables.grid import Cell, Percentage, Table, cell_text
from .headings import NAMING, WIDTHS, Heading
from .row_rule import divisor_number
from .source_rows_body import Line, read_body, totals_in
from .source_rows_columns import columns_of, headings_of, is_heading
from .source_rows_data import ClosingRow, Figure, SourceRow, SourceTable, last_digit
from .source_rows_totals import closing_rows
from .stated import without_coverage

_ROWS_SEARCHED, _COLUMNS_SEARCHED, _LINES_OF_HEADING = 2000, 60, 3
_PRODUCTS = ("sensitivity", "contribution", "square")


def _texts(row: Sequence[Cell]) -> list[str] | None:
    """None for a row with a number in it, which is no heading."""
    cells = [*row[:_COLUMNS_SEARCHED]]
    if any(isinstance(cell, float) or re.match(r"[-+−±√ ]*[.,]?\d(?! ?(σ|sigma))", cell) for cell in cells):
        return None
    return [str(cell) for cell in cells]


def _heading_at(table: Table, top: int, choices: Choices) -> tuple[int, list[Heading], list[str]] | None:
    """Its number of lines, and each column's heading and title."""
    lines: list[list[str]] = []
    for row in table.rows[top : top + _LINES_OF_HEADING]:
        texts = _texts(row)
        # One cell alone is a title or the heading of a section, unless it goes on from the line above.
        goes_on = lines and texts and re.match(r"[a-zµ(\[%±]", "".join(texts))
        if not texts or sum(map(bool, texts)) < (1 if goes_on else 2):
            break
        lines.append(texts)
    if not lines:
        return None
    width = max(map(len, lines))
    lines = [[*line, *[""] * (width - len(line))] for line in lines]
    if not choices.columns and not any(head.role for head in headings_of(lines[:1])):
        return None
    heads = headings_of(lines)
    roles, units = by_index(choices.columns, table.rows[top]), by_index(choices.units, table.rows[top])
    for index, head in enumerate(heads):
        if (role := roles.get(index)) is not None:
            product = role if role in _PRODUCTS else ""
            head = replace(head, role="computed" if product else role.strip("-"), product=product, subject="")
        heads[index] = replace(head, unit=units.get(index, head.unit))
    titles = [" ".join(" ".join(column).split()) for column in zip(*lines, strict=True)]
    return (len(lines), heads, titles) if is_heading(heads) else None


def _side_by_side(heads: Sequence[Heading], titles: Sequence[str]) -> list[range]:
    """The columns of each table: a blank column and then another name starts a new one."""
    starts = [0]
    for index, head in enumerate(heads):
        before = heads[starts[-1] : index]
        if head.role in NAMING and index and not titles[index - 1] and is_heading(before) and is_heading(heads[index:]):
            starts.append(index)
    return [range(a + 1, b + 1) for a, b in zip(starts, [*starts[1:], _COLUMNS_SEARCHED], strict=True)]


def _figure(table: Table, cell: Cell, column: int, head: Heading, mark: str | None) -> Figure | None:
    text = cell_text(cell)
    if head.role in ("divisor", "k") and (divisor := divisor_number(cell)) is not None:
        return Figure(divisor, column, "", last_digit(divisor))
    try:
        bare = cell if isinstance(cell, float | Percentage) else without_coverage(text, head)[0].removeprefix("+/-")
        number, unit = table.quantity(bare, mark)
    except BudgetError:
        return None
    return None if len(unit) > 12 or head.role in NAMING else Figure(number, column, unit, last_digit(number, text))


def _line(table: Table, index: int, span: range, heads: Mapping[int, Heading], mark: str | None) -> Line:
    line = Line(index + 1, {}, {}, {})
    for column, cell in enumerate(table.rows[index][: span.stop - 1], 1):
        if column in span and cell != "":
            line.cells[column] = " ".join(cell_text(cell).split())
            if figure := _figure(table, cell, column, heads.get(column, Heading()), mark):
                line.figures[column] = figure
            else:
                line.words[column] = line.cells[column]
    return line


def _holds_sensitivity(columns: Mapping[str, int], rows: Sequence[SourceRow], closing: Sequence[ClosingRow]) -> bool:
    """With no width to check it by, only the total shows that a "standard uncertainty" is already multiplied."""
    if {"width", "contribution"} & set(columns) or columns.get("u", 0) <= columns.get("sensitivity", math.inf):
        return False
    pairs = [(row.number("u") or 0.0, row.number("sensitivity") or 0.0) for row in rows]
    plain, multiplied = math.hypot(*(u for u, _c in pairs)), math.hypot(*(u * c for u, c in pairs))
    return any(x.role == "combined" and x.figure.fits(plain) and not x.figure.fits(multiplied) for x in closing)


def _read(
    table: Table,
    place: tuple[int, int, int, int],
    span: range,
    heading: tuple[list[Heading], list[str]],
    choices: Choices,
    mark: str | None,
) -> SourceTable | None:
    """`place` has the indices of the first free row above, the heading, the body, and what follows."""
    free, top, start, stop = place
    heads = {column: head for column, head in enumerate(heading[0], 1) if column in span}
    titles = {column: heading[1][column - 1] for column in heads}
    table = replace(table, marks=set(table.marks))
    numeric = [column for column, head in heads.items() if head.role in ("value", "computed", "divisor", *WIDTHS)]
    table.settle_mark(row[c - 1] for row in table.rows[start:stop] for c in numeric if c <= len(row))
    lines = [_line(table, index, span, heads, mark) for index in range(start, stop)]
    lines = [line for line in lines if line.cells and [*line.cells.values()] != [*filter(None, titles.values())]]
    if not any(head.role in NAMING for head in heads.values()):
        wordy = (column for column in heads if 2 * sum(column in line.words for line in lines) > len(lines))
        if column := next((column for column in wordy if not heads[column].role), 0):
            heads[column] = Heading("name")
    plain = [line for line in lines if not totals_in(line, {})] or lines
    chosen = [index + 1 for index in by_index(choices.columns, table.rows[top])]
    columns = columns_of(heads, titles, [line.figures for line in plain], [line.words for line in plain], chosen)
    if "name" not in columns:
        return None
    rows, closing, remarks, faults = read_body(lines, columns, heads)
    if not rows:
        return None
    roles = {own.role for own in closing}
    for index in range(free, top):
        line = _line(table, index, span, {}, mark)
        closing += [own for own in closing_rows(line.number, line.words, line.figures, {}) if own.role not in roles]
    if columns.get("u") not in chosen and _holds_sensitivity(columns, rows, closing):
        columns["contribution"] = columns.pop("u")
        rows = read_body(lines, columns, heads)[0]
    numbers = [top + 1, *(own.row for own in rows), *(own.row for own in closing)]
    used = [column for line in lines if line.number in numbers for column in line.cells]
    used += [column for column, title in titles.items() if title] + [own.figure.column for own in closing]
    if table.separator and any(len(table.rows[row.row - 1]) > len(table.rows[top]) for row in rows):
        message = _("The row has more cells than the heading; a decimal comma or a name may have been split.")
        long = (row for row in rows if any(table.rows[row.row - 1][len(table.rows[top]) :]))
        faults += [located(_("Row {row}").format(row=row.row), message) for row in long]
    return SourceTable(
        *(table.name, min(numbers), min(used), max(numbers), max(used), top + 1, columns, tuple(rows), tuple(closing)),
        *(heads, titles, tuple(remarks), tuple(faults), table.mark()),
    )


def _in_sheet(table: Table, choices: Choices, mark: str | None) -> Iterator[SourceTable]:
    starts: list[tuple[int, int, list[Heading], list[str]]] = []
    for top in range(min(len(table.rows), _ROWS_SEARCHED)):
        if (not starts or top >= starts[-1][1]) and (found := _heading_at(table, top, choices)):
            starts.append((top, top + found[0], *found[1:]))
    free, place = 0, 0
    while place < len(starts):
        top, start, heads, titles = starts[place]
        # A heading is repeated over type B, or on a new page, before the one total.
        while True:
            place += 1
            stop = min(starts[place][0] if place < len(starts) else len(table.rows), start + 4 * limits.INPUTS)
            spans = _side_by_side(heads, titles)
            read = (_read(table, (free, top, start, stop), span, (heads, titles), choices, mark) for span in spans)
            own = [*filter(None, read)]
            between = " ".join(cell_text(cell) for row in table.rows[max(stop - 3, start) : stop] for cell in row[:3])
            is_open = own and not own[0].closed_by("combined") and not own[0].closed_by("expanded")
            sectioned = re.search(r"(?i)\b(type|tipo) [AB]\b|continu|sistem[aá]tic|systematic", between)
            if not (place < len(starts) and starts[place][3] == titles and is_open and sectioned):
                break
        if choices.heading_row in (None, top + 1):
            yield from own
        free = max((found.bottom for found in own), default=start)


def find_source_tables(
    tables: Sequence[Table], choices: Choices | None = None, mark: str | None = None
) -> list[SourceTable]:
    """In the order of the file. `mark` is the decimal mark for a table that does not show its own."""
    choices = choices or Choices()
    return [found for table in choices.tables(tables) for found in _in_sheet(table, choices, mark)]
