"""The Range page: U and relative U as one input runs from here to there."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QApplication, QHBoxLayout

from kragten.basics.language import _
from kragten.basics.problems import BudgetError, Place, Problem
from kragten.budget import Budget, WorkingRange
from kragten.evaluation.working_range import LABELS, POINTS, SPACINGS
from kragten.views.range_table import RangeTable, range_tables, titled

from ..shared import Shared
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, button, plain_label, scrolled, section_heading, tell
from ..widgets.forms import Form, translated
from ..widgets.page_parts import FigureTable, Paper, column_of, lay_out_page
from ..widgets.theme import GAP, SECTION_GAP, theme

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class RangePage(View):
    """The page that shows how the uncertainty varies over the working range."""

    def __init__(self, shared: Shared) -> None:
        document = shared.document
        super().__init__(document)
        self.form = Form(document)
        self.figures = FigureTable()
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
        self._lay_out()

    def _lay_out(self) -> None:
        self.form.rows.setVerticalSpacing(GAP)
        over_table = QHBoxLayout()
        over_table.addWidget(section_heading(_("U at each level")), 1)
        over_table.addWidget(self.copy_button)
        left = column_of(section_heading(_("Working range")), self.form)
        left.addSpacing(GAP)
        left.addLayout(over_table)
        left.addWidget(Paper(scrolled(self.figures)), 1)
        right = column_of()
        right.addWidget(Paper(self.chart), 1)
        right.addWidget(self.notes)
        body = QHBoxLayout()
        body.setSpacing(SECTION_GAP)
        body.addLayout(left, 2)
        body.addLayout(right, 3)
        purpose = _("See how the uncertainty changes from your lowest samples to your highest.")
        lay_out_page(self, _("Range"), purpose).addLayout(body, 1)

    def go_to_next_step(self) -> None:
        if not self.span.input or self.hasFocus():
            self.form.fields["input"].setFocus()

    @property
    def span(self) -> WorkingRange:
        """The working range that is shown."""
        return self.document.budget.working_range or WorkingRange()

    def _inputs(self) -> dict[str, str]:
        options = {"": _("none")}
        for item in self.document.budget.inputs:
            options[item.name] = f"{item.name}: {item.description}" if item.description else item.name
        return options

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
        unit = next((item.unit for item in self.document.budget.inputs if item.name == self.span.input), "")
        for key in ("lower", "upper"):
            self.form.set_label(key, titled(_(LABELS[key]), unit))
        self.figures.show_columns(self.table.rows() if self.table else [])
        self.copy_button.setEnabled(bool(self.table))
        tell(self.notes, "\n".join(self.table.notes()) if self.table else "", theme().faint)
        self.chart.placeholder = self._next_step()
        self.chart.redraw()

    def _next_step(self) -> str:
        """Return what must be done before there is a table."""
        if not self.document.result:
            return _("Type the model on the Budget page first.")
        if problems := self.document.examination.problems:
            return f"{_('No result yet')}\n{problems[0].message}"
        return _("Choose the input that varies from sample to sample, and type the ends of its range.")

    def _copy(self) -> None:
        if self.table:
            rows = ("\t".join(row).replace("−", "-") for row in self.table.rows())
            QApplication.clipboard().setText("\n".join(rows))

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.working_range import draw_range

        if self.table:
            draw_range(canvas, self.table)
        return bool(self.table)
