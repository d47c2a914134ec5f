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
from kragten.sources.fields import Field, as_series
from kragten.sources.kind import TRACE, Estimate
from kragten.sources.shapes import Shape
from kragten.sources.source import pinned
from kragten.sources.widths import width_text
from kragten.tables.pasted_units import Target
from kragten.views.readings import Interpretation, field_reading
from kragten.views.text_tables import anova_rows, provenance, show_dof, show_value, statistic_pairs

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.data_grid import DataGrid, Rows, transposed
from ..widgets.elements import button, plain_label, scroll_to, table_html, table_label, tell, tool_button
from ..widgets.forms import Form, read_typed
from ..widgets.theme import theme

_HINTS = {"shared": N_("one label in each input"), "valid_until": N_("year-month-day")}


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
    divisor = estimate.divisor or 1.0
    square = divisor * divisor
    root = divisor % 1 and square < 1e9 and abs(square - round(square)) < 1e-9
    text = "" if divisor == 1 else f"÷ √{round(square)}" if root else f"÷ {show(divisor, 4)}"
    return f"{text} × √{estimate.times}".strip() if estimate.times > 1 else text


def _narrow(rows: list[list[str]]) -> list[list[str]]:
    """A nested table fits the panel without its sums of squares."""
    return [[row[0], *row[2:]] for row in rows] if len(rows) > 3 else rows


