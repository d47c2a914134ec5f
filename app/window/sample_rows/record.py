"""The samples page as plain data for JSON, so that its rows can be recovered after a crash."""

from dataclasses import asdict
from pathlib import Path
from typing import Any

from kragten.basics.numerals import Typed
from kragten.tables.choices import Choices
from kragten.tables.grid import Cell, Percentage, Table

from .state import SamplesState


def _cell_record(cell: Cell) -> object:
    if isinstance(cell, Typed):
        return {"number": float(cell), "typed": cell.text}
    if isinstance(cell, Percentage):
        return {"percentage": cell}
    return cell


def _cell_of(record: Any) -> Cell:
    if isinstance(record, str):
        return record
    if not isinstance(record, dict):
        return float(record)
    if "percentage" in record:
        return Percentage(record["percentage"])
    number = Typed(record["number"])
    number.text = str(record["typed"])
    return number


def _table_record(table: Table) -> dict[str, object]:
    rows = [list(map(_cell_record, row)) for row in table.rows]
    return {"rows": rows, "separator": table.separator, "name": table.name, "marks": sorted(table.marks)}


def _table_of(record: Any) -> Table:
    rows = [list(map(_cell_of, row)) for row in record["rows"]]
    return Table(rows, record["separator"], record["name"], set(record["marks"]))


def record_of(state: SamplesState) -> dict[str, object]:
    """Return the tables and the choices about them. Answers are kept as the choices that they made."""
    return {
        "tables": list(map(_table_record, state.tables)),
        "source": str(state.source or ""),
        "choices": asdict(state.choices) | {"accepted": sorted(state.choices.accepted)},
        "has_our_heading": state.has_our_heading,
        "is_corrected": state.is_corrected,
    }


def state_of(record: Any) -> SamplesState:
    """Return the state that `record_of` was given."""
    choices = Choices(**record["choices"] | {"accepted": frozenset(record["choices"]["accepted"])})
    source = Path(record["source"]) if record["source"] else None
    tables = list(map(_table_of, record["tables"]))
    return SamplesState(
        tables, source, choices, has_our_heading=record["has_our_heading"], is_corrected=record["is_corrected"]
    )
