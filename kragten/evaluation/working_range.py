"""U over the working range: the budget worked at each level of one input, as a batch is."""

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from ..basics.language import N_, _
from ..basics.problems import BudgetError, FieldError, Place, Problem, located, unknown_key
from ..budget import Budget, WorkingRange
from ..model.checks import not_an_input
from ..propagation.inputs import Inputs, Rows
from ..sources.fields import Rule, checked
from ..sources.kinds.from_line import FromLine
from ..sources.measured import in_unit
from .batch import Figures, evaluate_rows, line_source

LABELS = {
    "input": N_("Input that varies"),
    "lower": N_("From"),
    "upper": N_("To"),
    "points": N_("Number of levels"),
    "spacing": N_("Spacing"),
}
SPACINGS = {"even": N_("equal steps"), "ratio": N_("equal ratios")}
POINTS = 11
_COUNT = Rule(
    lambda x: 2 <= x <= 100 and x % 1 == 0, N_("It must be a whole number from 2 to 100, and is {value}."), ""
)


@dataclass(frozen=True)
class Level:
    """One result at one level of the input. Where it cannot be computed, its figures are NaN."""

    level: float
    value: float
    u: float
    U: float
    relative_U: float
    messages: tuple[str, ...]


def _levels(span: WorkingRange, unit: str, points: int | None) -> Array:
    """Check a range, and return its levels in the input's unit."""
    lower, upper = (checked(key, in_unit(getattr(span, key), unit)) for key in ("lower", "upper"))
    count = int(checked("points", POINTS if span.points is None else span.points, _COUNT))
    if not lower < upper:
        raise FieldError("upper", _("The range must end above its start."))
    if span.spacing not in SPACINGS:
        raise FieldError("spacing", unknown_key(span.spacing, SPACINGS))
    if span.spacing == "ratio" and lower <= 0:
        raise FieldError("lower", _("Equal ratios need a start above zero."))
    spread = np.geomspace if span.spacing == "ratio" else np.linspace
    inner = _round_inner_levels(spread(lower, upper, points or count))
    return np.array([x + 0.0 for x in (lower, *inner, upper)])


def _round_inner_levels(levels: Array) -> list[float]:
    """Round all levels but the ends. Round ones read better in a table, as long as each stays near its place."""
    steps = np.gradient(levels)[1:-1]
    return [round(x, 1 - math.floor(math.log10(step))) for x, step in zip(levels[1:-1].tolist(), steps, strict=True)]


def rows_at_levels(budget: Budget, index: int, levels: Array) -> Rows:
    """Return the batch in which one input takes each level in turn.

    An input that is read off a line gets the responses that the line expects, since its u rests on them.
    """
    item = budget.inputs[index]
    position = line_source(item)
    if position is None:
        return Rows({item.name: levels})
    context = Inputs(budget).given(item, item.sources[position])
    assert isinstance(context.kind, FromLine)
    try:
        way = context.kind.way(context)
        fit = context.kind.fit(context)
        count = int(context.kind.responses(context)[1]) if way == "responses" else 0
    except FieldError as error:
        raise FieldError("input", str(error)) from None
    if not count:
        raise FieldError(
            "input", _("{name} is fixed by its calibration line, so it cannot vary.").format(name=item.name)
        )
    return Rows(responses={item.name: np.tile(np.asarray(fit.at(levels))[:, None], count)})


def _levels_and_rows(budget: Budget, points: int | None) -> tuple[Array, Rows]:
    """Return the levels and the batch that they make, or raise a `BudgetError` for a range that is not sound."""
    span = budget.working_range or WorkingRange()
    names = [item.name for item in budget.inputs]
    try:
        if span.input not in names:
            raise FieldError("input", not_an_input(span.input, names) if span.input else _("Choose an input."))
        index = names.index(span.input)
        levels = _levels(span, budget.inputs[index].unit, points)
        return levels, rows_at_levels(budget, index, levels)
    except FieldError as error:
        where = f"{_('Working range')}, {_(LABELS[error.field])}"
        raise BudgetError(Problem(located(where, error), Place("range", field=error.field))) from None


def _split_by_level(figures: Figures, levels: Array, messages: list[tuple[str, ...]]) -> list[Level]:
    by_level = []
    for row, level in enumerate(levels.tolist()):
        value = float(figures.value[row])
        u = float(figures.u[row])
        U = float(figures.k[row]) * u
        relative_U = U / abs(value) if value else math.nan
        by_level.append(Level(level, value, u, U, relative_U, messages[row]))
    return by_level


def over_range(budget: Budget, points: int | None = None) -> dict[str, list[Level]]:
    """Return each result's figures at each level. `points` overrules the budget's number, for a smooth curve."""
    levels, rows = _levels_and_rows(budget, points)
    batch = evaluate_rows(budget, rows, len(levels), {})
    messages: list[tuple[str, ...]] = []
    for row in range(len(levels)):
        if row in batch.failures:
            messages.append((batch.failures[row],))
        else:
            messages.append(tuple(batch.warnings.get(row, ())))
    return {figures.result.name: _split_by_level(figures, levels, messages) for figures in batch.figures}
