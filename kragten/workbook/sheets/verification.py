"""The Verification sheet: `reporting.zeta_scores` as live formulas, with a chart."""

from ...basics.language import _
from ...budget import Verification
from ...budget.verification import LABELS
from ...evaluation.outcomes import Examination
from ...reporting.zeta_scores import CONSISTENT, QUESTIONABLE, UNDERSTATED, UNSCORED
from ...sources.fields import NOT_NEGATIVE
from ..layout import labels
from ..layout.blocks import ENTRY, LABEL, NUMBER, LabelledBlock, ensure_blocks_page
from ..layout.entries import is_chosen
from ..layout.pages import ChartSpec, Layout, literal

_CHART_ROWS = 14


def write_verification_sheet(layout: Layout, examination: Examination, method: labels.Role) -> None:
    """Write a block for each result that has rounds. `method` is the sheet that gives u."""
    for result in examination.results:
        if result.verification:
            block = _RoundsBlock(layout, result.name, result.verification)
            if examination.evaluation:
                block.write_scores(method)


class _RoundsBlock(LabelledBlock):
    """The rounds, the scores and the chart of one result."""

    def __init__(self, layout: Layout, name: str, verification: Verification) -> None:
        """Write the entries."""
        super().__init__(ensure_blocks_page(layout, labels.VERIFICATION), _("Rounds of {name}").format(name=name))
        self.name = name
        self.put_fixed(self.next_row(_(labels.RESULT)), ENTRY, name)
        answer = "yes" if verification.relative else "no"
        relative = self.put_choice(self.next_row(_(LABELS["relative"])), ENTRY, answer, labels.YES_OR_NO)
        self.is_relative = is_chosen(relative, labels.YES_OR_NO["yes"])
        self.start_list(max(map(len, (verification.assigned, verification.u_assigned, verification.results))))
        self.assigned = self.add_data(_(LABELS["assigned"]), tuple(verification.assigned))
        self.u_assigned = self.add_data(_(LABELS["u_assigned"]), tuple(verification.u_assigned), NOT_NEGATIVE)
        self.results = self.add_data(_(LABELS["results"]), tuple(verification.results))

    def write_scores(self, method: labels.Role) -> None:
        """Write each round's ζ, the test of them all, and the chart."""
        self.require_all(self.assigned, self.results)
        self.require_numbers(self.u_assigned, self.u_assigned, NOT_NEGATIVE)
        zeta = self._write_zeta(method)
        self._write_test(zeta)
        self._add_chart()

    def _write_zeta(self, method: labels.Role) -> str:
        """Write the columns of u and of ζ, and return the range of ζ."""
        layout = self.page.layout
        y = self.derive(_("Value in the budget, y"), layout.ref((labels.KRAGTEN, "y", self.name)))
        u = self.derive(_("Combined standard uncertainty u"), layout.ref((method, "u", self.name)))

        def scaled_u(row: list[str]) -> str:
            return f'IFERROR(IF({self.is_relative},{u}*ABS({row[0]}/{y}),{u}),"—")'

        def zeta(row: list[str]) -> str:
            assigned, u_assigned, result, our_u = row
            return f'IFERROR(({result}-{assigned})/SQRT({our_u}^2+{u_assigned}^2),"—")'

        self.add_formulas(_("Our u"), [self.results], scaled_u)
        return self.add_formulas("ζ", range(self.assigned, self.last_column + 1), zeta)

    def _write_test(self, zeta: str) -> None:
        count = self.derive(_("Number of rounds"), f"COUNT({self.span(self.results, self.results)})")
        chi_squared = self.derive("Σζ²", f'IF(COUNT({zeta})={count},SUMSQ({zeta}),"—")', "strong")
        critical = self.derive(_("95 % limit"), f"CHIINV(0.05,{count})")
        verdict = f"IF({chi_squared}<={critical},{literal(_(CONSISTENT))},{literal(_(UNDERSTATED))})"
        verdict = f"IF(ISNUMBER({chi_squared}),{verdict},{literal(_(UNSCORED))})"
        problem = self.page.layout.ref("problem")
        self.page.row += 2
        self.page.formula(self.page.row, LABEL, f'IF({problem}="",{verdict},{problem})', "statement")
        self.page.merge(LABEL, self.last_column)

    def _add_chart(self) -> None:
        """Chart ζ between two lines, which take a column each."""
        page = self.page
        columns = (NUMBER, self.last_column, self.last_column + 1, self.last_column + 2)
        self.add_formulas(_("Lower line"), [self.results], lambda _row: f"-{QUESTIONABLE}")
        self.add_formulas(_("Upper line"), [self.results], lambda _row: f"{QUESTIONABLE}")
        rows = (self.head + 1, self.head + self.height)
        page.charts.append(ChartSpec("line", self.subject, (page.row + 2, 1), rows, columns, height=_CHART_ROWS))
        page.row += _CHART_ROWS + 1
