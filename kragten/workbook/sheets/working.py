"""The Working sheet: what a reviewer need not read to follow u, and may check all the same."""

from itertools import combinations

from ...basics.language import _
from ...evaluation.outcomes import Examination
from ...propagation.covariance import Block
from ..layout import labels
from ..layout.labels import Role
from ..layout.pages import DOF_FORMAT, Layout, Page, decimals
from .combination import spell_partners
from .correlations import Link, list_links

MOST_BARS = 40


def ensure_working_page(layout: Layout) -> Page:
    """Return the Working sheet, and start it if there is none yet."""
    return layout.pages.get(labels.WORKING) or layout.page(labels.WORKING, 40, 16, 14)


def _spell_term(share: str, dof: str) -> str:
    return f"IF(ISNUMBER({dof}),{share}^2/{dof},0)"


class DegreesOfFreedom:
    """Writes a result's effective degrees of freedom.

    Welch–Satterthwaite (GUM G.2b) is 1 / Σ share²/ν, over independent estimates of variance.
    """

    def __init__(self, layout: Layout, examination: Examination, sheet: Role, name: str) -> None:
        assert examination.covariance
        self.page = ensure_working_page(layout)
        self.ref = layout.ref
        self.sheet = sheet
        self.name = name
        self.covariance = examination.covariance
        self.links = list_links(examination)
        self.u = layout.ref((sheet, "u", name))

    def _spell_portion(self, index: int, source: int | None) -> str:
        """Return the factor from an input's share of u² to one source's."""
        if source is None or len(self.covariance.quantities[index].sources) == 1:
            return ""
        whole = self.ref(("u", index))
        return f"*IF({whole}=0,0,({self.ref(('source u', index, source))}/{whole})^2)"

    def _dof_cell(self, index: int, source: int | None) -> str:
        if source is None:
            return self.ref(("dof", index))
        return self.ref(("source dof", index, source))

    def _share_cell(self, index: int) -> str:
        return self.ref((self.sheet, "share", self.name, index))

    def _spell_independent_terms(self, index: int) -> str:
        """Return Σ share²/ν over those sources of an input that are tied to no other."""
        alone = self.covariance.alone[index]
        sources = self.covariance.quantities[index].sources
        is_tied = any(index in group for group in self.covariance.tied)
        members: list[int | None] = [*alone]
        if len(alone) == len(sources) and not is_tied:
            members = [None]  # the input as a whole
        return self._spell_terms(index, members)

    def _spell_terms(self, index: int, sources: list[int | None]) -> str:
        """Return Σ share²/ν over these sources of an input."""
        terms = []
        for source in sources:
            share = f"({self._share_cell(index)}{self._spell_portion(index, source)})"
            terms.append(_spell_term(share, self._dof_cell(index, source)))
        return "+".join(terms) or "0"

    def _spell_share(self, index: int, source: int | None, among: list[Link]) -> str:
        """Return the share of u² of an input or of one source, with its half of the cross terms of these links."""

        def u_y(other: int) -> str:
            return self.ref((self.sheet, "u_y", self.name, other))

        share = self._share_cell(index) + self._spell_portion(index, source)
        if others := spell_partners(self.page.layout, index, among, u_y):
            share += f"+IF({self.u}=0,0,{u_y(index)}*({others})/{self.u}^2)"
        return share

    def _write_untied_dof(self, block: Block, among: list[Link]) -> str:
        """Write the degrees of freedom that tied inputs would have without the stated r, and return their cell."""
        page = self.page
        terms = [self._write_tied_term(part) for part in block.parts if len(part.members) > 1]
        page.headings(_("Without the stated correlations"), _("Share"), _("Share² / ν"))
        top = page.row + 1
        shared_links = [link for link in among if link.sources]
        lone = [part.members[0] for part in block.parts if len(part.members) == 1]
        for index, _whole in block.members:
            share = self._spell_share(index, None, shared_links)
            page.derive(self.covariance.quantities[index].name, share, format="0.0%")
            sources = [source for owner, source in lone if owner == index]
            if len(sources) == len(self.covariance.quantities[index].sources):
                sources = [None]  # the input as a whole
            page.formula(page.row, 3, self._spell_terms(index, sources), format="0.00000")
        shares = page.span(top, 2, page.row, 2)
        terms.append(f"SUM({page.span(top, 3, page.row, 3)})")
        share = page.derive(_("Together"), f"SUM({shares})", "strong", "0.0%")
        total = page.formula(page.row, 3, "+".join(terms), "strong", "0.00000")
        dof = f'IF(AND({total}>0,{share}>0),{share}^2/{total},"∞")'
        return page.derive(_("Degrees of freedom"), dof, format=DOF_FORMAT)

    def _write_tied_term(self, block: Block) -> str:
        """Write the inputs that rest on one estimate of variance, and return their one term."""
        page = self.page
        members = dict(block.members)
        among = [link for link in self.links if link.is_in(members)]
        untied_dof = ""
        if block.parts:
            untied_dof = self._write_untied_dof(block, among)
        page.headings(_("Inputs that rest on one estimate of variance"), _("Share"), labels.DOF)
        top = page.row + 1
        for index, source in members.items():
            share = self._spell_share(index, source, among)
            page.derive(self.covariance.quantities[index].name, share, format="0.0%")
            page.formula(page.row, 3, self._dof_cell(index, source), format=DOF_FORMAT)
        shares = page.span(top, 2, page.row, 2)
        dofs = ",".join(filter(None, (page.span(top, 3, page.row, 3), untied_dof)))
        share = page.derive(_("Together"), f"SUM({shares})", "strong", "0.0%")
        dof = page.formula(page.row, 3, f'IF(COUNT({dofs})>0,MIN({dofs}),"∞")', "strong", DOF_FORMAT)
        return _spell_term(share, dof)

    def write(self) -> None:
        """Write each input's share, the sum, and the degrees of freedom that follow."""
        page = self.page
        sheet = self.sheet
        name = self.name
        u = self.u
        page.section(_("Degrees of freedom of {name}").format(name=name) + f" ({_(sheet.name)})")
        page.headings(_(labels.INPUT), _("Share"), _("Share² / ν"), gap=0)
        top = page.row + 1
        for index, quantity in enumerate(self.covariance.quantities):
            share = f"IF({u}=0,0,{self.ref((sheet, 'squares', name, index))}/{u}^2)"
            page.derive(quantity.name, share, format="0.0%", key=(sheet, "share", name, index))
            page.formula(page.row, 3, self._spell_independent_terms(index), format="0.00000")
        independent = f"SUM({page.span(top, 3, page.row, 3)})" if page.row >= top else "0"
        total = "+".join([independent, *map(self._write_tied_term, self.covariance.blocks)])
        total = page.derive(_("Sum of share² / ν"), total, format="0.00000")
        dof = f'IF({total}>0,1/{total},"∞")'
        dof = page.derive(_("Effective degrees of freedom"), dof, "strong", DOF_FORMAT, (sheet, "dof", name))
        whole = f'IF(ISNUMBER({dof}),IF({dof}<1E9,MAX(INT({dof}+0.000001),1),"∞"),"∞")'
        page.derive(_("As a whole number"), whole, format="0", key=(sheet, "whole dof", name))


