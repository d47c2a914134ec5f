"""Recognise a unit as laboratories and instruments write it: mg/L, MG/KG, ug L-1, mass%.

This is spelling only, and needs no library. `units` gives a label its size.
"""

import re
from collections import Counter
from functools import lru_cache
from itertools import islice, product
from typing import NamedTuple

from .numerals import FROM_SUPERSCRIPT
from .unit_words import in_symbols

CONCENTRATION = "concentration"
"""The kind of mg/L, mmol/L, mg/kg, ppm and % alike. They do not all convert, but a table may give one for another."""

_LONGEST_LABEL = 24
_MOST_SPELLINGS = 16

# What each symbol measures, and the prefixes that it is met with. A label in capitals is read in this order.
_BASE_SYMBOLS = (
    ("mass", "g", "mkµnpf"),
    ("mass", "t lb oz", ""),
    ("volume", "L l", "mµdcnphk"),
    ("volume", "cc", ""),
    ("length", "m", "mckdµnp"),
    ("amount", "mol eq", "mµnpkc"),
    ("amount", "Osm", "m"),
    (CONCENTRATION, "M", "mµnp"),
    (CONCENTRATION, "N", ""),
    (CONCENTRATION, "% ‰ ppm ppb ppt", ""),
    ("time", "s", "mµn"),
    ("time", "min h d", ""),
    ("temperature", "K", "m"),
    ("temperature", "°C °F ℃", ""),
    ("angle", "°", ""),
    ("pressure", "Pa", "MkhGm"),
    ("pressure", "bar", "m"),
    ("pressure", "atm mmHg Torr psi", ""),
    ("force", "kN mN MN", ""),
    ("energy", "J", "kMm"),
    ("energy", "cal eV", "k"),
    ("power", "W", "kMm"),
    ("voltage", "V", "mµk"),
    ("current", "A", "mµnp"),
    ("resistance", "Ω ohm", "Mkm"),
    ("conductance", "S", "mµd"),
    ("frequency", "Hz", "MkG"),
    ("frequency", "rpm", ""),
    ("activity", "Bq", "MkmG"),
    ("activity", "Ci", "mµnp"),
    ("dose", "Sv Gy", "mµn"),
    ("molar mass", "Da", "k"),
    ("count", "UFC CFU NMP MPN IU UI", ""),
    ("count", "U", "mk"),
    ("turbidity", "NTU FNU", ""),
    ("absorbance", "AU", "m"),
)
_OTHER_SPELLINGS = {"mcg": "µg", "Kg": "kg", "Ml": "mL", "mEq": "meq"}
_SURE_IN_CAPITALS = {"G", "MG", "UG", "KG", "ML", "MOL", "MMOL", "UMOL", "PPM", "PPB", "PPT", "KPA", "MPA", "MBAR"}
"""Alone, other words in capitals are more often abbreviations: DL is a detection limit, and PM a time of day."""
_NOT_ALONE = {"U", "Mg", "Ci", "ds", "dS", "pm"}
"""Symbols that are units only as part of a longer label, such as U/L."""

_BASES_OF_PERCENTAGES = {
    "mass": "w/w m/m p/p wt mass masa weight peso w m enmasa enpeso bymass byweight",
    "volume": "v/v vol volume volumen envolumen byvolume",
    "mass/volume": "w/v m/v p/v",
    "amount": "mol mole at",
    "humidity": "rh hr",
}

_FACTOR = re.compile(r"(?P<word>[^\W\d_]{1,20}|°[CF]|[%‰°℃])(?:\^?(?P<power>-?[1-9]))?|(?P<number>10{0,6})")
_BETWEEN_FACTORS = re.compile(r"[\s·*.()]+|(?<=0)(?=[^\W\d])")
_NUMBERED_NAME = re.compile(r"[^\W\d]+\d|[A-JL-Z]-\d")
"""S1, V2 and A-3 name samples. Only a length, as in cm3, has a bare power."""
_SUBSTANCE_INSIDE = re.compile(r"(?<=[gl]) [A-Z]\w{0,6} ?(?=/)")
_SUBSTANCE_AFTER = re.compile(r"(?<=\S) (?:(?:as|como|de) )?[A-Z]\w{0,6}$| ?\(?[mwvp]/[mwvp]\)?$")


class Factor(NamedTuple):
    """One word of a label with its power. In g/100 mL they are (g, 1), (100, −1) and (mL, −1)."""

    word: str
    power: int


def _list_symbols() -> dict[str, str]:
    quantities = {}
    for quantity, symbols, prefixes in _BASE_SYMBOLS:
        for symbol, prefix in product(symbols.split(), ["", *prefixes]):
            quantities[prefix + symbol] = quantity
    quantities["Mg"] = "mass"
    return quantities


_QUANTITIES = _list_symbols()


def tidy_label(label: str) -> str:
    """Return a label with one spelling of the degree sign, the micro sign, minus and powers."""
    label = re.sub(r"(?i)(?:[°º]|\bdeg) ?([CF])\b", lambda match: f"°{match[1].upper()}", in_symbols(label.strip()))
    label = label.translate(FROM_SUPERSCRIPT).replace("**", "^")
    return label.replace("−", "-").replace("º", "°").replace("μ", "µ").replace("Μ", "µ").replace("\u2126", "Ω")


