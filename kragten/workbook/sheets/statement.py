"""The statement of a result as a formula: the rules of `reporting.rounding` and `reporting.statement`."""

from ...basics.language import _
from ...budget import ROUNDINGS, Result
from ...reporting.forms import is_factor
from ..layout import labels
from ..layout.entries import is_chosen
from ..layout.pages import Layout, Page, literal
from .working import working_page


def _rounded(page: Page, label: str, U: str, places_label: str) -> tuple[str, str]:
    """As `round_uncertainty`, and the decimal places that are left."""
    ref = page.layout.ref
    digits, up = ref("digits"), is_chosen(ref("rounding"), ROUNDINGS["up"])
    first = f"{digits}-1-INT(LOG10({U}))"
    clean = f"ROUND({U},{first}+7)"
    U = page.derive(label, f"IF({U}=0,0,IF({up},ROUNDUP({clean},{first}),ROUND({clean},{first})))")
    return U, page.derive(places_label, f"IF({U}=0,0,{digits}-1-INT(LOG10({U})+1E-9))")


def _fixed(number: str, places: str) -> str:
    return f"FIXED({number},MAX({places},0),TRUE)"


def _limit(page: Page, limit: str) -> str:
    """As `round_limit`: six digits, without the zeros at their end."""
    most = f"5-INT(LOG10({limit})+1E-12)"
    digits = page.derive(_("Digits of the reporting limit"), f"ROUND({limit}*10^({most}),0)")
    zeros = "".join(f"-IF(MOD({digits},{10**n})=0,1,0)" for n in range(1, 7))
    return _fixed(f"{digits}/10^({most})", page.derive(_("Decimal places of the reporting limit"), most + zeros))


def statement(layout: Layout, sheet: labels.Role, result: Result) -> None:
    page, ref, name = working_page(layout), layout.ref, result.name
    page.section(_("Rounding of {name}").format(name=name))
    y, U, unit = ref((labels.KRAGTEN, "y", name)), ref((sheet, "U", name)), ref(("unit", name))
    label, with_unit, F = _("U, rounded"), f'&IF({unit}="",""," "&{unit})', ""
    if is_factor(result):
        # A blank below the reporting limit has no factor.
        F = page.derive(_("Uncertainty factor F"), f"IF(ISNUMBER({ref(('factor', name))}),{ref(('factor', name))},1)")
        U, label = page.derive("y − y/F", f"{y}-{y}/{F}"), _("{figure}, rounded").format(figure="y − y/F")
    U, places = _rounded(page, label, U, _("Decimal places"))
    value = page.derive(_("Value, rounded"), f"IF({U}=0,{y},ROUND({y},{places}))")
    power = f"IF(OR({U}=0,AND({U}>=0.000001,{U}<=1000000)),0,INT(LOG10(MAX(ABS({value}),{U}))+1E-13))"
    power = page.derive(_("Power of ten"), power)
    shown, width = (_fixed(f"{x}/10^{power}", f"{places}+{power}") for x in (value, U))
    tail = f'&IF({power}=0,""," × 10^"&{power}){with_unit}'
    if F:
        label = _("{figure}, rounded").format(figure="F − 1")
        excess, own = _rounded(page, label, f"({F}-1)", _("Decimal places of F"))
        text = f'IF({U}=0,{value},{shown}){tail}&" ×/ "&{_fixed(f"1+{excess}", own)}'
        ends = f"IF({U}=0,6,MAX({places},1-INT(LOG10({y}/{F}*1.005))))"
        ends = page.derive(_("Decimal places of the interval"), ends)
        low, high = (_fixed(f"ROUND({y}{sign}{F},{ends})", ends) for sign in "/*")
        span = literal(_("{low} to {high}")).format(low=f'"&{low}&"', high=f'"&{high}&"')
        layout.aliases["interval", name] = span + with_unit
    else:
        bare = f'AND({power}=0,{unit}="")'
        text = f'IF({bare},"","(")&IF({U}=0,{value}&" ± 0",{shown}&" ± "&{width})&IF({bare},"",")"){tail}'
    if result.reporting_limit is not None:
        text = f'IF({ref(("below", name))},"< "&{_limit(page, ref(("reporting limit", name)))}{with_unit},{text})'
    layout.aliases["statement", name] = text
    # Only the Budget sheet states the result, so that no ± stands anywhere while an entry is unsound.
    layout.conditions.setdefault(name, []).append(f"ISNUMBER({value}/10^{power})")
