"""The least-squares fit of a calibration line or curve (QUAM E.4, GUM H.3, ISO/TS 28037)."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ...basics.arrays import Array, Real
from ...basics.language import N_, _
from ...basics.numerals import show, show_beside
from ...basics.problems import FieldError
from ...basics.quantiles import two_sided
from ..fields import COUNT, NOT_NEGATIVE, POSITIVE, Rule, checked, for_each, numbers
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
    """A fitted line or curve: y = y0 + slope (x − x0) + bend arc(x).

    It is written so that height, slope and bend are uncorrelated.
    (x0, y0) is the weighted centre, or the origin. A straight line has no bend.
    """

    line: Line
    used: tuple[int, ...]
    """The indices of the standards that are not excluded. The arrays below hold only these."""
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
        """Whether it is a quadratic."""
        return self.line.degree == 2

    @property
    def is_known(self) -> bool:
        """Whether u rests on known u(y), and not on the residuals."""
        return bool(self.line.known("u_y"))

    @property
    def is_weighted(self) -> bool:
        """Whether the standards have weights, typed or from known u(y)."""
        return self.is_known or bool(self.line.weights)

    @property
    def dof(self) -> float:
        """The degrees of freedom of its uncertainties."""
        return math.inf if self.is_known else self.spare

    @property
    def chi_squared(self) -> float:
        """The weighted sum of the squared residuals."""
        return float(self.weights @ self.residuals**2)

    def arc(self, x: Real) -> Real:
        """Return the parabola that is orthogonal to every straight line, over the standards."""
        if not self.is_curved:
            return 0.0
        return (x - self.x0) * (x - self.x0 - self.tilt) - self.lift

    def at(self, x: Real) -> Real:
        """Return the fitted y at x."""
        return self.y0 + self.slope * (x - self.x0) + self.bend * self.arc(x)

    def errors_at(self, x: Real) -> dict[str, Real]:
        """Return the independent parts of the curve's uncertainty at x."""
        parts = {"height": self.u_y0, "slope": (x - self.x0) * self.u_slope}
        if self.is_curved:
            parts["bend"] = self.arc(x) * self.u_bend
        return parts

    def u_at(self, x: Real) -> Real:
        """Return the standard uncertainty of the fitted y at x (GUM equation H.15)."""
        return np.hypot(np.hypot(self.u_y0, (x - self.x0) * self.u_slope), self.arc(x) * self.u_bend)

    def gradient(self, x: Real) -> Real:
        """Return dy/dx at x."""
        if not self.is_curved:
            return self.slope
        return self.slope + self.bend * (2 * (x - self.x0) - self.tilt)

    def u_gradient(self, x: Real) -> Real:
        """Return the standard uncertainty of dy/dx at x."""
        if not self.is_curved:
            return self.u_slope
        return np.hypot(self.u_slope, self.u_bend * (2 * (x - self.x0) - self.tilt))

    @property
    def reach(self) -> tuple[float, float]:
        """The lowest and the highest x of the standards, with the origin if the line is held there."""
        return min(float(self.x.min()), self.x0), max(float(self.x.max()), self.x0)

    @property
    def turning_point(self) -> float:
        """The x at which the curve turns; infinite for a straight line."""
        if not self.bend:
            return math.inf
        return self.x0 - float(self.gradient(self.x0)) / (2 * self.bend)

    def read(self, y: Real) -> Real:
        """Return the x of a response, on the standards' side of the turning point, or NaN if it is never reached."""
        if not self.is_curved:
            return self.x0 + (y - self.y0) / self.slope
        rise = y - self.at(self.x0)
        b = self.gradient(self.x0)
        root: Real = np.sqrt(1 + 4 * self.bend * rise / (b * b))
        return self.x0 + 2 * rise / (b * (1 + root))

    def band(self, x: Real, p: float) -> tuple[Real, Real]:
        """Return the ends of the curve's confidence interval at each x."""
        half = two_sided(p, self.dof) * self.u_at(x)
        return self.at(x) - half, self.at(x) + half

    @property
    def r_squared(self) -> float | None:
        """R², weighted as the fit is. A line held at the origin is compared with y = 0, as LINEST does."""
        total = float(self.weights @ (self.y - self.y0) ** 2)
        return 1 - self.chi_squared / total if total else None

    def equation(self) -> str:
        """Return the equation as text, with each coefficient to the second digit of its u."""
        terms = []
        if self.is_curved:
            terms.append(_show_coefficient(self.bend, self.u_bend) + " x²")
        terms.append(_show_coefficient(self.gradient(0.0), self.u_gradient(0.0)) + " x")
        if not self.line.through_origin:
            terms.append(_show_coefficient(self.at(0.0), self.u_at(0.0)))
        text = "y = " + " ".join(terms)
        return text.replace("= + ", "= ").replace("= − ", "= −")

    def weight_at(self, x: Real) -> Real:
        """Return the weight that a standard would have at this level, between those of its neighbours."""
        levels, level_of = np.unique(self.x, return_inverse=True)
        log_weights = np.bincount(level_of, np.log(self.weights)) / np.bincount(level_of)
        if levels[0] > 0:
            x = np.log(np.maximum(x, levels[0]))
            levels = np.log(levels)
        return np.exp(np.interp(x, levels, log_weights))