def split_label(label: str) -> list[Factor] | None:
    """Return the factors of a label, or None if it is no product of words. All that follows a slash divides."""
    factors = []
    for position, group in enumerate(tidy_label(label).split("/")):
        sign = -1 if position else 1
        for piece in filter(None, _BETWEEN_FACTORS.split(group)):
            match = _FACTOR.fullmatch(piece)
            if not match:
                return None
            factors.append(Factor(match["word"] or match["number"], sign * int(match["power"] or 1)))
    return factors


@lru_cache(maxsize=1024)
def _symbols_for(word: str, case_is_lost: bool) -> tuple[str, ...]:
    """Return the symbols that a word may stand for, the likeliest first."""
    word = _OTHER_SPELLINGS.get(word, word)
    if word.isdigit():
        return (word,)
    with_micro = re.sub("^[uU](?=.)", "µ", word)
    as_written = [symbol for symbol in (word, with_micro) if symbol in _QUANTITIES][:1]
    if not case_is_lost or (as_written and not word.isupper()):
        return tuple(as_written)
    folded = {word.lower(), with_micro.lower()}
    recased = [symbol for symbol in _QUANTITIES if symbol.lower() in folded]
    return tuple(dict.fromkeys([*as_written, *recased]))


def spellings_of(label: str) -> list[list[Factor]]:
    """Return each way to write a label in known symbols. There are two for MM: mm and mM."""
    factors = split_label(label)
    if not factors:
        return []
    words = [factor.word for factor in factors]
    is_one_letter = len(words) == 1 and len(words[0]) == 1
    case_is_lost = words == ["G"] or (not is_one_letter and (len(words) > 1 or label.isupper() or len(words[0]) > 2))
    choices = [_symbols_for(word, case_is_lost) for word in words]
    return [
        [Factor(symbol, factor.power) for symbol, factor in zip(symbols, factors, strict=True)]
        for symbols in islice(product(*choices), _MOST_SPELLINGS)
    ]


def percentage_basis(label: str) -> str | None:
    """Return what a percentage is of: "mass" for wt%, "" for a bare %, and None for what is no percentage."""
    if label.count("%") != 1:
        return None
    rest = re.sub(r"[%\s().\-]", "", label).lower()
    if not rest:
        return ""
    return next((basis for basis, words in _BASES_OF_PERCENTAGES.items() if rest in words.split()), None)


def _kind_of_factors(factors: list[Factor]) -> str:
    powers: Counter[str] = Counter()
    above: set[str] = set()
    below: set[str] = set()
    for word, power in factors:
        if word.isdigit():
            continue
        quantity = _QUANTITIES[word]
        if quantity == "length" and abs(power) == 3:
            quantity = "volume"
            power //= 3
        powers[quantity] += power
        (above if power > 0 else below).add(quantity)
    is_in_a_sample = below in ({"mass"}, {"volume"}) or above == below == {"amount"}
    if is_in_a_sample and len(above) == 1 and above <= {"mass", "volume", "amount", "count", "activity"}:
        return CONCENTRATION
    return " ".join(name if power == 1 else f"{name}^{power}" for name, power in sorted(powers.items()))


def _kind_of_plain_label(label: str) -> str:
    if percentage_basis(label) is not None:
        return CONCENTRATION
    spellings = spellings_of(label)
    if not spellings or label in _NOT_ALONE or (label[0].isdigit() and not label.startswith("1/")):
        return ""
    if _NUMBERED_NAME.fullmatch(label) and _QUANTITIES[spellings[0][0].word] != "length":
        return ""
    is_recased = not all(_symbols_for(factor.word, False) for factor in split_label(label) or ())
    if is_recased and not re.search(r"[/·]|-\d", label) and label.upper() not in _SURE_IN_CAPITALS:
        return ""
    return _kind_of_factors(spellings[0])


def without_brackets(text: str) -> str:
    """Return mg/L for (mg/L) or [mg/L]."""
    text = text.strip()
    if text[:1] + text[-1:] in ("()", "[]"):
        return text[1:-1].strip()
    return text


@lru_cache(maxsize=4096)
def kind_of_unit(text: str, with_substance: bool = True) -> str:
    """Return what a unit measures, such as "mass" or `CONCENTRATION`; nothing if the text is no unit.

    `with_substance` allows for the name of a substance in it, as in "mg/L CaCO3".
    """
    label = tidy_label(without_brackets(text))
    if not label or len(label) > _LONGEST_LABEL:
        return ""
    label = _SUBSTANCE_INSIDE.sub("", label)
    if with_substance and "/" in label:
        return _kind_of_plain_label(_SUBSTANCE_AFTER.sub("", label)) or _kind_of_plain_label(label)
    return _kind_of_plain_label(label)


def is_unit(text: str) -> bool:
    """Tell whether a text is a unit. Words such as "a", "per" and "nd" are not, though pint would take them."""
    return bool(kind_of_unit(text))
