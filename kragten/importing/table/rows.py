"""Give each source of a table its name and figures, and each total its one figure."""

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace

from ...basics.language import _
from ...basics.problems import located
from ...tables.cells import Content, content_of
from ...tables.vocabulary import TOTAL
from ..row_rule import states_nothing
from .closing import TOTALS, TotalLabel
from .columns import Columns
from .data import MEASURES, ClosingRow, Figure, SourceRow, Title, cell_name
from .lines import Line

_WORDS = ("name", "group", "distribution", "unit")
_SHARED = ("estimate", "sensitivity")
"""What the sources of one input have in common."""
_STANDS_UNDER = {"result": ("estimate",), "variance": ("square",), "dof": ("dof",), "k": ("divisor",)}
_BESIDE = {"combined": ("estimate", "result"), "expanded": ("divisor", "k")}
_MOST_PARTS = 30


def _joined(lines: Sequence[Line], roles: Mapping[str, int]) -> list[Line]:
    """Join a source that takes two lines: its name on the first, and its figures on the second."""
    joined: list[Line] = []
    naming = [roles[role] for role in ("name", "group") if role in roles]
    for line in lines:
        first = joined[-1] if joined else Line(0)
        is_open = first.number == line.number - 1 and not first.figures and len(first.cells) > 1
        starts_anew = min(first.cells, default=0) in line.cells
        if is_open and line.figures and not starts_anew and any(column in first.cells for column in naming):
            joined[-1] = Line(line.number, dict(sorted((line.cells | first.cells).items())), line.figures)
        else:
            joined.append(line)
    return joined


def _unread_cells(line: Line, roles: Mapping[str, int]) -> Iterator[str]:
    for role in ("width", "u", "relative", "contribution", "divisor", "sensitivity"):
        text = line.words.get(roles.get(role, 0), "")
        is_meant_as_number = line.figures or re.match(r"[#<>≤≥]|\W*\w?\W?\d", text)
        if is_meant_as_number and not states_nothing(text) and content_of(text) is not Content.NO_VALUE:
            message = _("“{text}” is not a number.").format(text=text[:60])
            yield located(cell_name(line.number, roles[role]), message)


def _sources_in(line: Line, roles: Mapping[str, int], titles: Mapping[int, Title]) -> list[SourceRow]:
    """Return the line's source, or with columns for type A and type B one for each that is filled."""
    figures = {role: line.figures[x] for role, x in roles.items() if role not in _WORDS and x in line.figures}
    name, group, distribution, unit = (line.cells.get(roles.get(role, 0), "") for role in _WORDS)
    unread = tuple(_unread_cells(line, roles))
    row = SourceRow(line.number, name or group, figures, distribution, unit.strip("-–—"), group, unread)
    parts = [figure for column, figure in line.figures.items() if titles.get(column, Title()).meaning == "part"]
    if len(parts) < 2:
        return [replace(row, figures=figures | {"u": part}) for part in parts] or [row]
    shared = {role: figures[role] for role in _SHARED if role in figures}
    row = replace(row, group=group or row.name, distribution="")
    return [replace(row, name=f"{row.name}, {titles[x.column].text}", figures=shared | {"u": x}) for x in parts]


def _is_part(row: SourceRow) -> bool:
    return not row.first("sensitivity", "contribution")


def _parts_of(row: SourceRow, following: Sequence[SourceRow]) -> list[SourceRow]:
    """Return the rows under an input whose root sum of squares is its u, as in GUM table H.1."""
    count = next((place for place, other in enumerate(following) if not _is_part(other)), len(following))
    parts = following[:count]
    if _is_part(row) or "u" not in row.figures or len(parts) < 2:
        return []
    root = math.hypot(*(part.number("u") or 0.0 for part in parts))
    return list(parts) if row.figures["u"].fits(root, 0.03) else []


def _under(row: SourceRow, head: SourceRow) -> SourceRow:
    """Return a source with the name, estimate and sensitivity of the input that it stands under."""
    shared = {role: head.figures[role] for role in _SHARED if role in head.figures}
    contribution = head.figures.get("contribution")
    if "sensitivity" not in shared and contribution and (u := head.number("u")):
        shared["sensitivity"] = Figure(contribution.number / u, contribution.column)
    return replace(row, group=head.group or head.name, figures=shared | dict(row.figures))


def _goes_on_from(head: SourceRow, row: SourceRow) -> bool:
    return row.group in ("", head.group) and "estimate" not in row.figures


def _may_head_an_input(row: SourceRow) -> bool:
    return bool(row.group) or not row.first(*MEASURES)


def _grouped(rows: Sequence[SourceRow]) -> tuple[list[SourceRow], list[ClosingRow]]:
    """Put sources under their input. The input's own row, if it sums them up, is a subtotal."""
    sources: list[SourceRow] = []
    subtotals = []
    head: SourceRow | None = None
    parts: list[SourceRow] = []
    for place, row in enumerate(rows):
        goes_on = head is not None and _goes_on_from(head, row)
        if head and (row in parts or (goes_on and _is_part(row))):
            sources.append(_under(row, head))
            continue
        if head and goes_on:
            row = replace(row, group=head.group)
        parts = _parts_of(row, rows[place + 1 : place + _MOST_PARTS])
        if parts:
            subtotals.append(ClosingRow("subtotal", row.row, row.name, row.figures["u"]))
        else:
            sources.append(row)
        head = row if parts or _may_head_an_input(row) else None
    return [row for row in sources if row.first(*MEASURES)], subtotals


def read_rows(lines: Sequence[Line], columns: Columns) -> tuple[list[SourceRow], list[ClosingRow], list[SourceRow]]:
    """Return the sources, the subtotals among them, and the rows that name something and give it no size."""
    rows = []
    empty = []
    for line in _joined(lines, columns.roles):
        sources = _sources_in(line, columns.roles, columns.titles)
        if sources[0].first(*MEASURES, *_SHARED):
            rows += sources
        is_input = sources[0].first("estimate") and not sources[0].unread
        if len(line.cells) > 1 and not sources[0].first(*MEASURES) and not is_input:
            empty.append(replace(sources[0], name=" ".join(line.cells.values())[:50]))
    return *_grouped(rows), empty


def _total_of(label: TotalLabel, columns: Columns) -> ClosingRow | None:
    """Return the label's figure: the one that arithmetic proves, or else the one under the contributions."""
    if columns.match and any(figure is columns.match.total for figure in label.figures):
        return ClosingRow(label.role, label.line.number, label.text, columns.match.total)
    under = [columns.roles.get(role) for role in _STANDS_UNDER.get(label.role, MEASURES)]
    placed = [figure for column in under for figure in label.figures if figure.column == column]
    total = ClosingRow(label.role, label.line.number, label.text, (placed or label.figures)[0])
    if label.role not in TOTALS:
        return total
    # A bare "Total" may be that of anything, and a form that is not filled in has totals of 0.
    if not total.figure.number or (TOTAL.matches(label.text) and not placed):
        return None
    if TOTAL.matches(label.text) and total.figure.column == columns.roles.get("square"):
        return replace(total, role="variance")
    return total


def read_totals(labels: Sequence[TotalLabel], columns: Columns) -> Iterator[ClosingRow]:
    """Yield each label's figure, with the result beside a combined uncertainty and the k beside an expanded one."""
    for label in labels:
        total = _total_of(label, columns)
        if not total:
            continue
        yield total
        column, role = _BESIDE.get(label.role, ("", ""))
        beside = label.line.figures.get(columns.roles.get(column, 0))
        if beside and beside is not total.figure:
            yield replace(total, role=role, figure=beside)
