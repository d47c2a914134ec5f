"""The form of one source, made from the fields that its kind declares."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from itertools import groupby
from textwrap import fill
from typing import Any, cast

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QVBoxLayout, QWidget

from kragten.basics.language import N_, _
from kragten.basics.numerals import decimal_mark, show
from kragten.basics.problems import Problem, listed
from kragten.budget import Budget, Source, edits
from kragten.laboratory import copies
from kragten.propagation.inputs import value_source
from kragten.sources import KINDS
from kragten.sources.fields import SEVERAL, Field, as_series
from kragten.sources.kind import EVALUATION, TRACE, Estimate
from kragten.sources.shapes import Shape
from kragten.sources.source import pinned
from kragten.sources.widths import width_text
from kragten.tables.pasted_units import Target
from kragten.views.doubt_of_s import describe_doubt_of_s
from kragten.views.readings import Interpretation, field_reading
from kragten.views.text_tables import anova_rows, provenance, show_dof, show_value, statistic_pairs

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.data_grid import DataGrid, Rows, transposed
from ..widgets.elements import button, plain_label, scroll_to, table_html, table_label, tell, tool_button
from ..widgets.forms import Change, Form, read_typed, translated
from ..widgets.theme import theme

_HINTS = {
    "basis": N_("where the figure comes from"),
    "shared": N_("one label in each input"),
    "valid_until": N_("year-month-day"),
}


class _ShapePicture(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.shape: Shape | None = None
        self.setFixedSize(54, 24)

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.shape:
            return
        x = np.linspace(-2.9, 2.9, 117)
        y = self.shape.density(x)
        points = [QPointF(27 + 9 * a, 22 - 19 * b / y.max()) for a, b in zip(x.tolist(), y.tolist(), strict=True)]
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setPen(QColor(theme().chart.main))
            painter.setBrush(QColor(theme().chart.soft))
            painter.drawPolygon(QPolygonF([QPointF(1, 22), *points, QPointF(53, 22)]))


def _divisor(estimate: Estimate) -> str:
    """Return what the stated figure was divided and multiplied by, such as "÷ √3 × √2"."""
    divisor = estimate.divisor or 1.0
    square = divisor * divisor
    parts = []
    if divisor % 1 and square < 1e9 and abs(square - round(square)) < 1e-9:
        parts.append(f"÷ √{round(square)}")
    elif divisor != 1:
        parts.append(f"÷ {show(divisor, 4)}")
    if estimate.times > 1:
        parts.append(f"× √{estimate.times}")
    return " ".join(parts)


def _narrow(rows: list[list[str]]) -> list[list[str]]:
    """A nested table fits the panel without its sums of squares."""
    return [[row[0], *row[2:]] for row in rows] if len(rows) > 3 else rows


class SourceCard(QFrame):
    """The fields of one source of an input, with the uncertainty that they give."""

    def __init__(self, document: Document, index: int, position: int) -> None:
        super().__init__()
        self.document = document
        self.index = index
        self.position = position
        self.kind = KINDS[self.source.kind]
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.form = Form(document)
        self.optional_rows: list[tuple[str, list[str]]] = []
        """The rows behind More, with the keys that each holds."""
        self.more = tool_button(_("More"), flat=True)
        self.more.setCheckable(True)
        self.more.toggled.connect(self.refresh)
        remove = tool_button("✕", flat=True)
        remove.setToolTip(_("Remove this source"))
        remove.setAccessibleName(_("Remove this source"))
        remove.clicked.connect(
            lambda: document.edit(_("Remove this source"), lambda b: edits.with_source(b, index, position, None))
        )
        self.picture = _ShapePicture()
        self.summary = plain_label(bold=True)
        self.verdict = plain_label()
        self.figures = table_label()
        self.use_value = button("", lambda: document.edit(_("Value"), lambda b: edits.with_input(b, index, value=None)))
        self.sharing_note = plain_label()
        self.share = button(_("It is one error: correlate them"), self._share)
        self.chart = ChartView(self._draw, _(self.kind.title)) if self.kind.chart else None
        head = QHBoxLayout()
        foot = QHBoxLayout()
        layout = QVBoxLayout(self)
        head.addWidget(plain_label(_(self.kind.menu_label), bold=True), 1)
        head.addWidget(remove)
        for widget in (self.picture, self.summary, self.more):
            foot.addWidget(widget, int(widget is self.summary))
        layout.setContentsMargins(8, 4, 8, 6)
        layout.setSpacing(4)
        layout.addLayout(head)
        layout.addWidget(self.form)
        layout.addLayout(foot)
        layout.addWidget(self.use_value)
        layout.addWidget(self.figures)
        for below in (self.verdict, self.sharing_note, self.share):
            layout.addWidget(below)
        if self.chart:
            self.chart.setFixedHeight(160)
            layout.addWidget(self.chart)
        self._build()
        for field in self.form.fields.values():
            if isinstance(field, QLineEdit):
                # Queued, because what was typed is taken only after this signal.
                field.returnPressed.connect(self._ask_for_next, Qt.ConnectionType.QueuedConnection)
        self.focusable = [*self.form.fields.values(), self.more, self.use_value, self.share, remove]

    @property
    def source(self) -> Source:
        """The source as the document has it now."""
        return self.document.budget.inputs[self.index].sources[self.position]

    @property
    def estimate(self) -> Estimate | None:
        """What the source comes to, unless the inputs have a problem."""
        quantities = self.document.examination.inputs.quantities
        return quantities[self.index].sources[self.position] if quantities else None

    def _changed(self, budget: Budget, changes: dict[str, object]) -> Budget:
        for field in self.kind.fields:  # a field goes with the option that it belongs to
            if field.only_with and changes.get(field.only_with[0], field.only_with[1]) != field.only_with[1]:
                changes = {**changes, field.key: None}
        return edits.with_source(budget, self.index, self.position, pinned(self.source.with_changes(changes)))

    def _problem_finder(self, *keys: str) -> Callable[[], Problem | None]:
        def find_problem() -> Problem | None:
            name = self.document.budget.inputs[self.index].name
            return next(
                filter(None, (self.document.problem_at("input", name, key, self.position) for key in keys)), None
            )

        return find_problem

    def _build(self) -> None:
        def rename(budget: Budget, name: str) -> Budget:
            return edits.with_source(budget, self.index, self.position, self.source.with_changes(name=name))

        self.form.text("name", _("Name"), lambda: self.source.name, rename, self._problem_finder(""))
        # Series that are filled in together share a grid, so that two columns can be pasted at once.
        for _key, run in groupby(self.kind.fields, lambda f: f.optional if f.form == "series" else f.key):
            fields = list(run)
            if fields[0].is_data:
                self._grid(fields)
            else:
                self._single(fields[0])
            if fields[0].optional:
                self.optional_rows.append((fields[0].key, [field.key for field in fields]))

    def _single(self, field: Field) -> None:
        key = field.key
        label = _(field.label)
        find_problem = self._problem_finder(field.key)

        def get() -> Any:
            return self.source.fields.get(key)

        def change(budget: Budget, value: object) -> Budget:
            return self._changed(budget, {key: value})

        if field.form == "flag":
            self.form.flag(key, label, lambda: bool(field.default if get() is None else get()), change, find_problem)
        elif field.form == "choice":
            self._choice(field, get, change)
        elif key == "line":
            self.form.choice(
                key,
                label,
                lambda: {x.name: x.name for x in self.document.budget.lines},
                lambda: get() or "",
                change,
                lambda: find_problem() or self.document.examination.inputs.line_problems.get(get()),
            )
        elif field.form == "text":
            self.form.text(key, label, lambda: get() or "", change, find_problem, _(_HINTS.get(key, "")))
        else:
            hint = _("0.1, 0.5% or 20 µL") if field.form == "width" else width_text(cast(float | None, field.default))
            self.form.number(key, label, get, change, find_problem, hint, field.read, partial(self._reading, field))

    def _choice(self, field: Field, get: Callable[[], Any], change: Change) -> None:
        """Add a list. A choice with no default is asked as a question, with all its answers in view."""
        label = _(field.label)
        options = translated(dict(field.choices))
        find_problem = self._problem_finder(field.key)
        if field == EVALUATION:
            self.form.choice(
                field.key, label, options, lambda: self.kind.evaluation(self.source.fields), change, find_problem
            )
        elif field.default is None:
            self.form.question(field.key, label, options(), lambda: str(get() or "").lower(), change, find_problem)
        else:
            self.form.choice(field.key, label, options, lambda: str(get() or field.default), change, find_problem)

    def _reading(self, field: Field, text: str) -> Interpretation | None:
        after = self._changed(self.document.budget, {field.key: read_typed(text, decimal_mark(), field.read)})
        return field_reading(after, self.index, self.position, field.key)

    def _grid(self, fields: Sequence[Field]) -> None:
        first = fields[0]

        def get() -> Rows:
            columns = [cast(Any, self.source.fields.get(field.key, ())) for field in fields]
            return transposed([*map(as_series, columns)]) if first.form == "series" else cast(Rows, columns[0])

        def change(budget: Budget, rows: Rows) -> Budget:
            parts = [*transposed(rows), *[[]] * len(fields)] if first.form == "series" else [rows]
            return self._changed(budget, {field.key: part for field, part in zip(fields, parts, strict=False)})

        def unit() -> str:
            in_unit = all(field.measures == "value" for field in fields) and not self.kind.is_relative(
                self.source.fields
            )
            return self.document.budget.inputs[self.index].unit if in_unit else ""

        headings = [field.label for field in fields] if first.form == "series" else first.columns
        labels = int(first.form == "elements")
        narrow = [fill(_(heading), 11 if len(headings) > 2 else 60, break_long_words=False) for heading in headings]
        grid = DataGrid(self.document, narrow, get, change, [f.read for f in fields], labels, unit=unit)
        grid.targets = lambda: [self._target(field) for field in fields]
        if heading := first.heading:
            grid.numbered = lambda column: heading(self.source.fields, column)

        def update() -> None:
            grid.refresh()
            grid.fit_height(7 if get() or first.form != "table" else 2)

        if not headings:
            swap = button(_("Swap rows and columns"), grid.swap)
            self.form.rows.addRow(plain_label(_(first.label)), swap)
        self.form.add(
            first.key, _(first.label), grid, update, self._problem_finder(*(field.key for field in fields)), wide=True
        )

    def _target(self, field: Field) -> Target:
        """What a column of data holds. The unit of relative data cancels, so any will do."""
        if field.rule == SEVERAL:  # a count has no unit
            return Target(quantity="", key=field.key)
        budget = self.document.budget
        unit = ""
        if field.key == "responses":
            unit = next((line.y_unit for line in budget.lines if line.name == self.source.fields.get("line")), "")
        elif field.measures and not self.kind.is_relative(self.source.fields):
            unit = budget.inputs[self.index].unit
        return Target(unit, is_spread=field.measures == "spread", is_fraction=field.fraction, key=field.key)

    def _draw(self, canvas: Any) -> bool:
        from kragten.charts.data_plots import SOURCE_CHARTS

        item = self.document.budget.inputs[self.index]
        if estimate := self.estimate:
            SOURCE_CHARTS[self.kind.chart](canvas, self.document.examination.inputs.given(item, self.source), estimate)
        return bool(estimate)

    def refresh(self) -> None:
        """Show the source and its figures as they are now."""
        estimate = self.estimate
        self.form.refresh()
        self._show_fields()
        self._show_estimate(estimate)
        self._offer_value(estimate)
        self._offer_sharing()
        if self.chart:
            self.chart.setVisible(bool(estimate))
            self.chart.redraw()

    def _show_fields(self) -> None:
        """Hide the optional fields that are not in use, and those of an option that is not chosen."""
        stated = self.source.fields
        for row, keys in self.optional_rows:
            filled = any(key in stated for key in keys) and self.kind.field(row) not in TRACE
            find_problem = self._problem_finder(*keys)
            self.form.show_field(row, self.more.isChecked() or filled or bool(find_problem()))
        for field in self.kind.fields:
            if field.only_with:
                choice, option = field.only_with
                self.form.show_field(field.key, str(stated.get(choice)).lower() == option or field.key in stated)

    def _show_estimate(self, estimate: Estimate | None) -> None:
        self.picture.shape = estimate.shape if estimate else None
        self.picture.update()
        if not estimate:
            self.summary.setText("u = —")
            tell(self.figures, "")
            tell(self.verdict, provenance(self.source))
            return
        self.summary.setText(self._summary_text(estimate))
        anova = table_html(_narrow(anova_rows(estimate.statistics)), heading=True)
        tell(self.figures, anova + table_html(statistic_pairs(estimate)))
        remarks = (estimate.verdict, describe_doubt_of_s(self.source, estimate), provenance(self.source))
        tell(self.verdict, "\n".join(filter(None, remarks)))

    def _summary_text(self, estimate: Estimate) -> str:
        unit = self.document.budget.inputs[self.index].unit
        parts = [_divisor(estimate), f"u = {show(float(estimate.u), 3)} {unit}".strip()]
        if math.isfinite(estimate.dof):
            parts.append(f"{_('dof')} = {show_dof(estimate.dof)}")
        parts.append(_("type {letter}").format(letter=self.kind.evaluation(self.source.fields)))
        return "   ".join(part.replace(" ", "\u00a0") for part in parts if part)

    def _offer_sharing(self) -> None:
        """Offer to correlate this source with its copies in other inputs."""
        names = copies.could_share(self.document.budget, self.index, self.source)
        words = _("This source is in {names} too. It is one error only if it always shifts them all the same way.")
        tell(self.sharing_note, words.format(names=listed(names)) if names else "")
        self.share.setVisible(bool(names))

    def _share(self) -> None:
        self.more.setFocus()  # the button goes
        self.document.edit(_("Shared error"), lambda budget: copies.shared(budget, self.source))

    def _offer_value(self, estimate: Estimate | None) -> None:
        """Offer the value that the source gives. A typed value wins over it, which is easily missed."""
        item = self.document.budget.inputs[self.index]
        offered = item.value is not None and value_source(replace(item, value=None)) == self.position
        offered &= not self.kind.is_relative(self.source.fields)
        self.use_value.setVisible(bool(offered and estimate))
        if offered and estimate:
            value = float(self.kind.value(self.document.examination.inputs.given(item, self.source)))
            self.use_value.setText(_("Use {number} as the value").format(number=show_value(value, float(estimate.u))))

    def _ask_for_next(self) -> None:
        """After Enter, go on to the empty field that the source still needs."""
        if not self.isVisible() or any(
            self._problem_finder(k)() for k, box in self.form.fields.items() if box.hasFocus()
        ):
            return
        for key in self.form.fields:
            if key not in self.source.fields and self._problem_finder(key)():
                self.focus(key)
                return

    def focus(self, key: str = "") -> None:
        """Go to a field, or else to the first one after the name that takes typing."""
        fields = [*self.form.fields.values()][1:]
        typed_in = next((field for field in fields if isinstance(field, QLineEdit | DataGrid)), fields[0])
        field = self.form.fields.get(key, typed_in)
        field.setFocus()
        if isinstance(field, QLineEdit):
            field.selectAll()
        elif isinstance(field, DataGrid) and not field.currentIndex().isValid():
            field.go(0, 0)
        # The card has no place on the screen until the panel is laid out.
        QTimer.singleShot(0, field, lambda: scroll_to(field))
