"""Puts the engine's choices for a Value or a u(x) cell before the user, and carries out the one that is taken."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QEvent, QObject, QTimer
from PySide6.QtWidgets import QTableView

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.cell_entries.choices import Cell, Choices, outcome_of

from ..document import Document
from ..widgets.choice_list import ChoiceList, Listing

_MOST_BUTTONS = 5
_MOVES_HINT = (
    QEvent.Type.FocusIn,
    QEvent.Type.FocusOut,
    QEvent.Type.Hide,
    QEvent.Type.Move,
    QEvent.Type.Resize,
    QEvent.Type.KeyRelease,
)


def u_hint() -> str:
    """Return the words that tell what an empty u(x) cell takes."""
    examples = _("{tenth} k=2  ·  ±{tenth} triangular  ·  burette 25 mL  ·  readings").format(tenth=show(0.1))
    return _("Type a standard uncertainty, or what the paper says:") + "\n" + examples


def make_listing(cell: Cell, choices: Choices) -> Listing:
    """Return the list that shows these choices, each with the u that it gives."""
    rows = [(option.title, outcome_of(cell, option.change)) for option in choices.options]
    heading = choices.problem or choices.question or choices.note
    has_default = not choices.problem and not choices.question
    if has_default and len(rows) == 1 and rows[0][1].is_problem:
        return Listing([], rows[0][1].text, is_problem=True)
    return Listing(rows, heading, has_default, is_problem=bool(choices.problem))


def take_choice(document: Document, title: str, choices: Choices, chosen: int | None) -> bool:
    """Make the edit that was chosen, or ask which. Return False for an entry that cannot be read."""
    if chosen is not None and chosen < len(choices.options):
        document.edit(title, choices.options[chosen].change)
    elif choices.problem:
        return False
    elif choices.question:
        offers = []
        for option in choices.options[:_MOST_BUTTONS]:
            label = option.button or option.title.replace("&", "&&")
            offers.append((label, partial(document.edit, title, option.change)))
        document.say(choices.question, *offers)
    else:
        document.edit(title, choices.options[0].change)
    return True


class CellHint(QObject):
    """Shows what the current cell takes, while a table has the keyboard and nothing is being typed."""

    def __init__(self, table: QTableView, hint_of: Callable[[int, int], str]) -> None:
        super().__init__(table)
        self.table = table
        self.hint_of = hint_of
        self.note: ChoiceList | None = None
        # The hint waits until the keys are dealt with, and the cell is in its place.
        self.timer = QTimer(self, singleShot=True, interval=0)
        self.timer.timeout.connect(self._update)
        table.installEventFilter(self)
        table.selectionModel().currentChanged.connect(self._update_soon)
        table.horizontalScrollBar().valueChanged.connect(self._update_soon)
        table.verticalScrollBar().valueChanged.connect(self._update_soon)

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() in _MOVES_HINT and hasattr(self, "timer"):  # Python may have cleared this object
            self._update_soon()
        return False

    def _update_soon(self) -> None:
        self.timer.start()

    def _update(self) -> None:
        table = self.table
        at = table.currentIndex()
        box = table.visualRect(at)
        is_in_view = table.hasFocus() and at.isValid() and table.viewport().rect().contains(box.center())
        hint = self.hint_of(at.row(), at.column()) if is_in_view else ""
        if hint:
            self.note = self.note or ChoiceList(table.window())
            box.moveTopLeft(table.viewport().mapTo(table.window(), box.topLeft()))
            right = table.mapTo(table.window(), table.rect().topRight()).x()
            self.note.show_under(box, Listing([], hint), right)
        elif self.note:
            self.note.hide()
