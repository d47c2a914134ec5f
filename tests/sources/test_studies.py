"""Bias, sampling and precision studies. The published examples are in `kragten validate`."""

import math
import tomllib

import numpy as np
import pytest

from kragten import Source, evaluate
from kragten.files.toml import from_toml, to_toml
from support import codes, example, printed, refusal, result, with_source

LETTUCE = example("sampling-robust").inputs[0].sources[0].fields["values"]
SOIL = example("sampling-log").inputs[0].sources[0].fields["values"]


def figures(record):
    return evaluate(record).inputs["x"].sources["s"].statistics


def test_sampling_guide_a1_classical():
    found = figures(with_source("nested", values=LETTUCE))
    keys = "mean", "s_between", "s_middle", "s_within", "s_total"
    assert [found[key] for key in keys] == [
        *map(printed, ("4345.5625", "556.2804", "518.1609", "148.18063", "774.5296"))
    ]
    assert [100 * found[f"share_{key}"] for key in ("between", "middle", "within")] == [
        *map(printed, ("51.5836", "44.7562", "3.6602"))
    ]


def test_sampling_guide_a2_robust():
    found = figures(with_source("nested", values=SOIL, robust=True))
    keys = "mean", "s_between", "s_middle", "s_within"
    assert [found[key] for key in keys] == [*map(printed, ("297.31", "179.67", "123.81", "11.144"))]


def test_the_staggered_design_of_iso_5725_3():
    """Its annex C has MS₁ = σ²r + 4/3 σ²₁, and MS₀ = σ²r + 5/3 σ²₁ + 3 σ²₀."""
    y = np.array([[10.0, 10.2, 10.9], [12.1, 11.8, 11.2], [9.0, 9.1, 9.8], [11.0, 11.3, 10.1]])
    within = np.sum((y[:, 0] - y[:, 1]) ** 2) / 2 / 4
    middle = 2 / 3 * np.sum((y[:, :2].mean(axis=1) - y[:, 2]) ** 2) / 4
    between = 3 * np.var(y.mean(axis=1), ddof=1)
    record = with_source("nested", values=[[[a, b], [c]] for a, b, c in y.tolist()], of="total")
    wanted = between / 3 - 5 / 12 * middle + within / 12, 3 / 4 * (middle - within), within
    assert [figures(record)[f"s_{key}"] ** 2 for key in ("between", "middle", "within")] == pytest.approx(wanted)
    parts = between / 3, middle / 3, within / 3
    assert result(record).dof == pytest.approx(
        sum(parts) ** 2 / sum(p * p / n for p, n in zip(parts, (3, 4, 4), strict=True))
    )


def test_a_negative_variance_is_zero():
    """Both samples of a target have one mean, and each pair differs by 2: s² = 2, with 4 degrees of freedom."""
    found = result(with_source("nested", values=[[1, 3, 3, 1], [5, 7, 7, 5]]))
    assert (found.value, found.u**2, found.dof) == pytest.approx((4, 2, 4))


def test_relative_and_logarithmic_spreads_follow_a_typed_value_without_a_warning():
    assert result(with_source("nested", 1, values=LETTUCE, relative=True)).u == pytest.approx(538.93245 / 4345.5625)
    assert result(with_source("nested", 10, values=SOIL, log=True)).u == printed("4.817")
    assert "typed-value" not in codes(with_source("nested", 10, values=SOIL, log=True))
    assert "typed-value" in codes(with_source("nested", 10, values=SOIL))


