"""Temperature, repeatability, and the factors that join the model."""

from math import sqrt

import pytest
from files.every_kind import SINCE_FORMAT_2

from kragten import Budget, BudgetError, Input, Line, Result, Source, evaluate, load, save
from kragten.basics.language import use_language
from kragten.budget import edits
from kragten.budget.factors import FACTORS, add_factor
from kragten.sources.calibration.fit import fit
from support import libreoffice, named


def u_of(item):
    return evaluate(Budget(f"y = {item.name}", [item])).results["y"].u


def test_u_by_hand():
    by_hand = [25 * 4 * 1.1e-3 / sqrt(3), 10 * 3 * 9e-4 / sqrt(3), 0.02 / sqrt(3), 0.02 / sqrt(2), 0.5 / 40, 0.015 / 2]
    assert [*map(u_of, SINCE_FORMAT_2.inputs[:6])] == pytest.approx(by_hand)


def test_the_unit_of_an_s_and_its_mean_cancels():
    source = Source("s", "repeatability", s="500 µg/L", mean="40 mg/L", reported="single")
    assert u_of(Input("f", 1, sources=[source])) == pytest.approx(0.5 / 40)


@pytest.mark.parametrize(
    ("kind", "fields", "words"),
    [
        ("temperature", {"degrees": 4, "expansion": 1e-3}, "only with the choice “Another liquid”"),
        ("temperature", {"degrees": 4, "liquid": "other", "expansion": 2.1}, "water has 2.1e-4"),
        ("temperature", {"degrees": "4 °F"}, "°F"),
        ("repeatability", {"values": [1, 2]}, "a single result or a mean"),
        ("repeatability", {"rsd": 1, "reported": "mean"}, "A number is needed"),
        ("repeatability", {"rsd": 1, "values": [1, 2], "reported": "single"}, "Give either"),
    ],
)
def test_refusals(kind, fields, words):
    with pytest.raises(BudgetError, match=words):
        u_of(Input("x", 1, sources=[Source("s", kind, **fields)]))


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
def test_they_come_back_from_a_file(tmp_path, suffix, language):
    with use_language(language):
        save(SINCE_FORMAT_2, path := tmp_path / f"b{suffix}")
    assert load(path) == SINCE_FORMAT_2


@pytest.mark.slow
def test_libreoffice_agrees(tmp_path):
    save(SINCE_FORMAT_2, path := tmp_path / "b.xlsx")
    (recalculated,) = libreoffice([path], tmp_path / "out")
    assert named(recalculated, "result_u") == pytest.approx(evaluate(SINCE_FORMAT_2).results["y"].u)


@pytest.mark.parametrize(
    ("before", "key", "after"),
    [
        ("y = a / b", "repeatability", "y = a / b * rep"),
        ("y = a − b  # a + b", "repeatability", "y = (a − b) * rep  # a + b"),
        ("y = (a + b)", "corrected", "y = (a + b) / Rec"),
        ("y = a + b", "comparison", "y = a + b - bias"),
        (
            "# y = 1\nrep = 2 * a\n\ny = rep * rep2\nz = a",
            "repeatability",
            "# y = 1\nrep = 2 * a\n\ny = rep * rep2 * rep3\nz = a",
        ),
    ],
)
def test_a_factor_joins_the_results_line(before, key, after):
    assert add_factor(edits.with_model(Budget(), before), "y", FACTORS[key]).model == after


@pytest.mark.parametrize(("key", "value"), [("corrected", 10), ("uncorrected", 8)])
def test_a_low_recovery_raises_the_result_only_if_asked(key, value):
    record = add_factor(Budget("y = x", [Input("x", 8)], [Result("y", "mg/L")]), "y", FACTORS[key])
    source = record.inputs[1].sources[0].with_changes({"mean": "80%", "s": "4%", "n": 16})
    found = evaluate(edits.with_source(record, 1, 0, source))
    assert found.results["y"].value == pytest.approx(value)
    assert ("uncorrected-bias" in [warning.code for warning in found.warnings]) == (key == "uncorrected")


def test_a_broken_model_takes_no_factor():
    with pytest.raises(BudgetError, match="Complete the model"):
        add_factor(Budget("y = a *"), "y", FACTORS["repeatability"])


def test_r_squared_and_band_by_hand():
    # Sxx = 2, Sxy = 3, Syy = 14/3; s² = 1/6; t = 12.706 for one degree of freedom.
    found = fit(Line("L", [1, 2, 3], [1, 2, 4]))
    assert found.r_squared == pytest.approx(27 / 28)
    assert found.band(2.0, 0.95) == pytest.approx((7 / 3 - 12.706 / sqrt(18), 7 / 3 + 12.706 / sqrt(18)), abs=1e-3)
    assert found.equation() == "y = 1.50 x − 0.67"
