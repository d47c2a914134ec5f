from dataclasses import fields, replace

import pytest
from files.every_kind import EVERYTHING, METHODS, SINCE_FORMAT_2, UNFINISHED
from one_balance import weighing

from kragten import (
    Budget,
    Correlation,
    Coverage,
    Decision,
    Input,
    Line,
    MonteCarlo,
    Report,
    Result,
    Source,
    WorkingRange,
    compare,
    load,
    save,
)
from kragten.budget import edits
from support import budget, example, run_command, with_source

OLD = weighing(0.2)


@pytest.mark.parametrize("record", [EVERYTHING, UNFINISHED, SINCE_FORMAT_2, METHODS, example("quam-a2")])
def test_a_budget_is_the_same_in_either_file_form(record, tmp_path):
    for name in ("a.toml", "a.xlsx"):
        save(record, tmp_path / name)
    assert compare(load(tmp_path / "a.toml"), load(tmp_path / "a.xlsx")).differences == []


def test_spelling_is_no_difference():
    assert compare(budget("y = 0.5 * a", a=(1, 0.1)), budget("y=0,5×a", a=(1, 0.1))).same
    assert compare(OLD, weighing("0.2 mg")).same


_OTHERS = {
    "model": "c = 2 * m / V",
    "inputs": [OLD.inputs[0], Input("V", 0.2, 0.0001, "L")],
    "results": [Result("c", decision=Decision("simple", upper=2000))],
    "correlations": [Correlation(("m", "V"), 0.5)],
    "lines": [Line("L", [1, 2, 3], [1, 2, 3.1])],
    "method": "gum",
    "coverage": Coverage(k=3),
    "report": Report(digits=1),
    "monte_carlo": MonteCarlo(10_000),
    "working_range": WorkingRange("m", 10, 100),
}


@pytest.mark.parametrize("key", [field.name for field in fields(Budget) if field.name != "approval"])
def test_a_change_of_any_field_is_a_difference(key):
    assert not compare(OLD, replace(OLD, **{key: _OTHERS.get(key, "other")})).same


@pytest.mark.parametrize(
    ("new", "words"),
    [
        (weighing(0.4), "Input m, source “Calibration”, Expanded uncertainty U: was 0.2 mg, is now 0.4 mg"),
        (edits.with_input(OLD, 1, value=0.25), "Input V, Value: was 0.1, is now 0.25"),
        (replace(OLD, model="c = V / m"), "Model: was “c = m / V”, is now “c = V / m”"),
        (edits.add_sources(OLD, 0, [Source("Drift", "standard", u=0.1)]), "Input m, source “Drift”: added"),
        (edits.rename_input(OLD, 1, "V_flask"), "Input V: is now called V_flask"),
    ],
)
def test_a_difference_is_put_in_words(new, words):
    assert any(line.startswith(words) for line in compare(OLD, new).differences)


def test_the_effect_on_y_and_U_and_on_the_verdict():
    old, new = (
        replace(budget("y = a", a=figures), results=[Result("y", decision=Decision("simple", upper=10.5))])
        for figures in ((10, 0.1), (11, 0.15))
    )
    *_statements, figures, verdict = compare(old, new).effects
    assert figures == "y goes from 10.000 to 11.000 (+10 %). U goes from 0.200 to 0.300 (+50 %)."
    assert verdict.startswith("The verdict changes")


def test_an_unfinished_budget_is_compared_too():
    assert "No result yet" in compare(OLD, edits.with_input(OLD, 1, value=None)).effects[-1]


def test_the_exit_status_says_whether_they_are_the_same(tmp_path):
    for name, record in (("a.toml", OLD), ("a.xlsx", OLD), ("b.xlsx", weighing(0.4))):
        save(record, tmp_path / name)
    done = [run_command("compare", "a.toml", name, cwd=tmp_path) for name in ("a.xlsx", "b.xlsx", "gone.toml")]
    assert [each.returncode for each in done] == [0, 1, 2]
    assert "U goes from 2.8" in done[1].stdout


def _of(kind, **fields):
    return with_source(kind, 5, "mg", **fields)


@pytest.mark.parametrize(
    ("old", "new", "words"),
    [
        (_of("standard", u=1, certificate="C1"), _of("rectangular", half_width=1, certificate="C2"), "is now C2"),
        (replace(OLD, notes="word " * 99), replace(OLD, notes="word " * 99 + "APPROVED"), "APPROVED"),
        (_of("readings", values=[9, 1, 2, 3, 4, 5, 6]), _of("readings", values=[1, 2, 3, 4, 5, 6]), "removed 9"),
        (_of("readings", values=[1, 2, 3]), _of("readings", values=[1, 7, 3]), "row 2 was 2, is now 7"),
        (replace(OLD, results=_OTHERS["results"]), OLD, "from “Conforms” to “none”"),
        (budget("y = a", a=(1, 1)), budget("y = a", a=(1, 1.00006)), "U goes from 2.0000 to 2.0001"),
    ],
)
def test_no_change_is_hidden_behind_another(old, new, words):
    assert words in str(compare(old, new))


def test_a_default_that_is_spelt_out_is_no_difference():
    def record(number, u, r):
        decision = Decision("guard_band", upper=9, r=r)
        return replace(budget(f"y = {number} * a", a=(1, u, "mg")), results=[Result("y", decision=decision)])

    assert compare(record("1000", 0.05, None), record("1000.0", "0.05 mg", 1)).differences == []


def test_a_renamed_input_keeps_its_correlation():
    old = replace(OLD, correlations=_OTHERS["correlations"])
    assert "correlation" not in str(compare(old, edits.rename_input(old, 1, "W")))
