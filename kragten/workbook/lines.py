"""The Lines sheet: each calibration line's standards, its fit as formulas, and a chart."""

from dataclasses import fields

from ..basics.language import _
from ..budget import Line
from ..evaluation.outcomes import Examination
from ..sources.calibration.fit import WEIGHT_RULES, FitCells
from . import labels
from .layout import ChartSpec, Layout, Page

KEY = 6
_CHART_ROWS = 18


def fit_cells(layout: Layout, name: str) -> FitCells:
    return FitCells(*(layout.ref(("line", name, field.name)) for field in fields(FitCells)))


def lines_page(layout: Layout, found: Examination) -> None:
    if found.budget.lines:
        page = layout.page(labels.LINES, 30, 16, 12, 14, 14, 16)
        for line in found.budget.lines:
            _line(page, line, live=bool(found.evaluation and found.inputs.fits[line.name]))


def _line(page: Page, line: Line, live: bool) -> None:
    page.headings(_("Line"), line.name, "", "", "", "line")
    top = page.row
    origin = page.add(_("Through the origin"), line.through_origin, "typed")
    page.put(page.row, KEY, "through_origin", "note")
    rule = line.weights if isinstance(line.weights, str) else None
    if rule:
        page.add(_("Weights"), rule, "text")
        page.put(page.row, KEY, "weights", "note")
    if live:
        _fit(page, line.name, origin)
    page.headings("x", "y", _("Weight"), _("Fitted y"), _("Residual"), "points")
    first, cells = page.row + 1, fit_cells(page.layout, line.name)
    columns = (line.x, line.y, () if rule else line.weights)
    for offset in range(max(map(len, columns))):
        page.row += 1
        row = page.row
        for column, series in enumerate(columns, 1):
            page.put(row, column, series[offset] if offset < len(series) and series[offset] != "" else None, "typed")
        if live:
            if not columns[2]:
                page.formula(row, 3, f"1/ABS(A{row})^{WEIGHT_RULES[rule]}" if rule else "1")
            page.formula(row, 4, f"{cells.y0}+{cells.slope}*(A{row}-{cells.x0})")
            page.formula(row, 5, f"B{row}-D{row}")
    if live:
        for part, letter in zip(("x", "y", "w", "residuals"), "ABCE", strict=True):
            page.mark(("line", line.name, part), f"{letter}{first}:{letter}{page.row}")
        page.charts.append(ChartSpec("line", line.name, f"H{top}", (first, page.row), (1, 2, 4)))
        page.row = max(page.row, top + _CHART_ROWS)


def _fit(page: Page, name: str, origin: str) -> None:
    """As `sources.fit.fit`: about the weighted centre, or about the origin."""
    x, y, w, residuals = (page.layout.ref(("line", name, part)) for part in ("x", "y", "w", "residuals"))

    def derive(part: str, label: str, formula: str) -> str:
        return page.derive(label, formula, key=("line", name, part))

    x0 = derive("x0", _("Centre x"), f"IF({origin},0,SUMPRODUCT({w},{x})/SUM({w}))")
    y0 = derive("y0", _("Centre y"), f"IF({origin},0,SUMPRODUCT({w},{y})/SUM({w}))")
    sxx = derive("sxx", "Sxx", f"SUMPRODUCT({w}*({x}-{x0})^2)")
    slope = derive("slope", _("Slope"), f"SUMPRODUCT({w}*({x}-{x0})*({y}-{y0}))/{sxx}")
    derive("intercept", _("Intercept"), f"{y0}-{slope}*{x0}")
    dof = derive("dof", _("Degrees of freedom"), f"COUNT({x})-IF({origin},1,2)")
    s = derive("s", _("Residual standard deviation"), f"SQRT(SUMPRODUCT({w}*{residuals}^2)/{dof})")
    u_y0 = derive("u_y0", _("u of the centre y"), f"IF({origin},0,{s}/SQRT(SUM({w})))")
    u_slope = derive("u_slope", _("u of the slope"), f"{s}/SQRT({sxx})")
    derive("u_intercept", _("u of the intercept"), f"SQRT({u_y0}^2+({x0}*{u_slope})^2)")
