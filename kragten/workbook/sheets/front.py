"""The Budget sheet: the page that a reviewer reads, prints and signs."""

from collections.abc import Sequence

from ...basics.language import _
from ...basics.problems import WarningMessage
from ...budget import DETAILS, METHODS, ROUNDINGS
from ...budget.file_format import FORMAT
from ...evaluation.outcomes import Examination
from ...evaluation.settings import DIGITS, LABELS, SEED, TRIALS
from ...reporting.forms import is_factor
from ...sources.fields import POSITIVE, PROBABILITY
from ...version import VERSION
from ..layout import labels
from ..layout.entries import Entries, is_chosen
from ..layout.pages import Allowed, ChartSpec, Content, Layout, Style, literal
from .front_table import LAST, BudgetTable
from .working import bar_rows, working_page

_RIGHT = 6
"""The column of the labels of the second column of details."""
_PAIRED = {"laboratory": "document", "analyst": "revision", "reference": "date"}


class Front:
    def __init__(self, layout: Layout, found: Examination, method: labels.Role) -> None:
        self.page = layout.page(labels.FRONT, 22, 30, 11, 8, 10, 14, 8, 10, 7, 11, 11, 8)
        self.layout, self.found, self.budget, self.evaluation = layout, found, found.budget, found.evaluation
        self.ref, self.method = layout.ref, method

    def write(self, warnings: Sequence[WarningMessage]) -> None:
        page = self.page
        self._details()
        self._statements()
        BudgetTable(page, self.found, self.method).write()
        if warnings:
            page.row += 1
            dated = _("These warnings are from when the file was saved. They do not follow changes made here.")
            for message in [*(notice.message for notice in warnings), dated]:
                self._wide(_(labels.WARNING), message, "line")
        page.blocks.append(top := page.row + 2)
        self._settings()
        self._signatures()
        self._chart(top)

    def _wide(self, label: str, content: Content, style: Style) -> None:
        self.page.add(label, content, style)
        self.page.merge(2, LAST)

    def _details(self) -> None:
        page, budget = self.page, self.budget
        self._wide(_(DETAILS["title"]), budget.title or None, "text")
        for left, right in _PAIRED.items():
            page.add(_(DETAILS[left]), getattr(budget, left) or None, "text")
            page.merge(2, _RIGHT - 1)
            page.put(page.row, _RIGHT, _(DETAILS[right]), "label")
            page.put(page.row, _RIGHT + 1, getattr(budget, right) or None, "text")
            page.merge(_RIGHT + 1, LAST)
        for line in budget.notes.split("\n"):
            self._wide(_(DETAILS["notes"]), line or None, "text")
        for line in budget.model.split("\n"):
            self._wide(_(labels.MODEL), None, "line")
            Entries(page, "").fixed(page.row, 2, line)

    def _statements(self) -> None:
        page, fault = self.page, self.ref("fault")
        page.row += 1
        for number, problem in enumerate(self.found.problems[:10]):
            self._wide(_(labels.UNFINISHED), problem.message.replace(", ±", "").replace("±", ""), "line")
            if not number:
                self.layout.names["result_statement"] = self.ref((labels.FRONT, page.row, 2))
        for result in self.found.results if self.evaluation else ():
            name, p = result.name, self.ref("p")
            page.row += 1
            has_figures = f'{fault}=""'
            if result.reporting_limit is None:
                page.put(page.row, 1, f"{name} =", "subject")
            else:
                has_figures = f'IF({fault}="",NOT({self.ref(("below", name))}),FALSE)'
                page.formula(page.row, 1, f'{literal(name)}&IF({has_figures}," =","")', "subject")
            statement = page.formula(
                page.row, 2, f'IF({fault}="",{self.ref(("statement", name))},{fault})', "statement"
            )
            self.layout.names.setdefault("result_statement", statement)
            page.merge(2, _RIGHT)
            level = f'IF(ISNUMBER({p}),",  p = "&100*{p}&" %","")'
            k = f'"k = "&ROUND({self.ref((self.method, "k", name))},2)&{level}'
            page.formula(page.row, _RIGHT + 1, f'IF({has_figures},{k},"")', "statement")
            page.merge(_RIGHT + 1, LAST)
            if is_factor(result):
                page.derive(_("Interval"), f'IF({has_figures},{self.ref(("interval", name))},"—")', "statement")
                page.merge(2, _RIGHT)
            if result.decision:
                self.layout.names.setdefault("result_conforms", self.ref(("conforms", name)))
                page.derive(_("Verdict"), self.ref(("verdict", name)), "statement")
                page.formula(page.row, 3, self.ref(("rule in words", name)), "line")
                page.merge(3, LAST)

    def _settings(self) -> None:
        page, budget = self.page, self.budget
        entries = Entries(page, _("Settings"))
        page.headings(_(labels.SETTING), _(labels.CHOICE))

        def row(key: str) -> int:
            page.add(_(LABELS[key]), None)
            return page.row

        method = entries.choice(row("method"), 2, budget.method, METHODS)
        self.layout.unchanged.append(is_chosen(method, METHODS.get(budget.method, "")))
        entries.number(row("k"), 2, budget.coverage.k, POSITIVE, "k", optional=True)
        entries.number(row("p"), 2, budget.coverage.p, PROBABILITY, "p", optional=True)
        entries.number(row("digits"), 2, budget.report.digits, DIGITS, "digits")
        page.allowed[page.row, 2] = Allowed(("1", "2"))
        entries.choice(row("rounding"), 2, budget.report.rounding, ROUNDINGS, "rounding")
        if budget.monte_carlo:
            entries.number(row("trials"), 2, budget.monte_carlo.trials, TRIALS, optional=True)
            entries.number(row("seed"), 2, budget.monte_carlo.seed, SEED, optional=True)
        page.add(_("Program"), f"Kragten {VERSION}")
        page.add(_(labels.FORMAT), float(FORMAT))

    def _signatures(self) -> None:
        for label in (_("Reviewed by"), _("Date of review"), _("Signature")):
            self.page.add(label, None, "sign")

    def _chart(self, top: int) -> None:
        """Beside the settings."""
        if not self.evaluation:
            return
        page, name = self.page, self.found.results[0].name
        first, last = bar_rows(self.layout, self.found, self.method)
        height = max(page.row - top + 1, 5 + (last - first) * 4 // 5)
        unit = self.found.results[0].unit
        title = f"|u({name},xi)|" + (f" / {unit}" if unit else "")
        page.charts.append(ChartSpec("bars", title, (top, 4), (first, last), (1, 2), working_page(self.layout), height))
        page.row = top + height
