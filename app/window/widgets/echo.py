"""A label beside a field, or a list under it, that says how its entry is read, while it is typed."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, QObject, QPoint, QRect, Qt, Signal
from PySide6.QtWidgets import QLabel, QLineEdit, QWidget
from shiboken6 import isValid

from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import BudgetError
from kragten.model.arithmetic import number_entry
from kragten.views.readings import Interpretation, entry_reading

from .choice_list import ChoiceList, Listing
from .theme import ERROR_SIGN, theme

Describe = Callable[[str], Interpretation | Listing | None]

_WIDEST = 380
_GAP = 4
_ENDS = (QEvent.Type.FocusOut, QEvent.Type.Hide)


class EchoLabel(QLabel):
    """Lies over the window, so that nothing moves to make room for it."""

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)

    def show_beside(self, field: QWidget, reading: Interpretation) -> None:
        """Stand to the right of the field, or else under it, or else over it."""
        self._set_reading(reading)
        room = field.window().rect()
        box = QRect(field.mapTo(field.window(), QPoint()), field.size())
        left = max(min(box.left(), room.right() - self.width() - _GAP), 0)
        places = [
            QPoint(box.right() + _GAP, box.top()),
            QPoint(left, box.bottom() + _GAP),
            QPoint(left, box.top() - self.height() - _GAP),
        ]
        self.move(next((place for place in places if room.contains(QRect(place, self.size()))), places[-1]))
        self.raise_()
        self.show()

    def _set_reading(self, reading: Interpretation) -> None:
        look = theme()
        # Half of an entry is no mistake yet, so only the sign and the border tell of a problem.
        border = look.error_ink if reading.is_problem else look.highlight
        self.setStyleSheet(
            f"background: {look.paper.name()}; color: {look.ink.name()}; border: 1px solid {border.name()};"
            "border-radius: 3px; padding: 2px 6px;"
        )
        self.setText(f"{ERROR_SIGN if reading.is_problem else '→'} {reading.text}")
        self.setWordWrap(False)
        size = self.sizeHint()
        if size.width() > _WIDEST:
            self.setWordWrap(True)
            size.setWidth(_WIDEST)
            size.setHeight(self.heightForWidth(_WIDEST))
        self.resize(size)


class Echo(QObject):
    """Shows a label or a list for a field, from the first key until the entry is taken or left."""

    clicked = Signal()
    """A row of the list was clicked."""

    def __init__(self, field: QLineEdit, describe: Describe) -> None:
        super().__init__(field)
        self.field = field
        self.describe = describe
        self.label: EchoLabel | None = None
        self.choices: ChoiceList | None = None
        self.chosen: int | None = None
        """The row of the list that the user has gone to, if any."""
        field.textEdited.connect(self._update)
        field.editingFinished.connect(self._end)
        field.installEventFilter(self)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _ENDS:
            self._end()
        return False

    def step(self, down: bool) -> bool:
        """Go to the next or the previous row of the list, and return whether the key was used for that."""
        if not self.choices or not self.choices.step(down):
            return False
        self.chosen = self.choices.chosen
        self.field.setAccessibleDescription(self.choices.spoken)
        return True

    def _take_click(self) -> None:
        if self.choices:
            self.chosen = self.choices.chosen
            self.clicked.emit()

    def _show_list(self, listing: Listing) -> None:
        window = self.field.window()
        if not self.choices:
            self._end()
            self.choices = ChoiceList(window)
            self.choices.clicked.connect(self._take_click)
        self.choices.show_under(QRect(self.field.mapTo(window, QPoint()), self.field.size()), listing)
        self.field.setAccessibleDescription(self.choices.spoken)

    def _update(self, text: str) -> None:
        self.chosen = None
        try:
            reading = self.describe(text) if text.strip() else None
        except BudgetError as error:
            reading = Interpretation(str(error), is_problem=True)
        if isinstance(reading, Listing):
            self._show_list(reading)
            return
        if reading is None or self.choices:
            self._end()
        if reading is None:
            return
        window = self.field.window()
        self.label = window.findChild(EchoLabel, options=Qt.FindChildOption.FindDirectChildrenOnly) or EchoLabel(window)
        self.label.show_beside(self.field, reading)
        self.field.setAccessibleDescription(reading.text)

    def _end(self) -> None:
        label = getattr(self, "label", None)  # Qt may send a last event to an object that Python has cleared
        if label is not None and isValid(label):
            label.hide()
        self.label = None
        choices = getattr(self, "choices", None)
        if choices is not None and isValid(choices):
            choices.hide()
            choices.deleteLater()
        self.choices = None


def echo_number(field: QLineEdit) -> None:
    """Give a field that takes one number, or arithmetic, its echo."""
    Echo(field, lambda text: entry_reading(number_entry(text, decimal_mark())))
