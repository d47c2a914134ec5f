"""Fit a pasted block of data to the grid that it is pasted into."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from ..basics import limits
from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import BudgetError, listed
from . import vocabulary
from .cells import IN_PLACE_OF_A_NUMBER, content_of, is_number
from .flags import find_codes, is_likely_code
from .grid import Table
from .headings import split_unit
from .named_columns import arrange_columns, find_columns, reads_headings, room_by_position
from .pasted_cells import PastedCell, PastedTable, is_label, read_pasted
from .pasted_units import Target, UnitConverter


@dataclass
class Block:
    """Pasted data, in the shape and the units of a grid."""

    rows: list[list[str]]
    mark: str
    """The decimal mark that settles numbers such as 1,234."""
    notes: list[str]
    """What was done to it, for the user to check."""
    new_units: dict[str, str] = field(default_factory=dict)
    """By quantity, the unit that it brings to columns which had none."""
    heading: list[str] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)
    skipped: set[int] = field(default_factory=set)
    """The columns that it has nothing for. The grid keeps what it has in them."""
    names: dict[str, str] = field(default_factory=dict)
    """By quantity, what its headings call it."""


def _transposed(rows: list[list[PastedCell]]) -> list[list[PastedCell]]:
    return [list(column) for column in zip(*rows, strict=True)]


def _as_standards(table: PastedTable, rows: list[list[PastedCell]]) -> list[list[PastedCell]]:
    """Return a row for each response. A third column that is headed as weights stays one."""
    heading = table.heading
    if len(heading) == 2 and [vocabulary.SIGNAL.starts(text) for text in heading] == [True, False]:
        table.notes.append(_("“{heading}” was taken for the responses, y.").format(heading=heading[0]))
        return [row[::-1] for row in rows]
    if len(rows[0]) <= 2 or (len(heading) == 3 and vocabulary.WEIGHT.starts(heading[2])):
        return rows
    table.notes.append(_("The columns after the first were taken for replicate responses."))
    pairs = []
    for x, *responses in rows:
        filled = [response for response in responses if response.text]
        if x.text or filled:
            pairs += [[x, response] for response in filled or responses[:1]]
    return pairs


def _oriented(table: PastedTable, width: int | None, replicates: bool) -> list[list[PastedCell]]:
    rows = table.cells()
    if not rows:
        return rows
    if width is None:
        if table.heading and all(map(vocabulary.GROUP.starts, table.heading)):
            table.notes.append(_("Each column was taken for a group."))
            return _transposed(rows)
        return rows
    if width == 1 and len(rows[0]) > 1:
        return [[cell] for row in rows for cell in row if cell.text]
    if len(rows[0]) > width >= len(rows) > 1 and not table.heading:
        return _transposed(rows)
    if replicates:
        return _as_standards(table, rows)
    if len(rows[0]) > width:
        message = _("The block has {count} columns, and there is room for {room}.")
        raise BudgetError(message.format(count=len(rows[0]), room=width))
    return rows


def _mark_codes(table: PastedTable, cells: Sequence[PastedCell]) -> list[PastedCell]:
    """Note each code such as −999 in a column. A likely one gets a ?, so that it is not used as a number."""
    numbers = {cell: Table([]).quantity(cell.text, table.mark)[0] for cell in cells if is_number(cell.text)}
    codes = find_codes(np.array([numbers.get(cell, np.nan) for cell in cells]))
    for code in codes:
        message = _("{number} may be an instrument's code for no value. Check it.")
        if is_likely_code(code):
            message = _("{number} looks like an instrument's code for no value. Delete it, or else remove its “?”.")
        table.notes.insert(0, message.format(number=show(code, 9)))
    marked = {cell for cell, number in numbers.items() if number in codes and is_likely_code(number)}
    return [cell._replace(text=f"? {cell.text}") if cell in marked else cell for cell in cells]


def _with_codes_marked(table: PastedTable, rows: list[list[PastedCell]]) -> list[list[PastedCell]]:
    """Look for codes down each column, or along a single row. One or two numbers alone are taken as they are."""
    if len(rows) > 1:
        return _transposed([_mark_codes(table, column) for column in _transposed(rows)])
    return [_mark_codes(table, row) if len(row) > 2 else row for row in rows]


def _note_what_is_no_number(rows: list[list[str]], notes: list[str]) -> None:
    texts = [cell for row in rows for cell in row if cell]
    others = [text for text in texts if is_label(text) or content_of(text) in IN_PLACE_OF_A_NUMBER]
    if others:
        message = _("These are no numbers, and stay marked until you correct or delete them: {texts}.")
        notes.insert(0, message.format(texts=listed((text[:40] for text in dict.fromkeys(others)), 4)))


def _placed_cells(
    text: str, mark: str, width: int | None, replicates: bool, keys: Sequence[str]
) -> tuple[PastedTable, list[list[PastedCell]], set[int]]:
    """Return the table, its cells in the grid's order, and the grid's columns that it skips."""
    if reads_headings(keys):
        table = read_pasted(text, mark, limits.READINGS, replicates)  # so wide that no column is spare
        if columns := find_columns(table, keys):
            skipped = {column for column, key in enumerate(keys) if key not in columns}
            return table, arrange_columns(table, keys, columns), skipped
    width = room_by_position(keys, width)
    table = read_pasted(text, mark, width, replicates)
    return table, _oriented(table, width, replicates), set()


def _names_of_quantities(rows: list[list[PastedCell]], targets: Sequence[Target]) -> dict[str, str]:
    """Return the name in each quantity's headings. Replicates such as "Abs 1" and "Abs 2" share theirs."""
    names = {}
    for target, cells in zip(targets, zip(*rows, strict=False), strict=False):
        headed = {split_unit(heading).name for heading in {cell.heading for cell in cells}}
        if len(headed) > 1:
            headed = {name.rstrip("0123456789 _") for name in headed}
        if target.quantity and not target.is_spread and len(headed) == 1 and all(headed):
            names[target.quantity] = headed.pop()
    return names


def pasted_block(
    text: str, mark: str, width: int | None, replicates: bool = False, targets: Sequence[Target] = ()
) -> Block:
    """Return pasted text as a grid takes it, or raise a BudgetError that says why it cannot.

    `width` is the grid's, or None for groups. With `replicates`, extra columns are further y for the same x.
    `targets` say what each column holds; the last stands for any further columns. With none, as for correlations,
    no number is converted, or taken for a code.
    """
    table, cells, skipped = _placed_cells(text, mark, width, replicates, [target.key for target in targets])
    if targets:
        cells = _with_codes_marked(table, cells)
    converter = UnitConverter(table, cells, targets or [Target(quantity="")])
    rows = converter.converted_rows()
    _note_what_is_no_number(rows, table.notes)
    names = _names_of_quantities(cells, targets)
    return Block(rows, table.mark, table.notes, converter.new_units, table.heading, table.labels, skipped, names)
