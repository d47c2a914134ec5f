"""Each warning fires on its cause and on nothing else, and its buttons do what it advises."""

import math
from dataclasses import replace
from statistics import mean, stdev

import numpy as np
import pytest
from scipy import stats

from kragten import Budget, Coverage, Input, Line, Result, Source, as_dict, evaluate
from kragten.shipped import catalogue
from support import budget, codes, example, printed, refusal, result, with_source

RESULTS = [122.1, 123.4, 121.8, 122.9, 123.0, 122.4]
X = [0, 1, 2, 3, 4, 5, 6]


def warning(record, code, **options):
    [found] = [notice for notice in evaluate(record, **options).warnings if notice.code == code]
    return found


def mended(record, code, label):
    [remedy] = [remedy for remedy in warning(record, code).remedies if remedy.label.startswith(label)]
    after = remedy.change(record)
    assert code not in codes(after)
    return after


def test_results_on_a_factor_of_one():
    record = with_source("readings", 1, values=RESULTS)
    found = result(mended(record, "typed-value", "Use their relative spread"))
    assert (found.value, found.u, found.dof) == pytest.approx((1, stdev(RESULTS) / mean(RESULTS), 5))
    assert result(mended(record, "typed-value", "Use 122.6")).value == pytest.approx(mean(RESULTS))


@pytest.mark.parametrize(("value", "warns"), [(0, False), (100, False), (240, False), (250, True), (61, True)])
def test_a_typed_value_of_another_size(value, warns):
    assert ("typed-value" in codes(with_source("readings", value, values=RESULTS))) == warns
    assert ("typed-value" in codes(with_source("groups", value, values=[RESULTS[:3], RESULTS[3:]]))) == warns


def test_relative_data_give_no_value():
    assert "x needs a value" in refusal(with_source("readings", values=RESULTS, relative=True))
    days = [RESULTS[:3], RESULTS[3:]]
    whole = result(with_source("groups", values=days)).u
    assert result(with_source("groups", 2, values=days, relative=True)).u == pytest.approx(2 * whole / mean(RESULTS))


def test_a_known_s_keeps_its_degrees_of_freedom():
    known = result(mended(with_source("standard", 20, u=0.4, n=2), "few-dof", "The s of x is known"))
    assert (known.u, known.dof) == (pytest.approx(0.4 / math.sqrt(2)), math.inf)
    # ISO 21748: only the repeatability part shrinks with replicates.
    assert result(with_source("precision", 20, s=0.5, s_within=0.3, replicates=3)).u == pytest.approx(0.19**0.5)
    assert "cannot be larger" in refusal(with_source("precision", 20, s=0.3, s_within=0.5))


def test_a_slipped_decimal_mark_is_named_and_kept():
    record = with_source("readings", values=[123.4, "", 1221, 121.8, 122.9, 123.0, 122.4])
    assert "Reading 3, 1221," in warning(record, "outlier").message
    assert result(record).value == pytest.approx(305.75)


@pytest.mark.parametrize(("G", "warns"), [(2.47, False), (2.49, True)])
def test_grubbs_limit_is_that_of_iso_5725_2(G, warns):
    """Table 5: 2.482 for ten values at 1 %."""
    others = [-1.5, -1, -0.5, -0.2, 0, 0.2, 0.5, 1, 1.5]
    last = next(x for x in np.arange(2, 9, 0.001) if (x - mean([*others, x])) / stdev([*others, float(x)]) >= G)
    assert ("outlier" in codes(with_source("readings", values=[*others, float(last)]))) == warns


@pytest.mark.parametrize(("C", "warns"), [(0.78, False), (0.80, True)])
def test_cochran_limit_is_that_of_iso_5725_2(C, warns):
    """Table 4: 0.788 for five groups of three at 1 %."""
    sds = [1, 1, math.sqrt(4 * C / (1 - C)), 1, 1]
    assert ("outlier" in codes(with_source("groups", means=[5] * 5, sds=sds, size=3))) == warns


def test_outliers_in_groups_pairs_and_responses():
    days = [[5.11, 5.32, 5.24], [], [5.6, 56.1, 5.8], [5.2, 5.5]]
    assert "Row 3" in warning(with_source("groups", values=days), "outlier").message
    pairs = [[5.11, 5.14], [6.02, 6.06], [4.4, 44.5], [3.21, 3.19]]
    assert "Row 3" in warning(with_source("duplicates", 1, pairs=pairs), "outlier").message
    line = Line("L", X, [0.1, 1, 2.1, 2.9, 4.1, 5, 5.9])
    assert "outlier" in codes(with_source("line", lines=[line], line="L", responses=[2.01, 2.03, 2.02, 3.02]))


