"""The least-squares fit of a calibration line or curve (QUAM E.4, GUM H.3, ISO/TS 28037)."""

import math
from dataclasses import dataclass, replace

import numpy as np

from ...basics.arrays import Array, Real
from ...basics.language import N_, _
from ...basics.numerals import show_beside
from ...basics.problems import FieldError
from ...basics.quantiles import two_sided
from ..fields import NOT_NEGATIVE, POSITIVE, Rule, checked, for_each, numbers
from ..statistics import offsets
from .line import WEIGHT_RULES, Line

DEGREE = Rule(lambda x: x in (1, 2), N_("It must be 1 or 2, and is {value}."), "OR({0}=1,{0}=2)")
ALPHA = Rule(
    lambda x: 1e-9 < x < 0.5,
    N_("It must lie between 0 and 0.5, and is {value}; write 1 % as 0.01."),
    "{0}>1E-9,{0}<0.5",
)
_MOST_STEPS = 500


@dataclass(frozen=True)
class Fit:
    """y = y0 + slope (x − x0) + bend arc(x), written so that height, slope and bend are uncorrelated.

    (x0, y0) is the weighted centre, or the origin. A straight line has no bend.
    """

    line: Line
    x: Array
    y: Array
    weights: Array
    residuals: Array
    x0: float
    y0: float
    slope: float
    s: float
    """The weighted residuals' standard deviation; NaN if no point is spare."""
    spare: int
    """Points beyond those that fix the line."""
    u_y0: float
    u_slope: float
    bend: float = 0.0
    u_bend: float = 0.0
    tilt: float = 0.0
    lift: float = 0.0

    @property
    def is_curved(self) -> bool:
        return self.line.degree == 2

    @property
    def is_known(self) -> bool:
        """Whether u rests on known u(y), and not on the residuals."""
        return bool(self.line.known("u_y"))

    @property
    def is_weighted(self) -> bool:
        return self.is_known or bool(self.line.weights)

    @property
    def dof(self) -> float:
        return math.inf if self.is_known else self.spare

    @property
    def chi_squared(self) -> float:
        return float(self.weights @ self.residuals**2)

    def arc(self, x: Real) -> Real:
        """The parabola that is orthogonal to every straight line, over the standards."""
        return (x - self.x0) * (x - self.x0 - self.tilt) - self.lift if self.is_curved else 0.0

    def at(self, x: Real) -> Real:
        return self.y0 + self.slope * (x - self.x0) + self.bend * self.arc(x)

    def errors_at(self, x: Real) -> dict[str, Real]:
        """The independent parts of the curve's uncertainty at x."""
        parts = {"height": self.u_y0, "slope": (x - self.x0) * self.u_slope}
        return parts | {"bend": self.arc(x) * self.u_bend} if self.is_curved else parts

    def u_at(self, x: Real) -> Real:
        """GUM equation H.15."""
        return np.hypot(np.hypot(self.u_y0, (x - self.x0) * self.u_slope), self.arc(x) * self.u_bend)

    def gradient(self, x: Real) -> Real:
        return self.slope + self.bend * (2 * (x - self.x0) - self.tilt) if self.is_curved else self.slope

    def u_gradient(self, x: Real) -> Real:
        return np.hypot(self.u_slope, self.u_bend * (2 * (x - self.x0) - self.tilt)) if self.is_curved else self.u_slope

    @property
    def reach(self) -> tuple[float, float]:
        """From the lowest standard to the highest, and to the origin if the line is held there."""
        return min(float(self.x.min()), self.x0), max(float(self.x.max()), self.x0)

    @property
    def turning_point(self) -> float:
        return self.x0 - float(self.gradient(self.x0)) / (2 * self.bend) if self.bend else math.inf

    def read(self, y: Real) -> Real:
        """The x of a response, on the standards' side of the turning point; NaN where the curve never reaches it."""
        if not self.is_curved:
            return self.x0 + (y - self.y0) / self.slope
        rise, b = y - self.at(self.x0), self.gradient(self.x0)
        root: Real = np.sqrt(1 + 4 * self.bend * rise / (b * b))
        return self.x0 + 2 * rise / (b * (1 + root))

    def band(self, x: Real, p: float) -> tuple[Real, Real]:
        """The confidence interval of the curve at each x."""
        half = two_sided(p, self.dof) * self.u_at(x)
        return self.at(x) - half, self.at(x) + half

    @property
    def r_squared(self) -> float | None:
        """Weighted as the fit is. A line held at the origin is compared with y = 0, as LINEST does."""
        total = float(self.weights @ (self.y - self.y0) ** 2)
        return 1 - self.chi_squared / total if total else None

    def equation(self) -> str:
        """Each coefficient to the second digit of its u."""
        terms = [(self.bend, self.u_bend, " x²")] * self.is_curved + [(self.gradient(0.0), self.u_gradient(0.0), " x")]
        terms += [(self.at(0.0), self.u_at(0.0), "")] * (not self.line.through_origin)
        parts = (f"{'−' if c < 0 else '+'} {show_beside(abs(float(c)), float(u), 2)}{power}" for c, u, power in terms)
        return f"y = {' '.join(parts)}".replace("= + ", "= ").replace("= − ", "= −")

    def weight_at(self, x: Real) -> Real:
        """The weight that a standard would have at this level, between its neighbours'."""
        levels, level_of = np.unique(self.x, return_inverse=True)
        logs = np.bincount(level_of, np.log(self.weights)) / np.bincount(level_of)
        return np.exp(
            np.interp(np.log(np.maximum(x, levels[0])), np.log(levels), logs)
            if levels[0] > 0
            else np.interp(x, levels, logs)
        )


