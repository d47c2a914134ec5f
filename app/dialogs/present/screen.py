"""The budget on a projector. It works on a copy, so the document is as it was when the class ends."""

from concurrent.futures import Future
from functools import partial

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QFont, QKeySequence, QShortcut
from PySide6.QtWidgets import QCheckBox, QDialog, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import decimal_mark
from kragten.basics.problems import BudgetError
from kragten.charts.canvas import Canvas
from kragten.charts.contributions import draw_contributions
from kragten.evaluation.outcomes import Evaluation, Examination, statement_of
from kragten.evaluation.simulation import evaluation_as_stated
from kragten.model.arithmetic import number_entry
from kragten.views.lesson import FEW_INPUTS, Lesson

from ...window.background import Job
from ...window.document import Document
from ...window.widgets.chart_view import ChartView
from ...window.widgets.echo import echo_number
from ...window.widgets.elements import button, caption, scrolled
from ...window.widgets.symbol_painting import SymbolLabel, scaled
from ...window.widgets.theme import ERROR_SIGN, GAP, HEADING_TYPE, LARGE_TYPE, MARGIN, TIGHT
from .controls import Controls, read_value
from .equations import Equations
from .sheet import LessonSheet

_LINES_ON_SCREEN = 38
_SHARE_OF_SHEET = 0.5
"""Of the screen's height."""


