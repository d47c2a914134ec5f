"""Sources of uncertainty. A new kind is one `Kind` class, listed here and in the window's `source_menu`."""

from .bias import Comparison, Proficiency, Recovery
from .from_line import FromLine
from .groups import Groups
from .kind import Kind
from .level import Level
from .molar_mass import MolarMass
from .repeatability import Repeatability
from .repeated import Duplicates, Readings, Subsampling
from .stated import Expanded, Interval, Precision, Rectangular, Resolution, Standard, Trapezoidal, Triangular, UShaped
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
    )
}
