"""Set a budget beside the totals that its table states; where they differ, name the row that causes it."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

from ...basics.language import _
from ...basics.numerals import show
from ...basics.problems import WarningMessage, located
from ...budget import Budget
from ..proof import Proof, SheetTotal, prove
from ..row_rule import division_of
from .columns import USUAL_K
from .data import MEASURES, ClosingRow, Figure, SourceTable
from .lines import rounding_of
from .terms import FRACTIONS, RowTerm, relative_unit, result_unit, unit_scale

_ROUND_K = 0.025
"""A "k = 2" may stand for 1.96 or 2.05."""
_LEAST_K = 1.6
_GREATEST_K = 14.0
"""Student's t for one degree of freedom, at 95.45 %."""


def stated_k(table: SourceTable) -> Figure | None:
    """Return the coverage factor that the table states."""
    return next((x.figure for x in table.closing if x.role == "k" and 1 <= x.figure.number < 100), None)


def is_k_twice(table: SourceTable, expanded: ClosingRow, u: float) -> float | None:
    """Return k, if an expanded uncertainty is k × k × u."""
    figure = stated_k(table)
    candidates = [figure.number] if figure else USUAL_K * ("4" not in expanded.label)
    return next((k for k in candidates if expanded.figure.fits(k * k * u) and not expanded.figure.fits(k * u)), None)


def coverage_factor(table: SourceTable) -> float:
    """Return the table's k: the one that it states, or else the one between its two totals, or else 2."""
    if figure := stated_k(table):
        return figure.number
    combined = table.closed_by("combined")
    expanded = table.closed_by("expanded")
    if not (combined and expanded and combined.figure.number):
        return 2.0
    u = abs(combined.figure.number)
    usual = next((k for k in USUAL_K if expanded.figure.fits(k * u, combined.figure.rounding)), None)
    ratio = round(abs(expanded.figure.number) / u, 3)
    is_possible = _LEAST_K <= ratio <= _GREATEST_K and not is_k_twice(table, expanded, u)
    return usual or (ratio if is_possible else 2.0)


def _rounding_in_rows(terms: Sequence[RowTerm]) -> float:
    """Return the share by which a total may stray from ours, because the sheet's rows or divisors are rounded."""
    ours = math.hypot(*(term.contribution for term in terms))
    theirs = []
    for term in terms:
        size = term.contribution
        if term.shown and term.is_explained:
            factor = 1.0 if term.shown is term.row.figures.get("contribution") else term.sensitivity
            size = min(abs(term.shown.number * factor), abs(term.shown.number), key=lambda x: abs(x - size))
        elif term.stated.divisor:
            size *= division_of(term.stated).divisor / term.stated.divisor
        theirs.append(size)
    figures = [figure for term in terms if (figure := term.row.first(*MEASURES))]
    return min(abs(math.hypot(*theirs) / ours - 1), 0.05) + min(rounding_of(figures), 0.002) if ours else 0.0


def _ways_to_read(table: SourceTable, closing: ClosingRow, total: SheetTotal, unit: str) -> Iterator[SheetTotal]:
    """Yield the total as an absolute figure, and as a relative one where the table allows for that."""
    relative = relative_unit(table)
    says_percent = closing.figure.unit == "%" or "%" in closing.label
    if relative:
        yield replace(total, relative=True, scale=1 / FRACTIONS[relative])
    if says_percent:
        yield replace(total, relative=True, scale=100)
    yield replace(total, scale=unit_scale(unit, closing.figure.unit or result_unit(table)))


def _nearest_proof(table: SourceTable, budget: Budget, role: str, slack: float) -> Proof | None:
    k = coverage_factor(table) if role == "expanded" else 1.0
    if role == "expanded":
        slack += _ROUND_K if k.is_integer() and stated_k(table) else 0.005 / k
    unit = budget.results[-1].unit if budget.results else ""
    proofs = []
    for closing in (closing for closing in table.closing if closing.role == role):
        total = SheetTotal(closing.cell, closing.figure.number, closing.figure.step, k, slack=slack)
        for way in _ways_to_read(table, closing, total, unit):
            proofs.append(prove(budget, way))
            if proofs[-1].agrees:
                return proofs[-1]
    proofs = [proof for proof in proofs if math.isfinite(proof.ours)]
    return min(proofs, key=lambda x: abs(x.ours - x.total.number) / (x.ours + abs(x.total.number) or 1), default=None)


