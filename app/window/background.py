"""Work in another thread, which its caller can wait for while the window stays alive."""

import sys
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Generic, TypeVar

from PySide6.QtCore import QEventLoop, QTimer

from kragten.basics.language import language, speaking

Outcome = TypeVar("Outcome")
_LOOK_EVERY_MS = 10
_TURN_SECONDS, _USUAL_TURN = 0.0002, sys.getswitchinterval()
"""Each cell that Qt paints waits for its turn at the interpreter, which by default takes 5 ms to come."""


class Job(Generic[Outcome]):
    def __init__(self, work: Callable[[], Outcome], conclude: Callable[[Future[Outcome]], bool]) -> None:
        """`conclude` is called once, in the window's thread, and says whether all went well."""
        self._conclude = conclude
        self._concluded = self._succeeded = False
        tongue = language()

        def run() -> Outcome:
            sys.setswitchinterval(_TURN_SECONDS)
            try:
                with speaking(tongue):
                    return work()
            finally:
                sys.setswitchinterval(_USUAL_TURN)

        pool = ThreadPoolExecutor(1)
        self._future = pool.submit(run)
        pool.shutdown(wait=False)

    def wait(self) -> bool:
        """The events that are handled meanwhile may wait too; the first to see the end concludes."""
        loop, timer = QEventLoop(), QTimer(interval=_LOOK_EVERY_MS)

        def look() -> None:
            if self._future.done():
                timer.stop()
                try:
                    self._end()
                finally:
                    loop.quit()

        timer.timeout.connect(look)
        timer.start()
        loop.exec()
        timer.timeout.disconnect(look)
        self._end()  # a program that is told to exit leaves its loops at once, and must still finish the work
        return self._succeeded

    def _end(self) -> None:
        if not self._concluded:
            self._concluded = True
            self._succeeded = self._conclude(self._future)
