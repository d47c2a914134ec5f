"""What a check says of the sheets that it did and did not judge."""

import json

import openpyxl
import pytest
from audit.hand_made import HandMade, Plan
from audit.layouts import Laid, Layout

import kragten
from kragten.audit import audit
from kragten.spreadsheet.book import Sheet
from support import example, run_command


def with_notes(path):
    workbook = openpyxl.load_workbook(path)
    workbook.create_sheet("Notes")["A1"] = "Balance 3"
    workbook.save(path)
    return path


@pytest.mark.slow
def test_the_command_and_the_library_name_the_sheets(tmp_path):
    sheet = HandMade(Plan())
    sheet.plant("no shift", 0, 1)
    path = with_notes(sheet.save(tmp_path / "two.xlsx"))
    done = run_command("check", path)
    assert len(done.stdout.splitlines()) == 1
    assert "Sheets checked: Hoja." in done.stderr and "Sheets not checked: Notes." in done.stderr
    record = json.loads(run_command("check", "--json", path).stdout)
    findings = kragten.check(path)
    assert record["findings"] == findings and findings[0].startswith("Hoja!E5")
    assert record["checked"] == findings.checked == ["Hoja"]
    assert list(record["not_checked"]) == list(findings.not_checked) == ["Notes"]


def test_a_sheet_added_to_our_workbook_is_not_called_checked(tmp_path):
    kragten.save(example("quam-a1"), tmp_path / "a1.xlsx")
    findings = kragten.check(with_notes(tmp_path / "a1.xlsx"))
    assert "Kragten" in findings.checked and list(findings.not_checked) == ["Notes"]


def test_a_circular_sheet_is_named_and_does_not_stop_the_others():
    circular = HandMade(Plan())
    circular.cells[circular.x[0]] = "=D10"
    book = HandMade(Plan()).book()
    book.sheets["Loop"] = Sheet("Loop", circular.book().sheets["Hoja"].values, circular.book().sheets["Hoja"].formulas)
    outcome = audit(book)
    assert outcome.checked == ("Hoja",) and "circular" in outcome.not_checked["Loop"]
    with pytest.raises(kragten.BudgetError, match="circular"):
        audit(circular.book())


@pytest.mark.parametrize("way", ["inline", "block"])
def test_a_slip_is_found_beside_a_table_of_squared_deviations(way):
    sheet = Laid(Plan(), Layout(way))
    cell = sheet.plant("wrong u", 1, 2)
    for row in range(100, 300):
        sheet.cells |= {(row, 1): 5 + row / 997, (row, 2): f"=A{row}-$A$301", (row, 3): f"=B{row}^2"}
    sheet.cells |= {(301, 1): "=AVERAGE(A100:A299)", (301, 3): "=SQRT(SUM(C100:C299)/199)"}
    [finding] = audit(sheet.book()).findings
    assert finding.message.startswith(f"Hoja!{cell}:")
