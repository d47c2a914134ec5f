"""A significant bias must be corrected, or counted in u (QUAM 7.16). Else it drops out of U unseen."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from ..basics.arrays import Flags, Real
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import percent, show
from ..basics.problems import Remedy
from ..basics.row_warnings import Pick, RowWarning
from ..basics.units import is_percentage
from ..budget import Budget, Input, Source, edits
from ..model.tokens import rename
from ..model.tree import Number, walk
from ..propagation.inputs import Inputs
from ..propagation.propagator import Propagator
from ..sources.kinds.bias import full_recovery, recovered_fraction
from .figures import Figures
from .source_advice import EvaluatedSource, evaluated_sources

_NAMED_FOR_BIAS = re.compile(r"bias|sesgo|recov|recup|trueness|veracidad", re.IGNORECASE)


def bias_warnings(
    budget: Budget, inputs: Inputs, propagator: Propagator, results: Sequence[Figures]
) -> Iterator[RowWarning]:
    """Yield a warning for each significant bias, due where it is neither corrected nor counted in u."""
    for evaluated in evaluated_sources(budget, inputs):
        if not evaluated.kind.tests_bias or not evaluated.estimate.statistics["significant"]:
            continue
        affected = [figures for figures in results if evaluated.item.name in propagator.slopes[figures.result.name]]
        # A source with a warning of its own, such as a recovery typed as 91, must be mended first.
        if affected and not any(warning.when for warning in evaluated.estimate.warnings):
            bias = _Bias(budget, inputs, propagator, affected[0], evaluated)
            yield evaluated.locate(bias.make_warning())


class _Bias:
    """A significant bias, and its effect on one result. A recovery's is a factor, and any other is a difference."""

    def __init__(
        self, budget: Budget, inputs: Inputs, propagator: Propagator, figures: Figures, evaluated: EvaluatedSource
    ) -> None:
        self.budget = budget
        self.inputs = inputs
        self.model = propagator.model
        self.figures = figures
        self.evaluated = evaluated
        self.item = evaluated.item
        self.context = evaluated.context
        self.slopes = propagator.slopes[figures.result.name]
        self.slope = self.slopes[self.item.name]
        self.is_recovery = evaluated.kind.is_recovery
        self.scale: Real = 1.0
        """Turns the size of the bias into the input's unit."""
        if self.is_recovery:
            self.size = recovered_fraction(self.context) - 1
            self.scale = full_recovery(self.context)
        else:
            self.size = evaluated.estimate.statistics["difference"]

    def make_warning(self) -> RowWarning:
        """Return the warning, with the rows in which it is due."""
        due = np.logical_not(self._is_corrected() | self._is_covered())
        if self.is_recovery:  # a value that is no recovery has another warning
            is_held_at_one = np.abs(self.context.value / self.scale - 1) <= 0.01
            is_of_like_size = np.logical_not(self.evaluated.kind.is_of_another_size(self.context))
            due = due & (is_of_like_size | is_held_at_one)
        return RowWarning("uncorrected-bias", self._describe, due, remedies=self._offer_remedies)

    def _describe(self, _pick: Pick) -> str:
        size = percent(self.size) if self.is_recovery else f"{show(self.size, 3)} {self.item.unit}".strip()
        return _("The bias of {size} is significant, and is neither corrected nor counted in u.").format(size=size)

    def _is_corrected(self) -> Flags:
        """Return whether the input's value, another input or a constant of the model takes the bias out."""
        corrected = self._is_correction(self.context.value / self.scale, self.slope)
        for value, slope in self._like_inputs():
            corrected = corrected | self._is_correction(value, slope)
        for constant in self._fractional_constants():
            corrected = corrected | self._is_correction(constant, None) | self._is_correction(-constant, None)
        return corrected

    def _like_inputs(self) -> Iterator[tuple[Real, Real]]:
        """Yield the value and the sensitivity of each input whose unit would suit a correction."""
        units = ("", "%") if self.is_recovery else (self.item.unit,)
        for item in self.budget.inputs:
            if item.name in self.slopes and item.unit in units:
                value = self.inputs.values[item.name]
                if self.is_recovery and item.unit == "%":
                    value = value / 100
                yield value, self.slopes[item.name]

    def _fractional_constants(self) -> Iterator[float]:
        """Yield the numbers that are not whole, in the lines of the model that the result needs."""
        needed = self.model.needed_by([self.figures.result.name])
        for equation in self.model.equations:
            if equation.name in needed:
                for node in walk(equation.expression):
                    if isinstance(node, Number) and node.value % 1:
                        yield node.value

    def _is_correction(self, value: Real, slope: Real | None) -> Flags:
        """Return whether a figure in the model takes the bias out. A constant has no slope, and may act either way."""
        lowers: Flags = True
        raises: Flags = True
        if slope is not None and len(self.slopes) > 1:
            direction = slope * self.figures.value if self.is_recovery else slope
            lowers = np.less(direction, 0)
            raises = np.greater(direction, 0)
        if self.is_recovery:
            if_lowering = 1 + self.size
            if_raising = 1 / if_lowering
        else:
            if_lowering = self.size
            if_raising = -self.size
        u = self.evaluated.estimate.u / self.scale
        tolerance = np.minimum(np.maximum(u, 0.1 * abs(self.size)), 0.5 * abs(self.size))
        corrects_down = lowers & (np.abs(value - if_lowering) <= tolerance)
        corrects_up = raises & (np.abs(value - if_raising) <= tolerance)
        return corrects_down | corrects_up

    def _is_covered(self) -> Flags:
        """Return whether other sources count the bias in u, or it is under a third of u."""
        effect = np.abs(self.slope * self.size * self.scale)
        variance: Real = 0.0
        for other in evaluated_sources(self.budget, self.inputs):
            if self._may_count_bias(other):
                variance = variance + (self.slopes.get(other.item.name, 0.0) * other.estimate.u) ** 2
        is_counted = self.figures.k * np.sqrt(variance) >= 0.95 * effect
        is_small = effect < self.figures.u / 3
        return np.asarray(is_counted | is_small)

    def _may_count_bias(self, other: EvaluatedSource) -> bool:
        """Return whether a source is a further one of the same input, or is about bias by its kind or its name."""
        if other.kind.tests_bias:
            return False
        if other.index == self.evaluated.index or other.kind.counts_bias:
            return True
        return bool(_NAMED_FOR_BIAS.search(f"{other.item.name} {other.item.description} {other.source.name}"))

    def _offer_remedies(self) -> Iterator[Remedy]:
        correct = self._divide_by_recovery if self.is_recovery else self._subtract_difference
        yield Remedy(_("Correct for it"), correct)
        u = without_noise(float(np.abs(self.size * self.scale)), 6)
        source = Source(_("Uncorrected bias"), "standard", u=u)
        yield Remedy(_("Count it in u"), partial(edits.add_sources, index=self.evaluated.index, new=[source]))

    def _divide_by_recovery(self, budget: Budget) -> Budget:
        """Return the budget in which the input is the recovery, and divides the result."""
        name = self.item.name
        if self.slope * self.figures.value > 0:
            model = rename(budget.model, name, f"({self.scale**2:.0f} / {name})")
            model = model.replace(f"* (1 / {name})", f"/ {name}")
            budget = replace(budget, model=model)
        if self.scale == 1 and is_percentage(self.item.unit):  # the model takes it for a fraction
            return edits.with_input(budget, self.evaluated.index, value=recovered_fraction(self.context))
        return self.evaluated.use_value(budget)

    def _subtract_difference(self, budget: Budget) -> Budget:
        """Return the budget with the difference taken off: in the input itself if that is 0, or else by a new one."""
        size = without_noise(self.size, 10)
        if not self.context.value:
            value = -size if self.slope > 0 else size
            return edits.with_input(budget, self.evaluated.index, value=value)
        budget = edits.add_input(budget, Input(_("bias"), size, unit=self.item.unit))
        sign = "-" if self.slope > 0 else "+"
        corrected = f"({self.item.name} {sign} {budget.inputs[-1].name})"
        return replace(budget, model=rename(budget.model, self.item.name, corrected))
