"""New, Open and Save, and the questions that keep them from losing work."""

import hashlib
import re
from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, ForeignWorkbook, WarningMessage
from kragten.basics.progress import Stopped
from kragten.budget import Budget
from kragten.files.load_and_save import SUFFIXES, LoadResult, open_budget, save_budget
from kragten.shipped import catalogue

from . import preferences
from .background import Job, Outcome
from .document import Document
from .laboratory import LaboratoryWatch
from .sample_rows.state import history_of
from .waiting import wait_for
from .widgets.elements import finish_typing
from .widgets.questions import ask, file_to_open, file_to_save, refuse

_Written = tuple[tuple[WarningMessage, ...], bytes | None]
"""What a save has to say, and the digest of its file."""


def digest_of(path: Path) -> bytes | None:
    """Return a digest of a file's contents, or None if it cannot be read."""
    try:
        with path.open("rb") as stream:
            return hashlib.file_digest(stream, "sha256").digest()
    except OSError:
        return None


def _read_budget(path: Path) -> tuple[LoadResult, bytes | None] | ForeignWorkbook:
    digest = digest_of(path)
    try:
        return open_budget(path), digest
    except ForeignWorkbook as error:
        return error


class Files:
    """Opens and saves the document's file, and asks before any unsaved work is left."""

    def __init__(
        self, document: Document, window: QWidget, watch: LaboratoryWatch, open_foreign: Callable[[Path], None]
    ) -> None:
        self.document = document
        self.window = window
        self.watch = watch
        self.open_foreign = open_foreign
        self._let_go: Budget | None = None
        """Unsaved work that its owner has just agreed to leave, so that one import asks once."""
        self._saving: Job[_Written] | None = None

    def may_leave(self) -> bool:
        """Return whether the budget and its samples are saved, or their owner lets them go."""
        self.wait()
        return self._may_leave_budget() and self._may_leave_samples()

    def _may_leave_samples(self) -> bool:
        if not history_of(self.document).modified:
            return True
        from .sample_rows.saving import save_samples  # the readers of tables are slow to load

        question = _("The rows on the Samples page are not saved. A budget's file does not hold them.")
        answer = ask(self.window, question, _("&Save"), _("&Discard them"), _("Cancel"))
        if answer == 0:
            return save_samples(self.window, self.document)
        return answer == 1

    def _may_leave_budget(self) -> bool:
        finish_typing()
        if not self.document.modified:
            return True
        question = _("“{name}” has changes that are not saved.").format(name=self.name)
        answer = ask(self.window, question, _("&Save"), _("&Discard them"), _("Cancel"))
        if answer == 0:
            return self.save() and self._may_leave_budget()  # more may be typed while it is being saved
        return answer == 1

    @property
    def name(self) -> str:
        """The name of the budget's file, or else its title."""
        if self.document.path:
            return self.document.path.name
        return self.document.budget.title or _("Untitled")

    def new(self) -> bool:
        """Start an empty budget. Return False if the user stays with the old one."""
        if not self.may_leave():
            return False
        self.document.open(Budget())
        return True

    def open_packaged(self, folder: str, name: str) -> None:
        """Open an example or a template that comes with the program."""
        if self.may_leave():
            self.document.open(catalogue.packaged(folder, name))
            if notes := self.document.budget.notes:
                self.document.say(notes)

    def choose_and_open(self) -> None:
        """Ask for a file, and open it."""
        if path := file_to_open(self.window, _("Open"), f"{_('Budgets')} (*.xlsx *.toml)", self.document.path):
            self.open(path)

    def open(self, path: Path) -> None:
        """Open a budget. Any other file goes to be audited or imported."""
        if path.suffix.lower() not in SUFFIXES and path.is_file():
            self.open_foreign(path)
            return
        # Ask first: the answer may be to save to this very file.
        if not self.may_leave():
            return
        outcome = self.read(path, partial(_read_budget, path))
        if isinstance(outcome, ForeignWorkbook):
            self._let_go = self.document.budget
            self.open_foreign(path)
        elif outcome:
            opened, digest = outcome
            self.document.open(opened.budget, path, opened.warnings)
            self.document.on_disk = digest
            preferences.remember(path)

    def read(self, path: Path, work: Callable[[], Outcome]) -> Outcome | None:
        """Return what `work` reads from a file in the background. If it is refused or stopped, say so instead."""
        try:
            return wait_for(self.window, _("Opening {name}").format(name=path.name), work)
        except Stopped:
            self.document.say(_("Stopped. {name} was not opened.").format(name=path.name))
        except BudgetError as error:
            refuse(self.window, error)
        return None

    def take_imported(self, imported: LoadResult) -> bool:
        """Open an imported budget. It has no path, so Save can never write over the file that it came from."""
        self.wait()
        if self._let_go is not self.document.budget and not self.may_leave():
            return False
        warnings = tuple(warning for warning in imported.warnings if warning.code != "exact-input")
        self.document.open(imported.budget, None, warnings, saved=False)
        return True

    def suggestion(self, suffix: str) -> Path:
        """Return the path to suggest for saving: the budget's file, or its title in the usual folder."""
        if self.document.path:
            return self.document.path.with_suffix(suffix)
        stem = re.sub(r'[\s<>:"/\\|?*]+', " ", self.document.budget.title).strip(" .")[:80] or _("Budget")
        return preferences.usual_folder() / f"{stem}{suffix}"

    def save(self) -> bool:
        """Save to the budget's file, asking first if someone else has changed it. Return whether it was saved."""
        self.wait()
        finish_typing()
        path = self.document.path
        if not path:
            return self.save_as()
        if digest_of(path) not in (None, self.document.on_disk):
            question = _(
                "{name} has changed on disk since it was opened here. Saving over it would undo those changes."
            )
            answer = ask(self.window, question.format(name=path.name), _("Save &as…"), _("&Overwrite"), _("Cancel"))
            if answer != 1:
                return answer == 0 and self.save_as()
        return self.write(path)

    def save_as(self) -> bool:
        """Ask for a file and save to it. Return whether it was saved."""
        self.wait()
        finish_typing()
        kinds = {".xlsx": _("Workbook"), ".toml": _("Text")}
        path = file_to_save(self.window, _("Save as"), self.suggestion(".xlsx"), kinds)
        return bool(path and self.write(path))

    def write(self, path: Path) -> bool:
        """Write the budget, and return whether that worked. The window goes on working meanwhile."""
        self.wait()
        budget = self.document.budget
        simulate = self.document.simulation_job()
        of_copies = self.watch.warnings()

        def work() -> _Written:
            warnings = save_budget(budget, path, simulate() if path.suffix.lower() == ".xlsx" else None, of_copies)
            return warnings, digest_of(path)

        self.window.setCursor(Qt.CursorShape.BusyCursor)
        job = Job(self.window, work, partial(self._written, path, budget))
        self._saving = job
        job.wait()
        return not job.outcome.exception()

    def wait(self) -> None:
        """Wait until no save is under way."""
        while self._saving:
            self._saving.wait()

    def _written(self, path: Path, budget: Budget, outcome: Future[_Written]) -> None:
        self._saving = None
        self.window.unsetCursor()
        try:
            warnings, digest = outcome.result()
        except BudgetError as error:
            refuse(self.window, error)
            return
        self.document.saved_as(path, digest, budget)
        preferences.remember(path)
        if warnings:
            self.document.say(" ".join(warning.message for warning in warnings))
