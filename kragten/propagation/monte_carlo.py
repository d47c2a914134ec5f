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


def tolerance(u: float, digits: int) -> float:
    """JCGM 101, 7.9.2: half a unit of the last meaningful digit of u."""
    return 0.5 * 10.0 ** -places_for(float(f"{u:.{digits - 1}e}"), digits) if 0 < u < 1e300 else 0.0


class _Block(NamedTuple):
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
    blocks: list[_Block] = field(default_factory=list)

    def digest(self, values: Array, spare: Array, with_ends: bool, pictured: bool) -> _Block:
        errors = np.subtract(values, self.centre, out=spare)
        if not math.isfinite(total := float(errors.sum())):
            defined = np.isfinite(errors)
            values, errors = values[defined], errors[defined]
            total = float(errors.sum())
        if not (count := len(values)):
            return _Block(0)
        reach = self.U + 1e-13 * abs(self.centre)
        below, above = int(np.count_nonzero(errors < -reach)), int(np.count_nonzero(errors > reach))
        errors -= total / count
        errors *= errors
        squares, tails = float(errors.sum()), tails_of(values, self.p)
        ends = coverage_intervals([tails], self.p)[0] if with_ends else (0.0, 0.0)
        return _Block(count, total / count, squares, below, above, ends, tails, values.copy() if pictured else None)

    def _sums(self) -> Array:
        return np.array([(block.trials, block.mean, block.squares, *block.ends) for block in self.blocks]).T

    def moments(self) -> tuple[int, float, float]:
        counts, means, squares = self._sums()[:3]
        count = int(counts.sum())
        mean = float((counts * means).sum()) / max(count, 1)
        variance = float(squares.sum() + (counts * (means - mean) ** 2).sum()) / max(count - 1, 1)
        return count, self.centre + mean, math.sqrt(variance)

    def wobble(self, digits: int, heavy: bool) -> float:
        """JCGM 101, 7.9.4: twice the standard error of the least stable figure, over the tolerance."""
        counts, means, squares, low, high = self._sums()
        u = float(np.mean(high - low)) / 4 if heavy else self.moments()[2]
        figures = [low, high] if heavy else [low, high, means, np.sqrt(squares / np.maximum(counts - 1, 1))]
        worst = 2 * float(np.std(figures, axis=1, ddof=1).max()) / math.sqrt(len(counts))
        return worst / tolerance(u, digits) if tolerance(u, digits) else 0.0

    def summary(self, name: str, trials: int, seed: int, stable: bool | None) -> Simulated:
        count, mean, u = self.moments()
        if count < 2:
            raise BudgetError(_("{name} has no value in the simulated trials.").format(name=name))
        interval, shortest = coverage_intervals([block.tails for block in self.blocks], self.p)
        tails = sum(block.below for block in self.blocks) / count, sum(block.above for block in self.blocks) / count
        first = [block.values for block in self.blocks if block.values is not None]
        return Simulated(
            trials, seed, mean, u, interval, shortest, trials - count, stable, 1 - sum(tails), tails, first
        )


def _block_size(names: int) -> int:
    """Threads take turns between calls to numpy, so a block is as long as its arrays can be and stay in cache."""
    return 100_000 if names <= 15 else 50_000 if names <= 60 else 25_000


def _in_order(work: Callable[[int], list[_Block]], starts: range, threads: int) -> Iterator[list[_Block]]:
    with ThreadPoolExecutor(threads) as pool:
        running: deque[Future[list[_Block]]] = deque()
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
    sampler, block = Sampler(covariance, needed), _block_size(len(needed))
    most = trials or max(min(ADAPTIVE_MOST, 4 * ADAPTIVE_MOST // len(estimates)) // block, 2) * block
    tallies = {name: _Tally(y, U, p) for name, (y, U) in estimates.items()}

    per_thread = threading.local()

    def work(start: int) -> list[_Block]:
        size = min(block, most - start)
        if not hasattr(per_thread, "rows"):
            per_thread.rows = np.empty((len(needed) + _SPARE_ROWS, size))  # only the last block is shorter
        room, digests = Room(per_thread.rows[:, :size]), []
        spare = room.take()
        with np.errstate(all="ignore"):
            values = run_fast(model, sampler.draw(stream(seed, start // block), room), room)
            for name, tally in tallies.items():
                drawn = x if isinstance(x := values[name], np.ndarray) and x.ndim else np.full(size, x)
                digests.append(tally.digest(drawn, spare, not trials, start < _PICTURED))
        return digests

    done, wobble = 0, math.inf
    for digests in _in_order(work, range(0, most, block), threads or min(os.cpu_count() or 1, 8)):
        done = min(done + block, most)
        for tally, figures in zip(tallies.values(), digests, strict=True):
            tally.blocks.append(figures)
        if progress:
            progress(done, most)
        if not trials and done % (_ADAPTIVE_LEAST_BLOCKS * block) == 0:
            with np.errstate(all="ignore"):
                wobble = max(tally.wobble(digits, heavy) for tally in tallies.values())
            if wobble <= 0.2:  # JCGM 101, 8.2: a fifth of the tolerance, for a run that is to validate another method
                break
    with np.errstate(all="ignore"):
        return {name: t.summary(name, done, seed, None if trials else wobble <= 1) for name, t in tallies.items()}
