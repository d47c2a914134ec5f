"""The matrix of correlation coefficients."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QDialog, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, show
from kragten.basics.problems import BudgetError, unknown_key
from kragten.budget import Budget, edits
from kragten.propagation.covariance import Covariance
from kragten.sources.widths import fraction_entry, width_text
from kragten.tables.pasted_blocks import Block, pasted_block
from kragten.views.readings import Interpretation, entry_reading

from ..document import Document
from ..widgets.cells import EDITABLE, READ_ONLY, RIGHT, CellTable, Index, Role
from ..widgets.elements import button, plain_label, tell
from ..widgets.theme import ERROR_SIGN, theme


class _Matrix(QAbstractTableModel):
    """The coefficients that were typed, and those that follow from shared errors."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.names: list[str] = []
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
        """Return whether a cell takes typing. The diagonal and an r from shared errors do not."""
        stated = frozenset((self.names[row], self.names[column])) in self.stated
        return stated or (row != column and (min(row, column), max(row, column)) not in self.shared)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE if self.is_typed(index.row(), index.column()) else READ_ONLY

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row, column = sorted((index.row(), index.column()))
        r = self.stated.get(frozenset((self.names[row], self.names[column])))
        is_valid = r is None or (isinstance(r, float) and abs(r) <= 1)
        if role == Role.DisplayRole and not is_valid:
            return f"{ERROR_SIGN} {width_text(r)}"
        if role in (Role.DisplayRole, Role.EditRole):
            return width_text(r) if self.is_typed(row, column) else self._computed_text(row, column)
        if role == Role.BackgroundRole:
            return self._paper(row, column) if is_valid else theme().error
        return RIGHT if role == Role.TextAlignmentRole else None

    def _computed_text(self, row: int, column: int) -> str:
        if row == column:
            return "1"
        return f"({show(round(float(self.shared[row, column]), 3))})"

    def _paper(self, row: int, column: int) -> QColor:
        return theme().entry if self.is_typed(row, column) else theme().total

    def echo_of(self, row: int, column: int, text: str) -> Interpretation | None:
        return entry_reading(fraction_entry(text, decimal_mark()))

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        return self.put([(index.row(), index.column(), value)])

    def put(self, entries: list[tuple[int, int, str]]) -> bool:
        """Enter texts, each at its row and column, as one undo step."""

        def change(budget: Budget) -> Budget:
            for row, column, text in entries:
                if max(row, column) < len(self.names) and self.is_typed(row, column):
                    budget = edits.with_correlation(
                        budget, self.names[row], self.names[column], fraction_entry(text, decimal_mark())
                    )
            return budget

        return self.document.edit(_("Correlations"), change)


class CorrelationDialog(QDialog):
    """The dialog in which correlations between inputs are typed or pasted."""

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("Correlations"))
        self.document = document
        self.matrix = _Matrix(document)
        self.table = CellTable()
        self.problems = plain_label()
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
                _("Type r, from −1 to 1, for inputs that vary together. An r in brackets comes from shared errors.")
            )
        )
        layout.addWidget(self.table)
        layout.addWidget(self.problems)
        layout.addWidget(button(_("Close"), self.close), alignment=Qt.AlignmentFlag.AlignRight)
        self.resize(560, 360)
        document.changed.connect(self.refresh)
        self.refresh()

    def _paste(self, text: str) -> None:
        try:
            block = pasted_block(text, decimal_mark(), len(self.matrix.names))
            rows, columns = self._rows_and_columns(block)
        except BudgetError as error:
            tell(self.problems, str(error), theme().error_ink)
            return
        entries = []
        for row, cells in zip(rows, block.rows, strict=False):
            entries += [(row, column, cell) for column, cell in zip(columns, cells, strict=False) if cell]
        if len(entries) < sum(bool(cell) for cells in block.rows for cell in cells):
            tell(self.problems, _("The block does not fit here."), theme().error_ink)
            return
        self.matrix.put(entries)
        if block.notes:
            self.document.say(" ".join(block.notes))

    def _rows_and_columns(self, block: Block) -> tuple[list[int], list[int]]:
        """Return where a block goes: by name if it names its rows or columns, and else at the current cell."""
        current = self.table.currentIndex()
        rows = _places(block.labels, self.matrix.names, current.row())
        columns = _places(block.heading, self.matrix.names, current.column())
        if block.heading and not block.labels and len(block.rows) == len(block.heading):
            return columns, columns
        if block.labels and not block.heading and len(block.rows[0]) == len(block.labels):
            return rows, rows
        return rows, columns

    def refresh(self) -> None:
        """Show the document's correlations and their problems."""
        self.matrix.refresh()
        self.table.viewport().update()
        messages = [
            f"{ERROR_SIGN} {p.message}" for p in self.document.examination.problems if p.place.part == "correlations"
        ]
        tell(self.problems, "\n".join(messages), theme().error_ink)


def _places(labels: list[str], names: list[str], start: int) -> list[int]:
    """Return the place of each label among the inputs. Labels that name no input count from `start`."""
    if not set(labels) & set(names):
        return list(range(max(start, 0), len(names)))
    for label in labels:
        if label not in names:
            raise BudgetError(unknown_key(label, names))
    return [names.index(label) for label in labels]
