"""Warnings about a calibration line's fit, each with the change that mends it."""

from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np

from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import show, show_beside
from ..basics.problems import Place, Remedy
from ..basics.row_warnings import RowWarning
from ..budget import Budget, edits
from ..propagation.inputs import Inputs
from ..sources.calibration.diagnostics import End, freed_from_origin, refit, slipped_standard, unequal_ends
from ..sources.calibration.fit import Fit
from ..sources.calibration.lack_of_fit import misfit
from ..sources.fields import numbers


def line_warnings(inputs: Inputs) -> Iterator[RowWarning]:
    """Yield the warnings about every line that has a fit."""
    for name, fit in inputs.fits.items():
        if fit:
            for warning in _check_line(fit):
                yield warning.about(_("Line {name}").format(name=name), Place("line", name))


def offer_line_change(fit: Fit, label: str, **changes: Any) -> Remedy:
    """Return a remedy that changes some fields of a line."""

    def change(budget: Budget) -> Budget:
        names = [line.name for line in budget.lines]
        return edits.with_line(budget, names.index(fit.line.name), **changes)

    return Remedy(label, change)


def _check_line(fit: Fit) -> Iterator[RowWarning]:
    """Yield a line's warnings. Scatter that one slipped standard explains is not warned of a second time."""
    ends = unequal_ends(fit)
    place = slipped_standard(fit)
    others = refit(fit, excluded=(*fit.line.excluded, place)) if place else None
    if place and others and not _is_fault_of_fit(fit, others):
        yield _warn_of_slip(fit, others, place)
        if not unequal_ends(others):
            ends = None
    if ends:
        yield _warn_of_scatter(fit, *ends)
    free = freed_from_origin(fit)
    if free:
        yield _warn_of_intercept(fit, free)
    words = misfit(fit)
    if words and (not free or misfit(free)):
        yield RowWarning("lack-of-fit", words, remedies=partial(_offer_curve, fit))


def _is_fault_of_fit(fit: Fit, others: Fit) -> bool:
    """Tell whether a standard stands out only because the fit is of the wrong kind, as the other standards show."""
    better_fits = []
    if ends := unequal_ends(others):
        better_fits += [refit(fit, weights=weights) for weights in _weightings(fit, *ends).values()]
    if freed_from_origin(others):
        better_fits.append(refit(fit, through_origin=False))
    if misfit(others):
        better_fits.append(refit(fit, degree=2))
    return any(better and not slipped_standard(better) for better in better_fits)


def _warn_of_slip(fit: Fit, others: Fit, place: int) -> RowWarning:
    index = fit.used.index(place - 1)
    x = float(fit.x[index])
    message = _(
        "Standard {place}, at x = {x}, has the response {y}, and the other standards give {expected} there. "
        "It is used: check it."
    )
    expected = show_beside(float(others.at(x)), float(others.u_at(x)), 1)
    text = message.format(place=place, x=show(x, 12), y=show(float(fit.y[index]), 12), expected=expected)

    def remedies() -> Iterator[Remedy]:
        note = _("Standard {place} failed the outlier test at 99 %.").format(place=place)
        label = _("Exclude standard {place}").format(place=place)
        yield offer_line_change(fit, label, excluded=others.line.excluded, reason=f"{fit.line.reason} {note}")
        # Without replicates, scatter that grows with the level shows only as a high standard that stands out.
        if not fit.is_weighted and x > np.median(fit.x):
            weighted = refit(fit, weights="1/x^2")
            if weighted and not slipped_standard(weighted):
                yield offer_line_change(fit, _("Weight by {rule}").format(rule="1/x²"), weights="1/x^2")

    return RowWarning("outlier", text, remedies=remedies)


def _weightings(fit: Fit, low: End, high: End) -> dict[str, str | list[float]]:
    """Return the weights that suit the scatter at a line's two ends, by the label that offers them."""
    if high.s > low.s and fit.x.min() > 0:
        rules = ["1/x²", "1/x"]
        if high.s / low.s < (high.x / low.x) ** 0.75:  # s is nearer to √x than to x
            rules.reverse()
        return {_("Weight by {rule}").format(rule=rule): rule for rule in rules}
    s = np.interp(numbers("x", fit.line.x), [low.x, high.x], [low.s, high.s])
    weights = (s.min() / s) ** 2
    return {_("Weight by the replicates' scatter"): [without_noise(weight, 2) for weight in weights.tolist()]}


def _warn_of_scatter(fit: Fit, low: End, high: End) -> RowWarning:
    message = _(
        "Replicates scatter by {low} at the low end and by {high} at the high end. "
        "Without weights, u is too large at one end and too small at the other."
    )

    def remedies() -> Iterator[Remedy]:
        for label, weights in _weightings(fit, low, high).items():
            yield offer_line_change(fit, label, weights=weights)

    return RowWarning("unequal-scatter", message.format(low=show(low.s, 2), high=show(high.s, 2)), remedies=remedies)


def _warn_of_intercept(fit: Fit, free: Fit) -> RowWarning:
    message = _(
        "It is forced through zero, but its standards have a significant intercept, {intercept} (u = {u}). "
        "Low samples are read with a bias."
    )
    u = float(free.u_at(0.0))
    text = message.format(intercept=show_beside(float(free.at(0.0)), u, 2), u=show(u, 2))
    remedies = [offer_line_change(fit, _("Fit the intercept too"), through_origin=False)]
    return RowWarning("lack-of-fit", text, remedies=lambda: remedies)


def _offer_curve(fit: Fit) -> Iterator[Remedy]:
    if not fit.is_curved and not fit.line.known("u_x") and len(set(fit.x)) > 3:
        yield offer_line_change(fit, _("Fit a quadratic curve"), degree=2)
