"""The Lines sheet: each calibration line's standards, its fit as formulas, and a chart."""

from collections.abc import Callable
from dataclasses import MISSING, fields, replace

from ...basics.float_noise import without_noise
from ...basics.language import _
from ...basics.numerals import exact
from ...budget import Line
from ...evaluation.line_outcome import only_predicts
from ...evaluation.outcomes import Examination
from ...sources.calibration.detection import LIMITS, USUAL_ALPHA, has_limits
from ...sources.calibration.fit import ALPHA, Fit
from ...sources.calibration.fit_cells import FitCells
from ...sources.calibration.line import AXES, ERROR_PERCENT, EXCLUSION, KNOWN, READ_BACK, WEIGHT_RULES, places_text
from ...sources.fields import NOT_NEGATIVE, POSITIVE
from ..layout import labels
from ..layout.blocks import ENTRY, LabelledBlock, ensure_blocks_page
from ..layout.entries import is_chosen
from ..layout.pages import ChartSpec, Layout

_CHART_ROWS = 16
_KNOWN_RULES = {"u_x": NOT_NEGATIVE, "u_y": POSITIVE}


def fit_cells(layout: Layout, line: Line) -> FitCells:
    """Return the stand-ins for the cells of a line's fit."""
    parts = (field.name for field in fields(FitCells) if line.degree == 2 or field.default is MISSING)
    return FitCells(*(layout.ref(("line", line.name, part)) for part in parts))


def write_lines_sheet(layout: Layout, examination: Examination) -> None:
    """Write a block for each line. Unsound entries of a line that no source uses do not stop the result."""
    used = {source.fields.get("line") for item in examination.budget.inputs for source in item.sources}
    for line in examination.budget.lines:
        free = replace(line, through_origin=False)  # that choice is a yellow cell, so both ways need the same rows
        is_read = not only_predicts(examination.budget, line.name)
        block = _LineBlock(layout, line, has_limits(free) and is_read)
        if examination.evaluation and (fit := examination.inputs.fits[line.name]):
            block.write_fit(fit, is_read)
        if line.name not in used:
            layout.conditions.pop(block.subject, None)


