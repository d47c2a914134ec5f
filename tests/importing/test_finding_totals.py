"""With no flag, a workbook's totals are found from its formulas."""

import openpyxl
import pytest

import kragten
from kragten.importing.table.budget import import_source_rows
from kragten.importing.total.search import SeveralTotals, find_totals
from kragten.spreadsheet.book import open_book
from kragten.tables.files import read_tables

TERMS = [["Balanza", 0.3], ["Pesa", 0.4]]
ROOT = ["uc", "=SQRT(B1^2+B2^2)"]


def saved(tmp_path, *sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in zip("ST", sheets, strict=False):
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "lab.xlsx")
    return tmp_path / "lab.xlsx"


@pytest.mark.parametrize(
    ("rows", "totals"),
    [
        ([ROOT], [("B3", "uc", 0.5)]),
        ([ROOT, ["k", 3], ["U", "=B3*B4"], ["Reported", "=ROUND(B5,1)"]], [("B5", "U", 1.5)]),
        ([ROOT, ["U", "=2*B3"], ["Share", "=B1/B3"], ["U relative", "=B4/B2*100"]], [("B4", "U", 1)]),
        ([ROOT, ["Sample 1", "=B3*B1"], ["Sample 2", "=B3*B2"]], [("B3", "uc", 0.5)]),
        ([ROOT, ["Bias", 1.2], ["All", "=SUMSQ(B3:B4)^0.5"]], [("B5", "All", 1.3)]),
        ([["Variance", "=SUMSQ(B1:B2)"], ["u", "=SQRT(B3)"], ["All", "=SQRT(B3+1.2^2)"]], [("B5", "All", 1.3)]),
        ([ROOT, ["U", "=2*B3"], ["All", "=SQRT(B3^2+1.2^2)"]], [("B4", "U", 1), ("B5", "All", 1.3)]),
        ([["s", "=SQRT(((B1-0.35)^2+(B2-0.35)^2)/1)"]], []),
        ([["En", "=0.1/SQRT(B1^2+B2^2)"], ["Root", "=SQRT(B1+B2)"], ["u", "=B1/SQRT(3)"]], []),
        ([["Empty", "=SQRT(C1^2+C2^2)"], ["Circle", "=SQRT(B4^2+B1^2)"]], []),
    ],
)
def test_the_last_of_each_chain(tmp_path, rows, totals):
    found = find_totals(open_book(saved(tmp_path, [*TERMS, *rows])))
    assert [(x.address.cell, x.label, round(x.value, 9)) for x in found] == totals


def test_one_total_is_taken_and_an_unproved_table_gives_way(tmp_path):
    table = [["Source", "Standard uncertainty"], ["Flask", 7], ["Pipette", 9]]
    budget = kragten.import_sheet(saved(tmp_path, table, [*TERMS, ROOT, ["U", "=3*B3"]]))
    assert kragten.evaluate(budget).results["y"].U == pytest.approx(1.5)
    assert "T!B4" in budget.notes


def test_several_totals_are_offered(tmp_path):
    path = saved(tmp_path, [*TERMS, ROOT], [*TERMS, ["U", "=2*SQRT(SUMSQ(B1:B2))"]])
    with pytest.raises(SeveralTotals, match=r"(?s)--uncertainty.*S!B3  uc  0\.5.*T!B3  U  1") as refusal:
        kragten.import_sheet(path)
    assert [str(total.address) for total in refusal.value.totals] == ["S!B3", "T!B3"]
    assert "T!B3" in kragten.import_sheet(path, sheet="T").notes


def test_an_unproved_table_gives_way_to_several_totals(tmp_path):
    table = [["Source", "Standard uncertainty"], ["Flask", 7], ["Pipette", 9]]
    path = saved(tmp_path, table, [*TERMS, ROOT, ["Other", "=SQRT(B1^2+1.2^2)"]])
    with pytest.raises(SeveralTotals, match="2 totals"):
        kragten.import_sheet(path)


def test_many_totals_lead_with_the_expanded_one_and_share_a_line(tmp_path):
    copied_down = [[f"Point {n}", "=SQRT(B1^2+B2^2+1.2^2)"] for n in range(40)]
    path = saved(tmp_path, [*TERMS, *copied_down], [*TERMS, ROOT, ["U", "=2*B3"]])
    with pytest.raises(SeveralTotals) as refusal:
        kragten.import_sheet(path)
    assert len(refusal.value.totals) == 41
    lines = str(refusal.value).splitlines()[1:]
    assert lines == ["  T!B4  U  1", "  S!B3  Point 0  1.3, and each cell below it down to B42"]


@pytest.mark.parametrize(
    ("total", "code"),
    [
        ("=SUM(B2:B3)", "u-differs"),
        ("=ROUND(B2+B3,2)", "u-differs"),
        ("=ROUNDUP(SQRT(SUMSQ(B2:B3)),2)", "u-agrees"),
        (0.31, "u-agrees"),
    ],
)
def test_a_plain_sum_proves_no_table(tmp_path, total, code):
    """0.3 + 0.01 is 0.31, and so is their root sum of squares, 0.30017, when it is rounded up."""
    rows = [["Source", "Standard uncertainty"], ["Flask", 0.3], ["Pipette", 0.01], ["Combined uncertainty", total]]
    imported = import_source_rows(read_tables(saved(tmp_path, rows)))
    [proof] = [warning for warning in imported.warnings if warning.code.startswith("u-")]
    assert proof.code == code
    assert ("adds the rows up" in proof.message) == (code == "u-differs")


def test_results_by_date_are_no_table_of_sources(tmp_path):
    rows = [[None, "SD", "RSD", "Degrees of freedom"], ["2019-07-26", 0.2, 0.02, 2], ["2019-07-29", 0.3, 0.03, 2]]
    assert import_source_rows(read_tables(saved(tmp_path, rows))) is None
    rows[1][0] = "Flask"
    rows[2][0] = "Pipette"
    assert import_source_rows(read_tables(saved(tmp_path, rows)))
