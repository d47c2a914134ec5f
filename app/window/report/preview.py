"""The report as it will print. It follows the budget, and is made only while it is in sight."""

from concurrent.futures import Future
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QStackedWidget, QVBoxLayout

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, WarningMessage
from kragten.budget import Budget
from kragten.evaluation.all_warnings import with_all_warnings
from kragten.evaluation.examine import examine
from kragten.evaluation.outcomes import Evaluation
from kragten.evaluation.simulation import checked_by_simulation

from ...report.paper import Heading, Paper
from ..background import Job
from ..sample_rows.printing import samples_paper
from ..sample_rows.state import SamplesState, history_of
from ..shared import Shared
from ..widgets.elements import View, button, finish_typing, plain_label
from ..widgets.paper_view import PaperButtons, PaperPages
from ..widgets.questions import busy
from ..widgets.theme import GAP, SMALL_TYPE

_PAUSE_MS = 250
_MOST_LIVE_INPUTS = 100
"""With more inputs, laying the pages out holds the window up for seconds, so it waits to be asked."""

_Contents = tuple[Budget, list[WarningMessage], SamplesState | None]
"""All that a report is made from: the budget, the warnings about its file and the laboratory's, and any samples."""


def _make_report(contents: _Contents, simulated: Evaluation | None) -> Paper:
    from ...report.content import budget_report

    budget, other_warnings, _samples = contents
    examination = examine(budget)
    simulated = simulated or checked_by_simulation(examination)
    return budget_report(examination, with_all_warnings(examination, simulated, other_warnings))


def _append_samples(paper: Paper, samples: Paper) -> None:
    """Add the paper of the day's samples as the report's last section."""
    paper.heading(samples.title)
    for block in samples.blocks:
        paper.add(replace(block, level=3) if isinstance(block, Heading) else block)


class ReportPreview(View):
    """The report's pages, under the buttons that save and print them."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared.document)
        self._shared = shared
        self._shown: _Contents | None = None
        self._job: Job[Paper] | None = None
        self._timer = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._timer.timeout.connect(self._start)
        self.pages = PaperPages()
        self.buttons = PaperButtons(self.pages, self._current_paper, partial(shared.files.suggestion, ".pdf"))
        self.buttons.saved.connect(lambda path: self.document.say(_("Saved as {path}").format(path=path)))
        self._samples = history_of(self.document)
        self.with_samples = QCheckBox(_("Include the results of the samples"))
        self.with_samples.setChecked(True)
        self.with_samples.toggled.connect(lambda: self.follow())
        self._samples.changed.connect(self.follow)
        self.placeholder = plain_label()
        self.placeholder.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.status = plain_label(wrap=False, scale=SMALL_TYPE)
        self.show_button = button(_("Show the pages"), self._current_paper)
        self._stack = QStackedWidget()
        self._stack.addWidget(self.placeholder)
        self._stack.addWidget(self.pages)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(GAP)
        layout.addWidget(self.buttons)
        layout.addWidget(self._stack, 1)
        layout.addWidget(self.show_button, alignment=Qt.AlignmentFlag.AlignCenter)
        foot = QHBoxLayout()
        foot.addWidget(self.status, 1)
        foot.addWidget(self.with_samples)
        layout.addLayout(foot)
        shared.notices.changed.connect(self.follow)
        shared.simulator.state_changed.connect(self.follow)
        shared.document.opened.connect(lambda: self._stack.setCurrentWidget(self.placeholder))

    def _contents(self) -> _Contents:
        state = self._samples.state
        samples = state if self.with_samples.isChecked() and not state.is_blank else None
        return self.document.budget, [*self._shared.watch.warnings(), *self.document.file_warnings], samples

    def _show_report(self, paper: Paper, contents: _Contents) -> None:
        """Show a budget's report, followed by its samples if they are wanted."""
        budget, _warnings, samples = contents
        if samples:
            try:
                _append_samples(paper, samples_paper(samples, budget))
            except BudgetError as error:
                self.document.say(_("The report lacks the samples. {cause}").format(cause=error))
        self.pages.show_paper(paper)

    @property
    def is_current(self) -> bool:
        """Whether the pages are those of the budget as it is. Equal budgets may differ in how a number was typed."""
        return self._shown is not None and self._shown[0] is self.document.budget and self._shown == self._contents()

    def refresh(self) -> None:
        self._timer.stop()
        self.show_button.hide()
        self.with_samples.setVisible(not self._samples.state.is_blank)
        self.buttons.setEnabled(bool(self.document.evaluation))
        if not self.document.evaluation:
            cause = self.document.examination.problems[0].message
            self._show_placeholder(_("The budget is not complete: {cause}").format(cause=cause))
        elif self.is_current:
            self._stack.setCurrentWidget(self.pages)
            self.status.setText(_("Pages: {count}").format(count=self.pages.pageCount()))
        elif len(self.document.budget.inputs) > _MOST_LIVE_INPUTS:
            self._show_placeholder(_("This report is long, so its pages are made only when you ask for them."))
            self.show_button.show()
        else:
            self.placeholder.setText(_("Making the report…"))
            self.status.setText(_("Making the report…"))
            self._timer.start()

    def _show_placeholder(self, text: str) -> None:
        self.placeholder.setText(text)
        self.status.clear()
        self._stack.setCurrentWidget(self.placeholder)

    def _start(self) -> None:
        """Make the report in the background, once the simulation that it quotes and any earlier report have ended."""
        if not self._job and not self._shared.simulator.running:
            contents = self._contents()
            work = partial(_make_report, contents, self.document.simulated)
            self._job = Job(self, work, partial(self._end, contents))

    def _end(self, contents: _Contents, outcome: Future[Paper]) -> None:
        self._job = None
        try:
            self._show_report(outcome.result(), contents)
        except BudgetError as error:
            self._show_placeholder(str(error))
        else:
            self._shown = contents
            self.follow()

    def _stop(self) -> None:
        """End the work under way, so that two threads never draw charts at once."""
        self._timer.stop()
        if self._job:
            self._job.abandon()
            self._job.join()
            self._job = None

    def _current_paper(self) -> Paper | None:
        """Return the report of the budget as it is now, even if the pages in sight have yet to catch up."""
        finish_typing()
        if not self.document.evaluation:
            return None
        if not self.is_current:
            with busy():
                self._stop()
                self._show_report(_make_report(self._contents(), self.document.simulated), self._contents())
            self._shown = self._contents()
            self.follow()
        return self.pages.paper

    def hideEvent(self, event: QHideEvent) -> None:
        self._stop()
