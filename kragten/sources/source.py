"""A source as the record holds it, and the parts of its estimate that every kind has in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..basics.language import _
from ..basics.problems import FieldError, unknown_key
from . import KINDS
from .fields import Field, Value
from .kind import Cells, ErrorTerm, Estimate, Formulas, Kind, SourceContext
from .measured import field_in, typed_units
from .shapes import NORMAL


@dataclass(frozen=True, init=False)
class Source:
    """`Source("Calibration", "triangular", half_width=0.1)`: the fields are those of the TOML record."""

    name: str
    kind: str
    items: tuple[tuple[str, Value], ...]

    def __init__(self, name: str, kind: str, /, **fields: object) -> None:
        known = kind.strip().lower()
        if known not in KINDS:
            raise FieldError("kind", unknown_key(kind, KINDS))
        declared = {field.key: field for field in KINDS[known].fields}
        flat = {}
        for key, given in fields.items():
            if isinstance(given, Mapping) and key not in declared:
                flat.update({f"{key}.{inner}": value for inner, value in given.items()})
            else:
                flat[key] = given
        for key in flat:
            if key not in declared:
                raise FieldError(key, unknown_key(key, declared))
        flat = KINDS[known].gathered(_completed(KINDS[known], flat))
        items = [(key, field.normalise(flat.get(key))) for key, field in declared.items()]
        object.__setattr__(self, "name", name.strip())
        object.__setattr__(self, "kind", known)
        object.__setattr__(self, "items", tuple((key, value) for key, value in items if value is not None))

    @property
    def fields(self) -> dict[str, Value]:
        return dict(self.items)

    def with_changes(self, fields: Mapping[str, object] | None = None, *, name: str | None = None) -> "Source":
        """Return a copy with other values in some fields, or with another name. None empties a field."""
        changes = KINDS[self.kind].completed(fields or {})
        return Source(self.name if name is None else name, self.kind, **{**self.fields, **changes})


def _completed(kind: Kind, fields: dict[str, object]) -> dict[str, object]:
    """A k of its own and another after U contradict each other: then the text stays, for the evaluation to refuse."""
    completed = kind.completed(fields)
    for key, value in completed.items():
        if value is not fields.get(key) and kind.field(key).form == "number":
            stated = kind.field(key).read(fields.get(key))
            if stated not in (None, value):
                return fields
    return completed


def _figures(source: Source) -> dict[Field, Value]:
    return {KINDS[source.kind].field(key): value for key, value in source.items}


def widths_of(source: Source) -> dict[str, Value]:
    """The fields of a source that are widths, by key."""
    return {field.key: value for field, value in _figures(source).items() if field.form == "width"}


def unit_of_value(source: Source) -> str:
    """The unit of the value that a source gives, where it says."""
    if KINDS[source.kind].fixed_unit:
        return KINDS[source.kind].fixed_unit
    units = (unit for field, unit in typed_units(_figures(source)).items() if field.measures)
    return next(units, "") if KINDS[source.kind].offers_value(source.fields) else ""


def with_figures_in(source: Source, unit: str) -> Source:
    """Figures typed with a unit, in the input's. Where their unit cancels, they take the first one typed."""
    if fitted := KINDS[source.kind].fitted_to(unit, source.fields):
        source = source.with_changes(fitted)
    figures = _figures(source)
    if not (typed := typed_units(figures)):
        return source
    relative = KINDS[source.kind].is_relative(source.fields)
    if relative and all(field.measures == "spread" and own == "%" for field, own in typed.items()):
        return source  # s = 2 % beside a mean of 40 is not s = 2
    first = next(iter(typed.values()))
    cancel = [field for field in typed if not field.measures or relative or (field.is_data and not unit)]
    bare = {field: field_in(field, figures[field], first) for field in cancel}
    changes = {field: field_in(field, figures[field], unit) for field in typed if field not in cancel}
    changes |= {} if typed_units(bare) else bare  # unlike units all stay, to be seen
    return source.with_changes({field.key: value for field, value in changes.items()})


def pinned(source: Source) -> Source:
    """With the atomic weights written down, so that a later table cannot change the result."""
    changes = KINDS[source.kind].pinned_fields(source.fields)
    return source.with_changes(changes) if changes else source


def estimate(context: SourceContext) -> Estimate:
    try:
        found = context.kind.estimate(context)
    except (OverflowError, ZeroDivisionError):
        found = Estimate(math.inf)
    if np.ndim(found.u) == 0 and not np.isfinite(found.u):
        raise FieldError("", _("This number is too large."))
    if context.either(("dof",), ("reliability",)) == "reliability":
        found = replace(found, dof=0.5 / context.number("reliability") ** 2)  # GUM G.3
    elif context.has("dof"):
        found = replace(found, dof=context.number("dof"))
    if context.has("times"):
        times = int(context.number("times"))
        terms = tuple(replace(term, weights=term.weights * math.sqrt(times)) for term in found.terms)
        found = replace(found, u=found.u * math.sqrt(times), terms=terms, times=times, offset=found.offset * times)
    return _as_shared(found, context.text("shared")) if context.has("shared") else found


def _as_shared(found: Estimate, label: str) -> Estimate:
    """Sources with one label are one error, which moves all their inputs the same way (GUM F.1.2.3)."""
    if found.terms or found.block:
        raise FieldError("shared", _("This source works out for itself which errors it shares; leave this empty."))
    key = f"shared {label.casefold()}"
    term = ErrorTerm(np.asarray(found.u)[..., None], key, found.shape if found.times == 1 else NORMAL)
    return replace(found, terms=(term,), block=key)


def formulas(cells: Cells) -> Formulas:
    found = cells.context.kind.formulas(cells)
    if cells.context.has("reliability"):
        found = replace(found, dof=f"0.5/{cells['reliability']}^2")
    elif cells.context.has("dof"):
        found = replace(found, dof=cells["dof"])
    if cells.context.has("times"):
        root = f"*SQRT({cells['times']})"
        u, divisor = found.u and found.u + root, found.divisor and found.divisor + root.replace("*", "/")
        found = replace(
            found, u=u, divisor=divisor, shared={key: weight + root for key, weight in found.shared.items()}
        )
    return found
