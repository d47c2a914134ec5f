"""A budget's own copy of an entry. Each copied source names its entry; all else in the input is the budget's."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from ..basics.language import _
from ..basics.numerals import exact
from ..basics.problems import BudgetError, located
from ..basics.units import conversion, converted, same_unit
from ..budget import Budget, Input, Line, Source, edits
from ..propagation.inputs import Inputs
from ..sources import KINDS
from ..sources.kind import TRACE
from ..sources.measured import formulas_in
from ..sources.source import widths_of
from .entries import Entry, with_source_rows

_OF_THE_BUDGET = ("times", "shared")
"""Fields that say how an instrument is used, so an update leaves them alone."""


def entry_of(source: Source) -> str:
    return str(source.fields.get("entry", ""))


def copied(item: Input, entry: str) -> list[Source]:
    return [source for source in item.sources if entry and entry_of(source).casefold() == entry.casefold()]


def _labelled(figure: Any, unit: str) -> Any:
    if isinstance(figure, tuple):
        return [_labelled(part, unit) for part in figure]
    return f"{exact(figure)} {unit}" if isinstance(figure, float) else figure


def _u(item: Input, value: float) -> float:
    return float(Inputs(Budget(inputs=[replace(item, value=value)])).quantities[0].u)


def _is_relative(item: Input) -> bool:
    """Whether u is in proportion to the value at every size, and so has no floor or ceiling in some unit."""
    sizes = (1e-12, 1e-6, 2.0, 1e6, 1e12)
    return item.value is None and all(math.isclose(_u(item, size), size * _u(item, 1.0)) for size in sizes)


def in_terms_of(own: Input, item: Input) -> Input:
    """`item` under the name, and in the unit, of a budget's own input."""
    item = replace(edits.renamed_in_widths(item, item.name, own.name), name=own.name)

    def labelled(source: Source) -> Source:
        fields = {key: KINDS[source.kind].field(key) for key in source.fields}
        sized = (key for key, field in fields.items() if field.form == "width" or field.measures)
        return source.with_changes({key: _labelled(source.fields[key], item.unit) for key in sized})

    if item.unit and not own.unit and item.value is None:
        return replace(item, sources=[*map(labelled, item.sources)])  # the value may yet be typed in another unit
    if not own.unit or not item.unit or same_unit(own.unit, item.unit):
        return item
    level = item.value if isinstance(item.value, float) else 1.0
    moved = converted(level, item.unit, own.unit)
    sources = [
        source.with_changes(formulas_in(widths_of(source), own.name, item.unit, own.unit))
        for source in map(labelled, item.sources)
    ]
    fitted = replace(item, unit=own.unit, value=None if item.value is None else moved, sources=sources)
    # A line has its unit inside it, where it cannot be converted.
    if not math.isclose(_u(fitted, moved), _u(item, level) * conversion(item.unit, own.unit), rel_tol=1e-9):
        message = _("Its figures are in {unit}, and cannot all be converted. Give {name} that unit.")
        raise BudgetError(message.format(unit=item.unit, name=own.name))
    return fitted


def _with_line(budget: Budget, line: Line, before: object) -> tuple[Budget, str]:
    """The budget's copy of an entry's line, and its name there. `before` names the one that the old copy read."""
    names = [own.name for own in budget.lines]
    if isinstance(before, str) and before in names:
        lines = [replace(line, name=before) if own.name == before else own for own in budget.lines]
        return replace(budget, lines=lines), before
    if same := [own.name for own in budget.lines if replace(line, name=own.name) == own]:
        return budget, same[0]
    name = edits.fresh_name(line.name, names)
    return replace(budget, lines=(*budget.lines, replace(line, name=name))), name


def _predecessors(old: Sequence[Source], new: Sequence[Source]) -> list[Source | None]:
    """By name, or else in the order of those that are left, if it is of the same kind."""
    named = {source.name: source for source in old}
    left = iter([source for source in old if all(source.name != other.name for other in new)])
    return [named.get(x.name) or (own if (own := next(left, None)) and own.kind == x.kind else None) for x in new]


