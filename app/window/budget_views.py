"""Two views of a budget: the Kragten sheet shows how u was computed, and the table where it comes from."""

from collections.abc import Callable

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QMenu, QTabBar, QToolButton, QVBoxLayout, QWidget

from kragten.basics.language import _

from .document import Document
from .sheet.cell_choices import CellHint
from .sheet.sheet_model import VALUE, U
from .sheet.sheet_view import SheetView
from .table.table_model import AMOUNT, SHARE, STATED
from .table.table_view import BudgetTable
from .widgets.elements import add_action
from .widgets.symbol_painting import scaled

_ZOOMS = (0.7, 0.8, 0.9, 1.0, 1.15, 1.3, 1.5, 1.75, 2.0)


class BudgetViews(QWidget):
    """The sheet and the table, of which one is shown at a time, under a strip of their options."""

    view_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__()
        self.document = document
        self.zoom = 1.0
        self.sheet = SheetView(document)
        self.table = BudgetTable(document, self.sheet.model)
        CellHint(self.sheet.panes[0], self.sheet.model.hint_of)
        CellHint(self.table, self.table.content.hint_of)
        self.switch = QTabBar(drawBase=False, expanding=False, documentMode=True, usesScrollButtons=False)
        self.switch.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        for title in (_("Kragten sheet"), _("Budget table")):
            self.switch.setTabToolTip(self.switch.addTab(title), "Ctrl+T")
        self.switch.currentChanged.connect(self._switched)
        self.hiding = self._option(_("Hide exact and negligible inputs"), "Ctrl+Shift+H", self.sheet.hide_negligible)
        self.hiding.setToolTip(_("Hides the columns with a share under 1 %. They still count in u."))
        self.sorting = self._option(_("Sort by share"), "Ctrl+Shift+O", self.table.sort_by_share)
        self.folding = self._option(_("Fold all sources"), "Ctrl+Shift+F", self.table.fold_all)
        self.adding = QAction(_("New source row"), self)
        self.adding.setToolTip(QKeySequence("Ins").toString(QKeySequence.SequenceFormat.NativeText))
        self.adding.triggered.connect(self.table.add_source)
        self.buttons = {action: QToolButton() for action in (self.hiding, self.adding, self.sorting, self.folding)}
        self._lay_out()
        self.table.horizontalHeader().sectionClicked.connect(self._heading_clicked)
        self.sheet.hidden_changed.connect(self._count_hidden)
        for view in (*self.sheet.panes, self.table):
            view.zoom_wanted.connect(self.zoom_by)
        document.opened.connect(lambda: self.folding.setChecked(False))
        self._show_view()

    def _option(self, text: str, keys: str, apply: Callable[[bool], None]) -> QAction:
        action = QAction(text, self, checkable=True)
        action.setShortcut(QKeySequence(keys))
        action.toggled.connect(apply)
        return action

    def _heading_clicked(self, column: int) -> None:
        if column == SHARE:
            self.sorting.toggle()

    def _lay_out(self) -> None:
        strip = QHBoxLayout()
        whole = QVBoxLayout(self)
        whole.setContentsMargins(0, 0, 0, 0)
        whole.setSpacing(0)
        strip.addWidget(self.switch)
        strip.addStretch()
        height = self.fontMetrics().height() + 7
        for action, button in self.buttons.items():
            button.setDefaultAction(action)
            button.setAutoRaise(True)
            button.setFocusPolicy(Qt.FocusPolicy.NoFocus)
            button.setFixedHeight(height)
            strip.addWidget(button)
        whole.addLayout(strip)
        whole.addWidget(self.sheet, 1)
        whole.addWidget(self.table, 1)

    @property
    def table_shown(self) -> bool:
        """Whether the table is shown in place of the sheet."""
        return self.switch.currentIndex() == 1

    def show_sheet(self) -> None:
        """Switch to the Kragten sheet."""
        self.switch.setCurrentIndex(0)

    def show_table(self) -> None:
        """Switch to the budget table."""
        self.switch.setCurrentIndex(1)

    def toggle(self) -> None:
        """Switch to the view that is not shown."""
        self.switch.setCurrentIndex(0 if self.table_shown else 1)

    def _switched(self) -> None:
        self.switch.setFocus()  # takes what is being typed, while its cell is still there
        self._show_view()
        self.focus()
        self.view_changed.emit()

    def _show_view(self) -> None:
        if self.table_shown:
            self._exchange(self.sheet, self.table)
        else:
            self._exchange(self.table, self.sheet)
        self.table.refresh()
        for action, button in self.buttons.items():
            button.setVisible((action is self.hiding) != self.table_shown)

    def _exchange(self, old: QWidget, new: QWidget) -> None:
        old.hide()
        new.show()
        self.setFocusProxy(new)

    def focus(self) -> None:
        """Give the keyboard to the view that is shown."""
        if self.table_shown:
            self.table.setFocus()
        else:
            self.sheet.go(*self.sheet.current)

    def go_to_input(self, index: int, field: str = "value") -> None:
        """Go to the cell of an input's value. Any other field leads to its uncertainty."""
        if not self.table_shown:
            self.sheet.go(VALUE if field == "value" else U, index + 1)
            return
        if field == "value":
            self.table.go_to(index, None, AMOUNT)
        else:
            self.table.go_to(index, 0, STATED)
        self.table.setFocus()

    def _count_hidden(self) -> None:
        count = len(self.sheet.model.hidden)
        self.hiding.setIconText(_("Hidden columns: {count}. Show all").format(count=count) if count else "")

    def zoom_by(self, steps: int) -> None:
        """Make the type larger or smaller. Zero steps goes back to the normal size."""
        if steps:
            position = _ZOOMS.index(self.zoom) + steps
            self.zoom = _ZOOMS[min(max(position, 0), len(_ZOOMS) - 1)]
        else:
            self.zoom = 1.0
        font = scaled(self.font(), self.zoom)
        self.sheet.set_type(font)
        self.table.set_type(font)
        self.table.refresh()

    def fill_menu(self, menu: QMenu) -> None:
        """Add the commands of both views to a menu."""
        add_action(menu, _("Switch between sheet and table"), self.toggle, "Ctrl+T")
        menu.addActions([self.hiding, self.sorting, self.folding])
        menu.addSeparator()
        # Ctrl++ and Ctrl+- add and delete an input, as they do a column in a spreadsheet.
        add_action(menu, _("Zoom in"), lambda: self.zoom_by(1), "Ctrl+Shift+Up")
        add_action(menu, _("Zoom out"), lambda: self.zoom_by(-1), "Ctrl+Shift+Down")
        add_action(menu, _("Normal size"), lambda: self.zoom_by(0), "Ctrl+0")
