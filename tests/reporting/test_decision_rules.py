"""Named guard bands, four outcomes, ties, the zone at any level, and the warnings about limits."""

import math
from dataclasses import replace

import openpyxl
import pytest
from scipy import stats

import kragten
from kragten import Budget, Decision, Input, NaturalLimit, Result, WorkingRange, as_dict, evaluate, load, save
from kragten.basics.language import use_language
from kragten.views.decision_table import decision_pairs
from support import codes, example, libreoffice, refusal, result


def stated(value, u, decision=None, **settings):
    return Budget("y = x", [Input("x", value, u)], [Result("y", decision=decision, **settings)])


def table(budget, name="y"):
    return dict(decision_pairs(evaluate(budget), name))


def zone(budget, name="y"):
    return as_dict(evaluate(budget))["results"][name]["decision"]["at_any_level"]["acceptance"]


FOUR = Decision("guarded_acceptance", 0, 10, outcomes=4, specification="=Table 2, 007")
EVEN = Decision(upper=0.4, decimals=1, ties="even")
BY_HAND = {9: "Pass", 9.4: "Conditional pass", 10: "Conditional pass", 11: "Conditional fail", 11.2: "Fail"}
BY_HAND |= {-0.5: "Conditional fail", -1.1: "Fail"}


@pytest.mark.parametrize(("value", "word"), BY_HAND.items())
def test_the_four_outcomes(value, word):
    budget = stated(value, 0.5, FOUR)
    assert table(budget)["Verdict"] == word
    assert result(budget).decision.conforms == (word == "Pass")


def test_the_table_names_the_specification_and_the_width():
    rows = table(stated(5, 0.25, FOUR))
    assert rows["Specification"] == "=Table 2, 007"
    assert rows["Width of the tolerance over U"].startswith("20 ")


def test_guarded_rejection_is_a_negative_r_by_name():
    old, new = (
        stated(10.9, 0.5, Decision(rule, upper=10, r=r)) for rule, r in (("guard_band", -1), ("guarded_rejection", 1))
    )
    assert result(new).decision.acceptance == (-math.inf, 11)
    assert table(old) == table(new)
    assert table(old)["Decision rule"] == "Guarded rejection, r = 1"


@pytest.mark.parametrize(
    ("fields", "words"),
    [
        ({"rule": "guarded_rejection", "r": -1}, "cannot be negative"),
        ({"rule": "guard_band", "r": -1, "outcomes": 4}, "guarded acceptance"),
        ({"outcomes": 3}, "2 or 4"),
        ({"ties": "even"}, "number of decimals"),
        ({"ties": "odd", "decimals": 1}, "odd"),
    ],
)
def test_settings_that_do_not_fit_are_refused(fields, words):
    assert words in refusal(stated(1, 1, Decision(upper=10, **fields)))


@pytest.mark.parametrize(
    ("value", "rounded"), [(0.45, 0.4), (0.35, 0.4), (0.4501, 0.5), (-0.25, -0.2), (100.65 - 100, 0.6)]
)
def test_ties_go_to_even(value, rounded):
    assert result(stated(value, 0.01, EVEN)).decision.rounded == rounded


@pytest.mark.parametrize("value", [5, 45, 500])
@pytest.mark.parametrize(
    ("decision", "ends"),
    [
        (Decision("guarded_acceptance", upper=50), [None, 50 / 1.2]),
        (Decision("guarded_acceptance", 10, 50), [10 / 0.8, 50 / 1.2]),
        (Decision("guarded_rejection", 10, 50), [10 / 1.2, 50 / 0.8]),
        (Decision("probability", upper=50, risk=0.05), [None, 50 / (1 + 0.1 * stats.norm.ppf(0.95))]),
    ],
)
def test_the_zone_is_the_same_from_any_sample(value, decision, ends):
    assert zone(stated(value, "10%", decision)) == pytest.approx(ends)


def test_the_zone_says_for_what_it_holds():
    alone = stated(5, "10%", Decision("guard_band", upper=50))
    assert result(alone).decision.acceptance[1] == pytest.approx(49)
    assert table(alone)["Acceptance zone"] == "at most 41.67"
    two = replace(alone, model="y = x * f", inputs=[*alone.inputs, Input("f", 2, 0)])
    assert table(two)["The zone holds for"] == "This result's U only"
    ranged = replace(two, working_range=WorkingRange("x", 1, 100))
    assert table(ranged)["The zone holds for"] == "Any level of x"
    assert zone(ranged)[1] == pytest.approx(50 / 1.2)


