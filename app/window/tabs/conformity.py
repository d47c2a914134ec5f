"""The Conformity tab: limits, a decision rule, and the verdict."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from kragten.basics.language import _
from kragten.basics.numerals import entry
from kragten.basics.problems import Problem
from kragten.budget import RULES, Budget, Decision, NaturalLimit, edits
from kragten.reporting import natural_limits
from kragten.reporting.conformity import LABELS
from kragten.sources.widths import fraction_entry
from kragten.views.text_tables import decision_pairs

from ..document import Document
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, run_in_html, scrolled, table_label, tell
from ..widgets.forms import Form, translated

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas


class ConformityTab(View):
    """The tab in which the result is judged against its limits."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.form = Form(document)
        self.figures = table_label()
        self.chart = ChartView(self._draw, _("Conformity"))
        self.form.choice(
            "rule",
            _(LABELS["rule"]),
            translated(RULES),
            lambda: self.decision.rule,
            self._change_rule,
            partial(self._problem, "rule"),
        )
        for key in ("lower", "upper", "r", "risk", "decimals"):
            get = partial(lambda k: getattr(self.decision, k), key)
            self.form.number(
                key,
                _(LABELS[key]),
                get,
                partial(self._change, key),
                partial(self._problem, key),
                _("no rounding") if key == "decimals" else "",
                read=fraction_entry if key == "risk" else entry,
            )
        for key, label in ((key, _(label)) for key, label in natural_limits.LABELS.items()):
            get = partial(lambda k: getattr(document.shown_result.natural_limit, k, None), key)
            hint = _("such as 0") if key == "lower" else _("such as 100")
            self.form.number(
                f"natural_{key}",
                label,
                get,
                partial(self._change_limit, key),
                partial(self._problem, f"natural_{key}"),
                hint,
            )
        side = QWidget()
        layout = QHBoxLayout(self)
        column = QVBoxLayout(side)
        column.setContentsMargins(0, 0, 6, 0)
        column.addWidget(self.form)
        column.addStretch()
        fields = scrolled(side)
        answer = QVBoxLayout()
        fields.setFixedWidth(self.fontMetrics().averageCharWidth() * 52)
        answer.addWidget(self.chart, 1)
        answer.addWidget(self.figures)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.addWidget(fields)
        layout.addLayout(answer, 1)

    @property
    def decision(self) -> Decision:
        """The limits and the decision rule of the result that is shown."""
        return self.document.shown_result.decision or Decision()

    def _problem(self, key: str) -> Problem | None:
        return self.document.problem_at("result", self.document.result, key)

    def _with(self, budget: Budget, decision: Decision) -> Budget:
        return edits.with_result(budget, self.document.result, decision=None if decision == Decision() else decision)

    def _change_rule(self, budget: Budget, rule: str) -> Budget:
        old = self.decision
        new = replace(
            old, rule=rule, r=1.0 if rule == "guard_band" else None, risk=0.05 if rule == "probability" else None
        )
        return budget if rule == old.rule else self._with(budget, new)

    def _change(self, key: str, budget: Budget, value: Any) -> Budget:
        decision = replace(self.decision, **{key: value})
        cleared = key in ("lower", "upper") and decision.lower is None and decision.upper is None
        return self._with(budget, Decision() if cleared else decision)

    def _change_limit(self, key: str, budget: Budget, value: Any) -> Budget:
        limit = replace(self.document.shown_result.natural_limit or NaturalLimit(), **{key: value})
        return edits.with_result(budget, self.document.result, natural_limit=limit)

    def refresh(self) -> None:
        evaluation = self.document.evaluation
        decision = self.decision
        self.form.setEnabled(bool(self.document.result))
        self.form.refresh()
        self.form.show_field("r", decision.rule == "guard_band" or decision.r is not None)
        self.form.show_field("risk", decision.rule == "probability" or decision.risk is not None)
        pairs = decision_pairs(evaluation, self.document.result) if evaluation else []
        tell(self.figures, run_in_html(pairs))
        self.chart.placeholder = (
            _("Type a limit to see whether the result conforms.") if evaluation else _("No result yet")
        )
        self.chart.redraw()

    def _draw(self, canvas: "Canvas") -> bool:
        from kragten.charts.distributions import draw_conformity

        evaluation = self.document.evaluation
        result = self.document.shown_result
        if evaluation and (result.decision or result.natural_limit):
            draw_conformity(canvas, evaluation, result.name)
            return True
        return False
