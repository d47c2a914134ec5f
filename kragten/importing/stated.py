"""The uncertainty that the cells of a row state, given their headings. What could mean two things is refused."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

from ..basics.float_noise import without_noise
from ..basics.numerals import Entry, not_a_number
from ..basics.units import conversion, parse_unit, same_unit
from ..budget import Input, Source
from ..sources import KINDS
from ..sources.widths import fraction_entry, shift_point
from .headings import DIVIDING, WIDTHS, Heading
from .row_rule import StatedRow, divisor_number, make_source, warn_of_divisor, with_source


@dataclass(frozen=True)
class Stated:
    """A cell under its heading. A width is a number, with its unit and coverage moved to the heading."""

    head: Heading
    content: Entry


def _number_under(role: str, others: dict[str, Entry]) -> float | None:
    """Return the number in a row's k, divisor, level or n. Words that are no number are refused."""
    cell = others.get(role)
    number = fraction_entry(cell, ",") if role == "level" else divisor_number(cell)
    if cell is not None and not isinstance(number, float | int):
        raise not_a_number(str(cell))
    return float(number) if number is not None else None


def _figure_in(row: StatedRow, unit: str, input_unit: str) -> StatedRow:
    """Return the row with its figure in a unit, or relative to the input's value. The unit × marks a fraction."""
    if unit == "×":
        return replace(row, figure=shift_point(row.figure, 2), relative=True)
    if not unit or same_unit(unit, input_unit):
        return row
    if unit == "%":
        return replace(row, relative=True)
    theirs = parse_unit(unit)
    ours = parse_unit(input_unit) if input_unit else None
    # 2 µV/V of a voltage is relative. Beside a number with no unit, ppm is that number's own unit.
    if theirs and not theirs.dimension and (ours.dimension if ours else "/" in unit and not input_unit):
        return replace(row, figure=without_noise(100 * row.figure * theirs.size), relative=True)
    if not input_unit:
        return row
    conversion(unit, input_unit)
    return replace(row, unit=unit)


def _widths(row: Sequence[Stated]) -> list[Stated]:
    """Return the widths that are the input's own, the most trusted first."""
    widths: list[Stated] = []
    units = 0
    for cell in row:
        if cell.head.role == "computed" and widths:  # what follows a sensitivity coefficient has been multiplied by it
            break
        if cell.head.role == "unit":
            units += 1
        if cell.head.role == "unit" and units > 1 and widths and cell.content:
            widths[-1] = replace(widths[-1], head=replace(widths[-1].head, unit=str(cell.content)))
        elif cell.head.role in WIDTHS:
            widths.append(cell)
    return sorted((cell for cell in widths if cell.content is not None), key=lambda cell: WIDTHS.index(cell.head.role))


def _stated_row(cell: Stated, others: dict[str, Entry], input_unit: str) -> StatedRow:
    assert isinstance(cell.content, float)
    head = cell.head
    dof = others.get("dof")
    row = StatedRow(
        head.subject if head.role == "part" else str(others.get("source") or ""),
        cell.content,
        "u" if head.role in ("part", "relative") else head.role,
        distribution=str(others.get("distribution") or ""),
        coverage=head.coverage,
        dof=dof if isinstance(dof, float) else None,
    )
    if row.meaning != "u":
        row = replace(row, divisor=_number_under("divisor", others))
    if row.meaning == "sd":
        row = replace(row, n=_number_under("n", others))
    elif row.meaning != "u":
        row = replace(row, k=_number_under("k", others), level=_number_under("level", others))
    # An RSD of 2 % is of the value, even where the value is itself in %.
    return _figure_in(row, head.unit, "" if head.role == "relative" and head.unit == "%" else input_unit)


def _stated_rows(row: Sequence[Stated], input_unit: str) -> list[StatedRow]:
    others: dict[str, Entry] = {cell.head.role: cell.content for cell in reversed(row) if cell.content is not None}
    widths = _widths(row)
    parts = [cell for cell in widths if cell.head.role == "part" and widths[0].head.role == "part"]
    return [_stated_row(cell, others, input_unit) for cell in parts or widths[:1]]


def trusted_heading(row: Sequence[Stated]) -> Heading:
    """Return the heading of the width that is used, of all that a row has."""
    return next((cell.head for cell in _widths(row)), Heading())


def is_plain(row: Sequence[Stated]) -> bool:
    """Tell whether a row gives a mere "Uncertainty" or "±", with no k, level or distribution to say what it is."""
    head = trusted_heading(row)
    is_divided = any(cell.head.role in DIVIDING and cell.content for cell in row)
    return head.role == "uncertainty" and not head.coverage and not is_divided


def with_uncertainty(item: Input, rows: Sequence[Sequence[Stated]], warnings: list[str] | None = None) -> Input:
    """Return an input with a source for each row, or for each column such as "u, type A". Add to `warnings`."""
    sources: list[Source] = []
    for stated in (stated for row in rows for stated in _stated_rows(row, item.unit)):
        sources = with_source(sources, make_source(stated))
        if warnings is not None and warn_of_divisor(stated):
            warnings.append(warn_of_divisor(stated))
    if len(sources) == 1 and KINDS[sources[0].kind].is_plain_u and "n" not in sources[0].fields:
        return replace(item, **sources[0].fields)  # type: ignore[arg-type]
    return replace(item, sources=sources)


def without_coverage(text: str, head: Heading) -> tuple[str, Heading]:
    """Return `1.0 (k = 2)` as 1.0, under a heading that says k = 2."""
    match = re.fullmatch(r"±? ?(.*?\d.*?)[ ,;(]+(k ?= ?[0-9.,]+)\)?", text)
    if not match:
        return text.removeprefix("±"), head
    return match[1], replace(head, role="U", coverage=match[2])
