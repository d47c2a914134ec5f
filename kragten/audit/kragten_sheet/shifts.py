"""What every hand-made sheet has, whatever its layout: results of one model, each with one input shifted.

Each cell is judged by what it gives when all the cells before it are right. So a fault is blamed on its own
cell only, and a formula that is merely spelled otherwise is sound. Each cell is tried twice: with today's
inputs, and with all of them nudged, which shows up a number typed over a formula even while it is still right.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace

from ...basics.language import N_
from ...spreadsheet.book import Book
from ...spreadsheet.calculator import Calculator
from ...spreadsheet.syntax import Address, Area, parse
from ...spreadsheet.values import Scalar
from .copies import Copies

TYPED = N_("a number is typed over the formula")
EMPTY = N_("the cell is empty or holds text")
OTHER_MODEL = N_("this column has a different model from the others")
STALE_SHIFT = N_("the typed shift of {name} does not agree with its value and its u")
TYPED_ROUNDING = 0.005
"""How far a typed shift may be from u, as a part of it: people type three figures."""


@dataclass(frozen=True)
class CellFinding:
    """A cell that does not give what it should, with the cause and the mend."""

    cell: Address
    cause: str
    should_hold: str
    inputs: tuple[Address, ...] = ()
    """The inputs that the cause names."""
    along: tuple[tuple[Address, str], ...] = ()
    """Other cells with the same slip, and what they should hold."""


@dataclass(frozen=True)
class Shift:
    """One result with one input moved by `step`."""

    cell: Address
    x: Address
    u: Address | None
    step: float
    results: tuple[float, ...]
    """The right one in each trial."""


@dataclass(frozen=True)
class Form:
    """A row under the model: the differences or their squares, absolute or relative."""

    power: int
    relative: bool
    weights: tuple[float, float] = (1, 0)
    """Of the difference at the first shift, and of that at the opposite one."""

    def of(self, difference: float, y: float, opposite: float = 0.0) -> float:
        """Return what a cell of this form holds for these differences."""
        difference = self.weights[0] * difference + self.weights[1] * opposite
        if self.relative:
            return math.pow(difference / y, self.power) if y else math.nan
        return math.pow(difference, self.power)


FORMS = [Form(power, relative) for relative in (False, True) for power in (1, 2)]
HALVED, WHOLE = (0.5, -0.5), (1, -1)


def as_float(value: Scalar) -> float:
    """Return a number as it is, and anything else as NaN."""
    return value if isinstance(value, float) else math.nan


def source_of(copies: Copies, cell: Address) -> Address:
    """The end of a chain of cells that each only repeat another."""
    for _hop in range(20):
        named = copies.named_by(cell) if isinstance(parse(copies.calculator.book.formula(cell) or "=0"), Area) else []
        if len(named) != 1:
            break
        cell = named[0]
    return cell


class Trial:
    """The sheet with every cell that has been judged set to its right value."""

    def __init__(self, book: Book) -> None:
        self.calculator = Calculator(book)
        self.known = self.calculator.known
        self.y = math.nan

    def value(self, cell: Address) -> float:
        """Return the number that a cell gives in this trial."""
        return as_float(self.calculator.value(cell))

    def of(self, formula: str, cell: Address) -> float:
        """Return the number that a formula would give in this cell."""
        return as_float(self.calculator.result_of(formula, cell))

    def held(self, cell: Address) -> float:
        """What the cell's own content gives."""
        book = self.calculator.book
        formula = book.formula(cell)
        return self.of(formula, cell) if formula else as_float(book.stored(cell))


def trials_for(copies: Copies, xs: Iterable[Address], us: Iterable[Address | None], nudged: bool) -> list[Trial]:
    """Return the trial with today's inputs and, if it can be made, one with all of them nudged."""
    book = copies.calculator.book
    # A formula that we cannot compute keeps its stored value, and so would not follow a nudge.
    if not nudged or copies.calculator.at_stored_values:
        return [Trial(book)]
    values = {source_of(copies, x) for x in xs}
    trial = Trial(book)
    for cell in values | {source_of(copies, u) for u in us if u}:
        if isinstance(value := copies.calculator.value(cell), float) and (value or cell in values):
            # By its place, so that the two halves of a sheet of central differences are nudged alike.
            trial.known[cell] = value + (value or 1e-3) * 1e-3 * (
                0.5 + (cell.row * 0.618034 + cell.column * 0.41421) % 1
            )
    return [Trial(book), trial]


class Verdicts:
    """The cells that have been judged, and the faults among them."""

    def __init__(self, copies: Copies, trials: list[Trial]) -> None:
        self.copies = copies
        self.view = copies.view
        self.book = copies.calculator.book
        self.trials = trials
        self.cell_findings: list[CellFinding] = []
        self.judged: set[Address] = set()

    def judge(
        self,
        cell_finding: CellFinding,
        right: Sequence[float],
        slack: Sequence[float],
        unsigned: bool = False,
        typed: bool = False,
    ) -> None:
        """Keep the fault if its cell is not right. One that may be `typed` is judged by today's values alone."""
        cell = cell_finding.cell
        trials = self.trials[:1] if typed else self.trials
        pairs = [(trial.held(cell), wanted) for trial, wanted in zip(trials, right, strict=False)]
        pairs = [(abs(got), abs(wanted)) for got, wanted in pairs] if unsigned else pairs
        self.judged.add(cell)
        if any(math.isfinite(x) and not abs(got - x) <= room for (got, x), room in zip(pairs, slack, strict=False)):
            is_number = isinstance(self.book.stored(cell), float)
            if not self.book.formula(cell) and not (typed and is_number):
                cell_finding = replace(cell_finding, cause=TYPED if is_number else EMPTY)
            self.cell_findings.append(cell_finding)

    def settle(self, rights: dict[Address, list[float]]) -> None:
        """Give these cells their right values in each trial, for the cells after them to use."""
        for cell, values in rights.items():
            for trial, value in zip(self.trials, values, strict=True):
                trial.known[cell] = value


class Shifts(Verdicts):
    """One row of shifted results, judged. A subclass for each way to get them fills in these."""

    shifts: list[Shift]
    home: Address
    """The cell of the unshifted result, or one that may stand for it."""
    base: Address | None
    """The cell of the unshifted result, if the sheet has one."""
    model: dict[Address, str | float]
    """What makes `home` compute the right model."""
    leaves: dict[Address, Address]
    """For each input's own cell, the cell from which that model takes it."""
    computed: set[Address]
    """The cells that compute the shifted results."""
    form: Form | None = None
    """What the cells hold, if the formula that shifts also takes the difference."""
    opposites: Mapping[Address, Shift] = {}
    """The second shift of each cell, if that difference is central."""
