"""The samples page: open questions, how the table is read, and the rows with their results."""

import re
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence, QShowEvent
from PySide6.QtWidgets import QAbstractButton, QApplication, QCheckBox, QHBoxLayout, QLabel, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, show
from kragten.basics.problems import BudgetError, Place, listed
from kragten.evaluation.batch import line_source
from kragten.files.load_and_save import naming
from kragten.samples.results import Batch, guarded
from kragten.tables.cells import is_number
from kragten.tables.choices import Choices
from kragten.tables.files import read_tables
from kragten.tables.grid import Table, cell_text
from kragten.tables.reading import Answer, Question, Reading
from kragten.tables.text import parse_clipboard

from ...report.paper import Paper
from ..sample_rows.saving import save_samples, suggested_path
from ..sample_rows.state import SamplesState, history_of
from ..sample_rows.working import work_out
from ..shared import Shared
from ..widgets.cells import CellTable
from ..widgets.elements import button, finish_typing, main_button, plain_label, scrolled, section_heading, tell
from ..widgets.questions import busy, file_to_open, refuse
from ..widgets.row_filter import RowFilter
from ..widgets.table_account import Legend
from ..widgets.table_choices import ChoicesPanel
from ..widgets.table_questions import QuestionsPanel
from ..widgets.theme import ERROR_SIGN, GAP, MARGIN, TIGHT, theme
from .memory import forget_choices, recall_choices, remember_choices
from .model import SamplesModel, copied
from .panes import SamplePanes

_LINES_OF_NOTES = 4


def _read_file(path: Path) -> list[Table]:
    with naming(path):
        return read_tables(path)


def _holds_numbers(cell: str) -> bool:
    """Tell whether a cell is a number, or several replicates."""
    return is_number(cell) or all(map(is_number, re.split(r"[;\s]+", cell.strip("; "))))


def _starts_with_heading(rows: list[list[str]]) -> bool:
    if len(rows) < 2 or any(map(_holds_numbers, rows[0])):
        return False
    return max(map(len, rows)) > 1 or any(map(_holds_numbers, rows[1]))


def _label_corner(table: CellTable) -> QLabel:
    """Return a label above the rows' numbers. It numbers the heading, which shows why the rows start at 2."""
    label = plain_label(wrap=False)
    corner = table.findChildren(QAbstractButton)[0]
    layout = QHBoxLayout(corner)
    layout.setContentsMargins(TIGHT, 0, 0, 0)
    layout.addWidget(label)
    return label


