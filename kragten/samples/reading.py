"""The rows of a table of samples. Each comes out, with a result or a reason, or is listed as not being a sample."""

import re
from collections import defaultdict
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.units import same_unit
from ..budget import Budget
from ..propagation.inputs import Rows
from ..spreadsheet.cell_entries import is_number, is_summary_word, is_unit, sums_up, why_no_number
from ..spreadsheet.table_choices import Choices, ColumnRead, Reading, by_index
from ..spreadsheet.tables import Cell, Table, cell_text
from .columns import SIGNAL, Column, checked, columns_of, describe, find_heading, meanings, no_columns, with_row_unit
from .numbers import Numbers

_UNITS_LABEL = re.compile(r"(?i)[\[(]?(units?|unidad(es)?|uds?\.?|[-–—]*)[\])]?:?")
_MOST_SUMMARIES = 200


@dataclass
class Samples:
    heading: list[str]
    columns: list[list[Cell]]
    """Every column of the table. In those that are used, a plain number is a float."""
    numbers: list[int]
    """Each row's number in the file."""
    rows: Rows
    unreadable: dict[int, str]
    unmeasured: set[int]
    """Of those, the rows with nothing wrong in them, such as nd or a total."""
    remarks: dict[int, str]
    """What to say beside a row's result."""
    notes: list[str]
    decimal_comma: bool


def _units_in(row: Sequence[Cell], used: list[Column]) -> dict[int, str]:
    """By column, if this is a row of units. nd and a dash are a sample's entries, and never make it one."""
    texts = {c.index: cell_text(row[c.index]) for c in used if c.index < len(row) and row[c.index] != ""}
    if any(re.match(r"[-+−.,<>±]? ?\d(?!/[^\W\d])", text) for text in texts.values()):
        return {}
    texts = {index: re.sub(r"^[\[(](.*)[\])]$", r"\1", text).strip() for index, text in texts.items()}
    units = {index: text for index, text in texts.items() if is_unit(text) or not why_no_number(text)}
    labels = [cell_text(cell) for index, cell in enumerate(row) if all(index != column.index for column in used)]
    unlabelled = bool(labels) and all(_UNITS_LABEL.fullmatch(text) or is_unit(text) for text in labels)
    known = (
        is_unit(text) or SIGNAL.fullmatch(text) or (column.item.unit and same_unit(text, column.item.unit))
        for column in used
        if (text := units.get(column.index))
    )
    return units if any(known) or (unlabelled and _UNITS_LABEL.fullmatch(labels[0])) else {}


def _with_units(used: list[Column], under: dict[int, str], chosen: dict[int, str]) -> list[Column]:
    return [
        replace(column, unit=chosen[column.index])
        if column.index in chosen
        else with_row_unit(column, under[column.index])
        if column.index in under
        else column
        for column in used
    ]


def _sample_rows(table: Table, top: int, used: list[Column], reading: Reading) -> tuple[list[int], dict[int, str]]:
    """The samples' numbers in the file, and the units that stand under the heading."""
    heading, units = table.rows[top], {}
    reading.set_titles_aside(table.rows[:top])
    numbers = [n for n, row in enumerate(table.rows, 1) if n > top + 1 and row.count("") < len(row)]
    repeated = {_("Row {row} repeats the heading, and was left out."): heading}
    if numbers and table.rows[numbers[0] - 1] != heading and (units := _units_in(table.rows[numbers[0] - 1], used)):
        repeated[_("Row {row} (“{text}”) was taken for units.")] = table.rows[numbers[0] - 1]
    for message, row in repeated.items():
        for number in (aside := [n for n in numbers if table.rows[n - 1] == row]):
            reading.set_aside(message, number, row)
        numbers = sorted(set(numbers) - set(aside)) if aside else numbers
    if not numbers:
        raise BudgetError(_("There are no samples under the heading in row {row}.").format(row=top + 1))
    return numbers, units


def _squared(body: list[list[Cell]], width: int, separator: str, reader: Numbers) -> list[list[Cell]]:
    """The columns, all of one length."""
    for index in [index for index, row in enumerate(body) if len(row) != width]:
        row = body[index]
        if any(cell != "" for cell in row[width:]):
            message = _("The row has more cells than the heading; a decimal comma or a name may have been split.")
            reader.unreadable[index] = message
            row = [*row[: width - 1], separator.join(map(cell_text, row[width - 1 :]))]
        body[index] = [*row[:width], *[""] * (width - len(row))]
    return [[row[index] for row in body] for index in range(width)]


def _arrays(columns: list[list[Cell]], used: list[Column], reader: Numbers) -> Rows:
    values, u, relative_u, replicates = {}, {}, {}, defaultdict(list)
    for column in used:
        name, cells = column.item.name, columns[column.index]
        if column.role == "responses":
            replicates[name].append((cells, column))
        elif column.role == "value":
            values[name] = reader.of(cells, column)[0]
        else:
            u[name], relative = reader.of(cells, column)
            if relative is not None:
                relative_u[name] = relative
    return Rows(values, u, relative_u, {name: reader.responses(pairs) for name, pairs in replicates.items()})


