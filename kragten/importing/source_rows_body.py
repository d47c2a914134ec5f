"""The rows under the heading of a table of sources: which are sources, which group them, and which sum them up."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace

from ..basics.language import _
from ..basics.problems import located
from .headings import Heading
from .source_rows_data import ClosingRow, Figure, SourceRow, cell_name
from .source_rows_totals import closing_rows
from .stated import NOTHING, without_coverage

_MEASURES = ("width", "u", "relative", "contribution")
_FIGURES = (*_MEASURES, "estimate", "divisor", "sensitivity", "square", "dof", "n")


@dataclass
class Line:
    number: int
    figures: dict[int, Figure]
    words: dict[int, str]
    cells: dict[int, str]


def _sources(line: Line, columns: Mapping[str, int], heads: Mapping[int, Heading]) -> Iterator[SourceRow]:
    """One, or with columns for type A and type B one for each that is filled."""
    figures = {role: line.figures[columns[role]] for role in _FIGURES if columns.get(role) in line.figures}
    name, group, word, unit = (line.cells.get(columns.get(x, 0), "") for x in ("name", "group", "distribution", "unit"))
    width = columns.get("width", 0)
    coverage = without_coverage(line.cells.get(width, ""), heads.get(width, Heading()))[1].coverage
    row = SourceRow(line.number, name or group, figures, word, unit.strip("-–—"), group, coverage)
    parts = [own for column, own in line.figures.items() if column in heads and heads[column].role == "part"]
    if len(parts) > 1:
        shared = {role: own for role, own in figures.items() if role in ("estimate", "sensitivity")}
        for own in parts:
            name = f"{row.name}, {heads[own.column].subject}"
            yield replace(row, name=name, figures=shared | {"u": own}, group=group or row.name, distribution="")
    else:
        yield replace(row, figures=figures | {"u": parts[0]} if parts else figures)


def _is_measured(row: SourceRow) -> bool:
    return any(role in row.figures for role in _MEASURES)


def _sums_up(row: SourceRow, others: Sequence[SourceRow], *roles: str) -> Figure | None:
    """Its figure that is the root sum of squares of theirs."""
    for role in roles:
        own, parts = row.figures.get(role), [x.figures[role].number for x in others if role in x.figures]
        if own and len(parts) == len(others) > 1 and own.fits(math.hypot(*parts), 0.03):
            return own
    return None


def _grouped(rows: list[SourceRow], closing: list[ClosingRow]) -> list[SourceRow]:
    """Sources under an input take its name and sensitivity; its own row, if it sums them up, is a subtotal."""
    found: list[SourceRow] = []
    above: SourceRow | None = None
    for place, row in enumerate(rows):
        bare = not {"sensitivity", "contribution"} & set(row.figures)
        summed = above and _is_measured(above) and above not in found
        if above and bare and (summed or (row.group in ("", above.group) and "estimate" not in row.figures)):
            shared = {role: own for role, own in above.figures.items() if role in ("sensitivity", "estimate")}
            found.append(replace(row, group=above.group or above.name, figures=shared | dict(row.figures)))
            continue
        if above and not row.group and above.group and "estimate" not in row.figures:
            row = replace(row, group=above.group)
        under: list[SourceRow] = []
        for other in rows[place + 1 : place + 30]:
            if bare or {"sensitivity", "contribution"} & set(other.figures):
                break
            under.append(other)
        if subtotal := _sums_up(row, under, "u"):
            closing.append(ClosingRow("subtotal", row.row, row.name, subtotal))
            if "sensitivity" not in row.figures and subtotal.number:
                ratio = row.figures["contribution"].number / subtotal.number
                row = replace(row, figures={**row.figures, "sensitivity": Figure(ratio, subtotal.column)})
        elif _is_measured(row):
            found.append(row)
        above = row if subtotal or row.group or not _is_measured(row) else None
    return [row for row in found if _is_measured(row)]


def totals_in(line: Line, columns: Mapping[str, int]) -> list[ClosingRow]:
    """A source may be called "Expanded uncertainty of the balance"; it has a width, and what is made of it."""
    has = {role for role, column in columns.items() if column in line.figures}
    if {"width", "divisor"} <= has or {"u", "sensitivity"} <= has or {"width", "sensitivity"} <= has:
        return []
    return [*closing_rows(line.number, line.words, line.figures, columns)]


def read_body(
    lines: Sequence[Line], columns: Mapping[str, int], heads: Mapping[int, Heading]
) -> tuple[list[SourceRow], list[ClosingRow], list[str], list[str]]:
    """Sources, totals, remarks and faults."""
    rows: list[SourceRow] = []
    closing: list[ClosingRow] = []
    remarks, faults = [], []
    closes = [totals_in(line, columns) for line in lines]
    last = max((n for n, own in enumerate(closes) if any(x.role == "combined" for x in own)), default=-1)
    ended = False
    for place, (line, totals) in enumerate(zip(lines, closes, strict=True)):
        own = [*_sources(line, columns, heads)]
        role = totals[0].role if totals else ""
        # Among the sources, "Expanded uncertainty of the standard" is one of them, and k may be an input.
        early = place < last or not rows
        if totals and not (early and role in ("expanded", "k") and _is_measured(own[0]) and not ended):
            later = (x for n in range(place + 1, last) if not closes[n] for x in _sources(lines[n], columns, heads))
            partial = role in ("combined", "variance") and any(map(_is_measured, later))
            closing += [replace(x, role="subtotal") if partial else x for x in totals]
            ended = ended or (bool(rows) and not partial and role in ("combined", "expanded"))
            continue
        unread = [c for x in (*_MEASURES[:3], "divisor", "sensitivity") if (c := columns.get(x, 0)) in line.words]
        unread = [column for column in unread if not NOTHING.fullmatch(line.words[column])]
        text = " ".join(line.cells.values())[:50]
        if ended:
            if own[0].name and _is_measured(own[0]):
                message = _("Row {row} (“{text}”) is below the total, and was left out.")
                remarks.append(message.format(row=line.number, text=text))
            continue
        # A sensitivity may be written as a formula, as in the GUM; the contribution then gives it.
        if "contribution" in own[0].figures:
            unread = [column for column in unread if column != columns.get("sensitivity")]
        if line.figures or any(re.match(r"[#<>≤≥]|\W*\d", line.words[column]) for column in unread):
            message = _("“{text}” is not a number.")
            faults += [located(cell_name(line.number, c), message.format(text=line.words[c][:60])) for c in unread]
        if _is_measured(own[0]) or {"estimate", "sensitivity"} & set(own[0].figures):
            rows += own
        if not _is_measured(own[0]) and len(line.cells) > 1 and "estimate" not in own[0].figures:
            message = _("Row {row} (“{text}”) has no figures, and was left out.")
            remarks.append(message.format(row=line.number, text=text))
    # The result's own row, as in EA-4/02 and Eurachem, has no label but its symbol.
    if len(rows) > 2 and not any(x.role == "combined" for x in closing):
        end, others = rows[-1], [row for row in rows[:-1] if _is_measured(row)]
        lacking = [x for x in ("width", "u", "divisor", "sensitivity") if x in columns and x not in end.figures]
        alone = "contribution" in end.figures and lacking and set(end.figures) <= {"contribution", "estimate", "dof"}
        total = end.figures["contribution"] if alone else None
        if lacking or not end.name:
            total = total or _sums_up(end, others, "contribution", "relative", "u")
        elif "estimate" in end.figures:
            total = _sums_up(end, others, "relative")
        if total:
            closing.append(ClosingRow("combined", rows.pop().row, end.name, total))
            closing += [ClosingRow("result", end.row, end.name, x) for r, x in end.figures.items() if r == "estimate"]
    return _grouped(rows, closing), closing, remarks, faults
