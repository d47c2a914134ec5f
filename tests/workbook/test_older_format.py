"""A workbook of format 2 is judged without its old layout, and simulated limits are checked in any format."""

import shutil
from dataclasses import replace
from pathlib import Path

import openpyxl
import pytest

import kragten
from kragten.files.load_and_save import save_budget
from support import edit_workbook, example, row_of

SAVED = Path(__file__).parents[1] / "files" / "saved" / "format-2"


def edited(tmp_path, name, change):
    path = Path(shutil.copy(SAVED / name, tmp_path))
    edit_workbook(path, change)
    return path


def type_over(sheet, cell, content):
    return lambda book: book[sheet].__setitem__(cell, content)


@pytest.mark.parametrize("path", sorted(SAVED.glob("*.xlsx")), ids=lambda path: path.name)
def test_a_sound_one_passes(path):
    assert kragten.check(path) == []


@pytest.mark.parametrize(
    ("sheet", "cell", "content", "named"),
    [
        ("Kragten", "E7", "=$B7", "Kragten!E7"),
        ("Kragten", "C3", 0.5, "Kragten!C3"),
        ("Kragten", "B21", 2, "Kragten!B21"),
        ("Kragten", "B22", "=3*B20", "Kragten!B22"),
        ("Sources", "N4", 0.5, "Budget!H12"),
        ("Budget", "C12", 0.85, "Budget!C12"),
        ("Budget", "B9", "1.0 ± 0.1", "Budget!B9"),
    ],
)
def test_the_first_cell_that_departs_is_named(tmp_path, sheet, cell, content, named):
    [finding] = kragten.check(edited(tmp_path, "whole-result.xlsx", type_over(sheet, cell, content)))
    assert finding.startswith(f"{named} holds")


def test_a_verdict_that_was_typed_over_is_named(tmp_path):
    row = row_of(openpyxl.load_workbook(SAVED / "every-kind.xlsx")["Budget"], "Verdict")
    [finding] = kragten.check(edited(tmp_path, "every-kind.xlsx", type_over("Budget", f"B{row}", "Fine")))
    assert finding.startswith(f"Budget!B{row} holds Fine")


def test_saving_over_it_carries_a_sheet_and_keeps_the_old_file(tmp_path):
    def review(book):
        book.create_sheet("Mine")["A1"] = "=2*Kragten!B20"
        book["Sources"]["T30"] = "Seen"

    path = edited(tmp_path, "whole-result.xlsx", review)
    before = path.read_bytes()
    [warning] = save_budget(kragten.load(path), path)
    assert warning.code == "kept-copy"
    assert (tmp_path / "whole-result (earlier 1).xlsx").read_bytes() == before
    assert openpyxl.load_workbook(path)["Mine"]["A1"].value == "=2*Kragten!B20"


@pytest.mark.parametrize("end", ["Lower", "Upper"])
def test_a_simulated_limit_that_was_typed_over_is_named(tmp_path, end):
    budget = example("quam-a1")
    path = tmp_path / "a1.xlsx"
    kragten.save(replace(budget, results=[replace(budget.results[0], interval="simulated")]), path)
    assert kragten.check(path) == []
    row = row_of(openpyxl.load_workbook(path)["Methods"], f"{end} end of the simulated interval")
    edit_workbook(path, type_over("Methods", f"B{row}", 1002.5))
    [finding] = kragten.check(path)
    assert finding.startswith(f"Methods!B{row} holds 1002.5")
