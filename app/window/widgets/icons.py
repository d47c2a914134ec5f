"""The tool bar's drawings: strokes on a grid of 20, in the accent colour."""

from PySide6.QtCore import QPointF, Qt
from PySide6.QtGui import QIcon, QPainter, QPen, QPixmap

from .theme import theme

_STROKES = {
    "new": "4,2 12,2 16,6 16,18 4,18 4,2; 10,8 10,14; 7,11 13,11",
    "open": "2,16 2,4 7,4 9,6 16,6 16,9; 2,16 5,9 19,9 16,16 2,16",
    "save": "3,3 14,3 17,6 17,17 3,17 3,3; 6,3 6,7 12,7 12,3; 6,17 6,11 14,11 14,17",
    "undo": "7,3 3,7 7,11; 3,7 12,7 15,8 17,11.5 15,15 12,16 8,16",
    "redo": "13,3 17,7 13,11; 17,7 8,7 5,8 3,11.5 5,15 8,16 12,16",
    "report": "4,2 16,2 16,18 4,18 4,2; 7,6 13,6; 7,10 13,10; 7,14 11,14",
    "present": "2,3 18,3 18,14 2,14 2,3; 10,14 10,18; 6,18 14,18; 8,6 13,8.5 8,11 8,6",
    "side": "2,3 18,3 18,17 2,17 2,3; 12,3 12,17; 14.5,7 15.5,7; 14.5,10 15.5,10",
}
_SCALE = 3


def icon(name: str) -> QIcon:
    picture = QPixmap(20 * _SCALE, 20 * _SCALE)
    picture.fill(Qt.GlobalColor.transparent)
    with QPainter(picture) as painter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.scale(_SCALE, _SCALE)
        painter.setPen(QPen(theme().accent, 1.4, c=Qt.PenCapStyle.RoundCap, j=Qt.PenJoinStyle.RoundJoin))
        for stroke in _STROKES[name].split(";"):
            points = (point.split(",") for point in stroke.split())
            painter.drawPolyline([QPointF(float(x), float(y)) for x, y in points])
    return QIcon(picture)
