"""The list of pages at the left of the window, with a mark on each page that needs a look."""

from typing import Any

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QPainter
from PySide6.QtWidgets import QFrame, QListWidget, QListWidgetItem, QStyle, QStyledItemDelegate

from kragten.basics.language import _

from ..notices import Gravity, Notices, gravity_of
from ..pages import PAGES, page_of
from ..widgets.cells import Index
from ..widgets.theme import GAP, MARGIN, SECTION_GAP, TIGHT, theme
from .marks import mark_of


class _Row(QStyledItemDelegate):
    """Draws a page's title and its mark. The page that is shown is bold, and has a bar in the accent colour."""

    def __init__(self, pages: "PageList") -> None:
        super().__init__(pages)
        self.pages = pages

    def sizeHint(self, option: Any, index: Index) -> QSize:
        return QSize(0, option.fontMetrics.height() + SECTION_GAP)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        colours = theme()
        is_shown = index.row() == self.pages.currentRow()
        frame = option.rect
        painter.save()
        if is_shown:
            painter.fillRect(frame, colours.accent_wash)
            painter.fillRect(frame.x(), frame.y(), TIGHT, frame.height(), colours.accent)
        elif option.state & QStyle.StateFlag.State_MouseOver:
            painter.fillRect(frame, colours.total)
        inside = frame.adjusted(MARGIN, 0, -GAP, 0)
        if gravity := self.pages.marks.get(list(PAGES)[index.row()]):
            mark = mark_of(gravity)
            painter.setPen(mark.ink)
            painter.drawText(inside, Qt.AlignmentFlag.AlignVCenter | Qt.AlignmentFlag.AlignRight, mark.sign)
        font = QFont(option.font)
        font.setBold(is_shown)
        painter.setFont(font)
        painter.setPen(colours.accent if is_shown else colours.ink)
        painter.drawText(inside, Qt.AlignmentFlag.AlignVCenter, index.data())
        painter.restore()


class PageList(QListWidget):
    """The titles of the pages. The current row is the page that is shown."""

    def __init__(self, notices: Notices) -> None:
        super().__init__()
        self.notices = notices
        self.marks: dict[str, Gravity] = {}
        """The gravest notice on each page that has any."""
        self.setAccessibleName(_("Pages"))
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setItemDelegate(_Row(self))
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_Hover)
        titles = [_(kind.title) for kind in PAGES.values()]
        for title in titles:
            QListWidgetItem(title, self)
        widest = max(map(self.fontMetrics().horizontalAdvance, titles))
        self.setFixedWidth(int(1.15 * widest) + MARGIN + SECTION_GAP + GAP)  # bold type is wider
        notices.changed.connect(self._mark)
        self._mark()

    def _mark(self) -> None:
        """Mark the page on which each notice is mended, and Checks, which lists every mistake and warning."""
        self.marks = {}
        for notice in self.notices.all:
            gravity = gravity_of(notice, self.notices.document.budget)
            keys = [page_of(notice.place)]
            if gravity is not Gravity.BLANK:
                keys.append("checks")
            for key in keys:
                self.marks[key] = max(gravity, self.marks.get(key, gravity))
        for row, key in enumerate(PAGES):
            words = mark_of(self.marks[key]).words if key in self.marks else ""
            item = self.item(row)
            item.setToolTip(f"{words} (Ctrl+{row + 1})" if words else f"Ctrl+{row + 1}")
            item.setData(Qt.ItemDataRole.AccessibleDescriptionRole, words)
        self.viewport().update()
