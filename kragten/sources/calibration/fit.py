"""A calibration line and its least-squares fit (QUAM E.4, GUM H.3)."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ...basics.arrays import Array, Real, ratio
from ...basics.doubts import Doubt
from ...basics.language import N_, _
from ...basics.numerals import show, show_beside
from ...basics.problems import FieldError
from ...basics.quantiles import f_critical, two_sided
from ..fields import POSITIVE, Cell, flag, numbers, series
from ..measured import without_shared_unit
from ..statistics import offsets, verdict

WEIGHT_RULES = {"1/x": 1, "1/x^2": 2}
AXES = {"x_name": N_("Name of x"), "x_unit": N_("Unit of x"), "y_name": N_("Name of y"), "y_unit": N_("Unit of y")}


@dataclass(frozen=True)
class Line:
    name: str
    x: Sequence[Cell] = ()
    y: Sequence[Cell] = ()
    through_origin: bool = False
    weights: Sequence[Cell] | str = ()
    """Relative weights, or the rule `1/x` or `1/x^2`."""
    x_name: str = ""
    x_unit: str = ""
    y_name: str = ""
    y_unit: str = ""
    """These four only label the plot."""

    def __post_init__(self) -> None:
        flag("through_origin", self.through_origin)
        for key in ("x", "y", "weights"):
            given = getattr(self, key)
            rule = key == "weights" and isinstance(given, str)
            tidy = given.strip().replace("²", "^2") or () if rule else without_shared_unit([series(key, given)])[0]
            object.__setattr__(self, key, tidy)
        for key in AXES:
            object.__setattr__(self, key, "".join(filter(str.isprintable, " ".join(getattr(self, key).split()))))


@dataclass(frozen=True)
class Fit:
    """The line y = y0 + slope (x − x0), written about its centre, where height and slope are uncorrelated."""

    line: Line
    x: Array
    y: Array
    weights: Array
    residuals: Array
    x0: float
    y0: float
    slope: float
    s: float
    dof: int
    u_y0: float
    u_slope: float

    @property
    def intercept(self) -> float:
        return self.y0 - self.slope * self.x0

    @property
    def u_intercept(self) -> float:
        return float(self.u_at(0.0))

    def at(self, x: Real) -> Real:
        return self.y0 + self.slope * (x - self.x0)

    def u_at(self, x: Real) -> Real:
        """GUM equation H.15."""
        return np.hypot(self.u_y0, (x - self.x0) * self.u_slope)

    def band(self, x: Real, p: float) -> tuple[Real, Real]:
        """The confidence interval of the curve at each x."""
        half = two_sided(p, self.dof) * self.u_at(x)
        return self.at(x) - half, self.at(x) + half

    @property
    def r_squared(self) -> float | None:
        """Weighted as the fit is. A line held at the origin is compared with y = 0, as LINEST does."""
        total = float(self.weights @ (self.y - self.y0) ** 2)
        return 1 - float(self.weights @ self.residuals**2) / total if total else None

    def equation(self) -> str:
        """Each coefficient to the second digit of its u."""
        text = f"y = {show_beside(self.slope, self.u_slope, 2)} x"
        if self.line.through_origin:
            return text
        return f"{text} {'−' if self.intercept < 0 else '+'} {show_beside(abs(self.intercept), self.u_intercept, 2)}"

    def weight_at(self, x: Real) -> Real:
        """The weight that a standard would have at this level, between its neighbours'."""
        levels, level_of = np.unique(self.x, return_inverse=True)
        logs = np.bincount(level_of, np.log(self.weights)) / np.bincount(level_of)
        return np.exp(
            np.interp(np.log(np.maximum(x, levels[0])), np.log(levels), logs)
            if levels[0] > 0
            else np.interp(x, levels, logs)
        )

    def doubts(self) -> tuple[Doubt, ...]:
        if (test := self.lack_of_fit()) and test["significant"]:
            words = _("The standards miss the line by more than their replicates scatter; it may curve.")
            return (Doubt("lack-of-fit", verdict(test, words, "")),)
        # One or two repeated standards say too little of the scatter to show a curve.
        if (not test or len(self.x) - len(set(self.x)) < 3) and (F := self.curvature()):
            words = _(
                "The standards curve: a quadratic fits them better than a straight line (Mandel's test, F = {F})."
            )
            return (Doubt("lack-of-fit", words.format(F=show(F, 3))),)
        return ()

    def curvature(self) -> float | None:
        """Mandel's F (ISO 8466-1), if five levels or more show a curve at 99 %."""
        w, dx = self.weights, self.x - self.x0
        if len(set(self.x)) < 5 or (total := float(w @ self.residuals**2)) <= 1e-24 * float(w @ self.y**2):
            return None
        bend = dx**2 - (0.0 if self.line.through_origin else np.average(dx**2, weights=w))
        bend -= dx * (w @ (dx * bend)) / (w @ dx**2)
        gained = float(ratio((w @ (bend * self.residuals)) ** 2, w @ bend**2))
        F = float(ratio(gained * (self.dof - 1), max(total - gained, 0.0), math.inf))
        return F if F > f_critical(1, self.dof - 1, 0.99) else None

    def lack_of_fit(self) -> dict[str, float | bool] | None:
        """The F test of the level means against the scatter of replicates; None without replicates."""
        levels, level_of = np.unique(self.x, return_inverse=True)
        dof_pure = len(self.x) - len(levels)
        dof_lack = self.dof - dof_pure
        if dof_pure < 1 or dof_lack < 1:
            return None
        totals = np.bincount(level_of, self.weights)
        means = np.bincount(level_of, self.weights * self.residuals) / totals
        pure = float(self.weights @ (self.residuals - means[level_of]) ** 2)
        if pure <= 1e-24 * float(self.weights @ (self.y - self.y0) ** 2):
            return None
        F, critical = float(ratio(totals @ means**2 / dof_lack, pure / dof_pure)), f_critical(dof_lack, dof_pure)
        return {"F": F, "F_critical": critical, "significant": F > critical}


