"""An input read off a calibration line."""

from collections.abc import Iterator

import numpy as np

from ..basics.arrays import Array, Real
from ..basics.doubts import Doubt
from ..basics.language import N_, _
from ..basics.problems import FieldError, unknown_key
from ..basics.quantiles import two_sided
from .calibration.fit import WEIGHT_RULES, Fit
from .fields import POSITIVE, Field
from .kind import Cells, Estimate, Formulas, Given, Kind, Term
from .outliers import grubbs
from .statistics import mean


class FromLine(Kind):
    key = "line"
    title = N_("Calibration line")
    have = N_("A calibration line")
    taught = N_("least squares")
    gives_value = True
    own_fields = (
        Field("line", N_("Line"), "text"),
        Field("responses", N_("Responses of the sample"), "series"),
        Field("weight", N_("Weight of a response"), rule=POSITIVE, optional=True),
        Field("at", N_("Or predict y at x"), optional=True),
        Field("standard_addition", N_("Standard addition"), "flag", default=False),
    )

    def way(self, given: Given) -> str:
        """`responses`, `at` or `standard_addition`."""
        addition = ("standard_addition",) if given.flag("standard_addition") else ()
        return given.either(("responses", "weight"), ("at",), addition)

    def fit(self, given: Given) -> Fit:
        name = given.text("line")
        if name not in given.lines:
            message = unknown_key(name, given.lines) if name and given.lines else _("A calibration line is needed.")
            raise FieldError("line", message)
        fit = given.lines[name]
        if fit is None:
            raise FieldError(
                "line", _("Complete the standards of the line “{line}”, in the Calibration tab.").format(line=name)
            )
        if (
            self.way(given) != "at"
            and abs(fit.slope) * np.ptp(fit.x if fit.u_y0 else [0, *fit.x]) <= 1e-13 * np.abs(fit.y).max()
        ):
            message = _("The line {line} is flat, so nothing can be read from it; the response must change with x.")
            raise FieldError("line", message.format(line=name))
        if self.way(given) == "standard_addition" and fit.line.through_origin:
            raise FieldError("standard_addition", _("Standard addition needs a line that is not held at the origin."))
        return fit

    def responses(self, given: Given) -> tuple[Real, Real]:
        """Their mean and count."""
        if given.responses is not None:
            return np.nanmean(given.responses, axis=1), np.isfinite(given.responses).sum(axis=1)
        values = given.series("responses", 1)
        return mean(values), len(values)

    def position(self, given: Given) -> Real:
        """The x at which the line is used."""
        fit, way = self.fit(given), self.way(given)
        if way == "at":
            return given.number("at")
        response = self.responses(given)[0] if way == "responses" else 0.0
        return fit.x0 + (response - fit.y0) / fit.slope

    def value(self, given: Given) -> Real:
        x, way = self.position(given), self.way(given)
        return self.fit(given).at(x) if way == "at" else x if way == "responses" else -x

    def _weight(self, given: Given, fit: Fit, x: Real) -> Real:
        if given.has("weight"):
            return given.number("weight")
        return np.abs(x) ** -float(WEIGHT_RULES[fit.line.weights]) if isinstance(fit.line.weights, str) else 1.0

    def estimate(self, given: Given) -> Estimate:
        """QUAM equations E3.4 and E3.5, split into the line's two errors and the sample's own."""
        fit, way, x = self.fit(given), self.way(given), self.position(given)
        block = f"line {fit.line.name}"
        scale = 1.0 if way == "at" else (-1 if way == "responses" else 1) / fit.slope
        shared = {"height": scale * fit.u_y0, "slope": scale * (x - fit.x0) * fit.u_slope}
        terms = [Term(_column(weight), f"{part} of {block}") for part, weight in shared.items()]
        if way == "responses":
            count = self.responses(given)[1]
            terms.append(Term(_column(fit.s / fit.slope / np.sqrt(count * self._weight(given, fit, x)))))
        u = np.sqrt(sum(term.weights[..., 0] ** 2 for term in terms))
        return Estimate(u, fit.dof, terms=tuple(terms), block=block, doubts=tuple(self._doubts(given, fit, way)))

    def _doubts(self, given: Given, fit: Fit, way: str) -> Iterator[Doubt]:
        if way != "standard_addition":
            used, ends = (self.responses(given)[0], fit.y) if way == "responses" else (self.position(given), fit.x)
            message = _("It lies outside the range of the standards, where the line is untested.")
            yield Doubt("extrapolated", message, (used < ends.min()) | (used > ends.max()))
        if way != "at" and abs(fit.slope) < two_sided(0.95, fit.dof) * fit.u_slope:
            yield Doubt("weak-slope", _("The slope does not differ significantly from zero, so u is unreliable."))
        if way == "responses":
            yield grubbs(given.with_gaps("responses") if given.responses is None else given.responses)

    def formulas(self, cells: Cells) -> Formulas:
        given = cells.given
        record, way = self.fit(given).line, self.way(given)
        line = cells.line(record.name)
        own = []
        if way != "at":
            cells.require(f"NOT({line.flat})", *[f"NOT({line.through_origin})"] * (way == "standard_addition"))
        if way == "at":
            x, scale = cells["at"], ""
            value = cells.derive(_("Predicted y"), f"{line.y0}+{line.slope}*({x}-{line.x0})")
        elif way == "standard_addition":
            value = cells.derive(_("Read from the line"), f"{line.y0}/{line.slope}-{line.x0}")
            x, scale = f"-{value}", f"/{line.slope}"
        else:
            responses = cells["responses"]
            x = value = cells.derive(
                _("Read from the line"), f"{line.x0}+(AVERAGE({responses})-{line.y0})/{line.slope}"
            )
            scale, spread = f"/(-{line.slope})", ""
            if given.has("weight"):
                spread = f"/SQRT({cells['weight']})"
            elif isinstance(record.weights, str):
                spread = f"*SQRT(ABS({x})^{WEIGHT_RULES[record.weights]})"
            own = [cells.derive(_("From the sample's scatter"), f"{line.s}{spread}/SQRT(COUNT({responses})){scale}")]
        shared = {
            f"height of line {record.name}": cells.derive(_("From the line's height"), f"{line.u_y0}{scale}"),
            f"slope of line {record.name}": cells.derive(
                _("From the line's slope"), f"({x}-{line.x0})*{line.u_slope}{scale}"
            ),
        }
        return Formulas(f"SQRT(SUMSQ({','.join([*own, *shared.values()])}))", line.dof, value, shared)


def _column(weight: Real) -> Array:
    return np.asarray(weight, dtype=float)[..., None]
