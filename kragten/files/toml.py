"""The budget record as TOML."""

import datetime
import re
import tomllib
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import fields
from typing import Any, TypeVar

from ..basics import limits
from ..basics.language import _
from ..basics.numerals import kept_decimals, with_kept_zeros, with_zeros_of
from ..basics.problems import BudgetError, FieldError, located, unknown_key
from ..budget import (
    Approval,
    Budget,
    Correlation,
    Coverage,
    Decision,
    Input,
    Line,
    MonteCarlo,
    NaturalLimit,
    Report,
    Result,
    Source,
    Verification,
    WorkingRange,
)
from ..budget.file_format import FORMAT, check_format
from ..evaluation.examine import too_many_inputs
from ..model.arithmetic import Computed
from ..sources import KINDS
from ..sources.source import pinned
from ..sources.widths import width_for_file

T = TypeVar("T")
ENTRIES = "entries"
"""The table that marks a laboratory's file."""


@contextmanager
def refused_at(where: str) -> Iterator[None]:
    """Turn the refusal of a field into a problem that names its key in the file."""
    try:
        yield
    except FieldError as error:
        raise BudgetError(located(f"{where}.{error.field}".strip("."), error)) from None


def as_table(where: str, raw: object) -> dict[str, Any]:
    """Return a copy of a TOML table, and refuse any other value."""
    if not isinstance(raw, dict):
        raise BudgetError(located(where, _("A table of key = value is needed here.")))
    return dict(raw)


def _as_list(where: str, raw: object) -> list[Any]:
    if not isinstance(raw, list):
        raise BudgetError(located(where, _("A list in square brackets is needed here.")))
    return raw


def as_text(key: str, raw: object) -> str:
    """Return a single value as text, and refuse a list, a table or a truth value."""
    if isinstance(raw, list | dict | bool):
        raise FieldError(key, _("Text in quotation marks is needed here."))
    return raw.isoformat() if isinstance(raw, datetime.date) else str(raw)


def _read_record(
    kind: type[T], where: str, raw: object, name: str | None = None, **readers: Callable[[Any], object]
) -> T:
    """Return a dataclass from a table whose keys are its fields. `readers` build the nested parts."""
    table = as_table(where, raw)
    declared = {field.name: field for field in fields(kind) if name is None or field.name != "name"}  # type: ignore[arg-type]
    with refused_at(where):
        for key, value in table.items():
            if key not in declared:
                raise BudgetError(located(where, unknown_key(key, declared)))
            if key in readers:
                table[key] = readers[key](value)
            elif declared[key].type is str:
                table[key] = as_text(key, value)
        return kind(**table) if name is None else kind(name=name, **table)  # type: ignore[call-arg]


def _read_source(where: str, raw: object) -> Source:
    table = as_table(where, raw)
    with refused_at(where):
        kind = as_text("kind", table.pop("kind", ""))
        name = as_text("name", table.pop("name", kind))
    with refused_at(f"{where}.{name}"):
        return Source(name, kind, **table)


def input_from(where: str, name: str, raw: object) -> Input:
    """Return the input that a table describes. `where` is the table's key, for messages."""
    at = f"{where}.sources"
    return _read_record(
        Input, where, raw, name, sources=lambda items: [_read_source(at, item) for item in _as_list(at, items)]
    )


def lines_from(where: str, raw: object) -> list[Line]:
    """Return the calibration lines of a table that holds them by name."""
    return [_read_record(Line, f"{where}.{name}", line, name) for name, line in as_table(where, raw).items()]


def _read_result(name: str, raw: object) -> Result:
    where = f"results.{name}"
    return _read_record(
        Result,
        where,
        raw,
        name,
        decision=lambda table: _read_record(Decision, f"{where}.decision", table),
        natural_limit=lambda table: _read_record(NaturalLimit, f"{where}.natural_limit", table),
        verification=lambda table: _read_record(Verification, f"{where}.verification", table),
    )


def _read_correlation(raw: object) -> Correlation:
    def pair(names: object) -> tuple[str, ...]:
        if len(both := _as_list("correlations.between", names)) != 2:
            raise FieldError("between", _("A correlation joins two different inputs, and is stated once."))
        return tuple(as_text("between", name) for name in both)

    return _read_record(
        Correlation, "correlations", {"between": [], "r": None} | as_table("correlations", raw), between=pair
    )


