"""The sheet on screen: three tables over one model, so that entries and totals stay in view while inputs scroll."""

from typing import Any

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPoint, QRect, QSize, Qt, QTimer, Signal
from PySide6.QtGui import QFont, QKeyEvent, QPainter, QPaintEvent
from PySide6.QtWidgets import QApplication, QFrame, QGridLayout, QMenu, QScrollBar, QSizePolicy

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.budget import edits
from kragten.views.kragten_sheet import Grid

from ..document import Document
from ..notices import is_blank
from ..widgets.elements import add_action
from ..widgets.symbol_painting import SymbolHeader, symbols_width
from ..widgets.theme import GAP, MARGIN, theme
from .pinned_table import PinnedHeader, PinnedTable, reveal, set_extent
from .sheet_model import VALUE, SheetModel, U
from .sheet_painter import SheetPainter

_ROOMY = 1.25
"""How much wider than it need be a column may grow, to fill the sheet."""
_REFIT_AFTER = 60
"""Milliseconds. The widths follow an edit only after its figures are shown."""
_SAMPLED_COLUMNS = 40


class _Pane(PinnedTable):
    """One of the sheet's three tables: the entries, the shifted inputs or the results."""

    def __init__(self, sheet: "SheetView", name: str, scrolls_down: bool = False) -> None:
        super().__init__(sheet.across, sheet.down, scrolls_down)
        self.sheet = sheet
        self.setHorizontalHeader(PinnedHeader(Qt.Orientation.Horizontal, self, lambda: sheet.model.grid.names))
        self.setVerticalHeader(SymbolHeader(Qt.Orientation.Vertical, self, lambda: sheet.model.grid.names))
        self.setModel(sheet.model)
        self.set_type(self.font())
        self.setSelectionModel(sheet.selection)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setShowGrid(False)  # or Qt keeps a cell's last pixels for the grid, and does not repaint them
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.horizontalHeader().hide()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda point: sheet.pop_up(self.viewport().mapToGlobal(point)))
        self.copy_text = sheet.model.copy_text
        self.pasted.connect(sheet.paste)
        self.cleared.connect(lambda: sheet.model.clear(sheet.selection.selectedIndexes()))

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the cells that are seen whole. Qt would paint parts of cells, and ask seven questions for each."""
        columns = self.columns_in_sight()
        width = self.column_width
        region = event.region()
        selected = self.sheet.selection.selection()
        with QPainter(self.viewport()) as painter:
            cells = SheetPainter(painter, self.sheet.model.grid, self.font())
            painter.fillRect(event.rect(), cells.look.paper)
            for line, row in enumerate(self.rows_in_sight()):
                for place, column in enumerate(columns):
                    box = QRect(place * width, line * self.row_height, width, self.row_height)
                    if not region.intersects(box):
                        continue
                    cells.paint_cell(box, row, column)
                    if (row, column) == self.sheet.current:
                        cells.outline_current(box, self.hasFocus())
                    elif selected.contains(self.sheet.model.index(row, column)):
                        cells.tint_selected(box)

    def resizeEvent(self, event: Any) -> None:
        super().resizeEvent(event)
        if self.scrolls_down:
            self.sheet.share_room()

    def go(self, row: int, column: int) -> None:
        self.sheet.go(row, column)

    def enter(self, backwards: bool) -> None:
        """Step through value, u and the next value, as a budget is typed.

        A u from sources is passed over, unless one of them has an empty field.
        """
        row, column = self.sheet.current
        if row > U or not column:
            super().enter(backwards)
            return
        if not backwards and (place := self.sheet.empty_source_field()):
            self.sheet.source_wanted.emit(place)
            return
        model = self.sheet.model
        summed = {(U, c) for c, item in enumerate(model.grid.items, 1) if item.sources} - {(row, column)}
        self._step([(r, c) for c in model.shown_columns() for r in (VALUE, U) if (r, c) not in summed], backwards)

    def tab(self, backwards: bool) -> bool:
        row, column = self.sheet.current
        stops = [(r, c) for r in (VALUE, U) for c in self.sheet.model.shown_columns()]
        return row <= U and self._step(stops if column else sorted([*stops, (row, column)]), backwards)

    def _step(self, stops: list[tuple[int, int]], backwards: bool) -> bool:
        """Go to the next of the cells in `stops`, and return whether there was one."""
        if self.sheet.current not in stops:
            return False
        place = stops.index(self.sheet.current) + (-1 if backwards else 1)
        if not 0 <= place < len(stops):
            return False
        self.go(*stops[place])
        return True

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()), 0)
        row, column = self.sheet.current
        if step and row + step not in self.rows:
            if 0 <= row + step < self.model().rowCount():
                self.sheet.go(row + step, column, extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)


class SheetView(QFrame):
    """The Kragten sheet: three panes that share their columns, their selection and their scroll bars."""

    rename_wanted = Signal()
    hidden_changed = Signal()
    source_wanted = Signal(object)
    """Enter leads to this place, in a source."""

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.model = SheetModel(document)
        self.selection = QItemSelectionModel(self.model)
        self.current = (VALUE, 1)
        self._needed_width = 1
        self._refit = QTimer(self, singleShot=True, interval=_REFIT_AFTER)
        self._refit.timeout.connect(self._fit_widths)
        self.across = QScrollBar(Qt.Orientation.Horizontal)
        self.down = QScrollBar(Qt.Orientation.Vertical)
        self.hiding = False
        self._out_of_sight: set[int] = set()
        self.panes = [
            _Pane(self, _("Values and uncertainties")),
            _Pane(self, _("Shifted inputs"), scrolls_down=True),
            _Pane(self, _("Results")),
        ]
        top = self.panes[0]
        top.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocusProxy(top)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Preferred)
        self._lay_out()
        header = top.horizontalHeader()
        header.show()
        header.setSectionsMovable(True)
        header.sectionMoved.connect(self._dragged)
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        header.sectionPressed.connect(lambda column: self.go(VALUE, column))
        header.sectionDoubleClicked.connect(lambda column: self.rename_wanted.emit() if column else None)
        self.selection.currentChanged.connect(self._moved)
        document.changed.connect(self.refresh)
        document.opened.connect(lambda: self.go(VALUE, 1, focus=False))
        document.opened.connect(lambda: self.hide_negligible(self.hiding))
        document.selection_changed.connect(lambda: self.go(self.current[0], document.selected + 1, focus=False))
        self._reshape()
        self.refresh()
        self._mark_column()

    def _lay_out(self) -> None:
        layout = QGridLayout(self)
        layout.setContentsMargins(1, 1, 1, 1)
        layout.setSpacing(0)
        for row, pane in enumerate(self.panes):
            layout.addWidget(pane, 2 * row, 0)
        layout.setRowMinimumHeight(1, 1)
        layout.setRowMinimumHeight(3, 1)
        layout.addWidget(self.down, 2, 1)
        layout.addWidget(self.across, 5, 0)
        layout.setRowStretch(2, 1000)
        layout.setRowStretch(6, 1)
        self.across.hide()
        self.down.hide()

    def paintEvent(self, event: QPaintEvent) -> None:
        """Paint the paper, its edge, and the rules between the panes."""
        look = theme()
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), look.paper)
            painter.setPen(look.rule)
            painter.drawRect(self.rect().adjusted(0, 0, -1, -1))
            for pane in self.panes[1:]:
                painter.drawLine(0, pane.y() - 1, self.width(), pane.y() - 1)

    def sizeHint(self) -> QSize:
        height = 10 + sum(min(pane.maximumHeight(), 8 * pane.row_height) for pane in self.panes)
        if self.across.isVisible():
            height += 14
        return QSize(600, height)

    def whole_height(self) -> int:
        """Return the height at which every row is in sight."""
        height = 4 + sum(pane.maximumHeight() for pane in self.panes)
        return height + (self.across.sizeHint().height() if self.across.maximum() else 0)

    def empty_source_field(self) -> Place | None:
        """Return the first field that a source of the selected input still needs."""
        document = self.document
        for problem in document.examination.problems:
            place = problem.place
            if place.name == document.selected_name and place.source is not None and is_blank(problem, document.budget):
                return place
        return None

    def _reshape(self) -> None:
        rows = self.model.grid.rows
        heading = 2 * self.fontMetrics().height() + 4
        last = next(index for index, row in enumerate(rows) if row.kind == "result")
        for pane, shown in zip(self.panes, (range(2), range(2, last), range(last, len(rows))), strict=True):
            pane.show_rows(shown)
            height = len(shown) * pane.row_height + (heading if pane is self.panes[0] else 0)
            pane.setMaximumHeight(height)
            pane.setMinimumHeight(min(height, 2 * pane.row_height) if pane is self.panes[1] else height)
        self.panes[0].horizontalHeader().setFixedHeight(heading)
        self._fit_widths()
        self.updateGeometry()

    def set_type(self, font: QFont) -> None:
        """Use another font, and fit the rows and columns to it."""
        self.setFont(font)
        for pane in self.panes:
            pane.set_type(font)
        self._reshape()

    def hide_negligible(self, wanted: bool) -> None:
        """Hide or show the columns of negligible inputs.

        Columns go only now, when asked, so that none vanishes while it is being filled in.
        """
        if any(pane.state() == pane.State.EditingState for pane in self.panes):
            self.go(*self.current)  # takes what is being typed, which may make its column matter
        grid = self.model.grid
        (row, column) = self.current
        self.hiding = wanted
        self.model.hidden = {item.name for at, item in enumerate(grid.items, 1) if wanted and grid.is_negligible(at)}
        if column and column not in (shown := self.model.shown_columns()):
            column = min(shown, key=lambda other: abs(other - column), default=0)
        self.go(row, column, focus=False)
        self._hide_columns()

    def _hide_columns(self, anew: bool = False) -> None:
        """Put the hidden columns out of sight, and bring back those that may no longer be hidden."""
        grid = self.model.grid
        columns = {
            column
            for column, item in enumerate(grid.items, 1)
            if item.name in self.model.hidden and self._may_stay_hidden(column)
        }
        self.model.hidden = {grid.items[column - 1].name for column in columns}
        if anew or columns != self._out_of_sight:
            self._out_of_sight = columns
            for pane in self.panes:
                for column in range(grid.columns):
                    pane.setColumnHidden(column, column in columns)
            self.share_room()
            self.hidden_changed.emit()

    def _may_stay_hidden(self, column: int) -> bool:
        """A hidden column comes back once it matters, or is gone to."""
        grid = self.model.grid
        if column == self.current[1] and not self.isHidden():
            return False
        if grid.outcome:
            return grid.is_negligible(column)
        return not grid.has_problem(column)

    def showEvent(self, event: Any) -> None:
        self._hide_columns()
        self._fit_widths()

    def refresh(self) -> None:
        """Show the document's figures, and follow its selection."""
        row, column = self.current
        had_focus = any(pane.hasFocus() for pane in self.panes)
        before = self.model.grid
        reshaped = self.model.refresh()
        if reshaped:
            self._reshape()
        if reshaped or column not in (0, self.document.selected + 1):
            self.go(row, self.document.selected + 1, focus=had_focus)
        self._hide_columns(anew=reshaped)
        if not self.isHidden():
            self._refit.start()
            self._repaint_changes(before)

    def _repaint_changes(self, before: Grid) -> None:
        """Repaint only what has changed. Most of a large sheet is rows that an edit has not touched."""
        grid = self.model.grid
        (top, middle, bottom) = self.panes
        top.viewport().update()
        bottom.viewport().update()
        for row in middle.rows_in_sight():
            if not grid.has_same_input_row(before, row):
                middle.viewport().update(0, middle.rowViewportPosition(row), middle.width(), middle.row_height)

    def _fit_widths(self) -> None:
        self._needed_width = self._widest_text() + 2 * GAP
        labels_width = self._labels_width()
        for pane in self.panes:
            if pane.verticalHeader().maximumWidth() != labels_width:
                pane.verticalHeader().setFixedWidth(labels_width)
                pane.updateGeometries()
        self.share_room()

    def share_room(self) -> None:
        """Fit a whole number of columns and rows to the room that there is, and let the rest scroll."""
        middle = self.panes[1]
        set_extent(self.down, len(middle.rows), max(middle.height() // middle.row_height, 1))
        room = middle.width() - middle.verticalHeader().minimumWidth()
        inputs = len(self.model.shown_columns())
        in_sight = max(min(room // self._needed_width - 1, inputs), 1)
        width = min(room // (in_sight + 1), round(_ROOMY * self._needed_width))
        before = middle.column_width, self.across.pageStep()
        was_in_sight = self.current[1] in middle.columns_in_sight()
        for pane in self.panes:
            if pane.column_width != width:
                pane.horizontalHeader().setDefaultSectionSize(width)
                pane.updateGeometries()
        set_extent(self.across, inputs, in_sight)
        if before != (width, in_sight) and (was_in_sight or not self.across.value()):
            self.panes[0].scrollTo(self.model.index(VALUE, self.current[1]))

    def _widest_text(self) -> int:
        """Return the width that a column needs, judged by a sample of the cells and by the headings."""
        grid = self.model.grid
        columns = range(1, min(grid.columns, _SAMPLED_COLUMNS))
        rows = [VALUE, U, *self.panes[2].rows]
        texts = [grid.text(row, column) for row in rows for column in columns]
        texts += [line[:16] for column in columns for line in grid.heading(column).split("\n")]
        texts += [grid.text(row, 0) + "0" for row in range(len(grid.rows))[-48:]]  # a digit more, for bold type
        metrics = self.fontMetrics()
        widest = max(map(metrics.horizontalAdvance, sorted(texts, key=len)[-6:]))
        digit = metrics.horizontalAdvance("0")
        return min(max(widest, 9 * digit), 16 * digit)

    def _labels_width(self) -> int:
        grid = self.model.grid
        line = self.fontMetrics().height()
        longest = sorted((row.label for row in grid.rows), key=len)[-3:]
        needed = max(symbols_width(self.font(), label, grid.names) for label in longest) + 2 * GAP
        return min(max(needed, 4 * line + MARGIN), 14 * line)

    def go(self, row: int, column: int, focus: bool = True, extend: bool = False) -> None:
        """Make a cell the current one. With `extend`, the selection grows to take it in."""
        row = min(row, self.model.rowCount() - 1)
        column = min(column, self.model.columnCount() - 1)
        index = self.model.index(row, column)
        flags = QItemSelectionModel.SelectionFlag
        pane = next(pane for pane in self.panes if row in pane.rows)
        if extend and (cells := self.selection.selectedIndexes()):
            far = max(cells, key=lambda cell: abs(cell.row() - self.current[0]) + abs(cell.column() - column))
            area = self.selection.selection()
            area.clear()
            area.select(far, index)
            self.selection.select(area, flags.ClearAndSelect)
            self.selection.setCurrentIndex(index, flags.NoUpdate)
        elif (row, column) != self.current or not self.selection.currentIndex().isValid():
            self.selection.setCurrentIndex(index, flags.ClearAndSelect)
        if column in self._out_of_sight:
            self._hide_columns()
        if focus:
            pane.setFocus()
            pane.scrollTo(index)

    def _moved(self, index: QModelIndex) -> None:
        if index.isValid():
            self.current = index.row(), index.column()
            self._mark_column()
            self.document.select(index.column() - 1)

    def _mark_column(self) -> None:
        """Mark the heading of the current input. While its figures are typed, keep its shifted value in sight."""
        row, column = self.current
        header = self.panes[0].horizontalHeader()
        if column and isinstance(header, SymbolHeader):
            header.mark(column)
            if row <= U:
                reveal(self.down, column - 1)

    def _dragged(self, _section: int, old: int, new: int) -> None:
        header = self.panes[0].horizontalHeader()
        header.blockSignals(True)
        header.moveSection(new, old)
        header.blockSignals(False)
        if old:
            self.document.edit(_("Move input"), lambda budget: edits.move_input(budget, old - 1, new - 1))

    def paste(self, text: str) -> None:
        """Paste at the top left corner of the selection."""
        cells = self.selection.selectedIndexes()
        self.model.paste(text, *min(((cell.row(), cell.column()) for cell in cells), default=self.current))

    def add_input_actions(self, menu: QMenu, keys: bool = True) -> None:
        """Add to a menu the commands that add, rename, move and delete an input."""
        commands = (
            (_("Add input"), self._add_input, "Ctrl++"),
            (_("Rename input"), self.rename_wanted.emit, "Ctrl+R"),
            (_("Move input left"), lambda: self._move_input(-1), "Alt+Left"),
            (_("Move input right"), lambda: self._move_input(1), "Alt+Right"),
            (_("Delete input"), self._delete_input, "Ctrl+-"),
        )
        for text, action, shortcut in commands:
            add_action(menu, text, action, shortcut if keys else "")

    def _add_input(self) -> None:
        self.document.edit(_("Add input"), edits.add_input)
        self.go(VALUE, len(self.document.budget.inputs))

    def _move_input(self, step: int) -> None:
        index = self.document.selected
        if self.document.budget.inputs:
            self.document.edit(_("Move input"), lambda budget: edits.move_input(budget, index, index + step))

    def _delete_input(self) -> None:
        if self.document.budget.inputs:
            self.document.edit(_("Delete input"), lambda budget: edits.delete_input(budget, self.document.selected))

    def pop_up(self, point: QPoint) -> None:
        """Open the context menu at a point of the screen."""
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add_action(menu, _("Copy"), self.panes[0].copy)
        add_action(menu, _("Paste"), lambda: self.paste(QApplication.clipboard().text()))
        menu.addSeparator()
        self.add_input_actions(menu, keys=False)
        menu.popup(point)
