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
_LONGEST = 1500
"""Characters of a model beyond which text is the easier to read, and typesetting would hold up the window."""


class Placed(NamedTuple):
    """An equation or a comment of the model, with the frame in which it is drawn."""

    box: Box
    frame: QRectF
    text: str
    is_comment: bool


def _flow(lines: list[tuple[str, Line, bool]], font: QFont, size: float, width: float) -> list[Placed]:
    """Place the lines side by side while there is room, on a common baseline."""
    rows: list[list[tuple[Box, float, str, bool]]] = []
    x = width
    for text, line, is_comment in lines:
        box = box_of(line, font, size * (0.8 if is_comment else 1))
        if x + box.width > width:
            rows.append([])
            x = 0
        rows[-1].append((box, x, text, is_comment))
        x += box.width + 2.5 * size
    placed = []
    top = 0.0
    for row in rows:
        baseline = top + max(box.above for box, *_rest in row)
        for box, x, text, is_comment in row:
            placed.append(Placed(box, QRectF(x, baseline - box.above, box.width, box.height), text, is_comment))
        top = baseline + max(box.below for box, *_rest in row) + 0.3 * size
    return placed


def height_of(placed: list[Placed]) -> float:
    """Return the height that the placed lines take up."""
    return max((item.frame.bottom() for item in placed), default=0)


def _lines(model: str, letters: float, pi_is_name: bool) -> list[tuple[str, Line, bool]]:
    """Return each line to be drawn, with the text that it comes from and whether it is a comment."""
    lines: list[tuple[str, Line, bool]] = []
    for text, equation in model_lines(model, letters, pi_is_name):
        if equation:
            lines += [(text, line, False) for line in equation]
        else:
            lines.append((text, (Letters(text),), True))
    return lines


def lay_out(budget: Budget, font: QFont, size: float, width: float, height: float, only: str = "") -> list[Placed]:
    """Place the model's lines, smaller if that saves scrolling. Return none if they would be cut off at the side.

    With `only`, just the equation of that name is placed.
    """
    if len(budget.model) > _LONGEST or width <= 0:
        return []
    names = {*parse_model(budget.model).names, *(item.name for item in budget.inputs)}
    for scale in _SCALES:
        letters = width / (0.6 * size * scale)
        lines = _lines(budget.model, letters, not names.isdisjoint(PI))
        if only:
            lines = [line for line in lines if line[0].partition("=")[0].strip() == only] or lines
        placed = _flow(lines, font, size * scale, width)
        low_enough = height_of(placed) <= height or scale == _SCALES[-1]
        if low_enough and all(item.frame.right() <= width for item in placed):
            return placed
    return []
