"""What people write in the cells of a table besides one plain number. Batch, import and paste all read them here."""

import re
from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from ..basics.language import _
from ..basics.numerals import read_quantity
from ..basics.problems import BudgetError
from ..basics.units import rescaling, same_unit

_SYMBOL = (
    r"(?:[kcdmµμun]?(?:g|L|l|m|mol|eq|M|Pa|s|V|A|W|J|Hz|S|Bq|bar)|hPa|MPa|min|h|K|[°º] ?[CF]|℃|[°%‰]|pp[mbt]|N"
    r"|atm|mmHg|psi|cc|kN|Ω|ohm|rpm|UFC|CFU|NTU|m?AU|Da|t|d)(?:\^?[-−⁻]?[1-3¹²³])?"
)
_UNIT = re.compile(
    rf"(?:1/)?{_SYMBOL}(?:(?: [A-Z]\w{{0,6}})? ?[/·*. ] ?(?:10{{1,3}} ?)?{_SYMBOL}){{0,3}}"
    rf"(?: [A-Z]\w{{0,6}}| ?\(?[mwvp]/[mwvp]\)?)?"
)
_MEGA_BY_MISTAKE = re.compile(r"\bM(?!(?:Pa|Hz|Bq|J|W|N)\b)[A-Za-z]")
_PER_CENT = re.compile(r"%[^/]*(?:[mwvp]/[mwvp]\)?)?|[^/]*%")

_NOT_DETECTED = re.compile(r"(?i)n[./ ]{0,2}d\.?|no[nt]?e?[ -]?detect\w*|undetected|absent|ausen\w+|no peak|sin pico")
_BELOW = re.compile(
    r"(?i)[<≤＜].*|b\.?[dq]\.?l\.?|bl[od]?[qd]|lo?[dqc]|n[./]?q\.?|(below|menor|inferior) .*|tra[cz]\w+"
)
_ABOVE = re.compile(r"(?i)[>≥＞].*|over ?(range|flow)?|(above|mayor|superior) .*|satura\w+")
_NOT_MEASURED = re.compile(
    r"(?i)[-–—−]+|n[./ ]{0,2}a\.?|#n/[ad]|n[./]?m\.?|s/d|not (measured|analy[sz]ed)|no medid[oa]"
)

_MEANS = r"mean|average|avg|media|promedio|prom|median|mediana"
_SPREADS = (
    r"r?sd|rsu|cv|der|de|s\.d\.?|sem|st?d\.? ?dev\w*|standard deviation|desv\w*\.?( \w+)?|var\w*|range|rango|err\w*"
    r"|rt|tr|ret\w*\.?( time)?|s/n|diff\w*|rpd"
)
MEAN = re.compile(rf"(?i)\b(?:{_MEANS})\b")
SPREAD = re.compile(rf"(?i)%? ?(?:{_SPREADS}) ?(?:%|\(%\)|\(min\))?")
"""A figure that stands beside the measurements and is not one of them."""
_SUMMARY = re.compile(
    rf"(?i)%? ?(?:(?:grand |sub-?)?(?:totals?|totales)(?: general)?|sum|suma|{_MEANS}|{_SPREADS}|s|n|count|m[ií]n\w*"
    r"|m[aá]x\w*)[ :.=%]*(?:\(.{1,12}\))?"
)

_OTHER_SPACE = re.compile(r"(?<=\d)[\u00a0\u2000-\u200a\u202f\u205f\u3000'’‘ʼ´`′](?=\d{3}(?!\d))")
_BETWEEN_NUMBERS = re.compile(r"\s+(?=[-+−]?[.,]?\d)")
_GROUPING = re.compile(r"[-+−]?\d{1,3} \d{3}(?!\d).*|.*[.,]\d{3} \d{3}")
_ALIKE_WITHIN = 2
"""Replicates agree far better than this factor; the groups of one number seldom do."""


def is_unit(text: str) -> bool:
    """Not by pint: it takes longer to load than a workbook does, and would take "a", "per" and "nd" for units."""
    return len(text) < 24 and bool(_UNIT.fullmatch(text.strip("()[] ")))


def is_alike_unit(given: str, wanted: str) -> bool:
    """The same unit, or a bare % for a percentage that says of what, such as % w/w."""
    return bool(given == "%" and _PER_CENT.fullmatch(wanted)) or same_unit(given, wanted)


def value_rescaling(given: str, wanted: str) -> tuple[float, float]:
    """The scale and offset that take a value from a table's unit to an input's."""
    if not given or is_alike_unit(given, wanted):
        return 1.0, 0.0
    if _MEGA_BY_MISTAKE.search(given) or _MEGA_BY_MISTAKE.search(wanted):
        message = _("{given} is not converted to {wanted}, since a capital M means mega. Check the letter case.")
        raise BudgetError(message.format(given=given, wanted=wanted))
    return rescaling(given, wanted)