def _weights(line: Line, x: list[float]) -> Array:
    if line.known("u_y"):
        if line.weights:
            raise FieldError("weights", _("Known u(y) set the weights; give one of the two."))
        return np.asarray(np.array(for_each("u_y", line.u_y, len(x), POSITIVE)) ** -2.0)
    if line.known("u_x"):
        raise FieldError("u_y", _("Known u(x) need known u(y) too."))
    if isinstance(line.weights, str):
        if line.weights not in WEIGHT_RULES:
            raise FieldError("weights", _("Weights are a list of numbers, 1/x or 1/x^2."))
        if 0 in x:
            raise FieldError(
                "weights", _("A standard at x = 0 cannot be weighted by 1/x; leave it out or give weights.")
            )
        return np.asarray(np.abs(x) ** -float(WEIGHT_RULES[line.weights]))
    weights = numbers("weights", line.weights, POSITIVE, gaps=False) or [1.0] * len(x)
    if len(weights) != len(x):
        raise FieldError("weights", _("Each standard needs a weight."))
    return np.array(weights)


def _least_squares(line: Line, x: list[float], y: list[float], w: Array, spare: int) -> Fit:
    """Term by term: each is fitted to what the ones before it leave."""
    dx, dy, x0, y0 = np.array(x), np.array(y), 0.0, 0.0
    if not line.through_origin:
        dx, dy = offsets(x), offsets(y)
        x0, y0 = float(np.average(dx, weights=w)), float(np.average(dy, weights=w))
        dx, dy, x0, y0 = dx - x0, dy - y0, x[0] + x0, y[0] + y0
    sxx = float(w @ dx**2)
    if not sxx:
        raise FieldError("x", _("All standards are at one level; a line needs at least two levels."))
    slope = float(w @ (dx * dy)) / sxx
    residuals, bend, tilt, lift, saa = dy - slope * dx, 0.0, 0.0, 0.0, math.inf
    if line.degree == 2:
        if len({*x, *[0.0] * line.through_origin}) < 3:
            raise FieldError("x", _("A quadratic curve needs standards at three levels or more."))
        tilt, lift = float(w @ dx**3) / sxx, 0.0 if line.through_origin else sxx / float(w.sum())
        arc = dx * (dx - tilt) - lift
        saa = w @ arc**2
        bend = float(w @ (arc * residuals) / saa)
        residuals = residuals - bend * arc
    squares = float(w @ residuals**2)
    if not math.isfinite(squares + sxx):
        raise FieldError("x", _("This number is too large."))
    s = math.sqrt(squares / spare) if spare else math.nan
    scale = 1.0 if line.known("u_y") else s
    u_y0 = 0.0 if line.through_origin else scale / math.sqrt(w.sum())
    straight = Fit(line, np.array(x), np.array(y), w, residuals, x0, y0, slope, s, spare, u_y0, scale / math.sqrt(sxx))
    return replace(straight, bend=bend, u_bend=scale / math.sqrt(saa), tilt=tilt, lift=lift)


def _with_u_x(first: Fit) -> Fit:
    """ISO/TS 28037, 7: move each point to its likeliest place along the line, fit again, and repeat until still."""
    line, x, y, slope = first.line, first.x, first.y, first.slope
    x_variance = np.square(for_each("u_x", line.u_x, len(x), NOT_NEGATIVE))
    for _step in range(_MOST_STEPS):
        w = 1 / (1 / first.weights + slope * slope * x_variance)
        misses = y - slope * x
        misses -= 0.0 if line.through_origin else np.average(misses, weights=w)
        moves = w * slope * x_variance * misses
        found = _least_squares(line, (x + moves).tolist(), (y + slope * moves).tolist(), w, first.spare)
        if abs(found.slope - slope) <= 1e-11 * found.u_slope + 1e-14 * abs(slope):
            return replace(found, x=x, y=y)
        slope = found.slope
    raise FieldError("u_x", _("The fit does not settle: u(x) is too large beside the range of the standards."))


def fit(line: Line) -> Fit:
    x, y = numbers("x", line.x, gaps=False), numbers("y", line.y, gaps=False)
    if len(x) != len(y):
        message = _("The two columns must be equally long, and have {one} and {other} numbers.")
        raise FieldError("y", message.format(one=len(x), other=len(y)))
    if line.alpha is not None:
        checked("alpha", line.alpha, ALPHA)
    terms = int(checked("degree", line.degree, DEGREE)) + (not line.through_origin)
    if len(x) < (least := terms + (not line.known("u_y"))):
        message = _("At least {least} points are needed to tell the scatter about the line; {count} given.")
        message = _("At least {least} needed; {count} given.") if line.known("u_y") else message
        raise FieldError("x", message.format(least=least, count=len(x)))
    if line.known("u_x") and line.degree == 2:
        raise FieldError("u_x", _("Known u(x) can be used with a straight line only."))
    found = _least_squares(line, x, y, _weights(line, x), len(x) - terms)
    return _with_u_x(found) if line.known("u_x") else found
