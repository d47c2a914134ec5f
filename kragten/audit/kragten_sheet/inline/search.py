"""Find the rows in which each formula is the whole model, with one input shifted inside it.

Each row is visited once, and only if it holds a cell of the shortlist. A few models are tried on it,
and on each cell only the shifts that its own formula suggests.
"""

from collections import Counter
from collections.abc import Iterator

from ....basics.progress import allow_stop
from ....spreadsheet.syntax import Address, Area, parse
from ..copies import TRIES_OF_ONE_WORDING, Copies
from ..links import LONGEST_ROW
from .fit import Fit, Hits, fit_model
from .plan import plan_shifts
from .readings import Reading

_SAMPLE = 20

Plan = dict[Address, Reading]


def inline_rows(copies: Copies, shortlist: set[Address], taken: set[Address]) -> Iterator[tuple[Fit, Plan]]:
    """Yield each row of shifts in one direction, with the shift that each of its cells should make."""
    failures: Counter[str] = Counter()
    for row in sorted(set(map(copies.row_of, shortlist - taken))):
        allow_stop()
        wording = copies.wording(row)
        failures[wording] += 1
        if failures[wording] > TRIES_OF_ONE_WORDING or _is_filled_across(copies, row):
            continue
        cells = _akin_to_shortlist(copies, _worked_cells(copies, row, taken), shortlist)
        if not 1 < len(cells) <= LONGEST_ROW:
            continue
        cells = _side_by_side(copies, cells)
        if len(cells) > 1 and not shortlist.isdisjoint(cells) and (fit := fit_model(copies, cells)):
            for plan in _plans(fit, row):
                failures[wording] = 0
                yield fit, plan


def _is_filled_across(copies: Copies, row: int) -> bool:
    """Tell from a sample whether a long row is one formula, copied. Shifted results all differ."""
    columns = copies.columns_by_row[row]
    if len(columns) < 2 * _SAMPLE:
        return False
    sample = columns[:: len(columns) // _SAMPLE]
    shapes = Counter(copies.shape(row, column) for column in sample)
    return max(shapes.values()) >= len(sample) - 1


def _worked_cells(copies: Copies, row: int, taken: set[Address]) -> list[Address]:
    """Return the cells of a row that work out a number from other cells."""
    cells = []
    for column in copies.columns_by_row[row]:
        cell = copies.view.address(row, column)
        if cell in taken or isinstance(copies.view.stored(row, column), str):
            continue
        if not isinstance(parse(copies.view.formula(row, column) or "=0"), Area) and copies.links.areas_of(cell):
            cells.append(cell)
    return cells


def _akin_to_shortlist(copies: Copies, cells: list[Address], shortlist: set[Address]) -> list[Address]:
    """Return the cells that stand beside one of the shortlist or share a reference with it, and are no larger."""
    listed = [cell for cell in cells if cell in shortlist]
    columns = {copies.column_of(cell) + step for cell in listed for step in range(-2, 3)}
    areas = {area for cell in listed for area in copies.links.areas_of(cell)}
    most = 2 * max((len(copies.named_by(cell)) for cell in listed), default=0) + 10
    akin = [c for c in cells if copies.column_of(c) in columns or not areas.isdisjoint(copies.links.areas_of(c))]
    return [cell for cell in akin if len(copies.named_by(cell)) <= most]


def _side_by_side(copies: Copies, cells: list[Address]) -> list[Address]:
    """Return the cells that could be shifted results: they use no other but y, and are not copies of one formula."""
    others = set(cells)
    y = max(cells, key=lambda cell: len(copies.users[cell] & others))
    if len(copies.users[y] & others) > 1:
        others.remove(y)
    cells = [cell for cell in cells if others.isdisjoint(copies.named_by(cell))]
    cells = [cell for cell in cells if copies.links.precedents(cell).keys().isdisjoint(others)]
    shapes = Counter(copies.shape(*copies.view.position(*cell[1:])) for cell in cells)
    copied = max(shapes.values(), default=0)
    if copied > 2 and 2 * copied > len(cells):
        return []
    return cells


def _hits_in_direction(fit: Fit, sign: int) -> Hits:
    """Return the readings that shift up, for a sign of 1, or down."""
    hits = {}
    for cell, readings in fit.hits.items():
        if matching := [reading for reading in readings if fit.model.step(reading) * sign > 0]:
            hits[cell] = matching
    return hits


def _plans(fit: Fit, row: int) -> Iterator[Plan]:
    """Yield a plan for the shifts up and one for the shifts down, if the row has them."""
    # One cell may be read as one input shifted up or as another shifted down; the fuller side has first claim.
    sides = sorted((_hits_in_direction(fit, sign) for sign in (1, -1)), key=len, reverse=True)
    has_one_input = len({readings[0].x for readings in fit.hits.values()}) < 2
    claimed: set[Address] = set()
    for side in sides:
        hits = {cell: readings for cell, readings in side.items() if cell not in claimed}
        # Read across, a sheet of central differences has one input shifted both ways.
        if not hits or (has_one_input and len(hits) < len(fit.hits)):
            continue
        plan = {cell: shift for cell, shift in plan_shifts(fit, row, hits).items() if cell not in claimed}
        if len({shift.x for shift in plan.values()}) > 1 and 2 * len(hits) >= len(plan):
            claimed.update(plan)
            yield plan
