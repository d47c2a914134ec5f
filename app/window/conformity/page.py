"""The Conformity page: limits, a decision rule, and the verdict."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.views.decision_table import figure_pairs, verdict_text

from ..shared import Shared
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, scrolled
from ..widgets.page_parts import FigureTable, Paper, column_of, lay_out_page
from ..widgets.theme import SECTION_GAP
from .decision_form import DecisionForm
from .verdict_card import VerdictCard

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas

_FORM_WIDTH = 52
"""In digits."""
_LEAST_CHART_HEIGHT = 200


class ConformityPage(View):
    """The page in which the result is judged against its limits."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared.document)
        self.form = DecisionForm(shared.document)
        self.verdict = VerdictCard()
        self.figures = FigureTable()
        self.chart = ChartView(self._draw, _("Conformity"))
        self.chart.setMinimumHeight(_LEAST_CHART_HEIGHT)
        self._lay_out()

    def _lay_out(self) -> None:
        fields = scrolled(self.form)
        fields.setFixedWidth(_FORM_WIDTH * self.fontMetrics().horizontalAdvance("0"))
        evidence = QWidget()
        column = column_of(self.figures)
        column.addWidget(self.chart, 1)
        evidence.setLayout(column)
        answer = column_of(self.verdict)
        answer.addWidget(Paper(scrolled(evidence)), 1)
        body = QHBoxLayout()
        body.setSpacing(SECTION_GAP)
        body.addWidget(fields)
        body.addLayout(answer, 1)
        purpose = _("Judge the result against a legal limit or a specification, allowing for its uncertainty.")
        lay_out_page(self, _("Conformity"), purpose).addLayout(body, 1)

    def go_to_next_step(self) -> None:
        is_minimum = self.form.decision.upper is None and self.form.decision.lower is not None
        self.form.go_to("lower" if is_minimum else "upper")

    def point_at(self, place: Place) -> None:
        """Go to the field that a message is about."""
        self.form.go_to(place.field)

    def refresh(self) -> None:
        evaluation = self.document.evaluation
        self.form.setEnabled(bool(self.document.result))
        self.form.refresh()
        self._show_verdict()
        pairs = figure_pairs(evaluation, self.document.result) if evaluation else []
        self.figures.show_pairs(pairs)
        self.figures.setVisible(bool(pairs))
        self.chart.placeholder = self._next_step()
        self.chart.redraw()

    def _show_verdict(self) -> None:
        evaluation = self.document.evaluation
        result = evaluation.results[self.document.result] if evaluation else None
        if result and result.decision:
            text = verdict_text(self.form.decision, result.decision, result.unit)
            self.verdict.show_verdict(text, result.decision.outcome)
        else:
            self.verdict.show_verdict(_("No verdict yet"))

    def _next_step(self) -> str:
        """Return what must be done before there is a verdict."""
        if not self.document.result:
            return _("Type the model on the Budget page first.")
        if problems := self.document.examination.problems:
            return f"{_('No result yet')}\n{problems[0].message}"
        return _("Type a limit to see whether the result conforms.")

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.distributions import draw_conformity

        evaluation = self.document.evaluation
        result = self.document.shown_result
        if evaluation and (result.decision or result.natural_limit):
            draw_conformity(canvas, evaluation, result.name)
            return True
        return False
