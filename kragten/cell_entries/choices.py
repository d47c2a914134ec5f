"""The list under a cell: each way to take an entry, with the u that it gives."""

import math
import re
from collections.abc import Iterable
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import partial

from ..basics.language import _
from ..basics.numerals import as_typed, show
from ..basics.problems import BudgetError, listed
from ..budget import Budget, Input, Source, edits
from ..laboratory.entries import Entry
from ..propagation.inputs import value_source
from ..sources import KINDS
from ..sources.kinds.molar_mass import MolarMass, complete_weights
from ..sources.widths import measure, width_entry, width_text, written_in
from ..views.readings import Interpretation, quantity_of, u_reading, uncertainty_problem
from . import replicates, spreads, stated, stock
from .reading import Change, Reading, joined

_MOST_OPTIONS = 12
_NAMED_U = re.compile(r"^[us] ?= ?(?=[±.,0-9][^=]*$)")


@dataclass(frozen=True)
class Option:
    """One way to take an entry."""

    title: str
    change: Change
    button: str = ""
    """Its label on a button, if that is not its title."""


@dataclass(frozen=True)
class Choices:
    """The ways to take an entry, the likeliest first."""

    options: tuple[Option, ...] = ()
    question: str = ""
    """Why Enter does not take the first by itself."""
    note: str = ""
    """What else the user should know before choosing."""
    problem: str = ""
    """Why the entry cannot be read."""


@dataclass(frozen=True)
class Cell:
    """An input that is being typed in, and all else that bears on how the entry is read."""

    budget: Budget
    index: int
    mark: str
    """The decimal mark that settles 1,234."""
    laboratory: Iterable[Entry] = ()

    @property
    def item(self) -> Input:
        """The input."""
        return self.budget.inputs[self.index]


def u_choices(cell: Cell, text: str) -> Choices:
    """Return the ways to take what is typed in a u(x) cell.

    >>> cell = Cell(Budget("y = V", [Input("V", 100)]), 0, ".")
    >>> u_choices(cell, "0.1 triangular").options[0].title
    'Triangular: ± 0.1'
    """
    text = _NAMED_U.sub("", text.strip())
    own_inputs = stock.read_laboratory(text, cell.laboratory, cell.index)
    try:
        readings = _read_u(cell, text)
    except BudgetError as error:
        if not own_inputs:
            return Choices(problem=str(error))
        readings = []
    if readings:
        return _offer(cell, readings + own_inputs)
    return _offer_plain(cell, text, own_inputs)


def _read_u(cell: Cell, text: str) -> list[Reading]:
    """Return the readings of an entry that is more than a plain u."""
    item = cell.item
    if any(text == other.name for other in cell.budget.inputs):
        return []
    if uses_of_s := spreads.read_spread(text, cell.index, cell.mark):
        return uses_of_s
    if figures := replicates.numbers_in(text, item.unit, cell.mark):
        readings = replicates.read_replicates(figures, item, cell.index)
        if ";" not in text:
            return readings
        as_sources = [replace(other, is_sure=False) for other in stated.read_stated(text, item, cell.index, cell.mark)]
        if item.value is None and len(figures) == 2:
            readings = [replace(reading, is_sure=False) for reading in readings]
        return readings + as_sources
    ready = stock.read_ready_made(text, item, cell.index, cell.mark)
    return ready or _read_with_ready_made(cell, text) or stated.read_stated(text, item, cell.index, cell.mark)


def _read_with_ready_made(cell: Cell, text: str) -> list[Reading]:
    """Return the readings of a ready-made input with further sources, such as `pipette 10 mL; 0.02`."""
    parts = stated.split_at_semicolons(text)
    for position, part in enumerate(parts):
        if matches := stock.read_ready_made(part, cell.item, cell.index, cell.mark):
            others = parts[:position] + parts[position + 1 :]
            further = [stated.read_part(other, cell.item, cell.index, cell.mark) for other in others]
            return [joined([match, *further]) for match in matches]
    return []


def _offer_plain(cell: Cell, text: str, own_inputs: list[Reading]) -> Choices:
    """Return the choices for a figure or a formula, which is a standard uncertainty."""
    typed = partial(edits.with_typed_u, index=cell.index, text=text, mark=cell.mark)
    problem = uncertainty_problem(typed(cell.budget), cell.index)
    if problem and own_inputs:
        return _offer(cell, own_inputs)
    if problem:
        return _refuse(cell, text, problem)
    standard = stated.read_as_standard(text, cell.index, cell.mark)
    replacing = Option(standard.title, partial(_type_over, index=cell.index, typed=typed))
    if not edits.has_only_written_u(cell.item):
        return _ask_about_sources(cell, [(standard, replacing.change)])
    others = stated.read_alternatives(text, cell.item, cell.index, cell.mark) + own_inputs
    options = [Option(other.title, partial(_replace, index=cell.index, reading=other)) for other in others]
    if cell.item.sources:
        choices = _ask_about_sources(cell, [(standard, replacing.change)])
        return replace(choices, options=(*choices.options, *options)[:_MOST_OPTIONS])
    return Choices((replacing, *options)[:_MOST_OPTIONS])


