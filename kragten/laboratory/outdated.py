"""Which of a budget's copies are out of date. Nothing here changes a budget: it only offers the edit."""

import datetime
from collections.abc import Iterator, Mapping
from functools import partial

from ..basics.language import _
from ..basics.problems import BudgetError, Place, Remedy, WarningMessage, listed, located
from ..budget import Budget
from ..evaluation.all_warnings import warn_of_expiry
from .copies import entry_of, take, unlinked, users
from .differences import differences
from .entries import Entry

Entries = Mapping[str, Entry]
"""By their folded names."""


class Update(Remedy):
    """The remedy that renews a copy."""


def used(budget: Budget) -> dict[str, str]:
    """Return the names of the entries that a budget has copies of, by their folded names."""
    names = (entry_of(source) for item in budget.inputs for source in item.sources)
    return {name.casefold(): name for name in names if name}


def _renewed(budget: Budget, entry: Entry) -> Budget:
    for index in users(budget, entry.name):
        budget = take(budget, index, entry)
    return budget


def updated(budget: Budget, entries: Entries) -> Budget:
    """Return the budget with each of its copies renewed."""
    for key in (key for key in used(budget) if key in entries):
        budget = _renewed(budget, entries[key])
    return budget


def _warn_of_change(budget: Budget, name: str, entry: Entry | None) -> WarningMessage | None:
    """Return a warning if the budget's copies of the entry `name` differ from it, or if it is gone."""
    indexes = users(budget, name)
    input_names = [budget.inputs[index].name for index in indexes]
    place = Place("input", input_names[0], "u")
    unlink = Remedy(_("Unlink"), partial(unlinked, entry=name))
    if entry is None:
        message = _("“{entry}” is no longer in the laboratory's file.").format(entry=name)
        return WarningMessage("outdated", located(listed(input_names), message), place, (unlink,))
    try:
        after = _renewed(budget, entry)
    except BudgetError as error:
        return WarningMessage("outdated", str(error), place, (unlink,))
    # Only what `take` touches is compared, since the window asks at every edit.
    pairs = ((budget.inputs[index], after.inputs[index]) for index in indexes)
    changed = [old.name for old, new in pairs if differences(Budget(inputs=[old]), Budget(inputs=[new]))]
    if not changed and not differences(Budget(lines=budget.lines), Budget(lines=after.lines)):
        return None
    message = _("Its copy of “{entry}” differs from the laboratory's file.").format(entry=name)
    update = Update(_("Update"), partial(_renewed, entry=entry))
    return WarningMessage("outdated", located(listed(changed or input_names), message), place, (update, unlink))


def _warn_of_changes(budget: Budget, entries: Entries) -> Iterator[WarningMessage]:
    for key, name in used(budget).items():
        if warning := _warn_of_change(budget, name, entries.get(key)):
            yield warning


def outdated(budget: Budget, entries: Entries | None, today: datetime.date | None = None) -> list[WarningMessage]:
    """Return the warnings of copies that have expired, or that differ from the `entries`, if those are known."""
    changed = [] if entries is None else _warn_of_changes(budget, entries)
    return [*changed, *warn_of_expiry(budget, today or datetime.date.today())]
