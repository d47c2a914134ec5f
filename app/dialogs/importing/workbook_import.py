"""Import from a workbook's formulas: choose one of its totals, or click its result, or both."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QSize, QTimer
from PySide6.QtWidgets import QCheckBox, QLayout, QSplitter, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.files.load_and_save import LoadResult
from kragten.importing import import_uncertainty, root_sum_hint, with_provenance
from kragten.importing.calculation.cells import Calculation
from kragten.importing.total.terms import is_root_sum
from kragten.spreadsheet.syntax import Address

from ...window.widgets.elements import empty, plain_label
from .dialog import Accept, ImportDialog
from .foreign_file import ForeignFile
from .picks import Picks
from .pointing import Questions
from .sheet_view import TOTAL_SIGN, WorkbookView
from .totals_list import TotalsList

_MOST_OFFERS = 8


def _column(*parts: QWidget | QLayout) -> QWidget:
    widget = QWidget()
    column = QVBoxLayout(widget)
    column.setContentsMargins(0, 0, 0, 0)
    for part in parts:
        if isinstance(part, QWidget):
            column.addWidget(part)
        else:
            column.addLayout(part)
    return widget


class WorkbookImport(ImportDialog):
    """The workbook and its totals on the left, and the budget that the chosen cells give on the right."""

    def __init__(self, parent: QWidget, file: ForeignFile, accept: Accept) -> None:
        super().__init__(parent, file.path, accept, QSize(1300, 700))
        assert file.book
        self.file = file
        self.book = file.book
        self.calculation: Calculation | None = None
        self.boxes: list[QCheckBox] = []
        """One for each of the calculation's first offers."""
        self.offers = QVBoxLayout()
        self.picks = Picks()
        self.totals = TotalsList(file.route.totals)
        self.sheets = WorkbookView(self.book, file.shapes, frozenset(self.totals.cells))
        self.table = self.sheets.table
        self.questions = Questions(self.sheets, self.guesses)
        self._lay_out()
        self.picks.switched.connect(self._switch)
        self.picks.cleared.connect(self._start_again)
        self.totals.chosen.connect(self._take_total)
        self.sheets.cell_clicked.connect(self._pick)
        self.questions.answered.connect(self._rework_calculation)

    def start(self) -> None:
        """Take the total if there is only one, and bring the first into view."""
        totals = self.totals.cells
        if totals:
            self.picks.for_total.setChecked(True)
            QTimer.singleShot(0, self, partial(self.sheets.scroll_to, totals[0]))  # once the table has its size
        if len(totals) == 1:
            self._take_total(totals[0])
        else:
            self._work()
        self.table.setFocus()

    def explain(self, error: BudgetError) -> str:
        """Return a refusal's cause, followed by the way on in this dialog."""
        if self.picks.total and len(self.file.route.totals) > 1:
            way_on = _("Choose another total from the list, or click another cell.")
        elif self.picks.total:
            way_on = _("Click another cell. Or press Clear, and click the result to import its calculation alone.")
        else:
            way_on = _("Click another cell, such as an earlier step of the calculation.")
        return f"{error} {way_on}"

    def _lay_out(self) -> None:
        halves = QSplitter(childrenCollapsible=False)
        halves.addWidget(_column(self.totals, self.sheets))
        halves.addWidget(_column(self.guesses, self.questions, self.offers))
        halves.setSizes([650, 650])
        self.body.addWidget(self.picks)
        self.body.addWidget(halves, 1)
        self.totals.setVisible(len(self.file.route.totals) > 1)
        hint = _("Names, units and uncertainties are guesses: type over any that is wrong.")
        self.buttons.insertWidget(0, plain_label(hint, wrap=False))

    def _take_total(self, cell: Address) -> None:
        self.questions.stop_pointing()
        self.picks.take_total(cell)
        self.sheets.show_cell(cell)
        self._work()

    def _start_again(self) -> None:
        self.table.selectionModel().clear()
        self._work()

    def _pick(self, cell: Address) -> None:
        if self.questions.is_pointing:
            return
        has_number = self._is_computed(cell) or isinstance(self.book.stored(cell), float)
        self.picks.pick(cell if has_number else None)
        self._work()

    def _is_computed(self, cell: Address) -> bool:
        return bool(self.book.formula(cell)) or cell[1:] in self.book.sheets[cell.sheet].arrays

    def _switch(self) -> None:
        """Whoever clicked their uncertainty first, and only then said so, need not click it again."""
        picks = self.picks
        self.table.selectionModel().clear()  # so that a click on the same cell counts
        if picks.for_total.isChecked() and not picks.total and picks.result and is_root_sum(self.book, picks.result):
            picks.take_total(picks.result)
            self._work()
        elif not picks.total and not picks.result:
            self.prompt(self._next_step())

    def _work(self) -> None:
        """Import what the chosen cells give."""
        empty(self.offers)
        self.calculation = None
        self.boxes = []
        result = self.picks.result
        total = self.picks.total
        self.totals.follow(total)
        if total:
            self.attempt(partial(import_uncertainty, self.file.path, self.book, total, result))
        elif result and self._is_computed(result):
            self._follow(result)
        else:
            self.prompt(self._next_step())

    def _next_step(self) -> str:
        count = len(self.file.route.totals)
        if self.picks.result:
            message = _("{cell} is a typed number. Click a result that has a formula, or choose its uncertainty too.")
            return message.format(cell=self.picks.result)
        if not self.picks.for_total.isChecked():
            return _("Click the cell that holds the result.")
        if count > 1:
            message = _("The workbook has {count} totals, marked {sign}. Click one, in the list or on the sheet.")
            return message.format(count=count, sign=TOTAL_SIGN)
        return _("Click the cell that computes the combined or expanded uncertainty.")

    def _follow(self, result: Address) -> None:
        """Import a result's calculation, and show a tick box for each other way to read it."""
        calculations = []
        plain_k = self.questions.plain_k

        def work() -> LoadResult:
            calculations.append(Calculation(self.book, result))
            return self._budget_of(calculations[0], plain_k, [])

        self.attempt(work)
        if calculations:
            self.calculation = calculations[0]
            for offer in self.calculation.offers[:_MOST_OFFERS]:
                self._add_box(offer.text, offer.ticked)

    def _add_box(self, text: str, ticked: bool) -> None:
        box = QCheckBox(text.replace("&", "&&"))
        box.setChecked(ticked)
        box.toggled.connect(self._rework_calculation)
        self.offers.addWidget(box)
        self.boxes.append(box)

    def _rework_calculation(self) -> None:
        if self.calculation:
            ticks = [box.isChecked() for box in self.boxes]
            self.attempt(partial(self._budget_of, self.calculation, self.questions.plain_k, ticks))

    def _budget_of(self, calculation: Calculation, plain_k: float | None, ticks: list[bool]) -> LoadResult:
        """Return the calculation's budget. The offers beyond `ticks` are taken as they come."""
        calculation.take_plain_as(plain_k)
        ticks = ticks + [offer.ticked for offer in calculation.offers[len(ticks) :]]
        offers = [offer for offer, ticked in zip(calculation.offers, ticks, strict=False) if ticked]
        imported = with_provenance(calculation.budget(offers), f"{self.file.path.name}, {calculation.cell}")
        message = _("{cell} is a root sum of squares. If it is your uncertainty, say so at the top of this window.")
        hint = root_sum_hint(self.book, calculation.cell, message)
        return replace(imported, warnings=(*hint, *imported.warnings))
