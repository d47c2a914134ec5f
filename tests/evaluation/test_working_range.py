"""U over the working range."""

import json
from dataclasses import replace
from math import hypot

import openpyxl
import pytest

import kragten
from kragten import Budget, Input, Source, WorkingRange
from kragten.basics.language import use_language
from kragten.budget import edits
from kragten.evaluation.working_range import over_range
from support import example, libreoffice, result, run_command

LEAD = Budget(
    "w = 2 * (c - blank)",
    [Input("c", 5, "3%", "mg/L"), Input("blank", 0, 0.04, "mg/L")],
    working_range=WorkingRange("c", 1, 9, 5),
)


def test_a_relative_u_follows_the_level_and_a_fixed_one_stays():
    levels = over_range(LEAD)["w"]
    assert [at.level for at in levels] == [1, 3, 5, 7, 9]
    assert [at.U for at in levels] == pytest.approx([4 * hypot(0.03 * c, 0.04) for c in (1, 3, 5, 7, 9)])
    assert levels[0].relative_U == pytest.approx(0.1)


def test_equal_ratios_and_ends_with_a_unit():
    budget = replace(LEAD, working_range=WorkingRange("c", "10 µg/L", 10, 4, "ratio"))
    assert [at.level for at in over_range(budget)["w"]] == pytest.approx([0.01, 0.1, 1, 10])


def test_an_input_off_a_line_takes_the_line_s_u_at_each_level():
    budget = replace(example("quam-a5-data"), model="r = c0", working_range=WorkingRange("c0", 0.1, 1.3, 4))
    levels = over_range(budget)["r"]
    # QUAM equation E3.5, with the figures of example A5: two responses, fifteen standards.
    by_hand = [0.005486 / 0.241 * (1 / 2 + 1 / 15 + (x - 0.5) ** 2 / 1.2) ** 0.5 for x in (0.1, 0.5, 0.9, 1.3)]
    assert [at.u for at in levels] == pytest.approx(by_hand, rel=2e-4)
    assert [any("outside the range" in text for text in at.messages) for at in levels] == [False, False, False, True]


def test_a_level_that_fails_says_why_and_spares_the_others():
    budget = Budget("y = ln(x)", [Input("x", 2, 0.01)], working_range=WorkingRange("x", 0, 2, 3))
    first, second, _third = kragten.as_dict(kragten.evaluate(budget))["working_range"]["results"]["y"]
    assert first["U"] is None and "ln is not defined for x = 0" in first["messages"][0]
    assert second["U"] == pytest.approx(0.0199, abs=1e-4)


@pytest.mark.parametrize(
    ("span", "words"),
    [
        (WorkingRange("C", 1, 2), "Input that varies"),
        (WorkingRange("c", 2, 2), "must end above"),
        (WorkingRange("c", "low", 2), "From"),
        (WorkingRange("c", 1, 2, 1), "from 2 to 100"),
        (WorkingRange("c", 0, 2, spacing="ratio"), "above zero"),
    ],
)
@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
def test_a_faulty_range_is_named_and_kept_and_leaves_the_result(tmp_path, span, words, suffix):
    budget = replace(LEAD, working_range=span)
    assert words in kragten.as_dict(kragten.evaluate(budget))["working_range"]["problem"]
    assert result(budget).value == 10
    kragten.save(budget, tmp_path / f"b{suffix}")
    assert kragten.load(tmp_path / f"b{suffix}") == budget


def test_a_prediction_at_x_cannot_vary():
    line = kragten.Line("L", [1, 2, 3], [2.0, 4.1, 5.9])
    item = Input("b", sources=[Source("Line", "line", line="L", at=2)])
    with pytest.raises(kragten.BudgetError, match="fixed by its calibration line"):
        over_range(Budget("y = b", [item], lines=[line], working_range=WorkingRange("b", 1, 2)))


def test_the_range_follows_its_input():
    assert edits.rename_input(LEAD, 0, "c_Pb").working_range.input == "c_Pb"
    assert edits.delete_input(LEAD, 0).working_range is None
    assert edits.delete_input(LEAD, 1).working_range == LEAD.working_range


@pytest.mark.parametrize("language", ["en", "es"])
def test_the_workbook_holds_it(tmp_path, language):
    budget = replace(LEAD, working_range=WorkingRange("c", 1, 100, 3, "ratio"))
    with use_language(language):
        kragten.save(budget, tmp_path / "b.xlsx")
    assert kragten.load(tmp_path / "b.xlsx") == budget
    assert kragten.check(tmp_path / "b.xlsx") == []


def test_the_workbook_says_when_its_table_is_out_of_date(tmp_path):
    kragten.save(LEAD, path := tmp_path / "b.xlsx")

    def words(file):
        return " ".join(map(str, openpyxl.load_workbook(file, data_only=True)["Range"].values))

    assert "0.2" in words(path) and "OUT OF DATE" not in words(path)
    book = openpyxl.load_workbook(path)
    book["Kragten"]["D3"] = 0.08
    book.save(path)
    assert "OUT OF DATE" in words(*libreoffice([path], tmp_path / "out"))


def test_the_command_line(tmp_path):
    kragten.save(replace(LEAD, working_range=None), path := tmp_path / "b.toml")
    assert "0.20" in run_command("evaluate", path, "--range", "c", "1", "11").stdout.partition("working range")[2]
    found = json.loads(run_command("evaluate", path, "--range", "c", "1", "11", "--json").stdout)["working_range"]
    assert found["results"]["w"][0]["relative_U"] == pytest.approx(0.1)
    refused = run_command("evaluate", path, "--range", "x", "1", "11")
    assert refused.returncode == 2 and "x is not an input" in refused.stderr


def test_the_levels_of_the_end_standards_are_inside_the_line():
    record = replace(example("quadratic"), working_range=WorkingRange("t", 2, 8))
    levels = kragten.as_dict(kragten.evaluate(record))["working_range"]["results"]["age"]
    assert not [text for at in levels for text in at["messages"] if "outside the range" in text]
