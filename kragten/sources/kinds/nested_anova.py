"""Two-level analysis of variance: targets, their samples, and the samples' analyses.

Data are an array (target, sample, analysis), with NaN where a design has no result. The three levels always come from
the top down.
"""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from ...basics.arrays import Array, ratio
from ...basics.language import N_
from ..statistics import satterthwaite

LEVELS = {"between": N_("Targets or days"), "middle": N_("Samples or runs"), "within": N_("Analyses")}
CLIP = 1.5
"""Huber's c."""
CLIPPED_SHARE = 0.7785
"""The share of a normal variance that is left after clipping at c."""
_MOST_STEPS = 5000


@dataclass(frozen=True)
class Anova:
    """The sums of squares and the degrees of freedom of the three levels."""

    centre: float
    squares: Array
    dof: Array
    k: tuple[float, float, float]
    """The expected mean squares are σ²within + k₁ σ²middle, and σ²within + k₂ σ²middle + k₃ σ²between."""

    @property
    def mean_squares(self) -> Array:
        """The mean square of each level."""
        return self.squares / self.dof

    @cached_property
    def _weights(self) -> Array:
        """Each variance as weights on the mean squares. One that would be negative is 0."""
        k1, k2, k3 = self.k
        within = np.array([0, 0, 1.0])
        middle = np.array([0, 1, -1]) / k1
        between = (np.array([1, 0, -1]) - k2 * middle) / k3
        weights = np.array([between, middle, within])
        return np.asarray(weights * (weights @ self.mean_squares > 0)[:, None])

    @property
    def variances(self) -> Array:
        """The variance that each level adds."""
        return np.asarray(self._weights @ self.mean_squares)

    def combined(self, total: bool) -> tuple[float, float]:
        """Return the s of the two lower levels, or of all three, and its degrees of freedom."""
        weights = self._weights if total else self._weights[1:]
        parts = weights.sum(axis=0) * self.mean_squares
        s = math.sqrt(max(parts.sum(), 0.0))
        if not parts.any():
            return s, float(self.dof[2])
        dof = satterthwaite(list(zip(parts.tolist(), self.dof.tolist(), strict=True)))
        return s, float(dof)


def _design(data: Array) -> tuple[Array, tuple[float, float, float]]:
    """Return the degrees of freedom of the three levels, and k₁ to k₃."""
    sizes = np.isfinite(data).sum(axis=2).astype(float)
    of_target = sizes.sum(axis=1)
    total = sizes.sum()
    samples = np.count_nonzero(sizes)
    dof = np.array([len(data) - 1, samples - len(data), total - samples])
    mixed = ((sizes**2).sum(axis=1) / of_target).sum()
    k = (
        (total - mixed) / dof[1],
        (mixed - (sizes**2).sum() / total) / dof[0],
        (total - of_target @ of_target / total) / dof[0],
    )
    return dof, k


def classical(data: Array) -> Anova:
    """Return the classical analysis, which also serves unequal designs such as the staggered one of ISO 5725-3."""
    sizes = np.isfinite(data).sum(axis=2)
    samples = ratio(np.nansum(data, axis=2), sizes.astype(float))
    targets = np.nanmean(data, axis=(1, 2))
    centre = float(np.nanmean(data))
    squares = (
        sizes.sum(axis=1) @ (targets - centre) ** 2,
        (sizes * (samples - targets[:, None]) ** 2).sum(),
        np.nansum((data - samples[..., None]) ** 2),
    )
    return Anova(centre, np.array(squares), *_design(data))


@dataclass(frozen=True)
class Clipped:
    """One level of the robust analysis, once it is still."""

    centres: Array
    limit: float
    squares: float


def _clipped(groups: Array) -> Clipped:
    """Clip one level's deviations until its s is still. The members of each group lie along the last axis."""
    n = groups.shape[-1]
    centres = groups.mean(axis=-1)
    dof = groups.size - centres.size
    first = math.sqrt(((groups - centres[..., None]) ** 2).sum() / dof)
    s = first
    for _step in range(_MOST_STEPS):
        limit = CLIP * math.sqrt(1 - 1 / n) * s
        deviations = np.clip(groups - centres[..., None], -limit, limit)
        moves = deviations.mean(axis=-1)
        centres = centres + moves
        before = s
        s = math.sqrt((deviations**2).sum() / CLIPPED_SHARE / dof)
        if s <= 1e-9 * first:  # most deviations are exactly zero
            return Clipped(centres, 0.0, 0.0)
        if abs(s - before) + np.abs(moves).max() <= 1e-13 * s:
            break
    return Clipped(centres, limit, s * s * dof)


def robust_levels(data: Array) -> tuple[Clipped, Clipped, Clipped]:
    """Return the three levels of the robust analysis, from the top down."""
    within = _clipped(data)
    middle = _clipped(within.centres)
    return _clipped(middle.centres), middle, within


def robust(data: Array) -> Anova:
    """Return the robust analysis of the Eurachem guide on sampling, for a balanced design."""
    levels = robust_levels(data)
    _targets, samples, analyses = data.shape
    squares = np.array([level.squares for level in levels]) * [samples * analyses, analyses, 1]
    return Anova(float(levels[0].centres), squares, *_design(data))
