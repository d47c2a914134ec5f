"""Ask about all in a table of inputs that could change a value or an uncertainty, and was not applied."""

from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

import numpy as np

from ...basics.language import _
from ...basics.problems import listed
from ...basics.unit_labels import kind_of_unit
from ...basics.units import same_unit
from ...basics.words import Words
from ...budget import Input
from ...tables.body import NumberColumn, cells_of
from ...tables.cells import quantity_in
from ...tables.choices import Choices, by_index
from ...tables.flags import ask_about_codes, ask_about_flags, find_flag_columns
from ...tables.grid import cell_text
from ...tables.headings import name_key
from ...tables.reading import Answer, Question
from ...tables.row_filter import ask_about_analytes
from ...tables.stated_units import ask_about_powers_of_ten, unit_answers, units_mentioned
from ...tables.unit_columns import ask_about_units_in_remarks
from ..headings import DIVIDING, MEANINGS, WIDTHS
from ..row_rule import written_k
from .columns import FIGURES
from .rows import InputRows

_EXPANDED = Words("expanded, expandida*, 95")
_NEARLY_THE_SAME = 0.8
_LARGEST_CODE = -99
"""Inputs differ too much in size for a positive number, or −1, to stand out as a code."""


def _accept(label: str, key: str) -> Answer:
    return Answer(label, Choices(accepted=frozenset([key])))


