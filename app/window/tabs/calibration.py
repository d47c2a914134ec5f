"""The Calibration tab: a line's standards, its fit and its residuals."""

from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.problems import Place
from kragten.budget import Budget, Line, edits
from kragten.evaluation.outcomes import LineOutcome
from kragten.sources.calibration.fit import AXES, Fit
from kragten.views.text_tables import line_pairs

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.data_grid import DataGrid, Rows, transposed
from ..widgets.elements import View, add_action, button, plain_label, scrolled, table_html, table_label, tell
from ..widgets.forms import Choice, Form

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class CalibrationTab(View):
    place_wanted = Signal(object)

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.index = 0
        self.selector, self.form, self.figures = Choice(), Form(document), table_label()
        self.selector.setAccessibleName(_("Line"))
        self.selector.activated.connect(self.show_line)
        self.grid = DataGrid(document, ["x", "y", _("Weight")], self._rows, self._change_rows, replicates=True)
        self.grid.setAccessibleName(_("Standards"))
        self.chart = ChartView(self._draw, _("Calibration"))
        self._fields()
        menu = QMenu()
        add_action(menu, _("Add a line"), self._add)
        add_action(
            menu,
            _("Delete this line"),
            lambda: document.edit(_("Delete this line"), lambda b: edits.delete_line(b, self.index)),
        )
        head, side = QHBoxLayout(), QWidget()
        head.addWidget(self.selector, 1)
        head.addWidget(button(_("Lines"), menu))
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 4, 0)
        column.addLayout(head)
        self.read_menu = QMenu()
        self.read_menu.aboutToShow.connect(self._offer_inputs)
        self.read_button = button(_("Read an input off this line"), self.read_menu)
        column.addWidget(self.read_button)
        column.addWidget(self.form)
        column.addWidget(self.figures)
        column.addStretch()
        area = scrolled(side)
        area.setFixedWidth(33 * self.fontMetrics().horizontalAdvance("0"))
        self.body, self.start = QWidget(), QWidget()
        body, start, layout = QHBoxLayout(self.body), QHBoxLayout(self.start), QVBoxLayout(self)
        for widget in (area, self.grid, self.chart):
            body.addWidget(widget)
        start.addWidget(
            plain_label(_("This budget has no calibration line. Add one, and paste its standards from a spreadsheet.")),
            1,
        )
        self.add_button = button(_("Add a line"), self._add)
        start.addWidget(self.add_button)
        body.setContentsMargins(0, 0, 0, 0)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.addWidget(self.start)
        layout.addWidget(self.body, 1)

    @property
    def line(self) -> Line:
        lines = self.document.budget.lines
        return lines[self.index] if self.index < len(lines) else Line("")

    @property
    def fit(self) -> Fit | None:
        return self.document.found.inputs.fits.get(self.line.name)

    def _with(self, budget: Budget, **changes: Any) -> Budget:
        return edits.with_line(budget, self.index, **changes)

    def _fields(self) -> None:
        def weighting() -> str:
            weights = self.line.weights
            return weights if isinstance(weights, str) else "given" if weights else "none"

        def weigh(budget: Budget, way: str) -> Budget:
            given = self.fit.weights.tolist() if self.fit else [1.0] * len(self.line.x)
            return self._with(budget, weights=() if way == "none" else given if way == "given" else way)

        ways = {"none": _("none"), "1/x": "1/x", "1/x^2": "1/x²", "given": _("as typed")}
        self.form.text("name", _("Name"), lambda: self.line.name, lambda b, name: self._with(b, name=name.strip()))
        for key, label in AXES.items():
            self._axis_field(key, _(label))
        self.form.choice("weights", _("Weights"), lambda: ways, weighting, weigh)
        self.form.flag(
            "through_origin",
            _("Through the origin"),
            lambda: self.line.through_origin,
            lambda b, held: self._with(b, through_origin=held),
        )

    def _axis_field(self, key: str, label: str) -> None:
        self.form.text(key, label, lambda: getattr(self.line, key), lambda b, text: self._with(b, **{key: text}))

    def _offer_inputs(self) -> None:
        self.read_menu.clear()
        for index, item in enumerate(self.document.budget.inputs):
            add_action(self.read_menu, item.name, partial(self._read_off, index))
        if self.read_menu.isEmpty():
            self.read_menu.addAction(_("Each name in the model becomes an input.")).setEnabled(False)

    def _read_off(self, index: int) -> None:
        line = self.line.name
        self.document.edit(_("Add source"), lambda budget: edits.read_off_line(budget, index, line))
        self.document.select(index)
        item = self.document.budget.inputs[index]
        position = [source.fields.get("line") for source in item.sources].index(line)
        self.place_wanted.emit(Place("input", item.name, "responses", source=position))

    def _rows(self) -> Rows:
        line = self.line
        return transposed([line.x, line.y, () if isinstance(line.weights, str) else line.weights])

    def _change_rows(self, budget: Budget, rows: Rows) -> Budget:
        x, y, weights = [*transposed(rows), (), (), ()][:3]
        keeps_rule = isinstance(self.line.weights, str) and all(weight == "" for weight in weights)
        return self._with(budget, x=x, y=y, weights=self.line.weights if keeps_rule else weights)

    def _add(self) -> None:
        self.document.edit(_("Add a line"), edits.add_line)
        self.show_line(len(self.document.budget.lines) - 1)
        self.grid.setFocus()
        self.grid.go(0, 0)

    def show_line(self, index: int) -> None:
        self.index = index
        self.refresh()

    def refresh(self) -> None:
        lines = self.document.budget.lines
        self.index = max(min(self.index, len(lines) - 1), 0)
        self.start.setVisible(not lines)
        self.body.setVisible(bool(lines))
        self.selector.offer({line.name: line.name for line in lines}, self.line.name)
        self.form.refresh()
        self.grid.refresh()
        self.grid.setColumnHidden(2, isinstance(self.line.weights, str) or not self.line.weights)
        self.grid.setFixedWidth(170 if self.grid.isColumnHidden(2) else 230)
        tell(self.figures, table_html(line_pairs(LineOutcome.of(self.fit))) if self.fit else "")
        found = self.document.found
        faults = [*found.inputs.line_faults.values(), *found.problems]
        own = (p.message for p in faults if p.place.part == "line" and p.place.name == self.line.name)
        self.chart.placeholder = next(own, "")
        self.chart.redraw()

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.data_plots import draw_calibration

        if self.fit:
            draw_calibration(canvas, self.document.found, self.fit)
        return bool(self.fit)
