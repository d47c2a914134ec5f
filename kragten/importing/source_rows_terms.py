"""The arithmetic of each row of a table of sources: width, divisor and sensitivity."""

import math
import re
from dataclasses import dataclass
from statistics import NormalDist

from ..basics.language import _
from ..basics.numerals import exact, show
from ..basics.problems import BudgetError, located
from ..basics.unit_labels import is_unit
from ..basics.units import conversion, same_unit
from ..budget import Source
from .headings import COVERAGE
from .row_rule import DIVISORS, distribution_named
from .source_rows_data import Figure, SourceRow, SourceTable

_FRACTIONS = {"%": 0.01, "×": 1.0}
ROUNDED_DIVISOR = 0.006
"""1.73 for √3, and 2.45 or 2.44 for √6."""


@dataclass(frozen=True)
class Term:
    row: SourceRow
    width: float
    divisor: float
    shape: str
    c: float
    unit: str
    """The width's."""
    doubts: tuple[str, ...] = ()

    @property
    def u(self) -> float:
        return self.width / self.divisor

    @property
    def contribution(self) -> float:
        return abs(self.c * self.u)

    def source(self, scale: float = 1.0, sign: str = "") -> Source:
        """With the `sign` %, its width is a share of the input's value."""

        def tidy(number: float) -> float | str:
            rounded = float(f"{number * scale:.15g}")
            return f"{exact(rounded)}{sign}" if sign else rounded

        name, dof = self.row.name or _("Row {row}").format(row=self.row.row), self.row.number("dof")
        dof = dof if dof and 1 <= dof < 1e6 else None
        if self.shape in DIVISORS:
            half_width = tidy(self.u * DIVISORS[self.shape] if self.divisor != DIVISORS[self.shape] else self.width)
            return Source(name, self.shape, half_width=half_width, dof=dof)
        if self.divisor > 1:
            return Source(name, "expanded", U=tidy(self.width), k=self.divisor, dof=dof)
        return Source(name, "standard", u=tidy(self.u), dof=dof)


def unit_of(table: SourceTable, figure: Figure, row: SourceRow | None = None) -> str:
    head = table.headings.get(figure.column)
    own = row.unit if row and figure.column not in (table.columns.get(x) for x in ("contribution", "relative")) else ""
    return figure.unit or (head.unit if head else "") or own


def is_relative(table: SourceTable) -> bool:
    """Whether the sheet adds up relative uncertainties, to be multiplied by the result's value."""
    if "relative" in table.columns:
        product = table.headings.get(table.columns.get("contribution", 0))
        return not ("estimate" in table.columns and "sensitivity" in table.columns) or bool(
            product and product.unit in _FRACTIONS
        )
    ends = ((row, _first(row, "contribution", "u", "width")) for row in table.rows)
    return all(unit_of(table, own, row) in _FRACTIONS for row, own in ends) or (
        all(unit_of(table, _first(row, "width", "u", "contribution"), row) in _FRACTIONS for row in table.rows)
        and not {"estimate", "sensitivity"} & set(table.columns)
    )


def _first(row: SourceRow, *roles: str) -> Figure:
    return next(row.figures[role] for role in (*roles, "relative") if role in row.figures)


def is_plain(table: SourceTable) -> bool:
    """Whether nothing says if its "Uncertainty" is standard or expanded."""
    head = table.headings.get(table.columns.get("width", 0))
    told = {"divisor", "distribution", "u", "contribution", "relative"} & set(table.columns)
    return bool(head and head.role == "uncertainty" and not told)


def _divisor(table: SourceTable, row: SourceRow, k: float | None) -> tuple[float | None, str, list[str]]:
    """None where only the sheet's standard uncertainty can say. Then the shape, and what is doubtful."""
    shape, given, role = distribution_named(row.distribution), row.number("divisor"), ""
    if given is not None:
        for own in [shape] if shape else ["rectangular", "triangular"] * (not row.distribution):
            for times in (1, 2) if own in DIVISORS else ():  # twice, for a full width
                if math.isclose(given, times * DIVISORS[own], rel_tol=ROUNDED_DIVISOR):
                    return times * DIVISORS[own], own, []
        message = _("The divisor {divisor} is not that of a {word} distribution; the sheet's was kept.")
        doubtful = shape in DIVISORS and given != 1
        return given, "", [message.format(divisor=show(given, 4), word=row.distribution)] * doubtful
    role = table.headings[table.columns["width"]].role
    if shape in DIVISORS:
        return DIVISORS[shape] * (2 if role == "resolution" else 1), shape, []
    written = [*COVERAGE.finditer(f"{row.distribution} {row.coverage}")]
    if factor := next((x[1] for x in written if x[1]), "") or "".join(re.findall(r"(\d) ?σ", row.distribution)[:1]):
        return float(factor.replace(",", ".")), "", []
    if {"u", "relative"} & set(row.figures):
        return None, "", []
    if written:
        return NormalDist().inv_cdf(0.5 + float(written[0][2].replace(",", ".")) / 200), "", []
    if row.distribution and not shape:
        raise BudgetError(_("“{word}” is not a distribution that is known here.").format(word=row.distribution))
    if role == "sd":
        return math.sqrt(max(row.number("n") or 1, 1)), "", []
    if role in ("half_width", "resolution") and not shape:
        return DIVISORS["rectangular"] * (2 if role == "resolution" else 1), "rectangular", []
    if k or role not in ("U", "half_width"):
        return k or 1.0, "", []
    raise BudgetError(_("An expanded uncertainty needs its coverage factor, in a column headed k."))


