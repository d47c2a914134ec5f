"""Look at all that a reader does not use, for what could change a number that it does use."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Generic

from .body import Body
from .choices import Choices, by_index
from .flags import ask_about_flags, find_flag_columns
from .reading import Reading
from .row_filter import ask_about_analytes
from .stated_units import SomeColumn, ask_about_assumed_unit, ask_about_powers_of_ten, with_units_beside_heading
from .unit_columns import ask_about_units_in_remarks, assign_unit_columns, find_unit_columns


@dataclass
class Surroundings(Generic[SomeColumn]):
    """What the rest of a table says about the used columns."""

    columns: list[SomeColumn]
    """The used columns, each with the unit that the table states for all of it."""
    unit_columns: dict[int, str] = field(default_factory=dict)
    """The quantity whose units each column of units gives."""
    free_columns: list[int] = field(default_factory=list)
    """The columns that are not used, and whose meaning nobody has said."""


def read_surroundings(
    body: Body, used: Sequence[SomeColumn], choices: Choices, reading: Reading
) -> Surroundings[SomeColumn]:
    """Apply what has only one reading, and open a question in `reading` about the rest.

    A column whose meaning or unit was chosen raises no question.
    """
    chosen_units = by_index(choices.units, body.heading)
    chosen_meanings = by_index(choices.columns, body.heading)
    columns = [
        replace(column, unit=chosen_units[column.index])
        if column.index in chosen_units
        else with_units_beside_heading(body, column, reading)
        for column in used
    ]
    used_indices = [column.index for column in columns]
    unused = body.other_columns(used_indices)
    free = [column for column in unused if column not in {*chosen_meanings, *by_index(choices.where, body.heading)}]

    unit_columns = find_unit_columns(body, unused)
    text_columns = [column for column in free if column not in unit_columns]
    flags = find_flag_columns(body, text_columns, used_indices)
    assigned = assign_unit_columns(body, unit_columns, list(flags), columns, chosen_meanings, reading)
    ask_about_flags(body, flags, unit_columns, used_indices, reading)
    ask_about_analytes(body, text_columns, reading)
    ask_about_powers_of_ten(body, columns, reading)
    for remarks in text_columns:
        if not body.holds_numbers(remarks):
            ask_about_units_in_remarks(body, remarks, columns, reading)
    for column in columns:
        if not column.unit and column.index not in chosen_units and column.quantity not in assigned.values():
            ask_about_assumed_unit(body, column, columns, reading)
    return Surroundings(columns, assigned, [column for column in free if column not in assigned])
