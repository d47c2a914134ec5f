"""A chart on screen. matplotlib loads only after the window's first paint."""

from collections.abc import Callable
from typing import TYPE_CHECKING

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QContextMenuEvent, QImage, QMouseEvent, QPainter, QPaintEvent, QResizeEvent
from PySide6.QtWidgets import QApplication, QMenu, QSizePolicy, QWidget

from kragten.basics.disk import write_atomically
from kragten.basics.language import _
from kragten.basics.problems import BudgetError
from kragten.charts.palette import LIGHT

from ..preferences import usual_folder
from .elements import add_action
from .questions import file_to_save, refuse
from .theme import theme

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class ChartView(QWidget):
    """Shows a chart. `draw` puts it on a canvas, or returns False when there is none to show."""

    clicked = Signal(float)
    double_clicked = Signal(float)
    drawn = Signal()

    def __init__(self, draw: Callable[["Canvas"], bool], name: str, type_size: float = 10) -> None:
        super().__init__()
        self.draw = draw
        self.type_size = type_size
        self.placeholder = ""
        self.canvas: Canvas | None = None
        self.image: QImage | None = None
        self._stale = True
        self._timer = QTimer(self, singleShot=True, interval=0)
        self._timer.timeout.connect(self.render_now)
        self.setAccessibleName(name)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(120, 60)

    def redraw(self) -> None:
        """Have the chart drawn anew after the next paint, so that the sheet paints first."""
        self._stale = True
        self.update()

    def render_now(self) -> None:
        """Draw the chart at once, if it is in sight."""
        from kragten.charts.canvas import Canvas

        if not self.isVisible():
            return
        self.canvas = canvas = self.canvas or Canvas()
        canvas.colours = theme().chart
        canvas.size = self.type_size
        canvas.resize(self.width(), self.height(), self.devicePixelRatioF())
        self._stale = False
        self.image = None
        if self.draw(canvas):
            self._pixels, width, height = canvas.pixels()
            self.image = QImage(self._pixels, width, height, QImage.Format.Format_RGBA8888)
            self.image.setDevicePixelRatio(self.devicePixelRatioF())
        self.repaint()
        self.drawn.emit()

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), theme().paper)
            if self.image:
                painter.drawImage(0, 0, self.image)
            elif not (self._stale and self.canvas):
                painter.setPen(theme().faint)
                painter.drawText(
                    self.rect().adjusted(20, 0, -20, 0),
                    Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap,
                    _("Drawing…") if self._stale else self.placeholder,
                )
        if self._stale:
            self._timer.start()

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.redraw()

    def changeEvent(self, event: QEvent) -> None:
        if event.type() == QEvent.Type.PaletteChange:
            self.redraw()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self.clicked.emit(event.position().y())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.double_clicked.emit(event.position().y())

    def export(self, kind: str) -> bytes | None:
        """Return the chart as PNG or SVG. It is on white whatever the theme, being bound for paper or a slide."""
        from kragten.charts.canvas import Canvas

        canvas = Canvas(self.width(), self.height(), LIGHT, self.type_size)
        return canvas.export(kind) if self.draw(canvas) else None

    def copy(self) -> None:
        """Put the chart on the clipboard."""
        if data := self.export("png"):
            QApplication.clipboard().setImage(QImage.fromData(data))

    def save(self) -> None:
        """Ask for a file, and save the chart to it."""
        suggestion = usual_folder() / self.accessibleName()
        path = file_to_save(self, _("Save the chart"), suggestion, {".png": "PNG", ".svg": "SVG"})
        try:
            if path and (data := self.export(path.suffix[1:].lower())):
                write_atomically(path, data)
        except BudgetError as error:
            refuse(self, error)

    def fill_menu(self, menu: QMenu) -> QMenu:
        """Add Copy and Save to a menu, and return the menu."""
        add_action(menu, _("Copy the chart"), self.copy)
        add_action(menu, _("Save the chart as PNG or SVG…"), self.save)
        return menu

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = self.fill_menu(QMenu(self))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(event.globalPos())
