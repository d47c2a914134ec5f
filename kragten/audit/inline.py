"""Find and judge a row in which each formula is the whole model, with one input shifted inside it."""

import math
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace

from ..basics import limits
from ..basics.language import N_
from ..spreadsheet.syntax import Address
from .copies import Copies
from .readings import PLAIN, Model, Reading, brackets, precedents
from .shifts import STALE_SHIFT, TYPED_ROUNDING, Fault, Shift, Shifts, as_float, source_of, trials_for

NO_SHIFT = N_("it does not shift {name} by its u")
WRONG_U = N_("it shifts {name} by something other than its u")
OTHER_MODEL = N_("it has a different model from the others")
_SQUARES = re.compile(r"\^|SUMSQ|SQRT|SUMPRODUCT|SUMXMY2|POWER|\b([A-Z]+[0-9]+)\*\1\b", re.IGNORECASE)


@dataclass(frozen=True)
class _Found:
    model: Model
    base: Address | None
    minus: int
    """1 if each formula takes y from its result, -1 if it takes its result from y, and else 0."""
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


def _found(copies: Copies, cells: list[Address]) -> _Found | None:
    """The model that explains most of these cells."""
    calculator, book = copies.calculator, copies.calculator.book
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
    best: _Found | None = None
    for formula, base in options:
        model = Model(copies, formula, cells[0])
        if not math.isfinite(model.y) or not 1 < len(model.inputs) <= 2 * limits.INPUTS:
            continue
        subtracts = base is not None and 2 * sum(base in copies.named_by(cell) for cell in cells) >= len(cells)
        for minus in (0, 1, -1) if subtracts else (0,):
            values = {cell: as_float(calculator.value(cell)) for cell in cells if cell != base}
            values = {cell: model.y + minus * x if minus else x for cell, x in values.items()}
            hits: dict[Address, list[Reading]] = {}
            for number, (cell, result) in enumerate(values.items()):
                if own := model.readings(cell, result):
                    hits[cell] = own
                elif number >= 4 + 2 * len(hits):
                    break
            if len(hits) > (len(best.hits) if best else 0):
                best = _Found(model, base, minus, hits)
        if best and len(best.hits) >= len(cells) - (best.base in cells):
            break
    if best and not best.base and bases:
        base = max(bases, key=lambda cell: len(copies.users[cell]))
        subtracted = sum(not copies.users[cell].isdisjoint(copies.users[base]) for cell in best.hits)
        best = replace(best, base=base if base not in best.hits and 2 * subtracted >= len(best.hits) else None)
    return best


def _offset(reading: Reading) -> tuple[str, int, int] | None:
    x, u = reading.x, reading.u
    return (u.sheet, u.row - x.row, u.column - x.column) if u else None


def _plan(found: _Found, row: int, hits: dict[Address, list[Reading]]) -> dict[Address, Reading]:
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
                found.minus != 0 and is_model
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


