"""Numbers as people type and read them: decimal commas, grouping, powers of ten."""

import math
import re
from decimal import Decimal
from typing import TypeAlias

from .language import _
from .problems import BudgetError

Entry: TypeAlias = float | str | None
"""A number as entered: text that is no number is kept, so that nothing typed is lost."""

SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺"
FROM_SUPERSCRIPT = str.maketrans(SUPERSCRIPTS, "0123456789-+")
TO_SUPERSCRIPT = str.maketrans("0123456789-+", SUPERSCRIPTS)

_TIDY = str.maketrans({"−": "-", "–": "-", "\u00a0": " ", "\u202f": " ", "\u2009": " ", "’": "'"})
FROM_FULL_WIDTH = {code: chr(code - 0xFEE0) for code in range(0xFF01, 0xFF5F)}
_TIDY |= FROM_FULL_WIDTH
_TIDY |= str.maketrans({"‐": "-", "‑": "-", "‒": "-", "⋅": "·", "∙": "·", "✕": "×"})
DIGITS = r"[.,]?[0-9](?:[0-9.,]|[ '](?=[0-9]{3}))*"
"""A pattern for a figure with its marks and grouping."""
_EXPONENT = r"(?:(?P<power>[-+]?[0-9]{1,4})|[({](?P<bracketed>[-+]?[0-9]{1,4})[)}])"
_RAISED = rf"(?P<raised>[⁻⁺]?[{SUPERSCRIPTS[:10]}]{{1,4}})"
_LOST = r"(?P<lost> ?-[1-9][0-9]?|\+[1-9][0-9]?)(?![0-9.,])"
POWER = (
    r"[eE](?P<e>[-+]?[0-9]{1,4})(?![0-9])"
    rf"| ?[xX×·*] ?10(?: ?(?:\^|\*\*) ?{_EXPONENT}(?![0-9])|{_RAISED}|{_LOST})"
)
"""A pattern for the power of ten after a figure. In 5×10-3 it has lost its superscript, as it does when copied."""
_NUMBER = re.compile(rf"(?P<sign>[-+]?) ?(?P<digits>{DIGITS})(?:{POWER})?")
_BARE_POWER = re.compile(r"^([-+]?)(?=10[\^⁻⁺⁰¹²³⁴⁵⁶⁷⁸⁹])")
_TWO_WAYS = re.compile(r"[1-9][0-9]{0,2}[.,][0-9]{3}")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,' ])[0-9]{3}(?:\1[0-9]{3})*")
_ENDS_IN_ZERO = re.compile(r"-?[0-9]+[.,]([0-9]*0)")

_mark = "."


class Typed(float):
    """A number that remembers its spelling, such as 25,00. Arithmetic and comparison see a plain float."""

    __slots__ = ("text",)
    text: str


class Padded(Typed):
    """A number from a file or a program that ends in zeros, such as 0.30. It takes the user's decimal mark."""

    __slots__ = ()


def set_decimal_mark(mark: str) -> None:
    """Set the decimal mark with which numbers are shown."""
    global _mark
    _mark = "," if mark == "," else "."


def decimal_mark() -> str:
    """Return the decimal mark with which numbers are shown."""
    return _mark


def tidied(text: str) -> str:
    """Return the text with plain signs, spaces and digits in place of their typographic forms."""
    return text.translate(_TIDY).strip()


def power_of(match: re.Match[str]) -> int:
    """Return the exponent in a match of `POWER`."""
    exponent = match["e"] or match["power"] or match["bracketed"] or match["lost"] or match["raised"]
    return int(exponent.translate(FROM_SUPERSCRIPT)) if exponent else 0


def reads_two_ways(text: str) -> bool:
    """Tell whether the mark in a number such as 1,234 could be a decimal mark or a thousands separator."""
    match = _NUMBER.match(tidied(text))
    return bool(match and match.end() == match.end("digits") and _TWO_WAYS.fullmatch(match["digits"]))


