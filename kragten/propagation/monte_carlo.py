"""Propagation of distributions (JCGM 101:2008).

Trials come in blocks, each with a random stream of its own, and blocks are always summed in order.
So one seed gives the same figures on any number of threads.
"""

import math
import os
import threading
from collections import deque
from collections.abc import Callable, Iterator, Mapping
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field, replace
from typing import NamedTuple

import numpy as np

from ..basics.arrays import Array, Room
from ..basics.language import _
from ..basics.numerals import places_for
from ..basics.problems import BudgetError
from ..model.numeric import run_fast
from ..model.parser import Model
from .covariance import Covariance
from .draws import Sampler, stream
from .intervals import Interval, Tails, coverage_intervals, tails_of

ADAPTIVE_MOST = 10**7
_ADAPTIVE_LEAST_BLOCKS = 8
_PICTURED = 100_000
_SPARE_ROWS = 8

Progress = Callable[[int, int], None]
"""Told the trials done and the most there will be. It cancels the run by raising."""


@dataclass(frozen=True)
class Simulated:
    """The figures of one result from a Monte Carlo run."""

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
    _first: list[Array] = field(repr=False, compare=False)
    """The results of the first blocks, which are all that a picture needs."""
    _is_for_few_data: bool = False
    """y ± U falls short, and would not if every u were known exactly."""


def tolerance(u: float, digits: int) -> float:
    """Return half a unit of the last meaningful digit of u (JCGM 101, 7.9.2)."""
    if not 0 < u < 1e300:
        return 0.0
    reported = float(f"{u:.{digits - 1}e}")
    return 0.5 * 10.0 ** -places_for(reported, digits)


class _Digest(NamedTuple):
    """What is kept of one result's trials in one block, worked out while they are still in the processor's cache."""

    trials: int
    """Those that have a value."""
    mean: float = 0.0
    """Taken from the centre."""
    squares: float = 0.0
    below: int = 0
    above: int = 0
    ends: Interval = (0.0, 0.0)
    tails: Tails = Tails(0, np.empty(0), np.empty(0))
    values: Array | None = None


@dataclass
class _Tally:
    """One result's blocks. Its stated interval is `centre` ± `U`."""

    centre: float
    U: float
    p: float
    blocks: list[_Digest] = field(default_factory=list)

    def digest(self, values: Array, spare: Array, with_ends: bool, pictured: bool) -> _Digest:
        """Return what is kept of one block's values. `spare` is written over."""
        errors = np.subtract(values, self.centre, out=spare)
        total = float(errors.sum())
        if not math.isfinite(total):
            defined = np.isfinite(errors)
            values = values[defined]
            errors = errors[defined]
            total = float(errors.sum())
        count = len(values)
        if not count:
            return _Digest(0)
        reach = self.U + 1e-13 * abs(self.centre)
        below = int(np.count_nonzero(errors < -reach))
        above = int(np.count_nonzero(errors > reach))
        errors -= total / count
        errors *= errors
        squares = float(errors.sum())
        tails = tails_of(values, self.p)
        ends = coverage_intervals([tails], self.p)[0] if with_ends else (0.0, 0.0)
        return _Digest(count, total / count, squares, below, above, ends, tails, values.copy() if pictured else None)

    def _sums(self) -> Array:
        return np.array([(block.trials, block.mean, block.squares, *block.ends) for block in self.blocks]).T

    def moments(self) -> tuple[int, float, float]:
        """Return the count, the mean and the standard deviation of all trials that have a value."""
        counts, means, squares = self._sums()[:3]
        count = int(counts.sum())
        mean = float((counts * means).sum()) / max(count, 1)
        variance = float(squares.sum() + (counts * (means - mean) ** 2).sum()) / max(count - 1, 1)
        return count, self.centre + mean, math.sqrt(variance)

    def instability(self, digits: int, heavy: bool) -> float:
        """Return twice the standard error of the least stable figure, over the tolerance (JCGM 101, 7.9.4)."""
        counts, means, squares, low, high = self._sums()
        if heavy:
            u = float(np.mean(high - low)) / 4
            figures = [low, high]
        else:
            u = self.moments()[2]
            figures = [low, high, means, np.sqrt(squares / np.maximum(counts - 1, 1))]
        worst = 2 * float(np.std(figures, axis=1, ddof=1).max()) / math.sqrt(len(counts))
        return worst / tolerance(u, digits) if tolerance(u, digits) else 0.0

    def summary(self, name: str, trials: int, seed: int, stable: bool | None) -> Simulated:
        """Return the figures of the whole run."""
        count, mean, u = self.moments()
        if count < 2:
            raise BudgetError(_("{name} has no value in the simulated trials.").format(name=name))
        interval, shortest = coverage_intervals([block.tails for block in self.blocks], self.p)
        below = sum(block.below for block in self.blocks)
        above = sum(block.above for block in self.blocks)
        tails = (below / count, above / count)
        first = [block.values for block in self.blocks if block.values is not None]
        return Simulated(
            trials, seed, mean, u, interval, shortest, trials - count, stable, 1 - sum(tails), tails, first
        )


