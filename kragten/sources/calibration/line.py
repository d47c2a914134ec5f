"""A calibration line as the record holds it."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...basics.language import N_
from ...basics.numerals import Entry
from ...model.arithmetic import number_entry
from ..fields import Cell, as_series, flag, one_or_series, series
from ..measured import without_shared_unit
from ..widths import fraction_entry

WEIGHT_RULES = {"1/x": 1, "1/x^2": 2}
AXES = {"x_name": N_("Name of x"), "x_unit": N_("Unit of x"), "y_name": N_("Name of y"), "y_unit": N_("Unit of y")}
KNOWN = {"u_x": "u(x)", "u_y": "u(y)"}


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
    """These four are only labels."""
    degree: Entry = 1
    u_y: Sequence[Cell] | Cell = ()
    u_x: Sequence[Cell] | Cell = ()
    """Known standard uncertainties: one for all standards, or one for each."""
    alpha: Entry = None
    """For the limits of detection and quantification; 0.05 if None."""

    def __post_init__(self) -> None:
        flag("through_origin", self.through_origin)
        for key in ("x", "y", "weights"):
            given = getattr(self, key)
            rule = key == "weights" and isinstance(given, str)
            tidy = given.strip().replace("²", "^2") or () if rule else without_shared_unit([series(key, given)])[0]
            object.__setattr__(self, key, tidy)
        for key in AXES:
            object.__setattr__(self, key, "".join(filter(str.isprintable, " ".join(getattr(self, key).split()))))
        for key in KNOWN:
            object.__setattr__(self, key, one_or_series(key, getattr(self, key)))
        object.__setattr__(self, "degree", 1.0 if number_entry(self.degree) is None else number_entry(self.degree))
        object.__setattr__(self, "alpha", fraction_entry(self.alpha))

    def known(self, key: str) -> tuple[Cell, ...]:
        """What was entered for `u_x` or `u_y`."""
        return as_series(getattr(self, key))
