"""The budget table of the Budget sheet, as formulas that point to the working."""

from collections.abc import Hashable

from ...basics.float_noise import looks_typed
from ...basics.language import _
from ...budget import Input, Result
from ...evaluation.outcomes import Examination
from ...propagation.inputs import sources_of
from ...reporting.forms import is_factor
from ...sources import KINDS
from ...sources.fields import POSITIVE
from ...views.budget_table import COLUMNS, distribution, headings
from ..layout import labels
from ..layout.entries import Entries, is_sound
from ..layout.pages import DOF_FORMAT, Content, Page, Style, decimals, literal
from .grid import has_source_rows

_COLUMN = {key: column for column, key in enumerate(COLUMNS, 1)}
LAST = len(COLUMNS)
_ROWS_ON_A_PAGE = 40
"""A longer table may run overleaf, and has its headings repeated."""


class BudgetTable:
    """One table for each result. The entries stand in the first."""

    def __init__(self, page: Page, found: Examination, method: labels.Role) -> None:
        self.page, self.found, self.method, self.ref = page, found, method, page.layout.ref
        self.has_origins = any(item.cell for item in found.budget.inputs)

    def _put(self, column: str, content: Content, style: Style, key: Hashable = None) -> str:
        return self.page.put(self.page.row, _COLUMN[column], content or None, style, key=key)

    def _formula(
        self, column: str, text: str, format: str = "", style: Style = "computed", key: Hashable = None
    ) -> str:
        return self.page.formula(self.page.row, _COLUMN[column], text, style, format, key)

    def write(self) -> None:
        page, found = self.page, self.found
        for number, name in enumerate(found.evaluation.results if found.evaluation else ["y"]):
            page.headings(*headings(name), *[_(labels.ORIGIN)] * self.has_origins)
            page.blocks += [page.row] * bool(number)
            rows = sum(1 + len(item.sources) for item in found.budget.inputs)
            if len(found.results) < 2 and rows > _ROWS_ON_A_PAGE:
                page.repeated = page.row, page.row, 0
            for index, item in enumerate(found.budget.inputs):
                self._input(index, item, first=not number)
                if found.evaluation:
                    self._figures(index, item, name, first=not number)
            for result in [found.result(name)] if found.evaluation else found.budget.results:
                self._result(result)

    def _input(self, index: int, item: Input, first: bool) -> None:
        page = self.page
        page.row += 1
        page.bands[page.row] = "input"
        self._put("name", item.name, "label")
        if not first:
            self._formula("description", f'{self.ref(("description", index))}&""', style="line")
            self._formula("unit", f'{self.ref(("input unit", index))}&""', style="words")
            return
        self._put("description", item.description, "text", ("description", index))
        self._put("unit", item.unit, "words", ("input unit", index))
        if self.has_origins:
            page.put(page.row, LAST + 1, item.cell or None, "words")
        if not has_source_rows(item) or (item.sources and item.dof is not None):
            dof = page.put(page.row, _COLUMN["dof"], "∞" if item.dof is None else item.dof, "typed", key=("dof", index))
            stated = f"AND({is_sound(dof, POSITIVE)},ISNUMBER({self.ref(('u', index))}))"
            Entries(page, item.name).require(f'IF(OR(ISBLANK({dof}),{dof}="∞"),TRUE,{stated})')

    def _figures(self, index: int, item: Input, name: str, first: bool) -> None:
        assert self.found.evaluation
        own, outcome = self.found.evaluation.inputs[item.name], self.found.evaluation.results[name]
        typed = looks_typed(own.value)
        self._formula("value", self.ref(("value", index)), "" if typed else decimals(own.u, 3))
        u = self._formula("u", self.ref(("u", index)), decimals(own.u, 3))
        if has_source_rows(item) and first:
            self._formula("dof", self.ref(("sources dof", index)), DOF_FORMAT, key=("dof", index))
        elif not first:
            self._formula("dof", f'IF(ISNUMBER({self.ref(("dof", index))}),{self.ref(("dof", index))},"∞")', DOF_FORMAT)
        shown = decimals(outcome.contributions[item.name].sensitivity, 4), decimals(outcome.u, 3)
        c = self._formula("c", self.ref(("slope", name, index)), shown[0])
        u_y = self._formula("u_y", self.ref((self.method, "u_y", name, index)), shown[1])
        share = self._formula("share", self.ref((self.method, "share", name, index)), "0.0%")
        if not has_source_rows(item):
            words = f"IF({u}=0,{literal(_('exact'))},{literal(_('normal'))})"
            self._formula("distribution", words, style="words")
        elif not item.sources:
            self._origin(index, 0)
        for position, source in enumerate(item.sources):
            self.page.row += 1
            self._put("description", source.name, "source")
            self._origin(index, position)
            part = self._formula("u", self.ref(("source u", index, position)), decimals(own.sources[source.name].u, 3))
            self._formula("dof", self.ref(("source dof", index, position)), DOF_FORMAT)
            self._formula("c", c, shown[0])
            self._formula("u_y", f"IF({u}=0,0,{u_y}*{part}/{u})", shown[1])
            self._formula("share", f"IF({u}=0,0,{share}*({part}/{u})^2)", "0.0%")

    def _origin(self, index: int, position: int) -> None:
        layout, estimate = self.page.layout, self.found.inputs.quantities[index].sources[position]
        assert estimate
        self._put("distribution", distribution(estimate), "words")
        if ("stated", index, position) in layout.aliases:
            sign = KINDS[sources_of(self.found.budget.inputs[index])[position].kind].sign
            stated = float(estimate.stated or 0.0)
            shown = "General" if stated == float(f"{stated:.4g}") else decimals(stated, 4)
            self._formula(
                "stated", self.ref(("stated", index, position)), literal(f"{sign} ") + shown if sign else shown
            )
        if (divisor := self.ref(("divisor", index, position))) in layout.places:
            self._formula("divisor", divisor, layout.cell_of(divisor).format)

    def _result(self, result: Result) -> None:
        page, name, outcome = self.page, result.name, self.found.outcome(result.name)
        if outcome and self.found.covariance and self.found.covariance.r:
            page.row += 1
            page.bands[page.row] = "input"
            self._put("description", _("Cross terms"), "words")
            cross, u = (self.ref((self.method, part, name)) for part in ("sum of cross", "u"))
            self._formula("share", f"IF({u}=0,0,{cross}/{u}^2)", "0.0%")
        page.row += 1
        page.bands[page.row] = "total"
        if self.found.budget.results:
            self._put("name", name, "label")
        else:
            self._formula("name", literal(name), style="label")
        self._put("description", result.description, "text")
        self._put("unit", result.unit, "text", ("unit", name))
        self._put("distribution", _(labels.RESULT), "label")
        if not outcome:
            return
        y, shown = self.ref((labels.KRAGTEN, "y", name)), decimals(outcome.u, 3)
        u, dof, k, U = (self.ref((self.method, part, name)) for part in ("u", "dof", "k", "U"))

        def sound(text: str) -> str:
            return f'IF({self.ref("fault")}="",{text},"—")'

        self._formula("value", sound(y), shown, "strong")
        self._formula("dof", sound(dof), DOF_FORMAT, "strong")
        self._formula("u_y", sound(u), shown, "strong")
        self._formula("share", sound(f"IF({u}=0,0,1)"), "0.0%", "strong")
        relative = decimals(100 * outcome.U / abs(outcome.value), 2) if outcome.value else ""
        closing = [
            (_("Expanded uncertainty U"), U, shown),
            (_("U relative to the value"), f'IF({y}=0,"—",{U}/ABS({y}))', f"{relative or '0.0'}%"),
        ]
        if is_factor(result):
            closing = [(_("Uncertainty factor F"), self.ref(("factor", name)), decimals((outcome.factor or 1) - 1, 3))]
        for label, text, format in [(_("Coverage factor k"), k, "0.00"), *closing]:
            page.row += 1
            self._put("u", label, "strong")
            page.merge(_COLUMN["u"], _COLUMN["c"])
            self._formula("u_y", sound(text), format, "strong")