class Present(QDialog):
    """Fills in the Kragten sheet step by step. Each input's value can be typed, and a slider scales its u."""

    def __init__(self, parent: QWidget, document: Document) -> None:
        super().__init__(parent)
        self.setWindowTitle(_("&Present").replace("&", ""))
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self.setModal(True)
        screen = self.screen().size()
        size = screen.height() // _LINES_ON_SCREEN
        font = self.font()
        font.setPixelSize(size)
        self.setFont(font)
        self.lesson = Lesson(document.examination, document.result)
        names = self.lesson.grid.names
        self.equations = Equations(self.lesson.equations(), names, round(LARGE_TYPE * size))
        self.statement = SymbolLabel(names)
        self.story = SymbolLabel(names, wrap=True)
        self.table = LessonSheet(
            self.lesson, QSize(screen.width() - 2 * MARGIN, int(_SHARE_OF_SHEET * screen.height()))
        )
        self.controls = Controls(self.lesson, size)
        self.chart = ChartView(self._draw, _("Contributions"), 0.75 * size)
        self.target = QLineEdit()
        self.all_inputs = QCheckBox(_("&All inputs"))
        self._simulation: Job[Evaluation | None] | None = None
        self._simulated: Examination | None = None
        """What the simulation is of."""
        self._lay_out()
        self._connect()
        self.table.fit()
        self.refresh()
        self.next.setFocus()

    def _lay_out(self) -> None:
        large = QFont(scaled(self.font(), LARGE_TYPE))
        large.setBold(True)
        self.statement.setFont(large)
        self.story.setFont(scaled(self.font(), HEADING_TYPE))
        self.story.setMinimumHeight(self.story.fontMetrics().height() + GAP)
        top = QHBoxLayout()
        top.addWidget(self.equations, 1)
        top.addWidget(self.statement)
        middle = QHBoxLayout()
        middle.addWidget(scrolled(self.controls), 6)
        middle.addWidget(self.chart, 5)
        whole = QVBoxLayout(self)
        whole.setContentsMargins(MARGIN, TIGHT, MARGIN, GAP)
        whole.setSpacing(TIGHT)
        whole.addLayout(top)
        whole.addWidget(self.table)
        whole.addWidget(self.story)
        whole.addLayout(middle, 1)
        whole.addLayout(self._button_row())

    def _button_row(self) -> QHBoxLayout:
        bottom = QHBoxLayout()
        bottom.setSpacing(GAP)
        self.back = button(_("&Back"), partial(self.step, -1))
        self.next = button(_("&Next"), partial(self.step, 1))
        skip = button(_("&Whole sheet"), partial(self.step, len(self.lesson.names) + 2))
        for widget in (self.back, self.next, skip, button(_("&Reset"), self.reset)):
            bottom.addWidget(widget)
            for key, step in (("Right", 1), ("Left", -1)):  # on a slider, the arrows move the slider
                shortcut = QShortcut(QKeySequence(key), widget, partial(self.step, step))
                shortcut.setContext(Qt.ShortcutContext.WidgetShortcut)
        if len(self.lesson.names) > FEW_INPUTS:
            bottom.addWidget(self.all_inputs)
        bottom.addStretch()
        self.target.setAccessibleName(_("Target U"))
        self.target.setMaximumWidth(self.fontMetrics().horizontalAdvance("0" * 10))
        for part in (caption(_("&Target U") + " ", self.target), self.target, button(_("&Leave"), self.reject)):
            bottom.addWidget(part)
        return bottom

    def _connect(self) -> None:
        for keys, step in (("PgDown", 1), ("Space", 1), ("PgUp", -1)):
            QShortcut(QKeySequence(keys), self, partial(self.step, step))
        echo_number(self.target)
        self.target.textChanged.connect(self._answer)
        self.controls.slid.connect(self._slide)
        self.controls.value_typed.connect(self._take_value)
        self.all_inputs.toggled.connect(self._show_all)
        self.finished.connect(self._stop_simulation)

    def step(self, by: int) -> None:
        """Go forward, or back, by some steps of the lesson."""
        self.lesson.go(self.lesson.step + by)
        self.refresh()

    def reset(self) -> None:
        """Clear the target, and put every value and slider back."""
        self.lesson.reset()
        self.target.clear()
        self._refit()

    def _show_all(self, wanted: bool) -> None:
        self.lesson.show_all(wanted)
        self._refit()

    def _refit(self) -> None:
        self.table.fit()
        self.refresh()

    def _slide(self) -> None:
        self.lesson.scale(self.controls.factors())
        self.refresh()

    def _take_value(self, index: int) -> None:
        """An empty field brings back the budget's value. One that gives no result is refused, with the reason."""
        text = self.controls.fields[index].text().strip()
        item = self.lesson.original.budget.inputs[index]
        try:
            self.lesson.set_value(index, read_value(text, item.unit) if text else None)
        except BudgetError as error:
            self.refresh()
            message = _("{name} keeps its value. {cause}").format(name=item.name, cause=str(error).partition("\n")[0])
            self.story.setText(f"{ERROR_SIGN} {message}")
            return
        self.table.fit()
        self._answer()

    def _answer(self) -> None:
        target = number_entry(self.target.text(), decimal_mark())
        for label, answer in zip(self.controls.answers, self.lesson.answers(target), strict=True):
            label.setText(answer)
        if target is not None:
            self.lesson.go(self.lesson.last)
        self.refresh()

    def refresh(self) -> None:
        """Show the lesson as it stands."""
        self._keep_simulation_in_step()
        self._show_statement()
        self.story.setText(self.lesson.story())
        self.controls.show_lesson()
        self.table.refresh()
        self.chart.redraw()

    def _keep_simulation_in_step(self) -> None:
        """A simulation takes seconds, so it runs in the background, once for each set of values."""
        lesson = self.lesson
        if lesson.wants_simulation and self._simulated is not lesson.examination:
            self._stop_simulation()
            self._simulated = lesson.examination
            self._simulation = Job(self, partial(evaluation_as_stated, lesson.examination), self._end_simulation)

    def _end_simulation(self, _outcome: Future[Evaluation | None]) -> None:
        self._show_statement()

    def _stop_simulation(self) -> None:
        if self._simulation:
            self._simulation.abandon()
            self._simulation = None

    def _show_statement(self) -> None:
        text = self.lesson.statement()
        if text and self.lesson.wants_simulation and self._simulation:
            text = _("Simulating…")
            if self._simulation.is_over and (evaluation := self._simulation.outcome.result()):
                text = statement_of(evaluation, self.lesson.result).headline()
        self.statement.setText(text)

    def _draw(self, canvas: Canvas) -> bool:
        drawn = self.lesson.chart()
        if not drawn:
            return False
        chart, ghosts, scale = drawn
        canvas.size = min(canvas.size, canvas.height / (1.6 * len(chart.bars) + 3.4))
        draw_contributions(canvas, chart, ghosts=ghosts, scale=scale)
        return True