class TableQuestions:
    """Opens the questions of one table of inputs."""

    def __init__(self, rows: InputRows, choices: Choices) -> None:
        self.rows = rows
        self.body = rows.body
        self.columns = rows.columns
        self.reading = rows.reading
        self.choices = choices
        self.figures = [NumberColumn(column, self.body.title(column)) for column in self.columns.under(*FIGURES)]
        settled = {*by_index(choices.columns, self.body.heading), *by_index(choices.where, self.body.heading)}
        known = [column for column, head in enumerate(self.columns.heads) if head.role]
        self.free_columns = [column for column in self.body.other_columns(known) if column not in settled]

    def ask_about_cells(self) -> None:
        """Ask what can be asked before any row is read."""
        used = [column.index for column in self.figures]
        flags = find_flag_columns(self.body, self.free_columns, used)
        ask_about_flags(self.body, flags, self.columns.under("unit"), used, self.reading)
        ask_about_analytes(self.body, self.free_columns, self.reading)
        ask_about_powers_of_ten(self.body, self.figures, self.reading)
        self._ask_about_codes()
        self._ask_about_twin_columns()
        self._ask_about_unused_numbers()
        self._ask_about_coverage_in_notes()
        for column in self.figures:
            self._ask_about_two_units(column)

    def _ask_about_codes(self) -> None:
        for column in self.figures:
            quantities = [quantity_in(cell_text(cell)) for cell in self.body.columns[column.index]]
            numbers = np.array([quantity[0] if quantity else np.nan for quantity in quantities])
            ask_about_codes(self.body, column, np.where(numbers <= _LARGEST_CODE, numbers, np.nan), None, self.reading)

    def _use(self, column: int, role: str) -> Answer:
        label = f"{self.body.title(column)} → {_(MEANINGS[role])}"
        return Answer(label, Choices(columns={self.body.key(column): role}))

    def _ask_about_columns(self, columns: Sequence[int], message: str, answers: Sequence[Answer]) -> None:
        cells = tuple((self.body.heading_index, column) for column in columns)
        self.reading.ask(Question(f"column-{columns[-1] + 1}", message, cells, None, tuple(answers)))

    def _ask_about_twin_columns(self) -> None:
        for role in ("value", "u", "U", "uncertainty", "half_width", "k"):
            columns = [column for column in self.columns.under(role) if self.body.contents(column)]
            if len(columns) > 1:
                message = _("{headings} say the same, and the first was used. Is that the right column?")
                message = message.format(headings=listed(f"“{self.body.title(column)}”" for column in columns))
                self._ask_about_columns(columns, message, [self._use(column, role) for column in columns])

    def _ask_about_unused_numbers(self) -> None:
        if self.columns.under(*WIDTHS):
            return
        for column in self.free_columns:
            if column > self.rows.value_column and self.body.holds_numbers(column):
                message = _("“{heading}” is not used, and no column gives uncertainties. Does it?")
                leave = Answer(_("It is about something else"), Choices(columns={self.body.key(column): ""}))
                answers = [self._use(column, "u"), self._use(column, "half_width"), leave]
                self._ask_about_columns([column], message.format(heading=self.body.title(column)), answers)

    def _texts_in_notes(self) -> Iterator[tuple[int, int, str]]:
        for row in self.body.notes:
            for column, cell in enumerate(self.body.table.rows[row]):
                if isinstance(cell, str) and cell and (row, column) not in self.reading.unit_cells:
                    yield row, column, cell

    def _ask_about_coverage_in_notes(self) -> None:
        """Ask about a note such as "All with k = 2", where the figures are read as standard uncertainties."""
        if self.choices.k or self.columns.under("U", "half_width", *DIVIDING):
            return
        for row, column, text in self._texts_in_notes():
            k = written_k(text)
            if k == 1 or not (k or _EXPANDED.found_in(text)):
                continue
            key = f"coverage-{row + 1}"
            message = _(
                "Row {row} (“{text}”) speaks of expanded uncertainties. The table's were read as standard ones."
            )
            answers = [_accept(_("They are right as they stand"), key)]
            if not self.columns.under("u", "part", "sd", "relative"):
                answers.append(Answer(f"k = {k or 2:g}", Choices(k=k or 2)))
            message = message.format(row=row + 1, text=text[:60])
            self.reading.ask(Question(key, message, ((row, column),), None, tuple(answers)))
            return

    def _ask_about_two_units(self, column: NumberColumn) -> None:
        """Ask about the rows in which a column of units contradicts a heading."""
        headed = self.columns.heads[column.index].unit.strip("×")
        side = self.rows.unit_columns.get(column.index)
        if not headed or side is None:
            return
        others = [text for text in set(self.body.columns[side]) if kind_of_unit(cell_text(text))]
        others = [text for text in others if not same_unit(cell_text(text), headed)]
        rows = self.body.rows_holding(side, others)
        if not rows:
            return
        message = _("“{heading}” is in {unit}, but “{other}” says {units} in this row.")
        units = listed(sorted(map(cell_text, others)), 4)
        message = message.format(heading=column.heading, unit=headed, other=self.body.title(side), units=units)
        follow = _("Follow “{heading}”").format(heading=self.body.title(side))
        answers = (
            Answer(follow, Choices(units={self.body.key(column.index): ""})),
            Answer(_("It is about something else"), Choices(columns={self.body.key(side): ""})),
        )
        self.reading.ask(Question(f"column-{side + 1}", message, cells_of(rows, side), rows, answers, withholds=True))

    def ask_about_units(self, items: Mapping[int, Input]) -> None:
        """Ask about a unit in a title, footnote or remark. `items` are the inputs that were read, by position."""
        chosen = by_index(self.choices.units, self.body.heading)
        for column in self.figures:
            if column.index in chosen or self.columns.heads[column.index].unit:
                continue
            assumed = {item.unit for position, item in items.items() if self._states_no_unit(position, column.index)}
            if column.index == self.rows.value_column:
                assumed &= {""}
            self._ask_about_unit_in_notes(column, assumed)
        units = sorted({item.unit for item in items.values()} - {""})
        values = [NumberColumn(self.figures[0].index, self.figures[0].heading, wanted_unit=unit) for unit in units]
        for remarks in self.free_columns:
            ask_about_units_in_remarks(self.body, remarks, values, self.reading)

    def _states_no_unit(self, position: int, column: int) -> bool:
        is_bare = cell_text(self.body.columns[column][position])[-1:].isdigit()
        return is_bare and not self.rows.unit_beside(position, column)

    def _ask_about_unit_in_notes(self, column: NumberColumn, assumed: set[str]) -> None:
        """`assumed` are the units that the column's bare numbers were taken in; "" for no unit."""
        for row, index, text in self._texts_in_notes():
            for unit, is_of_a_number in units_mentioned(text):
                if is_of_a_number or not any(self._is_rival(unit, other, column) for other in assumed):
                    continue
                key = f"unit-{column.index + 1}"
                message = _("Row {row} speaks of {unit}, and “{heading}” states no unit. Is it in {unit}?")
                message = message.format(row=row + 1, unit=unit, heading=column.heading)
                answers = (*unit_answers(self.body, column, unit), _accept(_("It is about something else"), key))
                self.reading.ask(Question(key, message, ((row, index),), None, answers))
                return

    def _is_rival(self, unit: str, assumed: str, column: NumberColumn) -> bool:
        if column.index == self.rows.value_column:
            return True
        return not same_unit(unit, assumed) and (unit == "%" or kind_of_unit(unit) == kind_of_unit(assumed))

    def ask_about_names(self, items: Mapping[int, Input], wanted: Sequence[str]) -> None:
        """Ask about a row that nearly names an input which has no row."""
        keys = {name_key(item.name).casefold() for item in items.values()}
        missing = [name for name in wanted if name_key(name).casefold() not in keys]
        for position, item in items.items():
            matches = get_close_matches(item.name, missing, 1, _NEARLY_THE_SAME)
            if item.name in wanted or not matches:
                continue
            row = self.body.rows[position]
            key = f"name-{row + 1}"
            message = _("The table has {other}, but no row for {name}. If they are the same, spell them alike.")
            answer = _accept(_("They are different"), key)
            cells = cells_of([row], self.columns.under("symbol", "name", "source")[0])
            self.reading.ask(Question(key, message.format(other=item.name, name=matches[0]), cells, (row,), (answer,)))
