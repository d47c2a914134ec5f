"""The Causes tab: the cause-and-effect diagram."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QFrame, QVBoxLayout

from kragten.basics.language import _

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, scrolled

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class CausesTab(View):
    """The tab with the cause-and-effect diagram."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.chart = ChartView(self._draw, _("Cause-and-effect diagram"))
        self.chart.placeholder = _("No result yet")
        self.chart.setMinimumHeight(190)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        area = scrolled(self.chart)
        area.setFrameShape(QFrame.Shape.StyledPanel)
        layout.addWidget(area)

    def refresh(self) -> None:
        self.chart.redraw()

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.causes import draw_causes

        if self.document.evaluation:
            draw_causes(canvas, self.document.evaluation, self.document.result)
        return bool(self.document.evaluation)
