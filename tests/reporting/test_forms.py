"""A reporting limit, an uncertainty factor, and rounding before judging."""

import math
from dataclasses import replace

import pytest
from scipy import stats

from kragten import Budget, BudgetError, Coverage, Decision, Input, NaturalLimit, Result, Source, evaluate
from kragten.basics.language import use_language
from kragten.budget import MonteCarlo
from kragten.evaluation.outcomes import statement_of
from kragten.reporting.statement import STYLES
from kragten.views.as_json import as_dict
from kragten.views.budget_table import closing_pairs
from kragten.views.decision_table import decision_pairs
from support import example


def stated(value, u, **settings):
    return Budget("y = x", [Input("x", value, u)], [Result("y", "mg/kg", **settings)])


def outcome(value, u, **settings):
    return evaluate(stated(value, u, **settings)).results["y"]


@pytest.mark.parametrize("limit", [0.05, "0,05", "< 0.05", "50 µg/kg", "<0.05 mg/kg"])
def test_a_low_result_reads_as_its_limit_and_keeps_its_figures(limit):
    decision = Decision("guard_band", upper=0.03)
    low, plain = outcome(0.02, 0.01, reporting_limit=limit, decision=decision), outcome(0.02, 0.01, decision=decision)
    assert low.statement == "< 0.05 mg/kg"
    assert (low.value, low.u, low.decision) == (plain.value, plain.u, plain.decision)


def test_no_copied_form_gives_the_low_value_away():
    statement = statement_of(evaluate(stated(0.023, 0.01, reporting_limit=0.05)), "y")
    for style in STYLES:
        assert statement.styled(style).startswith("y < 0.05 mg/kg") and "23" not in statement.styled(style)


def test_a_result_at_the_limit_is_reported():
    assert outcome(0.15 - 0.1, 0.01, reporting_limit=0.05).statement == "(0.050 ± 0.020) mg/kg"
    assert outcome(0.04999, 0.01, reporting_limit=0.05).statement == "< 0.05 mg/kg"


def test_compliance_annex_b_example_3():
    evaluation = evaluate(example("factor-decision"))
    data = as_dict(evaluation)["results"]["w"]
    assert data["factor"] == pytest.approx(1.78, abs=0.005)
    assert data["decision"]["acceptance"] == [None, pytest.approx(3.6, abs=0.05)] and data["decision"]["conforms"]
    assert data["statement"] == "3.3 ng/g ×/ 1.78"
    assert evaluation.warnings == ()


def test_the_statement_of_a_factor_has_its_interval_and_no_plus_or_minus():
    evaluation = evaluate(stated(300, 300 * math.log(2.6) / 2, interval="factor"))
    assert evaluation.results["y"].statement == "300 mg/kg ×/ 2.6"
    for style in STYLES:
        text = statement_of(evaluation, "y").styled(style)
        assert text.startswith("y = 300 mg/kg ×/ 2.6 (120 to 780 mg/kg)") and "±" not in text
    assert dict(closing_pairs(evaluation, "y"))["Relative to the value"] == "−62 %, +160 %"


def test_a_large_factor_rounds_neither_the_value_nor_the_lower_end_to_zero():
    statement = statement_of(evaluate(stated(4, 2 * math.log(100), interval="factor")), "y")
    assert statement.headline().startswith("y = 4.0 mg/kg ×/ 100 (0.040 to 400.000 mg/kg)")


HALF = math.log(10)


@pytest.mark.parametrize(
    ("rule", "guard"),
    [
        ({"rule": "simple"}, 0),
        ({"rule": "guard_band", "r": 0.5}, 0.35),
        ({"rule": "probability", "risk": 0.05}, 0.35 * 1.6448536),
        ({"rule": "rss"}, HALF - math.sqrt(HALF**2 - 0.7**2)),
        ({"rule": "rp10"}, 0.7 - HALF / 4),
    ],
)
@pytest.mark.parametrize("value", [1.1, 1.5, 60, 95])
def test_every_rule_works_on_logarithms(rule, guard, value):
    verdict = outcome(value, "35%", interval="factor", decision=Decision(lower=1, upper=100, **rule)).decision
    low, high = math.exp(guard), 100 / math.exp(guard)
    lognormal = stats.lognorm(0.35, scale=value)
    assert verdict.acceptance == pytest.approx((low, high), rel=1e-6)
    assert verdict.conforms == (low <= value <= high)
    assert verdict.probability == pytest.approx(lognormal.cdf(100) - lognormal.cdf(1))


