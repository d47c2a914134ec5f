"""Sources of uncertainty. A new kind is one `Kind` class, and its line in `KINDS`."""

from .kind import Kind
from .kinds.bias import Comparison, Recovery, ReferenceMaterial
from .kinds.effect import Effect
from .kinds.from_line import FromLine
from .kinds.groups import Groups
from .kinds.horwitz import Horwitz
from .kinds.level import Level
from .kinds.molar_mass import MolarMass
from .kinds.nested import Nested
from .kinds.pooled import Pooled
from .kinds.proficiency import Proficiency
from .kinds.repeatability import Repeatability
from .kinds.repeated import Duplicates, Readings, Subsampling
from .kinds.stated import (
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
from .kinds.temperature import Temperature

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
        Pooled(),
        Effect(),
    )
}
