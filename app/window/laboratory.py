"""Keeps the window abreast of the laboratory's file, which others save too."""

from concurrent.futures import Future
from copy import copy
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QTimer, Signal
from PySide6.QtWidgets import QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, WarningMessage, first_few
from kragten.budget import Budget
from kragten.laboratory.comparison import compare
from kragten.laboratory.outdated import Entries, outdated, updated, used
from kragten.laboratory.shared_file import Laboratory

from . import preferences
from .background import Job
from .document import Document

_LOOK_EVERY_MS = 60_000


def chosen_file() -> Path | None:
    """Return the path of the laboratory's file, if one has been chosen."""
    return Path(name) if (name := preferences.chosen("laboratory")) else None


class LaboratoryWatch(QObject):
    """Reads the laboratory's file now and then, and says when it has changed.

    It reads in another thread, because a shared drive that is gone can take a minute to say so.
    """

    changed = Signal()

    def __init__(self, document: Document, window: QWidget) -> None:
        super().__init__(window)
        self.document = document
        self.laboratory: Laboratory | None = None
        self.problem = ""
        self._reading: Job[Laboratory] | None = None
        timer = QTimer(self, interval=_LOOK_EVERY_MS)
        timer.timeout.connect(self.look)
        timer.start()
        document.opened.connect(self.look)
        window.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in (QEvent.Type.Show, QEvent.Type.WindowActivate):
            self.look()
        return False

    def look(self) -> None:
        """Read the file again, unless a reading is under way."""
        path = chosen_file()
        if path and (not self._reading or self._reading.is_over):
            self._reading = Job(self, partial(Laboratory, path), self._arrived)

    def _arrived(self, outcome: Future[Laboratory]) -> None:
        try:
            laboratory = outcome.result()
        except BudgetError as error:
            self._show(None, str(error))
        else:
            self._show(laboratory, "")

    def take(self, laboratory: Laboratory) -> None:
        """Use a file that has just been chosen or saved here, and so is newer than any reading under way."""
        if self._reading:
            self._reading.abandon()
        preferences.settings().setValue("laboratory", str(laboratory.path.resolve()))
        self._show(laboratory, "")

    def _show(self, laboratory: Laboratory | None, problem: str) -> None:
        def state() -> object:
            return self.problem, self.laboratory and (self.laboratory.path, self.laboratory.entries)

        before = state()
        self.laboratory = laboratory
        self.problem = problem
        if state() != before:
            self.changed.emit()

    @property
    def entries(self) -> Entries:
        """The laboratory's inputs. There are none while its file cannot be read."""
        return self.laboratory.entries if self.laboratory else {}

    def snapshot(self) -> Laboratory | None:
        """Return a copy to save through, so that what others save after this moment is never overwritten."""
        return copy(self.laboratory)

    def warnings(self) -> list[WarningMessage]:
        """Return the warnings about the budget's copies of the laboratory's inputs."""
        budget = self.document.budget
        warnings = outdated(budget, self.laboratory.entries if self.laboratory else None)
        if self.problem and used(budget):
            message = _("The inputs from the laboratory's file were not checked. {cause}")
            warnings.append(WarningMessage("unchecked", message.format(cause=self.problem)))
        return warnings

    def update(self) -> None:
        """Bring every copy in the budget up to date, as one undo step."""
        if not self.laboratory:
            self.document.say(self.problem or _("No laboratory's file has been chosen."))
            return
        before = self.document.budget
        entries = self.laboratory.entries
        if self.document.edit(_("Update"), lambda budget: updated(budget, entries)):
            self.say_effect(before)

    def say_effect(self, before: Budget) -> None:
        """Say what an update has changed, and offer to undo it."""
        comparison = compare(before, self.document.budget)
        if comparison.same:
            self.document.say(_("No input needed an update."))
            return
        lines = [*first_few(comparison.differences, 3), *comparison.effects]
        self.document.say("\n".join(lines), (_("&Undo"), self.document.history.undo))
