"""Two budgets side by side: what differs, and what that does to y and U."""

from collections.abc import Iterator
from dataclasses import dataclass, field, replace

from ..basics.language import _
from ..basics.numerals import show, show_beside
from ..budget import Budget
from ..budget.approval import describe_control
from ..evaluation.examine import examine
from ..evaluation.outcomes import Evaluation, statement_of
from ..evaluation.simulation import evaluation_as_stated
from .differences import differences


@dataclass(frozen=True)
class Comparison:
    """What differs between two budgets, and what that does to their results."""

    differences: list[str]
    effects: list[str]
    """On each result, in words."""
    approvals: list[str] = field(default_factory=list)
    """The fingerprint and the approval of each, if either has an approval. That is no difference between budgets."""

    @property
    def same(self) -> bool:
        """Whether nothing differs."""
        return not self.differences

    def __str__(self) -> str:
        paragraphs = (self.differences or [_("They are the same budget.")], self.effects, self.approvals)
        return "\n\n".join("\n".join(lines) for lines in paragraphs if lines)


def _describe_move(label: str, old: float, new: float, u: float) -> str:
    if abs(new - old) <= 1e-12 * abs(old):
        return _("{figure} stays {value}.").format(figure=label, value=show_beside(old, u))
    u = min(u, 1000 * abs(new - old))  # so that the two are seen to differ
    sign = "+" if new > old else ""
    part = f" ({sign}{show(100 * (new - old) / abs(old), 2)} %)" if old else ""
    message = _("{figure} goes from {old} to {new}{part}.")
    return message.format(figure=label, old=show_beside(old, u), new=show_beside(new, u), part=part)


def _describe_effect(old: Evaluation, before: str, new: Evaluation, after: str) -> Iterator[str]:
    one = old.results[before]
    other = new.results[after]
    yield _("Before: {statement}").format(statement=statement_of(old, before).headline())
    yield _("After: {statement}").format(statement=statement_of(new, after).headline())
    if one.unit != other.unit:
        yield _("Their units differ, so the figures are not compared.")
    else:
        scale = 10 * (min(one.U, other.U) or max(one.U, other.U))
        yield f"{_describe_move(after, one.value, other.value, scale)} {_describe_move('U', one.U, other.U, scale)}"
    words = [outcome.decision.word() if outcome.decision else _("none") for outcome in (one, other)]
    if words[0] != words[1]:
        yield _("The verdict changes from “{old}” to “{new}”.").format(old=words[0], new=words[1])


def _describe_effects(old: Budget, new: Budget) -> Iterator[str]:
    first = examine(old, check_units=False)
    second = examine(new, check_units=False)
    first = replace(first, evaluation=evaluation_as_stated(first))
    second = replace(second, evaluation=evaluation_as_stated(second))
    if first.evaluation and second.evaluation:
        before = first.evaluation.results
        after = second.evaluation.results
        pairs = [(name, name) for name in before if name in after] or [(next(iter(before)), next(iter(after)))]
        for one, other in pairs:
            yield from _describe_effect(first.evaluation, one, second.evaluation, other)
        return
    for message, examination in ((_("Before: {statement}"), first), (_("After: {statement}"), second)):
        if evaluation := examination.evaluation:
            yield from (
                message.format(statement=statement_of(evaluation, name).headline()) for name in evaluation.results
            )
        else:
            yield message.format(statement=f"{_('No result yet')}. {examination.problems[0].message}")


def _describe_approvals(old: Budget, new: Budget) -> Iterator[str]:
    if old.approval or new.approval:
        yield _("Before: {statement}").format(statement=describe_control(old))
        yield _("After: {statement}").format(statement=describe_control(new))


def compare(old: Budget, new: Budget) -> Comparison:
    """Return what differs between two budgets, and its effect on each result."""
    changes = differences(old, new)
    effects = list(_describe_effects(old, new)) if changes else []
    return Comparison(changes, effects, list(_describe_approvals(old, new)))
