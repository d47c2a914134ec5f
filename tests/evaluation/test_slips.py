"""Slips in a unit or in the name of a distribution, and a limit's typed zeros."""

import openpyxl
import pytest

from kragten import Budget, BudgetError, Decision, Input, Result, evaluate, save
from kragten.basics.numerals import as_typed


def offers(model, molar_unit):
    inputs = [Input("C", 0.01, 0.0001, unit="mol/L"), Input("M", 35.45, 0.002, unit=molar_unit)]
    label = "mol/L" if molar_unit else "mg/L"
    (warning,) = evaluate(Budget(model, inputs, [Result("c", label)])).warnings
    return [remedy.label for remedy in warning.remedies]


@pytest.mark.parametrize(("factor", "unit"), [("", "g/L"), (" * 1000", "mg/L"), (" * 10^6", "µg/L")])
def test_the_unit_that_the_model_gives_is_offered(factor, unit):
    assert offers(f"c = C * M{factor}", "g/mol") == [f"Label it {unit}"]


def test_no_unit_is_offered_while_a_molar_mass_lacks_its_own():
    assert offers("c = C * M * 1000", "") == []


@pytest.mark.parametrize("words", ["trinagular", "nromal", "mg rectnagular", "unifrom"])
def test_a_misspelt_distribution_is_no_unit(words):
    with pytest.raises(BudgetError, match="did you mean"):
        evaluate(Budget("y = x", [Input("x", f"5 ± 0.1 {words}")]))


@pytest.mark.parametrize("unit", ["counts", "nmol", "molal"])
def test_another_word_is_a_unit(unit):
    assert Input("x", f"5 ± 0.1 {unit}").unit == unit


def test_the_first_sheet_keeps_the_zeros_of_a_limit(tmp_path):
    result = Result("y", "g", decision=Decision(upper=as_typed(0.3, "0,30")))
    save(Budget("y = x", [Input("x", 0.1, 0.01)], [result]), tmp_path / "limit.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "limit.xlsx", data_only=True).worksheets[0]
    assert any(str(cell.value).startswith("0.30 g") for cell in sheet["B"])
