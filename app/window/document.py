"""The open budget, its undo history, and what is selected in it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from kragten.basics import units
from kragten.basics.numerals import Typed
from kragten.basics.problems import BudgetError, Problem, WarningMessage
from kragten.budget import Budget, MonteCarlo, Result
from kragten.evaluation.examine import examine
from kragten.evaluation.outcomes import Evaluation, Examination
from kragten.evaluation.simulation import with_simulation

_TRIALS_IN_HASTE = 10**6


def _simulated(found: Examination, finished: Evaluation | None) -> Evaluation | None:
    if finished or not found.evaluation:
        return finished
    try:
        return with_simulation(found, found.budget.monte_carlo or MonteCarlo(_TRIALS_IN_HASTE))
    except BudgetError:
        return None


def _spellings(part: object) -> Iterator[str]:
    """How each number in it was typed, which `==` does not see."""
    if isinstance(part, float):
        yield part.text if isinstance(part, Typed) else ""
    elif isinstance(part, tuple | list | Mapping):
        for item in part.values() if isinstance(part, Mapping) else part:
            yield from _spellings(item)
    elif is_dataclass(part):
        yield from _spellings([getattr(part, field.name) for field in fields(part)])


def _arithmetic(budget: Budget) -> list[str]:
    """The entries that start with =, which a file keeps."""
    return [text if text.startswith("=") else "" for text in _spellings(budget)]


class _Edit(QUndoCommand):
    def __init__(self, document: "Document", after: Budget, text: str, run: int) -> None:
        super().__init__(text)
        self.document, self.before, self.after, self.run = document, document.budget, after, run

    def redo(self) -> None:
        self.document.adopt(self.after)

    def undo(self) -> None:
        self.document.adopt(self.before)

    def id(self) -> int:
        return self.run

    def mergeWith(self, other: QUndoCommand) -> bool:
        assert isinstance(other, _Edit)
        self.after = other.after
        return True


class Document(QObject):
    changed = Signal()
    """The budget, or the result that is shown, is another."""
    opened = Signal()
    selection_changed = Signal()
    warnings_changed = Signal()
    """The warnings, the simulation or the file are others, and the budget is the same."""
    said = Signal(str, object)
    """A message for the user, with a list of (label, action) to offer."""

    def __init__(self, budget: Budget) -> None:
        super().__init__()
        self.history = QUndoStack(self)
        self.path: Path | None = None
        self.on_disk: bytes | None = None
        """A digest of the file as it was opened or saved here."""
        self.file_warnings: tuple[WarningMessage, ...] = ()
        self.selected = 0
        """The input that the side panel shows."""
        self.result = ""
        self.shipped = budget
        """The example or template that the budget began as, or an empty budget. None of it is the user's work."""
        self.budget = Budget()
        self.adopt(budget)

    def adopt(self, budget: Budget) -> None:
        """Only for the undo history. Widgets call `edit`."""
        name = self.selected_name
        self.budget = budget
        self.simulated: Evaluation | None = None
        self.examination = examine(budget, check_units=units.is_loaded())
        names, results = [item.name for item in budget.inputs], [result.name for result in self.examination.results]
        self.selected = names.index(name) if name in names else max(min(self.selected, len(names) - 1), 0)
        if self.result not in results:
            self.result = results[0] if results else ""
        self.changed.emit()

    def open(
        self, budget: Budget, path: Path | None = None, notices: tuple[WarningMessage, ...] = (), saved: bool = True
    ) -> None:
        self.path, self.file_warnings, self.selected, self.result, self.budget = path, notices, 0, "", Budget()
        self.on_disk, self.shipped = None, budget if saved and not path else Budget()
        self.adopt(budget)
        self.history.clear()
        if saved:
            self.history.setClean()  # clearing an empty history leaves its mark as it was
        else:
            self.history.resetClean()
        self.opened.emit()

    def saved_as(self, path: Path, digest: bytes | None, written: Budget) -> None:
        """What was edited while `written` was being saved is still unsaved."""
        self.path, self.on_disk, self.file_warnings, self.shipped = path, digest, (), Budget()
        if self.budget == written:
            self.history.setClean()
        else:
            self.history.resetClean()
        self.warnings_changed.emit()

    def edit(self, text: str, change: Callable[[Budget], Budget], run: int = -1) -> bool:
        """Make one undoable edit. Edits in a row with the same `run` are one step. A refusal is said, not raised."""
        try:
            after = change(self.budget)
        except BudgetError as error:
            self.say(str(error))
            return False
        if after != self.budget or _arithmetic(after) != _arithmetic(self.budget):
            self.history.push(_Edit(self, after, text, run))
        elif after is not self.budget and list(_spellings(after)) != list(_spellings(self.budget)):
            self.adopt(after)  # 100 retyped as 100,00: shown, but nothing to undo or to save
        return True

    def say(self, message: str, *offers: tuple[str, Callable[[], object]]) -> None:
        self.said.emit(message, list(offers))

    def select(self, index: int) -> None:
        if index != self.selected and 0 <= index < len(self.budget.inputs):
            self.selected = index
            self.selection_changed.emit()

    def show_result(self, name: str) -> None:
        if name != self.result:
            self.result = name
            self.changed.emit()

    def recheck_units(self) -> None:
        """pint has loaded, so the warnings about units can be had."""
        simulated, before = self.simulated, self.examination.evaluation
        self.examination = examine(self.budget)
        if before and self.examination.evaluation and before.warnings != self.examination.evaluation.warnings:
            if simulated:
                extra = simulated.warnings[len(before.warnings) :]
                self.simulated = replace(simulated, warnings=(*self.examination.evaluation.warnings, *extra))
            self.warnings_changed.emit()

    def finish_simulation(self, simulated: Evaluation) -> None:
        if simulated.budget is self.budget and self.examination.evaluation:
            own = self.examination.evaluation.warnings
            self.simulated = replace(simulated, warnings=(*own, *(w for w in simulated.warnings if w not in own)))
            self.warnings_changed.emit()

    def with_simulation(self) -> Evaluation | None:
        """For a file or a report, which must not lack the check because the background run had not ended."""
        return self.simulation_job()()

    def simulation_job(self) -> Callable[[], Evaluation | None]:
        """`with_simulation` of the budget as it is now, for any thread to run later."""
        return partial(_simulated, self.examination, self.simulated)

    @property
    def evaluation(self) -> Evaluation | None:
        return self.simulated or self.examination.evaluation

    @property
    def shown_result(self) -> Result:
        return next((result for result in self.examination.results if result.name == self.result), Result(""))

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def selected_name(self) -> str:
        return self.budget.inputs[self.selected].name if self.selected < len(self.budget.inputs) else ""

    def index_of(self, name: str) -> int | None:
        return next((index for index, item in enumerate(self.budget.inputs) if item.name == name), None)

    def problem_at(self, part: str, name: str, field: str, source: int | None = None) -> Problem | None:
        wanted = part, name, field, source
        return next(
            (
                p
                for p in self.examination.problems
                if (p.place.part, p.place.name, p.place.field, p.place.source) == wanted
            ),
            None,
        )
