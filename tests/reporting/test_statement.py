from dataclasses import replace

import pytest

from kragten import Budget, Coverage, Input, Report, evaluate
from kragten.basics.numerals import set_decimal_mark
from kragten.evaluation.outcomes import statement_of
from kragten.reporting.rounding import round_result
from kragten.reporting.statement import plus_minus
from support import budget, example, result


@pytest.mark.parametrize(
    ("value", "U", "options", "text"),
    [
        (12.3449, 0.0996, {}, "12.34 ± 0.10"),
        (123456, 2468, {}, "123500 ± 2500"),
        (0.9996, 0.12, {}, "1.00 ± 0.12"),
        (1.005, 0.125, {}, "1.01 ± 0.13"),
        (-1.005, 0.145, {}, "-1.01 ± 0.15"),
        (-0.001, 0.3, {}, "0.00 ± 0.30"),
        (5.55, 0.96, {"digits": 1}, "6 ± 1"),
        (5.55, 0.101, {"up": True}, "5.55 ± 0.11"),
        (1200.25, 0, {}, "1200.25 ± 0"),
        (0.1 + 0.2, 0, {}, "0.3 ± 0"),
        (1.23456e-7, 2.5e-9, {}, "(1.235 ± 0.025) × 10^-7"),
        (6.0221e23, 1.2e20, {}, "(6.0221 ± 0.0012) × 10^23"),
        (0, 3e-300, {}, "(0.0 ± 3.0) × 10^-300"),
    ],
)
def test_rounding(value, U, options, text):
    assert plus_minus(round_result(value, U, **options), "") == text


def test_noise_in_a_difference_does_not_round_up():
    assert result(replace(budget("y = x", x=(100, 0.1)), report=Report(rounding="up"))).statement == "100.00 ± 0.20"
    assert result(replace(budget("y = x", x=(10, 0.3)), report=Report(rounding="up"))).statement == "10.00 ± 0.60"


def test_styles():
    statement = statement_of(evaluate(example("quam-a1")), "c_Cd")
    assert statement.concise() == "c_Cd = 1002.70(86) mg/L"
    assert statement.relative() == "c_Cd = 1002.7 mg/L ± 0.17 %,  k = 2"
    assert statement.sentence().endswith("For a normal distribution, this gives a level of confidence of about 95 %.")
    set_decimal_mark(",")
    assert statement.plus_minus() == "c_Cd = (1002,7 ± 1,7) mg/L"


@pytest.mark.parametrize(("coverage", "words"), [(Coverage(2), "about 88 %"), (Coverage(p=0.99), "k = 4.6")])
def test_the_sentence_claims_only_what_k_covers(coverage, words):
    found = evaluate(Budget("y = x", [Input("x", 1, 0.1, dof=4)], coverage=coverage))
    assert words in statement_of(found, "y").sentence()
