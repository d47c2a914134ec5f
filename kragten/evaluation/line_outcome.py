"""What an evaluation holds of a calibration line. Names follow the keys of `kragten evaluate --json`."""

from dataclasses import dataclass

from ..sources.calibration.fit import Fit


@dataclass(frozen=True)
class LineOutcome:
    slope: float
    intercept: float
    u_slope: float
    u_intercept: float
    s: float
    dof: int

    @classmethod
    def of(cls, fit: Fit) -> "LineOutcome":
        return cls(fit.slope, fit.intercept, fit.u_slope, fit.u_intercept, fit.s, fit.dof)
