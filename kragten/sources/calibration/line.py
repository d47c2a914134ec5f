"""A calibration line as the record holds it."""

import re
from collections.abc import Sequence
from dataclasses import dataclass

from ...basics.language import N_
from ...basics.numerals import Entry
from ...model.arithmetic import number_entry
from ..fields import Cell, Series, as_series, flag, one_or_series, series
from ..measured import without_shared_unit
from ..widths import fraction_entry, width_text

WEIGHT_RULES = {"1/x": 1, "1/x^2": 2}
AXES = {"x_name": N_("Name of x"), "x_unit": N_("Unit of x"), "y_name": N_("Name of y"), "y_unit": N_("Unit of y")}
KNOWN = {"u_x": "u(x)", "u_y": "u(y)"}
EXCLUSION = {"excluded": N_("Excluded standards"), "reason": N_("Reason for excluding")}
READ_BACK = N_("x read back")
ERROR_PERCENT = N_("Error (%)")


@dataclass(frozen=True)
class Line:
    """A calibration line or curve, and the standards that it is fitted to.

    An input is read off it by a source of the kind "line". The figures are checked when the budget is evaluated.

    Attributes:
        name: The name by which a source refers to it.
        x: The levels of the standards.
        y: Their responses.
        through_origin: Whether the line is held at the origin.
        weights: A relative weight for each standard, or the rule "1/x" or "1/x^2". Empty for equal weights.
        x_name: The name of x. This and the next three are only labels.
        x_unit: The unit of x.
        y_name: The name of y.
        y_unit: The unit of y.
        degree: 1 for a straight line, or 2 for a quadratic.
        u_y: Known standard uncertainties of the responses: one for all standards, or one for each.
        u_x: The same for the levels. It needs `u_y` and a straight line.
        alpha: The error rate for the limits of detection and quantification; 0.05 if None.
        excluded: The places, from 1, of standards that stay in the record and out of the fit.
        reason: Why they are excluded.

    Example:
        >>> from kragten import Budget, Input, Source, evaluate
        >>> line = Line("Cd", x=[1, 2, 3, 4], y=[2.1, 3.9, 5.9, 8.1])
        >>> reading = Source("Calibration", "line", line="Cd", responses=[6.0])
        >>> budget = Budget("c = c0", [Input("c0", sources=[reading])], lines=[line])
        >>> round(evaluate(budget).results["c"].value, 6)
        3.0
    """

    name: str
    x: Sequence[Cell] = ()
    y: Sequence[Cell] = ()
    through_origin: bool = False
    weights: Sequence[Cell] | str = ()
    x_name: str = ""
    x_unit: str = ""
    y_name: str = ""
    y_unit: str = ""
    degree: Entry = 1
    u_y: Sequence[Cell] | Cell = ()
    u_x: Sequence[Cell] | Cell = ()
    alpha: Entry = None
    excluded: Sequence[Cell] = ()
    reason: str = ""

    def __post_init__(self) -> None:
        flag("through_origin", self.through_origin)
        object.__setattr__(self, "x", _read_column("x", self.x))
        object.__setattr__(self, "y", _read_column("y", self.y))
        object.__setattr__(self, "weights", _read_weights(self.weights))
        object.__setattr__(self, "excluded", _sort_places(self.excluded))
        for key in (*AXES, "reason"):
            one_line = " ".join(getattr(self, key).split())
            object.__setattr__(self, key, "".join(filter(str.isprintable, one_line)))
        for key in KNOWN:
            object.__setattr__(self, key, one_or_series(key, getattr(self, key)))
        degree = number_entry(self.degree)
        object.__setattr__(self, "degree", 1.0 if degree is None else degree)
        object.__setattr__(self, "alpha", fraction_entry(self.alpha))

    def known(self, key: str) -> tuple[Cell, ...]:
        """Return what was entered for `u_x` or `u_y`, as a series."""
        return as_series(getattr(self, key))


def read_places(text: str) -> list[str]:
    """Return the places of standards in a typed list, such as `2; 5` or `2, 5`."""
    return re.findall(r"[^\s,;]+", text)


def places_text(line: Line) -> str:
    """Return the places of a line's excluded standards as `read_places` reads them."""
    return "; ".join(width_text(place).replace(",", ".") for place in line.excluded)


def _sort_places(cells: object) -> Series:
    """Return each place once, in rising order. What is no number comes last, and is refused by the fit."""
    places = dict.fromkeys(series("excluded", cells))
    whole = sorted(float(place) for place in places if not isinstance(place, str))
    return (*whole, *(place for place in places if isinstance(place, str) and place))


def _read_column(key: str, cells: object) -> Series:
    return without_shared_unit([series(key, cells)])[0]


def _read_weights(weights: object) -> Series | str:
    if isinstance(weights, str):
        return weights.strip().replace("²", "^2") or ()
    return _read_column("weights", weights)