def unit_scale(given: str, wanted: str) -> float:
    if not given or not wanted or same_unit(given, wanted) or not (is_unit(given) and is_unit(wanted)):
        return 1.0
    try:
        return conversion(given, wanted)
    except BudgetError:
        return 1.0


def result_unit(table: SourceTable) -> str:
    totals = (own.figure for own in table.closing if own.role in ("combined", "expanded"))
    products = (row.figures["contribution"] for row in table.rows if "contribution" in row.figures)
    unchanged = (row for row in table.rows if row.number("sensitivity") in (None, 1, -1))
    units = (
        *(own.unit for own in totals),
        *(unit_of(table, own) for own in products),
        *(unit_of(table, _first(row, "u", "width", "contribution"), row) for row in unchanged),
    )
    return next((unit for unit in units if unit and unit != "×"), "")


def _term(table: SourceTable, row: SourceRow, relative: bool, wanted: str, k: float | None, implied: bool) -> Term:
    """`implied`: a sensitivity that is not given is the contribution over the standard uncertainty."""
    figures, shape, divisor = row.figures, distribution_named(row.distribution), 1.0
    doubts: list[str] = []
    figure = figures.get("width")
    if figure:
        found, own, doubts = _divisor(table, row, k)
        figure, shape, divisor = (figure, own, found) if found is not None else (None, "", 1.0)
    figure = figure or _first(row, "u", "relative", "contribution")
    if (figure.number < 0 and figure is not figures.get("contribution")) or divisor <= 0:
        raise BudgetError(_("An uncertainty cannot be negative, nor a divisor zero."))
    width, unit, estimate = abs(figure.number), unit_of(table, figure, row), row.number("estimate")
    c, product = row.number("sensitivity"), figures.get("contribution")
    if relative and (share := figures.get("relative")) and share is not figure:
        # u(x)/x is worked out again, since the sheet shows it rounded.
        own = unit_of(table, share)
        ours = width / abs(estimate) / _FRACTIONS.get(own, 1) if estimate else width
        agrees = share.fits(ours / divisor, 0.01)
        width, divisor, unit = (ours, divisor, own) if agrees else (abs(share.number), 1.0, own)
        if estimate and not agrees:
            message = _("It shows {theirs}, where its own figures give {ours}.")
            doubts.append(message.format(theirs=show(share.number, 4), ours=show(ours, 4)))
    elif not relative and unit in _FRACTIONS and estimate and (unit == "×" or row.unit != "%"):
        width, unit = width * abs(estimate) * _FRACTIONS[unit], row.unit
    elif figure is figures.get("width") and (u := figures.get("u")):
        width, unit = width * unit_scale(unit, unit_of(table, u, row)), unit_of(table, u, row) or unit
    if figure is product and c:
        width /= abs(c)
    elif c is None and implied and product and width and not product.fits(width / divisor, 0.01):
        c = product.number / (width / divisor)
    c = 1.0 if c is None else c
    scale = 1.0 if relative else unit_scale(unit, wanted)
    if scale != 1 and (product.fits(c * scale * width / divisor, 0.01) if product else abs(c) == 1):
        c *= scale
    return Term(row, width, divisor, shape, c, unit, tuple(doubts))


def row_label(row: SourceRow) -> str:
    return ", ".join(filter(None, (_("Row {row}").format(row=row.row), row.name[:50])))


def terms_of(table: SourceTable, k: float | None = None) -> list[Term]:
    if table.faults:
        raise BudgetError(table.faults[0])
    terms = _terms(table, k, "sensitivity" in table.columns)
    # One contribution unlike its u is a slip; many, or any beside the inputs' values, hold unstated sensitivities.
    shown = [(x.row.figures["contribution"], x) for x in terms if "contribution" in x.row.figures]
    unlike = sum(not figure.fits(term.contribution, 0.01) for figure, term in shown)
    if "sensitivity" not in table.columns and unlike and (2 * unlike > len(shown) or "estimate" in table.columns):
        return _terms(table, k, True)
    return terms


def _terms(table: SourceTable, k: float | None, implied: bool) -> list[Term]:
    terms, relative, unit = [], is_relative(table), result_unit(table)
    for row in table.rows:
        try:
            terms.append(_term(table, row, relative, unit, k, implied))
        except BudgetError as error:
            raise BudgetError(located(row_label(row), error)) from None
    return terms
