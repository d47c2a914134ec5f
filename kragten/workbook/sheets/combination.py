"""The rows beneath a grid: u(y,xi), squares, cross terms, u, k and U."""

from collections.abc import Callable, Iterable

from ...basics.language import _
from ...evaluation.outcomes import Examination
from ...spreadsheet.syntax import column_letter
from ..layout.pages import Layout, Page, decimals
from .correlations import Link, list_links
from .quantiles import t_beyond


def spell_partners(layout: Layout, index: int, among: Iterable[Link], u_y: Callable[[int], str]) -> str:
    """Return the formula of Σⱼ r(xᵢ,xⱼ) u(y,xⱼ) for the input i."""
    return "+".join(f"{layout.ref(link)}*{u_y(link.other(index))}" for link in among if index in link.pair)


class Combination:
    """Writes the rows that combine a grid's contributions into u and U."""

    def __init__(self, page: Page, examination: Examination, first: int) -> None:
        assert examination.evaluation
        self.page = page
        self.ref = page.layout.ref
        self.first = first
        """The column of the first input."""
        self.evaluation = examination.evaluation
        self.count = len(examination.budget.inputs)
        self.links = list_links(examination)

    def _address(self, index: int, row: int) -> str:
        return f"{column_letter(self.first + index)}{row}"

    def _write_row(self, label: str, cell: Callable[[int], str], format: str, part: str, name: str) -> int:
        """Write a formula under each input, and return the row's number."""
        page = self.page
        page.row += 1
        page.put(page.row, 1, label, "label")
        for index in range(self.count):
            page.formula(page.row, self.first + index, cell(index), format=format, key=(page.role, part, name, index))
        page.mark(
            (page.role, part, name), f"{self._address(0, page.row)}:{self._address(max(self.count - 1, 0), page.row)}"
        )
        return page.row

    def _write_total(self, row: int, format: str, part: str, name: str) -> str:
        role = self.page.role
        cells = self.ref((role, part, name))
        return self.page.formula(row, 2, f"SUM({cells})", format=format, key=(role, f"sum of {part}", name))

    def write(self, contribution: Callable[[str, int], str]) -> None:
        """Write the rows of every result. `contribution` spells u(y,xi) from a result's name and a column."""
        for number, name in enumerate(self.evaluation.results):
            if number > 0:
                self.page.row += 1
            u = self._write_uncertainty(name, contribution)
            self._write_expanded(name, u)

    def _write_uncertainty(self, name: str, contribution: Callable[[str, int], str]) -> str:
        """Combine the contributions as in QUAM E.2.5 to E.2.7, and return the cell of u."""
        page = self.page
        u = self.evaluation.results[name].u
        shown = decimals(u, 5)
        squared = decimals(u * u, 5)
        parts = self._write_row(f"u({name},xi)", lambda i: contribution(name, self.first + i), shown, "u_y", name)
        squares = self._write_row(f"u({name},xi)²", lambda i: f"{self._address(i, parts)}^2", squared, "squares", name)
        variance = self._write_total(squares, squared, "squares", name)
        if self.links:
            cross_terms = self._write_cross_terms(name, parts, shown, squared)
            variance = f"MAX({variance}+{cross_terms},0)"
        else:
            page.row += 1
        cell = page.derive(f"u({name})", f"SQRT({variance})", "strong", shown, (page.role, "u", name))
        self._write_unit(name)
        return cell

    def _write_unit(self, name: str) -> None:
        """Write a result's unit beside the figure in the current row."""
        self.page.formula(self.page.row, 3, f'{self.ref(("unit", name))}&""', "words")

    def _write_cross_terms(self, name: str, parts: int, shown: str, squared: str) -> str:
        """Write the cross terms of the contributions in row `parts`, and return the cell of their sum."""

        def spell_correlated(index: int) -> str:
            return spell_partners(self.page.layout, index, self.links, lambda other: self._address(other, parts)) or "0"

        partners = self._write_row(f"Σ r(xi,xj) u({name},xj)", spell_correlated, shown, "partners", name)

        def spell_product(index: int) -> str:
            return f"{self._address(index, parts)}*{self._address(index, partners)}"

        products = self._write_row(_("Cross terms"), spell_product, squared, "cross", name)
        return self._write_total(products, squared, "cross", name)

    def _write_expanded(self, name: str, u: str) -> None:
        """Write k and U as in GUM G.4.1. The degrees of freedom are worked out on the Working sheet."""
        page = self.page
        p = self.ref("p")
        stated_k = self.ref("k")
        t = t_beyond(f"(1-{p})/2", self.ref((page.role, "whole dof", name)))
        factor = f"IF(ISNUMBER({p}),{t},IF(ISNUMBER({stated_k}),{stated_k},2))"
        k = page.derive(_("Coverage factor k"), factor, format="0.00", key=(page.role, "k", name))
        shown = decimals(self.evaluation.results[name].u, 5)
        page.derive(f"U({name})", f"{k}*{u}", "strong", shown, (page.role, "U", name))
        self._write_unit(name)
