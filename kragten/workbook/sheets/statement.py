"""The statement of a result as a formula: the rules of `reporting.rounding` and `reporting.statement`."""

from dataclasses import dataclass

from ...basics.language import _
from ...budget import ROUNDINGS, Result
from ...reporting.forms import is_factor, is_simulated
from ..layout import labels
from ..layout.entries import is_chosen
from ..layout.pages import Layout, Page, literal
from .working import ensure_working_page


def _round_uncertainty(page: Page, label: str, U: str, places_label: str) -> tuple[str, str]:
    """Round as `round_uncertainty` does, and return the cells of U and of its decimal places."""
    ref = page.layout.ref
    digits = ref("digits")
    up = is_chosen(ref("rounding"), ROUNDINGS["up"])
    first = f"{digits}-1-INT(LOG10({U}))"
    clean = f"ROUND({U},{first}+7)"
    U = page.derive(label, f"IF({U}=0,0,IF({up},ROUNDUP({clean},{first}),ROUND({clean},{first})))")
    return U, page.derive(places_label, f"IF({U}=0,0,{digits}-1-INT(LOG10({U})+1E-9))")


def _spell_fixed(number: str, places: str) -> str:
    return f"FIXED({number},MAX({places},0),TRUE)"


def _write_text(page: Page, figure: str, text: str) -> str:
    """Write a figure as the statement spells it, and return its cell."""
    return page.derive(_("{figure}, as text").format(figure=figure), f'{text}&""')


def _round_limit(page: Page, limit: str) -> str:
    """Return a limit as `round_limit` gives it: six digits, without the zeros at their end."""
    most = f"5-INT(LOG10({limit})+1E-12)"
    digits = page.derive(_("Digits of the reporting limit"), f"ROUND({limit}*10^({most}),0)")
    zeros = "".join(f"-IF(MOD({digits},{10**n})=0,1,0)" for n in range(1, 7))
    places = page.derive(_("Decimal places of the reporting limit"), most + zeros)
    return _write_text(page, _("Reporting limit"), _spell_fixed(f"{digits}/10^({most})", places))


@dataclass(frozen=True)
class _RoundedResult:
    """The cells of a rounded result, and of its unit."""

    value: str
    U: str
    places: str
    power: str
    unit: str

    def spell_scaled(self, cell: str) -> str:
        """Return a figure as text, without its power of ten."""
        return _spell_fixed(f"{cell}/10^{self.power}", f"{self.places}+{self.power}")

    def spell_unit(self) -> str:
        """Return what appends the unit to a text."""
        return f'&IF({self.unit}="",""," "&{self.unit})'

    def spell_tail(self) -> str:
        """Return what appends the power of ten and the unit to a text."""
        return f'&IF({self.power}=0,""," × 10^"&{self.power}){self.spell_unit()}'


def _round_result(page: Page, name: str, y: str, U: str, label: str) -> _RoundedResult:
    U, places = _round_uncertainty(page, label, U, _("Decimal places"))
    value = page.derive(_("Value, rounded"), f"IF({U}=0,{y},ROUND({y},{places}))")
    exponent = f"IF(OR({U}=0,AND({U}>=0.000001,{U}<=1000000)),0,INT(LOG10(MAX(ABS({value}),{U}))+1E-13))"
    power = page.derive(_("Power of ten"), exponent)
    # Only the Budget sheet states the result, so that no ± stands anywhere while an entry is unsound.
    page.layout.conditions.setdefault(name, []).append(f"ISNUMBER({value}/10^{power})")
    return _RoundedResult(value, U, places, power, page.layout.ref(("unit", name)))


def _state_plus_minus(page: Page, name: str, y: str, U: str) -> tuple[str, _RoundedResult]:
    """Return the formula of "y ± U", and the cells that it is made from."""
    rounded = _round_result(page, name, y, U, _("U, rounded"))
    is_bare = f'AND({rounded.power}=0,{rounded.unit}="")'
    value = _write_text(page, _("Value"), f"IF({rounded.U}=0,{rounded.value},{rounded.spell_scaled(rounded.value)})")
    width = _write_text(page, "U", f"IF({rounded.U}=0,0,{rounded.spell_scaled(rounded.U)})")
    figures = f'{value}&" ± "&{width}'
    return f'IF({is_bare},"","(")&{figures}&IF({is_bare},"",")"){rounded.spell_tail()}', rounded


