"""Warnings about a source that gives far too small a u where it stands."""

import re
from collections.abc import Iterator
from functools import partial

import numpy as np

from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import Remedy
from ..basics.row_warnings import RowWarning
from ..budget import Budget, Source, edits
from ..propagation.inputs import Inputs
from ..sources.kind import COMMON
from ..sources.kinds.repeated import Readings
from ..sources.kinds.temperature import Temperature
from ..sources.proportional import has_percent_width, is_proportional
from .source_advice import EvaluatedSource, evaluated_sources

_DEGREE = r"(?:[°º˚o]|deg(?:rees?)?|grados?)?[ ._]*"
_CELSIUS_OR_KELVIN = re.compile(_DEGREE + r"(?:C|K|℃|celsius|cent[ií]grad(?:e|os?)|kelvins?)", re.IGNORECASE)
_FAHRENHEIT = re.compile(_DEGREE + r"(?:F|℉|fahrenheit)", re.IGNORECASE)


def misplaced_source_warnings(budget: Budget, inputs: Inputs) -> Iterator[RowWarning]:
    """Yield the warnings about all sources, in the order of the inputs."""
    for evaluated in evaluated_sources(budget, inputs):
        warnings = list(_check_temperature(evaluated)) or list(_check_value_of_zero(evaluated))
        warnings += _check_mean_or_single(evaluated)
        yield from map(evaluated.locate, warnings)


def _degrees_per_celsius(unit: str) -> float | None:
    """Return how many of a unit make a step of 1 °C, or None if it is no unit of temperature."""
    if _CELSIUS_OR_KELVIN.fullmatch(unit):
        return 1.0
    if _FAHRENHEIT.fullmatch(unit):
        return 1.8
    return None


def _check_temperature(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Warn of the expansion of a liquid on an input that is itself a temperature."""
    if not isinstance(evaluated.kind, Temperature):
        return
    unit = evaluated.item.unit
    per_celsius = _degrees_per_celsius(unit)
    if per_celsius is None:
        return
    half_width = without_noise(evaluated.context.number("degrees") * per_celsius)
    common_keys = {field.key for field in COMMON}
    common = {key: value for key, value in evaluated.source.items if key in common_keys}
    rectangle = Source(evaluated.source.name, "rectangular", half_width=half_width, **common)
    change = partial(edits.with_source, index=evaluated.index, position=evaluated.position, source=rectangle)
    label = _("Use ± {width} {unit}, rectangular").format(width=show(half_width), unit=unit)
    message = _("This source is the expansion of a liquid's volume, but the input is a temperature, so u is too small.")
    yield RowWarning("units", message, remedies=lambda: [Remedy(label, change)])


def _check_value_of_zero(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Warn of a relative source on a value of 0. A width in % has its own warning, `percent`."""
    context = evaluated.context
    is_lost = np.equal(context.value, 0) & np.equal(evaluated.estimate.u, 0)
    if not np.any(is_lost) or has_percent_width(context) or not is_proportional(context):
        return
    message = _(
        "This uncertainty is relative to the value, which is zero, so it counts for nothing. "
        "State it in the input's unit, or put it on a factor of 1."
    )
    yield RowWarning("no-spread", message, is_lost, remedies=partial(_offer_other_spread, evaluated))


def _offer_other_spread(evaluated: EvaluatedSource) -> Iterator[Remedy]:
    """Offer the data's absolute spread where they have one, and otherwise to take the source out."""
    flags = [field.key for field in evaluated.kind.specific_fields if field.key in ("relative", "log")]
    if flags:
        absolute = {key: False for key in flags if evaluated.context.flag(key)}
        yield Remedy(_("Use their absolute spread"), partial(evaluated.change_fields, absolute))
    elif evaluated.item.sources:
        change = partial(edits.with_source, index=evaluated.index, position=evaluated.position, source=None)
        yield Remedy(_("Remove this source"), change)
    else:
        yield Remedy(_("Remove this source"), partial(evaluated.change_fields, {"u": None, "dof": None}))


def _check_mean_or_single(evaluated: EvaluatedSource) -> Iterator[RowWarning]:
    """Warn of readings that lend their relative spread, as a control chart does, and are still divided by √n."""
    context = evaluated.context
    if not isinstance(evaluated.kind, Readings) or not context.flag("relative") or context.has("n"):
        return
    count = int(evaluated.estimate.statistics["count"])
    message = _("Their s is divided by √{count}, which is right only if your result is a mean of {count} readings.")
    remedies = [
        Remedy(_("It is a single result: n = 1"), partial(evaluated.change_fields, {"n": 1})),
        Remedy(_("It is a mean of {count}").format(count=count), partial(evaluated.change_fields, {"n": count})),
    ]
    yield RowWarning("mean-or-single", message.format(count=count), remedies=lambda: remedies)
