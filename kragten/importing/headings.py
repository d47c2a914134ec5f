"""What laboratories write over their columns, in English or Spanish."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from itertools import zip_longest

from ..basics.language import N_
from ..basics.numerals import FROM_FULL_WIDTH
from ..basics.unit_labels import is_unit
from ..tables.vocabulary import RELATIVE_SPREAD, Words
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
    "resolution": r"resolution|resolucion|readability",
    "level": r"confidence( level)?|level of confidence|(nivel de )?confianza",
    "n": r"n|replicates|replicas",
    "half_width": r"(half ?(width|range)|semi ?(amplitud|intervalo|ancho|anchura|range|rango)"
    r"|tolerance|tolerancia)( a| ±)?|limits?|limites?|mpe|emp",
    "k": r"k|(coverage factor|factor de cobertura)( k)?|factor k|k factor",
    "divisor": r"divisor|div|divider|divided by|factor (de )?divis(or|ion)",
    "distribution": r"(probability |type of |tipo de )?(distribution|distribucion|distrib|dist|pdf)"
    r"( type| de probabilidad)?|shape",
    "dof": r"dof|df|d o f|degrees of freedom|grados de libertad|g ?l|ν ?i?|vi",
    "unit": r"units?( of .*)?|unidad(es)?( de .*)?|uom|uds?",
    "symbol": r"symbols?|simbolos?|variables?|notation|notacion|abbreviation|abreviatura",
    "name": r"names?|nombres?|(input )?quantit(y|ies)|magnitud(es)?( de entrada)?|inputs?|entradas?"
    r"|parameters?|parametros?|components?|componentes?",
    "description": r"descriptions?|descripcion(es)?|meaning|significado|concepto|definition|definicion",
    "value": r"(nominal |measured |input |best )?(values?|estimates?)( x ?i?)?|valor(es)?( \w+)?( x ?i?)?"
    r"|estima(cion|do)|datos?|mean|average|media|promedio",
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
_OWN = re.compile(r"([uU])(?: ?\( ?(.+?) ?\)|_(\S+))(?: ?[/\[(].*)?")
_PART = re.compile(rf"u ([^\W\d][\w ]+)|(?i:{_UNCERTAINTY.replace('(', '(?:')} \(?((?:type|tipo) [AB])\)?)")
_UNIT_AT_THE_END = re.compile(r"(.*?\S)(?: ?\(([^()]*)\)| ?\[([^\[\]]*)\]| ?/? ?(%)| / (.+))")
COVERAGE = re.compile(r"\bk ?= ?([0-9]+(?:[.,][0-9]+)?)|\b((?:68|9[0-9])(?:[.,][0-9]+)?) ?%")
WIDTHS = ("u", "part", "U", "sd", "uncertainty", "half_width", "relative", "resolution")
"""In the order in which they are trusted, where a row has several."""
ABOUT_U = (*WIDTHS, "k", "divisor", "distribution", "dof", "level", "n")
NAMING = ("symbol", "name", "source", "description")


def folded(text: str) -> str:
    """Lower case, without accents or punctuation."""
    letters = "".join(c for c in unicodedata.normalize("NFD", text.casefold()) if not unicodedata.combining(c))
    return " ".join(re.sub(r"(?<!\+/)-|[_.,:;=()\[\]]", " ", letters).split())


@dataclass(frozen=True)
class Heading:
    role: str = ""
    subject: str = ""
    """The m of u(m), or the "type A" of a part."""
    unit: str = ""
    coverage: str = ""
    """As in "U (k = 2)" or "U95"."""
    product: str = ""
    """Which `computed` column it is: sensitivity, contribution, square or share."""


def _role(text: str) -> str:
    role = next((role for role, pattern in _PATTERNS.items() if pattern.fullmatch(folded(text))), "")
    if role == "relative" and not _ABOUT_SCATTER.found_in(text):
        return ""  # such as a relative density
    return role


@lru_cache(maxsize=4096)
def heading(text: str) -> Heading:
    text = " ".join(text.translate(FROM_FULL_WIDTH).split())
    if len(text) > 80 or text == "Σ":
        return Heading()
    text = re.sub(r"(?i)^±? ?([23]) ?(?:σ|sigma)(?!\w)", r"U (k=\1)", text)
    text = re.sub(r"^(?:± ?)?(?:σ|[Ss]igma)(?=_\S| ?\()|^± ?(?:1 ?)?(?:σ|[Ss]igma)", "u", text)
    coverage = " ".join(found[0] for found in COVERAGE.finditer(text))
    text, unit = re.sub(r"[(\[][ ,;]*[)\]]", "", COVERAGE.sub("", text)).strip(" ,;"), ""
    if tail := _UNIT_AT_THE_END.fullmatch(text):
        last = tail[tail.lastindex or 0].strip()
        if is_unit(last) and not (tail[1] in ("u", "U") and last in ALSO_SYMBOLS):
            text, unit = tail[1], last
    if text.startswith("%"):
        text, unit = text[1:].strip(), "%"
    if expanded := re.fullmatch(r"U ?_?(9[059])", text):
        text, coverage = "U", f"{expanded[1]} %"
    role, subject = text if text in ("u", "U") else _role(text), ""
    if not role and (own := _OWN.fullmatch(text)):
        subject = own[2] or own[3]
        role = "relative" if re.search(r"/ ?" + re.escape(subject) + "$", text) else own[1]
    elif not role and (part := _PART.fullmatch(text)):
        role, subject = "part", part[1] or part[2]
    elif not role and (bracket := re.fullmatch(r"(.*\S) ?\([^()]*\)", text)):
        role = _role(bracket[1])
    if role in ("uncertainty", "u", "relative") and (coverage or re.search(r"(?i:expand)|^U ?\(x", text)):
        role, unit = "U", unit or "×" * (role == "relative")
    products = (own for own, pattern in _PRODUCTS.items() if role == "computed" and re.search(pattern, folded(text)))
    return Heading(role, subject, unit or "×" * (role == "relative"), coverage, next(products, ""))


def stacked(upper: Sequence[str], lower: Sequence[str]) -> list[Heading]:
    """A heading of two rows: units under names, or "Relative" and "Standard" under one "Uncertainty"."""
    found, spanning = [], ""
    for top, under in zip_longest(upper, lower, fillvalue=""):
        spanning = top or spanning
        own = heading(top)
        if is_unit(under) and under != "k":
            own = replace(own, unit=under.strip("()[]"))
        elif under and (not top or own.role in ("", "uncertainty")):
            readings = (heading(text) for text in (f"{under} {spanning}", f"{spanning} {under}", under))
            own = next((read for read in readings if read.role not in ("", "part", "uncertainty")), own)
            if own.role in ("", "uncertainty") and heading(spanning).role == "uncertainty" and not all(upper[1:]):
                own = Heading("part", under)
        found.append(own)
    # Beside an uncertainty, as on a certificate, the error is the indication's.
    errors = [
        bool(re.fullmatch(rf"{_ERROR}( .*)?", folded(top))) and own.role == "uncertainty"
        for top, own in zip([*upper, *[""] * len(lower)], found, strict=False)
    ]
    if any(own.role in WIDTHS and not error for own, error in zip(found, errors, strict=True)):
        return [Heading() if error else own for own, error in zip(found, errors, strict=True)]
    return found
