"""Each source says how its u is worked out, for the options that are chosen in it."""

import pytest

from kragten import Budget, Input, Line, Source
from kragten.basics.language import use_language
from kragten.basics.numerals import set_decimal_mark
from kragten.evaluation.examine import examine
from kragten.sources import KINDS
from kragten.views.derivations import derivation_of, formula_runs


def derive(kind, lines=(), **fields):
    source = Source("s", kind, **fields)
    item = Input("x", 10, sources=[source])
    return derivation_of(examine(Budget("y = x", [item], lines=lines)), item, source)


@pytest.mark.parametrize("kind", KINDS)
def test_an_empty_source_has_a_formula_a_clause_and_a_legend_in_both_languages(kind):
    english = derive(kind)
    with use_language("es"):
        spanish = derive(kind)
    assert english.u and english.clause
    assert spanish.equations() == english.equations() and spanish.legend != english.legend


@pytest.mark.parametrize(
    ("kind", "fields", "equation"),
    [
        ("rectangular", {"times": 2}, "u = √j × a/√3"),
        ("triangular", {"reliability": 0.25}, "ν = 1/(2δ²)"),
        ("interval", {"dof": 5}, "u = a/t"),
        ("readings", {"relative": True, "n": 1}, "u = |x/x̄| × s/√n"),
        ("duplicates", {"relative": False, "pooled": True}, "u = √(Σd²/(2n))"),
        ("groups", {"of": "mean"}, "u = s/√p"),
        ("pooled", {"means": [1, 2]}, "u = |x| × s_p/√m"),
        ("level", {"form": "two_range"}, "u = max(s₀; s₁ × |x|)"),
        ("nested", {"log": True}, "u = |x| × √(s₂² + s₃²)"),
        ("repeatability", {"rsd": 2, "reported": "mean", "n": 2}, "u = |x| × (RSD/100)/√n"),
    ],
)
def test_the_formula_follows_the_options(kind, fields, equation):
    assert equation in derive(kind, **fields).equations()


@pytest.mark.parametrize(
    ("options", "equation"),
    [
        ({}, "u = (S/|b₁|) × √(1/p + 1/n + (x − x̄)²/S_xx)"),
        ({"through_origin": True}, "u(ŷ) = S × |x|/√(Σx_i²)"),
        ({"weights": "1/x"}, "S_xx = Σw_i (x_i − x̄)²"),
        ({"degree": 2}, "ν = n − 3"),
        ({"u_y": 0.1}, "u(ŷ) = √(1/Σw_i + (x − x̄)²/S_xx)"),
    ],
)
def test_the_formula_follows_the_line(options, equation):
    line = Line("L", [1, 2, 3, 4], [2.1, 3.9, 5.9, 8.1], **options)
    assert equation in derive("line", [line], line="L", responses=[5]).equations()


def test_a_formula_has_the_decimal_mark_and_its_subscripts():
    set_decimal_mark(",")
    assert "u_i = 1,25 × s_R/√p" in derive("proficiency", s_R=[0.1], robust=True).equations()
    assert formula_runs("s_r²/m") == [("s", False), ("r", True), ("²/m", False)]


def test_options_that_contradict_each_other_have_no_formula():
    assert derive("repeatability", values=[1, 2], rsd=3) is None
