"""Whether each divisor fits its distribution (GUM 4.3, QUAM 8.1)."""

import math
from collections.abc import Iterator

from ...basics.distributions import distribution_named
from ...basics.float_noise import looks_typed
from ...basics.language import _
from ...basics.numerals import show
from ...basics.words import Words
from ...importing.row_rule import DIVISORS, written_k
from ...importing.table.data import Figure, SourceRow, SourceTable
from ...tables.vocabulary import MEAN
from .cells import CellFinding

_ROOTS = {"rectangular": "√3", "triangular": "√6", "u_shaped": "√2"}
_OF_A_MEAN = Words(MEAN, "repe*, repl*, repr*, precis*, averag*, reading*, lectura*, type a, tipo a, n")
_NORMAL_DIVISORS = (1, 1.645, 1.96, 2, 2.58)


def is_already_divided(row: SourceRow) -> bool:
    """Tell whether a row's width is itself a quotient, such as 0.2/2/1.73, that the row then takes for its u."""
    width = row.figures.get("width")
    u = row.first("u", "contribution")
    return bool(width and u and u.fits(width.number) and not looks_typed(width.number))


def _divided_by(table: SourceTable, row: SourceRow) -> tuple[Figure, float] | None:
    """Return the cell to name, and the divisor. With no column of divisors, it is what takes the width to u."""
    if divisor := row.figures.get("divisor"):
        return divisor, divisor.number
    width = row.figures.get("width")
    u = row.figures.get("u")
    if not (width and u and width.number and u.number) or table.unit_of(width, row) != table.unit_of(u, row):
        return None
    if is_already_divided(row):
        return None
    return u, abs(width.number / u.number)


def _divides_by(row: SourceRow, divisor: float) -> bool:
    """As far as the digits show: 1.73 and 1.7 are √3, and 2 is not."""
    if stated := row.figures.get("divisor"):
        return abs(stated.number - divisor) <= min(max(stated.step, 0.005 * divisor), 0.06)
    width = row.figures["width"]
    scales = (1, row.number("sensitivity") or 1)
    return any(row.figures["u"].fits(width.number / divisor * scale, 0.005 + width.rounding) for scale in scales)


def _is_of_a_mean(row: SourceRow, divisor: float) -> bool:
    """s over √3 is right for a mean of three readings."""
    n = round(divisor * divisor)
    return row.number("n") == n or row.number("dof") == n - 1 or _OF_A_MEAN.found_in(f"{row.name} {row.distribution}")


def _right_divisor(row: SourceRow, divisor: float) -> tuple[float, str] | None:
    """Return the divisor that the row should have, and its spelling, where it has another."""
    shape = distribution_named(row.distribution)
    if shape in DIVISORS:
        # Twice the divisor is right for a full width, such as a display's last digit.
        fits = any(_divides_by(row, times * DIVISORS[shape]) for times in (1, 2))
        return None if fits else (DIVISORS[shape], _ROOTS[shape])
    width = row.figures.get("width")
    if k := written_k(f"{width.coverage if width else ''} {row.distribution} {row.name}"):
        return None if _divides_by(row, k) else (k, f"k = {show(k)}")
    is_borrowed = shape == "normal" and any(_divides_by(row, DIVISORS[x]) for x in ("rectangular", "triangular"))
    if is_borrowed and not _is_of_a_mean(row, divisor) and not any(_divides_by(row, x) for x in _NORMAL_DIVISORS):
        return math.nan, _("1 for a standard uncertainty, or k for an expanded one")
    return None


def wrong_divisors(table: SourceTable) -> Iterator[CellFinding]:
    """Yield each divisor that is not its distribution's. In a row of 0 it changes nothing."""
    for row in table.rows:
        division = _divided_by(table, row)
        if not division or row.number("width") == 0 or not (due := _right_divisor(row, division[1])):
            continue
        figure, divisor = division
        right, spelled = due
        text = _("{name} is divided by {divisor}, but its distribution ({word}) takes {due}.")
        text = text.format(name=row.name, divisor=show(divisor, 4), word=row.distribution or _("normal"), due=spelled)
        if not math.isnan(right) and divisor:
            text += " " + _("Its u is {times} times what it should be.").format(times=show(right / divisor, 3))
        yield CellFinding(row.row, figure.column, text)
