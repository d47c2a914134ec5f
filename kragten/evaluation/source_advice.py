"""Warnings about a source that is sound in itself, and may not mean what its owner meant."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from weakref import WeakKeyDictionary

import numpy as np

from ..basics.arrays import Flags
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import show, show_beside
from ..basics.problems import Place, Remedy
from ..basics.row_warnings import Pick, RowWarning
from ..basics.units import is_percentage
from ..budget import Budget, Input, Source, edits
from ..model.parser import parse_model
from ..model.tree import Number, walk
from ..propagation.inputs import Inputs, source_at, sources_of, value_source
from ..sources.kind import Estimate, Kind, SourceContext
from ..sources.kinds.from_line import FromLine
from ..sources.widths import measure

_WEIGHT_WITHIN = 1.5
"""The factor by which a sample's weight may differ from a standard's."""


@dataclass(frozen=True)
class EvaluatedSource:
    """A source with its place in the budget and its estimate."""

    index: int
    """The index of its input."""
    item: Input
    position: int
    """Its position among that input's sources."""
    source: Source
    context: SourceContext
    estimate: Estimate
    has_typed_value: bool
    """Whether the input's value is typed, or comes from a batch's column."""

    @property
    def kind(self) -> Kind:
        """The kind of the source."""
        return self.context.kind

    def locate(self, warning: RowWarning) -> RowWarning:
        """Return a warning that names this source and points to it."""
        return warning.about(*source_at(self.item, self.position))

    def change_fields(self, fields: Mapping[str, object], budget: Budget) -> Budget:
        """Return the budget with some of this source's fields changed. An input with a plain u holds them itself."""
        if not self.item.sources:
            return edits.with_input(budget, self.index, **fields)
        return edits.with_source(budget, self.index, self.position, self.source.with_changes(fields))

    def use_value(self, budget: Budget) -> Budget:
        """Return the budget in which the input has this source's value: by a link if it can, or else typed."""
        if value_source(replace(self.item, value=None)) == self.position:
            return edits.with_input(budget, self.index, value=None)
        return edits.with_input(budget, self.index, value=float(self.kind.value(self.context)))


_LISTED: WeakKeyDictionary[Inputs, list[EvaluatedSource]] = WeakKeyDictionary()


def evaluated_sources(budget: Budget, inputs: Inputs) -> list[EvaluatedSource]:
    """Return each source of a budget that has an estimate. Many checks ask, so the list is made once."""
    if inputs not in _LISTED:
        _LISTED[inputs] = list(_find_sources(budget, inputs))
    return _LISTED[inputs]


def _find_sources(budget: Budget, inputs: Inputs) -> Iterator[EvaluatedSource]:
    """Yield the sources with an estimate. A batch's column of u stands in for all the sources of its input."""
    for index, (item, quantity) in enumerate(zip(budget.inputs, inputs.quantities, strict=True)):
        if item.name in inputs.rows.u:
            continue
        has_typed_value = item.value is not None or item.name in inputs.rows.values
        for position, source in enumerate(sources_of(item)):
            if estimate := quantity.sources[position]:
                context = inputs.given(item, source)
                yield EvaluatedSource(index, item, position, source, context, estimate, has_typed_value)


def source_warnings(budget: Budget, inputs: Inputs) -> Iterator[RowWarning]:
    """Yield the warnings about all sources, in the order of the inputs."""
    by_input: list[list[RowWarning]] = [[] for _item in budget.inputs]
    for evaluated in evaluated_sources(budget, inputs):
        by_input[evaluated.index].extend(map(evaluated.locate, _check_source(evaluated, budget)))
    for item, warnings in zip(budget.inputs, by_input, strict=True):
        yield from warnings
        if item.name in inputs.rows.relative_u:
            is_zero = np.equal(inputs.values[item.name], 0)
            warning = _warn_of_percentage(item, is_zero, inputs.rows.relative_u[item.name] > 0)
            yield warning.about(item.name, Place("input", item.name, "u"))


def _check_source(evaluated: EvaluatedSource, budget: Budget) -> Iterator[RowWarning]:
    yield from _check_percentages(evaluated)
    yield from _check_typed_value(evaluated)
    yield from _check_sample_weight(evaluated)
    yield from _ask_kind(evaluated)
    yield from _check_recovery_scale(evaluated, budget)


