"""The uncertainty that the cells of a row state, given their headings. What could mean two things is refused."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from ..basics.language import _
from ..basics.numerals import Entry, entry, exact
from ..basics.problems import BudgetError
from ..basics.units import conversion, parse_unit, same_unit
from ..budget import Input, Source
from ..budget.edits import fresh_name
from ..sources import KINDS
from ..sources.widths import Measure, fraction_entry, shift_point
from .inputs.headings import COVERAGE, WIDTHS, Heading, folded

_SHAPES = {
    "rectangular": r"rect\w*|uniforme?|r",
    "triangular": r"tri\w*",
    "u_shaped": r"u( shaped?)?|(en )?forma de u|arc ?sine?|arcoseno",
    "normal": r"norm\w*|gauss\w*|n|t|(t )?student|t de student",
}
NOTHING = re.compile(r"(?i)[-–—]*|exact[oa]?|constante?|n/?a")
DIVISORS = {"rectangular": math.sqrt(3), "triangular": math.sqrt(6), "u_shaped": math.sqrt(2)}
"""Of a half-width."""


@dataclass(frozen=True)
class Stated:
    """A cell under its heading. A width is a number, with its unit and coverage moved to the heading."""

    head: Heading
    content: Entry


def distribution_named(word: str) -> str:
    """rectangular, triangular, u_shaped or normal; nothing for a word that is not known."""
    text = re.sub(r"^(?:(?:type |tipo )?[ab][ /]+)?(?:distribucion )?", "", folded(word))
    return next((shape for shape, pattern in _SHAPES.items() if re.fullmatch(rf"(?:{pattern})(?:[ /√].*)?", text)), "")


def divisor_number(given: Entry) -> float | None:
    """√3, sqrt(3), raíz de 3, 2√3, 3^0.5, k = 2 or 1,73."""
    if not isinstance(given, str):
        return given
    text = re.sub(r"(?i)^k?=|[\s()]", "", given.replace(" ", ""))
    if root := re.fullmatch(r"(?i)(\d*)[*×·]?(?:√|sqrt|root|ra[ií]z(?:de)?)(\d+)|()(\d+)\^(?:0?[.,]5|1/2)", text):
        return float(root[1] or 1) * math.sqrt(float(root[2] or root[4]))
    # No divisor is in the thousands, so 1,732 has a decimal comma.
    number = entry(text.replace(",", "."))
    return number if isinstance(number, float) else None


def _shape(word: str) -> str:
    if shape := distribution_named(word):
        return shape
    raise BudgetError(_("“{word}” is not a distribution that is known here.").format(word=word))


def _divisor(given: Entry) -> Entry:
    return divisor_number(given) or entry(given)


def _width(number: float, unit: str, own: str) -> Entry:
    """In the input's unit `own`, or relative to its value. The unit × marks a plain fraction."""
    if unit == "×":
        return f"{exact(shift_point(number, 2))}%"
    if not unit or same_unit(unit, own):
        return number
    if unit == "%":
        return f"{exact(number)}%"
    theirs, ours = parse_unit(unit), parse_unit(own) if own else None
    # 2 µV/V of a voltage is relative. Beside a number with no unit, ppm is that number's own unit.
    if theirs and not theirs.dimension and (ours.dimension if ours else "/" in unit and not own):
        return f"{exact(float(f'{100 * number * theirs.size:.14g}'))}%"
    if own:
        conversion(unit, own)
    return str(Measure(number, unit)) if own else number


def _widths(row: Sequence[Stated]) -> list[Stated]:
    """Those that are the input's own, the most trusted first."""
    widths: list[Stated] = []
    units = 0
    for cell in row:
        if cell.head.role == "computed" and widths:  # what follows a sensitivity coefficient has been multiplied by it
            break
        if cell.head.role == "unit" and (units := units + 1) > 1 and widths and cell.content:
            widths[-1] = replace(widths[-1], head=replace(widths[-1].head, unit=str(cell.content)))
        elif cell.head.role in WIDTHS:
            widths.append(cell)
    return sorted((cell for cell in widths if cell.content is not None), key=lambda cell: WIDTHS.index(cell.head.role))


def _source(cell: Stated, others: dict[str, Entry], own: str) -> Source:
    assert isinstance(cell.content, float)
    role, word = cell.head.role, str(others.get("distribution") or "")
    # An RSD of 2 % is of the value, even where the value is itself in %.
    width = _width(cell.content, cell.head.unit, "" if role == "relative" and cell.head.unit == "%" else own)
    dof = others.get("dof") if isinstance(others.get("dof"), float) and others.get("dof") else None

    def made(kind: str, **fields: object) -> Source:
        name = cell.head.subject if role == "part" else others.get("source")
        return Source(str(name or _(KINDS[kind].title)), kind, dof=dof, **fields)

    if role in ("u", "part", "relative", "sd"):
        return made("standard", u=width, n=others.get("n") if role == "sd" else None)
    if role == "resolution":
        return made("resolution", step=width)
    written = [*COVERAGE.finditer(f"{cell.head.coverage} {word}")]
    k = _divisor(others.get("k") or others.get("divisor")) or next((entry(x[1], ",") for x in written if x[1]), None)
    p = fraction_entry(others.get("level") or next((f"{x[2]}%" for x in written if x[2]), None))
    shape = _shape(word) if word and not (role == "U" and k) else ""
    if shape not in ("", "normal"):
        return made(shape, half_width=width)
    if k and k != 1:
        return made("expanded", U=width, k=k)
    if p and not k:
        return made("interval", half_width=width, p=p / 100 if isinstance(p, float) and p > 1 else p)
    if k or role == "uncertainty":
        return made("standard", u=width)
    if role == "half_width" and not shape:  # GUM 4.3.7: limits, and nothing else known
        return made("rectangular", half_width=width)
    raise BudgetError(_("An expanded uncertainty needs its coverage factor, in a column headed k."))


def _row_sources(row: Sequence[Stated], own: str) -> Iterator[Source]:
    others: dict[str, Entry] = {cell.head.role: cell.content for cell in reversed(row) if cell.content is not None}
    widths = _widths(row)
    if widths and widths[0].head.role == "part":
        yield from (_source(cell, others, own) for cell in widths if cell.head.role == "part")
    elif widths:
        yield _source(widths[0], others, own)


def with_uncertainty(item: Input, rows: Sequence[Sequence[Stated]]) -> Input:
    """Each row is one source, or with columns such as "u, type A" several."""
    sources: list[Source] = []
    for source in (source for row in rows for source in _row_sources(row, item.unit)):
        sources.append(
            Source(fresh_name(source.name, (own.name for own in sources), " "), source.kind, **source.fields)
        )
    if len(sources) == 1 and sources[0].kind == "standard" and "n" not in sources[0].fields:
        return replace(item, **sources[0].fields)  # type: ignore[arg-type]
    return replace(item, sources=sources)


def without_coverage(text: str, head: Heading) -> tuple[str, Heading]:
    """`1.0 (k = 2)` is 1.0 under a heading that says k = 2."""
    found = re.fullmatch(r"±? ?(.*?\d.*?)[ ,;(]+(k ?= ?[0-9.,]+)\)?", text)
    if not found:
        return text.removeprefix("±"), head
    return found[1], replace(head, role="U", coverage=found[2])
