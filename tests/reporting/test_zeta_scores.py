"""A budget set against proficiency rounds: the scores, the warnings and their remedies, the batch and the files."""

import json
import math
from dataclasses import replace

import numpy as np
import pytest
from scipy import stats

from kragten import Budget, BudgetError, Input, Result, Verification, as_dict, batch, compare, evaluate
from kragten.files.toml import from_toml
from kragten.reporting.zeta_scores import Rounds

GOOD = Verification([10.2, 24.8, 51.0], [0.1, 0.3, 0.4], [10.5, 24.1, 52.2])
POOR = replace(GOOD, results=[11.5, 22.1, 56.2])


def checked_by(rounds, value=20, u=0.6):
    return Budget("y = x", [Input("x", value, u)], [Result("y", "mg/L", verification=rounds)])


def warnings_of(budget):
    return {warning.code: warning for warning in evaluate(budget).warnings}


@pytest.mark.parametrize("value", [20, -20])
def test_a_relative_u_is_scaled_to_each_result(value):
    scores = as_dict(evaluate(checked_by(GOOD, value)))["results"]["y"]["verification"]
    zeta = [0.3 / math.hypot(0.315, 0.1), -0.7 / math.hypot(0.723, 0.3), 1.2 / math.hypot(1.566, 0.4)]
    assert scores["zeta"] == pytest.approx(zeta)
    assert scores["u"] == pytest.approx([0.315, 0.723, 1.566])
    assert scores["critical"] == pytest.approx(stats.chi2.ppf(0.95, 3))
    assert scores["consistent"] is True
    assert not warnings_of(checked_by(GOOD, value))


@pytest.mark.parametrize(("result", "consistent"), [(10.97, True), (10.99, False)])
def test_one_round_fails_beyond_1_96(result, consistent):
    budget = checked_by(Verification([10], [0.3], [result], relative=False), u=0.4)
    assert evaluate(budget).results["y"].verification.consistent is consistent
    assert ("understated" in warnings_of(budget)) is not consistent


def test_a_right_budget_fails_one_time_in_twenty():
    random = np.random.default_rng(1)
    true = np.array([5.0, 10, 20, 40, 60, 80])
    failures = 0
    for _trial in range(2000):
        rounds = Verification(random.normal(true, 0.01 * true), 0.01 * true, random.normal(true, 0.03 * true))
        failures += not Rounds(rounds).score(20, 0.6).consistent
    assert 70 < failures < 130


@pytest.mark.parametrize("relative", [True, False])
def test_the_remedy_adds_the_missing_u_and_keeps_the_value(relative):
    budget = checked_by(replace(POOR, relative=relative))
    (remedy,) = warnings_of(budget)["understated"].remedies
    mended = evaluate(remedy.change(budget)).results["y"]
    assert mended.value == 20
    assert mended.verification.chi_squared == pytest.approx(3, rel=0.1)
    assert "understated" not in warnings_of(remedy.change(budget))


def test_the_missing_u_by_hand():
    budget = checked_by(Verification([10], [0.3], [11.3], relative=False), u=0.4)  # 1.3² = 0.3² + 0.4² + 1.2²
    assert warnings_of(budget)["understated"].remedies[0].label == "Add the missing u of 1.2 mg/L"


def test_no_relative_u_can_cover_a_result_of_zero():
    assert not warnings_of(checked_by(Verification([10], [0.3], [0])))["understated"].remedies


def test_a_value_of_zero_gives_no_verdict_and_says_so():
    budget = checked_by(GOOD, value=0)
    scores = json.loads(json.dumps(as_dict(evaluate(budget)), allow_nan=False))["results"]["y"]["verification"]
    assert scores["zeta"] == [None] * 3
    assert scores["consistent"] is None
    (remedy,) = warnings_of(budget)["unverified"].remedies
    assert not warnings_of(remedy.change(budget))


@pytest.mark.parametrize(
    ("rounds", "message"),
    [
        (Verification(), "at least one round"),
        (replace(GOOD, u_assigned=[0.1]), "u of the assigned value: .* has 1 and “Assigned value” has 3"),
        (replace(GOOD, results=[1, "", 3]), "Our result: Entry 2: A number is needed"),
        (replace(GOOD, u_assigned=[0.1, -0.1, 0.1]), "Entry 2: It cannot be negative"),
        (replace(GOOD, u_assigned=["2 %", 0.1, 0.1]), "Entry 1"),
    ],
)
def test_bad_rounds_are_named(rounds, message):
    with pytest.raises(BudgetError, match=message):
        evaluate(checked_by(rounds))


@pytest.mark.parametrize("line", ["assigned = 3", "relative = 'no'", "asigned = [1]"])
def test_a_file_of_the_wrong_shape_is_refused_by_its_key(line):
    with pytest.raises(BudgetError, match=r"results\.y\.verification"):
        from_toml(f'model = "y = x"\n[results.y.verification]\n{line}')


def test_figures_are_converted_to_the_unit_of_the_result():
    typed = Verification(["10200 µg/L"], ["100 µg/L"], ["10,5"])
    assert checked_by(typed).results[0].verification == Verification([10.2], [0.1], [10.5])


def test_a_row_of_a_batch_is_warned_of_as_it_would_be_alone(tmp_path):
    (path := tmp_path / "samples.csv").write_text("Sample,x\nA,20\nB,200\nC,0\n")
    rows = [" ".join(map(str, row)) for row in batch(checked_by(GOOD), path).rows()]
    assert "U looks" not in rows[0]
    assert warnings_of(checked_by(GOOD, 200))["understated"].message in rows[1]
    assert warnings_of(checked_by(GOOD, 0))["unverified"].message in rows[2]


def test_compare_names_the_changed_round():
    changed = replace(GOOD, results=[10.5, 24.3, 52.2], relative=False)
    assert list(compare(checked_by(GOOD), checked_by(changed)).differences) == [
        "Result y, Our result: row 2 was 24.1, is now 24.3",
        "Result y, u is proportional to the level: was yes, is now no",
    ]
