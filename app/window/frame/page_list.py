"""The list of pages at the left of the window."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem

from kragten.basics.language import _

from ..pages import PAGES
from ..widgets.theme import SECTION_GAP


class PageList(QListWidget):
    """The titles of the pages. The current row is the page that is shown."""

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName(_("Pages"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setFixedWidth(140)
        for kind in PAGES.values():
            QListWidgetItem(_(kind.title), self).setSizeHint(QSize(0, self.fontMetrics().height() + SECTION_GAP))
