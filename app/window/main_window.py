"""The main window: a page for each job, under a statement that never moves."""

from pathlib import Path
from typing import Any

from PySide6.QtCore import QSize, QTimer, Signal
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QHBoxLayout, QMainWindow, QSizePolicy, QStackedWidget, QVBoxLayout, QWidget

from kragten.basics.problems import Place

from .budget.page import BudgetPage
from .document import Document
from .file_actions import Files
from .frame.foot import Banner, Foot
from .frame.page_list import PageList
from .frame.start_strip import StartStrip
from .frame.statement import StatementBar
from .laboratory import LaboratoryWatch
from .notices import Notices
from .pages import PAGES, build_page, page_of
from .sample_rows.state import history_of
from .shared import Shared
from .simulator import Simulator
from .widgets.elements import View, finish_typing

_SMALLEST_PAGE = QSize(780, 400)


class MainWindow(QMainWindow):
    """The window that holds the statement, the list of pages, and the page that is shown."""

    preferences_changed = Signal()
    recovery_wanted = Signal()
    foreign_file_chosen = Signal(Path)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.simulator = Simulator(document, self)
        self.watch = LaboratoryWatch(document, self)
        self.files = Files(document, self, self.watch, self.foreign_file_chosen.emit)
        self.notices = Notices(document, self.watch, self)
        self.shared = Shared(
            document, self.simulator, self.watch, self.files, self.notices, self.point_at, self.show_page
        )
        self.statement = StatementBar(self.notices)
        self.page_list = PageList(self.notices)
        self.start_strip = StartStrip(self.files)
        self.foot = Foot(document, self.start_strip)
        self.foot.tips.place_wanted.connect(self.point_at)
        self._stack = QStackedWidget()
        self._pages: dict[str, QWidget] = {}
        self.page_key = ""
        """The key of the page that is shown."""
        whole = QWidget()
        self._lay_out(whole)
        self.banner = Banner(document, self.foot, whole)
        self.budget_page: BudgetPage = self.show_page("budget")
        self.editor = self.budget_page.editor
        self.views = self.budget_page.views
        self.sheet = self.views.sheet
        self.sheet.model.laboratory = lambda: self.watch.entries.values()
        self.contributions = self.budget_page.contributions
        self.input_panel = self.budget_page.input_panel
        self.result_panel = self.budget_page.result_panel
        self.setAcceptDrops(True)
        self.statement.place_wanted.connect(self.point_at)
        document.opened.connect(self._begin_typing)
        self.page_list.currentRowChanged.connect(lambda row: self.show_page(list(PAGES)[row]))
        for signal in (document.changed, document.opened, document.warnings_changed, document.history.cleanChanged):
            signal.connect(self._update_title)
        self._update_title()
        self.simulator.schedule()
        self._begin_typing()

    def _lay_out(self, whole: QWidget) -> None:
        # No page may push the window beyond the screen.
        self._stack.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)
        self._stack.setMinimumSize(_SMALLEST_PAGE)
        middle = QHBoxLayout()
        middle.addWidget(self.page_list)
        middle.addWidget(self._stack, 1)
        column = QVBoxLayout(whole)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self.statement)
        column.addLayout(middle, 1)
        column.addWidget(self.foot)
        self.setCentralWidget(whole)
        self.resize(self.screen().availableSize().boundedTo(QSize(1366, 860)) - QSize(0, 30))

    def page(self, key: str) -> Any:
        """Return the page with one of the keys of `PAGES`. It is built when it is first asked for."""
        if key not in self._pages:
            self._pages[key] = build_page(key, self.shared)
            self._stack.addWidget(self._pages[key])
        return self._pages[key]

    def show_page(self, key: str) -> Any:
        """Show a page, give it the keyboard, and return it."""
        page = self.page(key)
        if key != self.page_key:
            finish_typing()
            self.page_key = key
            typing_place = page.focusWidget() or page  # the stack would give the keyboard to the first button
            self._stack.setCurrentWidget(page)
            self.page_list.setCurrentRow(list(PAGES).index(key))
            typing_place.setFocus()
            if isinstance(page, View):
                page.go_to_next_step()
        return page

    def point_at(self, place: Place) -> None:
        """Go to the cell or field that a message is about."""
        is_about_result = any(result.name == place.name for result in self.document.examination.results)
        if is_about_result and place.part not in ("input", "column", "line"):
            self.document.show_result(place.name)
        self.show_page(page_of(place)).point_at(place)

    def _begin_typing(self) -> None:
        self.show_page("budget").go_to_first_empty_cell()

    def _update_title(self) -> None:
        self.setWindowTitle(f"{self.files.name.replace('[*]', '*')}[*] — Kragten")
        self.setWindowModified(self.document.modified)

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
            history_of(self.document).mark_saved()
