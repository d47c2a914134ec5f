from dataclasses import replace

import pytest

from kragten import Budget, BudgetError, Correlation, Decision, Result, evaluate
from kragten.budget import Source, edits
from kragten.shipped import catalogue
from kragten.shipped.ready_made import apply_ready_made, ready_made
from support import budget, example, result


def typing(record, *texts):
    for text in texts:
        record = edits.with_model(record, text)
    return record


def test_columns_follow_the_model_while_they_are_empty():
    text = "c = mass / volume"
    typed = typing(Budget(), *(text[:n] for n in range(len(text) + 1)))
    assert [item.name for item in typed.inputs] == ["mass", "volume"]


def test_values_survive_a_typo_and_an_emptied_model():
    record = example("quam-a1")
    assert typing(record, "c_Cd = 1000 * m * P / Vv", "c_Cd = 1000 * m * (", "", record.model) == record


def test_a_result_keeps_its_settings_while_it_is_renamed():
    record = replace(budget("c = a", a=1), results=[Result("c", "g", decision=Decision(upper=2))])
    assert typing(record, " = a", "w = a", "w2 = a").results == (replace(record.results[0], name="w2"),)


def test_another_calculation_inherits_no_unit_or_limits():
    record, text = edits.with_result(example("quam-a1"), "c_Cd", decision=Decision(upper=2)), "y = m * P / V"
    typed = typing(record, *(text[:n] for n in range(len(text) + 1)))
    assert (typed.model, typed.inputs, typed.results) == (text, record.inputs, ())


def test_a_new_last_line_is_reported():
    record = typing(example("quam-a1"), "c_Cd = 1000 * m * P / V\nd = c_Cd / 10")
    assert list(evaluate(record).results) == ["c_Cd", "d"]


def test_renaming_follows_in_model_widths_and_correlations():
    record = replace(example("quam-a1-sources"), correlations=[Correlation(("m", "V"), 0.2)])
    record = edits.with_source(record, 2, 2, Source("Temperature", "rectangular", half_width="V * 4 * 2.1e-4"))
    renamed = edits.rename_input(record, 2, "V(flask)")
    assert renamed.model == "c_Cd = 1000 * m * P / V(flask)"
    assert renamed.inputs[2].sources[2].fields["half_width"] == "V(flask) * 4 * 2.1e-4"
    assert result(renamed).u == result(record).u


@pytest.mark.parametrize("name", ["m", "c_Cd", "2x", "a b", ""])
def test_a_name_that_would_clash_is_refused(name):
    with pytest.raises(BudgetError):
        edits.rename_input(example("quam-a1"), 2, name)


def test_the_ready_made_flask_is_that_of_quam_a1():
    flask = next(r for r in ready_made() if r.item.value == 100 and "flask" in r.group)
    in_millilitres = apply_ready_made(budget("y = V", V=None), 0, flask)
    in_litres = apply_ready_made(budget("y = V", V=(0.1, None, "L")), 0, flask)
    by_hand = (0.1**2 / 6 + 0.02**2 + 0.084**2 / 3) ** 0.5
    assert result(in_millilitres).u == pytest.approx(by_hand)
    assert result(in_litres).u == pytest.approx(by_hand / 1000)


@pytest.mark.parametrize("name", catalogue.names("templates"))
def test_a_template_gives_no_result_until_it_is_filled_in(name):
    with pytest.raises(BudgetError, match=r"need"):
        evaluate(catalogue.packaged("templates", name))
