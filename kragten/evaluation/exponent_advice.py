"""The warning for 10-3 in the model or in a width's formula, where 10^-3 was probably meant."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

from ..basics.language import _
from ..basics.problems import Place, Remedy
from ..basics.row_warnings import RowWarning
from ..budget import Budget
from ..model.lost_exponents import lost_exponents, with_exponents, with_subtractions
from ..propagation.inputs import Inputs, source_at
from ..sources.widths import is_formula
from .source_advice import EvaluatedSource, evaluated_sources

Respell = Callable[[str], str]


def exponent_warnings(budget: Budget, inputs: Inputs) -> Iterator[RowWarning]:
    """Warn once of the model, and once of each width."""
    if matches := lost_exponents(budget.model):
        yield replace(
            _warn_of_lost_exponent(budget.model, _respell_model), place=Place("model", span=matches[0].span())
        )
    for used in evaluated_sources(budget, inputs):
        for key, width in used.source.items:
            if is_formula(width) and used.kind.field(key).form == "width" and lost_exponents(width):
                yield _warn_of_lost_exponent(width, partial(_respell_width, used, key)).about(
                    *source_at(used.item, used.position)
                )


def _respell_model(respell: Respell, budget: Budget) -> Budget:
    return replace(budget, model=respell(budget.model))


def _respell_width(used: EvaluatedSource, key: str, respell: Respell, budget: Budget) -> Budget:
    return used.change_fields({key: respell(str(used.source.fields[key]))}, budget)


def _warn_of_lost_exponent(text: str, change: Callable[[Respell, Budget], Budget]) -> RowWarning:
    lost = lost_exponents(text)[0][0]
    power = with_exponents(lost)
    message = _("{text} is computed as a subtraction. If it is a power of ten, write {power}.")
    remedies = [
        Remedy(_("Write {power}").format(power=power), partial(change, with_exponents)),
        Remedy(_("It is a subtraction"), partial(change, with_subtractions)),
    ]
    return RowWarning("lost-exponent", message.format(text=lost, power=power), remedies=lambda: remedies)
