"""An input read off a calibration line."""

from collections.abc import Iterator

import numpy as np

from ...basics.arrays import Array, Flags, Real
from ...basics.language import N_, _
from ...basics.numerals import show
from ...basics.problems import FieldError, unknown_key
from ...basics.quantiles import two_sided
from ...basics.row_warnings import RowWarning
from ..calibration.derivation import derive_from_line
from ..calibration.fit import Fit
from ..calibration.line import WEIGHT_RULES, Line
from ..derivation import Derivation
from ..fields import NOT_NEGATIVE, POSITIVE, Field
from ..kind import Cells, ErrorTerm, Estimate, Formulas, MenuGroup, SourceContext, ValueKind
from ..outliers import grubbs
from ..statistics import mean


class FromLine(ValueKind):
    """A value read off a calibration line, predicted by it, or found by standard addition."""

    key = "line"
    is_statistical = True
    title = N_("Calibration line")
    menu_label = N_("A calibration line")
    distribution_label = N_("least squares")
    menu_group = MenuGroup.DATA
    menu_order = 2
    reads_line = True
    has_open_lists = True
    knows_shared_errors = True
    specific_fields = (
        Field("line", N_("Line"), "text"),
        Field("responses", N_("Responses of the sample"), "series"),
        Field("u_response", N_("u of their mean"), rule=NOT_NEGATIVE, optional=True),
        Field("weight", N_("Weight of a response"), rule=POSITIVE, optional=True),
        Field("at", N_("Or predict y at x"), optional=True),
        Field("standard_addition", N_("Standard addition"), "flag", default=False),
    )

    def way(self, context: SourceContext) -> str:
        """Return how the line is used: `responses`, `at` or `standard_addition`."""
        addition = ("standard_addition",) if context.flag("standard_addition") else ()
        return context.either(("responses", "weight", "u_response"), ("at",), addition)

    def fit(self, context: SourceContext) -> Fit:
        """Return the fit of the source's line, or raise a FieldError if it cannot be used in this way."""
        name = context.text("line")
        if name not in context.lines:
            if name and context.lines:
                raise FieldError("line", unknown_key(name, context.lines))
            raise FieldError("line", _("A calibration line is needed."))
        fit = context.lines[name]
        if fit is None:
            raise FieldError(
                "line", _("Complete the standards of the line “{line}”, on the Calibration page.").format(line=name)
            )
        if self.way(context) != "at":
            _check_readable(fit)
        if self.way(context) == "standard_addition" and fit.line.through_origin:
            raise FieldError("standard_addition", _("Standard addition needs a line that is not held at the origin."))
        return fit

    def responses(self, context: SourceContext) -> tuple[Real, Real]:
        """Return the mean and the count of the sample's responses."""
        if context.responses is not None:
            return np.nanmean(context.responses, axis=1), np.isfinite(context.responses).sum(axis=1)
        values = context.series("responses", 1)
        return mean(values), len(values)

    def position(self, context: SourceContext) -> Real:
        """Return the x at which the line is used."""
        fit = self.fit(context)
        way = self.way(context)
        if way == "at":
            return context.number("at")
        response = self.responses(context)[0] if way == "responses" else 0.0
        x = fit.read(response)
        if np.ndim(x) == 0 and np.isnan(x):
            message = _("The curve {line} never reaches a response of {response}: it turns at {top}.")
            top = show(float(fit.at(fit.turning_point)), 4)
            raise FieldError("responses", message.format(line=fit.line.name, response=show(float(response)), top=top))
        return x

    def value(self, context: SourceContext) -> Real:
        """Return the predicted y, the x of the responses, or for standard addition minus the x at which y is 0."""
        x = self.position(context)
        way = self.way(context)
        if way == "at":
            return self.fit(context).at(x)
        if way == "responses":
            return x
        return -x

    def _u_response(self, context: SourceContext, fit: Fit, x: Real) -> Real:
        """Return the standard uncertainty of the sample's mean response."""
        if fit.is_known:
            if context.has("weight"):
                raise FieldError("weight", _("This line has known u(y), so give the u of the response, and no weight."))
            if not context.has("u_response"):
                raise FieldError("u_response", _("This line has known u(y), so the sample's response needs its u too."))
            return context.number("u_response")
        if context.has("u_response"):
            raise FieldError("u_response", _("It counts only for a line with known u(y)."))
        _mean, count = self.responses(context)
        return fit.s / np.sqrt(count * _weight_of_response(context, fit, x))

    def estimate(self, context: SourceContext) -> Estimate:
        """Apply QUAM equations E3.4 and E3.5, split into the line's errors, which are shared, and the sample's."""
        fit = self.fit(context)
        way = self.way(context)
        x = self.position(context)
        block = f"line {fit.line.name}"
        scale = _sensitivity(fit, way, x)
        terms = [ErrorTerm(_column(scale * error), f"{part} of {block}") for part, error in fit.errors_at(x).items()]
        if way == "responses":
            terms.append(ErrorTerm(_column(self._u_response(context, fit, x) / fit.gradient(x))))
        u = np.sqrt(sum(term.weights[..., 0] ** 2 for term in terms))
        warnings = tuple(self._warnings(context, fit, way, x))
        return Estimate(u, fit.dof, terms=tuple(terms), block=block, warnings=warnings)

    def _is_extrapolated(self, context: SourceContext, fit: Fit, way: str, x: Real) -> Flags:
        if way == "at":
            return _is_outside(x, fit.x)
        response, _count = self.responses(context)
        # A standard may lie a little inside its line, so both the response and its x must be outside.
        return _is_outside(response, fit.y) & _is_outside(x, fit.x, slack=1e-9 * np.ptp(fit.x))

    def _warnings(self, context: SourceContext, fit: Fit, way: str, x: Real) -> Iterator[RowWarning]:
        """Warn of extrapolation, of a weak slope and of an outlying response."""
        if way != "standard_addition":
            message = _("It lies outside the range of the standards, where the line is untested.")
            yield RowWarning("extrapolated", message, self._is_extrapolated(context, fit, way, x))
        if way == "at":
            return
        is_weak = np.abs(fit.gradient(x)) < two_sided(0.95, fit.dof) * fit.u_gradient(x)
        message = _("The slope does not differ significantly from zero, so u is unreliable.")
        yield RowWarning("weak-slope", message, is_weak)
        if way == "responses":
            yield grubbs(context.with_gaps("responses") if context.responses is None else context.responses)

    def derivation(self, context: SourceContext) -> Derivation:
        """Return how u is worked out from these fields."""
        fit = context.lines.get(context.text("line"))
        line = fit.line if fit else Line("")
        return derive_from_line(line, self.way(context))

    def formulas(self, cells: Cells) -> Formulas:
        """Write the value, and a row for each independent part of its u."""
        fit = self.fit(cells.context)
        way = self.way(cells.context)
        line = cells.line(fit.line.name)
        unshared = []
        if way == "at":
            x = cells["at"]
            scale = ""
            value = cells.derive(_("Predicted y"), line.at(x))
        elif way == "standard_addition":
            cells.require(f"NOT({line.unreadable})", f"NOT({line.through_origin})")
            value = cells.derive(_("Read from the line"), f"-({line.read('0')})")
            x = f"-{value}"
            scale = f"/{line.gradient(x)}"
        else:
            cells.require(f"NOT({line.unreadable})")
            value = cells.derive(_("Read from the line"), line.read(f"AVERAGE({cells['responses']})"))
            x = value
            scale = f"/(-{line.gradient(x)})"
            unshared = [cells.derive(_("From the sample's scatter"), _scatter(cells, fit, line.s, x) + scale)]
        errors = {
            "height": (_("From the line's height"), line.u_y0),
            "slope": (_("From the line's slope"), f"({x}-{line.x0})*{line.u_slope}"),
        }
        if fit.is_curved:
            errors["bend"] = _("From the curve's bend"), f"{line.arc(x)}*{line.u_bend}"
        shared = {
            f"{part} of line {fit.line.name}": cells.derive(label, error + scale)
            for part, (label, error) in errors.items()
        }
        u = f"SQRT(SUMSQ({','.join([*unshared, *shared.values()])}))"
        return Formulas(u, None if fit.is_known else line.dof, value, shared)


