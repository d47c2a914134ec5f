"""The two charts under the budget: the bars, and the cause-and-effect diagram."""

from PySide6.QtWidgets import QHBoxLayout, QMenu, QTabWidget, QToolButton, QWidget

from kragten.basics.language import _

from ..document import Document
from ..widgets.elements import tool_button
from ..widgets.theme import GAP
from .causes import CausesTab
from .contributions import ContributionsTab


class Charts(QTabWidget):
    """One chart at a time, with its switches beside the titles."""

    def __init__(self, document: Document) -> None:
        super().__init__(documentMode=True, usesScrollButtons=False)
        self.contributions = ContributionsTab(document)
        self.causes = CausesTab(document)
        self.addTab(self.contributions, _("Contributions"))
        self.addTab(self.causes, _("Causes"))
        self.tabBar().setAccessibleName(_("Charts"))
        self.tabBar().setDrawBase(False)
        self.menu = QMenu(self, toolTipsVisible=True)
        self.menu.aboutToShow.connect(self._fill_menu)
        options = tool_button(_("Chart"))
        options.setMenu(self.menu)
        options.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        corner = QWidget()
        row = QHBoxLayout(corner)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(GAP)
        for widget in (*self.contributions.switches, options):
            row.addWidget(widget)
        self.setCornerWidget(corner)
        self.currentChanged.connect(self._enable_switches)

    def _enable_switches(self) -> None:
        for switch in self.contributions.switches:
            switch.setEnabled(self.currentWidget() is self.contributions)

    def _fill_menu(self) -> None:
        self.menu.clear()
        if self.currentWidget() is self.causes:
            self.causes.chart.fill_menu(self.menu)
            return
        self.menu.addAction(self.contributions.third)
        self.menu.addSeparator()
        self.contributions.chart.fill_menu(self.menu)
