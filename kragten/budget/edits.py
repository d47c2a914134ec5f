"""Edits that touch several parts of a budget at once. Each gives a new budget."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count
from typing import Any, TypeVar

from ..basics import limits
from ..basics.language import _
from ..basics.numerals import Entry, as_typed
from ..basics.problems import BudgetError
from ..model.arithmetic import number_entry
from ..model.parser import parse_model
from ..model.tokens import is_name, rename
from ..model.tree import PI
from ..sources import KINDS
from ..sources.measured import formulas_in
from ..sources.source import widths_of
from ..sources.widths import is_formula, measure, width_entry, written_in
from . import DETAILS, Budget, Correlation, Input, Line, Result, Source, bad_name, results_of
from .written_inputs import fields_of_value, is_written_source

T = TypeVar("T")


def _swapped(items: Sequence[T], index: int, new: Iterable[T]) -> tuple[T, ...]:
    return (*items[:index], *new, *items[index + 1 :])


def fresh_name(stem: str, taken: Iterable[str], gap: str = "") -> str:
    taken = set(taken)
    return stem if stem not in taken else next(name for n in count(2) if (name := f"{stem}{gap}{n}") not in taken)


def with_model(budget: Budget, text: str) -> Budget:
    """Give each new name a column. A column is dropped only if nothing was typed in it."""
    edited = replace(budget, model=text)
    model = parse_model(edited.model)
    inputs = list(budget.inputs)
    if not model.problems:
        wanted = {*model.free_names, *(name for pair in budget.correlations for name in pair.between)}
        inputs = [item for item in inputs if item.name in wanted or item != Input(item.name)]
    known = {*PI, *(item.name for item in inputs)}
    new = [Input(name) for name in model.free_names if name not in known]
    inputs += new[: max(limits.INPUTS - len(inputs), 0)]
    return replace(edited, inputs=inputs, results=budget.results if model.problems else _follow(budget, edited.model))


def _follow(budget: Budget, text: str) -> Sequence[Result]:
    """A result follows its line to a new name, and a new last line is reported.

    Another calculation inherits nothing: under an old unit or old limits, its number would look right.
    """
    names, before = parse_model(text).names, parse_model(budget.model).names
    if not budget.results or not names:
        return budget.results
    renamed = renamed_lines(budget, text)
    results = [replace(r, name=renamed.get(r.name, r.name)) for r in budget.results if r.name in (*names, *renamed)]
    if names[-1] not in (*before, *(result.name for result in results)):
        # A line that was reported only for being last is a step once another follows it.
        results = [*(r for r in results if [r] != [*map(Result, before[-1:])]), Result(names[-1])]
    return () if results == [Result(names[-1])] else results


def renamed_lines(budget: Budget, text: str) -> dict[str, str]:
    """The new name of each result whose line is gone, but whose calculation is still there."""
    old, new = _right_sides(budget.model), _right_sides(text)
    names, reported = parse_model(text).names, [result.name for result in results_of(budget)]
    free = [name for name in dict.fromkeys(names) if name not in (*old, *reported)]
    found = {}
    for name in reported:
        # While a name is rubbed out, its line starts with the equals sign.
        side = "" if name in names else old.get(name) or old.get("", "")
        heirs = [heir for heir in free if side and new.get(heir) == side] or [
            heir for heir in free if side and new.get(heir, "").startswith(side + " ")
        ]
        if heirs:
            found[name] = heirs[-1]
            free.remove(heirs[-1])
    return found


def _right_sides(text: str) -> dict[str, str]:
    lines = (line.partition("#")[0].partition("=") for line in text.split("\n"))
    return {name.strip(): " ".join(re.findall(r"[\w.]+|\S", side)) for name, sign, side in lines if sign}


def without_details(budget: Budget, old: Budget) -> Budget:
    """Without the title, notes and so on that it still has from `old`."""
    same: dict[str, Any] = {key: "" for key in DETAILS if getattr(budget, key) == getattr(old, key)}
    return replace(budget, **same)


def without_leftovers(budget: Budget, old: Budget) -> Budget:
    """Without the inputs, lines, details and settings that it still has from `old`."""
    own = [item for item in budget.inputs if item not in (*old.inputs, Input(item.name))]
    names = {item.name for item in own}
    read = {source.fields.get("line") for item in own for source in item.sources}
    settings = ("method", "coverage", "report", "monte_carlo", "working_range")
    fresh = replace(
        without_details(budget, old),
        inputs=own,
        correlations=[pair for pair in budget.correlations if names.issuperset(pair.between)],
        lines=[line for line in budget.lines if line not in old.lines or line.name in read],
        **{key: getattr(Budget(), key) for key in settings if getattr(budget, key) == getattr(old, key)},
    )
    return with_model(fresh, fresh.model)


def with_input(budget: Budget, index: int, **changes: Any) -> Budget:
    old = budget.inputs[index]
    new = replace(old, **changes)
    if new.unit != old.unit:
        new = replace(new, sources=[_following_unit(source, old, new.unit) for source in new.sources])
    return replace(budget, inputs=_swapped(budget.inputs, index, [new]))


def _following_unit(source: Source, old: Input, unit: str) -> Source:
    """The copy of a laboratory's formula was in the old unit, and must mean the same in the new one."""
    if "entry" not in source.fields or source not in old.sources:
        return source
    try:
        return source.with_changes(formulas_in(widths_of(source), old.name, old.unit, unit))
    except BudgetError:
        return source


