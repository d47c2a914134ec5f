"""The Calibration page: a line's standards, its fit and its residuals."""

from collections.abc import Sequence
from functools import partial
from itertools import zip_longest
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QMenu, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.basics.problems import Place, Problem
from kragten.budget import Budget, Line, edits
from kragten.sources.calibration.detection import USUAL_ALPHA, has_limits
from kragten.sources.calibration.fit import Fit
from kragten.sources.calibration.line import AXES, KNOWN
from kragten.sources.fields import Cell, as_series
from kragten.sources.widths import fraction_entry, width_text
from kragten.tables.pasted_units import Target
from kragten.views.text_tables import line_pairs

from ..shared import Shared
from ..widgets.chart_view import ChartView
from ..widgets.data_grid import DataGrid, Rows, transposed
from ..widgets.elements import View, add_action, button, plain_label, scrolled, table_html, table_label, tell
from ..widgets.forms import Choice, Form
from .standards_panel import StandardsPanel

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


_TO_BE_TYPED = "?"


def _columns(line: Line) -> list[str]:
    """The fields that the grid holds."""
    typed = ["weights"] if line.weights and not isinstance(line.weights, str) else []
    return ["x", *["u_x"] * bool(line.known("u_x")), "y", *["u_y"] * bool(line.known("u_y")), *typed]


def _are_new_responses(old: Sequence[Cell], new: Sequence[Cell]) -> bool:
    """Tell whether one edit replaces several responses, as a pasted calibration does."""
    return sum(before != after for before, after in zip_longest(old, new[: len(old)])) > 1