def test_natural_limits_cut_the_interval_of_a_factor():
    F = math.exp(0.7)
    far, near = (outcome(80, "35%", interval="factor", natural_limit=NaturalLimit(0, top)) for top in (None, 100))
    assert far.bounded.truncated == pytest.approx((80 / F, 80 * F))
    assert near.bounded.truncated == pytest.approx((80 / F, 100))


@pytest.mark.parametrize(
    ("record", "words"),
    [
        (stated(-2, 1, interval="factor"), "needs a result above zero, and this one is −2"),
        (stated(0, 1, interval="factor"), "needs a result above zero"),
        (stated(1e-9, 1, interval="factor"), "too near zero"),
        (stated(-2, 1, interval="factor", reporting_limit=1, decision=Decision(upper=3)), "above zero"),
        (stated(2, 1, interval="factor", decision=Decision(lower=0, upper=3)), "Lower limit: With an uncertainty"),
        (stated(2, 1, interval="factor", natural_limit=NaturalLimit(upper=-1)), "a limit must be above zero"),
        (stated(2, 1, interval="factr"), "did you mean “factor”"),
        (stated(2, 1, reporting_limit=0), "Reporting limit: It must be above zero"),
        (stated(2, 1, reporting_limit="3 mL"), "mL cannot be converted"),
        (stated(2, 1, decision=Decision(upper=3, decimals=0.1)), "whole number"),
    ],
)
def test_what_cannot_be_stated_is_named(record, words):
    with pytest.raises(BudgetError, match=words):
        evaluate(record)


def test_a_blank_below_the_reporting_limit_needs_no_factor():
    blank = outcome(-0.2, 1, interval="factor", reporting_limit=5)
    assert (blank.statement, blank.factor) == ("< 5 mg/kg", None)


def codes(record):
    return [notice.code for notice in evaluate(record).warnings]


def test_no_warning_argues_against_a_chosen_factor():
    plain = Budget(
        "y = a / b", [Input("a", 1), Input("b", 2, "30%")], method="first_order", monte_carlo=MonteCarlo(20_000)
    )
    factor = replace(plain, results=[Result("y", interval="factor")])
    assert codes(plain) == ["untrusted", "nonlinear"]
    assert codes(factor) == []
    # One step of 30 % understates u(ln y) by a quarter, and so the factor too.
    (notice,) = evaluate(by_steps := replace(factor, method="kragten")).warnings
    assert notice.remedies[0].change(by_steps) == factor
    assert "nonlinear" in codes(replace(factor, model="y = a + (b - 2)^2"))


def test_the_simulation_is_compared_with_the_interval_of_the_factor():
    record = Budget("y = exp(x)", [Input("x", 1, 0.5)], [Result("y", interval="factor")], method="first_order")
    result = as_dict(evaluate(replace(record, monte_carlo=MonteCarlo(200_000))))["results"]["y"]
    assert result["monte_carlo"]["coverage"] == pytest.approx(0.9545, abs=0.002)


def test_a_factor_is_offered_for_widely_spread_data_on_logarithms_only():
    def sampled(spread, model="y = x", log=True):
        values = [[[level, level * 1.01], [level * spread, level * spread * 1.02]] for level in (10, 20, 30, 40)]
        return Budget(
            model, [Input("x", sources=[Source("s", "nested", values=values, log=log)])], coverage=Coverage(p=0.95)
        )

    (notice,) = evaluate(record := sampled(2)).warnings
    assert notice.code == "skewed"
    assert evaluate(notice.remedies[0].change(record)).results["y"].factor
    for quiet in (sampled(1.1), sampled(2, log=False), sampled(2, "y = 100 - x")):
        assert "skewed" not in codes(quiet)


@pytest.mark.parametrize(
    ("value", "decimals", "rounded"),
    [
        (0.54, 1, 0.5),
        (0.55, 1, 0.6),
        (100.55 - 100, 1, 0.6),
        (0.549999, 1, 0.5),
        (1.005, 2, 1.01),
        (0.45, 1, 0.5),
        (-2.5, 0, -3),
        (1250, -2, 1300),
    ],
)
def test_the_rounded_result_is_judged(value, decimals, rounded):
    verdict = outcome(value, 0.01, decision=Decision(upper=0.5, decimals=decimals)).decision
    assert (verdict.rounded, verdict.conforms) == (rounded, rounded <= 0.5)


def test_the_verdict_says_that_the_result_was_rounded():
    evaluation = evaluate(example("rounded-first"))
    assert dict(decision_pairs(evaluation, "L"))["Verdict"] == "Conforms, rounded to 0.5 %"
    with use_language("es"):
        assert "redondeado a 0" in decision_pairs(evaluation, "L")[0][1]
