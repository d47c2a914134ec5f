"""Wait for long work, such as reading a large file, with its progress shown and a button that stops it."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from kragten.basics.garbage import without_collecting
from kragten.basics.language import _
from kragten.basics.progress import Progress, Stopped

from .background import Job, Outcome
from .widgets.elements import button, plain_label
from .widgets.questions import busy

_BLOCK_SECONDS = 0.05
"""Work that is as short as this is waited for with no event loop."""
_START_MS = 1500
"""The most that is allowed for the first report. The first file has to load the libraries that read it."""
_START_LOOK_MS = 50
QUIET_MS = 1000
"""Work that ends so soon after its first report shows no dialog."""


class ProgressDialog(QDialog):
    """Names the step that is under way, and shows how far it is. Stop and Esc reject it."""

    def __init__(self, parent: QWidget, title: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setWindowModality(Qt.WindowModality.ApplicationModal)
        self.step = plain_label(_("Working…"))
        self.bar = QProgressBar(maximum=0)
        self.bar.setAccessibleName(title)
        row = QHBoxLayout()
        row.addWidget(self.bar, 1)
        row.addWidget(button(_("S&top"), self.reject))
        column = QVBoxLayout(self)
        column.addWidget(plain_label(title, bold=True))
        column.addWidget(self.step)
        column.addLayout(row)
        self.setFixedWidth(70 * self.fontMetrics().averageCharWidth())

    def show_progress(self, progress: Progress) -> None:
        """Show the step's name and its share done. A step of unknown length gets a bar that runs to and fro."""
        self.step.setText(progress.step)
        self.bar.setMaximum(progress.total)
        self.bar.setValue(min(progress.done, progress.total))


def wait_for(parent: QWidget, title: str, work: Callable[[], Outcome]) -> Outcome:
    """Return the result of `work`, which runs in another thread and must touch no widget.

    Nothing can be edited meanwhile. It raises what the work raises, or `Stopped` if the user stops it.
    """
    dialogs: list[ProgressDialog] = []

    def show_progress(progress: Progress) -> None:
        for dialog in dialogs:
            dialog.show_progress(progress)

    # A collection holds every thread for as long as it takes to visit each cell that was read so far.
    with without_collecting():
        job = Job(parent, work, on_progress=show_progress)
        job.join(_BLOCK_SECONDS)
        _wait_quietly(job)
        if not job.is_over:
            dialogs.append(ProgressDialog(parent, title))
            _wait_with_dialog(job, dialogs[0])
    return job.outcome.result()


def _wait_quietly(job: Job[Outcome]) -> None:
    with busy():
        for _look in range(_START_MS // _START_LOOK_MS):
            if job.is_over or job.has_reported:
                break
            job.wait_holding_input(_START_LOOK_MS)
        job.wait_holding_input(QUIET_MS)


def _wait_with_dialog(job: Job[Outcome], dialog: ProgressDialog) -> None:
    dialog.rejected.connect(job.abandon)
    dialog.show()
    job.wait()
    was_stopped = not dialog.isVisible()
    dialog.hide()
    dialog.deleteLater()
    if was_stopped:
        raise Stopped
