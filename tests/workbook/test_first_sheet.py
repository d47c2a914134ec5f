"""What the first sheet says, and how every sheet prints."""

import re
import shutil
import subprocess
import zipfile
from dataclasses import replace
from xml.etree import ElementTree

import openpyxl
import pytest

from kragten import Budget, Decision, Input, Result, Source, load, save
from kragten.basics.language import use_language
from kragten.basics.numerals import set_decimal_mark
from kragten.basics.problems import BudgetWarning
from kragten.budget.approval import approve
from kragten.budget.fingerprint import fingerprint
from kragten.shipped import catalogue
from kragten.workbook.layout import labels
from kragten.workbook.layout.fitting import fit_page
from kragten.workbook.layout.pages import Layout
from kragten.workbook.layout.printing import page_ends
from support import example

TITLE = 'R&G, QA&C &P 12 "lead"'
LEAD = Budget(
    "w = x + b",
    [
        Input("x", 4.0, u=0.15, basis="Certificate 17"),
        Input("b", 0.5, sources=[Source("Blanks", "standard", u=0.2, evaluation="A", basis="Ten blanks")]),
    ],
    results=[Result("w", "mg/kg", decision=Decision("guarded_acceptance", upper=5.25, specification="Contract 4"))],
    title=TITLE,
    document="U&7",
    revision="3",
    procedure="SOP 12",
    matrix="Soil",
)


def first_sheet(path):
    """Return the filled cells of each row of the first sheet, as they are stored."""
    rows = openpyxl.load_workbook(path, data_only=True).worksheets[0].iter_rows(values_only=True)
    return [[cell for cell in row if cell not in (None, "")] for row in rows]


def row_of(rows, label):
    return next(row[1:] for row in rows if row and row[0] == label)


def printed_scale(sheet):
    """Return the scale at which a sheet prints on A4. A digit of Calibri at 11 points is 5.58 points wide."""
    if not sheet.sheet_properties.pageSetUpPr or not sheet.sheet_properties.pageSetUpPr.fitToPage:
        return sheet.page_setup.scale / 100
    across, down = (842, 595) if sheet.page_setup.orientation == "landscape" else (595, 842)
    margins = sheet.page_margins
    width = 5.58 * sum(column.width * (column.max - column.min + 1) for column in sheet.column_dimensions.values())
    scale = (across - 72 * (margins.left + margins.right)) / width
    if sheet.page_setup.fitToHeight == 0:
        return scale
    last_row = int(sheet.print_area.rpartition("$")[2]) if sheet.print_area else sheet.max_row
    height = sum(sheet.row_dimensions[row].height or 15 for row in range(1, last_row + 1))
    return min(scale, (down - 72 * (margins.top + margins.bottom)) / height)


@pytest.mark.parametrize("name", catalogue.names("examples"))
def test_every_sheet_prints_at_nine_points_or_more(name, tmp_path):
    with use_language("es"):  # whose words are the longer
        save(replace(example(name), monte_carlo=None), tmp_path / "b.xlsx")
    for sheet in openpyxl.load_workbook(tmp_path / "b.xlsx"):
        smallest = min(cell.font.size for row in sheet.iter_rows() for cell in row if cell.value is not None)
        assert smallest * printed_scale(sheet) >= 9, sheet.title
        assert sheet.sheet_properties.pageSetUpPr or sheet.title != "Presupuesto"


def test_the_first_sheet_explains_the_result(tmp_path):
    save(approve(LEAD, "QA", "2026-03-02"), tmp_path / "b.xlsx")
    rows = first_sheet(tmp_path / "b.xlsx")
    assert row_of(rows, "Procedure") == ["SOP 12", "Matrix", "Soil"]
    assert row_of(rows, "Approved by") == ["QA", "Fingerprint", fingerprint(LEAD)]
    assert row_of(rows, "Date of approval") == ["2026-03-02", "Signature"]
    assert re.search("after ± is the expanded uncertainty.* 95 %", row_of(rows, "Meaning")[0])
    assert row_of(rows, "Specification") == ["Contract 4"]
    # U = 2 × √(0.15² + 0.2²) = 0.5
    assert row_of(rows, "Upper limit") == ["5.25 mg/kg   ·   Acceptance limit: 4.75 mg/kg"]
    assert row_of(rows, "Lower limit") == ["—"]
    assert (row_of(rows, "x")[-1], row_of(rows, "Blanks")[-1]) == ("B", "A")
    assert ["Basis: Certificate 17"] in rows and ["Basis: Ten blanks"] in rows
    assert row_of(rows, "Propagation") == ["Kragten"]


