"""The budget on a projector. It works on a copy, so the document is as it was when the class ends."""

from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QFont, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QDialog,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLineEdit,
    QSlider,
    QTableView,
    QVBoxLayout,
    QWidget,
)

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, show
from kragten.charts.canvas import Canvas
from kragten.charts.contributions import draw_contributions
from kragten.model.arithmetic import number_entry
from kragten.views.lesson import Lesson

from ..window.document import Document
from ..window.widgets.cells import Index, Role
from ..window.widgets.chart_view import ChartView
from ..window.widgets.echo import echo_number
from ..window.widgets.elements import button, caption, plain_label, scrolled
from ..window.widgets.symbol_painting import SymbolHeader, SymbolLabel, symbols_width
from ..window.widgets.theme import theme
from .frame import TextModel


class _SheetModel(TextModel):
    """The Kragten sheet, as far as the lesson has filled it in."""

    def __init__(self, lesson: Lesson) -> None:
        super().__init__()
        self.lesson = lesson
        grid = lesson.grid
        heading = [grid.heading(column) for column in range(grid.columns)]
        self.show_table(heading, len(lesson.rows), lesson.text, lambda _row, _column: True, lesson.label)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        row = self.lesson.rows[index.row()]
        column = index.column()
        grid = self.lesson.grid
        if role == Role.BackgroundRole and self.lesson.text(index.row(), column):
            if grid.is_shifted(row, column):
                return theme().diagonal
            return theme().entry if row < 2 else None
        if role == Role.FontRole and (grid.is_shifted(row, column) or grid.rows[row].kind == "combined"):
            font = QFont()
            font.setBold(True)
            return font
        return super().data(index, role)


