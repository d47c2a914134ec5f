"""The Lines sheet: each calibration line's standards, its fit as formulas, and a chart."""

from collections.abc import Callable
from dataclasses import MISSING, fields, replace

from ...basics.language import _
from ...basics.numerals import exact
from ...budget import Line
from ...evaluation.line_outcome import only_predicts
from ...evaluation.outcomes import Examination
from ...sources.calibration.detection import LIMITS, USUAL_ALPHA, has_limits
from ...sources.calibration.fit import ALPHA, Fit
from ...sources.calibration.fit_cells import FitCells
from ...sources.calibration.line import AXES, KNOWN, WEIGHT_RULES
from ...sources.fields import NOT_NEGATIVE, POSITIVE
from ..layout import labels
from ..layout.blocks import ENTRY, Block, blocks_page
from ..layout.entries import is_chosen
from ..layout.pages import ChartSpec, Layout

_CHART_ROWS = 16
_KNOWN_RULES = {"u_x": NOT_NEGATIVE, "u_y": POSITIVE}


def fit_cells(layout: Layout, line: Line) -> FitCells:
    parts = (field.name for field in fields(FitCells) if line.degree == 2 or field.default is MISSING)
    return FitCells(*(layout.ref(("line", line.name, part)) for part in parts))


def lines_page(layout: Layout, found: Examination) -> None:
    used = {source.fields.get("line") for item in found.budget.inputs for source in item.sources}
    for line in found.budget.lines:
        free = replace(line, through_origin=False)  # that choice is a yellow cell, so both ways need the same rows
        block = _LineBlock(layout, line, has_limits(free) and not only_predicts(found.budget, line.name))
        if found.evaluation and (fit := found.inputs.fits[line.name]):
            block.write_fit(fit)
        if line.name not in used:
            layout.conditions.pop(block.subject, None)


