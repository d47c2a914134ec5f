"""The model as mathematics, laid out in the little height that the window can spare."""

from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFont

from kragten.budget import Budget
from kragten.model.parser import parse_model
from kragten.model.tree import PI
from kragten.views.mathematics import Letters, Line, model_lines

from ...report.typeset import Box, box_of

_SCALES = (1.0, 0.9, 0.8)
_LONGEST = 4000
"""Characters of a model beyond which text is the easier to read."""


class Placed(NamedTuple):
    box: Box
    frame: QRectF
    text: str
    is_comment: bool


def _flow(lines: list[tuple[str, Line, bool]], font: QFont, size: float, width: float) -> list[Placed]:
    """Side by side while there is room, on a common baseline."""
    rows: list[list[tuple[Box, float, str, bool]]] = []
    x = width
    for text, line, is_comment in lines:
        box = box_of(line, font, size * (0.8 if is_comment else 1))
        if x + box.width > width:
            rows.append([])
            x = 0
        rows[-1].append((box, x, text, is_comment))
        x += box.width + 2.5 * size
    placed, top = [], 0.0
    for row in rows:
        baseline = top + max(box.above for box, *_rest in row)
        for box, x, text, is_comment in row:
            placed.append(Placed(box, QRectF(x, baseline - box.above, box.width, box.height), text, is_comment))
        top = baseline + max(box.below for box, *_rest in row) + 0.3 * size
    return placed


def height_of(placed: list[Placed]) -> float:
    return max((item.frame.bottom() for item in placed), default=0)


def lay_out(budget: Budget, font: QFont, size: float, width: float, height: float) -> list[Placed]:
    """Smaller, if that saves scrolling. Nothing, if it would be cut off at the side."""
    if len(budget.model) > _LONGEST or width <= 0:
        return []
    names = {*parse_model(budget.model).names, *(item.name for item in budget.inputs)}
    for scale in _SCALES:
        lines = [
            (text, line, not own)
            for text, own in model_lines(budget.model, width / (0.6 * size * scale), not names.isdisjoint(PI))
            for line in own or [(Letters(text),)]
        ]
        placed = _flow(lines, font, size * scale, width)
        low_enough = height_of(placed) <= height or scale == _SCALES[-1]
        if low_enough and all(item.frame.right() <= width for item in placed):
            return placed
    return []
