"""The open budget, its undo history, and what is selected in it."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from kragten.basics import units
from kragten.basics.language import _
from kragten.basics.numerals import Typed, kept_decimals
from kragten.basics.problems import BudgetError, Problem, WarningMessage
from kragten.budget import Budget, Result
from kragten.budget.approval import name_approver, standing_approval
from kragten.evaluation.examine import examine
from kragten.evaluation.outcomes import Evaluation, Examination
from kragten.evaluation.simulation import checked_by_simulation
from kragten.model.arithmetic import Computed
from kragten.shipped.tips import Tips, tips_for


def _simulated(examination: Examination, finished: Evaluation | None) -> Evaluation | None:
    """Return the finished simulation, or else run one now."""
    return finished or checked_by_simulation(examination)


def _numbers(part: object) -> Iterator[float]:
    """Yield each number in a part of a budget."""
    if isinstance(part, float):
        yield part
    elif isinstance(part, tuple | list | Mapping):
        for item in part.values() if isinstance(part, Mapping) else part:
            yield from _numbers(item)
    elif is_dataclass(part):
        yield from _numbers([getattr(part, field.name) for field in fields(part)])


def _spellings(budget: Budget) -> list[str]:
    """Return how each number was typed, which `==` does not see."""
    return [number.text if isinstance(number, Typed) else "" for number in _numbers(budget)]


def _saved_spellings(budget: Budget) -> list[str | int]:
    """Return what a file keeps of those: arithmetic, and zeros at the end."""
    return [number.text if isinstance(number, Computed) else kept_decimals(number) for number in _numbers(budget)]


class _Edit(QUndoCommand):
    """One step of the undo history: the budget before it and after it."""

    def __init__(self, document: "Document", after: Budget, text: str, run: int) -> None:
        super().__init__(text)
        self.document = document
        self.before = document.budget
        self.after = after
        self.run = run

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
    """The one budget that every view shows, and the only way to change it."""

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
        self.tips = Tips()
        """How to fill in the template that the budget began as."""
        self.shipped = budget
        """The example or template that the budget began as, or an empty budget. None of it is the user's work."""
        self.budget = Budget()
        self.adopt(budget)

    def adopt(self, budget: Budget) -> None:
        """Examine and show a budget. This is only for the undo history; widgets call `edit`."""
        selected_name = self.selected_name
        self.budget = budget
        self.simulated: Evaluation | None = None
        self.examination = examine(budget, check_units=units.is_loaded())
        self._keep_selection(selected_name)
        self._keep_result()
        self.changed.emit()

    def _keep_selection(self, name: str) -> None:
        """Select the input of that name, or the nearest one if it is gone."""
        index = self.index_of(name)
        if index is None:
            last = max(len(self.budget.inputs) - 1, 0)
            index = min(self.selected, last)
        self.selected = index

    def _keep_result(self) -> None:
        """Go on showing the same result, or the first one if it is gone."""
        names = [result.name for result in self.examination.results]
        if self.result not in names:
            self.result = next(iter(names), "")

    def open(
        self, budget: Budget, path: Path | None = None, warnings: tuple[WarningMessage, ...] = (), saved: bool = True
    ) -> None:
        """Replace the budget by another, and start a new undo history."""
        self.path = path
        self.file_warnings = warnings
        self.tips = tips_for(budget)
        self.selected = 0
        self.result = ""
        self.budget = Budget()
        self.on_disk = None
        self.shipped = budget if saved and not path else Budget()
        self.adopt(budget)
        self.history.clear()
        if saved:
            self.history.setClean()  # clearing an empty history leaves its mark as it was
        else:
            self.history.resetClean()
        self.opened.emit()

    def saved_as(self, path: Path, digest: bytes | None, written: Budget) -> None:
        """Note that `written` is on disk. What was edited while it was being saved is still unsaved."""
        self.path = path
        self.on_disk = digest
        self.file_warnings = ()
        self.shipped = Budget()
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
        if after != self.budget or _saved_spellings(after) != _saved_spellings(self.budget):
            before = self.budget
            self.history.push(_Edit(self, after, text, run))
            self._tell_if_approval_ended(before)
        elif after is not self.budget and _spellings(after) != _spellings(self.budget):
            self.adopt(after)  # 0.5 retyped as 0,5: shown, but nothing to undo or to save
        return True

    def _tell_if_approval_ended(self, before: Budget) -> None:
        approval = standing_approval(before)
        if approval and approval == self.budget.approval and not standing_approval(self.budget):
            message = _("This change ends the approval by {who}. Saving keeps an approved file beside the new one.")
            self.say(message.format(who=name_approver(approval)), (_("&Undo"), self.history.undo))

    def say(self, message: str, *offers: tuple[str, Callable[[], object]]) -> None:
        """Show a message in the banner, with a button for each offer of a label and an action."""
        self.said.emit(message, list(offers))

    def select(self, index: int) -> None:
        """Select an input by its position, if there is one there."""
        if index != self.selected and 0 <= index < len(self.budget.inputs):
            self.selected = index
            self.selection_changed.emit()

    def show_result(self, name: str) -> None:
        """Make the views show another of the budget's results."""
        if name != self.result:
            self.result = name
            self.changed.emit()

    def recheck_units(self) -> None:
        """Add the warnings about units, now that pint has loaded."""
        simulated = self.simulated
        before = self.examination.evaluation
        self.examination = examine(self.budget)
        if before and self.examination.evaluation and before.warnings != self.examination.evaluation.warnings:
            if simulated:
                extra = [warning for warning in simulated.warnings if warning not in before.warnings]
                self.simulated = replace(simulated, warnings=(*self.examination.evaluation.warnings, *extra))
            self.warnings_changed.emit()

    def finish_simulation(self, simulated: Evaluation) -> None:
        """Take a simulation that has ended, unless the budget was edited meanwhile."""
        if simulated.budget is not self.budget or not self.examination.evaluation:
            return
        earlier = self.examination.evaluation.warnings
        added = [warning for warning in simulated.warnings if warning not in earlier]
        self.simulated = replace(simulated, warnings=(*earlier, *added))
        self.warnings_changed.emit()

    def with_simulation(self) -> Evaluation | None:
        """Return the evaluation with its simulation, which is run now if need be.

        A file or a report must not lack the check because the background run had not ended.
        """
        return self.simulation_job()()

    def simulation_job(self) -> Callable[[], Evaluation | None]:
        """Return `with_simulation` of the budget as it is now, for any thread to run later."""
        return partial(_simulated, self.examination, self.simulated)

    @property
    def evaluation(self) -> Evaluation | None:
        """The evaluation, with its simulation once that has ended. None while a problem stops it."""
        return self.simulated or self.examination.evaluation

    @property
    def shown_result(self) -> Result:
        """The settings of the result that is shown."""
        return next((result for result in self.examination.results if result.name == self.result), Result(""))

    @property
    def modified(self) -> bool:
        """Whether there is work that is not saved."""
        return not self.history.isClean()

    @property
    def selected_name(self) -> str:
        """The name of the selected input. It is empty if there are no inputs."""
        if self.selected < len(self.budget.inputs):
            return self.budget.inputs[self.selected].name
        return ""

    def index_of(self, name: str) -> int | None:
        """Return the position of the input of that name, if there is one."""
        return next((index for index, item in enumerate(self.budget.inputs) if item.name == name), None)

    def problem_at(self, part: str, name: str, field: str, source: int | None = None) -> Problem | None:
        """Return the first problem in one field of the budget, if it has any."""
        for problem in self.examination.problems:
            place = problem.place
            if (place.part, place.name, place.field, place.source) == (part, name, field, source):
                return problem
        return None