def test_the_last_digit_of_a_display_is_no_outlier():
    assert "outlier" not in codes(with_source("readings", values=[10.0, 10.0, 10.0, 10.0, 10.1]))
    assert "outlier" not in codes(with_source("groups", values=[[5.1, 5.1], [5.3, 5.3], [5.2, 5.3]]))


@pytest.mark.parametrize("bend", [0, 0.004, 0.008, 0.012, 0.05])
def test_mandels_test_agrees_with_two_fits_by_numpy(bend):
    y = [x - bend * x * x + e for x, e in zip(X, [0.01, -0.02, 0.015, 0.0, -0.01, 0.02, -0.005], strict=True)]
    straight, curved = (np.polyfit(X, y, degree, full=True)[1][0] for degree in (1, 2))
    record = with_source("line", lines=[Line("L", X, y)], line="L", responses=[3])
    assert ("lack-of-fit" in codes(record)) == ((straight - curved) / (curved / 4) > stats.f.ppf(0.99, 1, 4))
    assert bend not in (0, 0.05) or ("lack-of-fit" in codes(record)) == bool(bend)


@pytest.mark.parametrize("line", [Line("L"), Line("L", [1, 2], [3])])
def test_a_line_blocks_only_what_is_read_off_it(line):
    assert result(replace(example("quam-a1"), lines=[line])).statement == "(1002.7 ± 1.7) mg/L"
    assert refusal(with_source("line", lines=[line], line="L", responses=[1])).count("\n") == 0


def test_a_weight_from_another_level():
    line = Line("L", [1, 2, 4, 8], [1.01, 1.98, 4.05, 7.9], weights=[1, 0.25, 0.0625, 0.015625])
    assert "sample-weight" not in codes(with_source("line", lines=[line], line="L", responses=[2], weight=0.25))
    record = mended(with_source("line", lines=[line], line="L", responses=[5], weight=1), "sample-weight", "Use")
    assert record.inputs[0].sources[0].fields["weight"] == 0.04


def recovered(model, value=1.0, *others, sources=()):
    own = [Source("Spikes", "recovery", mean=0.91, s=0.03, n=12), *sources]
    return Budget(model, [Input("c0", 50, 0.5), Input("R", value, sources=own), *others])


@pytest.mark.parametrize("record", [recovered("c = c0 / R"), recovered("c = c0 * R"), recovered("c = R * c0", None)])
def test_a_recovery_that_is_left_out(record):
    assert "−9.0 %" in warning(record, "uncorrected-bias").message
    assert result(mended(record, "uncorrected-bias", "Correct")).value == pytest.approx(50 / 0.91)
    assert result(mended(record, "uncorrected-bias", "Count")).U > 2 * 4.1


@pytest.mark.parametrize(
    "record",
    [
        recovered("c = c0 / R", None),
        recovered("c = c0 / R", 0.91),
        recovered("c = c0 * R", 1.099),
        recovered("c = c0 * R / 0.91"),
        recovered("c = c0 * R / f", 1.0, Input("f", 0.91)),
        recovered("c = c0 * R", sources=[Source("Left", "rectangular", half_width=0.09)]),
        recovered("c = c0 * R * f_bias", 1.0, Input("f_bias", 1, 0.09)),
        with_source("recovery", mean=0.91, s=0.03, n=12),
        with_source("recovery", 1, mean=0.99, s=0.03, n=12),
    ],
)
def test_a_recovery_that_is_corrected_covered_or_slight(record):
    assert "uncorrected-bias" not in codes(record)


@pytest.mark.parametrize(("model", "value"), [("y = x + d", 0), ("y = x - d", 0), ("y = d", 6.0)])
def test_a_difference_between_methods_that_is_left_out(model, value):
    source = Source(
        "s", "comparison", method={"mean": 5.9, "s": 0.1, "n": 6}, reference={"mean": 5.3, "s": 0.1, "n": 6}
    )
    record = Budget(model, [Input("x", 6.0, 0.01), Input("d", value, sources=[source])])
    assert result(mended(record, "uncorrected-bias", "Correct")).value == pytest.approx(5.4)


@pytest.mark.parametrize("unit", ["%", "%RH", "% w/w", "wt%", "% m/v"])
def test_a_percentage_of_a_percentage(unit):
    record = with_source("rectangular", 45, unit, half_width="2%")
    assert result(mended(record, "percent", "It is in")).u == pytest.approx(2 / math.sqrt(3))


