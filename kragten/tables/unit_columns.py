"""Read the units that single rows state: in a column of units, or in a remark."""

import re
from collections.abc import Mapping, Sequence

from ..basics.language import _
from ..basics.problems import listed
from ..basics.unit_labels import kind_of_unit, without_brackets
from ..basics.units import same_unit
from . import vocabulary
from .body import Body, NumberColumn, cells_of
from .cells import Content, content_of
from .choices import Choices
from .grid import cell_text
from .reading import Answer, Question, Reading
from .side_columns import Owners, owners_of
from .stated_units import is_rival_unit, unit_answers, units_mentioned

_ANY_TEXT = re.compile(".")
_MAY_HOLD_A_UNIT = re.compile(r"(?i)[^\W\d]/|pp[mbt]|\b[mµμunk]?[gl]\b|[%°℃]")


def unit_meaning(quantity: str) -> str:
    """Return how `Choices.columns` says that a column holds the units of a quantity."""
    return f"unit({quantity})"


def _is_headed_as_units(body: Body, column: int) -> bool:
    return vocabulary.UNIT.found_in(body.heading[column])


def _holds_units(body: Body, column: int) -> bool:
    """Single capitals such as N, S and K are more often answers or elements, unless the heading says units."""
    counts = body.contents(column)
    if _is_headed_as_units(body, column):
        return not body.holds_numbers(column)
    if vocabulary.ANALYTE.matches(body.heading[column]) or vocabulary.COUNTER.found_in(body.heading[column]):
        return False
    if 2 * counts[Content.UNIT] <= counts.total():
        return False
    return any(len(text) > 1 or not text.isupper() for text in _units_of(body, column))


def find_unit_columns(body: Body, columns: Sequence[int]) -> list[int]:
    """Return those of these columns that hold units."""
    return [column for column in columns if _holds_units(body, column)]


def _units_of(body: Body, side: int) -> list[str]:
    return [text for text in body.distinct_texts(side, _ANY_TEXT) if content_of(text) is Content.UNIT]


def _fitting(body: Body, side: int, used: Sequence[NumberColumn]) -> list[NumberColumn]:
    """Return the used columns whose kind of unit a column of units holds."""
    kinds = set(map(kind_of_unit, _units_of(body, side)))
    return [column for column in used if kind_of_unit(column.unit or column.wanted_unit) in kinds]


def _sure_quantity(body: Body, side: int, owners: Owners, used: Sequence[NumberColumn]) -> str:
    """Return the quantity that a column of units belongs to, if only one answer is possible."""
    if not owners.is_sure:
        return ""
    candidates = [column for column in used if column.index in owners.columns]
    fitting = _fitting(body, side, candidates)
    if len({column.quantity for column in fitting}) > 1:
        return ""
    if not fitting and not _is_headed_as_units(body, side):
        candidates = [column for column in candidates if not column.wanted_unit]
    quantities = {column.quantity for column in fitting or candidates}
    return quantities.pop() if len(quantities) == 1 else ""


def _ask_whose_units(body: Body, side: int, columns: Sequence[NumberColumn], reading: Reading) -> None:
    """Ask about the rows in which it matters whether a column of units belongs to these columns."""
    rivals = [
        unit
        for unit in _units_of(body, side)
        if any(is_rival_unit(without_brackets(unit), _as_assumed(column)) for column in columns)
    ]
    rows = body.rows_holding(side, rivals)
    if not rows:
        return
    key = body.key(side)
    quantities = list(dict.fromkeys(column.quantity for column in columns))
    answers = [
        Answer(_("It gives the unit of {name}").format(name=name), Choices(columns={key: unit_meaning(name)}))
        for name in quantities
    ]
    answers.append(Answer(_("It is about something else"), Choices(columns={key: ""})))
    message = _("“{heading}” holds {units}. Is that the unit of {names}?")
    message = message.format(heading=body.title(side), units=listed(rivals, 4), names=listed(quantities))
    is_likely = not any(column.unit for column in columns)
    reading.ask(Question(f"column-{side + 1}", message, cells_of(rows, side), rows, tuple(answers), is_likely))


def _as_assumed(column: NumberColumn) -> NumberColumn:
    """Return a column whose `wanted_unit` is the unit that its numbers would be taken in."""
    return NumberColumn(column.index, column.heading, column.quantity, "", column.unit or column.wanted_unit)


