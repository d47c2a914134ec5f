"""The Budget sheet: the one page that a reviewer reads, prints and signs."""

from collections.abc import Sequence

from ..basics.language import _
from ..basics.problems import Notice
from ..budget import DETAILS, METHODS, ROUNDINGS
from ..budget.file_format import FORMAT
from ..evaluation.outcomes import Examination
from ..evaluation.settings import LABELS
from ..version import VERSION
from . import labels
from .grid import has_source_rows
from .layout import ChartSpec, Content, Layout, Page, Style, decimals

_LAST = 9
_MOST_BARS = 30
DOF_COLUMN = 6


class Front:
    def __init__(self, layout: Layout, found: Examination, method: labels.Role) -> None:
        self.page = layout.page(labels.FRONT, 24, 28, 12, 9, 11, 7, 12, 12, 9, 12)
        self.found, self.budget, self.evaluation = found, found.budget, found.evaluation
        self.ref, self.method = layout.ref, method

    def write(self, warnings: Sequence[Notice]) -> None:
        self._details()
        self._statements()
        self._inputs()
        self._results()
        self._settings()
        self.page.row += 1
        dated = _("These warnings are from when the file was saved. They do not follow changes made here.")
        for message in [*(notice.message for notice in warnings), dated] if warnings else ():
            self._wide(_(labels.WARNING), message, "line")
        self._chart()
        self.page.row += 1
        for label in (_("Reviewed by"), _("Date of review"), _("Signature")):
            self.page.row += 1
            self.page.put(self.page.row, 1, label, "label")
            self.page.put(self.page.row, 2, None, "sign")
            self.page.put(self.page.row, 3, None, "sign")

    def _wide(self, label: str, content: Content, style: Style) -> None:
        self.page.add(label, content, style)
        self.page.merge(2, _LAST)

    def _details(self) -> None:
        self.page.row += 1
        for key, label in (DETAILS | {"model": labels.MODEL}).items():
            text = getattr(self.budget, key)
            for line in text.split("\n") if key in ("notes", "model") else [text]:
                self._wide(_(label), line or None, "text")

    def _statements(self) -> None:
        page = self.page
        page.row += 1
        for problem in self.found.problems[:10]:
            self._wide(_(labels.UNFINISHED), problem.message, "line")
        for result in self.found.results if self.evaluation else ():
            statement, k = (self.ref((self.method, part, result.name)) for part in ("statement", "k"))
            level = f'IF(ISNUMBER({self.ref("p")}),",  p = "&100*{self.ref("p")}&" %","")'
            name = self.ref(("result", result.name))
            page.derive(_("Statement"), f'{name}&" = "&{statement}&",  k = "&ROUND({k},2)&{level}', "statement")
            page.merge(2, _LAST)
            if result.decision:
                page.derive(_("Verdict"), self.ref(("verdict", result.name)), "statement")
                page.merge(2, _LAST)
                page.derive(_("Decision rule"), self.ref(("rule in words", result.name)), "line")
                page.merge(2, _LAST)

    def _inputs(self) -> None:
        page, results = self.page, list(self.evaluation.results) if self.evaluation else []
        headings = [*map(_, (labels.INPUT, labels.DESCRIPTION, labels.VALUE, labels.UNIT)), "u(x)", _(labels.DOF)]
        headings += [_("Sensitivity")] * bool(results)
        for name in results:
            headings += [f"u({name},xi)", _("Share")]
        imported = any(item.cell for item in self.budget.inputs)
        page.headings(*headings, *[_(labels.ORIGIN)] * imported)
        for index, item in enumerate(self.budget.inputs):
            row = page.row = page.row + 1
            page.formula(row, 1, self.ref(("name", index)), "label")
            page.put(row, 2, item.description or None, "text")
            page.put(row, 4, item.unit or None, "text")
            if not has_source_rows(item) or (item.sources and item.dof is not None):
                page.put(row, DOF_COLUMN, "∞" if item.dof is None else item.dof, "typed", key=("dof", index))
            if imported:
                page.put(row, len(headings) + 1, item.cell or None, "text")
            if self.evaluation:
                self._figures(index, results)
        if self.evaluation and self.found.covariance and self.found.covariance.r:
            page.add(_("Cross terms"), None, "label")
            for position, name in enumerate(results):
                cross, u = (self.ref((self.method, part, name)) for part in ("cross", "u"))
                page.formula(page.row, 9 + 2 * position, f"IF({u}=0,0,{cross}/{u}^2)", format="0.0%")

    def _figures(self, index: int, results: list[str]) -> None:
        assert self.evaluation
        page, row, item = self.page, self.page.row, self.budget.inputs[index]
        u, derived = self.evaluation.inputs[item.name].u, has_source_rows(item)
        page.formula(row, 3, self.ref(("value", index)), format=decimals(u, 3) if item.value is None else "")
        page.formula(row, 5, self.ref(("u", index)), format=decimals(u, 3) if derived else "")
        if derived:
            page.formula(
                row, DOF_COLUMN, self.ref(("sources dof", index)), format="[<1000]0.0;0E+0", key=("dof", index)
            )
        slope = self.evaluation.results[results[0]].contributions[item.name].sensitivity
        page.formula(row, 7, self.ref(("slope", results[0], index)), format=decimals(slope, 4))
        for position, name in enumerate(results):
            shown = decimals(self.evaluation.results[name].u, 3)
            page.formula(row, 8 + 2 * position, self.ref((self.method, "u_y", name, index)), format=shown)
            page.formula(row, 9 + 2 * position, self.ref((self.method, "share", name, index)), format="0.0%")

    def _results(self) -> None:
        page = self.page
        page.headings(
            *map(_, (labels.RESULT, labels.DESCRIPTION, labels.VALUE, labels.UNIT)), "u", _(labels.DOF), "k", "U"
        )
        for result in self.found.results if self.evaluation else self.budget.results:
            row = page.row = page.row + 1
            if self.budget.results:
                page.put(row, 1, result.name, "label", key=("result", result.name))
            else:
                # A formula for a name says that the budget names no result, and takes its last line.
                page.formula(row, 1, f'"{result.name}"', "label", key=("result", result.name))
            page.put(row, 2, result.description or None, "text")
            page.put(row, 4, result.unit or None, "text", key=("unit", result.name))
            if outcome := self.found.outcome(result.name):
                shown = decimals(outcome.u, 3)
                page.formula(row, 3, self.ref((labels.KRAGTEN, "y", result.name)), "strong", shown)
                for column, (part, format) in enumerate(
                    (("u", shown), ("dof", "[<1000]0.0;0E+0"), ("k", "0.00"), ("U", shown)), 5
                ):
                    page.formula(row, column, self.ref((self.method, part, result.name)), "strong", format)

    def _settings(self) -> None:
        page, budget = self.page, self.budget
        page.headings(_(labels.SETTING), _(labels.CHOICE))
        settings = {"method": budget.method, "k": budget.coverage.k, "p": budget.coverage.p}
        settings |= {"digits": budget.report.digits, "rounding": budget.report.rounding}
        if budget.monte_carlo:
            settings |= {"trials": budget.monte_carlo.trials, "seed": budget.monte_carlo.seed}
        choices = {"method": METHODS, "rounding": ROUNDINGS, "digits": ("1", "2")}
        for key, content in settings.items():
            page.add(_(LABELS[key]), content, "typed", "0" if key in ("trials", "seed") else "", key)
            if key in choices:
                page.checks.append((f"B{page.row}", ",".join(choices[key])))
        page.add(_("Program"), f"Kragten {VERSION}")
        page.add(_(labels.FORMAT), float(FORMAT))

    def _chart(self) -> None:
        """The bars are |u(y,xi)|, from helper cells on the sheet that computes them."""
        if not self.evaluation:
            return
        name, source = next(iter(self.evaluation.results)), self.page.layout.pages[self.method]
        top = _bar_rows(source, name, len(self.budget.inputs))
        height = 6 + (source.row - top) * 3 // 4
        self.page.charts.append(
            ChartSpec("bars", f"|u({name},xi)|", f"A{self.page.row + 2}", (top, source.row), (1, 2), source, height)
        )
        self.page.row += height + 1


def _bar_rows(page: Page, name: str, count: int) -> int:
    """Write a label and a length for each bar, and give the first row."""
    ref = page.layout.ref
    page.headings(_("Bars of the chart"), "")
    sizes = [f"ABS({ref((page.role, 'u_y', name, index))})" for index in range(count)]
    labelled = [(ref(("name", index)), size) for index, size in enumerate(sizes)]
    if count > _MOST_BARS:
        # Too many for one page: show the largest, whichever they are at the time. The factor parts ties.
        for index, size in enumerate(sizes):
            page.formula(page.row, 3 + index, f"{size}*(1-{index}*1E-13)")
        among, names = page.span(page.row, 3, page.row, 2 + count), page.span(1, 3, 1, 2 + count)
        ranked = [f"LARGE({among},{rank + 1})" for rank in range(_MOST_BARS)]
        labelled = [(f'IF({size}=0,"",INDEX({names},MATCH({size},{among},0)))', size) for size in ranked]
    page.derive(name, ref((page.role, "u", name)))
    top = page.row
    for label, size in labelled:
        page.derive("", size)
        page.formula(page.row, 1, label, "label")
    return top
