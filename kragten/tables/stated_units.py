"""Find the unit of each used column, wherever the table states it: above, below or in a note."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

from ..basics.language import _
from ..basics.unit_labels import kind_of_unit, without_brackets
from ..basics.unit_words import in_symbols
from ..basics.units import same_unit
from . import vocabulary
from .body import Body, NumberColumn
from .cells import Content, content_of, is_number
from .choices import Choices
from .grid import cell_at, cell_text
from .headings import split_unit
from .reading import Answer, Question, Reading, RowRole

SomeColumn = TypeVar("SomeColumn", bound=NumberColumn)

_WORDS_IN_A_UNIT = 3
_WORD = re.compile(r"[^\s,;:=()\[\]“”\"]+")
_NUMBER_THEN_UNIT = re.compile(r"(?<![\w/^-])([-+]?\d+(?:[.,]\d+)?)(?=[^\W\d]|[%‰°])")
_POWER_OF_TEN = re.compile(r"(?i)\(?(?:values? |valores )?[x×*] ?10(?:0+|\^? ?[-−⁻]?[\d¹²³⁴⁵⁶⁷⁸⁹])\)?")


class Mention(NamedTuple):
    """A unit in a line of text."""

    unit: str
    is_of_a_number: bool
    """True for the µg/L of "LOD 5 µg/L", which says less about the table than "Results in µg/L" does."""


def units_mentioned(text: str) -> Iterator[Mention]:
    """Yield the units in a line of text. A single letter or % counts only after a number or "in", or in brackets."""
    text = _NUMBER_THEN_UNIT.sub(r"\1 ", in_symbols(text[:500]))
    words = [word.rstrip(".*").lstrip("*") for word in _WORD.findall(text)]
    start = 0
    while start < len(words):
        phrases = [" ".join(words[start : start + length]) for length in range(_WORDS_IN_A_UNIT, 0, -1)]
        unit = next((phrase for phrase in phrases if _is_unit_in_a_sentence(phrase)), "")
        before = words[start - 1] if start else ""
        is_introduced = vocabulary.INTRODUCES_A_UNIT.matches(before) or f"({unit})" in text or f"[{unit}]" in text
        if unit and (len(unit) > 1 or is_introduced or is_number(before) or len(words) == 1):
            yield Mention(unit, is_number(before) and not is_introduced)
        start += len(unit.split()) or 1


def _is_unit_in_a_sentence(phrase: str) -> bool:
    """Several words are one unit only with a slash or a power, as in "mg L-1" or "g/100 mL"."""
    if " " in phrase and not re.search(r"/\S* |[ /]/|[-−⁻]\S$| \S*/", phrase):
        return False
    if " " in phrase and re.search(r"/[^\W\d]\S* ", phrase):
        return False
    return bool(kind_of_unit(phrase, with_substance=False))


def is_rival_unit(unit: str, column: NumberColumn) -> bool:
    """Tell whether a unit is of the kind that a column's numbers are assumed to have, and yet another one."""
    kind = kind_of_unit(column.wanted_unit)
    return bool(kind) and kind == kind_of_unit(unit) and not same_unit(unit, column.wanted_unit)


def unit_answers(body: Body, column: NumberColumn, *units: str) -> tuple[Answer, ...]:
    """Return an answer for each unit that a column may be in."""
    label = _("“{heading}” is in {unit}")
    title = body.title(column.index)
    key = body.key(column.index)
    return tuple(Answer(label.format(heading=title, unit=unit), Choices(units={key: unit})) for unit in units)


def _unit_above(body: Body, column: NumberColumn) -> tuple[int, str] | None:
    """Return the row and text of a unit that stands just over a column's heading."""
    titles = [row for row in body.notes if row < body.heading_index]
    if not titles:
        return None
    text = cell_text(cell_at(body.table.rows[titles[-1]], column.index))
    if content_of(text) is not Content.UNIT:
        return None
    unit = without_brackets(text)
    if column.wanted_unit:
        fits = kind_of_unit(unit) == kind_of_unit(column.wanted_unit)
    else:
        fits = not (len(unit) == 1 and unit.isupper())  # A, B, C may letter the columns
    return (titles[-1], unit) if fits else None


