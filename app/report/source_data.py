"""The report's section on the sources: for each, a numbered table of all that is needed to recompute its u."""

import math
from collections.abc import Iterator, Mapping
from itertools import zip_longest
from typing import NamedTuple, cast

from kragten.basics.language import _
from kragten.basics.numerals import show
from kragten.budget import Input, Source, plain_source
from kragten.evaluation.outcomes import Examination
from kragten.sources import KINDS
from kragten.sources.fields import Cell, Field, Series, Table, Value
from kragten.sources.kind import BASIS, EVALUATION, Estimate
from kragten.sources.source import pinned
from kragten.sources.widths import width_text
from kragten.views import text_tables
from kragten.views.derivations import derivation_of, formula_runs
from kragten.views.symbols import Run, runs

from . import paper as blocks
from .paper import Paper, Text
from .tables import side_by_side

MOST_ROWS = 1000
_MOST_COLUMNS = 8


class Column(NamedTuple):
    """One column of a source's data."""

    heading: str
    cells: Series


def _unit_of(field: Field, item: Input, source: Source) -> str:
    """Return the unit of a field's figures. Data that lend only their relative spread may be in any unit."""
    if field.measures and not KINDS[source.kind].is_relative(source.fields):
        return item.unit
    return ""


def _table_columns(field: Field, rows: Table, fields: Mapping[str, Value]) -> Iterator[Column]:
    """Yield the columns of a field that holds a table."""
    for index, cells in enumerate(zip_longest(*rows, fillvalue="")):
        if index < len(field.columns):
            heading = _(field.columns[index])
        elif field.heading:
            heading = field.heading(fields, index)
        else:
            heading = _("Result {number}").format(number=index + 1)
        yield Column(heading, cells)


def _data_columns(item: Input, source: Source) -> Iterator[Column]:
    """Yield a column for each of a source's series, and for each column of its tables."""
    for key, value in source.items:
        field = KINDS[source.kind].field(key)
        if not isinstance(value, tuple):
            continue
        columns = [Column(_(field.label), cast(Series, value))]
        if field.form != "series":
            columns = list(_table_columns(field, cast(Table, value), source.fields))
        unit = _unit_of(field, item, source)
        for heading, cells in columns:
            yield Column(f"{heading} ({unit})" if unit else heading, cells)


def _cell_text(cell: Cell) -> str:
    """Return a datum as it was typed, with a true minus sign."""
    return width_text(cell).replace("-", "−")


def _add_data(paper: Paper, columns: list[Column]) -> None:
    """Add the data with their rows numbered, in several parts if they are too wide for the page."""
    if not columns:
        return
    part_size = math.ceil(len(columns) / math.ceil(len(columns) / _MOST_COLUMNS))
    for start in range(0, len(columns), part_size):
        part = columns[start : start + part_size]
        rows = [[_("No."), *(column.heading for column in part)]]
        data = zip_longest(*(column.cells[:MOST_ROWS] for column in part), fillvalue="")
        rows += [[str(number), *map(_cell_text, cells)] for number, cells in enumerate(data, 1)]
        paper.add(side_by_side(rows))
    count = max(len(column.cells) for column in columns)
    if count > MOST_ROWS:
        message = _("These are the first {shown} of {count} rows. The workbook has them all.")
        paper.note(message.format(shown=MOST_ROWS, count=count))


def _entry_pairs(item: Input, source: Source) -> Iterator[tuple[Text, Text]]:
    """Yield the type, and each field that is no list: those that were typed, and the defaults that the formula uses."""
    kind = KINDS[source.kind]
    yield _(EVALUATION.label), kind.evaluation(source.fields)
    for field in kind.fields:
        value = source.fields.get(field.key)
        if value is None and not field.optional and field.form != "flag":
            value = field.default
        if value is None or isinstance(value, tuple) or field is EVALUATION:
            continue
        text = text_tables.field_text(field, value, item.unit, MOST_ROWS)
        if isinstance(value, float):
            text = f"{text} {_unit_of(field, item, source)}".rstrip()
        yield _(field.label), text


def _formula_pairs(examination: Examination, item: Input, source: Source) -> list[tuple[Text, Text]]:
    derivation = derivation_of(examination, item, source)
    assert derivation
    return [
        (_("Formula"), formula_runs("\n".join(derivation.equations()))),
        (_("Symbols"), formula_runs(derivation.legend)),
        (_("Clause"), derivation.clause),
    ]


def _outcome_pairs(item: Input, estimate: Estimate) -> list[tuple[Text, Text]]:
    """Return what was worked out from a source's entries, ending with its u."""
    pairs: list[tuple[Text, Text]] = [*text_tables.statistic_pairs(estimate)]
    if estimate.verdict:
        pairs.append((_("Finding"), estimate.verdict))
    u = f"{show(float(estimate.u), 4)} {item.unit}".strip()
    pairs.append((_("Standard uncertainty"), f"u = {u}; ν = {text_tables.show_dof(estimate.dof)}"))
    return pairs


def _add_source(paper: Paper, examination: Examination, item: Input, source: Source, estimate: Estimate) -> None:
    title = _(KINDS[source.kind].title)
    if source.name and source.name != title:
        title = f"{source.name} ({title})"
    paper.caption([*runs(item.name, [item.name]), Run(f": {title}")])
    source = pinned(source)
    _add_data(paper, list(_data_columns(item, source)))
    if rows := text_tables.anova_rows(estimate.statistics):
        heading, *levels = rows
        paper.add(blocks.Table([[_("Analysis of variance"), *heading[1:]], *levels]))
    entries = _entry_pairs(item, source)
    paper.pairs([*entries, *_formula_pairs(examination, item, source), *_outcome_pairs(item, estimate)])


def _add_plain_inputs(paper: Paper, items: list[Input]) -> None:
    """Add one table for the inputs that have no sources. A column that is empty throughout is left out."""
    columns: dict[str, list[Text]] = {
        _("Quantity"): [runs(item.name, [item.name]) for item in items],
        _("Standard uncertainty"): [_stated_u(item) for item in items],
        _(EVALUATION.label): [_plain_evaluation(item) for item in items],
        _(BASIS.label): [item.basis for item in items],
        _("Imported from"): [item.cell for item in items],
    }
    columns = {heading: cells for heading, cells in columns.items() if any(cells)}
    paper.caption(_("Inputs whose standard uncertainty is stated"))
    paper.add(blocks.Table([list(columns), *zip(*columns.values(), strict=True)], left=range(len(columns))))


def _plain_evaluation(item: Input) -> str:
    """Return the type of an input's plain u, or an empty text for an exact input."""
    source = plain_source(item)
    if source is None:
        return ""
    return KINDS[source.kind].evaluation(source.fields)


def _stated_u(item: Input) -> str:
    """Return an input's plain u as it was typed."""
    if item.u is None:
        return _("exact")
    if isinstance(item.u, str):
        return width_text(item.u)
    return f"{width_text(item.u)} {item.unit}".strip()


def add_sources(paper: Paper, examination: Examination) -> None:
    """Add the section on the sources to a report."""
    paper.heading(_("Sources and their data"))
    items = [item for item in examination.budget.inputs if not item.sources]
    if plain_inputs := [item for item in items if plain_source(item) or item.cell]:
        _add_plain_inputs(paper, plain_inputs)
    for item, quantity in zip(examination.budget.inputs, examination.inputs.quantities, strict=True):
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            assert estimate
            _add_source(paper, examination, item, source, estimate)
    if any(len(item.sources) > 1 for item in examination.budget.inputs):
        note = _("An input's u is the root of the sum of the squares of its sources' u, unless they share an error.")
        paper.note(note)
