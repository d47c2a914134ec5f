"""Keep the columns whose meaning is sure, and refuse a table in which an input has only a doubtful one."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NoReturn

from ..basics.language import _
from ..basics.problems import BudgetError, in_quotes, listed
from ..basics.unit_labels import is_unit
from ..budget import Budget
from ..evaluation.batch import line_source
from ..tables.choices import Choices, column_key
from ..tables.grid import Cell, cell_text
from ..tables.reading import Answer, Question, Reading
from .columns import Column, input_of, is_concentration, unit_fits


def use_answer(heading: Sequence[Cell], indices: Sequence[int], meaning: str, words: str = "") -> Answer:
    """Return the answer that says what some columns stand for. `words` are the meaning's, where they differ."""
    keys = [column_key(heading, index) for index in indices]
    label = _("Read {headings} as {name}").format(headings=listed(map(in_quotes, keys)), name=words or meaning)
    return Answer(label, Choices(columns=dict.fromkeys(keys, meaning)))


def leave_answer(heading: Sequence[Cell], indices: Sequence[int]) -> Answer:
    """Return the answer that leaves some columns unused."""
    keys = [column_key(heading, index) for index in indices]
    label = _("Leave {headings} unused").format(headings=listed(map(in_quotes, keys), 4))
    return Answer(label, Choices(columns=dict.fromkeys(keys, "")))


class ColumnCheck:
    """Checks the columns that one heading names."""

    def __init__(self, heading: Sequence[Cell], budget: Budget, reading: Reading) -> None:
        self.heading = heading
        self.budget = budget
        self.reading = reading

    def sure_columns(self, columns: Sequence[Column]) -> list[Column]:
        """Return the columns to use. A doubtful one passes through if its input has another, and is refused if not."""
        sure = [column for column in columns if column.is_sure]
        for column in columns:
            if all(column.meaning != other.meaning for other in sure):
                self.refuse_doubtful(column)
        kept = self._without_expanded(sure)
        for meaning in dict.fromkeys(column.meaning for column in kept):
            alike = [column for column in kept if column.meaning == meaning]
            if alike[0].role == "responses":
                self._check_responses(alike)
            elif len(alike) > 1:
                message = _("There are two columns for “{heading}”; keep one.").format(heading=alike[1].heading)
                self._refuse(alike, message, *(use_answer(self.heading, [column.index], meaning) for column in alike))
        return kept

    def _refuse(self, columns: Sequence[Column], message: str, *answers: Answer) -> NoReturn:
        cells = tuple((self.reading.heading_row - 1, column.index) for column in columns)
        self.reading.refuse(Question(f"column-{columns[0].index + 1}", message, cells, None, answers))

    def refuse_doubtful(self, column: Column) -> NoReturn:
        """Refuse a column that names an input and says something else too."""
        answers = [leave_answer(self.heading, [column.index])]
        if column.role == "responses" and is_concentration(column.unit, input_of(column, self.budget)):
            message = _("“{heading}” looks like {name} itself. It is read off a line, so give the responses.")
        elif column.wanted_unit and is_unit(column.unit) and not unit_fits(column, self.budget):
            message = _("“{heading}” is in {given}, which cannot be converted to {wanted}, the unit of {name}.")
        else:
            message = _("“{heading}” may or may not be {name}.")
            use = use_answer(self.heading, [column.index], column.meaning)
            if column.unit and not is_unit(column.unit):
                use = replace(use, choices=replace(use.choices, units=dict.fromkeys(use.choices.columns, "")))
            answers.insert(0, use)
        words = {"heading": column.heading, "name": column.quantity, "given": column.unit, "wanted": column.wanted_unit}
        self._refuse([column], message.format(**words), *answers)

    def _without_expanded(self, columns: Sequence[Column]) -> list[Column]:
        """U(m) is u(m) in a heading that has lost its letter case. Elsewhere it may be an expanded uncertainty."""
        is_all_caps = all(cell_text(cell) == cell_text(cell).upper() for cell in self.heading)
        case_is_lost = is_all_caps or any(column.is_recased for column in columns)
        with_u = {column.quantity for column in columns if column.role == "u"}
        kept = []
        for column in columns:
            if column.role != "U":
                kept.append(column)
            elif column.quantity not in with_u and case_is_lost:
                kept.append(replace(column, role="u"))
            elif column.quantity not in with_u:
                message = _("“{heading}” may be an expanded uncertainty. Give the standard one, headed u({name}).")
                use = use_answer(self.heading, [column.index], column.meaning)
                leave = leave_answer(self.heading, [column.index])
                self._refuse([column], message.format(heading=column.heading, name=column.quantity), use, leave)
        return kept

    def _check_responses(self, columns: Sequence[Column]) -> None:
        """Several columns are averaged only if they are numbered, or headed alike."""
        first = columns[0]
        item = input_of(first, self.budget)
        fields = item.sources[line_source(item) or 0].fields
        if "at" in fields or fields.get("standard_addition"):
            message = _("The column “{heading}” cannot be used: {name} comes from a line, but not from responses.")
            raise BudgetError(message.format(heading=first.heading, name=item.name))
        if not first.is_chosen:
            self._check_replicates(columns, item.name)

    def _refuse_unlike(self, columns: Sequence[Column], name: str, has_mean: bool) -> None:
        """Ask which of an input's columns are its replicates."""
        message = _("The columns {names} may not all be replicates of {name}. Choose those that are.")
        message = message.format(names=listed(in_quotes(column.heading) for column in columns), name=name)
        groups = [[column.index] for column in columns if column.replicate is None]
        if has_mean:
            groups.insert(0, [column.index for column in columns if column.replicate is not None])
        self._refuse(columns, message, *(use_answer(self.heading, group, name) for group in groups))

    def _check_replicates(self, columns: Sequence[Column], name: str) -> None:
        numbered = [column for column in columns if column.replicate is not None]
        # Beside c0 1 and c0 2, a plain c0 may be their mean. But c0, c0.1 and c0.2 are equal headings told apart.
        starts_at_one = any(column.replicate == 1 and ".1" not in column.heading for column in numbered)
        has_mean = starts_at_one and len(numbered) < len(columns)
        units = {column.unit.casefold() for column in columns}
        if has_mean or len(units - {""}) > 1:
            self._refuse_unlike(columns, name, has_mean)
        if len(units) > 1 and not numbered:
            self.refuse_doubtful(next(column for column in columns if column.unit))