def from_data(data: dict[str, Any]) -> Budget:
    """Return the budget that a parsed TOML file describes."""
    data = dict(data)
    check_format(data.pop("format", FORMAT))
    if ENTRIES in data:
        raise BudgetError(_("This is a laboratory's file of shared inputs, not a budget."))
    if isinstance(inputs := data.get("inputs"), dict) and len(inputs) > limits.INPUTS:
        raise BudgetError(too_many_inputs(len(inputs)))
    return _read_record(
        Budget,
        "",
        data,
        inputs=lambda table: [input_from(f"inputs.{name}", name, x) for name, x in as_table("inputs", table).items()],
        results=lambda table: [_read_result(*item) for item in as_table("results", table).items()],
        lines=lambda table: lines_from("lines", table),
        correlations=lambda items: [_read_correlation(item) for item in _as_list("correlations", items)],
        coverage=lambda table: _read_record(Coverage, "coverage", table),
        report=lambda table: _read_record(Report, "report", table),
        working_range=lambda table: _read_record(WorkingRange, "working_range", table),
        monte_carlo=lambda table: _read_record(MonteCarlo, "monte_carlo", table),
        approval=lambda table: _read_record(Approval, "approval", table),
    )


def _read_float(text: str) -> float:
    return with_zeros_of(float(text), text) if text.endswith("0") else float(text)


def parsed(text: str) -> dict[str, Any]:
    """Return the tables of a TOML text."""
    try:
        return tomllib.loads(text, parse_float=_read_float)
    except (ValueError, RecursionError) as error:
        message = _(
            "The file is not valid TOML: {cause}. Numbers take a decimal point, and text takes straight quotes."
        )
        raise BudgetError(message.format(cause=str(error)[:200])) from None


def from_toml(text: str) -> Budget:
    """Return the budget that a TOML text describes."""
    return from_data(parsed(text))


class _Numeral(float):
    """A number that is written with the zeros that were typed at its end."""

    def __init__(self, number: float) -> None:
        self.text = re.sub(r"^(-?)0+(?=[0-9])", r"\1", with_kept_zeros(number))  # TOML has no 01.0

    def __str__(self) -> str:
        return self.text


def _plain(value: Any) -> Any:
    """Return a value in the types that TOML has."""
    if isinstance(value, Computed):
        return value.text
    if kept_decimals(value):
        return _Numeral(value)
    if isinstance(value, str):
        return width_for_file(value)
    if isinstance(value, float) and value.is_integer() and abs(value) < 1e15:
        return int(value)
    if isinstance(value, tuple):
        return [_plain(item) for item in value]
    if isinstance(value, Source):
        return _source_data(value)
    return as_data(value) if hasattr(value, "__dataclass_fields__") else value


def as_data(record: Any) -> dict[str, Any]:
    """Return those fields of a record that differ from their defaults."""
    items = ((field, getattr(record, field.name)) for field in fields(record))
    return {
        field.name: _plain(value)
        for field, value in items
        if isinstance(value, Computed) or value not in (None, field.default)
    }


def _source_data(source: Source) -> dict[str, Any]:
    data: dict[str, Any] = {"name": source.name, "kind": source.kind}
    for key, value in KINDS[source.kind].written(pinned(source).fields).items():
        outer, dot, inner = key.rpartition(".")
        plain = _plain(value)
        if key == "atomic_weights" and len({row[0] for row in plain if row and isinstance(row[0], str)}) == len(plain):
            plain = {row[0]: row[1:] for row in plain}
        (data.setdefault(outer, {}) if dot else data)[inner] = plain
    return data


def to_toml(budget: Budget) -> str:
    """Return a budget as the text of a TOML file."""
    import tomli_w

    data: dict[str, Any] = {"format": FORMAT, **as_data(budget)}
    for key in ("inputs", "results", "lines"):
        if key in data:
            named = {item.pop("name"): item for item in data[key]}
            if len(named) < len(data[key]):
                raise BudgetError(located(key, _("Two of them have the same name, which a file cannot hold.")))
            data[key] = named
    return tomli_w.dumps(data, multiline_strings=True)