@pytest.mark.parametrize("unit", ["°", "º", "deg", "degrees", "grados"])
@pytest.mark.parametrize(("call", "expected"), [("sin(a)", 0.5), ("cos(2 * a)", 0.5), ("tan((a + b) / 2)", 1.0)])
def test_an_angle_in_degrees(unit, call, expected):
    record = Budget(f"y = {call} + 0 * sin(b * pi / 180)", [Input("a", 30, 0.1, unit), Input("b", 60, 0.1, unit)])
    assert result(mended(record, "units", "Convert")).value == pytest.approx(expected)


def test_other_angles():
    assert "units" not in codes(budget("y = sin(a)", a=(0.5, 0.01, "rad")))
    assert "units" not in codes(budget("y = sin(a / 1000)", a=(0.5, 0.01, "mrad")))
    assert "units" in codes(budget("y = sin(a)", a=(0.5, 0.01, "mrad")))
    assert warning(budget("y = sin(90 - a)", a=(30, 1, "°")), "units").remedies == ()
    assert "units" in codes(replace(budget("y = atan(a)", a=(0.5, 0.01)), results=[Result("y", "°")]))
    assert "units" not in codes(replace(budget("y = atan(a) * 180 / pi", a=(0.5, 0.01)), results=[Result("y", "°")]))


def test_the_units_warning_names_the_inputs():
    record = replace(budget("c = C * M", C=(0.1, 0.001, "mol/L"), M=35.45), results=[Result("c", "g/L")])
    assert all(words in warning(record, "units").message for words in ("C (mol/L)", "No unit is given for M."))


def test_few_degrees_of_freedom_get_one_message_and_their_k():
    record = Budget("y = x", [Input("x", 1, 0.1, dof=9)])
    assert codes(record, trials=200_000) == {"few-dof"}
    assert result(mended(record, "few-dof", "Use k = 2.26")).k == printed("2.262")
    assert [w.message[:9] for w in evaluate(example("gum-h2"), trials=200_000).warnings] == ["R, X, Z: "]


def test_the_simulated_coverage():
    record = budget("y = x", x=(1, 0.1))
    found = as_dict(evaluate(record, trials=10**6))["results"]["y"]["monte_carlo"]
    assert found["coverage"] == pytest.approx(0.9545, abs=0.001)
    for k, dof in ((1, None), (3, None), (2.26, 9)):
        sound = Budget("y = x", [Input("x", 1, 0.1, dof=dof)], coverage=Coverage(k))
        assert codes(sound, trials=200_000) == set()


def test_a_lopsided_result_is_untrusted():
    """y = exp(x) with u(x) = 0.3 has U = 0.70, and 1 − Φ(ln 1.70 / 0.3) = 3.9 % above it; first order leaves 5.86 %."""
    record = budget("y = exp(x)", x=(0, 0.3))
    assert "untrusted" not in codes(record, trials=10**6)
    assert "5.9 % above" in warning(record, "untrusted", trials=4 * 10**7, method="first_order").message


def test_a_dominant_rectangle_gets_its_k():
    assert result(mended(with_source("rectangular", 1, half_width=0.1), "dominant-rectangular", "Use")).k == 1.65


EXPECTED = {
    "gum-h1": {"nonlinear"},  # H.1.7: second-order terms raise u from 32 to 34 nm
    "gum-h2": {"few-dof"},  # five sets of readings (GUM G.3)
    "gum-h3": {"few-dof", "extrapolated"},  # H.3.4 says that 30 °C is outside the calibration
    "gum-h4": {"few-dof"},  # six cycles: their t has long tails, which k = 2 does not hold
    "gum-h5": {"few-dof"},  # H.5.2.6: nine degrees of freedom
    "detection-limit": {"few-dof"},  # ten standards
    "tr537-proficiency": {"outlier"},  # 36.6 and 44.7 hold half of the pooled variance
    "sampling-robust": {"few-dof"},  # eight targets
    "sampling-log": {"few-dof", "outlier"},  # ten targets; 91 and 119 hold half of the analyses' variance
    "bounds": {"dominant-rectangular", "untrusted"},  # the value is far from the middle of its bounds
    "quam-a5-data": {"lack-of-fit"},  # the guide notes the slight curvature
    "quam-e3": {"nonlinear", "untrusted"},  # which is the example's point
}


@pytest.mark.parametrize("name", catalogue.names("examples"))
def test_an_example_has_only_the_warnings_that_its_guide_would_give(name):
    assert codes(example(name), trials=10**6) == EXPECTED.get(name, set())
