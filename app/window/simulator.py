"""Runs Monte Carlo in the background, unasked, whenever typing pauses."""

import threading

from PySide6.QtCore import QObject, QTimer, Signal

from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.budget import MonteCarlo
from kragten.evaluation.outcomes import Evaluation, Examination
from kragten.evaluation.simulation import with_simulation

from .document import Document

_PAUSE_MS = 700


class _Cancelled(Exception):
    pass


class Simulator(QObject):
    progressed = Signal(float)
    state_changed = Signal()
    _progress = Signal(object, float)
    _ended = Signal(object, object)

    def __init__(self, document: Document, parent: QObject) -> None:
        super().__init__(parent)
        self.document, self.message = document, ""
        self._cancel: threading.Event | None = None
        self._threads: list[threading.Thread] = []
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self.start)
        self._progress.connect(self._report)
        self._ended.connect(self._end)
        document.changed.connect(self.schedule)

    @property
    def running(self) -> bool:
        return self._cancel is not None or self._timer.isActive()

    def schedule(self) -> None:
        """An edit makes a run stale."""
        self.cancel("")
        if self.document.found.evaluation and not self.document.simulated:
            self._timer.start()
        self.state_changed.emit()

    def cancel(self, message: str) -> None:
        self._timer.stop()
        if self._cancel:
            self._cancel.set()
        self._cancel, self.message = None, message
        self.state_changed.emit()

    def shut_down(self) -> None:
        self.cancel("")
        for thread in self._threads:
            thread.join()

    def start(self) -> None:
        self.cancel("")
        if self.document.found.evaluation:
            self._cancel = threading.Event()
            thread = threading.Thread(target=self._run, args=(self.document.found, self._cancel), daemon=True)
            self._threads = [*filter(threading.Thread.is_alive, self._threads), thread]
            thread.start()
            self.state_changed.emit()

    def _run(self, found: Examination, cancel: threading.Event) -> None:
        def progress(done: int, most: int) -> None:
            if cancel.is_set():
                raise _Cancelled
            self._progress.emit(cancel, done / most)

        outcome: Evaluation | str = _("The simulation failed.")
        try:
            outcome = with_simulation(found, found.budget.monte_carlo or MonteCarlo(), progress)
        except BudgetError as error:
            outcome = str(error)
        except MemoryError:
            outcome = _("There is not enough memory for this many trials.")
        except _Cancelled:
            pass
        finally:
            if not cancel.is_set():
                self._ended.emit(cancel, outcome)

    def _report(self, run: threading.Event, fraction: float) -> None:
        if run is self._cancel:
            self.progressed.emit(fraction)

    def _end(self, run: threading.Event, outcome: Evaluation | str) -> None:
        if run is self._cancel:
            self.cancel(outcome if isinstance(outcome, str) else "")
            if not isinstance(outcome, str):
                self.document.finish_simulation(outcome)
