"""Read a table of inputs. What could change one of its numbers is applied and said, or is a question."""

from collections.abc import Sequence
from dataclasses import replace

from ...basics import limits
from ...basics.language import _
from ...basics.problems import BudgetError, located
from ...budget import Input
from ...evaluation.examine import too_many_inputs
from ...tables import vocabulary
from ...tables.body import Body, NumberColumn
from ...tables.choices import Choices, by_index
from ...tables.grid import Table, cell_at, cell_text, is_blank
from ...tables.layout import lay_out
from ...tables.reading import ColumnRead, OpenQuestion, Reading, RowRole
from ...tables.search import Start
from ...tables.stated_units import with_units_beside_heading
from ...tables.unit_columns import find_unit_columns
from ..headings import DIVIDING, MEANINGS, Heading, offer_meanings
from ..names import shortened_alike
from ..row_rule import written_k
from ..stated import Stated, with_uncertainty
from ..table.closing import closing_role
from .as_sources import closing_rows_of, read_as_sources
from .columns import FIGURES, InputColumns, find_input_columns, has_digits, wanted_headings
from .merging import TableOfInputs
from .questions import TableQuestions
from .rows import InputRows


class _InputCollector:
    """Goes down the rows, and gathers each input with the rows that state its uncertainty."""

    def __init__(self, rows: InputRows, wanted: Sequence[str], k: float | None, table: TableOfInputs) -> None:
        self.rows = rows
        self.body = rows.body
        self.reading = rows.reading
        self.wanted = wanted
        self.k = k
        self.table = table
        self.items: dict[int, Input] = {}
        """By position, the input that each row is about."""
        self.stated: dict[str, list[list[Stated]]] = {}
        self.current: Input | None = None
        labels = [rows.label(position) for position in range(len(self.body.rows)) if rows.has_figures(position)]
        self.told_apart = shortened_alike(labels)
        self.totals = closing_rows_of(table)

    def collect(self) -> None:
        """Read every row, or list it as left out."""
        for position, row in enumerate(self.body.rows):
            try:
                self._take(position)
            except OpenQuestion:
                raise
            except BudgetError as error:
                place = _("Column {number}") if self.rows.columns.is_turned else _("Row {row}")
                where = [place.format(number=row + 1, row=row + 1), self.rows.label(position)]
                raise BudgetError(located(", ".join(filter(None, where)), error)) from None
            if len(self.table) > limits.INPUTS:
                raise BudgetError(too_many_inputs(len(self.body.rows)))

    def _leave_out(self, position: int, message: str) -> None:
        row = self.body.rows[position]
        self.reading.set_aside(message, row + 1, self.body.table.rows[row])

    def _name(self, position: int) -> str:
        name = self.rows.name(position, self.wanted)
        return name if name in self.wanted else self.told_apart.get(self.rows.label(position), name)

    def _is_total(self, position: int) -> bool:
        label = self.rows.label(position)
        if self.body.rows[position] in self.totals or vocabulary.TOTAL.matches(label):
            return True
        has_no_value = self.rows.cell(position, "value") == ""
        return not self.table.sources and has_no_value and closing_role(label) in ("combined", "expanded")

    def _is_withheld(self, position: int) -> bool:
        """A row that is likely to be misread is left out. If it is needed, its question must be answered first."""
        for question in self.reading.questions:
            if question.withholds and (question.rows is None or self.body.rows[position] in question.rows):
                is_spare = self.wanted and self.rows.label(position) and not self._is_wanted(position)
                if not is_spare:
                    raise OpenQuestion(question)
                return True
        return False

    def _is_wanted(self, position: int) -> bool:
        return self._name(position).casefold() in [name.casefold() for name in self.wanted]

    def _take(self, position: int) -> None:
        is_wanted = self._name(position) in self.wanted
        if not (is_wanted or self.rows.has_figures(position)):
            self._leave_out(position, _("Row {row} (“{text}”) has no figures, and was left out."))
        elif not is_wanted and self._is_total(position):
            self.current = None
            label = next(cell_text(cell) for cell in self.body.table.rows[self.body.rows[position]] if cell != "")
            self.reading.other_rows[self.body.rows[position]] = RowRole.LEFT_OUT
            message = _("Left out, as summing up the others: {names}.")
            self.reading.remark(message.format(names=self.rows.label(position) or label))
        elif self._is_withheld(position):
            self.current = None
            self._leave_out(position, _("Row {row} (“{text}”) is in question, and was left out."))
        elif position in self.body.problems and position not in self.body.unmeasured:
            raise BudgetError(self.body.problems[position])
        else:
            self._take_figures(position)

    def _continues_an_input(self, position: int) -> bool:
        """A further source has no value of its own, and no name but its input's or its own."""
        if self.rows.cell(position, "value") != "":
            return False
        label = self.rows.label(position)
        return not label or bool(self.current and label in (self.current.name, self.rows.cell(position, "source")))

    def _take_figures(self, position: int) -> None:
        if not self._continues_an_input(position):
            self.current = self._new_input(position) if self.rows.label(position) else None
        if not self.current:
            self._leave_out(position, _("Row {row} (“{text}”) has no name, and was left out."))
            return
        item = self.current
        stated = list(self.rows.stated(position, self.k))
        earlier = self.stated.setdefault(item.name, [])
        if earlier:
            item = self._first_of_its_name(item, position, stated)
        if stated not in earlier:
            earlier.append(stated)
        self.items[position] = item
        warnings: list[str] = []
        self.table.inputs[item.name] = with_uncertainty(item, earlier, warnings)
        for warning in warnings:
            self.reading.remark(located(item.name, warning))

    def _new_input(self, position: int) -> Input:
        name = self._name(position)
        item = self.rows.exact_input(position, name)
        if item.unit == "%" and not self.rows.unit_of_row(position, name):
            self.table.bare_percentages.add(name)
        return item

    def _first_of_its_name(self, item: Input, position: int, stated: list[Stated]) -> Input:
        """A name may come again with the same value, for another source or in a copy of its row."""
        first = next(earlier for earlier in self.items.values() if earlier.name == item.name)
        is_source = not self.rows.label(position) or self.rows.cell(position, "source")
        if first.value == item.value and (is_source or stated in self.stated[item.name]):
            return first
        for question in self.reading.questions:
            if any(answer.choices.where or answer.choices.heading_row for answer in question.answers):
                raise OpenQuestion(question)
        raise BudgetError(_("The name {name} is already in use.").format(name=item.name))


