"""One grammar for a number as people write it: with its unit, its uncertainty and the coverage of that."""

import math
import re
from dataclasses import dataclass, field, replace
from decimal import Decimal

from .distributions import split_distribution
from .float_noise import without_noise
from .language import _
from .numerals import DIGITS, POWER, exact, local, not_a_number, power_of, read_quantity, reads_two_ways, tidied
from .problems import BudgetError
from .units import conversion, is_percentage, parse_unit

_LONGEST = 600
"""Characters. Our own statement as a full sentence is about half as long."""

_FIGURE = r"[0-9]+(?:[.,][0-9]+)?"
_PLUS_MINUS = re.compile(r"\+ ?/ ?-|\+-|-/\+|∓|⁺/₋")
_NAME = re.compile(r"(?P<name>[^\W\d][^=±<>]{0,60}?) ?[=:≈] ?(?=[-+±(.,0-9])")
_LEADING_UNIT = re.compile(r"\[?(?P<unit>[^-+±(.,0-9 \[\]][^ \]]*)\]? (?=[-+(.,0-9])")
_LIMIT = re.compile(r"(?:[^\W\d][^ <>]* ?)?[<>≤≥]=? ?[-+.,]?[0-9]")
_SENTENCE = re.compile(rf", [^\W\d][^=±×]* (?:±|×/) [^\W\d].* (?P<k>k = {_FIGURE})\. .*")
_BEFORE = r"(?:[,;] ?| | ?\()(?:(?:with|con|at|al?|for|para) )?"
_CONFIDENCE = r"(?:CI|CL|IC|(?:de )?confian[sz]a|confidence(?: level| interval)?)"
_USUAL_LEVEL = r"(?:68(?:[.,](?:3|27))?|90|95(?:[.,]4?5)?|99(?:[.,]73?)?)"
"""The levels that need no word or comma in front, as in ±0.2 95%."""
_K = re.compile(rf"(?:{_BEFORE}|(?<=[0-9%])(?=k))(?:[kK] ?= ?(?P<k>{_FIGURE})|(?P<sigmas>[123]) ?(?:σ|sigma))\)?$")
_LEVEL = re.compile(
    rf"(?:{_BEFORE}(?:[pP] ?[=≈] ?|{_CONFIDENCE} )|(?:[,;] | ?\(| (?:at|al) )[≈~]? ?| (?=\S+ ?% {_CONFIDENCE})"
    rf"|(?<=[\w%)]) (?={_USUAL_LEVEL} ?%))"
    rf"(?P<level>[5-9][0-9](?:[.,][0-9]+)?) ?%(?: {_CONFIDENCE})?\)?$"
)
_SHARE = re.compile(rf" \({_FIGURE} %\)(?=, +k =)")
_BRACKETED = re.compile(r"[(\[](?P<value>[^±]+)±(?P<width>[^±]+?)[)\]](?P<tail>[^±]*)")
_CONCISE = re.compile(
    rf"(?P<value>[-+]?{DIGITS}(?:(?<=[0-9]{{3}}) [0-9]{{1,2}})?)(?P<gap> ?)\((?P<width>{_FIGURE})\)(?P<tail>.*)"
)
_FACTOR = re.compile(rf"(?P<value>.+?) ?[×x]/ ?(?P<factor>{_FIGURE})(?: \(.*\))?")
_COMMON_POWER = re.compile(POWER)
_RELATIVE = re.compile(r"(?i)% ?\(?(?:rel\.?|relativ[eao]|RSD|of the value|del valor)\)?")
_ABSOLUTE = re.compile(r"(?i)% ?\(?(?:abs\.?|absolut[eao])\)?")
_NO_UNIT = re.compile(r"[±=<>≤≥;]|, |(?:^| )[-+(]+[0-9.,]+[ %)/]|(?:^| )\+ ?[0-9]|[(][0-9.,]+[)]")
_SIDE = r"[-+]? ?[.,]?[0-9](?:[0-9.,]*[0-9])?(?:[eE][-+]?[0-9]+)?(?: ?(?:%|°? ?[^\W\d]{1,4}(?:/[^\W\d]{1,3})?))??"
_TWO_SIDES = re.compile(rf"\(?(?P<one>{_SIDE})(?P<gap> ?(?:[/;…]|, |\.\.\.?| to | a )? ?)(?P<other>{_SIDE})\)?")
_BARE_TEN = re.compile(r"10 ?-(?P<power>[1-9][0-9]?)(?: [^\W\d].*| ?%)?")
_SUNKEN_POWER = re.compile(
    r"(?P<number>[0-9.,]+) ?(?:[x×·] ?10 ?(?P<up>[1-9])|(?:[x×·*] ?10 ?- |[. ]10-)(?P<down>[1-9][0-9]?))(?: \D.*)?"
)


