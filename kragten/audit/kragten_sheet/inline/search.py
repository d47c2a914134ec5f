"""Find the rows in which each formula is the whole model, with one input shifted inside it.

Each row is visited once, and only if it holds a cell of the shortlist. A few models are tried on it,
and on each cell only the shifts that its own formula suggests.
"""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace

from ....basics.progress import allow_stop
from ....spreadsheet.syntax import Address, Area, parse
from ..copies import Copies
from ..links import LONGEST_ROW
from .fit import Fit, Hits, fit_model
from .plan import plan_shifts
from .readings import Reading

_TRIES_OF_ONE_SHAPE = 3
"""In a long table that was filled down, this many rows speak for all."""

Plan = dict[Address, Reading]


def inline_rows(copies: Copies, shortlist: set[Address], taken: set[Address]) -> Iterator[tuple[Fit, Plan]]:
    """Yield each row of shifts in one direction, with the shift that each of its cells should make."""
    down = Copies(replace(copies.view, turned=not copies.view.turned), copies.calculator, copies.links)
    failures: Counter[object] = Counter()
    for row, formulas in _rows_to_try(copies, shortlist - taken, taken):
        shapes = tuple(down.shape(copies.column_of(cell), row) for cell in formulas)
        failures[shapes] += 1
        if failures[shapes] > _TRIES_OF_ONE_SHAPE:
            continue
        allow_stop()
        cells = _side_by_side(copies, _akin_to_shortlist(copies, formulas, shortlist))
        if len(cells) < 2 or shortlist.isdisjoint(cells):
            continue
        if fit := fit_model(copies, cells):
            for plan in _plans(fit, row):
                failures[shapes] = 0
                yield fit, plan


def _rows_to_try(copies: Copies, shortlist: set[Address], taken: set[Address]) -> Iterator[tuple[int, list[Address]]]:
    """Yield each row with a cell of the shortlist, and its cells that work something out from others."""
    wanted = set(map(copies.row_of, shortlist))
    if not wanted:
        return
    sheet = copies.view.sheet
    rows = defaultdict(list)
    for position, formula in sorted(sheet.formulas.items()):
        cell = Address(sheet.name, *position)
        if copies.row_of(cell) not in wanted or cell in taken:
            continue
        if isinstance(sheet.values.get(position), str):
            continue
        if not isinstance(parse(formula), Area) and copies.links.areas_of(cell):
            rows[copies.row_of(cell)].append(cell)
    for row, cells in sorted(rows.items()):
        if 1 < len(cells) <= LONGEST_ROW and not shortlist.isdisjoint(cells):
            yield row, cells


def _akin_to_shortlist(copies: Copies, cells: list[Address], shortlist: set[Address]) -> list[Address]:
    """Return the cells that stand beside one of the shortlist, or that name a cell which one of it names."""
    listed = [cell for cell in cells if cell in shortlist]
    columns = {copies.column_of(cell) + step for cell in listed for step in range(-2, 3)}
    areas = {area for cell in listed for area in copies.links.areas_of(cell)}
    return [c for c in cells if copies.column_of(c) in columns or not areas.isdisjoint(copies.links.areas_of(c))]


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
