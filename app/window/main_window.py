"""The main window: where each view sits, and how a message leads to its cause."""

from pathlib import Path

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QAction, QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHBoxLayout, QMainWindow, QSplitter, QTabWidget, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place

from . import preferences
from .budget_views import BudgetViews
from .document import Document
from .file_actions import Files
from .halves import Halves, ShrinkableScrollArea
from .laboratory import LaboratoryWatch
from .panels.correlations import CorrelationDialog
from .panels.input_panel import InputPanel
from .panels.result_panel import DetailsPanel, ResultPanel
from .sheet.messages import MessageList
from .sheet.model_editor import ModelEditor
from .sheet.statement import StatementBar
from .simulator import Simulator
from .start_strip import StartStrip
from .tabs.calibration import CalibrationTab
from .tabs.causes import CausesTab
from .tabs.conformity import ConformityTab
from .tabs.contributions import ContributionsTab
from .tabs.methods import MethodsTab
from .tabs.verification import VerificationView
from .tabs.working_range import RangeTab
from .widgets.elements import Banner, caption, finish_typing, scrolled

_ABOUT_METHODS = ("monte_carlo", "nonlinear", "dominant-rectangular", "trials", "seed")
_LONG_TABLE = 12
"""Rows, beyond which the table takes the height of the chart."""


