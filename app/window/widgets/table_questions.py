"""The open questions about a table, each with a button for every answer, and the answers given so far."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QFrame, QHBoxLayout, QMenu, QPushButton, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import listed
from kragten.tables.reading import Answer, Question

from .elements import add_action, button, empty, plain_label, tip
from .table_account import QUESTION_SIGN
from .theme import theme

_MOST_QUESTIONS = 2
"""The others wait, so that the table keeps its room."""
_MOST_BUTTONS = 4
_LONGEST_LABEL = 48
_CHARACTERS_IN_A_ROW = 100


def _button_text(label: str) -> str:
    """A label can hold a user's heading, which may be long or have an ampersand."""
    text = " ".join(label.split())
    if len(text) > _LONGEST_LABEL:
        half = _LONGEST_LABEL // 2
        text = f"{text[:half]}…{text[-half:]}"
    return text.replace("&", "&&")


def _count_buttons(answers: Sequence[Answer]) -> int:
    """Return how many answers fit in a row. The others go in a menu."""
    characters = 0
    for count, answer in enumerate(answers[:_MOST_BUTTONS]):
        characters += len(_button_text(answer.label))
        if characters > _CHARACTERS_IN_A_ROW:
            return count
    return min(len(answers), _MOST_BUTTONS)


class QuestionsPanel(QWidget):
    """Stands above a table, and is hidden while there is neither a question nor an answer."""

    answered = Signal(object, object)
    """With the `Question` and its `Answer`."""
    refused = Signal()
    """The table is not to be used at all."""
    taken_back = Signal(int)
    """With the answer's position among those that are shown."""

    def __init__(self) -> None:
        super().__init__()
        self._rows = QVBoxLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setSpacing(3)
        self.hide()

    def show_questions(self, questions: Sequence[Question], answers: Sequence[Answer] = ()) -> None:
        """Show the first open questions, and the answers that can be taken back."""
        empty(self._rows)
        for question in questions[:_MOST_QUESTIONS]:
            self._rows.addWidget(self._question_card(question))
        if len(questions) > _MOST_QUESTIONS:
            waiting = _("More questions after these: {count}.").format(count=len(questions) - _MOST_QUESTIONS)
            self._rows.addWidget(plain_label(waiting))
        if answers:
            self._rows.addWidget(self._answers_row(answers))
        self.setVisible(bool(questions or answers))

    def _question_card(self, question: Question) -> QFrame:
        card = QFrame(frameShape=QFrame.Shape.StyledPanel)
        card.setAutoFillBackground(True)
        palette = QPalette()
        palette.setColor(QPalette.ColorRole.Window, theme().diagonal)
        card.setPalette(palette)
        buttons = QHBoxLayout()
        for answer_button in self._answer_buttons(question):
            answer_button.setAccessibleDescription(question.message)
            buttons.addWidget(answer_button)
        buttons.addStretch()
        buttons.addWidget(button(_("Do not use this table"), self.refused.emit))
        layout = QVBoxLayout(card)
        layout.setContentsMargins(8, 4, 4, 4)
        layout.setSpacing(3)
        layout.addWidget(plain_label(f"{QUESTION_SIGN} {question.message}", bold=True))
        layout.addLayout(buttons)
        return card

    def _answer_buttons(self, question: Question) -> list[QPushButton]:
        count = _count_buttons(question.answers)
        buttons = []
        for answer in question.answers[:count]:
            buttons.append(button(_button_text(answer.label), partial(self.answered.emit, question, answer)))
            buttons[-1].setToolTip(tip(answer.label))
        if question.answers[count:]:
            menu = QMenu()
            for answer in question.answers[count:]:
                add_action(menu, answer.label.replace("&", "&&"), partial(self.answered.emit, question, answer))
            buttons.append(button(_("Other answers"), menu))
        return buttons

    def _answers_row(self, answers: Sequence[Answer]) -> QWidget:
        row = QWidget()
        layout = QHBoxLayout(row)
        layout.setContentsMargins(0, 0, 0, 0)
        labels = listed((answer.label for answer in answers), 6)
        layout.addWidget(plain_label(_("Your answers: {answers}.").format(answers=labels)), 1)
        if len(answers) == 1:
            take_back = button(_("Take back"), partial(self.taken_back.emit, 0))
        else:
            menu = QMenu()
            for position, answer in enumerate(answers):
                add_action(menu, answer.label.replace("&", "&&"), partial(self.taken_back.emit, position))
            take_back = button(_("Take back"), menu)
        layout.addWidget(take_back, alignment=Qt.AlignmentFlag.AlignTop)
        return row
