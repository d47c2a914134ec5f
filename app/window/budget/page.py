"""The Budget page: the model, the sheet or the table, the bars, and the selected input."""

from collections.abc import Iterator

from PySide6.QtCore import QModelIndex, Qt, QTimer
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QTabWidget, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place

from .. import preferences
from ..budget_views import BudgetViews
from ..panels.input_panel import InputPanel
from ..panels.result_panel import ResultPanel
from ..shared import Shared
from ..sheet.model_editor import ModelEditor
from ..widgets.elements import finish_typing, scrolled, section_heading
from ..widgets.theme import GAP, MARGIN
from .charts import Charts

_SIDE_WIDTH = 340
_USUAL_PART = 0.66
_LARGEST_PART = 0.73
"""Of the height, for the sheet."""
_LONG_TABLE = 12
"""Rows, beyond which the table takes height from the chart."""


class BudgetPage(QWidget):
    """The page on which a budget is built."""

    def __init__(self, shared: Shared) -> None:
        super().__init__()
        document = shared.document
        self.document = document
        self.editor = ModelEditor(document)
        self.views = BudgetViews(document)
        self.charts = Charts(document)
        self.contributions = self.charts.contributions
        self.causes = self.charts.causes
        self.input_panel = InputPanel(document, shared.watch)
        self.result_panel = ResultPanel(document, self.show_correlations)
        self.correlations: QWidget | None = None
        self.side = QTabWidget()
        self.side_shown = QAction(_("Side panel"), self, checkable=True, checked=preferences.chosen("side") != "folded")
        self.side_shown.setShortcut("Shift+F7")
        self._heights = QSplitter(Qt.Orientation.Vertical)
        self._came_from_sheet = False
        self._shape = (0, 0)
        self._lay_out()
        self.side.setVisible(self.side_shown.isChecked())
        self.side_shown.toggled.connect(self._fold_side)
        for signal in (self.charts.currentChanged, self.views.view_changed, document.opened):
            signal.connect(self._share_height)
        document.opened.connect(lambda: self.side.setCurrentIndex(0))
        self.editor.finished.connect(self.go_to_first_empty_cell)
        self.views.sheet.rename_wanted.connect(lambda: self.point_at(Place("input", document.selected_name, "name")))
        self.input_panel.value_wanted.connect(lambda: self.views.go_to_input(document.selected))
        self.views.sheet.source_wanted.connect(self._visit_source)
        self.input_panel.source_completed.connect(self._return_to_sheet)
        document.selection_changed.connect(self._show_input)
        for view in (*self.views.sheet.panes, self.views.table):
            view.pressed.connect(self._cell_pressed)
        document.changed.connect(self._follow_shape)
        self.views.sheet.across.rangeChanged.connect(self._follow_shape)

    def _show_input(self) -> None:
        self._came_from_sheet = False
        self.side.setCurrentIndex(0)

    def _cell_pressed(self, index: QModelIndex) -> None:
        if index.column() or self.views.table_shown:
            self._show_input()

    def _visit_source(self, place: Place) -> None:
        self.point_at(place)
        self._came_from_sheet = True

    def _return_to_sheet(self) -> None:
        """Go on where Enter left the sheet, once the source that it led to is complete."""
        if not self._came_from_sheet:
            return
        if place := self.views.sheet.empty_source_field():
            self.input_panel.point_at(place)
        else:
            self._came_from_sheet = False
            self.views.go_to_input(self.document.selected + 1)

    def _follow_shape(self) -> None:
        """Share the height anew when the sheet has gained or lost a row or its scroll bar."""
        sheet = self.views.sheet
        shape = (len(self.document.budget.inputs), sheet.whole_height())
        if shape != self._shape:
            self._shape = shape
            QTimer.singleShot(0, self, self._share_height)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._share_height()

    def _sheet_part(self) -> float:
        """Return the sheet's part of the height: more than usual if that brings all its rows into sight."""
        room = max(self._heights.height() - self._heights.handleWidth(), 1)
        needed = (self.views.switch.sizeHint().height() + self.views.sheet.whole_height() + 1) / room
        return needed if _USUAL_PART < needed <= _LARGEST_PART else _USUAL_PART

    def _lay_out(self) -> None:
        self.side.addTab(scrolled(self.input_panel), _("Input"))
        self.side.addTab(scrolled(self.result_panel), _("Result: unit and k"))
        self.side.tabBar().setAccessibleName(_("Side panel"))
        self.side.setFixedWidth(max(_SIDE_WIDTH, 22 * self.fontMetrics().height()))
        self._heights.addWidget(self.views)
        self._heights.addWidget(self.charts)
        self._heights.setCollapsible(0, False)
        self._heights.setHandleWidth(GAP)
        column = QVBoxLayout()
        column.addLayout(self._model_row())
        column.addWidget(self._heights, 1)
        whole = QHBoxLayout(self)
        whole.setContentsMargins(MARGIN, GAP, GAP, GAP)
        whole.setSpacing(GAP)
        whole.addLayout(column, 1)
        whole.addWidget(self.side)
        self._share_height()

    def _model_row(self) -> QHBoxLayout:
        heading = section_heading(_("Model"))
        heading.setBuddy(self.editor)
        row = QHBoxLayout()
        row.addWidget(heading)
        row.addWidget(self.editor, 1)
        row.addWidget(self.editor.unfolder, 0, Qt.AlignmentFlag.AlignTop)
        return row

    def _share_height(self) -> None:
        """Divide the height between the budget and its chart. No figure changes that, so nothing moves."""
        rows = sum(1 + len(item.sources) for item in self.document.budget.inputs)
        if self.charts.currentWidget() is self.causes:
            part = 0.45
        elif self.views.table_shown and rows > _LONG_TABLE:
            part = 0.8
        elif self.views.table_shown:
            part = _USUAL_PART
        else:
            part = self._sheet_part()
        self._heights.setSizes([round(10_000 * part), round(10_000 * (1 - part))])

    def _fold_side(self, shown: bool) -> None:
        finish_typing()
        if not shown and self.side.isAncestorOf(self.focusWidget()):
            self.views.focus()
        self.side.setVisible(shown)
        preferences.settings().setValue("side", "" if shown else "folded")

    def _open_side(self, tab: int) -> None:
        self.side_shown.setChecked(True)
        self.side.setCurrentIndex(tab)

    def _empty_cells(self) -> Iterator[tuple[int, str]]:
        """Yield the input and the field of each empty cell. The values come first, since a u may be left empty."""
        unfinished = {(problem.place.name, problem.place.field) for problem in self.document.examination.problems}
        inputs = self.document.budget.inputs
        for index, item in enumerate(inputs):
            if item.value is None and (not item.sources or (item.name, "value") in unfinished):
                yield index, "value"
        for index, item in enumerate(inputs):
            if item.u is None and not item.sources:
                yield index, "u"

    def go_to_first_empty_cell(self) -> None:
        """Give the keyboard to the first empty cell, or else to the selected input. With no inputs, to the model."""
        if self.document.budget.inputs:
            self.views.go_to_input(*next(self._empty_cells(), (self.document.selected, "value")))
        else:
            self.editor.setFocus()

    def go_to_model(self) -> None:
        """Give the keyboard to the model's box."""
        finish_typing()
        self.editor.setFocus()

    def show_correlations(self) -> None:
        """Open the matrix of correlations."""
        from ..panels.correlations import CorrelationDialog

        self.correlations = self.correlations or CorrelationDialog(self.document, self)
        self.correlations.show()
        self.correlations.activateWindow()

    def show_side(self, tab: int) -> None:
        """Show the input or the result in the side panel, and go to its first field."""
        self._open_side(tab)
        panel = (self.input_panel, self.result_panel)[tab]
        next(iter(panel.form.fields.values())).setFocus()

    def point_at(self, place: Place) -> None:
        """Go to the cell or field that a message is about."""
        index = self.document.index_of(place.name)
        if place.span or place.part == "model":
            self.editor.point_at(place.span)
        elif place.part in ("input", "column") and index is not None:
            self.views.go_to_input(index, place.field)
            self.side.setCurrentIndex(0)
            if place.source is not None or place.field in ("name", "dof"):
                self._open_side(0)
                self.input_panel.point_at(place)
        elif place.part == "correlations":
            self.show_correlations()
        else:
            self._open_side(1)
            fields = self.result_panel.form.fields
            fields.get(place.field, fields["coverage" if place.field == "few-dof" else "method"]).setFocus()