def with_units_beside_heading(body: Body, column: SomeColumn, reading: Reading) -> SomeColumn:
    """Return a column with the unit that stands under or over its heading. Two different ones are refused."""
    for place in filter(None, (body.units_under_heading.get(column.index), _unit_above(body, column))):
        row, unit = place
        if column.unit and not same_unit(unit, column.unit):
            if row > body.heading_index:
                message = _("“{heading}” has another unit under it, {given}. Choose one of the two.")
            else:
                message = _("“{heading}” has another unit over it, {given}. Choose one of the two.")
            message = message.format(heading=column.heading, given=unit)
            answers = unit_answers(body, column, column.unit, unit)
            reading.refuse(Question(f"unit-{column.index + 1}", message, ((row, column.index),), None, answers))
        if row < body.heading_index:
            message = _("Row {row} (“{text}”) was taken for units.")
            reading.set_aside(message, row + 1, body.table.rows[row], RowRole.UNITS)
        reading.unit_cells.add((row, column.index))
        column = replace(column, unit=unit)
    return column


def _mentions_in_notes(body: Body) -> Iterator[tuple[int, int, Mention]]:
    """Yield the row and column of each unit in the titles and notes."""
    for row in body.notes:
        cells = body.table.rows[row]
        for index, cell in enumerate(cells):
            follows_a_number = index > 0 and content_of(cells[index - 1]) is Content.NUMBER
            for mention in units_mentioned(cell) if isinstance(cell, str) else ():
                yield row, index, Mention(mention.unit, mention.is_of_a_number or follows_a_number)


def _ask_about_notes(body: Body, column: NumberColumn, reading: Reading) -> bool:
    """Ask about a rival unit in a title or footnote, and tell whether there was one."""
    mentions = [
        (row, index, mention)
        for row, index, mention in _mentions_in_notes(body)
        if (row, index) not in reading.unit_cells and is_rival_unit(mention.unit, column)
    ]
    if not mentions:
        return False
    row, index, mention = min(mentions, key=lambda place: place[2].is_of_a_number)
    message = _("Row {row} speaks of {unit}, and “{heading}” states no unit. Is it in {unit} or in {wanted}?")
    message = message.format(
        row=row + 1, unit=mention.unit, heading=body.title(column.index), wanted=column.wanted_unit
    )
    answers = unit_answers(body, column, mention.unit, column.wanted_unit)
    is_likely = not mention.is_of_a_number
    reading.ask(Question(f"unit-{column.index + 1}", message, ((row, index),), None, answers, withholds=is_likely))
    return True


def _ask_about_other_headings(body: Body, column: NumberColumn, used: Sequence[NumberColumn], reading: Reading) -> None:
    """Ask about a rival unit in the heading of an unused column, or of the same quantity's other column."""
    units = {index: split_unit(body.heading[index]).tail for index in range(len(body.heading))}
    units = {index: unit for index, unit in units.items() if unit != "%"}  # as of an RSD or a recovery
    for other in used:
        units[other.index] = other.unit if other.quantity == column.quantity and other.unit != "%" else ""
    for index, unit in units.items():
        if is_rival_unit(unit, column):
            message = _("“{other}” is in {unit}, and “{heading}” states no unit. Is it in {unit} or in {wanted}?")
            message = message.format(
                other=body.title(index), unit=unit, heading=body.title(column.index), wanted=column.wanted_unit
            )
            answers = unit_answers(body, column, unit, column.wanted_unit)
            reading.ask(Question(f"unit-{column.index + 1}", message, ((body.heading_index, index),), None, answers))
            return


def ask_about_assumed_unit(body: Body, column: NumberColumn, used: Sequence[NumberColumn], reading: Reading) -> None:
    """Ask about a column that states no unit, if another unit of its kind stands anywhere near the table."""
    has_bare_numbers = any(isinstance(cell, float) or cell[-1:].isdigit() for cell in body.columns[column.index])
    if has_bare_numbers and not _ask_about_notes(body, column, reading):
        _ask_about_other_headings(body, column, used, reading)


def ask_about_powers_of_ten(body: Body, used: Sequence[NumberColumn], reading: Reading) -> None:
    """Ask about a cell such as "× 1000" in a title or note, which may scale the numbers."""
    for row in body.notes:
        for index, cell in enumerate(body.table.rows[row]):
            if isinstance(cell, str) and _POWER_OF_TEN.fullmatch(cell):
                key = f"row-{row + 1}"
                message = _("Row {row} (“{text}”) may scale the numbers. They were read as they stand.")
                answer = Answer(_("They are right as they stand"), Choices(accepted=frozenset([key])))
                is_over_used = any(column.index == index for column in used)
                message = message.format(row=row + 1, text=cell)
                reading.ask(Question(key, message, ((row, index),), None, (answer,), withholds=is_over_used))
                return
