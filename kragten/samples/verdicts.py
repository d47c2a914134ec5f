"""Judge each row of a batch: by the budget's limits, or by those that the row itself gives."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import BudgetError
from ..basics.row_warnings import messages_by_row
from ..budget import Decision
from ..evaluation.batch import Figures
from ..evaluation.limit_advice import undecidable_warnings
from ..reporting import conformity, forms


@dataclass
class Verdicts:
    """One result's verdict for every row."""

    words: list[str]
    """Empty where a row has none."""
    reasons: dict[int, str] = field(default_factory=dict)
    """Why a row has none."""
    warnings: dict[int, list[str]] = field(default_factory=dict)
    rejected: set[int] = field(default_factory=set)
    """The rows that do not conform."""


def _rows_by_limits(limits: Mapping[str, Array]) -> dict[tuple[float | None, ...], list[int]]:
    rows = defaultdict(list)
    for row, ends in enumerate(zip(*(column.tolist() for column in limits.values()), strict=True)):
        rows[tuple(None if math.isnan(end) else end for end in ends)].append(row)
    return rows


def _judge_rows(figures: Figures, decision: Decision, rows: list[int], verdicts: Verdicts) -> None:
    """Put the verdicts of some rows, and the warnings about them, into `verdicts`."""
    result = replace(figures.result, decision=decision)
    limits = conformity.tolerance(decision, forms.is_factor(result))
    u = figures.u[rows]
    measured = figures.value[rows], u, figures.k[rows] * u, figures.dof[rows]
    with np.errstate(all="ignore"):
        outcomes = conformity.outcome_of(limits, *measured)
        warnings = messages_by_row(undecidable_warnings(result, *measured), len(rows))
    words = {outcome: conformity.outcome_word(outcome, limits.outcomes) for outcome in conformity.OUTCOMES}
    for row, outcome in zip(rows, outcomes.tolist(), strict=True):
        verdicts.words[row] = words[outcome]
        if not conformity.is_a_pass(outcome):
            verdicts.rejected.add(row)
    verdicts.warnings |= {rows[position]: messages for position, messages in warnings.items()}


def judge(figures: Figures, limits: Mapping[str, Array]) -> Verdicts | None:
    """Return the verdicts, or None for a result that is not judged.

    `limits` holds the "lower" or "upper" limit of each row, where the table has a column for it.
    """
    if not (limits or figures.result.decision):
        return None
    decision = figures.result.decision or Decision()
    count = len(figures.value)
    verdicts = Verdicts([""] * count)
    if not limits:
        _judge_rows(figures, decision, list(range(count)), verdicts)
        return verdicts
    for ends, rows in _rows_by_limits(limits).items():
        try:
            if all(end is None for end in ends):
                raise BudgetError(_("This row gives no limit, so it is not judged."))
            stated = dict(zip(limits, ends, strict=True))
            lower = stated.get("lower", decision.lower)
            upper = stated.get("upper", decision.upper)
            _judge_rows(figures, replace(decision, lower=lower, upper=upper), rows, verdicts)
        except BudgetError as error:
            verdicts.reasons |= dict.fromkeys(rows, str(error))
    return verdicts
