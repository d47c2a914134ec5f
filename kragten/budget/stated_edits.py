"""Edits of a source that is one stated width and a distribution, as a row of the budget table holds it."""

from ..basics.language import N_, _
from ..sources import KINDS
from . import Budget, Source, edits

DISTRIBUTIONS: dict[str, tuple[str, dict[str, float]]] = {
    "standard": (N_("normal: a standard uncertainty, ÷ 1"), {}),
    "expanded": (N_("normal: U with k = 2, ÷ 2"), {"k": 2}),
    "interval": (N_("normal: ± at 95 % confidence"), {"p": 0.95}),
    "rectangular": (N_("rectangular: ± limits, ÷ √3"), {}),
    "triangular": (N_("triangular: ± limits, ÷ √6"), {}),
    "u_shaped": (N_("U-shaped: ± limits, ÷ √2"), {}),
}
"""By kind: how it is offered, and the figures that the offer names."""


def width_key(source: Source) -> str:
    """The field that the table shows as stated. Empty where that figure is worked out from others."""
    stated = KINDS[source.kind].states_width
    return KINDS[source.kind].specific_fields[0].key if stated else ""


def can_change_distribution(source: Source) -> bool:
    """A display's step and the s of n readings are no half-widths: their kind fixes the distribution."""
    return KINDS[source.kind].has_free_distribution and "n" not in source.fields


def with_typed_field(budget: Budget, index: int, position: int, key: str, text: str, mark: str) -> Budget:
    source = budget.inputs[index].sources[position]
    typed = KINDS[source.kind].field(key).read(text.strip().removeprefix(KINDS[source.kind].sign).strip(), mark)
    return edits.with_source(budget, index, position, source.with_changes({key: typed}))


def with_source_name(budget: Budget, index: int, position: int, name: str) -> Budget:
    sources = budget.inputs[index].sources
    old, taken = sources[position], (source.name for at, source in enumerate(sources) if at != position)
    name = edits.fresh_name(name.strip() or _(KINDS[old.kind].title), taken, " ")
    return edits.with_source(budget, index, position, old.with_changes(name=name))


def with_distribution(budget: Budget, index: int, position: int | None, kind: str) -> Budget:
    """The same width under another distribution. With no position, an input's plain u becomes its source."""
    if position is None:
        item = budget.inputs[index]
        if KINDS[kind].is_plain_u:
            return budget
        plain = Source(_("Stated u"), "standard", u=item.u, dof=item.dof)
        budget, position = edits.with_input(budget, index, u=None, dof=None, sources=[plain]), 0
    old = budget.inputs[index].sources[position]
    if old.kind == kind:
        return budget
    shared = {field.key for field in KINDS[kind].fields} - {field.key for field in KINDS[old.kind].specific_fields}
    fields: dict[str, object] = {key: value for key, value in old.items if key in shared}
    fields |= {KINDS[kind].specific_fields[0].key: old.fields.get(width_key(old)), **DISTRIBUTIONS[kind][1]}
    name = _(KINDS[kind].title) if old.name == _(KINDS[old.kind].title) else old.name
    budget = edits.with_source(budget, index, position, Source(name, kind, **fields))
    return with_source_name(budget, index, position, name)