def _decimal_mark_in(digits: str, mark: str | None, two_ways: bool) -> str | None:
    """Return the character that is the decimal mark of these digits, or None if they are a whole number."""
    marks = [character for character in digits if character in ".,"]
    if not marks or marks.count(marks[-1]) > 1:
        return None
    last = marks[-1]
    if not two_ways or last == (mark or "."):
        return last
    if mark is None:
        message = _("{text} can be read two ways; write {decimal} or {whole}.")
        raise BudgetError(message.format(text=digits, decimal=digits.replace(",", "."), whole=digits.replace(",", "")))
    return None


def _plain_digits(digits: str, mark: str | None, two_ways: bool) -> str | None:
    """Return the digits with a point and no grouping, or None if they are no number."""
    whole = digits
    fraction = ""
    if point := _decimal_mark_in(digits, mark, two_ways):
        whole, fraction = digits.split(point)
    fraction = fraction.replace(" ", "")
    if _GROUPED.fullmatch(whole):
        whole = re.sub(r"\D", "", whole)
    return f"{whole}.{fraction}" if (whole + fraction).isdigit() else None


def _could_be_unit(rest: str, last_character: str) -> bool:
    """Tell whether the text after a number that ends in `last_character` could be its unit."""
    unit = rest.strip()
    is_spaced = rest.startswith(" ")
    # "2e", "2 e-3", "2 x 3" and the "O5" of "0.O5" are typing mistakes, not units.
    if re.fullmatch(r"[eE][-+]?[0-9]*|[xX] ?[0-9].*", unit):
        return False
    if not is_spaced and (last_character in ".," or re.fullmatch(r"[OoIl][0-9.,]+|[Oo]+", unit)):
        return False
    return unit[0].isalpha() or unit[0] in "%‰°℃" or (is_spaced and unit.startswith("1/"))


def read_quantity(text: str, mark: str | None = None) -> tuple[float, str]:
    """Return a number and the unit typed after it.

    `mark` is the decimal mark that settles 1,234 and 1.234. With none, a point is a decimal
    point and 1,234 is refused.
    """
    tidy = tidied(text)
    if "10" in tidy[:3]:
        tidy = _BARE_POWER.sub(r"\g<1>1×", tidy)
    match = _NUMBER.match(tidy)
    if not match:
        raise not_a_number(text)
    digits = _plain_digits(match["digits"], mark, reads_two_ways(tidy))
    rest = tidy[match.end() :]
    if not digits or (rest and not _could_be_unit(rest, match[0][-1])):
        raise not_a_number(text)
    number = float(f"{match['sign']}{digits}e{power_of(match)}")
    if not math.isfinite(number):
        raise not_a_number(text)
    return number, rest.strip()


def not_a_number(text: str) -> BudgetError:
    """Return the error which says that this text is not a number."""
    return BudgetError(_("“{text}” is not a number.").format(text=text.strip()[:60]))


def read_number(text: str, mark: str | None = None) -> float:
    """Return the number that the text spells. A unit after it is refused."""
    number, unit = read_quantity(text, mark)
    if unit:
        raise not_a_number(text)
    return number


def as_typed(number: float, text: str) -> float:
    """Return `number` with its spelling at the start of `text`, unless that has grouping or a power of ten."""
    match = _NUMBER.match(tidied(text))
    spelling = match[0].removeprefix("+") if match else ""
    if not re.fullmatch(r"-?[0-9]+[.,][0-9]+", spelling) or float(spelling.replace(",", ".")) != number:
        return number
    remembered = Typed(number)
    remembered.text = spelling
    return remembered


def kept_decimals(number: object) -> int:
    """Return the decimals of a number that was typed with zeros at its end, and 0 for anything else.

    This count is all that a file keeps of a spelling.
    """
    match = _ENDS_IN_ZERO.fullmatch(number.text) if isinstance(number, Typed) else None
    return len(match[1]) if match else 0


