"""Count the atoms of a chemical formula, however its hydrates and fractions are written."""

import re
from collections import defaultdict

from ...basics.language import _
from ...basics.problems import FieldError

_PLAIN = str.maketrans("₀₁₂₃₄₅₆₇₈₉[]{}•∙⋅*×", "0123456789()()·····")
_COUNT = r"[0-9]{1,6}(?:[.,][0-9]{1,6})?"
_COEFFICIENT = rf"(?:[0-9]/[1-9]|[0-9]?½|{_COUNT})"
_PIECE = re.compile(rf"(?P<open>\()|(?:(?P<element>[A-Z][a-z]?)|\))(?P<count>{_COUNT})?")
_SOLVENT = r"(?: ?\(?H ?2 ?O\)?|D2O|H2O2|NH3|HCl|HBr|HNO3|H2SO4)(?= ?(?:[·.,]|$))"
_BEFORE_SOLVENT = re.compile(rf"(?<![A-Za-z)·][01])(?<!· [01])(?: ?[.,x] ?| )({_COEFFICIENT}?{_SOLVENT})")
_SURELY_A_FRACTION = re.compile(r"[A-Za-z)][01][.,][0-9]|[0-9][.,][0-9]+(?:[)·]|$)")
_ENDS_A_SALT = re.compile(r"(?:[OFISNH)]|Cl|Br)[0-9]+$")


def _parts(formula: str) -> list[str]:
    """Return the compounds that a formula joins.

    A point may part a hydrate, as in CuSO4.5H2O, or mark a fraction, as in Li1.1Mn1.9O4.
    """
    text = _BEFORE_SOLVENT.sub(r"·\1", " ".join(formula.translate(_PLAIN).split()))
    text = re.sub(r"(?<=[0-9]) (?=[0-9½])|\. | \.|(?<![0-9])\.|\.(?![0-9])", "·", text).replace(" ", "")
    text = re.sub("·+", "·", text)
    if _SURELY_A_FRACTION.search(text):
        return text.split("·")

    def read_point(point: re.Match[str]) -> str:
        before = text[: point.start()].rpartition("·")[2]
        if before.isdigit():
            return "."
        if _ENDS_A_SALT.search(before):
            return "·"
        message = _(
            "The point in “{formula}” can be read two ways. Write · between compounds, and a comma in a fraction."
        )
        raise FieldError("formula", message.format(formula=formula))

    return re.sub(r"\.", read_point, text).split("·")


def _number(text: str | None) -> float:
    """Return a count such as 2, 0,5, 1/2 or 1½. No count is 1."""
    top, _slash, bottom = (text or "1").replace("½", ".5").replace(",", ".").partition("/")
    return float(top) / float(bottom or 1)


def _count_pieces(text: str) -> dict[str, float] | None:
    """Return the atoms in a run of elements and brackets, or None if it is anything else."""
    groups = [defaultdict[str, float](float)]  # the whole, then each bracket that is open
    position = 0
    while position < len(text):
        piece = _PIECE.match(text, position)
        if not piece or re.match("0(?![.,])", piece["count"] or ""):  # a zero typed for an O
            return None
        position = piece.end()
        if piece["open"]:
            groups.append(defaultdict(float))
        elif piece["element"]:
            groups[-1][piece["element"]] += _number(piece["count"])
        elif len(groups) == 1:
            return None
        else:
            for element, count in groups.pop().items():
                groups[-1][element] += count * _number(piece["count"])
    return groups[0] if len(groups) == 1 else None


def _atoms_of(part: str) -> dict[str, float] | None:
    """Return the atoms of one compound with its coefficient, such as 5H2O, or None if it is no formula."""
    coefficient = ""
    if lead := re.match(_COEFFICIENT, part):
        coefficient = lead[0]
    in_one = _count_pieces(part.removeprefix(coefficient))
    if not in_one:
        return None
    counts = {element: count * _number(coefficient) for element, count in in_one.items()}
    if not all(0 < count < 1e9 for count in counts.values()):
        return None
    return counts


def atoms(formula: str) -> dict[str, float]:
    """Return the count of each element in a formula such as Ca(OH)2, CuSO4·5H2O, CaSO4·½H2O or Li1.1Mn1.9O4."""
    total: dict[str, float] = {}
    for part in _parts(formula):
        # CuSO45H2O has lost its dot, and 5H20 has a zero for its O.
        counts = None if re.search(r"O[0-9]{2,}H2O$|^[0-9.,½]*H20$", part) else _atoms_of(part)
        if not counts:
            message = _("“{formula}” is not a formula such as KHC8H4O4, Ca(OH)2 or CuSO4·5H2O.")
            raise FieldError("formula", message.format(formula=formula))
        for element, count in counts.items():
            total[element] = round(total.get(element, 0.0) + count, 12)
    return total
