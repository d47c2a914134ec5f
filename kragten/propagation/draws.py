"""Random values of the inputs (JCGM 101, clause 6)."""

from __future__ import annotations  # so that numpy.random is loaded only for a simulation

import math
from collections import defaultdict
from collections.abc import Callable, Collection, Iterator
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ..basics.arrays import Array, Real, Room
from ..basics.quantiles import t_cdf, t_quantile
from ..sources.kind import ErrorTerm, Estimate
from ..sources.shapes import NORMAL, Shape
from .covariance import Covariance
from .inputs import Quantity

_MANY_TIMES = 30
"""A sum of more repeats than this is drawn as normal."""
_TABLE = 400_000


def stream(seed: int, *key: int) -> np.random.Generator:
    """Return the stream of random numbers that belongs to this seed and key."""
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def _t_factor(random: np.random.Generator, dof: float, size: int) -> Real:
    """Return the factor that turns normal errors into t (JCGM 101, 6.4.9). Errors that share it are jointly t."""
    return np.sqrt(dof / random.chisquare(dof, size)) if math.isfinite(dof) else 1.0


def draw_source(random: np.random.Generator, source: Estimate, out: Array, centre: float = 0.0) -> Array:
    """Fill `out` with `centre` plus a source's error, when that is shared with no other."""
    u = float(source.u)
    if is_t(source):
        NORMAL.draw(random, out, u)
        out *= _t_factor(random, source.dof, len(out))
        out += centre
        return out
    if source.shape == NORMAL or source.times > _MANY_TIMES:
        return NORMAL.draw(random, out, u, centre)
    scales = [float(term.weights[0]) for term in source.terms] or [u / math.sqrt(source.times)] * source.times
    source.shape.draw(random, out, scales[0], centre)
    for scale in scales[1:]:
        out += source.shape.draw(random, np.empty_like(out), scale)
    return out


def is_t(source: Estimate) -> bool:
    """Tell whether a source's error is drawn from Student's t."""
    return source.shape == NORMAL and math.isfinite(source.dof)


@dataclass(frozen=True)
class _Shared:
    """Unit errors that are drawn once, and each input's weights on them."""

    inputs: list[int]
    weights: Array
    shape: Shape
    block: str