def _ask_kind(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Yield the advice of the source's kind, with a button for each change that it proposes."""
    if advice := evaluated.kind.advise(evaluated.context):
        remedies = [Remedy(label, partial(evaluated.change_fields, fields)) for label, fields in advice.changes.items()]
        yield replace(advice.warning, remedies=lambda: remedies)


def _warn_of_percentage(item: Input, is_zero: Flags, stated: Flags = True) -> RowWarning:
    """Return the warning about a width in %, where the input is itself in % or its value is zero."""
    if is_percentage(item.unit):
        message = _("This uncertainty is read as a percentage of the value. For percentage points, leave out the %.")
        return RowWarning("percent", message, stated)
    message = _("A percentage of a value of zero is zero, so this uncertainty counts for nothing.")
    return RowWarning("percent", message, is_zero & stated)


def _check_percentages(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Warn of widths in % that may be meant as percentage points, or that count for nothing."""
    points = {}
    for key, width in evaluated.source.items:
        if isinstance(width, str) and evaluated.kind.field(key).form == "width":
            measured = measure(width)
            if measured and measured.unit == "%":
                points[key] = measured.number
    if not points:
        return
    warning = _warn_of_percentage(evaluated.item, np.equal(evaluated.context.value, 0))
    if is_percentage(evaluated.item.unit):
        remedies = [Remedy(_("It is in percentage points"), partial(evaluated.change_fields, points))]
        warning = replace(warning, remedies=lambda: remedies)
    yield warning


def _expects_percentage(budget: Budget) -> bool:
    """Return whether the model looks written for a recovery in %: it has a factor of 100, or its result is in %."""
    for equation in parse_model(budget.model).equations:
        if any(isinstance(node, Number) and node.value in (100, 0.01, 10000) for node in walk(equation.expression)):
            return True
    return any(is_percentage(result.unit) for result in budget.results) and "/" not in budget.model


def _check_recovery_scale(evaluated: EvaluatedSource, budget: Budget) -> Iterator[RowWarning]:
    """Warn of a recovery of 92 in a model that was written for 0.92, which is then a hundred times out."""
    if not evaluated.kind.is_recovery or evaluated.has_typed_value:
        return
    if value_source(evaluated.item) != evaluated.position:
        return
    value = evaluated.context.value
    if value == evaluated.context.number("mean") or _expects_percentage(budget):
        return
    message = _("The input is in %, so its value is {value}, and the model has no factor of 100.")
    remedies = [Remedy(_("Use it as a fraction"), partial(edits.with_input, index=evaluated.index, unit=""))]
    yield RowWarning("percent", message.format(value=show(float(value))), remedies=lambda: remedies)


def _check_typed_value(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Warn of a typed value that does not suit the value that the source gives. Its kind is the judge of that."""
    if not evaluated.has_typed_value:
        return
    kind = evaluated.kind
    context = evaluated.context
    if not kind.offers_value(context.fields) or kind.is_relative(context.fields):
        return
    offered = kind.value(context)
    u = evaluated.estimate.u
    message, due = kind.check_typed_value(context, u)

    def text(pick: Pick) -> str:
        return message.format(typed=show(pick(context.value), 10), own=show_beside(pick(offered), pick(u), 2))

    def remedies() -> Iterator[Remedy]:
        if offer := kind.offer_relative_spread(context):
            label, fields = offer
            yield Remedy(label, partial(evaluated.change_fields, fields))
        label = _("Use {number} as the value").format(number=show_beside(float(offered), float(u), 2))
        yield Remedy(label, evaluated.use_value)

    yield RowWarning("typed-value", text, due, remedies=remedies)


def _check_sample_weight(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Warn of a sample whose weight is missing, or unlike that of a standard at its level.

    Weights that follow a rule give the sample its weight too. Typed ones leave that to the user.
    """
    kind = evaluated.kind
    context = evaluated.context
    if not isinstance(kind, FromLine) or kind.way(context) != "responses":
        return
    fit = kind.fit(context)
    follows_rule = isinstance(fit.line.weights, str)
    is_stated = context.has("weight")
    if not fit.line.weights or (follows_rule and not is_stated):
        return
    weight = context.number("weight") if is_stated else 1.0
    expected = fit.weight_at(kind.position(context))

    def text(pick: Pick) -> str:
        message = _("The sample has the weight {weight}, and a standard at its level would have {due}.")
        return message.format(weight=show(weight), due=show(pick(expected), 2))

    def remedies() -> Iterator[Remedy]:
        label = _("Use the weight {weight}").format(weight=show(float(expected), 2))
        new_weight = None if follows_rule else without_noise(float(expected), 2)
        yield Remedy(label, partial(evaluated.change_fields, {"weight": new_weight}))

    is_unlike = np.abs(np.log(weight / expected)) > np.log(_WEIGHT_WITHIN)
    yield RowWarning("sample-weight", text, is_unlike | (not is_stated), remedies=remedies)
