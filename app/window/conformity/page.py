"""The Conformity page: limits, a decision rule, and the verdict."""

from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from PySide6.QtWidgets import QHBoxLayout, QVBoxLayout, QWidget

from kragten.basics.language import N_, _
from kragten.basics.numerals import entry, show
from kragten.basics.problems import Place, Problem
from kragten.budget import RULES, TIES, Budget, Decision, NaturalLimit, edits
from kragten.reporting import natural_limits
from kragten.reporting.conformity import GUARDED, LABELS, USUAL_R, with_named_rule
from kragten.sources.widths import fraction_entry
from kragten.views.decision_table import decision_pairs

from ..shared import Shared
from ..widgets.chart_view import ChartView
from ..widgets.elements import View, scrolled, table_html, table_label, tell
from ..widgets.forms import Form, translated

if TYPE_CHECKING:
    from kragten.charts.canvas import Canvas

_OFFERED_RULES = {key: label for key, label in RULES.items() if key != "guard_band"}
_OUTCOME_COUNTS = {"2": N_("2: pass or fail"), "4": N_("4: also conditional (ILAC G8)")}


class ConformityPage(View):
    """The page in which the result is judged against its limits."""

    def __init__(self, shared: Shared) -> None:
        document = shared.document
        super().__init__(document)
        self.form = Form(document)
        self.figures = table_label()
        self.chart = ChartView(self._draw, _("Conformity"))
        self.form.choice(
            "rule",
            _(LABELS["rule"]),
            translated(_OFFERED_RULES),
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
        self._add_wording_fields()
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
        fields.setFixedWidth(self.fontMetrics().averageCharWidth() * 52)
        layout.setContentsMargins(6, 4, 4, 4)
        layout.addWidget(fields)
        layout.addWidget(scrolled(self.figures), 1)
        layout.addWidget(self.chart, 1)

    def _add_wording_fields(self) -> None:
        """Add the fields for the rounding of halves, the number of outcomes and the specification."""
        for key, options, get in (
            ("ties", TIES, lambda: self.decision.ties),
            ("outcomes", _OUTCOME_COUNTS, self._outcomes_text),
        ):
            change = partial(self._change, key)
            self.form.choice(key, _(LABELS[key]), translated(options), get, change, partial(self._problem, key))
        self.form.text(
            "specification",
            _(LABELS["specification"]),
            lambda: self.decision.specification,
            partial(self._change, "specification"),
            hint=_("where the limits come from"),
        )

    def _outcomes_text(self) -> str:
        outcomes = self.decision.outcomes
        return show(outcomes) if isinstance(outcomes, float) else str(outcomes)

    @property
    def decision(self) -> Decision:
        """The limits and the decision rule of the result that is shown."""
        return with_named_rule(self.document.shown_result.decision or Decision())

    def _problem(self, key: str) -> Problem | None:
        return self.document.problem_at("result", self.document.result, key)

    def _with(self, budget: Budget, decision: Decision) -> Budget:
        return edits.with_result(budget, self.document.result, decision=None if decision == Decision() else decision)

    def _change_rule(self, budget: Budget, rule: str) -> Budget:
        old = self.decision
        if rule == old.rule:
            return budget
        new = replace(old, rule=rule, r=None, risk=None, outcomes=2)
        if rule in GUARDED:
            new = replace(new, r=USUAL_R if old.r is None else old.r)
        elif rule == "probability":
            new = replace(new, risk=0.05)
        return self._with(budget, new)

    def _change(self, key: str, budget: Budget, value: Any) -> Budget:
        decision = replace(self.decision, **{key: value})
        if decision == self.decision:
            return budget
        if key == "decimals" and decision.decimals is None:
            decision = replace(decision, ties="away")
        cleared = key in ("lower", "upper") and decision.lower is None and decision.upper is None
        return self._with(budget, Decision() if cleared else decision)

    def _change_limit(self, key: str, budget: Budget, value: Any) -> Budget:
        limit = replace(self.document.shown_result.natural_limit or NaturalLimit(), **{key: value})
        return edits.with_result(budget, self.document.result, natural_limit=limit)

    def point_at(self, place: Place) -> None:
        """Go to the field that a message is about."""
        self.form.fields.get(place.field, self.form.fields["upper"]).setFocus()

    def refresh(self) -> None:
        evaluation = self.document.evaluation
        decision = self.decision
        self.form.setEnabled(bool(self.document.result))
        self.form.refresh()
        self.form.show_field("r", decision.rule in GUARDED or decision.r is not None)
        self.form.show_field("ties", decision.decimals is not None or decision.ties != "away")
        self.form.show_field("outcomes", decision.rule == "guarded_acceptance" or decision.outcomes != 2)
        self.form.show_field("risk", decision.rule == "probability" or decision.risk is not None)
        pairs = decision_pairs(evaluation, self.document.result) if evaluation else []
        tell(self.figures, table_html(pairs))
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
