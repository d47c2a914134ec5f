import csv
import io
import shutil
from dataclasses import replace
from math import sqrt

import openpyxl
import pytest
from one_balance import calibrate, five_budgets, weighing

from kragten import Budget, BudgetError, Decision, Input, Laboratory, Result, Source, register, save
from kragten.laboratory import register as registers
from support import budget, edit_workbook, run_command


@pytest.fixture
def laboratory(tmp_path):
    return five_budgets(tmp_path)


def rows(folder, laboratory=None):
    return {row["file"]: row for row in register(folder, laboratory and Laboratory(laboratory)).rows}


def test_a_recalibrated_balance_is_found_in_its_three_budgets_with_the_new_U(tmp_path, laboratory):
    assert not any(row["outdated"] for row in rows(tmp_path, laboratory).values())
    files = {path: path.read_bytes() for path in tmp_path.rglob("*.*") if path != laboratory}
    calibrate(laboratory, 0.4, "C-2")  # u goes from 0.1 mg to 0.2 mg
    found = rows(tmp_path, laboratory)
    assert len(found) == 5
    assert {name: (row["U"], row["updated_U"]) for name, row in found.items() if row["outdated"]} == {
        "stock.xlsx": pytest.approx((2 * sqrt(1 + 1), 2 * sqrt(2**2 + 1)), rel=2e-3),
        "ash.toml": pytest.approx((2 * sqrt(0.005**2 + 0.00375**2), 2 * sqrt(0.01**2 + 0.00375**2)), rel=2e-3),
        "water/solids.xlsx": pytest.approx((2 * 0.1 * sqrt(2), 2 * 0.2 * sqrt(2))),
    }
    assert (
        found["water/solids.xlsx"]["outdated"]
        == "gross, tare: Its copy of “Balance B1” differs from the laboratory's file."
    )
    assert (found["ash.toml"]["largest_source"], found["ph.xlsx"]["relative_U"]) == (
        "m, Calibration (64 %)",
        pytest.approx(100 * 0.04 / 7),
    )
    assert all(path.read_bytes() == data for path, data in files.items())


@pytest.mark.slow
def test_the_command_writes_csv_or_a_workbook_and_convert_applies_the_update(tmp_path, laboratory):
    calibrate(laboratory, 0.4, "C-2")
    done = run_command("register", tmp_path, "--laboratory", laboratory)
    listed = {row["File"]: row for row in csv.DictReader(io.StringIO(done.stdout))}
    assert (done.returncode, len(done.stdout.splitlines())) == (0, 6)
    assert float(listed["water/solids.xlsx"]["U after the update"]) == pytest.approx(0.4 * sqrt(2))
    stock = tmp_path / "stock.xlsx"
    assert "was 0.2 mg, is now 0.4 mg" in run_command("convert", stock, stock, "--laboratory", laboratory).stderr
    for _again in range(2):
        run_command("register", tmp_path, "--laboratory", laboratory, "-o", tmp_path / "list.xlsx")
    heading, *body = openpyxl.load_workbook(tmp_path / "list.xlsx").worksheets[0].values
    outdated = {row[0] for row in body if row[heading.index("Outdated or expired")]}
    assert (len(body), outdated) == (5, {"ash.toml", "water/solids.xlsx"})


@pytest.mark.parametrize("name", ["ph.xlsx", "orders.xlsx", "cut.xlsx"])
def test_the_register_is_written_over_no_other_workbook(tmp_path, laboratory, name):
    openpyxl.Workbook().save(tmp_path / "orders.xlsx")
    (tmp_path / "cut.xlsx").write_bytes(b"PK")
    before = (tmp_path / name).read_bytes()
    with pytest.raises(BudgetError, match="not an earlier register"):
        register(tmp_path).save(tmp_path / name)
    assert (tmp_path / name).read_bytes() == before


def test_the_largest_source_is_not_one_that_cancels_and_the_verdict_is_given(tmp_path):
    pan = Source("Calibration", "standard", u=1, shared="Pan")
    inputs = [Input("a", 9, sources=[pan, Source("Reading", "standard", u=0.1)]), Input("b", 5, sources=[pan])]
    for name, sign in (("difference", "-"), ("sum", "+")):
        save(Budget(f"y = a {sign} b", inputs, [Result("y", decision=Decision(upper=10))]), tmp_path / f"{name}.toml")
    assert [(row["largest_source"], row["verdict"]) for row in rows(tmp_path).values()] == [
        ("a, Reading (100 %)", "Conforms"),
        ("Pan (100 %)", "Does not conform"),
    ]


