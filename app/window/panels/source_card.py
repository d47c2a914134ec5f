"""The form of one source, made from the fields that its kind declares."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from html import escape
from itertools import groupby
from textwrap import fill
from typing import Any, TypeVar, cast

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QFont, QPainter, QPaintEvent, QPolygonF
from PySide6.QtWidgets import QFrame, QHBoxLayout, QLineEdit, QToolButton, QVBoxLayout, QWidget

from kragten.basics.language import N_, _
from kragten.basics.numerals import decimal_mark, show
from kragten.basics.problems import Problem, listed
from kragten.budget import Budget, Source, edits
from kragten.laboratory import copies
from kragten.propagation.inputs import value_source
from kragten.shipped.ready_made import describe_glassware
from kragten.sources import KINDS
from kragten.sources.fields import SEVERAL, Field, as_series
from kragten.sources.kind import EVALUATION, TRACE, Estimate
from kragten.sources.shapes import Shape
from kragten.sources.source import pinned
from kragten.sources.widths import width_text
from kragten.tables.pasted_units import Target
from kragten.views.derivations import derivation_of, formula_runs
from kragten.views.doubt_of_s import describe_doubt_of_s
from kragten.views.readings import Interpretation, field_reading
from kragten.views.text_tables import anova_rows, provenance, show_dof, show_value, statistic_pairs

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.data_grid import DataGrid, Rows, transposed
from ..widgets.elements import button, plain_label, scroll_to, table_html, table_label, tell, tool_button
from ..widgets.forms import Change, Form, read_typed, translated
from ..widgets.theme import GAP, SMALL_TYPE, TIGHT, theme
from .card_grid import CardGrid
from .size_question import SizeQuestion

Grid = TypeVar("Grid", bound=DataGrid)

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


def _typeset(text: str) -> str:
    """Return a formula as HTML, with its subscripts lowered."""
    return "".join(f"<sub>{escape(run.text)}</sub>" if run.lowered else escape(run.text) for run in formula_runs(text))


def _narrow(rows: list[list[str]]) -> list[list[str]]:
    """A nested table fits the panel without its sums of squares."""
    return [[row[0], *row[2:]] for row in rows] if len(rows) > 3 else rows


class SourceCard(QFrame):
    """The fields of one source of an input, with the uncertainty that they give."""

    completed = Signal()
    """Enter was pressed in a field, and the source needs nothing more."""

    def __init__(self, document: Document, index: int, position: int, blank: Source | None = None) -> None:
        """Make the card. With `blank` it is optional: while it is as empty as that, it is no part of the budget."""
        super().__init__()
        self.document = document
        self.index = index
        self.position = position
        self.blank = blank
        self.kind = KINDS[self.source.kind]
        self.setFrameShape(QFrame.Shape.StyledPanel)
        self.form = Form(document)
        self.optional_rows: list[tuple[str, list[str]]] = []
        """The rows behind More, with the keys that each holds."""
        self.more = self._fold_button(_("More"))
        self.show_formula = self._fold_button(_("Formula"))
        self.remove = tool_button("✕", flat=True)
        self.remove.setToolTip(_("Remove this source"))
        self.remove.setAccessibleName(_("Remove this source"))
        self.remove.clicked.connect(
            lambda: document.edit(_("Remove this source"), lambda b: edits.with_source(b, index, position, None))
        )
        self.subtitle = plain_label(scale=SMALL_TYPE)
        self.picture = _ShapePicture()
        self.summary = plain_label(bold=True)
        self.formula = table_label()
        self.size_question = SizeQuestion(document)
        self.verdict = plain_label()
        self.figures = table_label()
        self.use_value = button("", lambda: document.edit(_("Value"), lambda b: edits.with_input(b, index, value=None)))
        self.sharing_note = plain_label()
        self.share = button(_("It is one error: correlate them"), self._share)
        self.chart = ChartView(self._draw, _(self.kind.title)) if self.kind.chart else None
        self._build()
        self._lay_out()
        for field in self.form.fields.values():
            if isinstance(field, QLineEdit):
                # Queued, because what was typed is taken only after this signal.
                field.returnPressed.connect(self._ask_for_next, Qt.ConnectionType.QueuedConnection)
        buttons = [self.more, self.show_formula, self.use_value, self.share, self.remove]
        self.focusable = [*self.form.fields.values(), *buttons]

    def _fold_button(self, text: str) -> QToolButton:
        """Return a button that unfolds a part of the card, with an arrow that tells which way it stands."""
        fold = tool_button(f"▸ {text}", flat=True)
        fold.setAccessibleName(text)
        fold.setCheckable(True)
        fold.toggled.connect(lambda is_open: fold.setText(f"▾ {text}" if is_open else f"▸ {text}"))
        fold.toggled.connect(self.refresh)
        return fold

    def _lay_out(self) -> None:
        head = QHBoxLayout()
        head.addWidget(self._take_name_field(), 1)
        head.addWidget(self.remove)
        outcome = QHBoxLayout()
        outcome.addWidget(self.picture)
        outcome.addWidget(self.summary, 1)
        folds = QHBoxLayout()
        folds.addWidget(self.more)
        folds.addWidget(self.show_formula)
        folds.addStretch()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(GAP, GAP, GAP, TIGHT)
        layout.setSpacing(TIGHT)
        layout.addLayout(head)
        for widget in (self.subtitle, self.form, self.size_question):
            layout.addWidget(widget)
        layout.addLayout(outcome)
        for below in (self.use_value, self.figures, self.verdict, self.sharing_note, self.share):
            layout.addWidget(below)
        if self.chart:
            self.chart.setFixedHeight(160)
            layout.addWidget(self.chart)
        layout.addLayout(folds)
        layout.addWidget(self.formula)

    def _take_name_field(self) -> QWidget:
        """Take the name out of the form's rows, to be the card's heading."""
        field = self.form.fields["name"]
        self.form.rows.labelForField(field).deleteLater()
        self.form.rows.labelForField(field).hide()
        self.form.rows.removeWidget(field)
        font = QFont()
        font.setBold(True)
        field.setFont(font)
        return field

    @property
    def is_left_out(self) -> bool:
        """Whether this is an optional card in which nothing is typed."""
        return self.blank is not None and self.position >= len(self.document.budget.inputs[self.index].sources)

    @property
    def source(self) -> Source:
        """The source as the document has it now."""
        if self.blank and self.is_left_out:
            return self.blank
        return self.document.budget.inputs[self.index].sources[self.position]

    @property
    def estimate(self) -> Estimate | None:
        """What the source comes to, unless the inputs have a problem."""
        quantities = self.document.examination.inputs.quantities
        if not quantities or self.is_left_out:
            return None
        return quantities[self.index].sources[self.position]

    def _changed(self, budget: Budget, changes: dict[str, object]) -> Budget:
        for field in self.kind.fields:  # a field goes with the option that it belongs to
            if field.only_with and changes.get(field.only_with[0], field.only_with[1]) != field.only_with[1]:
                changes = {**changes, field.key: None}
        source = pinned(self.source.with_changes(changes))
        return edits.with_source(budget, self.index, self.position, None if source == self.blank else source)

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
        if self.blank and self.position >= len(after.inputs[self.index].sources):
            return None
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

        def make_grid(grid_class: type[Grid], letters: int) -> Grid:
            wrapped = [fill(_(heading), letters, break_long_words=False) for heading in headings]
            grid = grid_class(self.document, wrapped, get, change, [f.read for f in fields], labels, unit=unit)
            grid.targets = lambda: [self._target(field) for field in fields]
            if heading := first.heading:
                grid.numbered = lambda column: heading(self.source.fields, column)
            return grid

        grid = make_grid(CardGrid, max(36 // max(len(headings), 1), 12))
        see_all = grid.prepare(_(self.kind.title), partial(make_grid, DataGrid, 18))
        if not headings:
            swap = button(_("Swap rows and columns"), grid.swap)
            self.form.rows.addRow(plain_label(_(first.label)), swap)
        find_problem = self._problem_finder(*(field.key for field in fields))
        self.form.add(first.key, _(first.label), grid, grid.refresh, find_problem, wide=True)
        self.form.rows.addRow(see_all)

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
        self._show_fields()
        self.form.refresh()
        self.remove.setVisible(not self.is_left_out)
        glassware = describe_glassware(self.document.budget.inputs[self.index], self.source)
        tell(self.subtitle, "\n".join(filter(None, [glassware, _(self.kind.menu_label)])), theme().faint)
        self.size_question.ask(self.index, self.position)
        tell(self.formula, self._formula_html() if self.show_formula.isChecked() else "")
        self._show_estimate(estimate)
        self._offer_value(estimate)
        self._offer_sharing()
        if self.chart:
            self.chart.setVisible(bool(estimate))
            self.chart.redraw()

    def _formula_html(self) -> str:
        """Return the source's equations, what their symbols stand for, and where a guide gives them."""
        item = self.document.budget.inputs[self.index]
        derivation = derivation_of(self.document.examination, item, self.source)
        if not derivation:
            return escape(_("The formula depends on the options above. Complete them first."))
        equations = "<br>".join(map(_typeset, derivation.equations()))
        clause = f'<span style="color:{theme().faint.name()}">{escape(derivation.clause)}</span>'
        return f"<b>{equations}</b><br>{_typeset(derivation.legend)}<br>{clause}"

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
        self.picture.setVisible(bool(estimate))
        self.picture.update()
        if not estimate:
            tell(self.summary, _("Optional: left out while it is empty.") if self.is_left_out else "", theme().faint)
            tell(self.figures, "")
            tell(self.verdict, provenance(self.source))
            return
        tell(self.summary, self._summary_text(estimate))
        anova = table_html(_narrow(anova_rows(estimate.statistics)), heading=True)
        tell(self.figures, anova + table_html(statistic_pairs(estimate)))
        remarks = (estimate.verdict, describe_doubt_of_s(self.source, estimate), provenance(self.source))
        tell(self.verdict, "\n".join(filter(None, remarks)))

    def _summary_text(self, estimate: Estimate) -> str:
        unit = self.document.budget.inputs[self.index].unit
        parts = [_divisor(estimate), f"u = {show(float(estimate.u), 3)} {unit}".strip()]
        if math.isfinite(estimate.dof):
            parts.append(f"{_('degrees of freedom')}: {show_dof(estimate.dof)}")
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
        self.completed.emit()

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
