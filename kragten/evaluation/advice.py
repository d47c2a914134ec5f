"""The warnings of an evaluation, and those about its results and its model."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..basics.arrays import Flags, Real, ratio
from ..basics.language import _, language
from ..basics.numerals import show
from ..basics.problems import Place, Remedy
from ..basics.quantiles import t_quantile, whole_dof
from ..basics.row_warnings import Pick, RowWarning
from ..budget import Budget, Coverage, Source, edits
from ..model.dimensions import UnitMismatch, find_unit_mismatches
from ..model.parser import parse_model
from ..propagation.covariance import Covariance
from ..propagation.inputs import Inputs
from ..propagation.propagator import Propagator
from ..reporting.forms import is_factor, is_simulated, relies_on_U
from ..sources import KINDS
from ..sources.shapes import RECTANGLE
from .exponent_advice import exponent_warnings
from .figures import Figures
from .glassware_advice import glassware_warnings
from .label_advice import label_warnings
from .limit_advice import impossible_warnings
from .line_advice import line_warnings
from .misplaced_sources import misplaced_source_warnings
from .reading_advice import reading_warnings
from .source_advice import source_warnings
from .uncorrected_bias import bias_warnings
from .verification_advice import verification_warnings

_LINEAR_WITHIN = 0.05
"""The methods' figures for u may differ by this fraction before a model is called nonlinear."""
_SKEWED_FROM = 0.2
"""The relative u from which y ± U and y ×/ F differ enough to matter."""


def advice(
    budget: Budget,
    inputs: Inputs,
    propagator: Propagator,
    covariance: Covariance,
    results: Sequence[Figures],
    check_units: bool = True,
) -> Iterator[RowWarning]:
    """Yield every warning that a budget may get. Each knows the rows in which it is due.

    Of an input that is not used, nothing else is said.
    """
    unused = list(unused_input_warnings(budget, [figures.result.name for figures in results]))
    names = {warning.place.name for warning in unused}
    for warning in _warnings_of_figures(budget, inputs, propagator, covariance, results):
        if warning.place.part != "input" or warning.place.name not in names:
            yield warning
    yield from unused
    if check_units:
        yield from _unit_warnings(budget, propagator, results)


def unused_input_warnings(budget: Budget, results: list[str]) -> Iterator[RowWarning]:
    """Yield a warning for each input that none of these results rests on. It takes a sound model, and no figures."""
    model = parse_model(budget.model)
    if model.problems or not model.equations:
        return
    needed = model.needed_by(results)
    for index, item in enumerate(budget.inputs):
        if item.name not in needed:
            yield _warn_of_unused_input(budget, index)


def _warnings_of_figures(
    budget: Budget, inputs: Inputs, propagator: Propagator, covariance: Covariance, results: Sequence[Figures]
) -> Iterator[RowWarning]:
    yield from exponent_warnings(budget, inputs)
    yield from line_warnings(inputs)
    yield from inputs.warnings
    yield from reading_warnings(budget, inputs, propagator, results)
    yield from source_warnings(budget, inputs)
    yield from misplaced_source_warnings(budget, inputs)
    yield from glassware_warnings(budget, inputs)
    yield from label_warnings(budget, inputs)
    yield from bias_warnings(budget, inputs, propagator, results)
    yield from covariance.warnings
    for figures in results:
        name = figures.result.name
        for warning in _result_warnings(figures, budget, propagator):
            yield warning.about(name, Place("result", name, warning.code))
        for warning in verification_warnings(figures):
            yield warning.about(name, Place("result", name, "verification"))


def _result_warnings(figures: Figures, budget: Budget, propagator: Propagator) -> Iterator[RowWarning]:
    yield from impossible_warnings(figures.result, figures.value, figures.k * figures.u)
    yield _warn_of_nonlinearity(figures)
    if relies_on_U(figures.result):
        yield from _interval_warnings(figures, budget, propagator)
    if budget.method != "first_order":
        yield _warn_of_lost_digits(figures, propagator)


def _interval_warnings(figures: Figures, budget: Budget, propagator: Propagator) -> Iterator[RowWarning]:
    yield _warn_of_dominant_rectangle(figures, propagator)
    if not is_factor(figures.result):
        yield _warn_of_skew(figures, budget, propagator)
    if budget.coverage.k == 2:
        yield _warn_of_few_dof(figures, budget)


