"""Which of a budget's copies are out of date. Nothing here changes a budget: it only offers the edit."""

import datetime
from collections.abc import Iterator, Mapping
from functools import partial

from ..basics.language import _
from ..basics.problems import BudgetError, Place, Remedy, WarningMessage, listed, located
from ..budget import Budget
from .copies import entry_of, take, unlinked, users
from .differences import differences
from .entries import Entry, date_of

Entries = Mapping[str, Entry]
"""By their folded names."""


class Update(Remedy):
    """The remedy that renews a copy."""


def used(budget: Budget) -> dict[str, str]:
    """The names of the entries that it has copies of, by their folded names."""
    names = (entry_of(source) for item in budget.inputs for source in item.sources)
    return {name.casefold(): name for name in names if name}


def _renewed(budget: Budget, entry: Entry) -> Budget:
    for index in users(budget, entry.name):
        budget = take(budget, index, entry)
    return budget


def updated(budget: Budget, entries: Entries) -> Budget:
    for key in (key for key in used(budget) if key in entries):
        budget = _renewed(budget, entries[key])
    return budget


def _changed(budget: Budget, entries: Entries) -> Iterator[WarningMessage]:
    for key, name in used(budget).items():
        using = users(budget, name)
        names = [budget.inputs[index].name for index in using]
        where, place = listed(names), Place("input", names[0], "u")
        unlink = Remedy(_("Unlink"), partial(unlinked, entry=name))
        if key not in entries:
            message = _("“{entry}” is no longer in the laboratory's file.").format(entry=name)
            yield WarningMessage("outdated", located(where, message), place, (unlink,))
            continue
        try:
            after = _renewed(budget, entries[key])
        except BudgetError as error:
            yield WarningMessage("outdated", str(error), place, (unlink,))
            continue
        # Only what `take` touches is compared, since the window asks at every edit.
        pairs = ((budget.inputs[index], after.inputs[index]) for index in using)
        changed = [old.name for old, new in pairs if differences(Budget(inputs=[old]), Budget(inputs=[new]))]
        if changed or differences(Budget(lines=budget.lines), Budget(lines=after.lines)):
            message = _("Its copy of “{entry}” differs from the laboratory's file.").format(entry=name)
            update = Update(_("Update"), partial(_renewed, entry=entries[key]))
            yield WarningMessage("outdated", located(listed(changed or names), message), place, (update, unlink))


def _expired(budget: Budget, today: datetime.date) -> Iterator[WarningMessage]:
    """From the budget's own copy, so it needs no laboratory's file."""
    lapsed: dict[str, dict[str, None]] = {}
    for item in budget.inputs:
        for source in item.sources:
            name = entry_of(source) or source.name
            try:
                if not (until := date_of(str(source.fields.get("valid_until", "")))) or today <= until:
                    continue
                message = _("“{entry}” was valid until {date}.").format(entry=name, date=until.isoformat())
            except BudgetError as error:
                message = located(name, error)
            lapsed.setdefault(message, {})[item.name] = None
    for message, names in lapsed.items():
        yield WarningMessage("expired", located(listed(names), message), Place("input", next(iter(names)), "u"))


def outdated(budget: Budget, entries: Entries | None, today: datetime.date | None = None) -> list[WarningMessage]:
    changed = [] if entries is None else _changed(budget, entries)
    return [*changed, *_expired(budget, today or datetime.date.today())]
