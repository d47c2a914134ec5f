"""How a cell of the budget table looks."""

from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from kragten.views.budget_table import Row
from kragten.views.kragten_sheet import no_uncertainty

from ..widgets.cells import RIGHT, CellDelegate, CellTable, Index
from ..widgets.symbol_painting import draw_symbols
from ..widgets.theme import ERROR_SIGN, WARNING_SIGN, Theme, theme
from .table_model import DISTRIBUTION, NAME, SHARE, STATED, UNIT, TableModel

_LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter


class TablePainter(CellDelegate):
    """Paints the cells of the budget table, with the bars of the shares."""

    def __init__(self, table: CellTable, model: TableModel) -> None:
        super().__init__(table)
        self.model = model

    def shown(self, row: Row, column: int) -> str:
        """Return a cell's text, with the sign of a problem or of a missing uncertainty."""
        text = self.model.text(row, column)
        if self.model.problem(row, column):
            return f"{ERROR_SIGN} {text}"
        if column == STATED and self.model.lacks_u(row):
            return f"{WARNING_SIGN} {no_uncertainty()}"
        return text

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        row = self.model.rows[index.row()]
        column = index.column()
        look = theme()
        text = self.shown(row, column)
        has_list = self.model.has_list(row, column)
        paper, ink = self._colours(look, row, column, text, has_list)
        painter.fillRect(option.rect, paper)
        self._rule_and_selection(painter, option.rect, look, index)
        font = QFont(self.table.font())
        font.setBold(row.role == "result")
        painter.setFont(font)
        painter.setPen(ink)
        box = option.rect.adjusted(4, 0, -4, 0)
        if column == NAME:
            self._name(painter, box, row, text)
            return
        if column == SHARE:
            box = self._bar(painter, box, row)
        if has_list:
            painter.drawText(box, int(RIGHT), "▾")
        text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width())
        alignment = _LEFT if column in (UNIT, DISTRIBUTION) else RIGHT
        painter.drawText(box, int(alignment | Qt.TextFlag.TextSingleLine), text)

    def _colours(self, look: Theme, row: Row, column: int, text: str, has_list: bool) -> tuple[QColor, QColor]:
        """Return the paper and the ink of a cell."""
        if text.startswith(ERROR_SIGN):
            return look.error, look.error_ink
        if column != NAME and (has_list or self.model.entry(row, column) is not None):
            return look.entry, look.entry_ink
        if row.role == "source":
            return look.paper, look.ink
        return look.total, look.ink

    def _rule_and_selection(self, painter: QPainter, box: QRect, look: Theme, index: Index) -> None:
        role = self.model.rows[index.row()].role
        if role != "source":
            painter.fillRect(box.left(), box.top(), box.width(), 1, look.ink if role == "result" else look.rule)
        if index == self.table.currentIndex():
            self.outline_current(painter, box, look.highlight)
        elif self.table.selectionModel().isSelected(index):
            self.tint_selected(painter, box, look.highlight)

    def _name(self, painter: QPainter, box: QRect, row: Row, text: str) -> None:
        indent = painter.fontMetrics().height()
        plain = painter.font()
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
        """Draw the bar of a share, and return the room that is left for its figure."""
        figure = painter.fontMetrics().horizontalAdvance("−100.0 %")
        if row.share and row.share > 0:
            colours = theme().chart
            margin = box.height() // (3 if row.role == "source" else 4)
            length = round(min(row.share, 1) * (box.width() - figure - 4))
            bar = QRect(box.left() + figure + 4, box.top() + margin, length, box.height() - 2 * margin)
            painter.fillRect(bar, QColor(colours.soft if row.role == "source" else colours.main))
        return QRect(box.left(), box.top(), figure, box.height())