def _unit_warnings(budget: Budget, propagator: Propagator, results: Sequence[Figures]) -> Iterator[RowWarning]:
    input_units = tuple((item.name, item.unit) for item in budget.inputs)
    result_units = tuple((figures.result.name, figures.result.unit) for figures in results)
    if not any(unit for _name, unit in (*input_units, *result_units)):
        return
    spans = {equation.name: equation.target.span for equation in propagator.model.equations}
    # A repeatability, a purity or a recovery is near 1, and has no unit to state.
    ratios = tuple(item.name for item in budget.inputs if isinstance(item.value, float) and 0.5 <= item.value <= 2)
    for mismatch in find_unit_mismatches(budget.model, input_units, result_units, language(), ratios):
        if mismatch.is_label:
            place = Place("result", mismatch.line, "unit")
            remedies = partial(_offer_unit, mismatch)
        else:
            place = Place("model", mismatch.line, span=spans[mismatch.line])
            remedies = partial(_offer_radians, mismatch)
        yield RowWarning("units", mismatch.message, place=place, remedies=remedies)


def _offer_unit(mismatch: UnitMismatch) -> Iterator[Remedy]:
    if unit := mismatch.model_unit:
        yield Remedy(_("Label it {unit}").format(unit=unit), partial(edits.with_result, name=mismatch.line, unit=unit))


def _offer_radians(mismatch: UnitMismatch) -> Iterator[Remedy]:
    def change(budget: Budget) -> Budget:
        text = budget.model
        for start, end in sorted(mismatch.in_degrees, reverse=True):
            text = f"{text[:start]}{text[start:end]} * pi / 180{text[end:]}"
        return replace(budget, model=text)

    if mismatch.in_degrees:
        yield Remedy(_("Convert it to radians"), change)


def _warn_of_unused_input(budget: Budget, index: int) -> RowWarning:
    name = budget.inputs[index].name
    remedies = [Remedy(_("Delete {name}").format(name=name), partial(edits.delete_input, index=index))]
    message = _("{name} is not used by any result.").format(name=name)
    return RowWarning("unused-input", message, place=Place("input", name, "value"), remedies=lambda: remedies)


def _warn_of_nonlinearity(figures: Figures) -> RowWarning:
    """Warn where the methods disagree on u."""
    kragten, first, second = (figures.u_by_method[key] for key in ("kragten", "first_order", "second_order"))
    estimates = np.array(np.broadcast_arrays(kragten, first, np.where(np.isinf(second), first, second)))
    noise = 1e-13 * np.abs(figures.value) + 1e-7 * np.abs(figures.contributions).max(axis=0, initial=0.0)

    def text(pick: Pick) -> str:
        shown = [show(math.nan if math.isinf(u) else u, 3) for u in map(pick, (kragten, first, second))]
        finding = _(
            "The model is not linear over its inputs' uncertainties: u is {kragten} by Kragten, {first_order} to first "
            "order and {second_order} to second order."
        ).format(kragten=shown[0], first_order=shown[1], second_order=shown[2])
        if is_simulated(figures.result):
            return f"{finding} {_('The simulated interval allows for this, and u does not.')}"
        return f"{finding} {_('Check it by Monte Carlo.')}"

    due = ~(np.ptp(estimates, axis=0) <= _LINEAR_WITHIN * estimates.min(axis=0) + noise)
    if not is_factor(figures.result):
        return RowWarning("nonlinear", text, due)
    # On logarithms a product or quotient is linear, and first order is exact. Its curvature adds up to 8 (u/y)² to
    # the relative variance, as for 1/x, and is what the factor is for.
    agrees = np.abs(figures.u - first) <= _LINEAR_WITHIN * first + noise
    most = (1 + _LINEAR_WITHIN) * first * np.sqrt(1 + 8 * ratio(first, figures.value) ** 2) + noise
    remedies = [] if np.all(agrees) else [_offer_first_order()]
    suits_factor = agrees & (estimates[2] <= most)
    return RowWarning("nonlinear", text, due & ~suits_factor, remedies=lambda: remedies)


def _offer_first_order() -> Remedy:
    return Remedy(_("Use the first-order method"), lambda budget: replace(budget, method="first_order"))


def _warn_of_skew(figures: Figures, budget: Budget, propagator: Propagator) -> RowWarning:
    """Warn where an uncertainty factor would suit a result better than ± U.

    Only where the data were taken as lognormal, and the result is about proportional to them.
    """
    variance: Real = 0.0
    slopes = propagator.slopes[figures.result.name]
    for item, quantity in zip(budget.inputs, propagator.quantities, strict=True):
        for source, estimate in zip(item.sources, quantity.sources, strict=False):
            if source.fields.get("log") is True and estimate and "s_middle" in estimate.statistics:
                power = ratio(slopes.get(item.name, 0.0) * quantity.value, figures.value)
                part = power * ratio(estimate.u, quantity.value)
                variance = variance + np.where(np.abs(power - 1) < 0.25, part * part, 0.0)
    message = _(
        "u is large, and comes from data on logarithms, so the result is skewed and y ± U reaches too low. "
        "An uncertainty factor suits it."
    )

    def remedies() -> Iterator[Remedy]:
        change = partial(edits.with_result, name=figures.result.name, interval="factor")
        yield Remedy(_("State it with a factor"), change)

    due = np.greater(figures.value, 0) & (variance > _SKEWED_FROM**2)
    return RowWarning("skewed", message, due, remedies=remedies)


