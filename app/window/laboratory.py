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
    return Path(name) if (name := preferences.chosen("laboratory")) else None


class LaboratoryWatch(QObject):
    """It reads in another thread, because a shared drive that is gone can take a minute to say so."""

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
        """A file that has just been chosen or saved here, and so is newer than any reading under way."""
        if self._reading:
            self._reading.abandon()
        preferences.settings().setValue("laboratory", str(laboratory.path.resolve()))
        self._show(laboratory, "")

    def _show(self, laboratory: Laboratory | None, problem: str) -> None:
        def state() -> object:
            return self.problem, self.laboratory and (self.laboratory.path, self.laboratory.entries)

        before = state()
        self.laboratory, self.problem = laboratory, problem
        if state() != before:
            self.changed.emit()

    @property
    def entries(self) -> Entries:
        return self.laboratory.entries if self.laboratory else {}

    def snapshot(self) -> Laboratory | None:
        """To save through, so that what others save after this moment is never overwritten."""
        return copy(self.laboratory)

    def warnings(self) -> list[WarningMessage]:
        budget = self.document.budget
        found = outdated(budget, self.laboratory.entries if self.laboratory else None)
        if self.problem and used(budget):
            message = _("The inputs from the laboratory's file were not checked. {cause}")
            found.append(WarningMessage("unchecked", message.format(cause=self.problem)))
        return found

    def update(self) -> None:
        """Every copy in the budget, as one step."""
        if not self.laboratory:
            return self.document.say(self.problem or _("No laboratory's file has been chosen."))
        before, entries = self.document.budget, self.laboratory.entries
        if self.document.edit(_("Update"), lambda budget: updated(budget, entries)):
            self.say_effect(before)
        return None

    def say_effect(self, before: Budget) -> None:
        found = compare(before, self.document.budget)
        if found.same:
            return self.document.say(_("No input needed an update."))
        lines = [*first_few(found.differences, 3), *found.effects]
        return self.document.say("\n".join(lines), (_("&Undo"), self.document.history.undo))
