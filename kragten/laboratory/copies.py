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
from ..sources.kind import BASIS, DESCRIPTIVE, EVALUATION
from ..sources.measured import formulas_in
from ..sources.source import widths_of
from .entries import Entry, with_source_rows

_OF_THE_BUDGET = ("times", "shared")
"""Fields that say how an instrument is used, so an update leaves them alone."""


def entry_of(source: Source) -> str:
    """Return the name of the entry that a source is a copy of, or ""."""
    return str(source.fields.get("entry", ""))


def copied(item: Input, entry: str) -> list[Source]:
    """Return those sources of an input that are copies of an entry."""
    return [source for source in item.sources if entry and entry_of(source).casefold() == entry.casefold()]


def _labelled(figure: Any, unit: str) -> Any:
    """Return a figure, or each of a list of figures, with a unit written after it."""
    if isinstance(figure, tuple):
        return [_labelled(part, unit) for part in figure]
    return f"{exact(figure)} {unit}" if isinstance(figure, float) else figure


def _u(item: Input, value: float) -> float:
    return float(Inputs(Budget(inputs=[replace(item, value=value)])).quantities[0].u)


def _is_relative(item: Input) -> bool:
    """Tell whether u is in proportion to the value at every size, with no floor or ceiling in some unit."""
    sizes = (1e-12, 1e-6, 2.0, 1e6, 1e12)
    return item.value is None and all(math.isclose(_u(item, size), size * _u(item, 1.0)) for size in sizes)


def _with_unit_written(source: Source, unit: str) -> Source:
    """Return a source in which each width and each measured figure states its unit."""
    changes = {}
    for key, figure in source.fields.items():
        field = KINDS[source.kind].field(key)
        if field.form == "width" or field.measures:
            changes[key] = _labelled(figure, unit)
    return source.with_changes(changes)


def _convert_input(item: Input, unit: str) -> Input:
    """Return an input in another unit, or refuse if not all of its figures can be converted."""
    level = item.value if isinstance(item.value, float) else 1.0
    new_level = converted(level, item.unit, unit)
    sources = []
    for source in item.sources:
        labelled = _with_unit_written(source, item.unit)
        sources.append(labelled.with_changes(formulas_in(widths_of(labelled), item.name, item.unit, unit)))
    new_item = replace(item, unit=unit, value=None if item.value is None else new_level, sources=sources)
    # A line has its unit inside it, where it cannot be converted.
    if not math.isclose(_u(new_item, new_level), _u(item, level) * conversion(item.unit, unit), rel_tol=1e-9):
        message = _("Its figures are in {unit}, and cannot all be converted. Give {name} that unit.")
        raise BudgetError(message.format(unit=item.unit, name=item.name))
    return new_item


def in_terms_of(target: Input, item: Input) -> Input:
    """Return `item` under the name, and in the unit, of the budget's input `target`."""
    item = replace(edits.renamed_in_widths(item, item.name, target.name), name=target.name)
    if item.unit and not target.unit and item.value is None:
        # The value may yet be typed in another unit.
        return replace(item, sources=[_with_unit_written(source, item.unit) for source in item.sources])
    if not target.unit or not item.unit or same_unit(target.unit, item.unit):
        return item
    return _convert_input(item, target.unit)


def _with_line(budget: Budget, line: Line, before: object) -> tuple[Budget, str]:
    """Return the budget with a copy of an entry's line, and its name there. The old copy read `before`."""
    names = [other.name for other in budget.lines]
    if isinstance(before, str) and before in names:
        lines = [replace(line, name=before) if other.name == before else other for other in budget.lines]
        return replace(budget, lines=lines), before
    if same := [other.name for other in budget.lines if replace(line, name=other.name) == other]:
        return budget, same[0]
    name = edits.fresh_name(line.name, names)
    return replace(budget, lines=(*budget.lines, replace(line, name=name))), name


def _predecessors(old: Sequence[Source], new: Sequence[Source]) -> Iterator[Source | None]:
    """Yield the source that each new one replaces: that of its name, or else the next left over, if of its kind."""
    old_by_name = {source.name: source for source in old}
    new_names = {source.name for source in new}
    left_over = (source for source in old if source.name not in new_names)
    for source in new:
        if source.name in old_by_name:
            yield old_by_name[source.name]
            continue
        candidate = next(left_over, None)
        yield candidate if candidate and candidate.kind == source.kind else None


def _make_copies(
    budget: Budget, entry: Entry, new: Sequence[Source], old: Sequence[Source]
) -> tuple[Budget, list[Source]]:
    """Return the budget with the lines that the new sources read, and the copies of those sources."""
    stamp = {"entry": entry.name, "certificate": entry.certificate, "valid_until": entry.valid_until}
    copies = []
    for source, before in zip(new, _predecessors(old, new), strict=True):
        kept: dict[str, object] = {key: before.fields.get(key) for key in _OF_THE_BUDGET} if before else {}
        for key in (BASIS.key, EVALUATION.key):
            if before and key not in source.fields:  # the budget may say what the entry does not
                kept[key] = before.fields.get(key)
        for line in (line for line in entry.lines if line.name == source.fields.get("line")):
            budget, kept["line"] = _with_line(budget, line, before and before.fields.get("line"))
        copy = source.with_changes(stamp | kept)
        # A source that was only given another name has not changed.
        copies.append(before if before and (before.kind, before.items) == (copy.kind, copy.items) else copy)
    return budget, copies