class MainWindow(QMainWindow):
    """The window that holds the model, the budget's views, the charts and the side panel."""

    preferences_changed = Signal()
    recovery_wanted = Signal()
    foreign_file_chosen = Signal(Path)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.simulator = Simulator(document, self)
        self.watch = LaboratoryWatch(document, self)
        self.files = Files(document, self, self.watch, self.foreign_file_chosen.emit)
        self.banner = Banner(document)
        self.editor = ModelEditor(document)
        self.views = BudgetViews(document)
        self.sheet = self.views.sheet
        self.statement = StatementBar(document)
        self.messages = MessageList(document, self.watch)
        self.contributions = ContributionsTab(document)
        self.methods = MethodsTab(document, self.simulator)
        self.calibration = CalibrationTab(document)
        self.conformity = ConformityTab(document)
        self.causes = CausesTab(document)
        self.input_panel = InputPanel(document, self.watch)
        self.result_panel = ResultPanel(document, self.show_correlations)
        self.details = DetailsPanel(document)
        self.working_range = RangeTab(document)
        self.verification = VerificationView(document)
        self.correlations: CorrelationDialog | None = None
        self.tabs = QTabWidget()
        self.side = QTabWidget()
        self.start_strip = StartStrip(self.files)
        self._halves = Halves()
        self.side_shown = QAction(_("Side panel"), self, checkable=True, checked=preferences.chosen("side") != "folded")
        self._lay_out()
        self.side.setVisible(self.side_shown.isChecked())
        self.side_shown.toggled.connect(self._fold_side)
        for asked in (self.tabs.currentChanged, self.tabs.tabBarClicked):
            asked.connect(self._room_for_tab)
        for other in (self.views.view_changed, document.opened):
            other.connect(self._room_for_view)
        self._room_for_tab(0)
        self.calibration.place_wanted.connect(self.point_at)
        self.setAcceptDrops(True)
        self.editor.finished.connect(self._enter_sheet)
        self.sheet.rename_wanted.connect(lambda: self.point_at(Place("input", document.selected_name, "name")))
        self.messages.chosen.connect(self.point_at)
        self.messages.remedied.connect(self.views.focus)
        self.input_panel.value_wanted.connect(lambda: self.views.go_to_input(document.selected))
        for signal in (document.changed, document.opened, document.warnings_changed, document.history.cleanChanged):
            signal.connect(self._update_title)
        self._update_title()
        self.simulator.schedule()
        self.views.go_to_input(0)

    def _lay_out(self) -> None:
        for tab, title in (
            (self.contributions, _("Contributions")),
            (self.methods, _("Methods")),
            (self.calibration, _("Calibration")),
            (self.conformity, _("Conformity")),
            (self.causes, _("Causes")),
            (self.working_range, _("Working range")),
            (self.verification, _("Is U realistic?")),
        ):
            self.tabs.addTab(tab, title)
        for panel, title in (
            (self.input_panel, _("Input")),
            (self.result_panel, _("Result")),
            (self.details, _("Details")),
        ):
            self.side.addTab(scrolled(panel), title)
        self.tabs.tabBar().setAccessibleName(_("Charts"))
        self.side.tabBar().setAccessibleName(_("Side panel"))
        self.side.setMinimumWidth(300)
        upper = QWidget()
        model = QHBoxLayout()
        model.addWidget(caption(_("Model"), self.editor))
        model.addWidget(self.editor)
        column = QVBoxLayout(upper)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        column.addLayout(model)
        column.addWidget(ShrinkableScrollArea(self.views), 1)
        for widget in (self.statement, self.messages):
            column.addWidget(widget)
        # What comes and goes stands at the foot, where it moves nothing that is being typed in.
        lower = QWidget()
        column = QVBoxLayout(lower)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(4)
        for part in (self.tabs, self.banner, self.start_strip):
            column.addWidget(part, int(part is self.tabs))
        self.tabs.setMinimumHeight(self.tabs.tabBar().sizeHint().height() + 4)
        left = self._halves
        whole = QSplitter(childrenCollapsible=False)
        left.addWidget(upper)
        left.addWidget(lower)
        whole.addWidget(left)
        whole.addWidget(self.side)
        whole.setStretchFactor(0, 1)
        whole.setSizes([980, 350])
        whole.setContentsMargins(8, 4, 6, 6)
        self.setCentralWidget(whole)
        self.resize(self.screen().availableSize().boundedTo(QSize(1340, 860)) - QSize(0, 30))

    def _room_for_tab(self, page: int) -> None:
        if self.tabs.widget(page) in (self.calibration, self.working_range, self.verification):
            self._halves.share(0, 0.38)
        else:
            self._halves.share(0.55 if self.views.table_shown else 0, 0.72)

    def _room_for_view(self) -> None:
        """A long table has the shares too, so the tabs shrink to their titles until one is asked for."""
        rows = sum(1 + len(item.sources) for item in self.document.budget.inputs)
        if self.views.table_shown and rows > _LONG_TABLE:
            self._halves.share(1, 1)
        else:
            self._room_for_tab(self.tabs.currentIndex())

    def show_tab(self, page: int) -> None:
        """Show one of the tabs under the budget, and make room for it."""
        self.tabs.setCurrentIndex(page)
        self._room_for_tab(page)

    def _fold_side(self, shown: bool) -> None:
        finish_typing()
        if not shown and self.side.isAncestorOf(self.focusWidget()):
            self.views.focus()
        self.side.setVisible(shown)
        preferences.settings().setValue("side", "" if shown else "folded")

    def _open_side(self, page: int) -> None:
        self.side_shown.setChecked(True)
        self.side.setCurrentIndex(page)

    def go_to_model(self) -> None:
        """Give the keyboard to the model's box."""
        finish_typing()
        self.editor.setFocus()

    def go_to_messages(self) -> None:
        """Open the list of problems and warnings, or close it and go back to the budget."""
        self.messages.opener.toggle()
        if self.messages.opener.isChecked() and self.messages.count():
            self.messages.setFocus()
        else:
            self.views.focus()

    def _update_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '*')}[*] — Kragten")
        self.setWindowModified(self.document.modified)

    def _enter_sheet(self) -> None:
        """Go to the first input that still needs a value."""
        blank = (i for i, item in enumerate(self.document.budget.inputs) if item.value is None and not item.sources)
        self.views.go_to_input(next(blank, self.document.selected))

    def new(self) -> None:
        """Start an empty budget, ready for its model to be typed."""
        if self.files.new():
            self.editor.setFocus()

    def show_correlations(self) -> None:
        """Open the matrix of correlations."""
        self.correlations = self.correlations or CorrelationDialog(self.document, self)
        self.correlations.show()
        self.correlations.activateWindow()

    def show_side(self, page: int) -> None:
        """Open a page of the side panel, and go to its first field."""
        self._open_side(page)
        panel = (self.input_panel, self.result_panel, self.details)[page]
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
        elif place.part == "line":
            self.show_tab(self.tabs.indexOf(self.calibration))
            self.calibration.show_line(
                next((i for i, line in enumerate(self.document.budget.lines) if line.name == place.name), 0)
            )
        elif place.part == "correlations":
            self.show_correlations()
        elif place.part:
            self._point_at_setting(place)

    def _point_at_setting(self, place: Place) -> None:
        if any(result.name == place.name for result in self.document.examination.results):
            self.document.show_result(place.name)
        if place.field in _ABOUT_METHODS:
            self.show_tab(self.tabs.indexOf(self.methods))
        elif place.field.startswith("verification"):
            self.show_tab(self.tabs.indexOf(self.verification))
            self.verification.grid.setFocus()
        elif place.field in self.conformity.form.fields:
            self.show_tab(self.tabs.indexOf(self.conformity))
            self.conformity.form.fields[place.field].setFocus()
        else:
            self._open_side(1)
            fields = self.result_panel.form.fields
            fields.get(place.field, fields["coverage" if place.field == "few-dof" else "method"]).setFocus()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        event.setAccepted(any(url.isLocalFile() for url in event.mimeData().urls()))

    def dropEvent(self, event: QDropEvent) -> None:
        path = next(Path(url.toLocalFile()) for url in event.mimeData().urls() if url.isLocalFile())
        event.accept()
        # A question asked during the drop would freeze the program that the file came from.
        QTimer.singleShot(0, self, lambda: self.files.open(path))

    def closeEvent(self, event: QCloseEvent) -> None:
        event.setAccepted(self.files.may_leave())
        if event.isAccepted():
            self.simulator.shut_down()
            self.document.history.setClean()
