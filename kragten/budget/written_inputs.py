"""What a value or a u says of its input when it is written in full: (121.4 ± 1.2) mg/L, k = 2."""

import re
from contextlib import suppress
from typing import Any

from ..basics.distributions import misspelt_distribution, split_distribution
from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import Entry, as_typed
from ..basics.problems import BudgetError
from ..basics.units import conversion, converted
from ..basics.written_numbers import WrittenNumber
from ..sources import KINDS
from ..sources.source import Source
from ..sources.widths import Measure, covered_width, width_entry, written_in


def fields_of_value(text: str, unit: str, dof: Entry, mark: str | None = None) -> dict[str, Any]:
    """Return the fields of an input whose value is written with its uncertainty, in `unit` if there is one.

    Empty if the text is anything else, or cannot be converted.
    """
    if misspelt_distribution(text):
        return {}
    text, shape = split_distribution(text)
    number = written_in(text, mark)
    if number is None or number.uncertainty is None or _contradicts(shape, number):
        return {}
    unit = unit or number.unit
    with suppress(BudgetError):
        value = converted(number.value, number.unit or unit, unit)
        width: Entry = str(Measure(number.percent, "%"))
        if not number.relative:
            uncertainty = without_noise(number.uncertainty * conversion(number.unit or unit, unit))
            width = as_typed(uncertainty, re.split(r"±|\+/?-", text)[-1])
        fields = _uncertainty_fields(width, number, shape, dof)
        return {"value": as_typed(value, text.lstrip("( ")), "unit": unit, **fields}
    return {}


def fields_of_u(text: str, dof: Entry, mark: str | None = None) -> dict[str, Any]:
    """Return the fields of an input whose u is written with a k, a level of confidence or a distribution.

    Any other u gives none.
    """
    figure, shape = split_distribution(text)
    if covered := covered_width(figure, mark):
        width, number = covered
        if _contradicts(shape, number):
            return {}
        if isinstance(width, float) and mark:
            width = as_typed(width, figure.lstrip("± "))
        return _uncertainty_fields(width, number, shape, dof)
    if not shape or split_distribution(figure)[1]:
        return {}
    return _uncertainty_fields(width_entry(figure, mark), WrittenNumber(0.0), shape, dof)


def _contradicts(shape: str, number: WrittenNumber) -> bool:
    """Return whether a figure is given two divisors: one by its distribution, and one by its coverage."""
    return shape not in ("", "normal") and bool(number.k or number.level)


def _uncertainty_fields(width: Entry, number: WrittenNumber, shape: str, dof: Entry) -> dict[str, Any]:
    """Return the fields that hold a written uncertainty. One that is to be divided becomes a source."""
    if shape not in ("", "normal"):
        kind = KINDS[shape]
        source = Source(_(kind.title), shape, dof=dof, **{kind.specific_fields[0].key: width})
    elif number.k:
        source = Source(_(KINDS["expanded"].title), "expanded", U=width, k=number.k, dof=dof)
    elif number.level:
        source = Source(_(KINDS["interval"].title), "interval", half_width=width, p=number.level, dof=dof)
    else:
        return {"u": width, "sources": ()}
    return {"u": None, "dof": None, "sources": (source,)}


def is_written_source(source: Source) -> bool:
    """Return whether a source holds no more than a written value gives, so that another may replace it."""
    kind = KINDS[source.kind]
    if not kind.states_width:
        return False
    return source.name == _(kind.title) and source.fields.keys() <= {field.key for field in kind.specific_fields}
