"""Edits that touch several parts of a budget at once. Each gives a new budget."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import Any, TypeVar

from ..basics import limits
from ..basics.distributions import split_distribution
from ..basics.language import _
from ..basics.numerals import Entry, as_typed
from ..basics.problems import BudgetError
from ..basics.unit_labels import is_unit
from ..model.arithmetic import number_entry
from ..model.parser import parse_model
from ..model.tokens import is_name, rename
from ..model.tree import PI, names_in
from ..sources import KINDS
from ..sources.measured import formulas_in
from ..sources.source import widths_of
from ..sources.widths import is_formula, measure, parse_width, width_entry, written_in
from . import DETAILS, Budget, Correlation, Input, Line, Result, Source, bad_name, plain_source, results_of
from .glassware import following_size
from .written_inputs import fields_of_u, fields_of_value, is_written_source

T = TypeVar("T")


def _swapped(items: Sequence[T], index: int, new: Iterable[T]) -> tuple[T, ...]:
    """Return the items with `new` in place of the one at `index`."""
    return (*items[:index], *new, *items[index + 1 :])


def fresh_name(stem: str, taken: Iterable[str], gap: str = "") -> str:
    """Return `stem`, or if that is taken, `stem` with the first free number after it."""
    taken = set(taken)
    name = stem
    number = 1
    while name in taken:
        number += 1
        name = f"{stem}{gap}{number}"
    return name


def with_model(budget: Budget, text: str) -> Budget:
    """Return the budget with a new model. Each new name gets a column, and an unused empty column is dropped."""
    edited = replace(budget, model=text)
    model = parse_model(edited.model)
    inputs = list(budget.inputs)
    results = budget.results
    if not model.problems:
        inputs = _inputs_to_keep(budget, model.free_names)
        results = _follow_results(budget, edited.model)
    known = {*PI, *(item.name for item in inputs)}
    new = [Input(name) for name in model.free_names if name not in known]
    room = max(limits.INPUTS - len(inputs), 0)
    return replace(edited, inputs=inputs + new[:room], results=results)


def _inputs_to_keep(budget: Budget, used: Iterable[str]) -> list[Input]:
    """Return the inputs that are used, correlated, or have something typed in them."""
    wanted = set(used)
    for pair in budget.correlations:
        wanted.update(pair.between)
    return [item for item in budget.inputs if item.name in wanted or item != Input(item.name)]


def _follow_results(budget: Budget, text: str) -> Sequence[Result]:
    """Return the results for a new model: each follows its line to a new name, and a new last line is reported.

    Another calculation inherits nothing: under an old unit or old limits, its number would look right.
    """
    names = parse_model(text).names
    if not budget.results or not names:
        return budget.results
    old_names = parse_model(budget.model).names
    renamed = renamed_lines(budget, text)
    results = []
    for result in budget.results:
        if result.name in renamed:
            results.append(replace(result, name=renamed[result.name]))
        elif result.name in names:
            results.append(result)
    last = Result(names[-1])
    if last.name not in old_names and all(result.name != last.name for result in results):
        # A line that was reported only for being last is a step once another follows it.
        if old_names:
            results = [result for result in results if result != Result(old_names[-1])]
        results.append(last)
    return () if results == [last] else results


def renamed_lines(budget: Budget, text: str) -> dict[str, str]:
    """Return the new name of each result whose line is gone, but whose calculation is still there."""
    old_sides = _right_sides(budget.model)
    new_sides = _right_sides(text)
    names = parse_model(text).names
    reported = [result.name for result in results_of(budget)]
    free = [name for name in dict.fromkeys(names) if name not in old_sides and name not in reported]
    renamed = {}
    for name in reported:
        # While a name is rubbed out, its line starts with the equals sign.
        side = old_sides.get(name) or old_sides.get("")
        if name in names or not side:
            continue
        if heirs := _lines_computing(side, free, new_sides):
            renamed[name] = heirs[-1]
            free.remove(heirs[-1])
    return renamed


def _lines_computing(side: str, names: list[str], sides: dict[str, str]) -> list[str]:
    """Return the names whose right side is `side`, or failing that, starts with it."""
    same = [name for name in names if sides.get(name) == side]
    return same or [name for name in names if sides.get(name, "").startswith(side + " ")]


def _right_sides(text: str) -> dict[str, str]:
    """Return the right side of each line by its name, evenly spaced, whether or not it parses."""
    lines = (line.partition("#")[0].partition("=") for line in text.split("\n"))
    return {name.strip(): " ".join(re.findall(r"[\w.]+|\S", side)) for name, sign, side in lines if sign}


def without_details(budget: Budget, old: Budget) -> Budget:
    """Return the budget without the title, notes and so on that it still has from `old`."""
    same: dict[str, Any] = {key: "" for key in DETAILS if getattr(budget, key) == getattr(old, key)}
    if budget.approval == old.approval:
        same["approval"] = None
    return replace(budget, **same)


def without_leftovers(budget: Budget, old: Budget) -> Budget:
    """Return the budget without the inputs, lines, details and settings that it still has from `old`."""
    inputs = [item for item in budget.inputs if item not in old.inputs and item != Input(item.name)]
    names = {item.name for item in inputs}
    fresh = replace(
        _without_settings(without_details(budget, old), old),
        inputs=inputs,
        correlations=[pair for pair in budget.correlations if names.issuperset(pair.between)],
        lines=_lines_to_keep(budget, old, inputs),
    )
    return with_model(fresh, fresh.model)


def _without_settings(budget: Budget, old: Budget) -> Budget:
    settings = ("method", "coverage", "report", "monte_carlo", "working_range")
    defaults = {key: getattr(Budget(), key) for key in settings if getattr(budget, key) == getattr(old, key)}
    return replace(budget, **defaults)


def _lines_to_keep(budget: Budget, old: Budget, inputs: list[Input]) -> list[Line]:
    """Return the calibration lines that are not from `old`, or that one of `inputs` is read off."""
    read = {source.fields.get("line") for item in inputs for source in item.sources}
    return [line for line in budget.lines if line not in old.lines or line.name in read]


def with_input(budget: Budget, index: int, **changes: Any) -> Budget:
    """Return the budget with these fields of one input changed."""
    old = budget.inputs[index]
    new = replace(old, **changes)
    if new.unit != old.unit:
        new = replace(new, sources=[_following_unit(source, old, new.unit) for source in new.sources])
    return replace(budget, inputs=_swapped(budget.inputs, index, [new]))


def _following_unit(source: Source, old: Input, unit: str) -> Source:
    """Return a source as it must read once its input has a new unit.

    The copy of a laboratory's formula was in the old unit, and must mean the same in the new one.
    """
    if "entry" not in source.fields or source not in old.sources:
        return source
    try:
        return source.with_changes(formulas_in(widths_of(source), old.name, old.unit, unit))
    except BudgetError:
        return source


def with_typed_value(budget: Budget, index: int, text: str, mark: str) -> Budget:
    """Apply what was typed as a value: `100,28 mg` sets the unit too, and `100,28 ± 0,05 mg` the u as well.

    A flask or a pipette takes the tolerance of its new size.
    """
    edited = _with_value_text(budget, index, text, mark)
    item = following_size(budget.inputs[index], edited.inputs[index])
    return replace(edited, inputs=_swapped(edited.inputs, index, [item]))


def _with_value_text(budget: Budget, index: int, text: str, mark: str) -> Budget:
    item = budget.inputs[index]
    number = written_in(text, mark)
    figures, shape = split_distribution(text)
    if shape and fields_of_value(text, "", None, mark):
        number = written_in(figures, mark)
    if number is None or (text.lstrip().startswith("=") and not number.unit):
        return with_input(budget, index, value=text)
    unit = number.unit or item.unit
    if number.uncertainty is None and not number.k and not number.level:
        return with_input(budget, index, value=as_typed(number.value, text), unit=unit)
    fields = fields_of_value(text, unit, item.dof, mark)
    if not fields or not has_only_written_u(item):
        return with_input(budget, index, value=text)
    return with_input(budget, index, **fields)


def has_only_written_u(item: Input) -> bool:
    """Return whether an input's uncertainty is no more than one cell says, so that typing over it loses nothing."""
    return len(item.sources) <= 1 and all(map(is_written_source, item.sources))


