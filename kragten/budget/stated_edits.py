"""Edits of a source that is one stated width and a distribution, as a row of the budget table holds it."""

from ..basics.distributions import split_distribution
from ..basics.language import N_, _
from ..sources import KINDS
from . import Budget, Source, edits
from .written_inputs import fields_of_u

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
    """Return the key of the field that the table shows as stated, or "" if that figure is worked out from others."""
    kind = KINDS[source.kind]
    if not kind.states_width:
        return ""
    return kind.specific_fields[0].key


def can_change_distribution(source: Source) -> bool:
    """Return whether a source's width could be given another distribution.

    A display's step and the s of n readings are no half-widths: their kind fixes the distribution.
    """
    return KINDS[source.kind].has_free_distribution and "n" not in source.fields


def with_typed_field(budget: Budget, index: int, position: int, key: str, text: str, mark: str) -> Budget:
    """Return the budget with a text typed in a source's field. The text may start with the table's sign, such as ±.

    A width that is typed with a distribution, as 0.1 triangular, gives the source that distribution.
    """
    source = budget.inputs[index].sources[position]
    kind = KINDS[source.kind]
    figure = text.strip().removeprefix(kind.sign).strip()
    if key == width_key(source) and can_change_distribution(source) and split_distribution(figure)[1]:
        for written in fields_of_u(figure, None, mark).get("sources", ()):
            if written.kind in DISTRIBUTIONS:
                budget = with_distribution(budget, index, position, written.kind)
                changed = budget.inputs[index].sources[position].with_changes(written.fields)
                return edits.with_source(budget, index, position, changed)
    entry = kind.field(key).read(figure, mark)
    return edits.with_source(budget, index, position, source.with_changes({key: entry}))


def with_source_name(budget: Budget, index: int, position: int, name: str) -> Budget:
    """Return the budget with a source renamed. An empty name gives the kind's title, and a taken one gets a number."""
    sources = budget.inputs[index].sources
    old = sources[position]
    taken = (source.name for at, source in enumerate(sources) if at != position)
    name = edits.fresh_name(name.strip() or _(KINDS[old.kind].title), taken, " ")
    return edits.with_source(budget, index, position, old.with_changes(name=name))


def with_distribution(budget: Budget, index: int, position: int | None, kind: str) -> Budget:
    """Return the budget with a source's width under another distribution.

    With no position, the input's plain u becomes its source.
    """
    if position is None:
        item = budget.inputs[index]
        if KINDS[kind].is_plain_u:
            return budget
        plain = Source(_("Stated u"), "standard", u=item.u, dof=item.dof)
        # The input hands its basis and type down to this source.
        budget = edits.with_input(budget, index, u=None, dof=None, sources=[plain])
        position = 0
    old = budget.inputs[index].sources[position]
    if old.kind == kind:
        return budget
    new = _change_kind(old, kind)
    budget = edits.with_source(budget, index, position, new)
    return with_source_name(budget, index, position, new.name)


def _change_kind(source: Source, key: str) -> Source:
    """Return a source of another kind, with the same width and the same common fields."""
    old_kind = KINDS[source.kind]
    new_kind = KINDS[key]
    kept = {field.key for field in new_kind.fields} - {field.key for field in old_kind.specific_fields}
    fields: dict[str, object] = {name: value for name, value in source.items if name in kept}
    fields[new_kind.specific_fields[0].key] = source.fields.get(width_key(source))
    _label, figures = DISTRIBUTIONS[key]
    fields.update(figures)
    name = source.name
    if name == _(old_kind.title):
        name = _(new_kind.title)
    return Source(name, key, **fields)
