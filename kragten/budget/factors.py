"""Effects on the whole result. Each goes on the input that the model has for it, or else joins it as a new one."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace

from ..basics import limits
from ..basics.language import N_, _
from ..basics.problems import BudgetError
from ..model.parser import parse_expression, parse_model
from ..model.tree import Chain
from ..sources import KINDS
from . import Budget, Input, Source, edits, results_of


@dataclass(frozen=True)
class Factor:
    """An effect that can be added to a result: the new input, its source, and the sign that joins it."""

    menu_label: str
    """What the chemist has in hand, in their words."""
    kind: str
    name: str
    description: str
    operator: str = "*"
    value: float | None = 1.0
    """None where the source gives it."""
    fields: Mapping[str, object] = field(default_factory=dict)


FACTORS = {
    "repeatability": Factor(KINDS["repeatability"].menu_label, "repeatability", "rep", N_("Repeatability")),
    # A result that is 90 % recovered is too low, so the recovery divides it (QUAM example A4).
    "corrected": Factor(N_("Recovery, to correct the result"), "recovery", "Rec", N_("Recovery"), "/", None),
    "uncorrected": Factor(N_("Recovery, with the result not corrected"), "recovery", "Rec", N_("Recovery"), "/"),
    "control": Factor(
        N_("Results of a control sample"), "readings", "f_Rw", N_("Control sample"), fields={"relative": True, "n": 1}
    ),
    "duplicates": Factor(
        KINDS["duplicates"].menu_label, "duplicates", "f_dup", N_("Duplicates"), fields={"pooled": True}
    ),
    "nested": Factor(
        KINDS["nested"].menu_label, "nested", "f_samp", N_("Sampling and analysis"), fields={"relative": True}
    ),
    "reference_material": Factor(
        KINDS["reference_material"].menu_label, "reference_material", N_("f_bias"), N_("Bias")
    ),
    "proficiency": Factor(KINDS["proficiency"].menu_label, "proficiency", N_("f_bias"), N_("Bias")),
    # A difference between two methods is in the result's unit, so it is a term and no factor.
    "comparison": Factor(KINDS["comparison"].menu_label, "comparison", N_("bias"), N_("Bias"), "-", 0.0),
}


_KINDS_WITH_ONE_ROLE = ("recovery", "repeatability")
"""A source of these kinds says what its input is for, whatever the input is called."""


def _is_named_for(item: Input, factor: Factor) -> bool:
    names = (factor.name, _(factor.name), factor.description, _(factor.description))
    return item.name.casefold().removeprefix("f_") in {name.casefold().removeprefix("f_") for name in names}


def _has_role(item: Input, factor: Factor) -> bool:
    if position_of_source(item, factor) is None:
        return _is_named_for(item, factor) and not item.sources
    return factor.kind in _KINDS_WITH_ONE_ROLE


def position_of_source(item: Input, factor: Factor) -> int | None:
    """Return the position of an input's source of the factor's kind, if it has one."""
    return next((position for position, source in enumerate(item.sources) if source.kind == factor.kind), None)


def find_input_for(budget: Budget, result: str, factor: Factor, selected: int) -> int | None:
    """Return the input of a result's model that has the factor's role, or else the selected one if it is empty."""
    model = parse_model(budget.model)
    if model.problems or result not in model.names:
        return None
    needed = model.needed_by([result])
    used = {index: item for index, item in enumerate(budget.inputs) if item.name in needed}
    with_role = [index for index, item in used.items() if _has_role(item, factor)]
    if with_role:
        return selected if selected in with_role else with_role[0]
    item = used.get(selected)
    if item and item.value is None and item.u is None and not item.sources and item.unit in ("", "%"):
        return selected
    return None


def put_factor_on(budget: Budget, index: int, factor: Factor) -> Budget:
    """Give an input the factor's source, and leave the model alone. One that has such a source is left as it is."""
    item = budget.inputs[index]
    if position_of_source(item, factor) is not None:
        return budget
    source = _source_of(factor).with_changes(KINDS[factor.kind].fields_from_value(item.value, item.unit))
    budget = edits.add_sources(budget, index, [source])
    if item.value is not None or factor.value is None:
        return budget
    whole = 100 if item.unit == "%" else 1
    return edits.with_input(budget, index, value=whole * factor.value)


def _source_of(factor: Factor) -> Source:
    return Source(_(factor.description), factor.kind, **factor.fields)


def add_factor(budget: Budget, result: str, factor: Factor) -> Budget:
    """Add a factor to a result's line of the model. The new input is the last one."""
    model = parse_model(budget.model)
    if model.problems or result not in model.names:
        raise BudgetError(_("Complete the model first: this adds a factor to it."))
    if len(budget.inputs) >= limits.INPUTS:
        raise BudgetError(_("The budget has no room for another input."))
    unit = ""
    if factor.operator == "-":
        unit = next((reported.unit for reported in results_of(budget) if reported.name == result), "")
    name = edits.fresh_name(_(factor.name), [*model.names, *model.free_names, *(item.name for item in budget.inputs)])
    item = Input(name, factor.value, unit=unit, description=_(factor.description), sources=[_source_of(factor)])
    lines = budget.model.split("\n")
    at = budget.model.count("\n", 0, model.equations[model.names.index(result)].target.span[0])
    lines[at] = _joined(lines[at], factor.operator, name)
    return replace(budget, model="\n".join(lines), inputs=(*budget.inputs, item))


def _joined(line: str, operator: str, name: str) -> str:
    """Return the line with `name` joined on. The rest stays as typed, with its comment; only a sum gets brackets."""
    equation, mark, comment = line.partition("#")
    target, _sign, side = (part.strip() for part in equation.partition("="))
    tree = parse_expression(f"{side} {operator} {name}")
    if operator in "*/" and isinstance(tree, Chain) and tree.rest[0][0] in "+-":
        side = f"({side})"
    return f"{target} = {side} {operator} {name}" + (f"  #{comment}" if mark else "")
