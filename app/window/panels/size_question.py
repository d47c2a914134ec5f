"""The question on the card of a flask or a pipette whose tolerance is not that of its volume."""

from functools import partial

from PySide6.QtWidgets import QVBoxLayout, QWidget

from kragten.basics.problems import Remedy
from kragten.budget.glassware import glassware_of
from kragten.evaluation.glassware_advice import warn_of_size

from ..document import Document
from ..widgets.elements import button, empty, plain_label, tell
from ..widgets.theme import TIGHT, WARNING_SIGN, theme


class SizeQuestion(QWidget):
    """The warning with a button for each answer. It is asked at once, before the budget is complete."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.label = plain_label()
        self.answers = QVBoxLayout()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(TIGHT)
        layout.addWidget(self.label)
        layout.addLayout(self.answers)

    def ask(self, index: int, position: int) -> None:
        """Show the question about one source of an input, or nothing if none is due."""
        budget = self.document.budget
        inputs = self.document.examination.inputs
        pieces = [piece for piece in glassware_of(budget.inputs[index]) if piece.position == position]
        warning = warn_of_size(budget, inputs, index, pieces[0]) if pieces and inputs.quantities else None
        empty(self.answers)
        self.setVisible(bool(warning and warning.when))
        if warning and warning.when:
            tell(self.label, f"{WARNING_SIGN} {warning.words(float)}", theme().warning_ink)
            for remedy in warning.remedies():
                self.answers.addWidget(button(remedy.label, partial(self._answer, remedy)))

    def _answer(self, remedy: Remedy) -> None:
        self.focusPreviousChild()  # the button goes
        self.document.edit(remedy.label, remedy.change)
