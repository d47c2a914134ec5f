"""What a laboratory keeps for all its budgets: an input with its sources, or a budget's result."""

import datetime
import math
from collections.abc import Collection
from dataclasses import dataclass, replace

from ..basics.dates import date_of
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.problems import BudgetError, unknown_key
from ..budget import Budget, Input, Line, Source, edits
from ..evaluation.examine import examine, finished
from ..model.checks import not_an_input
from ..sources.kind import TRACE
from ..sources.source import pinned

SYMBOL = "x"
"""What an entry's widths call its own value."""


@dataclass(frozen=True)
class Entry:
    """An input with its sources, kept under a name in the laboratory's file."""

    name: str
    item: Input
    """It has a value only if that is the same in every budget."""
    certificate: str = ""
    valid_until: str = ""
    result_of: str = ""
    """The budget that gave it."""
    lines: tuple[Line, ...] = ()

    def __post_init__(self) -> None:
        for key in ("name", "certificate", "valid_until"):
            object.__setattr__(self, key, "".join(filter(str.isprintable, " ".join(getattr(self, key).split()))))
        if not self.name:
            raise BudgetError(_("The entry needs a name."))
        object.__setattr__(self, "valid_until", str(date_of(self.valid_until) or ""))
        sources = with_source_rows(Budget(inputs=[self.item]), 0).inputs[0].sources
        of_a_budget = dict.fromkeys(["shared", *(field.key for field in TRACE)])
        bare = [pinned(source).with_changes(of_a_budget) for source in sources]
        object.__setattr__(self, "item", replace(self.item, u=None, dof=None, sources=bare, cell=""))


def validity(entry: Entry) -> str:
    """Return in words until when an entry is valid, or "" if it does not say."""
    until = date_of(entry.valid_until)
    if not until:
        return ""
    if until < datetime.date.today():
        return _("expired on {}").format(until.isoformat())
    return _("valid until {}").format(until.isoformat())


def with_source_rows(budget: Budget, index: int) -> Budget:
    """Make an input's plain u, or its lack of one, into a source, since only a source can name an entry."""
    item = budget.inputs[index]
    exact = [Source(_("Exact"), "standard", u=0)] if item.u is None and not item.sources else []
    return edits.add_sources(budget, index, exact)


def index_of(budget: Budget, name: str) -> int:
    """Return the index of the input with this name, and refuse an unknown name."""
    names = [item.name for item in budget.inputs]
    if name not in names:
        raise BudgetError(not_an_input(name, names))
    return names.index(name)


def _choose_sources(item: Input, chosen: Collection[str] | None) -> list[Source]:
    names = [source.name for source in item.sources]
    for name in chosen or ():
        if name not in names:
            raise BudgetError(unknown_key(name, names))
    sources = [source for source in item.sources if chosen is None or source.name in chosen]
    if not sources:
        raise BudgetError(_("Choose at least one source."))
    return sources


def _check_input(budget: Budget, index: int, item: Input, with_value: bool) -> None:
    """Refuse an input that has a problem, or that reads a line which has one."""
    inputs = list(budget.inputs)
    inputs[index] = item
    parts = {("input", item.name), *(("line", source.fields.get("line")) for source in item.sources)}
    problems = [
        problem
        for problem in examine(replace(budget, inputs=inputs), check_units=False).problems
        if (problem.place.part, problem.place.name) in parts and (with_value or problem.place.field != "value")
    ]
    if problems:
        raise BudgetError(*problems)
    if item.name != SYMBOL and edits.renamed_in_widths(item, SYMBOL, item.name) != item:
        message = _("An uncertainty of {name} is a formula that uses the input x. Rename x first.")
        raise BudgetError(message.format(name=item.name))


def from_input(budget: Budget, index: int, name: str, with_value: bool, chosen: Collection[str] | None = None) -> Entry:
    """Return an entry made from an input. `chosen` are the names of the sources to keep; None is all of them."""
    item = with_source_rows(budget, index).inputs[index]
    item = replace(item, sources=_choose_sources(item, chosen))
    _check_input(budget, index, item, with_value)
    line_names = {source.fields.get("line") for source in item.sources}
    lines = tuple(line for line in budget.lines if line.name in line_names)
    item = edits.renamed_in_widths(item, item.name, SYMBOL)
    item = replace(item, name=SYMBOL, value=item.value if with_value else None)
    return Entry(name, item, lines=lines)


def from_result(budget: Budget, result: str, name: str) -> Entry:
    """Return an entry that holds a result's value, u and degrees of freedom."""
    examination = examine(budget, check_units=False)
    results = finished(examination).results
    if result not in results:
        raise BudgetError(unknown_key(result, results))
    outcome = results[result]
    # Fewer digits than a spreadsheet keeps, so that a copy that has been through Excel is still the same.
    value = without_noise(outcome.value)
    u = without_noise(outcome.u, 7)
    dof = without_noise(outcome.dof, 7)
    source = Source(_("Its own budget"), "standard", u=u, dof=dof if math.isfinite(dof) else None)
    item = Input(SYMBOL, value, unit=outcome.unit, description=examination.result(result).description, sources=[source])
    return Entry(name, item, result_of=result_label(budget, result))


def result_label(budget: Budget, result: str) -> str:
    """Return the words by which an entry names the result that gave it."""
    return ", ".join(filter(None, (budget.title, result)))
