"""The fields of a decision: the limits, the rule, and the rarer settings, which are folded away."""

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QWidget

from kragten.basics.language import N_, _
from kragten.basics.numerals import entry, show
from kragten.basics.problems import Problem
from kragten.budget import TIES, Budget, Decision, NaturalLimit, edits
from kragten.reporting import natural_limits
from kragten.reporting.conformity import GUARDED, LABELS, USUAL_R, with_named_rule
from kragten.sources.widths import fraction_entry
from kragten.views.decision_table import RULE_MEANINGS, RULE_NAMES
from kragten.views.range_table import titled

from ..document import Document
from ..widgets.elements import plain_label, section_heading, tell, tool_button
from ..widgets.forms import Form, Reader, translated
from ..widgets.theme import GAP, theme

_OFFERED_RULES = {key: label for key, label in RULE_NAMES.items() if key != "guard_band"}
_OUTCOME_COUNTS = {"2": N_("2: pass or fail"), "4": N_("4: also conditional (ILAC G8)")}
_NATURAL_HINTS = {"lower": N_("such as 0"), "upper": N_("such as 100")}
_RARE_FIELDS = ("outcomes", "decimals", "ties", "natural_lower", "natural_upper")


class DecisionForm(Form):
    """Edits the decision and the natural limits of the result that is shown."""

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.meaning = plain_label()
        self.more_button = tool_button(_("More settings"), flat=True)
        self._natural_note = plain_label()
        self._is_unfolded = False
        self.rows.setVerticalSpacing(GAP)
        self._add_limits()
        self._add_rule()
        self._add_rare_fields()

    @property
    def decision(self) -> Decision:
        """The limits and the decision rule of the result that is shown."""
        return with_named_rule(self.document.shown_result.decision or Decision())

    def _add_section(self, heading: QWidget) -> None:
        gap = QWidget()
        gap.setFixedHeight(GAP)
        self.rows.addRow(gap)
        self.rows.addRow(heading)

    def _add_number(self, key: str, hint: str = "", read: Reader = entry) -> None:
        change = partial(self._change, key)
        problem = partial(self._problem, key)
        self.number(key, _(LABELS[key]), lambda: getattr(self.decision, key), change, problem, hint, read)

    def _add_limits(self) -> None:
        self.rows.addRow(section_heading(_("Limits")))
        self._add_number("lower", _("no minimum"))
        self._add_number("upper", _("no maximum"))
        self.text(
            "specification",
            _(LABELS["specification"]),
            lambda: self.decision.specification,
            partial(self._change, "specification"),
            hint=_("where the limits come from"),
        )

    def _add_rule(self) -> None:
        self._add_section(section_heading(_(LABELS["rule"])))
        problem = partial(self._problem, "rule")
        options = translated(_OFFERED_RULES)
        self.choice(
            "rule", _(LABELS["rule"]), options, lambda: self.decision.rule, self._change_rule, problem, wide=True
        )
        self.rows.addRow(self.meaning)
        self._add_number("r")
        self._add_number("risk", read=fraction_entry)

    def _add_rare_fields(self) -> None:
        self.more_button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.more_button.setToolTip(_("Rounding before the verdict, four outcomes, and results near 0 or 100 %"))
        self.more_button.clicked.connect(self._toggle_rare_fields)
        self._add_section(self.more_button)
        self._add_choice("outcomes", _OUTCOME_COUNTS)
        self._add_number("decimals", _("no rounding"))
        self._add_choice("ties", TIES)
        self.rows.addRow(self._natural_note)
        for key in natural_limits.LABELS:
            self._add_natural_limit(key)

    def _add_choice(self, key: str, options: dict[str, str]) -> None:
        def chosen() -> str:
            value = getattr(self.decision, key)
            return show(value) if isinstance(value, float) else str(value)

        change = partial(self._change, key)
        self.choice(key, _(LABELS[key]), translated(options), chosen, change, partial(self._problem, key))

    def _add_natural_limit(self, key: str) -> None:
        self.number(
            f"natural_{key}",
            _(natural_limits.LABELS[key]),
            lambda: getattr(self.document.shown_result.natural_limit, key, None),
            partial(self._change_natural_limit, key),
            partial(self._problem, f"natural_{key}"),
            _(_NATURAL_HINTS[key]),
        )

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

    def _change_natural_limit(self, key: str, budget: Budget, value: Any) -> Budget:
        limit = replace(self.document.shown_result.natural_limit or NaturalLimit(), **{key: value})
        return edits.with_result(budget, self.document.result, natural_limit=limit)

    def _toggle_rare_fields(self) -> None:
        self._is_unfolded = not self._is_unfolded
        self.refresh()

    def go_to(self, key: str) -> None:
        """Give a field the keyboard, unfolding it if need be. An unknown key stands for the upper limit."""
        if key in _RARE_FIELDS:
            self._is_unfolded = True
            self.refresh()
        self.fields.get(key, self.fields["upper"]).setFocus(Qt.FocusReason.TabFocusReason)  # selects its text

    def refresh(self) -> None:
        super().refresh()
        decision = self.decision
        for key in ("lower", "upper"):
            self.set_label(key, titled(_(LABELS[key]), self.document.shown_result.unit))
        meaning = RULE_MEANINGS.get(decision.rule)
        tell(self.meaning, _(meaning) if meaning else "", theme().faint)
        self.show_field("r", decision.rule in GUARDED or decision.r is not None)
        self.show_field("risk", decision.rule == "probability" or decision.risk is not None)
        self._show_rare_fields()

    def _show_rare_fields(self) -> None:
        """Show the rare fields that are asked for. One that is in use is never folded away."""
        decision = self.decision
        is_open = self._is_unfolded
        is_rounded = decision.decimals is not None or decision.ties != "away"
        shows_natural = is_open or bool(self.document.shown_result.natural_limit)
        self.more_button.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self.show_field("outcomes", decision.outcomes != 2 or (is_open and decision.rule == "guarded_acceptance"))
        self.show_field("decimals", is_open or is_rounded)
        self.show_field("ties", is_rounded)
        note = _("For a result near 0 or 100 %, say which values are possible at all:")
        tell(self._natural_note, note, theme().faint)
        self.rows.setRowVisible(self._natural_note, shows_natural)
        for key in natural_limits.LABELS:
            self.show_field(f"natural_{key}", shows_natural)
