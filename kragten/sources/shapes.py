"""Distributions scaled to mean 0 and standard deviation 1: their draws, quantiles and outlines."""

from __future__ import annotations  # so that numpy.random is loaded only for a simulation

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ..basics.arrays import Array
from ..basics.quantiles import t_density, t_quantile

_HALF_RANGE = 2.0**31


def _words(random: np.random.Generator, count: int) -> NDArray[np.int32]:
    """Return uniform whole numbers of 32 bits, two from each turn of the generator."""
    return random.bit_generator.random_raw((count + 1) // 2).view(np.int32)[:count]


@dataclass(frozen=True)
class Shape:
    """The normal distribution. The simulation makes it a t where the degrees of freedom are finite."""

    def draw(self, random: np.random.Generator, out: Array, scale: float, centre: float = 0.0) -> Array:
        """Fill `out` with draws by the Box–Muller method (JCGM 101, C.4), out to 6.7 standard deviations.

        The unit error is worked in single precision, for which the processor takes many logarithms and sines at once.
        """
        half = (len(out) + 1) // 2
        words = _words(random, 2 * half)
        radius = np.add(words[:half].view(np.uint32), 0.5, dtype=np.float32)
        radius *= 0.5 / _HALF_RANGE
        np.log(radius, out=radius)
        radius *= -2
        np.sqrt(radius, out=radius)
        angle = np.multiply(words[half:], math.pi / _HALF_RANGE, dtype=np.float32)
        units = np.empty((2, half), np.float32)
        np.cos(angle, out=units[0])
        np.sin(angle, out=units[1])
        units *= radius
        np.multiply(units.reshape(-1)[: len(out)], scale, out=out, dtype=np.float64)
        out += centre
        return out

    def quantile(self, p: Array) -> Array:
        """Return the values below which the fractions `p` lie."""
        return t_quantile(p, math.inf)

    def density(self, x: Array) -> Array:
        """Return the probability density at `x`."""
        return t_density(x, math.inf)


@dataclass(frozen=True)
class Trapezoid(Shape):
    """A trapezoidal distribution (GUM 4.3.9). `beta` is top over base: 1 is a rectangle and 0 a triangle."""

    beta: float

    @property
    def divisor(self) -> float:
        """The half-width of the base, in standard deviations."""
        return math.sqrt(6 / (1 + self.beta**2))

    def draw(self, random: np.random.Generator, out: Array, scale: float, centre: float = 0.0) -> Array:
        """Fill `out` with draws, each the sum of two rectangles (JCGM 101, 6.4.4)."""
        step = self.divisor * scale / (2 * _HALF_RANGE)
        np.multiply(_words(random, len(out)), step * (1 + self.beta), out=out)
        if self.beta < 1:
            out += _words(random, len(out)) * (step * (1 - self.beta))
        out += centre + step  # the words' mean is −½
        return out

    def quantile(self, p: Array) -> Array:
        """Return the values below which the fractions `p` lie."""
        b = self.beta
        tail = np.minimum(p, 1 - p)
        on_slope = tail < (1 - b) / (2 * (1 + b))
        distance = np.where(on_slope, 1 - np.sqrt(2 * tail * (1 - b * b)), (0.5 - tail) * (1 + b))
        return np.asarray(np.sign(p - 0.5) * distance * self.divisor)

    def density(self, x: Array) -> Array:
        """Return the probability density at `x`."""
        inside = (1 - np.abs(x) / self.divisor) / max(1 - self.beta, 1e-12)
        return np.asarray(np.clip(inside, 0, 1) / (self.divisor * (1 + self.beta)))


@dataclass(frozen=True)
class Arcsine(Shape):
    """The distribution of a quantity that cycles between two limits (JCGM 101, 6.4.6)."""

    def draw(self, random: np.random.Generator, out: Array, scale: float, centre: float = 0.0) -> Array:
        """Fill `out` with draws, as quantiles of uniform ones."""
        return np.add(self.quantile(random.random(out=out)) * scale, centre, out=out)

    def quantile(self, p: Array) -> Array:
        """Return the values below which the fractions `p` lie."""
        return np.asarray(-math.sqrt(2) * np.cos(math.pi * p))

    def density(self, x: Array) -> Array:
        """Return the probability density at `x`, cut off where it rises without limit."""
        return np.where(x * x < 2, 1 / (math.pi * np.sqrt(np.maximum(2 - x * x, 0.1))), 0.0)


NORMAL = Shape()
RECTANGLE = Trapezoid(1.0)
TRIANGLE = Trapezoid(0.0)
ARCSINE = Arcsine()
