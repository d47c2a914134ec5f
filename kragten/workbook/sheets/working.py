"""The Working sheet: what a reviewer need not read to follow u, and may check all the same."""

from ...basics.language import _
from ...evaluation.outcomes import Examination
from ...propagation.covariance import Block
from ..layout import labels
from ..layout.labels import Role
from ..layout.pages import DOF_FORMAT, Layout, Page, decimals, literal
from .combination import partners
from .correlations import links

MOST_BARS = 40
_IN_ONE_CELL = 12


def working_page(layout: Layout) -> Page:
    return layout.pages.get(labels.WORKING) or layout.page(labels.WORKING, 40, 16, 14)


class DegreesOfFreedom:
    """Welch–Satterthwaite (GUM G.2b) is 1 / Σ share²/ν, over independent estimates of variance."""

    def __init__(self, layout: Layout, found: Examination, sheet: Role, name: str) -> None:
        assert found.covariance
        self.page, self.ref, self.sheet, self.name = working_page(layout), layout.ref, sheet, name
        self.covariance, self.links, self.u = found.covariance, links(found), layout.ref((sheet, "u", name))

    def _portion(self, index: int, source: int | None) -> str:
        """The factor from an input's share of u² to one source's."""
        if source is None or len(self.covariance.quantities[index].sources) == 1:
            return ""
        whole = self.ref(("u", index))
        return f"*IF({whole}=0,0,({self.ref(('source u', index, source))}/{whole})^2)"

    def _dof(self, index: int, source: int | None) -> str:
        return self.ref(("dof", index) if source is None else ("source dof", index, source))

    def _share(self, index: int) -> str:
        return self.ref((self.sheet, "share", self.name, index))

    def _own_term(self, index: int) -> str:
        alone, sources = self.covariance.alone[index], self.covariance.quantities[index].sources
        tied = any(index in group for group in self.covariance.tied)
        members: list[int | None] = [None] if len(alone) == len(sources) and not tied else [*alone]
        terms = [(self._dof(index, s), f"({self._share(index)}{self._portion(index, s)})") for s in members]
        return "+".join(f"IF(ISNUMBER({dof}),{share}^2/{dof},0)" for dof, share in terms) or "0"

    def _block_term(self, block: Block) -> str:
        page, members, u = self.page, dict(block.members), self.u
        among = [link for link in self.links if link.is_in(members)]
        page.headings(_("Inputs that rest on one estimate of variance"), _("Share"), labels.DOF)
        top = page.row + 1

        def u_y(index: int) -> str:
            return self.ref((self.sheet, "u_y", self.name, index))

        for index, source in members.items():
            others = partners(page.layout, index, among, u_y)
            cross = others and f"+IF({u}=0,0,{u_y(index)}*({others})/{u}^2)"
            page.derive(
                self.covariance.quantities[index].name,
                self._share(index) + self._portion(index, source) + cross,
                format="0.0%",
            )
            page.formula(page.row, 3, self._dof(index, source), format=DOF_FORMAT)
        shares, dofs = (page.span(top, column, page.row, column) for column in (2, 3))
        share = page.derive(_("Together"), f"SUM({shares})", "strong", "0.0%")
        dof = page.formula(page.row, 3, f'IF(COUNT({dofs})>0,MIN({dofs}),"∞")', "strong", DOF_FORMAT)
        return f"IF(ISNUMBER({dof}),{share}^2/{dof},0)"

    def write(self) -> None:
        page, sheet, name, u = self.page, self.sheet, self.name, self.u
        page.section(_("Degrees of freedom of {name}").format(name=name) + f" ({_(sheet.name)})")
        page.headings(_(labels.INPUT), _("Share"), _("Share² / ν"), gap=0)
        top = page.row + 1
        for index, quantity in enumerate(self.covariance.quantities):
            share = f"IF({u}=0,0,{self.ref((sheet, 'squares', name, index))}/{u}^2)"
            page.derive(quantity.name, share, format="0.0%", key=(sheet, "share", name, index))
            page.formula(page.row, 3, self._own_term(index), format="0.00000")
        own = [f"SUM({page.span(top, 3, page.row, 3)})"] if page.row >= top else ["0"]
        total = "+".join([*own, *map(self._block_term, self.covariance.blocks)])
        total = page.derive(_("Sum of share² / ν"), total, format="0.00000")
        dof = f'IF({total}>0,1/{total},"∞")'
        dof = page.derive(_("Effective degrees of freedom"), dof, "strong", DOF_FORMAT, (sheet, "dof", name))
        whole = f'IF(ISNUMBER({dof}),IF({dof}<1E9,MAX(INT({dof}+0.000001),1),"∞"),"∞")'
        page.derive(_("As a whole number"), whole, format="0", key=(sheet, "whole dof", name))


