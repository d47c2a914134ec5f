"""Remember how a table was read, for the next table with the same headings, units and budget inputs."""

import hashlib
import json
import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from kragten.basics.problems import BudgetError
from kragten.basics.unit_labels import is_unit
from kragten.budget import Budget
from kragten.samples.reading import find_samples
from kragten.tables.cells import Content, count_contents
from kragten.tables.choices import Choices
from kragten.tables.grid import Cell, Table, cell_at, cell_text
from kragten.tables.search import Start

from ..preferences import settings

_GROUP = "table_choices"
_ROWS_SEARCHED = 100
_ROWS_SAMPLED = 500
_PLAIN_NUMBER = re.compile(r"[-+<>]? ?[0-9][0-9.,eE+-]*")
_WORD = re.compile(r"[^\s()\[\],;:=]+")
_ONE_LETTER_UNITS = "gLlM%"
"""Other single letters are more often the names of samples."""


def _digest(content: object) -> str:
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()[:24]


def _heading_digest(heading: Sequence[Cell], budget: Budget) -> str:
    texts = "\t".join(map(cell_text, heading)).rstrip("\t")
    return _digest([texts, sorted((item.name, item.unit) for item in budget.inputs)])


def _units_in(cell: Cell) -> list[str]:
    words = (word.rstrip(".") for word in _WORD.findall(cell_text(cell)))
    return [word for word in words if word and (len(word) > 1 or word in _ONE_LETTER_UNITS) and is_unit(word)]


def _holds_a_number(row: Sequence[Cell]) -> bool:
    return any(isinstance(cell, float) or _PLAIN_NUMBER.fullmatch(cell) for cell in row)


def _stated_units(start: Start) -> list[tuple[int, str]]:
    """Return the units in titles, footnotes, rows of units and columns of units, each with its column."""
    rows = start.table.rows
    body = rows[start.heading_index + 1 :]
    notes = [*rows[: start.heading_index], *(row for row in body if not _holds_a_number(row))]
    cells = {(column, cell) for row in notes for column, cell in enumerate(row)}
    for column in range(max(map(len, body[:_ROWS_SAMPLED]), default=0)):
        counts = count_contents(cell_at(row, column) for row in body[:_ROWS_SAMPLED])
        if 2 * counts[Content.UNIT] > counts.total():
            cells |= {(column, cell_at(row, column)) for row in body}
    return sorted({(column, unit) for column, cell in cells for unit in _units_in(cell)})


def _key_of(start: Start, budget: Budget) -> str:
    heading = start.table.rows[start.heading_index]
    return f"{_GROUP}/{_heading_digest(heading, budget)}-{_digest(_stated_units(start))}"


def _start_of(tables: Sequence[Table], budget: Budget, choices: Choices) -> Start | None:
    """Return where the table starts, if it has a heading."""
    with suppress(BudgetError):
        start = find_samples(tables, budget, choices)
        if start and start.heading_index >= 0:
            return start
    return None


def _place_of(start: Start | None) -> tuple[str, int] | None:
    return (start.table.name, start.heading_index) if start else None


def remember_choices(tables: Sequence[Table], budget: Budget, choices: Choices) -> None:
    """Keep the choices under the table's headings. The heading's row is not kept: it is found again by its texts."""
    start = _start_of(tables, budget, choices)
    if not start:
        return
    parts = {"columns": dict(choices.columns), "units": dict(choices.units), "where": dict(choices.where)}
    if any(parts.values()) or choices.decimal or _place_of(start) != _place_of(_start_of(tables, budget, Choices())):
        record = {**parts, "decimal": choices.decimal, "sheet": start.table.name}
        settings().setValue(_key_of(start, budget), json.dumps(record))
    else:
        settings().remove(_key_of(start, budget))


def forget_choices(tables: Sequence[Table], budget: Budget, choices: Choices) -> None:
    """Remove what is kept for the headings that these choices lead to."""
    start = _start_of(tables, budget, choices)
    if start:
        settings().remove(_key_of(start, budget))


def _stored_choices(key: str) -> Choices | None:
    """Return what is kept under a key; None if nothing is, or if it is damaged."""
    try:
        record = json.loads(str(settings().value(key, "")))
        columns, units, where = (
            {name: str(text) for name, text in record[part].items()} for part in ("columns", "units", "where")
        )
        decimal = record["decimal"] if record["decimal"] in (".", ",") else None
        return Choices(str(record["sheet"]), decimal=decimal, columns=columns, units=units, where=where)
    except (ValueError, KeyError, TypeError, AttributeError):
        return None


def _known_headings(tables: Sequence[Table], budget: Budget) -> Iterator[tuple[Start, Choices]]:
    store = settings()
    store.beginGroup(_GROUP)
    digests = {key.partition("-")[0] for key in store.childKeys()}
    for table in tables:
        for index, row in enumerate(table.rows[:_ROWS_SEARCHED]):
            if _heading_digest(row, budget) in digests:
                start = Start(table, index)
                choices = _stored_choices(_key_of(start, budget))
                if choices:
                    yield start, choices


def _shows_another_mark(start: Start, mark: str | None) -> bool:
    table = replace(start.table, marks=set())
    table.settle_mark(cell for row in table.rows[start.heading_index :][:_ROWS_SAMPLED] for cell in row)
    return bool(table.marks - {mark})


def recall_choices(tables: Sequence[Table], budget: Budget) -> Choices | None:
    """Return the choices that were made for a table like this one, if there was one."""
    known = list(_known_headings(tables, budget))
    if not known:
        return None
    start, choices = max(known, key=lambda pair: pair[0].table.name == pair[1].sheet)
    choices = replace(choices, sheet=None)
    if choices.decimal and _shows_another_mark(start, choices.decimal):
        choices = replace(choices, decimal=None)
    if _place_of(start) != _place_of(_start_of(tables, budget, choices)):
        choices = replace(choices, sheet=start.table.name or None, heading_row=start.heading_index + 1)
    return choices
