"""The simulation: whether y ± U can be trusted, the simulated distribution, and u by each method."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QProgressBar, QVBoxLayout

from kragten.basics.language import _
from kragten.basics.numerals import Entry
from kragten.budget import Budget, MonteCarlo
from kragten.evaluation.coverage_check import compare
from kragten.evaluation.outcomes import Evaluation
from kragten.views.text_tables import method_pairs, simulation_pairs

from ..document import Document
from ..simulator import Simulator
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, button, plain_label, table_html, table_label, tell
from ..widgets.forms import Form
from ..widgets.theme import GAP, GOOD_SIGN, LARGE_TYPE, MARGIN, SMALL_TYPE, WARNING_SIGN, theme

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class SimulationView(View):
    """Shows what the Monte Carlo simulation finds, and takes its settings."""

    def __init__(self, document: Document, simulator: Simulator) -> None:
        super().__init__(document)
        self.simulator = simulator
        self.form = Form(document)
        self.verdict = plain_label(bold=True, scale=LARGE_TYPE)
        self.explanation = plain_label()
        self.detail = plain_label(scale=SMALL_TYPE)
        self.u_by_method = table_label()
        self.figures = table_label()
        self.chart = ChartView(self._draw, _("Simulation"))
        self.progress = QProgressBar(textVisible=False, maximum=1000)
        self.progress.setAccessibleName(_("Progress of the simulation"))
        self.cancel = button(_("Cancel"), lambda: simulator.cancel(_("The simulation was cancelled.")))
        self.run = button(_("Simulate"), simulator.start)
        for key, label, hint in (("trials", _("Trials"), _("until stable")), ("seed", _("Seed"), "")):
            find_problem = partial(document.problem_at, "settings", "", key)
            self.form.number(key, label, partial(self._setting, key), partial(self._change, key), find_problem, hint)
        self._lay_out()
        document.warnings_changed.connect(self.follow)
        simulator.state_changed.connect(self.follow)
        simulator.progressed.connect(self._show_progress)

    def _lay_out(self) -> None:
        heading = QHBoxLayout()
        heading.addWidget(self.verdict, 1)
        for widget in (self.progress, self.cancel, self.run):
            heading.addWidget(widget)
        self.verdict.setMinimumHeight(self.run.sizeHint().height())
        self.form.setFixedWidth(26 * self.fontMetrics().horizontalAdvance("0"))
        beneath = QHBoxLayout()
        for table in (self.u_by_method, self.figures):
            table.setWordWrap(False)
            table.setMinimumHeight(5 * (self.fontMetrics().height() + 2))
            beneath.addWidget(table)
            beneath.addStretch()
        foot = QHBoxLayout()
        foot.addWidget(self.form)
        foot.addSpacing(MARGIN)
        foot.addWidget(self.detail, 1)
        foot.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addLayout(heading)
        layout.addWidget(self.explanation)
        layout.addWidget(self.chart, 1)
        layout.addLayout(beneath)
        layout.addLayout(foot)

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
        self.u_by_method.setText(table_html(pairs))
        if simulated:
            self._show_finding(simulated)
        else:
            self._show_waiting()
        self.chart.redraw()

    def _show_finding(self, simulated: Evaluation) -> None:
        comparison = compare(simulated, self.document.result)
        if comparison.sound:
            finding = _("The simulation confirms the interval from the sheet.")
            tell(self.verdict, f"{GOOD_SIGN} {finding}", theme().good_ink)
        else:
            finding = _("The simulation does not confirm the interval from the sheet.")
            tell(self.verdict, f"{WARNING_SIGN} {finding}", theme().warning_ink)
        self.explanation.setText(comparison.text)
        self.figures.setText(table_html(simulation_pairs(simulated, self.document.result)))
        tell(self.detail, comparison.detail, theme().faint)

    def _show_waiting(self) -> None:
        state = _("Simulating…") if self.simulator.running else self.simulator.message or _("No result yet")
        tell(self.verdict, state, theme().faint)
        self.explanation.setText(_("Kragten draws each input at random many times (Monte Carlo), to test y ± U."))
        self.figures.clear()
        tell(self.detail, "")
        self.chart.image = None

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.distributions import draw_histogram

        if self.document.simulated:
            draw_histogram(canvas, self.document.simulated, self.document.result)
        return bool(self.document.simulated)