class Present(QDialog):
    """Fills in the Kragten sheet step by step, with a slider for each input's uncertainty."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("&Present").replace("&", ""))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setModal(True)
        self.lesson = Lesson(document.examination, document.result)
        self._size_type()
        self.names = self.lesson.grid.names
        self.statement = SymbolLabel(self.names)
        self.story = SymbolLabel(self.names, wrap=True)
        self.model = _SheetModel(self.lesson)
        self.table = QTableView()
        self.chart = ChartView(self._draw, _("Contributions"), 0.72 * self.font().pixelSize())
        self.target = QLineEdit()
        self.sliders = list[QSlider]()
        self.values = [plain_label(wrap=False) for _name in self.lesson.names]
        self.answers = [plain_label(wrap=False) for _name in self.lesson.names]
        self._lay_out()
        for keys, step in (("PgDown", 1), ("Space", 1), ("PgUp", -1)):
            QShortcut(QKeySequence(keys), self, partial(self.step, step))
        self.refresh()
        self.next.setFocus()

    def _size_type(self) -> None:
        """Set the largest type in which the sheet fills under half the height, and fits the width."""
        screen = self.screen().size()
        grid = self.lesson.grid
        font = self.font()
        fitting = min(0.3 * screen.height() / (len(self.lesson.rows) + 2), screen.width() / (8.2 * (grid.columns + 1)))
        font.setPixelSize(int(max(min(fitting, screen.height() / 34), screen.height() / 52)))
        self.setFont(font)

    def _lay_out(self) -> None:
        self._set_up_table()
        top = self._top_row()
        middle = QHBoxLayout()
        middle.addWidget(scrolled(self._sliders()), 1)
        middle.addWidget(self.chart, 1)
        bottom = self._button_row()
        whole = QVBoxLayout(self)
        whole.addLayout(top)
        whole.addWidget(self.table)
        whole.addWidget(self.story)
        whole.addLayout(middle, 1)
        whole.addLayout(bottom)

    def _set_up_table(self) -> None:
        row_height = self.fontMetrics().height() + 3
        self.table.setHorizontalHeader(SymbolHeader(Qt.Orientation.Horizontal, self.table, lambda: self.names))
        self.table.setVerticalHeader(SymbolHeader(Qt.Orientation.Vertical, self.table, lambda: self.names))
        self.table.setModel(self.model)
        self.table.setAccessibleName(_("Kragten sheet"))
        self.table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.table.setSelectionMode(QTableView.SelectionMode.NoSelection)
        self.table.setWordWrap(False)
        across = self.table.horizontalHeader()
        down = self.table.verticalHeader()
        across.setMinimumSectionSize(self.fontMetrics().horizontalAdvance("0" * (self.lesson.widest() + 3)))
        across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        down.setMinimumSectionSize(row_height)
        down.setDefaultSectionSize(row_height)
        for header in (across, down):
            header.setFont(self.font())
        heading = row_height * (2 if any(item.unit for item in self.lesson.grid.items) else 1)
        across.setFixedHeight(heading)
        labels = map(self.lesson.label, range(len(self.lesson.rows)))
        down.setFixedWidth(max(symbols_width(self.font(), label, self.names) for label in labels) + 16)
        crowded = across.minimumSectionSize() * (self.lesson.grid.columns + 1) > self.screen().size().width()
        needed = row_height * len(self.lesson.rows) + heading + 4
        if crowded:
            needed += 18  # for the scroll bar
        cut = max(needed - int(0.5 * self.screen().size().height()), 0) // row_height
        self._rows_that_fit = len(self.lesson.rows) - cut
        self.table.setFixedHeight(needed - cut * row_height)
        self.table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def _top_row(self) -> QHBoxLayout:
        top = QHBoxLayout()
        equation = SymbolLabel(self.names, self.lesson.equation[:300].replace(" * ", " · "), wrap=True)
        equation.setMinimumWidth(100)
        large = QFont()
        large.setPixelSize(self.screen().size().height() // 35)
        for label in (equation, self.statement, self.story):
            large.setBold(label is self.statement)
            label.setFont(large)
        self.story.setMinimumHeight(int(1.6 * large.pixelSize()))
        top.addWidget(equation, 1)
        top.addWidget(self.statement)
        return top

    def _button_row(self) -> QHBoxLayout:
        bottom = QHBoxLayout()
        self.back = button(_("&Back"), partial(self.step, -1))
        self.next = button(_("&Next"), partial(self.step, 1))
        self.target.setAccessibleName(_("Target U"))
        self.target.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        echo_number(self.target)
        self.target.textChanged.connect(self._answer)
        skip = button(_("&Whole sheet"), partial(self.step, len(self.lesson.names) + 2))
        for widget in (self.back, self.next, skip, button(_("&Reset"), self.reset)):
            bottom.addWidget(widget)
            for key, step in (("Right", 1), ("Left", -1)):  # on a slider, the arrows move the slider
                QShortcut(QKeySequence(key), widget, partial(self.step, step)).setContext(
                    Qt.ShortcutContext.WidgetShortcut
                )
        bottom.addStretch()
        for part in (caption(_("&Target U") + " ", self.target), self.target, button(_("&Leave"), self.reject)):
            bottom.addWidget(part)
        return bottom

    def _sliders(self) -> QWidget:
        panel = QWidget()
        rows = QGridLayout(panel)
        rows.setContentsMargins(0, 0, 8, 0)
        rows.setVerticalSpacing(0)
        rows.setHorizontalSpacing(self.font().pixelSize())
        for index, name in enumerate(self.lesson.names):
            slider = QSlider(Qt.Orientation.Horizontal)
            slider.setRange(0, 200)
            slider.setSingleStep(5)
            slider.setValue(100)
            slider.setMinimumWidth(100)
            slider.setAccessibleName(f"u({name})")
            slider.setEnabled(bool(self.lesson.original.inputs.quantities[index].u))
            slider.valueChanged.connect(self._slide)
            self.sliders.append(slider)
            self.values[index].setMinimumWidth(self.fontMetrics().horizontalAdvance("200 %"))
            self.values[index].setAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            for column, widget in enumerate(
                (SymbolLabel(self.names, f"u({name})"), slider, self.values[index], self.answers[index])
            ):
                rows.addWidget(widget, index, column)
        rows.setColumnStretch(1, 1)
        return panel

    def step(self, by: int) -> None:
        """Go forward, or back, by some steps of the lesson."""
        self.lesson.go(self.lesson.step + by)
        self.refresh()

    def reset(self) -> None:
        """Clear the target, and put every slider back to 100 %."""
        self.target.clear()
        for slider in self.sliders:
            slider.setValue(100)

    def _slide(self) -> None:
        self.lesson.scale([slider.value() / 100 for slider in self.sliders])
        self.refresh()

    def _answer(self) -> None:
        target = number_entry(self.target.text(), decimal_mark())
        for label, answer in zip(self.answers, self.lesson.answers(target), strict=True):
            label.setText(answer)
        self.lesson.go(self.lesson.step if target is None else self.lesson.last)
        self.refresh()

    def refresh(self) -> None:
        """Show the lesson as it stands."""
        lesson = self.lesson
        self.statement.setText(lesson.statement())
        self.story.setText(lesson.story())
        for label, factor in zip(self.values, lesson.factors, strict=True):
            label.setText(f"{show(100 * factor)} %")
        for row, shown in enumerate(lesson.rows_in_view(self._rows_that_fit)):
            self.table.setRowHidden(row, not shown)
        self.table.scrollTo(self.model.index(0, lesson.column))
        self.table.viewport().update()
        self.chart.redraw()

    def _draw(self, canvas: Canvas) -> bool:
        if drawn := self.lesson.chart():
            canvas.size = min(canvas.size, canvas.height / (1.75 * len(drawn[0].bars) + 3.4))
            draw_contributions(canvas, drawn[0], ghosts=drawn[1], scale=drawn[2])
        return bool(drawn)
