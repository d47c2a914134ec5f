"""The matrix of correlation coefficients."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, show
from kragten.basics.problems import BudgetError, unknown_key
from kragten.budget import Budget, edits
from kragten.propagation.covariance import Covariance
from kragten.sources.widths import fraction_entry, width_text
from kragten.tables.pasted_blocks import pasted_block
from kragten.views.readings import Interpretation, entry_reading

from ..document import Document
from ..widgets.cells import EDITABLE, READ_ONLY, RIGHT, CellTable, Index, Role
from ..widgets.elements import button, plain_label, tell
from ..widgets.theme import ERROR_SIGN, theme


class _Matrix(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.names = document, list[str]()
        self.refresh()

    def refresh(self) -> None:
        budget = self.document.budget
        self.stated = {frozenset(pair.between): pair.r for pair in budget.correlations}
        try:
            self.shared = Covariance(self.document.examination.inputs.quantities, ()).r
        except BudgetError:
            self.shared = {}
        # A name that only a correlation has is listed too, so that the correlation can be cleared.
        names = list(
            dict.fromkeys(
                [*(item.name for item in budget.inputs), *(n for pair in budget.correlations for n in pair.between)]
            )
        )
        if names != self.names:
            self.beginResetModel()
            self.names = names
            self.endResetModel()

    def rowCount(self, parent: Index = QModelIndex()) -> int:  # noqa: B008
        return len(self.names)

    columnCount = rowCount

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        return self.names[section] if role == Role.DisplayRole and 0 <= section < len(self.names) else None

    def is_typed(self, row: int, column: int) -> bool:
        stated = frozenset((self.names[row], self.names[column])) in self.stated
        return stated or (row != column and (min(row, column), max(row, column)) not in self.shared)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if self.is_typed(index.row(), index.column()) else READ_ONLY

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = sorted((index.row(), index.column()))
        typed, r = self.is_typed(row, column), self.stated.get(frozenset((self.names[row], self.names[column])))
        bad = r is not None and not (isinstance(r, float) and abs(r) <= 1)
        if role in (Role.DisplayRole, Role.EditRole):
            text = (
                width_text(r)
                if typed
                else "1"
                if row == column
                else f"Σ {show(round(float(self.shared[row, column]), 3))}"
            )
            return f"{ERROR_SIGN} {text}" if bad and role == Role.DisplayRole else text
        if role == Role.BackgroundRole:
            return theme().error if bad else theme().entry if typed else theme().total
        return RIGHT if role == Role.TextAlignmentRole else None

    def echo_of(self, row: int, column: int, text: str) -> Interpretation | None:
        return entry_reading(fraction_entry(text, decimal_mark()))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return self.put([(index.row(), index.column(), value)])

    def put(self, entries: list[tuple[int, int, str]]) -> bool:
        def change(budget: Budget) -> Budget:
            for row, column, text in entries:
                if max(row, column) < len(self.names) and self.is_typed(row, column):
                    budget = edits.with_correlation(
                        budget, self.names[row], self.names[column], fraction_entry(text, decimal_mark())
                    )
            return budget

        return self.document.edit(_("Correlations"), change)


class CorrelationDialog(QDialog):
    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Correlations"))
        self.document, self.matrix, self.table, self.fault = document, _Matrix(document), CellTable(), plain_label()
        self.table.setModel(self.matrix)
        self.table.setAccessibleName(_("Correlations"))
        self.table.horizontalHeader().setDefaultSectionSize(80)
        self.table.cleared.connect(
            lambda: self.matrix.put([(c.row(), c.column(), "") for c in self.table.selectedIndexes()])
        )
        self.table.pasted.connect(self._paste)
        layout = QVBoxLayout(self)
        layout.addWidget(
            plain_label(
                _("Type r, from −1 to 1, for inputs that vary together. Σ marks an r that follows from shared errors.")
            )
        )
        layout.addWidget(self.table)
        layout.addWidget(self.fault)
        layout.addWidget(button(_("Close"), self.close), alignment=Qt.AlignmentFlag.AlignRight)
        self.resize(560, 360)
        document.changed.connect(self.refresh)
        self.refresh()

    def _paste(self, text: str) -> None:
        """A block that names its rows or columns goes in by name, and any other at the current cell."""
        names = list(self.matrix.names)
        try:
            block = pasted_block(text, decimal_mark(), len(names))
            at = self.table.currentIndex()
            rows = _places(block.labels, names, at.row())
            columns = _places(block.heading, names, at.column())
        except BudgetError as error:
            tell(self.fault, str(error), theme().error_ink)
            return
        if block.heading and not block.labels and len(block.rows) == len(block.heading):
            rows = columns
        elif block.labels and not block.heading and len(block.rows[0]) == len(block.labels):
            columns = rows
        cells = [
            (r, c, x) for r, row in zip(rows, block.rows, strict=False) for c, x in zip(columns, row, strict=False)
        ]
        if sum(bool(x) for _r, _c, x in cells) < sum(bool(x) for row in block.rows for x in row):
            tell(self.fault, _("The block does not fit here."), theme().error_ink)
            return
        self.matrix.put([cell for cell in cells if cell[2]])
        if block.notes:
            self.matrix.document.say(" ".join(block.notes))

    def refresh(self) -> None:
        self.matrix.refresh()
        self.table.viewport().update()
        faults = [
            f"{ERROR_SIGN} {p.message}" for p in self.document.examination.problems if p.place.part == "correlations"
        ]
        tell(self.fault, "\n".join(faults), theme().error_ink)


def _places(labels: list[str], names: list[str], start: int) -> list[int]:
    """Return the place of each label among the inputs. Labels that name no input count from `start`."""
    if not set(labels) & set(names):
        return list(range(max(start, 0), len(names)))
    for label in labels:
        if label not in names:
            raise BudgetError(unknown_key(label, names))
    return [names.index(label) for label in labels]