def test_an_approval_of_other_entries_is_not_shown(tmp_path):
    with pytest.warns(BudgetWarning, match="without its approval"):
        save(replace(approve(LEAD, "QA", "2026-03-02"), revision="4"), tmp_path / "b.xlsx")
    assert row_of(first_sheet(tmp_path / "b.xlsx"), "Approved by")[0] == "Fingerprint"


def test_stored_texts_have_the_users_decimal_mark(tmp_path):
    set_decimal_mark(",")
    save(replace(LEAD, results=[replace(LEAD.results[0], unit="mg/kg d.m.")]), tmp_path / "b.xlsx")
    rows = first_sheet(tmp_path / "b.xlsx")
    assert row_of(rows, "w =")[0] == "(4,50 ± 0,50) mg/kg d.m."
    assert row_of(rows, "Upper limit")[0].startswith("5,25 mg/kg d.m.")


def test_the_older_label_of_the_propagation_is_read(tmp_path):
    save(replace(LEAD, method="central"), tmp_path / "b.xlsx")
    book = openpyxl.load_workbook(tmp_path / "b.xlsx")
    next(cell for cell in book["Budget"]["A"] if cell.value == "Propagation").value = "Método"
    book.save(tmp_path / "b.xlsx")
    assert load(tmp_path / "b.xlsx").method == "central"


def test_no_page_ends_right_under_the_title():
    page = Layout().page(labels.DATA, 20)
    page.section("A list that all but fills a page")
    for number in range(32):
        page.add("x", float(number))
    # The title, an empty row and the section's title take 62 points, and each other row 15.
    assert page_ends(page, fit_page(page, {}), 520) == [33]


@pytest.mark.parametrize("text", [TITLE, "&" * 400, "two\nlines", "😀" * 200])
def test_any_title_fits_the_header_and_is_not_taken_for_a_reviewers(text, tmp_path):
    record = replace(LEAD, title=text, document=text, revision=text)
    save(record, tmp_path / "b.xlsx")
    xml = ElementTree.fromstring(zipfile.ZipFile(tmp_path / "b.xlsx").read("xl/worksheets/sheet1.xml"))
    header, footer = (xml.findtext(f".//{{*}}odd{part}") for part in ("Header", "Footer"))
    assert max(len(part.encode("utf-16-le")) // 2 for part in (header, footer)) <= 255
    assert re.findall("&.", header.replace("&&", "")) == ["&L"]
    assert fingerprint(record) in footer
    book = openpyxl.load_workbook(tmp_path / "b.xlsx")
    book.save(tmp_path / "b.xlsx")
    save(replace(record, title="Another"), tmp_path / "b.xlsx")
    assert list(tmp_path.iterdir()) == [tmp_path / "b.xlsx"]  # no earlier copy had to be kept


@pytest.mark.slow
@pytest.mark.skipif(not (shutil.which("soffice") and shutil.which("pdftotext")), reason="needs LibreOffice and Poppler")
def test_every_printed_page_names_its_document(tmp_path):
    save(LEAD, tmp_path / "b.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    subprocess.run(["soffice", profile, "--headless", "--convert-to", "pdf", "b.xlsx"], cwd=tmp_path, check=True)
    printed = subprocess.run(["pdftotext", "-layout", "b.pdf", "-"], cwd=tmp_path, capture_output=True, check=True)
    pages = printed.stdout.decode().split("\f")[:-1]
    assert len(pages) >= 5
    for page in pages:
        words = " ".join(page.split())
        assert TITLE in words
        assert f"Document no. U&7 · Revision 3 · Fingerprint {fingerprint(LEAD)}" in words


def test_the_checks_are_left_off_the_paper(tmp_path):
    save(example("quam-a1"), tmp_path / "a1.xlsx")
    working = openpyxl.load_workbook(tmp_path / "a1.xlsx")["Working"]
    titles = [cell.value for cell in working["A"]]
    last_printed = int(working.print_area.rpartition("$")[2])
    assert titles.index("Bars of the chart") < last_printed <= titles.index("Checks of the entries")
