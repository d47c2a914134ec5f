"""The Range page: U and relative U as one input runs from here to there."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QApplication, QHBoxLayout, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, Place, Problem
from kragten.budget import Budget, WorkingRange
from kragten.evaluation.working_range import LABELS, POINTS, SPACINGS
from kragten.views.range_table import RangeTable, range_tables

from ..shared import Shared
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, button, plain_label, scrolled, table_html, table_label, tell
from ..widgets.forms import Form, translated
from ..widgets.theme import theme

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class RangePage(View):
    """The page that shows how the uncertainty varies over the working range."""

    def __init__(self, shared: Shared) -> None:
        document = shared.document
        super().__init__(document)
        self.form = Form(document)
        self.figures = table_label()
        self.notes = plain_label()
        self.chart = ChartView(self._draw, _("Working range"))
        self.table: RangeTable | None = None
        self._problem: Problem | None = None
        self.copy_button = button(_("Copy the table"), self._copy)

        def bound(key: str) -> tuple[Any, Any, Any]:
            return lambda: getattr(self.span, key), partial(self._change, key), partial(self._problem_in, key)

        self.form.choice("input", _(LABELS["input"]), self._inputs, *bound("input"))
        for key in ("lower", "upper", "points"):
            self.form.number(key, _(LABELS[key]), *bound(key), str(POINTS) * (key == "points"))
        self.form.choice("spacing", _(LABELS["spacing"]), translated(SPACINGS), *bound("spacing"))
        side = QWidget()
        layout = QHBoxLayout(self)
        answer = QVBoxLayout()
        beside = QHBoxLayout()
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 6, 0)
        column.addWidget(self.form)
        column.addWidget(self.copy_button)
        column.addStretch()
        self._rows = scrolled(self.figures)
        self._side = side
        self._fields = scrolled(side)
        self.figures.setWordWrap(False)
        beside.addWidget(self._rows)
        beside.addWidget(self.chart, 1)
        answer.addLayout(beside, 1)
        answer.addWidget(self.notes)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.addWidget(self._fields)
        layout.addLayout(answer, 1)

    @property
    def span(self) -> WorkingRange:
        """The working range that is shown."""
        return self.document.budget.working_range or WorkingRange()

    def _inputs(self) -> dict[str, str]:
        return {"": _("none"), **{item.name: item.name for item in self.document.budget.inputs}}

    def _problem_in(self, key: str) -> Problem | None:
        """A field that has not been reached yet is not marked."""
        typed = getattr(self.span, key) not in (None, "")
        return self._problem if typed and self._problem and self._problem.place.field == key else None

    def _change(self, key: str, budget: Budget, value: Any) -> Budget:
        span = replace(self.span, **{key: value})
        cleared = (key == "input" and not value) or span == WorkingRange()
        return replace(budget, working_range=None if cleared else span)

    def point_at(self, place: Place) -> None:
        """Go to the field that a message is about."""
        self.form.fields.get(place.field, self).setFocus()

    def refresh(self) -> None:
        evaluation = self.document.evaluation
        self.table = None
        self._problem = None
        try:
            self.table = range_tables(evaluation).get(self.document.result) if evaluation else None
        except BudgetError as error:
            self._problem = error.problems[0]
        self.form.refresh()
        self._fields.setFixedWidth(
            max(self._side.minimumSizeHint().width(), self.fontMetrics().averageCharWidth() * 36)
        )
        self.figures.setText(table_html(self.table.rows(), heading=True) if self.table else "")
        self._rows.setFixedWidth(self.figures.sizeHint().width() + self._rows.verticalScrollBar().sizeHint().width())
        for shown in (self._rows, self.copy_button):
            shown.setVisible(bool(self.table))
        tell(self.notes, "\n".join(self.table.notes()) if self.table else "", theme().faint)
        invitation = _("Choose the input that varies from sample to sample, and type the ends of its range.")
        self.chart.placeholder = invitation if evaluation else _("No result yet")
        self.chart.redraw()

    def _copy(self) -> None:
        if self.table:
            rows = ("\t".join(row).replace("−", "-") for row in self.table.rows())
            QApplication.clipboard().setText("\n".join(rows))

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.working_range import draw_range

        if self.table:
            draw_range(canvas, self.table)
        return bool(self.table)
