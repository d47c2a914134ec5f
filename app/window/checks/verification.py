"""Is U realistic? A grid for the laboratory's proficiency rounds, with their ζ scores and a plot."""

from dataclasses import replace
from typing import TYPE_CHECKING

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout

from kragten.basics.language import _
from kragten.budget import Budget, Verification, edits
from kragten.budget.verification import COLUMNS, LABELS, columns_of
from kragten.tables.pasted_units import Target
from kragten.views.verification_table import VerificationTable, verification_tables

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.data_grid import DataGrid, Rows, transposed
from ..widgets.elements import View, plain_label, scrolled, table_html, table_label, tell
from ..widgets.forms import Form
from ..widgets.theme import GAP, HEADING_TYPE, MARGIN, SMALL_TYPE, theme

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class VerificationView(View):
    """The view in which the u of the result that is shown is set against results on samples of known value."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.table: VerificationTable | None = None
        headings = [_(label) for label in COLUMNS.values()]
        self.grid = DataGrid(document, headings, self._rows, self._change_rows, unit=lambda: document.shown_result.unit)
        self.grid.targets = self._targets
        self.grid.setAccessibleName(_("Proficiency rounds"))
        self.grid.setMinimumWidth(3 * max(map(self.fontMetrics().horizontalAdvance, headings)) + 70)
        self.form = Form(document)
        self.form.flag("relative", _(LABELS["relative"]), lambda: self.verification.relative, self._change_relative)
        self.scores = table_label()
        self.scores.setWordWrap(False)
        self._scores_area = scrolled(self.scores)
        self.chart = ChartView(self._draw, _("ζ scores"))
        self.verdict = plain_label(bold=True, scale=HEADING_TYPE)
        self.basis = plain_label(scale=SMALL_TYPE)
        self._lay_out()

    def _lay_out(self) -> None:
        entries = QVBoxLayout()
        entries.addWidget(self.grid, 1)
        entries.addWidget(self.form)
        entries.addWidget(self._scores_area, 1)
        beside = QHBoxLayout()
        beside.addLayout(entries)
        beside.addWidget(self.chart, 1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(MARGIN, MARGIN, MARGIN, MARGIN)
        layout.setSpacing(GAP)
        layout.addWidget(self.verdict)
        layout.addLayout(beside, 1)
        layout.addWidget(self.basis)

    @property
    def verification(self) -> Verification:
        """The rounds of the result that is shown."""
        return self.document.shown_result.verification or Verification()

    def _rows(self) -> Rows:
        return transposed(columns_of(self.verification))

    def _targets(self) -> list[Target]:
        unit = self.document.shown_result.unit
        return [Target(unit), Target(unit, is_spread=True), Target(unit)]

    def _change_rows(self, budget: Budget, rows: Rows) -> Budget:
        """Take the grid's rows. A row that was emptied is a round less."""
        filled = [row for row in rows if any(cell != "" for cell in row)]
        verification = None
        if filled:
            lists = dict(zip(COLUMNS, transposed(filled), strict=False))
            verification = Verification(**lists, relative=self.verification.relative)
        return edits.with_result(budget, self.document.result, verification=verification)

    def _change_relative(self, budget: Budget, relative: bool) -> Budget:
        verification = replace(self.verification, relative=relative)
        return edits.with_result(budget, self.document.result, verification=verification)

    def refresh(self) -> None:
        evaluation = self.document.evaluation
        self.table = verification_tables(evaluation).get(self.document.result) if evaluation else None
        self.grid.setEnabled(bool(self.document.result))
        self.grid.refresh()
        self.form.setEnabled(bool(self.document.shown_result.verification))
        self.form.refresh()
        self._show_scores()
        self.chart.placeholder = self._explain_empty_chart()
        self.chart.redraw()

    def _show_scores(self) -> None:
        table = self.table
        self._scores_area.setVisible(bool(table))
        if not table:
            tell(self.verdict, _("Set U against your results on samples of known value."), theme().faint)
            tell(self.basis, "")
            return
        rows = [[number, u, zeta] for number, *_entries, u, zeta in table.rows()]
        self.scores.setText(table_html(rows, heading=True))
        tell(self.verdict, table.verdict())
        tell(self.basis, table.basis(), theme().faint)

    def _explain_empty_chart(self) -> str:
        for key in COLUMNS:
            if problem := self.document.problem_at("result", self.document.result, f"verification_{key}"):
                return problem.message
        if not self.document.evaluation:
            return _("No result yet")
        return _(
            "Is U realistic? Type or paste your results in proficiency tests or on reference materials, a round to a "
            "row. The u of the assigned value is a standard uncertainty, in the result's unit."
        )

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.zeta_scores import draw_zeta_scores

        if self.table:
            draw_zeta_scores(canvas, self.table.scores)
        return bool(self.table)
