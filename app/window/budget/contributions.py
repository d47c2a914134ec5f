"""The Contributions tab: the bar chart and its switches."""

from typing import TYPE_CHECKING

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QCheckBox, QFrame, QHBoxLayout

from kragten.basics.language import _
from kragten.views.bars import Bars, bars

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, scrolled, tip

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas

_TIGHTEST = 8.2
"""The bars close up to the room of type of this size before the chart scrolls."""


class ContributionsTab(View):
    """The tab with the chart of contributions to the uncertainty."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.opened: set[str] = set()
        self.chart = ChartView(self._draw, _("Contributions"))
        self.chart.placeholder = _("The bars appear when the budget is complete.")
        self.chart.setToolTip(tip(_("Click a bar to select its input; double-click to open it into its sources.")))
        self.chart.clicked.connect(lambda y: self._pick(y, toggle=False))
        self.chart.double_clicked.connect(lambda y: self._pick(y, toggle=True))
        self.shares = QCheckBox(_("Shares"))
        self.by_size = QCheckBox(_("Sort by size"))
        self.by_size.setChecked(True)
        self.sources = QCheckBox(_("Sources"))
        self.switches = (self.shares, self.by_size, self.sources)
        self.third = QAction(_("Mark minor inputs"), self, checkable=True)
        self.third.setToolTip(
            tip(_("A contribution under a third of the largest needs no detailed study (QUAM 7.2.2)."))
        )
        for switch in (*self.switches, self.third):
            switch.toggled.connect(self.refresh)
        area = scrolled(self.chart)
        area.setFrameShape(QFrame.Shape.StyledPanel)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(area, 1)
        self.bars: Bars | None = None
        document.selection_changed.connect(self.chart.redraw)
        document.opened.connect(self.opened.clear)

    def refresh(self) -> None:
        evaluation = self.document.evaluation
        opened = frozenset(
            self.opened ^ set(evaluation.inputs) if evaluation and self.sources.isChecked() else self.opened
        )
        shares = self.shares.isChecked()
        by_size = self.by_size.isChecked()
        self.bars = (
            bars(evaluation, self.document.result, shares=shares, by_size=by_size, opened=opened)
            if evaluation
            else None
        )
        if not self.bars:
            self.chart.image = None
        self.chart.setMinimumHeight(self.bars.height(_TIGHTEST) if self.bars else 60)
        self.chart.redraw()

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.contributions import draw_contributions

        if self.bars:
            selected = self.document.selected_name if canvas is self.chart.canvas else ""
            draw_contributions(canvas, self.bars, selected=selected, third=self.third.isChecked())
        return bool(self.bars)

    def _pick(self, y: float, toggle: bool) -> None:
        from kragten.charts.contributions import bar_at

        bar = bar_at(self.chart.canvas, self.bars, y) if self.chart.canvas and self.bars else None
        if bar and (index := self.document.index_of(bar.input)) is not None:
            self.document.select(index)
            if toggle:
                self.opened ^= {bar.input}
                self.refresh()
