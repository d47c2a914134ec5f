"""Read a table of samples for a budget. Each row comes out with a result or a reason, or is listed as no sample."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from functools import partial

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import BudgetError, listed
from ..budget import Budget
from ..evaluation.batch import line_source
from ..propagation.inputs import Rows
from ..tables.body import Body
from ..tables.choices import Choices, by_index
from ..tables.flags import ask_about_codes
from ..tables.grid import Cell, Table, cell_text, is_blank
from ..tables.layout import lay_out
from ..tables.reading import ColumnRead, Question, Reading
from ..tables.search import Start, find_table
from ..tables.summaries import mark_summaries
from ..tables.surroundings import Surroundings, read_surroundings
from ..tables.unit_columns import unit_meaning, units_by_row
from .columns import LIMIT_ROLES, Column, columns_of, input_of, meanings, score_heading, wanted_headings
from .numbers import NumberReader
from .questions import BudgetQuestions
from .sure_columns import ColumnCheck

_MOST_NAMES = 50


@dataclass
class SampleNumbers:
    """The numbers of a table of samples, in the budget's units, by the name of their input or result."""

    values: dict[str, Array] = field(default_factory=dict)
    u: dict[str, Array] = field(default_factory=dict)
    relative_u: dict[str, Array] = field(default_factory=dict)
    responses: dict[str, Array] = field(default_factory=dict)
    limits: dict[str, dict[str, Array]] = field(default_factory=dict)
    """A result's "lower" and "upper" limits; NaN where a row has none."""
    written: dict[int, Array] = field(default_factory=dict)
    """By column, the inputs' numbers as they stand in the table."""


@dataclass
class Samples:
    """A table of samples that has been read. Rows are counted by their position among the samples, from 0."""

    heading: list[str]
    columns: list[list[Cell]]
    """Every column of the table. In those that are used, a plain number is a float."""
    numbers: list[int]
    """Each row's number in the file."""
    rows: Rows
    limits: dict[str, dict[str, Array]]
    unreadable: dict[int, str]
    unmeasured: set[int]
    """Of those, the rows with nothing wrong in them, such as nd or a total."""
    questions: list[Question]
    notes: list[str]
    decimal_comma: bool


def _no_columns(budget: Budget) -> BudgetError:
    message = _("No column is named for an input. Head the columns with their names: {names}.")
    way_on = _('Or say what a column stands for, by its heading or its place: --column "#2={name}".')
    names = [item.name for item in budget.inputs]
    return BudgetError(f"{message.format(names=listed(names))}\n{way_on.format(name=next(iter(names), 'x'))}")


def _heading_of(start: Start) -> Sequence[Cell]:
    """Return the heading, with an empty cell for each column of a table that has none."""
    if start.heading_index >= 0:
        return start.table.rows[start.heading_index]
    return [""] * max(map(len, start.table.rows[:100]))


def _show_columns(reading: Reading, heading: Sequence[Cell], used: Sequence[Column]) -> None:
    reading.columns = [ColumnRead(cell_text(cell)) for cell in heading]
    for column in used:
        if column.is_sure and column.role != "U":
            reading.columns[column.index] = ColumnRead(cell_text(heading[column.index]), column.meaning, column.unit)


def _find_columns(start: Start, budget: Budget, choices: Choices, reading: Reading) -> list[Column]:
    heading = _heading_of(start)
    _show_columns(reading, heading, [])
    choices.check_columns(heading)
    chosen_units = by_index(choices.units, heading)
    named = columns_of(heading, budget, choices)
    for position, column in enumerate(named):
        if column.index in chosen_units:
            is_sure = column.is_sure or bool(column.unit)
            named[position] = replace(column, unit=chosen_units[column.index], is_sure=is_sure)
    _show_columns(reading, heading, named)
    used = ColumnCheck(heading, budget, reading).sure_columns(named)
    if all(column.role in LIMIT_ROLES for column in used):
        raise _no_columns(budget)
    # The value comes first, since a column of units belongs to it before it belongs to a u or a limit.
    return sorted(used, key=lambda column: (column.role in LIMIT_ROLES, column.role == "u"))


def _read_numbers(reader: NumberReader, surroundings: Surroundings[Column]) -> SampleNumbers:
    numbers = SampleNumbers()
    row_units = {name: units_by_row(reader.body, side) for side, name in surroundings.unit_columns.items()}
    for column in surroundings.columns:
        name = column.quantity
        if column.role == "responses":
            if name not in numbers.responses:
                replicates = [other for other in surroundings.columns if other.meaning == name]
                numbers.responses[name], written = reader.read_responses(replicates, row_units.get(name, ()))
                numbers.written |= written
            continue
        follows_rows = column.role == "value" or not column.unit
        read = reader.read(column, row_units.get(name, ()) if follows_rows else ())
        if column.role in LIMIT_ROLES:
            numbers.limits.setdefault(name, {})[column.role] = read.absolute
            continue
        numbers.written[column.index] = read.written
        (numbers.values if column.role == "value" else numbers.u)[name] = read.absolute
        if read.relative is not None:
            numbers.relative_u[name] = read.relative
    return numbers


