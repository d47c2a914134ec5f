"""How a cell of the Kragten sheet looks. Cells to type in are boxes; computed figures stand on plain paper."""

from PySide6.QtCore import QRect, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from kragten.basics.language import _
from kragten.views.kragten_sheet import Grid, no_uncertainty

from ..widgets.figure_painting import draw_entry_box, draw_figure
from ..widgets.symbol_painting import scaled
from ..widgets.theme import ERROR_SIGN, GAP, RADIUS, SMALL_TYPE, TIGHT, WARNING_SIGN, theme
from .sheet_model import VALUE, U

_TOTALS = ("result", "combined")
_BAR_HEIGHT = 3


class SheetPainter:
    """Paints the cells of one grid, for the length of one paint event."""

    def __init__(self, painter: QPainter, grid: Grid, font: QFont) -> None:
        self.painter = painter
        self.grid = grid
        self.look = theme()
        self.normal = font
        self.bold = QFont(font)
        self.bold.setBold(True)

    def paint_cell(self, box: QRect, row: int, column: int) -> None:
        """Paint a cell's paper and its text."""
        kind = self.grid.rows[row].kind
        if not column or kind == "result":
            self.painter.fillRect(box, self.look.total)
        if row > U or not column:
            self._paint_computed(box, row, column)
        else:
            self._paint_entry(box, row, column)
        if not column:
            self.painter.fillRect(box.right(), box.top(), 1, box.height(), self.look.rule)

    def tint_selected(self, box: QRect) -> None:
        """Tint a selected cell, so that its colour still shows through."""
        tint = QColor(self.look.accent)
        tint.setAlpha(50)
        self.painter.fillRect(box, tint)

    def outline_current(self, box: QRect, has_focus: bool) -> None:
        """Draw the frame of the current cell, thicker while the sheet has the keyboard."""
        self.painter.save()
        self.painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        self.painter.setPen(QPen(self.look.accent, 2 if has_focus else 1))
        self.painter.drawRoundedRect(QRectF(box).adjusted(1, 1, -1, -1), RADIUS, RADIUS)
        self.painter.restore()

    def _paint_entry(self, box: QRect, row: int, column: int) -> None:
        look = self.look
        text = self.grid.text(row, column)
        from_sources = self.grid.is_from_sources(row, column)
        if from_sources and not text:
            self._write(box, _("see its sources"), look.warning_ink, scaled(self.normal, SMALL_TYPE))
        elif text and self.grid.problem(row, column):
            draw_entry_box(self.painter, box, look.error)
            self._write(box, f"{ERROR_SIGN} {text}", look.error_ink, self.normal)
        elif from_sources:
            self._draw_list_sign(box)
            self._write(box.adjusted(GAP + TIGHT, 0, 0, 0), text, look.ink, self.normal)
        else:
            draw_entry_box(self.painter, box, look.entry)
            if text:
                self._write(box, text, look.entry_ink, self.normal)
            else:
                self._write_hint(box, row, column)

    def _write_hint(self, box: QRect, row: int, column: int) -> None:
        """Say what an empty cell waits for. A missing u is warned of only once there is a value."""
        small = scaled(self.normal, SMALL_TYPE)
        if self.grid.is_unused(column):
            self._write(box, _("not used"), self.look.faint, small)
        elif row == VALUE:
            self._write(box, _("type a value"), self.look.faint, small)
        elif self.grid.text(VALUE, column):
            self._write(box, f"{WARNING_SIGN} {no_uncertainty()}", self.look.warning_ink, small)

    def _draw_list_sign(self, box: QRect) -> None:
        """Mark a figure that comes from the input's list of sources."""
        for step in (-1, 0, 1):
            y = box.center().y() + 3 * step
            self.painter.fillRect(box.left() + TIGHT + 2, y, 2, 1, self.look.accent)
            self.painter.fillRect(box.left() + TIGHT + 5, y, 6, 1, self.look.accent)

    def _paint_computed(self, box: QRect, row: int, column: int) -> None:
        look = self.look
        kind = self.grid.rows[row].kind
        text = self.grid.text(row, column)
        if row > U:
            self.painter.fillRect(box.left(), box.bottom(), box.width(), 1, look.total)
        if self.grid.problem(row, column):
            self.painter.fillRect(box, look.error)
            self._write(box, f"{ERROR_SIGN} {text}", look.error_ink, self.normal)
        elif self.grid.is_shifted(row, column):
            self.painter.fillRect(box.adjusted(1, 0, -1, 0), look.diagonal)
            self._write(box, text, look.ink, self.bold)
        elif kind in _TOTALS and not column:
            self._write(box, text, look.ink, self.bold)
        elif kind == "input" and column:
            self._write(box, text, look.faint, self.normal)
        else:
            if kind == "share":
                self._draw_share(box, self.grid.number(row, column))
            self._write(box, text, look.ink, self.normal)

    def _draw_share(self, box: QRect, share: float | None) -> None:
        """Underline a share with a bar of its size."""
        if share and share > 0:
            length = round(min(share, 1) * (box.width() - 2 * GAP))
            top = box.bottom() - _BAR_HEIGHT + 1
            self.painter.fillRect(box.right() - GAP - length + 2, top, length, _BAR_HEIGHT, self.look.accent)

    def _write(self, box: QRect, text: str, ink: QColor, font: QFont) -> None:
        if text:
            self.painter.setFont(font)
            self.painter.setPen(ink)
            draw_figure(self.painter, box.adjusted(TIGHT, 0, 1 - GAP, 0), text, Qt.AlignmentFlag.AlignRight)
