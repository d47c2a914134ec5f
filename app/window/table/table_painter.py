"""How a cell of the budget table looks."""

from typing import Any

from PySide6.QtCore import QRect, Qt
from PySide6.QtGui import QColor, QFont, QPainter

from kragten.views.budget_table import Row
from kragten.views.kragten_sheet import no_uncertainty

from ..widgets.cells import RIGHT, CellDelegate, CellTable, Index
from ..widgets.figure_painting import draw_entry_box, draw_figure
from ..widgets.symbol_painting import draw_symbols
from ..widgets.theme import ERROR_SIGN, TIGHT, WARNING_SIGN, Theme, theme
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
        painter.fillRect(option.rect, look.total if row.role == "result" else look.paper)
        paper, ink = self._colours(look, row, column, text, has_list)
        if paper:
            draw_entry_box(painter, option.rect, paper)
        self._rule_and_selection(painter, option.rect, look, index)
        font = QFont(self.table.font())
        font.setBold(row.role == "result")
        painter.setFont(font)
        painter.setPen(ink)
        box = option.rect.adjusted(TIGHT + 1, 0, -TIGHT - 1, 0)
        if column == NAME:
            self._name(painter, box, row, text)
            return
        if column == SHARE:
            box = self._bar(painter, box, row)
        if has_list:
            painter.drawText(box, int(RIGHT), "▾")
        if self.table.viewport().rect().contains(box):  # a part of a number would mislead
            is_words = column in (UNIT, DISTRIBUTION)
            draw_figure(painter, box, text, Qt.AlignmentFlag.AlignLeft if is_words else Qt.AlignmentFlag.AlignRight)

    def _colours(self, look: Theme, row: Row, column: int, text: str, has_list: bool) -> tuple[QColor | None, QColor]:
        """Return the paper of a cell's box, if it has one, and its ink."""
        if text.startswith(ERROR_SIGN):
            return look.error, look.error_ink
        if column != NAME and (has_list or self.model.entry(row, column) is not None):
            return look.entry, look.entry_ink
        return None, look.ink

    def _rule_and_selection(self, painter: QPainter, box: QRect, look: Theme, index: Index) -> None:
        role = self.model.rows[index.row()].role
        if role != "source" and index.row():
            painter.fillRect(box.left(), box.top(), box.width(), 1, look.ink if role == "result" else look.rule)
        if index == self.table.currentIndex():
            self.outline_current(painter, box, look.accent)
        elif self.table.selectionModel().isSelected(index):
            self.tint_selected(painter, box, look.accent)

    def _name(self, painter: QPainter, box: QRect, row: Row, text: str) -> None:
        indent = painter.fontMetrics().height()
        plain = painter.font()
        if row.role == "input" and self.model.has_sources(row):
            painter.drawText(box, int(_LEFT), "▸" if self.model.is_folded(row) else "▾")
        box.setLeft(box.left() + indent + (TIGHT if row.role == "source" else -TIGHT))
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
        if row.share and row.share > 0 and box.width() > figure + 2 * TIGHT:
            colours = theme().chart
            margin = box.height() // (3 if row.role == "source" else 4)
            length = round(min(row.share, 1) * (box.width() - figure - 4))
            bar = QRect(box.left() + figure + 4, box.top() + margin, length, box.height() - 2 * margin)
            painter.fillRect(bar, QColor(colours.soft if row.role == "source" else colours.main))
        return QRect(box.left(), box.top(), figure, box.height())