class _LineBlock(Block):
    def __init__(self, layout: Layout, line: Line, with_limits: bool) -> None:
        """Writes the entries."""
        super().__init__(blocks_page(layout, labels.LINES), _("Line {name}").format(name=line.name))
        self.line, self.with_limits, self.count = line, with_limits, len(line.x)
        self.cells = fit_cells(layout, line)
        self.fixed(self.next_row(_(labels.NAME)), ENTRY, line.name)
        for key, label in AXES.items():
            if words := getattr(line, key):
                self.page.put(self.next_row(_(label)), ENTRY, words, "line")
        held = "yes" if line.through_origin else "no"
        origin = self.choice(self.next_row(_(labels.THROUGH_ORIGIN)), ENTRY, held, labels.YES_OR_NO)
        self.origin = is_chosen(origin, labels.YES_OR_NO["yes"])
        if line.degree != 1:
            degree = self.add(_(labels.DEGREE), line.degree)
            layout.unchanged.append(f"{degree}=2")
        if with_limits or line.alpha is not None:
            row = self.next_row(_(labels.ALPHA), _(labels.DEFAULT) if line.alpha is None else "")
            self.alpha = self.number(row, ENTRY, USUAL_ALPHA if line.alpha is None else line.alpha, ALPHA)
        self.rule = line.weights if isinstance(line.weights, str) else ""
        if self.rule:
            self.fixed(self.next_row(_(labels.WEIGHTS)), ENTRY, self.rule)
        self.x, self.y = self.data("x", tuple(line.x)), self.data("y", tuple(line.y))
        self.own: dict[str, int] = {}
        """The further columns of entries."""
        self.for_all: dict[str, str] = {}
        if line.weights and not self.rule:
            self.own["weights"] = self.data(_(labels.WEIGHT), tuple(line.weights), POSITIVE)
        for key, label in KNOWN.items():
            if len(known := line.known(key)) > 1:
                self.own[key] = self.data(label, known, _KNOWN_RULES[key])
            elif known:
                self.for_all[key] = self.number(self.next_row(label), ENTRY, known[0], _KNOWN_RULES[key])

    def _column(self, heading: str, formula: Callable[[Callable[[int | str], str]], str]) -> int:
        """`formula` asks for its row's cells by column, or by the key of an entry."""
        first = self.x

        def of_row(row: list[str]) -> str:
            return formula(lambda at: self.for_all.get(str(at)) or row[int(self.own.get(str(at), at)) - first])

        self.computed(heading, range(first, self.last_column + 1), self.count, of_row)
        return self.last_column

    def _all(self, column: int) -> str:
        return self.span(column, column, self.count)

    def _part(self, part: str, label: str, formula: str) -> str:
        return self.derive(label, formula, key=("line", self.line.name, part))

    def write_fit(self, fit: Fit) -> None:
        self.require_numbers(self.x, self.y, self.count)
        self.require_all(self.x, self.last_column, self.count)
        for key, column in self.own.items():
            self.require_numbers(column, column, self.count, _KNOWN_RULES.get(key, POSITIVE))
        x, y, w = self._moved(fit) if self.line.known("u_x") else (self.x, self.y, self._weights())
        fitted = self._column(_("Fitted y"), lambda cell: self.cells.at(cell(self.x)))
        residuals = self._column(_("Residual"), lambda cell: f"{cell(self.y)}-{cell(fitted)}")
        self._fit(fit, *map(self._all, (x, y, w, residuals)))
        self.require_no_error()
        if self.with_limits:
            self._limits()
        page, rows = self.page, (self.head + 1, self.head + self.count)
        columns = self.x, self.y, fitted
        page.charts.append(ChartSpec("line", self.line.name, (page.row + 2, 1), rows, columns, height=_CHART_ROWS))
        page.row += _CHART_ROWS + 1

    def _weights(self) -> int:
        if self.line.known("u_y"):
            return self._column(_(labels.WEIGHT), lambda cell: f"1/{cell('u_y')}^2")
        return self.own.get("weights") or self._column(
            _(labels.WEIGHT), lambda cell: f"1/ABS({cell(self.x)})^{WEIGHT_RULES[self.rule]}" if self.rule else "1"
        )

    def _moved(self, fit: Fit) -> tuple[int, int, int]:
        """The last step of the iteration with u(x). It must give back the slope that it starts from."""
        b = self.derive(_("Slope, found by iteration"), exact(float(f"{fit.slope:.14e}")).upper())
        w = self._column(_(labels.WEIGHT), lambda cell: f"1/({cell('u_y')}^2+({b}*{cell('u_x')})^2)")
        misses = f"SUMPRODUCT({self._all(w)}*({self._all(self.y)}-{b}*{self._all(self.x)}))/SUM({self._all(w)})"
        a = self.derive(_("Intercept at that slope"), f"IF({self.origin},0,{misses})")
        x = self._column(
            _("Likeliest x"),
            lambda cell: f"{cell(self.x)}+{cell(w)}*{b}*{cell('u_x')}^2*({cell(self.y)}-{a}-{b}*{cell(self.x)})",
        )
        y = self._column(_("y moved with it"), lambda cell: f"{cell(self.y)}+{b}*({cell(x)}-{cell(self.x)})")
        settled = f"ABS({self.cells.slope}-{b})<=1E-8*{self.cells.u_slope}+1E-12*ABS({b})"
        self.page.layout.unchanged.append(f"IFERROR({settled},FALSE)")
        return x, y, w

    def _fit(self, fit: Fit, x: str, y: str, w: str, residuals: str) -> None:
        """As `calibration.fit`: about the weighted centre, or about the origin."""
        part, origin, cells, curved = self._part, self.origin, self.cells, fit.is_curved
        x0 = part("x0", _("Centre x"), f"IF({origin},0,SUMPRODUCT({w},{x})/SUM({w}))")
        y0 = part("y0", _("Centre y"), f"IF({origin},0,SUMPRODUCT({w},{y})/SUM({w}))")
        sxx = self.derive("Sxx", f"SUMPRODUCT({w}*({x}-{x0})^2)")
        slope_label = _("Mean slope") if curved else _("Slope")
        slope = part("slope", slope_label, f"SUMPRODUCT({w}*({x}-{x0})*({y}-{y0}))/{sxx}")
        if curved:
            part("tilt", _("Skew of x"), f"SUMPRODUCT({w}*({x}-{x0})^3)/{sxx}")
            part("lift", _("Variance of x"), f"IF({origin},0,{sxx}/SUM({w}))")
            saa = self.derive(_("Sum of squares of the x² term"), f"SUMPRODUCT({w}*{cells.arc(x)}^2)")
            self.require(f"{saa}>1E-20*{sxx}^2/SUM({w})")
            rest = f"({y}-{y0}-{slope}*({x}-{x0}))"
            part("bend", _("Coefficient of x²"), f"SUMPRODUCT({w}*{cells.arc(x)}*{rest})/{saa}")
            self.derive(_("Slope"), cells.gradient("0"))
        self.derive(_("Intercept"), cells.at("0"))
        dof = part("dof", _("Degrees of freedom"), f"COUNT({x})-IF({origin},{1 + curved},{2 + curved})")
        squares = f"SUMPRODUCT({w}*{residuals}^2)"
        if fit.is_known:
            s = self.page.layout.aliases["line", self.line.name, "s"] = "1"
            self.derive("χ²", squares)
            self.derive(_("95 % limit"), f'IF({dof}>0,CHIINV(0.05,{dof}),"—")')
        else:
            s = part("s", _("Residual standard deviation"), f"SQRT({squares}/{dof})")
        u_y0 = part("u_y0", _("u of the centre y"), f"IF({origin},0,{s}/SQRT(SUM({w})))")
        u_slope = part("u_slope", _("u of the mean slope") if curved else _("u of the slope"), f"{s}/SQRT({sxx})")
        at_zero = f"{u_y0}^2+({x0}*{u_slope})^2"
        low, high = f"MIN({x},{x0})", f"MAX({x},{x0})"
        unreadable = f"ABS({slope})*({high}-{low})<=1E-13*MAX(MAX({y}),-MIN({y}))"
        if curved:
            u_bend = part("u_bend", _("u of the coefficient of x²"), f"{s}/SQRT({saa})")
            self.derive(_("u of the slope"), f"SQRT({u_slope}^2+({u_bend}*(2*{x0}+{cells.tilt}))^2)")
            at_zero += f"+({u_bend}*{cells.arc('0')})^2"
            unreadable = f"OR({unreadable},{cells.gradient(low)}*{cells.gradient(high)}<=0)"
        part("u_intercept", _("u of the intercept"), f"SQRT({at_zero})")
        self.page.layout.aliases["line", self.line.name, "unreadable"] = unreadable
        self.page.layout.aliases["line", self.line.name, "through_origin"] = origin

    def _limits(self) -> None:
        """As `calibration.detection`."""
        cells, u_intercept = self.cells, self.page.layout.ref(("line", self.line.name, "u_intercept"))

        def derive(label: str, formula: str) -> str:
            return self.derive(label, f'IF({self.origin},"—",IFERROR({formula},"—"))')

        at_zero = derive(_("u of one reading at x = 0"), f"SQRT({cells.s}^2+{u_intercept}^2)/ABS({cells.slope})")
        critical = derive(_(LIMITS["critical"]), f"TINV(2*{self.alpha},{cells.dof})*{at_zero}")
        derive(_(LIMITS["detection"]), f"2*{critical}")
        times = derive("3 t(1 − α/2)", f"3*TINV({self.alpha},{cells.dof})")
        c, q = f"({times}*{at_zero})^2", f"({times}*{cells.u_slope}/{cells.slope})^2"
        under = f"({q}*{cells.x0}+SQRT(({q}*{cells.x0})^2+(1-{q})*{c}))"
        derive(_(LIMITS["quantification"]), f'IF({c}=0,0,IF({under}>0,{c}/{under},"—"))')