def test_a_file_groups_the_samples_and_reads_back():
    values = [[[1, 2, 3], [4]], [[5], [6, "", 7]]]
    record = with_source("nested", values=values)
    assert record == with_source("nested", values=[[1, 2, 3, 4], [5, "", "", 6, "", 7]], analyses=3)
    assert tomllib.loads(to_toml(record))["inputs"]["x"]["sources"][0]["values"] == values
    assert from_toml(to_toml(record)) == record


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        ("nested", {"values": [[1, 2, 3, 4]]}, "At least two targets"),
        ("nested", {"values": [[1, 2], [3, 4]]}, "two samples"),
        ("nested", {"values": [[[1], [2]], [[3], [4]]]}, "two analyses"),
        ("nested", {"values": [[1, 2, 3, 4], [1, -2, 3, 4]], "log": True}, "Row 2 holds −2, which has no logarithm"),
        ("nested", {"values": [[1, 2, 3, 4], [1, 2, 3]], "robust": True}, "row 2 has 3 of 4 results"),
        ("nested", {"values": [[1, 2, 3, 4], [1, "nd", 3, 4]]}, "Row 2"),
        ("bounds", {"lower": 2, "upper": 1}, "under the lower bound"),
        ("horwitz", {"unit": "mg/L"}, "1e-6 for mg/L"),
        ("horwitz", {"unit": "mL/L"}, "say what one unit is"),
        ("horwitz", {"unit": "g/g"}, "above 1"),
        ("reference_material", {"certified": 5, "u_certified": 0.1, "values": [5]}, "At least 2"),
        ("reference_material", {"certified": 5, "u_certified": 0.1, "mean": 5, "n": 9, "s": "8%"}, "8%"),
        ("proficiency", {"biases": [0.1, 0.2, 0.1], "u_assigned": [0.01, 0.02]}, "each of the 3 rows; 2 given"),
    ],
)
def test_what_cannot_be_used_is_named(kind, fields, words):
    assert words in refusal(with_source(kind, 2, **fields))


def test_robust_anova_of_mostly_equal_duplicates_says_so():
    values = [[n, n, n + 1, n + 1] for n in range(1, 8)] + [[3, 4, 5, 5]]
    assert "no-spread" in codes(with_source("nested", values=values, robust=True))


def test_tr_537_pcb_from_a_summary():
    fields = {"certified": "152 µg/kg", "u_certified": "14 µg/kg", "k": 2, "mean": 144, "rsd": "8 %", "n": 22}
    record = with_source("reference_material", 100, **fields)
    assert result(record).u == printed("7.2") and 100 * figures(record)["bias"] == printed("-5.3")


def test_results_in_another_unit_than_the_certificate_are_warned_of():
    assert "units" in codes(with_source("reference_material", 1, certified=0.2, u_certified=0.01, values=[198, 203]))


def test_one_u_for_all_rounds_stays_a_number():
    assert Source("s", "proficiency", u_assigned="2%").fields == {"u_assigned": 0.02}


@pytest.mark.parametrize(
    ("value", "unit", "relative"),
    [
        (50, "µg/kg", 0.22),
        (1, "ppm", 0.16),
        (1, "g/100 g", 0.04),
        (1, "% m/m", 0.04),
        (25, "%", 0.02),
        (1, "mg kg-1", 0.16),
    ],
)
def test_horwitz_in_its_three_ranges(value, unit, relative):
    assert result(with_source("horwitz", value, unit)).u / value == pytest.approx(relative, rel=1e-3)


def test_the_simulation_draws_between_the_bounds_wherever_the_value_lies():
    record = with_source("bounds", 1, lower=0, upper=10)
    found = result(record, trials=200_000)
    assert (found.value, found.u) == (1, pytest.approx(10 / math.sqrt(12)))
    assert found.monte_carlo.interval == pytest.approx((0.25, 9.75), abs=0.03)
    assert result(with_source("bounds", lower=0, upper=10)).value == 5
    assert "typed-value" not in codes(record) and "typed-value" in codes(with_source("bounds", 11, lower=0, upper=10))


def test_the_linear_form_of_level_dependence():
    assert result(with_source("level", -10, s0=0.3, s1=0.04, form="linear")).u == pytest.approx(0.7)
    fitted = with_source("level", 5, levels=[0, 10, 20], uncertainties=[1, 2, 3], form="linear")
    assert result(fitted).u == pytest.approx(1.5)