def result_correlations(layout: Layout, found: Examination, sheet: Role) -> None:
    page, names = working_page(layout), [result.name for result in found.results]
    if len(names) > 1:
        page.section(_("Correlations between the results"))
    for position, one in enumerate(names):
        for other in names[position + 1 :]:
            rows = [layout.ref((sheet, part, other)) for part in ("u_y", "partners")[: 1 + bool(links(found))]]
            covariance = "+".join(f"SUMPRODUCT({layout.ref((sheet, 'u_y', one))},{row})" for row in rows)
            both = "*".join(layout.ref((sheet, "u", name)) for name in (one, other))
            page.derive(f"r({one}, {other})", f"IF({both}=0,0,({covariance})/({both}))", format="0.000")


def bar_rows(layout: Layout, found: Examination, sheet: Role) -> tuple[int, int]:
    """The first and last row of the chart's bars: u, then the inputs by size, whichever they are at the time."""
    page, name, count = working_page(layout), found.results[0].name, len(found.budget.inputs)
    outcome = found.outcome(name)
    shown = decimals(outcome.u if outcome else 0.0, 3)
    page.section(_("Bars of the chart"))
    page.headings(_("By size"), f"|u({name},xi)|", _(labels.INPUT), _("With ties parted"), gap=0)
    u = page.derive(name, layout.ref((sheet, "u", name)), format=shown)
    top = page.row
    names, sizes = (page.span(top + 1, column, top + max(count, 1), column) for column in (3, 4))
    for index, item in enumerate(found.budget.inputs):
        row = page.row = page.row + 1
        page.put(row, 3, item.name, "label")
        size = f"ABS({layout.ref((sheet, 'u_y', name, index))})+{count - index}*1E-13*IF({u}>0,{u},1E-280)"
        page.formula(row, 4, size, format=shown)
        if index < MOST_BARS:
            ranked = page.formula(row, 2, f"LARGE({sizes},{index + 1})", format=shown)
            page.formula(row, 1, f"INDEX({names},MATCH({ranked},{sizes},0))", "words")
    return top, top + min(count, MOST_BARS)


def _all_of(conditions: list[str]) -> str:
    return f"IFERROR(AND({','.join(conditions) or 'TRUE'}),FALSE)"


def _in_parts(conditions: list[str]) -> list[list[str]]:
    return [conditions[start : start + _IN_ONE_CELL] for start in range(0, len(conditions), _IN_ONE_CELL)]


def checks(layout: Layout) -> None:
    """Ends in the cell `fault`: why there is no result, or else nothing."""
    page = working_page(layout)
    page.section(_("Checks of the entries"))
    page.headings(_("Entries of"), _("Sound"), gap=0)
    top, model = page.row + 1, _(labels.MODEL)
    # What fails because an entry has failed is named last.
    subjects = sorted(
        layout.conditions, key=lambda subject: (subject == model) + 2 * (layout.ref(("unit", subject)) in layout.places)
    )
    for subject in subjects:
        for part in _in_parts(layout.conditions[subject]):
            page.derive(subject.replace("±", ""), _all_of(part))
    names, sound = (page.span(top, column, page.row, column) for column in (1, 2))
    fits = [
        page.derive(_("Words and choices as they were saved"), _all_of(part)) for part in _in_parts(layout.unchanged)
    ]
    fit = page.span(page.row - len(fits) + 1, 2, page.row, 2) if fits else "TRUE"
    fit = page.derive(_(labels.FORMULAS_FIT), f"AND({fit})", "strong")
    reopen = literal(_("No result: the formulas cannot follow this change. Open the file in Kragten, and save it."))
    unsound = literal(_("No result: an entry is empty, not a number or out of range. See:") + " ")
    fault = f'IF({fit},"",{reopen})'
    fault = f"IF(AND({sound}),{fault},{unsound}&INDEX({names},MATCH(FALSE,{sound},0)))"
    page.derive(_("Why there is no result"), fault, "line", key="fault")
    page.merge(2, 4)