@dataclass(frozen=True)
class WrittenNumber:
    """All that the text of a number says."""

    value: float
    unit: str = ""
    uncertainty: float | None = None
    """Absolute, in `unit`. It is an expanded uncertainty if `k` or `level` is stated."""
    relative: bool = False
    """Whether the uncertainty was written as a percentage of the value."""
    k: float | None = None
    level: float | None = None
    """The level of confidence, as a fraction: 0.95."""
    percent: float = field(default=0.0, compare=False, repr=False)
    """The percentage that was written, if `relative`."""


def read_written(text: str, mark: str | None = None) -> WrittenNumber:
    """Read a number with whatever is written about it, or raise a BudgetError that says what to write.

    `mark` is the decimal mark that settles 1,234, as in `read_quantity`.

    >>> read_written("(3.18 ± 0.12) × 10^-3 mol/L, k = 2")
    WrittenNumber(value=0.00318, unit='mol/L', uncertainty=0.00012, relative=False, k=2.0, level=None)
    """
    if len(text) > _LONGEST:
        raise not_a_number(text)
    body = _PLUS_MINUS.sub("±", " ".join(tidied(text).split()))
    if _LIMIT.match(body):
        raise BudgetError(_("“{text}” is a limit, not a value.").format(text=body[:60]))
    body, k, level = _split_coverage(body)
    name = _NAME.match(body)
    if name:
        body = body[name.end() :]
    number = _read_body(body, mark, is_expanded=bool(k or level))
    if number is None or (name and number.uncertainty is None and not (k or level)):
        refuse_misleading(body, mark)
        raise not_a_number(text)
    if k or level:
        return replace(number, k=k, level=level)
    return number


def refuse_misleading(text: str, mark: str | None = None) -> None:
    """Raise a BudgetError for a lost exponent, a two-sided tolerance or a distribution, which are no arithmetic."""
    text = " ".join(tidied(text).split())
    if len(text) > _LONGEST:
        return
    if _names_distribution(text):
        message = _("“{text}” names a distribution that does not fit here. Give the figure alone.")
        raise BudgetError(message.format(text=text[:60]))
    lost = _("“{text}” may have lost its exponent. Write {power} for the power of ten, or else the number itself.")
    if match := _BARE_TEN.fullmatch(text):
        raise BudgetError(lost.format(text=text, power=f"10^-{match['power']}"))
    if match := _SUNKEN_POWER.fullmatch(text):
        exponent = match["up"] or f"-{match['down']}"
        raise BudgetError(lost.format(text=text, power=f"{match['number']}×10^{exponent}"))
    for tolerance in (text, text.partition(" ")[2]):
        if sides := _two_sides(tolerance, mark):
            message = _(
                "“{text}” is a tolerance with two sides. Write half of its span, {half}, or give both limits "
                "in a source of the kind “Bounds”."
            )
            half = local(exact(without_noise(abs(sides[0].value - sides[1].value) / 2, 12)))
            raise BudgetError(message.format(text=tolerance, half=f"{half} {sides[1].unit or sides[0].unit}".strip()))


def says_relative(unit: str) -> bool:
    """Whether a unit is a percentage of the value in so many words, such as “% rel.”."""
    return bool(_RELATIVE.fullmatch(unit))


def even_tolerance(text: str, mark: str | None = None) -> WrittenNumber | None:
    """The half-width of a tolerance whose two sides are equal, such as +0.5/-0.5."""
    sides = _two_sides(tidied(text), mark) if len(text) <= _LONGEST else None
    if not sides or sides[0].value != -sides[1].value:
        return None
    return WrittenNumber(abs(sides[0].value), sides[0].unit or sides[1].unit)


def _units_differ(one: WrittenNumber, other: WrittenNumber) -> bool:
    return bool(one.unit and other.unit and one.unit != other.unit)


def _two_sides(text: str, mark: str | None) -> tuple[WrittenNumber, WrittenNumber] | None:
    """The sides of +0.5 -0.4, 0/+0.2 or +0.2/0. Sums such as 0.5 - 0.4 and 0.1+0.2 have none."""
    match = _TWO_SIDES.fullmatch(text)
    if not match:
        return None
    one = _quantity(match["one"].strip(), mark)
    other = _quantity(match["other"].strip(), mark)
    if one is None or other is None or _units_differ(one, other):
        return None
    first_signed = match["one"][0] in "+-"
    second_signed = match["other"][0] in "+-"
    if first_signed and second_signed:
        return one, other
    is_parted = bool(match["gap"].strip())
    if first_signed and match["gap"] and (is_parted or other.value == 0):
        return one, replace(other, value=math.copysign(other.value, -one.value))
    if second_signed and (is_parted or _hangs_apart(match) or one.value == 0):
        return one, other
    return None