def _fit_entry(target: Input, entry: Entry) -> Input:
    """Return an entry's input in terms of a budget's input, or refuse with the names of both."""
    try:
        if target.unit and not entry.item.unit and not _is_relative(entry.item):
            message = _("The entry has no unit, so its figures may not be in {unit}. Keep it again with its unit.")
            raise BudgetError(message.format(unit=target.unit))
        return in_terms_of(target, entry.item)
    except BudgetError as error:
        raise BudgetError(located(f"{target.name}, {entry.name}", error)) from None


def _replace_copies(budget: Budget, index: int, old: list[Source], new: list[Source]) -> Budget:
    """Put new copies in place of the old ones, or after the other sources if there are not as many."""
    sources = budget.inputs[index].sources
    others = [source for source in sources if source not in old]
    budget = edits.add_sources(edits.with_input(budget, index, sources=others), index, new)
    if len(new) != len(old):
        return budget
    renewed = iter(budget.inputs[index].sources[len(others) :])
    return edits.with_input(budget, index, sources=[next(renewed) if source in old else source for source in sources])


def take(budget: Budget, index: int, entry: Entry) -> Budget:
    """Give an input the entry's sources, in place of any earlier copy of them, and its value if it has one."""
    target = budget.inputs[index]
    item = _fit_entry(target, entry)
    old = copied(target, entry.name)
    budget, copies = _make_copies(budget, entry, item.sources, old)
    if item.value is not None:
        budget = edits.with_input(budget, index, value=item.value)
    if old:
        return _replace_copies(budget, index, old, copies)
    unit = target.unit or item.unit
    description = target.description or item.description
    return edits.add_sources(edits.with_input(budget, index, unit=unit, description=description), index, copies)


def linked(budget: Budget, index: int, entry: Entry) -> Budget:
    """Make the input that an entry was made from into a copy of that entry."""
    budget = with_source_rows(budget, index)
    kept_names = [source.name for source in entry.item.sources]
    earlier_copies = copied(budget.inputs[index], entry.name)
    sources = []
    for source in budget.inputs[index].sources:
        if source.name in kept_names:
            sources.append(source.with_changes({"entry": entry.name}))
        elif source in earlier_copies:
            sources.append(_unlink_source(source))
        else:
            sources.append(source)
    return take(edits.with_input(budget, index, sources=sources), index, entry)


def alone(budget: Budget, index: int, entry: str) -> Budget:
    """Leave an input with the entry's sources and no others."""
    return edits.with_input(budget, index, sources=copied(budget.inputs[index], entry))


def _unlink_source(source: Source) -> Source:
    return source.with_changes({"entry": None})


def unlinked(budget: Budget, entry: str) -> Budget:
    """Cut a budget's link to an entry. The figures stay, and belong to the budget from now on."""
    inputs = []
    for item in budget.inputs:
        copies = copied(item, entry)
        sources = [_unlink_source(source) if source in copies else source for source in item.sources]
        inputs.append(replace(item, sources=sources))
    return replace(budget, inputs=inputs)


def users(budget: Budget, entry: str) -> list[int]:
    """Return the indexes of the inputs that have a copy of an entry."""
    return [index for index, item in enumerate(budget.inputs) if copied(item, entry)]


def _places_of_copies(budget: Budget, entry: str, original: Source) -> Iterator[tuple[int, int]]:
    """Yield the input and the position of each copy of one of an entry's sources, by name or else by figures."""
    for index in users(budget, entry):
        copies = copied(budget.inputs[index], entry)
        matches = [copy for copy in copies if copy.name == original.name]
        if not matches:
            matches = [copy for copy in copies if _figures(copy) == _figures(original)]
        if matches:
            yield index, budget.inputs[index].sources.index(matches[0])


def _figures(source: Source) -> object:
    left_out = (*_OF_THE_BUDGET, *(field.key for field in DESCRIPTIVE))
    return source.kind, [item for item in source.items if item[0] not in left_out]


def could_share(budget: Budget, index: int, source: Source) -> list[str]:
    """Return the other inputs that have a copy of this source, unless all are marked as one error already."""
    if KINDS[source.kind].knows_shared_errors or "simultaneous" in source.fields:
        return []  # these know what they share
    places = list(_places_of_copies(budget, entry_of(source), source))
    labels = {budget.inputs[i].sources[at].fields.get("shared") for i, at in places}
    return [budget.inputs[i].name for i, _at in places if i != index and (None in labels or len(labels) > 1)]


def shared(budget: Budget, source: Source) -> Budget:
    """Mark a source as one error in every input that has a copy of it."""
    entry = entry_of(source)
    for index, position in list(_places_of_copies(budget, entry, source)):
        marked = budget.inputs[index].sources[position].with_changes({"shared": f"{entry}: {source.name}"})
        budget = edits.with_source(budget, index, position, marked)
    return budget
