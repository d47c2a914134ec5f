"""Distributions scaled to mean 0 and standard deviation 1: their draws, quantiles and outlines."""

import math
from dataclasses import dataclass

import numpy as np

from ..basics.arrays import Array
from ..basics.quantiles import t_density, t_quantile


@dataclass(frozen=True)
class Shape:
    """The normal distribution. The simulation makes it a t where the degrees of freedom are finite."""

    def draw(self, random: np.random.Generator, size: int, scale: float) -> Array:
        draws = random.standard_normal(size)
        draws *= scale
        return draws

    def quantile(self, p: Array) -> Array:
        return t_quantile(p, math.inf)

    def density(self, x: Array) -> Array:
        return t_density(x, math.inf)


@dataclass(frozen=True)
class Trapezoid(Shape):
    """GUM 4.3.9. `beta` is top over base: 1 is a rectangle and 0 a triangle."""

    beta: float

    @property
    def divisor(self) -> float:
        return math.sqrt(6 / (1 + self.beta**2))

    def draw(self, random: np.random.Generator, size: int, scale: float) -> Array:
        """JCGM 101, 6.4.4: the sum of two rectangles."""
        a = self.divisor * scale
        draws = random.random(size)
        draws *= a * (1 + self.beta)
        if self.beta < 1:
            draws += random.random(size) * (a * (1 - self.beta))
        draws -= a
        return draws

    def quantile(self, p: Array) -> Array:
        b, tail = self.beta, np.minimum(p, 1 - p)
        on_slope = tail < (1 - b) / (2 * (1 + b))
        distance = np.where(on_slope, 1 - np.sqrt(2 * tail * (1 - b * b)), (0.5 - tail) * (1 + b))
        return np.asarray(np.sign(p - 0.5) * distance * self.divisor)

    def density(self, x: Array) -> Array:
        inside = (1 - np.abs(x) / self.divisor) / max(1 - self.beta, 1e-12)
        return np.asarray(np.clip(inside, 0, 1) / (self.divisor * (1 + self.beta)))


@dataclass(frozen=True)
class Arcsine(Shape):
    """JCGM 101, 6.4.6: a quantity that cycles between two limits."""

    def draw(self, random: np.random.Generator, size: int, scale: float) -> Array:
        return self.quantile(random.random(size)) * scale

    def quantile(self, p: Array) -> Array:
        return np.asarray(-math.sqrt(2) * np.cos(math.pi * p))

    def density(self, x: Array) -> Array:
        return np.where(x * x < 2, 1 / (math.pi * np.sqrt(np.maximum(2 - x * x, 0.1))), 0.0)


NORMAL = Shape()
RECTANGLE = Trapezoid(1.0)
TRIANGLE = Trapezoid(0.0)
ARCSINE = Arcsine()
