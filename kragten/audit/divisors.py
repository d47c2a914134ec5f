"""Whether each divisor of a row-per-source budget fits its distribution (GUM 4.3, QUAM 8.1)."""

import math
import re
from collections.abc import Iterator

from ..basics.language import _
from ..basics.numerals import entry, show
from ..importing.headings import COVERAGE, folded
from ..importing.row_rule import DIVISORS, distribution_named
from ..importing.source_rows_data import Figure, SourceRow, SourceTable

_ROOTS = {"rectangular": "√3", "triangular": "√6", "u_shaped": "√2"}
_OF_A_MEAN = re.compile(r"\b(?:rep[elr]|precis|mean|averag|media|promedio|reading|lectura|(?:type|tipo) a\b|n ?\d)")


def _divided_by(row: SourceRow) -> tuple[Figure, float] | None:
    """The cell to name, and the divisor. With no column of divisors, it is what takes the stated figure to u."""
    if divisor := row.figures.get("divisor"):
        return divisor, divisor.number
    width, u = row.figures.get("width"), row.figures.get("u")
    if width and u and width.number and u.number and width.unit == u.unit:
        return u, abs(width.number / u.number)
    return None


def _is(row: SourceRow, divisor: float) -> bool:
    """As far as the digits show: 1.73 and 1.7 are √3, and 2 is not."""
    if stated := row.figures.get("divisor"):
        return abs(stated.number - divisor) <= min(max(stated.step, 0.005 * divisor), 0.06)
    u, right = row.figures["u"], row.figures["width"].number / divisor
    return any(u.fits(right * scale, 0.005) for scale in (1, row.number("sensitivity") or 1))


def _is_of_a_mean(row: SourceRow, divisor: float) -> bool:
    """s over √3 is right for a mean of three readings."""
    n = round(divisor**2)
    counted = row.number("n") == n or row.number("dof") == n - 1
    return counted or bool(_OF_A_MEAN.search(folded(f"{row.name} {row.distribution}")))


def _due(row: SourceRow, divisor: float) -> tuple[float, str] | None:
    """The divisor that the row should have, and its spelling, where it has another."""
    shape = distribution_named(row.distribution)
    if shape in DIVISORS:
        # Twice the divisor is right for a full width, such as a display's last digit.
        fitting = any(_is(row, times * DIVISORS[shape]) for times in (1, 2))
        return None if fitting else (DIVISORS[shape], _ROOTS[shape])
    written = COVERAGE.finditer(f"{row.coverage} {row.distribution} {row.name}")
    if isinstance(k := next((entry(found[1].replace(",", ".")) for found in written if found[1]), None), float):
        return None if _is(row, k) or not k else (k, f"k = {show(k)}")
    borrowed = shape == "normal" and any(_is(row, DIVISORS[other]) for other in ("rectangular", "triangular"))
    if borrowed and not _is_of_a_mean(row, divisor) and not any(_is(row, usual) for usual in (1, 1.645, 1.96, 2, 2.58)):
        return math.nan, _("1 for a standard uncertainty, or k for an expanded one")
    return None


def wrong_divisors(table: SourceTable) -> Iterator[tuple[SourceRow, int, str]]:
    """Each row with a wrong divisor, the column that holds it, and what is wrong."""
    for row in table.rows:
        if (found := _divided_by(row)) and (due := _due(row, found[1])):
            (figure, divisor), (right, spelled) = found, due
            text = _("{name} is divided by {divisor}, but its distribution ({word}) takes {due}.")
            text = text.format(
                name=row.name, divisor=show(divisor, 4), word=row.distribution or _("normal"), due=spelled
            )
            if not math.isnan(right) and divisor:
                text += " " + _("Its u is {times} times what it should be.").format(times=show(right / divisor, 3))
            yield row, figure.column, text
