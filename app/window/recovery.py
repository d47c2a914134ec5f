"""Unsaved work is kept in the background, and offered back after a crash.

Each running program holds a lock beside its copy. A copy whose lock can be taken is an orphan.
"""

import json
import secrets
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from kragten.basics.disk import write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.files.toml import from_toml, to_toml

from ..surroundings import own_folder
from .document import Document
from .sample_rows.record import record_of, state_of
from .sample_rows.state import SamplesState, history_of

_DELAY_MS = 1000


def _lock_of(copy: Path) -> QLockFile:
    lock = QLockFile(str(copy.with_suffix(".lock")))
    lock.setStaleLockTime(0)  # stale only once its process is gone, however old it is
    return lock


class Recovery(QObject):
    """Keeps a copy of the document and its samples on disk for as long as either has unsaved changes."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.samples = history_of(document)
        self.folder = own_folder() / "unsaved"
        self.copy = self.folder / f"{secrets.token_hex(8)}.json"
        self._lock = _lock_of(self.copy)
        self._timer = QTimer(self, singleShot=True, interval=_DELAY_MS)
        self._timer.timeout.connect(self.keep)
        document.changed.connect(self._schedule)
        self.samples.changed.connect(self._schedule)
        document.history.cleanChanged.connect(self._schedule)

    def _schedule(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def keep(self) -> bool:
        """Write the copy, and return whether the work is now safe."""
        document = self.document
        if not document.modified and not self.samples.modified:
            self.discard()
            return True
        try:
            self.folder.mkdir(parents=True, exist_ok=True)
            if not self._lock.isLocked():
                self._lock.tryLock(0)
            record: dict[str, object] = {"path": str(document.path or ""), "budget": to_toml(document.budget)}
            if self.samples.modified:
                record["samples"] = record_of(self.samples.state)
            write_atomically(self.copy, json.dumps(record).encode())
        except (OSError, BudgetError):
            return False
        return True

    def discard(self) -> None:
        """Delete this program's copy, and release its lock."""
        self._timer.stop()
        with suppress(OSError):
            self.copy.unlink()
        self._lock.unlock()

    def offer_orphan(self, may_leave: Callable[[], bool]) -> bool:
        """Offer to restore the newest orphan, and return whether there was one.

        The question is not modal. The copy stays on disk until it is restored or discarded.
        """
        for copy in sorted(self.folder.glob("*.json"), key=lambda path: -path.stat().st_mtime):
            lock = _lock_of(copy)
            if copy == self.copy or not lock.tryLock(0):
                continue
            lock.unlock()
            with suppress(OSError, ValueError, KeyError, TypeError):
                record = json.loads(copy.read_bytes())
                path = Path(record["path"]) if record["path"] else None
                samples = state_of(record["samples"]) if "samples" in record else None
                self._offer(copy, record["budget"], path, samples, may_leave)
                return True
        return False

    def _offer(
        self, copy: Path, text: str, path: Path | None, samples: SamplesState | None, may_leave: Callable[[], bool]
    ) -> None:
        budget = from_toml(text)

        def restore() -> None:
            if not may_leave():
                return
            self.document.open(budget, path, saved=False)
            if samples:
                self.samples.put(samples)
                self.document.say(_("The samples are back too, on the Samples page."))
            if self.keep():
                copy.unlink(missing_ok=True)

        def discard() -> None:
            copy.unlink(missing_ok=True)
            self.offer_orphan(may_leave)

        name = path.name if path else budget.title or budget.model[:40] or _("Untitled")
        message = _("Kragten stopped before “{name}” was saved. The work was kept.").format(name=name)
        if samples:
            message = _("Kragten stopped before the samples of “{name}” were saved. The work was kept.").format(
                name=name
            )
        self.document.say(message, (_("&Restore it"), restore), (_("&Discard it"), discard))