def is_known_unit(label: str) -> bool:
    """Return whether a word after a u may become the input's unit without a question."""
    return label == "pH" or (label != "%" and is_unit(label))


def with_typed_u(budget: Budget, index: int, text: str, mark: str) -> Budget:
    """Give an input the plain u that was typed, in place of whatever it had."""
    item = budget.inputs[index]
    if fields := fields_of_u(text, item.dof, mark):
        return with_input(budget, index, **fields)
    u = width_entry(text, mark)
    unit = item.unit
    measured = measure(u) if isinstance(u, str) else None
    if measured and measured.unit != "%" and unit == "" and is_known_unit(measured.unit):
        unit = measured.unit
    if measured and measured.unit != "%" and unit == measured.unit:
        u = as_typed(measured.number, text)
    if u is None:
        return with_input(budget, index, u=None, sources=(), dof=None, basis="", evaluation="")
    return with_input(budget, index, u=u, unit=unit, sources=())


def add_input(budget: Budget, item: Input | None = None) -> Budget:
    """Add `item`, or else a column for a name that the model lacks, or else a new column."""
    model = parse_model(budget.model)
    taken = [*(other.name for other in budget.inputs), *model.names]
    item = item or Input(next((name for name in model.free_names if name not in (*taken, *PI)), "x"))
    return replace(budget, inputs=(*budget.inputs, replace(item, name=fresh_name(item.name, taken))))