class Sampler:
    """Draws the inputs that are `needed`, with their correlations."""

    def __init__(self, covariance: Covariance, needed: Collection[str]) -> None:
        self.quantities = covariance.quantities
        self.needed = [index for index, quantity in enumerate(self.quantities) if quantity.name in needed]
        tied = {index for group in covariance.tied for index in group}
        self.independent: dict[int, list[Estimate]] = defaultdict(list)
        self.block_dof: dict[str, float] = {}
        users: dict[object, list[tuple[int, ErrorTerm, str]]] = defaultdict(list)
        for index in self.needed:
            if index not in tied:
                self._sort_sources(index, users)
        self.centres = [_centre_of(quantity) for quantity in self.quantities]
        self.shared = [self._shared(sharing) for sharing in users.values()]
        self.copulas = [(group, _root(covariance.matrix(group))) for group in covariance.tied]
        self.margins = {index: self._margin(index) for index in tied}

    def _sort_sources(self, index: int, users: dict[object, list[tuple[int, ErrorTerm, str]]]) -> None:
        """List each source of an input as independent, or among the `users` of the errors that it shares."""
        for source in self._sources(index):
            if not source.terms:
                self.independent[index].append(source)
            for term in source.terms:
                users[term.key or id(term)].append((index, term, source.block))
            if source.block and source.shape == NORMAL:
                self.block_dof[source.block] = min(source.dof, self.block_dof.get(source.block, math.inf))

    def _sources(self, index: int) -> list[Estimate]:
        return [source for source in self.quantities[index].sources if source and source.u]

    @staticmethod
    def _shared(sharing: list[tuple[int, ErrorTerm, str]]) -> _Shared:
        weights = np.array([term.weights for _index, term, _block in sharing])
        if weights.shape[1] > weights.shape[0]:
            # A thousand simultaneous readings of two inputs span only two normal errors.
            weights = np.asarray(np.linalg.qr(weights.T, mode="r")).T
        return _Shared([index for index, _term, _block in sharing], weights, sharing[0][1].shape, sharing[0][2])

    def _margin(self, index: int) -> Callable[[Array], Array]:
        """Return the map from a standard normal value to this input's error, for the Gaussian copula."""
        sources, u = self._sources(index), float(self.quantities[index].u)
        if all(source.shape == NORMAL and not is_t(source) for source in sources):
            return lambda z: u * z
        only = sources[0]
        if len(sources) == 1 and is_t(only):
            return lambda z: -np.sign(z) * u * t_quantile(t_cdf(-np.abs(z), math.inf), only.dof)
        if len(sources) == 1 and only.times == 1 and not only.terms:
            return lambda z: u * only.shape.quantile(t_cdf(z, math.inf))
        # A sum of shapes has no formula for its quantiles. Every shape is symmetric, so tabulate |error|,
        # from one fixed stream: like inputs get like tables, and r = 1 still cancels exactly.
        random = stream(0)
        table = np.sort(np.abs(sum(draw_source(random, source, np.empty(_TABLE)) for source in sources)))
        return lambda z: (
            np.sign(z) * table[(_TABLE * (1 - 2 * t_cdf(-np.abs(z), math.inf))).astype(int).clip(0, _TABLE - 1)]
        )

    def draw(self, random: np.random.Generator, room: Room) -> dict[str, Real]:
        """Return one block of trials of each input. An exact input keeps its single value."""
        drawn = self._draw_independent(random, room)
        for index, error in chain(self._draw_shared(random, room.size), self._draw_tied(random, room.size)):
            if index in drawn:
                drawn[index] += error
            else:
                drawn[index] = error
        for index in drawn.keys() - self.independent.keys():
            drawn[index] += self.centres[index]
        return {quantity.name: drawn.get(index, quantity.value) for index, quantity in enumerate(self.quantities)}

    def _draw_independent(self, random: np.random.Generator, room: Room) -> dict[int, Array]:
        """Return, by input, its centre plus the errors that it shares with no other."""
        drawn = {}
        spare = room.take()
        for index, (first, *others) in self.independent.items():
            drawn[index] = draw_source(random, first, room.take(), float(self.centres[index]))
            for source in others:
                drawn[index] += draw_source(random, source, spare)
        return drawn

    def _draw_shared(self, random: np.random.Generator, size: int) -> Iterator[tuple[int, Array]]:
        """Yield each input's part in each shared error."""
        factors = {block: _t_factor(random, dof, size) for block, dof in self.block_dof.items()}
        for shared in self.shared:
            units = [shared.shape.draw(random, np.empty(size), 1.0) for _ in range(shared.weights.shape[1])]
            for index, weights in zip(shared.inputs, shared.weights, strict=True):
                yield index, _weighted(weights, units) * factors.get(shared.block, 1.0)

    def _draw_tied(self, random: np.random.Generator, size: int) -> Iterator[tuple[int, Array]]:
        """Yield the error of each input that a stated r ties to others."""
        for group, root in self.copulas:
            units = [NORMAL.draw(random, np.empty(size), 1.0) for _ in group]
            for index, weights in zip(group, root, strict=True):
                yield index, self.margins[index](_weighted(weights, units))


def _centre_of(quantity: Quantity) -> Real:
    return quantity.value + sum(source.offset for source in quantity.sources if source)


def _weighted(weights: Array, units: list[Array]) -> Array:
    """Return the weighted sum of the unit errors.

    Not a matrix product: BLAS may add in another order when it has another number of threads.
    """
    total = np.zeros_like(units[0])
    for weight, unit in zip(weights, units, strict=True):
        if weight:
            total += weight * unit
    return total


def _root(matrix: Array) -> Array:
    """Return a square root that exists also for r = ±1, where Cholesky's fails."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * np.sqrt(np.where(eigenvalues > 1e-12, eigenvalues, 0))) @ vectors.T)
