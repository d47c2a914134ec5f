from dataclasses import replace

import openpyxl
import pytest
from files.every_kind import EVERYTHING, UNFINISHED
from openpyxl.comments import Comment

from kragten import BudgetError, BudgetWarning, Coverage, load, save
from kragten.files.load_and_save import open_budget, save_budget
from support import budget, edit_workbook, example, named, printed, row_of


@pytest.fixture
def a1(tmp_path):
    save(example("quam-a1"), tmp_path / "a1.xlsx")
    return tmp_path / "a1.xlsx"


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
    assert named(a1, "result_expanded") == printed("1.7")
    assert len(openpyxl.load_workbook(a1)["Budget"]._charts) == 1


def test_a_users_text_is_no_formula(tmp_path):
    save(EVERYTHING, tmp_path / "b.xlsx")
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "b.xlsx") for row in sheet.iter_rows() for cell in row]
    theirs = [cell for cell in cells if cell.value in ("=1+1", EVERYTHING.title, "=of r2")]
    assert [cell.data_type for cell in theirs] == ["s"] * 3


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


def test_a_reviewers_sheet_and_comment_are_carried_over(a1):
    def review(book):
        book.create_sheet("Notes").append(["checked", 2, "=B1*3"])
        book["Kragten"]["D2"].comment = Comment("Which balance?", "QA")

    edit_workbook(a1, review)
    assert save_budget(replace(load(a1), title="Revised"), a1) == ()
    book = openpyxl.load_workbook(a1, data_only=True)
    assert [cell.value for cell in book["Notes"][1]] == ["checked", 2, 6]
    assert book["Kragten"]["D2"].comment.text == "Which balance?"


@pytest.mark.parametrize("where", ["margin", "signature"])
def test_what_cannot_be_carried_is_kept_in_a_copy(a1, where):
    def review(book):
        sheet = book["Budget"]
        (sheet["L3"] if where == "margin" else sheet.cell(row_of(sheet, "Reviewed by"), 2)).value = "QA"

    edit_workbook(a1, review)
    before = a1.read_bytes()
    (notice,) = save_budget(example("quam-a1"), a1)
    assert "a1 (earlier 1).xlsx" in notice.message
    assert a1.with_name("a1 (earlier 1).xlsx").read_bytes() == before


def test_a_newer_format_and_a_foreign_workbook_are_refused(a1, tmp_path):
    edit_workbook(a1, lambda book: setattr(book["Budget"].cell(row_of(book["Budget"], "File format"), 2), "value", 3))
    with pytest.raises(BudgetError, match="format 3"):
        load(a1)
    openpyxl.Workbook().save(tmp_path / "other.xlsx")
    with pytest.raises(BudgetError, match="not a Kragten budget"):
        load(tmp_path / "other.xlsx")