def with_typed_value(budget: Budget, index: int, text: str, mark: str) -> Budget:
    """`100,28 mg` sets the value and the unit, and `100,28 ± 0,05 mg` the uncertainty as well."""
    item = budget.inputs[index]
    number = written_in(text, mark)
    if number is None or (text.lstrip().startswith("=") and not number.unit):
        return with_input(budget, index, value=text)
    unit = number.unit or item.unit
    if number.uncertainty is None and not number.k and not number.level:
        return with_input(budget, index, value=as_typed(number.value, text), unit=unit)
    fields = fields_of_value(text, unit, item.dof, mark)
    if not fields or len(item.sources) > 1 or not all(map(is_written_source, item.sources)):
        return with_input(budget, index, value=text)
    return with_input(budget, index, **fields)


def with_typed_u(budget: Budget, index: int, text: str, mark: str) -> Budget:
    """A plain u in place of whatever the input had."""
    item, u = budget.inputs[index], width_entry(text, mark)
    unit = item.unit
    if isinstance(u, str) and (found := measure(u)) and found.unit != "%" and unit in ("", found.unit):
        u, unit = as_typed(found.number, text), found.unit
    return with_input(budget, index, u=u, unit=unit, sources=(), dof=None if u is None else item.dof)


def add_input(budget: Budget, item: Input | None = None) -> Budget:
    """With none given: a column for a name that the model lacks, or else a new one."""
    model = parse_model(budget.model)
    taken = [*(own.name for own in budget.inputs), *model.names]
    item = item or Input(next((name for name in model.free_names if name not in (*taken, *PI)), "x"))
    return replace(budget, inputs=(*budget.inputs, replace(item, name=fresh_name(item.name, taken))))


def delete_input(budget: Budget, index: int) -> Budget:
    name = budget.inputs[index].name
    correlations = [pair for pair in budget.correlations if name not in pair.between]
    span = None if budget.working_range and budget.working_range.input == name else budget.working_range
    return replace(budget, inputs=_swapped(budget.inputs, index, []), correlations=correlations, working_range=span)


def move_input(budget: Budget, index: int, to: int) -> Budget:
    inputs = list(budget.inputs)
    inputs.insert(max(to, 0), inputs.pop(index))
    return replace(budget, inputs=inputs)


def renamed_in_widths(item: Input, old: str, new: str) -> Input:
    def renamed(width: Any) -> Any:
        return rename(width, old, new) if is_formula(width) else width

    sources = [
        source.with_changes({key: renamed(width) for key, width in widths_of(source).items()})
        for source in item.sources
    ]
    return replace(item, u=renamed(item.u), sources=sources)


