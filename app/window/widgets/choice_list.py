"""The list under a cell: how the entry is read while it is typed, and the other ways to take it."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtCore import QPoint, QRect, Qt, Signal
from PySide6.QtGui import QMouseEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QWidget

from kragten.views.readings import Interpretation

from .theme import ERROR_SIGN, GAP, RADIUS, SECTION_GAP, TIGHT, theme

_WIDEST = 760
_WIDEST_HEADING = 520
_WRAPPED = int(Qt.TextFlag.TextWordWrap)
_LEFT = int(Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter)
_POINTER = "→ "


@dataclass(frozen=True)
class Listing:
    """What the list shows."""

    rows: Sequence[tuple[str, Interpretation]]
    """What each way is called, and what it gives."""
    heading: str = ""
    has_default: bool = True
    """Whether Enter takes the first row if none is chosen."""
    is_problem: bool = False


class ChoiceList(QWidget):
    """Lies over the window, so that nothing moves to make room for it. The keyboard stays in the cell."""

    clicked = Signal()

    def __init__(self, window: QWidget) -> None:
        super().__init__(window)
        self.listing = Listing([])
        self.chosen: int | None = None
        self._title_width = 0
        self._heading_box = QRect()

    def show_under(self, box: QRect, listing: Listing, right: int | None = None) -> None:
        """Stand under a box of the window, or over it if there is more room there, and not beyond `right`."""
        self.listing = listing
        self.chosen = 0 if listing.has_default and listing.rows else None
        room = self.window().rect()
        if right is not None:
            room.setRight(right)
        self._fit(min(_WIDEST, room.width() - 2 * GAP))
        left = max(min(box.left(), room.right() - self.width() - GAP), 0)
        top = box.bottom() + TIGHT
        if top + self.height() > room.bottom() and box.top() > room.bottom() - box.bottom():
            top = box.top() - self.height() - TIGHT
        self.move(QPoint(left, top))
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents, not listing.rows)
        self.raise_()
        self.show()
        self.update()

    def step(self, down: bool) -> bool:
        """Choose the next or the previous row, and return whether the key was used for that."""
        count = len(self.listing.rows)
        if not count or (count == 1 and self.listing.has_default) or (not down and not self.chosen):
            return False
        if self.chosen is None:
            self.chosen = 0
        else:
            self.chosen = min(self.chosen + (1 if down else -1), count - 1)
        self.update()
        return True

    @property
    def spoken(self) -> str:
        """The chosen row, or else the heading, for a screen reader."""
        if self.chosen is None:
            return self.listing.heading
        title, outcome = self.listing.rows[self.chosen]
        return f"{title}: {outcome.text}"

    def row_box(self, position: int) -> QRect:
        """Return where a row is drawn."""
        height = self.fontMetrics().height() + GAP
        top = self._heading_box.bottom() + TIGHT if self.listing.heading else 0
        return QRect(TIGHT, top + TIGHT + position * height, self.width() - 2 * TIGHT, height)

    def _heading(self) -> str:
        return f"{ERROR_SIGN} {self.listing.heading}" if self.listing.is_problem else self.listing.heading

    def _fit(self, widest: int) -> None:
        """Make room for the figures first, since a figure is never cut. A title may be."""
        metrics = self.fontMetrics()
        rows = self.listing.rows
        margins = 2 * (GAP + TIGHT)
        titles = max((metrics.horizontalAdvance(_POINTER + title) + SECTION_GAP for title, _outcome in rows), default=0)
        outcomes = max((metrics.horizontalAdvance(_outcome_text(outcome)) + 2 for _title, outcome in rows), default=0)
        self._title_width = min(titles, max(widest - margins - outcomes, widest // 3))
        heading = min(metrics.size(0, self._heading()).width() + 2, _WIDEST_HEADING)
        width = min(max(self._title_width + outcomes, heading), widest - margins)
        height = metrics.boundingRect(QRect(0, 0, width, 0), _WRAPPED, self._heading()).height()
        self._heading_box = QRect(GAP + TIGHT, GAP, width, height)
        self.resize(width + margins, self.row_box(len(rows)).top() + TIGHT)

    def paintEvent(self, event: QPaintEvent) -> None:
        look = theme()
        painter = QPainter(self)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(look.paper)
        # Half of an entry is no mistake yet, so only the sign and the border tell of a problem.
        painter.setPen(look.error_ink if self.listing.is_problem else look.accent)
        painter.drawRoundedRect(self.rect().toRectF().adjusted(0.5, 0.5, -0.5, -0.5), RADIUS, RADIUS)
        painter.setPen(look.ink)
        painter.drawText(self._heading_box, _WRAPPED, self._heading())
        for position in range(len(self.listing.rows)):
            self._paint_row(painter, position)
        painter.end()

    def _paint_row(self, painter: QPainter, position: int) -> None:
        look = theme()
        metrics = self.fontMetrics()
        title, outcome = self.listing.rows[position]
        is_chosen = position == self.chosen
        box = self.row_box(position)
        if is_chosen:
            painter.fillRect(box, look.accent_wash)
        box.adjust(GAP, 0, -GAP, 0)
        painter.setPen(look.ink)
        if is_chosen:
            painter.drawText(box, _LEFT, _POINTER)
        indent = metrics.horizontalAdvance(_POINTER)
        title = metrics.elidedText(title, Qt.TextElideMode.ElideRight, self._title_width - indent - GAP)
        painter.drawText(box.adjusted(indent, 0, 0, 0), _LEFT, title)
        box.adjust(self._title_width, 0, 0, 0)
        painter.setPen(look.ink if is_chosen else look.faint)
        painter.drawText(
            box, _LEFT, metrics.elidedText(_outcome_text(outcome), Qt.TextElideMode.ElideRight, box.width())
        )

    def mousePressEvent(self, event: QMouseEvent) -> None:
        for position in range(len(self.listing.rows)):
            if self.row_box(position).contains(event.position().toPoint()):
                self.chosen = position
                self.clicked.emit()
                return


def _outcome_text(outcome: Interpretation) -> str:
    return f"{ERROR_SIGN} {outcome.text}" if outcome.is_problem else outcome.text
