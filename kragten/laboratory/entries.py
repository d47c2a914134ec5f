"""What a laboratory keeps for all its budgets: an input with its sources, or a budget's result."""

import datetime
import math
import re
from collections.abc import Collection
from contextlib import suppress
from dataclasses import dataclass, replace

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


def date_of(text: str) -> datetime.date | None:
    """Only the year first: 01/03/2027 is another day in another country."""
    if not text:
        return None
    if found := re.fullmatch(r"([0-9]{4})[-/.]([0-9]{1,2})[-/.]([0-9]{1,2})([T ].*)?", text):
        with suppress(ValueError):
            return datetime.date(*map(int, found.groups()[:3]))
    raise BudgetError(_("“{text}” is not a date; write year-month-day, as in 2027-03-31.").format(text=text[:40]))


def validity(entry: Entry) -> str:
    if not (until := date_of(entry.valid_until)):
        return ""
    return (_("expired on {}") if until < datetime.date.today() else _("valid until {}")).format(until.isoformat())


def with_source_rows(budget: Budget, index: int) -> Budget:
    """It is a source that says where it came from, so a plain u becomes one, and so does none."""
    item = budget.inputs[index]
    exact = [Source(_("Exact"), "standard", u=0)] if item.u is None and not item.sources else []
    return edits.add_sources(budget, index, exact)


def index_of(budget: Budget, name: str) -> int:
    names = [item.name for item in budget.inputs]
    if name not in names:
        raise BudgetError(not_an_input(name, names))
    return names.index(name)


def from_input(budget: Budget, index: int, name: str, with_value: bool, chosen: Collection[str] | None = None) -> Entry:
    """`chosen` are the names of the sources to keep; None is all of them."""
    item = with_source_rows(budget, index).inputs[index]
    names = [source.name for source in item.sources]
    if unknown := [own for own in chosen or () if own not in names]:
        raise BudgetError(unknown_key(unknown[0], names))
    if not (sources := [source for source in item.sources if chosen is None or source.name in chosen]):
        raise BudgetError(_("Choose at least one source."))
    item = replace(item, sources=sources)
    found = examine(replace(budget, inputs=[*budget.inputs[:index], item, *budget.inputs[index + 1 :]]), False)
    read = {source.fields.get("line") for source in sources}
    own = {("input", item.name), *(("line", line) for line in read)}
    faults = [
        x for x in found.problems if (x.place.part, x.place.name) in own and (with_value or x.place.field != "value")
    ]
    if faults:
        raise BudgetError(*faults)
    if item.name != SYMBOL and edits.renamed_in_widths(item, SYMBOL, item.name) != item:
        raise BudgetError(_("A width of {name} uses the input x; give that another name first.").format(name=item.name))
    item = replace(
        edits.renamed_in_widths(item, item.name, SYMBOL), name=SYMBOL, value=item.value if with_value else None
    )
    return Entry(name, item, lines=tuple(line for line in budget.lines if line.name in read))


def from_result(budget: Budget, result: str, name: str) -> Entry:
    found = examine(budget, check_units=False)
    results = finished(found).results
    if result not in results:
        raise BudgetError(unknown_key(result, results))
    outcome = results[result]
    # Fewer digits than a spreadsheet keeps, so that a copy that has been through Excel is still the same.
    value, u, dof = without_noise(outcome.value), float(f"{outcome.u:.7g}"), float(f"{outcome.dof:.7g}")
    source = Source(_("Its own budget"), "standard", u=u, dof=dof if math.isfinite(dof) else None)
    item = Input(SYMBOL, value, unit=outcome.unit, description=found.result(result).description, sources=[source])
    return Entry(name, item, result_of=result_label(budget, result))


def result_label(budget: Budget, result: str) -> str:
    return ", ".join(filter(None, (budget.title, result)))
