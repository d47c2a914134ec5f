"""Warnings about an input that is read off a line: its unit, and the line's limit of detection."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..basics.arrays import Flags
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import BudgetError, Remedy
from ..basics.row_warnings import Pick, RowWarning
from ..basics.unit_labels import is_unit
from ..basics.units import conversion, converted, same_unit
from ..budget import Budget, Result, edits
from ..propagation.inputs import Inputs
from ..propagation.propagator import Propagator
from ..reporting.forms import is_below
from ..sources.calibration.detection import limits_of
from ..sources.calibration.fit import Fit
from ..sources.fields import numbers
from ..sources.kinds.from_line import FromLine
from .figures import Figures
from .line_advice import offer_line_change
from .source_advice import EvaluatedSource, evaluated_sources

_LINE = FromLine()


def reading_warnings(
    budget: Budget, inputs: Inputs, propagator: Propagator, results: Sequence[Figures]
) -> Iterator[RowWarning]:
    """Yield the warnings about each input that is read off a line."""
    readings = [source for source in evaluated_sources(budget, inputs) if isinstance(source.kind, FromLine)]
    for reading in readings:
        fit = _LINE.fit(reading.context)
        neighbours = [other for other in readings if other is not reading and _LINE.fit(other.context) is fit]
        yield from map(reading.locate, _check_unit(reading, fit, neighbours))
        if _LINE.way(reading.context) == "responses":
            yield from map(reading.locate, _check_detection(reading, fit, propagator, results, bool(neighbours)))


def _check_unit(reading: EvaluatedSource, fit: Fit, neighbours: list[EvaluatedSource]) -> Iterator[RowWarning]:
    """Warn of an input whose unit is not that of the axis which gives its value."""
    unit = reading.item.unit
    axis_unit = fit.line.x_unit
    message = _("The standards are in {theirs}, and this input is in {unit}. Nothing is converted between them.")
    if _LINE.way(reading.context) == "at":
        axis_unit = fit.line.y_unit
        if {axis_unit, unit} == {"K", "°C"}:  # a predicted correction is a difference, the same in both
            return
        message = _("The line's y is in {theirs}, and this input is in {unit}. Nothing is converted between them.")
    if not (unit and is_unit(axis_unit) and is_unit(unit)) or same_unit(axis_unit, unit):
        return

    def remedies() -> Iterator[Remedy]:
        if all(_allows_new_x_unit(source, unit) for source in (reading, *neighbours)):
            yield from _offer_conversion(fit, unit)
        label = _("{name} is in {unit}").format(name=reading.item.name, unit=axis_unit)
        yield Remedy(label, partial(edits.with_input, index=reading.index, unit=axis_unit))

    yield RowWarning("units", message.format(theirs=axis_unit, unit=unit), remedies=remedies)


def _allows_new_x_unit(reading: EvaluatedSource, unit: str) -> bool:
    """Tell whether a reading stays right when its line's standards are converted to `unit`."""
    context = reading.context
    if _LINE.way(context) == "at":
        return False
    if context.has("weight") and isinstance(_LINE.fit(context).line.weights, str):
        return False
    return same_unit(reading.item.unit, unit)


def _offer_conversion(fit: Fit, unit: str) -> Iterator[Remedy]:
    line = fit.line
    try:
        scale = conversion(line.x_unit, unit)
        x = [converted(level, line.x_unit, unit) for level in numbers("x", line.x)]
    except BudgetError:
        return  # they are units of different kinds
    u_x = [without_noise(u * scale, 12) for u in numbers("u_x", line.known("u_x"))]
    yield offer_line_change(fit, _("Convert the standards to {unit}").format(unit=unit), x=x, u_x=u_x, x_unit=unit)


def _check_detection(
    reading: EvaluatedSource, fit: Fit, propagator: Propagator, results: Sequence[Figures], shares_line: bool
) -> Iterator[RowWarning]:
    """Warn of a sample under the limit of detection, unless each result of it is stated as “< limit”."""
    limits = limits_of(fit)
    if not limits or fit.x.min() < 0:  # an x that can be negative is no amount
        return
    name = reading.item.name
    x = _LINE.position(reading.context)
    stated: dict[Result, Flags] = {}
    for figures in results:
        if name in propagator.model.needed_by([figures.result.name]):
            # A blank that is read off the sample's line, and subtracted from it, is meant to be low.
            is_blank = np.less(propagator.slopes[figures.result.name].get(name, 0.0), 0) & shares_line
            stated[figures.result] = ~(is_blank | is_below(figures.result, figures.value))
    due: Flags = False
    for is_stated in stated.values():
        due = due | (is_stated & np.less(x, limits.detection))

    def text(pick: Pick) -> str:
        message = _("It reads {x}, which is under the line's limit of detection, {limit}.")
        limit = f"{show(limits.detection, 3)} {fit.line.x_unit}".strip()
        return message.format(x=show(pick(x), 3), limit=limit)

    def remedies() -> Iterator[Remedy]:
        quantities = list(propagator.quantities)
        quantities[reading.index] = replace(quantities[reading.index], value=limits.detection)
        at_limit = Propagator(propagator.model, quantities).sheet
        for result, is_stated in stated.items():
            limit = float(at_limit[result.name][0])
            if is_stated and max(float(propagator.sheet[result.name][0]), 0.0) < limit < math.inf:
                yield _offer_reporting_limit(result, limit)

    yield RowWarning("below-detection", text, due, remedies=remedies)


def _offer_reporting_limit(result: Result, least: float) -> Remedy:
    """Offer a reporting limit: `least`, rounded up to two digits."""
    step = 10.0 ** (math.floor(math.log10(least)) - 1)
    limit = without_noise(math.ceil(least / step) * step, 2)

    label = _("State {name} as < {limit}").format(name=result.name, limit=f"{show(limit)} {result.unit}".strip())
    return Remedy(label, partial(edits.with_result, name=result.name, reporting_limit=limit))
