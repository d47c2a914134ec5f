"""Where the figures of a `Fit` stand in the workbook, and its formulas that rest on them."""

from dataclasses import dataclass


@dataclass(frozen=True)
class FitCells:
    """The cell of each figure of a `Fit`."""

    x0: str
    y0: str
    slope: str
    s: str
    dof: str
    u_y0: str
    u_slope: str
    unreadable: str
    """Whether it is flat, or turns."""
    through_origin: str
    bend: str = ""
    u_bend: str = ""
    tilt: str = ""
    lift: str = ""
    """These four are empty for a straight line."""

    def arc(self, x: str) -> str:
        """Return the formula of `Fit.arc`."""
        return f"(({x}-{self.x0})*({x}-{self.x0}-{self.tilt})-{self.lift})"

    def at(self, x: str) -> str:
        """Return the formula of the fitted y at x."""
        formula = f"{self.y0}+{self.slope}*({x}-{self.x0})"
        if self.bend:
            formula += f"+{self.bend}*{self.arc(x)}"
        return formula

    def gradient(self, x: str) -> str:
        """Return the formula of dy/dx at x."""
        if not self.bend:
            return self.slope
        return f"({self.slope}+{self.bend}*(2*({x}-{self.x0})-{self.tilt}))"

    def read(self, y: str) -> str:
        """Return the formula of the x of a response."""
        if not self.bend:
            return f"{self.x0}+({y}-{self.y0})/{self.slope}"
        rise = f"({y}-{self.y0}+{self.bend}*{self.lift})"
        b = f"({self.slope}-{self.bend}*{self.tilt})"
        return f"{self.x0}+2*{rise}/({b}*(1+SQRT(1+4*{self.bend}*{rise}/{b}^2)))"