class SamplesPage(QWidget):
    """Works a table of samples through the document's budget. The results follow the budget as it is edited."""

    def __init__(self, shared: Shared) -> None:
        super().__init__()
        document = shared.document
        self.document = document
        self.history = history_of(document)
        self.batch: Batch | None = None
        self.model = SamplesModel()
        self.questions = QuestionsPanel()
        self.remembered = self._remembered_row()
        self.choices = ChoicesPanel()
        self.row_filter = RowFilter()
        self.notes = plain_label()
        self.problem = plain_label(bold=True)
        self.guide = plain_label()
        self.row_message = plain_label(bold=True)
        self.panes = SamplePanes(self.model)
        self.table = self.panes.entries
        self.heading_number = _label_corner(self.table)
        self.legend = Legend()
        self.with_figures = QCheckBox(_("Show the value, u, k and U"))
        self.clear_button = button(_("Clear"), self._put_aside)
        self.save_button = button(_("Save &as…"), self.save)
        self.outputs = [
            button(_("&Copy all"), self.copy_all),
            button(_("&Save as PDF…"), self.save_pdf),
            main_button(_("Print…"), self.print),
        ]
        self._is_stale = False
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

    def _top_row(self) -> QHBoxLayout:
        row = QHBoxLayout()
        row.addWidget(section_heading(_("Samples")))
        row.addSpacing(GAP)
        row.addWidget(button(_("&Paste"), self._paste_from_button))
        row.addWidget(button(_("&Open…"), self.open))
        row.addWidget(self.clear_button)
        row.addStretch()
        for output in (self.outputs[0], self.save_button, *self.outputs[1:]):
            row.addWidget(output)
        return row

    def _lay_out(self) -> None:
        self.choices.allow_no_heading()
        self.choices.add_field(self.row_filter)
        said = QWidget()
        lines = QVBoxLayout(said)
        lines.setContentsMargins(0, 0, 0, 0)
        lines.setSpacing(0)
        for label in (self.problem, self.row_message, self.notes):
            lines.addWidget(label)
        lines.addStretch()
        notes = scrolled(said)
        notes.setFixedHeight(_LINES_OF_NOTES * self.fontMetrics().lineSpacing() + GAP)
        key = QHBoxLayout()
        key.addWidget(self.legend)
        key.addStretch()
        key.addWidget(self.with_figures)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, GAP)
        layout.setSpacing(GAP)
        layout.addLayout(self._top_row())
        for widget in (self.guide, self.questions, self.remembered, self.choices):
            layout.addWidget(widget)
        layout.addWidget(self.panes, 1)
        layout.addLayout(key)
        layout.addWidget(notes)

    def _connect(self) -> None:
        self.questions.answered.connect(self._answer)
        self.questions.taken_back.connect(self._take_back)
        self.questions.refused.connect(self._put_aside)
        self.choices.chosen.connect(self._choose)
        self.row_filter.chosen.connect(self._keep_rows)
        self.table.pasted.connect(self._paste_here)
        self.table.cleared.connect(self._clear)
        self.model.corrected.connect(self._change)
        self._later.timeout.connect(self.refresh)
        self.document.changed.connect(self._outdate)
        self.history.replaced.connect(self._outdate)
        self.with_figures.toggled.connect(self.panes.fit)
        self.panes.row_changed.connect(self._show_row_message)

    def showEvent(self, event: QShowEvent) -> None:
        if self._is_stale:
            self.refresh()
            self.table.go(self.model.first_sample_row(), 0)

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
        self._change_choices(SamplesState(self.state.tables, self.state.source, is_corrected=self.state.is_corrected))

    def _put_aside(self) -> None:
        self._start(SamplesState.blank(self.document.budget))
        tell(self.problem, _("The table was put aside. Undo brings it back."))

    def _clear(self) -> None:
        self.model.enter([(cell.row(), cell.column(), "") for cell in self.table.selectedIndexes()], decimal_mark())

    def _outdate(self) -> None:
        """Results of another budget are never shown. A hidden page does no work until it is shown again."""
        self._is_stale = True
        if self.isVisible():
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
        if source:
            self.history.mark_saved()

    def open(self) -> None:
        """Ask for a file, and take its table in place of this one."""
        path = file_to_open(self, _("Open"), f"{_('Tables')} (*.csv *.txt *.xlsx *.xls *.ods)", self.document.path)
        if path:
            self._load(partial(_read_file, path), path)

    def paste(self, text: str) -> None:
        """Take a copied table in place of this one."""
        self._load(lambda: [parse_clipboard(text)], None)

    def _paste_from_button(self) -> None:
        """An empty table takes rows without a heading at the current cell, as with Ctrl+V. Any other is replaced."""
        text = QApplication.clipboard().text()
        if self.state.is_blank:
            self._paste_here(text)
            self.table.setFocus()
        else:
            self.paste(text)

    def _paste_here(self, text: str) -> None:
        """Entries go in at the current cell. A block that starts with words is a new table."""
        try:
            block = parse_clipboard(text)
        except BudgetError as error:
            refuse(self, error)
            return
        rows = [[cell_text(cell) for cell in row] for row in block.rows]
        corner = self.table.currentIndex()
        fits = corner.column() + max(map(len, rows), default=0) <= self.model.width
        if _starts_with_heading(rows) or not corner.isValid() or (self.state.is_blank and not fits):
            self.paste(text)
        elif not fits:
            message = _("The block does not fit here. To replace the whole table, use the Paste button.")
            tell(self.problem, f"{ERROR_SIGN} {message}", theme().error_ink)
        else:
            entries = [
                (row, column, entry)
                for row, cells in enumerate(rows, corner.row())
                for column, entry in enumerate(cells, corner.column())
            ]
            self.model.enter(entries, block.mark(decimal_mark()) or ".")

    def refresh(self) -> None:
        """Read the table again, and show all that follows from it."""
        if self.state.is_blank:
            self.history.state = SamplesState.blank(self.document.budget)
        self._is_stale = False
        reading = Reading()
        batch, problem = work_out(self.state, self.document.budget, reading)
        self._show_results(reading, batch)
        self._show_choices(reading)
        tell(self.guide, self._guidance() if self.state.has_our_heading else "")
        self.panes.waiting.setText(problem or self._why_no_results(reading))
        self.notes.setText(self._notes_on(reading, batch) if batch else "")
        if batch and self.model.has_failures:
            problem = batch.tally()
        tell(self.problem, problem and f"{ERROR_SIGN} {problem}", theme().error_ink)

    def _notes_on(self, reading: Reading, batch: Batch) -> str:
        whereabouts = reading.whereabouts()
        tally = [] if batch.faults else [batch.tally()]
        return " ".join([*tally, *(note for note in batch.notes if note not in whereabouts)])

    def _guidance(self) -> str:
        text = _(
            "Type a row for each sample, with Tab between cells and Enter for the next row. Fill in only the columns "
            "that change: the others keep the budget's value, in grey. Or paste cells from a spreadsheet (Ctrl+V)."
        )
        names = [item.name for item in self.document.budget.inputs if line_source(item) is not None]
        if not names:
            return text
        responses = _("Under {names}, type the instrument's responses, with ; between replicates: {example}")
        example = f"{show(0.0712)}; {show(0.0716)}"
        return f"{text}\n{responses.format(names=listed(names), example=example)}"

    def _why_no_results(self, reading: Reading) -> str:
        if reading.questions:
            return _("There are no results until the question is answered.")
        if not self.state.has_our_heading:
            return _("Check the heading row, and choose what each column stands for.")
        return _("Each sample's result appears here as you type.")

    def _show_row_message(self, row: int) -> None:
        tell(self.row_message, self.model.message(row))

    def _show_choices(self, reading: Reading) -> None:
        state = self.state
        self.questions.show_questions(reading.questions, [step.answer for step in state.answered])
        self.remembered.setVisible(state.is_remembered)
        self.choices.show_reading(Reading() if state.has_our_heading else reading, state.choices)
        self.choices.mark_names(self.model.names_column())
        heading = [column.heading for column in reading.columns]
        self.row_filter.show_filter(heading, self.model.table.rows[reading.heading_row :], state.choices.where)

    def _show_results(self, reading: Reading, batch: Batch | None) -> None:
        self.batch = batch
        for output in self.outputs:
            output.setEnabled(bool(batch))
        self.save_button.setEnabled(not self.state.is_blank)
        self.clear_button.setEnabled(not self.state.is_blank)
        self.model.input_values = self.document.examination.inputs.values
        self.model.show_batch(self.state, reading, batch, self.document.budget)
        self.heading_number.setText(self.model.heading_number())
        self.legend.follow_theme()
        self.panes.fit(self.with_figures.isChecked())
        self._show_row_message(self.table.currentIndex().row())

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
        save_samples(self, self.document)

    def _paper(self) -> Paper | None:
        """Return the day's results for printing, or say why there are none."""
        from ..sample_rows.printing import samples_paper

        finish_typing()
        if not self.batch:
            return None
        try:
            return samples_paper(self.state, self.document.budget)
        except BudgetError as error:
            refuse(self, error)
            return None

    def save_pdf(self) -> None:
        """Ask for a file, and write the day's results to it as PDF."""
        from ..sample_rows.printing import save_pdf

        paper = self._paper()
        if paper and (path := save_pdf(self, paper, suggested_path(self.document, ".pdf"))):
            self.document.say(_("Saved as {path}").format(path=path))

    def print(self) -> None:
        """Print the day's results."""
        from ..sample_rows.printing import print_paper

        if paper := self._paper():
            print_paper(self, paper)