def _show_columns(columns: InputColumns, reading: Reading) -> None:
    reading.columns = []
    for column, head in enumerate(columns.heads):
        text = cell_text(cell_at(columns.heading_cells, column))
        reading.columns.append(ColumnRead(text, head.role if head.role in MEANINGS else "", head.unit.strip("×")))


def _start_reading(tables: Sequence[Table], choices: Choices, reading: Reading) -> InputColumns | None:
    reading.sheets = [table.name for table in tables]
    offer_meanings(reading, choices)
    columns = find_input_columns(tables, choices)
    if not columns:
        return None
    reading.start(tables, columns.start.table, columns.start.heading_index)
    reading.is_turned = columns.is_turned
    _show_columns(columns, reading)
    choices.check_columns(columns.heading_cells)
    table, top = columns.start
    has_rows = not all(map(is_blank, table.rows[top + 1 + columns.has_second_line :]))
    return columns if columns.is_complete() and has_rows else None


def _number_columns(columns: InputColumns) -> list[NumberColumn]:
    heading = columns.heading_cells
    return [
        NumberColumn(column, cell_text(cell_at(heading, column)), unit=columns.heads[column].unit.strip("×"))
        for column in columns.under(*FIGURES)
    ]


def _read_body(columns: InputColumns, choices: Choices, reading: Reading) -> Body:
    """Lay out the rows, and give the columns the units that stand over, under or beside them."""
    table, top = columns.start
    if columns.has_second_line:
        second = table.rows[top + 1]
        reading.set_aside(_("Row {row} (“{text}”) was read as part of the heading."), top + 2, second, RowRole.HEADING)
        first = [*table.rows[top], *[""] * (len(second) - len(table.rows[top]))]
        table = replace(table, rows=[*table.rows[:top], first, [], *table.rows[top + 2 :]])
    used = _number_columns(columns)
    body = lay_out(Start(table, top), used, wanted_headings, choices, reading)
    columns.heads += [Heading()] * (len(body.heading) - len(columns.heads))
    chosen_units = by_index(choices.units, body.heading)
    for column in used:
        unit = "" if column.index in chosen_units else with_units_beside_heading(body, column, reading).unit
        if unit:
            columns.heads[column.index] = replace(columns.heads[column.index], unit=unit)
    settled = {*by_index(choices.columns, body.heading), *(n for n, head in enumerate(columns.heads) if head.role)}
    for side in find_unit_columns(body, body.other_columns(settled)):
        columns.heads[side] = Heading("unit")
        reading.remark(_("“{heading}” was taken for units.").format(heading=body.title(side)))
    reading.set_titles_aside(table.rows[: max(top, 0)])
    table.settle_mark_of_columns([body.columns[column.index] for column in used])
    reading.decimal = table.mark()
    return body


def _settle_plain_uncertainty(columns: InputColumns, body: Body, k: float | None, reading: Reading) -> None:
    """Say what a column headed only "Uncertainty" is taken for."""
    if columns.under("u", "part", "U", "sd", *DIVIDING):
        return
    for column in columns.under("uncertainty")[:1]:
        if any(has_digits([cell]) and not written_k(cell_text(cell)) for cell in body.columns[column]):
            reading.note_plain_uncertainty(body.heading[column], k)
        if k and k != 1:
            columns.heads[column] = replace(columns.heads[column], role="U", coverage=f"k = {k}")


def read_inputs(
    tables: Sequence[Table],
    wanted: Sequence[str] = (),
    mark: str | None = None,
    choices: Choices | None = None,
    reading: Reading | None = None,
) -> TableOfInputs:
    """Return the inputs of a file; none if no table has a heading for values.

    `wanted` are the model's names. `mark` settles numbers such as 1,234 where the table itself does not.
    `reading` is told what was done, and holds the open questions.
    """
    choices = choices or Choices()
    reading = reading or Reading()
    table = TableOfInputs(reading)
    columns = _start_reading(tables, choices, reading)
    if read_as_sources(tables, columns, wanted, choices, mark, table) or not columns:
        return table
    body = _read_body(columns, choices, reading)
    _show_columns(columns, reading)
    if columns.is_turned:
        reading.remark(_("The inputs run across, so each column of the table is counted as a row here."))
    rows = InputRows(body, columns, mark, reading)
    questions = TableQuestions(rows, choices)
    questions.ask_about_cells()
    _settle_plain_uncertainty(columns, body, choices.k, reading)
    collector = _InputCollector(rows, wanted, choices.k, table)
    collector.collect()
    questions.ask_about_units(collector.items)
    questions.ask_about_names(collector.items, wanted)
    return table


def no_table() -> BudgetError:
    """Return the error for a file that holds no table of inputs."""
    return BudgetError(_("No table of inputs was found. It needs the headings Name, Value and Standard uncertainty."))
