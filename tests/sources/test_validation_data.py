import math
import statistics

import GTC
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from kragten import Budget, Input, Line, Source, evaluate
from kragten.sources.kinds.molar_mass import atoms, standard_weight
from support import codes, example, printed, refusal, result, with_source

X, Y = [1, 2, 3, 4, 5, 6], [2.1, 3.9, 6.2, 7.8, 10.3, 11.9]


def source(record):
    return evaluate(record).inputs["x"].sources["s"]


def on_line(line=None, **fields):
    return with_source("line", lines=[line or Line("L", X, Y)], line="L", **fields)


@pytest.mark.slow
@given(st.lists(st.floats(-1, 1), min_size=6, max_size=6), st.sampled_from([-3.0, 0.7, 20.0]))
def test_a_line_agrees_with_gtc(noise, slope):
    y = [1 + slope * x + 0.1 * e + 0.01 * (-1) ** x for x, e in zip(X, noise, strict=True)]
    theirs, line = GTC.type_a.line_fit(X, y), Line("L", X, y)
    sample, blank = theirs.x_from_y([y[3], y[4]]), theirs.x_from_y([y[0]])
    inputs = [Input(n, sources=[Source("s", "line", line="L", responses=r)]) for n, r in (("a", y[3:5]), ("b", y[:1]))]
    found = evaluate(Budget("d = a - b", inputs, lines=[line]))
    predicted = theirs.intercept + theirs.slope * 2.5
    for ours, wanted in (
        (found.inputs["a"], sample),
        (found.results["d"], sample - blank),
        (result(on_line(line, at=2.5)), predicted),
    ):
        assert (ours.value, ours.u, ours.dof) == pytest.approx((wanted.x, wanted.u, 4), rel=1e-6)


def test_a_weighted_line_agrees_with_gtc_and_weights_the_sample_at_its_level():
    theirs = GTC.type_a.line_fit_rwls(X, Y, X)
    found = evaluate(on_line(Line("L", X, Y, weights="1/x^2"), responses=[7.0]))
    line, x = found.lines["L"], found.inputs["x"]
    assert (line.slope, line.u_slope, line.u_intercept) == pytest.approx(
        (theirs.slope.x, theirs.slope.u, theirs.intercept.u)
    )
    wanted = (GTC.ureal(7.0, x.value * math.sqrt(theirs.ssr / 4)) - theirs.intercept) / theirs.slope
    assert x.u == pytest.approx(wanted.u)
    assert "sample-weight" in codes(on_line(Line("L", X, Y, weights=[1 / x**2 for x in X]), responses=[7.0]))


def test_standard_addition_agrees_with_gtc():
    y = [value + 5 for value in Y]
    theirs, ours = GTC.type_a.line_fit(X, y), result(on_line(Line("L", X, y), standard_addition=True))
    wanted = theirs.intercept / theirs.slope
    assert (ours.value, ours.u) == pytest.approx((wanted.x, wanted.u))


def test_nist_noint2_through_the_origin():
    line = evaluate(on_line(Line("L", [4, 5, 6], [3, 4, 4], True), at=5)).lines["L"]
    assert (line.slope, line.u_slope, line.s) == pytest.approx(
        (0.727272727272727, 0.0420827318078432, 0.369274472937998)
    )


def test_extrapolation_and_curvature_warn():
    assert "extrapolated" in codes(on_line(responses=[13]))
    assert not codes(on_line(responses=[7])) & {"extrapolated", "lack-of-fit"}
    x = [1, 1, 2, 2, 3, 3, 4, 4]
    for bend, curved in ((0.2, True), (0.0, False)):
        y = [a + bend * a * a + 0.02 * (-1) ** n for n, a in enumerate(x)]
        assert ("lack-of-fit" in codes(on_line(Line("L", x, y), responses=[3]))) is curved


@given(st.lists(st.lists(st.integers(0, 99), min_size=1, max_size=5), min_size=1, max_size=6))
def test_anova_agrees_with_scipy(groups):
    groups = [[3, 8], *groups]
    found = source(with_source("groups", values=[["", *group] for group in groups])).statistics
    assert found["F"] == pytest.approx(stats.f_oneway(*groups).statistic, abs=1e-9)
    assert found["significant"] == (stats.f_oneway(*groups).pvalue < 0.05)


@pytest.mark.parametrize("offset", ["1", "1000000", "1000000000000"])
def test_nist_simon_lesage_keeps_its_digits(offset):
    """SmLs01, 04 and 07: nine groups of 21, with certified F = 21 and residual s = 0.1."""
    groups = [[float(f"{offset}.{d}") for d in [mid, *[mid - 1, mid + 1] * 10]] for mid in (4, 3, 5, 3, 5, 3, 5, 3, 5)]
    found = source(with_source("groups", values=groups)).statistics
    assert (found["F"], found["s_within"]) == pytest.approx((21, 0.1), rel=1e-9)


