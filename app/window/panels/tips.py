"""What is still to be filled in, in a budget that began as a template."""

import math
from html import escape

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QLabel

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.shipped.tips import Step

from ..document import Document
from ..widgets.theme import BLANK_SIGN, GOOD_SIGN, theme


class TipsPanel(QLabel):
    """A template's steps in a row, each ticked when it is done, over its note. It shows while a step is open."""

    place_wanted = Signal(object)
    """A step was clicked, and this is the `Place` where it is done."""

    def __init__(self, document: Document) -> None:
        super().__init__(textFormat=Qt.TextFormat.RichText, wordWrap=True)
        self.document = document
        self.linkActivated.connect(self._go_to_step)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)

    def is_done(self, step: Step) -> bool:
        """Return whether a step's input has its value and u, or its line a fit. What was removed asks for nothing."""
        inputs = self.document.examination.inputs
        if step.line:
            return step.line not in inputs.line_problems
        quantities = [quantity for quantity in inputs.quantities if quantity.name == step.input]
        return all(math.isfinite(quantity.value) and math.isfinite(quantity.u) for quantity in quantities)

    def refresh(self) -> None:
        """Show the steps as they stand now, or nothing once all are done."""
        tips = self.document.tips
        self.setVisible(not all(map(self.is_done, tips.steps)))
        steps = "&nbsp;&nbsp;&nbsp;&nbsp; ".join(self._link(number, step) for number, step in enumerate(tips.steps))
        self.setText(f"<b>{escape(_('To fill in'))}:</b> &nbsp;{steps}<br>{escape(tips.note)}")

    def _link(self, number: int, step: Step) -> str:
        colours = theme()
        sign = BLANK_SIGN
        ink = colours.accent
        if self.is_done(step):
            sign = GOOD_SIGN
            ink = colours.good_ink
        style = f"color:{ink.name()}; text-decoration:none"
        return f'<a href="{number}" style="{style}">{sign}&nbsp;{escape(step.text)}</a>'

    def _go_to_step(self, number: str) -> None:
        step = self.document.tips.steps[int(number)]
        if step.line:
            self.place_wanted.emit(Place("line", step.line))
            return
        places = (problem.place for problem in self.document.examination.problems)
        open_place = next((place for place in places if (place.part, place.name) == ("input", step.input)), None)
        self.place_wanted.emit(open_place or Place("input", step.input, "value"))