def can_stand_as_typed(cell: Cell, text: str) -> bool:
    """Tell whether an entry that cannot be read may be left in the u(x) cell, where it is marked as a mistake."""
    after = edits.with_typed_u(cell.budget, cell.index, text, cell.mark)
    has_sources = bool(cell.item.sources or after.inputs[cell.index].sources)
    return not has_sources and bool(uncertainty_problem(after, cell.index))


def _refuse(cell: Cell, text: str, problem: str) -> Choices:
    """Return why an entry is no u. An unknown word after it may still be chosen as the input's unit."""
    width = width_entry(text, cell.mark)
    measured = measure(width) if isinstance(width, str) else None
    if not measured and _is_only_words(text, cell.mark):
        return Choices(problem=stated.not_understood(text))
    if not measured or measured.number < 0 or cell.item.unit or cell.item.sources or measured.unit == "%":
        return Choices(problem=problem)
    change = partial(edits.with_input, index=cell.index, u=as_typed(measured.number, text), unit=measured.unit)
    title = _("Make “{word}” the unit of {name}").format(word=measured.unit, name=cell.item.name)
    return Choices((Option(title, change),), problem=problem)


def _is_only_words(text: str, mark: str) -> bool:
    """Tell whether an entry has words and was not meant for arithmetic, whose messages would mislead."""
    if text.startswith("=") or re.search(r"[-+*/^×·(]|\d ?[xX] ?\d", text) or written_in(text, mark):
        return False
    return any(map(str.isalpha, text))


def _offer(cell: Cell, readings: list[Reading]) -> Choices:
    """Return the choices for readings that each make sources, and name the sources that come with them."""
    readings = sorted(readings, key=lambda reading: not reading.is_sure)[:_MOST_OPTIONS]
    if len({reading.brings for reading in readings}) > 1:
        return _offer_readings(cell, [_with_sources_in_title(reading) for reading in readings])
    choices = _offer_readings(cell, readings)
    if not readings[0].brings:
        return choices
    brings = _("This brings: {sources}.").format(sources=listed(readings[0].brings))
    if choices.question:
        return replace(choices, question=f"{choices.question} {brings}")
    return replace(choices, note=f"{choices.note} {brings}".strip())


def _with_sources_in_title(reading: Reading) -> Reading:
    if len(reading.brings) < 2:
        return reading
    return replace(reading, title=f"{reading.title} ({listed(reading.brings)})")


def _offer_readings(cell: Cell, readings: list[Reading]) -> Choices:
    pairs = [(reading, partial(_replace, index=cell.index, reading=reading)) for reading in readings]
    if cell.item.sources:
        return _ask_about_sources(cell, pairs)
    options = tuple(Option(reading.title, change) for reading, change in pairs)
    question = ""
    if not readings[0].is_sure:
        question = _("This can be read in more than one way. Choose one for {name}.").format(name=cell.item.name)
    note = ""
    if cell.item.basis and not readings[0].is_stated:
        note = _("The basis “{basis}” goes with the old u.").format(basis=cell.item.basis)
    return Choices(options, question, note)