def _block_size(names: int) -> int:
    """Return the trials in a block, for a model with so many inputs and lines.

    Threads take turns between calls to numpy, so a block is as long as its arrays can be and stay in cache.
    """
    if names <= 15:
        return 100_000
    if names <= 60:
        return 50_000
    return 25_000


class _Run:
    """One simulation: what is drawn and computed, in blocks of which size, and the tally of each result."""

    def __init__(
        self, model: Model, covariance: Covariance, tallies: dict[str, _Tally], trials: int | None, seed: int
    ) -> None:
        self.needed = model.needed_by(list(tallies))
        self.model = replace(model, equations=tuple(line for line in model.equations if line.name in self.needed))
        self.sampler = Sampler(covariance, self.needed)
        self.tallies = tallies
        self.seed = seed
        self.is_adaptive = not trials
        self.block_size = _block_size(len(self.needed))
        self.most = trials or self._adaptive_limit()
        self._per_thread = threading.local()

    def _adaptive_limit(self) -> int:
        """Return the most trials of an adaptive run, in whole blocks. Many results get fewer."""
        limit = min(ADAPTIVE_MOST, 4 * ADAPTIVE_MOST // len(self.tallies))
        return max(limit // self.block_size, 2) * self.block_size

    def compute_block(self, start: int) -> list[_Digest]:
        """Draw the block that starts at this trial, and return its digest for each result."""
        size = min(self.block_size, self.most - start)
        if not hasattr(self._per_thread, "rows"):
            self._per_thread.rows = np.empty((len(self.needed) + _SPARE_ROWS, size))  # only the last block is shorter
        room = Room(self._per_thread.rows[:, :size])
        spare = room.take()
        digests = []
        with np.errstate(all="ignore"):
            inputs = self.sampler.draw(stream(self.seed, start // self.block_size), room)
            values = run_fast(self.model, inputs, room)
            for name, tally in self.tallies.items():
                drawn = values[name]
                if not (isinstance(drawn, np.ndarray) and drawn.ndim):
                    drawn = np.full(size, drawn)
                digests.append(tally.digest(drawn, spare, self.is_adaptive, start < _PICTURED))
        return digests

    def record(self, digests: list[_Digest]) -> None:
        """Add one block to the tallies."""
        for tally, digest in zip(self.tallies.values(), digests, strict=True):
            tally.blocks.append(digest)

    def instability(self, digits: int, heavy: bool) -> float:
        """Return the instability of the least stable result."""
        with np.errstate(all="ignore"):
            return max(tally.instability(digits, heavy) for tally in self.tallies.values())


def _in_order(work: Callable[[int], list[_Digest]], starts: range, threads: int) -> Iterator[list[_Digest]]:
    """Yield the work on each block in order, while threads work a few blocks ahead."""
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[list[_Digest]]] = deque()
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
    p: float | Mapping[str, float],
    digits: int,
    heavy: bool,
    threads: int | None = None,
    progress: Progress | None = None,
) -> dict[str, Simulated]:
    """Simulate every result in `estimates`, given as (y, U), from the same draws.

    `p` is the probability that intervals cover, for all results or by name.
    With no `trials`, run until `digits` digits are stable. `heavy` says that the mean and u never settle.
    """
    levels = p if isinstance(p, Mapping) else dict.fromkeys(estimates, p)
    tallies = {name: _Tally(y, U, levels[name]) for name, (y, U) in estimates.items()}
    run = _Run(model, covariance, tallies, trials, seed)
    threads = threads or min(os.cpu_count() or 1, 8)
    done = 0
    instability = math.inf
    for digests in _in_order(run.compute_block, range(0, run.most, run.block_size), threads):
        done = min(done + run.block_size, run.most)
        run.record(digests)
        if progress:
            progress(done, run.most)
        if run.is_adaptive and done % (_ADAPTIVE_LEAST_BLOCKS * run.block_size) == 0:
            instability = run.instability(digits, heavy)
            if (
                instability <= 0.2
            ):  # JCGM 101, 8.2: a fifth of the tolerance, for a run that is to validate another method
                break
    stable = instability <= 1 if run.is_adaptive else None
    with np.errstate(all="ignore"):
        return {name: tally.summary(name, done, seed, stable) for name, tally in tallies.items()}
