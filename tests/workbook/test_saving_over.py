"""Saving over a file that someone has touched: all of it comes through, or it is kept and the reason is told."""

import shutil
import zipfile
from dataclasses import replace

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.chart import BarChart
from openpyxl.comments import Comment
from openpyxl.drawing.image import Image
from openpyxl.formatting.rule import CellIsRule
from openpyxl.packaging.custom import StringProperty
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side
from openpyxl.styles.colors import Color
from openpyxl.workbook.defined_name import DefinedName
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.formula import ArrayFormula
from openpyxl.worksheet.table import Table
from openxml_audit import OpenXmlValidator
from PIL import Image as Picture

from kragten import Input, load, save
from kragten.files.load_and_save import save_budget
from support import ROOT, edit_workbook, example, libreoffice, row_of

MAIN = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
RELATION = "http://schemas.openxmlformats.org/officeDocument/2006/relationships"
X14 = 'xmlns:x14="http://schemas.microsoft.com/office/spreadsheetml/2009/9/main"'
XM = 'xmlns:xm="http://schemas.microsoft.com/office/excel/2006/main"'
A1 = example("quam-a1")


@pytest.fixture
def path(tmp_path):
    save(A1, tmp_path / "a1.xlsx")
    return tmp_path / "a1.xlsx"


def patch(path, *changes):
    """Each change is (part, old text, new text); without old text it is a new part."""
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    for name, old, new in changes:
        assert not old or old.encode() in parts[name]
        parts[name] = parts[name].replace(old.encode(), new.encode(), 1) if old else new.encode()
    with zipfile.ZipFile(path, "w") as archive:
        for name, data in parts.items():
            archive.writestr(name, data)


def saved_over(path, budget=A1):
    """What was said. The new file is valid, and there is a whole copy exactly if something was said."""
    before = path.read_bytes()
    said = " ".join(notice.message for notice in save_budget(budget, path))
    assert [str(error) for error in OpenXmlValidator().validate(path).errors] == []
    assert load(path) == budget
    assert [copy.read_bytes() for copy in path.parent.glob("*earlier*")] == ([before] if said else [])
    return said


def notes(book):
    sheet = book.create_sheet("Notes")
    sheet.append(["mass", "volume"])
    sheet.append([2, 3])
    return sheet


@pytest.mark.slow
def test_our_own_file_and_a_plain_save_by_another_program_need_no_copy(path):
    assert saved_over(path, replace(A1, title="Revised")) == ""
    edit_workbook(path, lambda book: book["Kragten"].__setitem__("D2", 50.14))
    assert saved_over(path) == ""


@pytest.mark.slow
def test_a_plain_save_by_libreoffice_needs_no_copy(tmp_path):
    names = ("quam-a1-sources", "quam-a5", "conformity")
    for name in names:
        save(example(name), tmp_path / f"{name}.xlsx")
    edit_workbook(tmp_path / "conformity.xlsx", full_sheet)
    for again in libreoffice([tmp_path / f"{name}.xlsx" for name in names], tmp_path / "again", strip=False):
        assert saved_over(again, load(again)) == ""


def full_sheet(book):
    sheet = notes(book)
    sheet["C2"], sheet["D2"], sheet["E2"] = "=A2*B2", '=IF(A2>5,"high","")', 1 / 4
    sheet["A3"] = CellRichText(TextBlock(InlineFont(b=True), "Checked"), " ", TextBlock(InlineFont(i=True), "twice"))
    sheet["A4"] = ArrayFormula("A4:B4", "=A2:B2*2")
    sheet["A5"], sheet["A5"].hyperlink = "the method", "https://example.org/method"
    sheet["A1"].font, sheet["A1"].fill = Font(b=True, color="FFC00000"), PatternFill("solid", fgColor=Color(theme=0))
    sheet["B1"].border, sheet["B1"].alignment = Border(bottom=Side("double")), Alignment("center", "top")
    sheet["E2"].number_format, sheet["A2"].comment = "0.0%", Comment("Net", "QA")
    sheet.merge_cells("A6:C6")
    sheet.column_dimensions["A"].width, sheet.row_dimensions[3].height, sheet.freeze_panes = 30, 42, "A2"
    sheet.add_data_validation(DataValidation("list", '"yes,no"', sqref="F2"))
    sheet.print_area, sheet.print_title_rows, sheet.oddHeader.center.text = "A1:F9", "1:1", "Review"
    book.defined_names["mass"] = DefinedName("mass", attr_text="Notes!$A$2")
    book["Kragten"]["D2"].comment = Comment("Which balance?", "QA")