def _ask_questions(
    body: Body, budget: Budget, surroundings: Surroundings[Column], numbers: SampleNumbers, reading: Reading
) -> None:
    questions = BudgetQuestions(body, budget, surroundings.columns, surroundings.free_columns, reading)
    for column in surroundings.columns:
        if column.role in LIMIT_ROLES:
            continue
        value = input_of(column, budget).value
        usual = value if column.role == "value" and isinstance(value, float) else None
        ask_about_codes(body, column, numbers.written[column.index], usual, reading)
        questions.ask_about_symbol(column, numbers.written[column.index])
    questions.ask_about_unused_columns()
    questions.ask_about_notes()


def _describe(body: Body, budget: Budget, surroundings: Surroundings[Column]) -> list[str]:
    """Say what was used and what was not, so that a misspelt heading cannot pass unseen."""
    texts = {column.index: str(column) for column in surroundings.columns}
    for side, name in surroundings.unit_columns.items():
        texts[side] = f"{body.title(side)} → {meanings(budget)[unit_meaning(name)]}"
    notes = [_("Columns used: {names}.").format(names=listed((texts[index] for index in sorted(texts)), _MOST_NAMES))]
    if responses := [column.heading for column in surroundings.columns if column.is_named_for_line]:
        message = _("Read as responses, since the line's y has that name: {names}.")
        notes.append(message.format(names=listed(responses, _MOST_NAMES)))
    names = {item.name for item in budget.inputs}
    left_empty = {index for index, text in enumerate(body.heading) if text in names and is_blank(body.columns[index])}
    others = [text for index, text in enumerate(body.heading) if text and index not in texts.keys() | left_empty]
    if others:
        notes.append(_("Passed through: {names}.").format(names=listed(others, _MOST_NAMES)))
    filled = {column.quantity for column in surroundings.columns if column.role in ("value", "responses")}
    fixed = [item.name for item in budget.inputs if item.name not in filled]
    if fixed:
        notes.append(_("Values from the budget: {names}.").format(names=listed(fixed, _MOST_NAMES)))
    return notes


def _samples_of(body: Body, numbers: SampleNumbers, notes: list[str], mark: str | None, reading: Reading) -> Samples:
    table = body.table
    kept = [index for index, text in enumerate(body.heading) if text or any(cell != "" for cell in body.columns[index])]
    return Samples(
        [body.title(index) if body.heading_index < 0 else body.heading[index] for index in kept],
        [body.columns[index] for index in kept],
        [row + 1 for row in body.rows],
        Rows(numbers.values, numbers.u, numbers.relative_u, numbers.responses),
        numbers.limits,
        body.problems,
        body.unmeasured,
        reading.questions,
        [*reading.whereabouts(), *notes, *reading.remarks],
        decimal_comma=table.mark(mark) == "," or (table.separator == ";" and not table.mark() and not table.marks),
    )


def find_samples(tables: Sequence[Table], budget: Budget, choices: Choices) -> Start | None:
    """Return the sheet and the heading that name the most inputs."""
    return find_table(tables, choices, partial(score_heading, budget=budget, choices=choices))


def read_samples(
    tables: Sequence[Table],
    budget: Budget,
    mark: str | None = None,
    choices: Choices | None = None,
    reading: Reading | None = None,
) -> Samples:
    """Return the samples of a file, with the questions that it leaves open.

    `mark` settles numbers such as 1,234 where the table itself does not. `reading` is told what was done.
    """
    choices = choices or Choices()
    reading = reading or Reading()
    reading.sheets = [table.name for table in tables]
    reading.meanings = meanings(budget)
    reading.repeatable = {item.name for item in budget.inputs if line_source(item) is not None}
    reading.accepted = choices.accepted
    start = find_samples(tables, budget, choices)
    if not start:
        raise BudgetError(_("The table is empty."))
    reading.start(tables, start.table, start.heading_index)
    used = _find_columns(start, budget, choices, reading)
    body = lay_out(start, used, partial(wanted_headings, budget=budget), choices, reading)

    surroundings = read_surroundings(body, used, choices, reading)
    reading.set_titles_aside(start.table.rows[: max(start.heading_index, 0)])
    _show_columns(reading, body.heading, surroundings.columns)
    for side, name in surroundings.unit_columns.items():
        reading.columns[side] = ColumnRead(body.heading[side], unit_meaning(name))

    body.table.settle_mark_of_columns([body.columns[column.index] for column in used])
    reading.decimal = body.table.mark()
    numbers = _read_numbers(NumberReader(body, budget, mark, reading), surroundings)
    mark_summaries(body, numbers.written, reading)
    _ask_questions(body, budget, surroundings, numbers, reading)
    if choices.heading_row is None:
        BudgetQuestions(body, budget, used, [], reading).ask_about_earlier_table()
    return _samples_of(body, numbers, _describe(body, budget, surroundings), mark, reading)
