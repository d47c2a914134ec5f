"""The Kragten sheet (QUAM E.2) as one array evaluation."""

from collections.abc import Iterator, Sequence

import numpy as np

from ..basics.arrays import Array
from ..basics.language import _
from ..basics.problems import Place, Problem
from ..model.numeric import run, why_undefined
from ..model.parser import Model
from .inputs import Quantity

Sheet = dict[str, Array]
"""A row for each input and line. Column 0 holds x; column i holds x + u(xᵢ)."""


def shifted(quantities: Sequence[Quantity], sign: int = 1) -> Sheet:
    """Return every input across all columns, shifted by its u on the diagonal (QUAM E.2.3)."""
    rows = np.broadcast_shapes(*{np.shape(x) for q in quantities for x in (q.value, q.u)})
    sheet = {}
    for column, quantity in enumerate(quantities, 1):
        row = sheet[quantity.name] = np.full((len(quantities) + 1, *rows), quantity.value)
        row[column] += sign * quantity.u
    return sheet


def kragten_sheet(model: Model, quantities: Sequence[Quantity], sign: int = 1) -> Sheet:
    """Return the sheet, with the model computed in every column (QUAM E.2.4)."""
    with np.errstate(all="ignore"):
        sheet = shifted(quantities, sign)
    shape = next(iter(sheet.values())).shape if sheet else (1,)
    values = run(model, sheet)
    return sheet | {name: np.broadcast_to(values[name], shape) for name in model.names}


def differences(row: Array) -> Array:
    """Return u(y,xᵢ) = y(xᵢ + u(xᵢ)) − y, with its sign (QUAM E.2.5)."""
    return np.asarray(row[1:] - row[0])


def central_differences(above: Array, below: Array) -> Array:
    """Return u(y,xᵢ) = (y(xᵢ + u(xᵢ)) − y(xᵢ − u(xᵢ))) / 2."""
    return np.asarray((above[1:] - below[1:]) / 2)


def failures(model: Model, quantities: Sequence[Quantity], sheet: Sheet, sign: str, columns: int) -> Iterator[Problem]:
    """Yield why each of the first `columns` columns fails, where its inputs are all known."""
    failed = np.flatnonzero(np.isnan([sheet[name][:columns] for name in model.names]).any(axis=0))
    for column in [0] if 0 in failed else failed[:20].tolist():
        values = {name: float(row[column]) for name, row in sheet.items()}
        if any(np.isnan(values[quantity.name]) for quantity in quantities):
            continue
        equation = next(e for e in model.equations if np.isnan(values[e.name]))
        cause = why_undefined(equation.expression, values)
        if column:
            name = quantities[column - 1].name
            message = _("{line} cannot be computed at {name} {sign} u({name}): {cause}.")
            yield Problem(message.format(line=equation.name, name=name, sign=sign, cause=cause), Place("column", name))
        else:
            message = _("{line} cannot be computed: {cause}.").format(line=equation.name, cause=cause)
            yield Problem(message, Place("model", equation.name, span=equation.target.span))
