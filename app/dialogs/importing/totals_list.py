"""The totals that a workbook holds, listed for the user to choose from."""

from collections.abc import Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHeaderView

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.importing.total.search import Total
from kragten.spreadsheet.syntax import Address

from ..frame import RowsView

_MOST_IN_VIEW = 5
_LABEL = 1


class TotalsList(RowsView):
    """A row for each total, with its cell, label and value."""

    chosen = Signal(object)
    """The user has moved to the total at this `Address`."""

    def __init__(self, totals: Sequence[Total]) -> None:
        super().__init__(_("Totals in the workbook"))
        self.cells = [total.address for total in totals]
        rows = [(str(total.address), total.label, show(total.value, 5)) for total in totals]
        self.texts.show_table(
            [_("Total"), _("Label"), _("Value")],
            len(rows),
            text=lambda row, column: rows[row][column],
            is_figure=lambda _row, column: column > _LABEL,
        )
        self._fit(len(rows))
        self._is_following = False
        self.selectionModel().selectionChanged.connect(self._choose)

    def follow(self, cell: Address | None) -> None:
        """Select the row of the total that is taken, or none. It does not count as a click."""
        self._is_following = True
        if cell in self.cells:
            self.selectRow(self.cells.index(cell))
        else:
            self.selectionModel().clear()
        self._is_following = False

    def _fit(self, count: int) -> None:
        row_height = self.fontMetrics().height() + 7
        self.setWordWrap(False)
        self.verticalHeader().setMinimumSectionSize(row_height)
        self.verticalHeader().setDefaultSectionSize(row_height)
        heading = self.horizontalHeader()
        heading.setResizeContentsPrecision(50)
        self.resizeColumnsToContents()
        heading.setSectionResizeMode(_LABEL, QHeaderView.ResizeMode.Stretch)
        rows_height = min(count, _MOST_IN_VIEW) * row_height
        self.setFixedHeight(heading.sizeHint().height() + rows_height + 2 * self.frameWidth())

    def _choose(self) -> None:
        rows = self.selectionModel().selectedRows()
        if rows and not self._is_following:
            self.chosen.emit(self.cells[rows[0].row()])
