"""The warning about a label that should join two sources, and joins none."""

from collections.abc import Iterator
from functools import partial

from ..basics.language import _
from ..basics.problems import Remedy, nearest
from ..basics.row_warnings import RowWarning
from ..budget import Budget
from ..propagation.inputs import Inputs
from .source_advice import EvaluatedSource, evaluated_sources


def label_warnings(budget: Budget, inputs: Inputs) -> Iterator[RowWarning]:
    """Yield a warning for each `shared` or `simultaneous` label that no other source has."""
    for key in ("shared", "simultaneous"):
        owners = _owners_by_label(budget, key)
        if not owners:
            continue
        for evaluated in evaluated_sources(budget, inputs):
            label = evaluated.source.fields.get(key)
            if label and _is_alone(str(label), key, owners):
                yield evaluated.locate(_warn_of_lone_label(evaluated, key, owners))


def _owners_by_label(budget: Budget, key: str) -> dict[str, list[int]]:
    """Return, for each label in this field, the inputs whose sources have it."""
    owners: dict[str, list[int]] = {}
    for index, item in enumerate(budget.inputs):
        for source in item.sources:
            if label := source.fields.get(key):
                owners.setdefault(str(label), []).append(index)
    return owners


def _is_alone(label: str, key: str, owners: dict[str, list[int]]) -> bool:
    """Return whether only one source has a label. Capitals do not matter in that of a shared error."""
    if key == "shared":
        return sum(len(owners[other]) for other in owners if other.casefold() == label.casefold()) == 1
    return len(owners[label]) == 1


def _warn_of_lone_label(evaluated: EvaluatedSource, key: str, owners: dict[str, list[int]]) -> RowWarning:
    """Return the warning, which names the nearest label in another input if one is near."""
    label = evaluated.context.text(key)
    message = _("No other source has the label “{label}”, so it correlates nothing.").format(label=label)
    remedies = [Remedy(_("Remove the label"), partial(evaluated.change_fields, {key: None}))]
    elsewhere = [other for other in owners if evaluated.index not in owners[other]]
    if guess := nearest(label, elsewhere):
        message += " " + _("The nearest is “{label}”.").format(label=guess)
        change = partial(evaluated.change_fields, {key: guess})
        remedies.insert(0, Remedy(_("Use the label “{label}”").format(label=guess), change))
    return RowWarning("lone-label", message, remedies=lambda: remedies)
