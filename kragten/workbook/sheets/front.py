"""The Budget sheet: the page that a reviewer reads, prints and signs."""

from collections.abc import Sequence

from ...basics.language import _
from ...basics.numerals import kept_decimals
from ...basics.problems import WarningMessage
from ...budget import DETAILS, METHODS, ROUNDINGS, Approval, Decision, Result
from ...budget.approval import standing_approval
from ...budget.file_format import FORMAT
from ...budget.fingerprint import fingerprint
from ...evaluation.outcomes import Examination
from ...evaluation.settings import DIGITS, LABELS, SEED, TRIALS
from ...reporting.conformity import LABELS as DECISION_LABELS
from ...reporting.forms import is_factor, is_simulated, verdict_basis
from ...reporting.statement import name_simulated_interval
from ...sources.fields import POSITIVE, PROBABILITY
from ...version import VERSION
from ..layout import labels
from ..layout.entries import Entries, is_chosen
from ..layout.guards import STATEMENT, VERDICT, spell_gated
from ..layout.margin_texts import identify_document
from ..layout.pages import Allowed, ChartSpec, Content, Formula, Layout, Style, literal
from ..layout.saved_entries import spell_saved_state
from .front_explanations import spell_limit, spell_meaning
from .front_table import LAST, BudgetTable
from .working import ensure_working_page, write_bar_rows

_RIGHT = 6
"""The column of the labels of the second column of details."""
_MOST_PROBLEMS = 10
_TALLEST_CHART = 30
"""In rows. A taller chart would not fit on a printed page."""
_PAIRED = {"procedure": "matrix", "laboratory": "document", "analyst": "revision", "reference": "date"}


