"""The model as mathematics, as large as its place allows."""

from collections.abc import Collection

from PySide6.QtGui import QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from kragten.basics.language import _
from kragten.model.tree import PI
from kragten.views.mathematics import model_lines

from ...report.typeset import box_of

_LETTERS_IN_A_LINE = 400


class Equations(QWidget):
    """Draws a few equations side by side."""

    def __init__(self, equations: list[str], names: Collection[str], size: int) -> None:
        super().__init__()
        typeset = model_lines("\n".join(equations), _LETTERS_IN_A_LINE, not set(names).isdisjoint(PI))
        self.boxes = [box_of(line, self.font(), size) for _text, lines in typeset for line in lines]
        self._gap = 2 * size
        self.setAccessibleName(_("Model"))
        self.setAccessibleDescription("\n".join(equations))
        self.setFixedHeight(round(2.6 * size))

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.boxes:
            return
        above = max(box.above for box in self.boxes)
        height = above + max(box.below for box in self.boxes)
        width = sum(box.width + self._gap for box in self.boxes)
        scale = min(1.0, self.width() / width, self.height() / height)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.translate(0, (self.height() - scale * height) / 2)
            painter.scale(scale, scale)
            x = 0.0
            for box in self.boxes:
                box.draw(painter, x, above)
                x += box.width + self._gap