def _ask_about_contradiction(body: Body, side: int, column: NumberColumn, reading: Reading) -> None:
    """Ask about the rows whose unit is not the one in the column's heading."""
    others = [unit for unit in _units_of(body, side) if not same_unit(without_brackets(unit), column.unit)]
    rows = body.rows_holding(side, others)
    if rows:
        message = _("“{heading}” is in {unit}, but “{other}” says {units} in this row.")
        message = message.format(
            heading=body.title(column.index), unit=column.unit, other=body.title(side), units=listed(others, 4)
        )
        key = body.key(side)
        answers = (
            Answer(_("Follow “{heading}”").format(heading=key), Choices(columns={key: unit_meaning(column.quantity)})),
            Answer(_("It is about something else"), Choices(columns={key: ""})),
        )
        reading.ask(Question(f"column-{side + 1}", message, cells_of(rows, side), rows, answers, withholds=True))


def _ask_about_gaps(body: Body, side: int, column: NumberColumn, reading: Reading) -> None:
    """Ask about rows with no unit where the others have a rival one, or units that differ with no way to convert."""
    units = list(dict.fromkeys(map(without_brackets, _units_of(body, side))))
    if not column.wanted_unit and not all(same_unit(unit, units[0]) for unit in units):
        key = f"units-{side + 1}"
        message = _("“{heading}” holds {units}. The budget gives {name} no unit, so nothing was converted.")
        message = message.format(heading=body.title(side), units=listed(units, 4), name=column.quantity)
        answer = Answer(_("They are right as they stand"), Choices(accepted=frozenset([key])))
        reading.ask(Question(key, message, ((body.heading_index, side),), None, (answer,), withholds=True))
    rivals = [unit for unit in units if is_rival_unit(unit, column)]
    rows = body.rows_holding(side, [""])
    if rivals and rows:
        message = _("“{heading}” is empty in this row, and others are in {units}.")
        message = message.format(heading=body.title(side), units=listed(rivals, 4))
        answers = unit_answers(body, column, rivals[0], column.wanted_unit)
        reading.ask(Question(f"unit-{column.index + 1}", message, cells_of(rows, side), rows, answers, withholds=True))


def assign_unit_columns(
    body: Body,
    unit_columns: Sequence[int],
    flag_columns: Sequence[int],
    used: Sequence[NumberColumn],
    chosen: Mapping[int, str],
    reading: Reading,
) -> dict[int, str]:
    """Return the quantity that each column of units belongs to. Where that is not sure, a question is opened.

    `chosen` are the columns whose meaning the table's owner has said.
    """
    quantities = {unit_meaning(column.quantity): column.quantity for column in used}
    assigned = {side: quantities[meaning] for side, meaning in chosen.items() if meaning in quantities}
    used_indices = [column.index for column in used]
    for side in unit_columns:
        if side in chosen:
            continue
        owners = owners_of(body, side, unit_columns, used_indices, [*unit_columns, *flag_columns])
        free = [column for column in used if column.quantity not in assigned.values()]
        quantity = _sure_quantity(body, side, owners, free)
        if quantity:
            assigned[side] = quantity
        elif not owners.is_sure or not owners.columns.isdisjoint(used_indices):
            _ask_whose_units(body, side, _fitting(body, side, free), reading)
    for side, quantity in assigned.items():
        column = next(column for column in used if column.quantity == quantity)
        if not column.unit:
            _ask_about_gaps(body, side, column, reading)
        elif side not in chosen:
            _ask_about_contradiction(body, side, column, reading)
    return assigned


def units_by_row(body: Body, side: int) -> list[str]:
    """Return the unit that a column of units states at each position; nothing for an empty cell or a dash."""
    units = {cell: without_brackets(cell_text(cell)).strip("-–—") for cell in set(body.columns[side])}
    return [units[cell] for cell in body.columns[side]]


def ask_about_units_in_remarks(body: Body, remarks: int, columns: Sequence[NumberColumn], reading: Reading) -> None:
    """Ask about the rows whose remark, such as "result in µg/L", names a rival unit."""
    for column in map(_as_assumed, columns):
        rivals = {
            text: mention.unit
            for text in body.distinct_texts(remarks, _MAY_HOLD_A_UNIT)
            for mention in units_mentioned(text)
            if not mention.is_of_a_number and is_rival_unit(mention.unit, column)
        }
        rows = body.rows_holding(remarks, rivals)
        if rows:
            message = _("“{other}” speaks of {unit} in this row, and “{heading}” was read in {wanted}.")
            message = message.format(
                other=body.title(remarks),
                unit=listed(dict.fromkeys(rivals.values()), 4),
                heading=body.title(column.index),
                wanted=column.wanted_unit,
            )
            answer = Answer(_("It is about something else"), Choices(columns={body.key(remarks): ""}))
            reading.ask(Question(f"column-{remarks + 1}", message, cells_of(rows, remarks), rows, (answer,)))
            return
