"""How the height is shared between the budget and the tabs under it."""

from PySide6.QtCore import QEvent, QSize, Qt
from PySide6.QtWidgets import QFrame, QScrollArea, QSplitter, QWidget


class Halves(QSplitter):
    """Gives the budget the height that it needs and the tabs the rest, until the user drags the handle."""

    def __init__(self) -> None:
        super().__init__(Qt.Orientation.Vertical, childrenCollapsible=False)
        self._dragged = False
        self._least = 0.0
        self._most = 1.0
        self.splitterMoved.connect(self._note_drag)

    def _note_drag(self) -> None:
        self._dragged = True

    def share(self, least: float, most: float) -> None:
        """Set the least and the greatest part of the height that the upper half gets."""
        self._least = least
        self._most = most
        self._divide()

    def _divide(self) -> None:
        if not self._dragged and self.count() == 2 and (upper := self.widget(0)):
            room = self.height() - self.handleWidth()
            top = int(min(max(upper.sizeHint().height(), self._least * room), self._most * room))
            if self.sizes()[0] != top:
                self.setSizes([top, room - top])

    def event(self, event: QEvent) -> bool:
        handled = super().event(event)
        if event.type() in (QEvent.Type.LayoutRequest, QEvent.Type.Resize, QEvent.Type.Show):
            self._divide()
        return handled


class ShrinkableScrollArea(QScrollArea):
    """Asks for the height that its content wants, but can do with less than the content's least."""

    def __init__(self, content: QWidget) -> None:
        super().__init__(widgetResizable=True)
        self._content = content
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setWidget(content)

    def sizeHint(self) -> QSize:
        return self._content.sizeHint()

    def viewportEvent(self, event: QEvent) -> bool:
        if event.type() == QEvent.Type.LayoutRequest:
            self.updateGeometry()
        return super().viewportEvent(event)