def _check_readable(fit: Fit) -> None:
    """Raise a FieldError if no single x can be read from the line, because it is flat or it turns."""
    low, high = fit.reach
    name = fit.line.name
    if abs(fit.slope) * (high - low) <= 1e-13 * np.abs(fit.y).max():
        message = _("The line {line} is flat, so nothing can be read from it; the response must change with x.")
        raise FieldError("line", message.format(line=name))
    if low <= fit.turning_point <= high:
        message = _("The curve {line} turns among its standards, at x = {x}, so a response has two values of x.")
        raise FieldError("line", message.format(line=name, x=show(fit.turning_point, 3)))


def _is_outside(value: Real, standards: Array, slack: float = 0.0) -> Flags:
    outside: Flags = (value < standards.min() - slack) | (value > standards.max() + slack)
    return outside


def _sensitivity(fit: Fit, way: str, x: Real) -> Real:
    """Return how much the value moves when the line rises by 1."""
    if way == "at":
        return 1.0
    if way == "responses":
        return -1 / fit.gradient(x)
    return 1 / fit.gradient(x)


def _weight_of_response(context: SourceContext, fit: Fit, x: Real) -> Real:
    """Return the weight of one response of the sample: as stated, by the line's rule, or 1."""
    if context.has("weight"):
        return context.number("weight")
    if isinstance(fit.line.weights, str):
        return np.abs(x) ** -float(WEIGHT_RULES[fit.line.weights])
    return 1.0


def _scatter(cells: Cells, fit: Fit, s: str, x: str) -> str:
    """Return the formula of `FromLine._u_response`."""
    if fit.is_known:
        return cells["u_response"]
    if cells.context.has("weight"):
        s += f"/SQRT({cells['weight']})"
    elif isinstance(fit.line.weights, str):
        s += f"*SQRT(ABS({x})^{WEIGHT_RULES[fit.line.weights]})"
    return f"{s}/SQRT(COUNT({cells['responses']}))"


def _column(weight: Real) -> Array:
    """Return a weight with one more axis, as an `ErrorTerm` of one error holds it."""
    return np.asarray(weight, dtype=float)[..., None]
