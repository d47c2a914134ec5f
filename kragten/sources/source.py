"""A source as the record holds it, and the parts of its estimate that every kind has in common."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np

from ..basics.language import _
from ..basics.problems import FieldError, unknown_key
from . import KINDS
from .derivation import Derivation
from .fields import Field, Value
from .kind import EVALUATION, Cells, ErrorTerm, Estimate, Formulas, Kind, SourceContext
from .measured import field_in, typed_units
from .proportional import has_percent_width, is_proportional
from .shapes import NORMAL


@dataclass(frozen=True, init=False)
class Source:
    """One source of uncertainty of an input, such as a tolerance, a certificate or repeated readings.

    A source never changes; `with_changes` returns a changed copy. Its figures are checked when the budget is evaluated.

    Args:
        name: What the budget table calls it.
        kind: The kind of source, such as "rectangular", "expanded" or "readings".
        **fields: The fields of that kind, under the keys that a TOML file uses. Every kind also takes `times`, `dof`,
            `reliability`, `shared`, `basis`, `evaluation`, `certificate` and `valid_until`.

    Attributes:
        name: The name, without spaces around it.
        kind: The kind, in lower case.
        items: The fields that are filled in, as pairs of key and value. `fields` has them as a dictionary.

    Raises:
        BudgetError: The kind or a key is unknown, or a field has the wrong shape, such as a number in place of a list.

    Example:
        >>> flask = Source("Calibration", "triangular", half_width=0.1)
        >>> flask.fields
        {'half_width': 0.1}
        >>> flask.with_changes({"half_width": 0.2}).fields
        {'half_width': 0.2}
    """

    name: str
    kind: str
    items: tuple[tuple[str, Value], ...]

    def __init__(self, name: str, kind: str, /, **fields: object) -> None:
        key = kind.strip().lower()
        if key not in KINDS:
            raise FieldError("kind", unknown_key(kind, KINDS))
        items = _normalise_fields(KINDS[key], fields)
        object.__setattr__(self, "name", name.strip())
        object.__setattr__(self, "kind", key)
        object.__setattr__(self, "items", items)

    @property
    def fields(self) -> dict[str, Value]:
        """The fields that are filled in, as a new dictionary."""
        return dict(self.items)

    def with_changes(self, fields: Mapping[str, object] | None = None, *, name: str | None = None) -> "Source":
        """Return a copy with other values in some fields, or with another name. A value of None empties its field."""
        if name is None:
            name = self.name
        changes = KINDS[self.kind].completed(fields or {})
        return Source(name, self.kind, **{**self.fields, **changes})


def _normalise_fields(kind: Kind, fields: Mapping[str, object]) -> tuple[tuple[str, Value], ...]:
    """Return the fields that are filled in, in their declared order and in the form that the record holds."""
    declared = {field.key: field for field in kind.fields}
    flat = _flatten_fields(fields, declared)
    for key in flat:
        if key not in declared:
            raise FieldError(key, unknown_key(key, declared))
    flat = kind.gathered(_complete_fields(kind, flat))
    items = [(key, field.normalise(flat.get(key))) for key, field in declared.items()]
    filled = {key: value for key, value in items if value is not None}
    return tuple(_settle_evaluation(kind, filled).items())


def _settle_evaluation(kind: Kind, fields: dict[str, Value]) -> dict[str, Value]:
    """Return the fields with the type as a capital, or without it if it follows from the kind anyway."""
    letter = str(fields.get(EVALUATION.key, "")).upper()
    if letter in ("", kind.usual_evaluation(fields)):
        return {key: value for key, value in fields.items() if key != EVALUATION.key}
    return fields | {EVALUATION.key: letter}


def _flatten_fields(fields: Mapping[str, object], declared: Mapping[str, Field]) -> dict[str, object]:
    """Return the fields with dotted keys in place of inner tables: `method.mean` for `method = {mean = …}`."""
    flat: dict[str, object] = {}
    for key, value in fields.items():
        if isinstance(value, Mapping) and key not in declared:
            flat.update({f"{key}.{inner_key}": inner for inner_key, inner in value.items()})
        else:
            flat[key] = value
    return flat


def _complete_fields(kind: Kind, fields: dict[str, object]) -> dict[str, object]:
    """Return the fields with what one of them says about another.

    Where the field k and a k typed after U contradict each other, the text stays, for the evaluation to refuse.
    """
    completed = kind.completed(fields)
    for key, value in completed.items():
        if value is not fields.get(key) and kind.field(key).form == "number":
            stated = kind.field(key).read(fields.get(key))
            if stated not in (None, value):
                return fields
    return completed


def _values_by_field(source: Source) -> dict[Field, Value]:
    """Return a source's values by their declared fields."""
    return {KINDS[source.kind].field(key): value for key, value in source.items}


def widths_of(source: Source) -> dict[str, Value]:
    """Return the fields of a source that are widths, by key."""
    return {field.key: value for field, value in _values_by_field(source).items() if field.form == "width"}


def unit_of_value(source: Source) -> str:
    """Return the unit of the value that a source gives, or an empty text if it does not say."""
    kind = KINDS[source.kind]
    if kind.fixed_unit:
        return kind.fixed_unit
    if not kind.offers_value(source.fields):
        return ""
    units = typed_units(_values_by_field(source))
    return next((unit for field, unit in units.items() if field.measures), "")