def _copies(budget: Budget, entry: Entry, new: Sequence[Source], old: Sequence[Source]) -> tuple[Budget, list[Source]]:
    stamp = {"entry": entry.name, "certificate": entry.certificate, "valid_until": entry.valid_until}
    copies = []
    for source, before in zip(new, _predecessors(old, new), strict=True):
        own: dict[str, object] = {key: before.fields.get(key) for key in _OF_THE_BUDGET} if before else {}
        for line in (line for line in entry.lines if line.name == source.fields.get("line")):
            budget, own["line"] = _with_line(budget, line, before and before.fields.get("line"))
        copy = source.with_changes(stamp | own)
        # A source that was only given another name has not changed.
        copies.append(before if before and (before.kind, before.items) == (copy.kind, copy.items) else copy)
    return budget, copies


def take(budget: Budget, index: int, entry: Entry) -> Budget:
    """Give an input the entry's sources, in place of any earlier copy of them, and its value if it has one."""
    own = budget.inputs[index]
    try:
        if own.unit and not entry.item.unit and not _is_relative(entry.item):
            message = _("The entry has no unit, so its figures may not be in {unit}. Keep it again with its unit.")
            raise BudgetError(message.format(unit=own.unit))
        item = in_terms_of(own, entry.item)
    except BudgetError as error:
        raise BudgetError(located(f"{own.name}, {entry.name}", error)) from None
    old = copied(own, entry.name)
    budget, copies = _copies(budget, entry, item.sources, old)
    changes: dict[str, object] = {} if item.value is None else {"value": item.value}
    if not old:
        changes |= {"unit": own.unit or item.unit, "description": own.description or item.description}
        return edits.add_sources(edits.with_input(budget, index, **changes), index, copies)
    others = [source for source in own.sources if source not in old]
    budget = edits.add_sources(edits.with_input(budget, index, sources=others, **changes), index, copies)
    if len(copies) != len(old):
        return budget
    renewed = iter(budget.inputs[index].sources[len(others) :])
    return edits.with_input(budget, index, sources=[next(renewed) if x in old else x for x in own.sources])


def linked(budget: Budget, index: int, entry: Entry) -> Budget:
    """The input that an entry was made from becomes a copy of it."""
    budget, kept = with_source_rows(budget, index), [source.name for source in entry.item.sources]
    sources = [x.with_changes({"entry": entry.name}) if x.name in kept else x for x in budget.inputs[index].sources]
    sources = [x if x.name in kept or x not in copied(budget.inputs[index], entry.name) else _loose(x) for x in sources]
    return take(edits.with_input(budget, index, sources=sources), index, entry)


def alone(budget: Budget, index: int, entry: str) -> Budget:
    """The input has the entry's sources and no others."""
    return edits.with_input(budget, index, sources=copied(budget.inputs[index], entry))


def _loose(source: Source) -> Source:
    return source.with_changes({"entry": None})


def unlinked(budget: Budget, entry: str) -> Budget:
    """The figures stay, and are the budget's own from now on."""
    inputs = [replace(x, sources=[_loose(s) if s in copied(x, entry) else s for s in x.sources]) for x in budget.inputs]
    return replace(budget, inputs=inputs)


def users(budget: Budget, entry: str) -> list[int]:
    return [index for index, item in enumerate(budget.inputs) if copied(item, entry)]


def _twins(budget: Budget, entry: str, model: Source) -> Iterator[tuple[int, int]]:
    """Where the copies of one of an entry's sources stand, whatever each budget has made of them."""
    for index in users(budget, entry):
        own = copied(budget.inputs[index], entry)
        same = [x for x in own if x.name == model.name] or [x for x in own if _figures(x) == _figures(model)]
        yield from ((index, budget.inputs[index].sources.index(source)) for source in same[:1])


def _figures(source: Source) -> object:
    left_out = (*_OF_THE_BUDGET, *(field.key for field in TRACE))
    return source.kind, [item for item in source.items if item[0] not in left_out]


def could_share(budget: Budget, index: int, source: Source) -> list[str]:
    """The other inputs that have a copy of this source, unless all are marked as one error already."""
    if KINDS[source.kind].knows_shared_errors or "simultaneous" in source.fields:
        return []  # these know what they share
    twins = list(_twins(budget, entry_of(source), source))
    labels = {budget.inputs[i].sources[at].fields.get("shared") for i, at in twins}
    return [budget.inputs[i].name for i, _at in twins if i != index and (None in labels or len(labels) > 1)]


def shared(budget: Budget, source: Source) -> Budget:
    """One error, in every input that has a copy of this source."""
    entry = entry_of(source)
    for index, position in list(_twins(budget, entry, source)):
        marked = budget.inputs[index].sources[position].with_changes({"shared": f"{entry}: {source.name}"})
        budget = edits.with_source(budget, index, position, marked)
    return budget
