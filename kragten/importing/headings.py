"""What laboratories write over their columns, in English or Spanish."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import zip_longest

from ..basics.language import N_, _
from ..basics.numerals import FROM_FULL_WIDTH
from ..basics.problems import BudgetError, unknown_key
from ..basics.unit_labels import is_unit
from ..basics.words import Words
from ..tables.choices import UNUSED, Choices
from ..tables.reading import Reading
from ..tables.vocabulary import RELATIVE_SPREAD
from .names import ALSO_SYMBOLS

_UNCERTAINTY = r"(uncertaint(y|ies)|uncert|unc|incertidumbres?|incert|inc|incerteza)"
_STANDARD = r"(standard|std|stand|estandar|tipica|est)"
_OF = r"( (of|de|del|en|in) .*)?"
_ERROR = r"(abs |absolute )?(errors?|errores|err)( abs| absoluto)?"
_CAUSE = r"(sources?|fuentes?|components?|componentes?|contributors?|factors?|factores|causes?|causas?|origen)"
_ROLES = {
    "source": rf"(sources?|fuentes?|contributors?|origen)( of| de| de la)?( errors?| variaci?t?ion| {_UNCERTAINTY})?"
    rf"|{_CAUSE} (of|de|de la) {_UNCERTAINTY}|({_UNCERTAINTY}|error) {_CAUSE}( description| name)?"
    r"|influences?( quantit(y|ies)| factors?)?|(magnitud(es)?|factor(es)?) de influencia|effects?|efectos?",
    "computed": r".*\b(contribu\w*|sensitiv\w*|sensibil\w*|squared?|cuadrad\w*|varian\w*|share|index|indice)\b.*"
    r"|(u|ui) ?y.*|ci\b.*|.*[²^].*|.*\b(aportes?|aportacion|sens|coef+ sens\w*)\b.*|\|? ?c ?i?\|? ?[*×·x]? ?u\b.*|c i",
    "relative": r".*\brel(ative|ativa)?\b.*|rsd|rsu|cv|der|u ?rel|ur|u x ?i? ?/ ?x ?i?|u ?/ ?x",
    "U": rf"(expanded|expandida|exp) {_UNCERTAINTY}( u)?|{_UNCERTAINTY} (expanded|expandida|exp)( u)?"
    r"|u (exp\w*|95)",
    "u": rf"(combined )?{_STANDARD} {_UNCERTAINTY}( u)?( x ?i?)?{_OF}"
    rf"|{_UNCERTAINTY} {_STANDARD}( combinada)?( u)?( x ?i?)?{_OF}"
    rf"|(1 ?)?(σ|sigma)( ?x ?i?)?|{_STANDARD} (error|err)|error ({_STANDARD}|tipico)"
    rf"|u ?x ?i?|u ?i|u ?c|u {_STANDARD}|{_STANDARD} u"
    rf"|(u|{_UNCERTAINTY}) (combined|combinada|total)|combined (u|{_UNCERTAINTY})",
    "sd": rf"{_STANDARD} ?(deviation|dev)|desv(iacion)? {_STANDARD}|sd|s d|stdev",
    "uncertainty": rf"{_UNCERTAINTY}( u)?( x ?i?)?{_OF}|(value |valor )?(±|\+/?-)( value| valor)?"
    rf"|(± ?)?{_ERROR}( ±)?|± ?{_UNCERTAINTY}|{_UNCERTAINTY} ±",
    "n": r"n|replicates|replicas",
    "half_width": r"(half ?(width|range)|semi ?(amplitud|intervalo|ancho|anchura|range|rango)"
    r"|tolerance|tolerancia)( a| ±)?|limits?|limites?|mpe|emp",
    "k": r"k|(coverage factor|factor de cobertura)( k)?|factor k|k factor",
    "distribution": r"(probability |type of |tipo de )?(distribution|distribucion|distrib|dist|pdf)"
    r"( type| de probabilidad)?|shape",
    "dof": r"dof|df|d o f|degrees of freedom|grados de libertad|g ?l|ν ?i?|vi",
    "unit": r"units?( of .*)?|unidad(es)?( de .*)?|uom|uds?",
    "value": r"(nominal |measured |input |best )?(values?|estimates?)( x ?i?)?|valor(es)?( \w+)?( x ?i?)?"
    r"|estima(cion|do)|datos?|mean|average|media|promedio",
}
"""Headings that are put together of several words, or in which signs count: g/L is not g.l., nor N° an n."""
_PLAIN_ROLES = {
    "resolution": Words("resolution, resolucion, readability"),
    "level": Words("confidence, confidence level, level of confidence, confianza, nivel de confianza"),
    "divisor": Words("divisor, div, divider, divided by, factor divis*, factor de divis*"),
    "symbol": Words("symbol, symbols, simbolo*, variable, variables, notation, notacion, abbreviation, abreviatura"),
    "name": Words(
        "name, names, nombre, nombres, quantity, quantities, input quantit*, magnitud, magnitudes",
        "magnitud* de entrada, input, inputs, entrada, entradas, parameter*, parametro*, component*",
    ),
    "description": Words("descrip*, meaning, significado, concepto, definition, definicion"),
}
MEANINGS = {
    "name": N_("Name"),
    "symbol": N_("Symbol"),
    "value": N_("Value"),
    "unit": N_("Unit"),
    "u": N_("Standard uncertainty"),
    "uncertainty": N_("Uncertainty"),
    "part": N_("One part of the standard uncertainty"),
    "relative": N_("Relative uncertainty"),
    "U": N_("Expanded uncertainty"),
    "k": N_("Coverage factor"),
    "level": N_("Confidence level"),
    "half_width": N_("Half-width"),
    "distribution": N_("Distribution"),
    "divisor": N_("Divisor"),
    "resolution": N_("Resolution"),
    "sd": N_("Standard deviation"),
    "n": N_("Number of readings"),
    "dof": N_("Degrees of freedom"),
    "source": N_("Source"),
    "description": N_("Description"),
    "sensitivity": N_("Sensitivity coefficient"),
    "contribution": N_("Contribution"),
    "square": N_("Square of the contribution"),
}
"""What the owner of a table may say that a column stands for."""
_PRODUCTS = {
    "share": r"share|index|indice|percent|porcent|peso|weight",
    "square": r"squared?|cuadrad|varian|²|\^ ?2",
    "contribution": r"contribu|aport|^(u|ui) ?y|\bc ?i?\|? ?[*×·x]? ?u|\bu.*[*×·] ?\|?c",
    "sensitivity": r"sens|^c ?i\b",
}
_ABOUT_SCATTER = Words(
    RELATIVE_SPREAD, "unc, uncert*, inc, incert*, u, ur, urel, uc, ui, ux, uxi, desv*, dev*, stdev*, sd"
)
_PATTERNS = {role: re.compile(pattern) for role, pattern in _ROLES.items()}
_OF_A_SUBJECT = re.compile(r"([uU])(?: ?\( ?(.+?) ?\)|_(\S+))(?: ?[/\[(].*)?")
_PART = re.compile(rf"u ([^\W\d][\w ]+)|(?i:{_UNCERTAINTY.replace('(', '(?:')} \(?((?:type|tipo) [AB])\)?)")
_UNIT_AT_THE_END = re.compile(r"(.*?\S)(?: ?\(([^()]*)\)| ?\[([^\[\]]*)\]| ?/? ?(%)| / (.+))")
_COVERAGE = re.compile(r"\bk ?= ?([0-9]+(?:[.,][0-9]+)?)|\b((?:68|9[0-9])(?:[.,][0-9]+)?) ?%")
WIDTHS = ("u", "part", "U", "sd", "uncertainty", "half_width", "relative", "resolution")
"""In the order in which they are trusted, where a row has several."""
ABOUT_U = (*WIDTHS, "k", "divisor", "distribution", "dof", "level", "n")
NAMING = ("symbol", "name", "source", "description")
DIVIDING = ("k", "divisor", "distribution", "level")
"""The columns that say what a width is divided by."""
MOST_COLUMNS = 60


def _folded(text: str) -> str:
    """Return a text in lower case, without accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.sub(r"(?<!\+/)-|[_.,:;=()\[\]]", " ", letters).split())


