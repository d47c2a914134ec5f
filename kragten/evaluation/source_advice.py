"""Warnings about a source that is sound in itself, and may not mean what its owner meant."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..basics.arrays import Flags
from ..basics.language import _
from ..basics.numerals import show, show_beside
from ..basics.problems import Place, Remedy
from ..basics.row_warnings import Pick, RowWarning
from ..basics.units import is_percentage
from ..budget import Budget, Input, Source, edits
from ..model.parser import parse_model
from ..model.tree import Number, walk
from ..propagation.inputs import Inputs, source_at, sources_of, value_source
from ..sources import KINDS
from ..sources.kind import Estimate, SourceContext
from ..sources.kinds.from_line import FromLine
from ..sources.widths import measure

_WEIGHT_WITHIN = 1.5


@dataclass(frozen=True)
class EvaluatedSource:
    """A source in its place, worked out."""

    index: int
    item: Input
    position: int
    source: Source
    given: SourceContext
    estimate: Estimate
    typed_value: bool

    def change_fields(self, fields: Mapping[str, object], budget: Budget) -> Budget:
        if not self.item.sources:
            return edits.with_input(budget, self.index, **fields)
        return edits.with_source(budget, self.index, self.position, self.source.with_changes(fields))

    def taking_its_value(self, budget: Budget) -> Budget:
        first = value_source(replace(self.item, value=None)) == self.position
        return edits.with_input(budget, self.index, value=None if first else float(self.given.kind.value(self.given)))


def evaluated_sources(budget: Budget, inputs: Inputs) -> Iterator[EvaluatedSource]:
    """A batch's column of u stands in for all the sources of its input."""
    for index, (item, quantity) in enumerate(zip(budget.inputs, inputs.quantities, strict=True)):
        typed = item.value is not None or item.name in inputs.rows.values
        for position, source in enumerate(() if item.name in inputs.rows.u else sources_of(item)):
            if estimate := quantity.sources[position]:
                yield EvaluatedSource(index, item, position, source, inputs.given(item, source), estimate, typed)


def source_warnings(budget: Budget, inputs: Inputs) -> Iterator[RowWarning]:
    doubts = [
        (used.index, doubt.about(*source_at(used.item, used.position)))
        for used in evaluated_sources(budget, inputs)
        for doubt in (*_percentages(used), *_typed_value(used), *_sample_weight(used), *_recovery_scale(used, budget))
    ]
    for index, item in enumerate(budget.inputs):
        if item.name in inputs.rows.relative_u:
            doubt = _percent(item, np.equal(inputs.values[item.name], 0), inputs.rows.relative_u[item.name] > 0)
            doubts.append((index, doubt.about(item.name, Place("input", item.name, "u"))))
    return (doubt for _index, doubt in sorted(doubts, key=lambda pair: pair[0]))


def _percent(item: Input, is_zero: Flags, stated: Flags = True) -> RowWarning:
    if is_percentage(item.unit):
        message = _("The width is read as a percentage of the value; for percentage points, leave out the %.")
        return RowWarning("percent", message, stated)
    message = _("A percentage of a value of zero is zero, so this uncertainty counts for nothing.")
    return RowWarning("percent", message, is_zero & stated)


def _percentages(used: EvaluatedSource) -> Iterator[RowWarning]:
    texts = {
        key: x for key, x in used.source.items if isinstance(x, str) and used.given.kind.field(key).form == "width"
    }
    if points := {key: found.number for key, x in texts.items() if (found := measure(x)) and found.unit == "%"}:
        remedies = [Remedy(_("It is in percentage points"), partial(used.change_fields, points))]
        doubt = _percent(used.item, np.equal(used.given.value, 0))
        yield replace(doubt, remedies=lambda: remedies) if is_percentage(used.item.unit) else doubt


def _recovery_scale(used: EvaluatedSource, budget: Budget) -> Iterator[RowWarning]:
    """A model that was written for a recovery of 0.92 is a hundred times out with one of 92."""
    if not KINDS[used.source.kind].is_recovery or used.typed_value or value_source(used.item) != used.position:
        return
    if used.given.value == used.given.number("mean"):
        return
    nodes = (node for line in parse_model(budget.model).equations for node in walk(line.expression))
    if any(isinstance(node, Number) and node.value in (100, 0.01, 10000) for node in nodes):
        return
    if any(is_percentage(result.unit) for result in budget.results) and "/" not in budget.model:
        return
    message = _("The input is in %, so its value is {value}, and the model has no factor of 100.")
    remedies = [Remedy(_("Use it as a fraction"), partial(edits.with_input, index=used.index, unit=""))]
    yield RowWarning("percent", message.format(value=show(float(used.given.value))), remedies=lambda: remedies)


def is_of_another_size(used: EvaluatedSource) -> Flags:
    """Whether the typed value, if not 0, is over twice or under half what the data give."""
    return used.given.kind.is_of_another_size(used.given)


def _typed_value(used: EvaluatedSource) -> Iterator[RowWarning]:
    """Readings often lend only their spread to a like value. A line or a formula is there to give the value."""
    kind, typed = used.given.kind, used.given.value
    if not used.typed_value or not kind.offers_value(used.source.fields) or kind.is_relative(used.source.fields):
        return
    own, u = kind.value(used.given), used.estimate.u
    message, due = kind.check_typed_value(used.given, u)

    def text(pick: Pick) -> str:
        return message.format(typed=show(pick(typed), 10), own=show_beside(pick(own), pick(u), 2))

    def remedies() -> Iterator[Remedy]:
        if offer := kind.offer_relative_spread(used.given):
            yield Remedy(offer[0], partial(used.change_fields, offer[1]))
        label = _("Use {number} as the value").format(number=show_beside(float(own), float(u), 2))
        yield Remedy(label, used.taking_its_value)

    yield RowWarning("typed-value", text, due, remedies=remedies)


def _sample_weight(used: EvaluatedSource) -> Iterator[RowWarning]:
    """Weights that follow a rule give the sample its own. Typed ones leave that to the user."""
    kind, given = used.given.kind, used.given
    if not isinstance(kind, FromLine) or kind.way(given) != "responses":
        return
    fit = kind.fit(given)
    by_rule = isinstance(fit.line.weights, str)
    if not fit.line.weights or (by_rule and not given.has("weight")):
        return
    weight, due = given.number("weight") if given.has("weight") else 1.0, fit.weight_at(kind.position(given))

    def text(pick: Pick) -> str:
        message = _("The sample has the weight {weight}, and a standard at its level would have {due}.")
        return message.format(weight=show(weight), due=show(pick(due), 2))

    def remedies() -> Iterator[Remedy]:
        label = _("Use the weight {weight}").format(weight=show(float(due), 2))
        yield Remedy(label, partial(used.change_fields, {"weight": None if by_rule else float(f"{float(due):.2g}")}))

    astray = np.abs(np.log(weight / due)) > np.log(_WEIGHT_WITHIN)
    yield RowWarning("sample-weight", text, astray | (not given.has("weight")), remedies=remedies)
