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
from ..propagation.inputs import Inputs, source_at
from ..propagation.propagator import Propagator
from ..sources import KINDS
from ..sources.kinds.bias import full_recovery, recovered_fraction
from .figures import Figures
from .source_advice import EvaluatedSource, evaluated_sources, is_of_another_size

_NAMED_FOR_BIAS = re.compile(r"bias|sesgo|recov|recup|trueness|veracidad", re.IGNORECASE)


def bias_warnings(
    budget: Budget, inputs: Inputs, propagator: Propagator, results: Sequence[Figures]
) -> Iterator[RowWarning]:
    for used in evaluated_sources(budget, inputs):
        if KINDS[used.source.kind].tests_bias and used.estimate.statistics["significant"]:
            own = next((x for x in results if used.item.name in propagator.slopes[x.result.name]), None)
            if own and not any(doubt.when for doubt in used.estimate.warnings):  # as a recovery typed as 91 has
                yield _Bias(budget, inputs, propagator, own, used).doubt().about(*source_at(used.item, used.position))


class _Bias:
    def __init__(
        self, budget: Budget, inputs: Inputs, propagator: Propagator, own: Figures, used: EvaluatedSource
    ) -> None:
        self.budget, self.inputs, self.model, self.own, self.used = budget, inputs, propagator.model, own, used
        self.slopes = propagator.slopes[own.result.name]
        self.slope = self.slopes[used.item.name]
        self.is_recovery = KINDS[used.source.kind].is_recovery
        self.size = recovered_fraction(used.given) - 1 if self.is_recovery else used.estimate.statistics["difference"]
        self.scale = full_recovery(used.given) if self.is_recovery else 1.0
        """Turns the size of the bias into the input's unit."""

    def _corrects(self, value: Real, slope: Real | None) -> Flags:
        """Whether a figure in the model takes the bias out. Which way a constant acts is not known."""
        u = self.used.estimate.u / self.scale
        size = self.size
        lowers: Flags = True
        raises: Flags = True
        if slope is not None and len(self.slopes) > 1:
            rising = slope * self.own.value if self.is_recovery else slope
            lowers, raises = np.less(rising, 0), np.greater(rising, 0)
        divisor, factor = (1 + size, 1 / (1 + size)) if self.is_recovery else (size, -size)
        near = np.minimum(np.maximum(u, 0.1 * abs(size)), 0.5 * abs(size))
        return (lowers & (np.abs(value - divisor) <= near)) | (raises & (np.abs(value - factor) <= near))

    def _is_corrected(self) -> Flags:
        corrected = self._corrects(self.used.given.value / self.scale, self.slope)
        for item in self.budget.inputs:
            if item.name in self.slopes and item.unit in (("", "%") if self.is_recovery else (self.used.item.unit,)):
                value = self.inputs.values[item.name] / (100 if self.is_recovery and item.unit == "%" else 1)
                corrected = corrected | self._corrects(value, self.slopes[item.name])
        needed = self.model.needed_by([self.own.result.name])
        for node in (node for line in self.model.equations if line.name in needed for node in walk(line.expression)):
            if isinstance(node, Number) and node.value % 1:
                corrected = corrected | self._corrects(node.value, None) | self._corrects(-node.value, None)
        return corrected

    def _is_covered(self) -> Flags:
        """By a further source of its own input, by one that is about bias, or because it is under a third of u."""
        effect = np.abs(self.slope * self.size * self.scale)
        variance: Real = 0.0
        for other in evaluated_sources(self.budget, self.inputs):
            words = f"{other.item.name} {other.item.description} {other.source.name}"
            meant = (
                other.index == self.used.index or KINDS[other.source.kind].counts_bias or _NAMED_FOR_BIAS.search(words)
            )
            if meant and not KINDS[other.source.kind].tests_bias:
                variance = variance + (self.slopes.get(other.item.name, 0.0) * other.estimate.u) ** 2
        return np.asarray((self.own.k * np.sqrt(variance) >= 0.95 * effect) | (effect < self.own.u / 3))

    def doubt(self) -> RowWarning:
        due = np.logical_not(self._is_corrected() | self._is_covered())
        if self.is_recovery:  # and a value that is no recovery has its own warning
            due = due & (
                ~np.asarray(is_of_another_size(self.used)) | (np.abs(self.used.given.value / self.scale - 1) <= 0.01)
            )

        def text(_pick: Pick) -> str:
            size = percent(self.size) if self.is_recovery else f"{show(self.size, 3)} {self.used.item.unit}".strip()
            return _("The bias of {size} is significant, and is neither corrected nor counted in u.").format(size=size)

        return RowWarning("uncorrected-bias", text, due, remedies=self._remedies)

    def _remedies(self) -> Iterator[Remedy]:
        yield Remedy(_("Correct for it"), self._dividing if self.is_recovery else self._subtracting)
        source = Source(_("Uncorrected bias"), "standard", u=float(f"{abs(self.size * self.scale):.6g}"))
        yield Remedy(_("Count it in u"), partial(edits.add_sources, index=self.used.index, new=[source]))

    def _dividing(self, budget: Budget) -> Budget:
        name = self.used.item.name
        if self.slope * self.own.value > 0:
            model = rename(budget.model, name, f"({self.scale**2:.0f} / {name})").replace(
                f"* (1 / {name})", f"/ {name}"
            )
            budget = replace(budget, model=model)
        if self.scale == 1 and is_percentage(self.used.item.unit):  # the model takes it for a fraction
            return edits.with_input(budget, self.used.index, value=recovered_fraction(self.used.given))
        return self.used.taking_its_value(budget)

    def _subtracting(self, budget: Budget) -> Budget:
        item, size = self.used.item, without_noise(self.size, 10)
        if not self.used.given.value:
            return edits.with_input(budget, self.used.index, value=-size if self.slope > 0 else size)
        budget = edits.add_input(budget, Input(_("bias"), size, unit=item.unit))
        corrected = f"({item.name} {'-' if self.slope > 0 else '+'} {budget.inputs[-1].name})"
        return replace(budget, model=rename(budget.model, item.name, corrected))
