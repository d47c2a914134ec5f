"""An imported budget before it is accepted: its model, its guessed inputs to correct, and what the import did."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QPlainTextEdit, QVBoxLayout, QWidget

from kragten.basics.float_noise import without_noise
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, show
from kragten.basics.problems import BudgetError, WarningMessage
from kragten.budget import Budget, edits
from kragten.evaluation.examine import examine
from kragten.evaluation.outcomes import statement_of
from kragten.files.load_and_save import LoadResult
from kragten.importing.calculation.cells import exact_inputs
from kragten.importing.proof import READ_AS
from kragten.propagation.inputs import Inputs
from kragten.sources.widths import width_text

from ...window.widgets.cells import EDITABLE, READ_ONLY, CellTable, Index, Role
from ...window.widgets.elements import plain_label, tell
from ...window.widgets.theme import ERROR_SIGN, WARNING_SIGN, theme
from ..frame import TextModel

NAME, VALUE, U, UNIT, DESCRIPTION, CELL = range(6)
_WIDEST_COLUMN = 34
"""In characters."""


def _corrected(budget: Budget, index: int, column: int, text: str) -> Budget:
    if column == NAME:
        return edits.rename_input(budget, index, text)
    if column == U:
        if budget.inputs[index].value is None:  # the readings that gave it are about to go
            budget = edits.with_input(budget, index, value=float(Inputs(budget).quantities[index].value))
        return edits.with_typed_u(budget, index, text, decimal_mark())
    return edits.with_input(budget, index, **{"unit" if column == UNIT else "description": text})


def _line(warning: WarningMessage) -> str:
    return warning.message if warning.code == READ_AS else f"{WARNING_SIGN} {warning.message}"


class _Inputs(TextModel):
    typed = Signal(int, int, str)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY if index.column() in (VALUE, CELL) else EDITABLE

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.BackgroundRole and self.flags(index) == EDITABLE:
            return theme().entry
        return super().data(index, role)

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        self.typed.emit(index.row(), index.column(), value)
        return True


class Guesses(QWidget):
    """Shows the statement, the inputs, which can be typed over, and the warnings and model."""

    changed = Signal()
    """Another import, or none, is shown."""
    corrected = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.imported: LoadResult | None = None
        self._corrections: dict[tuple[str, int], str] = {}
        """By the input's cell, so that they outlast another choice of result."""
        self.statement = plain_label(bold=True, scale=1.15)
        self.words = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.words.setAccessibleName(_("Model and warnings"))
        self.model = _Inputs()
        self.model.typed.connect(self._correct)
        self.table = self._input_table()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.statement)
        layout.addWidget(self.table, 3)
        layout.addWidget(self.words, 2)

    def _input_table(self) -> CellTable:
        table = CellTable()
        table.setAccessibleName(_("Inputs"))
        table.setModel(self.model)
        table.setSelectionMode(CellTable.SelectionMode.ExtendedSelection)
        table.verticalHeader().hide()
        table.horizontalHeader().setStretchLastSection(True)
        table.horizontalHeader().setResizeContentsPrecision(50)
        table.cleared.connect(self._clear_cell)
        return table

    def clear(self) -> None:
        """Show no budget."""
        self.imported = None
        self.model.show_table([], 0, self._text)
        self.words.clear()
        tell(self.statement, _("No result yet"), theme().faint)
        self.changed.emit()

    def offer(self, imported: LoadResult) -> None:
        """Show a budget, with the corrections that were typed for the same cells before."""
        inputs = imported.budget.inputs
        self.model.show_table([], 0, self._text)
        self.imported = imported
        for index, item in enumerate(inputs):
            for (cell, column), text in list(self._corrections.items()):
                if cell == (item.cell or item.name):
                    self._correct(index, column, text)
        self._work()
        heading = [_("Name"), _("Value"), "u(x)", _("Unit"), _("Description")]
        if any(item.cell for item in inputs):
            heading.append(_("Cell"))
        self.model.show_table(heading, len(inputs), self._text, lambda _row, column: column in (VALUE, U))
        widest = _WIDEST_COLUMN * self.fontMetrics().averageCharWidth()
        for column in range(len(heading)):
            self.table.resizeColumnToContents(column)
            self.table.setColumnWidth(column, min(self.table.columnWidth(column), widest))
        self.changed.emit()

    def selected(self) -> list[int]:
        """Return the rows of the selected inputs."""
        return sorted({index.row() for index in self.table.selectedIndexes()})

    def take_u(self, pointed: Mapping[int, str]) -> None:
        """For these inputs, as if each u, given with a decimal point, had been typed."""
        for index, text in pointed.items():
            self._correct(index, U, text.replace(".", decimal_mark()))

    def _clear_cell(self) -> None:
        cell = self.table.currentIndex()
        self._correct(cell.row(), cell.column(), "")

    def _correct(self, index: int, column: int, text: str) -> None:
        if not self.imported or index < 0 or column in (VALUE, CELL):
            return
        item = self.imported.budget.inputs[index]
        try:
            self.imported = replace(self.imported, budget=_corrected(self.imported.budget, index, column, text))
        except BudgetError as error:
            return tell(self.statement, f"{ERROR_SIGN} {error}", theme().error_ink)
        self._corrections[item.cell or item.name, column] = text
        self._work()
        self.table.viewport().update()
        self.corrected.emit()

    def _work(self) -> None:
        assert self.imported
        budget = self.imported.budget
        warnings = (
            *(warning for warning in self.imported.warnings if warning.code != "exact-input"),
            *exact_inputs(budget),
        )
        self.imported = LoadResult(budget, warnings)
        self.examination = examine(budget, check_units=False)
        if self.examination.evaluation:
            tell(self.statement, statement_of(self.examination.evaluation, self.examination.results[0].name).headline())
        else:
            tell(self.statement, f"{ERROR_SIGN} {self.examination.problems[0].message}", theme().error_ink)
        self.words.setPlainText("\n".join([*map(_line, warnings), "", budget.model]).strip())

    def _text(self, row: int, column: int) -> str:
        assert self.imported
        item = self.imported.budget.inputs[row]
        quantity = self.examination.inputs.quantities[row]
        if item.sources:
            u = show(float(quantity.u), 4)
        elif isinstance(item.u, float):
            u = width_text(without_noise(item.u, 10))
        else:
            u = width_text(item.u)
        return (item.name, show(float(quantity.value), 10), u, item.unit, item.description, item.cell)[column]
