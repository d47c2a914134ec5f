"""What a trainer can change: each input's value, and its uncertainty. The largest share comes first."""

from functools import partial

from PySide6.QtCore import QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLineEdit, QSlider, QWidget

from kragten.basics.float_noise import without_noise
from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark, read_quantity, show
from kragten.model.arithmetic import compute_arithmetic
from kragten.tables.cells import value_rescaling
from kragten.views.lesson import Lesson
from kragten.views.readings import Interpretation

from ...window.widgets.cells import RIGHT
from ...window.widgets.echo import Echo
from ...window.widgets.elements import plain_label
from ...window.widgets.symbol_painting import SymbolLabel
from ...window.widgets.theme import GAP, MARGIN


def read_value(text: str, unit: str) -> float:
    """Return a typed value in the input's unit, or raise a BudgetError that says why it is none."""
    text = text.strip()
    if text.startswith("="):
        return compute_arithmetic(text)
    number, typed_unit = read_quantity(text, decimal_mark())
    if not typed_unit:
        return number
    scale, offset = value_rescaling(typed_unit, unit)
    return without_noise(number * scale + offset)


def _echo_of(unit: str, text: str) -> Interpretation:
    return Interpretation(f"{show(read_value(text, unit), 12)} {unit}".strip())


class Controls(QWidget):
    """A row for each input. The lists of widgets are in the budget's order, whatever the order of the rows."""

    value_typed = Signal(int)
    """With the input's position in the budget."""
    slid = Signal()

    def __init__(self, lesson: Lesson, type_size: int) -> None:
        super().__init__()
        self.lesson = lesson
        self._type_size = type_size
        positions = range(len(lesson.names))
        self.fields = [self._value_field(index) for index in positions]
        self.sliders = [self._slider(index) for index in positions]
        self.percentages = [plain_label("100 %", wrap=False) for _index in positions]
        self.answers = [plain_label(wrap=False) for _index in positions]
        rows = QGridLayout(self)
        rows.setContentsMargins(0, 0, GAP, 0)
        rows.setVerticalSpacing(0)
        rows.setHorizontalSpacing(MARGIN)
        rows.setColumnStretch(4, 1)
        for row, index in enumerate(lesson.ranked):
            for column, widget in enumerate(self._row_of(index)):
                rows.addWidget(widget, row, column)

    def _row_of(self, index: int) -> list[QWidget]:
        item = self.lesson.original.budget.inputs[index]
        self.percentages[index].setMinimumWidth(round(3.4 * self._type_size))
        self.percentages[index].setAlignment(RIGHT)
        return [
            SymbolLabel([item.name], item.name),
            self.fields[index],
            plain_label(item.unit, wrap=False),
            SymbolLabel([item.name], f"u({item.name})"),
            self.sliders[index],
            self.percentages[index],
            self.answers[index],
        ]

    def _value_field(self, index: int) -> QLineEdit:
        item = self.lesson.original.budget.inputs[index]
        field = QLineEdit(self.lesson.value_text(index), alignment=RIGHT)
        field.setAccessibleName(f"{_('Value')}: {item.name}")
        field.setToolTip(_("Type another value, and press Enter. The budget itself is not changed."))
        field.setFixedWidth(round(6.5 * self._type_size))
        field.editingFinished.connect(partial(self._finish_typing, index))
        Echo(field, partial(_echo_of, item.unit))
        return field

    def _finish_typing(self, index: int) -> None:
        if self.fields[index].isModified():
            self.fields[index].setModified(False)
            self.value_typed.emit(index)

    def _slider(self, index: int) -> QSlider:
        slider = QSlider(Qt.Orientation.Horizontal)
        slider.setRange(0, 200)
        slider.setSingleStep(5)
        slider.setValue(100)
        slider.setMinimumWidth(3 * self._type_size)
        slider.setAccessibleName(f"u({self.lesson.names[index]})")
        slider.setEnabled(bool(self.lesson.original.inputs.quantities[index].u))
        slider.valueChanged.connect(self.slid)
        return slider

    def factors(self) -> list[float]:
        """Return what each slider multiplies its u by."""
        return [slider.value() / 100 for slider in self.sliders]

    def show_lesson(self) -> None:
        """Show the lesson's values and factors."""
        for index, factor in enumerate(self.lesson.factors):
            percentage = round(100 * factor)
            self.percentages[index].setText(f"{percentage} %")
            with QSignalBlocker(self.sliders[index]):
                self.sliders[index].setValue(percentage)
            if not self.fields[index].isModified():
                self.fields[index].setText(self.lesson.value_text(index))
