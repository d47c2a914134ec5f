"""What an evaluation holds of a calibration line. Names follow the keys of `kragten evaluate --json`."""

from dataclasses import dataclass

from ..budget import Budget
from ..sources.calibration.detection import Limits, limits_of
from ..sources.calibration.fit import Fit
from ..sources.calibration.standards import Standard, read_back_standards


@dataclass(frozen=True)
class LineOutcome:
    """The coefficients of y = intercept + slope x + quadratic x², with their uncertainties."""

    slope: float
    intercept: float
    u_slope: float
    u_intercept: float
    s: float
    dof: float
    quadratic: float | None = None
    u_quadratic: float | None = None
    chi_squared: float | None = None
    """With known u(y)."""
    limits: Limits | None = None
    """Of an unweighted straight line."""
    standards: tuple[Standard, ...] = ()
    reason: str | None = None
    """Why some standards are excluded."""

    @classmethod
    def of(cls, fit: Fit) -> "LineOutcome":
        """Return the figures of a fitted line."""
        return cls(
            float(fit.gradient(0.0)),
            float(fit.at(0.0)),
            float(fit.u_gradient(0.0)),
            float(fit.u_at(0.0)),
            fit.s,
            fit.dof,
            fit.bend if fit.is_curved else None,
            fit.u_bend if fit.is_curved else None,
            fit.chi_squared if fit.is_known else None,
            limits_of(fit),
            read_back_standards(fit),
            fit.line.reason or None,
        )


def only_predicts(budget: Budget, line: str) -> bool:
    """Tell whether a line serves only to give y at some x, as a thermometer's does.

    Such a line has no limit of detection.
    """
    users = [source.fields for item in budget.inputs for source in item.sources if source.fields.get("line") == line]
    return bool(users) and all("at" in fields for fields in users)