def _rectangular_errors(figures: Figures, propagator: Propagator) -> tuple[list[Real], list[str]]:
    """Return the contribution of each independent rectangular error, and the name of its input.

    An element counts once, however many molar masses hold it.
    """
    rectangles: dict[str, Real] = defaultdict(float)
    owners = {}
    for quantity, u_y in zip(propagator.quantities, figures.contributions, strict=True):
        for source in quantity.sources:
            if source and source.shape == RECTANGLE and source.times == 1:
                errors = [(term.key, term.weights[..., 0]) for term in source.terms]
                for key, weight in errors or [(str(id(source)), np.asarray(source.u))]:
                    rectangles[key] = rectangles[key] + ratio(u_y, quantity.u) * weight
                    owners[key] = quantity.name
    return list(rectangles.values()), list(owners.values())


def _warn_of_dominant_rectangle(figures: Figures, propagator: Propagator) -> RowWarning:
    """Warn where one rectangular error is nearly all of u, so that the result is not normal."""
    contributions, names = _rectangular_errors(figures, propagator)
    sizes = np.abs([np.broadcast_to(x, np.shape(figures.u)) for x in (*contributions, 0.0)])
    largest = sizes.max(axis=0)
    which = sizes.argmax(axis=0)
    dominates = (figures.u / math.sqrt(1 + 0.3**2) < largest) & (largest <= figures.u * (1 + 1e-6))

    def text(pick: Pick) -> str:
        return _(
            "One rectangular source, of {name}, dominates, so the result is not normal and y ± U may reach beyond the "
            "possible values. For 95 %, k is nearer 1.65 than 2."
        ).format(name=names[int(pick(which))])

    def remedies() -> Iterator[Remedy]:
        yield Remedy(_("Use k = {k}").format(k=show(1.65)), lambda budget: replace(budget, coverage=Coverage(1.65)))

    return RowWarning("dominant-rectangular", text, dominates & (figures.k > math.sqrt(3)), remedies=remedies)


def has_few_dof(dof: Real) -> Flags:
    """Tell whether the degrees of freedom are too few for k = 2 to cover 95 % (Codex)."""
    return dof + 1e-6 < 11


def _warn_of_few_dof(figures: Figures, budget: Budget) -> RowWarning:
    """Warn where k = 2 covers less than 95 %."""
    few = has_few_dof(figures.dof)
    k = t_quantile(0.975, whole_dof(figures.dof)) if np.any(few) else 2.0

    def text(pick: Pick) -> str:
        message = _(
            "u rests on few data ({dof} degrees of freedom), so k = 2 covers less than 95 %. For 95 %, use k = {k}."
        )
        return message.format(dof=show(pick(figures.dof), 3), k=show(pick(k), 3))

    def remedies() -> Iterator[Remedy]:
        yield Remedy(_("Use k = {k}").format(k=show(float(k), 3)), lambda b: replace(b, coverage=Coverage(p=0.95)))
        yield from _offer_known_s(budget)

    return RowWarning("few-dof", text, few, remedies=remedies)


def _offer_known_s(budget: Budget) -> Iterator[Remedy]:
    """Offer to take an s of very few readings as known from earlier work.

    An s "of 2 readings" is nearly always an s from validation, for a mean of two.
    """
    for index, item in enumerate(budget.inputs):
        for position, source in enumerate(item.sources):
            fields = source.fields
            if (
                KINDS[source.kind].is_plain_u
                and fields.get("n") in (2, 3, 4)
                and not {"dof", "reliability"} & set(fields)
            ):
                known = Source(source.name, "precision", s=fields.pop("u"), replicates=fields.pop("n"), **fields)
                label = _("The s of {name} is known from earlier work").format(name=item.name)
                yield Remedy(label, partial(edits.with_source, index=index, position=position, source=known))
                return


def _warn_of_lost_digits(figures: Figures, propagator: Propagator) -> RowWarning:
    """Warn where differences lose the digits of u.

    A double has 16 digits, and x + u(x) and y + u(y) must each keep a few of them for u.
    """
    lost: Flags = False
    slopes = propagator.slopes[figures.result.name]
    y = np.abs(figures.value)
    for item in propagator.quantities:
        part = np.abs(slopes.get(item.name, 0.0)) * item.u
        x = np.abs(item.value)
        drowned = (item.u < 1e-13 * x) | (part < 1e-13 * y)
        # The slope of an input that cancels is itself rounding error.
        cancelled = (part * x < 1e-15 * y * item.u) & (x > 0)
        lost = lost | ((part > 0.1 * figures.u) & drowned & ~cancelled)
    message = _("u is too small beside the value for differences to keep its digits. Use the first-order method.")
    return RowWarning("precision", message, lost, remedies=lambda: [_offer_first_order()])
