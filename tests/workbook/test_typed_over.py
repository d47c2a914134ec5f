"""A reviewer types over formulas, changes entries and shrinks the data. The statement is then true or gone."""

from dataclasses import replace
from graphlib import TopologicalSorter

import openpyxl
import pytest
from files.every_kind import EVERYTHING, METHODS
from workbook.test_inserted import inserted

from kragten import save
from kragten.basics.language import use_language
from kragten.shipped import catalogue
from kragten.spreadsheet.book import open_book
from kragten.spreadsheet.calculator import Calculator
from kragten.spreadsheet.syntax import Address
from support import edit_workbook, example, libreoffice, named, pdf_text, recalculated, result, row_of

GONE = "No result: a formula was typed over or deleted. See the sheet: "
SAME = "The yellow cells hold what was saved."
CHANGED = "CHANGED: the yellow cells no longer hold what was saved."


def saved(name, path):
    save(example(name), path)
    return path


def place_of(book, text):
    return next(Address("Budget", *at) for at, value in book.sheets["Budget"].values.items() if value == text)


def typed_over(book, name, position, value):
    sheet = book.sheets[name]
    formulas = {at: text for at, text in sheet.formulas.items() if at != position}
    sheet = replace(sheet, formulas=formulas, values=sheet.values | {position: value})
    return replace(book, sheets=book.sheets | {name: sheet})


@pytest.mark.slow
@pytest.mark.parametrize("language", ["en", "es"])
def test_no_formula_of_an_example_runs_to_500_characters(tmp_path, language):
    for name in catalogue.names("examples"):
        with use_language(language):
            book = open_book(saved(name, tmp_path / f"{name}.xlsx"))
        formulas = [text for sheet in book.sheets.values() for text in sheet.formulas.values()]
        assert [text for text in formulas if len(text) >= 500] == [], name


@pytest.mark.parametrize("record", [EVERYTHING, METHODS], ids=["every kind", "every method"])
def test_no_reference_is_circular_and_the_stored_checks_are_true(tmp_path, record):
    save(record, tmp_path / "b.xlsx")
    book = open_book(tmp_path / "b.xlsx")
    calculator = Calculator(book)
    cells = [Address(name, *at) for name, sheet in book.sheets.items() for at in sheet.formulas]
    TopologicalSorter({cell: calculator.references(book.formula(cell), cell) for cell in cells}).prepare()
    assert calculator.value(place_of(book, SAME)) == SAME


@pytest.mark.slow
def test_every_formula_is_watched(tmp_path):
    book = open_book(saved("conformity", tmp_path / "b.xlsx"))
    state = place_of(book, SAME)
    statement = place_of(book, result(example("conformity")).statement)
    last_gate = max(at for at, text in book.sheets["Working"].formulas.items() if "typed over" in text)
    for name, sheet in book.sheets.items():
        for position in sheet.formulas:
            if (name == "Working" and position > (last_gate[0] - 4, 0)) or Address(name, *position) == state:
                continue  # these only make the sentence about the saved file
            calculator = Calculator(typed_over(book, name, position, sheet.values.get(position)))
            assert calculator.value(state) == GONE + name, (name, position)
            if name != "Working" and Address(name, *position) != statement:
                assert calculator.value(statement) == GONE + name, (name, position)


def test_inserted_rows_and_a_reviewers_own_cells_trip_nothing(tmp_path):
    book = open_book(saved("quam-a5-data", tmp_path / "b.xlsx"))
    for name in book.sheets:
        book = inserted(inserted(book, name, 0, 7, {(7, 1): "Checked", (7, 4): 3.0}), name, 1, 4, {(6, 4): 12.0})
    assert recalculated(book, "result_statement") == result(example("quam-a5-data")).statement
    assert Calculator(book).value(place_of(book, SAME)) == SAME


def type_in_the_value_column(book, _stored):
    front = book["Budget"]
    row = row_of(front, "Quantity")
    column = next(cell.column for cell in front[row] if cell.value == "Value")
    front.cell(row + 1, column).value = 0.85


