"""Runs Monte Carlo in the background, unasked, whenever typing pauses."""

from concurrent.futures import Future
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.basics.progress import Progress, report_progress
from kragten.budget import MonteCarlo
from kragten.evaluation.outcomes import Evaluation, Examination
from kragten.evaluation.simulation import with_simulation

from .background import Job
from .document import Document

_PAUSE_MS = 700


def _simulate(examination: Examination) -> Evaluation:
    settings = examination.budget.monte_carlo or MonteCarlo()
    return with_simulation(examination, settings, partial(report_progress, _("Simulating…")))


class Simulator(QObject):
    """Keeps the document's simulation in step with its budget."""

    progressed = Signal(float)
    state_changed = Signal()

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document = document
        self.message = ""
        """Why there is no simulation."""
        self._jobs: list[Job[Evaluation]] = []
        """The run under way, after any that were abandoned and have yet to end."""
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.start)
        document.changed.connect(self.schedule)

    @property
    def running(self) -> bool:
        """Whether a run is under way or about to start."""
        return self._timer.isActive() or any(not job.is_over for job in self._jobs)

    def schedule(self) -> None:
        """Start a new run after a pause, since an edit makes the last one stale."""
        self.cancel("")
        if self.document.examination.evaluation and not self.document.simulated:
            self._timer.start()
        self.state_changed.emit()

    def cancel(self, message: str) -> None:
        """End the run, and keep `message` as the reason."""
        self._timer.stop()
        for job in self._jobs:
            job.abandon()
        self.message = message
        self.state_changed.emit()

    def shut_down(self) -> None:
        """End every run, and wait for its thread."""
        self.cancel("")
        for job in self._jobs:
            job.join()

    def start(self) -> None:
        """Start a run now, if the budget is complete."""
        self.cancel("")
        if self.document.examination.evaluation:
            self._jobs = [job for job in self._jobs if not job.outcome.done()]
            self._jobs.append(Job(self, partial(_simulate, self.document.examination), self._end, self._report))
            self.state_changed.emit()

    def _report(self, progress: Progress) -> None:
        if progress.total:
            self.progressed.emit(progress.done / progress.total)

    def _end(self, outcome: Future[Evaluation]) -> None:
        try:
            evaluation = outcome.result()
        except BudgetError as error:
            self.cancel(str(error))
        except MemoryError:
            self.cancel(_("There is not enough memory for this many trials."))
        except Exception:
            self.cancel(_("The simulation failed."))
            raise
        else:
            self.cancel("")
            self.document.finish_simulation(evaluation)
