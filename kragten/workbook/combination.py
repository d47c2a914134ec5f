"""The rows beneath a grid: u(y,xi), squares, cross terms, u, degrees of freedom, k, U and the statement."""

from collections.abc import Callable, Iterable

from openpyxl.utils.cell import get_column_letter as letter

from ..basics.language import _
from ..evaluation.outcomes import Examination
from ..propagation.covariance import Block
from .correlations import Link, links
from .labels import KRAGTEN
from .layout import Page, Style, decimals


class Combination:
    def __init__(self, page: Page, found: Examination, first: int) -> None:
        assert found.evaluation and found.covariance
        self.page, self.ref, self.first = page, page.layout.ref, first
        self.evaluation, self.covariance = found.evaluation, found.covariance
        self.count = len(found.budget.inputs)
        self.links = links(found)

    def at(self, index: int, row: int) -> str:
        return f"{letter(self.first + index)}{row}"

    def whole(self, row: int) -> str:
        return f"{self.at(0, row)}:{self.at(max(self.count - 1, 0), row)}"

    def across(
        self, label: str, cell: Callable[[int], str | None], format: str = "", key: tuple[str, str] | None = None
    ) -> int:
        page = self.page
        page.row += 1
        page.put(page.row, 1, label, "label")
        for index in range(self.count):
            if text := cell(index):
                page.formula(page.row, self.first + index, text, format=format, key=key and (page.role, *key, index))
        return page.row

    def total(self, row: int, format: str = "", style: Style = "computed") -> str:
        return self.page.formula(row, 2, f"SUM({self.whole(row)})", style, format)

    def write(self, contribution: Callable[[str, int], str]) -> None:
        rows: dict[str, tuple[int, int]] = {}
        for name in (*self.evaluation.results, *self.evaluation.steps):
            rows[name] = self._uncertainty(name, contribution)
            if name in self.evaluation.results:
                self._coverage(name, rows[name][0])
                self._statement(name)
            self.page.row += 1
        results = list(self.evaluation.results)
        for position, one in enumerate(results):
            for other in results[position + 1 :]:
                parts = [f"SUMPRODUCT({self.whole(rows[one][0])},{self.whole(row)})" for row in rows[other] if row]
                both = f"{self._own('u', one)}*{self._own('u', other)}"
                self.page.derive(f"r({one}, {other})", f"IF({both}=0,0,({'+'.join(parts)})/({both}))", format="0.000")

    def _own(self, part: str, name: str) -> str:
        return self.ref((self.page.role, part, name))

    def _partners(self, index: int, row: int, among: Iterable[Link]) -> str:
        """Σⱼ r(xᵢ,xⱼ) u(y,xⱼ)"""
        return "+".join(f"{self.ref(link)}*{self.at(link.other(index), row)}" for link in among if index in link.pair)

    def _uncertainty(self, name: str, contribution: Callable[[str, int], str]) -> tuple[int, int]:
        """QUAM E.2.5 to E.2.7. Gives the rows of the u(y,xᵢ) and of their correlated partners, or 0."""
        page, u = self.page, (self.evaluation.results | self.evaluation.steps)[name].u
        shown, squared = decimals(u, 5), decimals(u * u, 5)
        parts = self.across(f"u({name},xi)", lambda i: contribution(name, self.first + i), shown, ("u_y", name))
        squares = self.across(f"u({name},xi)²", lambda i: f"{self.at(i, parts)}^2", squared)
        variance, partners = self.total(squares, squared), 0
        if self.links:
            partners = self.across(
                f"Σ r(xi,xj) u({name},xj)", lambda i: self._partners(i, parts, self.links) or "0", shown
            )
            cross = self.across(_("Cross terms"), lambda i: f"{self.at(i, parts)}*{self.at(i, partners)}", squared)
            page.mark((page.role, "cross", name), f"B{cross}")
            variance = f"MAX({variance}+{self.total(cross, squared)},0)"
        else:
            page.row += 1
        page.derive(f"u({name})", f"SQRT({variance})", "strong", decimals(u, 4), (page.role, "u", name))
        return parts, partners

    def _portion(self, index: int, source: int | None) -> str:
        """The factor from an input's share of u² to one source's."""
        if source is None or len(self.covariance.quantities[index].sources) == 1:
            return ""
        whole = self.ref(("u", index))
        return f"*IF({whole}=0,0,({self.ref(('source u', index, source))}/{whole})^2)"

    def _dof_cell(self, index: int, source: int | None) -> str:
        return self.ref(("dof", index) if source is None else ("source dof", index, source))

    def _own_term(self, index: int, shares: int) -> str | None:
        alone, sources = self.covariance.alone[index], self.covariance.quantities[index].sources
        tied = any(index in group for group in self.covariance.tied)
        members: list[int | None] = [None] if len(alone) == len(sources) and not tied else [*alone]
        terms = [(self._dof_cell(index, s), f"({self.at(index, shares)}{self._portion(index, s)})") for s in members]
        return "+".join(f"IF(ISNUMBER({dof}),{share}^2/{dof},0)" for dof, share in terms)

    def _block_term(self, name: str, block: Block, parts: int, shares: int) -> str:
        members = dict(block.members)
        among = [link for link in self.links if link.is_in(members)]
        u = self._own("u", name)

        def share(index: int) -> str | None:
            if index not in members:
                return None
            partners = self._partners(index, parts, among)
            cross = partners and f"+IF({u}=0,0,{self.at(index, parts)}*({partners})/{u}^2)"
            return self.at(index, shares) + self._portion(index, members[index]) + cross

        row = self.across(_("Share, by estimate of variance"), share, "0.0%")
        variance = self.total(row, "0.0%")
        dofs = self.across(
            _("Its degrees of freedom"), lambda i: self._dof_cell(i, members[i]) if i in members else None
        )
        dof = self.page.formula(dofs, 2, f'IF(COUNT({self.whole(dofs)})>0,MIN({self.whole(dofs)}),"∞")')
        return f"IF(ISNUMBER({dof}),{variance}^2/{dof},0)"

    def _coverage(self, name: str, parts: int) -> None:
        """Welch–Satterthwaite (GUM G.2b) is 1 / Σ share²/dof, and k follows GUM G.4.1."""
        page, u = self.page, self._own("u", name)
        shares = self.across(
            _("Share"), lambda i: f"IF({u}=0,0,{self.at(i, parts + 1)}/{u}^2)", "0.0%", ("share", name)
        )
        terms = [self.total(self.across(_("Share² / dof"), lambda i: self._own_term(i, shares), "0.00000"), "0.00000")]
        terms += [self._block_term(name, block, parts, shares) for block in self.covariance.blocks]
        total = "+".join(terms)
        dof = page.derive(
            _("Effective degrees of freedom"),
            f'IF({total}>0,1/({total}),"∞")',
            format="0.0",
            key=(page.role, "dof", name),
        )
        whole = f'IF(ISNUMBER({dof}),IF({dof}<1E9,MAX(INT({dof}+0.000001),1),"∞"),"∞")'
        whole = page.derive(_("As a whole number"), whole, key=(page.role, "whole dof", name))
        p, k = self.ref("p"), self.ref("k")
        factor = f"IF(ISNUMBER({p}),{t_beyond(f'(1-{p})/2', whole)},IF(ISNUMBER({k}),{k},2))"
        k = page.derive(_("Coverage factor k"), factor, format="0.00", key=(page.role, "k", name))
        page.derive(
            f"U({name})", f"{k}*{u}", "strong", decimals(self.evaluation.results[name].U, 4), (page.role, "U", name)
        )

    def _statement(self, name: str) -> None:
        """The rules of `reporting.rounding`."""
        page, U, digits = self.page, self._own("U", name), self.ref("digits")
        y, unit = self.ref((KRAGTEN, "y", name)), self.ref(("unit", name))
        first = f"{digits}-1-INT(LOG10({U}))"
        clean = f"ROUND({U},{first}+7)"
        rounded = f'IF({U}=0,0,IF({self.ref("rounding")}="up",ROUNDUP({clean},{first}),ROUND({clean},{first})))'
        U = page.derive(_("U, rounded"), rounded)
        places = page.derive(_("Decimal places"), f"IF({U}=0,0,{digits}-1-INT(LOG10({U})+1E-9))")
        value = page.derive(_("Value, rounded"), f"IF({U}=0,{y},ROUND({y},{places}))")
        power = f"IF(OR({U}=0,AND({U}>=0.000001,{U}<=1000000)),0,INT(LOG10(MAX(ABS({value}),{U}))+1E-13))"
        power = page.derive(_("Power of ten"), power)
        both = '&" ± "&'.join(f"FIXED({x}/10^{power},MAX({places}+{power},0),TRUE)" for x in (value, U))
        bare = f'AND({power}=0,{unit}="")'
        text = f'IF({bare},"","(")&IF({U}=0,{value}&" ± 0",{both})&IF({bare},"",")")'
        text += f'&IF({power}=0,""," × 10^"&{power})&IF({unit}="",""," "&{unit})'
        page.derive(_("Statement"), text, "strong", key=(page.role, "statement", name))
        page.merge(2, 4)


def t_beyond(tail: str, dof: str) -> str:
    """The t or normal quantile that leaves `tail` above it."""
    t = f"IF({tail}<=0.5,TINV(2*({tail}),{dof}),-TINV(2*(1-({tail})),{dof}))"
    return f"IF(ISNUMBER({dof}),{t},-NORMSINV({tail}))"


def t_tail(x: str, dof: str) -> str:
    """The probability above `x`."""
    return f"IF(ISNUMBER({dof}),IF({x}>=0,TDIST({x},{dof},1),1-TDIST(-({x}),{dof},1)),NORMSDIST(-({x})))"
