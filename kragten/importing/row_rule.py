"""The one rule that makes a source of a row, whichever way the row came in."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..basics.distributions import DISTRIBUTION, distribution_named
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import Entry, entry, exact, show
from ..basics.problems import BudgetError
from ..basics.quantiles import t_quantile
from ..basics.words import Words
from ..budget import Source
from ..budget.edits import fresh_name
from ..sources import KINDS
from ..tables import vocabulary

DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u_shaped": math.sqrt(2)}
"""What a half-width is divided by."""
ROUNDED_DIVISOR = 0.006
"""How far a typed divisor may be from its root: 1.73 for √3, and 2.45 or 2.44 for √6."""

_INFINITE_DOF = 1e6
_NOTHING = Words("exact, exacto, exacta, constant, constante, na, n a, negligible, despreciable")
_WRITTEN_K = re.compile(r"(?i)\bk ?= ?(\d+(?:[.,]\d+)?)|(?<![\d.,])([123]) ?(?:σ|sigma\b)")
_WRITTEN_LEVEL = re.compile(r"(?<![\d.,])((?:68|9\d)(?:[.,]\d+)?) ?%")
_ROOT = re.compile(r"(?i)(\d*)[*×·]?(?:√|sqrt|root|ra[ií]z(?:de)?)(\d+)|()(\d+)\^(?:0?[.,]5|1/2)")


@dataclass(frozen=True)
class StatedRow:
    """All that a row says about one source of uncertainty."""

    name: str
    figure: float
    meaning: str = "uncertainty"
    """What the heading calls the figure: u, sd, U, half_width, resolution, or only uncertainty."""
    relative: bool = False
    """Whether the figure is a percentage of the input's value. Give 2 for 2 %."""
    unit: str = ""
    """The figure's unit, where that is not the input's own."""
    distribution: str = ""
    """As the sheet writes it, such as "Normal, k = 2"."""
    coverage: str = ""
    """The heading or the cell's own words, which may hold "k = 2", "95 %" or "± 1σ"."""
    divisor: float | None = None
    k: float | None = None
    level: float | None = None
    """The level of confidence, as 0.95 or as 95."""
    n: float | None = None
    """The number of readings whose mean is used, where the figure is their standard deviation."""
    dof: float | None = None
    times: int = 1
    """How often the effect occurs, as 2 for a tare and a gross weighing."""
    sensitivity: float = 1.0
    """It is multiplied into the source. Leave it at 1 where the model holds it."""


@dataclass(frozen=True)
class Division:
    """The kind of source that a row is, and what its figure is divided by."""

    kind: str
    divisor: float = 1.0


def is_distribution(text: str) -> bool:
    """Tell whether a text names a distribution and nothing else, as "Type B, rectangular" does."""
    rest = vocabulary.BESIDE_A_DISTRIBUTION.removed_from(text)
    return DISTRIBUTION.found_in(text) and not any(map(str.isalpha, rest))


def states_nothing(text: str) -> bool:
    """Tell whether a cell is empty, or says that there is no figure to give."""
    return not text.strip("-–—") or _NOTHING.matches(text)


def may_be_k(number: float) -> bool:
    """Tell whether a number has the size of a usual coverage factor."""
    return 1.6 <= number <= 4.5


def divisor_number(cell: Entry) -> float | None:
    """Read a divisor as people write it: √3, sqrt(3), raíz de 3, 2√3, 3^0.5, k = 2 or 1,73."""
    if not isinstance(cell, str):
        return cell
    text = re.sub(r"(?i)^k?=|[\s()]", "", cell.replace(" ", ""))
    if root := _ROOT.fullmatch(text):
        return float(root[1] or 1) * math.sqrt(float(root[2] or root[4]))
    # No divisor is in the thousands, so 1,732 has a decimal comma.
    number = entry(text.replace(",", "."))
    return number if isinstance(number, float) else None


def written_k(text: str) -> float | None:
    """Return the coverage factor in a text such as "U (k = 2)" or "± 1σ"."""
    match = _WRITTEN_K.search(text)
    return float((match[1] or match[2]).replace(",", ".")) if match else None


def _completed(row: StatedRow) -> StatedRow:
    """Return the row with the coverage that its words state, and its level as a fraction."""
    words = f"{row.distribution} {row.coverage}"
    level = row.level
    if level is None and (match := _WRITTEN_LEVEL.search(words)):
        level = float(match[1].replace(",", "."))
    if level is not None and level > 1:
        level = without_noise(level / 100)
    dof = row.dof if row.dof and 0 < row.dof < _INFINITE_DOF else None
    return replace(row, k=row.k or written_k(words), level=level, dof=dof)