def write_result_correlations(layout: Layout, examination: Examination, sheet: Role) -> None:
    """Write the correlation of each pair of results."""
    page = ensure_working_page(layout)
    names = [result.name for result in examination.results]
    if len(names) < 2:
        return
    page.section(_("Correlations between the results"))
    for one, other in combinations(names, 2):
        contributions = layout.ref((sheet, "u_y", one))
        covariance = f"SUMPRODUCT({contributions},{layout.ref((sheet, 'u_y', other))})"
        if list_links(examination):
            covariance += f"+SUMPRODUCT({contributions},{layout.ref((sheet, 'partners', other))})"
        both = "*".join(layout.ref((sheet, "u", name)) for name in (one, other))
        page.derive(f"r({one}, {other})", f"IF({both}=0,0,({covariance})/({both}))", format="0.000")


def write_bar_rows(layout: Layout, examination: Examination, sheet: Role) -> tuple[int, int]:
    """Write the data of the chart, and return the first and last row of its bars.

    They are u, and then the inputs by size, whichever they are at the time.
    """
    page = ensure_working_page(layout)
    name = examination.results[0].name
    count = len(examination.budget.inputs)
    outcome = examination.outcome(name)
    shown = decimals(outcome.u if outcome else 0.0, 3)
    page.section(_("Bars of the chart"))
    page.headings(_("By size"), f"|u({name},xi)|", _(labels.INPUT), _("With ties parted"), gap=0)
    u = page.derive(name, layout.ref((sheet, "u", name)), format=shown)
    top = page.row
    bottom = top + max(count, 1)
    names = page.span(top + 1, 3, bottom, 3)
    sizes = page.span(top + 1, 4, bottom, 4)
    for index, item in enumerate(examination.budget.inputs):
        page.row += 1
        row = page.row
        page.put(row, 3, item.name, "label")
        size = f"ABS({layout.ref((sheet, 'u_y', name, index))})+{count - index}*1E-13*IF({u}>0,{u},1E-280)"
        page.formula(row, 4, size, format=shown)
        if index < MOST_BARS:
            ranked = page.formula(row, 2, f"LARGE({sizes},{index + 1})", format=shown)
            page.formula(row, 1, f"INDEX({names},MATCH({ranked},{sizes},0))", "words")
    return top, top + min(count, MOST_BARS)
