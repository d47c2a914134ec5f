"""The budget table of the Budget sheet, as formulas that point to the working."""

from collections.abc import Hashable

from ...basics.float_noise import looks_typed, without_noise
from ...basics.language import _
from ...budget import Input, Result
from ...evaluation.outcomes import Examination
from ...propagation.inputs import sources_of
from ...reporting.forms import is_factor
from ...sources import KINDS
from ...sources.fields import POSITIVE
from ...sources.kind import BASIS
from ...views.budget_table import COLUMNS, distribution, headings
from ..layout import labels
from ..layout.entries import Entries, is_sound
from ..layout.fitting import typed_format
from ..layout.pages import DOF_FORMAT, Content, Page, Style, decimals, literal
from .grid import has_source_rows

_COLUMN = {key: column for column, key in enumerate((*COLUMNS, "type"), 1)}
LAST = len(_COLUMN)


class BudgetTable:
    """Writes one table for each result. The entries stand in the first."""

    def __init__(self, page: Page, examination: Examination, method: labels.Role) -> None:
        self.page = page
        self.ref = page.layout.ref
        self.examination = examination
        self.method = method
        self.has_origins = any(item.cell for item in examination.budget.inputs)

    def _put(self, column: str, content: Content, style: Style, key: Hashable = None) -> str:
        return self.page.put(self.page.row, _COLUMN[column], content or None, style, key=key)

    def _put_formula(
        self, column: str, text: str, format: str = "", style: Style = "computed", key: Hashable = None
    ) -> str:
        return self.page.formula(self.page.row, _COLUMN[column], text, style, format, key)

    def write(self) -> None:
        """Write the tables. That of an unfinished budget has no figures."""
        examination = self.examination
        if not examination.evaluation:
            self._write_headings("y", is_first=True)
            for index, item in enumerate(examination.budget.inputs):
                self._write_input(index, item, is_first=True)
            for result in examination.budget.results:
                self._write_result(result)
            return
        for number, name in enumerate(examination.evaluation.results):
            is_first = number == 0
            self._write_headings(name, is_first)
            for index, item in enumerate(examination.budget.inputs):
                self._write_input(index, item, is_first)
                self._write_figures(index, item, name, is_first)
            self._write_result(examination.result(name))

    def _write_headings(self, name: str, is_first: bool) -> None:
        page = self.page
        titles = [*headings(name), _("Type")]
        if self.has_origins:
            titles.append(_(labels.ORIGIN))
        page.headings(*titles)
        if not is_first:
            page.blocks.append(page.row)
        if len(self.examination.results) < 2:
            page.repeated = page.row, page.row, 0

    def _write_input(self, index: int, item: Input, is_first: bool) -> None:
        page = self.page
        page.row += 1
        page.bands[page.row] = "input"
        self._put("name", item.name, "label")
        if not is_first:
            self._put_formula("description", f'{self.ref(("description", index))}&""', style="line")
            self._put_formula("unit", f'{self.ref(("input unit", index))}&""', style="words")
            return
        self._put("description", item.description, "text", ("description", index))
        self._put("unit", item.unit, "words", ("input unit", index))
        if self.has_origins:
            page.put(page.row, LAST + 1, item.cell or None, "words")
        if not has_source_rows(item) or (item.sources and item.dof is not None):
            self._write_typed_dof(index, item)

    def _write_typed_dof(self, index: int, item: Input) -> None:
        page = self.page
        content = "∞" if item.dof is None else item.dof
        dof = page.put(page.row, _COLUMN["dof"], content, "typed", key=("dof", index))
        stated = f"AND({is_sound(dof, POSITIVE)},ISNUMBER({self.ref(('u', index))}))"
        Entries(page, item.name).require(f'IF(OR(ISBLANK({dof}),{dof}="∞"),TRUE,{stated})')

    def _write_computed_dof(self, index: int, item: Input, is_first: bool) -> None:
        if not is_first:
            dof = self.ref(("dof", index))
            self._put_formula("dof", f'IF(ISNUMBER({dof}),{dof},"∞")', DOF_FORMAT)
        elif has_source_rows(item):
            self._put_formula("dof", self.ref(("sources dof", index)), DOF_FORMAT, key=("dof", index))

    def _write_figures(self, index: int, item: Input, name: str, is_first: bool) -> None:
        """Write an input's figures, and under them a row for each of its sources."""
        assert self.examination.evaluation
        evaluated = self.examination.evaluation.inputs[item.name]
        outcome = self.examination.evaluation.results[name]
        u_format = decimals(evaluated.u, 3)
        c_format = decimals(outcome.contributions[item.name].sensitivity, 4)
        u_y_format = decimals(outcome.u, 3)
        value_format = typed_format(item.value) if looks_typed(evaluated.value) else u_format
        self._put_formula("value", self.ref(("value", index)), value_format)
        u = self._put_formula("u", self.ref(("u", index)), u_format)
        self._write_computed_dof(index, item, is_first)
        c = self._put_formula("c", self.ref(("slope", name, index)), c_format)
        u_y = self._put_formula("u_y", self.ref((self.method, "u_y", name, index)), u_y_format)
        share = self._put_formula("share", self.ref((self.method, "share", name, index)), "0.0%")
        if not has_source_rows(item):
            words = f"IF({u}=0,{literal(_('exact'))},{literal(_('normal'))})"
            self._put_formula("distribution", words, style="words")
            self._put_formula("type", f'IF({u}=0,"","B")', style="words")
        elif not item.sources:
            self._write_stated(index, 0)
            self._write_basis(item.basis, is_first)
        for position, source in enumerate(item.sources):
            self.page.row += 1
            self._put("description", source.name, "source")
            self._write_stated(index, position)
            part_format = decimals(evaluated.sources[source.name].u, 3)
            part = self._put_formula("u", self.ref(("source u", index, position)), part_format)
            self._put_formula("dof", self.ref(("source dof", index, position)), DOF_FORMAT)
            self._put_formula("c", c, c_format)
            self._put_formula("u_y", f"IF({u}=0,0,{u_y}*{part}/{u})", u_y_format)
            self._put_formula("share", f"IF({u}=0,0,{share}*({part}/{u})^2)", "0.0%")
            self._write_basis(str(source.fields.get(BASIS.key, "")), is_first)

    def _write_basis(self, basis: str, is_first: bool) -> None:
        """Say where a figure comes from, in a row under it. Only the first table does."""
        if basis and is_first:
            self.page.row += 1
            self._put("description", f"{_(BASIS.label)}: {basis}", "note")
            self.page.merge(_COLUMN["description"], LAST)

    def _write_stated(self, index: int, position: int) -> None:
        """Write a source's distribution, its stated width and its divisor."""
        layout = self.page.layout
        estimate = self.examination.inputs.quantities[index].sources[position]
        assert estimate
        source = sources_of(self.examination.budget.inputs[index])[position]
        self._put("distribution", distribution(estimate), "words")
        self._put("type", KINDS[source.kind].evaluation(source.fields), "words")
        if ("stated", index, position) in layout.aliases:
            sign = KINDS[source.kind].sign
            stated = float(estimate.stated or 0.0)
            shown = "General" if stated == without_noise(stated, 4) else decimals(stated, 4)
            if sign:
                shown = literal(f"{sign} ") + shown
            self._put_formula("stated", self.ref(("stated", index, position)), shown)
        divisor = self.ref(("divisor", index, position))
        if divisor in layout.places:
            self._put_formula("divisor", divisor, layout.cell_of(divisor).format)

    def _write_result(self, result: Result) -> None:
        page = self.page
        name = result.name
        outcome = self.examination.outcome(name)
        covariance = self.examination.covariance
        if outcome and covariance and covariance.r:
            self._write_cross_terms(name)
        page.row += 1
        page.bands[page.row] = "total"
        if self.examination.budget.results:
            self._put("name", name, "label")
        else:
            self._put_formula("name", literal(name), style="label")
        self._put("description", result.description, "text")
        self._put("unit", result.unit, "text", ("unit", name))
        self._put("distribution", _(labels.RESULT), "label")
        page.table_end = page.row
        page.blocks.append(page.row)
        if outcome:
            self._write_totals(result)

    def _write_cross_terms(self, name: str) -> None:
        page = self.page
        page.row += 1
        page.bands[page.row] = "input"
        self._put("description", _("Cross terms"), "words")
        cross = self.ref((self.method, "sum of cross", name))
        u = self.ref((self.method, "u", name))
        self._put_formula("share", f"IF({u}=0,0,{cross}/{u}^2)", "0.0%")

    def _write_totals(self, result: Result) -> None:
        """Write a result's figures, and under them k and the expanded uncertainty."""
        name = result.name
        outcome = self.examination.outcome(name)
        assert outcome
        shown = decimals(outcome.u, 3)
        y = self.ref((labels.KRAGTEN, "y", name))
        u, dof, k, U = (self.ref((self.method, part, name)) for part in ("u", "dof", "k", "U"))
        self._write_total("value", y, shown)
        self._write_total("dof", dof, DOF_FORMAT)
        self._write_total("u_y", u, shown)
        self._write_total("share", f"IF({u}=0,0,1)", "0.0%")
        self._add_closing_row(_("Coverage factor k"), k, "0.00")
        if is_factor(result):
            factor_format = decimals((outcome.factor or 1) - 1, 3)
            self._add_closing_row(_("Uncertainty factor F"), self.ref(("factor", name)), factor_format)
            return
        self._add_closing_row(_("Expanded uncertainty U"), U, shown)
        relative = decimals(100 * outcome.U / abs(outcome.value), 2) if outcome.value else ""
        self._add_closing_row(_("U relative to the value"), f'IF({y}=0,"—",{U}/ABS({y}))', f"{relative or '0.0'}%")

    def _write_total(self, column: str, text: str, format: str) -> None:
        """Write a figure of the result, which gives way to a dash while an entry is unsound."""
        self._put_formula(column, f'IF({self.ref("problem")}="",{text},"—")', format, "strong")

    def _add_closing_row(self, label: str, text: str, format: str) -> None:
        self.page.row += 1
        self._put("u", label, "strong")
        self.page.merge(_COLUMN["u"], _COLUMN["c"])
        self._write_total("u_y", text, format)
