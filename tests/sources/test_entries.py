"""Formulas and figures as chemists type them."""

import pytest

from kragten import Budget, Decision, Input, Line, NaturalLimit, Result, Source, evaluate
from kragten.sources.kinds.chemical_formula import atoms
from support import codes, refusal, result, with_source

VITRIOL = {"Cu": 1, "S": 1, "O": 9, "H": 10}
PLASTER = {"Ca": 1, "S": 1, "O": 4.5, "H": 1}


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        *((f"CuSO4{gap}5H2O", VITRIOL) for gap in ("·", ".", " ", " . ", ". ", "*", " x ", ",", ", ", " × ")),
        *((formula, VITRIOL) for formula in ("CuSO4 5 H2O", "CuSO₄ 5H₂O", "CuSO 4 · 5H 2 O", "CuSO4(H2O)5")),
        *((f"CaSO4{rest}H2O", PLASTER) for rest in ("·0.5", ".0.5", " 0,5", "·½", " ½ ", "·1/2")),
        ("LiCl 2H2O", {"Li": 1, "Cl": 1, "H": 4, "O": 2}),
        ("MgSO4.H2O", {"Mg": 1, "S": 1, "O": 5, "H": 2}),
        ("C12H22O11.H2O", {"C": 12, "H": 24, "O": 12}),
        ("Ca(NO3)2 4H2O", {"Ca": 1, "N": 2, "O": 10, "H": 8}),
        ("C 6 H 12 O 6", {"C": 6, "H": 12, "O": 6}),
        ("Li1.1Mn1.9O4", {"Li": 1.1, "Mn": 1.9, "O": 4}),
        ("Li1,1Mn1,9O4", {"Li": 1.1, "Mn": 1.9, "O": 4}),
        ("Fe0.95O", {"Fe": 0.95, "O": 1}),
        ("YBa2Cu3O6.9", {"Y": 1, "Ba": 2, "Cu": 3, "O": 6.9}),
        ("Li2.9PO3.3N0.46", {"Li": 2.9, "P": 1, "O": 3.3, "N": 0.46}),
        ("Na0.3CoO2.1.3H2O", {"Na": 0.3, "Co": 1, "O": 3.3, "H": 2.6}),
        ("Al2O3.2SiO2.2H2O", {"Al": 2, "O": 9, "Si": 2, "H": 4}),
        ("3CaO.Al2O3", {"Ca": 3, "O": 6, "Al": 2}),
        ("K2SO4.Al2(SO4)3.24H2O", {"K": 2, "S": 4, "O": 40, "Al": 2, "H": 48}),
    ],
)
def test_a_formula_is_read_as_a_chemist_means_it(formula, expected):
    assert atoms(formula) == pytest.approx(expected)


@pytest.mark.parametrize("formula", ["CuSO45H2O", "CuSO4·5H20", "C02", "Al2.5Si2.5O9", "Ca(OH"])
def test_a_doubtful_formula_is_refused(formula):
    assert formula in refusal(with_source("molar_mass", formula=formula))


def test_a_molar_mass_shows_its_composition_and_its_unit():
    item = evaluate(with_source("molar_mass", formula="CuSO4 5H2O")).inputs["x"]
    assert (item.value, item.unit) == (pytest.approx(63.546 + 32.06 + 9 * 15.999 + 10 * 1.008), "g/mol")
    assert item.sources["s"].verdict == "Read as 1 Cu + 1 S + 9 O + 10 H: 249.677 g/mol."
    assert "units" in codes(with_source("molar_mass", unit="kg/mol", formula="NaCl"))
    assert "units" not in codes(with_source("molar_mass", unit="mg/mmol", formula="NaCl"))


@pytest.mark.parametrize(("width", "unit", "u"), [("6 min-1", "rpm", 6), ("6 rpm", "1/min", 6), ("0.1 Hz", "rpm", 6)])
def test_a_revolution_is_a_count(width, unit, u):
    assert result(with_source("standard", 3000, unit, u=width)).u == pytest.approx(u)


def test_radians_are_not_a_count():
    assert "cannot be converted" in refusal(with_source("standard", 3000, "rpm", u="1 rad/s"))


@pytest.mark.parametrize("typed", ["125 mg/L", "0.125 g/L", "≤ 125", "<125 mg/l", "125,0 mg L-1"])
def test_a_limit_takes_a_unit(typed):
    assert Result("y", "mg/L", decision=Decision(upper=typed)).decision.upper == 125


def test_a_limit_gives_its_unit_or_says_why_it_cannot():
    assert Result("y", decision=Decision(upper="125 mg/L")) == Result("y", "mg/L", decision=Decision(upper=125))
    assert Result("y", "K", natural_limit=NaturalLimit("0 °C")).natural_limit.lower == 273.15
    record = Budget("y = x", [Input("x", 1, 0.1)], [Result("y", "mg/L", decision=Decision(upper="125 mg/kg"))])
    assert "Upper limit" in refusal(record) and "mg/kg cannot be converted" in refusal(record)


def test_data_take_units():
    def read(unit, value=None, kind="readings", **fields):
        item = Input("x", value, unit=unit, sources=[Source("s", kind, **fields)])
        return item.unit, item.sources[0].fields

    assert read("mg", values=["1.2 g", 1300, "1250 mg"]) == ("mg", {"values": (1200, 1300, 1250)})
    assert read("", values=["1.2 g", "1300 mg"]) == ("g", {"values": (1.2, 1.3)})
    assert read("", 1, values=["12 mg/L", "13 mg/L"]) == ("", {"values": (12, 13)})
    both = read("K", 0, "comparison", method={"mean": "20 °C", "s": "± 0.5 °C"})
    assert both == ("K", {"method.mean": 293.15, "method.s": 0.5})
    assert Input("m", "0.1 g", unit="mg").value == 100
    assert Line("L", ["1 mg/L", "2000 µg/L"], [1, 2]).x == (1, 2)
    assert "Entry 2" in refusal(with_source("readings", unit="mg", values=[1, "2 mL"]))


def test_unlike_units_stay_to_be_seen():
    item = Input("x", sources=[Source("s", "line", line="L", responses=["20 µL", "0.5%"])])
    assert item.sources[0].fields["responses"] == ("20 µL", "0.5%")
    assert Line("L", ["1 mg/L", "2 mL"]).x == ("1 mg/L", "2 mL")


@pytest.mark.parametrize("typed", ["±0,5", "+/- 0.5", "+-0.5"])
def test_a_width_takes_its_sign(typed):
    assert Input("x", 1, typed).u == 0.5
