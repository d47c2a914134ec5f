"""Find the model of which a row of cells holds shifted results."""

import math
from collections import Counter
from dataclasses import dataclass, replace

from ....basics import limits
from ....spreadsheet.syntax import Address
from ..copies import Copies
from ..shifts import HALVED, WHOLE, Form, as_float, source_of
from .readings import Model, Reading, brackets

AT_ONCE = {
    Form(1, False): "={up}-{y}",
    Form(2, False): "=({up}-{y})^2",
    Form(1, False, HALVED): "=({up}-({down}))/2",
    Form(1, False, WHOLE): "={up}-({down})",
}
"""The differences that a formula may take at the same time as it shifts."""

Hits = dict[Address, list[Reading]]
"""For each cell, the shifts that would explain what it gives."""


@dataclass(frozen=True)
class Fit:
    """A model, and the cells of a row that it explains."""

    model: Model
    base: Address | None
    """The cell of the unshifted result, if the sheet has one."""
    form: Form | None
    """What the cells hold, if not the shifted results themselves."""
    hits: Hits


def fit_model(copies: Copies, cells: list[Address]) -> Fit | None:
    """Return the model that explains most of these cells. At most seven models are tried."""
    uses = Counter(used for cell in cells for used in copies.links.precedents(cell))
    if sum(count > 1 for count in uses.values()) < 2 < len(cells):
        return None
    best: Fit | None = None
    for formula, base in _likely_models(copies, cells, uses):
        for fit in _fits(Model(copies, formula, cells[0]), base, cells):
            if not best or len(fit.hits) > len(best.hits):
                best = fit
        if best and len(best.hits) >= len(cells) - (best.base in cells):
            break
    if best and not best.base:
        return replace(best, base=_subtracted_cell(best))
    return best


def _likely_models(copies: Copies, cells: list[Address], uses: Counter[Address]) -> list[tuple[str, Address | None]]:
    """Return the formulas of cells that may hold y, then those of the first results with their shift taken out."""
    models: list[tuple[str, Address | None]] = []
    for base in _likely_bases(copies, cells, uses)[:4]:
        if base.sheet == cells[0].sheet:
            models.append((copies.links.book.formula(base) or "", base))
        else:
            models.append((f"={base}", base))
    inputs = {cell for cell, count in uses.items() if 2 * count > len(cells)}
    unshifted = dict.fromkeys(_without_shift(copies, cell, inputs) for cell in cells[:3])
    return models + [(formula, None) for formula in unshifted]


def _related_cells(copies: Copies, cells: list[Address], inputs: set[Address]) -> list[Address]:
    """Return the cells that are most often named by or with the results, or that name their inputs."""
    votes: Counter[Address] = Counter()
    for cell in cells:
        for user in (cell, *copies.users[cell]):
            votes.update(set(copies.named_by(user)))
    for cell in sorted(inputs):
        votes.update(copies.users[cell])
    return list(dict.fromkeys(source_of(copies, cell) for cell, _count in votes.most_common(40)))


def _likely_bases(copies: Copies, cells: list[Address], uses: Counter[Address]) -> list[Address]:
    """Return the cells that are worked out from nothing but what the results use, the likeliest to be y first."""
    precedents = copies.links.precedents
    shared = {cell for cell, count in uses.items() if count > 1}

    def rank(cell: Address) -> tuple[int, bool, bool]:
        # A result that lacks its shift is the model too, but one difference uses it, where y has all or none.
        return len(precedents(cell).keys() ^ shared), len(copies.users[cell]) == 1, cell in cells[1:-1]

    related = _related_cells(copies, cells, shared or set(uses))
    bases = [cell for cell in related if len(precedents(cell)) > 1 and precedents(cell).keys() <= uses.keys()]
    return sorted(bases, key=rank)


def _without_shift(copies: Copies, cell: Address, inputs: set[Address]) -> str:
    """Return a cell's formula with only the input left of the first bracket that adds something to one."""
    formula = copies.links.book.formula(cell) or "=0"
    for start, end in brackets(formula):
        named = set(copies.links.named_in(f"={formula[start:end]}", cell))
        if len(named & inputs) == 1 and named - inputs:
            kept = copies.spelled(min(named & inputs))
            if formula[start - 1].isalnum():  # the brackets of a function
                kept = f"({kept})"
            return formula.replace(formula[start:end], kept)
    return formula


def _possible_forms(copies: Copies, base: Address | None, cells: list[Address]) -> list[Form | None]:
    """Return what the cells may hold: results, or differences if most of them name y, or name a cell twice."""
    forms: list[Form | None] = [None]
    named = [copies.named_by(cell) for cell in cells]
    if 2 * sum(base in names for names in named) >= len(cells):
        forms += [form for form in AT_ONCE if not form.weights[1]]
    if 2 * sum(len(set(names)) < len(names) for names in named) >= len(cells):
        forms += [form for form in AT_ONCE if form.weights[1]]
    return forms


def _fits(model: Model, base: Address | None, cells: list[Address]) -> list[Fit]:
    """Return a fit for each form in which the model explains some of the cells."""
    if not math.isfinite(model.y) or not 1 < len(model.inputs) <= 2 * limits.INPUTS:
        return []
    fits = []
    for form in _possible_forms(model.copies, base, cells):
        hits = _explained(model, [cell for cell in cells if cell != base], form)
        # One cell alone is evidence only if it plainly adds a cell to an input.
        is_plain = not form and any(not model.is_typed(cell, readings[0]) for cell, readings in hits.items())
        if len(hits) > 1 or is_plain:
            fits.append(Fit(model, base, form, hits))
    return fits


def _explained(model: Model, cells: list[Address], form: Form | None) -> Hits:
    """Return the readings of each cell. Give up once the misses clearly outnumber the hits."""
    hits: Hits = {}
    for number, cell in enumerate(cells):
        if readings := model.readings(cell, form):
            hits[cell] = readings
        elif number >= 4 + 2 * len(hits):
            break
    return hits


def _subtracted_cell(fit: Fit) -> Address | None:
    """Return the cell that the differences take for y, though it is typed or has another model."""
    model = fit.model
    copies = model.copies
    votes: Counter[Address] = Counter()
    for result in fit.hits:
        named = copies.links.named_by_any(copies.users[result]).keys()
        votes.update(sorted(named - fit.hits.keys() - model.inputs.keys()))
    for cell, count in votes.most_common(3):
        is_near = abs(as_float(copies.calculator.value(cell)) - model.y) < abs(model.y) / 9
        # A total names all the results, and so would vote for a faulty one of them.
        is_shared = count > 1 and 2 * count >= len(fit.hits) and len(copies.users[cell]) > 1
        if is_shared and (is_near or model.is_worked_out(cell)):
            return source_of(copies, cell)
    return None
