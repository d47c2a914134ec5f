"""The budget's problems and warnings, listed once for the statement bar, the list of pages and the Checks page."""

from enum import IntEnum

from PySide6.QtCore import QObject, Signal

from kragten.basics.problems import Problem, Remedy, WarningMessage
from kragten.budget import Budget
from kragten.evaluation.all_warnings import budget_warnings
from kragten.laboratory.outdated import Update

from .document import Document
from .laboratory import LaboratoryWatch

Notice = Problem | WarningMessage

_MOST_NOTICES = 200


class Gravity(IntEnum):
    """How much a notice matters. A blank is less grave than a warning, since its owner knows of it."""

    BLANK = 1
    WARNING = 2
    MISTAKE = 3


def remedies_of(notice: Notice) -> tuple[Remedy, ...]:
    """Return the changes that a notice advises."""
    return notice.remedies if isinstance(notice, WarningMessage) else ()


def is_blank(notice: Notice, budget: Budget) -> bool:
    """Return whether a notice only asks for something that has not been typed yet. That is no mistake."""
    if not isinstance(notice, Problem):
        return False
    place = notice.place
    if place.part == "model":
        return not budget.model
    if place.part == "line":
        return any(line.name == place.name and not (line.x or line.y) for line in budget.lines)
    item = next((item for item in budget.inputs if item.name == place.name), None)
    if place.part != "input" or item is None:
        return False
    if place.source is None:
        return place.field == "value" and item.value is None
    return bool(place.field) and item.sources[place.source].fields.get(place.field) in (None, "", (), [])


def gravity_of(notice: Notice, budget: Budget) -> Gravity:
    """Return how grave a notice is."""
    if isinstance(notice, WarningMessage):
        return Gravity.WARNING
    return Gravity.BLANK if is_blank(notice, budget) else Gravity.MISTAKE


def first_notice(notices: list[Notice], budget: Budget) -> Notice | None:
    """Return the first mistake, or else the first blank, or else the worst warning.

    An input that is not used comes before the blanks, so that nobody fills it in. A misspelt name comes before that.
    """
    mistakes = [notice for notice in notices if gravity_of(notice, budget) is Gravity.MISTAKE]
    blanks = [notice for notice in notices if is_blank(notice, budget)]
    unused = [notice for notice in notices if isinstance(notice, WarningMessage) and notice.code == "unused-input"]
    if not blanks or any(notice.place.span for notice in blanks):
        unused = []
    return next(iter([*mistakes, *unused, *notices]), None)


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
