"""The side panel for the result."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtWidgets import QMenu, QVBoxLayout

from kragten.basics.language import _
from kragten.basics.problems import Problem
from kragten.budget import INTERVALS, METHODS, ROUNDINGS, Budget, Coverage, edits
from kragten.evaluation.settings import LABELS
from kragten.model.parser import parse_model
from kragten.reporting import forms
from kragten.sources.widths import fraction_entry
from kragten.views.budget_table import closing_pairs

from ..document import Document
from ..widgets.elements import View, add_action, button, table_html, table_label, tell
from ..widgets.forms import Form, translated


def _with_coverage_way(budget: Budget, way: str) -> Budget:
    """Return the budget with its coverage stated by "k" or by "p". A figure already stated that way is kept."""
    coverage = budget.coverage
    has_both = coverage.k is not None and coverage.p is not None
    if getattr(coverage, way) is not None and not has_both:
        return budget
    return replace(budget, coverage=Coverage(p=0.95) if way == "p" else Coverage())


class ResultPanel(View):
    """The form for the result: its unit, the method, the coverage and how it is reported."""

    def __init__(self, document: Document, open_correlations: Callable[[], None]) -> None:
        super().__init__(document)
        self.form = Form(document)
        self.figures = table_label()
        self._add_text("description", _("Measurand"))
        self._add_text("unit", _("Unit"))
        self._add_method()
        self._add_coverage()
        self._add_report_choice("digits", lambda: {"1.0": "1", "2.0": "2"})
        self._add_report_choice("rounding", translated(ROUNDINGS))
        self._add_interval_and_limit()
        self.lines_menu = QMenu()
        self.lines_menu.aboutToShow.connect(self._list_lines)
        self.lines_button = button(_("Lines to report"), self.lines_menu)
        layout = QVBoxLayout(self)
        for widget in (self.form, self.lines_button, button(_("Correlations…"), open_correlations), self.figures):
            layout.addWidget(widget)
        layout.addStretch()

    def _add_text(self, key: str, label: str) -> None:
        self.form.text(key, label, partial(self._result_field, key), partial(self._with_result_field, key))

    def _add_method(self) -> None:
        self.form.choice(
            "method",
            _("Method"),
            translated(METHODS),
            lambda: self.document.budget.method,
            lambda budget, method: replace(budget, method=method),
            partial(self._setting_problem, "method"),
        )

    def _add_coverage(self) -> None:
        ways = {"k": _("a fixed k"), "p": _("k from confidence")}
        self.form.choice("coverage", _("Coverage"), lambda: ways, self._coverage_way, _with_coverage_way)
        self.form.number(
            "k",
            _(LABELS["k"]),
            lambda: self.document.budget.coverage.k,
            lambda budget, k: replace(budget, coverage=Coverage(k)),
            partial(self._setting_problem, "k"),
        )
        self.form.number(
            "p",
            _(LABELS["p"]),
            lambda: self.document.budget.coverage.p,
            lambda budget, p: replace(budget, coverage=Coverage(p=p)),
            partial(self._setting_problem, "p"),
            read=fraction_entry,
        )

    def _add_report_choice(self, key: str, options: Callable[[], Mapping[str, str]]) -> None:
        self.form.choice(
            key,
            _(LABELS[key]),
            options,
            lambda: str(getattr(self.document.budget.report, key)),
            lambda budget, value: replace(budget, report=replace(budget.report, **{key: value})),
            partial(self._setting_problem, key),
        )

    def _add_interval_and_limit(self) -> None:
        self.form.choice(
            "interval",
            _(forms.LABELS["interval"]),
            translated(INTERVALS),
            partial(self._result_field, "interval"),
            partial(self._with_result_field, "interval"),
            partial(self._result_problem, "interval"),
        )
        self.form.number(
            "reporting_limit",
            _(forms.LABELS["reporting_limit"]),
            partial(self._result_field, "reporting_limit"),
            partial(self._with_result_field, "reporting_limit"),
            partial(self._result_problem, "reporting_limit"),
            _("none"),
        )

    def _coverage_way(self) -> str:
        return "k" if self.document.budget.coverage.p is None else "p"

    def _result_field(self, key: str) -> Any:
        return getattr(self.document.shown_result, key)

    def _with_result_field(self, key: str, budget: Budget, value: Any) -> Budget:
        return edits.with_result(budget, self.document.result, **{key: value})

    def _result_problem(self, key: str) -> Problem | None:
        return self.document.problem_at("result", self.document.result, key)

    def _setting_problem(self, key: str) -> Problem | None:
        return self.document.problem_at("settings", "", key)

    def _list_lines(self) -> None:
        document = self.document
        reported = [result.name for result in self.document.examination.results]

        def toggle(name: str) -> None:
            document.edit(_("Lines to report"), lambda budget: edits.report_line(budget, name, name not in reported))
            if name not in reported:
                document.show_result(name)

        self.lines_menu.clear()
        for name in dict.fromkeys([*parse_model(document.budget.model).names, *reported]):
            action = add_action(self.lines_menu, name, partial(toggle, name))
            action.setCheckable(True)
            action.setChecked(name in reported)

    def refresh(self) -> None:
        document = self.document
        self.form.refresh()
        for key in ("k", "p"):
            self.form.show_field(key, key == self._coverage_way())
        for key in ("description", "unit", "interval", "reporting_limit"):
            self.form.fields[key].setEnabled(bool(document.result))
        evaluation = document.evaluation
        tell(self.figures, table_html(closing_pairs(evaluation, document.result)) if evaluation else "")