def paste_values(name):
    def paste(book, stored):
        for row in book[name].iter_rows():
            for cell in row:
                if cell.data_type == "f":
                    cell.value = stored[name][cell.coordinate].value

    return paste


def approve_and_add_a_formula(book, _stored):
    book["Budget"].cell(row_of(book["Budget"], "Approved by"), 2).value = "QA"
    book["Kragten"]["Z9"] = "=1+1"


def change_a_value(book, _stored):
    cell = next(cell for cell in book["Kragten"][2][2:] if cell.data_type == "n")
    cell.value = cell.value * (1 + 1e-9) + 1e-12


def swap_two_responses(book, _stored):
    cells = [cell for row in book["Lines"].iter_rows() for cell in row]
    one, other = (next(cell for cell in cells if cell.value == response) for response in (0.028, 0.135))
    one.value, other.value = other.value, one.value


def texts_of(path):
    return [cell.value for row in openpyxl.load_workbook(path, data_only=True)["Budget"] for cell in row]


@pytest.mark.slow
def test_in_libreoffice(tmp_path):
    acts = {"Budget": type_in_the_value_column, "Kragten": paste_values("Kragten"), "Working": paste_values("Working")}
    acts |= {SAME: approve_and_add_a_formula, CHANGED: change_a_value}
    cases = [(name, *act) for name in ("quam-a1-sources", "quam-a5-data", "conformity") for act in acts.items()]
    cases.append(("quam-a5-data", CHANGED, swap_two_responses))
    paths = [saved(name, tmp_path / f"{number}.xlsx") for number, (name, *_rest) in enumerate(cases)]
    for path, (_name, _expected, act) in zip(paths, cases, strict=True):
        book = openpyxl.load_workbook(path)
        act(book, openpyxl.load_workbook(path, data_only=True))
        book.save(path)
    for path, (name, expected, _act) in zip(libreoffice(paths, tmp_path / "out"), cases, strict=True):
        texts = texts_of(path)
        if expected in (SAME, CHANGED):
            assert expected in texts and "±" in named(path, "result_statement"), name
        else:
            assert named(path, "result_statement") == GONE + expected, name
            assert not {"Conforms", "Does not conform", SAME} & set(texts), name


@pytest.mark.slow
def test_what_libreoffice_shows_of_smaller_data_and_another_divisor(tmp_path):
    def shrink(book):
        book["Budget"]._charts.clear()  # openpyxl spoils a chart's labels
        book["Kragten"]["D2"] = 0.00010028
        book["Kragten"]["D3"] = 0.00000005

    def change_divisor(book):
        next(cell for row in book["Sources"] for cell in row if cell.value == "=SQRT(3)").value = "=SQRT(5)"

    paths = [saved(name, tmp_path / f"{name}.xlsx") for name in ("quam-a1", "quam-a1-sources")]
    edit_workbook(paths[0], shrink)
    edit_workbook(paths[1], change_divisor)
    shown = [pdf_text(path).split() for path in libreoffice(paths, tmp_path / "out", to="pdf")]
    # QUAM Table A1.3 over a million: u = 0.863, and V contributes -0.701.
    assert {"8.63E-07", "-7.01E-07", "1.727E-06", "1.0033E-04"} <= set(shown[0])
    assert "0.000" not in shown[0]
    assert "2.236" in shown[1] and "√6" in shown[1]


def test_the_kragten_sheet_has_units_and_even_decimals(tmp_path):
    path = saved("quam-a1", tmp_path / "b.xlsx")
    sheet = openpyxl.load_workbook(path, data_only=True)["Kragten"]
    assert [sheet[cell].value for cell in ("D4", "E4", "C13", "C15")] == ["mg", "mL", "mg/L", "mg/L"]
    formats = [{cell.number_format for cell in sheet[row][1:5]} for row in (5, 6, 7, 9)]
    assert formats == [{"0.000000"}, {"0.00"}, {"0.00"}, {"0.00000"}]
