"""A batch of samples in the window. The results follow the budget as it is edited."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEvent, QObject, QSize, QTimer
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QApplication, QWidget

from kragten.basics.disk import keep_source
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import BudgetError
from kragten.files.load_and_save import naming
from kragten.samples.reading import read_samples
from kragten.samples.results import Batch, batch_of, guarded
from kragten.tables.cells import is_number
from kragten.tables.choices import Choices
from kragten.tables.files import read_tables
from kragten.tables.grid import Table, cell_text
from kragten.tables.reading import Reading
from kragten.tables.text import parse_clipboard

from ..window.document import Document
from ..window.widgets.cells import CellTable
from ..window.widgets.elements import button, finish_typing, plain_label, tell
from ..window.widgets.questions import attempt, busy, file_to_open, file_to_save, refuse
from ..window.widgets.table_choices import ChoicesPanel
from ..window.widgets.theme import ERROR_SIGN, theme
from .batch_table import BatchModel, Given, copied
from .frame import Tool

_MOST_UNDONE = 100


class _Kept(QObject):
    """The table and how it is read. The document owns them, so that they outlast the window."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.given = Given.blank(document.budget)
        self.earlier: list[Given] = []


class BatchWindow(Tool):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, _("Batch of samples"), QSize(1100, 560))
        self.document, self.model = document, BatchModel()
        self.kept = document.findChild(_Kept) or _Kept(document)
        self.batch: Batch | None = None
        self.choices = ChoicesPanel()
        self.choices.chosen.connect(self._choose)
        self.notes, self.fault, self.table = plain_label(), plain_label(bold=True), CellTable()
        self.table.setModel(self.model)
        self.table.setAccessibleName(_("Results"))
        self.table.horizontalHeader().setResizeContentsPrecision(100)
        self.table.horizontalHeader().setMinimumSectionSize(10 * self.fontMetrics().averageCharWidth())
        self.table.pasted.connect(self._paste_here)
        self.table.cleared.connect(self._clear)
        self.table.copy_text = self.model.copy_text
        self.model.corrected.connect(self._keep)
        for widget in (self.choices, self.notes, self.fault, self.table):
            self.body.addWidget(widget, widget is self.table)
        self.buttons.addWidget(button(_("&Open…"), self.open))
        self.buttons.addWidget(button(_("&Paste"), lambda: self.paste(QApplication.clipboard().text())))
        self.outputs = self.finish((_("&Copy all"), self.copy_all), (_("Save &as…"), self.save))
        self._later = QTimer(self, singleShot=True, interval=250)
        self._later.timeout.connect(self.refresh)
        document.changed.connect(self._outdate)
        self.refresh()
        self.table.go(0, 0)
        self.table.setFocus()

    def event(self, event: QEvent) -> bool:
        """Here, Undo takes back a change of the table and leaves the budget alone."""
        if isinstance(event, QKeyEvent) and event.matches(QKeySequence.StandardKey.Undo):
            if event.type() == QEvent.Type.KeyPress and self.kept.earlier:
                self.kept.given = self.kept.earlier.pop()
                self.refresh()
            event.accept()
            return True
        return super().event(event)

    def _keep(self, given: Given) -> None:
        self.kept.earlier = [*self.kept.earlier[-_MOST_UNDONE:], self.kept.given]
        self.kept.given = given
        self.refresh()

    def _choose(self, choices: Choices) -> None:
        self._keep(replace(self.kept.given, choices=choices))

    def _clear(self) -> None:
        self.model.enter([(cell.row(), cell.column(), "") for cell in self.table.selectedIndexes()], decimal_mark())

    def _outdate(self) -> None:
        self._show(self.model.reading, None)
        self._later.start()

    def _take(self, read: Callable[[], list[Table]], source: Path | None) -> None:
        try:
            with busy():
                given = Given(read(), source)
        except BudgetError as error:
            return refuse(self, error)
        self._keep(given)
        self.table.go(0, 0)
        return self.table.setFocus()

    def open(self) -> None:
        def read() -> list[Table]:
            assert path
            with naming(path):
                return read_tables(path)

        if path := file_to_open(self, _("Open"), f"{_('Tables')} (*.csv *.txt *.xlsx *.xls *.ods)", self.document.path):
            self._take(read, path)

    def paste(self, text: str) -> None:
        self._take(lambda: [parse_clipboard(text)], None)

    def _paste_here(self, text: str) -> None:
        """Entries go in at the current cell. A block that starts with words is a new table."""
        try:
            block = parse_clipboard(text)
        except BudgetError as error:
            return refuse(self, error)
        rows, at = [[cell_text(cell) for cell in row] for row in block.rows], self.table.currentIndex()
        width = max(map(len, rows), default=0)
        headed = len(rows) > 1 and not any(map(is_number, rows[0])) and (width > 1 or is_number(rows[1][0]))
        if headed or not at.isValid():
            return self.paste(text)
        if at.column() + width > self.model.width:
            message = _("The block does not fit here. To replace the whole table, use the Paste button.")
            return tell(self.fault, f"{ERROR_SIGN} {message}", theme().error_ink)
        entries = [(r, c, x) for r, row in enumerate(rows, at.row()) for c, x in enumerate(row, at.column())]
        return self.model.enter(entries, block.mark(decimal_mark()) or ".")

    def refresh(self) -> None:
        budget, reading, batch, fault = self.document.budget, Reading(), None, ""
        given = self.kept.given = Given.blank(budget) if self.kept.given.is_blank else self.kept.given
        hint = _(
            "Type a row for each sample; an empty column keeps the budget's value. Or open or paste a table headed "
            "with the names of inputs, or u(name) for an uncertainty. For an input read off a line, give its responses."
        )
        try:
            with busy():
                # A file says its own decimal mark or is refused, as on the command line; a paste has the user's.
                mark = None if given.source else decimal_mark()
                if not given.is_blank:
                    batch = batch_of(budget, read_samples(given.tables, budget, mark, given.reading_choices(), reading))
            fault = batch.tally() if batch and batch.faults else ""
        except BudgetError as error:
            only_names = given.offered and not any(column.meaning for column in reading.columns)
            fault = "" if only_names else str(error).partition("\n")[0]
        self.choices.show_reading(Reading() if given.offered else reading, given.choices)
        notes = [note for note in batch.notes if note not in reading.whereabouts()] if batch else [hint]
        tell(self.notes, " ".join([*notes, batch.tally()] if batch and not fault else notes))
        tell(self.fault, fault and f"{ERROR_SIGN} {fault}", theme().error_ink)
        self._show(reading, batch)

    def _show(self, reading: Reading, batch: Batch | None) -> None:
        self.batch = batch
        for output in self.outputs:
            output.setEnabled(bool(batch))
        self.model.show_batch(self.kept.given, reading, batch)
        self.table.horizontalHeader().setStretchLastSection(bool(batch))
        self.table.resizeColumnsToContents()

    def copy_all(self) -> None:
        finish_typing()
        if batch := self.batch:
            columns = [
                [guarded(copied(x)) if c < batch.given else copied(batch.shown(c, x)) for x in cells]
                for c, cells in enumerate(batch.columns)
            ]
            rows = [map(guarded, batch.heading), *zip(*columns, strict=True)]
            QApplication.clipboard().setText("\n".join(map("\t".join, rows)))

    def save(self) -> None:
        finish_typing()
        source = self.kept.given.source
        near = source or self.document.path or Path.home() / _("Batch")
        suggestion = near.with_name(f"{near.stem} {_('Results').lower()}.xlsx")
        path = file_to_save(self, _("Save as"), suggestion, {".xlsx": _("Workbook"), ".csv": "CSV"})

        def write() -> None:
            if path and self.batch:
                keep_source(path, *filter(None, (source, self.document.path)))
                self.batch.save(path)

        attempt(self, write)
