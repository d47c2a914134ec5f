"""How a typed entry is read, in words. Each is told from the budget that the entry would give."""

import math
from collections.abc import Callable
from dataclasses import dataclass

from ..basics.language import _
from ..basics.numerals import Entry, show
from ..basics.problems import BudgetError, FieldError
from ..budget import Budget, Input
from ..budget.edits import is_known_unit
from ..model.lost_exponents import lost_exponents
from ..propagation.inputs import Inputs, Quantity
from ..sources.fields import checked
from ..sources.kind import SourceContext
from ..sources.source import widths_of
from ..sources.widths import Percentage, is_formula, measure

_TYPED_DIGITS = 12
_COMPUTED_DIGITS = 6


@dataclass(frozen=True)
class Interpretation:
    """What an entry is taken for, or why it cannot be read."""

    text: str
    is_problem: bool = False


def entry_reading(entry: Entry) -> Interpretation | None:
    """Describe a figure by itself, with its unit if it has one. Return None for a blank."""
    if entry is None or entry == "":
        return None
    if isinstance(entry, str) and (quantity := measure(entry)):
        return Interpretation(_figure(quantity.number, quantity.unit))
    try:
        number = checked("", entry)
    except FieldError as error:
        return Interpretation(str(error), is_problem=True)
    if isinstance(entry, Percentage):
        return Interpretation(f"{_figure(100 * number, '%')} = {_figure(number)}")
    return Interpretation(_figure(number))


def value_reading(budget: Budget, index: int, with_uncertainty: bool) -> Interpretation | None:
    """Describe an input's value, with the uncertainty that was typed along with it."""
    item = budget.inputs[index]
    if not isinstance(item.value, float):
        return _find_problem(lambda: checked("", item.value)) if item.value else None
    value = _figure(item.value, item.unit)
    if not with_uncertainty:
        return Interpretation(value)
    u = u_reading(budget, index)
    if u is None or u.is_problem:
        return u
    return Interpretation(_("{value} with {uncertainty}").format(value=value, uncertainty=u.text))


def note_unknown_unit(before: Input, after: Input) -> str:
    """Return a note if an entry gives an input a word for its unit that is not known as one."""
    if after.unit in (before.unit, "", "%") or is_known_unit(after.unit):
        return ""
    return _("Kragten does not know “{word}”, and keeps it as the name of the unit.").format(word=after.unit)


def u_reading(budget: Budget, index: int) -> Interpretation | None:
    """Describe an input's u as it was typed in one cell: a plain u, or a U that is divided."""
    item = budget.inputs[index]
    if item.u is None and not item.sources:
        return None
    if problem := uncertainty_problem(budget, index):
        return Interpretation(problem, is_problem=True)
    quantity = quantity_of(budget, index)
    if math.isnan(quantity.u):
        return _width_without_value(item.u)
    return Interpretation(_with_formula(f"u = {_divided(quantity, item.unit)}", item.u))


def _work_out(budget: Budget, index: int) -> Inputs:
    """Work out one input, which comes first, with only those others that its formulas may name."""
    item = budget.inputs[index]
    widths = [item.u, *(width for source in item.sources for width in widths_of(source).values())]
    formulas = " ".join(width for width in widths if isinstance(width, str))
    named = [other for other in budget.inputs if other is not item and other.name in formulas]
    reads_line = any("line" in source.fields for other in (item, *named) for source in other.sources)
    return Inputs(Budget(inputs=[item, *named], lines=budget.lines if reads_line else ()))


def quantity_of(budget: Budget, index: int) -> Quantity:
    """Return one input worked out, at a cost that does not grow with the budget."""
    return _work_out(budget, index).quantities[0]


def uncertainty_problem(budget: Budget, index: int) -> str:
    """Return why an input's u cannot be worked out, apart from a value that is missing, or nothing."""
    for problem in _work_out(budget, index).problems:
        place = problem.place
        if (place.part, place.name) == ("input", budget.inputs[index].name) and place.field != "value":
            return problem.message.partition(": ")[2] or problem.message
    return ""


def field_reading(budget: Budget, index: int, position: int, key: str) -> Interpretation | None:
    """Describe one field of a source. A width is told in the input's unit."""
    item = budget.inputs[index]
    context = Inputs(budget).given(item, item.sources[position])
    entry = context.fields.get(key)
    if not isinstance(entry, float | str):
        return None
    field = context.kind.field(key)
    if field.form == "width":
        return _width_reading(context, key, entry)
    if problem := _find_problem(lambda: context.number(key)):
        return problem
    if field.measures and not context.kind.is_relative(context.fields):
        return Interpretation(_figure(context.number(key), item.unit))
    return entry_reading(entry)


def _width_reading(context: SourceContext, key: str, entry: float | str) -> Interpretation | None:
    if math.isnan(context.value) and isinstance(entry, str) and entry.endswith("%") and measure(entry):
        return _width_without_value(entry)
    if problem := _find_problem(lambda: context.width(key)):
        return problem
    text = _figure(float(context.width(key)), context.unit, _COMPUTED_DIGITS)
    if context.kind.k_field and isinstance(k := context.fields.get(context.kind.k_field), float):
        text += f", k = {show(k)}"
    return Interpretation(_with_formula(text, entry))


def _width_without_value(width: Entry) -> Interpretation | None:
    if isinstance(width, str) and (quantity := measure(width)):
        return Interpretation(_("{percent} % of the value").format(percent=show(quantity.number)))
    return None


def _with_formula(text: str, width: Entry) -> str:
    """Add what the figure comes from, where that could be mistaken."""
    if is_formula(width) and (lost := lost_exponents(width)):
        return _("{figure}, with {text} as a subtraction").format(figure=text, text=lost[0][0])
    if isinstance(width, str) and width.endswith("%") and (share := _width_without_value(width)):
        return f"{text} ({share.text})"
    return text


def _divided(quantity: Quantity, unit: str) -> str:
    """Return u, with the division that gave it if there was one."""
    u = _figure(float(quantity.u), unit, _COMPUTED_DIGITS)
    estimate = quantity.sources[0]
    if len(quantity.sources) > 1 or estimate is None or estimate.stated is None or estimate.divisor in (None, 1):
        return u
    return f"{show(float(estimate.stated))} ÷ {show(estimate.divisor or 1, 4)} = {u}"


def _figure(number: float, unit: str = "", digits: int = _TYPED_DIGITS) -> str:
    return f"{show(number, digits)} {unit}".strip()


def _find_problem(read: Callable[[], object]) -> Interpretation | None:
    """Try to read an entry, and return why that fails, if it does."""
    try:
        read()
    except BudgetError as error:
        return Interpretation(str(error), is_problem=True)
    return None
