"""The total that a table of sources states, beside ours; and where they differ, the row that causes it."""

import math
from collections.abc import Iterator, Sequence

from ..basics.language import _
from ..basics.numerals import show
from ..basics.problems import Notice, located
from .row_rule import DIVISORS
from .source_rows_data import Figure, SourceRow, SourceTable, cell_name
from .source_rows_terms import ROUNDED_DIVISOR, Term, row_label

U_AGREES, U_DIFFERS = "u-agrees", "u-differs"


def _shown(term: Term) -> tuple[Figure, float] | None:
    """The last figure that the sheet works out in this row, and what it should be."""
    figures = term.row.figures
    if "contribution" in figures:
        return figures["contribution"], term.contribution
    own = figures.get("relative") or figures.get("u")
    return (own, term.u) if own and "width" in figures else None


def _slips(terms: Sequence[Term]) -> Iterator[str]:
    for term in terms:
        checks = [_shown(term), (square, term.contribution**2) if (square := term.row.figures.get("square")) else None]
        # A figure worked from rounded ones inherits their rounding.
        u = term.row.figures.get("u")
        slack = ROUNDED_DIVISOR + (abs(u.number / term.u - 1) if u and term.u and u.fits(term.u) else 0)
        for times, check in enumerate(checks, 1):
            if check and not check[0].fits(check[1], times * slack):
                message = _("{cell} shows {theirs}, where the row's own figures give {ours}.")
                cell = cell_name(term.row.row, check[0].column)
                shown = message.format(cell=cell, theirs=show(check[0].number, 4), ours=show(check[1], 4))
                yield located(row_label(term.row), shown)
                break


def _causes(terms: Sequence[Term], total: Figure, times: float) -> list[str]:
    """Why `total` is not `times` the root sum of squares of the rows."""
    if slips := [*_slips(terms)]:
        return slips
    squares = math.fsum(term.contribution**2 for term in terms)
    added = _("The sheet's total adds the rows up, where it should add their squares.")
    trials: list[tuple[str, SourceRow | None, float]] = [(added, None, sum(term.contribution for term in terms) ** 2)]
    for term in terms:
        square, row = term.contribution**2, term.row
        trials += [
            (_("The sheet's total leaves this row out."), row, squares - square),
            (_("The sheet's total counts this row twice."), row, squares + square),
            (_("The sheet's total takes this row without its sensitivity."), row, squares - square + term.u**2),
            (_("The sheet's total takes this row without its divisor."), row, squares + square * (term.divisor**2 - 1)),
        ]
    gaps = [(abs(times * math.sqrt(max(own, 0)) - abs(total.number)), text, row) for text, row, own in trials]
    best = min(gap for gap, _text, _row in gaps)
    room = min(0.51 * total.step + 0.002 * abs(total.number), 3 * best + 1e-9 * abs(total.number))
    fitting = [(text, row) for gap, text, row in gaps if gap <= room]
    return [located(row_label(row), text) if row else text for text, row in fitting[:3]]


def _apart(one: float, other: float) -> float:
    return abs(abs(one) - other) / (abs(one) + other or 1)


def coverage_factor(table: SourceTable) -> float:
    if (own := table.closed_by("k")) and 1 <= own.figure.number < 100:
        return own.figure.number
    combined, expanded = table.closed_by("combined"), table.closed_by("expanded")
    if combined and expanded:
        return next((k for k in (2, 1.96, 3, 2.58) if expanded.figure.fits(k * combined.figure.number)), 2.0)
    return 2.0


def proof(
    table: SourceTable, terms: Sequence[Term], ours: Sequence[float], unlike: Sequence[str] | None = None
) -> Iterator[Notice]:
    """`ours` is the combined u, in each way that the sheet may state it: absolute, or relative.

    `unlike` says where a model departs from the rows' arithmetic, which then explains nothing.
    """
    rows = math.hypot(*(term.contribution for term in terms))
    # Only where the sheet's own divisors or rows are rounded does its total stray further than its last digit.
    as_shown = math.hypot(*(_as_shown(term) for term in terms))
    slips = [*_slips(terms)]
    for role, times in (("combined", 1.0), ("expanded", coverage_factor(table))):
        if not (totals := [own for own in table.closing if own.role == role]):
            continue
        ways = [(own, u) for own in totals for u in ours]
        own, u = min(ways, key=lambda way: _apart(way[0].figure.number, times * way[1]))
        total = own.figure
        words = {"cell": cell_name(own.row, total.column), "theirs": show(total.number, 5), "ours": show(times * u, 5)}
        near = not slips and rows and total.fits(times * u * as_shown / rows)
        # A round total may be no rounding at all, but exactly that of the other rows.
        short = (math.sqrt(max(rows**2 - term.contribution**2, 0)) for term in terms if term.contribution > rows / 100)
        omits = unlike is None and len(terms) > 2 and any(math.isclose(times * x, total.number) for x in short)
        if (total.fits(times * u) or near) and not omits:
            message = _("The sheet's total in {cell} is {theirs}, and Kragten's is {ours}: they agree.")
            yield Notice(U_AGREES, message.format(**words))
            continue
        message = _("The sheet's total in {cell} is {theirs}, but Kragten's is {ours}.")
        causes = _causes(terms, total, times * u / (rows or u or 1)) if unlike is None else [*unlike, *slips]
        if role == "expanded" and not causes and u:
            causes = [_("That is {ratio} times the combined uncertainty.").format(ratio=show(total.number / u, 3))]
        yield Notice(U_DIFFERS, " ".join([message.format(**words), *(causes or [_("No single row explains it.")])]))
        return
    yield from (Notice(U_DIFFERS, slip) for slip in slips)


def _as_shown(term: Term) -> float:
    figures = term.row.figures
    if own := figures.get("contribution"):
        return own.number
    if (own := figures.get("relative") or figures.get("u")) and own.fits(term.u, ROUNDED_DIVISOR):
        return own.number * term.c
    rounded = term.row.number("divisor") if term.shape in DIVISORS else None
    return term.contribution * term.divisor / (rounded or term.divisor)
