"""U over the working range, as the window, the terminal, the workbook and the report show it."""

import math
from dataclasses import asdict, dataclass
from typing import Any

from ..basics.language import _
from ..basics.numerals import show, typeset
from ..basics.problems import BudgetError, listed
from ..budget import Budget, Input, Result
from ..evaluation.outcomes import Evaluation
from ..evaluation.working_range import Level, over_range
from ..reporting.rounding import round_like, round_uncertainty

_MOST_REMARKS = 3


def titled(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


@dataclass(frozen=True)
class RangeTable:
    evaluation: Evaluation
    item: Input
    result: Result
    levels: list[Level]

    @property
    def title(self) -> str:
        return _("U({result}) over the working range").format(result=self.result.name)

    @property
    def headings(self) -> list[str]:
        name, unit = self.result.name, self.result.unit
        own = [titled(self.item.name, self.item.unit), titled(name, unit), titled("u", unit), titled("U", unit)]
        return [*own, titled(_("Relative U"), "%"), *[_("Factor")] * (self.result.interval == "factor")]

    def numbers(self, at: Level) -> list[float]:
        factor = math.exp(min(at.relative_U, 700)) if at.value > 0 else math.nan
        return [at.level, at.value, at.u, at.U, 100 * at.relative_U, factor][: len(self.headings)]

    def _texts(self, at: Level) -> list[str]:
        """Rounded as the statement is."""
        report, (level, value, *spreads) = self.evaluation.budget.report, self.numbers(at)
        digits, up = int(report.digits or 2), report.rounding == "up"
        rounded = [round_uncertainty(x, digits, up) if math.isfinite(x) else None for x in spreads[:3]]
        figures = [None if rounded[1] is None else round_like(value, rounded[1]), *rounded]
        texts = ["—" if x is None else typeset(f"{x:f}") for x in figures]
        texts += [show(factor, 3) if math.isfinite(factor) else "—" for factor in spreads[3:]]
        return [show(level, 10) + " *" * bool(self._new(at)), *texts]

    def rows(self) -> list[list[str]]:
        return [self.headings, *map(self._texts, self.levels)]

    def _new(self, at: Level) -> list[str]:
        known = {notice.message for notice in self.evaluation.warnings}
        return [message for message in at.messages if message not in known]

    def notes(self) -> list[str]:
        """What the starred levels have against them, and what the table rests on."""
        by_message: dict[str, list[str]] = {}
        for at in self.levels:
            for message in self._new(at):
                by_message.setdefault(message, []).append(show(at.level, 10))
        remarks = [f"* {self.item.name} = {listed(levels)}: {message}" for message, levels in by_message.items()]
        basis = _(
            "The other inputs keep their values. A u in %, or one that depends on the level, follows; others stay."
        )
        return [*remarks[:_MOST_REMARKS], basis]


def range_tables(evaluation: Evaluation, points: int | None = None) -> dict[str, RangeTable]:
    """By result. Raises a `BudgetError` for a range that is not sound."""
    budget = evaluation.budget
    if not (span := budget.working_range):
        return {}
    found, results = over_range(budget, points), {result.name: result for result in budget.results}
    item = next(item for item in budget.inputs if item.name == span.input)
    return {name: RangeTable(evaluation, item, results.get(name, Result(name)), own) for name, own in found.items()}


def _plain(at: Level) -> dict[str, Any]:
    numbers = {key: x if math.isfinite(x) else None for key, x in asdict(at).items() if key != "messages"}
    return numbers | {"messages": list(at.messages)}


def range_dict(budget: Budget) -> dict[str, Any]:
    """The key `working_range` of the JSON, if the budget has one."""
    if not budget.working_range:
        return {}
    try:
        found = over_range(budget)
    except BudgetError as error:
        return {"working_range": {"input": budget.working_range.input, "results": {}, "problem": str(error)}}
    results = {name: list(map(_plain, own)) for name, own in found.items()}
    return {"working_range": {"input": budget.working_range.input, "results": results}}
