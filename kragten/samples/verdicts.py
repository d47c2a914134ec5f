"""Judge each row of a batch: by the budget's limits, or by those that the row itself gives."""

import math
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field, replace

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import BudgetError
from ..budget import Decision
from ..evaluation.batch import Figures
from ..reporting import conformity, forms


@dataclass
class Verdicts:
    """One result's verdict for every row."""

    words: list[str]
    """Empty where a row has none."""
    reasons: dict[int, str] = field(default_factory=dict)
    """Why a row has none."""


def _rows_by_limits(limits: Mapping[str, Array]) -> dict[tuple[float | None, ...], list[int]]:
    rows = defaultdict(list)
    for row, ends in enumerate(zip(*(column.tolist() for column in limits.values()), strict=True)):
        rows[tuple(None if math.isnan(end) else end for end in ends)].append(row)
    return rows


def _judge_rows(figures: Figures, decision: Decision, rows: list[int] | slice) -> list[str]:
    tolerance = conformity.tolerance(decision, forms.is_factor(figures.result))
    u = figures.u[rows]
    with np.errstate(all="ignore"):
        accepted = conformity.conforms(tolerance, figures.value[rows], u, figures.k[rows] * u, figures.dof[rows])[0]
    words = conformity.verdict_word(False), conformity.verdict_word(True)
    return [words[conforms] for conforms in accepted.tolist()]


def judge(figures: Figures, limits: Mapping[str, Array]) -> Verdicts | None:
    """Return the verdicts, or None for a result that is not judged.

    `limits` holds the "lower" or "upper" limit of each row, where the table has a column for it.
    """
    decision = figures.result.decision
    if not limits:
        return Verdicts(_judge_rows(figures, decision, slice(None))) if decision else None
    verdicts = Verdicts([""] * len(figures.value))
    for ends, rows in _rows_by_limits(limits).items():
        try:
            if all(end is None for end in ends):
                raise BudgetError(_("This row gives no limit, so it is not judged."))
            stated = dict(zip(limits, ends, strict=True))
            decision = figures.result.decision or Decision()
            lower = stated.get("lower", decision.lower)
            upper = stated.get("upper", decision.upper)
            words = _judge_rows(figures, replace(decision, lower=lower, upper=upper), rows)
        except BudgetError as error:
            verdicts.reasons |= dict.fromkeys(rows, str(error))
            continue
        for row, word in zip(rows, words, strict=True):
            verdicts.words[row] = word
    return verdicts