def _ask_about_sources(cell: Cell, pairs: Iterable[tuple[Reading, Change]]) -> Choices:
    """Offer to replace an input's sources or to add to them. Enter replaces only what one cell could hold."""
    item = cell.item
    pairs = list(pairs)[: _MOST_OPTIONS // 2]
    options = []
    for reading, replacing in pairs:
        replaced = Option(_("Replace: {reading}").format(reading=reading.title), replacing)
        added = _option_to_add(cell, reading)
        if len(pairs) == 1:
            replaced = replace(replaced, button=_("&Replace the sources"))
            added = added and replace(added, button=_("&Add it as a source"))
        options += [replaced, added] if added else [replaced]
    first, first_change = pairs[0]
    names = listed(source.name for source in item.sources)
    note = _("u({name}) comes from: {sources}.").format(name=item.name, sources=names)
    loses_nothing = edits.has_only_written_u(item) or _fills_empty_source(cell, first_change)
    if first.is_sure and (loses_nothing or not _option_to_add(cell, first)):
        return Choices(tuple(options), note=note)
    return Choices(tuple(options), question=f"{note} {_('They are kept until you choose.')}")


def _fills_empty_source(cell: Cell, replacing: Change) -> bool:
    """Tell whether an input's only source is still unfinished, and a change gives a finished one of its kind."""
    old = cell.item.sources
    try:
        new = replacing(cell.budget).inputs[cell.index].sources
    except BudgetError:
        return False
    if len(old) != 1 or len(new) != 1 or old[0].kind != new[0].kind:
        return False
    u = u_reading(cell.budget, cell.index)
    is_unfinished = u is None or u.is_problem
    return is_unfinished and old[0].fields.keys() < new[0].fields.keys()


def _option_to_add(cell: Cell, reading: Reading) -> Option | None:
    """Return the option that keeps the input's sources, or None if the reading takes the place of them all."""
    old = cell.item.sources
    try:
        added = reading.add(cell.budget).inputs[cell.index].sources
        alone = _replace(cell.budget, cell.index, reading).inputs[cell.index].sources
    except BudgetError:
        return Option(_("Add: {reading}").format(reading=reading.title), reading.add)
    if len(added) == len(alone) and all(source in alone for source in added):
        return None
    if displaced := [source.name for source in old if source not in added]:
        title = _("In place of {sources}: {reading}").format(sources=listed(displaced), reading=reading.title)
        return Option(title, reading.add)
    return Option(_("Add: {reading}").format(reading=reading.title), reading.add)


def _replace(budget: Budget, index: int, reading: Reading) -> Budget:
    """Return the budget with a reading in place of all the uncertainty that an input had."""
    old = budget.inputs[index]
    try:
        after = reading.add(budget)  # glassware of a new size may bring a new value
    except BudgetError:
        after = budget
    value = after.inputs[index].value if old.value is not None else None
    bare = edits.with_input(budget, index, value=value, u=None, dof=None, basis="", evaluation="", sources=())
    after = reading.add(bare)
    if reading.is_stated and not old.sources:
        source = after.inputs[index].sources[0].with_changes({"dof": old.dof})
        after = edits.with_input(after, index, sources=[source], basis=old.basis, evaluation=old.evaluation)
    return _keep_value(budget, after, index)


def _type_over(budget: Budget, index: int, typed: Change) -> Budget:
    return _keep_value(budget, typed(budget), index)


def _keep_value(before: Budget, after: Budget, index: int) -> Budget:
    """Write in a value that came from a source which is now gone."""
    item = after.inputs[index]
    if value_source(before.inputs[index]) is None or item.value is not None or value_source(item) is not None:
        return after
    value = float(quantity_of(before, index).value)
    return edits.with_input(after, index, value=value) if math.isfinite(value) else after


def value_choices(cell: Cell, text: str) -> Choices | None:
    """Return the ways to take a chemical formula, readings or glassware as a value. Any other entry has none."""
    text = text.strip()
    blank = replace(cell.item, value=None)
    try:
        readings = _read_formula(cell, text) or stock.read_ready_made(text, blank, cell.index, cell.mark)
    except BudgetError as error:
        return Choices(problem=str(error))
    with suppress(BudgetError):  # 122 123 is one number, as it is in any other cell for a value
        if not readings and (figures := replicates.numbers_in(text, blank.unit, cell.mark)):
            readings = replicates.read_replicates(figures, blank, cell.index)
    if text[:1].isalpha():
        readings += stock.read_laboratory(text, cell.laboratory, cell.index)
    if not readings:
        return None
    choices = _offer(cell, [replace(reading, add=_giving_value(cell.index, reading.add)) for reading in readings])
    if cell.item.u is None:
        return choices
    note = _("This takes the place of u = {u} too.").format(u=width_text(cell.item.u))
    return replace(choices, note=f"{note} {choices.note}".strip())


def _giving_value(index: int, add: Change) -> Change:
    """Return a change that takes its value from what is added, and not from what gave the value until now."""

    def change(budget: Budget) -> Budget:
        old = budget.inputs[index]
        sources = [source for at, source in enumerate(old.sources) if at != value_source(old)]
        after = add(edits.with_input(budget, index, value=None, sources=sources))
        item = after.inputs[index]
        if item.value is None and value_source(item) is None:
            return edits.with_input(after, index, value=old.value)
        return after

    return change


def _read_formula(cell: Cell, text: str) -> list[Reading]:
    """Return the reading of a chemical formula as its molar mass. The name of another input is no formula."""
    other_names = [item.name for item in cell.budget.inputs if item is not cell.item]
    if not (text[:1].isupper() or text[:1] in "([") or text in ("NaN", *other_names):
        return []
    try:
        complete_weights(text, ())
    except BudgetError:
        return []
    source = Source(_(KINDS[MolarMass.key].title), MolarMass.key, formula=text)

    def add(budget: Budget) -> Budget:
        others = [other for other in budget.inputs[cell.index].sources if other.kind != source.kind]
        return edits.add_sources(edits.with_input(budget, cell.index, sources=others), cell.index, [source])

    return [Reading(_("Molar mass of {formula}").format(formula=text), add, is_sure=True)]


def outcome_of(cell: Cell, change: Change) -> Interpretation:
    """Return the u that an option gives, with the value if that would be another."""
    try:
        after = change(cell.budget)
    except BudgetError as error:
        return Interpretation(str(error), is_problem=True)
    u = u_reading(after, cell.index) or Interpretation("")
    item = after.inputs[cell.index]
    if u.is_problem or (item.value == cell.item.value and value_source(item) is None):
        return u
    value = float(quantity_of(after, cell.index).value)
    if math.isnan(value):
        return u
    figure = f"{show(value, 8)} {item.unit}".strip()
    return Interpretation(_("{value} with {uncertainty}").format(value=figure, uncertainty=u.text))