class Inline(Shifts):
    def __init__(self, found: _Found, plan: dict[Address, Reading]) -> None:
        model, copies = found.model, found.model.copies
        xs, us = [reading.x for reading in plan.values()], [reading.u for reading in plan.values()]
        super().__init__(copies, trials_for(copies, xs, us, nudged=True))
        self.found, self.base, self.subtracts = found, found.base, bool(found.minus)
        self.home, self.computed, self.leaves = found.base or min(plan), set(plan), {x: x for x in xs}
        self.model = {} if self.home.sheet != model.at.sheet else {self.home: model.formula}
        ys = [trial.of(model.formula, model.at) for trial in self.trials]
        for trial, y in zip(self.trials, ys, strict=True):
            trial.y = y
        if found.base and self.model:
            self.judge(Fault(found.base, OTHER_MODEL, model.formula), ys, [1e-11 * abs(y) for y in ys])
            self.settle({found.base: ys})
        typed = [model.is_typed(cell, reading) for cell, reading in plan.items() if cell in found.hits]
        self.typed = 2 * sum(typed) >= len(typed)
        self.shifts = [self._shift(cell, reading) for cell, reading in plan.items()]

    def _shift(self, cell: Address, reading: Reading) -> Shift:
        model, today, text = self.found.model, self.trials[0], reading.text(self.copies)
        step, x = model.step(reading), today.value(reading.x)
        typed = self.typed and model.is_typed(cell, reading)
        rounding = TYPED_ROUNDING if typed else 0.0
        if helper := self._helper(cell, reading):
            right = [trial.of(f"={text}", helper) for trial in self.trials]
            cause = NO_SHIFT if today.value(helper) == x else WRONG_U if self.book.formula(helper) else STALE_SHIFT
            slack = [1e-13 * abs(value) + rounding * abs(step) for value in right]
            self.judge(Fault(helper, cause, f"={text}", (reading.x,)), right, slack, typed=typed)
            self.settle({helper: right})
            text, typed, rounding = self.copies.spelled(helper), False, 0.0
        formula = model.written(reading.x, text) or model.formula
        results = right = [trial.of(formula, cell) for trial in self.trials]
        if self.base and self.found.minus:
            y = self.copies.spelled(self.base)
            formula = f"{formula}-{y}" if self.found.minus > 0 else f"={y}-({formula[1:]})"
            right = [trial.of(formula, cell) for trial in self.trials]
        slack = [1e-11 * abs(y) + rounding * abs(y - today.y) for y in results]
        fault = Fault(cell, self._cause(cell, reading, typed), formula, (reading.x,))
        self.judge(fault, right, slack, unsigned=self.subtracts, typed=typed and bool(self.book.formula(cell)))
        self.settle({cell: right})
        return Shift(cell, reading.x, reading.u, step, tuple(results))

    def _helper(self, cell: Address, reading: Reading) -> Address | None:
        """A cell that holds the shifted value, for the formula to use in place of x."""
        model, today = self.found.model, self.trials[0]
        for used in self.copies.named_by(cell) if reading.u else ():
            if used not in (*model.inputs, reading.u, self.base) and used.sheet == cell.sheet:
                formula = model.written(reading.x, used.cell)
                held = today.y + self.found.minus * today.held(cell) if self.subtracts else today.held(cell)
                in_line = used.row == reading.x.row or used.column == reading.x.column
                in_line = in_line or used.row == cell.row or used.column == cell.column
                if in_line and formula and math.isclose(today.of(formula, cell), held, rel_tol=1e-12):
                    return used
        return None

    def _cause(self, cell: Address, reading: Reading, typed: bool) -> str:
        own = self.found.hits.get(cell, [])
        if math.isclose(self.trials[0].held(cell), 0.0 if self.subtracts else self.trials[0].y, rel_tol=1e-13):
            return NO_SHIFT
        if any(other.x == reading.x for other in own):
            return STALE_SHIFT if typed else WRONG_U
        return NO_SHIFT if own else OTHER_MODEL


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
    for _step in range(4):
        after = {user for cell in after for user in copies.users[cell]}
        if any(_SQUARES.search(copies.calculator.book.formula(cell) or "") for cell in after):
            return True
    return False


def inline_rows(copies: Copies, taken: set[Address]) -> Iterator[Inline]:
    rows = defaultdict(list)
    for position in sorted(copies.view.sheet.formulas):
        cell = Address(copies.view.sheet.name, *position)
        if cell not in taken and len(precedents(copies, [cell])) > 2:
            rows[copies.view.position(*position)[0]].append(cell)
    for row, every in sorted(rows.items()):
        cells = _side_by_side(copies, every) if len(every) <= 2 * limits.INPUTS + 9 else []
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
            if len({reading.x for reading in plan.values()}) > 1 and 2 * len(hits) >= len(plan):
                claimed.update(plan)
                yield Inline(found, plan)
