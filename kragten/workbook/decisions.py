"""The Conformity sheet: `reporting.conformity` and `reporting.natural_limits` as live formulas."""

from ..basics.language import _
from ..budget import RULES, Decision, NaturalLimit
from ..evaluation.outcomes import Examination
from ..reporting.conformity import LABELS, verdict_word
from . import labels
from .combination import t_beyond, t_tail
from .layout import Layout, Page

KEY = 4
_HALVINGS = 44


class _Result:
    def __init__(self, page: Page, name: str, method: labels.Role) -> None:
        self.page, self.name = page, name
        self.y = page.layout.ref((labels.KRAGTEN, "y", name))
        self.u, self.U, self.dof = (page.layout.ref((method, part, name)) for part in ("u", "U", "whole dof"))

    def _typed(self, record: Decision | NaturalLimit, key: str) -> str:
        cell = self.page.add(_(LABELS[key]), getattr(record, key), "text" if key == "rule" else "typed")
        self.page.put(self.page.row, KEY, key, "note")
        return cell

    def decision(self, decision: Decision, live: bool) -> None:
        page, y, u, U = self.page, self.y, self.u, self.U
        page.headings(_("Decision"), self.name, "", "decision")
        self._typed(decision, "rule")
        page.put(page.row, 3, _(RULES.get(decision.rule, "")), "note")
        lower, upper = self._typed(decision, "lower"), self._typed(decision, "upper")
        r = self._typed(decision, "r") if decision.rule == "guard_band" or decision.r is not None else ""
        risk = self._typed(decision, "risk") if decision.rule == "probability" or decision.risk is not None else ""
        if not live:
            return
        stated = zip(("lower", "upper", "r", "risk"), (lower, upper, r, risk), strict=True)
        words = "".join(f'&IF(ISNUMBER({cell}),". {_(LABELS[key])}: "&{cell},"")' for key, cell in stated if cell)
        page.derive(_("In words"), f'"{_(RULES[decision.rule])}"{words}', "line", key=("rule in words", self.name))
        page.merge(2, 4)
        tails = [
            page.derive(
                label, f"IF(ISNUMBER({limit}),IF({u}=0,IF({inside}<0,1,0),{t_tail(f'{inside}/{u}', self.dof)}),0)"
            )
            for label, limit, inside in (
                (_("Probability below the lower limit"), lower, f"({y}-{lower})"),
                (_("Probability above the upper limit"), upper, f"({upper}-{y})"),
            )
        ]
        outside = "+".join(tails)
        page.derive(_("Probability of conformity"), f"1-({outside})", "strong", "0.00%")
        half = page.derive(_("Half the tolerance"), f'IF(COUNT({lower},{upper})=2,({upper}-{lower})/2,"∞")')
        guards = {
            "simple": "0",
            "guard_band": f"IF(ISNUMBER({r}),{r},1)*{U}",
            "probability": page.layout.ref(("guard", self.name)),
            "rss": f'IF({U}>{half},"—",{half}-SQRT({half}^2-{U}^2))',
            "rp10": f"{half}-{half}*MIN(1,1.25-{U}/{half})",
        }
        guard = page.derive(_("Guard band"), guards[decision.rule])
        zone = f"IF(ISNUMBER({guard}),IF(ISNUMBER({half}),{guard}<={half}*(1+1E-12),TRUE),FALSE)"
        zone = page.derive(_("There is an acceptance zone"), zone)
        low = page.derive(_("Lower acceptance limit"), f'IF(AND({zone},ISNUMBER({lower})),{lower}+{guard},"—")')
        high = page.derive(_("Upper acceptance limit"), f'IF(AND({zone},ISNUMBER({upper})),{upper}-{guard},"—")')
        slack = f"(1E-13*ABS({y})+1E-9*{U})"
        accepted = (
            f"AND({zone},IF(ISNUMBER({low}),{y}>={low}-{slack},TRUE),IF(ISNUMBER({high}),{y}<={high}+{slack},TRUE))"
        )
        if decision.rule == "probability":
            accepted = f"{outside}<={risk}*(1+1E-9)"
        words = f'IF({accepted},"{verdict_word(True)}","{verdict_word(False)}")'
        page.derive(_("Verdict"), words, "strong", key=("verdict", self.name))
        if decision.rule == "probability":
            self._search(half, risk)

    def _search(self, half: str, risk: str) -> None:
        """With two tails the guard band has no closed form, so it is found by halving, in units of u."""
        page, u = self.page, self.u
        page.row += 1
        near = page.derive(_("Guard band for one tail, over u"), t_beyond(risk, self.dof))
        middle = page.derive(
            _("Half the tolerance, over u"), f"IF(AND(ISNUMBER({half}),{u}>0),MIN({half}/{u},1E6),1E6)"
        )
        reach = page.derive(_("Range of the search"), f"MAX(MIN({t_beyond(f'{risk}/2', self.dof)},{middle})-{near},0)")

        def too_risky(z: str) -> str:
            return f"{t_tail(z, self.dof)}+IF(ISNUMBER({half}),{t_tail(f'2*{middle}-{z}', self.dof)},0)>{risk}"

        z = page.derive(_("Search for the guard band"), f"{near}+{reach}/2")
        for step in range(2, _HALVINGS):
            z = page.derive("", f"{z}+IF({too_risky(z)},1,-1)*{reach}/2^{step}", "note")
        page.derive(_("Guard band"), f'IF({too_risky(middle)},"—",{z}*{u})', key=("guard", self.name))

    def natural_limit(self, limit: NaturalLimit, live: bool) -> None:
        page, u, U, dof = self.page, self.u, self.U, self.dof
        page.headings(_("Natural limit"), self.name, "", "natural_limit")
        lower, upper = self._typed(limit, "lower"), self._typed(limit, "upper")
        if not live:
            return
        from_lower = f"IF(ISNUMBER({lower}),IF(ISNUMBER({upper}),{self.y}-{lower}<={upper}-{self.y},TRUE),FALSE)"
        side = page.derive(_("Side of the possible values"), f"IF({from_lower},1,-1)")
        edge = f"IF({side}=1,{lower},{upper})"
        x = page.derive(_("Distance inside the limit"), f"{side}*({self.y}-{edge})")
        stated = page.layout.ref("p")
        p = page.derive(_("Level of confidence p"), f"IF(ISNUMBER({stated}),{stated},0.95)")
        possible = page.derive("P", f"IF({u}=0,1,{t_tail(f'-{x}/{u}', dof)})")
        q = page.derive("q", t_beyond(f"(1-{p}*{possible})/2", dof))
        far = page.derive(
            _("Distance of the far end"), f"{x}+{u}*IF({x}-{u}*{q}>0,{q},{t_beyond(f'(1-{p})*{possible}', dof)})"
        )
        for label, distances in (
            (_("Value within the natural limit"), [x]),
            (_("Truncated interval (QUAM F.5)"), [f"{x}-{side}*{U}", f"{x}+{side}*{U}"]),
            (_("Bayesian interval (QUAM F.6)"), [f"IF({side}=1,{x}-{u}*{q},{far})", f"IF({side}=1,{far},{x}-{u}*{q})"]),
        ):
            page.add(label, None)
            for column, distance in enumerate(distances, 2):
                page.formula(page.row, column, f"{edge}+{side}*MAX({distance},0)", "strong")


def decisions_page(layout: Layout, found: Examination, method: labels.Role) -> None:
    results = [result for result in found.budget.results if result.decision or result.natural_limit]
    if results:
        page = layout.page(labels.CONFORMITY, 38, 22, 28, 14)
        for result in results:
            writer, live = _Result(page, result.name, method), found.evaluation is not None
            if result.natural_limit:
                writer.natural_limit(result.natural_limit, live)
            if result.decision:
                writer.decision(result.decision, live)