class _LineBlock(LabelledBlock):
    """The entries, the fit and the chart of one calibration line."""

    def __init__(self, layout: Layout, line: Line, with_limits: bool) -> None:
        """Write the entries."""
        super().__init__(ensure_blocks_page(layout, labels.LINES), _("Line {name}").format(name=line.name))
        self.line = line
        self.with_limits = with_limits
        self.count = len(line.x)
        self.can_grow = not line.known("u_x")
        """A fit that is found by iteration cannot follow another standard."""
        self.cells = fit_cells(layout, line)
        self.rule = line.weights if isinstance(line.weights, str) else ""
        """The rule that gives the weights, if they are not typed."""
        self.entry_columns: dict[str, int] = {}
        """The columns of entries besides x and y."""
        self.for_all: dict[str, str] = {}
        """The cells of the uncertainties that are the same for every standard."""
        self._write_names()
        self._write_settings()
        self._write_standards()
        self.last_entry = self.last_column
        self._write_exclusions()

    def _write_names(self) -> None:
        line = self.line
        self.put_fixed(self.next_row(_(labels.NAME)), ENTRY, line.name)
        for key, label in AXES.items():
            if words := getattr(line, key):
                self.page.put(self.next_row(_(label)), ENTRY, words, "line")

    def _write_settings(self) -> None:
        line = self.line
        held = "yes" if line.through_origin else "no"
        origin = self.put_choice(self.next_row(_(labels.THROUGH_ORIGIN)), ENTRY, held, labels.YES_OR_NO)
        self.origin = is_chosen(origin, labels.YES_OR_NO["yes"])
        if line.degree != 1:
            degree = self.add(_(labels.DEGREE), line.degree)
            self.page.layout.unchanged.append(f"{degree}=2")
        if line.alpha is not None:
            self.alpha = self.put_number(self.next_row(_(labels.ALPHA)), ENTRY, line.alpha, ALPHA)
        elif self.with_limits:
            self.alpha = self.put_number(self.next_row(_(labels.ALPHA), _(labels.DEFAULT)), ENTRY, USUAL_ALPHA, ALPHA)
        if self.rule:
            self.put_fixed(self.next_row(_(labels.WEIGHTS)), ENTRY, self.rule)

    def _write_standards(self) -> None:
        line = self.line
        weights = () if self.rule else line.weights
        self.start_list(max(map(len, (line.x, line.y, weights, *map(line.known, KNOWN)))), self.can_grow)
        self.x = self.add_data("x", tuple(line.x))
        self.y = self.add_data("y", tuple(line.y))
        if line.weights and not self.rule:
            self.entry_columns["weights"] = self.add_data(_(labels.WEIGHT), tuple(line.weights), POSITIVE)
        for key, label in KNOWN.items():
            known = line.known(key)
            if len(known) > 1:
                self.entry_columns[key] = self.add_data(label, known, _KNOWN_RULES[key])
            elif known:
                self.for_all[key] = self.put_number(self.next_row(label), ENTRY, known[0], _KNOWN_RULES[key])

    def _write_exclusions(self) -> None:
        line = self.line
        places = range(1, self.count + 1)
        excluded = set(line.excluded)
        self.excluded = self.add_flags(_(labels.EXCLUDED), [place in excluded for place in places])
        if not excluded.issubset(places):  # the column cannot hold a standard that does not exist
            self.put_fixed(self.next_row(_(EXCLUSION["excluded"])), ENTRY, places_text(line))
        self.page.put(self.next_row(_(EXCLUSION["reason"])), ENTRY, line.reason or None, "text")

    def _add_weights(self, heading: str, formula: Callable[[Callable[[int | str], str]], str]) -> int:
        """Add the column of the weights that the fit uses. That of an excluded standard is 0."""
        yes = labels.YES_OR_NO["yes"]
        return self._add_column(heading, lambda cell: f"IF({is_chosen(cell(self.excluded), yes)},0,{formula(cell)})")

    def _add_column(self, heading: str, formula: Callable[[Callable[[int | str], str]], str]) -> int:
        """Add a column of formulas, and return its number. `formula` asks for cells by column, or by an entry's key."""
        first = self.x

        def of_row(row: list[str]) -> str:
            def find_cell(column: int | str) -> str:
                if isinstance(column, int):
                    return row[column - first]
                return self.for_all.get(column) or row[self.entry_columns[column] - first]

            return f'IF(ISBLANK({row[0]}),"",{formula(find_cell)})'

        self.add_formulas(heading, range(first, self.last_column + 1), of_row)
        return self.last_column

    def _column_range(self, column: int) -> str:
        return self.span(column, column)

    def _derive_part(self, part: str, label: str, formula: str) -> str:
        return self.derive(label, formula, key=("line", self.line.name, part))

    def write_fit(self, fit: Fit, is_read: bool) -> None:
        """Write the fit, the limits of detection and the chart. If x `is_read` off the line, so is each standard."""
        self.require_numbers(self.x, self.y)
        if self.can_grow:
            self.require_whole_rows(self.x, self.last_entry)
        else:
            self.require_all(self.x, self.last_entry)
        for key, column in self.entry_columns.items():
            self.require_numbers(column, column, _KNOWN_RULES.get(key, POSITIVE))
        x = self.x
        y = self.y
        if self.line.known("u_x"):
            x, y, w = self._write_moved_points(fit)
        else:
            w = self._write_weights()
        fitted = self._add_column(_("Fitted y"), lambda cell: self.cells.at(cell(self.x)))
        residuals = self._add_column(_("Residual"), lambda cell: f"{cell(self.y)}-{cell(fitted)}")
        if is_read:
            self._write_read_back()
        xs, ys, weights = map(self._column_range, (x, y, w))
        sxx = self._write_slope(fit, xs, ys, weights)
        saa = self._write_bend(xs, ys, weights, sxx) if fit.is_curved else ""
        self.derive(_("Intercept"), self.cells.at("0"))
        s = self._write_scatter(fit, weights, self._column_range(residuals))
        self._write_uncertainties(fit, s, weights, sxx, saa)
        self._leave_conditions(fit, xs, ys, weights)
        self.require_no_error()
        if self.with_limits:
            self._write_limits()
        self._add_chart(fit, fitted)

    def _write_read_back(self) -> None:
        read = self._add_column(_(READ_BACK), lambda cell: f'IFERROR({self.cells.read(cell(self.y))},"—")')
        self._add_column(
            _(ERROR_PERCENT), lambda cell: f'IFERROR(100*({cell(read)}-{cell(self.x)})/{cell(self.x)},"—")'
        )

    def _add_chart(self, fit: Fit, fitted: int) -> None:
        page = self.page
        rows = (self.head + 1, self.head + self.count)
        columns = self.x, self.y, fitted
        hollow = frozenset(range(self.count)).difference(fit.used)
        anchor = (page.row + 2, 1)
        spare = max(self.height - self.count, 0)
        page.charts.append(
            ChartSpec("line", self.line.name, anchor, rows, columns, height=_CHART_ROWS, hollow=hollow, spare=spare)
        )
        page.row += _CHART_ROWS + 1

    def _write_weights(self) -> int:
        if self.line.known("u_y"):
            return self._add_weights(_(labels.WEIGHT), lambda cell: f"1/{cell('u_y')}^2")
        if "weights" in self.entry_columns:
            return self._add_weights(_("Weight in the fit"), lambda cell: cell("weights"))
        if self.rule:
            return self._add_weights(_(labels.WEIGHT), lambda cell: f"1/ABS({cell(self.x)})^{WEIGHT_RULES[self.rule]}")
        return self._add_weights(_(labels.WEIGHT), lambda cell: "1")

    def _write_moved_points(self, fit: Fit) -> tuple[int, int, int]:
        """Write the last step of the iteration with u(x), and return its columns of x, y and weights.

        The fit must give back the slope that this step starts from.
        """
        b = self.derive(_("Slope, found by iteration"), exact(without_noise(fit.slope, 15)).upper())
        w = self._add_weights(_(labels.WEIGHT), lambda cell: f"1/({cell('u_y')}^2+({b}*{cell('u_x')})^2)")
        xs, ys, weights = map(self._column_range, (self.x, self.y, w))
        misses = f"SUMPRODUCT({weights}*({ys}-{b}*{xs}))/SUM({weights})"
        a = self.derive(_("Intercept at that slope"), f"IF({self.origin},0,{misses})")
        x = self._add_column(
            _("Likeliest x"),
            lambda cell: f"{cell(self.x)}+{cell(w)}*{b}*{cell('u_x')}^2*({cell(self.y)}-{a}-{b}*{cell(self.x)})",
        )
        y = self._add_column(_("y moved with it"), lambda cell: f"{cell(self.y)}+{b}*({cell(x)}-{cell(self.x)})")
        settled = f"ABS({self.cells.slope}-{b})<=1E-8*{self.cells.u_slope}+1E-12*ABS({b})"
        self.page.layout.unchanged.append(f"IFERROR({settled},FALSE)")
        return x, y, w

    def _write_slope(self, fit: Fit, x: str, y: str, w: str) -> str:
        """Fit as `calibration.fit` does, about the weighted centre or the origin, and return the cell of Sxx."""
        x0 = self._derive_part("x0", _("Centre x"), f"IF({self.origin},0,SUMPRODUCT({w},{x})/SUM({w}))")
        y0 = self._derive_part("y0", _("Centre y"), f"IF({self.origin},0,SUMPRODUCT({w},{y})/SUM({w}))")
        sxx = self.derive("Sxx", f"SUMPRODUCT({w},({x}-{x0})^2)")
        label = _("Mean slope") if fit.is_curved else _("Slope")
        self._derive_part("slope", label, f"SUMPRODUCT({w},({x}-{x0})*({y}-{y0}))/{sxx}")
        return sxx

    def _write_bend(self, x: str, y: str, w: str, sxx: str) -> str:
        """Fit the x² term to what the straight line leaves, and return the cell of its sum of squares."""
        cells = self.cells
        self._derive_part("tilt", _("Skew of x"), f"SUMPRODUCT({w},({x}-{cells.x0})^3)/{sxx}")
        self._derive_part("lift", _("Variance of x"), f"IF({self.origin},0,{sxx}/SUM({w}))")
        saa = self.derive(_("Sum of squares of the x² term"), f"SUMPRODUCT({w},{cells.arc(x)}^2)")
        self.require(f"{saa}>1E-20*{sxx}^2/SUM({w})")
        rest = f"({y}-{cells.y0}-{cells.slope}*({x}-{cells.x0}))"
        self._derive_part("bend", _("Coefficient of x²"), f"SUMPRODUCT({w},{cells.arc(x)}*{rest})/{saa}")
        self.derive(_("Slope"), cells.gradient("0"))
        return saa

    def _write_scatter(self, fit: Fit, w: str, residuals: str) -> str:
        """Write the scatter about the line, and return s. It is 1 where the standards' uncertainties are known."""
        degree = 2 if fit.is_curved else 1
        count = self.derive(_("Standards in the fit"), f'COUNTIF({w},">0")')
        dof = self._derive_part("dof", _("Degrees of freedom"), f"{count}-IF({self.origin},{degree},{degree + 1})")
        self.require(f"{dof}>={0 if fit.is_known else 1}")
        squares = f"SUMPRODUCT({w},{residuals},{residuals})"
        if not fit.is_known:
            return self._derive_part("s", _("Residual standard deviation"), f"SQRT({squares}/{dof})")
        self.page.layout.aliases["line", self.line.name, "s"] = "1"
        self.derive("χ²", squares)
        self.derive(_("95 % limit"), f'IF({dof}>0,CHIINV(0.05,{dof}),"—")')
        return "1"

    def _write_uncertainties(self, fit: Fit, s: str, w: str, sxx: str, saa: str) -> None:
        cells = self.cells
        u_y0 = self._derive_part("u_y0", _("u of the centre y"), f"IF({self.origin},0,{s}/SQRT(SUM({w})))")
        label = _("u of the mean slope") if fit.is_curved else _("u of the slope")
        u_slope = self._derive_part("u_slope", label, f"{s}/SQRT({sxx})")
        at_zero = f"{u_y0}^2+({cells.x0}*{u_slope})^2"
        if fit.is_curved:
            u_bend = self._derive_part("u_bend", _("u of the coefficient of x²"), f"{s}/SQRT({saa})")
            self.derive(_("u of the slope"), f"SQRT({u_slope}^2+({u_bend}*(2*{cells.x0}+{cells.tilt}))^2)")
            at_zero += f"+({u_bend}*{cells.arc('0')})^2"
        self._derive_part("u_intercept", _("u of the intercept"), f"SQRT({at_zero})")

    def _leave_conditions(self, fit: Fit, x: str, y: str, w: str) -> None:
        """Leave for the sources the conditions that the line is flat or turns, and that it is through the origin."""
        cells = self.cells
        low = f"MIN({x},{cells.x0})"
        high = f"MAX({x},{cells.x0})"
        unreadable = f"ABS({cells.slope})*({high}-{low})<=1E-13*MAX(MAX({y}),-MIN({y}))"
        if fit.is_curved:
            distances = f"ISNUMBER({w})*({w}>0)*({x}-{cells.x0})"
            low = self.derive(_("Lowest x in the fit"), f"{cells.x0}+MIN(0,SUMPRODUCT(MIN({distances})))")
            high = self.derive(_("Highest x in the fit"), f"{cells.x0}+MAX(0,SUMPRODUCT(MAX({distances})))")
        if fit.is_curved:
            unreadable = f"OR({unreadable},{cells.gradient(low)}*{cells.gradient(high)}<=0)"
        self.page.layout.aliases["line", self.line.name, "unreadable"] = unreadable
        self.page.layout.aliases["line", self.line.name, "through_origin"] = self.origin

    def _write_limits(self) -> None:
        """Write the limits of `calibration.detection`."""
        cells = self.cells
        u_intercept = self.page.layout.ref(("line", self.line.name, "u_intercept"))

        def derive(label: str, formula: str) -> str:
            return self.derive(label, f'IF({self.origin},"—",IFERROR({formula},"—"))')

        at_zero = derive(_("u of one reading at x = 0"), f"SQRT({cells.s}^2+{u_intercept}^2)/ABS({cells.slope})")
        critical = derive(_(LIMITS["critical"]), f"TINV(2*{self.alpha},{cells.dof})*{at_zero}")
        derive(_(LIMITS["detection"]), f"2*{critical}")
        times = derive("3 t(1 − α/2)", f"3*TINV({self.alpha},{cells.dof})")
        c = f"({times}*{at_zero})^2"
        q = f"({times}*{cells.u_slope}/{cells.slope})^2"
        under = f"({q}*{cells.x0}+SQRT(({q}*{cells.x0})^2+(1-{q})*{c}))"
        derive(_(LIMITS["quantification"]), f'IF({c}=0,0,IF({under}>0,{c}/{under},"—"))')
