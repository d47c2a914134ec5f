"""Find a row in which each formula is the whole model, with one input shifted inside it."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ...basics import limits
from ...spreadsheet.syntax import Address, Area, parse
from .copies import Copies
from .readings import PLAIN, Model, Reading, brackets, precedents
from .shifts import HALVED, WHOLE, Form, as_float, source_of

AT_ONCE = {
    Form(1, False): "={up}-{y}",
    Form(2, False): "=({up}-{y})^2",
    Form(1, False, HALVED): "=({up}-({down}))/2",
    Form(1, False, WHOLE): "={up}-({down})",
}
"""The differences that a formula may take at the same time as it shifts."""
_SQUARES = re.compile(r"\^|SUMSQ|SQRT|SUMPRODUCT|SUMXMY2|POWER|\b([A-Z]+[0-9]+)\*\1\b", re.IGNORECASE)


@dataclass(frozen=True)
class Found:
    model: Model
    base: Address | None
    form: Form | None
    """What the cells hold, if not the shifted results themselves."""
    hits: dict[Address, list[Reading]]
    """The shifts that would explain what each cell gives."""


def _unshifted(copies: Copies, cell: Address, common: set[Address]) -> str:
    """The formula, with only the input left of each bracket that adds something to one."""
    formula = copies.calculator.book.formula(cell) or "=0"
    for start, end in brackets(formula):
        named = set(copies.calculator.references(f"={formula[start:end]}", cell))
        if len(named & common) == 1 and named - common:
            kept = copies.spelled(min(named & common))
            return formula.replace(formula[start:end], f"({kept})" if formula[start - 1].isalnum() else kept)
    return formula


def _found(copies: Copies, cells: list[Address]) -> Found | None:
    """The model that explains most of these cells."""
    book = copies.calculator.book
    counts = Counter(used for cell in cells for used in precedents(copies, [cell])[1:])
    common = {cell for cell, count in counts.items() if count > 1}
    if len(common) < 2 < len(cells):
        return None
    near = Counter(
        used for cell in cells for user in (cell, *copies.users[cell]) for used in set(copies.named_by(user))
    )
    near.update(user for cell in sorted(common or counts) for user in copies.users[cell])
    sources = dict.fromkeys(source_of(copies, cell) for cell, _count in near.most_common(40))
    bases = [cell for cell in sources if book.formula(cell)]
    bases = [cell for cell in bases if len(used := set(precedents(copies, [cell])[1:])) > 1 and used <= counts.keys()]
    # A result that lacks its shift is the model too, but one difference uses it, where y has all or none.
    bases.sort(
        key=lambda c: (len(set(precedents(copies, [c])[1:]) ^ common), len(copies.users[c]) == 1, c in cells[1:-1])
    )
    options: list[tuple[str, Address | None]] = [
        ((book.formula(cell) or "") if cell.sheet == cells[0].sheet else f"={cell}", cell) for cell in bases[:4]
    ]
    shared = {cell for cell, count in counts.items() if 2 * count > len(cells)}
    options += [(formula, None) for formula in dict.fromkeys(_unshifted(copies, cell, shared) for cell in cells[:3])]
    best: Found | None = None
    for formula, base in options:
        model = Model(copies, formula, cells[0])
        if not math.isfinite(model.y) or not 1 < len(model.inputs) <= 2 * limits.INPUTS:
            continue
        subtracts = base is not None and 2 * sum(base in copies.named_by(cell) for cell in cells) >= len(cells)
        twice = 2 * sum(max(Counter(copies.named_by(cell)).values()) > 1 for cell in cells) >= len(cells)
        for form in (None, *(form for form in AT_ONCE if (twice if form.weights[1] else subtracts))):
            hits: dict[Address, list[Reading]] = {}
            for number, cell in enumerate(cell for cell in cells if cell != base):
                if own := model.readings(cell, form):
                    hits[cell] = own
                elif number >= 4 + 2 * len(hits):
                    break
            # One cell alone is evidence only if it plainly adds a cell to an input.
            is_plain = not form and any(not model.is_typed(cell, own[0]) for cell, own in hits.items())
            if len(hits) > (len(best.hits) if best else 0) and (len(hits) > 1 or is_plain):
                best = Found(model, base, form, hits)
        if best and len(best.hits) >= len(cells) - (best.base in cells):
            break
    return replace(best, base=_subtracted(best)) if best and not best.base else best


def _subtracted(found: Found) -> Address | None:
    """The cell that the differences take for y, though it is typed or has another model."""
    model, copies = found.model, found.model.copies
    users = ({used for user in copies.users[cell] for used in copies.named_by(user)} for cell in found.hits)
    votes = Counter(cell for named in users for cell in sorted(named - found.hits.keys() - set(model.inputs)))
    for cell, count in votes.most_common(3):
        is_model = len(set(precedents(copies, [cell])).intersection(model.inputs)) > 1
        is_near = abs(as_float(copies.calculator.value(cell)) - model.y) < abs(model.y) / 9
        # A total names all the results, and so would vote for a faulty one of them.
        is_shared = len(copies.users[cell]) > 1
        if count > 1 and 2 * count >= len(found.hits) and (is_model or is_near) and is_shared:
            return source_of(copies, cell)
    return None


def _offset(reading: Reading) -> tuple[str, int, int] | None:
    x, u = reading.x, reading.u
    return (u.sheet, u.row - x.row, u.column - x.column) if u else None


def _plan(found: Found, row: int, hits: dict[Address, list[Reading]]) -> dict[Address, Reading]:
    """The shift that each cell should make: what most cells agree on for the place of u, its use, and their order."""
    model, view, copies = found.model, found.model.copies.view, found.model.copies

    def value(cell: Address) -> float:
        return as_float(copies.calculator.value(cell))

    def rules(cell: Address, reading: Reading) -> Iterator[tuple[int, int, int]]:
        column = view.position(*cell[1:])[1]
        yield from ((axis, n, column - n * reading.x[1:][axis]) for n in (1, 2) for axis in (0, 1))

    orders = Counter(rule for cell, own in hits.items() for rule in {r for one in own for r in rules(cell, one)})

    def places(rule: tuple[int, int, int]) -> dict[Address, Address]:
        """The cells that this order gives to inputs, if they look like shifted results."""
        cells = {view.address(row, rule[2] + rule[1] * x[1:][rule[0]]): x for x in reversed(model.inputs)}
        seen = {cell: r.x for cell in hits for r in reversed(hits[cell]) if rule in rules(cell, r)}
        users = {view.position(*user[1:])[0] for cell in seen for user in copies.users[cell]}
        line = {(x.sheet, x[1:][1 - rule[0]]) for x in seen.values()}
        cells |= {
            view.address(row, rule[2] + rule[1] * x[1:][rule[0]]): x
            for x in model.inputs
            if (x.sheet, x[1:][1 - rule[0]]) in line
        }

        def belongs(cell: Address) -> bool:
            if min(cell[1:]) < 1 or cell == found.base or cell in model.inputs or view.text(*view.position(*cell[1:])):
                return False
            is_model = len(set(precedents(copies, [cell])).intersection(model.inputs)) > 1
            is_used = any(view.position(*user[1:])[0] in users for user in copies.users[cell])
            return (is_used and (is_model or len(seen) > 1 or abs(value(cell) - model.y) < abs(model.y) / 9)) or (
                found.form is not None and is_model
            )

        return {cell: x for cell, x in cells.items() if belongs(cell)} | seen

    order = max(orders, key=lambda rule: (orders[rule], len(places(rule)), rule[1:] == (1, 0)))
    inputs = places(order) if 3 * orders[order] >= 2 * len(hits) - 1 else {}
    inputs |= {
        cell: own[0].x
        for cell, own in hits.items()
        if cell not in inputs and own[0].u and not model.is_typed(cell, own[0])
    }
    if not inputs:
        inputs = {cell: own[0].x for cell, own in hits.items()}
    fitting = {cell: [r for r in hits.get(cell, ()) if r.x == x] for cell, x in inputs.items()}
    # A u that the formula names counts for more than a number that happens to fit.
    named = {cell: [r for r in own if not model.is_typed(cell, r)] or own for cell, own in fitting.items()}
    offsets = Counter(offset for own in named.values() for offset in dict.fromkeys(map(_offset, own)) if offset)

    def u_of(x: Address, offset: tuple[str, int, int]) -> Address | None:
        u = Address(offset[0], x.row + offset[1], x.column + offset[2])
        is_number = min(u[1:]) > 0 and isinstance(copies.calculator.value(u), float)
        return u if is_number and u not in model.inputs else None

    offset = max(offsets, key=lambda o: (offsets[o], sum(bool(u_of(x, o)) for x in inputs.values())), default=None)
    offset = offset if offset and 2 * offsets[offset] >= sum(map(bool, named.values())) else None
    ways = Counter(way for own in named.values() for way in dict.fromkeys(r.way for r in own if _offset(r) == offset))
    way, agreed = ways.most_common(1)[0] if ways else (next(iter(PLAIN)), 0)
    plan = {}
    for cell, x in inputs.items():
        u = u_of(x, offset) if offset else None
        own = (
            [r for r in named[cell] if r.u == u]
            if u
            else sorted(named[cell], key=lambda r: model.is_typed(cell, r) and bool(r.u))
        )
        # Where most shifts are made one way, all should be; but any may divide a tolerance by its root.
        if own and (not u or 2 * agreed <= len(inputs) - 1 or "SQRT" in own[0].way.upper() + way.upper()):
            plan[cell] = own[0]
        elif u:
            plan[cell] = Reading(x, u, way)
    return dict(sorted(plan.items()))


def _side_by_side(copies: Copies, cells: list[Address]) -> list[Address]:
    """Shifted results do not use each other, though all may use y, and are not copies of one formula."""
    y = max(cells, key=lambda cell: len(copies.users[cell].intersection(cells)))
    others = set(cells) - ({y} if len(copies.users[y].intersection(cells)) > 1 else set())
    cells = [cell for cell in cells if others.isdisjoint(precedents(copies, [cell])[1:])]
    shapes = Counter(copies.shape(*copies.view.position(*cell[1:])) for cell in cells)
    count = max(shapes.values(), default=0)
    return cells if count < 3 or 2 * count <= len(cells) else []


def _are_squared(copies: Copies, cells: list[Address]) -> bool:
    """A quick test that spares most rows of an ordinary calculation the search for a model."""
    after = set(cells)
    for _step in range(5):
        if any(_SQUARES.search(copies.calculator.book.formula(cell) or "") for cell in after):
            return True
        after = {user for cell in after for user in copies.users[cell]}
    return False


def inline_rows(copies: Copies, taken: set[Address]) -> Iterator[tuple[Found, dict[Address, Reading]]]:
    """Each row of shifts in one direction, with the shift that each of its cells should make."""
    rows = defaultdict(list)
    for position, formula in sorted(copies.view.sheet.formulas.items()):
        cell = Address(copies.view.sheet.name, *position)
        if cell not in taken and copies.named_by(cell) and not isinstance(parse(formula), Area):
            rows[copies.view.position(*position)[0]].append(cell)
    down, tried = Copies(replace(copies.view, turned=not copies.view.turned), copies.calculator), Counter[object]()
    for row, every in sorted(rows.items()):
        if not 1 < len(every) <= 2 * limits.INPUTS + 9:
            continue
        # In a long table that was filled down, a few rows speak for all.
        shapes = tuple(down.shape(*down.view.position(*cell[1:])) for cell in every)
        tried[shapes] += 1
        cells = _side_by_side(copies, every) if tried[shapes] <= 3 else []
        if len(cells) < 2 or not _are_squared(copies, cells) or not (found := _found(copies, cells)):
            continue
        sides = [
            {c: [r for r in own if found.model.step(r) * sign > 0] for c, own in found.hits.items()} for sign in (1, -1)
        ]
        # One cell may be read as one input shifted up or as another shifted down; the fuller side has first claim.
        sides = sorted(({cell: own for cell, own in side.items() if own} for side in sides), key=len, reverse=True)
        claimed: set[Address] = set()
        for side in sides:
            hits = {cell: own for cell, own in side.items() if cell not in claimed}
            plan = {c: r for c, r in _plan(found, row, hits).items() if c not in claimed} if hits else {}
            # Read across, a sheet of central differences has one input shifted both ways.
            across = len({own[0].x for own in found.hits.values()}) < 2 <= len(found.hits) > len(hits)
            if len({reading.x for reading in plan.values()}) > 1 and 2 * len(hits) >= len(plan) and not across:
                claimed.update(plan)
                tried[shapes] = 0
                yield found, plan
