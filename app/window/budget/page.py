"""The Budget page: the model, the sheet or the table, the bars, and the selected input."""

from PySide6.QtWidgets import QHBoxLayout, QTabWidget, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place

from ..budget_views import BudgetViews
from ..panels.correlations import CorrelationDialog
from ..panels.input_panel import InputPanel
from ..panels.result_panel import ResultPanel
from ..shared import Shared
from ..sheet.model_editor import ModelEditor
from ..widgets.elements import caption, finish_typing, scrolled
from .causes import CausesTab
from .contributions import ContributionsTab


class BudgetPage(QWidget):
    """The page on which a budget is built."""

    def __init__(self, shared: Shared) -> None:
        super().__init__()
        document = shared.document
        self.document = document
        self.editor = ModelEditor(document)
        self.views = BudgetViews(document)
        self.contributions = ContributionsTab(document)
        self.causes = CausesTab(document)
        self.input_panel = InputPanel(document, shared.watch)
        self.result_panel = ResultPanel(document, self.show_correlations)
        self.correlations: CorrelationDialog | None = None
        self.charts = QTabWidget()
        self.side = QTabWidget()
        self._lay_out()
        self.setFocusProxy(self.views)
        self.editor.finished.connect(self._enter_sheet)
        self.views.sheet.rename_wanted.connect(lambda: self.point_at(Place("input", document.selected_name, "name")))
        self.input_panel.value_wanted.connect(lambda: self.views.go_to_input(document.selected))

    def _lay_out(self) -> None:
        self.charts.addTab(self.contributions, _("Contributions"))
        self.charts.addTab(self.causes, _("Causes"))
        self.charts.tabBar().setAccessibleName(_("Charts"))
        self.side.addTab(scrolled(self.input_panel), _("Input"))
        self.side.addTab(scrolled(self.result_panel), _("Result"))
        self.side.tabBar().setAccessibleName(_("Side panel"))
        self.side.setFixedWidth(340)
        model = QHBoxLayout()
        model.addWidget(caption(_("Model"), self.editor))
        model.addWidget(self.editor)
        column = QVBoxLayout()
        column.addLayout(model)
        column.addWidget(self.views, 3)
        column.addWidget(self.charts, 2)
        whole = QHBoxLayout(self)
        whole.addLayout(column, 1)
        whole.addWidget(self.side)

    def _enter_sheet(self) -> None:
        """Go to the first input that still needs a value."""
        blank = (i for i, item in enumerate(self.document.budget.inputs) if item.value is None and not item.sources)
        self.views.go_to_input(next(blank, self.document.selected))

    def go_to_model(self) -> None:
        """Give the keyboard to the model's box."""
        finish_typing()
        self.editor.setFocus()

    def show_correlations(self) -> None:
        """Open the matrix of correlations."""
        self.correlations = self.correlations or CorrelationDialog(self.document, self)
        self.correlations.show()
        self.correlations.activateWindow()

    def show_side(self, tab: int) -> None:
        """Show the input or the result in the side panel, and go to its first field."""
        self.side.setCurrentIndex(tab)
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
                self.input_panel.point_at(place)
        elif place.part == "correlations":
            self.show_correlations()
        else:
            self.side.setCurrentIndex(1)
            fields = self.result_panel.form.fields
            fields.get(place.field, fields["coverage" if place.field == "few-dof" else "method"]).setFocus()