def _show_coefficient(coefficient: Real, u: Real) -> str:
    sign = "−" if coefficient < 0 else "+"
    return f"{sign} {show_beside(abs(float(coefficient)), float(u), 2)}"


def _weights(line: Line, x: list[float], used: tuple[int, ...]) -> Array:
    """Return the weight of each standard that is used: from known u(y), from a rule, as typed, or 1."""
    if line.known("u_y"):
        if line.weights:
            raise FieldError("weights", _("Known u(y) set the weights; give one of the two."))
        return np.asarray(np.take(for_each("u_y", line.u_y, len(line.x), POSITIVE), used) ** -2.0)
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
    weights = numbers("weights", line.weights, POSITIVE, gaps=False) or [1.0] * len(line.x)
    if len(weights) != len(line.x):
        raise FieldError("weights", _("Each standard needs a weight."))
    return np.take(weights, used)


def _centre(values: list[float], w: Array, through_origin: bool) -> tuple[float, Array]:
    """Return the point that the line turns about, and the distance of each value from it."""
    if through_origin:
        return 0.0, np.array(values)
    shifted = offsets(values)
    middle = float(np.average(shifted, weights=w))
    return values[0] + middle, shifted - middle


class _Bend(NamedTuple):
    """The quadratic term of a fit. The defaults are those of a straight line."""

    residuals: Array
    size: float = 0.0
    tilt: float = 0.0
    lift: float = 0.0
    arc_squares: Real = math.inf


def _fit_bend(line: Line, x: list[float], dx: Array, w: Array, residuals: Array) -> _Bend:
    """Fit the quadratic term, if the line has one, to what the straight line leaves."""
    if line.degree != 2:
        return _Bend(residuals)
    levels = set(x)
    if line.through_origin:
        levels.add(0.0)
    if len(levels) < 3:
        raise FieldError("x", _("A quadratic curve needs standards at three levels or more."))
    sxx = float(w @ dx**2)
    tilt = float(w @ dx**3) / sxx
    lift = 0.0 if line.through_origin else sxx / float(w.sum())
    arc = dx * (dx - tilt) - lift
    arc_squares = w @ arc**2
    size = float(w @ (arc * residuals) / arc_squares)
    return _Bend(residuals - size * arc, size, tilt, lift, arc_squares)


