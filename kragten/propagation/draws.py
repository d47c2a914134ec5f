"""Random values of the inputs (JCGM 101, clause 6)."""

import math
from collections import defaultdict
from collections.abc import Callable, Collection
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array, Real, Room
from ..basics.quantiles import t_cdf, t_quantile
from ..sources.kind import ErrorTerm, Estimate
from ..sources.shapes import NORMAL, Shape
from .covariance import Covariance

_MANY_TIMES = 30
"""A sum of more repeats than this is drawn as normal."""
_TABLE = 400_000


def stream(seed: int, *key: int) -> np.random.Generator:
    return np.random.Generator(np.random.SFC64(np.random.SeedSequence(seed, spawn_key=key)))


def _t_factor(random: np.random.Generator, dof: float, size: int) -> Real:
    """Normal errors times this are t (JCGM 101, 6.4.9); errors that share it are jointly t."""
    return np.sqrt(dof / random.chisquare(dof, size)) if math.isfinite(dof) else 1.0


def draw_source(random: np.random.Generator, source: Estimate, out: Array, centre: float = 0.0) -> Array:
    """Fills `out` with `centre` plus a source's error, when that is shared with no other."""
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
    return source.shape == NORMAL and math.isfinite(source.dof)


@dataclass(frozen=True)
class _Shared:
    """Unit errors that are drawn once, and each input's weights on them."""

    inputs: list[int]
    weights: Array
    shape: Shape
    block: str


class Sampler:
    def __init__(self, covariance: Covariance, needed: Collection[str]) -> None:
        self.quantities = covariance.quantities
        self.needed = [index for index, quantity in enumerate(self.quantities) if quantity.name in needed]
        tied = {index for group in covariance.tied for index in group}
        self.own: dict[int, list[Estimate]] = defaultdict(list)
        self.block_dof: dict[str, float] = {}
        users: dict[object, list[tuple[int, ErrorTerm, str]]] = defaultdict(list)
        for index in self.needed:
            for source in self._sources(index) if index not in tied else ():
                if not source.terms:
                    self.own[index].append(source)
                for term in source.terms:
                    users[term.key or id(term)].append((index, term, source.block))
                if source.block and source.shape == NORMAL:
                    self.block_dof[source.block] = min(source.dof, self.block_dof.get(source.block, math.inf))
        self.centres = [q.value + sum(source.offset for source in q.sources if source) for q in self.quantities]
        self.shared = [self._shared(sharing) for sharing in users.values()]
        self.copulas = [(group, _root(covariance.matrix(group))) for group in covariance.tied]
        self.margins = {index: self._margin(index) for index in tied}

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
        """The map from a standard normal value to this input's error, for the Gaussian copula."""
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
        drawn: dict[int, Array] = {}
        size, spare = room.size, room.take()

        def add(index: int, error: Array) -> None:
            if index in drawn:
                drawn[index] += error
            else:
                drawn[index] = error

        for index, (first, *others) in self.own.items():
            drawn[index] = draw_source(random, first, room.take(), float(self.centres[index]))
            for source in others:
                drawn[index] += draw_source(random, source, spare)
        factors = {block: _t_factor(random, dof, size) for block, dof in self.block_dof.items()}
        for shared in self.shared:
            units = [shared.shape.draw(random, np.empty(size), 1.0) for _ in range(shared.weights.shape[1])]
            for index, weights in zip(shared.inputs, shared.weights, strict=True):
                add(index, _weighted(weights, units) * factors.get(shared.block, 1.0))
        for group, root in self.copulas:
            units = [NORMAL.draw(random, np.empty(size), 1.0) for _ in group]
            for index, weights in zip(group, root, strict=True):
                add(index, self.margins[index](_weighted(weights, units)))
        for index in drawn.keys() - self.own.keys():
            drawn[index] += self.centres[index]
        return {quantity.name: drawn.get(index, quantity.value) for index, quantity in enumerate(self.quantities)}


def _weighted(weights: Array, units: list[Array]) -> Array:
    """Not a matrix product: BLAS may add in another order when it has another number of threads."""
    total = np.zeros_like(units[0])
    for weight, unit in zip(weights, units, strict=True):
        if weight:
            total += weight * unit
    return total


def _root(matrix: Array) -> Array:
    """A square root that exists also for r = ±1, where Cholesky's fails."""
    eigenvalues, vectors = np.linalg.eigh(matrix)
    return np.asarray((vectors * np.sqrt(np.where(eigenvalues > 1e-12, eigenvalues, 0))) @ vectors.T)
