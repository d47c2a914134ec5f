"""An approval, and the basis and type of a figure, through files, `check`, `compare` and the register."""

import datetime
import json
from dataclasses import replace

import pytest

import kragten
from kragten import Approval, Budget, BudgetWarning, Input, Source
from kragten.basics.language import use_language
from kragten.budget import edits
from kragten.budget.approval import approve, standing_approval
from kragten.budget.fingerprint import fingerprint
from support import edit_workbook, libreoffice, refusal, run_command

pytestmark = pytest.mark.filterwarnings("error::kragten.BudgetWarning")
BOTH_FORMS = pytest.mark.parametrize("suffix", [".xlsx", ".toml"])

READINGS = Source("Repeats", "readings", values=[9.9, 10.0, 10.1], basis="=Notebook 4")
FLASK = Source("Flask", "triangular", half_width=0.1, evaluation="a")
DRAFT = Budget(
    "c = m / V",
    [Input("m", 100, u=0.05, basis="Certificate 17", evaluation="A"), Input("V", sources=[READINGS, FLASK])],
    title="Approved by",
    procedure="SOP 12",
    matrix="Water",
)
APPROVED = approve(DRAFT, "QA", "2026-03-02")
EDITED = edits.with_input(APPROVED, 0, value=101)


def write_name(book):
    entries = {"Approved by": "QA", "Date of approval": datetime.date(2026, 3, 2)}
    sheet = book["Budget"]
    for cell in [cell for row in sheet.iter_rows() for cell in row if cell.value in entries and cell.column != 2]:
        sheet.cell(cell.row, cell.column + 1).value = entries[cell.value]


def change_mass(book):
    next(cell for cell in book["Kragten"][2] if cell.value == 100).value = 101


@BOTH_FORMS
@pytest.mark.parametrize("language", ["en", "es"])
def test_the_new_fields_come_back(tmp_path, suffix, language):
    path = tmp_path / f"a{suffix}"
    with use_language(language):
        kragten.save(APPROVED, path)
    kragten.save(kragten.load(path), path)
    assert kragten.load(path) == APPROVED
    assert list(tmp_path.iterdir()) == [path]


@BOTH_FORMS
def test_saving_an_edit_keeps_the_approved_file(tmp_path, suffix):
    path = tmp_path / f"a{suffix}"
    kragten.save(APPROVED, path)
    before = path.read_bytes()
    with pytest.warns(BudgetWarning) as said:
        kragten.save(EDITED, path)
    copy = tmp_path / f"a (approved {fingerprint(DRAFT)}){suffix}"
    assert copy.read_bytes() == before
    assert copy.name in str(said[-1].message)
    assert kragten.load(path) == replace(EDITED, approval=None)
    assert set(tmp_path.iterdir()) == {path, copy}


def test_convert_keeps_the_approved_file_too(tmp_path):
    kragten.save(APPROVED, tmp_path / "a.toml")
    kragten.save(replace(DRAFT, matrix="Soil"), tmp_path / "b.toml")
    run_command("convert", "b.toml", "a.toml", cwd=tmp_path)
    assert kragten.load(tmp_path / f"a (approved {fingerprint(DRAFT)}).toml") == APPROVED


def test_a_name_written_on_the_sheet_survives_a_save(tmp_path):
    path = tmp_path / "a.xlsx"
    kragten.save(DRAFT, path)
    edit_workbook(path, write_name)
    findings = kragten.check(path)
    assert (findings, findings.approval) == ([], APPROVED.approval)
    kragten.save(kragten.load(path), path)
    assert kragten.load(path) == APPROVED
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.slow
def test_an_approval_stands_after_libreoffice_saves_the_file(tmp_path):
    kragten.save(APPROVED, tmp_path / "a.xlsx")
    (resaved,) = libreoffice([tmp_path / "a.xlsx"], tmp_path / "out")
    assert standing_approval(kragten.load(resaved)) == APPROVED.approval


def test_a_name_beside_changed_entries_approves_nothing(tmp_path):
    path = tmp_path / "a.xlsx"
    kragten.save(DRAFT, path)
    edit_workbook(path, change_mass)
    edit_workbook(path, write_name)
    findings = kragten.check(path)
    assert findings.approval is None
    assert any(finding.startswith("Not approved: the approval by QA") for finding in findings)
    with pytest.warns(BudgetWarning):
        kragten.save(kragten.load(path), path)
    assert kragten.load(path) == replace(EDITED, approval=None)
    assert (tmp_path / "a (earlier 1).xlsx").exists()


def test_an_approval_needs_a_name_and_the_fingerprint():
    assert standing_approval(replace(DRAFT, approval=Approval("QA"))) is None
    assert standing_approval(replace(DRAFT, approval=Approval(fingerprint=fingerprint(DRAFT)))) is None


def test_check_compare_the_register_and_json_show_it(tmp_path):
    kragten.save(APPROVED, tmp_path / "a.xlsx")
    kragten.save(DRAFT, tmp_path / "b.toml")
    said = "Approved by QA (2026-03-02)."
    assert said in run_command("check", "a.xlsx", cwd=tmp_path).stderr
    assert json.loads(run_command("check", "a.xlsx", "--json", cwd=tmp_path).stdout)["approval"]["by"] == "QA"
    assert [row["approval"] for row in kragten.register(tmp_path).rows] == [said, "Not approved."]
    comparison = kragten.compare(APPROVED, DRAFT)
    assert comparison.same
    assert said in str(comparison)
    assert kragten.as_dict(kragten.evaluate(APPROVED))["fingerprint"] == fingerprint(DRAFT)
    assert "approval" not in kragten.as_dict(kragten.evaluate(EDITED))


def test_compare_names_a_changed_basis_and_type():
    other = edits.with_input(DRAFT, 0, basis="Certificate 18", evaluation="B")
    other = edits.with_source(other, 1, 0, READINGS.with_changes({"evaluation": "B"}))
    assert kragten.compare(DRAFT, other).differences == [
        "Input m, Basis: was Certificate 17, is now Certificate 18",
        "Input m, Type A or B: was A, is now B",
        "Input V, source “Repeats”, Type A or B: was A, is now B",
    ]


def test_a_basis_stays_with_its_figure_when_a_source_is_added():
    first, second = edits.add_sources(DRAFT, 0, [Source("Drift", "rectangular", half_width=1)]).inputs[0].sources
    assert first.fields == {"u": 0.05, "evaluation": "A", "basis": "Certificate 17"}
    assert second.fields == {"half_width": 1}


def test_another_type_is_refused():
    assert "“C”" in str(refusal(edits.with_input(DRAFT, 0, evaluation="c")))
