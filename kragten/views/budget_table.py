"""The budget table of GUM H.1 and EA-4/02: a row for each source, under its input.

The window, the terminal, the workbook and the report all take their rows and words from here.
"""

import math
from dataclasses import dataclass
from typing import Literal

from ..basics.language import _
from ..basics.numerals import percent, show, show_beside
from ..budget import Input
from ..evaluation.outcomes import Evaluation, Examination, ResultOutcome, statement_of
from ..propagation.inputs import Quantity, sources_of
from ..sources import KINDS
from ..sources.kind import Estimate
from ..sources.shapes import ARCSINE, NORMAL, RECTANGLE, TRIANGLE
from .text_tables import Pairs, result_pairs, show_dof, show_value

COLUMNS = ("name", "description", "value", "unit", "stated", "distribution", "divisor", "u", "dof", "c", "u_y", "share")
LEFT = (0, 1, 3, 5)
"""The columns that hold words."""
NARROW_LEFT = (0, 2, 4)
"""The same, where the first two columns are joined to fit a page or a terminal."""


def headings(result: str) -> list[str]:
    words = [_("Quantity"), _("Description or source"), _("Value"), _("Unit"), _("Stated"), _("Distribution")]
    return [*words, _("Divisor"), "u(x)", "ν", _("Sensitivity"), f"u({result},xi)", _("Share")]


def narrow_headings(result: str) -> list[str]:
    return [_("Quantity / source"), *headings(result)[2:]]


@dataclass(frozen=True)
class Row:
    role: Literal["input", "source", "cross", "result"]
    cells: dict[str, str]
    """By column; one that is left out is empty."""
    share: float | None = None
    input: int | None = None
    source: int | None = None

    def texts(self) -> list[str]:
        return [self.cells.get(column, "") for column in COLUMNS]


def distribution(estimate: Estimate) -> str:
    names = {NORMAL: _("normal"), RECTANGLE: _("rectangular"), TRIANGLE: _("triangular"), ARCSINE: _("U-shaped")}
    return names.get(estimate.shape) or _("trapezoidal")


def divisor_text(estimate: Estimate) -> str:
    """√3 as it is taught. A source that occurs twice has √3/√2."""
    if (divisor := estimate.divisor) is None:
        return ""
    square = divisor * divisor
    text = (
        f"√{round(square)}" if divisor % 1 and square < 1e9 and abs(square - round(square)) < 1e-9 else show(divisor, 4)
    )
    return f"{text}/√{estimate.times}" if estimate.times > 1 else text


def relative_U(outcome: ResultOutcome) -> str:
    """To two digits; empty for a value of zero. A factor reaches further up than down."""
    if F := outcome.factor:
        down, up = (show_beside(share, float(f"{share:.1e}"), 2) for share in (100 - 100 / F, 100 * F - 100))
        return f"−{down} %, +{up} %"
    share = 100 * outcome.U / abs(outcome.value) if outcome.value else math.inf
    return f"{show_beside(share, float(f'{share:.1e}'), 2)} %" if share < 1e6 else ""


def _factor(factor: float) -> str:
    return show_beside(factor, factor - 1, 3)


def expanded_text(outcome: ResultOutcome) -> str:
    """What closes the table: U = 1.7 mg/L (0.17 %), k = 2."""
    if outcome.factor:
        return f"F = {_factor(outcome.factor)} ({relative_U(outcome)}), k = {show(outcome.k, 3)}"
    U = f"{show_beside(outcome.U, outcome.U, 3)} {outcome.unit}".strip()
    return f"U = {U}{f' ({share})' if (share := relative_U(outcome)) else ''}, k = {show(outcome.k, 3)}"


def closing_pairs(evaluation: Evaluation, result: str) -> Pairs:
    """u, k and U, with U relative to the value straight after it. A factor and its interval take the place of both."""
    outcome, pairs = evaluation.results[result], result_pairs(evaluation, result)
    at, share = [label for label, _text in pairs].index(_("Expanded uncertainty U")), relative_U(outcome)
    if outcome.factor:
        own = [(_("Uncertainty factor F"), _factor(outcome.factor))]
        own += [(_("Interval"), statement_of(evaluation, result).interval()), (_("Relative to the value"), share)]
    else:
        own = [pairs[at], *([(_("U relative to the value"), share)] if share else [])]
    if outcome.reporting_limit:
        own.append((_("Reporting limit"), f"{show(outcome.reporting_limit)} {outcome.unit}".strip()))
    return [*pairs[:at], *own, *pairs[at + 1 :]]


def _three_digits(number: float) -> str:
    return show_beside(number, float(f"{number:.2e}"), 3) if math.isfinite(number) else show(number)


def _origin(kind: str, estimate: Estimate) -> dict[str, str]:
    stated = "" if estimate.stated is None else f"{KINDS[kind].sign} {show(float(estimate.stated), 4)}".strip()
    return {"stated": stated, "distribution": distribution(estimate), "divisor": divisor_text(estimate)}


def _input_rows(index: int, item: Input, quantity: Quantity, outcome: ResultOutcome | None) -> list[Row]:
    whole = float(quantity.u)

    def row(cells: dict[str, str], u: float, dof: float, source: int | None = None) -> Row:
        cells |= {"u": _three_digits(u), "dof": show_dof(dof)} if u else {"u": "0"}
        share = None
        if outcome:
            part, portion = outcome.contributions[item.name], u / whole if whole else 0.0
            share = part.share * portion**2
            u_y = show_beside(part.u_y * portion, outcome.u, 3)
            cells |= {"c": show(part.sensitivity, 4), "u_y": u_y, "share": percent(share)}
        return Row("input" if source is None else "source", cells, share, index, source)

    own = {"name": item.name, "description": item.description, "unit": item.unit}
    own["value"] = show_value(float(quantity.value), whole)
    if not sources_of(item):
        own["distribution"] = _("exact")
    elif not item.sources and (plain := quantity.sources[0]):
        own |= _origin("standard", plain)
    rows = [row(own, whole, float(quantity.dof))]
    for position, (source, found) in enumerate(zip(item.sources, quantity.sources, strict=False)):
        cells = {"description": source.name} | (_origin(source.kind, found) if found else {})
        rows.append(row(cells, float(found.u) if found else math.nan, found.dof if found else math.nan, position))
    return rows


def budget_table(found: Examination, result: str, by_share: bool = False) -> list[Row]:
    """An unfinished budget has its inputs' rows, as far as they are known."""
    outcome, pairs = found.outcome(result), zip(found.budget.inputs, found.inputs.quantities, strict=False)
    groups = [_input_rows(index, item, quantity, outcome) for index, (item, quantity) in enumerate(pairs)]
    if by_share:
        groups = [[first, *sorted(rest, key=_smallness)] for first, *rest in groups]
        groups.sort(key=lambda rows: _smallness(rows[0]))
    rows = [row for group in groups for row in group]
    if not outcome:
        return rows
    if outcome.cross_share:
        cells = {"description": _("Cross terms"), "share": percent(outcome.cross_share)}
        rows.append(Row("cross", cells, outcome.cross_share))
    cells = {"name": result, "description": found.result(result).description, "unit": outcome.unit}
    cells |= {"value": show_beside(outcome.value, outcome.u, 3), "dof": show_dof(outcome.dof)}
    return [*rows, Row("result", cells | {"u_y": _three_digits(outcome.u), "share": percent(float(outcome.u > 0))})]


def _smallness(row: Row) -> float:
    return -(row.share or 0.0)