def _by_divisor(row: StatedRow, divisor: float) -> Division:
    """A stated divisor is always followed. It only remains to name the kind of source."""
    if divisor <= 0:
        raise BudgetError(_("An uncertainty cannot be negative, nor a divisor zero."))
    shape = distribution_named(row.distribution)
    if row.n and row.n > 1 and shape not in DIVISORS and math.isclose(divisor**2, row.n, rel_tol=2 * ROUNDED_DIVISOR):
        return Division("mean", math.sqrt(row.n))
    shapes = [shape] if row.distribution or row.meaning == "sd" else ["rectangular", "triangular"]
    for name in set(shapes) & set(DIVISORS):
        if math.isclose(divisor, DIVISORS[name], rel_tol=ROUNDED_DIVISOR):
            return Division(name, DIVISORS[name])
        if math.isclose(divisor, 2 * DIVISORS[name], rel_tol=ROUNDED_DIVISOR):  # it divides a full width
            return Division(name, divisor)
    return Division("expanded" if divisor > 1 else "standard", divisor)


def _by_coverage(row: StatedRow) -> Division | None:
    if row.k:
        return _by_divisor(replace(row, distribution="normal"), row.k)
    if not row.level:
        return None
    if not 0 < row.level < 1:
        raise BudgetError(_("A level of confidence lies between 0 and 100 %."))
    return Division("interval", float(t_quantile(0.5 + row.level / 2, row.dof or math.inf)))


def _by_meaning(row: StatedRow, shape: str) -> Division:
    if row.distribution and not shape:
        raise BudgetError(_("“{word}” is not a distribution that is known here.").format(word=row.distribution))
    if row.meaning == "uncertainty":
        return Division("standard")
    if row.meaning == "half_width" and not shape:  # GUM 4.3.7: limits, and nothing else known
        return Division("rectangular", DIVISORS["rectangular"])
    raise BudgetError(_("An expanded uncertainty needs its coverage factor, in a column headed k."))


def division_of(row: StatedRow) -> Division:
    """Decide what a row's figure is divided by: its divisor, else its distribution, its k, its level or its heading."""
    row = _completed(row)
    shape = distribution_named(row.distribution)
    if row.meaning == "u":
        return Division("standard")
    if row.divisor is not None:
        return _by_divisor(row, row.divisor)
    if row.meaning == "sd":
        return Division("mean", math.sqrt(row.n)) if row.n and row.n > 1 else Division("standard")
    if row.meaning == "resolution":
        return Division("resolution", math.sqrt(12))
    if shape in DIVISORS and not (row.meaning == "U" and row.k):
        return Division(shape, DIVISORS[shape])
    return _by_coverage(row) or _by_meaning(row, shape)


def standard_uncertainty(row: StatedRow) -> float:
    """Return the standard uncertainty of the source that the row makes, in the figure's own unit."""
    return abs(row.figure * row.sensitivity) * math.sqrt(row.times) / division_of(row).divisor


def warn_of_divisor(row: StatedRow) -> str:
    """Return a warning if the row's divisor is not that of the distribution which it names."""
    shape = distribution_named(row.distribution)
    if row.meaning == "u" or row.divisor in (None, 1) or shape not in DIVISORS or division_of(row).kind == shape:
        return ""
    message = _("The divisor {divisor} is not that of a {word} distribution; the sheet's was kept.")
    return message.format(divisor=show(row.divisor or 0.0, 4), word=row.distribution)


def _width(row: StatedRow, factor: float = 1.0) -> Entry:
    number = without_noise(abs(row.figure * row.sensitivity) * factor)
    if row.relative:
        return f"{exact(number)}%"
    return f"{exact(number)} {row.unit}" if row.unit else number


def _kind_and_fields(row: StatedRow) -> tuple[str, dict[str, object]]:
    division = division_of(row)
    kind = division.kind
    if kind in DIVISORS:
        return kind, {"half_width": _width(row, DIVISORS[kind] / division.divisor)}
    if kind == "resolution":
        return kind, {"step": _width(row)}
    if kind == "expanded":
        return kind, {"U": _width(row), "k": division.divisor}
    if kind == "interval":
        return kind, {"half_width": _width(row), "p": row.level}
    if kind == "mean":
        return "standard", {"u": _width(row), "n": row.n}
    return kind, {"u": _width(row, 1 / division.divisor)}


def make_source(row: StatedRow) -> Source:
    """Return the source that a row states, or raise a BudgetError that says what the row lacks.

    >>> make_source(StatedRow("Flask", 0.1, distribution="Triangular")).fields
    {'half_width': 0.1}
    """
    if row.figure < 0:
        raise BudgetError(_("An uncertainty cannot be negative, nor a divisor zero."))
    row = _completed(row)
    kind, fields = _kind_and_fields(row)
    if row.times != 1:
        fields["times"] = row.times
    return Source(row.name or _(KINDS[kind].title), kind, dof=row.dof, **fields)


def with_source(sources: Sequence[Source], source: Source) -> list[Source]:
    """Return an input's sources with one more, which is renamed if its name is taken."""
    name = fresh_name(source.name, (other.name for other in sources), " ")
    return [*sources, source.with_changes(name=name)]
