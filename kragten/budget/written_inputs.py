"""What a value or a u says of its input when it is written in full: (121.4 ± 1.2) mg/L, k = 2."""

import re
from contextlib import suppress
from typing import Any

from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import Entry, as_typed
from ..basics.problems import BudgetError
from ..basics.units import conversion, converted
from ..basics.written_numbers import WrittenNumber
from ..sources import KINDS
from ..sources.source import Source
from ..sources.widths import Measure, covered_width, written_in


def fields_of_value(text: str, unit: str, dof: Entry, mark: str | None = None) -> dict[str, Any]:
    """Return the fields of an input whose value is written with its uncertainty, in `unit` if there is one.

    Empty if the text is anything else, or cannot be converted.
    """
    number = written_in(text, mark)
    if number is None or number.uncertainty is None:
        return {}
    unit = unit or number.unit
    with suppress(BudgetError):
        value = converted(number.value, number.unit or unit, unit)
        width: Entry = str(Measure(number.percent, "%"))
        if not number.relative:
            uncertainty = without_noise(number.uncertainty * conversion(number.unit or unit, unit))
            width = as_typed(uncertainty, re.split(r"±|\+/?-", text)[-1])
        return {"value": as_typed(value, text.lstrip("( ")), "unit": unit, **_uncertainty_fields(width, number, dof)}
    return {}


def fields_of_u(text: str, dof: Entry) -> dict[str, Any]:
    """Return the fields of an input whose u is written with a k or a level of confidence. Any other u gives none."""
    if covered := covered_width(text):
        return _uncertainty_fields(*covered, dof)
    return {}


def _uncertainty_fields(width: Entry, number: WrittenNumber, dof: Entry) -> dict[str, Any]:
    """Return the fields that hold a written uncertainty. An expanded one becomes a source, which divides it."""
    if number.k:
        source = Source(_(KINDS["expanded"].title), "expanded", U=width, k=number.k, dof=dof)
    elif number.level:
        source = Source(_(KINDS["interval"].title), "interval", half_width=width, p=number.level, dof=dof)
    else:
        return {"u": width, "sources": ()}
    return {"u": None, "dof": None, "sources": (source,)}


def is_written_source(source: Source) -> bool:
    """Return whether a source holds no more than a written value gives, so that another may replace it."""
    kind = KINDS[source.kind]
    if not kind.states_coverage:
        return False
    return source.name == _(kind.title) and source.fields.keys() <= {field.key for field in kind.specific_fields}