def _state_factor(page: Page, name: str, y: str) -> tuple[str, _RoundedResult]:
    """Return the formula of "y ×/ F", and the cells that it is made from."""
    factor = page.layout.ref(("factor", name))
    # A blank below the reporting limit has no factor.
    F = page.derive(_("Uncertainty factor F"), f"IF(ISNUMBER({factor}),{factor},1)")
    U = page.derive("y − y/F", f"{y}-{y}/{F}")
    rounded = _round_result(page, name, y, U, _("{figure}, rounded").format(figure="y − y/F"))
    label = _("{figure}, rounded").format(figure="F − 1")
    excess, excess_places = _round_uncertainty(page, label, f"({F}-1)", _("Decimal places of F"))
    _state_interval(page, name, y, F, rounded)
    value = _write_text(page, _("Value"), f"IF({rounded.U}=0,{rounded.value},{rounded.spell_scaled(rounded.value)})")
    shown_factor = _spell_fixed(f"1+{excess}", excess_places)
    return f'{value}{rounded.spell_tail()}&" ×/ "&{shown_factor}', rounded


def _state_interval(page: Page, name: str, y: str, F: str, rounded: _RoundedResult) -> None:
    needed = f"IF({rounded.U}=0,6,MAX({rounded.places},1-INT(LOG10({y}/{F}*1.005))))"
    places = page.derive(_("Decimal places of the interval"), needed)
    low = _spell_fixed(f"ROUND({y}/{F},{places})", places)
    high = _spell_fixed(f"ROUND({y}*{F},{places})", places)
    interval = literal(_("{low} to {high}")).format(low=f'"&{low}&"', high=f'"&{high}&"')
    page.layout.aliases["interval", name] = interval + rounded.spell_unit()


def _state_simulated(page: Page, name: str, y: str, u: str) -> tuple[str, _RoundedResult]:
    """Return the formula of "y [low; high], u", and the cells that it is made from."""
    low = page.layout.ref(("simulated low", name))
    high = page.layout.ref(("simulated high", name))
    half_width = page.derive(_("Half the simulated interval"), f"({high}-{low})/2")
    rounded = _round_result(page, name, y, half_width, _("Half the simulated interval, rounded"))
    standard = _round_result(page, name, y, u, _("{figure}, rounded").format(figure="u"))

    def write(figure: str, cell: str) -> str:
        scaled = rounded.spell_scaled(f"ROUND({cell},{rounded.places})")
        return _write_text(page, figure, f"IF({rounded.U}=0,{y},{scaled})")

    value = write(_("Value"), y)
    limits = f'{write(_("Lower limit"), low)}&"; "&{write(_("Upper limit"), high)}'
    figures = f'{value}&" ["&{limits}&"]"{rounded.spell_tail()}'
    u_text = _write_text(page, "u", f"IF({standard.U}=0,0,{standard.spell_scaled(standard.U)}){standard.spell_tail()}")
    return f'{figures}&", u = "&{u_text}', rounded


def write_statement(layout: Layout, sheet: labels.Role, result: Result) -> None:
    """Round a result on the Working sheet, and leave its statement for the Budget sheet to show."""
    page = ensure_working_page(layout)
    name = result.name
    page.section(_("Rounding of {name}").format(name=name))
    y = layout.ref((labels.KRAGTEN, "y", name))
    if is_factor(result):
        text, rounded = _state_factor(page, name, y)
    elif is_simulated(result):
        text, rounded = _state_simulated(page, name, y, layout.ref((sheet, "u", name)))
    else:
        text, rounded = _state_plus_minus(page, name, y, layout.ref((sheet, "U", name)))
    if result.reporting_limit is not None:
        is_below = layout.ref(("below", name))
        limit = _round_limit(page, layout.ref(("reporting limit", name)))
        text = f'IF({is_below},"< "&{limit}{rounded.spell_unit()},{text})'
    layout.aliases["statement", name] = text
