"""Entries as people write them, in a budget, its files and a laboratory's copy."""

import math

import openpyxl
import pytest

import kragten
from kragten import Budget, BudgetError, Coverage, Decision, Input, Line, Result, Source
from kragten.budget import edits
from kragten.files.toml import to_toml
from kragten.laboratory.copies import take
from kragten.laboratory.entries import Entry


def one(model="y = x", **fields):
    return Budget(model, [Input("x", **fields)], method="first_order")


def figures(budget):
    outcome = kragten.evaluate(budget).inputs["x"]
    return pytest.approx((outcome.value, outcome.u), rel=1e-6, abs=0)


def warnings_of(budget):
    return {warning.code: warning for warning in kragten.evaluate(budget).warnings}


def refusal(budget):
    with pytest.raises(BudgetError) as error:
        kragten.evaluate(budget)
    return str(error.value)


@pytest.mark.parametrize(
    ("text", "value", "u", "unit"),
    [
        ("(3.18 ± 0.12) × 10^-3", 0.00318, 0.00012, ""),
        ("(12.5 ± 0.4) %", 12.5, 0.4, "%"),
        ("12.5 mg +- 2 %", 12.5, 0.25, "mg"),
        ("123,4(21) g", 123.4, 2.1, "g"),
        ("c = (121.4 ± 1.2) mg/L, k = 2", 121.4, 0.6, "mg/L"),
        ("c = 200 mg/L ± 1 %, k = 2", 200, 1, "mg/L"),
        ("10 ± 1.959964 (95 %)", 10, 1, ""),
    ],
)
def test_a_value_brings_its_uncertainty(text, value, u, unit):
    typed = edits.with_typed_value(one(value="5 ± 1, k = 3"), 0, text, ".")
    for budget in (one(value=text), typed):
        assert figures(budget) == (value, u)
        assert budget.inputs[0].unit == unit


def test_a_written_value_is_converted_to_the_inputs_unit():
    assert figures(one(value="(100 ± 2) mg", unit="g")) == (0.1, 0.002)


def test_a_second_uncertainty_is_not_passed_over():
    assert "only one of the two" in refusal(one(value="10 ± 1", u=0.5))
    with_source = one(value=1, sources=[Source("Flask", "rectangular", half_width=0.1)])
    assert "only one of the two" in refusal(edits.with_typed_value(with_source, 0, "10 ± 1", "."))


def test_an_expanded_uncertainty_never_becomes_a_standard_one():
    assert figures(one(value=100, unit="mg/L", u="U = 1.7 mg/L (1.7 %), k = 2")) == (100, 0.85)
    assert figures(edits.with_typed_u(one(value=100), 0, "1,250 (k=2)", ",")) == (100, 0.625)
    assert figures(one(value=1, sources=[Source("c", "expanded", U="0.3 (k = 3)")])) == (1, 0.1)
    assert "coverage" in refusal(one(value=1, sources=[Source("c", "expanded", U="0.3 (k = 3)", k=2)]))
    assert "coverage" in refusal(one(value=1, sources=[Source("c", "standard", u="0.3 mg, k = 3")]))


@pytest.mark.parametrize(
    ("u", "expected"),
    [("5×10-3", 0.005), ("5*10-3", 0.005), ("+0.5/-0.5", 0.5), ("=2*0,03", 0.06), ("=0.01*x", 0.2), ("=1%", 0.2)],
)
def test_a_width_is_read_as_it_is_meant(u, expected):
    assert figures(one(value=20, u=u)) == (20, expected)


@pytest.mark.parametrize(
    ("fields", "advice"),
    [
        ({"u": "10-3"}, "10^-3"),
        ({"u": "=5*10-3"}, "=5*10^-3"),
        ({"u": "+0.5 -0.4"}, "0.45"),
        ({"value": "37 +0.5/-0.4"}, "0.45"),
        ({"value": "=1/0"}, "is zero"),
        ({"value": "=2*m"}, "only numbers"),
    ],
)
def test_a_doubtful_entry_is_refused_with_what_to_write(fields, advice):
    assert advice in refusal(one(**{"value": 20} | fields))


@pytest.mark.parametrize(
    ("budget", "as_power", "as_subtraction"),
    [(one("y = x * 10-3", value=2, u=1), 0.001, 10), (one(value=2, u="x * 10−3"), 0.002, 17)],
)
def test_a_lost_exponent_in_a_formula_is_warned_of_and_mended(budget, as_power, as_subtraction):
    for remedy, u in zip(warnings_of(budget)["lost-exponent"].remedies, (as_power, as_subtraction), strict=True):
        mended = remedy.change(budget)
        assert kragten.evaluate(mended).results["y"].u == pytest.approx(u)
        assert "lost-exponent" not in warnings_of(mended)


@pytest.mark.parametrize("model", ["y = x * 10 - 3", "y = x * 110-3", "y = x * 1.10-3", "y = x  # 10-3", "y = 10-x"])
def test_a_subtraction_is_not_warned_of(model):
    assert "lost-exponent" not in warnings_of(one(model, value=2, u=1))


