"""The one list of a budget's warnings, which the window, the terminal and every file show."""

import datetime
from collections.abc import Iterable, Iterator
from dataclasses import replace

from ..basics.dates import date_of
from ..basics.language import _
from ..basics.problems import BudgetError, Place, WarningMessage, listed, located
from ..basics.row_warnings import due_warnings
from ..basics.severity import worst_first
from ..budget import Budget
from ..budget.approval import warn_of_ended_approval
from .advice import unused_input_warnings
from .examine import finished
from .outcomes import Evaluation, Examination


def warn_of_expiry(budget: Budget, today: datetime.date) -> Iterator[WarningMessage]:
    """Yield a warning for each lapsed certificate. The budget's copy has the date, so no file is needed."""
    lapsed: dict[str, dict[str, None]] = {}
    for item in budget.inputs:
        for source in item.sources:
            name = str(source.fields.get("entry", "")) or source.name
            try:
                if not (until := date_of(str(source.fields.get("valid_until", "")))) or today <= until:
                    continue
                message = _("“{entry}” was valid until {date}.").format(entry=name, date=until.isoformat())
            except BudgetError as error:
                message = located(name, error)
            lapsed.setdefault(message, {})[item.name] = None
    for message, names in lapsed.items():
        yield WarningMessage("expired", located(listed(names), message), Place("input", next(iter(names)), "u"))


def budget_warnings(
    examination: Examination, simulated: Evaluation | None = None, others: Iterable[WarningMessage] = ()
) -> tuple[WarningMessage, ...]:
    """Return each of a budget's warnings once, the worst first.

    Args:
        examination: The budget, finished or not.
        simulated: Its evaluation with a simulation, if one was run.
        others: What the budget alone cannot tell: the warnings about its file, and about the laboratory's file.
    """
    warnings = [*others, *warn_of_expiry(examination.budget, datetime.date.today())]
    warnings += warn_of_ended_approval(examination.budget)
    if not examination.evaluation:
        results = [result.name for result in examination.results]
        warnings += due_warnings(unused_input_warnings(examination.budget, results))
    for evaluation in (examination.evaluation, simulated):
        if evaluation:
            warnings += evaluation.warnings
    distinct = {(warning.code, warning.message): warning for warning in warnings}
    return worst_first(distinct.values())


def with_all_warnings(
    examination: Examination, simulated: Evaluation | None = None, others: Iterable[WarningMessage] = ()
) -> Evaluation:
    """Return the evaluation to show, with the `budget_warnings`. An unfinished budget raises a `BudgetError`."""
    return replace(simulated or finished(examination), warnings=budget_warnings(examination, simulated, others))
