import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from kragten import BudgetError, Coverage, Report
from kragten.basics.language import use_language
from kragten.basics.numerals import set_decimal_mark
from kragten.basics.written_numbers import WrittenNumber, even_tolerance, read_written, refuse_misleading
from kragten.reporting.statement import STYLES, Statement


@pytest.mark.parametrize("mark", [".", ",", None])
@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("12,5 mg", (12.5, "mg")),
        ("2 mg L-1", (2, "mg L-1")),
        ("5 g/(100 g)", (5, "g/(100 g)")),
        ("(3.18 ± 0.12) × 10^-3", (0.00318, "", 0.00012)),
        ("(3,18 ± 0,12)·10⁻³ mol/L", (0.00318, "mol/L", 0.00012)),
        ("(3.18+-0.12)e-3", (0.00318, "", 0.00012)),
        ("(3.18 +/- 0.12) 10-3 g", (0.00318, "g", 0.00012)),
        ("(12.5 ± 0.4) %", (12.5, "%", 0.4)),
        ("12.5 % ± 0.4", (12.5, "%", 0.4)),
        ("12.5 % ± 0.4 % abs", (12.5, "%", 0.4)),
        ("12.5 % ± 2 % rel.", (12.5, "%", 0.25, True)),
        ("12.5 mg ± 2 %", (12.5, "mg", 0.25, True)),
        ("(12.5 ± 2 %) mg", (12.5, "mg", 0.25, True)),
        ("12.5 ± 0.4 mg", (12.5, "mg", 0.4)),
        ("12.5 (± 0.4) mg", (12.5, "mg", 0.4)),
        ("1.2 g ± 3 mg", (1.2, "g", 0.003)),
        ("pH 7.00 ± 0.02", (7, "pH", 0.02)),
        ("1,234 ± 0,012", (1.234, "", 0.012)),
        ("1.0023 ± 5×10^-4", (1.0023, "", 0.0005)),
        ("25 ± 5e-3", (25, "", 0.005)),
        ("123.4(21)", (123.4, "", 2.1)),
        ("123,4(2,1) g", (123.4, "g", 2.1)),
        ("−0.050(3)", (-0.05, "", 0.003)),
        ("1230(120)", (1230, "", 120)),
        ("1.234(5)e-3", (0.001234, "", 0.000005)),
        ("6.674 30(15) × 10⁻¹¹", (6.6743e-11, "", 1.5e-15)),
        ("c = (121.4 ± 1.2) mg/L, k = 2", (121.4, "mg/L", 1.2, False, 2)),
        ("121.4 ± 1.2 mg/L (k=2,26; 95 %)", (121.4, "mg/L", 1.2, False, 2.26, 0.95)),
        ("121.4 ± 1.2 (95 %)", (121.4, "", 1.2, False, None, 0.95)),
        ("121.4 ± 1.2 g at 99% confidence", (121.4, "g", 1.2, False, None, 0.99)),
        ("121.4 ± 1.2 (2σ)", (121.4, "", 1.2, False, 2)),
        ("10 ± 95 %", (10, "", 9.5, True)),
        ("U = 1.7 mg/L (60 %), k = 2", (1.7, "mg/L", None, False, 2)),
        *[(text, (0.005,)) for text in ("5×10-3", "5x10-3", "5*10-3", "5·10−3", "5 X 10 -3", "5*10^(-3)", "5*10**-3")],
        ("10⁻³", (0.001,)),
        ("10^3 g", (1000, "g")),
    ],
)
def test_a_number_is_read_as_it_is_meant(text, expected, mark):
    assert read_written(text, mark) == WrittenNumber(*expected)


@pytest.mark.parametrize(
    ("text", "advice"),
    [
        ("10-3", "10^-3"),
        ("5×103", "5×10^3"),
        ("5.10-3", "5×10^-3"),
        ("5 10-3", "5×10^-3"),
        ("+0.5/0.4", "0.45"),
        ("+0.5\n-0.4", "0.45"),
        ("5 × 10 - 3", "5×10^-3"),
        ("37 +0.5/-0.4", "0.45"),
        ("3.18 ± 0.12 × 10^-3", "(3.18 ± 0.12) × 10^-3 or 3.18 ± 0.00012"),
        ("12.5 % ± 0.4 %", "(12.5 ± 0.4) %"),
        ("12.5 (3)", "12.5(3)"),
        ("c < 0.05 mg/L", "limit"),
        ("300 ×/ 2.6", "k = 2"),
        ("1,234 ± 5", "two ways"),
        ("1 g ± 2 mL", "cannot be converted"),
        *[(text, "not a number") for text in ("", "n = 5", "1 ± 2 ± 3", "1 ± -2", "Sample 1 ± 2", "1 ± 2 g, n = 3")],
    ],
)
def test_what_reads_two_ways_is_refused_with_what_to_write(text, advice):
    with pytest.raises(BudgetError) as refusal:
        read_written(text)
    assert advice in str(refusal.value)


@pytest.mark.parametrize(
    ("text", "half"),
    [
        *[
            (text, "0.45")
            for text in ("+0.5 -0.4", "+0.5/-0.4", "+0,5−0,4", "-0.4 to +0.5", "0.5 -0.4", "(+0.5, -0.4)")
        ],
        *[(text, "0.1") for text in ("-0 +0.2", "0/+0.2", "+0.2/0", "+0.3/+0.1")],
        ("+0.5 °C / -0.4 °C", "0.45 °C"),
        ("+2%/-1%", "1.5 %"),
    ],
)
def test_a_tolerance_with_two_sides_is_no_sum(text, half):
    with pytest.raises(BudgetError, match=f"span, {half},"):
        refuse_misleading(text)


@pytest.mark.parametrize("text", ["0.5 - 0.4", "0.1+0.2", "0.1 + 0.2", "0.5/2", "2*105", "(10-3)/2", "0.01 + 0.001*x"])
def test_arithmetic_is_not_misleading(text):
    assert refuse_misleading(text) is None
    assert even_tolerance(text) is None


@given(
    value=st.floats(1, 9.99),
    power=st.integers(-12, 12),
    share=st.floats(1e-5, 0.2),
    unit=st.sampled_from(["", "mg/L", "%", "°C", "mol L-1", "% w/w", "g/100 g", "1/K"]),
    style=st.sampled_from(list(STYLES)),
    language=st.sampled_from(["en", "es"]),
    mark=st.sampled_from(".,"),
    coverage=st.sampled_from([(2.0, Coverage()), (2.26, Coverage(p=0.95))]),
    as_factor=st.booleans(),
)
def test_every_statement_of_ours_reads_back(value, power, share, unit, style, language, mark, coverage, as_factor):
    value *= 10.0**power
    k, coverage = coverage
    factor = math.exp(k * share) if as_factor else None
    set_decimal_mark(mark)
    with use_language(language):
        text = Statement("c(Cd)", value, share * value, 9, k, unit, coverage, Report(), factor).styled(style)
    number = read_written(text, mark)
    assert number.unit == unit
    assert number.value == pytest.approx(value, abs=0.15 * share * value)
    assert number.uncertainty / (number.k or 1) == pytest.approx(share * value, rel=0.1, abs=0)


@given(st.text("0123456789.,±+-()×x^e% k=/g", max_size=25))
def test_any_text_is_read_or_refused(text):
    try:
        number = read_written(text)
    except BudgetError as error:
        assert str(error)
    else:
        assert math.isfinite(number.value)