ARITHMETIC = Budget(
    "y = a + b + c + d",
    [
        Input("a", "=50*2", "=0.1/sqrt(3)", dof="=10 - 1"),
        Input("b", "=-2^2", "=0.01*a"),
        Input("c", sources=[Source("Runs", "readings", values=["=1/4", 0.3, 0.2], times="=0.1*30")]),
        Input("d", 1, sources=[Source("Certificate", "expanded", U="=2*0.03", k="=4/2")]),
    ],
    [Result("y", decision=Decision(upper="=100*1.1"))],
    lines=[Line("line", [1, "=1+1", 3], [1.1, 2.0, "=6.2/2"])],
    coverage=Coverage(k="=1+2"),
)


@pytest.mark.parametrize("suffix", [".toml", ".xlsx"])
def test_arithmetic_is_kept_as_typed(tmp_path, suffix):
    kragten.save(ARITHMETIC, tmp_path / f"budget{suffix}")
    reopened = kragten.load(tmp_path / f"budget{suffix}")
    assert reopened == ARITHMETIC
    # The workbook spells out a sign before a power, which a spreadsheet would read the other way.
    assert to_toml(reopened).replace("=-(2^2)", "=-2^2") == to_toml(ARITHMETIC)
    assert to_toml(reopened).count('"=') == 13
    assert kragten.evaluate(reopened).results["y"].value == pytest.approx(97.25)


def test_a_reviewer_sees_a_live_formula_with_its_value_and_no_other_text_becomes_one(tmp_path):
    kragten.save(ARITHMETIC, tmp_path / "a.xlsx")
    assert openpyxl.load_workbook(tmp_path / "a.xlsx")["Kragten"]["C2"].value == "=50*2"
    assert openpyxl.load_workbook(tmp_path / "a.xlsx", data_only=True)["Kragten"]["C2"].value == 100
    for text in ('=HYPERLINK("x")', "=A1", "=1 # +A1"):
        kragten.save(one(value=text), tmp_path / "b.xlsx")
        cell = openpyxl.load_workbook(tmp_path / "b.xlsx")["Kragten"]["C2"]
        assert cell.data_type == "s" or cell.value == "=1"


@pytest.mark.parametrize(("mean", "s"), [("92%", "5%"), (0.92, 0.05), (92, 5), (92, "5%")])
def test_a_recovery_on_an_input_in_percent_is_in_percent(tmp_path, mean, s):
    budget = one("y = 1000 / (x / 100)", unit="%", sources=[Source("Spikes", "recovery", mean=mean, s=s, n=25)])
    assert figures(budget) == (92, 1)
    assert not {"percent", "uncorrected-bias"} & warnings_of(budget).keys()
    assert kragten.evaluate(budget).inputs["x"].sources["Spikes"].statistics["t"] == pytest.approx(8)
    kragten.save(budget, tmp_path / "r.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "r.xlsx", data_only=True)["Kragten"]
    assert (sheet["C2"].value, sheet["C3"].value) == pytest.approx((92, 1))
    assert figures(kragten.load(tmp_path / "r.xlsx")) == (92, 1)


@pytest.mark.parametrize(("value", "model"), [(100, "y = 1000 / (x / 100)"), (1, "y = 1000 / x")])
def test_a_recovery_that_is_held_at_all_keeps_its_scale(value, model):
    budget = one(model, value=value, unit="%", sources=[Source("Spikes", "recovery", mean="92%", s="5%", n=25)])
    assert figures(budget) == (value, value / 100)
    corrected, counted = (remedy.change(budget) for remedy in warnings_of(budget)["uncorrected-bias"].remedies)
    assert figures(counted) == (value, value * math.hypot(0.01, 0.08))
    assert kragten.evaluate(corrected).results["y"].value == pytest.approx(1000 / 0.92)


def test_a_recovery_in_percent_that_the_model_takes_for_a_fraction_is_warned_of():
    budget = one("y = 10 / x", unit="%", sources=[Source("Spikes", "recovery", mean=0.92, s=0.05, n=25)])
    assert figures(warnings_of(budget)["percent"].remedies[0].change(budget)) == (0.92, 0.01)
    mixed = one("y = x / 100", unit="%", sources=[Source("Spikes", "recovery", mean="92%", s=5, n=25)])
    assert "one scale" in warnings_of(mixed)["percent"].message


@pytest.mark.parametrize(
    ("width", "kept_in", "value", "unit", "u"),
    [
        ("max(0.0002, 0.001*x)", "g", 20, "mg", 0.2),
        ("max(0.0002, 0.001*x)", "g", 2000, "mg", 2),
        ("min(0.5, 0.001*x)", "g", 2, "kg", 0.0005),
        ("=0.0002 + 0.001*x", "g", 20, "mg", 0.22),
        ("0.1 + 0.002*x", "°C", 373.15, "K", 0.3),
    ],
)
def test_a_laboratorys_formula_means_the_same_in_another_unit(width, kept_in, value, unit, u):
    entry = Entry("Instrument", Input("x", u=width, unit=kept_in))
    assert figures(take(one(value=value, unit=unit), 0, entry)) == (value, u)
    typed_later = edits.with_typed_value(take(one(), 0, entry), 0, f"{value} {unit}", ".")
    assert figures(typed_later) == (value, u)


def test_a_floor_with_no_unit_is_not_taken_for_a_percentage():
    with pytest.raises(BudgetError, match="no unit"):
        take(one(value=20, unit="mg"), 0, Entry("Balance", Input("x", u="max(0.0002, 0.001*x)")))
