"""What every way of importing shares: the verdict, the budget to correct, and Accept."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, WarningMessage
from kragten.basics.progress import Stopped
from kragten.budget import Budget
from kragten.files.load_and_save import LoadResult
from kragten.importing import NO_WARNINGS
from kragten.importing.proof import UNPROVED

from ...window.waiting import wait_for
from ...window.widgets.elements import button, finish_typing
from ..frame import Tool
from .guesses import Guesses
from .proof_banner import PROOF_CODES, ProofBanner

Accept = Callable[[LoadResult], bool]
"""It takes the imported budget into the window, and says whether it did."""


def without(imported: LoadResult, *codes: str) -> LoadResult:
    """Return the import without the notices that have these codes."""
    return replace(imported, warnings=tuple(warning for warning in imported.warnings if warning.code not in codes))


def _uncertainties(budget: Budget) -> list[object]:
    return [(item.u, item.sources) for item in budget.inputs]


class ImportDialog(Tool):
    """A subclass lays out its file, and calls `attempt` whenever the user has chosen something."""

    def __init__(self, parent: QWidget, path: Path, accept: Accept, size: QSize) -> None:
        super().__init__(parent, _("Import {name}").format(name=path.name), size)
        self._accept = accept
        self._as_imported: LoadResult | None = None
        """The budget before the user corrected anything."""
        self.proof = ProofBanner()
        self.guesses = Guesses()
        self.guesses.corrected.connect(self._show_proof)
        self.body.addWidget(self.proof)
        [self.take] = self.finish((_("&Accept"), self._take), leave=_("Cancel"))

    def open(self) -> None:
        """Show the dialog, and then make the first attempt, which may take a while."""
        self.prompt(_("Working…"))
        super().open()
        self.start()

    def start(self) -> None:
        """Import what can be imported before the user has chosen anything."""
        raise NotImplementedError

    def offer_other(self, text: str, make_other: Callable[[], "ImportDialog"]) -> None:
        """Add a button that leaves this way of reading the file for another."""

        def change() -> None:
            other = make_other()
            self.reject()
            other.open()

        self.buttons.insertWidget(0, button(text, change))

    def attempt(self, work: Callable[[], LoadResult]) -> None:
        """Make the budget in the background, and show it or the refusal. `work` must touch no widget."""
        try:
            imported = wait_for(self, self.windowTitle(), work)
        except Stopped:
            self.prompt(_("Stopped. Change a choice to try again."))
        except BudgetError as error:
            self.refuse(error)
        else:
            self._as_imported = imported
            self.guesses.offer(without(imported, *PROOF_CODES))
            self.take.setEnabled(True)
            self._show_proof()

    def prompt(self, next_step: str) -> None:
        """Show no budget, and say what to do next."""
        self._clear()
        self.proof.show_next_step(next_step)

    def refuse(self, error: BudgetError) -> None:
        """Show no budget, and say why."""
        self._clear()
        self.proof.show_refusal(self.explain(error))

    def explain(self, error: BudgetError) -> str:
        """Return a refusal's cause, followed by the way on in this dialog."""
        raise NotImplementedError

    def _clear(self) -> None:
        self._as_imported = None
        self.guesses.clear()
        self.take.setEnabled(False)

    def _proofs_as_imported(self) -> list[WarningMessage]:
        warnings = self._as_imported.warnings if self._as_imported else ()
        return [warning for warning in warnings if warning.code in PROOF_CODES]

    def _proofs(self) -> list[WarningMessage]:
        """Return the comparisons with the sheet. They hold only until an uncertainty is typed over."""
        proofs = self._proofs_as_imported()
        if not (proofs and self._as_imported and self.guesses.imported):
            return []
        if _uncertainties(self._as_imported.budget) == _uncertainties(self.guesses.imported.budget):
            return proofs
        message = _("An uncertainty was changed during the import, so the budget is not compared with the sheet.")
        return [WarningMessage(UNPROVED, message)]

    def _show_proof(self) -> None:
        self.proof.show_proofs(self._proofs())

    def _take(self) -> None:
        finish_typing()
        imported = self.guesses.imported
        if not imported:
            return
        proofs = self._proofs()
        notes = imported.budget.notes.split("\n")
        if proofs != self._proofs_as_imported():
            outdated = {warning.message for warning in self._proofs_as_imported()}
            notes = [line for line in notes if line not in outdated] + [warning.message for warning in proofs]
        imported = LoadResult(replace(imported.budget, notes="\n".join(notes)), (*proofs, *imported.warnings))
        if self._accept(without(imported, "root-sum", *NO_WARNINGS)):
            self.accept()