def _least_squares(line: Line, used: tuple[int, ...], x: list[float], y: list[float], w: Array, spare: int) -> Fit:
    """Fit the height, the slope and the bend in turn, each to what the ones before it leave."""
    x0, dx = _centre(x, w, line.through_origin)
    y0, dy = _centre(y, w, line.through_origin)
    sxx = float(w @ dx**2)
    if not sxx:
        raise FieldError("x", _("All standards are at one level; a line needs at least two levels."))
    slope = float(w @ (dx * dy)) / sxx
    bend = _fit_bend(line, x, dx, w, dy - slope * dx)
    squares = float(w @ bend.residuals**2)
    if not math.isfinite(squares + sxx):
        raise FieldError("x", _("This number is too large."))
    s = math.sqrt(squares / spare) if spare else math.nan
    scale = 1.0 if line.known("u_y") else s
    return Fit(
        line=line,
        used=used,
        x=np.array(x),
        y=np.array(y),
        weights=w,
        residuals=bend.residuals,
        x0=x0,
        y0=y0,
        slope=slope,
        s=s,
        spare=spare,
        u_y0=0.0 if line.through_origin else scale / math.sqrt(w.sum()),
        u_slope=scale / math.sqrt(sxx),
        bend=bend.size,
        u_bend=scale / math.sqrt(bend.arc_squares),
        tilt=bend.tilt,
        lift=bend.lift,
    )


def _with_u_x(first: Fit) -> Fit:
    """Return the fit that heeds known u(x) (ISO/TS 28037, 7).

    Each point is moved to its likeliest place along the line, and the line is fitted again, until it is still.
    """
    line = first.line
    x = first.x
    y = first.y
    slope = first.slope
    x_variance = np.square(np.take(for_each("u_x", line.u_x, len(line.x), NOT_NEGATIVE), first.used))
    for _step in range(_MOST_STEPS):
        w = 1 / (1 / first.weights + slope * slope * x_variance)
        misses = y - slope * x
        if not line.through_origin:
            misses -= np.average(misses, weights=w)
        moves = w * slope * x_variance * misses
        refitted = _least_squares(line, first.used, (x + moves).tolist(), (y + slope * moves).tolist(), w, first.spare)
        if abs(refitted.slope - slope) <= 1e-11 * refitted.u_slope + 1e-14 * abs(slope):
            return replace(refitted, x=x, y=y)
        slope = refitted.slope
    raise FieldError("u_x", _("The fit does not settle: u(x) is too large beside the range of the standards."))


def _count_spare_points(line: Line, count: int) -> int:
    """Return the number of points beyond those that fix the line, or raise a FieldError if there are too few."""
    coefficients = int(checked("degree", line.degree, DEGREE))
    if not line.through_origin:
        coefficients += 1
    if line.known("u_y"):
        least = coefficients
        message = _("At least {least} needed; {count} given.")
    else:
        least = coefficients + 1
        message = _("At least {least} points are needed to tell the scatter about the line; {count} given.")
    if count < least <= len(line.x):
        message = _("Only {count} standards are left in the fit; at least {least} are needed.")
        raise FieldError("excluded", message.format(least=least, count=count))
    if count < least:
        raise FieldError("x", message.format(least=least, count=len(line.x)))
    return count - coefficients


def _used_standards(line: Line) -> tuple[int, ...]:
    """Return the indices of the standards that are not excluded."""
    places = {checked("excluded", place, COUNT) for place in line.excluded}
    if places and max(places) > len(line.x):
        message = _("There is no standard {place} to exclude; the line has {count}.")
        raise FieldError("excluded", message.format(place=show(max(places)), count=len(line.x)))
    return tuple(index for index in range(len(line.x)) if index + 1 not in places)


def fit(line: Line) -> Fit:
    """Return the fit of a line to its standards, or raise a FieldError that says why there is none."""
    x = numbers("x", line.x, gaps=False)
    y = numbers("y", line.y, gaps=False)
    if len(x) != len(y):
        message = _("The two columns must be equally long, and have {one} and {other} numbers.")
        raise FieldError("y", message.format(one=len(x), other=len(y)))
    if line.alpha is not None:
        checked("alpha", line.alpha, ALPHA)
    used = _used_standards(line)
    x = [x[index] for index in used]
    y = [y[index] for index in used]
    spare = _count_spare_points(line, len(x))
    if line.known("u_x") and line.degree == 2:
        raise FieldError("u_x", _("Known u(x) can be used with a straight line only."))
    first = _least_squares(line, used, x, y, _weights(line, x, used), spare)
    if line.known("u_x"):
        return _with_u_x(first)
    return first
