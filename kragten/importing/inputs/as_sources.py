"""A table of inputs may be a table of sources too, with sensitivities and a total to check."""

from collections.abc import Sequence
from dataclasses import replace

from ...tables.choices import Choices
from ...tables.grid import Table
from ..headings import Heading
from ..names import read_label
from ..table.budget import show_reading
from ..table.data import SourceTable
from ..table.model import inputs_for_model, needs_its_arithmetic
from ..table.search import find_source_tables
from .columns import InputColumns
from .merging import TableOfInputs


def _find_sources(
    tables: Sequence[Table], columns: InputColumns | None, wanted: Sequence[str], choices: Choices, mark: str | None
) -> SourceTable | None:
    """Return the table of sources that has these columns' heading, or with none the one with most of the names."""
    if choices.where or (columns and columns.is_turned):
        return None
    candidates = find_source_tables(tables, choices, mark)
    if columns:
        place = (columns.start.table.name, columns.start.heading_index + 1)
        candidates = [table for table in candidates if (table.sheet, table.heading_row) == place]
    if not candidates:
        return None
    best = max(candidates, key=lambda table: sum(read_label(x.group or x.name).name in wanted for x in table.rows))
    return _with_true_totals(best, wanted)


def _with_true_totals(table: SourceTable, wanted: Sequence[str]) -> SourceTable:
    """The model may have an input called k, or total; and without a total, a row called k closes nothing."""
    closing = [row for row in table.closing if read_label(row.label).name not in wanted]
    has_total = any(row.role in ("combined", "expanded") for row in closing)
    return replace(table, closing=tuple(row for row in closing if has_total or row.role == "subtotal"))


def read_as_sources(
    tables: Sequence[Table],
    columns: InputColumns | None,
    wanted: Sequence[str],
    choices: Choices,
    mark: str | None,
    table: TableOfInputs,
) -> bool:
    """Give `table` its sources. If its headings alone would misread it, give it its inputs too, and return True."""
    sources = _find_sources(tables, columns, wanted, choices, mark)
    table.sources = sources
    if sources and needs_its_arithmetic(sources, columns is not None):
        show_reading(table.reading, tables, sources, choices)
        table.inputs, table.assumed = inputs_for_model(sources, wanted, choices.k, table.reading)
        return True
    if sources and columns and "contribution" in sources.columns:
        columns.heads[sources.columns["contribution"] - 1] = Heading("computed")
    return False


def closing_rows_of(table: TableOfInputs) -> set[int]:
    """Return the rows that hold totals, counted from 0."""
    return {closing.row - 1 for closing in table.sources.closing} if table.sources else set()
