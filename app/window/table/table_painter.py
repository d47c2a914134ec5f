"""How a cell of the budget table looks."""

from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter, QPen

from kragten.views.budget_table import Row
from kragten.views.kragten_sheet import no_uncertainty

from ..widgets.cells import RIGHT, CellDelegate, CellTable, Index
from ..widgets.symbol_painting import draw_symbols
from ..widgets.theme import ERROR_SIGN, WARNING_SIGN, theme
from .table_model import DISTRIBUTION, NAME, SHARE, STATED, UNIT, TableModel

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class TablePainter(CellDelegate):
    def __init__(self, table: CellTable, model: TableModel) -> None:
        super().__init__(table)
        self.model = model

    def shown(self, row: Row, column: int) -> str:
        text = self.model.text(row, column)
        if self.model.fault(row, column):
            return f"{ERROR_SIGN} {text}"
        return f"{WARNING_SIGN} {no_uncertainty()}" if column == STATED and self.model.lacks_u(row) else text

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        model, look, box, column = self.model, theme(), option.rect, index.column()
        row = model.rows[index.row()]
        text, listed = self.shown(row, column), model.has_list(row, column)
        paper, ink = look.paper if row.role == "source" else look.total, look.ink
        if text.startswith(ERROR_SIGN):
            paper, ink = look.error, look.error_ink
        elif column != NAME and (listed or model.entry(row, column) is not None):
            paper, ink = look.entry, look.entry_ink
        painter.fillRect(box, paper)
        if row.role != "source":
            painter.fillRect(box.left(), box.top(), box.width(), 1, look.ink if row.role == "result" else look.rule)
        if index == self.table.currentIndex():
            painter.setPen(QPen(look.highlight, 2 if self.table.hasFocus() else 1))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        elif self.table.selectionModel().isSelected(index):
            tint = QColor(look.highlight)
            tint.setAlpha(60)
            painter.fillRect(box, tint)
        font = QFont(self.table.font())
        font.setBold(row.role == "result")
        painter.setFont(font)
        painter.setPen(ink)
        box = box.adjusted(4, 0, -4, 0)
        if column == NAME:
            return self._name(painter, box, row, text)
        if column == SHARE:
            box = self._bar(painter, box, row)
        if listed:
            painter.drawText(box, int(RIGHT), "▾")
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        painter.drawText(
            box, int((_LEFT if column in (UNIT, DISTRIBUTION) else RIGHT) | Qt.TextFlag.TextSingleLine), text
        )
        return None

    def _name(self, painter: QPainter, box: QRect, row: Row, text: str) -> None:
        indent, plain = painter.fontMetrics().height(), painter.font()
        if row.role == "input" and self.model.has_sources(row):
            painter.drawText(box, int(_LEFT), "▸" if self.model.is_folded(row) else "▾")
        box.setLeft(box.left() + indent * (2 if row.role == "source" else 1))
        if name := row.cells.get("name"):
            bold = QFont(plain)
            bold.setBold(True)
            painter.setFont(bold)
            box.setLeft(draw_symbols(painter, box, name, [name]) + indent // 2)
            painter.setFont(plain)
        draw_symbols(painter, box, text.replace("\n", " "), ())

    def _bar(self, painter: QPainter, box: QRect, row: Row) -> QRect:
        """Gives the room that is left for the figure."""
        figure = painter.fontMetrics().horizontalAdvance("−100.0 %")
        if row.share and row.share > 0:
            colours, margin = theme().chart, box.height() // (3 if row.role == "source" else 4)
            length = round(min(row.share, 1) * (box.width() - figure - 4))
            bar = QRect(box.left() + figure + 4, box.top() + margin, length, box.height() - 2 * margin)
            painter.fillRect(bar, QColor(colours.soft if row.role == "source" else colours.main))
        return QRect(box.left(), box.top(), figure, box.height())
