"""Quadratic curves, known u(x) and u(y), and the limits of detection."""

import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import optimize, stats

from kragten import Budget, Input, Line, Source, as_dict, batch, evaluate
from kragten.shipped import catalogue
from support import codes, example, printed, refusal, result, with_source

X, Y = [1, 2, 3, 4, 5, 6], [2.1, 4.3, 6.9, 9.9, 13.2, 16.7]


def read(line, **fields):
    return with_source("line", lines=[line], line=line.name, **fields)


def test_nist_pontius_to_twelve_digits():
    case = next(case for case in catalogue.resource("validation.toml")["cases"] if "Pontius" in case["document"])
    line = evaluate(read(Line("L", **case["budget"]["lines"]["L"]), responses=[1])).lines["L"]
    ours = line.intercept, line.slope, line.quadratic, line.u_intercept, line.u_slope, line.u_quadratic, line.s
    certified = [0.673565789473684e-3, 0.732059160401003e-6, -0.316081871345029e-14]
    certified += [0.107938612033077e-3, 0.157817399981659e-9, 0.486652849992036e-16, 0.205177424076185e-3]
    assert ours == pytest.approx(certified, rel=1e-11, abs=0)


@pytest.mark.parametrize("origin", [False, True])
@pytest.mark.parametrize("sign", [1, -1])
def test_a_weighted_curve_against_the_matrix_formulas(origin, sign):
    x, y, w = np.array(X, float), sign * np.array(Y), 1 / np.array(X)
    design = np.vander(x, 3, increasing=True)[:, int(origin) :]
    inverse = np.linalg.inv(design.T @ (design * w[:, None]))
    coefficients = inverse @ design.T @ (w * y)
    variance = w @ (y - design @ coefficients) ** 2 / (6 - len(coefficients))
    curve = np.polynomial.Polynomial([0] * origin + list(coefficients))
    roots = [optimize.brentq(curve - sign * response, 1, 6) for response in (5.1, 12)]
    g = [np.array([1, at, at * at])[int(origin) :] / curve.deriv()(at) for at in roots]
    own = [variance * roots[0] / 2 / curve.deriv()(roots[0]) ** 2, variance * roots[1] / curve.deriv()(roots[1]) ** 2]
    line = Line("L", X, y.tolist(), origin, "1/x", degree=2)
    found = result(read(line, responses=[sign * 5.0, sign * 5.2]))
    assert (found.value, found.u) == pytest.approx((roots[0], math.sqrt(own[0] + variance * g[0] @ inverse @ g[0])))
    inputs = [
        Input(name, sources=[Source("s", "line", line="L", responses=[sign * r for r in responses])])
        for name, responses in (("a", (5.0, 5.2)), ("b", (12,)))
    ]
    difference = g[0] - g[1]
    wanted = math.sqrt(sum(own) + variance * difference @ inverse @ difference)
    assert result(Budget("y = a - b", inputs, lines=[line])).u == pytest.approx(wanted)


@pytest.mark.parametrize(
    ("line", "fields", "words"),
    [
        (Line("L", X[:3], Y[:3], degree=2), {}, "At least 4 points"),
        (Line("L", [1, 1, 2, 2], Y[:4], degree=2), {}, "three levels"),
        (Line("L", X, Y, degree=3), {}, "1 or 2"),
        (Line("L", X, [1, 4, 6, 6.5, 6, 4], degree=2), {}, "turns among its standards"),
        (Line("L", X, [1, 2.8, 4.3, 5.4, 6.1, 6.5], degree=2), {"responses": [9]}, "never reaches a response of 9"),
        (Line("L", X, Y, u_y=0.2), {}, "needs its u too"),
        (Line("L", X, Y), {"u_response": 0.1}, "only for a line with known u(y)"),
        (Line("L", X, Y, u_y=[0.2, 0.2]), {"u_response": 0.1}, "one for each of the 6 rows; 2 given"),
        (Line("L", X, Y, u_y=0), {"u_response": 0.1}, "u(y): It must be above zero"),
        (Line("L", X, Y, u_x=0.2), {}, "need known u(y)"),
        (Line("L", X, Y, u_x=0.2, u_y=0.2, degree=2), {"u_response": 0.1}, "straight line only"),
        (Line("L", X, Y, weights="1/x", u_y=0.2), {"u_response": 0.1}, "give one of the two"),
        (Line("L", X, Y, alpha=5), {}, "write 1 % as 0.01"),
    ],
)
def test_what_cannot_be_read_is_named(line, fields, words):
    assert words in refusal(read(line, **{"responses": [5]} | fields))


