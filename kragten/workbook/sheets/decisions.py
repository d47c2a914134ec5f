"""The Conformity sheet: `reporting.conformity` and `reporting.natural_limits` as live formulas."""

from ...basics.language import _
from ...budget import INTERVALS, RULES, Decision, NaturalLimit, Result
from ...evaluation.outcomes import Examination
from ...reporting import forms, natural_limits
from ...reporting.conformity import DECIMALS, LABELS, OWNERS, RISK, verdict_word
from ...sources.fields import ANY, POSITIVE
from ..layout import labels
from ..layout.blocks import ENTRY, REMARK, Block
from ..layout.entries import is_chosen, is_sound
from ..layout.pages import Layout, literal
from .combination import t_beyond, t_tail
from .working import working_page

_HALVINGS = 44


class _Result:
    def __init__(self, layout: Layout, result: Result, method: labels.Role, live: bool) -> None:
        name = result.name
        page = layout.pages.get(labels.CONFORMITY) or layout.page(labels.CONFORMITY, 38, 26, 30)
        self.block, self.name, self.ref, self.live = (
            Block(page, _("Limits of {name}").format(name=name)),
            name,
            layout.ref,
            live,
        )
        self.block.fixed(self.block.next_row(_(labels.RESULT)), ENTRY, name)
        self.y = layout.ref((labels.KRAGTEN, "y", name))
        self.u, self.U, self.dof = (layout.ref((method, part, name)) for part in ("u", "U", "whole dof"))
        self.value, self.log = self.y, forms.is_factor(result)
        self._form(result)

    def _form(self, result: Result) -> None:
        """With a factor, `y`, `u` and `U` are those of ln y from here on."""
        block, y, below = self.block, self.y, "FALSE"
        if self.log:
            block.fixed(block.next_row(_(forms.LABELS["interval"])), ENTRY, _(INTERVALS["factor"]))
        elif result.interval not in INTERVALS:
            block.fixed(block.next_row(_(forms.LABELS["interval"])), ENTRY, result.interval)
        if result.reporting_limit is not None:
            row = block.next_row(_(forms.LABELS["reporting_limit"]))
            limit = block.number(row, ENTRY, result.reporting_limit, POSITIVE, ("reporting limit", self.name))
            if self.live:
                below = block.derive(_("Below the reporting limit"), f"{y}<{limit}*(1-1E-12)", key=("below", self.name))
        if not (self.log and self.live):
            return
        exists = f"IF({y}>0,{self.U}/{y}<=LN({forms.LARGEST_FACTOR:.0f}),FALSE)"
        F = f'IF({exists},EXP({self.U}/{y}),"—")'
        F = block.derive(_("Uncertainty factor F"), F, "strong", key=("factor", self.name))
        block.require(f"ISNUMBER({F})" if result.decision else f"OR(ISNUMBER({F}),{below})")
        self.y, self.u, self.U = (
            block.derive(label, f"IF(ISNUMBER({F}),{text},{bare})")
            for label, text, bare in (
                ("ln y", f"LN({y})", y),
                ("u(ln y) = u / y", f"{self.u}/{y}", self.u),
                ("U(ln y) = ln F", f"{self.U}/{y}", self.U),
            )
        )

    def _scaled(self, label: str, cell: str) -> str:
        """A limit or a value, on the scale of `y`."""
        if not self.log:
            return cell
        ln = f"IF(ISNUMBER({self.ref(('factor', self.name))}),LN(MAX({cell},1E-300)),{cell})"
        return self.block.derive(f"ln ({label})", f'IF(ISNUMBER({cell}),{ln},"—")')

    def _unscaled(self, text: str) -> str:
        return f"IF(ISNUMBER({self.ref(('factor', self.name))}),EXP({text}),{text})" if self.log else text

    def _judged(self, decimals: str) -> str:
        """As `round_to_decimals`."""
        y, label = self.value, _("Judged as")
        rounded = f"SIGN({y})*INT(ABS({y})*10^{decimals}*(1+1E-14)+0.5+1E-9)/10^{decimals}"
        rounded = self.block.derive(label, rounded, "strong")
        self.block.page.put(self.block.row, REMARK, _("Halves go away from zero."), "note")
        words = f"&{literal(f'. {label}: ')}&FIXED({rounded},MAX({decimals},0),TRUE)"
        self.block.page.layout.aliases["rule in words", self.name] += words
        return self._scaled(label, rounded)

    def _tails(self, y: str, lower: str, upper: str) -> list[str]:
        u = self.u
        return [
            f"IF(ISNUMBER({limit}),IF({u}=0,IF({inside}<0,1,0),{t_tail(f'{inside}/{u}', self.dof)}),0)"
            for limit, inside in ((lower, f"({y}-{lower})"), (upper, f"({upper}-{y})"))
        ]

    def _limits(self, record: Decision | NaturalLimit, words: dict[str, str]) -> tuple[str, str]:
        block = self.block
        lower, upper = (
            block.number(block.next_row(_(words[key])), ENTRY, getattr(record, key), optional=True)
            for key in ("lower", "upper")
        )
        block.require(f"IF(COUNT({lower},{upper})=2,{lower}<{upper},COUNT({lower},{upper})=1)")
        return lower, upper

    def decision(self, decision: Decision) -> None:
        block, y, U = self.block, self.y, self.U
        rule = block.choice(block.next_row(_(LABELS["rule"])), ENTRY, decision.rule, RULES)
        chosen = {key: is_chosen(rule, label) for key, label in RULES.items()}
        lower, upper = self._limits(decision, LABELS)
        r, risk = (
            block.typed(
                block.next_row(_(LABELS[key]), _(RULES[owner])),
                ENTRY,
                getattr(decision, key),
                RISK if key == "risk" else ANY,
            )
            for key, owner in OWNERS.items()
        )
        decimals = ""
        if decision.decimals is not None:
            decimals = block.number(block.next_row(_(LABELS["decimals"])), ENTRY, decision.decimals, DECIMALS)
        if not self.live:
            return
        block.require(
            f"IF({chosen['guard_band']},OR(ISBLANK({r}),ISNUMBER({r})),TRUE)",
            f"IF({chosen['probability']},{is_sound(risk, RISK)},TRUE)",
            f"IF(OR({chosen['rss']},{chosen['rp10']}),COUNT({lower},{upper})=2,TRUE)",
        )
        stated = {
            "lower": (lower, "TRUE"),
            "upper": (upper, "TRUE"),
            "r": (r, chosen["guard_band"]),
            "risk": (risk, chosen["probability"]),
        }
        block.page.layout.aliases["rule in words", self.name] = rule + "".join(
            f'&IF(AND(ISNUMBER({cell}),{used}),{literal(f". {_(LABELS[key])}: ")}&{cell},"")'
            for key, (cell, used) in stated.items()
        )
        if self.log:
            block.require(f"MIN({lower},{upper})>0")
            block.page.layout.aliases["rule in words", self.name] += "&" + literal(". " + _("Worked on logarithms"))
        judged = self._judged(decimals) if decimals else y
        lower, upper = self._scaled(_(LABELS["lower"]), lower), self._scaled(_(LABELS["upper"]), upper)
        sides = _("Probability below the lower limit"), _("Probability above the upper limit")
        outside = "+".join(
            block.derive(label, tail, format="0.00%")
            for label, tail in zip(sides, self._tails(y, lower, upper), strict=True)
        )
        block.derive(_("Probability of conformity"), f"1-({outside})", "strong", "0.00%")
        half = block.derive(_("Half the tolerance"), f'IF(COUNT({lower},{upper})=2,({upper}-{lower})/2,"∞")')
        guard = "0"
        for key, band in {
            "rp10": f"{half}-{half}*MIN(1,1.25-{U}/{half})",
            "rss": f'IF({U}>{half},"—",{half}-SQRT({half}^2-{U}^2))',
            "probability": self._search(half, f"IF({chosen['probability']},{risk},0.05)"),
            "guard_band": f"IF(ISNUMBER({r}),{r},1)*{U}",
        }.items():
            guard = f"IF({chosen[key]},{band},{guard})"
        inside = self._accepted(judged, block.derive(_("Guard band"), guard), half, lower, upper)
        if decimals:
            outside = block.derive(
                _("Risk at the rounded result"), "+".join(self._tails(judged, lower, upper)), format="0.00%"
            )
        accepted = f"IF({chosen['probability']},{outside}<={risk}*(1+1E-9),{inside})"
        accepted = block.derive(
            _("Conforms"), f'IF({self.ref("fault")}="",{accepted},"—")', "strong", key=("conforms", self.name)
        )
        words = f'IF({accepted}="—","—",IF({accepted},{literal(verdict_word(True))},{literal(verdict_word(False))}))'
        block.derive(_("Verdict"), words, "strong", key=("verdict", self.name))

    def _accepted(self, y: str, guard: str, half: str, lower: str, upper: str) -> str:
        block = self.block
        zone = f"IF(ISNUMBER({guard}),IF(ISNUMBER({half}),{guard}<={half}*(1+1E-12),TRUE),FALSE)"
        zone = block.derive(_("There is an acceptance zone"), zone)
        ends = []
        for label, limit, sign in (
            (_("Lower acceptance limit"), lower, "+"),
            (_("Upper acceptance limit"), upper, "-"),
        ):
            end = f'IF(AND({zone},ISNUMBER({limit})),{limit}{sign}{guard},"—")'
            ends.append(end := block.derive(f"ln ({label})" if self.log else label, end))
            if self.log:
                block.derive(label, f'IF(ISNUMBER({end}),EXP({end}),"—")')
        low, high = ends
        slack = f"(1E-13*{f'(ABS({y})+1)' if self.log else f'ABS({y})'}+1E-9*{self.U})"
        return f"AND({zone},IF(ISNUMBER({low}),{y}>={low}-{slack},TRUE),IF(ISNUMBER({high}),{y}<={high}+{slack},TRUE))"

    def _search(self, half: str, stated: str) -> str:
        """With two tails the guard band has no closed form, so it is found by halving, in units of u."""
        page, u = working_page(self.block.page.layout), self.u
        page.section(_("Guard band of {name} for an accepted risk").format(name=self.name))
        risk = page.derive(_(LABELS["risk"]), stated)
        near = page.derive(_("Guard band for one tail, over u"), t_beyond(risk, self.dof))
        middle = f"IF(AND(ISNUMBER({half}),{u}>0),MIN({half}/{u},1E6),1E6)"
        middle = page.derive(_("Half the tolerance, over u"), middle)
        reach = page.derive(_("Range of the search"), f"MAX(MIN({t_beyond(f'{risk}/2', self.dof)},{middle})-{near},0)")

        def too_risky(z: str) -> str:
            return f"{t_tail(z, self.dof)}+IF(ISNUMBER({half}),{t_tail(f'2*{middle}-{z}', self.dof)},0)>{risk}"

        z, top = page.derive(_("Search for the guard band"), f"{near}+{reach}/2", format="0.000000"), page.row
        for step in range(2, _HALVINGS):
            row, column = divmod(step - 1, 3)
            page.row = top + row
            z = page.formula(page.row, 2 + column, f"{z}+IF({too_risky(z)},1,-1)*{reach}/2^{step}", format="0.000000")
        return page.derive(_("Guard band"), f'IF({too_risky(middle)},"—",{z}*{u})')

    def natural_limit(self, limit: NaturalLimit) -> None:
        block, u, U, dof = self.block, self.u, self.U, self.dof
        lower, upper = self._limits(limit, natural_limits.LABELS)
        if not self.live:
            return
        if self.log:
            block.require(f"IF(ISNUMBER({upper}),{upper}>0,TRUE)")
        lower, upper = map(self._scaled, map(_, natural_limits.LABELS.values()), (lower, upper))
        from_lower = f"IF(ISNUMBER({lower}),IF(ISNUMBER({upper}),{self.y}-{lower}<={upper}-{self.y},TRUE),FALSE)"
        side = block.derive(_("Side of the possible values"), f"IF({from_lower},1,-1)")
        edge = f"IF({side}=1,{lower},{upper})"
        x = block.derive(_("Distance inside the limit"), f"{side}*({self.y}-{edge})")
        stated = self.ref("p")
        p = block.derive(_("Level of confidence p"), f"IF(ISNUMBER({stated}),{stated},0.95)")
        possible = block.derive("P", f"IF({u}=0,1,{t_tail(f'-{x}/{u}', dof)})")
        q = block.derive("q", t_beyond(f"(1-{p}*{possible})/2", dof))
        far = block.derive(
            _("Distance of the far end"), f"{x}+{u}*IF({x}-{u}*{q}>0,{q},{t_beyond(f'(1-{p})*{possible}', dof)})"
        )
        for label, distances in (
            (_("Nearest possible value"), [x]),
            (_("Truncated interval (QUAM F.5)"), [f"{x}-{side}*{U}", f"{x}+{side}*{U}"]),
            (_("Bayesian interval (QUAM F.6)"), [f"IF({side}=1,{x}-{u}*{q},{far})", f"IF({side}=1,{far},{x}-{u}*{q})"]),
        ):
            block.add(label, None)
            for column, distance in zip((ENTRY, REMARK), distances, strict=False):
                block.page.formula(block.row, column, self._unscaled(f"{edge}+{side}*MAX({distance},0)"), "strong")


def decisions_page(layout: Layout, found: Examination, method: labels.Role) -> None:
    for result in found.budget.results:
        if result == Result(result.name, result.unit, result.description):
            continue
        writer = _Result(layout, result, method, live=found.evaluation is not None)
        if result.decision:
            writer.decision(result.decision)
        if result.natural_limit:
            writer.natural_limit(result.natural_limit)
