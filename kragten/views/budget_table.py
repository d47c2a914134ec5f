"""The budget table of GUM H.1 and EA-4/02: a row for each source, under its input.

The window, the terminal, the workbook and the report all take their rows and words from here.
"""

import math
from dataclasses import dataclass
from typing import Literal

from ..basics.float_noise import without_noise
from ..basics.language import _
from ..basics.numerals import kept_decimals, percent, show, show_beside, show_entry
from ..budget import Input, Result, Source
from ..budget.stated_edits import width_key
from ..evaluation.outcomes import Evaluation, Examination, ResultOutcome, statement_of
from ..propagation.inputs import Quantity, sources_of
from ..sources import KINDS
from ..sources.kind import Estimate
from ..sources.shapes import ARCSINE, NORMAL, RECTANGLE, TRIANGLE
from .bars import two_digits
from .text_tables import Pairs, result_pairs, show_dof, show_value

COLUMNS = ("name", "description", "value", "unit", "stated", "distribution", "divisor", "u", "dof", "c", "u_y", "share")
LEFT = (0, 1, 3, 5)
"""The columns that hold words."""
NARROW_LEFT = (0, 2, 4)
"""The same, where the first two columns are joined to fit a page or a terminal."""


def headings(result: str) -> list[str]:
    """Return a heading for each of the `COLUMNS`."""
    words = [_("Quantity"), _("Description or source"), _("Value"), _("Unit"), _("Stated"), _("Distribution")]
    return [*words, _("Divisor"), "u(x)", "ν", _("Sensitivity"), f"u({result},xi)", _("Share")]


def narrow_headings(result: str) -> list[str]:
    """Return the headings with the first two columns joined."""
    return [_("Quantity / source"), *headings(result)[2:]]


@dataclass(frozen=True)
class Row:
    """One row of the table. `input` and `source` are the positions of what it shows."""

    role: Literal["input", "source", "cross", "result"]
    cells: dict[str, str]
    """By column; one that is left out is empty."""
    share: float | None = None
    input: int | None = None
    source: int | None = None

    def texts(self) -> list[str]:
        """Return the row's text for each of the `COLUMNS`."""
        return [self.cells.get(column, "") for column in COLUMNS]


def distribution(estimate: Estimate) -> str:
    """Return the name of a source's distribution."""
    names = {NORMAL: _("normal"), RECTANGLE: _("rectangular"), TRIANGLE: _("triangular"), ARCSINE: _("U-shaped")}
    return names.get(estimate.shape) or _("trapezoidal")


def divisor_text(estimate: Estimate) -> str:
    """Return a divisor as it is taught: √3, or √3/√2 for a source that occurs twice."""
    divisor = estimate.divisor
    if divisor is None:
        return ""
    square = divisor * divisor
    is_root = divisor % 1 and square < 1e9 and abs(square - round(square)) < 1e-9
    text = f"√{round(square)}" if is_root else show(divisor, 4)
    return f"{text}/√{estimate.times}" if estimate.times > 1 else text


def relative_U(outcome: ResultOutcome) -> str:
    """Return U as a percentage, to two digits; empty for a value of zero. A factor reaches further up than down."""
    if outcome.factor:
        down = two_digits(100 - 100 / outcome.factor)
        up = two_digits(100 * outcome.factor - 100)
        return f"−{down} %, +{up} %"
    if not outcome.value:
        return ""
    share = 100 * outcome.U / abs(outcome.value)
    return f"{two_digits(share)} %" if share < 1e6 else ""


def _factor_text(factor: float) -> str:
    return show_beside(factor, factor - 1, 3)


def expanded_text(outcome: ResultOutcome) -> str:
    """Return the text that closes the table: U = 1.7 mg/L (0.17 %), k = 2."""
    if outcome.factor:
        return f"F = {_factor_text(outcome.factor)} ({relative_U(outcome)}), k = {show(outcome.k, 3)}"
    U = f"{show_beside(outcome.U, outcome.U, 3)} {outcome.unit}".strip()
    if share := relative_U(outcome):
        U += f" ({share})"
    return f"U = {U}, k = {show(outcome.k, 3)}"


