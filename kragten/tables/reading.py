"""The account of how a table was read: what became of every cell, and the questions that are still open."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from enum import Enum
from typing import NoReturn

from ..basics.language import _
from ..basics.problems import BudgetError, WarningMessage, listed
from .choices import Choices
from .grid import Cell, Table, cell_text

_MOST_LISTED = 12


class Fate(Enum):
    """What became of a cell."""

    USED = "used"
    PASSED_THROUGH = "passed through"
    QUESTION = "question"


class RowRole(Enum):
    """What a row is, if it holds no data that were read."""

    TITLE = "title"
    HEADING = "heading"
    UNITS = "units"
    LEFT_OUT = "left out"


@dataclass(frozen=True)
class Answer:
    """One way to close a question: the words on its button, and the choices that it makes."""

    label: str
    choices: Choices


@dataclass(frozen=True)
class Question:
    """Something in a table that could change a number that was used."""

    key: str
    """Its name for `Choices.accepted`, such as `note-3`."""
    message: str
    cells: tuple[tuple[int, int], ...] = ()
    """The cells that raise it, as (row, column) counted from 0."""
    rows: tuple[int, ...] | None = None
    """The rows that it touches, counted from 0; None for all."""
    answers: tuple[Answer, ...] = ()
    withholds: bool = False
    """True if the numbers are likely to be wrong as they stand, so that the rows get no result at all."""

    def with_flags(self) -> str:
        """Return the message, followed by each answer and its flags on the command line."""
        answers = [f"{answer.label}: {answer.choices.as_flags()}." for answer in self.answers[:4]]
        return " ".join([self.message, *answers])


class OpenQuestion(BudgetError):
    """A question without whose answer the table cannot be read at all."""

    def __init__(self, question: Question) -> None:
        super().__init__(question.with_flags())
        self.question = question


@dataclass(frozen=True)
class ColumnRead:
    """How one column was read."""

    heading: str
    meaning: str = ""
    """As `Choices.columns` would say it; empty for a column that passes through."""
    unit: str = ""


@dataclass
class Reading:
    """Filled in as the reading goes, so that after a refusal it still shows what there is to choose from."""

    sheets: list[str] = field(default_factory=list)
    sheet: str = ""
    heading_row: int = 0
    """Counted from 1; 0 if the table has no heading."""
    is_turned: bool = False
    """Whether the table runs across, so that the rows and columns of this account are the file's columns and rows."""
    decimal: str | None = None
    columns: list[ColumnRead] = field(default_factory=list)
    meanings: dict[str, str] = field(default_factory=dict)
    """What a column can stand for, and the words for it."""
    repeatable: set[str] = field(default_factory=set)
    """The meanings that several columns can share."""
    data_rows: set[int] = field(default_factory=set)
    """The rows that were read as data, counted from 0."""
    other_rows: dict[int, RowRole] = field(default_factory=dict)
    column_orders: dict[int, Sequence[int]] = field(default_factory=dict)
    """For a row under a later heading, which of `columns` each of its cells belongs to."""
    unit_cells: set[tuple[int, int]] = field(default_factory=set)
    """Cells outside the data that gave a column its unit."""
    remarks: list[str] = field(default_factory=list)
    """What was converted or left out."""
    questions: list[Question] = field(default_factory=list)
    accepted: frozenset[str] = frozenset()
    """The keys of the questions that need not be asked."""
    ranges: list[str] = field(default_factory=list)
    """Every table with a row for each source that the file holds, as `Choices.range` would say it."""
    range: str = ""
    plain: str = ""
    """The heading of a column that does not say whether its uncertainties are standard or expanded."""
    _rows_listed: int = 0
    _plain_warning: str = ""

    def start(self, tables: Sequence[Table], table: Table, top: int) -> None:
        """Note which table is read, and the index of its heading: −1 if it has none."""
        self.sheets = [sheet.name for sheet in tables]
        self.sheet = table.name
        self.heading_row = top + 1
        if top >= 0:
            self.other_rows[top] = RowRole.HEADING

    def remark(self, text: str) -> None:
        """Say, once, something that was done to the table."""
        if text not in self.remarks:
            self.remarks.append(text)

    def ask(self, question: Question) -> None:
        """Open a question, unless its owner has accepted the reading as it stands."""
        if question.key in self.accepted:
            self.remark(_("Accepted as read: {question}").format(question=question.message))
        else:
            self.questions.append(question)

    def refuse(self, question: Question) -> NoReturn:
        """Stop at a question without whose answer nothing can be read."""
        self.questions.append(question)
        raise OpenQuestion(question)

    def note_plain_uncertainty(self, heading: str, k: float | None) -> None:
        """Note a plain "Uncertainty", and what it was taken for."""
        self.plain = heading
        if k is None:
            message = _(
                "“{heading}” does not say whether it is a standard or an expanded uncertainty. It was taken for a"
                " standard one; if it is expanded, give its k."
            )
            self._plain_warning = message.format(heading=heading)
            self.remark(self._plain_warning)

    def warnings(self) -> list[WarningMessage]:
        """Return the remarks and the open questions, as warnings."""
        remarks = [
            WarningMessage("plain-uncertainty" if text == self._plain_warning else "table", text)
            for text in self.remarks
        ]
        return [*(WarningMessage("open-question", question.with_flags()) for question in self.questions), *remarks]

    def set_aside(self, message: str, number: int, row: Sequence[Cell], role: RowRole = RowRole.LEFT_OUT) -> None:
        """List a row that is not data. `number` counts from 1; `message` has a place for the {row} and its {text}."""
        texts = [cell_text(cell) for cell in row if cell != ""]
        if not texts:
            return
        self.other_rows[number - 1] = role
        self._rows_listed += 1
        if self._rows_listed <= _MOST_LISTED:
            self.remark(message.format(row=number, text=" ".join(listed(texts, 4).split())[:50]))
        else:
            self.remark(_("More rows like these were left out."))

    def set_titles_aside(self, rows: Sequence[Sequence[Cell]]) -> None:
        """List the rows above the heading, except those that already have a role."""
        message = _("Row {row} (“{text}”) is above the heading, and was taken for a title.")
        for index, row in enumerate(rows):
            if index not in self.other_rows:
                self.set_aside(message, index + 1, row, RowRole.TITLE)

    def fate_of(self, row: int, column: int) -> Fate | None:
        """Return what became of a cell, counted from 0. None is for a row that the account does not know."""
        if self.is_turned:
            row, column = column, row
        if any((row, column) in question.cells for question in self.questions):
            return Fate.QUESTION
        if (row, column) in self.unit_cells:
            return Fate.USED
        role = self.other_rows.get(row)
        if role is None and row not in self.data_rows:
            return None
        order = self.column_orders.get(row, ())
        if column < len(order):
            column = order[column]
        is_used = column < len(self.columns) and bool(self.columns[column].meaning)
        return Fate.USED if is_used and role in (None, RowRole.HEADING) else Fate.PASSED_THROUGH

    def whereabouts(self) -> list[str]:
        """Return the sentences that say which sheet, heading and decimal mark were used."""
        notes = []
        if len(self.sheets) > 1:
            notes.append(_("Sheet used: {name}.").format(name=self.sheet))
            others = [name for name in self.sheets if name != self.sheet]
            notes.append(_("Sheets not read: {names}.").format(names=listed(others)))
        if self.heading_row:
            notes.append(_("Heading: row {row}.").format(row=self.heading_row))
        else:
            notes.append(_("The table has no heading row."))
        if self.decimal:
            notes.append(_("Decimal mark: comma.") if self.decimal == "," else _("Decimal mark: point."))
        return notes

    def describe(self) -> str:
        """Return the whereabouts, and what each column was taken for."""
        used = (f"{column.heading} → {self.meanings[column.meaning]}" for column in self.columns if column.meaning)
        notes = [*self.whereabouts(), _("Columns used: {names}.").format(names=listed(used, 50))]
        unused = [column.heading for column in self.columns if column.heading and not column.meaning]
        if unused:
            notes.append(_("Not used: {names}.").format(names=listed(unused, 50)))
        return " ".join(notes)
