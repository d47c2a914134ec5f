import re
from dataclasses import replace

import openpyxl
import pytest
from files.every_kind import EVERYTHING, UNFINISHED

from kragten import BudgetError, BudgetWarning, Coverage, load, save
from kragten.basics.language import use_language
from kragten.files.load_and_save import open_budget, save_budget
from kragten.spreadsheet.book import open_book
from support import budget, edit_workbook, example, named, printed, recalculated, row_of


@pytest.fixture
def a1(tmp_path):
    save(example("quam-a1"), tmp_path / "a1.xlsx")
    return tmp_path / "a1.xlsx"


@pytest.mark.slow
@pytest.mark.parametrize("record", [EVERYTHING, UNFINISHED, replace(EVERYTHING, method="central"), budget("")])
def test_nothing_is_lost_and_nothing_is_reported(record, tmp_path):
    save(record, tmp_path / "b.xlsx")
    opened = open_budget(tmp_path / "b.xlsx")
    assert (opened.budget, opened.warnings) == (record, ())
    assert save_budget(record, tmp_path / "b.xlsx") == ()


def test_the_addresses_and_stored_values_of_quam_table_a1_3(a1):
    stored, formulas = (openpyxl.load_workbook(a1, data_only=flag)["Kragten"] for flag in (True, False))
    published = {"C2": "0.9999", "E3": "0.07", "C5": "0.999958", "D6": "100.33", "B9": "1002.69972", "E9": "1001.99832"}
    published |= {"C10": "0.05816", "E10": "-0.70140", "B11": "0.74529", "D11": "0.24995", "B13": "0.9"}
    assert {cell: stored[cell].value for cell in published} == {cell: printed(text) for cell, text in published.items()}
    assert [formulas[cell].value for cell in ("C1", "E7", "D9", "B11")] == [
        "P",
        "=$B7+E$3",
        "=1000*D6*D5/D7",
        "=SUM(C11:E11)",
    ]
    assert [cell.value for cell in formulas["A"][-3:]] == ["u(c_Cd)", "Coverage factor k", "U(c_Cd)"]
    assert named(a1, "result_statement") == "(1002.7 ± 1.7) mg/L"
    assert named(a1, "result_expanded") == printed("1.7")
    assert len(openpyxl.load_workbook(a1)["Budget"]._charts) == 1


def test_a_users_text_is_no_formula(tmp_path):
    save(EVERYTHING, tmp_path / "b.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "b.xlsx") for row in sheet.iter_rows() for cell in row]
    theirs = [cell for cell in cells if cell.value in ("=1+1", EVERYTHING.title, "=of r2")]
    assert [cell.data_type for cell in theirs] == ["s"] * 5


def test_an_unfinished_budget_shows_no_figure(tmp_path):
    save(budget("y = a + b", a=(1, 0.1), b=None), tmp_path / "b.xlsx")
    book = openpyxl.load_workbook(tmp_path / "b.xlsx")
    assert book["Kragten"].max_row == 3
    assert book["Budget"].cell(row_of(book["Budget"], "Unfinished"), 2).value == "b needs a value."


def test_what_a_reviewer_types_is_what_we_read(a1):
    def review(book):
        book["Kragten"]["D2"], book["Kragten"]["E3"], book["Kragten"]["C3"] = 50.14, "=0.1/2", "0,0001"
        book["Budget"].cell(row_of(book["Budget"], "Level of confidence p"), 2).value = 0.99

    edit_workbook(a1, review)
    opened = open_budget(a1)
    P, m, V = opened.budget.inputs
    assert (P.u, m.value, V.u, opened.budget.coverage, opened.warnings) == (0.0001, 50.14, 0.05, Coverage(p=0.99), ())


@pytest.mark.parametrize(("cell", "content"), [("E7", "=$B7"), ("D9", 1003.2), ("B11", "=SUM(C11:D11)"), ("C10", None)])
def test_a_changed_formula_is_reported_by_cell(a1, cell, content):
    edit_workbook(a1, lambda book: book["Kragten"].__setitem__(cell, content))
    with pytest.warns(BudgetWarning, match=f"Kragten!{cell} ") as caught:
        assert load(a1) == example("quam-a1")
    assert [warning.message.code for warning in caught] == ["edited-formula"]


def test_a_respelled_formula_is_not_reported(a1):
    edit_workbook(a1, lambda book: book["Kragten"].__setitem__("D9", "= (1E3 * $d$6) * Kragten!D5 / D7"))
    assert open_budget(a1).warnings == ()


def test_a_lost_sheet_of_correlations_is_reported(tmp_path):
    save(EVERYTHING, tmp_path / "b.xlsx")
    edit_workbook(tmp_path / "b.xlsx", lambda book: book.remove(book["Correlations"]))
    assert "edited-formula" in {notice.code for notice in open_budget(tmp_path / "b.xlsx").warnings}


def test_a_newer_format_and_a_foreign_workbook_are_refused(a1, tmp_path):
    edit_workbook(a1, lambda book: setattr(book["Budget"].cell(row_of(book["Budget"], "File format"), 2), "value", 4))
    with pytest.raises(BudgetError, match="format 4"):
        load(a1)
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    with pytest.raises(BudgetError, match="not a Kragten budget"):
        load(tmp_path / "other.xlsx")


def test_the_budget_table_is_that_of_quam_a1(tmp_path):
    save(example("quam-a1-sources"), path := tmp_path / "b.xlsx")
    sheet = openpyxl.load_workbook(path, data_only=True)["Budget"]
    rows = {row[1]: row for row in sheet.iter_rows(values_only=True)}
    stated, distribution, divisor, u, _dof, c, u_y, share = rows["Temperature"][4:12]
    assert (distribution, stated, divisor, u) == (
        "rectangular",
        pytest.approx(0.084),
        pytest.approx(3**0.5),
        printed("0.0485"),
    )
    assert (c, u_y, share) == (printed("-10.027"), printed("-0.49"), printed("0.34"))


@pytest.mark.parametrize("language", ["en", "es"])
def test_no_key_of_ours_is_shown(tmp_path, language):
    with use_language(language):
        save(EVERYTHING, path := tmp_path / "b.xlsx")
    book = openpyxl.load_workbook(path, data_only=True)
    words = [str(x) for sheet in book for row in sheet.iter_rows(values_only=True) for x in row]
    words += [check.formula1 or "" for sheet in book for check in sheet.data_validations.dataValidation]
    assert {key for text in words for key in re.findall(r"\b[a-z]+_[a-z]+\b", text)} == set()


def test_a_changed_model_ends_the_statement_and_is_read(a1):
    edit_workbook(a1, lambda book: book["Budget"].cell(row_of(book["Budget"], "Model"), 2, "c_Cd = 500 * m * P / V"))
    opened = open_budget(a1)
    assert [notice.code for notice in opened.warnings] == ["edited-formula"]
    assert opened.budget.model == "c_Cd = 500 * m * P / V"
    assert "Open the file in Kragten" in recalculated(open_book(a1), "result_statement")