@dataclass(frozen=True)
class FitCells:
    """Where the figures of a `Fit` stand in the workbook."""

    x0: str
    y0: str
    slope: str
    s: str
    dof: str
    u_y0: str
    u_slope: str
    flat: str
    through_origin: str


def _weights(line: Line, x: list[float]) -> Array:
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


def fit(line: Line) -> Fit:
    x, y = numbers("x", line.x, gaps=False), numbers("y", line.y, gaps=False)
    if len(x) != len(y):
        message = _("The two columns must be equally long, and have {one} and {other} numbers.")
        raise FieldError("y", message.format(one=len(x), other=len(y)))
    dof = len(x) - (1 if line.through_origin else 2)
    if dof < 1:
        message = _("At least {least} points are needed to tell the scatter about the line; {count} given.")
        raise FieldError("x", message.format(least=len(x) - dof + 1, count=len(x)))
    w = _weights(line, x)
    dx, dy, x0, y0 = np.array(x), np.array(y), 0.0, 0.0
    if not line.through_origin:
        dx, dy = offsets(x), offsets(y)
        x0, y0 = float(np.average(dx, weights=w)), float(np.average(dy, weights=w))
        dx, dy, x0, y0 = dx - x0, dy - y0, x[0] + x0, y[0] + y0
    sxx = float(w @ dx**2)
    if not sxx:
        raise FieldError("x", _("All standards are at one level; a line needs at least two levels."))
    slope = float(w @ (dx * dy)) / sxx
    residuals = dy - slope * dx
    s = math.sqrt(float(w @ residuals**2) / dof)
    if not math.isfinite(s + sxx):
        raise FieldError("x", _("This number is too large."))
    u_y0 = 0.0 if line.through_origin else s / math.sqrt(w.sum())
    return Fit(line, np.array(x), np.array(y), w, residuals, x0, y0, slope, s, dof, u_y0, s / math.sqrt(sxx))
