"""A figure may be typed with its unit anywhere. The record holds it in the unit of its owner."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from typing import TypeVar, cast

from ..basics.float_noise import without_noise
from ..basics.numerals import exact
from ..basics.problems import BudgetError
from ..basics.units import conversion, converted, rescaling
from ..model.tokens import rename
from .fields import Field, Series, Table, Value, as_series
from .widths import is_formula, measure

T = TypeVar("T")


def in_unit(cell: T, unit: str, spread: bool = False) -> T | float:
    """What cannot be converted stays as it was typed, for the evaluation to say why."""
    if isinstance(cell, str) and (found := measure(cell)):
        with suppress(BudgetError):
            if not spread:
                return converted(found.number, found.unit, unit)
            factor = conversion(found.unit, unit)
            return found.number if factor == 1 else without_noise(found.number * factor)
    return cell


def formulas_in(widths: Mapping[str, Value], name: str, old_unit: str, new_unit: str) -> dict[str, str]:
    """The widths that are formulas, rewritten for the input `name` in another unit.

    A formula's constants are in the old unit, so it is given the value in that unit, and its result is converted.
    """
    formulas = {key: width for key, width in widths.items() if is_formula(width)}
    if not formulas or not old_unit:
        return {}
    factor = conversion(old_unit, new_unit)
    scale, offset = rescaling(new_unit, old_unit)
    value = name
    if scale != 1:
        value += f" * {exact(scale)}"
    if offset:
        value += f" {'+' if offset > 0 else '-'} {exact(abs(offset))}"
    if value == name:
        return {}
    bodies = {key: rename(text.removeprefix("="), name, f"({value})") for key, text in formulas.items()}
    return {key: f"{exact(factor)} * ({body})" if factor != 1 else body for key, body in bodies.items()}


def units_in(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    return (found.unit for row in rows for x in row if type(x) is str and (found := measure(x)))


def without_shared_unit(rows: Sequence[Series]) -> Table:
    """Data whose unit cancels, such as a line's responses, need only all have the same one."""
    bare = _rows_in(rows, unit) if (unit := next(units_in(rows), "")) else tuple(rows)
    return tuple(rows) if unit and any(units_in(bare)) else bare


def _rows_in(rows: Sequence[Series], unit: str, spread: bool = False) -> Table:
    return tuple(tuple(in_unit(cell, unit, spread) for cell in row) for row in rows)


def _as_rows(field: Field, value: Value) -> Table:
    return cast(Table, value) if field.form == "table" else (as_series(value),)


def typed_units(fields: Mapping[Field, Value]) -> dict[Field, str]:
    """The first unit typed in each field that holds figures. Widths keep theirs."""
    figures = {f: value for f, value in fields.items() if f.measures or (f.form == "series" and not f.fraction)}
    return {field: unit for field, value in figures.items() if (unit := next(units_in(_as_rows(field, value)), ""))}


def field_in(field: Field, value: Value, unit: str) -> Value:
    rows = _rows_in(_as_rows(field, value), unit, field.measures == "spread")
    return rows if field.form == "table" else rows[0] if field.form == "series" else rows[0][0]
