"""The samples page: open questions, how the table is read, and the rows with their results."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from kragten.basics.disk import keep_source
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import BudgetError, Place
from kragten.files.load_and_save import naming
from kragten.samples.reading import read_samples
from kragten.samples.results import Batch, batch_of, guarded
from kragten.tables.cells import is_number
from kragten.tables.choices import Choices
from kragten.tables.files import read_tables
from kragten.tables.grid import Table, cell_text
from kragten.tables.reading import Answer, OpenQuestion, Question, Reading
from kragten.tables.text import parse_clipboard

from ..shared import Shared
from ..widgets.cells import CellTable
from ..widgets.elements import button, finish_typing, plain_label, scrolled, tell
from ..widgets.questions import attempt, busy, file_to_open, file_to_save, refuse
from ..widgets.row_filter import RowFilter
from ..widgets.table_account import Legend
from ..widgets.table_choices import ChoicesPanel
from ..widgets.table_questions import QuestionsPanel
from ..widgets.theme import ERROR_SIGN, theme
from .memory import forget_choices, recall_choices, remember_choices
from .model import SamplesModel, copied
from .state import SamplesHistory, SamplesState

_LINES_OF_NOTES = 3
_WIDEST_COLUMN = 32
"""Characters. A long title in a column must not push the results out of sight."""


def _read_file(path: Path) -> list[Table]:
    with naming(path):
        return read_tables(path)


def _starts_with_heading(rows: list[list[str]]) -> bool:
    if len(rows) < 2 or any(map(is_number, rows[0])):
        return False
    return max(map(len, rows)) > 1 or any(map(is_number, rows[1]))


class SamplesPage(QWidget):
    """Works a table of samples through the document's budget. The results follow the budget as it is edited."""

    def __init__(self, shared: Shared) -> None:
        super().__init__()
        document = shared.document
        self.document = document
        self.history = document.findChild(SamplesHistory) or SamplesHistory(document)
        self.batch: Batch | None = None
        self.model = SamplesModel()
        self.questions = QuestionsPanel()
        self.remembered = self._remembered_row()
        self.choices = ChoicesPanel()
        self.row_filter = RowFilter()
        self.notes = plain_label()
        self.problem = plain_label(bold=True)
        self.table = self._samples_table()
        self.legend = Legend()
        self.outputs = [button(_("&Copy all"), self.copy_all), button(_("Save &as…"), self.save)]
        self.buttons = QHBoxLayout()
        self._later = QTimer(self, singleShot=True, interval=250)
        self._lay_out()
        self._connect()
        self.refresh()
        self.setFocusProxy(self.table)
        self.table.go(self.model.first_sample_row(), 0)

    def _remembered_row(self) -> QWidget:
        row = QWidget()
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        message = _("These choices were remembered from an earlier table with the same headings.")
        layout.addWidget(plain_label(message, bold=True), 1)
        layout.addWidget(button(_("Forget these choices"), self._forget))
        return row

    def _samples_table(self) -> CellTable:
        table = CellTable()
        table.setModel(self.model)
        table.setAccessibleName(_("Results"))
        table.horizontalHeader().setResizeContentsPrecision(100)
        table.horizontalHeader().setMinimumSectionSize(10 * self.fontMetrics().averageCharWidth())
        table.copy_text = self.model.copy_text
        return table

    def _lay_out(self) -> None:
        self.choices.allow_no_heading()
        self.choices.add_field(self.row_filter)
        notes = scrolled(self.notes)
        notes.setFixedHeight(_LINES_OF_NOTES * self.fontMetrics().lineSpacing() + 2)
        self.buttons.addWidget(button(_("&Open…"), self.open))
        self.buttons.addWidget(button(_("&Paste"), lambda: self.paste(QApplication.clipboard().text())))
        self.buttons.addStretch()
        self.buttons.addWidget(self.legend)
        self.buttons.addStretch()
        for output in self.outputs:
            self.buttons.addWidget(output)
        layout = QVBoxLayout(self)
        for widget in (self.questions, self.remembered, self.choices, notes, self.problem):
            layout.addWidget(widget)
        layout.addWidget(self.table, 1)
        layout.addLayout(self.buttons)

    def _connect(self) -> None:
        self.questions.answered.connect(self._answer)
        self.questions.taken_back.connect(self._take_back)
        self.questions.refused.connect(self._refuse_table)
        self.choices.chosen.connect(self._choose)
        self.row_filter.chosen.connect(self._keep_rows)
        self.table.pasted.connect(self._paste_here)
        self.table.cleared.connect(self._clear)
        self.model.corrected.connect(self._change)
        self._later.timeout.connect(self.refresh)
        self.document.changed.connect(self._outdate)

    def point_at(self, place: Place) -> None:
        """Go to the table."""
        self.table.setFocus()

    @property
    def state(self) -> SamplesState:
        """The table, and all that was chosen about it."""
        return self.history.state

    def event(self, event: QEvent) -> bool:
        """Here, Undo takes back a change of the table and leaves the budget alone."""
        if isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo):
            if event.type() == QEvent.Type.KeyPress:
                self._undo()
            event.accept()
            return True
        return super().event(event)

    def _undo(self) -> None:
        undone = self.state
        self.history.undo()
        if undone.tables is self.state.tables:
            self._remember(undone)
        self.refresh()

    def _change(self, state: SamplesState) -> None:
        self.history.push(state)
        self.refresh()

    def _change_choices(self, state: SamplesState) -> None:
        before = self.state
        self._change(state)
        self._remember(before)

    def _remember(self, before: SamplesState) -> None:
        """Keep the present choices in place of the earlier ones, which may have been under another heading."""
        if not self.state.has_our_heading:
            forget_choices(before.tables, self.document.budget, before.choices)
            remember_choices(self.state.tables, self.document.budget, self.state.lasting_choices())

    def _choose(self, choices: Choices) -> None:
        self._change_choices(self.state.with_choices(choices))

    def _keep_rows(self, where: Mapping[str, str]) -> None:
        self._choose(replace(self.state.choices, where=where))

    def _answer(self, question: Question, answer: Answer) -> None:
        self.table.setFocus()
        self._change_choices(self.state.with_answer(question, answer))

    def _take_back(self, position: int) -> None:
        self.table.setFocus()
        self._change_choices(self.state.without_answer(position))

    def _forget(self) -> None:
        self.table.setFocus()
        self._change_choices(SamplesState(self.state.tables, self.state.source))

    def _refuse_table(self) -> None:
        self._start(SamplesState.blank(self.document.budget))
        tell(self.problem, _("The table was put aside. Undo brings it back."))

    def _clear(self) -> None:
        self.model.enter([(cell.row(), cell.column(), "") for cell in self.table.selectedIndexes()], decimal_mark())

    def _outdate(self) -> None:
        self._show_results(self.model.reading, None)
        self._later.start()

    def _start(self, state: SamplesState) -> None:
        self._change(state)
        row = self.model.first_sample_row()
        self.table.go(row, 0)
        self.table.scrollTo(self.model.index(max(row - 2, 0), 0), CellTable.ScrollHint.PositionAtTop)
        self.table.setFocus()

    def _load(self, read: Callable[[], list[Table]], source: Path | None) -> None:
        try:
            with busy():
                tables = read()
                choices = recall_choices(tables, self.document.budget)
        except BudgetError as error:
            refuse(self, error)
            return
        self._start(SamplesState(tables, source, choices or Choices(), is_remembered=choices is not None))

    def open(self) -> None:
        """Ask for a file, and take its table in place of this one."""
        path = file_to_open(self, _("Open"), f"{_('Tables')} (*.csv *.txt *.xlsx *.xls *.ods)", self.document.path)
        if path:
            self._load(partial(_read_file, path), path)

    def paste(self, text: str) -> None:
        """Take a copied table in place of this one."""
        self._load(lambda: [parse_clipboard(text)], None)

    def _paste_here(self, text: str) -> None:
        """Entries go in at the current cell. A block that starts with words is a new table."""
        try:
            block = parse_clipboard(text)
        except BudgetError as error:
            refuse(self, error)
            return
        rows = [[cell_text(cell) for cell in row] for row in block.rows]
        corner = self.table.currentIndex()
        if _starts_with_heading(rows) or not corner.isValid():
            self.paste(text)
        elif corner.column() + max(map(len, rows), default=0) > self.model.width:
            message = _("The block does not fit here. To replace the whole table, use the Paste button.")
            tell(self.problem, f"{ERROR_SIGN} {message}", theme().error_ink)
        else:
            entries = [
                (row, column, entry)
                for row, cells in enumerate(rows, corner.row())
                for column, entry in enumerate(cells, corner.column())
            ]
            self.model.enter(entries, block.mark(decimal_mark()) or ".")

    def _work_out(self, reading: Reading) -> tuple[Batch | None, str]:
        """Return the results, or else what stops them. Questions are left in `reading`."""
        state = self.state
        budget = self.document.budget
        if state.is_blank:
            return None, ""
        # A file says its own decimal mark or is refused, as on the command line; a paste has the user's.
        mark = None if state.source else decimal_mark()
        try:
            with busy():
                samples = read_samples(state.tables, budget, mark, state.reading_choices(), reading)
                batch = batch_of(budget, samples, with_flags=False)
        except OpenQuestion:
            return None, ""
        except BudgetError as error:
            if state.has_our_heading and not any(column.meaning for column in reading.columns):
                return None, ""  # only the samples' names have been typed
            return None, str(error).partition("\n")[0]  # any further line is advice for the command line
        return batch, batch.tally() if batch.problem_count else ""

    def refresh(self) -> None:
        """Read the table again, and show all that follows from it."""
        if self.state.is_blank:
            self.history.state = SamplesState.blank(self.document.budget)
        reading = Reading()
        batch, problem = self._work_out(reading)
        self._show_results(reading, batch)
        self._show_choices(reading)
        self.notes.setText(self._notes_on(reading, batch))
        tell(self.problem, problem and f"{ERROR_SIGN} {problem}", theme().error_ink)

    def _notes_on(self, reading: Reading, batch: Batch | None) -> str:
        if batch:
            whereabouts = reading.whereabouts()
            tally = [] if batch.problem_count else [batch.tally()]
            return " ".join([*tally, *(note for note in batch.notes if note not in whereabouts)])
        if reading.questions:
            return _("There are no results until the question is answered.")
        if not self.state.has_our_heading:
            return _("Check the heading row, and choose what each column stands for.")
        return _(
            "Type a row for each sample; an empty column keeps the budget's value. Or open or paste a table headed "
            "with the names of inputs, or u(name) for an uncertainty. For an input read off a line, give its responses."
        )

    def _show_choices(self, reading: Reading) -> None:
        state = self.state
        self.questions.show_questions(reading.questions, [step.answer for step in state.answered])
        self.remembered.setVisible(state.is_remembered)
        self.choices.show_reading(Reading() if state.has_our_heading else reading, state.choices)
        heading = [column.heading for column in reading.columns]
        self.row_filter.show_filter(heading, self.model.table.rows[reading.heading_row :], state.choices.where)

    def _show_results(self, reading: Reading, batch: Batch | None) -> None:
        self.batch = batch
        for output in self.outputs:
            output.setEnabled(bool(batch))
        self.model.show_batch(self.state, reading, batch)
        self.legend.follow_theme()
        self.table.horizontalHeader().setStretchLastSection(bool(batch))
        self.table.resizeColumnsToContents()
        widest = _WIDEST_COLUMN * self.fontMetrics().averageCharWidth()
        for column in range(self.model.width):
            self.table.setColumnWidth(column, min(self.table.columnWidth(column), widest))

    def copy_all(self) -> None:
        """Put the samples and their results on the clipboard."""
        finish_typing()
        batch = self.batch
        if not batch:
            return
        columns = [[guarded(copied(cell)) for cell in cells] for cells in batch.columns[: batch.given]]
        for column in range(batch.given, len(batch.columns)):
            columns.append([copied(batch.shown(column, cell)) for cell in batch.columns[column]])
        rows = [map(guarded, batch.heading), *zip(*columns, strict=True)]
        QApplication.clipboard().setText("\n".join(map("\t".join, rows)))

    def save(self) -> None:
        """Ask for a file, and write the samples and their results to it."""
        finish_typing()
        source = self.state.source
        near = source or self.document.path or Path.home() / _("Batch")
        suggestion = near.with_name(f"{near.stem} {_('Results').lower()}.xlsx")
        path = file_to_save(self, _("Save as"), suggestion, {".xlsx": _("Workbook"), ".csv": "CSV"})

        def write() -> None:
            if path and self.batch:
                keep_source(path, *filter(None, (source, self.document.path)))
                self.batch.save(path)

        attempt(self, write)