def with_decimals(number: float, places: int) -> float:
    """Return a number that remembers to end in zeros, if it has fewer decimals than `places`."""
    if not places or not math.isfinite(number):
        return number
    text = f"{Decimal(repr(float(number))):.{places}f}"
    if not text.endswith("0") or float(text) != number:
        return number
    padded = Padded(number)
    padded.text = text
    return padded


def with_zeros_of(number: float, text: str) -> float:
    """Return a number that remembers the zeros at its end, if `text` starts with it."""
    return with_decimals(number, kept_decimals(as_typed(number, text)))


def with_kept_zeros(number: float) -> str:
    """Return `exact` of a number, with the zeros that were typed at its end."""
    if isinstance(number, Typed) and kept_decimals(number):
        return number.text.replace(",", ".")
    return exact(number)


def entry(value: object, mark: str | None = None) -> Entry:
    """Return a finite float if `value` is one or spells one, None if it is blank, and otherwise its text.

    A `mark` says that a person has just typed it, and then it keeps its whole spelling. Otherwise it keeps
    the zeros at its end.
    """
    if isinstance(value, float) and math.isfinite(value):
        return value if isinstance(value, Typed) else float(value)
    if value is None:
        return None
    text = str(value).strip()
    if not text:
        return None
    try:
        if not isinstance(value, str):
            return read_number(text, ".")
        number = read_number(text, mark)
    except BudgetError:
        return text
    if mark:
        return as_typed(number, text)
    return with_zeros_of(number, text) if text.endswith("0") else number


def exact(number: float) -> str:
    """Return the shortest text that reads back as `number`, with a point."""
    if number and not 1e-7 <= abs(number) < 1e15:
        return re.sub(r"e\+?(-?)0*", r"e\1", f"{Decimal(repr(float(number))).normalize():e}")
    return f"{Decimal(repr(float(number) + 0.0)).normalize():f}"


def local(text: str) -> str:
    """Return plain numerals with the user's decimal mark, as a spreadsheet of theirs reads them."""
    return text.replace(".", _mark)


def typeset(text: str) -> str:
    """Return plain numerals as they are printed: with the user's decimal mark, and a true minus sign."""
    return local(text).replace("-", "−")


def typed(value: Entry) -> str:
    """Return an entry as its owner would type it again."""
    if isinstance(value, Typed):
        if isinstance(value, Padded) or reads_two_ways(value.text):
            return local(value.text.replace(",", "."))
        return value.text
    if isinstance(value, float):
        return local(exact(value))
    return value or ""


def show(number: float, digits: int = 6) -> str:
    """Return a number with at most `digits` significant digits, without trailing zeros or float noise."""
    if math.isnan(number):
        return "—"
    if math.isinf(number):
        return typeset("-∞" if number < 0 else "∞")
    if 1 <= abs(number) < 1e15:
        digits = max(digits, len(str(int(abs(number)))))
    return typeset(exact(float(f"{number:.{digits}g}")))


def show_entry(number: float, digits: int = 15) -> str:
    """Return a figure as `show` does, but with the zeros that were typed at its end."""
    if kept_decimals(number):
        return typeset(with_kept_zeros(number))
    return show(float(number), digits)


def places_for(u: float, digits: int) -> int:
    """Return the decimal places that show `digits` significant digits of `u`."""
    return digits - 1 - math.floor(math.log10(abs(u)))


def show_beside(number: float, u: float, digits: int = 4) -> str:
    """Return `number` down to the place of the last of `digits` digits of `u`, so that a column lines up."""
    if not (math.isfinite(number) and math.isfinite(u) and u):
        return show(number, 10)
    places = places_for(u, digits)
    if number:
        places = min(places, places_for(number, 14))
    if places > 10 or abs(number) >= 1e15:
        rounded = round(number, places)
        return show(rounded, 14) if rounded else "0"
    return typeset(f"{round(number, max(places, 0)) + 0.0:.{max(places, 0)}f}")


def percent(fraction: float, places: int = 1) -> str:
    """Return a fraction as a percentage, with its sign: 12.5 %."""
    return typeset(f"{round(100 * fraction, places) + 0.0:.{places}f}") + " %"