def _hangs_apart(match: re.Match[str]) -> bool:
    """Tell whether the second sign has a gap before it and none after, as in 0.5 -0.4."""
    return bool(match["gap"]) and match["other"][:2] not in ("+ ", "- ")


def _split_coverage(text: str) -> tuple[str, float | None, float | None]:
    """The text without the k and the level of confidence at its end, and those two."""
    k = None
    level = None
    if "k =" in text:
        text = _SHARE.sub("", _SENTENCE.sub(r", \g<k>", text))
    while True:
        if k is None and (match := _K.search(text)):
            k = float(_decimal(match["k"] or match["sigmas"]))
            if not k:
                raise BudgetError(_("The coverage factor k must be above zero."))
        elif level is None and (match := _LEVEL.search(text)):
            level = float(_decimal(match["level"]).scaleb(-2))
        else:
            return text, k, level
        text = text[: match.start()].rstrip(",; ")


def _decimal(figure: str) -> Decimal:
    return Decimal(figure.replace(",", "."))


def _read_body(text: str, mark: str | None, is_expanded: bool) -> WrittenNumber | None:
    """Read a number that has neither a name nor a coverage. None if it has no form that we know."""
    if match := _FACTOR.fullmatch(text):
        return _read_factor(match, mark, is_expanded)
    if match := _CONCISE.fullmatch(text):
        return _read_concise(match, mark)
    if "±" not in text:
        return _quantity(text, mark)
    if match := _BRACKETED.fullmatch(text):
        return _read_bracketed(match, mark)
    if match := _LEADING_UNIT.match(text):
        return _read_after_unit(match["unit"], text[match.end() :], mark)
    value, _sign, width = re.sub(r"\( ?±([^()]*)\)", r"±\1", text).partition("±")
    if not value and is_expanded:
        return _quantity(width, mark)
    mark = _shown_mark([value, width], mark)
    _refuse_power_of_either(value.strip(), width.strip())
    return _pair(_quantity(value, mark), _quantity(width, mark), text)


def _quantity(text: str, mark: str | None) -> WrittenNumber | None:
    try:
        value, unit = read_quantity(text, mark)
    except BudgetError:
        if mark is None and reads_two_ways(text) and _quantity(text, ","):
            raise
        return None
    if _NO_UNIT.search(unit) or (unit and _names_distribution(text)):
        return None
    return WrittenNumber(value, unit)


def _names_distribution(text: str) -> bool:
    """Tell whether a figure has a distribution beside it. “Normal” is left out, since it is also a concentration."""
    return split_distribution(text)[1] not in ("", "normal")


def _shown_mark(figures: list[str], mark: str | None) -> str | None:
    """The decimal mark for figures that stand together: in 1,234 ± 0,012 the second settles the first."""
    doubtful = {re.findall("[.,]", figure)[0] for figure in figures if reads_two_ways(figure)}
    for figure in figures:
        match = re.match(r" ?[-+]?[0-9]*([.,])[0-9]+(?![0-9.,])", figure)
        if match and match[1] in doubtful and not reads_two_ways(figure):
            return match[1]
    return mark


def _pair(value: WrittenNumber | None, width: WrittenNumber | None, text: str) -> WrittenNumber | None:
    """Join the figures on each side of ±, which may each have a unit."""
    if value is None or width is None or width.value < 0:
        return None
    if width.unit == "%" and is_percentage(value.unit):
        message = _(
            "In “{text}”, the second % may be points or a part of the value. For points, write ({value} ± {width}) "
            "{unit}. For a part of the value, add “rel.” after it."
        )
        figures = {"value": local(exact(value.value)), "width": local(exact(width.value))}
        raise BudgetError(message.format(text=text[:60], unit=value.unit, **figures))
    if width.unit == "%" or says_relative(width.unit):
        uncertainty = without_noise(abs(value.value) * width.value / 100)
        return WrittenNumber(value.value, value.unit, uncertainty, relative=True, percent=width.value)
    width_unit = _ABSOLUTE.sub("%", width.unit)
    if not value.unit or not width_unit:
        return WrittenNumber(value.value, value.unit or width_unit, width.value)
    return WrittenNumber(value.value, value.unit, without_noise(width.value * conversion(width_unit, value.unit)))