def _plain_sum_message() -> str:
    return _("The sheet's total adds the rows up, where it should add their squares.")


def _wrong_sums(terms: Sequence[RowTerm]) -> Iterator[tuple[str, float]]:
    """Yield each usual mistake in a total, with the total that it would give."""
    squares = math.fsum(term.contribution**2 for term in terms)
    yield _plain_sum_message(), sum(term.contribution for term in terms)
    for term in terms:
        others = max(squares - term.contribution**2, 0.0)
        for message, size in (
            (_("The sheet's total leaves this row out."), 0.0),
            (_("The sheet's total counts this row twice."), math.sqrt(2) * term.contribution),
            (_("The sheet's total takes this row without its sensitivity."), term.u),
            (_("The sheet's total takes this row without its divisor."), term.sensitivity * term.stated.figure),
        ):
            if not math.isclose(abs(size), term.contribution, abs_tol=math.sqrt(squares) / 100):
                yield located(term.row.place, message), math.sqrt(others + size * size)


def _causes_of(terms: Sequence[RowTerm], proof: Proof, tolerance: float) -> list[str]:
    """Return the mistakes that give the sheet's total."""
    scale = proof.ours / (math.hypot(*(term.contribution for term in terms)) or math.nan)
    gaps = {message: abs(scale * total - abs(proof.total.number)) for message, total in _wrong_sums(terms)}
    tolerance = min(tolerance, 3 * min(gaps.values())) + 1e-9 * abs(proof.total.number)
    return [message for message, gap in gaps.items() if gap <= tolerance][:3]


def _may_be_another_unit(proof: Proof) -> bool:
    power = round(math.log10(abs(proof.total.number) / proof.ours))
    return power != 0 and Proof(proof.total, proof.ours * 10.0**power).agrees


def _is_agreement(terms: Sequence[RowTerm], proof: Proof) -> bool:
    """Tell whether a total is ours. A round one may be no rounding at all, but exactly that of the other rows."""
    is_exact = math.isclose(proof.ours, abs(proof.total.number), rel_tol=proof.total.slack + 1e-8)
    return proof.agrees and (is_exact or len(terms) < 3 or not _causes_of(terms, proof, 0.0))


def _warn_of_difference(proof: Proof, causes: Sequence[str]) -> WarningMessage:
    return Proof(replace(proof.total, step=0.0, slack=0.0), proof.ours).to_warning(causes)


def _warn_of_expanded(proof: Proof) -> WarningMessage:
    """Say how an expanded uncertainty differs, where the combined one agrees."""
    ratio = show(proof.total.k * abs(proof.total.number) / proof.ours, 3)
    cause = _("That is {ratio} times the combined uncertainty.").format(ratio=ratio)
    if _may_be_another_unit(proof):
        return replace(proof.to_warning([cause, _("It may be in another unit.")]), code="table")
    return _warn_of_difference(proof, [cause])


def compare(
    table: SourceTable, terms: Sequence[RowTerm], budget: Budget, causes: Sequence[str] = ()
) -> list[WarningMessage]:
    """Return the proof for each of the table's totals, as far as the first that differs. `causes` are known ones."""
    agreements: list[WarningMessage] = []
    plain_sums = [closing.cell for closing in table.closing if closing.is_plain_sum]
    for role in ("combined", "expanded"):
        proof = _nearest_proof(table, budget, role, _rounding_in_rows(terms))
        if not proof:
            continue
        if proof.total.cell in plain_sums:
            return [*agreements, _warn_of_difference(proof, [_plain_sum_message()])]
        if _is_agreement(terms, proof):
            agreements.append(proof.to_warning())
        elif agreements and proof.ours:
            return [*agreements, _warn_of_expanded(proof)]
        else:
            tolerance = 0.51 * proof.total.step + 0.002 * abs(proof.total.number)
            return [*agreements, _warn_of_difference(proof, causes or _causes_of(terms, proof, tolerance))]
    return agreements
