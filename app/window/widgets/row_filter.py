"""Two lists that keep the rows of one analyte: a column, and a text in it."""

from collections.abc import Mapping, Sequence

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QWidget

from kragten.basics.language import _
from kragten.tables.choices import column_key, indices_of
from kragten.tables.grid import Cell, cell_at, cell_text

from .elements import caption

_MOST_TEXTS = 500


class RowFilter(QWidget):
    """Shows the last condition of `Choices.where`, and offers the texts that its column holds."""

    chosen = Signal(object)
    """With the new `Choices.where`."""

    def __init__(self) -> None:
        super().__init__()
        self._heading: Sequence[str] = ()
        self._rows: Sequence[Sequence[Cell]] = ()
        self._where: Mapping[str, str] = {}
        self.column = QComboBox()
        self.column.setAccessibleName(_("Keep rows by"))
        self.value = QComboBox(placeholderText=_("Text to keep"))
        self.value.setAccessibleName(_("Text to keep"))
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(caption(_("Keep rows by"), self.column))
        for box in (self.column, self.value):
            box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
            box.setMinimumContentsLength(14)
            layout.addWidget(box)
        self.column.activated.connect(self._choose_column)
        self.value.activated.connect(self._choose_value)

    def show_filter(self, heading: Sequence[str], rows: Sequence[Sequence[Cell]], where: Mapping[str, str]) -> None:
        """Show the condition in force, for the rows under a heading."""
        self._heading = heading
        self._rows = rows
        self._where = where
        self.column.clear()
        self.column.addItem(_("All rows"))
        self.column.addItems([" ".join(text.split()) or f"#{index + 1}" for index, text in enumerate(heading)])
        key = next(reversed(list(where)), "")
        indices = indices_of(key, heading) if key else []
        self.column.setCurrentIndex(indices[0] + 1 if indices else 0)
        self._list_values()
        self.value.setCurrentIndex(self.value.findText(where[key]) if indices else -1)

    def _list_values(self) -> None:
        column = self.column.currentIndex() - 1
        self.value.clear()
        self.value.setEnabled(column >= 0)
        if column >= 0:
            cells = dict.fromkeys(cell_at(row, column) for row in self._rows)
            self.value.addItems([cell_text(cell) for cell in cells if cell != ""][:_MOST_TEXTS])

    def _choose_column(self, position: int) -> None:
        if self._where:
            self.chosen.emit({})
        self.column.setCurrentIndex(position)
        self._list_values()

    def _choose_value(self) -> None:
        key = column_key(self._heading, self.column.currentIndex() - 1)
        self.chosen.emit({**self._where, key: self.value.currentText()})
