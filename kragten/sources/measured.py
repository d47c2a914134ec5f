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
    """Return a cell's number in a unit. What cannot be converted stays as it was typed, for the evaluation to say why.

    A spread is a difference, so the offset between °C and K does not count for it.
    """
    if isinstance(cell, str) and (measured := measure(cell)):
        with suppress(BudgetError):
            if not spread:
                return converted(measured.number, measured.unit, unit)
            factor = conversion(measured.unit, unit)
            if factor == 1:
                return measured.number
            return without_noise(measured.number * factor)
    return cell


def formulas_in(widths: Mapping[str, Value], name: str, old_unit: str, new_unit: str) -> dict[str, str]:
    """Return the widths that are formulas, rewritten for the input `name` in another unit.

    A formula's constants are in the old unit, so it is given the value in that unit, and its result is converted.
    """
    formulas = {key: width for key, width in widths.items() if is_formula(width)}
    if not formulas or not old_unit:
        return {}
    factor = conversion(old_unit, new_unit)
    old_value = _write_conversion(name, new_unit, old_unit)
    if old_value == name:
        return {}
    rewritten = {}
    for key, text in formulas.items():
        body = rename(text.removeprefix("="), name, f"({old_value})")
        rewritten[key] = body if factor == 1 else f"{exact(factor)} * ({body})"
    return rewritten


def _write_conversion(name: str, from_unit: str, to_unit: str) -> str:
    """Return the expression that converts the input `name` from one unit to another."""
    scale, offset = rescaling(from_unit, to_unit)
    expression = name
    if scale != 1:
        expression += f" * {exact(scale)}"
    if offset:
        sign = "+" if offset > 0 else "-"
        expression += f" {sign} {exact(abs(offset))}"
    return expression


def units_in(rows: Sequence[Sequence[object]]) -> Iterator[str]:
    """Yield the unit of each cell that was typed with one."""
    for row in rows:
        for cell in row:
            if type(cell) is str and (measured := measure(cell)):
                yield measured.unit


def without_shared_unit(rows: Sequence[Series]) -> Table:
    """Return data whose unit cancels, such as a line's responses, as bare numbers. Unlike units all stay as typed."""
    unit = next(units_in(rows), "")
    if not unit:
        return tuple(rows)
    bare = _rows_in(rows, unit)
    if any(units_in(bare)):
        return tuple(rows)
    return bare


def _rows_in(rows: Sequence[Series], unit: str, spread: bool = False) -> Table:
    return tuple(tuple(in_unit(cell, unit, spread) for cell in row) for row in rows)


def _as_rows(field: Field, value: Value) -> Table:
    if field.form == "table":
        return cast(Table, value)
    return (as_series(value),)


def typed_units(fields: Mapping[Field, Value]) -> dict[Field, str]:
    """Return the first unit typed in each field that holds figures. Widths keep their units, and are left out."""
    units = {}
    for field, value in fields.items():
        holds_figures = field.measures or (field.form == "series" and not field.fraction)
        if holds_figures and (unit := next(units_in(_as_rows(field, value)), "")):
            units[field] = unit
    return units


def field_in(field: Field, value: Value, unit: str) -> Value:
    """Return a field's number, series or table in a unit."""
    rows = _rows_in(_as_rows(field, value), unit, field.measures == "spread")
    if field.form == "table":
        return rows
    if field.form == "series":
        return rows[0]
    return rows[0][0]