@pytest.mark.slow
def test_a_reviewers_sheet_and_comments_are_carried_save_after_save(path):
    edit_workbook(path, full_sheet)
    assert saved_over(path, replace(A1, title="Revised")) == saved_over(path) == ""
    values = openpyxl.load_workbook(path, data_only=True)["Notes"]
    assert [values[cell].value for cell in ("C2", "E2", "A4", "B4")] == [6, 0.25, 4, 6]
    book = openpyxl.load_workbook(path, rich_text=True)
    sheet = book["Notes"]
    assert (sheet["C2"].value, sheet["A4"].value.ref, sheet["E2"].number_format) == ("=A2*B2", "A4:B4", "0.0%")
    assert [(str(run), run.font.b) for run in sheet["A3"].value] == [("Checked", True), (" ", False), ("twice", False)]
    assert b'<t xml:space="preserve"> </t>' in zipfile.ZipFile(path).read("xl/sharedStrings.xml")
    assert (sheet["A1"].font.b, sheet["A1"].font.color.rgb, sheet["A1"].fill.fgColor.rgb) == (1, "FFC00000", "FFFFFFFF")
    heading = sheet["B1"]
    assert (heading.border.bottom.style, heading.alignment.horizontal, heading.alignment.vertical) == (
        *("double", "center", "top"),
    )
    assert (sheet.column_dimensions["A"].width, sheet.row_dimensions[3].height, sheet.freeze_panes) == (30, 42, "A2")
    assert (str(sheet.merged_cells), sheet["A5"].hyperlink.target) == ("A6:C6", "https://example.org/method")
    assert (sheet.print_area, sheet.oddHeader.center.text) == ("'Notes'!$A$1:$F$9", "Review")
    assert sheet.data_validations.dataValidation[0].formula1 == '"yes,no"'
    assert book.defined_names["mass"].attr_text == "Notes!$A$2"
    assert (sheet["A2"].comment.text, book["Kragten"]["D2"].comment.text) == ("Net", "Which balance?")


def point_at_the_mass(book):
    notes(book)["C2"] = "=Kragten!$D$2*2"
    book["Kragten"]["D2"].comment = Comment("Which balance?", "QA")


@pytest.mark.slow
def test_formulas_and_comments_follow_their_cell(path):
    edit_workbook(path, point_at_the_mass)
    assert saved_over(path, replace(A1, model=A1.model + " * f", inputs=[Input("f", 1, 0.1), *A1.inputs])) == ""
    book = openpyxl.load_workbook(path)
    assert (book["Notes"]["C2"].value, book["Kragten"]["E2"].comment.text) == ("=Kragten!$E$2*2", "Which balance?")
    assert openpyxl.load_workbook(path, data_only=True)["Notes"]["C2"].value == 200.56


@pytest.mark.slow
def test_what_pointed_at_a_cell_that_is_gone_does_not_point_at_another(path):
    edit_workbook(path, point_at_the_mass)
    said = saved_over(path, replace(A1, model="c = P / V", inputs=A1.inputs[::2], results=()))
    assert "the formula in Notes!C2" in said and "comment in Kragten!D2" in said
    book = openpyxl.load_workbook(path)
    assert (book["Notes"]["C2"].value, book["Kragten"]["D2"].comment) == ("=#REF!*2", None)
    assert book["Kragten"]["A1"].comment.text == "Kragten!D2: Which balance?"


def put(sheet, cell, **attributes):
    return lambda book: [setattr(book[sheet][cell], name, value) for name, value in attributes.items()]


def sign(book):
    book["Budget"].cell(row_of(book["Budget"], "Date of approval"), 7).value = "QA"


def table(book):
    sheet = notes(book)
    sheet.add_table(Table(displayName="Checks", ref="A1:B2"))
    sheet["D1"] = "=SUM(Checks[mass])"


RED = PatternFill("solid", fgColor="FF0000")
EDITS = [
    ("written in Budget!T3", put("Budget", "T3", value="QA")),
    ("written in Budget!G", sign),
    ("changed formulas", put("Kragten", "D9", value=1003.2)),
    ("formatting on the sheet Kragten", put("Kragten", "D9", fill=RED)),
    ("formatting on the sheet Kragten", put("Kragten", "D9", font=Font(sz=11, b=True))),
    ("hyperlink on the sheet Kragten", put("Kragten", "A5", hyperlink="https://example.org")),
    ("hidden or grouped", lambda book: setattr(book["Kragten"].row_dimensions[6], "hidden", True)),
    ("page set-up on the sheet Budget", lambda book: setattr(book["Budget"].oddHeader.left, "text", "Approved")),
    ("a changed name on the sheet Mine", lambda book: setattr(book["Derivatives"], "title", "Mine")),
    ("drop-down", lambda book: book["Budget"].add_data_validation(DataValidation("list", '"ok,no"', sqref="T3"))),
    ("conditional", lambda book: notes(book).conditional_formatting.add("A2", CellIsRule("<", ["3"], fill=RED))),
    ("protection", lambda book: book["Budget"].protection.enable()),
    ("a chart", lambda book: book["Budget"].add_chart(BarChart())),
    ("an Excel table", table),
    ("sensitivity label", lambda book: book.custom_doc_props.append(StringProperty("MSIP_Label_1_Name", "Internal"))),
]