def delete_input(budget: Budget, index: int) -> Budget:
    """Remove an input, with its correlations and a working range over it."""
    name = budget.inputs[index].name
    if budget.working_range and budget.working_range.input == name:
        budget = replace(budget, working_range=None)
    correlations = [pair for pair in budget.correlations if name not in pair.between]
    return replace(budget, inputs=_swapped(budget.inputs, index, []), correlations=correlations)


def move_input(budget: Budget, index: int, to: int) -> Budget:
    """Move an input to another position."""
    inputs = list(budget.inputs)
    inputs.insert(max(to, 0), inputs.pop(index))
    return replace(budget, inputs=inputs)


def renamed_in_widths(item: Input, old: str, new: str) -> Input:
    """Return the input with one name changed in each width that is a formula."""

    def renamed(width: Any) -> Any:
        return rename(width, old, new) if is_formula(width) else width

    sources = [
        source.with_changes({key: renamed(width) for key, width in widths_of(source).items()})
        for source in item.sources
    ]
    return replace(item, u=renamed(item.u), sources=sources)


def rename_input(budget: Budget, index: int, new: str) -> Budget:
    """Rename an input. The model, the widths, the correlations and the working range follow."""
    old = budget.inputs[index].name
    new = Input(new).name
    if new == old:
        return budget
    absorbed = _column_to_absorb(budget, old, new)
    _check_new_name(budget, new, may_exist=absorbed is not None)
    inputs = [renamed_in_widths(item, old, new) for item in with_input(budget, index, name=new).inputs]
    if absorbed is not None:
        del inputs[absorbed]
    working_range = budget.working_range
    if working_range and working_range.input == old:
        working_range = replace(working_range, input=new)
    return replace(
        budget,
        model=rename(budget.model, old, new),
        working_range=working_range,
        inputs=inputs,
        correlations=[_renamed_in_correlation(pair, old, new) for pair in budget.correlations],
    )


def _column_to_absorb(budget: Budget, old: str, new: str) -> int | None:
    """Return the empty column called `new`, if `old` is unused. A misspelling in the model makes such a pair."""
    empty = Input(new)
    if old in parse_model(budget.model).free_names or empty not in budget.inputs:
        return None
    return budget.inputs.index(empty)


def _check_new_name(budget: Budget, name: str, may_exist: bool) -> None:
    model = parse_model(budget.model)
    is_input = not may_exist and any(item.name == name for item in budget.inputs)
    is_constant = name in PI and name in model.free_names
    if is_input or is_constant or name in model.names or not is_name(name):
        raise BudgetError(bad_name(name, is_name(name)))


def _renamed_in_correlation(pair: Correlation, old: str, new: str) -> Correlation:
    one, other = (new if name == old else name for name in pair.between)
    return Correlation((one, other), pair.r)


def add_sources(budget: Budget, index: int, new: Iterable[Source]) -> Budget:
    """Add sources to an input. A plain u is kept, as the first source."""
    item = budget.inputs[index]
    sources = list(item.sources)
    if plain := plain_source(item, _("Stated u")):
        sources.insert(0, plain)
    for source in new:
        sources.append(source.with_changes(name=fresh_name(source.name, (s.name for s in sources), " ")))
    return with_input(budget, index, u=None, dof=None, basis="", evaluation="", sources=sources)


