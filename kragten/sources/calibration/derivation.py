"""The formula for the u of a value that rests on a calibration line, for each shape of line and each use of it."""

from dataclasses import replace

from ...basics.language import _
from ..derivation import Derivation
from .line import Line


def derive_from_line(line: Line, way: str) -> Derivation:
    """Return the formula for a line that is used in one way: `responses`, `at` or `standard_addition`."""
    fit = _derive_fit(line)
    gradient = "|b₁ + 2 b₂ x|" if line.degree == 2 else "|b₁|"
    if way == "at":
        return fit.with_note(_("The value is ŷ at the stated x."))
    if way == "standard_addition":
        note = _("x is where ŷ is 0, and the value is −x.")
        return replace(fit, u=f"u(ŷ)/{gradient}").with_note(note)
    fit = fit.with_note(_("The value x is where ŷ equals y_obs, the mean of the sample's p responses."))
    if _is_ordinary(line):
        steps = tuple(step for step in fit.steps if not step.startswith("u(ŷ)"))
        u = "(S/|b₁|) × √(1/p + 1/n + (x − x̄)²/S_xx)"
        return replace(fit, u=u, steps=steps, clause=_("QUAM E.4.3, equation E3.5"))
    fit = replace(fit, u=f"√(u(y_obs)² + u(ŷ)²)/{gradient}")
    if line.known("u_y"):
        return fit.with_note(_("u(y_obs) is stated."))
    note = _("w is the weight of one response of the sample: as stated, by the line's rule, or else 1.")
    return replace(fit, steps=(*fit.steps, "u(y_obs) = S/√(p × w)")).with_note(note)


def _is_weighted(line: Line) -> bool:
    return bool(line.weights or line.known("u_y"))


def _is_ordinary(line: Line) -> bool:
    """Return whether a line is straight, has an intercept and has no weights."""
    return line.degree != 2 and not line.through_origin and not _is_weighted(line)


def _coefficients(line: Line) -> list[str]:
    """Return the terms of the fitted function."""
    terms = ["b₀", "b₁ x", "b₂ x²"]
    if line.degree != 2:
        terms.pop()
    if line.through_origin:
        terms.pop(0)
    return terms


def _derive_fit(line: Line) -> Derivation:
    """Return the formula for the u of the fitted y."""
    terms = _coefficients(line)
    weight = "w_i " if _is_weighted(line) else ""
    steps = ["ŷ = " + " + ".join(terms), *_spread_steps(line, weight)]
    sentences = [_("ŷ is fitted by least squares to the n standards (x_i; y_i) that are not excluded.")]
    if weight:
        sentences.append(_("Standard i has the weight w_i."))
    if line.degree == 2:
        sentences.append(_("g holds the fitted powers of x, and g_i those of x_i."))
    if not line.known("u_y"):
        dof = f"n − {len(terms)}"
        steps.append(f"S = √(Σ{weight}(y_i − ŷ_i)²/({dof}))")
        return Derivation("u(ŷ)", "QUAM E.4.3; GUM H.3", " ".join(sentences), tuple(steps), dof)
    if line.known("u_x"):
        steps.append("w_i = 1/(u(y_i)² + b₁² u(x_i)²)")
        sentences.append(_("The fit is iterated, and each x_i is taken at its fitted place on the line."))
        return Derivation("u(ŷ)", "ISO/TS 28037, 7", " ".join(sentences), tuple(steps))
    steps.append("w_i = 1/u(y_i)²")
    clause = "QUAM E.4.3" if line.degree == 2 else "ISO/TS 28037, 6"
    return Derivation("u(ŷ)", clause, " ".join(sentences), tuple(steps))


def _spread_steps(line: Line, weight: str) -> list[str]:
    """Return the equation of u(ŷ), and those of the sums in it."""
    start = "u(ŷ) = " if line.known("u_y") else "u(ŷ) = S × "
    if line.degree == 2:
        return [f"{start}√(gᵀ (Σ{weight}g_i g_iᵀ)⁻¹ g)"]
    if line.through_origin:
        return [f"{start}|x|/√(Σ{weight}x_i²)"]
    count = "Σw_i" if weight else "n"
    return [f"{start}√(1/{count} + (x − x̄)²/S_xx)", f"x̄ = Σ{weight}x_i/{count}", f"S_xx = Σ{weight}(x_i − x̄)²"]
