import pytest

from kragten.views.mathematics import Brackets, Fraction, Letters, Root, breadth, model_lines
from kragten.views.symbols import Run, runs, split


def latex(line):
    def one(part):
        match part:
            case Letters():
                return part.text.strip()
            case Fraction():
                return f"frac{{{latex(part.over)}}}{{{latex(part.under)}}}"
            case Root():
                return f"sqrt{{{latex(part.inside)}}}"
            case Brackets():
                return part.signs[0] + latex(part.inside) + part.signs[1]
        scripts = (f"{sign}{{{latex(x)}}}" for sign, x in (("_", part.lowered), ("^", part.raised)) if x)
        return latex(part.base) + "".join(scripts)

    return "".join(map(one, line))


@pytest.mark.parametrize(
    ("name", "stem", "subscript"),
    [
        ("c_Cd", "c", "Cd"),
        ("V_T1", "V", "T1"),
        ("c0", "c", "0"),
        ("ρ_solución", "ρ", "solución"),
        ("m(KHP)", "m(KHP)", ""),
        ("m(KHP)_1", "m(KHP)", "1"),
        ("V(a_b)", "V(a_b)", ""),
        ("f_a_b", "f", "a,b"),
        ("R_b'", "R′", "b"),
        ("mass_of_sample", "mass", "of sample"),
        ("CO2", "CO2", ""),
        ("_x", "_x", ""),
        ("x_", "x_", ""),
    ],
)
def test_a_name_has_a_stem_and_a_subscript(name, stem, subscript):
    assert split(name) == (stem, subscript)


def test_only_the_names_in_a_text_are_lowered():
    assert runs("u(c_Cd) of lot_7", ["c_Cd"]) == [Run("u(c"), Run("Cd", True), Run(") of lot_7")]


@pytest.mark.parametrize(
    ("typed", "written"),
    [
        ("a * b / c / d * f_t", "frac{a·b}{c·d}·f_{t}"),
        ("(a + b) / (c - d)", "frac{a+b}{c−d}"),
        ("a / (b + c) / d", "frac{a}{(b+c)·d}"),
        ("a - (b - c) * -d", "a−(b−c)·(−d)"),
        ("a - (b + c)", "a−(b+c)"),
        ("-x_1^2 + (-x)^2", "−x_{1}^{2}+(−x)^{2}"),
        ("(a / b)^2 * (a^b)^c", "(frac{a}{b})^{2}·(a^{b})^{c}"),
        ("sqrt(abs(a)) * log(pi)", "sqrt{|a|}·log_{10}(π)"),
        ("2e-9^2", "(2 ×10^{−9})^{2}"),
    ],
)
def test_the_written_model_means_what_was_typed(typed, written):
    ((_text, (line,)),) = model_lines(f"y = {typed}")
    assert latex(line) == f"y={written}"


def test_a_long_model_breaks_and_loses_nothing():
    terms = "+".join(f"term{n}" for n in range(60))
    ((_text, lines),) = model_lines(f"y = ({terms}) / (a * b)")
    assert max(map(breadth, lines)) <= 70 and "".join(map(latex, lines)) == f"y=({terms})/(a·b)"


def test_comments_stay_text():
    assert [(text, bool(lines)) for text, lines in model_lines("# x_1 <b>\ny = x # net")] == [
        ("x_1 <b>", False),
        ("y = x", True),
        ("net", False),
    ]
