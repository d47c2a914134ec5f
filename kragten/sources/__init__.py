"""Sources of uncertainty. A new kind is one `Kind` class, listed here and in the window's `source_menu`."""

from .bias import Comparison, Proficiency, Recovery, ReferenceMaterial
from .from_line import FromLine
from .groups import Groups
from .horwitz import Horwitz
from .kind import Kind
from .level import Level
from .molar_mass import MolarMass
from .nested import Nested
from .repeatability import Repeatability
from .repeated import Duplicates, Readings, Subsampling
from .stated import (
    Bounds,
    Expanded,
    Interval,
    Precision,
    Rectangular,
    Resolution,
    Standard,
    Trapezoidal,
    Triangular,
    UShaped,
)
from .temperature import Temperature

KINDS: dict[str, Kind] = {
    kind.key: kind
    for kind in (
        Rectangular(),
        Triangular(),
        Expanded(),
        Interval(),
        Standard(),
        Precision(),
        Resolution(),
        UShaped(),
        Trapezoidal(),
        Readings(),
        FromLine(),
        Groups(),
        Duplicates(),
        Recovery(),
        Comparison(),
        Proficiency(),
        Level(),
        Subsampling(),
        MolarMass(),
        Temperature(),
        Repeatability(),
        Bounds(),
        ReferenceMaterial(),
        Nested(),
        Horwitz(),
    )
}
