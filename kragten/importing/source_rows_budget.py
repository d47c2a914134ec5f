"""The budget of a table with a row for each source: the sum of c × δ, or a level times factors of 1."""

import math
import re
from collections.abc import Sequence
from dataclasses import replace

from ..basics import limits
from ..basics.language import _
from ..basics.numerals import exact
from ..basics.problems import BudgetError, Notice, listed, located, unknown_key
from ..budget import Budget, Coverage, Input, Result, Source
from ..budget.edits import fresh_name
from ..evaluation.examine import too_many_inputs
from ..files.load_and_save import Opened
from ..tables.choices import Choices
from ..tables.grid import Table
from ..tables.reading import ColumnRead, Reading
from .headings import MEANINGS
from .names import read_label, shortened_alike
from .source_rows import find_source_tables
from .source_rows_data import SourceTable
from .source_rows_proof import coverage_factor, proof
from .source_rows_terms import Term, is_plain, is_relative, result_unit, row_label, terms_of, unit_of, unit_scale

READ_AS = "read-as"
"""The code of the notice that says how a table was read. It is no warning."""


def stands_alone(table: SourceTable) -> bool:
    """Values with their uncertainties, and nothing that says how they combine, need a model."""
    combined = {"sensitivity", "contribution", "square"} & set(table.columns)
    totalled = table.closed_by("combined") or table.closed_by("expanded")
    return bool(combined or totalled or "estimate" not in table.columns)


def _tidy(number: float) -> float:
    return float(f"{number:.15g}")


def _per_cent(term: Term) -> float:
    return 0.01 if term.unit == "%" else 1.0


def inputs_of(table: SourceTable, terms: Sequence[Term], taken: Sequence[str] = ()) -> list[tuple[Input, Term]]:
    """Each with its first row: a correction of 0, or a factor of 1. Sources under one input stay together."""
    if len(terms) > limits.INPUTS:
        raise BudgetError(too_many_inputs(len(terms)))
    relative, groups = is_relative(table), dict[object, list[Term]]()
    for place, term in enumerate(terms):
        groups.setdefault((term.row.group, term.c, term.unit) if term.row.group else place, []).append(term)
    found: list[tuple[Input, Term]] = []
    apart = shortened_alike([term.row.group or term.row.name for term in terms])
    for own in groups.values():
        row, sources = own[0].row, list[Source]()
        for term in own:
            source = term.source(100 * _per_cent(term), "%") if relative else term.source()
            name = fresh_name(source.name, (x.name for x in sources), " ")
            sources.append(Source(name, source.kind, **source.fields))
        label = row.group or row.name
        symbol = re.sub(r"^u ?\((.+)\)$", r"\1", label)
        stem = apart.get(label) or read_label(symbol).name or f"x{row.row}"
        name = fresh_name(stem, [*taken, *(item.name for item, _term in found)], "_")
        described = row.name if len(own) == 1 else label
        unit = own[0].unit if not relative and own[0].unit not in ("", "×") else ""
        description = f"{described} ({unit})" if unit and unit not in described else described
        item = Input(name, float(relative), sources=sources, description=description if description != name else "")
        found.append((item, own[0]))
    return found


def _sum(inputs: Sequence[tuple[Input, float]]) -> str:
    parts = (f" {'-' if c < 0 else '+'} {f'{exact(_tidy(abs(c)))} * ' * (abs(c) != 1)}{x.name}" for x, c in inputs)
    return "".join(parts)


def _product(inputs: Sequence[tuple[Input, float]]) -> str:
    parts = (f" / {x.name}" if c == -1 else f" * {x.name}{f'^({exact(_tidy(c))})' * (c != 1)}" for x, c in inputs)
    return "".join(parts)