def closing_pairs(evaluation: Evaluation, result: str) -> Pairs:
    """Return u, k and U, with U relative to the value straight after it.

    A factor and its interval take the place of both.
    """
    outcome = evaluation.results[result]
    pairs = result_pairs(evaluation, result)
    labels = [label for label, _text in pairs]
    position = labels.index(_("Expanded uncertainty U"))
    share = relative_U(outcome)
    if outcome.factor:
        expanded = [
            (_("Uncertainty factor F"), _factor_text(outcome.factor)),
            (_("Interval"), statement_of(evaluation, result).interval()),
            (_("Relative to the value"), share),
        ]
    else:
        expanded = [pairs[position]]
        if share:
            expanded.append((_("U relative to the value"), share))
    if outcome.reporting_limit:
        expanded.append((_("Reporting limit"), f"{show_entry(outcome.reporting_limit, 6)} {outcome.unit}".strip()))
    return [*pairs[:position], *expanded, *pairs[position + 1 :]]


def _three_digits(number: float) -> str:
    return show_beside(number, without_noise(number, 3), 3) if math.isfinite(number) else show(number)


def _stated_text(source: Source, stated: float) -> str:
    """Return the figure that a source states, with the zeros that were typed at its end."""
    typed = source.fields.get(width_key(source))
    text = show_entry(typed, 4) if isinstance(typed, float) and typed == stated else show(stated, 4)
    return f"{KINDS[source.kind].sign} {text}".strip()


def _origin_cells(source: Source, estimate: Estimate) -> dict[str, str]:
    """Return the cells that say how a u was reached."""
    stated = "" if estimate.stated is None else _stated_text(source, float(estimate.stated))
    return {"stated": stated, "distribution": distribution(estimate), "divisor": divisor_text(estimate)}


def _input_rows(index: int, item: Input, quantity: Quantity, outcome: ResultOutcome | None) -> list[Row]:
    """Return an input's row, and then a row for each of its sources."""
    input_u = float(quantity.u)

    def row(cells: dict[str, str], u: float, dof: float, source: int | None = None) -> Row:
        if u:
            cells |= {"u": _three_digits(u), "dof": show_dof(dof)}
        else:
            cells["u"] = "0"
        share = None
        if outcome:
            part = outcome.contributions[item.name]
            portion = u / input_u if input_u else 0.0
            share = part.share * portion**2
            u_y = show_beside(part.u_y * portion, outcome.u, 3)
            cells |= {"c": show(part.sensitivity, 4), "u_y": u_y, "share": percent(share)}
        return Row("input" if source is None else "source", cells, share, index, source)

    input_cells = {"name": item.name, "description": item.description, "unit": item.unit}
    input_cells["value"] = show_value(float(quantity.value), input_u)
    if isinstance(item.value, float) and kept_decimals(item.value):
        input_cells["value"] = show_entry(item.value)
    if not sources_of(item):
        input_cells["distribution"] = _("exact")
    elif not item.sources and (plain := quantity.sources[0]):
        input_cells |= _origin_cells(sources_of(item)[0], plain)
    rows = [row(input_cells, input_u, float(quantity.dof))]
    for position, (source, estimate) in enumerate(zip(item.sources, quantity.sources, strict=False)):
        cells = {"description": source.name}
        if estimate:
            cells |= _origin_cells(source, estimate)
            rows.append(row(cells, float(estimate.u), estimate.dof, position))
        else:
            rows.append(row(cells, math.nan, math.nan, position))
    return rows


def _closing_rows(result: Result, outcome: ResultOutcome) -> list[Row]:
    """Return the row of the cross terms, if there are any, and the result's."""
    rows = []
    if outcome.cross_share:
        cells = {"description": _("Cross terms"), "share": percent(outcome.cross_share)}
        rows.append(Row("cross", cells, outcome.cross_share))
    cells = {
        "name": result.name,
        "description": result.description,
        "unit": outcome.unit,
        "value": show_beside(outcome.value, outcome.u, 3),
        "dof": show_dof(outcome.dof),
        "u_y": _three_digits(outcome.u),
        "share": percent(1.0 if outcome.u > 0 else 0.0),
    }
    return [*rows, Row("result", cells)]


def budget_table(examination: Examination, result: str, by_share: bool = False) -> list[Row]:
    """Return the rows of a result's table. An unfinished budget has its inputs' rows, as far as they are known."""
    outcome = examination.outcome(result)
    inputs = zip(examination.budget.inputs, examination.inputs.quantities, strict=False)
    groups = [_input_rows(index, item, quantity, outcome) for index, (item, quantity) in enumerate(inputs)]
    if by_share:
        groups = [[first, *sorted(rest, key=_largest_first)] for first, *rest in groups]
        groups.sort(key=lambda rows: _largest_first(rows[0]))
    rows = [row for group in groups for row in group]
    if outcome:
        rows += _closing_rows(examination.result(result), outcome)
    return rows


def _largest_first(row: Row) -> float:
    return -(row.share or 0.0)