@pytest.mark.slow
@pytest.mark.parametrize(("reason", "edit"), EDITS, ids=[reason for reason, _edit in EDITS])
def test_what_cannot_be_carried_is_named_and_kept_in_one_copy(path, reason, edit):
    edit_workbook(path, edit)
    said = saved_over(path)
    assert reason in said and "a1 (earlier 1).xlsx" in said and "picture" not in said
    assert save_budget(A1, path) == ()


def test_a_picture(path, tmp_path):
    Picture.new("RGB", (4, 4)).save(tmp_path / "stamp.png")
    edit_workbook(path, lambda book: book["Budget"].add_image(Image(tmp_path / "stamp.png")))
    assert saved_over(path).endswith(": a picture.")


EXTENSIONS = {
    "a drop-down list": f'<ext uri="{{CCE6A557-97BC-4b89-ADB6-D9C93CAAB3DF}}" {X14}><x14:dataValidations {XM}>'
    '<x14:dataValidation type="list"><x14:formula1><xm:f>Kragten!$C$1:$E$1</xm:f></x14:formula1>'
    "<xm:sqref>T3</xm:sqref></x14:dataValidation></x14:dataValidations></ext>",
    "a sparkline": f'<ext uri="{{05C60535-1F16-4fd2-B633-F4F36F0B64E0}}" {X14}><x14:sparklineGroups {XM}>'
    "<x14:sparklineGroup><x14:sparklines><x14:sparkline><xm:f>Kragten!C2:E2</xm:f><xm:sqref>T3</xm:sqref>"
    "</x14:sparkline></x14:sparklines></x14:sparklineGroup></x14:sparklineGroups></ext>",
    "does not know": f'<ext uri="{{00000000-0000-0000-0000-000000000000}}" {X14}><x14:novelty/></ext>',
}


@pytest.mark.parametrize("reason", EXTENSIONS)
def test_an_extension_of_a_sheet(path, reason):
    patch(path, ("xl/worksheets/sheet1.xml", "</worksheet>", f"<extLst>{EXTENSIONS[reason]}</extLst></worksheet>"))
    assert reason in saved_over(path)


def test_a_sensitivity_label_in_a_part_of_its_own(path):
    patch(path, ("docMetadata/LabelInfo.xml", "", "<labelList/>"))
    assert saved_over(path).endswith(": a sensitivity label.")


def test_a_link_to_another_workbook_leaves_its_value(path):
    edit_workbook(path, lambda book: notes(book).__setitem__("C2", "=[1]Sheet1!A1"))
    sheet = f"xl/worksheets/sheet{len(openpyxl.load_workbook(path).sheetnames)}.xml"
    empty = "<v></v>" if b"A1</f><v></v>" in zipfile.ZipFile(path).read(sheet) else "<v />"
    link = f'Type="{RELATION}/externalLinkPath" TargetMode="External" Target="other.xlsx"'
    links = f'<Relationship Id="rId1" {link}/><Relationship Id="rId2" {link}/>'
    part = f'<Relationship Id="rId99" Type="{RELATION}/externalLink" Target="externalLinks/externalLink1.xml"/>'
    book = f'<externalLink xmlns="{MAIN}"><externalBook xmlns:r="{RELATION}" r:id="rId1"/></externalLink>'
    used = f'<externalReferences><externalReference xmlns:r="{RELATION}" r:id="rId99"/></externalReferences>'
    patch(
        path,
        (sheet, f"[1]Sheet1!A1</f>{empty}", "[1]Sheet1!A1</f><v>7</v>"),
        ("xl/externalLinks/externalLink1.xml", "", book),
        ("xl/externalLinks/_rels/externalLink1.xml.rels", "", f"<Relationships>{links}</Relationships>"),
        ("xl/_rels/workbook.xml.rels", "</Relationships>", f"{part}</Relationships>"),
        ("xl/workbook.xml", "</sheets>", f"</sheets>{used}"),
    )
    assert "a link to another workbook" in saved_over(path)
    assert openpyxl.load_workbook(path)["Notes"]["C2"].value == 7


@pytest.mark.parametrize("data", [b"\xd0\xcf\x11\xe0 encrypted", b"PK cut short"])
def test_a_file_that_cannot_be_read_is_kept(path, data):
    path.write_bytes(data)
    assert "cannot be read as a budget" in saved_over(path)


def test_a_file_of_format_1_is_kept_if_anyone_has_touched_it(path):
    old = ROOT / "tests/files/saved/format-1/quam-a1.xlsx"
    shutil.copy(old, path)
    assert saved_over(path) == ""
    shutil.copy(old, path)
    edit_workbook(path, notes)
    assert "earlier version" in saved_over(path)
    assert openpyxl.load_workbook(path)["Notes"]["B2"].value == 3