def rename_input(budget: Budget, index: int, new: str) -> Budget:
    """The model, the widths, the correlations and the working range follow."""
    old, new = budget.inputs[index].name, Input(new).name
    if new == old:
        return budget
    model = parse_model(budget.model)
    # Renaming an unused input to the empty column that a slip in the model made mends the slip.
    blank = next(
        (i for i, item in enumerate(budget.inputs) if item == Input(new) and old not in model.free_names), None
    )
    taken = new in model.names or (blank is None and any(item.name == new for item in budget.inputs))
    if taken or not is_name(new) or (new in PI and new in model.free_names):
        raise BudgetError(bad_name(new, is_name(new)))
    inputs = [renamed_in_widths(item, old, new) for item in with_input(budget, index, name=new).inputs]
    span = budget.working_range
    return replace(
        budget,
        model=rename(budget.model, old, new),
        working_range=replace(span, input=new) if span and span.input == old else span,
        inputs=inputs if blank is None else _swapped(inputs, blank, []),
        correlations=[
            Correlation((new if a == old else a, new if b == old else b), pair.r)
            for pair in budget.correlations
            for a, b in [pair.between]
        ],
    )


def add_sources(budget: Budget, index: int, new: Iterable[Source]) -> Budget:
    """A plain u is kept, as the first source."""
    item = budget.inputs[index]
    sources = list(item.sources)
    if item.u is not None:
        sources.insert(0, Source(_("Stated u"), "standard", u=item.u, dof=item.dof))
    for source in new:
        sources.append(source.with_changes(name=fresh_name(source.name, (s.name for s in sources), " ")))
    return with_input(budget, index, u=None, dof=None, sources=sources)


def add_source_of_kind(budget: Budget, index: int, kind: str) -> Budget:
    if KINDS[kind].reads_line and not budget.lines:
        budget = add_line(budget)
    fields = {"line": budget.lines[0].name} if KINDS[kind].reads_line else {}
    return add_sources(budget, index, [Source(_(KINDS[kind].title), kind, **fields)])


def read_off_line(budget: Budget, index: int, line: str) -> Budget:
    """An input that is read off this line already is left as it is: its error would count twice."""
    if any(source.fields.get("line") == line for source in budget.inputs[index].sources):
        return budget
    return add_sources(budget, index, [Source(_(KINDS["line"].title), "line", line=line)])


def with_source(budget: Budget, index: int, position: int, source: Source | None) -> Budget:
    """Replace a source, or with None remove it."""
    return with_input(
        budget, index, sources=_swapped(budget.inputs[index].sources, position, [source] if source else [])
    )


def with_result(budget: Budget, name: str, **changes: Any) -> Budget:
    return replace(budget, results=[replace(r, **changes) if r.name == name else r for r in results_of(budget)])


def report_line(budget: Budget, name: str, reported: bool) -> Budget:
    """Make a line of the model a result, or a step again."""
    results = [result for result in results_of(budget) if reported or result.name != name]
    if reported and all(result.name != name for result in results):
        results.append(Result(name))
    return replace(budget, results=results)


def with_correlation(budget: Budget, one: str, other: str, r: Entry) -> Budget:
    kept = [pair for pair in budget.correlations if set(pair.between) != {one, other}]
    return replace(budget, correlations=kept if number_entry(r) in (None, 0) else [*kept, Correlation((one, other), r)])


def add_line(budget: Budget) -> Budget:
    return replace(
        budget, lines=(*budget.lines, Line(fresh_name(_("calibration"), (line.name for line in budget.lines))))
    )


def with_line(budget: Budget, index: int, **changes: Any) -> Budget:
    """The sources that use the line follow a new name."""
    old = budget.lines[index]
    new = replace(old, **changes)
    if new.name != old.name:
        if not new.name or any(line.name == new.name for line in budget.lines):
            raise BudgetError(bad_name(new.name, bool(new.name)))

        def follow(source: Source) -> Source:
            return source.with_changes({"line": new.name}) if source.fields.get("line") == old.name else source

        budget = replace(budget, inputs=[replace(item, sources=[*map(follow, item.sources)]) for item in budget.inputs])
    return replace(budget, lines=_swapped(budget.lines, index, [new]))


def delete_line(budget: Budget, index: int) -> Budget:
    return replace(budget, lines=_swapped(budget.lines, index, []))