def test_readings_and_lines_keep_their_digits_under_an_offset():
    assert source(
        with_source("readings", values=[10000000.2, *[10000000.1, 10000000.3] * 500], n=1)
    ).u == pytest.approx(0.1, rel=1e-12)
    theirs = stats.linregress(X, Y)
    line = evaluate(on_line(Line("L", [f"100000000{x}" for x in X], [f"{1e9 + y:.1f}" for y in Y]), at=1e9)).lines["L"]
    assert (line.slope, line.u_slope) == pytest.approx((theirs.slope, theirs.stderr), rel=1e-10)


def test_quam_7_7_5_selenium():
    found = source(
        with_source(
            "comparison", 0, method={"mean": 5.4, "s": 1.47, "n": 5}, reference={"mean": 4.76, "s": 2.75, "n": 5}
        )
    )
    assert (found.u, found.statistics["t"], found.dof) == (printed("1.4"), printed("0.46"), 8)
    assert "do not differ" in found.verdict


def test_quam_a4_duplicates_and_recovery():
    inputs = evaluate(example("quam-a4-data")).inputs
    recovery = inputs["Recovery"].sources["Spiked samples"]
    assert (inputs["Precision"].u, recovery.u, recovery.statistics["t"]) == (
        printed("0.27"),
        printed("0.0432"),
        printed("2.31"),
    )
    assert "differs significantly" in recovery.verdict


def test_proficiency_by_hand_from_biases_or_from_results():
    wanted = pytest.approx(50 * math.sqrt((0.03**2 + 0.04**2) / 2 + 0.01**2))
    assert source(with_source("proficiency", 50, biases=["3%", -0.04], u_assigned=0.01)).u == wanted
    assert source(with_source("proficiency", 50, assigned=[100, 50], results=[103, 48], u_assigned="1%")).u == wanted


def test_level_recovers_the_curve_that_made_its_data():
    found = source(with_source("level", 8, levels=[0, 8, 20], uncertainties=[0.3, 0.5, math.hypot(0.3, 1)]))
    assert (found.statistics["s0"], found.statistics["s1"], found.u) == pytest.approx((0.3, 0.05, 0.5))


def test_subsampling_counts_only_when_significant():
    small, large = [2, 20, 5, 17, 11], [10, 12, 11, 9, 13]
    wanted = math.sqrt(1.5 * (statistics.variance(small) - statistics.variance(large)))
    assert source(with_source("subsampling", 11, small=small, large=large, factor=3)).u == pytest.approx(wanted)
    assert source(with_source("subsampling", 11, small=[9, 13, 11], large=large, factor=3)).u == 0


@pytest.mark.parametrize(
    ("formula", "counts"),
    [
        ("KHC8H4O4", {"K": 1, "H": 5, "C": 8, "O": 4}),
        ("Ca(OH)₂", {"Ca": 1, "O": 2, "H": 2}),
        ("CuSO4·5H2O", {"Cu": 1, "S": 1, "O": 9, "H": 10}),
        ("CuSO4.5H2O", {"Cu": 1, "S": 1, "O": 9, "H": 10}),
        ("CaSO4·0.5H2O", {"Ca": 1, "S": 1, "O": 4.5, "H": 1}),
        ("K4[Fe(CN)6]", {"K": 4, "Fe": 1, "C": 6, "N": 6}),
    ],
)
def test_formulas(formula, counts):
    assert atoms(formula) == counts


def test_atomic_weights_are_those_of_iupac_2021():
    assert [standard_weight(symbol) for symbol in ("K", "Cu", "Ca")] == [
        (39.0983, 0.0001),
        (63.546, 0.003),
        (40.078, 0.004),
    ]


def test_quam_a2_molar_mass_and_a_shared_element():
    weights = {"C": [12.0107, 0.0008], "H": [1.00794, 0.00007], "O": [15.9994, 0.0003], "K": [39.0983, 0.0001]}
    found = result(with_source("molar_mass", formula="C8H5O4K", atomic_weights=weights))
    assert (found.value, found.u) == (printed("204.2212"), printed("0.0038"))
    inputs = [Input(f, sources=[Source("s", "molar_mass", formula=f, atomic_weights=weights)]) for f in ("CO2", "CO")]
    assert result(Budget("y = CO2 - CO", inputs)).u == pytest.approx(0.0003 / 3**0.5)


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (on_line(Line("L", [1, 2], [1, 2]), at=1), "At least 3 points"),
        (on_line(Line("L", [1, 1, 1], [1, 2, 3]), at=1), "two levels"),
        (on_line(Line("L", [1, 2, 3], [2, 2, 2]), responses=[2]), "flat"),
        (on_line(Line("L", [0, 1, 2], [0, 1, 2], weights="1/x"), at=1), "x = 0"),
        (on_line(at=1, responses=[2]), "either"),
        (with_source("duplicates", 1, pairs=[[1, 2], [1, -1]]), "mean of pair 2 is zero"),
        (with_source("groups", values=[[1], [2]]), "two results"),
        (with_source("level", 1, levels=[1, 2, 3], uncertainties=[0.01, 0.02, 0.9]), "negative s0"),
        (with_source("molar_mass", formula="Xy2"), "Xy is not an element"),
        (with_source("molar_mass", formula="Ca(OH"), "not a formula"),
    ],
)
def test_unusable_data_say_what_is_needed(record, words):
    assert words in refusal(record)