def _bears_out(name: str, row: int, above: list[int], columns: list[list[Cell]]) -> bool:
    pairs = [
        (own, others)
        for cells in columns
        if isinstance(own := cells[row], float) and (others := [x for n in above if isinstance(x := cells[n], float)])
    ]
    return all(sums_up(*pair) for pair in pairs) and any(sums_up(*pair, name) for pair in pairs)


def _mark_summaries(columns: list[list[Cell]], used: list[Column], reader: Numbers) -> dict[int, str]:
    """A row is a total only if its name says so and its numbers bear it out. If they do not, it gets a remark."""
    labels = [cells for index, cells in enumerate(columns) if all(index != column.index for column in used)][:3]
    words = {cell for cells in labels for cell in set(cells) if isinstance(cell, str) and is_summary_word(cell)}
    rows = enumerate(zip(*labels, strict=True) if words else ())
    named = [(row, name) for row, cells in rows if (name := next((x for x in cells if x != ""), "")) in words]
    remarks, summaries, start = {}, set[int](), 0
    for row, name in named[-_MOST_SUMMARIES:]:
        if row - 1 not in summaries:
            start = max(summaries, default=-1) + 1
        # It may sum up every sample above it, or those since the last total.
        spans = ([n for n in range(top, row) if n not in summaries] for top in {0, start})
        if any(_bears_out(str(name), row, above, [columns[column.index] for column in used]) for above in spans):
            summaries.add(row)
            reader.unreadable[row] = _("This row sums up the others, so it has no result of its own.")
        else:
            remarks[row] = _("Named like a total, but it does not sum up the rows above; it was taken for a sample.")
    reader.unmeasured |= summaries
    return remarks


def _stop_at_next_table(
    body: list[list[Cell]], numbers: list[int], used: list[Column], budget: Budget, reader: Numbers
) -> None:
    """Under other headings or other units, the same columns would mean something else."""
    for index in sorted(reader.unreadable.keys() - reader.unmeasured)[:2000]:
        cells = [body[index][column.index] for column in used]
        if any(isinstance(cell, float) or is_number(cell) for cell in cells):
            continue
        with suppress(BudgetError):
            units = _units_in(body[index], used) if any(is_unit(cell_text(cell)) for cell in cells) else {}
            if units or any(column.sure for column in columns_of(cells, budget, Choices())):
                message = _("Row {row} starts another table. Choose it as the heading, or give it a file of its own.")
                reader.unreadable |= dict.fromkeys(range(index, len(body)), message.format(row=numbers[index]))
                reader.unmeasured -= set(range(index, len(body)))
                return


def _show_columns(reading: Reading, heading: Sequence[Cell], used: list[Column]) -> None:
    found = {c.index: ColumnRead(c.heading, c.meaning, c.unit) for c in used if c.sure and c.role != "U"}
    reading.columns = [found.get(index, ColumnRead(cell_text(cell))) for index, cell in enumerate(heading)]


def read_samples(
    tables: Sequence[Table],
    budget: Budget,
    mark: str | None = None,
    choices: Choices | None = None,
    reading: Reading | None = None,
) -> Samples:
    """`mark` settles numbers such as 1,234 where the table itself does not. `reading` is told what was done."""
    choices, reading = choices or Choices(), reading or Reading()
    reading.sheets, reading.meanings = [table.name for table in tables], meanings(budget)
    reading.repeatable = {item.name for item in budget.inputs if any(own.kind == "line" for own in item.sources)}
    table, top = find_heading(choices.tables(tables), budget, choices)
    first = table.rows[top]
    reading.start(tables, table, top)
    _show_columns(reading, first, [])
    choices.check_columns(first)
    chosen_units = by_index(choices.units, first)
    named = [
        replace(column, unit=chosen_units[column.index], sure=column.sure or bool(column.unit))
        if column.index in chosen_units
        else column
        for column in columns_of(first, budget, choices)
    ]
    _show_columns(reading, first, named)
    if not (used := checked(named, first)):
        raise no_columns(budget)
    numbers, units = _sample_rows(table, top, used, reading)
    used = _with_units(used, units, chosen_units)
    _show_columns(reading, first, used)
    body, reader = [table.rows[number - 1] for number in numbers], Numbers(table, mark, reading)
    width = len(first) if table.separator else max(len(first), *map(len, body))
    columns = _squared(body, width, table.separator, reader)
    reader.settle_mark([columns[column.index] for column in used])
    reading.decimal = table.mark()
    try:
        rows = _arrays(columns, used, reader)
    except BudgetError as error:  # a column's unit, which may have come from a row that was taken for units
        raise BudgetError(" ".join([str(error), *(reading.remarks if units else ())])) from None
    remarks = _mark_summaries(columns, used, reader)
    _stop_at_next_table(body, numbers, used, budget, reader)
    heading = [*map(cell_text, first), *[""] * (width - len(first))]
    kept = [index for index in range(width) if heading[index] or columns[index].count("") < len(body)]
    return Samples(
        [heading[index] for index in kept],
        [columns[index] for index in kept],
        numbers,
        rows,
        reader.unreadable,
        reader.unmeasured,
        remarks,
        [*reading.whereabouts(), *describe(used, heading, budget), *reading.remarks],
        table.mark(mark) == "," or (table.separator == ";" and not table.mark() and not table.marks),
    )
