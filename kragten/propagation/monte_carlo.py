"""Propagation of distributions (JCGM 101:2008).

Trials come in blocks, each with a random stream of its own, and blocks are always summed in order.
So one seed gives the same figures on any number of threads.
"""

import math
import os
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.numerals import places_for
from ..basics.problems import BudgetError
from ..model.numeric import run_fast
from ..model.parser import Model
from .covariance import Covariance
from .draws import Sampler, stream
from .intervals import Interval, coverage_intervals

BLOCK = 25_000
ADAPTIVE_MOST = 10**7
_ADAPTIVE_LEAST_BLOCKS = 8
_BINS = 120

Progress = Callable[[int, int], None]
"""Told the trials done and the most there will be. It cancels the run by raising."""


@dataclass(frozen=True)
class Simulated:
    trials: int
    seed: int
    mean: float
    u: float
    interval: Interval
    shortest: Interval
    undefined: int
    """Trials in which the model had no value. The other figures rest on the remaining ones."""
    stable: bool | None
    """Whether an adaptive run met its tolerance; None for a set number of trials."""
    coverage: float
    """The share of the results inside y ± U."""
    _tails: tuple[float, float]
    """The shares below and above y ± U."""
    _histogram: tuple[Array, Array] = field(repr=False, compare=False)


def tolerance(u: float, digits: int) -> float:
    """JCGM 101, 7.9.2: half a unit of the last meaningful digit of u."""
    return 0.5 * 10.0 ** -places_for(float(f"{u:.{digits - 1}e}"), digits) if 0 < u < 1e300 else 0.0


@dataclass
class _Tally:
    """One result's values, and each block's count, mean and sum of squares, taken from `centre`."""

    centre: float
    U: float
    values: Array
    blocks: list[tuple[float, ...]] = field(default_factory=list)

    def store(self, start: int, drawn: Array, p: float | None) -> tuple[float, ...]:
        self.values[start : start + len(drawn)] = drawn
        errors = drawn - self.centre
        total = float(errors.sum())
        if not math.isfinite(total):
            errors = errors[np.isfinite(errors)]
            total = float(errors.sum())
        if not len(errors):
            return 0, 0.0, 0.0, 0.0, 0.0
        ends = coverage_intervals(errors, p)[0] if p else (0.0, 0.0)
        errors -= total / len(errors)
        errors *= errors
        return len(errors), total / len(errors), float(errors.sum()), *ends

    def moments(self) -> tuple[int, float, float]:
        counts, means, squares = np.array(self.blocks).T[:3]
        count = int(counts.sum())
        mean = float((counts * means).sum()) / max(count, 1)
        variance = float(squares.sum() + (counts * (means - mean) ** 2).sum()) / max(count - 1, 1)
        return count, self.centre + mean, math.sqrt(variance)

    def wobble(self, digits: int, heavy: bool) -> float:
        """JCGM 101, 7.9.4: twice the standard error of the least stable figure, over the tolerance."""
        counts, means, squares, low, high = np.array(self.blocks).T
        u = float(np.mean(high - low)) / 4 if heavy else self.moments()[2]
        figures = [low, high] if heavy else [low, high, means, np.sqrt(squares / np.maximum(counts - 1, 1))]
        worst = 2 * float(np.std(figures, axis=1, ddof=1).max()) / math.sqrt(len(counts))
        return worst / tolerance(u, digits) if tolerance(u, digits) else 0.0

    def summary(self, name: str, trials: int, seed: int, p: float, stable: bool | None) -> Simulated:
        count, mean, u = self.moments()
        if count < 2:
            raise BudgetError(_("{name} has no value in the simulated trials.").format(name=name))
        values = self.values[:trials]
        if count < trials:
            values = values[np.isfinite(values)]
        interval, shortest = coverage_intervals(values, p)
        reach = self.U + 1e-13 * abs(self.centre)
        below = np.count_nonzero(values < self.centre - reach) / count
        above = np.count_nonzero(values > self.centre + reach) / count
        tails, histogram = (float(below), float(above)), _histogram(values, interval)
        return Simulated(
            trials, seed, mean, u, interval, shortest, trials - count, stable, 1 - sum(tails), tails, histogram
        )


def _histogram(values: Array, interval: Interval) -> tuple[Array, Array]:
    """Bin edges and density. A picture needs no more than the first trials."""
    low, high = interval
    margin = max(0.5 * (high - low), 1e-12 * abs(low)) or 1.0
    shown = values[:200_000]
    with np.errstate(all="ignore"):
        edges = np.linspace(low - margin, high + margin, _BINS + 1)
        bins = np.clip((shown - edges[0]) * (1 / (edges[1] - edges[0])) + 1, 0, _BINS + 1).astype(np.intp)
        return edges, np.bincount(bins, minlength=_BINS + 2)[1:-1] / (len(shown) * (edges[1] - edges[0]))


def _in_order(
    work: Callable[[int], list[tuple[float, ...]]], starts: range, threads: int
) -> Iterator[list[tuple[float, ...]]]:
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[list[tuple[float, ...]]]] = deque()
        for start in starts:
            running.append(pool.submit(work, start))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()


def simulate(
    model: Model,
    covariance: Covariance,
    estimates: Mapping[str, tuple[float, float]],
    *,
    trials: int | None,
    seed: int,
    p: float,
    digits: int,
    heavy: bool,
    threads: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Simulated]:
    """Every result in `estimates`, given as (y, U), from the same draws. With `heavy`, mean and u never settle."""
    needed = model.needed_by(list(estimates))
    model = replace(model, equations=tuple(e for e in model.equations if e.name in needed))
    sampler = Sampler(covariance, needed)
    most = trials or max(min(ADAPTIVE_MOST, 4 * ADAPTIVE_MOST // len(estimates)) // BLOCK, 2) * BLOCK
    tallies = {name: _Tally(y, U, np.empty(most)) for name, (y, U) in estimates.items()}

    def work(start: int) -> list[tuple[float, ...]]:
        size = min(BLOCK, most - start)
        with np.errstate(all="ignore"):
            values = run_fast(model, sampler.draw(stream(seed, start // BLOCK), size))
            return [
                t.store(start, np.broadcast_to(values[name], size), None if trials else p)
                for name, t in tallies.items()
            ]

    done, wobble = 0, math.inf
    for block in _in_order(work, range(0, most, BLOCK), threads or min(os.cpu_count() or 1, 8)):
        done = min(done + BLOCK, most)
        for tally, figures in zip(tallies.values(), block, strict=True):
            tally.blocks.append(figures)
        if progress:
            progress(done, most)
        if not trials and done % (_ADAPTIVE_LEAST_BLOCKS * BLOCK) == 0:
            with np.errstate(all="ignore"):
                wobble = max(tally.wobble(digits, heavy) for tally in tallies.values())
            if wobble <= 0.2:  # JCGM 101, 8.2: a fifth of the tolerance, for a run that is to validate another method
                break
    with np.errstate(all="ignore"):
        return {name: t.summary(name, done, seed, p, None if trials else wobble <= 1) for name, t in tallies.items()}