def test_a_batch_names_the_response_that_the_curve_never_reaches(tmp_path):
    record = read(Line("L", X, [1, 2.8, 4.3, 5.4, 6.1, 6.5], degree=2), responses=[3])
    (path := tmp_path / "s.csv").write_text("Sample,x response\nA,3\nB,9\n")
    good, bad = batch(record, path).rows()
    assert result(record).statement in good and "never reaches a response of 9" in " ".join(map(str, bad))


def test_pearsons_data_with_yorks_weights():
    """Neri et al., J. Phys. E 22 (1989) 215."""
    x, y = [0, 0.9, 1.8, 2.6, 3.3, 4.4, 5.2, 6.1, 6.5, 7.4], [5.9, 5.4, 4.4, 4.6, 3.5, 3.7, 2.8, 2.8, 2.4, 1.5]
    u_x = [w**-0.5 for w in (1000, 1000, 500, 800, 200, 80, 60, 20, 1.8, 1)]
    u_y = [w**-0.5 for w in (1, 1.8, 4, 8, 20, 20, 70, 70, 100, 500)]
    line = evaluate(read(Line("L", x, y, u_x=u_x, u_y=u_y), at=1)).lines["L"]
    ours = [line.intercept, line.slope, line.u_intercept, line.u_slope, line.chi_squared]
    assert ours == [*map(printed, ("5.47991022", "-0.480533407", "0.294971", "0.057985", "11.8664"))]


def test_known_u_is_not_scaled_by_the_residuals_and_is_tested_by_them():
    """Two points 2 apart with u = 0.1 give u(slope) = 0.1 √2 / 2."""
    two = evaluate(read(Line("L", [0, 2], [1, 5], u_y=0.1), responses=[3], u_response=0))
    assert two.lines["L"].u_slope == pytest.approx(0.1 / math.sqrt(2)) and two.results["y"].dof == math.inf
    assert "lack-of-fit" in codes(read(Line("L", X, Y, u_y=0.1), responses=[5], u_response=0.1))
    assert "lack-of-fit" not in codes(read(Line("L", X, Y, u_y=0.5), responses=[5], u_response=0.1))


def test_a_line_that_curves_offers_the_curve():
    record = read(Line("L", X, Y), responses=[5])
    (remedy,) = next(w for w in evaluate(record).warnings if w.code == "lack-of-fit").remedies
    assert "lack-of-fit" not in codes(remedy.change(record)) and remedy.change(record).lines[0].degree == 2


@pytest.mark.parametrize("sign", [1, -1])
def test_the_limits_meet_their_definitions(sign):
    din = example("detection-limit").lines[0]
    line, x = replace(din, y=[sign * y for y in din.y], alpha=None), np.array(din.x)
    theirs = stats.linregress(x, line.y)
    sxx = np.sum((x - x.mean()) ** 2)
    s_x = theirs.stderr * math.sqrt(sxx) / abs(theirs.slope)
    limits = as_dict(evaluate(read(line, responses=[sign * 5000])))["lines"]["standards"]["limits"]

    def u(at):
        return s_x * math.sqrt(1.1 + (at - x.mean()) ** 2 / sxx)

    assert limits["critical"] == pytest.approx(stats.t.ppf(0.95, 8) * u(0)) == limits["detection"] / 2
    assert limits["quantification"] == pytest.approx(3 * stats.t.ppf(0.975, 8) * u(limits["quantification"]))


def test_only_an_unweighted_straight_line_has_limits_and_a_poor_one_quantifies_nothing():
    for line in (Line("L", X, Y, degree=2), Line("L", X, Y, weights="1/x"), Line("L", X, Y, True)):
        assert "limits" not in as_dict(evaluate(read(line, responses=[5])))["lines"]["L"]
    poor = as_dict(evaluate(read(Line("L", [1, 2, 3], [1, 3, 2.9]), responses=[2])))
    assert poor["lines"]["L"]["limits"]["quantification"] is None