class SourceCard(QFrame):
    def __init__(self, document: Document, index: int, position: int) -> None:
        super().__init__()
        self.document, self.index, self.position = document, index, position
        self.kind = KINDS[self.source.kind]
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.form, self.rarely = Form(document), list[tuple[str, list[str]]]()
        """`rarely` are the rows behind More, with the keys that each holds."""
        self.more = tool_button(_("More"), flat=True)
        self.more.setCheckable(True)
        self.more.toggled.connect(self.refresh)
        remove = tool_button("✕", flat=True)
        remove.setToolTip(_("Remove this source"))
        remove.setAccessibleName(_("Remove this source"))
        remove.clicked.connect(
            lambda: document.edit(_("Remove this source"), lambda b: edits.with_source(b, index, position, None))
        )
        self.picture, self.summary, self.verdict = _ShapePicture(), plain_label(bold=True), plain_label()
        self.figures = table_label()
        self.use_value = button("", lambda: document.edit(_("Value"), lambda b: edits.with_input(b, index, value=None)))
        self.twins = plain_label()
        self.share = button(_("It is one error: correlate them"), self._share)
        self.chart = ChartView(self._draw, _(self.kind.title)) if self.kind.chart else None
        head, foot, layout = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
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
        for below in (self.verdict, self.twins, self.share):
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
        return self.document.budget.inputs[self.index].sources[self.position]

    @property
    def estimate(self) -> Estimate | None:
        quantities = self.document.examination.inputs.quantities
        return quantities[self.index].sources[self.position] if quantities else None

    def _changed(self, budget: Budget, changes: dict[str, object]) -> Budget:
        for field in self.kind.fields:  # a field goes with the option that it belongs to
            if field.only_with and changes.get(field.only_with[0], field.only_with[1]) != field.only_with[1]:
                changes = {**changes, field.key: None}
        return edits.with_source(budget, self.index, self.position, pinned(self.source.with_changes(changes)))

    def _fault(self, *keys: str) -> Callable[[], Problem | None]:
        def fault() -> Problem | None:
            name = self.document.budget.inputs[self.index].name
            return next(
                filter(None, (self.document.problem_at("input", name, key, self.position) for key in keys)), None
            )

        return fault

    def _build(self) -> None:
        def rename(budget: Budget, name: str) -> Budget:
            return edits.with_source(budget, self.index, self.position, self.source.with_changes(name=name))

        self.form.text("name", _("Name"), lambda: self.source.name, rename, self._fault(""))
        # Series that are filled in together share a grid, so that two columns can be pasted at once.
        for _key, run in groupby(self.kind.fields, lambda f: f.optional if f.form == "series" else f.key):
            fields = list(run)
            if fields[0].is_data:
                self._grid(fields)
            else:
                self._single(fields[0])
            if fields[0].optional:
                self.rarely.append((fields[0].key, [field.key for field in fields]))

    def _single(self, field: Field) -> None:
        key, label, fault = field.key, _(field.label), self._fault(field.key)

        def get() -> Any:
            return self.source.fields.get(key)

        def change(budget: Budget, value: object) -> Budget:
            return self._changed(budget, {key: value})

        if field.form == "flag":
            self.form.flag(key, label, lambda: bool(field.default if get() is None else get()), change, fault)
        elif field.form == "choice" and field.default is None:
            options = {k: _(v) for k, v in field.choices}
            self.form.question(key, label, options, lambda: str(get() or "").lower(), change, fault)
        elif field.form == "choice":
            self.form.choice(
                key,
                label,
                lambda: {k: _(v) for k, v in field.choices},
                lambda: str(get() or field.default),
                change,
                fault,
            )
        elif key == "line":
            self.form.choice(
                key,
                label,
                lambda: {x.name: x.name for x in self.document.budget.lines},
                lambda: get() or "",
                change,
                lambda: fault() or self.document.examination.inputs.line_problems.get(get()),
            )
        elif field.form == "text":
            self.form.text(key, label, lambda: get() or "", change, fault, _(_HINTS.get(key, "")))
        else:
            hint = _("0.1, 0.5% or 20 µL") if field.form == "width" else width_text(cast(float | None, field.default))
            self.form.number(key, label, get, change, fault, hint, field.read, partial(self._reading, field))

    def _reading(self, field: Field, text: str) -> Interpretation | None:
        after = self._changed(self.document.budget, {field.key: read_typed(text, decimal_mark(), field.read)})
        return field_reading(after, self.index, self.position, field.key)

    def _grid(self, fields: Sequence[Field]) -> None:
        first = fields[0]

        def get() -> Rows:
            found = [cast(Any, self.source.fields.get(field.key, ())) for field in fields]
            return transposed([*map(as_series, found)]) if first.form == "series" else cast(Rows, found[0])

        def change(budget: Budget, rows: Rows) -> Budget:
            parts = [*transposed(rows), *[[]] * len(fields)] if first.form == "series" else [rows]
            return self._changed(budget, {field.key: part for field, part in zip(fields, parts, strict=False)})

        def unit() -> str:
            own = all(field.measures == "value" for field in fields) and not self.kind.is_relative(self.source.fields)
            return self.document.budget.inputs[self.index].unit if own else ""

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
        self.form.add(first.key, _(first.label), grid, update, self._fault(*(field.key for field in fields)), wide=True)

    def _target(self, field: Field) -> Target:
        """What a column of data holds. The unit of relative data cancels, so any will do."""
        budget = self.document.budget
        unit = ""
        if field.key == "responses":
            unit = next((line.y_unit for line in budget.lines if line.name == self.source.fields.get("line")), "")
        elif field.measures and not self.kind.is_relative(self.source.fields):
            unit = budget.inputs[self.index].unit
        return Target(unit, is_spread=field.measures == "spread", is_fraction=field.fraction)

    def _draw(self, canvas: Any) -> bool:
        from kragten.charts.data_plots import SOURCE_CHARTS

        item = self.document.budget.inputs[self.index]
        if estimate := self.estimate:
            SOURCE_CHARTS[self.kind.chart](canvas, self.document.examination.inputs.given(item, self.source), estimate)
        return bool(estimate)

    def refresh(self) -> None:
        self.form.refresh()
        stated, estimate = self.source.fields, self.estimate
        for row, keys in self.rarely:
            filled = any(key in stated for key in keys) and self.kind.field(row) not in TRACE
            self.form.show_field(row, self.more.isChecked() or filled or bool(self._fault(*keys)()))
        for field in self.kind.fields:
            if field.only_with:
                choice, option = field.only_with
                self.form.show_field(field.key, str(stated.get(choice)).lower() == option or field.key in stated)
        self.picture.shape = estimate.shape if estimate else None
        self.picture.update()
        text, tables = "u = —", ""
        if estimate:
            unit = self.document.budget.inputs[self.index].unit
            parts = [_divisor(estimate), f"u = {show(float(estimate.u), 3)} {unit}".strip()]
            parts += [f"{_('dof')} = {show_dof(estimate.dof)}"] * math.isfinite(estimate.dof)
            text = "   ".join(part.replace(" ", "\u00a0") for part in parts if part)
            tables = table_html(_narrow(anova_rows(estimate.statistics)), heading=True) + table_html(
                statistic_pairs(estimate)
            )
        self.summary.setText(text)
        self._offer_value(estimate)
        tell(self.figures, tables)
        tell(self.verdict, "\n".join(filter(None, (estimate.verdict if estimate else "", provenance(self.source)))))
        twins = copies.could_share(self.document.budget, self.index, self.source)
        words = _("This source is in {names} too. It is one error only if it always shifts them all the same way.")
        tell(self.twins, words.format(names=listed(twins)) * bool(twins))
        self.share.setVisible(bool(twins))
        if self.chart:
            self.chart.setVisible(bool(estimate))
            self.chart.redraw()

    def _share(self) -> None:
        self.more.setFocus()  # the button goes
        self.document.edit(_("Shared error"), lambda budget: copies.shared(budget, self.source))

    def _offer_value(self, estimate: Estimate | None) -> None:
        """A typed value wins over the one that a source gives, which is easily missed."""
        item = self.document.budget.inputs[self.index]
        offered = item.value is not None and value_source(replace(item, value=None)) == self.position
        offered &= not self.kind.is_relative(self.source.fields)
        self.use_value.setVisible(bool(offered and estimate))
        if offered and estimate:
            own = float(self.kind.value(self.document.examination.inputs.given(item, self.source)))
            self.use_value.setText(_("Use {number} as the value").format(number=show_value(own, float(estimate.u))))

    def _ask_for_next(self) -> None:
        """After Enter, on to the empty field that the source still needs."""
        if not self.isVisible() or any(self._fault(k)() for k, box in self.form.fields.items() if box.hasFocus()):
            return
        for key in self.form.fields:
            if key not in self.source.fields and self._fault(key)():
                return self.focus(key)

    def focus(self, key: str = "") -> None:
        """On a field, or else on the first one after the name that takes typing."""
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
