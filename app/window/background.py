"""Work in another thread, so that the window stays alive. All background work goes through `Job`."""

import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager
from typing import Generic, TypeVar

from PySide6.QtCore import QEventLoop, QObject, QTimer

from kragten.basics.language import language, use_language
from kragten.basics.progress import Progress, Stopped, listening

Outcome = TypeVar("Outcome")

_LOOK_EVERY_MS = 15
_SHORT_TURN_SECONDS = 0.0002
"""Each cell that Qt paints waits for its turn at the interpreter, which by default takes 5 ms to come."""

_lock = threading.Lock()
_earlier_turns: list[float] = []


@contextmanager
def _short_turns() -> Iterator[None]:
    """Let threads take turns quickly. There is one setting for all, so the last job to end puts it back."""
    with _lock:
        _earlier_turns.append(sys.getswitchinterval())
        sys.setswitchinterval(_SHORT_TURN_SECONDS)
    try:
        yield
    finally:
        with _lock:
            sys.setswitchinterval(_earlier_turns.pop())


class _Worker(threading.Thread, Generic[Outcome]):
    """The half of a job that runs in the other thread. It touches nothing of Qt's."""

    def __init__(self, work: Callable[[], Outcome]) -> None:
        super().__init__(daemon=True)
        self.outcome: Future[Outcome] = Future()
        self.progress: Progress | None = None
        self.must_stop = False
        self._work = work
        self._language = language()

    def run(self) -> None:
        try:
            with _short_turns(), use_language(self._language), listening(self._listen):
                self.outcome.set_result(self._work())
        except BaseException as error:  # raised again in the window's thread, by `result`
            self.outcome.set_exception(error)

    def _listen(self, progress: Progress | None) -> None:
        if self.must_stop:
            raise Stopped
        if progress:
            self.progress = progress


class Job(Generic[Outcome]):
    """One piece of work, started at once in a thread of its own.

    The work reports, and is stopped, through `kragten.basics.progress`. `on_progress` and `on_end` are called in the
    window's thread, and only while `owner` exists. `on_end` is called once, with a future that holds the result.
    """

    def __init__(
        self,
        owner: QObject,
        work: Callable[[], Outcome],
        on_end: Callable[[Future[Outcome]], object] | None = None,
        on_progress: Callable[[Progress], object] | None = None,
    ) -> None:
        self.is_over = False
        """Whether its end was handled, or it was abandoned."""
        self._on_end = on_end
        self._on_progress = on_progress
        self._loops: list[QEventLoop] = []
        self._worker = _Worker(work)
        self._timer = QTimer(owner, interval=_LOOK_EVERY_MS)
        self._timer.timeout.connect(lambda: self._look())  # the lambda keeps the job alive for as long as its timer
        self._timer.start()
        self._worker.start()

    @property
    def outcome(self) -> Future[Outcome]:
        """The work's result, or what it raised."""
        return self._worker.outcome

    @property
    def has_reported(self) -> bool:
        """Whether the work has said anything of its progress yet."""
        return self._worker.progress is not None

    def stop(self) -> None:
        """Ask the work to stop at its next report. `on_end` is still called."""
        self._worker.must_stop = True

    def abandon(self) -> None:
        """Stop the work, and hear no more of it. Whoever waits for it goes on at once."""
        self.stop()
        self._on_end = None
        self._end()

    def join(self, seconds: float | None = None) -> None:
        """Block until the thread has ended, or for so long at most. No event is handled meanwhile."""
        self._worker.join(seconds)

    def wait(self) -> None:
        """Return when the job is over. Events are handled meanwhile, and may wait for it too."""
        self._handle_events(QEventLoop(), QEventLoop.ProcessEventsFlag.AllEvents)
        if not self.is_over:  # a program that is told to exit leaves its loops at once, and must still finish the work
            self.join()
            self._end()

    def wait_holding_input(self, milliseconds: int) -> None:
        """Wait for so long at most. The window is painted, but keys and clicks are kept for later."""
        loop = QEventLoop()
        QTimer.singleShot(milliseconds, loop, loop.quit)
        self._handle_events(loop, QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)

    def _handle_events(self, loop: QEventLoop, which: QEventLoop.ProcessEventsFlag) -> None:
        self._look()
        if not self.is_over:
            self._loops.append(loop)
            loop.exec(which)
            self._loops.remove(loop)

    def _look(self) -> None:
        if self.is_over:
            return
        if self.outcome.done():
            self._end()
        elif self._on_progress and self._worker.progress:
            self._on_progress(self._worker.progress)

    def _end(self) -> None:
        if self.is_over:
            return
        self.is_over = True
        self._timer.stop()
        self._timer.deleteLater()
        try:
            if self._on_end:
                self._on_end(self.outcome)
        finally:
            for loop in self._loops:
                loop.quit()