def test_a_limit_that_no_level_reaches_is_not_solved():
    budget = stated(5, "60%", Decision("guarded_rejection", upper=50))
    assert table(budget)["The zone holds for"] == "This result's U only"


def test_the_zone_follows_an_input_that_is_read_off_a_line():
    budget = example("quam-a5-data")
    name = budget.results[0].name
    limit = 2 * result(budget).value
    budget = replace(budget, results=[replace(budget.results[0], decision=Decision("guarded_acceptance", upper=limit))])
    assert zone(budget, name)[1] < result(budget).decision.acceptance[1]


@pytest.mark.parametrize(
    ("value", "decision", "is_due"),
    [
        (0.004, Decision(upper=0.01), True),
        (0.03, Decision(upper=0.01), True),
        (0.06, Decision(upper=0.01), False),
        (0.03, Decision(upper=0.05), False),
        (0.03, Decision(lower=0, upper=1), False),
        (0.03, Decision(lower=0.1), False),
        (0.04, Decision(lower=0.01, upper=0.02), True),
        (0.01, Decision("guarded_acceptance", upper=0.05), True),
    ],
)
def test_a_reporting_limit_may_not_settle_the_verdict(value, decision, is_due):
    assert ("undecidable" in codes(stated(value, 0.001, decision, reporting_limit=0.05))) == is_due


@pytest.mark.parametrize(("value", "is_due"), [(-2.1, True), (-2, False), (101.9, False), (102.1, True)])
def test_an_interval_wholly_beyond_nature(value, is_due):
    assert ("impossible" in codes(stated(value, 1, natural_limit=NaturalLimit(0, 100)))) == is_due


def test_each_warning_has_its_remedy():
    hidden = stated(0.03, 0.001, Decision(upper=0.01), reporting_limit=0.05)
    for budget in (hidden, stated(-5, 1, natural_limit=NaturalLimit(0))):
        (warning,) = evaluate(budget).warnings
        assert not evaluate(warning.remedies[0].change(budget)).warnings


def test_a_batch_uses_each_rows_own_limit(tmp_path):
    path = tmp_path / "samples.csv"
    path.write_text("Sample,x,Limit\nA,9.4,10\nB,9.4,9\nC,2,20\nD,2,4\n")
    budget = stated(1, 0.5, Decision("guarded_acceptance", upper=3, outcomes=4), reporting_limit=5)
    batch = kragten.batch(budget, path, columns={"Limit": "upper(y)"})
    assert batch.columns[-2] == ["Conditional pass", "Conditional fail", "Pass", "Pass"]
    assert ["does not settle" in message for message in batch.columns[-1]] == [False, False, False, True]


@pytest.mark.parametrize("language", ["en", "es"])
@pytest.mark.parametrize("suffix", ["toml", "xlsx"])
def test_the_settings_are_read_back(tmp_path, language, suffix):
    for number, decision in enumerate((FOUR, EVEN, Decision("guarded_rejection", upper=1, r=2))):
        path = tmp_path / f"b{number}.{suffix}"
        with use_language(language):
            save(stated(1, 0.1, decision), path)
        assert load(path) == stated(1, 0.1, decision)


@pytest.mark.slow
def test_libreoffice_gives_the_same_verdicts(tmp_path):
    cases = [(stated(value, 0.5, FOUR), word) for value, word in BY_HAND.items()]
    cases += [(stated(0.45, 0.01, EVEN), "Conforms"), (stated(0.451, 0.01, EVEN), "Does not conform")]
    cases += [(stated(10.9, 0.5, Decision("guarded_rejection", upper=10)), "Conforms")]
    paths = [tmp_path / f"b{number}.xlsx" for number in range(len(cases))]
    for (budget, _word), path in zip(cases, paths, strict=True):
        save(budget, path)
    for (budget, word), path in zip(cases, libreoffice(paths, tmp_path / "out"), strict=True):
        sheet = openpyxl.load_workbook(path, data_only=True)["Conformity"]
        figures = dict(sheet.iter_rows(max_col=2, values_only=True))
        assert figures["Verdict"] == word
        assert figures["Width of the tolerance over U"] == (10 if budget.results[0].decision == FOUR else "—")