def with_figures_in(source: Source, unit: str) -> Source:
    """Return the source with the figures that were typed with a unit converted to the input's unit."""
    kind = KINDS[source.kind]
    if fitted := kind.fitted_to(unit, source.fields):
        source = source.with_changes(fitted)
    values = _values_by_field(source)
    units = typed_units(values)
    if not units:
        return source
    is_relative = kind.is_relative(source.fields)
    unit_cancels = is_relative or (not unit and all(field.is_data for field in units))
    if unit_cancels and all(field.measures == "spread" and typed == "%" for field, typed in units.items()):
        return source  # s = 2 % beside a mean of 40 is not s = 2
    changes = _convert_figures(values, units, unit, is_relative)
    return source.with_changes({field.key: value for field, value in changes.items()})


def _convert_figures(
    values: Mapping[Field, Value], units: Mapping[Field, str], unit: str, is_relative: bool
) -> dict[Field, Value]:
    """Return the fields of `units` in the input's unit. Those whose unit cancels take the first one typed."""
    first_unit = next(iter(units.values()))
    converted = {}
    cancelled = {}
    for field in units:
        if not field.measures or is_relative or (field.is_data and not unit):
            cancelled[field] = field_in(field, values[field], first_unit)
        else:
            converted[field] = field_in(field, values[field], unit)
    if typed_units(cancelled):  # unlike units all stay, to be seen
        return converted
    return converted | cancelled


def pinned(source: Source) -> Source:
    """Return the source with figures such as atomic weights written down, so that a later table cannot change it."""
    if changes := KINDS[source.kind].pinned_fields(source.fields):
        return source.with_changes(changes)
    return source


def estimate(context: SourceContext) -> Estimate:
    """Return a source's estimate: that of its kind, changed by the fields that every kind has."""
    if context.has(EVALUATION.key):
        context.text(EVALUATION.key)  # refuses anything but A and B
    try:
        result = context.kind.estimate(context)
    except (OverflowError, ZeroDivisionError):
        result = Estimate(math.inf)
    if np.ndim(result.u) == 0 and not np.isfinite(result.u):
        raise FieldError("", _("This number is too large."))
    if context.either(("dof",), ("reliability",)) == "reliability":
        result = replace(result, dof=0.5 / context.number("reliability") ** 2)  # GUM G.3
    elif context.has("dof"):
        result = replace(result, dof=context.number("dof"))
    if context.has("times"):
        result = _repeat_estimate(result, int(context.number("times")))
    if context.has("shared"):
        result = _share_estimate(result, context)
    return result


def _repeat_estimate(single: Estimate, times: int) -> Estimate:
    """Return the estimate of an error that occurs several times, independently."""
    root = math.sqrt(times)
    terms = tuple(replace(term, weights=term.weights * root) for term in single.terms)
    return replace(single, u=single.u * root, terms=terms, times=times, offset=single.offset * times)


def _share_estimate(alone: Estimate, context: SourceContext) -> Estimate:
    """Return the estimate as the one error of all sources with its label (GUM F.1.2.3).

    An offset moves them all the same way. A gain moves a negative value down when it moves a positive one up.
    """
    if alone.terms or alone.block:
        raise FieldError("shared", _("This source works out for itself which errors it shares; leave this empty."))
    key = f"shared {context.text('shared').casefold()}"
    weight = alone.u
    if is_proportional(context):
        weight = weight * np.sign(context.value)
    shape = alone.shape if alone.times == 1 else NORMAL
    term = ErrorTerm(np.asarray(weight)[..., None], key, shape)
    return replace(alone, terms=(term,), block=key)


def derivation(context: SourceContext) -> Derivation:
    """Return a source's formula and clause: those of its kind, changed by the fields that every kind has."""
    result = context.kind.derivation(context)
    if has_percent_width(context):
        result = result.with_note(_("A percentage is taken of the input's value."))
    if context.has("reliability"):
        note = _("δ is the relative uncertainty of u (GUM G.4.2).")
        result = replace(result, dof="1/(2δ²)").with_note(note)
    elif context.has("dof"):
        result = replace(result, dof="").with_note(_("The degrees of freedom are those stated."))
    if context.has("times"):
        note = _("The error occurs j times, independently.")
        result = replace(result, u=f"√j × {result.u}").with_note(note)
    return result


def formulas(cells: Cells) -> Formulas:
    """Return a source's formulas: those of its kind, changed by the fields that every kind has."""
    result = cells.context.kind.formulas(cells)
    if cells.context.has("reliability"):
        result = replace(result, dof=f"0.5/{cells['reliability']}^2")
    elif cells.context.has("dof"):
        result = replace(result, dof=cells["dof"])
    if cells.context.has("times"):
        result = _repeat_formulas(result, cells["times"])
    return result


def _repeat_formulas(single: Formulas, times: str) -> Formulas:
    """Return the formulas of an error that occurs as many times as the cell `times` says."""
    root = f"SQRT({times})"
    result = replace(single, shared={key: f"{weight}*{root}" for key, weight in single.shared.items()})
    if single.u:
        result = replace(result, u=f"{single.u}*{root}")
    if single.divisor:
        result = replace(result, divisor=f"{single.divisor}/{root}")
    return result
