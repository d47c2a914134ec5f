import pytest
from hypothesis import given
from hypothesis import strategies as st

from kragten import BudgetError
from kragten.basics.numerals import exact, read_number, read_quantity, set_decimal_mark, show, show_beside, typed
from kragten.sources.widths import width_entry, width_text


@pytest.mark.parametrize("mark", [".", ",", None])
@pytest.mark.parametrize(
    ("text", "number", "unit"),
    [
        ("0,05", 0.05, ""),
        ("0.05", 0.05, ""),
        (",5", 0.5, ""),
        ("5e-2", 0.05, ""),
        ("100,28 mg", 100.28, "mg"),
        ("100.28mg", 100.28, "mg"),
        ("0.5%", 0.5, "%"),
        ("−1,5E3", -1500, ""),
        ("0,123", 0.123, ""),
        ("1.234,5", 1234.5, ""),
        ("1,234.5", 1234.5, ""),
        ("1,234,567", 1234567, ""),
        ("1\u00a0234,5", 1234.5, ""),
        ("2,1 × 10⁻⁴ 1/K", 0.00021, "1/K"),
        ("25 °C", 25, "°C"),
    ],
)
def test_numbers_that_read_one_way(text, number, unit, mark):
    assert read_quantity(text, mark) == (number, unit)


def test_a_number_that_reads_two_ways_follows_the_mark():
    assert [read_number("1,234", ","), read_number("1,234", ".")] == [1.234, 1234]
    assert [read_number("1.234", ","), read_number("1.234", ".")] == [1234, 1.234]
    with pytest.raises(BudgetError, match="two ways"):
        read_number("1,234")


@pytest.mark.parametrize(
    "text", ["", "abc", "1.2.3", "1,2,3", "0.O5", "1O", "2e", "nan", "inf", "1e999", "1 2", "5-3", "1/2"]
)
def test_what_is_no_number_is_refused(text):
    with pytest.raises(BudgetError):
        read_quantity(text, ".")


@given(st.floats(allow_nan=False, allow_infinity=False), st.sampled_from(".,"))
def test_what_is_shown_for_editing_reads_back_exactly(number, mark):
    set_decimal_mark(mark)
    assert read_number(typed(number), mark) == number == float(exact(number))


def test_no_float_noise():
    assert show(0.1 + 0.2, 12) == "0.3"
    assert show_beside(-1e-17, 0.05, 2) == "0.000"
    assert show(50000838.2, 4) == "50000838"


@pytest.mark.parametrize(
    ("text", "mark", "shown"),
    [
        ("25,00", ".", "25,00"),
        ("25.00", ",", "25.00"),
        ("0,050 mL", ".", "0,050 mL"),
        ("± 0.50%", ",", "0.50%"),
        ("1.200", ".", "1.200"),
        ("1,200", ".", "1200"),
        ("1 234,50", ",", "1234.5"),
    ],
)
def test_a_number_keeps_its_spelling_and_reads_back_the_same(text, mark, shown):
    read = width_entry(text, mark)
    assert width_text(width_entry(read)) == shown
    assert width_entry(shown, ".") == read