@dataclass(frozen=True)
class Heading:
    """What a heading says of its column."""

    role: str = ""
    subject: str = ""
    """The m of u(m), or the "type A" of a part."""
    unit: str = ""
    coverage: str = ""
    """As in "U (k = 2)" or "U95"."""
    product: str = ""
    """Which `computed` column it is: sensitivity, contribution, square or share."""


def _role(text: str) -> str:
    plain = _folded(text)
    for role, pattern in _PATTERNS.items():
        if pattern.fullmatch(plain):
            is_no_scatter = role == "relative" and not _ABOUT_SCATTER.found_in(text)  # such as a relative density
            return "" if is_no_scatter else role
    return next((role for role, words in _PLAIN_ROLES.items() if words.matches(text)), "")


def _with_u_for_sigma(text: str) -> str:
    """Return "u" for "± 1σ", and "U (k=2)" for "2σ"."""
    text = re.sub(r"(?i)^±? ?([23]) ?(?:σ|sigma)(?!\w)", r"U (k=\1)", text)
    return re.sub(r"^(?:± ?)?(?:σ|[Ss]igma)(?=_\S| ?\()|^± ?(?:1 ?)?(?:σ|[Ss]igma)", "u", text)


def _split_coverage(text: str) -> tuple[str, str]:
    """Return a heading's other words, and its "k = 2" or "95 %"."""
    coverage = " ".join(match[0] for match in _COVERAGE.finditer(text))
    words = re.sub(r"[(\[][ ,;]*[)\]]", "", _COVERAGE.sub("", text))
    return words.strip(" ,;"), coverage


