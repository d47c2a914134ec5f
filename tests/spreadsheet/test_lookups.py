"""Lookups in one table give the same answers however often, and in whatever order, it is searched."""

from kragten.spreadsheet.book import Book, Sheet
from kragten.spreadsheet.calculator import Calculator
from kragten.spreadsheet.syntax import Address
from kragten.spreadsheet.values import CellError

AT = Address("S", 20, 9)


def calculator_with_keys(keys):
    """Return a calculator for a sheet with the keys in column A, and 10, 20, … beside them."""
    sheet = Sheet("S")
    for row, key in enumerate(keys, 1):
        if key is not None:
            sheet.values[row, 1] = key
        sheet.values[row, 2] = 10.0 * row
    return Calculator(Book({"S": sheet}))


def test_an_exact_lookup_takes_the_first_equal_key_of_its_kind():
    calculator = calculator_with_keys([True, "1", 1.0, None, CellError("#REF!"), "Pb", "PB", 0.1 + 0.2])
    for sought, answer in (("0.3", 80), ('"pb"', 60), ("1", 30), ('"1"', 20), ("TRUE", 10)):
        assert calculator.result_of(f"=VLOOKUP({sought},A1:B8,2,FALSE)", AT) == answer
    assert calculator.result_of("=VLOOKUP(0,A1:B8,2,FALSE)", AT).args == ("#N/A",)
    assert calculator.result_of("=VLOOKUP(0.3,A1:B7,2,FALSE)", AT).args == ("#N/A",)


def test_keys_past_the_answer_are_not_computed():
    calculator = calculator_with_keys([1.0, 2.0, None])
    calculator.book.sheets["S"].formulas[3, 1] = "=VLOOKUP(2,A1:B3,2,FALSE)"
    assert calculator.result_of("=MATCH(20,A1:A3,0)", AT) == 3


def test_each_lookup_function_picks_its_cell():
    calculator = calculator_with_keys([1.0, 2.0, 2.0, "x", 5.0])
    for formula, answer in (
        ("=VLOOKUP(2,A:B,2)", 30),
        ("=LOOKUP(4,A1:B5)", 30),
        ("=XLOOKUP(5,A1:A5,B1:B5)", 50),
        ("=HLOOKUP(10,A1:B5,4,FALSE)", 40),
        ("=INDEX(A2:B5,2,2)", 30),
        ("=SUM(INDEX(A2:B5,0,2))", 140),
    ):
        assert calculator.result_of(formula, AT) == answer