def test_an_expired_certificate_needs_no_laboratory_file(tmp_path):
    save(calibrate(tmp_path / "lab.toml", 0.2, "C-1", "2020-02-29"), tmp_path / "a.toml")
    assert rows(tmp_path)["a.toml"]["outdated"] == "m: “Balance B1” was valid until 2020-02-29."
    assert "(expired)" in run_command("evaluate", tmp_path / "a.toml", "--json").stderr


def test_each_file_without_a_result_has_a_row_that_says_why(tmp_path):
    save(weighing(0.2), tmp_path / "good.XLSX")
    shutil.copy(tmp_path / "good.XLSX", tmp_path / "~$good.xlsx")
    (tmp_path / "cut.xlsx").write_bytes((tmp_path / "good.XLSX").read_bytes()[:3000])
    (tmp_path / "empty.xlsx").write_bytes(b"")
    (tmp_path / "slip.toml").write_text('model = "y = a\n')
    (tmp_path / "old.xls").write_bytes(b"")
    (tmp_path / "notes.txt").write_text("not for the register")
    openpyxl.Workbook().save(tmp_path / "holidays.xlsx")
    save(budget("y = a", a=None), tmp_path / "unfinished.toml")
    found = rows(tmp_path)
    assert [name for name, row in found.items() if row["statement"]] == ["good.XLSX"]
    problems = {name: row["problem"] for name, row in found.items() if not row["statement"]}
    assert sorted(problems) == ["cut.xlsx", "empty.xlsx", "holidays.xlsx", "old.xls", "slip.toml", "unfinished.toml"]
    assert all(problems.values())
    assert (problems["holidays.xlsx"], "line 1" in problems["slip.toml"]) == ("It is not a budget.", True)


def test_a_formula_typed_over_is_a_finding(tmp_path):
    def overtype(book):
        sheet, cell = next(book.defined_names["result_u"].destinations)
        book[sheet][cell] = 0.5

    save(weighing(0.2), tmp_path / "a.xlsx")
    assert not rows(tmp_path)["a.xlsx"]["findings"]
    edit_workbook(tmp_path / "a.xlsx", overtype)
    assert rows(tmp_path)["a.xlsx"]["findings"]


def test_a_title_stays_text(tmp_path):
    (folder := tmp_path / "in").mkdir()
    save(replace(weighing(0.2), title="=1+1"), folder / "a.toml")
    for name in ("out.csv", "out.xlsx"):
        register(folder).save(tmp_path / name)
    assert "'=1+1" in (tmp_path / "out.csv").read_text("utf-8-sig")
    cell = openpyxl.load_workbook(tmp_path / "out.xlsx").worksheets[0]["B2"]
    assert (cell.value, cell.data_type) == ("=1+1", "s")


def test_a_stopped_register_says_that_it_is_not_whole(tmp_path, laboratory):
    def progress(done, _count):
        if done == 3:
            raise registers.Stopped

    *read, last = registers.register(tmp_path, None, progress).rows
    assert [row["file"] for row in read] == ["ash.toml", "other balance.toml"]
    assert last["problem"] == "Stopped: 3 more files were not read."


@pytest.mark.parametrize(("name", "message"), [("", "There is no budget"), ("gone", "is not a folder")])
def test_a_folder_with_nothing_to_list_is_refused(tmp_path, name, message):
    with pytest.raises(BudgetError, match=message):
        register(tmp_path / name)


def test_a_shared_gain_adds_up_across_a_change_of_sign(tmp_path):
    gain = Source("Gain", "standard", u="1%", shared="Meter")
    inputs = [Input("a", 100, sources=[gain, Source("Noise", "standard", u=1)]), Input("b", -100, sources=[gain])]
    save(Budget("y = a - b", inputs), tmp_path / "span.toml")
    assert rows(tmp_path)["span.toml"]["largest_source"] == "Meter (80 %)"
