"""Read how a result is judged and stated from its block, in format 2."""

from dataclasses import replace

from ...budget import INTERVALS, RULES, TIES, Decision, NaturalLimit, Result
from ...reporting import conformity, forms, natural_limits
from ..layout.labels import key_of
from .blocks import FigureBlock


def with_settings(result: Result, block: FigureBlock, unfinished: bool) -> Result:
    """Return a result with the decision rule, the limits and the interval that its block states."""
    limit = NaturalLimit(*map(block.figure, natural_limits.LABELS.values()))
    return replace(
        result,
        decision=_read_decision(block, unfinished),
        natural_limit=limit,
        reporting_limit=block.figure(forms.LABELS["reporting_limit"]),
        interval=key_of(block.word(forms.LABELS["interval"]), INTERVALS),
    )


def _read_decision(block: FigureBlock, unfinished: bool) -> Decision | None:
    if not block.row(conformity.LABELS["rule"]):
        return None
    rule = key_of(block.word(conformity.LABELS["rule"]), RULES)
    labels = conformity.LABELS
    figures = {key: block.figure(labels[key]) for key in ("lower", "upper", "r", "risk", "decimals", "outcomes")}
    # The sheet keeps a cell for each rule's figure, so that the rule can be changed there.
    idle = [] if unfinished else [key for key, owners in conformity.OWNERS.items() if rule not in owners]
    ties = key_of(block.word(labels["ties"]), TIES)
    specification = block.sheet.text(block.row(labels["specification"]), block.entry)
    return Decision(rule, ties=ties, specification=specification, **figures | dict.fromkeys(idle))
