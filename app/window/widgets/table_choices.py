"""How a table was read, with each choice open to change: sheet, heading row, decimal mark, and each column."""

import re
from collections.abc import Mapping
from dataclasses import replace
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QComboBox, QGridLayout, QHBoxLayout, QLineEdit, QSpinBox, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.tables.choices import Choices, by_index, indices_of
from kragten.tables.reading import Reading

from .elements import caption, empty, plain_label, scrolled

_MOST_COLUMNS = 200


class ChoicesPanel(QWidget):
    chosen = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self.reading = Reading()
        self.choices = Choices()
        self.sheet = QComboBox()
        self.decimal = QComboBox()
        self.range = QComboBox(editable=True)
        self.k = QComboBox(editable=True)
        self.heading_row = QSpinBox(minimum=1, maximum=10**6)
        self.heading_row.setKeyboardTracking(False)
        self.heading_row.lineEdit().setAccessibleName(_("Heading row"))
        self.meanings: dict[int, QComboBox] = {}
        self.units: dict[int, QLineEdit] = {}
        top = QHBoxLayout()
        strip = QWidget()
        for text, field in (
            (_("Sheet"), self.sheet),
            (_("Range"), self.range),
            (_("Heading row"), self.heading_row),
            (_("Decimal mark"), self.decimal),
        ):
            field.setAccessibleName(text)
            top.addWidget(label := caption(text, field))
            top.addWidget(field)
            if field is self.sheet:
                self._sheet_label = label
            elif field is self.range:
                self._range_label = label
        top.addStretch()
        self._top_row = top
        for text, mark in ((_("Automatic"), None), (_("Point (1.5)"), "."), (_("Comma (1,5)"), ",")):
            self.decimal.addItem(text, mark)
        self.sheet.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        # Another sheet or heading has other columns, so what was chosen for these no longer holds.
        self.sheet.activated.connect(lambda: self.chosen.emit(Choices(self.sheet.currentText())))
        self.heading_row.valueChanged.connect(
            lambda row: self.chosen.emit(Choices(self.reading.sheet or None, row, self.choices.decimal))
        )
        self.decimal.activated.connect(
            lambda: self.chosen.emit(replace(self.choices, decimal=self.decimal.currentData()))
        )
        self.range.setMinimumContentsLength(16)
        self._question = QWidget()
        asked = QHBoxLayout()
        self._question_label = caption("", self.k)
        self._question.setLayout(asked)
        asked.setContentsMargins(0, 0, 0, 0)
        asked.addWidget(self._question_label)
        asked.addWidget(self.k)
        asked.addStretch()
        self.k.addItem(_("Standard (k = 1)"))
        self.k.addItems([_("Expanded, k = {k}").format(k=show(k)) for k in (2, 1.96, 3)])
        self.k.setAccessibleName(_("Coverage factor"))
        self.k.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToContents)
        self.k.setMinimumContentsLength(22)
        for box, hint, choose in (
            (self.range, "A3:G12", self._choose_range),
            (self.k, _("Choose, or type its k"), self._choose_k),
        ):
            box.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
            box.activated.connect(choose)
            if line := box.lineEdit():
                line.setPlaceholderText(hint)
                line.setAccessibleName(box.accessibleName())
                line.editingFinished.connect(choose)
        self.grid = QGridLayout(strip)
        self.area = scrolled(strip)
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setVerticalSpacing(2)
        self.grid.setRowStretch(3, 1)
        self.area.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.area.setFixedHeight(
            3 * self.decimal.sizeHint().height() + self.area.horizontalScrollBar().sizeHint().height()
        )
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.addLayout(top)
        whole.addWidget(self.area)
        whole.addWidget(self._question)

    def allow_no_heading(self) -> None:
        """Offer "No heading" below the first row, for a table that starts with its data."""
        self.heading_row.setMinimum(0)
        self.heading_row.setSpecialValueText(_("No heading"))

    def mark_names(self, column: int | None) -> None:
        """Say of one column that stands for no input that it names the samples."""
        for index, box in self.meanings.items():
            box.setItemText(0, _("Name") if index == column else _("Not used"))

    def add_field(self, field: QWidget) -> None:
        """Put one more choice at the end of the first row."""
        self._top_row.addWidget(field)

    def _choose_range(self) -> None:
        if (text := self.range.currentText().strip()) != (self.choices.range or self.reading.range):
            self.chosen.emit(Choices(self.reading.sheet or None, range=text or None))

    def _choose_k(self) -> None:
        written = re.search(r"[0-9]+(?:[.,][0-9]+)?", self.k.currentText())
        if (k := float(written[0].replace(",", ".")) if written else None) != self.choices.k:
            self.chosen.emit(replace(self.choices, k=k))

    def show_reading(self, reading: Reading, choices: Choices) -> None:
        """Show how a table was read, and the choices that were made for it."""
        before = self.reading
        self.reading = reading
        self.choices = choices
        self.setVisible(bool(reading.sheets or choices.range or choices.k is not None))

        self._show_range(reading, choices)
        self._show_question(reading, choices, before)
        self._show_layout(reading, choices)
        self._show_columns(reading, choices, before)

    def _show_range(self, reading: Reading, choices: Choices) -> None:
        self.range.clear()
        self.range.addItems(reading.ranges)
        self.range.setEditText(choices.range or reading.range)
        for part in (self.range, self._range_label):
            part.setVisible(bool(reading.range or choices.range))

    def _show_question(self, reading: Reading, choices: Choices, before: Reading) -> None:
        self._question.setVisible(bool(reading.plain) or choices.k is not None)
        question = _("Is “{heading}” a standard or an expanded uncertainty?")
        self._question_label.setText(question.format(heading=(reading.plain or before.plain)[:40].replace("&", "&&")))
        if choices.k is None:
            self.k.setCurrentIndex(-1)

    def _show_layout(self, reading: Reading, choices: Choices) -> None:
        self.sheet.clear()
        self.sheet.addItems(reading.sheets)
        self.sheet.setCurrentText(reading.sheet or choices.sheet or "")
        for widget in (self.sheet, self._sheet_label):
            widget.setVisible(len(reading.sheets) > 1)
        self.heading_row.blockSignals(True)
        self.heading_row.setValue(reading.heading_row if reading.columns else choices.heading_row or 1)
        self.heading_row.blockSignals(False)
        self.decimal.setCurrentIndex((None, ".", ",").index(choices.decimal or reading.decimal))

    def _show_columns(self, reading: Reading, choices: Choices, before: Reading) -> None:
        # Built anew only for other columns, so that the field in use keeps the keyboard.
        old_headings = [column.heading for column in before.columns]
        headings = [column.heading for column in reading.columns]
        if old_headings != headings or before.meanings != reading.meanings:
            self._build()
        chosen_units = by_index(choices.units, headings)
        for index, box in self.meanings.items():
            column = reading.columns[index]
            box.setCurrentIndex(max(box.findData(column.meaning), 0))
            self.units[index].setText(chosen_units.get(index, column.unit))
            self.units[index].setEnabled(bool(column.meaning))

    def _build(self) -> None:
        empty(self.grid)
        self.meanings = {}
        self.units = {}
        for row, text in enumerate((_("Column"), _("Stands for"), _("Unit"))):
            self.grid.addWidget(plain_label(text, wrap=False), row, 0)
        for index, column in enumerate(self.reading.columns[:_MOST_COLUMNS]):
            title = " ".join(column.heading.split())[:30] or f"#{index + 1}"
            box, unit = self.meanings[index], self.units[index] = QComboBox(), QLineEdit()
            for meaning, text in {"": _("Not used"), **self.reading.meanings}.items():
                box.addItem(text, meaning)
            box.setAccessibleName(f"{title}: {_('Stands for')}")
            box.view().setMinimumWidth(box.sizeHint().width())
            box.setFixedWidth(min(box.sizeHint().width(), 27 * self.fontMetrics().averageCharWidth()))
            unit.setAccessibleName(f"{title}: {_('Unit')}")
            unit.setFixedWidth(box.width())
            box.activated.connect(partial(self._choose_meaning, index))
            unit.editingFinished.connect(partial(self._choose_unit, index))
            for row, widget in enumerate((plain_label(title, wrap=False, bold=True), box, unit)):
                self.grid.addWidget(widget, row, index + 1)
        self.grid.setColumnStretch(_MOST_COLUMNS + 1, 1)

    def _pinned(self) -> Choices:
        """Columns are chosen by place, which holds only under this heading."""
        return replace(self.choices, sheet=self.reading.sheet or None, heading_row=self.reading.heading_row)

    def _without_column(self, chosen: Mapping[str, str], index: int) -> dict[str, str]:
        """An answer names a column by its heading, and must not outweigh a later choice by its place."""
        heading = [column.heading for column in self.reading.columns]
        return {key: text for key, text in chosen.items() if indices_of(key, heading) != [index]}

    def _choose_meaning(self, index: int, _position: int) -> None:
        meaning = self.meanings[index].currentData()
        chosen = self._without_column(self.choices.columns, index)
        columns = {key: text for key, text in chosen.items() if not text or text in self.reading.meanings}
        for other, column in enumerate(self.reading.columns):
            if meaning and column.meaning == meaning:
                columns = self._without_column(columns, other)
                columns[f"#{other + 1}"] = meaning if meaning in self.reading.repeatable else ""
        self.chosen.emit(replace(self._pinned(), columns=columns | {f"#{index + 1}": meaning}))

    def _choose_unit(self, index: int) -> None:
        if (field := self.units.get(index)) and field.isModified():
            field.setModified(False)
            units = self._without_column(self.choices.units, index) | {f"#{index + 1}": field.text()}
            self.chosen.emit(replace(self._pinned(), units=units))
