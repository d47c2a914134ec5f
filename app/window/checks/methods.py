"""The Methods tab: u by each method, the simulated distribution, and whether y ± U can be trusted."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import Entry
from kragten.budget import Budget, MonteCarlo
from kragten.evaluation.coverage_check import compare
from kragten.views.text_tables import method_pairs, simulation_pairs

from ..document import Document
from ..simulator import Simulator
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, button, plain_label, scrolled, table_html, table_label, tell
from ..widgets.forms import Form
from ..widgets.theme import WARNING_SIGN, theme

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class MethodsTab(View):
    """The tab that compares the methods of propagation, Monte Carlo among them."""

    def __init__(self, document: Document, simulator: Simulator) -> None:
        super().__init__(document)
        self.simulator = simulator
        self.form = Form(document)
        self.verdict = plain_label()
        self.detail = plain_label()
        self.figures = table_label()
        self.chart = ChartView(self._draw, "Monte Carlo")
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName(_("Progress of the simulation"))
        self.cancel = button(_("Cancel"), lambda: simulator.cancel(_("The simulation was cancelled.")))
        self.run = button(_("Run"), simulator.start)
        for key, label, hint in (("trials", _("Trials"), _("until stable")), ("seed", _("Seed"), "")):
            find_problem = partial(document.problem_at, "settings", "", key)
            self.form.number(key, label, partial(self._setting, key), partial(self._change, key), find_problem, hint)
        running = QHBoxLayout()
        side = QWidget()
        for widget in (self.progress, self.cancel, self.run):
            running.addWidget(widget)
        column = QVBoxLayout(side)
        column.setContentsMargins(2, 0, 6, 0)
        column.addLayout(running)
        column.addWidget(self.figures)
        column.addWidget(self.detail)
        column.addWidget(self.form)
        column.addStretch()
        area = scrolled(side)
        area.setFixedWidth(56 * self.fontMetrics().horizontalAdvance("0"))
        body = QHBoxLayout()
        layout = QVBoxLayout(self)
        body.addWidget(area)
        body.addWidget(self.chart, 1)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.addWidget(self.verdict)
        layout.addLayout(body, 1)
        document.warnings_changed.connect(self.follow)
        simulator.state_changed.connect(self.follow)
        simulator.progressed.connect(self._show_progress)

    def _show_progress(self, fraction: float) -> None:
        self.progress.setValue(int(1000 * fraction))

    def _setting(self, key: str) -> object:
        return getattr(self.document.budget.monte_carlo or MonteCarlo(), key)

    def _change(self, key: str, budget: Budget, value: Entry) -> Budget:
        settings = replace(budget.monte_carlo or MonteCarlo(), **{key: value})
        return replace(budget, monte_carlo=None if settings == MonteCarlo() else settings)

    def refresh(self) -> None:
        document = self.document
        running = self.simulator.running
        evaluation = document.evaluation
        simulated = document.simulated
        name = document.result
        self.form.refresh()
        self.progress.setValue(0)
        self.progress.setVisible(running)
        self.cancel.setVisible(running)
        self.run.setVisible(bool(evaluation) and not running and not simulated)
        pairs = [(f"u, {label}", u) for label, u in method_pairs(evaluation, name)] if evaluation else []
        tell(self.figures, table_html(pairs + (simulation_pairs(simulated, name) if simulated else [])))
        if simulated:
            comparison = compare(simulated, name)
            sign, colour = ("✔", theme().good_ink) if comparison.sound else (WARNING_SIGN, None)
            tell(self.verdict, f"{sign} {comparison.text}", colour)
            tell(self.detail, comparison.detail, theme().faint)
        else:
            tell(self.verdict, _("Simulating…") if running else self.simulator.message or _("No result yet"))
            tell(self.detail, "")
            self.chart.image = None
        self.chart.redraw()

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.distributions import draw_histogram

        if self.document.simulated:
            draw_histogram(canvas, self.document.simulated, self.document.result)
        return bool(self.document.simulated)
