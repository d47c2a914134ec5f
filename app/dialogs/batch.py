"""A batch of samples in the window. The results follow the budget as it is edited."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QObject, QSize, QTimer
from PySide6.QtWidgets import QApplication, QWidget

from kragten.basics.disk import keep_source
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, exact, local, show
from kragten.basics.problems import BudgetError, listed
from kragten.files.load_and_save import naming
from kragten.samples.reading import read_samples
from kragten.samples.results import Batch, batch_of, guarded
from kragten.spreadsheet.table_choices import Choices, Reading
from kragten.spreadsheet.tables import Table, parse_clipboard, read_tables

from ..window.document import Document
from ..window.widgets.cells import CellTable
from ..window.widgets.elements import button, plain_label, tell
from ..window.widgets.questions import busy, file_to_open, file_to_save, refuse
from ..window.widgets.theme import ERROR_SIGN, theme
from .frame import TextModel, Tool
from .table_choices import ChoicesPanel


class _Kept(QObject):
    """The table and how it is read. The document owns them, so that they outlast the window."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.tables: list[Table] = []
        self.source: Path | None = None
        self.choices = Choices()


class BatchWindow(Tool):
    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent, _("Batch of samples"), QSize(1100, 560))
        self.document, self.model = document, TextModel()
        self.kept = document.findChild(_Kept) or _Kept(document)
        self.batch: Batch | None = None
        self.choices = ChoicesPanel()
        self.choices.chosen.connect(self._choose)
        self.notes, self.fault, self.table = plain_label(), plain_label(bold=True), CellTable()
        self.table.setModel(self.model)
        self.table.setAccessibleName(_("Results"))
        self.table.horizontalHeader().setResizeContentsPrecision(100)
        self.table.horizontalHeader().setStretchLastSection(True)
        self.table.pasted.connect(self.paste)
        self.table.copy_text = self._copied
        for widget in (self.choices, self.notes, self.fault, self.table):
            self.body.addWidget(widget, widget is self.table)
        self.buttons.addWidget(button(_("&Open…"), self.open))
        self.buttons.addWidget(button(_("&Paste"), lambda: self.paste(QApplication.clipboard().text())))
        self.outputs = self.finish((_("&Copy all"), self.copy_all), (_("Save &as…"), self.save))
        self._later = QTimer(self, singleShot=True, interval=250)
        self._later.timeout.connect(self.refresh)
        document.changed.connect(self._outdate)
        self.refresh()
        self.table.setFocus()

    def _choose(self, choices: Choices) -> None:
        self.kept.choices = choices
        self.refresh()

    def _outdate(self) -> None:
        self._show(None)
        self._later.start()

    def _take(self, read: Callable[[], list[Table]], source: Path | None) -> None:
        try:
            with busy():
                self.kept.tables, self.kept.source, self.kept.choices = read(), source, Choices()
        except BudgetError as error:
            return refuse(self, error)
        self.table.setFocus()
        return self.refresh()

    def open(self) -> None:
        def read() -> list[Table]:
            assert path
            with naming(path):
                return read_tables(path)

        if path := file_to_open(self, _("Open"), f"{_('Tables')} (*.csv *.txt *.xlsx *.xls *.ods)", self.document.path):
            self._take(read, path)

    def paste(self, text: str) -> None:
        self._take(lambda: [parse_clipboard(text)], None)

    def refresh(self) -> None:
        budget, kept, reading, batch, fault = self.document.budget, self.kept, Reading(), None, ""
        hint = _(
            "Open or paste a table with a row for each sample. Head its columns with the names of inputs ({names}), "
            "or u(name) for an uncertainty. For an input read off a line, give its responses."
        ).format(names=listed(item.name for item in budget.inputs))
        try:
            with busy():
                # A file says its own decimal mark or is refused, as on the command line; a paste has the user's.
                mark = None if kept.source else decimal_mark()
                if kept.tables:
                    batch = batch_of(budget, read_samples(kept.tables, budget, mark, kept.choices, reading))
            fault = batch.tally() if batch and batch.faults else ""
        except BudgetError as error:
            fault = str(error).partition("\n")[0]
        self.choices.show_reading(reading, kept.choices)
        notes = [note for note in batch.notes if note not in reading.whereabouts()] if batch else [hint]
        tell(self.notes, " ".join([*notes, batch.tally()] if batch and not fault else notes))
        tell(self.fault, fault and f"{ERROR_SIGN} {fault}", theme().error_ink)
        self._show(batch)

    def _show(self, batch: Batch | None) -> None:
        self.batch = batch
        for output in self.outputs:
            output.setEnabled(bool(batch))
        columns = batch.columns if batch else [[]]
        given = batch.given if batch else 0

        def text(row: int, column: int) -> str:
            cell = columns[column][row]
            if isinstance(cell, float):
                return show(cell, 15 if column < given else 7 if column == given else 4)
            return batch.localised(column, cell, decimal_mark()) if batch else cell

        self.model.show_table(
            batch.heading if batch else [], len(columns[0]), text, lambda r, c: isinstance(columns[c][r], float)
        )
        self.table.resizeColumnsToContents()

    def _copied(self, row: int, column: int) -> str:
        cell = self.batch.columns[column][row] if self.batch else ""
        if isinstance(cell, float):
            return local(exact(float(f"{cell:.12g}")))
        text = " ".join(self.model.text(row, column).split())
        return guarded(text) if self.batch and column < self.batch.given else text

    def copy_all(self) -> None:
        heading = self.model.heading
        rows = ([self._copied(row, column) for column in range(len(heading))] for row in range(self.model.rows))
        QApplication.clipboard().setText("\n".join(map("\t".join, ([*map(guarded, heading)], *rows))))

    def save(self) -> None:
        near = self.kept.source or self.document.path or Path.home() / _("Batch")
        suggestion = near.with_name(f"{near.stem} {_('Results').lower()}.xlsx")
        try:
            if (
                path := file_to_save(self, _("Save as"), suggestion, {".xlsx": _("Workbook"), ".csv": "CSV"})
            ) and self.batch:
                keep_source(path, *filter(None, (self.kept.source, self.document.path)))
                with busy():
                    self.batch.save(path)
        except BudgetError as error:
            refuse(self, error)
