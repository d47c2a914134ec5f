"""The Conformity sheet: the decision rules of `reporting.conformity` as live formulas."""

from ...basics.language import _
from ...budget import RULES, TIES, Decision, Result
from ...evaluation.outcomes import Examination
from ...reporting.conformity import DECIMALS, GUARDED, LABELS, OUTCOME_COUNT, OUTCOMES, RISK, verdict_word
from ...sources.fields import ANY
from ..layout import labels
from ..layout.blocks import ENTRY, REMARK
from ..layout.entries import is_chosen, is_sound
from ..layout.guards import DECISION
from ..layout.pages import Layout, address, literal
from .natural_limits import write_natural_limit
from .quantiles import t_beyond, t_tail
from .result_limits import LimitsBlock
from .working import ensure_working_page

_HALVINGS = 44
_NAMED_GUARDS = ("guarded_acceptance", "guarded_rejection")
"""The rules that format 2 did not have. Its workbooks are checked against the formulas that it wrote."""


def write_decisions_sheet(layout: Layout, examination: Examination, method: labels.Role) -> None:
    """Write a block for each result that has limits, or a form of its own."""
    for result in examination.budget.results:
        if result == Result(result.name, result.unit, result.description, verification=result.verification):
            continue
        block = LimitsBlock(layout, result, method, is_live=examination.evaluation is not None)
        if result.decision:
            decision = _DecisionRows(block, result.decision)
            if block.is_live:
                decision.write_verdict()
        if result.natural_limit:
            write_natural_limit(block, result.natural_limit)