def _refuse_power_of_either(value: str, width: str) -> None:
    """In 3.18 ± 0.12 × 10^-3, the power may belong to both figures. In 1.0023 ± 5 × 10^-4 it cannot."""
    first = re.fullmatch(rf"[-+]?{_FIGURE}", value)
    second = re.match(rf"(?P<figure>{_FIGURE})(?:{POWER})", width)
    if not first or not second:
        return
    last_place = int(_decimal(value).as_tuple().exponent)
    figure = _decimal(second["figure"])
    power = power_of(second)
    if second["e"]:
        is_doubtful = figure < 1 and figure.as_tuple().exponent == last_place
    else:
        is_doubtful = power > 0 or figure.adjusted() + power < last_place
    if is_doubtful and figure < abs(_decimal(value)):
        message = _("The power of ten may belong to both figures, or only to the second. Write {both} or {second}.")
        alone = local(f"{figure.scaleb(power):f}")
        raise BudgetError(
            message.format(both=f"({value} ± {second['figure']}) × 10^{power}", second=f"{value} ± {alone}")
        )


def _split_tail(tail: str) -> tuple[int, str] | None:
    """The power of ten and the unit that follow a bracket."""
    tail = re.sub(r"^ ?(?=10[-^⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹])", "×", re.sub(r"^ (?=[eE][-+]?[0-9])", "", tail))
    match = _COMMON_POWER.match(tail)
    rest = _quantity("1 " + tail[match.end() if match else 0 :], ".")
    if rest is None:
        return None
    return (power_of(match) if match else 0), rest.unit


def _scaled(number: WrittenNumber, power: int) -> WrittenNumber | None:
    value = float(Decimal(repr(number.value)).scaleb(power))
    uncertainty = float(Decimal(repr(number.uncertainty)).scaleb(power))
    if not math.isfinite(value + uncertainty):
        return None
    return replace(number, value=value, uncertainty=uncertainty)


def _read_bracketed(match: re.Match[str], mark: str | None) -> WrittenNumber | None:
    """(3.18 ± 0.12) × 10^-3 mol/L: what follows the bracket belongs to both figures."""
    tail = _split_tail(match["tail"])
    if tail is None:
        return None
    power, unit = tail
    figures = [match["value"], match["width"]]
    mark = _mark_before_power(match["value"], power) or _shown_mark(figures, mark)
    number = _pair(_quantity(figures[0], mark), _quantity(figures[1], mark), match[0])
    if number is None or (number.unit and unit):
        return None
    return _scaled(replace(number, unit=number.unit or unit), power)


def _mark_before_power(figure: str, power: int) -> str | None:
    """Nobody groups thousands in front of a power of ten."""
    if power and reads_two_ways(figure):
        return "," if "," in figure else "."
    return None


def _read_concise(match: re.Match[str], mark: str | None) -> WrittenNumber | None:
    """123.4(21) and 123.4(2.1): the bracket holds a standard uncertainty (GUM 7.2.2)."""
    tail = _split_tail(match["tail"])
    if tail is None:
        return None
    power, unit = tail
    mark = _mark_before_power(match["value"], power) or _shown_mark([match["value"], match["width"]], mark)
    value = _quantity(match["value"].replace(" ", ""), mark)
    width = _quantity(match["width"], mark)
    if value is None or width is None:
        return None
    if not match["width"].isdigit():
        return _scaled(WrittenNumber(value.value, unit, width.value), power)
    if match["gap"]:
        message = _("The bracket in “{text}” may be an uncertainty or a count. For an uncertainty, write {concise}.")
        raise BudgetError(message.format(text=match[0][:60], concise=f"{match['value']}({match['width']})"))
    places = _decimal_places(match["value"], mark)
    return _scaled(WrittenNumber(value.value, unit, float(Decimal(match["width"]).scaleb(-places))), power)


def _decimal_places(figure: str, mark: str | None) -> int:
    marks = re.findall("[.,]", figure)
    if not marks or marks.count(marks[-1]) > 1:
        return 0
    if reads_two_ways(figure) and marks[-1] != (mark or "."):
        return 0
    return len(figure.rpartition(marks[-1])[2].replace(" ", ""))


def _read_factor(match: re.Match[str], mark: str | None, is_expanded: bool) -> WrittenNumber | None:
    """300 mg/kg ×/ 2.6: the uncertainty factor is exp(U / y)."""
    value = _quantity(match["value"], _shown_mark([match["value"], match["factor"]], mark))
    factor = float(_decimal(match["factor"]))
    if value is None or value.value <= 0 or factor < 1:
        return None
    if not is_expanded:
        raise BudgetError(_("An uncertainty factor needs its coverage factor: add “, k = 2” or the k that it has."))
    return replace(value, uncertainty=float(f"{value.value * math.log(factor):.6g}"))


def _read_after_unit(unit: str, text: str, mark: str | None) -> WrittenNumber | None:
    """pH 7.00 ± 0.02. Any other word in front of a number is no unit."""
    if _LEADING_UNIT.match(text) or (unit != "pH" and not parse_unit(unit)):
        return None
    number = _read_body(text, mark, is_expanded=False)
    if number is None or number.unit:
        return None
    return replace(number, unit=unit)