def budget_of(table: SourceTable, k: float | None = None) -> Opened:
    """`k` is the coverage factor of a column that says only "Uncertainty"."""
    terms, level, unit = terms_of(table, k), table.closed_by("result"), result_unit(table)
    inputs, relative = inputs_of(table, terms, ("y", "y0")), is_relative(table)
    remarks = [*table.remarks, *(located(row_label(x.row), doubt) for x in terms for doubt in x.doubts)]
    u = math.hypot(*(x.contribution * (_per_cent(x) if relative else 1) for x in terms))
    value, ways = level.figure.number if level else None, [u]
    if relative:
        unit = unit_of(table, level.figure) if level else ""
        if value is None:
            value, unit = (100.0, "%") if all(x.unit == "%" for x in terms) else (1.0, "")
            message = _("The table is relative and gives no result, so y0 is {value}: type your result there.")
            remarks.append(message.format(value=f"{exact(value)} {unit}".strip()))
        ways += [100 * u, abs(value) * u]
    elif level:
        value = _tidy(level.figure.number * unit_scale(unit_of(table, level.figure), unit))
    if not relative and not isinstance(value, float):
        value = 0.0
        remarks.append(_("The table gives no result, so y0 is 0: type your result there."))
    if not relative and value:
        ways += [100 * u / abs(value)] * any("%" in x.label + x.figure.unit for x in table.closing)
    units = {x.unit for x in terms if x.unit and x.c == 1 and "sensitivity" not in x.row.figures}
    if not relative and len(units) > 1 and "contribution" not in table.columns:
        message = _("Sources in unlike units ({units}) were combined with no sensitivity coefficient.")
        remarks.append(message.format(units=listed(sorted(units))))
    weighted = [(item, term.c) for item, term in inputs]
    budget = Budget(
        f"y = y0{_product(weighted) if relative else _sum(weighted)}",
        [Input("y0", value, 0.0, description=_("The result's value")), *(item for item, _c in inputs)],
        [Result("y", unit)],
        coverage=Coverage(coverage_factor(table)),
    )
    return Opened(budget, (*proof(table, terms, ways), *(Notice("table", remark) for remark in remarks)))


def meaning_of(table: SourceTable, column: int) -> str:
    """As `Choices.columns` would say it."""
    role = next((role for role, own in table.columns.items() if own == column), "")
    headed = table.headings[column].role
    if role in ("name", "group", "divisor") or headed == "part":
        return headed if headed in MEANINGS else role
    return {"estimate": "value", "width": "uncertainty" if headed == "value" else headed}.get(role, role)


def show_reading(reading: Reading, tables: Sequence[Table], table: SourceTable, choices: Choices) -> None:
    reading.sheets, reading.sheet, reading.range = [own.name for own in tables], table.sheet, table.range
    reading.heading_row, reading.decimal, reading.repeatable = table.heading_row, table.decimal, {"part", "unit"}
    reading.meanings = {role: _(words) for role, words in MEANINGS.items()}
    reading.columns = [
        ColumnRead(table.titles[column], meaning_of(table, column), table.headings[column].unit.strip("×"))
        if column in table.titles
        else ColumnRead("")
        for column in range(1, max(table.titles) + 1)
    ]
    choices.check_columns(next(own for own in tables if own.name == table.sheet).rows[table.heading_row - 1])
    if is_plain(table):
        reading.doubt(table.titles[table.columns["width"]], choices.k)


def import_source_rows(
    tables: Sequence[Table], choices: Choices | None = None, reading: Reading | None = None, mark: str | None = None
) -> Opened | None:
    """None if no table has a row for each source. Of several, the first with a total is taken, and it is said."""
    choices, reading = choices or Choices(), reading or Reading()
    if unknown := {own.strip() for own in choices.columns.values()} - {*MEANINGS, "", "-"}:
        raise BudgetError(unknown_key(unknown.pop(), MEANINGS))
    found = [*filter(stands_alone, find_source_tables(tables, choices, mark))]
    everywhere = found if choices == Choices() else filter(stands_alone, find_source_tables(tables, None, mark))
    reading.ranges = [own.range for own in everywhere]
    if not found:
        return None
    table = max(found, key=lambda own: bool(own.closed_by("combined") or own.closed_by("expanded")))
    show_reading(reading, tables, table, choices)
    if len(found) > 1:
        message = _("Of several tables of sources, {taken} was taken. For another, choose its range: {others}.")
        reading.remark(message.format(taken=table.range, others=listed(x.range for x in found if x is not table)))
    opened = budget_of(table, choices.k)
    said = " ".join([_("A row for each source, in {range}.").format(range=table.range), reading.describe()])
    notices = (Notice(READ_AS, said), *reading.notices(), *opened.warnings)
    return replace(opened, warnings=notices)
