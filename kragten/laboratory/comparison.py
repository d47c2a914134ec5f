"""Two budgets side by side: what differs, and what that does to y and U."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..basics.language import _
from ..basics.numerals import show, show_beside
from ..budget import Budget
from ..evaluation.examine import examine
from ..evaluation.outcomes import Evaluation, statement_of
from ..reporting.conformity import verdict_word
from .differences import differences


@dataclass(frozen=True)
class Comparison:
    differences: list[str]
    effects: list[str]
    """On each result, in words."""

    @property
    def same(self) -> bool:
        return not self.differences

    def __str__(self) -> str:
        if self.same:
            return _("They are the same budget.")
        return "\n".join([*self.differences, "", *self.effects])


def _moved(label: str, old: float, new: float, u: float) -> str:
    if abs(new - old) <= 1e-12 * abs(old):
        return _("{figure} stays {value}.").format(figure=label, value=show_beside(old, u))
    u = min(u, 1000 * abs(new - old))  # so that the two are seen to differ
    part = f" ({'+' * (new > old)}{show(100 * (new - old) / abs(old), 2)} %)" if old else ""
    message = _("{figure} goes from {old} to {new}{part}.")
    return message.format(figure=label, old=show_beside(old, u), new=show_beside(new, u), part=part)


def _effect(old: Evaluation, before: str, new: Evaluation, after: str) -> Iterator[str]:
    one, other = old.results[before], new.results[after]
    yield _("Before: {statement}").format(statement=statement_of(old, before).headline())
    yield _("After: {statement}").format(statement=statement_of(new, after).headline())
    if one.unit != other.unit:
        yield _("Their units differ, so the figures are not compared.")
    else:
        scale = 10 * (min(one.U, other.U) or max(one.U, other.U))
        yield f"{_moved(after, one.value, other.value, scale)} {_moved('U', one.U, other.U, scale)}"
    words = [verdict_word(x.decision.conforms) if x.decision else _("none") for x in (one, other)]
    if words[0] != words[1]:
        yield _("The verdict changes from “{old}” to “{new}”.").format(old=words[0], new=words[1])


def _effects(old: Budget, new: Budget) -> Iterator[str]:
    first, second = examine(old, check_units=False), examine(new, check_units=False)
    if first.evaluation and second.evaluation:
        before, after = first.evaluation.results, second.evaluation.results
        pairs = [(name, name) for name in before if name in after] or [(next(iter(before)), next(iter(after)))]
        for one, other in pairs:
            yield from _effect(first.evaluation, one, second.evaluation, other)
        return
    for message, found in ((_("Before: {statement}"), first), (_("After: {statement}"), second)):
        if evaluation := found.evaluation:
            yield from (message.format(statement=statement_of(evaluation, x).headline()) for x in evaluation.results)
        else:
            yield message.format(statement=f"{_('No result yet')}. {found.problems[0].message}")


def compare(old: Budget, new: Budget) -> Comparison:
    found = differences(old, new)
    return Comparison(found, list(_effects(old, new)) if found else [])
