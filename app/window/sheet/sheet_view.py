"""The sheet on screen: three tables over one model, so that entries and totals stay in view while inputs scroll."""

from typing import Any

from PySide6.QtCore import QItemSelectionModel, QModelIndex, QPoint, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QKeyEvent, QPainter, QPen
from PySide6.QtWidgets import QApplication, QFrame, QGridLayout, QMenu, QScrollBar, QSizePolicy

from kragten.basics.language import _
from kragten.budget import edits
from kragten.views.kragten_sheet import Grid, no_uncertainty

from ..document import Document
from ..widgets.cells import RIGHT, CellDelegate, CellTable, Index
from ..widgets.elements import add_action
from ..widgets.symbol_painting import SymbolHeader, symbols_width
from ..widgets.theme import ERROR_SIGN, WARNING_SIGN, theme
from .sheet_model import VALUE, SheetModel, U

_TEXT_FLAGS = int(RIGHT | Qt.TextFlag.TextSingleLine)
_TOTALS = {"result", "combined"}


class _Painter(CellDelegate):
    """Paints a cell in one call. Qt's own delegate asks the model seven questions for each."""

    def __init__(self, pane: "_Pane") -> None:
        super().__init__(pane)
        self.pane, self.sheet = pane, pane.sheet
        self.normal, self.bold = QFont(pane.font()), QFont(pane.font())
        self.bold.setBold(True)

    def paint(self, painter: QPainter, option: Any, index: Index) -> None:
        grid, look, box = self.sheet.model.grid, self.sheet.look, option.rect
        row, column = index.row(), index.column()
        text, kind, ink = grid.text(row, column), grid.rows[row].kind, look.ink
        shifted = grid.is_shifted(row, column)
        paper = look.diagonal if shifted else look.total if kind in _TOTALS else look.paper
        if row <= U and column:
            paper, ink = look.entry, look.entry_ink
            if not text and row == U:
                text = f"{WARNING_SIGN} {no_uncertainty()}"
        elif kind == "input" and column and not shifted:
            ink = look.faint
        if grid.problem(row, column):
            paper, ink, text = look.error, look.error_ink, f"{ERROR_SIGN} {text}"
        painter.fillRect(box, paper)
        if (row, column) == self.sheet.current:
            painter.setPen(QPen(look.highlight, 2 if self.pane.hasFocus() else 1))
            painter.drawRect(box.adjusted(1, 1, -1, -1))
        elif self.sheet.selection.isSelected(index):
            tint = QColor(look.highlight)
            tint.setAlpha(60)
            painter.fillRect(box, tint)
        painter.setFont(self.bold if shifted or (kind in _TOTALS and not column) else self.normal)
        painter.setPen(ink)
        if len(text) > self.sheet.letters:
            # Never the last digits alone, which would read as another number.
            text = painter.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, box.width() - 8)
        painter.drawText(box.adjusted(2, 0, -6, 0), _TEXT_FLAGS, text)


class _Pane(CellTable):
    def __init__(self, sheet: "SheetView", name: str) -> None:
        super().__init__()
        self.sheet, self.rows = sheet, range(0)
        self.setHorizontalHeader(SymbolHeader(Qt.Orientation.Horizontal, self, lambda: sheet.model.grid.names))
        self.setVerticalHeader(SymbolHeader(Qt.Orientation.Vertical, self, lambda: sheet.model.grid.names))
        self.setModel(sheet.model)
        self.set_type(self.font())
        self.setSelectionModel(sheet.selection)
        self.setAccessibleName(name)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.horizontalHeader().hide()
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.customContextMenuRequested.connect(lambda point: sheet.pop_up(self.viewport().mapToGlobal(point)))
        self.copy_text = sheet.model.copy_text
        self.pasted.connect(sheet.paste)
        self.cleared.connect(lambda: sheet.model.clear(sheet.selection.selectedIndexes()))

    def set_type(self, font: QFont) -> None:
        super().set_type(font)
        self.setItemDelegate(_Painter(self))

    def show_rows(self, rows: range) -> None:
        self.rows = rows
        for row in range(self.model().rowCount()):
            self.setRowHidden(row, row not in rows)

    def go(self, row: int, column: int) -> None:
        self.sheet.go(row, column)

    def enter(self, backwards: bool) -> None:
        """Value, u, next value: the order in which a budget is typed. A u that its sources give is passed over."""
        row, column = self.sheet.current
        if row > U or not column:
            return super().enter(backwards)
        model = self.sheet.model
        summed = {(U, c) for c, item in enumerate(model.grid.items, 1) if item.sources} - {(row, column)}
        self._step([(r, c) for c in model.shown_columns() for r in (VALUE, U) if (r, c) not in summed], backwards)
        return None

    def tab(self, backwards: bool) -> bool:
        row, column = self.sheet.current
        stops = [(r, c) for r in (VALUE, U) for c in self.sheet.model.shown_columns()]
        return row <= U and self._step(stops if column else sorted([*stops, (row, column)]), backwards)

    def _step(self, stops: list[tuple[int, int]], backwards: bool) -> bool:
        if self.sheet.current not in stops:
            return False
        place = stops.index(self.sheet.current) + (-1 if backwards else 1)
        if inside := 0 <= place < len(stops):
            self.go(*stops[place])
        return inside

    def keyPressEvent(self, event: QKeyEvent) -> None:
        step = {Qt.Key.Key_Up: -1, Qt.Key.Key_Down: 1}.get(Qt.Key(event.key()), 0)
        row, column = self.sheet.current
        if step and row + step not in self.rows:
            if 0 <= row + step < self.model().rowCount():
                self.sheet.go(row + step, column, extend=bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)


