"""The Calibration page: a line's standards, its fit and its residuals, and the sample that is read off it."""

from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.budget import edits
from kragten.views.text_tables import line_pairs

from ..shared import Shared
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, button, scrolled, section_heading
from ..widgets.forms import Choice
from ..widgets.page_parts import FigureTable, Paper, column_of, lay_out_page
from ..widgets.theme import MARGIN, SECTION_GAP, TIGHT
from .fit_form import FitForm
from .sample_panel import SamplePanel
from .shown_line import ShownLine
from .standards_panel import StandardsPanel

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas

_LINES_UNDER_THE_CHART = 15


class CalibrationPage(View):
    """The page in which calibration lines are entered, fitted and drawn."""

    def __init__(self, shared: Shared) -> None:
        super().__init__(shared.document)
        self.shown = ShownLine(shared.document)
        self.selector = Choice()
        self.selector.setAccessibleName(_("Line"))
        self.selector.setMinimumContentsLength(14)
        self.selector.activated.connect(self.show_line)
        self.add_button = button(_("Add a line"), self._add)
        self.delete_button = button(_("Delete this line"), self._delete)
        self.standards = StandardsPanel(self.shown)
        self.grid = self.standards.grid
        self.grid.pasted.connect(self._go_on_after_paste)
        self.sample = SamplePanel(shared, self.shown)
        self.form = FitForm(self.shown)
        self.figures = FigureTable()
        self.chart = ChartView(self._draw, _("Calibration"))
        self._details = QWidget()
        self._lay_out()

    def _lay_out(self) -> None:
        details = QHBoxLayout(self._details)
        details.setContentsMargins(0, 0, 0, 0)
        details.setSpacing(MARGIN)
        details.addWidget(self.sample, 4)
        fit = column_of(section_heading(_("Line")), self.form)
        fit.addStretch()
        details.addLayout(fit, 4)
        figures = Paper(scrolled(self.figures), margin=TIGHT)
        details.addLayout(column_of(section_heading(_("Figures of the fit")), figures), 7)
        self._details.setFixedHeight(_LINES_UNDER_THE_CHART * self.fontMetrics().height())
        answer = column_of()
        answer.setSpacing(MARGIN)
        answer.addWidget(Paper(self.chart), 1)
        answer.addWidget(self._details)
        body = QHBoxLayout()
        body.setSpacing(SECTION_GAP)
        body.addWidget(self.standards, 5)
        body.addLayout(answer, 9)
        purpose = _("Fit a line to your standards, and read the sample off it with its uncertainty.")
        tools = [self.selector, self.add_button, self.delete_button]
        lay_out_page(self, _("Calibration"), purpose, tools).addLayout(body, 1)

    def go_to_next_step(self) -> None:
        if self.shown.fit and self.sample.awaits_responses:
            self.sample.go_to_responses()
        elif not self.shown.line.x or self.hasFocus():
            self._go_to_standards()

    def _go_to_standards(self) -> None:
        self.grid.setFocus()
        self.grid.go(0, 0)

    def _go_on_after_paste(self) -> None:
        """Once pasted standards give a line, the sample's responses are what is missing."""
        if self.shown.fit and self.sample.awaits_responses:
            self.sample.go_to_responses()

    def _add(self) -> None:
        self.document.edit(_("Add a line"), edits.add_line)
        self.show_line(len(self.document.budget.lines) - 1)
        self._go_to_standards()

    def _delete(self) -> None:
        self.document.edit(_("Delete this line"), lambda budget: edits.delete_line(budget, self.shown.index))
        self._go_to_standards()

    def show_line(self, index: int) -> None:
        """Show one of the budget's calibration lines."""
        self.shown.index = index
        self.refresh()

    def point_at(self, place: Place) -> None:
        """Show the line that a message is about, and go to its field or else to its standards."""
        names = [line.name for line in self.document.budget.lines]
        self.show_line(names.index(place.name) if place.name in names else 0)
        field = (self.form.fields | self.standards.form.fields).get(place.field)
        if field and field.isVisible():
            field.setFocus()
        else:
            self.grid.setFocus()

    def refresh(self) -> None:
        lines = self.document.budget.lines
        self.shown.index = max(min(self.shown.index, len(lines) - 1), 0)
        self.selector.offer({line.name: line.name for line in lines}, self.shown.line.name)
        self.selector.setVisible(len(lines) > 1)
        self.delete_button.setEnabled(bool(lines))
        self._details.setEnabled(bool(lines))
        for part in (self.standards, self.sample, self.form):
            part.refresh()
        fit = self.shown.fit
        self.figures.show_pairs(line_pairs(self.document.budget, fit) if fit else [])
        self.chart.placeholder = self._next_step()
        self.chart.redraw()

    def _next_step(self) -> str:
        """Return what must be done before the line can be drawn."""
        line = self.shown.line
        if not line.x and not line.y:
            return _(
                "Paste your standards from a spreadsheet (Ctrl+V), headings and all, or type them at the left.\n"
                "x is the concentration, and y the response. Further columns are replicate responses."
            )
        examination = self.document.examination
        problems = [*examination.inputs.line_problems.values(), *examination.problems]
        messages = (p.message for p in problems if p.place.part == "line" and p.place.name == line.name)
        return next(messages, "")

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.data_plots import draw_calibration

        fit = self.shown.fit
        if fit:
            draw_calibration(canvas, self.document.examination, fit)
        return bool(fit)
