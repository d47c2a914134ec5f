"""The register of a folder, made in another thread."""

from collections.abc import Callable
from concurrent.futures import Future
from functools import partial
from pathlib import Path

from PySide6.QtCore import QSize
from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import BudgetError
from kragten.basics.progress import Progress, report_progress
from kragten.laboratory.register import Register, register
from kragten.laboratory.register_row import COLUMNS
from kragten.laboratory.shared_file import Laboratory

from ..window.background import Job
from ..window.laboratory import LaboratoryWatch, chosen_file
from ..window.widgets.elements import button, plain_label, tell
from ..window.widgets.questions import attempt, file_to_save, folder_to_open
from ..window.widgets.theme import theme
from .frame import RowsView, Tool
from .laboratory import FileChoice

_SHOWN = (
    "file",
    "statement",
    "relative_U",
    "approval",
    "outdated",
    "updated_statement",
    "problem",
    "warnings",
    "findings",
)
"""What asks for action comes first. The rest follow."""


def _make_register(folder: Path, laboratory_file: Path | None) -> Register:
    laboratory = Laboratory(laboratory_file) if laboratory_file else None
    count_files = partial(report_progress, "")
    return register(folder, laboratory, count_files)


def _cell_text(value: str | float) -> str:
    return value if isinstance(value, str) else show(value, 3)


class RegisterWindow(Tool):
    """Shows every budget of a folder, with what asks for action."""

    def __init__(self, parent: QWidget, folder: Path, watch: LaboratoryWatch, open_: Callable[[Path], object]) -> None:
        super().__init__(parent, _("Register"), QSize(1280, 600))
        self.folder = folder
        self._open = open_
        self.register: Register | None = None
        self.where = plain_label()
        self.tally = plain_label(bold=True)
        self.table = RowsView(_("Register"))
        self.progress = QProgressBar()
        self.stopping = button(_("S&top"), lambda: self._job.stop())
        self.progress.setFormat("%v / %m")
        head = QHBoxLayout()
        head.addWidget(self.where, 1)
        head.addWidget(button(_("Another f&older…"), self._choose))
        self.body.addLayout(head)
        self.body.addWidget(FileChoice(watch))
        self.body.addWidget(self.tally)
        self.body.addWidget(self.table, 1)
        self.buttons.addWidget(self.progress, 1)
        self.buttons.addWidget(self.stopping)
        self.again, self.opening, self.saving = self.finish(
            (_("&Read again"), self.start), (_("Open the &budget"), self.open_budget), (_("Save &as…"), self.save)
        )
        self.table.activated.connect(self.open_budget)
        self.table.selectionModel().selectionChanged.connect(self._enable)
        self._job = self._new_job()
        self.finished.connect(lambda: self._job.abandon())
        watch.changed.connect(self.start)

    def _choose(self) -> None:
        if folder := folder_to_open(self, _("Register"), self.folder / "_"):
            self.folder = folder
            self.start()

    def start(self) -> None:
        """Read the folder anew."""
        self._job.abandon()
        self._job = self._new_job()

    def _new_job(self) -> Job[Register]:
        self.where.setText(_("Folder: {path}").format(path=self.folder))
        self.progress.setRange(0, 0)
        self._show(None)
        return Job(self, partial(_make_register, self.folder, chosen_file()), self._end, self._advance)

    def _advance(self, progress: Progress) -> None:
        self.progress.setRange(0, progress.total)
        self.progress.setValue(progress.done)

    def _end(self, outcome: Future[Register]) -> None:
        made: Register | str = ""
        try:
            made = outcome.result()
        except BudgetError as error:
            made = str(error)
        finally:
            self._show(made)

    def _show(self, made: Register | str | None) -> None:
        """Show the register, or the text that says why there is none. None means that it is being made."""
        self.register = made if isinstance(made, Register) else None
        for widget in (self.progress, self.stopping):
            widget.setVisible(made is None)
        self.again.setEnabled(made is not None)
        keys = [*dict.fromkeys([*_SHOWN, *COLUMNS])]
        rows = self.register.rows if self.register else []
        cells = [[_cell_text(row[key]) for key in keys] for row in rows]
        self.table.show_rows([_(COLUMNS[key]) for key in keys], cells, 46)
        if isinstance(made, Register):
            tell(self.tally, made.tally())
        else:
            tell(self.tally, made or "", theme().error_ink)
        self._enable()

    def _chosen(self) -> Path | None:
        if not (self.register and self.table.selectionModel().hasSelection()):
            return None
        path = self.folder / str(self.register.rows[self.table.currentIndex().row()]["file"])
        return path if path.is_file() else None

    def _enable(self) -> None:
        self.saving.setEnabled(bool(self.register))
        self.opening.setEnabled(bool(self._chosen()))

    def open_budget(self) -> None:
        """Open the budget of the selected row."""
        if path := self._chosen():
            self._open(path)

    def save(self) -> None:
        """Save the register as a workbook or as CSV."""
        made = self.register
        kinds = {".xlsx": _("Workbook"), ".csv": "CSV"}
        if made and (path := file_to_save(self, _("Save as"), self.folder.parent / f"{_('Register')}.xlsx", kinds)):
            attempt(self, lambda: made.save(path))