def converted_note(where: str, given: str, wanted: str) -> str:
    message = _("“{text}” was converted from {given} to {wanted}.")
    return message.format(text=where, given=given, wanted=wanted or _("a fraction"))


def why_no_number(text: str) -> str:
    """The reason, if this is what laboratories write in place of a number."""
    if _NOT_DETECTED.fullmatch(text):
        message = _("Not detected (“{text}”), so there is no number to work with.")
    elif _BELOW.fullmatch(text):
        message = _("Below a limit (“{text}”), so there is no number to work with.")
    elif _ABOVE.fullmatch(text):
        message = _("Above a limit (“{text}”), so there is no number to work with.")
    elif _NOT_MEASURED.fullmatch(text):
        message = _("No value was reported (“{text}”).")
    else:
        return ""
    return message.format(text=text[:40])


def is_summary_word(text: str) -> bool:
    return len(text) < 40 and bool(_SUMMARY.fullmatch(text))


def sums_up(number: float, others: Sequence[float], word: str = "") -> bool:
    """Whether `number` is, to its own last digit, what `word` says of the others; with no word, any such figure."""
    x = np.array(others)
    with np.errstate(all="ignore"):
        spreads = [x.std(), x.std(ddof=1), x.var(ddof=1), np.ptp(x)] if len(x) > 1 else []
        relative = [factor * s / abs(x.mean()) for s in spreads[:2] for factor in (1, 100)]
        kinds = {
            r"(?i)total|sum": [x.sum()],
            MEAN.pattern: [x.mean(), np.median(x)],
            r"(?i)^(m[iíaá][nx]|n\b|count)": [x.min(), x.max(), len(x)],
            "": [*spreads, *relative],
        }
        named = [own for pattern, own in kinds.items() if not word or re.search(pattern, word)]
        figures = np.concatenate(named[:1] if word else named)
        places = len(np.format_float_positional(number).partition(".")[2])
        return bool((np.abs(figures - number) <= 0.51 * 10.0**-places + 1e-9 * abs(number)).any())


def plain_grouping(text: str) -> str:
    """Any kind of space or apostrophe between groups of digits, as the one kind that numerals are read with."""
    return text if text.isascii() and "`" not in text else _OTHER_SPACE.sub(" ", text)


def _quantity(text: str) -> tuple[float, str] | None:
    try:
        return read_quantity(plain_grouping(text), ".")
    except BudgetError:
        return None


def is_number(text: str) -> bool:
    return _quantity(text) is not None


def _spaced(text: str) -> tuple[list[str], bool | None]:
    """The words, and whether the spaces part numbers (True), group digits (False), or could do either (None)."""
    words = [word.replace("\0", " ") for word in _BETWEEN_NUMBERS.split(_OTHER_SPACE.sub("\0", text))]
    found = [quantity for word in words if (quantity := _quantity(word))]
    if len(words) == 1 or len(found) < len(words) or len({unit for _number, unit in found} - {""}) > 1:
        return words, False
    if not any(" " not in one and _GROUPING.fullmatch(f"{one} {other}") for one, other in pairwise(words)):
        return words, True
    sizes = [abs(number) for number, _unit in found]
    alike = max(sizes) < _ALIKE_WITHIN * min(sizes) and not any(re.match(r"0\d", word) for word in words)
    if is_number(text):
        return words, (True if len(words) > 3 else None) if alike else False
    return words, True if alike else None


def spaces_part_numbers(texts: Sequence[str]) -> bool | None:
    """What a column's spaces do, if all the cells that can be read only one way agree."""
    spaced = (_spaced(text) for text in texts if " " in text and is_number(text.split()[0]))
    seen = {parts for words, parts in spaced if len(words) > 1 and parts is not None}
    return seen.pop() if len(seen) == 1 else None


def split_numbers(text: str, spaces_part: bool | None = None) -> list[str]:
    """The numbers in one cell. `25 480` is one, `1.2 1.3` two; `122 123` follows `spaces_part`, or is refused."""
    numbers: list[str] = []
    for piece in filter(None, map(str.strip, re.split(r"[;|\n]|,\s|,$", text))):
        words, parts = _spaced(piece)
        if parts is None and (spaces_part is None or not (spaces_part or is_number(piece))):
            message = _("“{text}” could be one number or several. Put ; between replicates, and no space in a number.")
            raise BudgetError(message.format(text=piece[:60]))
        numbers += words if (spaces_part if parts is None else parts) else [plain_grouping(piece)]
    return numbers
