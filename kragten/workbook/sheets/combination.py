"""The rows beneath a grid: u(y,xi), squares, cross terms, u, k and U."""

from collections.abc import Callable, Iterable

from ...basics.language import _
from ...evaluation.outcomes import Examination
from ...spreadsheet.syntax import column_letter
from ..layout.pages import Layout, Page, decimals
from .correlations import Link, links


def partners(layout: Layout, index: int, among: Iterable[Link], u_y: Callable[[int], str]) -> str:
    """Σⱼ r(xᵢ,xⱼ) u(y,xⱼ)"""
    return "+".join(f"{layout.ref(link)}*{u_y(link.other(index))}" for link in among if index in link.pair)


class Combination:
    def __init__(self, page: Page, found: Examination, first: int) -> None:
        assert found.evaluation
        self.page, self.ref, self.first, self.evaluation = page, page.layout.ref, first, found.evaluation
        self.count, self.links = len(found.budget.inputs), links(found)

    def _at(self, index: int, row: int) -> str:
        return f"{column_letter(self.first + index)}{row}"

    def _across(self, label: str, cell: Callable[[int], str], format: str, part: str, name: str) -> int:
        page = self.page
        page.row += 1
        page.put(page.row, 1, label, "label")
        for index in range(self.count):
            page.formula(page.row, self.first + index, cell(index), format=format, key=(page.role, part, name, index))
        page.mark((page.role, part, name), f"{self._at(0, page.row)}:{self._at(max(self.count - 1, 0), page.row)}")
        return page.row

    def _total(self, row: int, format: str, part: str, name: str) -> str:
        role = self.page.role
        return self.page.formula(
            row, 2, f"SUM({self.ref((role, part, name))})", format=format, key=(role, f"sum of {part}", name)
        )

    def write(self, contribution: Callable[[str, int], str]) -> None:
        for number, name in enumerate(self.evaluation.results):
            self.page.row += bool(number)
            self._expanded(name, self._uncertainty(name, contribution))

    def _uncertainty(self, name: str, contribution: Callable[[str, int], str]) -> str:
        """QUAM E.2.5 to E.2.7."""
        page, u = self.page, self.evaluation.results[name].u
        shown, squared = decimals(u, 5), decimals(u * u, 5)
        parts = self._across(f"u({name},xi)", lambda i: contribution(name, self.first + i), shown, "u_y", name)
        squares = self._across(f"u({name},xi)²", lambda i: f"{self._at(i, parts)}^2", squared, "squares", name)
        variance = self._total(squares, squared, "squares", name)
        if self.links:

            def correlated(index: int) -> str:
                return partners(page.layout, index, self.links, lambda other: self._at(other, parts)) or "0"

            others = self._across(f"Σ r(xi,xj) u({name},xj)", correlated, shown, "partners", name)
            cross = self._across(
                _("Cross terms"), lambda i: f"{self._at(i, parts)}*{self._at(i, others)}", squared, "cross", name
            )
            variance = f"MAX({variance}+{self._total(cross, squared, 'cross', name)},0)"
        else:
            page.row += 1
        return page.derive(f"u({name})", f"SQRT({variance})", "strong", decimals(u, 4), (page.role, "u", name))

    def _expanded(self, name: str, u: str) -> None:
        """GUM G.4.1. The degrees of freedom are worked out on a sheet of their own."""
        page, p, k = self.page, self.ref("p"), self.ref("k")
        t = t_beyond(f"(1-{p})/2", self.ref((page.role, "whole dof", name)))
        factor = f"IF(ISNUMBER({p}),{t},IF(ISNUMBER({k}),{k},2))"
        k = page.derive(_("Coverage factor k"), factor, format="0.00", key=(page.role, "k", name))
        U = self.evaluation.results[name].U
        page.derive(f"U({name})", f"{k}*{u}", "strong", decimals(U, 4), (page.role, "U", name))


def t_beyond(tail: str, dof: str) -> str:
    """The t or normal quantile that leaves `tail` above it."""
    t = f"IF({tail}<=0.5,TINV(2*({tail}),{dof}),-TINV(2*(1-({tail})),{dof}))"
    return f"IF(ISNUMBER({dof}),{t},-NORMSINV({tail}))"


def t_tail(x: str, dof: str) -> str:
    """The probability above `x`."""
    return f"IF(ISNUMBER({dof}),IF({x}>=0,TDIST({x},{dof},1),1-TDIST(-({x}),{dof},1)),NORMSDIST(-({x})))"