class FrontSheet:
    """Writes the Budget sheet, whose figures all point to the other sheets."""

    def __init__(self, layout: Layout, examination: Examination, method: labels.Role) -> None:
        self.page = layout.page(labels.FRONT, 22, 29, 9, 8, 9, 13, 8, 9, 6, 11, 9, 8, 4)
        self.layout = layout
        self.ref = layout.ref
        self.examination = examination
        self.budget = examination.budget
        self.method = method
        self.fingerprint = fingerprint(self.budget)

    def write(self, warnings: Sequence[WarningMessage]) -> None:
        """Write the sheet from top to bottom."""
        page = self.page
        self.layout.margin_texts = identify_document(self.budget, self.fingerprint)
        self._write_details()
        self._write_approval()
        if not self.examination.evaluation:
            page.row += 1
        self._write_problems()
        if self.examination.evaluation:
            for result in self.examination.results:
                self._write_result(result)
        BudgetTable(page, self.examination, self.method).write()
        self._write_legend()
        if warnings:
            self._write_warnings(warnings)
        top = page.row + 2
        page.blocks.append(top)
        self._write_settings()
        self._add_chart(top)

    def _add_wide_row(self, label: str, content: Content, style: Style) -> None:
        self.page.add(label, content, style)
        self.page.merge(2, LAST)

    def _add_left_half(self, label: str, text: str, style: Style) -> None:
        self.page.add(label, text or None, style)
        self.page.merge(2, _RIGHT - 1)

    def _put_right_half(self, label: str, text: str, style: Style) -> None:
        page = self.page
        page.put(page.row, _RIGHT, label, "label")
        page.put(page.row, _RIGHT + 1, text or None, style)
        page.merge(_RIGHT + 1, LAST)

    def _write_approval(self) -> None:
        """Write the approval if it stands, or else empty cells for one, and the fingerprint that it is for."""
        approval = standing_approval(self.budget) or Approval()
        self._add_left_half(_(labels.APPROVED_BY), approval.by, "text")
        self._put_right_half(_(labels.FINGERPRINT), self.fingerprint, "line")
        self._add_left_half(_(labels.APPROVAL_DATE), approval.date, "text")
        self._put_right_half(_("Signature"), "", "sign")
        self.page.approval_rows = (self.page.row - 1, self.page.row)
        if self.examination.evaluation:
            self._add_wide_row(_("Since it was saved"), Formula(spell_saved_state(self.layout)), "line")

    def _write_details(self) -> None:
        page = self.page
        budget = self.budget
        self._add_wide_row(_(DETAILS["title"]), budget.title or None, "text")
        for left, right in _PAIRED.items():
            self._add_left_half(_(DETAILS[left]), getattr(budget, left), "text")
            self._put_right_half(_(DETAILS[right]), getattr(budget, right), "text")
        for line in budget.notes.split("\n"):
            self._add_wide_row(_(DETAILS["notes"]), line or None, "text")
        for line in budget.model.split("\n"):
            self._add_wide_row(_(labels.MODEL), None, "line")
            Entries(page, "").put_fixed(page.row, 2, line)

    def _write_problems(self) -> None:
        """Say why an unfinished budget has no result. The first reason stands in for the statement."""
        for problem in self.examination.problems[:_MOST_PROBLEMS]:
            self._add_wide_row(_(labels.UNFINISHED), problem.message.replace(", ±", "").replace("±", ""), "line")
            self.layout.names.setdefault("result_statement", self.ref((labels.FRONT, self.page.row, 2)))

    def _write_result(self, result: Result) -> None:
        page = self.page
        name = result.name
        page.row += 1
        has_figures = self._write_subject(result)
        text = spell_gated(self.layout, STATEMENT, self.ref(("statement", name)))
        statement = page.formula(page.row, 2, text, "statement")
        self.layout.names.setdefault("result_statement", statement)
        page.merge(2, _RIGHT)
        self._write_coverage(name, has_figures)
        if is_factor(result):
            page.derive(_("Interval"), f'IF({has_figures},{self.ref(("interval", name))},"—")', "statement")
            page.merge(2, _RIGHT)
        meaning = spell_meaning(self.layout, result, self.method)
        self._add_wide_row(_("Meaning"), Formula(f'IF({has_figures},{meaning},"")'), "line")
        if result.decision:
            self._write_verdict(name)
            self._write_limits(name, result.decision)
        if result.decision and is_simulated(result):
            self._add_wide_row(_("Worked from"), verdict_basis(), "line")

    def _write_subject(self, result: Result) -> str:
        """Write the "c =" before a statement, and return the condition that the statement has figures."""
        page = self.page
        problem = self.ref(VERDICT)
        if result.reporting_limit is None:
            page.put(page.row, 1, f"{result.name} =", "subject")
            return f'{problem}=""'
        has_figures = f'IF({problem}="",NOT({self.ref(("below", result.name))}),FALSE)'
        page.formula(page.row, 1, f'{literal(result.name)}&IF({has_figures}," =","")', "subject")
        return has_figures

    def _write_coverage(self, name: str, has_figures: str) -> None:
        page = self.page
        p = self.ref("p")
        level = f'IF(ISNUMBER({p}),",  p = "&100*{p}&" %","")'
        k = f'"k = "&ROUND({self.ref((self.method, "k", name))},2)&{level}'
        outcome = self.examination.outcome(name)
        if outcome and outcome.interval_level:
            k = literal(name_simulated_interval(outcome.interval_level))
        page.formula(page.row, _RIGHT + 1, f'IF({has_figures},{k},"")', "statement")
        page.merge(_RIGHT + 1, LAST)

    def _write_verdict(self, name: str) -> None:
        page = self.page
        self.layout.names.setdefault("result_conforms", self.ref(("conforms", name)))
        page.derive(_("Verdict"), spell_gated(self.layout, VERDICT, self.ref(("verdict", name)), '"—"'), "statement")
        page.formula(page.row, 3, self.ref(("rule in words", name)), "line")
        page.merge(3, LAST)

    def _write_limits(self, name: str, decision: Decision) -> None:
        """Write the specification and both limits, since a reviewer may fill in the one that is empty."""
        if decision.specification:
            specification = Formula(f'{self.ref(("specification", name))}&""')
            self._add_wide_row(_(DECISION_LABELS["specification"]), specification, "line")
        for side in ("lower", "upper"):
            limit = Formula(spell_limit(self.layout, name, side, self.method, kept_decimals(getattr(decision, side))))
            self._add_wide_row(_(DECISION_LABELS[side]), limit, "line")

    def _write_legend(self) -> None:
        legend = _(
            "Yellow cells are entries that you may change. White, grey and blue cells are formulas or labels: "
            "do not type over them."
        )
        self._add_wide_row(_("Legend"), legend, "note")

    def _write_warnings(self, warnings: Sequence[WarningMessage]) -> None:
        self.page.row += 1
        self.page.blocks.append(self.page.row + 1)
        for warning in warnings:
            self._add_wide_row(_(labels.WARNING), warning.message, "line")
        dated = _("These warnings are from when the file was saved. They do not follow changes made here.")
        self._add_wide_row(_(labels.WARNING), dated, "line")

    def _write_settings(self) -> None:
        page = self.page
        budget = self.budget
        entries = Entries(page, _("Settings"))
        page.headings(_(labels.SETTING), _(labels.CHOICE))

        def add_row(key: str) -> int:
            page.add(_(LABELS[key]), None)
            return page.row

        method = entries.put_choice(add_row("method"), 2, budget.method, METHODS)
        self.layout.unchanged.append(is_chosen(method, METHODS.get(budget.method, "")))
        entries.put_number(add_row("k"), 2, budget.coverage.k, POSITIVE, "k", optional=True)
        entries.put_number(add_row("p"), 2, budget.coverage.p, PROBABILITY, "p", optional=True)
        entries.put_number(add_row("digits"), 2, budget.report.digits, DIGITS, "digits")
        page.allowed[page.row, 2] = Allowed(("1", "2"))
        entries.put_choice(add_row("rounding"), 2, budget.report.rounding, ROUNDINGS, "rounding")
        if budget.monte_carlo:
            entries.put_number(add_row("trials"), 2, budget.monte_carlo.trials, TRIALS, optional=True)
            entries.put_number(add_row("seed"), 2, budget.monte_carlo.seed, SEED, optional=True)
        page.add(_("Program"), f"Kragten {VERSION}")
        page.add(_(labels.FORMAT), float(FORMAT))

    def _add_chart(self, top: int) -> None:
        """Place the chart beside the settings, which start in row `top`."""
        if not self.examination.evaluation:
            return
        page = self.page
        result = self.examination.results[0]
        first, last = write_bar_rows(self.layout, self.examination, self.method)
        height = max(page.row - top + 1, min(5 + last - first, _TALLEST_CHART))
        title = f"|u({result.name},xi)|"
        if result.unit:
            title += f" / {result.unit}"
        source = ensure_working_page(self.layout)
        page.charts.append(ChartSpec("bars", title, (top, 4), (first, last), (1, 2), source, height))
        page.row = top + height
