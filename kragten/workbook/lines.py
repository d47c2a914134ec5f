"""The Lines sheet: each calibration line's standards, its fit as formulas, and a chart."""

from dataclasses import fields

from ..basics.language import _
from ..budget import Line
from ..evaluation.outcomes import Examination
from ..sources.calibration.fit import AXES, WEIGHT_RULES, FitCells
from ..sources.fields import POSITIVE
from . import labels
from .blocks import ENTRY, Block, blocks_page
from .entries import is_chosen
from .layout import ChartSpec, Layout

_CHART_ROWS = 16


def fit_cells(layout: Layout, name: str) -> FitCells:
    return FitCells(*(layout.ref(("line", name, field.name)) for field in fields(FitCells)))


def lines_page(layout: Layout, found: Examination) -> None:
    used = {source.fields.get("line") for item in found.budget.inputs for source in item.sources}
    for line in found.budget.lines:
        block = Block(blocks_page(layout, labels.LINES), _("Line {name}").format(name=line.name))
        _line(block, line, live=bool(found.evaluation and found.inputs.fits[line.name]))
        if line.name not in used:
            layout.conditions.pop(block.subject, None)


def _line(block: Block, line: Line, live: bool) -> None:
    block.fixed(block.next_row(_(labels.NAME)), ENTRY, line.name)
    for key, label in AXES.items():
        if words := getattr(line, key):
            block.page.put(block.next_row(_(label)), ENTRY, words, "line")
    origin = block.choice(
        block.next_row(_(labels.THROUGH_ORIGIN)), ENTRY, "yes" if line.through_origin else "no", labels.YES_OR_NO
    )
    rule, typed = (line.weights, ()) if isinstance(line.weights, str) else ("", tuple(line.weights))
    if rule:
        block.fixed(block.next_row(_(labels.WEIGHTS)), ENTRY, rule)
    x, y, height = block.data("x", tuple(line.x)), block.data("y", tuple(line.y)), len(line.x)
    last = block.data(_(labels.WEIGHT), typed, POSITIVE) if typed else y
    if not live:
        return
    block.require_numbers(x, y, height)
    block.require_all(x, last, height)
    if typed:
        weights = block.require_numbers(last, last, height, POSITIVE)
    else:
        weights = block.computed(
            _(labels.WEIGHT), [x], height, lambda row: f"1/ABS({row[0]})^{WEIGHT_RULES[rule]}" if rule else "1"
        )
    cells, fitted = fit_cells(block.page.layout, line.name), block.last_column + 1
    block.computed(_("Fitted y"), [x], height, lambda row: f"{cells.y0}+{cells.slope}*({row[0]}-{cells.x0})")
    residuals = block.computed(_("Residual"), range(y, fitted + 1), height, lambda row: f"{row[0]}-{row[-1]}")
    _fit(
        block,
        line.name,
        is_chosen(origin, labels.YES_OR_NO["yes"]),
        block.span(x, x, height),
        block.span(y, y, height),
        weights,
        residuals,
    )
    block.require_no_error()
    page, rows = block.page, (block.head + 1, block.head + height)
    page.charts.append(ChartSpec("line", line.name, (page.row + 2, 1), rows, (x, y, fitted), height=_CHART_ROWS))
    page.row += _CHART_ROWS + 1


def _fit(block: Block, name: str, origin: str, x: str, y: str, w: str, residuals: str) -> None:
    """As `calibration.fit.fit`: about the weighted centre, or about the origin."""

    def derive(part: str, label: str, formula: str) -> str:
        return block.derive(label, formula, key=("line", name, part))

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
    aliases, reach = block.page.layout.aliases, f"MAX({x},{x0})-MIN({x},{x0})"
    aliases["line", name, "flat"] = f"ABS({slope})*({reach})<=1E-13*MAX(MAX({y}),-MIN({y}))"
    aliases["line", name, "through_origin"] = origin
