"""The result that a total belongs to, and the input of its model that each term belongs to."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import NamedTuple

from ...basics.problems import WarningMessage
from ...budget import Budget, Input, Result
from ...budget.edits import fresh_name
from ...model.derivatives import gradients
from ...model.numeric import run
from ...model.parser import parse_model
from ...propagation.inputs import Inputs
from ...spreadsheet.syntax import Address
from ..calculation.cells import Calculation
from ..names import read_label
from .factors import product
from .labels import Labels
from .sources import Component

_ABOUT_THE_MODEL = ("round-dropped", "resolved", "unfollowed", "constants")


class ModelInput(NamedTuple):
    """An input of the sheet's model, with the size of the result's sensitivity to it."""

    name: str
    cell: Address
    slope: float


@dataclass(frozen=True)
class SheetResult:
    """The sheet's result as a budget with no uncertainties. Those come from the total, or they would count twice."""

    budget: Budget
    value: float
    cells: dict[Address, float] = field(default_factory=dict)
    """The cells that it is computed from, and its own."""
    inputs: list[ModelInput] = field(default_factory=list)
    """Empty if the result is typed."""
    warnings: list[WarningMessage] = field(default_factory=list)

    @property
    def unit(self) -> str:
        """The result's unit."""
        return self.budget.results[0].unit


def typed_result(value: float, cell: Address | None, total: Address, labels: Labels) -> SheetResult:
    """Return a result that is one number, with no model behind it."""
    label = labels.label(cell) if cell else ""
    unit = (labels.unit(cell) if cell else "") or labels.unit(total)
    name = read_label(label).name or "level"
    item = Input(name, value, unit=unit, description=label, cell=str(cell or ""))
    result = fresh_name("y", [name])
    return SheetResult(
        Budget(f"{result} = {name}", [item], [Result(result, unit)]), value, {cell: value} if cell else {}
    )


def read_result(cell: Address, total: Address, labels: Labels) -> SheetResult:
    """Return the result in a cell, with the model that its formula gives."""
    book = labels.book
    stored = book.stored(cell)
    if not book.formula(cell) and isinstance(stored, float):
        return typed_result(stored, cell, total, labels)
    calculation = Calculation(book, cell)
    imported = calculation.budget([])
    budget = replace(imported.budget, inputs=[replace(x, u=None, dof=None, sources=()) for x in imported.budget.inputs])
    known = {used: calculation.tracer.known.get(used) for used in (*calculation.tracer.cells.values(), cell)}
    cells = {used: float(value) for used, value in known.items() if isinstance(value, float)}
    model = parse_model(budget.model)
    values = Inputs(budget).values
    name = budget.results[0].name
    slopes = gradients(model, values)[name]
    by_text = {str(used): used for used in cells if used != cell}
    inputs = [
        ModelInput(item.name, by_text[item.cell], abs(float(slopes[item.name])))
        for item in budget.inputs
        if item.cell in by_text and slopes.get(item.name)
    ]
    warnings = [warning for warning in imported.warnings if warning.code in _ABOUT_THE_MODEL]
    return SheetResult(budget, float(run(model, values)[name]), cells, inputs, warnings)


class Home(NamedTuple):
    """An input that a term may belong to."""

    name: str
    figure: float
    """The term's figure, in the unit of that input."""
    closeness: int
    """Higher where the term stands in the input's row, or is divided by the input."""


def stands_beside(part: Component, item: ModelInput, result: SheetResult) -> bool:
    """Tell whether one of the term's cells is in the input's row."""
    return any(cell[:2] == item.cell[:2] and cell not in result.cells for cell in part.term.cells)


def _gives(contribution: float, slope: float, figures: list[float]) -> bool:
    """Tell whether one of these figures, as it stands or in per cent, times the slope is the contribution."""
    sizes = (slope * figure / per for figure in figures for per in (1, 100))
    return any(math.isclose(size, contribution, rel_tol=1e-9) for size in sizes)


def possible_homes(part: Component, result: SheetResult, scale: float, as_share: bool = False) -> Iterator[Home]:
    """Yield the inputs whose sensitivity, times the figure that the term states, gives the term × `scale`.

    With `as_share`, the figure may also be a share of the input's value.
    """
    contribution = part.row.figure * abs(part.sensitivity) * scale
    stated = product([factor for factor in part.widths if factor.cell not in result.cells])
    powers = {factor.cell: factor.power for factor in part.widths}
    for item in result.inputs:
        beside = stands_beside(part, item, result)
        # A width that is itself a share of x, such as V × ΔT × α, loses its x when it is divided by x.
        cancels = as_share and item.cell in part.term.cells and item.cell not in powers
        figures = [stated]
        if cancels or (as_share and beside):
            figures.append(stated * abs(result.cells[item.cell]))
        if contribution and _gives(contribution, item.slope, figures):
            divides = cancels or powers.get(item.cell) == -1
            yield Home(item.name, contribution / item.slope, beside + 2 * divides)


def find_home(part: Component, result: SheetResult, scale: float, as_share: bool) -> Home | None:
    """Return the one input that a term surely belongs to, if there is one."""
    homes = [home for home in possible_homes(part, result, scale, as_share) if home.closeness]
    closest = max((home.closeness for home in homes), default=0)
    homes = [home for home in homes if home.closeness == closest]
    return homes[0] if len(homes) == 1 else None


def count_support(components: list[Component], result: SheetResult, scale: float) -> int:
    """Count how well the model's own sensitivities explain the terms, if a term × `scale` is in the result's unit.

    A bare figure would fit any reading, so only a term with a sensitivity or with a cell of the model counts.
    """
    support = 0
    for part in components:
        if part.sensitivity != 1 or any(factor.cell in result.cells for factor in part.widths):
            homes = {home.name for home in possible_homes(part, result, scale)}
            fitting = [item for item in result.inputs if item.name in homes]
            support += max((1 + stands_beside(part, item, result) for item in fitting), default=0)
    return support
