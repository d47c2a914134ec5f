"""All that the user has put into the samples page, as one value that is never changed in place."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from kragten.basics.language import _
from kragten.budget import Budget
from kragten.tables.choices import Choices
from kragten.tables.grid import Table, cell_at, is_blank
from kragten.tables.reading import Answer, Question

from ..document import Document

_MOST_UNDONE = 100


@dataclass(frozen=True)
class AnsweredQuestion:
    """An answer, with what is needed to take it back."""

    answer: Answer
    choices_before: Choices
    is_about_rows: bool
    """True if the question came from what some rows hold, so that the answer says nothing about another table."""

    def taken_from(self, choices: Choices) -> Choices:
        """Return the choices without this answer. Other choices made since then stay."""
        added = self.answer.choices
        before = self.choices_before
        if _moves_heading(added):
            return before
        return replace(
            choices,
            columns=_restored(choices.columns, added.columns, before.columns),
            units=_restored(choices.units, added.units, before.units),
            where=_restored(choices.where, added.where, before.where),
            accepted=choices.accepted - added.accepted,
        )


def _moves_heading(choices: Choices) -> bool:
    return bool(choices.sheet) or choices.heading_row is not None


def _restored(now: Mapping[str, str], added: Mapping[str, str], before: Mapping[str, str]) -> dict[str, str]:
    restored = {}
    for key, value in now.items():
        if added.get(key) != value:
            restored[key] = value
        elif key in before:
            restored[key] = before[key]
    return restored


@dataclass(frozen=True)
class SamplesState:
    """The samples as they came, with any corrections, and how they are to be read."""

    tables: list[Table]
    source: Path | None = None
    choices: Choices = field(default_factory=Choices)
    answered: tuple[AnsweredQuestion, ...] = ()
    """The answers that are part of `choices`, oldest first."""
    is_remembered: bool = False
    """Whether the choices came from an earlier table with the same headings."""
    has_our_heading: bool = False
    """Whether the heading is ours, with a column for each input. One that stays empty is not used."""
    is_corrected: bool = False
    """Whether a cell has been typed in since the table came."""

    @classmethod
    def blank(cls, budget: Budget) -> "SamplesState":
        """Return an empty table to type in."""
        return cls([Table([[_("Sample"), *(item.name for item in budget.inputs)]])], has_our_heading=True)

    @property
    def is_blank(self) -> bool:
        """Whether nothing has been typed, pasted or opened."""
        return self.has_our_heading and all(map(is_blank, self.tables[0].rows[1:]))

    def reading_choices(self) -> Choices:
        """Return the choices for the reader, which leave the empty columns of our own heading unused."""
        if not self.has_our_heading:
            return self.choices
        heading, *rows = self.tables[0].rows
        empty = [column for column in range(len(heading)) if all(cell_at(row, column) == "" for row in rows)]
        return self.choices.with_answer(Choices(columns={f"#{column + 1}": "" for column in empty}))

    def with_choices(self, choices: Choices) -> "SamplesState":
        """Return the state with other choices. Answers that these overrule are no longer listed."""
        answered = tuple(step for step in self.answered if choices.with_answer(step.answer.choices) == choices)
        return replace(self, choices=choices, answered=answered)

    def with_answer(self, question: Question, answer: Answer) -> "SamplesState":
        """Return the state with one more question answered."""
        choices = self.choices
        if _moves_heading(answer.choices):
            # Another heading has other columns, so what was chosen for these no longer holds.
            choices = Choices(choices.sheet, decimal=choices.decimal)
        state = self.with_choices(choices.with_answer(answer.choices))
        step = AnsweredQuestion(answer, self.choices, is_about_rows=question.rows is not None)
        return replace(state, answered=(*state.answered, step))

    def without_answer(self, position: int) -> "SamplesState":
        """Return the state with one of its answers taken back."""
        others = self.answered[:position] + self.answered[position + 1 :]
        return replace(self, answered=others).with_choices(self.answered[position].taken_from(self.choices))

    def lasting_choices(self) -> Choices:
        """Return the choices that also hold for another table with these headings."""
        choices = self.choices
        for step in reversed(self.answered):
            if step.is_about_rows and not _moves_heading(step.answer.choices):
                choices = step.taken_from(choices)
        return replace(choices, accepted=frozenset())


class SamplesHistory(QObject):
    """The present state and the earlier ones. The document owns it, so that it outlasts any window."""

    changed = Signal()
    """The state is another, or it has been saved."""
    replaced = Signal()
    """The state is another, and not by the page's doing."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.state = SamplesState.blank(document.budget)
        self._earlier: list[SamplesState] = []
        self._saved_tables: list[Table] | None = None
        document.opened.connect(self._start_afresh)

    @property
    def modified(self) -> bool:
        """Whether there are rows that no file holds."""
        return not self.state.is_blank and self.state.tables is not self._saved_tables

    def mark_saved(self) -> None:
        """Note that a file holds the rows as they are, or that their owner has let them go."""
        self._saved_tables = self.state.tables
        self.changed.emit()

    def push(self, state: SamplesState) -> None:
        """Make a change that can be undone."""
        self._earlier = [*self._earlier[-_MOST_UNDONE:], self.state]
        self.state = state
        self.changed.emit()

    def undo(self) -> None:
        """Take the last change back, if there is one."""
        if self._earlier:
            self.state = self._earlier.pop()
            self.changed.emit()

    def put(self, state: SamplesState) -> None:
        """Make a change from outside the page."""
        self.push(state)
        self.replaced.emit()

    def _start_afresh(self) -> None:
        """One budget's samples are not another's. Undo brings them back all the same."""
        if not self.state.is_blank:
            self.put(SamplesState.blank(self.document.budget))


def history_of(document: Document) -> SamplesHistory:
    """Return the samples that go with a document."""
    return document.findChild(SamplesHistory) or SamplesHistory(document)