def _split_unit(text: str) -> tuple[str, str]:
    """Return a heading's other words, and its unit. The m of u(m) is no unit."""
    unit = ""
    if match := _UNIT_AT_THE_END.fullmatch(text):
        tail = match[match.lastindex or 0].strip()
        if is_unit(tail) and not (match[1] in ("u", "U") and tail in ALSO_SYMBOLS):
            text = match[1]
            unit = tail
    if text.startswith("%"):
        return text[1:].strip(), "%"
    return text, unit


def _role_and_subject(text: str) -> tuple[str, str]:
    if text in ("u", "U"):
        return text, ""
    if role := _role(text):
        return role, ""
    if match := _OF_A_SUBJECT.fullmatch(text):
        subject = match[2] or match[3]
        if re.search(r"/ ?" + re.escape(subject) + "$", text):
            return "relative", subject
        return match[1], subject
    if match := _PART.fullmatch(text):
        return "part", match[1] or match[2]
    if match := re.fullmatch(r"(.*\S) ?\([^()]*\)", text):
        return _role(match[1]), ""
    return "", ""


def _product_named(text: str) -> str:
    plain = _folded(text)
    return next((product for product, pattern in _PRODUCTS.items() if re.search(pattern, plain)), "")


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    """Return what a heading of one line says."""
    text = " ".join(text.translate(FROM_FULL_WIDTH).split())
    if len(text) > 80 or text == "Σ":
        return Heading()
    text, coverage = _split_coverage(_with_u_for_sigma(text))
    text, unit = _split_unit(text)
    if match := re.fullmatch(r"U ?_?(9[059])", text):
        return Heading("U", unit=unit, coverage=f"{match[1]} %")
    role, subject = _role_and_subject(text)
    if role == "computed":
        return Heading(role, subject, unit, coverage, _product_named(text))
    if role == "relative" and not unit:
        unit = "×"
    if role in ("uncertainty", "u", "relative") and (coverage or re.search(r"(?i:expand)|^U ?\(x", text)):
        role = "U"
    return Heading(role, subject, unit, coverage)


def _read_two_lines(top: str, under: str, spanning: str, has_gaps: bool) -> Heading:
    """Read one column. `spanning` is the nearest text of the upper line, which `has_gaps` where its texts span."""
    head = heading(top)
    if is_unit(under) and under != "k":
        return replace(head, unit=under.strip("()[]"))
    if not under or head.role not in ("", "uncertainty"):
        return head
    for text in (f"{under} {spanning}", f"{spanning} {under}", under):
        if heading(text).role not in ("", "part", "uncertainty"):
            return heading(text)
    if has_gaps and heading(spanning).role == "uncertainty":
        return Heading("part", under)
    return head


def _without_errors(heads: list[Heading], upper: Sequence[str]) -> list[Heading]:
    """Beside an uncertainty, as on a certificate, an "Error" is the indication's, and is not used."""
    others = list(heads)
    for column, top in enumerate(upper):
        if heads[column].role == "uncertainty" and re.fullmatch(rf"{_ERROR}( .*)?", _folded(top)):
            others[column] = Heading()
    return others if any(head.role in WIDTHS for head in others) else heads


def stacked(upper: Sequence[str], lower: Sequence[str]) -> list[Heading]:
    """Read a heading of two rows: units under names, or "Relative" and "Standard" under one "Uncertainty"."""
    has_gaps = not all(upper[1:])
    heads = []
    spanning = ""
    for top, under in zip_longest(upper, lower, fillvalue=""):
        spanning = top or spanning
        heads.append(_read_two_lines(top, under, spanning, has_gaps))
    return _without_errors(heads, upper)


def offer_meanings(reading: Reading, choices: Choices) -> None:
    """Tell `reading` what a column may stand for, and refuse a choice that is none of those."""
    reading.accepted = choices.accepted
    reading.repeatable = {"part", "unit"}
    reading.meanings = {role: _(words) for role, words in MEANINGS.items()}
    unknown = {meaning.strip() for meaning in choices.columns.values()} - {*MEANINGS, *UNUSED}
    if unknown:
        raise BudgetError(unknown_key(unknown.pop(), MEANINGS))
