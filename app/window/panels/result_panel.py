"""The side panels for the result and for the budget as a whole."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import QEvent
from PySide6.QtWidgets import QMenu, QPlainTextEdit, QVBoxLayout

from kragten.basics.language import _
from kragten.basics.problems import Problem
from kragten.budget import DETAILS, INTERVALS, METHODS, ROUNDINGS, Budget, Coverage, edits
from kragten.evaluation.settings import LABELS
from kragten.model.parser import parse_model
from kragten.reporting import forms
from kragten.sources.widths import fraction_entry
from kragten.views.budget_table import closing_pairs

from ..document import Document
from ..widgets.elements import View, add_action, button, is_history_key, table_html, table_label, tell
from ..widgets.forms import Form, translated

_NOTES_RUN = 10**9


class ResultPanel(View):
    def __init__(self, document: Document, open_correlations: Callable[[], None]) -> None:
        super().__init__(document)
        self.form, self.figures = Form(document), table_label()
        self._fields()
        self.lines_menu = QMenu()
        self.lines_menu.aboutToShow.connect(self._list_lines)
        self.lines_button = button(_("Lines to report"), self.lines_menu)
        layout = QVBoxLayout(self)
        for widget in (self.form, self.lines_button, button(_("Correlations…"), open_correlations), self.figures):
            layout.addWidget(widget)
        layout.addStretch()

    def _fields(self) -> None:
        document, form = self.document, self.form

        def fault(key: str) -> Callable[[], Problem | None]:
            return lambda: document.problem_at("settings", "", key)

        def of_result(key: str, budget: Budget, value: Any) -> Budget:
            return edits.with_result(budget, document.result, **{key: value})

        def of_report(key: str, budget: Budget, value: Any) -> Budget:
            return replace(budget, report=replace(budget.report, **{key: value}))

        def cover(budget: Budget, way: str) -> Budget:
            same = getattr(budget.coverage, way) is not None and (
                budget.coverage.k is None or budget.coverage.p is None
            )
            return budget if same else replace(budget, coverage=Coverage(p=0.95) if way == "p" else Coverage())

        for key, label in (("description", _("Measurand")), ("unit", _("Unit"))):
            form.text(
                key, label, partial(lambda k: str(getattr(document.shown_result, k)), key), partial(of_result, key)
            )
        form.choice(
            "method",
            _("Method"),
            translated(METHODS),
            lambda: document.budget.method,
            lambda b, m: replace(b, method=m),
            fault("method"),
        )
        ways = {"k": _("a fixed k"), "p": _("k from a level of confidence")}
        form.choice(
            "coverage", _("Coverage"), lambda: ways, lambda: "k" if document.budget.coverage.p is None else "p", cover
        )
        form.number(
            "k",
            _(LABELS["k"]),
            lambda: document.budget.coverage.k,
            lambda b, k: replace(b, coverage=Coverage(k)),
            fault("k"),
        )
        form.number(
            "p",
            _(LABELS["p"]),
            lambda: document.budget.coverage.p,
            lambda b, p: replace(b, coverage=Coverage(p=p)),
            fault("p"),
            read=fraction_entry,
        )
        digits = {"1.0": "1", "2.0": "2"}
        form.choice(
            "digits",
            _(LABELS["digits"]),
            lambda: digits,
            lambda: str(document.budget.report.digits),
            partial(of_report, "digits"),
            fault("digits"),
        )
        form.choice(
            "rounding",
            _(LABELS["rounding"]),
            translated(ROUNDINGS),
            lambda: document.budget.report.rounding,
            partial(of_report, "rounding"),
            fault("rounding"),
        )
        form.choice(
            "interval",
            _(forms.LABELS["interval"]),
            translated(INTERVALS),
            lambda: document.shown_result.interval,
            partial(of_result, "interval"),
            lambda: document.problem_at("result", document.result, "interval"),
        )
        form.number(
            "reporting_limit",
            _(forms.LABELS["reporting_limit"]),
            lambda: document.shown_result.reporting_limit,
            partial(of_result, "reporting_limit"),
            lambda: document.problem_at("result", document.result, "reporting_limit"),
            _("none"),
        )

    def _list_lines(self) -> None:
        document, reported = self.document, [result.name for result in self.document.examination.results]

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
            self.form.show_field(key, (key == "k") == (document.budget.coverage.p is None))
        for key in ("description", "unit", "interval", "reporting_limit"):
            self.form.fields[key].setEnabled(bool(document.result))
        evaluation = document.evaluation
        tell(self.figures, table_html(closing_pairs(evaluation, document.result)) if evaluation else "")


class _Notes(QPlainTextEdit):
    def event(self, event: QEvent) -> bool:
        return False if is_history_key(event) else super().event(event)


class DetailsPanel(View):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.form = Form(document)
        for key, label in DETAILS.items():
            if key != "notes":
                get = partial(lambda k: str(getattr(document.budget, k)), key)
                self.form.text(key, _(label), get, partial(lambda k, budget, text: replace(budget, **{k: text}), key))
        self.notes = _Notes(tabChangesFocus=True, undoRedoEnabled=False, placeholderText=_("Notes"))
        self.notes.setAccessibleName(_("Notes"))
        self.notes.textChanged.connect(
            lambda: document.edit(_("Notes"), lambda b: replace(b, notes=self.notes.toPlainText()), _NOTES_RUN)
        )
        layout = QVBoxLayout(self)
        layout.addWidget(self.form)
        layout.addWidget(self.notes, 1)

    def refresh(self) -> None:
        self.form.refresh()
        if Budget(notes=self.notes.toPlainText()).notes != self.document.budget.notes:
            self.notes.blockSignals(True)
            self.notes.setPlainText(self.document.budget.notes)
            self.notes.blockSignals(False)
