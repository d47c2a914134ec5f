"""The budget's problems and warnings, listed once for the statement bar, the list of pages and the Checks page."""

from PySide6.QtCore import QObject, Signal

from kragten.basics.problems import Problem, Remedy, WarningMessage
from kragten.evaluation.all_warnings import budget_warnings
from kragten.laboratory.outdated import Update

from .document import Document
from .laboratory import LaboratoryWatch

Notice = Problem | WarningMessage

_MOST_NOTICES = 200


def remedies_of(notice: Notice) -> tuple[Remedy, ...]:
    """Return the changes that a notice advises."""
    return notice.remedies if isinstance(notice, WarningMessage) else ()


class Notices(QObject):
    """The problems and then the warnings of the open budget."""

    changed = Signal()

    def __init__(self, document: Document, watch: LaboratoryWatch, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.watch = watch
        self.all: list[Notice] = []
        for signal in (document.changed, document.warnings_changed, watch.changed):
            signal.connect(self._collect)
        self._collect()

    def _collect(self) -> None:
        document = self.document
        others = [*self.watch.warnings(), *document.file_warnings]
        warnings = budget_warnings(document.examination, document.simulated, others)
        notices: list[Notice] = [*document.examination.problems, *warnings]
        self.all = notices[:_MOST_NOTICES]
        self.changed.emit()

    def apply(self, remedy: Remedy) -> None:
        """Make the change that a warning advises, as one step to undo."""
        before = self.document.budget
        if self.document.edit(remedy.label, remedy.change) and isinstance(remedy, Update):
            self.watch.say_effect(before)
