"""U over the working range, as the window, the terminal, the workbook and the report show it."""

import math
from dataclasses import asdict, dataclass
from decimal import Decimal
from typing import Any

from ..basics.language import _
from ..basics.numerals import show, typeset
from ..basics.problems import BudgetError, listed
from ..budget import Budget, Input, Result
from ..evaluation.outcomes import Evaluation
from ..evaluation.working_range import Level, over_range
from ..reporting.rounding import round_like, round_uncertainty, rounding_rule

_MOST_NOTES = 3


def titled(name: str, unit: str) -> str:
    """Return a name with its unit in brackets, if it has one."""
    return f"{name} ({unit})" if unit else name


@dataclass(frozen=True)
class RangeTable:
    """One result's figures at each level of the input that varies."""

    evaluation: Evaluation
    item: Input
    result: Result
    levels: list[Level]

    @property
    def title(self) -> str:
        """The table's title."""
        return _("U({result}) over the working range").format(result=self.result.name)

    @property
    def headings(self) -> list[str]:
        """The heading of each column."""
        unit = self.result.unit
        headings = [
            titled(self.item.name, self.item.unit),
            titled(self.result.name, unit),
            titled("u", unit),
            titled("U", unit),
            titled(_("Relative U"), "%"),
        ]
        if self.result.interval == "factor":
            headings.append(_("Factor"))
        return headings

    def numbers(self, at: Level) -> list[float]:
        """Return a level's number for each column."""
        numbers = [at.level, at.value, at.u, at.U, 100 * at.relative_U]
        if self.result.interval == "factor":
            numbers.append(math.exp(min(at.relative_U, 700)) if at.value > 0 else math.nan)
        return numbers

    def _round(self, uncertainty: float) -> Decimal | None:
        if not math.isfinite(uncertainty):
            return None
        return round_uncertainty(uncertainty, *rounding_rule(self.evaluation.budget.report))

    def _texts(self, at: Level) -> list[str]:
        """Return a level's row, rounded as the statement is."""
        texts = [show(at.level, 10)]
        if self._new_messages(at):
            texts[0] += " *"
        U = self._round(at.U)
        value = None if U is None else round_like(at.value, U)
        for figure in (value, self._round(at.u), U, self._round(100 * at.relative_U)):
            texts.append("—" if figure is None else typeset(f"{figure:f}"))
        if self.result.interval == "factor":
            factor = self.numbers(at)[-1]
            texts.append(show(factor, 3) if math.isfinite(factor) else "—")
        return texts

    def rows(self) -> list[list[str]]:
        """Return the headings, and then the texts of each level."""
        return [self.headings, *map(self._texts, self.levels)]

    def _new_messages(self, at: Level) -> list[str]:
        """Return those of a level's messages that the budget itself does not get."""
        known = {warning.message for warning in self.evaluation.warnings}
        return [message for message in at.messages if message not in known]

    def notes(self) -> list[str]:
        """Return what the starred levels have against them, and what the table rests on."""
        by_message: dict[str, list[str]] = {}
        for at in self.levels:
            for message in self._new_messages(at):
                by_message.setdefault(message, []).append(show(at.level, 10))
        notes = [f"* {self.item.name} = {listed(levels)}: {message}" for message, levels in by_message.items()]
        basis = _(
            "The other inputs keep their values. A u in %, or one that depends on the level, follows; others stay."
        )
        return [*notes[:_MOST_NOTES], basis]


def range_tables(evaluation: Evaluation, points: int | None = None) -> dict[str, RangeTable]:
    """Return each result's table. Raise a `BudgetError` for a range that is not sound."""
    budget = evaluation.budget
    span = budget.working_range
    if not span:
        return {}
    by_result = over_range(budget, points)
    results = {result.name: result for result in budget.results}
    item = next(item for item in budget.inputs if item.name == span.input)
    return {
        name: RangeTable(evaluation, item, results.get(name, Result(name)), levels)
        for name, levels in by_result.items()
    }


def _level_dict(at: Level) -> dict[str, Any]:
    numbers = {key: x if math.isfinite(x) else None for key, x in asdict(at).items() if key != "messages"}
    return numbers | {"messages": list(at.messages)}


def range_dict(budget: Budget) -> dict[str, Any]:
    """Return the key `working_range` of the JSON, if the budget has one."""
    if not budget.working_range:
        return {}
    try:
        by_result = over_range(budget)
    except BudgetError as error:
        return {"working_range": {"input": budget.working_range.input, "results": {}, "problem": str(error)}}
    results = {name: list(map(_level_dict, levels)) for name, levels in by_result.items()}
    return {"working_range": {"input": budget.working_range.input, "results": results}}