def unreadable_u(budget: Budget, index: int) -> str:
    """Return the text in an input's u(x) cell if it is neither a figure nor a formula of the inputs."""
    u = budget.inputs[index].u
    if not is_formula(u):
        return ""
    try:
        names = {use.name for use in names_in(parse_width(u))}
    except BudgetError:
        return u
    return "" if names <= {*PI, *(item.name for item in budget.inputs)} else u


def add_source_of_kind(budget: Budget, index: int, kind: str) -> Budget:
    """Add an empty source to an input, and a calibration line if it needs one and there is none."""
    if KINDS[kind].reads_line and not budget.lines:
        budget = add_line(budget)
    item = budget.inputs[index]
    fields = {**KINDS[kind].starting_fields, **KINDS[kind].fields_from_value(item.value, item.unit)}
    if KINDS[kind].reads_line:
        fields["line"] = budget.lines[0].name
    budget = add_sources(budget, index, [Source(_(KINDS[kind].title), kind, **fields)])
    return _with_unit_of_line(budget, budget.lines[0]) if KINDS[kind].reads_line else budget


def _with_unit_of_line(budget: Budget, line: Line) -> Budget:
    """Give the unit of a line's x to each input that is read off it and has no unit."""
    for index, item in enumerate(budget.inputs):
        is_read = any(source.fields.get("line") == line.name and "at" not in source.fields for source in item.sources)
        if is_read and line.x_unit and not item.unit:
            budget = with_input(budget, index, unit=line.x_unit)
    return budget


def read_off_line(budget: Budget, index: int, line: str) -> Budget:
    """Add a source that reads an input off a calibration line.

    An input that is read off this line already is left as it is: its error would count twice.
    """
    if any(source.fields.get("line") == line for source in budget.inputs[index].sources):
        return budget
    budget = add_sources(budget, index, [Source(_(KINDS["line"].title), "line", line=line)])
    return _with_unit_of_line(budget, next((other for other in budget.lines if other.name == line), Line(line)))


def with_source(budget: Budget, index: int, position: int, source: Source | None) -> Budget:
    """Replace a source, or with None remove it."""
    return with_input(
        budget, index, sources=_swapped(budget.inputs[index].sources, position, [source] if source else [])
    )


def with_result(budget: Budget, name: str, **changes: Any) -> Budget:
    """Return the budget with these fields of one result changed."""
    return replace(budget, results=[replace(r, **changes) if r.name == name else r for r in results_of(budget)])


def report_line(budget: Budget, name: str, reported: bool) -> Budget:
    """Make a line of the model a result, or a step again."""
    results = [result for result in results_of(budget) if reported or result.name != name]
    if reported and all(result.name != name for result in results):
        results.append(Result(name))
    return replace(budget, results=results)


def with_correlation(budget: Budget, one: str, other: str, r: Entry) -> Budget:
    """Return the budget with this r between two inputs. A blank or 0 removes the correlation."""
    kept = [pair for pair in budget.correlations if set(pair.between) != {one, other}]
    if number_entry(r) not in (None, 0):
        kept.append(Correlation((one, other), r))
    return replace(budget, correlations=kept)


def add_line(budget: Budget) -> Budget:
    """Add an empty calibration line."""
    name = fresh_name(_("calibration"), (line.name for line in budget.lines))
    return replace(budget, lines=(*budget.lines, Line(name)))


def with_line(budget: Budget, index: int, **changes: Any) -> Budget:
    """Return the budget with these fields of a calibration line changed. Its sources follow a new name."""
    old = budget.lines[index]
    new = replace(old, **changes)
    if new.name != old.name:
        if not new.name or any(line.name == new.name for line in budget.lines):
            raise BudgetError(bad_name(new.name, bool(new.name)))

        def follow(source: Source) -> Source:
            return source.with_changes({"line": new.name}) if source.fields.get("line") == old.name else source

        budget = replace(budget, inputs=[replace(item, sources=[*map(follow, item.sources)]) for item in budget.inputs])
    if new.x_unit != old.x_unit:
        budget = _with_unit_of_line(budget, new)
    return replace(budget, lines=_swapped(budget.lines, index, [new]))


def delete_line(budget: Budget, index: int) -> Budget:
    """Remove a calibration line."""
    return replace(budget, lines=_swapped(budget.lines, index, []))