class CalibrationPage(View):
    """The page in which calibration lines are entered, fitted and drawn."""

    place_wanted = Signal(object)

    def __init__(self, shared: Shared) -> None:
        document = shared.document
        super().__init__(document)
        self.place_wanted.connect(shared.point_at)
        self.index = 0
        self.selector = Choice()
        self.form = Form(document)
        self.figures = table_label()
        self.selector.setAccessibleName(_("Line"))
        self.selector.activated.connect(self.show_line)
        self.grid = DataGrid(document, ["x", "y", _("Weight")], self._rows, self._change_rows, replicates=True)
        self.grid.targets = self._targets
        self.grid.keep_units = self._keep_units
        self.grid.setAccessibleName(_("Standards"))
        self.chart = ChartView(self._draw, _("Calibration"))
        self.standards = StandardsPanel(document, lambda: self.line, self._with)
        self._fields()
        menu = QMenu()
        add_action(menu, _("Add a line"), self._add)
        add_action(
            menu,
            _("Delete this line"),
            lambda: document.edit(_("Delete this line"), lambda b: edits.delete_line(b, self.index)),
        )
        head = QHBoxLayout()
        side = QWidget()
        head.addWidget(self.selector, 1)
        head.addWidget(button(_("Lines"), menu))
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 4, 0)
        column.addLayout(head)
        self.read_menu = QMenu()
        self.read_menu.aboutToShow.connect(self._offer_inputs)
        self.read_button = button(_("Read an input off this line"), self.read_menu)
        column.addWidget(self.read_button)
        column.addWidget(self.figures)
        column.addWidget(self.form)
        column.addWidget(self.standards)
        column.addStretch()
        area = scrolled(side)
        area.setFixedWidth(33 * self.fontMetrics().horizontalAdvance("0"))
        self.body = QWidget()
        self.start = QWidget()
        body = QHBoxLayout(self.body)
        start = QHBoxLayout(self.start)
        layout = QVBoxLayout(self)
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
        """The calibration line that is shown."""
        lines = self.document.budget.lines
        return lines[self.index] if self.index < len(lines) else Line("")

    @property
    def fit(self) -> Fit | None:
        """The fit of the line that is shown, if it can be fitted."""
        return self.document.examination.inputs.fits.get(self.line.name)

    def _with(self, budget: Budget, **changes: Any) -> Budget:
        return edits.with_line(budget, self.index, **changes)

    def _fields(self) -> None:
        def weighting() -> str:
            line = self.line
            known = next((key for key in KNOWN if line.known(key)), "")
            if known:
                return known
            if isinstance(line.weights, str):
                return line.weights
            return "given" if line.weights else "none"

        def weigh(budget: Budget, way: str) -> Budget:
            line = self.line
            weights: object = ()
            if way == "given":
                weights = self.fit.weights.tolist() if self.fit else [1.0] * len(self.line.x)
            elif way.startswith("1/"):
                weights = way
            return self._with(
                budget,
                weights=weights,
                u_y=line.known("u_y") or _TO_BE_TYPED if way in KNOWN else (),
                u_x=line.known("u_x") or _TO_BE_TYPED if way == "u_x" else (),
            )

        def alpha_problem() -> Problem | None:
            problem = self.document.examination.inputs.line_problems.get(self.line.name)
            return problem if problem and problem.place.field == "alpha" else None

        ways = {"none": _("none"), "1/x": "1/x", "1/x^2": "1/x²", "given": _("as typed")}
        ways |= {"u_y": _("known u(y)"), "u_x": _("known u(x), u(y)")}
        self.form.text("name", _("Name"), lambda: self.line.name, lambda b, name: self._with(b, name=name.strip()))
        self.form.choice(
            "degree",
            _("Fit"),
            lambda: {"1": _("straight line"), "2": _("quadratic curve")},
            lambda: width_text(self.line.degree),
            lambda b, degree: self._with(b, degree=degree),
        )
        self.form.choice("weights", _("Weights"), lambda: ways, weighting, weigh)
        self.form.flag(
            "through_origin",
            _("Through the origin"),
            lambda: self.line.through_origin,
            lambda b, held: self._with(b, through_origin=held),
        )
        self.form.number(
            "alpha",
            _("α of the limits"),
            lambda: self.line.alpha,
            lambda b, alpha: self._with(b, alpha=alpha),
            alpha_problem,
            show(USUAL_ALPHA),
            fraction_entry,
        )
        for key, label in AXES.items():
            self._axis_field(key, _(label))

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
        return transposed([as_series(getattr(self.line, key)) for key in _columns(self.line)])

    def _unit_of_x(self) -> str:
        """The line's own unit, or else that of an input which is read off it."""
        units = (
            item.unit
            for item in self.document.budget.inputs
            for source in item.sources
            if item.unit and source.fields.get("line") == self.line.name and "at" not in source.fields
        )
        return self.line.x_unit or next(units, "")

    def _targets(self) -> list[Target]:
        x_unit = self._unit_of_x()
        targets = {
            "x": Target(x_unit, "x_unit"),
            "u_x": Target(x_unit, "x_unit", is_spread=True),
            "y": Target(self.line.y_unit, "y_unit"),
            "u_y": Target(self.line.y_unit, "y_unit", is_spread=True),
        }
        return [*(targets[key] for key in _columns(self.line) if key in targets), Target(quantity="")]

    def _keep_units(self, budget: Budget, units: dict[str, str]) -> Budget:
        return self._with(budget, **units)

    def _change_rows(self, budget: Budget, rows: Rows) -> Budget:
        keys = _columns(self.line)
        # A third column that is pasted under the heading of a weight is one.
        columns: dict[str, Any] = dict.fromkeys(keys, ()) | dict(
            zip([*keys, "weights"], transposed(rows), strict=False)
        )
        for key in KNOWN.keys() & columns:
            columns[key] = columns[key] if any(cell != "" for cell in columns[key]) else _TO_BE_TYPED
        if "weights" not in keys and all(cell == "" for cell in columns.get("weights", ())):
            columns.pop("weights", None)
        if self.line.excluded and _are_new_responses(self.line.y, columns["y"]):
            columns |= {"excluded": (), "reason": ""}
            self.document.say(_("These are new standards, so none of them is excluded."))
        return self._with(budget, **columns)

    def _add(self) -> None:
        self.document.edit(_("Add a line"), edits.add_line)
        self.show_line(len(self.document.budget.lines) - 1)
        self.grid.setFocus()
        self.grid.go(0, 0)

    def show_line(self, index: int) -> None:
        """Show one of the budget's calibration lines."""
        self.index = index
        self.refresh()

    def point_at(self, place: Place) -> None:
        """Show the line that a message is about."""
        names = [line.name for line in self.document.budget.lines]
        self.show_line(names.index(place.name) if place.name in names else 0)

    def refresh(self) -> None:
        lines = self.document.budget.lines
        self.index = max(min(self.index, len(lines) - 1), 0)
        self.start.setVisible(not lines)
        self.body.setVisible(bool(lines))
        self.selector.offer({line.name: line.name for line in lines}, self.line.name)
        self.form.refresh()
        self.standards.refresh()
        self.form.show_field("alpha", has_limits(self.line) or self.line.alpha is not None)
        keys = _columns(self.line)
        known = "u_y" in keys or "u_x" in keys
        self.grid.headings = [KNOWN.get(key, _("Weight") if key == "weights" else key) for key in keys]
        self.grid.headings += [_("Weight")] * (len(keys) == 2)
        self.grid.replicates = not known
        self.grid.setToolTip(
            _("Type here, or paste a block from a spreadsheet.") + f" {_('A single u stands for all rows.')}" * known
        )
        self.grid.refresh()
        self.grid.setColumnHidden(2, len(keys) == 2)
        self.grid.setFixedWidth(50 + 60 * len(keys))
        tell(self.figures, table_html(line_pairs(self.document.budget, self.fit)) if self.fit else "")
        examination = self.document.examination
        problems = [*examination.inputs.line_problems.values(), *examination.problems]
        messages = (p.message for p in problems if p.place.part == "line" and p.place.name == self.line.name)
        self.chart.placeholder = next(messages, "")
        self.chart.redraw()

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.data_plots import draw_calibration

        if self.fit:
            draw_calibration(canvas, self.document.examination, self.fit)
        return bool(self.fit)
