"""Warnings about a result beside its limits: those of its specification, and those that nature sets."""

import math
from collections.abc import Iterator
from dataclasses import replace
from functools import partial

import numpy as np

from ..basics.arrays import Flags, Real
from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import Place, Remedy
from ..basics.row_warnings import RowWarning
from ..budget import NaturalLimit, Result, edits
from ..reporting import conformity, forms
from ..sources.fields import checked


def undecidable_warnings(result: Result, value: Real, u: Real, U: Real, dof: Real) -> Iterator[RowWarning]:
    """Warn where a result is stated as "< limit", and values under that limit do not all get its verdict."""
    reporting_limit = forms.reporting_limit(result)
    if reporting_limit is None or not result.decision:
        return
    limits = conformity.tolerance(result.decision, forms.is_factor(result))
    outcome = conformity.outcome_of(limits, value, u, U, dof)
    differs: Flags = False
    for other in _values_to_try(limits, reporting_limit):
        scale = np.divide(other, value) if limits.log else 1.0
        differs = differs | (conformity.outcome_of(limits, other, u * scale, U * scale, dof) != outcome)
    message = _(
        "It is stated as “< {limit}”, which does not settle the verdict: some values under that limit would get "
        "another one. The verdict rests on a value that is not reported."
    ).format(limit=f"{show(reporting_limit)} {result.unit}".strip())
    remedies = [Remedy(_("State the value itself"), partial(edits.with_result, name=result.name, reporting_limit=None))]
    place = Place("result", result.name, "undecidable")
    is_due = forms.is_below(result, value) & differs
    yield RowWarning("undecidable", message, is_due, result.name, place, lambda: remedies)


def _values_to_try(limits: conformity.Tolerance, reporting_limit: float) -> list[float]:
    """Return the least and the greatest value that "< limit" stands for, and any middle of the tolerance between."""
    least = 1e-9 * reporting_limit if limits.log else 0.0
    values = [least, reporting_limit * (1 - 1e-6)]
    middle = (limits.lower + limits.upper) / 2
    if math.isfinite(middle) and least < middle < reporting_limit:
        values.append(middle)
    return values


def impossible_warnings(result: Result, value: Real, U: Real) -> Iterator[RowWarning]:
    """Warn where the whole of a result's interval lies beyond a natural limit (QUAM F.5.5)."""
    natural = result.natural_limit or NaturalLimit()
    low = value - U
    high = value + U
    if forms.is_factor(result):
        low = value / forms.factor_of(value, U)
        high = value * forms.factor_of(value, U)
    noise = 1e-13 * np.abs(value) + 1e-9 * U
    if natural.lower is not None:
        lowest = checked("lower", natural.lower)
        yield _warn_of_impossible(result, lowest, np.less(high, lowest - noise), replace(natural, lower=None))
    if natural.upper is not None:
        highest = checked("upper", natural.upper)
        yield _warn_of_impossible(result, highest, np.greater(low, highest + noise), replace(natural, upper=None))


def _warn_of_impossible(result: Result, limit: float, is_due: Flags, without_it: NaturalLimit) -> RowWarning:
    shown = f"{show(limit)} {result.unit}".strip()
    message = _(
        "The result and its whole interval lie beyond {limit}, the limit of possible values. Look for a mistake or a "
        "bias, or for a source that u leaves out."
    ).format(limit=shown)
    change = partial(edits.with_result, name=result.name, natural_limit=without_it)
    remedies = [Remedy(_("Values beyond {limit} are possible").format(limit=shown), change)]
    return RowWarning("impossible", message, is_due, remedies=lambda: remedies)
