"""The zeros at the end of a typed number are shown and saved, and change nothing else."""

import pickle

import openpyxl
import pytest

import kragten
from kragten import Budget, Decision, Input, Result, Source
from kragten.basics import numerals
from kragten.budget.fingerprint import fingerprint
from kragten.evaluation.examine import examine
from kragten.sources.widths import width_text
from kragten.views.budget_table import budget_table
from kragten.views.decision_table import decision_pairs
from kragten.views.kragten_sheet import Grid


def lead(concentration="0.01000", u="0.00020", volume="25.00 mL", width="0.030", share="0.50 %", limit="≤ 0,30"):
    flask = Source("Flask", "triangular", half_width=width)
    inputs = [Input("c", concentration, u), Input("V", volume, sources=[flask]), Input("R", 1, share)]
    return Budget("w = c * V / R", inputs, [Result("w", decision=Decision(upper=limit))])


def reopened(budget, path):
    kragten.save(budget, path)
    return kragten.load(path)


@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
def test_zeros_survive_saving_twice(tmp_path, suffix):
    path = tmp_path / f"lead{suffix}"
    examination = examine(reopened(reopened(lead(), path), path))
    grid = Grid(examination, "w")
    assert [grid.text(0, 1), grid.text(1, 1), grid.text(0, 2), grid.text(0, 3)] == ["0.01000", "0.00020", "25.00", "1"]
    assert width_text(examination.budget.inputs[2].u) == "0.50%"
    rows = budget_table(examination, "w")
    assert [rows[0].cells["value"], rows[0].cells["stated"], rows[2].cells["stated"]] == [
        "0.01000",
        "0.00020",
        "± 0.030",
    ]
    assert dict(decision_pairs(examination.evaluation, "w"))["Tolerance"] == "at most 0.30"
    assert [file.name for file in tmp_path.iterdir()] == [path.name]


def test_a_reopened_number_takes_the_users_decimal_mark(tmp_path, monkeypatch):
    examination = examine(reopened(lead(), tmp_path / "lead.toml"))
    monkeypatch.setattr(numerals, "_mark", ",")
    assert Grid(examination, "w").text(0, 1) == "0,01000"
    assert dict(decision_pairs(examination.evaluation, "w"))["Acceptance zone"] == "at most 0,30"


def test_zeros_change_neither_equality_nor_the_fingerprint_nor_the_types():
    plain = lead(0.01, 0.0002, "25 mL", 0.03, "0.5 %", 0.3)
    assert lead() == plain == pickle.loads(pickle.dumps(lead()))
    assert fingerprint(lead()) == fingerprint(plain)
    assert repr(lead().inputs[0].value) == "0.01"
    outcome = kragten.evaluate(lead()).inputs["c"]
    assert type(outcome.value) is type(outcome.u) is float


def test_a_reviewers_longer_number_is_shown_and_read_whole(tmp_path):
    path = tmp_path / "lead.xlsx"
    kragten.save(lead(), path)
    workbook = openpyxl.load_workbook(path)
    cell = next(cell for row in workbook["Kragten"].iter_rows() for cell in row if cell.value == 0.01)
    assert cell.number_format.startswith("0.00000#####")
    cell.value = 0.0123456
    workbook.save(path)
    assert numerals.typed(kragten.load(path).inputs[0].value) == "0.0123456"


@pytest.mark.parametrize("text", ["0.00000010", "-0.50", "0.0", "007.50", "100.0"])
def test_any_spelling_makes_valid_toml(tmp_path, text):
    budget = Budget("y = x", [Input("x", numerals.entry(text, "."), 1)])
    value = reopened(budget, tmp_path / "x.toml").inputs[0].value
    assert numerals.typed(value) == text.removeprefix("00")