class _DecisionRows:
    """The entries of a decision rule, and the working from them to the verdict."""

    def __init__(self, block: LimitsBlock, decision: Decision) -> None:
        """Write the entries."""
        self.block = block
        self.layout = block.page.layout
        self.rule = block.put_choice(block.next_row(_(LABELS["rule"])), ENTRY, decision.rule, RULES)
        self.chosen = {key: is_chosen(self.rule, label) for key, label in RULES.items()}
        self.lower, self.upper = block.write_limits(decision, LABELS)
        self.is_guarded = f"OR({','.join(self.chosen[key] for key in GUARDED)})"
        self.r = block.put_typed(block.next_row(_(LABELS["r"]), _(RULES["guard_band"])), ENTRY, decision.r, ANY)
        row = block.next_row(_(LABELS["risk"]), _(RULES["probability"]))
        self.risk = block.put_typed(row, ENTRY, decision.risk, RISK)
        self.decimals = ""
        if decision.decimals is not None:
            row = block.next_row(_(LABELS["decimals"]))
            self.decimals = block.put_number(row, ENTRY, decision.decimals, DECIMALS)
        self.ties = ""
        if decision.ties != "away":
            self.ties = block.put_choice(block.next_row(_(LABELS["ties"])), ENTRY, decision.ties, TIES)
        self.outcomes = ""
        if decision.outcomes != 2:
            row = block.next_row(_(LABELS["outcomes"]))
            self.outcomes = block.put_number(row, ENTRY, decision.outcomes, OUTCOME_COUNT)
        if decision.specification:
            block.add(_(LABELS["specification"]), decision.specification, "text", key=("specification", block.name))

    def write_verdict(self) -> None:
        """Write the risks, the acceptance limits and the verdict."""
        block = self.block
        self._require_entries()
        self._describe_rule()
        judged = self._write_rounded() if self.decimals else block.y
        lower = block.scale(_(LABELS["lower"]), self.lower)
        upper = block.scale(_(LABELS["upper"]), self.upper)
        outside = self._write_probabilities(lower, upper)
        half = block.derive(_("Half the tolerance"), f'IF(COUNT({lower},{upper})=2,({upper}-{lower})/2,"∞")')
        guard = self._write_guard_band(half)
        inside = self._write_acceptance_zone(judged, guard, half, lower, upper)
        if self.decimals:
            lower_tail, upper_tail = self._spell_tails(judged, lower, upper)
            below = block.derive(_("Rounded result: risk below"), lower_tail, format="0.00%")
            above = block.derive(_("Rounded result: risk above"), upper_tail, format="0.00%")
            outside = block.derive(_("Risk at the rounded result"), f"{below}+{above}", format="0.00%")
        conforms = self._write_conforms(f"IF({self.chosen['probability']},{outside}<={self.risk}*(1+1E-9),{inside})")
        words = f"IF({conforms},{literal(verdict_word(True))},{literal(verdict_word(False))})"
        if self.outcomes:
            words = f"IF({self.outcomes}=4,{self._write_four_outcomes(conforms, judged, guard, lower, upper)},{words})"
        block.derive(_("Verdict"), f'IF({conforms}="—","—",{words})', "strong", key=("verdict", block.name))
        self._write_width(half)

    def _write_width(self, half: str) -> None:
        block = self.block
        width = f'IF(AND(ISNUMBER({half}),{block.U}>0),2*{half}/{block.U},"—")'
        block.derive(_("Width of the tolerance over U"), width)
        block.page.put(block.row, REMARK, _("Simple acceptance is safe from about 10."), "note")

    def _require_entries(self) -> None:
        chosen = self.chosen
        self.block.require(
            f"IF({self.is_guarded},OR(ISBLANK({self.r}),ISNUMBER({self.r})),TRUE)",
            f"IF({chosen['probability']},{is_sound(self.risk, RISK)},TRUE)",
            f"IF(OR({chosen['rss']},{chosen['rp10']}),COUNT({self.lower},{self.upper})=2,TRUE)",
        )
        is_named = ",".join(chosen[key] for key in _NAMED_GUARDS)
        self.block.require(f"IF(OR({is_named}),MIN({self.r},0)=0,TRUE)")
        if self.outcomes:
            is_inward = f"AND(OR({chosen['guarded_acceptance']},{chosen['guard_band']}),MIN({self.r},0)=0)"
            self.block.require(f"IF({self.outcomes}=4,{is_inward},TRUE)")
        if self.block.is_logarithmic:
            self.block.require(f"MIN({self.lower},{self.upper})>0")

    def _describe_rule(self) -> None:
        """Put the rule and the numbers that it uses into words, for the Budget sheet."""
        page = ensure_working_page(self.layout)
        page.section(_("The decision rule of {name} in words").format(name=self.block.name))
        words = self.rule
        for key, cell, is_used in (
            ("r", self.r, self.is_guarded),
            ("risk", self.risk, self.chosen["probability"]),
        ):
            label = literal(f". {_(LABELS[key])}: ")
            part = f'IF(AND(ISNUMBER({cell}),{is_used}),{label}&{cell},"")'
            words += "&" + page.derive(_(LABELS[key]), part, "words")
        if self.block.is_logarithmic:
            words += "&" + literal(". " + _("Worked on logarithms"))
        self.layout.aliases["rule in words", self.block.name] = words

    def _write_rounded(self) -> str:
        """Round the result as `round_to_decimals` does, and return its cell on the scale of `y`."""
        block = self.block
        y = block.value
        decimals = self.decimals
        label = _("Judged as")
        steps = f"INT(ABS({y})*10^{decimals}*(1+1E-14)+0.5+1E-9)"
        if self.ties:
            steps = block.derive(_("In units of the last decimal"), steps)
            is_half = block.derive(_("It is a half"), f"ABS({y})*10^{decimals}*(1-1E-14)+0.5-1E-9<={steps}")
            steps = f"({steps}-IF(AND({is_half},{is_chosen(self.ties, TIES['even'])}),{steps}-2*INT({steps}/2),0))"
        rounded = block.derive(label, f"SIGN({y})*{steps}/10^{decimals}", "strong")
        if not self.ties:
            block.page.put(block.row, REMARK, _("Halves go away from zero."), "note")
        words = f"&{literal(f'. {label}: ')}&FIXED({rounded},MAX({decimals},0),TRUE)"
        self.layout.aliases["rule in words", block.name] += words
        return block.scale(label, rounded)

    def _spell_tails(self, y: str, lower: str, upper: str) -> tuple[str, str]:
        """Return the formulas of the probabilities below the lower limit and above the upper one."""
        return self._spell_tail(lower, f"({y}-{lower})"), self._spell_tail(upper, f"({upper}-{y})")

    def _spell_tail(self, limit: str, inside: str) -> str:
        u = self.block.u
        beyond = t_tail(f"{inside}/{u}", self.block.dof)
        return f"IF(ISNUMBER({limit}),IF({u}=0,IF({inside}<0,1,0),{beyond}),0)"

    def _write_probabilities(self, lower: str, upper: str) -> str:
        """Write the probabilities, and return the formula of that outside the limits."""
        block = self.block
        lower_tail, upper_tail = self._spell_tails(block.y, lower, upper)
        below = block.derive(_("Probability below the lower limit"), lower_tail, format="0.00%")
        above = block.derive(_("Probability above the upper limit"), upper_tail, format="0.00%")
        outside = f"{below}+{above}"
        block.derive(_("Probability of conformity"), f"1-({outside})", "strong", "0.00%")
        return outside

    def _write_guard_band(self, half: str) -> str:
        U = self.block.U
        band = f"IF(ISNUMBER({self.r}),{self.r},1)*{U}"
        bands = {
            "rp10": f"{half}-{half}*MIN(1,1.25-{U}/{half})",
            "rss": f'IF({U}>{half},"—",{half}-SQRT({half}^2-{U}^2))',
            "probability": self._write_search(half),
            "guard_band": band,
            "guarded_rejection": f"-{band}",
            "guarded_acceptance": band,
        }
        guard = "0"
        for key, band in bands.items():
            guard = f"IF({self.chosen[key]},{band},{guard})"
        return self.block.derive(_("Guard band"), guard)

    def _write_search(self, half: str) -> str:
        """Find the guard band of an accepted risk by halving, in units of u. With two tails it has no closed form."""
        page = ensure_working_page(self.layout)
        u = self.block.u
        dof = self.block.dof
        page.section(_("Guard band of {name} for an accepted risk").format(name=self.block.name))
        risk = page.derive(_(LABELS["risk"]), f"IF({self.chosen['probability']},{self.risk},0.05)")
        near = page.derive(_("Guard band for one tail, over u"), t_beyond(risk, dof))
        half_over_u = f"IF(AND(ISNUMBER({half}),{u}>0),MIN({half}/{u},1E6),1E6)"
        middle = page.derive(_("Half the tolerance, over u"), half_over_u)
        far = t_beyond(f"{risk}/2", dof)
        reach = page.derive(_("Range of the search"), f"MAX(MIN({far},{middle})-{near},0)")

        def is_too_risky(z: str) -> str:
            other_tail = t_tail(f"2*{middle}-{z}", dof)
            return f"{t_tail(z, dof)}+IF(ISNUMBER({half}),{other_tail},0)>{risk}"

        z = page.derive(_("Search for the guard band"), f"{near}+{reach}/2", format="0.000000")
        top = page.row
        for step in range(2, _HALVINGS):
            row, column = divmod(step - 1, 3)
            page.row = top + row
            closer = f"{z}+IF({is_too_risky(z)},1,-1)*{reach}/2^{step}"
            z = page.formula(page.row, 2 + column, closer, format="0.000000")
        return page.derive(_("Guard band"), f'IF({is_too_risky(middle)},"—",{z}*{u})')

    def _write_acceptance_zone(self, y: str, guard: str, half: str, lower: str, upper: str) -> str:
        """Write the acceptance limits, and return the condition that `y` is within them."""
        block = self.block
        exists = f"IF(ISNUMBER({guard}),IF(ISNUMBER({half}),{guard}<={half}*(1+1E-12),TRUE),FALSE)"
        zone = block.derive(_("There is an acceptance zone"), exists)
        low = self._write_acceptance_limit(_("Lower acceptance limit"), zone, lower, f"+{guard}")
        self._offer_limit("lower", self.lower)
        high = self._write_acceptance_limit(_("Upper acceptance limit"), zone, upper, f"-{guard}")
        self._offer_limit("upper", self.upper)
        return f"AND({zone},{self._spell_within(y, low, high)})"

    def _offer_limit(self, side: str, limit: str) -> None:
        """Leave a limit, and the acceptance limit in the row just written, for the Budget sheet to show."""
        block = self.block
        self.layout.aliases["limit", side, block.name] = limit
        block.page.mark(("acceptance limit", side, block.name), address(block.row, ENTRY))

    def _spell_within(self, y: str, low: str, high: str, widened_by: str = "") -> str:
        """Return the conditions that `y` is not under `low` and not over `high`. Either may be empty."""
        block = self.block
        size = f"(ABS({y})+1)" if block.is_logarithmic else f"ABS({y})"
        slack = f"(1E-13*{size}+1E-9*{block.U})"
        if widened_by:
            slack = f"({widened_by}+{slack})"
        return f"IF(ISNUMBER({low}),{y}>={low}-{slack},TRUE),IF(ISNUMBER({high}),{y}<={high}+{slack},TRUE)"

    def _write_acceptance_limit(self, label: str, zone: str, limit: str, shift: str) -> str:
        block = self.block
        shifted = f'IF(AND({zone},ISNUMBER({limit})),{limit}{shift},"—")'
        if block.is_logarithmic:
            cell = block.derive(f"ln ({label})", shifted)
            block.derive(label, f'IF(ISNUMBER({cell}),EXP({cell}),"—")')
        else:
            cell = block.derive(label, shifted)
        block.page.put(block.row, REMARK, _("This result's U only"), "note")
        return cell

    def _write_conforms(self, is_accepted: str) -> str:
        block = self.block
        decided = f'IF({block.ref(DECISION)}="",{is_accepted},"—")'
        return block.derive(_("Conforms"), decided, "strong", key=("conforms", block.name))

    def _write_four_outcomes(self, conforms: str, y: str, guard: str, lower: str, upper: str) -> str:
        """Write where the result lies, and return the formula of its outcome in ILAC G8's words."""
        block = self.block
        is_in_tolerance = block.derive(_("Within the tolerance"), f"AND({self._spell_within(y, lower, upper)})")
        widened = f"IF(ISNUMBER({guard}),AND({self._spell_within(y, lower, upper, guard)}),FALSE)"
        is_near = block.derive(_("At most a guard band beyond it"), widened)
        passed, nearly_passed, nearly_failed, failed = (literal(_(word)) for word in OUTCOMES.values())
        return f"IF({conforms},{passed},IF({is_in_tolerance},{nearly_passed},IF({is_near},{nearly_failed},{failed})))"