class SheetView(QFrame):
    rename_wanted = Signal()
    hidden_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document, self.model = document, SheetModel(document)
        self.selection = QItemSelectionModel(self.model)
        self.current, self.letters, self.look = (VALUE, 1), 10, theme()
        self.hiding, self._out_of_sight = False, set[int]()
        self.panes = [_Pane(self, name) for name in (_("Values and uncertainties"), _("Shifted inputs"), _("Results"))]
        top = self.panes[0]
        top.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.setFocusProxy(top)
        self.setFrameShape(QFrame.Shape.StyledPanel)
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

    def _lay_out(self) -> None:
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        self.across, self.down = QScrollBar(Qt.Orientation.Horizontal), QScrollBar(Qt.Orientation.Vertical)
        for row, pane in enumerate(self.panes):
            layout.addWidget(pane, 2 * row, 0)
            layout.setRowMinimumHeight(2 * row + 1, 3 if row < 2 else 0)
            _link(pane.horizontalScrollBar(), self.across)
        _link(self.panes[1].verticalScrollBar(), self.down)
        layout.addWidget(self.down, 2, 1)
        layout.addWidget(self.across, 5, 0)
        layout.setRowStretch(2, 1000)
        layout.setRowStretch(6, 1)

    def sizeHint(self) -> QSize:
        return QSize(
            600,
            sum(min(pane.maximumHeight(), 8 * pane.row_height) for pane in self.panes)
            + 10
            + 14 * self.across.isVisible(),
        )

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
        self.updateGeometry()

    def set_type(self, font: QFont) -> None:
        self.setFont(font)
        for pane in self.panes:
            pane.set_type(font)
        self._reshape()
        self._fit_widths()

    def hide_negligible(self, wanted: bool) -> None:
        """Columns go only now, when asked, so that none vanishes while it is being filled in."""
        if any(pane.state() == pane.State.EditingState for pane in self.panes):
            self.go(*self.current)  # takes what is being typed, which may make its column matter
        grid, (row, column) = self.model.grid, self.current
        self.hiding = wanted
        self.model.hidden = {item.name for at, item in enumerate(grid.items, 1) if wanted and grid.is_negligible(at)}
        if column and column not in (shown := self.model.shown_columns()):
            column = min(shown, key=lambda other: abs(other - column), default=0)
        self.go(row, column, focus=False)
        self._hide_columns()

    def _hide_columns(self, anew: bool = False) -> None:
        """A hidden column comes back once it matters, or is gone to."""
        grid, model = self.model.grid, self.model
        columns = {
            column
            for column, item in enumerate(grid.items, 1)
            if item.name in model.hidden
            and (column != self.current[1] or self.isHidden())
            and (grid.is_negligible(column) if grid.outcome else not grid.has_problem(column))
        }
        model.hidden = {grid.items[column - 1].name for column in columns}
        if anew or columns != self._out_of_sight:
            self._out_of_sight = columns
            for pane in self.panes:
                for column in range(grid.columns):
                    pane.setColumnHidden(column, column in columns)
            self.hidden_changed.emit()

    def showEvent(self, event: Any) -> None:
        self._hide_columns()
        self._fit_widths()

    def refresh(self) -> None:
        self.look = theme()
        row, column = self.current
        had_focus = any(pane.hasFocus() for pane in self.panes)
        before, reshaped = self.model.grid, self.model.refresh()
        if reshaped:
            self._reshape()
        if reshaped or column not in (0, self.document.selected + 1):
            self.go(row, self.document.selected + 1, focus=had_focus)
        self._hide_columns(anew=reshaped)
        if not self.isHidden():
            self._fit_widths()
            self._repaint_changes(before)

    def _repaint_changes(self, before: Grid) -> None:
        """Most of a large sheet is rows of inputs that an edit has not touched."""
        grid, (top, middle, bottom) = self.model.grid, self.panes
        top.viewport().update()
        bottom.viewport().update()
        for row in middle.rows:
            if not grid.has_same_input_row(before, row):
                middle.viewport().update(0, middle.rowViewportPosition(row), middle.width(), middle.row_height)

    def _fit_widths(self) -> None:
        grid, metrics = self.model.grid, self.fontMetrics()
        columns = range(1, min(grid.columns, 40))
        texts = [grid.text(row, 0) for row in range(len(grid.rows))[-48:]]
        texts += [grid.text(row, column) for row in (VALUE, U) for column in columns]
        headings = (min(len(line), 16) for column in range(grid.columns) for line in grid.heading(column).split("\n"))
        longest = max(9, *map(len, texts), *headings)
        self.letters = min(longest + 1, 22)
        width = (self.letters + 1) * metrics.horizontalAdvance("0") + 8
        wordiest = sorted((row.label for row in grid.rows), key=len)[-3:]
        labels = max(symbols_width(self.font(), label, grid.names) for label in wordiest) + 16
        labels = min(max(labels, 5 * metrics.height()), 14 * metrics.height())
        for pane in self.panes:
            if pane.horizontalHeader().defaultSectionSize() != width:
                pane.horizontalHeader().setDefaultSectionSize(width)
            if pane.verticalHeader().maximumWidth() != labels:
                pane.verticalHeader().setFixedWidth(labels)
                pane.updateGeometries()

    def changeEvent(self, event: Any) -> None:
        self.look = theme()

    def go(self, row: int, column: int, focus: bool = True, extend: bool = False) -> None:
        row, column = min(row, self.model.rowCount() - 1), min(column, self.model.columnCount() - 1)
        index, flags = self.model.index(row, column), QItemSelectionModel.SelectionFlag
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
            self.document.select(index.column() - 1)

    def _dragged(self, _section: int, old: int, new: int) -> None:
        header = self.panes[0].horizontalHeader()
        header.blockSignals(True)
        header.moveSection(new, old)
        header.blockSignals(False)
        if old:
            self.document.edit(_("Move input"), lambda budget: edits.move_input(budget, old - 1, new - 1))

    def paste(self, text: str) -> None:
        cells = self.selection.selectedIndexes()
        self.model.paste(text, *min(((cell.row(), cell.column()) for cell in cells), default=self.current))

    def add_input_actions(self, menu: QMenu, keys: bool = True) -> None:
        document = self.document

        def on_selected(title: str, change: Any) -> None:
            if document.budget.inputs:
                document.edit(title, lambda budget: change(budget, document.selected))

        def add() -> None:
            document.edit(_("Add input"), edits.add_input)
            self.go(VALUE, len(document.budget.inputs))

        for text, action, shortcut in (
            (_("Add input"), add, "Ctrl++"),
            (_("Rename input"), self.rename_wanted.emit, "Ctrl+R"),
            (
                _("Move input left"),
                lambda: on_selected(_("Move input"), lambda b, i: edits.move_input(b, i, i - 1)),
                "Alt+Left",
            ),
            (
                _("Move input right"),
                lambda: on_selected(_("Move input"), lambda b, i: edits.move_input(b, i, i + 1)),
                "Alt+Right",
            ),
            (_("Delete input"), lambda: on_selected(_("Delete input"), edits.delete_input), "Ctrl+-"),
        ):
            add_action(menu, text, action, shortcut if keys else "")

    def pop_up(self, point: QPoint) -> None:
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        add_action(menu, _("Copy"), self.panes[0].copy)
        add_action(menu, _("Paste"), lambda: self.paste(QApplication.clipboard().text()))
        menu.addSeparator()
        self.add_input_actions(menu, keys=False)
        menu.popup(point)


def _link(own: QScrollBar, shared: QScrollBar) -> None:
    """Let a scroll bar outside the tables stand for theirs."""

    def follow_range(low: int, high: int) -> None:
        shared.setRange(low, high)
        shared.setPageStep(own.pageStep())
        shared.setSingleStep(24)
        shared.setVisible(high > low)

    shared.hide()
    own.rangeChanged.connect(follow_range)
    own.valueChanged.connect(shared.setValue)
    shared.valueChanged.connect(own.setValue)
