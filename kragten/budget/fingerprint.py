"""A budget's fingerprint: a short hash that shows two copies to be the same budget.

Approvals in saved files rest on it, so the text that is hashed is part of the file format and must never change.
docs/file-format.md describes it. A new field must have a default, which keeps it out of the text of older budgets.
"""

import hashlib
import json
import re
from collections.abc import Iterator
from dataclasses import fields, is_dataclass, replace
from typing import Any

from ..basics.numerals import Entry
from ..sources import KINDS
from ..sources.source import pinned
from . import (
    Budget,
    Coverage,
    Decision,
    Input,
    Line,
    Report,
    Source,
    WorkingRange,
    clean_text,
    plain_source,
    results_of,
)

LENGTH = 12
"""Hexadecimal digits."""

_NUMERAL = re.compile(r"(?<![\w.,])(?:[0-9]+(?:[.,][0-9]+)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_MEANT_BY_A_BLANK = {(Coverage, "k"): 2, (Decision, "r"): 1, (Line, "alpha"): 0.05, (WorkingRange, "points"): 11}


def fingerprint(budget: Budget) -> str:
    """Return the first 12 hexadecimal digits of the SHA-256 of a budget's entries. Its approval is no entry."""
    text = canonical_text(budget)
    return hashlib.sha256(text.encode("utf-8")).hexdigest()[:LENGTH]


def canonical_text(budget: Budget) -> str:
    """Return the text that is hashed: a line for each entry that is not a default, in sorted order."""
    budget = replace(budget, approval=None, results=results_of(budget), model=_respell_numbers(budget.model))
    lines = sorted(_list_lines("", budget))
    return "".join(f"{line}\n" for line in lines)


def _list_lines(path: str, value: Any) -> Iterator[str]:
    """Yield `path=value` for each number, text and flag in a part of the record."""
    if isinstance(value, tuple):
        for position, item in enumerate(value, 1):
            yield from _list_lines(f"{path}.{position}", item)
    elif is_dataclass(value):
        entries = _list_entries(value)
        if path and not entries and not isinstance(value, Coverage | Report):
            yield f"{path}={{}}"
        for key, entry in entries.items():
            yield from _list_lines(f"{path}.{key}".removeprefix("."), entry)
    elif value != "":
        yield f"{path}={_spell_value(value)}"


def _list_entries(record: Any) -> dict[str, object]:
    """Return those fields of a record that are not at their defaults."""
    if isinstance(record, Source):
        return _list_source_entries(record)
    if isinstance(record, Input):
        record = _with_u_as_source(record)
    entries = {}
    for field in fields(record):
        value = getattr(record, field.name)
        if value in (None, field.default, _MEANT_BY_A_BLANK.get((type(record), field.name))):
            continue
        if field.type == Entry and isinstance(value, str):
            value = _respell_numbers(value)
        entries[field.name] = value
    return entries


def _with_u_as_source(item: Input) -> Input:
    """Return an input with its plain u written out as the source that it is short for."""
    source = plain_source(item)
    if source is None:
        return item
    return replace(item, u=None, dof=None, basis="", evaluation="", sources=[source])


def _list_source_entries(source: Source) -> dict[str, object]:
    """Return a source's name and kind, and those of its fields that are not at their defaults."""
    entries: dict[str, object] = {"name": source.name, "kind": source.kind}
    for key, value in pinned(source).items:
        field = KINDS[source.kind].field(key)
        if isinstance(value, str) and field.form == "choice":
            value = value.lower()
        elif isinstance(value, str) and field.form != "text":
            value = _respell_numbers(value.removeprefix("="))
        if value != field.default:
            entries[key] = value
    return entries


def _spell_value(value: bool | float | str) -> str:
    if isinstance(value, bool):
        return json.dumps(value)
    if isinstance(value, str):
        return json.dumps(clean_text(value), ensure_ascii=False)
    return _spell_number(value)


def _spell_number(number: float) -> str:
    """Return a number to the 15 digits that a spreadsheet keeps. Adding 0 takes the sign off −0."""
    return f"{float(number) + 0.0:.15g}"


def _respell_numbers(text: str) -> str:
    """Return a formula, or a number with its unit, with one spelling for each number in it."""
    return _NUMERAL.sub(lambda numeral: _spell_number(float(numeral[0].replace(",", "."))), text)
