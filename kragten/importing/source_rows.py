"""Find the tables that have a row for each source of uncertainty. Only what the cells show is read."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..basics import limits
from ..basics.language import _
from ..basics.problems import BudgetError, located
from ..spreadsheet.table_choices import Choices, by_index
from ..spreadsheet.tables import Cell, Percentage, Table, cell_text
from .headings import NAMING, WIDTHS, Heading
from .source_rows_columns import columns_of, headings_of, is_heading
from .source_rows_data import ClosingRow, Figure, SourceRow, SourceTable, cell_name, last_digit
from .source_rows_totals import closing_rows
from .stated import NOTHING, divisor_number, without_coverage

_ROWS_SEARCHED, _COLUMNS_SEARCHED, _LINES_OF_HEADING = 2000, 60, 3
_MEASURES = ("width", "u", "relative", "contribution")
_FIGURES = (*_MEASURES, "estimate", "divisor", "sensitivity", "square", "dof", "n")
_PRODUCTS = ("sensitivity", "contribution", "square")


@dataclass
class _Line:
    number: int
    figures: dict[int, Figure]
    words: dict[int, str]
    cells: dict[int, str]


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
        # One cell alone is a title, or the heading of a section.
        if not texts or sum(map(bool, texts)) < (1 if lines and not any(texts[:2]) else 2):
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


def _line(table: Table, index: int, span: range, heads: Mapping[int, Heading], mark: str | None) -> _Line:
    line = _Line(index + 1, {}, {}, {})
    for column, cell in enumerate(table.rows[index][: span.stop - 1], 1):
        if column in span and cell != "":
            line.cells[column] = " ".join(cell_text(cell).split())
            if figure := _figure(table, cell, column, heads.get(column, Heading()), mark):
                line.figures[column] = figure
            else:
                line.words[column] = line.cells[column]
    return line


def _sources(line: _Line, columns: Mapping[str, int], heads: Mapping[int, Heading]) -> Iterator[SourceRow]:
    """One, or with columns for type A and type B one for each that is filled."""
    figures = {role: line.figures[columns[role]] for role in _FIGURES if columns.get(role) in line.figures}
    name, group, word, unit = (line.cells.get(columns.get(x, 0), "") for x in ("name", "group", "distribution", "unit"))
    width = columns.get("width", 0)
    coverage = without_coverage(line.cells.get(width, ""), heads.get(width, Heading()))[1].coverage
    row = SourceRow(line.number, name or group, figures, word, unit.strip("-–—"), group, coverage)
    parts = [own for column, own in line.figures.items() if column in heads and heads[column].role == "part"]
    if len(parts) > 1:
        shared = {role: own for role, own in figures.items() if role in ("estimate", "sensitivity")}
        for own in parts:
            name = f"{row.name}, {heads[own.column].subject}"
            yield replace(row, name=name, figures=shared | {"u": own}, group=group or row.name, distribution="")
    else:
        yield replace(row, figures=figures | {"u": own for own in parts})


def _is_measured(row: SourceRow) -> bool:
    return any(role in row.figures for role in _MEASURES)


def _sums_up(row: SourceRow, others: Sequence[SourceRow], *roles: str) -> Figure | None:
    """Its figure that is the root sum of squares of theirs."""
    for role in roles:
        if (own := row.figures.get(role)) and len(others) > 1 and all(role in x.figures for x in others):
            if own.fits(math.hypot(*(x.figures[role].number for x in others)), 0.03):
                return own
    return None


def _grouped(rows: list[SourceRow], closing: list[ClosingRow]) -> list[SourceRow]:
    """Sources under an input take its name and sensitivity; its own row, if it sums them up, is a subtotal."""
    found: list[SourceRow] = []
    above: SourceRow | None = None
    for place, row in enumerate(rows):
        bare = not {"sensitivity", "contribution"} & set(row.figures)
        if (above and bare and row.group in ("", above.group)) or (above and bare and above not in found):
            shared = {role: own for role, own in above.figures.items() if role in ("sensitivity", "estimate")}
            found.append(replace(row, group=above.group or above.name, figures=shared | dict(row.figures)))
            continue
        if above and not row.group and above.group and "estimate" not in row.figures:
            row = replace(row, group=above.group)
        under: list[SourceRow] = []
        for other in rows[place + 1 : place + 30]:
            if bare or {"sensitivity", "contribution"} & set(other.figures):
                break
            under.append(other)
        if subtotal := _sums_up(row, under, "u"):
            closing.append(ClosingRow("subtotal", row.row, row.name, subtotal))
            if "sensitivity" not in row.figures and subtotal.number:
                ratio = row.figures["contribution"].number / subtotal.number
                row = replace(row, figures={**row.figures, "sensitivity": Figure(ratio, subtotal.column)})
        elif _is_measured(row):
            found.append(row)
        above = row if subtotal or row.group or not _is_measured(row) else None
    return [row for row in found if _is_measured(row)]


def _closes(line: _Line, columns: Mapping[str, int]) -> list[ClosingRow]:
    """A source may be called "Expanded uncertainty of the balance"; it has a width, and what is made of it."""
    has = {role for role, column in columns.items() if column in line.figures}
    if {"width", "divisor"} <= has or {"u", "sensitivity"} <= has or {"width", "sensitivity"} <= has:
        return []
    return [*closing_rows(line.number, line.words, line.figures, columns)]


def _body(
    lines: Sequence[_Line], columns: Mapping[str, int], heads: Mapping[int, Heading]
) -> tuple[list[SourceRow], list[ClosingRow], list[str], list[str]]:
    """Sources, totals, remarks and faults."""
    rows: list[SourceRow] = []
    closing: list[ClosingRow] = []
    remarks, faults = [], []
    closes = [_closes(line, columns) for line in lines]
    last = max((n for n, own in enumerate(closes) if any(x.role == "combined" for x in own)), default=-1)
    ended = False
    for place, (line, totals) in enumerate(zip(lines, closes, strict=True)):
        own = [*_sources(line, columns, heads)]
        role = totals[0].role if totals else ""
        # Among the sources, "Expanded uncertainty of the standard" is one of them, and k may be an input.
        early = place < last or not rows
        if totals and not (early and role in ("expanded", "k") and _is_measured(own[0]) and not ended):
            later = (x for n in range(place + 1, last) if not closes[n] for x in _sources(lines[n], columns, heads))
            partial = role in ("combined", "variance") and any(map(_is_measured, later))
            closing += [replace(x, role="subtotal") if partial else x for x in totals]
            ended = ended or (bool(rows) and not partial and role in ("combined", "expanded"))
            continue
        unread = [c for x in (*_MEASURES[:3], "divisor", "sensitivity") if (c := columns.get(x, 0)) in line.words]
        unread = [column for column in unread if not NOTHING.fullmatch(line.words[column])]
        text = " ".join(line.cells.values())[:50]
        if ended:
            if own[0].name and _is_measured(own[0]):
                message = _("Row {row} (“{text}”) is below the total, and was left out.")
                remarks.append(message.format(row=line.number, text=text))
            continue
        # A sensitivity may be written as a formula, as in the GUM; the contribution then gives it.
        if "contribution" in own[0].figures:
            unread = [column for column in unread if column != columns.get("sensitivity")]
        if line.figures or any(re.match(r"[#<>≤≥]|\W*\d", line.words[column]) for column in unread):
            message = _("“{text}” is not a number.")
            faults += [located(cell_name(line.number, c), message.format(text=line.words[c][:60])) for c in unread]
        if _is_measured(own[0]) or {"estimate", "sensitivity"} & set(own[0].figures):
            rows += own
        if not _is_measured(own[0]) and len(line.cells) > 1 and "estimate" not in own[0].figures:
            remarks.append(
                _("Row {row} (“{text}”) has no figures, and was left out.").format(row=line.number, text=text)
            )
    # The result's own row, as in EA-4/02 and Eurachem, has no label but its symbol.
    if len(rows) > 2 and not any(x.role == "combined" for x in closing):
        end, others = rows[-1], [row for row in rows[:-1] if _is_measured(row)]
        lacking = [x for x in ("width", "u", "divisor", "sensitivity") if x in columns and x not in end.figures]
        alone = "contribution" in end.figures and lacking and set(end.figures) <= {"contribution", "estimate", "dof"}
        total = end.figures["contribution"] if alone else None
        if lacking or not end.name:
            total = total or _sums_up(end, others, "contribution", "relative", "u")
        elif "estimate" in end.figures:
            total = _sums_up(end, others, "relative")
        if total:
            closing.append(ClosingRow("combined", rows.pop().row, end.name, total))
            closing += [ClosingRow("result", end.row, end.name, x) for r, x in end.figures.items() if r == "estimate"]
    return _grouped(rows, closing), closing, remarks, faults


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
        unnamed = (
            c for c, head in heads.items() if not head.role and 2 * sum(c in x.words for x in lines) > len(lines)
        )
        if column := next(unnamed, 0):
            heads[column] = Heading("name")
    plain = [line for line in lines if not _closes(line, {})] or lines
    chosen = [index + 1 for index in by_index(choices.columns, table.rows[top])]
    columns = columns_of(heads, titles, [line.figures for line in plain], [line.words for line in plain], chosen)
    if "name" not in columns:
        return None
    rows, closing, remarks, faults = _body(lines, columns, heads)
    if not rows:
        return None
    roles = {own.role for own in closing}
    for index in range(free, top):
        line = _line(table, index, span, {}, mark)
        closing += [own for own in closing_rows(line.number, line.words, line.figures, {}) if own.role not in roles]
    numbers = [top + 1, *(own.row for own in (*rows, *closing))]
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
