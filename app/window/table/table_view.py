"""The budget table on screen: moving about in it, folding, sorting, and rows that come and go."""

from functools import partial
from itertools import takewhile
from typing import Any

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtGui import QFont, QKeyEvent, QMouseEvent
from PySide6.QtWidgets import QMenu

from kragten.basics.language import _
from kragten.budget import Budget, edits, stated_edits
from kragten.views.budget_table import Row

from ..document import Document
from ..sheet.sheet_model import SheetModel
from ..widgets.cells import CellTable
from ..widgets.elements import add_action
from ..widgets.symbol_painting import SymbolHeader, scaled, symbols_width
from ..widgets.theme import SMALL_TYPE
from .table_model import AMOUNT, DISTRIBUTION, DIVISOR, KEYS, NAME, SHARE, STATED, UNIT, TableModel, identity, is_u_cell
from .table_painter import TablePainter


class BudgetTable(CellTable):
    """The table with a row for each input and for each of its sources."""

    def __init__(self, document: Document, sheet: SheetModel) -> None:
        super().__init__()
        self.document = document
        self.content = TableModel(document, sheet)
        self._examination = document.examination
        self.painter = TablePainter(self, self.content)
        header = SymbolHeader(Qt.Orientation.Horizontal, self, lambda: [document.result or "y"])
        header.sides = dict.fromkeys((NAME, UNIT, DISTRIBUTION, SHARE), 0.0)
        self.setHorizontalHeader(header)
        self.setVerticalScrollMode(self.ScrollMode.ScrollPerItem)
        self.horizontalScrollBar().valueChanged.connect(lambda: self.viewport().update())
        self.setModel(self.content)
        self.set_type(self.font())
        self.setItemDelegate(self.painter)
        self.setAccessibleName(_("Budget table"))
        self.setShowGrid(False)
        self.verticalHeader().hide()
        self.horizontalHeader().sectionPressed.disconnect()
        self.horizontalHeader().sectionEntered.disconnect()
        self.copy_text = self.content.copy_text
        self.pasted.connect(self._paste)
        self.cleared.connect(self._clear)
        self.selectionModel().currentChanged.connect(self._moved)
        self.content.modelAboutToBeReset.connect(lambda: self._end_entry() if self.content.entering else None)
        document.changed.connect(self.refresh)
        document.opened.connect(self._opened)
        document.selection_changed.connect(self._follow_selection)

    def set_type(self, font: QFont) -> None:
        """Use a size less than the sheet's, so that eleven columns leave room for the names."""
        super().set_type(scaled(font, SMALL_TYPE))

    @property
    def row(self) -> Row | None:
        """The row of the current cell, if there is one."""
        at = self.currentIndex()
        return self.content.rows[at.row()] if at.isValid() else None

    def refresh(self) -> None:
        """Show the document's figures. Out of sight the table holds no rows, and so costs an edit nothing."""
        if self.isHidden():
            self.content.empty()
            return
        old_rows = self.content.rows
        old = self._examination
        new = self.document.examination
        self._examination = new
        reshaped = self._refresh_rows()
        self._follow_selection()
        if reshaped or old is new or old.problems or new.problems:
            self._fit_widths()
            self.viewport().update()
        else:
            self._repaint_changes(old_rows, old.budget)
        self.horizontalHeader().viewport().update()

    def _refresh_rows(self) -> bool:
        """Return whether rows came, went or moved. If so, go back to the cell that was current."""
        row = self.row
        column = self.currentIndex().column() if row else AMOUNT
        scrolled = self.verticalScrollBar().value()
        if not self.content.refresh():
            return False
        self.clearSpans()
        if self.content.rows and self.content.rows[-1].role == "result":
            self.setSpan(len(self.content.rows) - 1, STATED, 1, 4)
        self.updateGeometries()
        self.verticalScrollBar().setValue(scrolled)
        source = row.source if row and row.input == self.document.selected else None
        self.go_to(self.document.selected, source, column)
        return True

    def _repaint_changes(self, rows: list[Row], budget: Budget) -> None:
        """Repaint only the cells that changed. Painting all would take longer than working the budget out."""
        cramped = False
        for place, (old, new) in enumerate(zip(rows, self.content.rows, strict=True)):
            for column in self._changed_columns(old, new, budget):
                self.update(self.content.index(place, column))
                cramped = cramped or self._is_cramped(place, column)
        if cramped:
            self._fit_widths()

    def _changed_columns(self, old: Row, new: Row, old_budget: Budget) -> list[int]:
        if new.input is None or self.document.budget.inputs[new.input] is not old_budget.inputs[new.input]:
            return list(range(len(KEYS)))
        if old.cells == new.cells:
            return []
        return [column for column, key in enumerate(KEYS) if old.cells.get(key) != new.cells.get(key)]

    def _is_cramped(self, place: int, column: int) -> bool:
        if column == NAME or self.columnSpan(place, column) != 1:
            return False
        text = self.painter.shown(self.content.rows[place], column)
        needed = self.fontMetrics().horizontalAdvance(text) + self._arrow_width(column) + 10
        return needed > self.columnWidth(column)

    def _arrow_width(self, column: int) -> int:
        return self.fontMetrics().height() if column == DISTRIBUTION else 0

    def focusInEvent(self, event: Any) -> None:
        """Qt would paint every cell again, each time that an entry ends."""
        self.update(self.currentIndex())

    focusOutEvent = focusInEvent

    def _end_entry(self) -> None:
        """End the typing before rows move. An editor that is taken away loses its text and the table's focus."""
        if self.state() == self.State.EditingState:
            self.setFocus()

    def _opened(self) -> None:
        self.content.folded.clear()
        self.refresh()

    def _fit_widths(self) -> None:
        """Give each column the width that it needs. The names, and then the bars, share what is left."""
        digit = self.fontMetrics().horizontalAdvance("0")
        room = self.viewport().width()
        for column in range(AMOUNT, SHARE):
            width = min(max(self._needed_width(column), 2 * digit), 24 * digit) + 11
            self.setColumnWidth(column, width)
            room -= width
        figure = self.fontMetrics().horizontalAdvance("−100.0 %") + 12
        bar = min(max(room - figure - 28 * digit, 0), 8 * digit)
        self.setColumnWidth(SHARE, figure + bar)
        self.setColumnWidth(NAME, max(room - figure - bar, 10 * digit))

    def _needed_width(self, column: int) -> int:
        rows = self.content.rows
        texts = {self.painter.shown(row, column) for row in rows if column != STATED or row.role != "result"}
        longest = sorted(texts, key=len)[-8:]
        widest = max(map(self.fontMetrics().horizontalAdvance, longest), default=0) + self._arrow_width(column)
        if rows and rows[-1].role == "result" and column != STATED:
            bold = QFont(self.font())
            bold.setBold(True)
            widest = max(widest, symbols_width(bold, self.content.text(rows[-1], column), ()))
        heading = symbols_width(self.font(), self.content.headings[column], [self.document.result])
        return max(widest, heading)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if not self.isHidden():
            self._fit_widths()

    def go_to(self, index: int, source: int | None, column: int) -> None:
        """Go to a source's row, or failing that to its input's."""
        places = [identity(row)[1:] for row in self.content.rows]
        for place in ((index, source), (index, None)):
            if place in places:
                self.go(places.index(place), column)
                return

    def _moved(self, _index: QModelIndex) -> None:
        self.content.made_sources = False
        if (row := self.row) and row.input is not None:
            self.document.select(row.input)

    def _follow_selection(self) -> None:
        if not (row := self.row) or row.input not in (None, self.document.selected):
            self.go_to(self.document.selected, None, self.currentIndex().column() if row else AMOUNT)

    def sort_by_share(self, wanted: bool) -> None:
        """Sort the rows by their share, or put them back in the budget's order."""
        self._end_entry()
        self.content.by_share = wanted
        self.refresh()

    def fold_all(self, wanted: bool) -> None:
        """Fold or unfold the sources of every input."""
        self._end_entry()
        self.content.folded = {item.name for item in self.document.budget.inputs if wanted}
        self.refresh()

    def fold(self) -> None:
        """Fold or unfold the sources of the current input."""
        if (row := self.row) and row.input is not None:
            self.content.folded ^= {self.document.budget.inputs[row.input].name}
            self.refresh()

    def add_source(self) -> None:
        """Add a row under the selected input, with its name ready to be typed over."""
        self._end_entry()
        index = self.document.selected
        document = self.document
        if not document.budget.inputs:
            return
        self.content.folded.discard(document.selected_name)
        if document.edit(_("Add source"), lambda budget: edits.add_source_of_kind(budget, index, "rectangular")):
            self.setFocus()
            self.go_to(index, len(document.budget.inputs[index].sources) - 1, NAME)
            self.overwriting = False
            self.edit(self.currentIndex())

    def delete_row(self) -> None:
        """Delete the current input or source."""
        if not (row := self.row) or (index := row.input) is None:
            return
        if (position := row.source) is None:
            self.document.edit(_("Delete input"), lambda budget: edits.delete_input(budget, index))
        else:
            self.document.edit(_("Delete source"), lambda budget: edits.with_source(budget, index, position, None))

    def _clear(self) -> None:
        """Delete on a source's name takes its row away; elsewhere it empties the cells, in one undo step."""
        cells = [(self.content.rows[cell.row()], cell.column()) for cell in self.selectedIndexes()]
        if len(cells) == 1 and cells[0][1] == NAME and cells[0][0].source is not None:
            self.delete_row()
            return
        self._enter_all(_("Clear"), [(row, at, "") for row, at in cells if self.content.entry(row, at)])

    def _paste(self, text: str) -> None:
        top, left = min(((cell.row(), cell.column()) for cell in self.selectedIndexes()), default=(0, AMOUNT))
        rows = self.content.rows
        if rows and (index := rows[top].input) is not None and is_u_cell(rows[top], left):
            room = sum(1 for _row in takewhile(lambda row: self.content.entry(row, left) is not None, rows[top:]))
            if self.content.sheet.paste_as_typed(text, index + 1, room):
                return
        entries = []
        for at, line in enumerate(text.splitlines(), top):
            for column, cell in enumerate(line.split("\t"), left):
                if not cell.strip():
                    continue
                if at >= len(rows) or self.content.entry(rows[at], column) is None:
                    self.document.say(_("The block does not fit here. Paste only into cells that are typed in."))
                    return
                entries.append((rows[at], column, cell))
        self._enter_all(_("Paste"), entries)

    def _enter_all(self, title: str, entries: list[tuple[Row, int, str]]) -> None:
        if entries:
            self.document.history.beginMacro(title)
            try:
                for entry in entries:
                    self.content.enter(*entry)
            finally:
                self.document.history.endMacro()

    def _offer_distributions(self) -> bool:
        row = self.row
        at = self.currentIndex()
        if not row or row.input is None or not self.content.has_list(row, at.column()):
            return False
        menu = self._menu()
        source = self.content.source(row)
        for kind, (label, _figures) in stated_edits.DISTRIBUTIONS.items():
            change = partial(stated_edits.with_distribution, index=row.input, position=row.source, kind=kind)
            action = add_action(menu, _(label), partial(self.document.edit, _("Distribution"), change))
            action.setCheckable(True)
            if kind == (source.kind if source else "standard"):
                action.setChecked(True)
                menu.setActiveAction(action)
        menu.popup(self.viewport().mapToGlobal(self.visualRect(at).bottomLeft()))
        return True

    def _menu(self) -> QMenu:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        return menu

    def contextMenuEvent(self, event: Any) -> None:
        menu = self._menu()
        add_action(menu, _("Copy"), self.copy)
        add_action(menu, _("New source row"), self.add_source)
        if (row := self.row) and row.input is not None:
            add_action(menu, _("Delete input") if row.source is None else _("Delete source"), self.delete_row)
        menu.popup(event.globalPos())

    def enter(self, backwards: bool) -> None:
        """Move on. Sources that the entry has just made are complete, so the next figure is not for them."""
        passes_sources = self.content.made_sources and not backwards
        self.content.made_sources = False
        super().enter(backwards)
        while passes_sources and (row := self.row) and row.source is not None:
            at = self.currentIndex()
            if at.row() + 1 == len(self.content.rows):
                return
            self.go(at.row() + 1, at.column())

    def tab(self, backwards: bool) -> bool:
        """Move to the next cell that can be filled in, and return whether there was one."""
        current = (self.currentIndex().row(), self.currentIndex().column())
        if backwards:
            stop = max((stop for stop in self._stops() if stop < current), default=None)
        else:
            stop = min((stop for stop in self._stops() if stop > current), default=None)
        if stop is None:
            return False
        self.go(*stop)
        return True

    def _stops(self) -> list[tuple[int, int]]:
        return [
            (place, column)
            for place, row in enumerate(self.content.rows)
            for column in range(DIVISOR + 1)
            if self.content.entry(row, column) is not None or self.content.has_list(row, column)
        ]

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key = event.key()
        plain = not event.modifiers() & ~Qt.KeyboardModifier.KeypadModifier
        if key == Qt.Key.Key_Insert and plain:
            self.add_source()
        elif (key == Qt.Key.Key_F2 or (event.text().isprintable() and event.text())) and self._offer_distributions():
            return
        elif key == Qt.Key.Key_Space and plain:
            self.fold()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        point = event.position().toPoint()
        at = self.indexAt(point)
        on_arrow = at.column() == NAME and point.x() - self.visualRect(at).left() < self.row_height
        if on_arrow and event.button() == Qt.MouseButton.LeftButton and self.content.rows[at.row()].role == "input":
            self.fold()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        super().mouseReleaseEvent(event)
        clicked = self.indexAt(event.position().toPoint())
        if event.button() == Qt.MouseButton.LeftButton and self.selectedIndexes() == [clicked]:
            self._offer_distributions()
